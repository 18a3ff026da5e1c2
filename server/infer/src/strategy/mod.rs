//! The ways to look for a derivation, and the order in which they are tried.
//!
//! A new strategy is a file in this folder and a line in [`STRATEGIES`].

mod church;
mod direct;
mod fold;
mod general;
mod indexed;

pub(crate) use indexed::second_types;

use crate::problem::Problem;
use crate::{Cancelled, Explanation, Interface, Outcome, Reason};

/// It is told why the strategies before it failed, if one did.
type Strategy = for<'a> fn(&'a Problem<'a>, Option<Reason>) -> Result<Verdict<'a>, Cancelled>;

/// Cheapest first.
const STRATEGIES: [Strategy; 5] = [
    fold::attempt,
    direct::attempt,
    general::attempt,
    church::attempt,
    indexed::attempt,
];

pub(crate) enum Verdict<'a> {
    Succeeds(Answer),
    /// This failure is to be reported in place of any before it.
    Fails(Failure<'a>),
    /// The strategy does not apply, or has nothing better to report.
    Passes,
}

/// One for each kind of [`Goal`](crate::problem::Goal).
pub(crate) enum Answer {
    Interfaces(Vec<Interface>),
    Explanation(Option<Box<Explanation>>),
}

/// A reason, with the means to put it in words. Those take work, which a later success saves.
pub(crate) struct Failure<'a> {
    pub(crate) reason: Reason,
    outcomes: Box<dyn FnOnce() -> Vec<Outcome> + 'a>,
}

impl<'a> Failure<'a> {
    pub(crate) fn new(reason: Reason, outcomes: impl FnOnce() -> Vec<Outcome> + 'a) -> Self {
        Self {
            reason,
            outcomes: Box::new(outcomes),
        }
    }

    /// One for each member.
    pub(crate) fn outcomes(self) -> Vec<Outcome> {
        (self.outcomes)()
    }
}

/// The answer of the first strategy that succeeds, or else the last failure.
pub(crate) fn solve<'a>(problem: &'a Problem<'a>) -> Result<Verdict<'a>, Cancelled> {
    first_of(&STRATEGIES, problem)
}

fn first_of<'a>(
    strategies: &[Strategy],
    problem: &'a Problem<'a>,
) -> Result<Verdict<'a>, Cancelled> {
    let mut failure: Option<Failure<'a>> = None;
    for strategy in strategies {
        match strategy(problem, failure.as_ref().map(|failure| failure.reason))? {
            Verdict::Passes => {}
            Verdict::Fails(later) => failure = Some(later),
            success @ Verdict::Succeeds(_) => return Ok(success),
        }
    }
    Ok(failure.map_or(Verdict::Passes, Verdict::Fails))
}
