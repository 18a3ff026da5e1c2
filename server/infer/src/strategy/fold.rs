//! A fold with no signature first tries the type that lets its accumulator grow.

use super::{Verdict, church};
use crate::generate::Choices;
use crate::problem::Problem;
use crate::search::{Attempt, Search};
use crate::{Cancelled, Reason};
use bllp_kernel::Calculus;
use bllp_shape::{AtomId, Target};
use bllp_solve::MAX_WORK;

/// The most orders of uses that are tried.
const MAX_ORDERS: u64 = 6;

pub(super) fn attempt<'a>(
    problem: &'a Problem<'a>,
    _: Option<Reason>,
) -> Result<Verdict<'a>, Cancelled> {
    let Ok(search) = problem.search() else {
        return Ok(Verdict::Passes);
    };
    let Some((atom, steps)) = accumulator(&search) else {
        return Ok(Verdict::Passes);
    };
    // Steps that follow each other in one round cannot share its index, but the first may keep it.
    for steps in [steps].into_iter().chain((steps > 1).then_some(1)) {
        search.budget.allow(MAX_WORK / 8);
        let choices = Choices {
            threaded: Some((atom, steps)),
            ..Choices::default()
        };
        let first = search.with_variations(choices.clone(), MAX_ORDERS);
        // A left fold on a Church list counts down.
        let mut attempts = [first].into_iter().chain(church::attempts(search, choices));
        if let Some(attempt) = attempts.find(Attempt::is_final) {
            return search.verdict(attempt);
        }
    }
    // The user did not ask for this type, so a failure to reach it is not worth a report.
    Ok(Verdict::Passes)
}

/// The type variable that an iteration feeds back, and how many arguments do.
fn accumulator(search: &Search<'_>) -> Option<(AtomId, usize)> {
    let [own] = search.group else { return None };
    let iterates = |target: Target<'_>| match target {
        Target::Member(_) => true,
        Target::Known(known) => known.scheme.atoms.iter().any(|atom| atom.indices > 0),
        Target::Broken => false,
    };
    let is_open =
        own.signature.is_none() && own.notes.is_empty() && own.calculus == Calculus::Default;
    let is_wanted = own.indexed.is_some() || own.targets().any(iterates);
    (is_open && is_wanted).then(|| search.shapes.feedback(0))?
}
