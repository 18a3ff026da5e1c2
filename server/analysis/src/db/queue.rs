//! The order in which groups are checked.

use super::groups::GroupId;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Most urgent first. A group is hurried if it was just edited or asked about, or one that was
/// needs it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lane {
    Hurried,
    HurriedSecond,
    First,
    Second,
}

impl Lane {
    pub(crate) const ALL: [Self; 4] = [
        Self::Hurried,
        Self::HurriedSecond,
        Self::First,
        Self::Second,
    ];

    pub(crate) fn is_hurried(self) -> bool {
        self <= Self::HurriedSecond
    }
}

/// A group may be listed many times. An entry counts only while the group is queued for that lane.
#[derive(Default)]
pub(super) struct Queue {
    lanes: [VecDeque<GroupId>; 4],
    /// They stay so until all is settled, since a result yet to come may queue them.
    pub(super) hurried: FxHashSet<GroupId>,
}

impl Queue {
    pub(super) fn lane(&self, id: GroupId, is_second: bool) -> Lane {
        match (self.hurried.contains(&id), is_second) {
            (true, false) => Lane::Hurried,
            (true, true) => Lane::HurriedSecond,
            (false, false) => Lane::First,
            (false, true) => Lane::Second,
        }
    }

    pub(super) fn entries(&mut self, lane: Lane) -> &mut VecDeque<GroupId> {
        &mut self.lanes[lane as usize]
    }

    pub(super) fn has(&self, lane: Lane) -> bool {
        !self.lanes[lane as usize].is_empty()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lanes.iter().all(VecDeque::is_empty)
    }
}
