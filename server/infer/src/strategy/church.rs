//! Church numerals and lists that iterate on functions, where no monotone formula is an invariant.
//!
//! An accumulator that is passed down needs an index that counts down. A predecessor needs a type
//! of its own for the outermost step.

use super::Verdict;
use crate::generate::{Choices, Chosen, Way};
use crate::problem::Problem;
use crate::search::{Attempt, Search};
use crate::{Cancelled, Reason};
use bllp_kernel::{Calculus, Term, TermId};
use bllp_shape::{Coercion, Form};
use bllp_solve::{MAX_WORK, Purpose, Stop};

/// The most orders of uses that are tried.
const MAX_ORDERS: u64 = 6;

/// The most choices of rules that are tried.
const MAX_CHOICES: usize = 64;

pub(super) fn attempt<'a>(
    problem: &'a Problem<'a>,
    failed: Option<Reason>,
) -> Result<Verdict<'a>, Cancelled> {
    let may_help = matches!(
        failed,
        Some(Reason::NoBound | Reason::Exceeded | Reason::SideCondition)
    );
    let (true, Calculus::Default, Ok(search)) =
        (may_help, problem.question.calculus, problem.search())
    else {
        return Ok(Verdict::Passes);
    };
    let mut overused = None;
    for attempt in attempts(search, Choices::default()) {
        if attempt.is_final() {
            return search.verdict(attempt);
        }
        // With the sizes in order, a variable that is entered too often is the truer reason.
        let is_overused =
            matches!(&attempt.result, Err(Stop::Fails(it)) if it.tag.purpose == Purpose::Uses);
        if is_overused && failed == Some(Reason::NoBound) {
            overused.get_or_insert(attempt);
        }
    }
    overused.map_or(Ok(Verdict::Passes), |attempt| search.verdict(attempt))
}

/// One attempt for each choice of rules, on top of other choices, while work is left.
pub(super) fn attempts(search: Search<'_>, others: Choices) -> impl Iterator<Item = Attempt<'_>> {
    let limit = search.budget.spent() + MAX_WORK / 8;
    let all = choices(&candidates(&search)).into_iter();
    all.map_while(move |iterations| {
        (search.budget.spent() <= limit).then(|| {
            search.budget.allow(MAX_WORK / 16);
            let choices = Choices {
                iterations,
                ..others.clone()
            };
            search.with_variations(choices, MAX_ORDERS)
        })
    })
}

/// Each sized numeral whose invariant is not plain data, with each rule that its place allows.
fn candidates(search: &Search<'_>) -> Vec<Chosen> {
    let (table, mut found) = (&search.shapes.table, Vec::new());
    for (member, (own, shaped)) in search.group.iter().zip(&search.shapes.members).enumerate() {
        let body = own.definition.body;
        let coercions = |term: TermId| &shaped.coercions[term.0 as usize];
        let iterates = |term: TermId| {
            let may_be_function = match coercions(term).last() {
                Some(&Coercion::Instantiate(shape)) => matches!(
                    table.form(shape),
                    Form::Arrow(..) | Form::Forall(..) | Form::Alias(..)
                ),
                last => matches!(last, Some(Coercion::Annotation(_))),
            };
            may_be_function && table.binds_one_index(shaped.terms[term.0 as usize])
        };
        for (term, node) in (0..).map(TermId).zip(&body.terms) {
            if iterates(term) {
                found.push((member, term, Way::CountDown));
            }
            if let Term::App(call, _) = *node
                && let Term::App(numeral, _) = body[call]
                && coercions(call).is_empty()
                && iterates(numeral)
            {
                found.push((member, numeral, Way::Unroll));
            }
        }
    }
    found
}

/// The sets of candidates that give no numeral two rules, smallest first.
fn choices(candidates: &[Chosen]) -> Vec<Vec<Chosen>> {
    let (mut sets, mut extended) = (vec![(Vec::<Chosen>::new(), 0)], 0);
    while let Some((set, first)) = sets.get(extended).cloned() {
        for (at, new) in candidates.iter().enumerate().skip(first) {
            if sets.len() <= MAX_CHOICES && set.iter().all(|own| (own.0, own.1) != (new.0, new.1)) {
                sets.push(([&set[..], &[*new]].concat(), at + 1));
            }
        }
        extended += 1;
    }
    sets.into_iter().skip(1).map(|set| set.0).collect()
}
