//! Iteration in which each call of a step function has its own type.
//!
//! The plain type of `twice`, or of `add m n = m succ n`, gives all calls one type, so nothing
//! can grow from one to the next. Such a definition gets a second, indexed type beside it. A
//! group that fails is tried again in that reading, with the second types of its callees.

use super::{Answer, Failure, Verdict, church, direct, fold};
use crate::input::Reading;
use crate::problem::{Problem, Question};
use crate::search::Search;
use crate::{Cancelled, Definition, Global, Interface, Reason};
use bllp_kernel::Calculus;
use bllp_shape::{Guess, Prepared, Shapes};

pub(super) fn attempt<'a>(
    problem: &'a Problem<'a>,
    failed: Option<Reason>,
) -> Result<Verdict<'a>, Cancelled> {
    let may_help = matches!(
        failed,
        Some(Reason::Shape | Reason::NoBound | Reason::Exceeded | Reason::SideCondition)
    );
    let question = problem.question;
    let differs = || {
        uses_indexed(&question)
            || (question.prepare()).is_ok_and(|it| it.iter().any(Prepared::has_plain_iterator))
    };
    if may_help && question.calculus == Calculus::Default && differs() {
        first_to_succeed(question, guesses(problem))
    } else {
        Ok(Verdict::Passes)
    }
}

/// The indexed types of a group that has plain ones, if they can serve where those do not.
pub(crate) fn second_types(
    problem: &Problem<'_>,
    plain: &[Interface],
) -> Result<Option<Vec<Interface>>, Cancelled> {
    let question = problem.question;
    let (Ok(search), Calculus::Default) = (problem.search(), question.calculus) else {
        return Ok(None);
    };
    if !search.group.iter().any(|own| own.has_plain_iterator()) {
        let ([own], [interface]) = (question.group, plain) else {
            return Ok(None);
        };
        let is_indexed = interface.scheme().atoms.iter().any(|atom| atom.indices > 0);
        let may_differ = search.shapes.feedback(0).is_some() && !is_indexed
            || !search.shapes.guesses(0, &search.group[0]).is_empty()
            || search.shapes.is_polymorphic(0) && uses_indexed(&question);
        if !may_differ || recurses(own) {
            return Ok(None);
        }
        if own.signature.is_some() {
            return without_signature(search, own, plain);
        }
    }
    // A `costs` clause speaks of the variables of the plain type.
    let unpriced = (question.group.iter()).map(|&own| Definition { costs: &[], ..own });
    let group: Vec<Definition<'_>> = unpriced.collect();
    let question = Question {
        group: &group,
        ..question
    };
    Ok(match first_to_succeed(question, guesses(problem))? {
        Verdict::Succeeds(Answer::Interfaces(interfaces)) => Some(interfaces),
        _ => None,
    })
}

/// Writing down the inferred type must not take the second one away. A signature that narrows
/// the shape does, since the second type would admit calls that it forbids.
fn without_signature(
    signed: Search<'_>,
    own: &Definition<'_>,
    plain: &[Interface],
) -> Result<Option<Vec<Interface>>, Cancelled> {
    let bare = [Definition {
        signature: None,
        costs: &[],
        ..*own
    }];
    let problem = Problem::new(Question {
        group: &bare,
        ..signed.problem.question
    });
    let is_as_general = own.annotations.is_empty()
        && (problem.search()).is_ok_and(|it| generality(it.shapes) == generality(signed.shapes));
    if is_as_general {
        second_types(&problem, plain)
    } else {
        Ok(None)
    }
}

/// An instance of a shape differs from it in size or in its variables, unless it is a renaming.
fn generality(shapes: &Shapes) -> (u32, Vec<(u8, bool)>) {
    let (table, own) = (&shapes.table, &shapes.members[0]);
    let atoms = own.atoms.iter().map(|&id| table.atom(id));
    let kinds = atoms.map(|atom| (atom.indices, atom.is_data));
    (table.tree_size(own.shape), kinds.collect())
}

fn first_to_succeed<'a>(
    question: Question<'_>,
    guesses: Vec<Guess>,
) -> Result<Verdict<'a>, Cancelled> {
    for guess in guesses {
        let problem = Problem::new(Question {
            reading: Reading::Indexed(guess),
            ..question
        });
        match super::first_of(&[fold::attempt, direct::attempt, church::attempt], &problem)? {
            Verdict::Succeeds(answer) => return Ok(Verdict::Succeeds(answer)),
            // There is a bound after all, so what is left to report is the clause.
            Verdict::Fails(failure) if failure.reason == Reason::CostExceeded => {
                let outcomes = failure.outcomes();
                let failure = Failure::new(Reason::CostExceeded, move || outcomes);
                return Ok(Verdict::Fails(failure));
            }
            _ => {}
        }
    }
    Ok(Verdict::Passes)
}

/// One of them guesses nothing.
fn guesses(problem: &Problem<'_>) -> Vec<Guess> {
    let mut guesses = match problem.search() {
        Ok(search) if is_open(problem.question.group) => search.shapes.guesses(0, &search.group[0]),
        _ => Vec::new(),
    };
    let is_misled = !guesses.is_empty() && takes_maker(problem.question);
    guesses.insert(if is_misled { 0 } else { guesses.len() }, Guess::default());
    guesses
}

/// Whether a parameter is a function to a numeral, as a Church pair of them is. With plain types it
/// looks like a numeral or a list itself.
fn takes_maker(question: Question<'_>) -> bool {
    let reading = Reading::Indexed(Guess::default());
    let shapes = uses_indexed(&question).then(|| {
        Question {
            reading,
            ..question
        }
        .shape()
    });
    matches!(shapes, Some(Ok((_, shapes))) if shapes.takes_maker(0))
}

/// Whether this is one definition, with no signature and no recursion.
fn is_open(group: &[Definition<'_>]) -> bool {
    matches!(group, [own] if own.signature.is_none() && !recurses(own))
}

fn recurses(own: &Definition<'_>) -> bool {
    (own.references.iter()).any(|it| matches!(it.target, Global::Member(_)))
}

fn uses_indexed(question: &Question<'_>) -> bool {
    let mut references = question.group.iter().flat_map(|own| own.references);
    references.any(|it| matches!(&it.target, Global::Known(known) if known.has_indexed()))
}
