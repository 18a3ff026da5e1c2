//! Which group is checked next.
//!
//! A group is settled only after its last stage. The first stage of a user may begin earlier, once
//! the group is decided, and runs again if a sharper bound follows.

use super::groups::{Group, GroupId, Stage};
use super::queue::Lane;
use super::second::Second;
use super::{Database, ItemData};
use crate::Origin;
use crate::check::second::Reach;
use crate::check::{Job, Run};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) enum State {
    Queued,
    /// It is among the waiters of a group that it needs.
    Parked,
    Running {
        cancel: Arc<AtomicBool>,
        lane: Lane,
    },
    Settled,
}

/// A job that a worker has taken.
pub(crate) struct Ticket {
    pub(super) group: GroupId,
    pub(crate) lane: Lane,
    pub(crate) job: Arc<Job>,
    /// Earlier first stages that may be of the same job.
    pub(crate) earlier: [Option<Arc<Run>>; 2],
    /// Some for a second stage.
    pub(crate) reach: Option<Arc<Reach>>,
    pub(crate) earlier_second: Option<Arc<Second>>,
    /// The worker sets it if the results are not the last.
    pub(crate) wants_second: bool,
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

    /// Whether no check is running or still to run, and no advice is still to come.
    pub fn is_settled(&self) -> bool {
        self.is_checked() && self.file_to_advise().is_none()
    }

    /// Whether all bounds and errors are final. Advice may still come.
    #[doc(hidden)]
    pub fn is_checked(&self) -> bool {
        self.queue.is_empty() && self.running == [0; Lane::ALL.len()]
    }

    /// Whether a check since the last call has left only sharpening and advice to do.
    pub(crate) fn has_just_decided_all(&mut self) -> bool {
        std::mem::take(&mut self.has_decided_a_file)
            && (self.files.values()).all(|file| !file.is_wanted || file.undecided == 0)
    }

    /// Whether all that is left of the hurried work is second stages, and what waits for them.
    #[doc(hidden)]
    pub fn awaits_only_second_stages(&self) -> bool {
        let is_busy = |lane| self.queue.has(lane) || self.running[lane as usize] > 0;
        !is_busy(Lane::Hurried) && (is_busy(Lane::HurriedSecond) || self.running_second() > 0)
    }

    /// Whether the first stages that are not hurried will keep a worker busy for a while.
    pub(crate) fn has_backlog(&self) -> bool {
        self.queue.has_many_first_stages()
    }

    pub(crate) fn running_second(&self) -> usize {
        let lanes = [Lane::HurriedSecond, Lane::Second, Lane::Sharpening];
        lanes.iter().map(|&lane| self.running[lane as usize]).sum()
    }

    /// The most urgent lane from which a ticket may be taken now.
    pub(crate) fn next_lane(&self) -> Option<Lane> {
        // Second stages are slow, and must leave workers for what is more urgent.
        let is_open = |lane| match lane {
            Lane::Second | Lane::Sharpening => self.running_second() < self.cores,
            Lane::HurriedSecond => {
                self.running_second() < self.cores + 2 && !self.queue.has_few_first_stages()
            }
            Lane::Hurried | Lane::First => true,
        };
        (Lane::ALL.into_iter()).find(|&lane| self.queue.has(lane) && is_open(lane))
    }

    pub(crate) fn is_item_settled(&self, item: &ItemData) -> bool {
        let group = item.group.and_then(|group| self.groups.get(&group));
        group.is_some_and(Group::is_settled)
    }

    pub(crate) fn skip_unused_libraries(&mut self) {
        self.queue.needed.get_or_insert_default();
    }

    pub(crate) fn cancel_all(&mut self) {
        self.interrupt_advice();
        for group in self.groups.values() {
            if let State::Running { cancel, .. } = &group.state {
                cancel.store(true, Ordering::Relaxed);
            }
        }
    }

    pub(super) fn set_state(&mut self, id: GroupId, state: State) {
        if let Some(group) = self.groups.get(&id) {
            self.set_stage(id, group.stage, state);
        }
    }

    /// Every change of stage or state goes through here. Leaving `Running` cancels the check.
    fn set_stage(&mut self, id: GroupId, stage: Stage, state: State) {
        let Some(group) = self.groups.get_mut(&id) else {
            return;
        };
        let (was_settled, was_decided) = (group.is_settled(), group.is_decided());
        group.stage = stage;
        if let State::Running { cancel, lane } = std::mem::replace(&mut group.state, state) {
            cancel.store(true, Ordering::Relaxed);
            self.running[lane as usize] -= 1;
        }
        if let State::Running { lane, .. } = group.state {
            self.running[lane as usize] += 1;
        }
        let is_newly_decided = group.is_decided() && !was_decided;
        if let Some(file) = self.files.get_mut(&group.file) {
            let unless = |is_done: bool| usize::from(!is_done) * group.members.len();
            file.pending = file.pending + unless(group.is_settled()) - unless(was_settled);
            file.undecided = file.undecided + unless(group.is_decided()) - unless(was_decided);
            self.has_decided_a_file |= is_newly_decided && file.undecided == 0;
            if was_settled {
                // Levels only rise, so this stays a lower bound.
                let level = self.items[&group.members[0]].level.unwrap_or(0);
                file.floor = Some(file.floor.map_or(level, |floor| floor.min(level)));
            }
            file.floor = file.floor.filter(|_| file.pending > 0);
        }
        if is_newly_decided || group.is_settled() {
            group.has_spread = false;
            for waiter in std::mem::take(&mut group.waiters) {
                if let Some(State::Parked) = self.groups.get(&waiter).map(|g| &g.state) {
                    self.set_state(waiter, State::Queued);
                    self.bring_forward(waiter);
                }
            }
        }
    }

    fn lane(&self, id: GroupId) -> Lane {
        self.queue.lane(id, self.groups[&id].stage)
    }

    /// Puts a queued group first in its lane.
    pub(super) fn bring_forward(&mut self, id: GroupId) {
        if let Some(State::Queued) = self.groups.get(&id).map(|group| &group.state) {
            let lane = self.lane(id);
            self.queue.entries(lane).push_front(id);
        }
    }

    /// Puts a queued group last in its lane.
    pub(super) fn enqueue(&mut self, id: GroupId) {
        let lane = self.lane(id);
        self.queue.entries(lane).push_back(id);
    }

    /// Has a group checked from its first stage, unless that is still to begin.
    pub(super) fn restart(&mut self, id: GroupId) {
        let Some(group) = self.groups.get(&id) else {
            return;
        };
        let was_second = group.stage != Stage::First;
        if was_second || matches!(group.state, State::Settled | State::Running { .. }) {
            self.changed.insert(group.file);
            self.queue_stage(id, Stage::First);
        }
    }

    pub(super) fn queue_stage(&mut self, id: GroupId, stage: Stage) {
        self.set_stage(id, stage, State::Queued);
        self.enqueue(id);
    }

    /// Takes the first queued group whose needs are settled.
    #[cfg(test)]
    pub(crate) fn next_ticket(&mut self) -> Option<Ticket> {
        self.next_ticket_up_to(Lane::Sharpening)
    }

    /// Takes the first queued group whose needs are settled, from no lane after `last`.
    pub(crate) fn next_ticket_up_to(&mut self, last: Lane) -> Option<Ticket> {
        while let Some(lane) = self.next_lane().filter(|&lane| lane <= last) {
            let id = self.queue.entries(lane).pop_front()?;
            let is_due = self.groups.get(&id).is_some_and(|group| {
                let file = &self.files[&group.file];
                let is_unused = matches!(file.origin, Origin::Library(_))
                    && (self.queue.needed.as_ref()).is_some_and(|it| !it.contains(&id));
                matches!(group.state, State::Queued) && file.is_wanted && !is_unused
            });
            if is_due && self.lane(id) == lane {
                match self.start(id, lane) {
                    Ok(ticket) => return Some(ticket),
                    Err(need) => self.park(id, need),
                }
            }
        }
        if self.is_checked() {
            self.settled = 0;
            self.queue.hurried = Default::default();
        }
        None
    }

    /// Parks a group on one that is not settled, and brings that forward.
    fn park(&mut self, id: GroupId, need: GroupId) {
        if let Some(group) = self.groups.get_mut(&need) {
            group.waiters.push(id);
        }
        self.set_state(id, State::Parked);
        if let Some(needed) = &mut self.queue.needed {
            needed.insert(need);
        }
        if self.lane(id).is_hurried() {
            self.queue.hurried.insert(need);
        }
        self.bring_forward(need);
    }

    /// A first stage needs only the types of what it uses, and a second the final results.
    fn unmet_need(&mut self, id: GroupId) -> Option<GroupId> {
        let group = &self.groups[&id];
        let order = (group.blocker..group.needs.len()).chain(0..group.blocker);
        let is_met = match group.stage {
            Stage::First => Group::is_decided,
            Stage::Second | Stage::Sharpening => Group::is_settled,
        };
        let mut needs = order.filter_map(|at| Some((at, self.items[&group.needs[at]].group?)));
        let (at, need) = needs.find(|(_, need)| !is_met(&self.groups[need]))?;
        self.groups.get_mut(&id)?.blocker = at;
        Some(need)
    }

    /// The error is a group that must settle first.
    fn start(&mut self, id: GroupId, lane: Lane) -> Result<Ticket, GroupId> {
        if let Some(need) = self.unmet_need(id) {
            return Err(need);
        }
        let is_second = self.groups[&id].stage != Stage::First;
        let reach = is_second.then(|| self.reach(id)).transpose()?.map(Arc::new);
        let first = &self.items[&self.groups[&id].members[0]];
        let latest = match first.second_stage() {
            Some(second) => Some(second.reach.first()),
            None => first.latest.as_ref().map(|(run, _)| run),
        };
        let ticket = Ticket {
            group: id,
            lane,
            job: match &reach {
                Some(reach) => reach.first().job.clone(),
                None => Arc::new(self.job(id)),
            },
            earlier: [latest.cloned(), first.sound.clone()],
            reach,
            earlier_second: first.second.clone(),
            wants_second: false,
            cancel: Arc::default(),
        };
        let cancel = ticket.cancel.clone();
        self.set_state(id, State::Running { cancel, lane });
        Ok(ticket)
    }
}
