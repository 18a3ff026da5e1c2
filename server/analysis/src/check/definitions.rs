//! `def` items: lowering, then inference.

use super::functions::{Function, Functions};
use super::lower::lower;
use super::{Checked, Export, Job, Run, holes};
use bllp_infer::{Cancelled, Definition, Explanation, Outcome};
use bllp_kernel::Calculus;
use std::sync::Arc;

pub(super) fn check(
    job: &Job,
    results: &mut [Checked],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    let mut open = Vec::new();
    for (at, (member, result)) in job.members.iter().zip(&mut *results).enumerate() {
        if let Some(def) = member.source.def().filter(|_| !member.is_duplicate) {
            let found = lower(def, member, job.calculus, result);
            open.extend(found.into_iter().map(|hole| (at, hole)));
        }
    }
    let groups = Functions { job, results }.groups();
    for group in &groups {
        let outcomes = Functions { job, results }.with_definitions(group, |definitions| {
            bllp_infer::infer(definitions, job.calculus, is_cancelled)
        })?;
        for (function, outcome) in group.iter().zip(outcomes) {
            record(&mut results[function.member], function.lifted, outcome);
        }
    }
    for (member, error) in holes::errors(Functions { job, results }, &groups, open) {
        results[member].errors.push(error);
    }
    // The fault may lie in a lifted function that nothing calls.
    for result in results.iter_mut().filter(|it| !it.errors.is_empty()) {
        result.export = Export::Broken;
    }
    Ok(())
}

fn record(result: &mut Checked, lifted: Option<usize>, outcome: Outcome) {
    result.errors.extend(outcome.error.map(|error| *error));
    result.entered = result
        .entered
        .or(outcome.entered.map(|entered| (lifted, entered)));
    match lifted {
        Some(at) => result.lifted[at] = outcome.interface,
        None => {
            result.export = outcome.interface.map_or(Export::Broken, Export::Interface);
            result.shape = outcome.shape;
        }
    }
}

/// All that inference saw of one definition. It needs no lock, and later edits do not affect it.
#[derive(Clone)]
pub struct Explainer {
    run: Arc<Run>,
    function: Function,
}

impl Explainer {
    pub(crate) fn new(run: Arc<Run>, member: usize, lifted: Option<usize>) -> Self {
        let function = Function { member, lifted };
        Self { run, function }
    }

    /// Infers the definition again, for its derivation. None if it has no bound. Needs
    /// [a large stack](crate::with_large_stack).
    pub fn explain(&self) -> Option<Explanation> {
        self.with_group(bllp_infer::explain)
    }

    /// Gives `work` the definition's recursive group, its position there, and the calculus.
    pub fn with_group<T>(&self, work: impl FnOnce(&[Definition<'_>], usize, Calculus) -> T) -> T {
        let Run { job, results } = &*self.run;
        let functions = Functions { job, results };
        let with_position =
            |group: Vec<_>| Some((group.binary_search(&self.function).ok()?, group));
        let (position, group) =
            (functions.groups().into_iter().find_map(with_position)).unwrap_or_default();
        functions.with_definitions(&group, |group| work(group, position, job.calculus))
    }
}
