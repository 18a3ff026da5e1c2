//! The order in which groups are checked.

use super::groups::{GroupId, Stage};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const FEW: usize = 32;

/// Most urgent first. A group is hurried if it was just edited or asked about, or one that was
/// needs it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lane {
    Hurried,
    HurriedSecond,
    First,
    Second,
    Sharpening,
}

impl Lane {
    pub(crate) const ALL: [Self; 5] = [
        Self::Hurried,
        Self::HurriedSecond,
        Self::First,
        Self::Second,
        Self::Sharpening,
    ];

    pub(crate) fn is_hurried(self) -> bool {
        self <= Self::HurriedSecond
    }
}

/// A group may be listed many times. An entry counts only while the group is queued for that lane.
#[derive(Default)]
pub(super) struct Queue {
    lanes: [VecDeque<GroupId>; Lane::ALL.len()],
    /// They stay so until all is settled, since a result yet to come may queue them.
    pub(super) hurried: FxHashSet<GroupId>,
    /// If it is set, the groups of the built-in libraries are checked only once they are in it.
    pub(super) needed: Option<FxHashSet<GroupId>>,
}

impl Queue {
    pub(super) fn lane(&self, id: GroupId, stage: Stage) -> Lane {
        match (self.hurried.contains(&id), stage) {
            (true, Stage::First) => Lane::Hurried,
            (true, _) => Lane::HurriedSecond,
            (false, Stage::First) => Lane::First,
            (false, Stage::Second) => Lane::Second,
            (false, Stage::Sharpening) => Lane::Sharpening,
        }
    }

    pub(super) fn entries(&mut self, lane: Lane) -> &mut VecDeque<GroupId> {
        &mut self.lanes[lane as usize]
    }

    pub(super) fn has(&self, lane: Lane) -> bool {
        !self.lanes[lane as usize].is_empty()
    }

    /// Whether so few first stages are left that they end before a second would have come far.
    pub(super) fn has_few_first_stages(&self) -> bool {
        (1..=FEW).contains(&self.lanes[Lane::First as usize].len())
    }

    pub(super) fn has_many_first_stages(&self) -> bool {
        self.lanes[Lane::First as usize].len() > FEW
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lanes.iter().all(VecDeque::is_empty)
    }
}
