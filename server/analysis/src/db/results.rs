//! A finished check is stored, and unsettles what rests on it.

use super::groups::{GroupId, Stage};
use super::schedule::State;
use super::second::Second;
use super::{Database, ItemId, Ticket};
use crate::check::{Export, Run};
use std::sync::Arc;

impl Database {
    /// Stores the results, unless a change has cancelled the ticket.
    pub(crate) fn finish(&mut self, ticket: &Ticket, run: &Arc<Run>) {
        if ticket.is_cancelled() {
            return;
        }
        let members = self.groups[&ticket.group].members.clone();
        self.count(ticket, run);
        let is_sound = (run.results.iter()).all(|result| !result.export.is_broken());
        let second = ticket.reach.clone().map(|reach| {
            let reused = (ticket.earlier_second.clone()).filter(|it| Arc::ptr_eq(&it.run, run));
            let (run, advice) = (run.clone(), Default::default());
            reused.unwrap_or_else(|| Arc::new(Second { reach, run, advice }))
        });
        let first = ticket.reach.as_ref().map_or(run, |reach| reach.first());
        let next = ticket
            .wants_second
            .then(|| self.second_stage_after(run, &members));
        let mut changed = Vec::new();
        for (member, (&id, result)) in members.iter().zip(&run.results).enumerate() {
            let Some(item) = self.items.get_mut(&id) else {
                continue;
            };
            (item.latest, item.is_current) = (Some((run.clone(), member)), true);
            item.is_provisional = ticket.wants_second;
            // A reused run may be asked about more letters by a second stage.
            let letters = &self.files[&item.file].letters;
            run.job.members[member].letters.adopt(letters);
            if next != Some(Stage::Second)
                && std::mem::replace(&mut item.export, result.export.clone()) != result.export
            {
                changed.push(id);
            }
            if !item.is_provisional {
                if is_sound {
                    item.sound = Some(first.clone());
                }
                if is_sound || second.is_some() {
                    item.second = second.clone();
                }
            }
            self.note_diagnostics(id);
        }
        let was_decided = self.groups[&ticket.group].is_decided();
        if let Some(stage) = next {
            self.queue_stage(ticket.group, stage);
        } else {
            self.set_state(ticket.group, State::Settled);
            self.settled += members.len();
            self.queue_advice(members[0]);
        }
        // A sharper bound leaves the types as they were, so there is nothing to mix.
        self.unsettle_users(changed, ticket.group, !(was_decided && is_sound));
    }

    /// First results stand if they have no fault and leave nothing stated unchecked. But a bound in
    /// measures is likely to come back, and its users are not checked twice for that.
    fn second_stage_after(&self, first: &Run, members: &[ItemId]) -> Stage {
        let had_measures = members.iter().any(
            |id| matches!(&self.items[id].export, Export::Interface(it) if it.measured().is_some()),
        );
        let mut definitions = (first.job.members.iter()).filter_map(|it| it.source.def());
        let is_open = first.results.iter().any(|it| it.export.is_broken())
            || definitions.any(|def| def.first_norm().is_some());
        match had_measures || is_open {
            true => Stage::Second,
            false => Stage::Sharpening,
        }
    }

    fn count(&mut self, ticket: &Ticket, run: &Arc<Run>) {
        let members = ticket.job.members.iter();
        let definitions = members.filter(|m| m.source.def().is_some()).count() as u64;
        let is_reused = |second: &Arc<Second>| Arc::ptr_eq(&second.run, run);
        match ticket.reach {
            None if Arc::ptr_eq(&run.job, &ticket.job) => self.counters.checked += definitions,
            Some(_) if !ticket.earlier_second.as_ref().is_some_and(is_reused) => {
                self.counters.second_stages += definitions;
            }
            _ => {}
        }
    }

    /// Queues the users of `items`, and if it `spreads`, their users, and so on. Those are likely to
    /// reuse their results, but marking them keeps any check from mixing old results with new ones.
    fn unsettle_users(&mut self, mut items: Vec<ItemId>, except: GroupId, spreads: bool) {
        let mut users = Vec::<ItemId>::new();
        while let Some(id) = items.pop() {
            users.extend(self.items[&id].users.iter());
            for user in users.drain(..) {
                let item = &self.items[&user];
                let Some(id) = item.group.filter(|&id| id != except) else {
                    continue;
                };
                let Some(group) = self.groups.get_mut(&id) else {
                    continue;
                };
                // Most users have none of their own, and need not be fetched a second time.
                let is_last = group.members.len() == 1 && item.users.is_empty();
                if spreads && !std::mem::replace(&mut group.has_spread, true) && !is_last {
                    items.extend(&group.members);
                }
                self.restart(id);
                self.unsettle_readers(id);
            }
        }
    }
}
