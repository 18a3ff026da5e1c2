//! What a second stage reads, and which second stages a change makes stale.
//!
//! Each reference that a second stage follows is noted at its target. A change walks back along
//! those notes alone, so it costs nothing where no second stage has been.

use super::groups::{GroupId, Stage};
use super::{Database, ItemData, ItemId};
use crate::check::advice::Advice;
use crate::check::second::{MOST_REACHED, Reach, Reached};
use crate::check::{Callee, Run};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, OnceLock};

/// An item, or one of the functions that were lifted out of it.
type Function = (ItemId, Option<usize>);

/// A finished second stage.
pub(crate) struct Second {
    pub(crate) reach: Arc<Reach>,
    pub(crate) run: Arc<Run>,
    /// Set once it has been looked for.
    pub(super) advice: OnceLock<Option<Advice>>,
}

impl ItemData {
    /// The second stage that gave the latest result, if one did.
    pub(crate) fn second_stage(&self) -> Option<&Second> {
        let (latest, _) = self.latest.as_ref()?;
        (self.second.as_deref()).filter(|second| Arc::ptr_eq(&second.run, latest))
    }

    /// What each `GlobalId` of a function of the latest result stands for.
    fn references(&self, (own, lifted): Function) -> impl Iterator<Item = Option<Function>> {
        let lowered =
            (self.latest.iter()).filter_map(move |(run, at)| run.results[*at].body(lifted));
        lowered
            .flat_map(|lowered| &lowered.globals)
            .map(move |callee| match *callee {
                Callee::Mention(at) => Some((self.targets.get(at)?.item()?, None)),
                Callee::Lifted(at) => Some((own, Some(at))),
                Callee::Hole => None,
            })
    }
}

impl Database {
    /// What the group reaches, or else a group among that which is not settled.
    pub(super) fn reach(&mut self, id: GroupId) -> Result<Reach, GroupId> {
        let mut listed: Vec<Function> = self.groups[&id]
            .members
            .iter()
            .map(|&it| (it, None))
            .collect();
        let mut positions: FxHashMap<_, _> = listed.iter().copied().zip(0..).collect();
        let (mut definitions, mut is_cut) = (Vec::new(), false);
        while let Some(&(reader, lifted)) = listed.get(definitions.len()) {
            let item = &self.items[&reader];
            let group = item.group.unwrap_or(id);
            let is_ready = group == id || self.is_item_settled(item);
            let (run, member) = item.latest.clone().filter(|_| is_ready).ok_or(group)?;
            let mut position = |used: Function| {
                if let Entry::Vacant(entry) = positions.entry(used) {
                    if listed.len() >= MOST_REACHED {
                        is_cut = true;
                        return None;
                    }
                    entry.insert(listed.len());
                    listed.push(used);
                }
                if used.1.is_none() {
                    self.readers.entry(used.0).or_default().insert(reader);
                }
                Some(positions[&used])
            };
            let references = item
                .references((reader, lifted))
                .map(|used| position(used?))
                .collect();
            definitions.push(Reached {
                run,
                member,
                lifted,
                references,
            });
        }
        Ok(Reach {
            definitions,
            is_cut,
        })
    }

    /// Queues the groups whose second stage has read this one, which is about to change.
    pub(super) fn unsettle_readers(&mut self, id: GroupId) {
        if self.readers.is_empty() {
            return;
        }
        let mut read = self.groups[&id].members.to_vec();
        while let Some(item) = read.pop() {
            for reader in self.readers.remove(&item).unwrap_or_default().iter() {
                read.push(reader);
                let group = self.items.get(&reader).and_then(|reader| reader.group);
                if let Some(group) =
                    group.filter(|g| *g != id && self.groups[g].stage != Stage::First)
                {
                    read.extend(&self.groups[&group].members);
                    self.restart(group);
                }
            }
        }
    }

    pub(super) fn forget_reader(&mut self, read: ItemId, reader: ItemId) {
        if let Entry::Occupied(mut readers) = self.readers.entry(read) {
            readers.get_mut().remove(reader);
            if readers.get().is_empty() {
                readers.remove();
            }
        }
    }
}
