//! Recursion under a signature that is too special to be used for the recursive calls.
//!
//! The tail of a `List{n} (List{n} Int)` has no smaller type of that form. The same body also
//! has the type that it gets with no signature, and the recursive calls can use that one.

use super::{Answer, Failure, Verdict, direct, first_of, fold};
use crate::problem::{Goal, Problem, Question};
use crate::{Cancelled, Definition, Global, Interface, Reason};
use bllp_kernel::Checked;

pub(super) fn attempt<'a>(
    problem: &'a Problem<'a>,
    failed: Option<Reason>,
) -> Result<Verdict<'a>, Cancelled> {
    let question = problem.question;
    let may_help = matches!(
        failed,
        Some(Reason::Shape | Reason::NoBound | Reason::Exceeded)
    );
    if !may_help || !recurses_under_signature(&question) {
        return Ok(Verdict::Passes);
    }
    let Some(general) = without_signatures(question)? else {
        return Ok(Verdict::Passes);
    };
    let earlier: Vec<&Checked> = general.iter().filter_map(Interface::checked).collect();
    let again = Problem::new(Question {
        earlier: &earlier,
        ..question
    });
    Ok(match first_of(&[direct::attempt], &again)? {
        Verdict::Succeeds(answer) => Verdict::Succeeds(answer),
        // The recursion has a bound after all, so what is left to report is the signature.
        Verdict::Fails(failure) if failed == Some(Reason::NoBound) => {
            let (reason, outcomes) = (failure.reason, failure.outcomes());
            Verdict::Fails(Failure::new(reason, move || outcomes))
        }
        _ => Verdict::Passes,
    })
}

fn recurses_under_signature(question: &Question<'_>) -> bool {
    let mut references = question.group.iter().flat_map(|own| own.references);
    question.earlier.is_empty()
        && question.group.iter().any(|own| own.signature.is_some())
        && references.any(|reference| matches!(reference.target, Global::Member(_)))
}

fn without_signatures(question: Question<'_>) -> Result<Option<Vec<Interface>>, Cancelled> {
    let unsigned = question.group.iter().map(|&own| Definition {
        signature: None,
        costs: &[],
        ..own
    });
    let group: Vec<Definition<'_>> = unsigned.collect();
    let problem = Problem::new(Question {
        group: &group,
        goal: Goal::Interfaces(&[]),
        ..question
    });
    Ok(
        match first_of(&[fold::attempt, direct::attempt], &problem)? {
            Verdict::Succeeds(Answer::Interfaces(interfaces)) => Some(interfaces),
            _ => None,
        },
    )
}
