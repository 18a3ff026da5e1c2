//! Which group is checked next, and what its result unsettles.

use super::groups::GroupId;
use super::{Database, Declared, FileId, ItemData, ItemId, Target};
use crate::check::{Export, Job, Letters, Meaning, Member, Run};
use crate::mentions::{Mention, Namespace};
use bllp_kernel::Constructor;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) enum State {
    Queued,
    /// It is among the waiters of a group that it needs.
    Parked,
    /// The flag cancels the check.
    Running(Arc<AtomicBool>),
    Settled,
}

/// A job that a worker has taken.
pub(crate) struct Ticket {
    group: GroupId,
    pub(crate) job: Arc<Job>,
    /// Earlier runs that may be of the same job.
    pub(crate) earlier: [Option<Arc<Run>>; 2],
    cancel: Arc<AtomicBool>,
}

impl Ticket {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }
}

/// How far the present stretch of work has come, in items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

impl Database {
    pub fn progress(&self) -> Progress {
        let wanted = self.files.values().filter(|file| file.is_wanted);
        Progress {
            done: self.settled,
            total: self.settled + wanted.map(|file| file.pending).sum::<usize>(),
        }
    }

    /// Whether no check is running or still to run.
    pub fn is_settled(&self) -> bool {
        self.queue.is_empty() && self.running == 0
    }

    pub(crate) fn has_queue(&self) -> bool {
        !self.queue.is_empty()
    }

    pub(crate) fn is_item_settled(&self, item: &ItemData) -> bool {
        let group = item.group.and_then(|group| self.groups.get(&group));
        group.is_some_and(|group| matches!(group.state, State::Settled))
    }

    pub(crate) fn cancel_all(&mut self) {
        for group in self.groups.values() {
            if let State::Running(cancel) = &group.state {
                cancel.store(true, Ordering::Relaxed);
            }
        }
    }

    /// Every change of state goes through here. Leaving `Running` cancels the check.
    pub(super) fn set_state(&mut self, id: GroupId, state: State) {
        let Some(group) = self.groups.get_mut(&id) else {
            return;
        };
        let pending = |state: &State| match state {
            State::Settled => 0,
            _ => group.members.len(),
        };
        if let Some(file) = self.files.get_mut(&group.file) {
            file.pending = file.pending + pending(&state) - pending(&group.state);
        }
        if let State::Running(cancel) = std::mem::replace(&mut group.state, state) {
            cancel.store(true, Ordering::Relaxed);
            self.running -= 1;
        }
        match group.state {
            State::Running(_) => self.running += 1,
            State::Settled => {
                group.has_spread = false;
                for waiter in std::mem::take(&mut group.waiters) {
                    if let Some(State::Parked) = self.groups.get(&waiter).map(|g| &g.state) {
                        self.set_state(waiter, State::Queued);
                        self.queue.push_front(waiter);
                    }
                }
            }
            State::Queued | State::Parked => {}
        }
    }

    /// Brings the items to the front of the queue, or whatever they are parked on.
    pub(crate) fn hurry(&mut self, file: FileId, bytes: Range<usize>) {
        let items = self
            .file(file)
            .into_iter()
            .flat_map(|file| file.items_in(bytes.clone()));
        let mut waiting: Vec<_> = items
            .filter_map(|item| self.items[&item.id()].group)
            .collect();
        let mut seen = FxHashSet::default();
        while let Some(id) = waiting.pop() {
            let group = &self.groups[&id];
            match group.state {
                State::Queued => self.queue.push_front(id),
                State::Parked if seen.insert(id) => {
                    waiting.extend(self.items[&group.needs[group.blocker]].group)
                }
                _ => {}
            }
        }
    }

    /// Takes the first queued group whose needs are settled.
    pub(crate) fn next_ticket(&mut self) -> Option<Ticket> {
        while let Some(id) = self.queue.pop_front() {
            let is_due = self.groups.get(&id).is_some_and(|group| {
                matches!(group.state, State::Queued) && self.files[&group.file].is_wanted
            });
            if is_due && !self.park(id) {
                return Some(self.start(id));
            }
        }
        if self.running == 0 {
            self.settled = 0;
        }
        None
    }

    /// Parks the group on a need that is not settled, if it has one, and brings that need forward.
    fn park(&mut self, id: GroupId) -> bool {
        let group = &self.groups[&id];
        let order = (group.blocker..group.needs.len()).chain(0..group.blocker);
        let mut needs = order.map(|at| (at, &self.items[&group.needs[at]]));
        let unsettled = needs.find(|(_, item)| !self.is_item_settled(item));
        let Some((at, Some(need))) = unsettled.map(|(at, item)| (at, item.group)) else {
            return false;
        };
        self.groups.entry(id).and_modify(|group| group.blocker = at);
        self.groups
            .entry(need)
            .and_modify(|group| group.waiters.push(id));
        self.set_state(id, State::Parked);
        self.queue.push_front(need);
        true
    }

    fn start(&mut self, id: GroupId) -> Ticket {
        let cancel = Arc::<AtomicBool>::default();
        self.set_state(id, State::Running(cancel.clone()));
        let group = &self.groups[&id];
        let member = |item: &ItemData| Member {
            source: item.source.clone(),
            is_duplicate: item.duplicate.is_some(),
            letters: Letters::new(self.files[&item.file].letters.clone()),
            meanings: (item.source.mentions.iter().zip(&item.targets))
                .map(|(mention, target)| self.meaning(mention, *target, id))
                .collect(),
        };
        let first = &self.items[&group.members[0]];
        Ticket {
            group: id,
            job: Arc::new(Job {
                calculus: self.files[&group.file].calculus,
                members: group
                    .members
                    .iter()
                    .map(|m| member(&self.items[m]))
                    .collect(),
            }),
            earlier: [
                first.latest.clone().map(|(run, _)| run),
                first.sound.clone(),
            ],
            cancel,
        }
    }

    fn meaning(&self, mention: &Mention, target: Target, group: GroupId) -> Meaning {
        let Declared { item, position } = match (target, mention.namespace, &*mention.name.text) {
            (Target::Declared(declared), ..) => declared,
            (Target::Ambiguous(a, b), ..) => {
                return Meaning::Ambiguous(Box::new(
                    [a, b].map(|id| self.files[&id].origin.name()),
                ));
            }
            (_, Namespace::Term, name @ ("False" | "True")) => {
                return Meaning::Constructor(Constructor::bool(name == "True"));
            }
            (Target::Hidden, ..) => return Meaning::Unknowable,
            (Target::Unbound, ..) => return Meaning::Unbound,
        };
        let item = &self.items[&item];
        if item.group == Some(group) {
            let members = &self.groups[&group].members;
            return Meaning::Member(members.partition_point(|m| self.items[m].index < item.index));
        }
        match (&item.export, position.checked_sub(1)) {
            (export, None) => Meaning::Item(export.clone()),
            (Export::Data(_, constructors), Some(index)) => {
                let constructor = constructors.get(index).cloned();
                constructor.map_or(Meaning::Unknowable, Meaning::Constructor)
            }
            (_, Some(_)) => Meaning::Unknowable,
        }
    }

    /// Stores the results, unless a change has cancelled the ticket.
    pub(crate) fn finish(&mut self, ticket: &Ticket, run: &Arc<Run>) {
        if ticket.is_cancelled() {
            return;
        }
        self.set_state(ticket.group, State::Settled);
        let is_sound = run
            .results
            .iter()
            .all(|result| result.export != Export::Broken);
        let mut changed = Vec::new();
        let members = self.groups[&ticket.group].members.clone();
        for (member, (&id, result)) in members.iter().zip(&run.results).enumerate() {
            let Some(item) = self.items.get_mut(&id) else {
                continue;
            };
            if std::mem::replace(&mut item.export, result.export.clone()) != result.export {
                changed.push(id);
            }
            (item.latest, item.is_current) = (Some((run.clone(), member)), true);
            if is_sound {
                item.sound = Some(run.clone());
            }
            if Arc::ptr_eq(&run.job, &ticket.job) && item.source.def().is_some() {
                self.counters.checked += 1;
            }
            self.note_diagnostics(id);
        }
        self.settled += members.len();
        self.unsettle_users(changed, ticket.group);
    }

    /// Queues the users of `items`, their users, and so on. Those further away are likely to reuse
    /// their results, but marking them keeps any check from mixing old results with new ones.
    fn unsettle_users(&mut self, mut items: Vec<ItemId>, except: GroupId) {
        while let Some(id) = items.pop() {
            let users = self.items[&id]
                .users
                .iter()
                .filter_map(|user| self.items[user].group);
            for user in users.filter(|&user| user != except).collect::<Vec<_>>() {
                let Some(group) = self.groups.get_mut(&user) else {
                    continue;
                };
                if !std::mem::replace(&mut group.has_spread, true) {
                    items.extend(&group.members);
                }
                if matches!(group.state, State::Settled | State::Running(_)) {
                    self.set_state(user, State::Queued);
                    self.queue.push_back(user);
                }
            }
        }
    }
}
