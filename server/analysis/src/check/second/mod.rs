//! The second stage of checking a group, which sees the code of all that the group reaches.
//!
//! Both functions are pure. The results are kept for as long as the [`Reach`] is the same.

mod bound;
mod code;
mod misses;
mod rewrites;
mod stated;
mod task;

pub(super) use task::Lead;
pub(crate) use task::Task;

use super::functions::{Function, Functions};
use super::{Checked, Export, Run};
use bllp_infer::{Definition, Interface, Reason};
use bound::{Failure, Subject};
use std::sync::Arc;
use task::{is_higher_order, takes_an_integer};

/// The most definitions in a [`Reach`], unless the group alone has more.
pub(crate) const MOST_REACHED: usize = 2_000;

/// In a larger group, bounds are not made sharper: each member takes a search of its own.
const MOST_SHARPENED: usize = 12;

/// A group and what it refers to, directly or not, in any file.
#[derive(PartialEq)]
pub(crate) struct Reach {
    /// The members in order, with their first results; then the rest, nearest first, with their
    /// final results. An `assume` is listed too, and has no body.
    pub(crate) definitions: Vec<Reached>,
    /// Whether [`MOST_REACHED`] left some out.
    pub(crate) is_cut: bool,
}

pub(crate) struct Reached {
    pub(crate) run: Arc<Run>,
    /// Its position in the run's job and results.
    pub(crate) member: usize,
    /// Some for a function that was lifted out of that member: see [`Checked::body`].
    pub(crate) lifted: Option<usize>,
    /// For each `GlobalId` of its body, a position in [`Reach::definitions`]. None for what was
    /// cut, and for a name that a failed import may declare.
    pub(crate) references: Box<[Option<usize>]>,
}

impl Reach {
    /// The results of the first stage.
    pub(crate) fn first(&self) -> &Arc<Run> {
        &self.definitions[0].run
    }
}

impl PartialEq for Reached {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.run, &other.run)
            && (self.member, self.lifted, &self.references)
                == (other.member, other.lifted, &other.references)
    }
}

/// Whether a group with these first results gets a second stage. Advice needs its [`Reach`] too.
pub(crate) fn is_wanted(first: &Run) -> bool {
    first.results.iter().any(|result| result.task.is_some()) || super::advice::grows_fast(first)
}

/// The final results, one for each member. None if it was cancelled.
pub(crate) fn check(reach: &Reach, is_cancelled: &dyn Fn() -> bool) -> Option<Vec<Checked>> {
    let first = reach.first();
    let (mut results, mut derived) = (first.results.clone(), None);
    // The member that has the group's error goes first, and keeps it if there is still no bound.
    let mut members: Vec<_> = (0..results.len()).collect();
    members.sort_by_key(|&member| results[member].errors.is_empty());
    let mut has_no_bound = false;
    for member in members {
        let (own, result) = (&first.results[member], &mut results[member]);
        let Some(task) = result.task.take() else {
            continue;
        };
        let mut base = &task.base;
        if matches!(task.reason, Some(Reason::CostExceeded | Reason::BadCost)) {
            if derived.is_none() {
                derived = Some(without_costs(first, member, is_cancelled)?);
            }
            let own = derived.iter().flatten().find(|own| own.0 == member);
            base = own.map_or(base, |own| &own.1);
        }
        let subject = Subject {
            reach,
            member,
            base,
            first: own,
            reason: task.reason,
            is_sharpened: first.results.len() <= MOST_SHARPENED,
            hints: Default::default(),
            is_cancelled,
        };
        let found = match has_no_bound && base.checked().is_none() {
            true => Err(Failure::Shared),
            false => subject.bound(),
        };
        result.export = match found {
            Ok(interface) => {
                (result.errors, result.entered, result.shape) = (Vec::new(), None, None);
                result.hints = subject.hints.get();
                Export::Interface(interface)
            }
            Err(Failure::Cancelled) => return None,
            Err(failure) => {
                let is_unbounded = failure.is_lack_of_bound();
                has_no_bound |= is_unbounded;
                subject.report(failure, result);
                // A caller may give a function or a number that helps. Of what merely waits, only
                // the first is tried, so that one fault does not start a search in all its users.
                let is_own = !result.errors.is_empty();
                match is_unbounded && (is_higher_order(base) || is_own && takes_an_integer(base)) {
                    true => Export::Unbounded(base.clone()),
                    false => Export::Broken,
                }
            }
        };
    }
    (!is_cancelled()).then_some(results)
}

/// What the first stage gives to the members that are inferred with this one, whatever their
/// `costs` say. None if it was cancelled.
fn without_costs(
    first: &Run,
    member: usize,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<Vec<(usize, Arc<Interface>)>> {
    let (job, results, lifted) = (&*first.job, &first.results[..], None);
    let functions = Functions { job, results };
    let mut groups = functions.groups().into_iter();
    let group = groups.find(|group| group.contains(&Function { member, lifted }));
    let group = group.unwrap_or_default();
    let outcomes = functions.with_definitions(&group, |group| {
        let free = group.iter().map(|&own| Definition { costs: &[], ..own });
        bllp_infer::infer(&free.collect::<Vec<_>>(), job.calculus, is_cancelled)
    });
    let own = group
        .iter()
        .zip(outcomes.ok()?)
        .filter(|it| it.0.lifted.is_none());
    let interfaces = own.filter_map(|(it, outcome)| Some((it.member, outcome.interface?)));
    Some(interfaces.collect())
}
