//! Which results may still change. It is found from the items asked about, down through what they
//! use, so the cost does not grow with the work that is left elsewhere.

use super::groups::GroupId;
use super::schedule::State;
use super::{Database, FileId};
use crate::{File, Item};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Answers for the items that one file sees, and remembers them.
#[doc(hidden)]
pub struct Freshness {
    /// No unsettled group lies below this level. None if all are settled.
    floor: Option<u64>,
    is_final: FxHashMap<GroupId, bool>,
}

impl Freshness {
    pub fn of(file: File<'_>) -> Self {
        let db = file.database();
        let floors = file.visible().filter_map(|seen| db.files[&seen.id()].floor);
        Self {
            floor: floors.min(),
            is_final: FxHashMap::default(),
        }
    }

    pub fn is_all_final(&self) -> bool {
        self.floor.is_none()
    }

    /// Whether it is settled, with all that it builds on.
    pub fn is_final(&mut self, item: Item<'_>) -> bool {
        let db = item.file().database();
        (db.items[&item.id()].group).is_some_and(|group| self.is_group_final(db, group))
    }

    /// Whether its result is true of the present text, though a second stage may tighten it.
    pub fn is_true(&mut self, item: Item<'_>) -> bool {
        let db = item.file().database();
        let data = &db.items[&item.id()];
        let Some(group) = data.group.map(|group| &db.groups[&group]) else {
            return false;
        };
        if !(group.is_in_second_stage && data.is_provisional) {
            return self.is_final(item);
        }
        let mut needs = group.needs.iter().filter_map(|need| db.items[need].group);
        data.checked().is_some() && needs.all(|need| self.is_group_final(db, need))
    }

    fn is_group_final(&mut self, db: &Database, root: GroupId) -> bool {
        // Each group on the way down, with how many of its needs are found final.
        let mut path = vec![(root, 0)];
        while let Some(&(id, done)) = path.last() {
            let group = &db.groups[&id];
            let is_settled = matches!(group.state, State::Settled);
            let known = self.is_final.get(&id).copied().filter(|_| is_settled);
            if !is_settled || known == Some(false) {
                self.is_final
                    .extend(path.iter().map(|&(id, _)| (id, false)));
                return false;
            }
            let is_low = self.floor.is_none_or(|floor| db.level(id) <= floor);
            let next = group.needs.get(done).filter(|_| known.is_none() && !is_low);
            match next.and_then(|need| db.items[need].group) {
                Some(need) => {
                    path.pop();
                    path.extend([(id, done + 1), (need, 0)]);
                }
                None => {
                    self.is_final.extend((done > 0).then_some((id, true)));
                    path.pop();
                }
            }
        }
        true
    }
}

impl Database {
    /// Brings the items forward, with all that they build on and that may still change.
    pub(crate) fn hurry(&mut self, file: FileId, bytes: Range<usize>) {
        let Some(file) = self.file(file) else {
            return;
        };
        let mut freshness = Freshness::of(file);
        let group_of = |item| self.items[&item].group;
        let items = file.items_in(bytes);
        let mut waiting: Vec<_> = items.filter_map(|item| group_of(item.id())).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found = Vec::new();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) && !freshness.is_group_final(self, id) {
                found.push(id);
                waiting.extend(self.groups[&id].needs.iter().copied().filter_map(group_of));
            }
        }
        for id in found {
            self.queue.hurried.insert(id);
            self.bring_forward(id);
        }
    }
}
