//! What a second stage reads, and which second stages a change makes stale.
//!
//! Each reference that a second stage follows is noted at its target. A change walks back along
//! those notes alone, so it costs nothing where no second stage has been.

use super::groups::GroupId;
use super::{Database, ItemData, ItemId};
use crate::check::Run;
use crate::check::second::{MOST_REACHED, Reach, Reached};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// A finished second stage.
pub(crate) struct Second {
    pub(crate) reach: Arc<Reach>,
    pub(crate) run: Arc<Run>,
}

impl ItemData {
    /// The second stage that gave the latest result, if one did.
    pub(crate) fn second_stage(&self) -> Option<&Second> {
        let (latest, _) = self.latest.as_ref()?;
        (self.second.as_deref()).filter(|second| Arc::ptr_eq(&second.run, latest))
    }

    /// The item behind each `GlobalId` of the latest result.
    fn references(&self) -> impl Iterator<Item = Option<ItemId>> {
        let lowered =
            (self.latest.iter()).filter_map(|(run, at)| run.results[*at].lowered.as_ref());
        let mentions = lowered.flat_map(|lowered| lowered.globals.iter());
        mentions.map(|&mention| self.targets.get(mention)?.item())
    }
}

impl Database {
    /// What the group reaches, or else a group among that which is not settled.
    pub(super) fn reach(&mut self, id: GroupId) -> Result<Reach, GroupId> {
        let mut listed = self.groups[&id].members.clone();
        let mut positions: FxHashMap<_, _> = listed.iter().copied().zip(0..).collect();
        let (mut definitions, mut is_cut) = (Vec::new(), false);
        while let Some(&reader) = listed.get(definitions.len()) {
            let item = &self.items[&reader];
            let group = item.group.unwrap_or(id);
            let is_ready = group == id || self.is_item_settled(item);
            let (run, member) = item.latest.clone().filter(|_| is_ready).ok_or(group)?;
            let mut position = |used: ItemId| {
                if let Entry::Vacant(entry) = positions.entry(used) {
                    if listed.len() >= MOST_REACHED {
                        is_cut = true;
                        return None;
                    }
                    entry.insert(listed.len());
                    listed.push(used);
                }
                self.readers.entry(used).or_default().insert(reader);
                Some(positions[&used])
            };
            let references = item.references().map(|used| position(used?)).collect();
            definitions.push(Reached {
                run,
                member,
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
        let mut read = self.groups[&id].members.clone();
        while let Some(item) = read.pop() {
            for reader in self.readers.remove(&item).unwrap_or_default() {
                read.push(reader);
                let group = self.items.get(&reader).and_then(|reader| reader.group);
                if let Some(group) = group.filter(|g| *g != id && self.groups[g].is_in_second_stage)
                {
                    read.extend(&self.groups[&group].members);
                    self.restart(group);
                }
            }
        }
    }

    pub(super) fn forget_reader(&mut self, read: ItemId, reader: ItemId) {
        if let Some(readers) = self.readers.get_mut(&read)
            && readers.remove(&reader)
            && readers.is_empty()
        {
            self.readers.remove(&read);
        }
    }
}
