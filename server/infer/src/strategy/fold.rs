//! A fold with no signature first tries the type that lets its accumulator grow.

use super::Verdict;
use crate::generate::Choices;
use crate::problem::Problem;
use crate::search::Search;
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
    let threaded @ Some(_) = accumulator(&search) else {
        return Ok(Verdict::Passes);
    };
    search.budget.allow(MAX_WORK / 8);
    let attempt = search.with_variations(
        Choices {
            threaded,
            ..Choices::default()
        },
        MAX_ORDERS,
    );
    // The user did not ask for this type, so a failure to reach it is not worth a report.
    if attempt.is_final() {
        search.verdict(attempt)
    } else {
        Ok(Verdict::Passes)
    }
}

/// The type variable that an iteration feeds back, and the position of the argument that does.
fn accumulator(search: &Search<'_>) -> Option<(AtomId, usize)> {
    let [own] = search.group else { return None };
    let iterates = |target: Target<'_>| match target {
        Target::Member(_) => true,
        Target::Known(known) => known.scheme.atoms.iter().any(|atom| atom.indices > 0),
        Target::Broken => false,
    };
    let is_open =
        own.signature.is_none() && own.notes.is_empty() && own.calculus == Calculus::Default;
    (is_open && own.targets().any(iterates)).then(|| search.shapes.feedback(0))?
}
