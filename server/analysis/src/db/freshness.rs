//! Which results may still change. It is found from the items asked about, down through what they
//! use, so the cost does not grow with the work that is left elsewhere.

use super::groups::{Group, GroupId, Stage};
use super::{Database, FileId};
use crate::{File, Item};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Answers for the items that one file sees, and remembers them.
#[doc(hidden)]
pub struct Freshness {
    /// No unsettled group lies below this level. None if all are settled.
    floor: Option<u64>,
    /// For each grade, whether a group has it, with all that it builds on.
    known: [FxHashMap<GroupId, bool>; 2],
}

#[derive(Clone, Copy)]
enum Grade {
    Decided,
    Settled,
}

impl Grade {
    fn is_met_by(self, group: &Group) -> bool {
        match self {
            Self::Decided => group.is_decided(),
            Self::Settled => group.is_settled(),
        }
    }
}

impl Freshness {
    pub fn of(file: File<'_>) -> Self {
        let db = file.database();
        let floors = file.visible().filter_map(|seen| db.files[&seen.id()].floor);
        Self {
            floor: floors.min(),
            known: Default::default(),
        }
    }

    pub fn is_all_final(&self) -> bool {
        self.floor.is_none()
    }

    /// Whether it is settled, with all that it builds on.
    pub fn is_final(&mut self, item: Item<'_>) -> bool {
        let db = item.file().database();
        (db.items[&item.id()].group).is_some_and(|group| self.has(Grade::Settled, db, group))
    }

    /// Whether its result is true of the present text, though a second stage may tighten it.
    pub fn is_true(&mut self, item: Item<'_>) -> bool {
        let db = item.file().database();
        let data = &db.items[&item.id()];
        let Some(id) = data.group else {
            return false;
        };
        let group = &db.groups[&id];
        if group.stage == Stage::First || !data.is_provisional {
            return self.has(Grade::Decided, db, id);
        }
        let mut needs = group.needs.iter().filter_map(|need| db.items[need].group);
        data.checked().is_some() && needs.all(|need| self.has(Grade::Decided, db, need))
    }

    fn has(&mut self, grade: Grade, db: &Database, root: GroupId) -> bool {
        let found = &mut self.known[grade as usize];
        // Each group on the way down, with how many of its needs have the grade.
        let mut path = vec![(root, 0)];
        while let Some(&(id, done)) = path.last() {
            let group = &db.groups[&id];
            let known = found.get(&id).copied();
            if !grade.is_met_by(group) || known == Some(false) {
                found.extend(path.iter().map(|&(id, _)| (id, false)));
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
                    found.extend((done > 0).then_some((id, true)));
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
            if seen.insert(id) && !freshness.has(Grade::Settled, self, id) {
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
