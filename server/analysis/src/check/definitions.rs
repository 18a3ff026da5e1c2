//! `def` items: lowering, then inference.

use super::lower::lower;
use super::{Checked, Export, Job, Meaning, Run};
use bllp_infer::{Cancelled, Definition, Explanation, Global, Reference};
use bllp_kernel::Calculus;
use std::sync::Arc;

pub(super) fn check(
    job: &Job,
    results: &mut [Checked],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    for (member, result) in job.members.iter().zip(&mut *results) {
        if let Some(def) = member.source.def().filter(|_| !member.is_duplicate) {
            lower(def, member, result);
        }
    }
    let outcomes = with_definitions(job, results, |group| match group {
        [] => Ok(Vec::new()),
        _ => bllp_infer::infer(group, job.calculus, is_cancelled),
    })?;
    let inferred = results.iter_mut().filter(|result| result.lowered.is_some());
    for (result, outcome) in inferred.zip(outcomes) {
        result.export = outcome.interface.map_or(Export::Broken, Export::Interface);
        result.shape = outcome.shape;
        result.errors.extend(outcome.error.map(|error| *error));
        result.entered = outcome.entered;
    }
    Ok(())
}

/// Gives `work` the members that have a body. To them, the others are broken.
fn with_definitions<T>(
    job: &Job,
    results: &[Checked],
    work: impl FnOnce(&[Definition<'_>]) -> T,
) -> T {
    let lowered: Vec<_> = (job.members.iter().zip(results).enumerate())
        .filter_map(|(at, (member, result))| {
            Some((at, member, member.source.def()?, result.lowered.as_ref()?))
        })
        .collect();
    let global = |meaning: &Meaning| match meaning {
        Meaning::Item(Export::Interface(interface)) => Global::Known(interface.clone()),
        Meaning::Member(member) => {
            let position = lowered.binary_search_by_key(member, |&(at, ..)| at);
            position.map_or(Global::Broken, Global::Member)
        }
        _ => Global::Broken,
    };
    let references: Vec<Vec<_>> = (lowered.iter())
        .map(|(_, member, _, lowered)| {
            let reference = |&mention: &usize| Reference {
                name: member.source.mentions[mention].name.text.clone(),
                target: global(&member.meanings[mention]),
            };
            lowered.globals.iter().map(reference).collect()
        })
        .collect();
    let group: Vec<_> = (lowered.iter().zip(&references))
        .map(|(&(_, member, def, lowered), references)| Definition {
            name: &def.name,
            source: &member.source.text,
            body: &lowered.body,
            spans: &lowered.spans,
            binder_spans: &lowered.binder_spans,
            signature: def.signature.as_ref(),
            costs: &def.costs,
            annotations: &lowered.annotations,
            references,
            types: member,
        })
        .collect();
    work(&group)
}

/// All that inference saw of one definition. It needs no lock, and later edits do not affect it.
#[derive(Clone)]
pub struct Explainer {
    pub(crate) run: Arc<Run>,
    pub(crate) member: usize,
}

impl Explainer {
    /// Infers the definition again, for its derivation. None if it has no bound. Needs
    /// [a large stack](crate::with_large_stack).
    pub fn explain(&self) -> Option<Explanation> {
        self.with_group(bllp_infer::explain)
    }

    /// Gives `work` the definition's recursive group, its position there, and the calculus.
    pub fn with_group<T>(&self, work: impl FnOnce(&[Definition<'_>], usize, Calculus) -> T) -> T {
        let Run { job, results } = &*self.run;
        let before = results[..self.member]
            .iter()
            .filter(|result| result.lowered.is_some());
        with_definitions(job, results, |group| {
            work(group, before.count(), job.calculus)
        })
    }
}
