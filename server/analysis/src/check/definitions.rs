//! `def` items: lowering, then inference.

use super::functions::{Function, Functions};
use super::lower::lower;
use super::second::Lead;
use super::{Checked, Export, Job, Lowered, Run, holes};
use bllp_infer::{Cancelled, Definition, Explanation, Interface, Outcome};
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
    let mut leads: Vec<_> = results.iter().map(Lead::new).collect();
    for group in &groups {
        let inferred = Functions { job, results }.with_definitions(group, |definitions| {
            bllp_infer::infer_with_reason(definitions, job.calculus, is_cancelled)
        })?;
        let mut outlines = inferred.outlines.into_iter();
        for (&Function { member, lifted }, outcome) in group.iter().zip(inferred.outcomes) {
            let outline = outlines.next().flatten();
            leads[member].note(lifted, inferred.reason, outline.as_ref());
            if lifted.is_some() && outline.is_some() && outcome.error.is_some() {
                leads[member].doubt(results[member].errors.len());
            }
            record(&mut results[member], lifted, outcome, outline);
        }
    }
    for (member, error) in holes::errors(Functions { job, results }, &groups, open) {
        results[member].errors.push(error);
        leads[member].close();
    }
    for (member, lead) in leads.into_iter().enumerate() {
        results[member].task = lead.task(job, member, &mut results[member]);
    }
    // The fault may lie in a lifted function that nothing calls.
    for result in results.iter_mut().filter(|it| !it.errors.is_empty()) {
        result.export = Export::Broken;
    }
    Ok(())
}

fn record(
    result: &mut Checked,
    lifted: Option<usize>,
    outcome: Outcome,
    outline: Option<Arc<Interface>>,
) {
    result.errors.extend(outcome.error.map(|error| *error));
    result.entered = result
        .entered
        .or(outcome.entered.map(|entered| (lifted, entered)));
    if let Some(checked) = outcome.interface.as_deref().and_then(Interface::checked)
        && let Some(lowered) = &mut result.lowered
    {
        Lowered::share_body(lowered, lifted, checked.body());
    }
    match lifted {
        Some(at) => result.lifted[at] = outcome.interface.or(outline),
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
