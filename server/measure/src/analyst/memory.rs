//! Answers that are kept from one search to the next.
//!
//! A caller's search meets its callees' procedures again, and so does the search after a keystroke.
//! A question about a group is known by a hash of all that its answer depends on. An answer that is
//! remembered counts as the work that it took, so no result depends on what was searched before.
//! The kernel checks every claim anew, so two equal hashes could at worst lose a bound.

use super::Analyst;
use crate::miss::{Miss, Result};
use bllp_facts::{Event, Measure, Quantity};
use rustc_hash::FxHashMap;
use std::any::Any;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// How many answers are kept at least. At twice as many, the older half goes.
const KEPT: usize = 1_000;

/// The work that it took, and a `Result` of what was asked for.
type Answer = (usize, Arc<dyn Any + Send + Sync>);

/// The newer answers, and the older.
static ANSWERS: LazyLock<Mutex<[FxHashMap<u64, Answer>; 2]>> = LazyLock::new(Mutex::default);

/// What a group is, whatever the numbers of its procedures and types.
pub(super) struct Outline {
    hash: u64,
    /// The members, then their other callees as the paths name them.
    procedures: Vec<usize>,
}

/// Collects small writes, which are slow to hash one by one.
#[derive(Default)]
struct Digest(Vec<u8>);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        hasher.write(&self.0);
        hasher.finish()
    }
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
        let key = self.key(procedure, (std::any::TypeId::of::<T>(), question));
        if let Some((work, known)) = recall(key).filter(|known| known.0 < self.budget.left())
            && let Some(known) = known.downcast_ref::<Result<T>>()
        {
            self.budget.spend(work)?;
            return known.clone();
        }
        let (before, result) = (self.budget.spent(), answer(self));
        if self.budget.left() > 0 && matches!(result, Ok(_) | Err(Miss::OutOfWork)) {
            keep(
                key,
                (self.budget.spent() - before, Arc::new(result.clone())),
            );
        }
        result
    }

    /// The position of a procedure in its group.
    pub(super) fn place_in_group(&self, procedure: usize) -> usize {
        self.groups[self.claims[procedure].level].partition_point(|&own| own < procedure)
    }

    fn key(&self, procedure: usize, question: impl Hash) -> u64 {
        let level = self.claims[procedure].level;
        let outline = self.outlines[level].get_or_init(|| self.outline(&self.groups[level]));
        let mut digest = Digest(Vec::with_capacity(4_096));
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
        let (mut digest, mut procedures) = (Digest::default(), group.to_vec());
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

fn hash_event(event: &Event, procedures: &mut Vec<usize>, digest: &mut Digest) {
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

fn hash_measure(measure: &Measure, digest: &mut Digest) {
    std::mem::discriminant(measure).hash(digest);
    match measure {
        Measure::Total(part) | Measure::Largest(part) => hash_measure(&part.measure, digest),
        Measure::Above(inner) | Measure::Below(inner) => hash_measure(inner, digest),
        _ => {}
    }
}

fn recall(key: u64) -> Option<Answer> {
    let mut answers = ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
    let [newer, older] = &mut *answers;
    newer.extend(older.remove_entry(&key));
    newer.get(&key).cloned()
}

fn keep(key: u64, answer: Answer) {
    let mut answers = ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
    let [newer, older] = &mut *answers;
    if newer.len() >= KEPT {
        *older = std::mem::take(newer);
    }
    newer.insert(key, answer);
}
