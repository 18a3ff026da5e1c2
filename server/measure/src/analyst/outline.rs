//! Names a question about a group in a way that is the same in every search that meets the group.

use super::Analyst;
use crate::memory::remembered;
use crate::miss::Result;
use bllp_facts::{Event, Measure, Quantity};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

/// What a group is, whatever the numbers of its procedures and types.
pub(super) struct Outline {
    hash: u64,
    /// The members, then their other callees as the paths name them.
    procedures: Vec<usize>,
}

impl Analyst<'_> {
    /// Gives the answer to a question about the group of a procedure. It may depend on the question,
    /// on that group, and on the claims of the group and its callees; it names no procedure by number.
    pub(super) fn remembered<T: Clone + Send + Sync + 'static>(
        &mut self,
        procedure: usize,
        question: impl Hash,
        answer: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        remembered(self.key(procedure, question), self.budget, || answer(self))
    }

    /// The position of a procedure in its group.
    pub(super) fn place_in_group(&self, procedure: usize) -> usize {
        self.groups[self.claims[procedure].level].partition_point(|&own| own < procedure)
    }

    fn key(&self, procedure: usize, question: impl Hash) -> u64 {
        let level = self.claims[procedure].level;
        let outline = self.outlines[level].get_or_init(|| self.outline(&self.groups[level]));
        let mut digest = FxHasher::default();
        (outline.hash, question).hash(&mut digest);
        for &own in &outline.procedures {
            let claim = &self.claims[own];
            (&claim.requires, &claim.norms, &claim.facts, &claim.counts).hash(&mut digest);
            claim.ceilings.len().hash(&mut digest);
            for ceiling in &claim.ceilings {
                (ceiling.output, &ceiling.bound, &ceiling.refund).hash(&mut digest);
            }
            (&self.measures[own], &self.live[own]).hash(&mut digest);
        }
        digest.finish()
    }

    fn outline(&self, group: &[usize]) -> Outline {
        let (mut digest, mut procedures) = (FxHasher::default(), group.to_vec());
        (group.len(), group == [0]).hash(&mut digest);
        for own in group.iter().map(|&own| &self.procedures[own]) {
            (own.paths.len(), own.exits.len()).hash(&mut digest);
            for path in &own.paths {
                (&path.variables, path.exit, &path.results, &path.tallies).hash(&mut digest);
                path.events.len().hash(&mut digest);
                for event in &path.events {
                    hash_event(event, &mut procedures, &mut digest);
                }
            }
        }
        for own in procedures.iter().map(|&own| &self.procedures[own]) {
            (own.inputs.len(), own.resources, own.results.len()).hash(&mut digest);
            for input in &own.inputs {
                match &input.quantity {
                    Quantity::Measure(_, measure) => hash_measure(measure, &mut digest),
                    Quantity::Rate(_) => u8::MAX.hash(&mut digest),
                }
            }
            own.results
                .iter()
                .for_each(|measure| hash_measure(measure, &mut digest));
        }
        let hash = digest.finish();
        Outline { hash, procedures }
    }
}

fn hash_event(event: &Event, procedures: &mut Vec<usize>, digest: &mut FxHasher) {
    std::mem::discriminant(event).hash(digest);
    match event {
        Event::Fact(fact) => fact.hash(digest),
        Event::Clause(clause) => clause.hash(digest),
        Event::Arithmetic(own) => (own.result, &own.facts, &own.exact, &own.factors).hash(digest),
        Event::Call(call) => {
            if !procedures.contains(&call.callee) {
                procedures.push(call.callee);
            }
            let callee = procedures.iter().position(|&own| own == call.callee);
            (callee, &call.inputs, call.exit, &call.outputs).hash(digest);
        }
    }
}

fn hash_measure(measure: &Measure, digest: &mut FxHasher) {
    std::mem::discriminant(measure).hash(digest);
    match measure {
        Measure::Total(part) | Measure::Largest(part) => hash_measure(&part.measure, digest),
        Measure::Above(inner) | Measure::Below(inner) => hash_measure(inner, digest),
        _ => {}
    }
}
