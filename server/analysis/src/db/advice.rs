//! When advice is looked for: for one group at a time, and only while no check is waiting.
//!
//! No result rests on advice, so nothing is parked on it, and any new check takes its worker away.

use super::second::Second;
use super::{Database, FileData, FileId, ItemData, ItemId, Role};
use crate::check::advice::{self, Advice, Search};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub(super) struct Advising {
    /// The first member of each group that may lack its advice. No set is empty.
    due: BTreeMap<FileId, BTreeSet<ItemId>>,
    /// Those whose advice would come after the last warning that is shown.
    hidden: FxHashMap<FileId, BTreeSet<ItemId>>,
    /// Cancels the search that is running.
    running: Option<Arc<AtomicBool>>,
    audience: Audience,
}

/// Where advice would be seen. It is looked for nowhere else.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Audience {
    Nobody,
    /// In the errors of open files, and among this many first warnings of each.
    Editor(usize),
    /// In open and loaded files.
    #[default]
    All,
}

/// A search that a worker has taken.
pub(crate) struct Request {
    file: FileId,
    item: ItemId,
    second: Arc<Second>,
    cancel: Arc<AtomicBool>,
}

impl Request {
    /// None if it was cancelled.
    pub(crate) fn search(&self) -> Option<Search> {
        let is_cancelled = || self.cancel.load(Ordering::Relaxed);
        advice::search(&self.second.reach, &self.second.run, &is_cancelled)
    }
}

impl ItemData {
    /// The advice about the present text, once it is found.
    pub(crate) fn advice(&self) -> Option<&Advice> {
        let (_, member) = self.latest.as_ref().filter(|_| self.is_current)?;
        let advice = self.second_stage()?.advice.get()?.as_ref();
        advice.filter(|advice| advice.member == *member)
    }
}

impl Database {
    pub(crate) fn set_audience(&mut self, audience: Audience) {
        self.advising.audience = audience;
    }

    /// Notes a group that has just settled, by its first member.
    pub(super) fn queue_advice(&mut self, id: ItemId) {
        if let Some(item) = self.items.get(&id)
            && self.advising.audience != Audience::Nobody
            && unadvised(item).is_some()
        {
            self.advising.due.entry(item.file).or_default().insert(id);
        }
    }

    /// Whether advice on a file is still to come. A file that is only imported gets none.
    pub(crate) fn awaits_advice(&self, id: FileId) -> bool {
        let is_seen = |file: &FileData| match self.advising.audience {
            Audience::Nobody => false,
            Audience::Editor(_) => file.is_open,
            Audience::All => file.is_open || file.role == Role::Loaded,
        };
        self.files.get(&id).is_some_and(is_seen) && self.advising.due.contains_key(&id)
    }

    /// The position of the item that has the last warning to be shown, if the list is full.
    fn last_shown(&self, id: FileId) -> Option<usize> {
        let Audience::Editor(most) = self.advising.audience else {
            return None;
        };
        let file = (self.file(id)).filter(|_| !self.files[&id].with_warnings.is_empty())?;
        let warned = file.items_with_warnings();
        let mut owners = warned.flat_map(|item| item.warnings().into_iter().map(move |_| item));
        Some(self.items[&owners.nth(most.checked_sub(1)?)?.id()].index)
    }

    /// Puts aside the groups of a file whose advice could only be a warning that is not shown.
    fn hide_advice(&mut self, file: FileId) {
        let (Some(last), Some(due)) = (self.last_shown(file), self.advising.due.get(&file)) else {
            return;
        };
        let is_hidden = |id: &ItemId| {
            let item = self.items.get(id).filter(|item| item.index > last);
            (item.and_then(unadvised)).is_some_and(|second| advice::grows_fast(&second.run))
        };
        for id in Vec::from_iter(due.iter().copied().filter(is_hidden)) {
            self.advising.hidden.entry(file).or_default().insert(id);
            self.strike(file, id);
        }
    }

    /// An item is about to change. If it loses a warning, there is room for another.
    pub(super) fn doubt_warnings_of(&mut self, id: ItemId) {
        if let Some(&ItemData { file, .. }) = self.items.get(&id)
            && (self.files.get(&file)).is_some_and(|it| it.with_warnings.contains(&id))
            && let Some(mut hidden) = self.advising.hidden.remove(&file)
        {
            (self.advising.due.entry(file).or_default()).append(&mut hidden);
        }
    }

    pub(super) fn file_to_advise(&self) -> Option<FileId> {
        let mut files = self.advising.due.keys().copied();
        files.find(|&id| self.awaits_advice(id))
    }

    pub(crate) fn can_advise(&self) -> bool {
        self.is_checked() && self.advising.running.is_none() && self.file_to_advise().is_some()
    }

    /// Stops the search that is running. It stays due.
    pub(super) fn interrupt_advice(&self) {
        if let Some(cancel) = &self.advising.running {
            cancel.store(true, Ordering::Relaxed);
        }
    }

    pub(crate) fn next_request(&mut self) -> Option<Request> {
        let mut sifted = None;
        while self.can_advise() {
            let file = self.file_to_advise()?;
            if sifted.replace(file) != Some(file) {
                self.hide_advice(file);
                continue;
            }
            let item = *self.advising.due[&file].first()?;
            match self.items.get(&item).and_then(unadvised) {
                Some(second) => {
                    return Some(Request {
                        file,
                        item,
                        second: second.clone(),
                        cancel: self.advising.running.insert(Arc::default()).clone(),
                    });
                }
                None => self.strike(file, item),
            }
        }
        let files = &self.files;
        self.advising.due.retain(|id, _| files.contains_key(id));
        self.advising.hidden.retain(|id, _| files.contains_key(id));
        None
    }

    pub(crate) fn finish_advice(&mut self, request: Request, search: Option<Search>) {
        self.advising.running = None;
        let Some(Search { advice, checks }) = search else {
            return;
        };
        self.counters.advice_checks += checks;
        let member = advice.as_ref().map(|advice| advice.member);
        request.second.advice.get_or_init(|| advice);
        let item = self.items.get(&request.item);
        let group = item.and_then(|item| self.groups.get(&item.group?));
        let advised = group.and_then(|group| group.members.get(member?).copied());
        if item.is_none_or(|item| unadvised(item).is_none()) {
            self.strike(request.file, request.item);
        }
        if let Some(id) = advised {
            self.note_diagnostics(id);
        }
    }

    fn strike(&mut self, file: FileId, item: ItemId) {
        if let Some(due) = self.advising.due.get_mut(&file)
            && due.remove(&item)
            && due.is_empty()
        {
            self.advising.due.remove(&file);
            self.changed.insert(file);
        }
    }
}

/// The second stage that gave an item its result, if that calls for advice and has none yet.
fn unadvised(item: &ItemData) -> Option<&Arc<Second>> {
    item.second_stage().filter(|_| item.is_current)?;
    (item.second.as_ref()).filter(|it| it.advice.get().is_none() && advice::is_wanted(&it.run))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::{self, Run, second};
    use crate::{NoFiles, Origin};

    fn run_checks(db: &mut Database) {
        db.commit();
        while let Some(mut ticket) = db.next_ticket() {
            let job = ticket.job.clone();
            let run = match &ticket.reach {
                Some(reach) => second::check(reach, &|| false).map(|results| Run { job, results }),
                None => check::check(&job, &|| false),
            };
            let run = Arc::new(run.unwrap());
            ticket.wants_second = ticket.reach.is_none() && second::is_wanted(&run);
            db.finish(&ticket, &run);
        }
    }

    #[test]
    fn bounds_come_before_advice_and_an_edit_interrupts_it() {
        let mut db = Database::new(Box::new(NoFiles));
        let text = "def f l k = match l with | [] => 0 | _ :: xs => k + f xs (k - 1) end
def g l = f l 0
def one = 1";
        let id = db.open(Origin::Untitled("a".into()), text);
        run_checks(&mut db);
        let mut items = db.file(id).unwrap().items();
        assert!(items.all(|item| item.is_settled() && item.interface().is_some()));
        drop(items);
        assert!(db.is_checked() && !db.is_settled());

        let request = db.next_request().unwrap();
        assert!(db.next_request().is_none(), "one search at a time");
        db.edit(id, text.len()..text.len(), "1");
        db.commit();
        let search = request.search();
        assert!(search.is_none());
        db.finish_advice(request, search);
        assert!(db.next_request().is_none(), "a check is waiting");

        run_checks(&mut db);
        while let Some(request) = db.next_request() {
            let search = request.search();
            db.finish_advice(request, search);
        }
        assert!(db.is_settled());
        assert_eq!(db.file(id).unwrap().warnings().len(), 1);
    }
}
