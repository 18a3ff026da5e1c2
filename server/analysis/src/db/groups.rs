//! The strongly connected components of the graph of uses, kept up to date edit by edit.
//!
//! Every item has a level above those of the items that it uses outside its group. An item below
//! all the changed ones cannot reach any of them, so the search for cycles need not enter it.

use super::schedule::State;
use super::table::{Key, Place};
use super::{Database, FileId, ItemId};
use crate::graph::components;
use smallvec::SmallVec;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct GroupId(Place);

impl Key for GroupId {
    fn new(place: Place) -> Self {
        Self(place)
    }

    fn place(&self) -> Place {
        self.0
    }
}

pub(super) struct Group {
    pub(super) file: FileId,
    /// In the order of the file.
    pub(super) members: SmallVec<[ItemId; 2]>,
    /// What the members use outside the group.
    pub(super) needs: SmallVec<[ItemId; 2]>,
    /// The need that was last found unsettled, where the next search starts.
    pub(super) blocker: usize,
    pub(super) state: State,
    /// The groups that are parked until this one is decided or settled.
    pub(super) waiters: Vec<GroupId>,
    /// Whether its users have been unsettled since it was.
    pub(super) has_spread: bool,
    /// The one that is to run, or once it is settled, the last that ran.
    pub(super) stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    First,
    /// Its users and its errors wait for the outcome.
    Second,
    /// A second stage after a first whose results stand, so that nothing waits for it.
    Sharpening,
}

impl Group {
    pub(super) fn is_settled(&self) -> bool {
        matches!(self.state, State::Settled)
    }

    /// Whether its errors are known and its users may be checked. Its bounds may still fall.
    pub(super) fn is_decided(&self) -> bool {
        self.is_settled() || self.stage == Stage::Sharpening
    }
}

/// A change that makes no more groups than this is taken to be what the user is looking at.
const MOST_HURRIED: usize = 32;

impl Database {
    /// Puts the `stale` items, whose uses may have changed, into new groups, and queues these first.
    pub(super) fn regroup(&mut self, mut stale: Vec<ItemId>) {
        for at in 0..stale.len() {
            let fellows = self.dissolve_group_of(stale[at]);
            stale.extend(fellows);
        }
        stale.sort_by_cached_key(|id| (self.items[id].file, self.items[id].index));
        let levels = stale.iter().filter_map(|id| self.items[id].level);
        let floor = levels.min().unwrap_or(u64::MAX);
        let may_join =
            |id: &ItemId| self.items[id].group.is_none() || self.items[id].level >= Some(floor);
        let components = components(&stale, |id| self.items[&id].uses().filter(may_join));
        let mut created = Vec::new();
        let mut to_lift = BTreeSet::new();
        for members in components {
            if members.iter().any(|id| self.items[id].group.is_none()) {
                created.push(self.create_group(members.clone()));
            }
            if let Some(group) = self.items[&members[0]].group {
                self.lift(group, &mut to_lift);
            }
        }
        while let Some((_, member)) = to_lift.pop_first() {
            if let Some(group) = self.items[&member].group {
                self.lift(group, &mut to_lift);
            }
        }
        if created.len() <= MOST_HURRIED {
            self.queue.hurried.extend(&created);
        }
        for group in created.into_iter().rev() {
            self.set_state(group, State::Queued);
            self.bring_forward(group);
        }
    }

    pub(super) fn level(&self, id: GroupId) -> u64 {
        self.items[&self.groups[&id].members[0]].level.unwrap_or(0)
    }

    /// Returns the other members.
    pub(super) fn dissolve_group_of(&mut self, id: ItemId) -> Vec<ItemId> {
        let Some(group) = self.items[&id].group else {
            return Vec::new();
        };
        self.unsettle_readers(group);
        self.set_state(group, State::Settled);
        self.queue.hurried.remove(&group);
        let mut members = self
            .groups
            .remove(&group)
            .map(|g| g.members.into_vec())
            .unwrap_or_default();
        for member in &members {
            if let Some(item) = self.items.get_mut(member) {
                item.group = None;
            }
        }
        members.retain(|&member| member != id);
        members
    }

    fn create_group(&mut self, mut members: Vec<ItemId>) -> GroupId {
        members.sort_unstable_by_key(|member| self.items[member].index);
        for &member in &members {
            self.dissolve_group_of(member);
        }
        let id = self.groups.insert(Group {
            file: self.items[&members[0]].file,
            needs: SmallVec::new(),
            members: SmallVec::from_slice(&members),
            blocker: 0,
            state: State::Settled,
            waiters: Vec::new(),
            has_spread: false,
            stage: Stage::First,
        });
        for member in &members {
            if let Some(item) = self.items.get_mut(member) {
                item.group = Some(id);
            }
        }
        let uses = members.iter().flat_map(|member| self.items[member].uses());
        if let Some(group) = self.groups.get_mut(&id) {
            (group.needs).extend(uses.filter(|used| self.items[used].group != Some(id)));
        }
        id
    }

    /// Raises a group above its needs. Its users that are then too low go into `to_lift`. Levels
    /// never fall, so breaking and repairing a definition moves nothing.
    fn lift(&mut self, id: GroupId, to_lift: &mut BTreeSet<(u64, ItemId)>) {
        let group = &self.groups[&id];
        let level_of = |id| self.items[id].level;
        let above_needs = group
            .needs
            .iter()
            .filter_map(level_of)
            .map(|level| level + 1);
        let level = above_needs
            .chain(group.members.iter().filter_map(level_of))
            .max();
        let level = Some(level.unwrap_or(0));
        for member in &group.members {
            if self.items[member].level == level {
                continue;
            }
            for user in self.items[member].users.iter() {
                let item = &self.items[&user];
                if item.group != Some(id) && item.level <= level {
                    to_lift.extend(item.level.map(|level| (level, user)));
                }
            }
            if let Some(item) = self.items.get_mut(member) {
                item.level = level;
            }
        }
    }
}
