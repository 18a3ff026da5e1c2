//! The plain attempt: an unknown or a parameter for each count and size that the shapes have.

use super::Verdict;
use crate::generate::Choices;
use crate::input::Reading;
use crate::problem::Problem;
use crate::{Cancelled, Reason};
use bllp_solve::MAX_WORK;

/// The most orders of uses that are tried.
const MAX_ORDERS: u64 = 120;

pub(super) fn attempt<'a>(
    problem: &'a Problem<'a>,
    failed: Option<Reason>,
) -> Result<Verdict<'a>, Cancelled> {
    match (failed, problem.search()) {
        (Some(_), _) => Ok(Verdict::Passes),
        (None, Err(failure)) => Ok(Verdict::Fails(failure)),
        (None, Ok(search)) => {
            // The user did not ask for the indexed reading, so it gets less time.
            let is_plain = problem.question.reading == Reading::Plain;
            search
                .budget
                .allow(if is_plain { MAX_WORK } else { MAX_WORK / 16 });
            search.verdict(search.with_variations(Choices::default(), MAX_ORDERS))
        }
    }
}
