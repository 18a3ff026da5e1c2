//! The entry points for one group of definitions. Every interface leaves through the audit here.

use crate::interface::audit;
use crate::problem::{Goal, Problem, Question};
use crate::strategy::{Answer, Verdict, second_types, solve};
use crate::{Cancelled, Definition, Explanation, Inferred, Interface, Outcome, Reason};
use bllp_kernel::{Calculus, TermId, Type};
use bllp_shape::Shapes;
use bllp_syntax::Diagnostic;
use std::sync::Arc;

/// Infers one strongly connected component of the call graph: one outcome for each member.
/// At most one member gets an error for one fault. Needs a large stack (256 MiB).
pub fn infer(
    group: &[Definition<'_>],
    calculus: Calculus,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>, Cancelled> {
    Ok(infer_with_reason(group, calculus, is_cancelled)?.outcomes)
}

/// Like [`infer`], and says why there is no bound.
#[doc(hidden)]
pub fn infer_with_reason(
    group: &[Definition<'_>],
    calculus: Calculus,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Inferred, Cancelled> {
    let in_default = answer(Question::new(
        group,
        Calculus::Default,
        Goal::Interfaces(&[]),
        is_cancelled,
    ))?;
    if calculus == Calculus::Default {
        return Ok(in_default);
    }
    let twins: Vec<_> = in_default
        .outcomes
        .into_iter()
        .map(|outcome| outcome.interface)
        .collect();
    let mut inferred = answer(Question::new(
        group,
        calculus,
        Goal::Interfaces(&twins),
        is_cancelled,
    ))?;
    for (outcome, twin) in inferred.outcomes.iter_mut().zip(twins) {
        if let (Some(error), Some(_)) = (&mut outcome.error, twin) {
            error.notes.push("this definition types only in the default calculus, which has a count on each arrow: remove `calculus paper` to use it".to_owned());
        }
    }
    Ok(inferred)
}

fn answer(question: Question<'_>) -> Result<Inferred, Cancelled> {
    let problem = Problem::new(question);
    let (reason, outcomes): (_, Vec<Outcome>) = match solve(&problem)? {
        Verdict::Succeeds(Answer::Interfaces(interfaces)) => {
            let mut indexed = second_types(&problem, &interfaces)?.into_iter().flatten();
            let outcome = |own: Interface| Outcome {
                interface: Some(Arc::new(match indexed.next() {
                    Some(indexed) => own.with_indexed(indexed),
                    None => own,
                })),
                ..Outcome::default()
            };
            (None, interfaces.into_iter().map(outcome).collect())
        }
        Verdict::Fails(failure) => (Some(failure.reason), failure.outcomes()),
        _ => return Ok(unfounded(question.group)),
    };
    let interfaces: Vec<_> = outcomes
        .iter()
        .filter_map(|own| own.interface.as_deref())
        .collect();
    let is_founded = interfaces.is_empty()
        || interfaces.len() == outcomes.len()
            && audit(question.group, question.calculus, &interfaces);
    if !is_founded {
        return Ok(unfounded(question.group));
    }
    // A report that was cut short may be incomplete.
    if reason.is_some() && (question.is_cancelled)() {
        return Err(Cancelled);
    }
    let is_open = |reason: Reason| {
        reason.is_about_bounds() || matches!(reason, Reason::Underived | Reason::BadCost)
    };
    let outlines = match question.calculus {
        Calculus::Default if reason.is_some_and(is_open) => problem.outlines(),
        _ => Vec::new(),
    };
    Ok(Inferred {
        outcomes,
        reason,
        outlines,
    })
}

fn unfounded(group: &[Definition<'_>]) -> Inferred {
    let mut outcomes = vec![Outcome::default(); group.len()];
    if let (Some(first), Some(Definition { name, .. })) = (outcomes.first_mut(), group.first()) {
        let message = format!(
            "bllp failed while checking `{}`: the bound that it found does not fit this code",
            name.text
        );
        let error = Diagnostic::error("internal-error", name.span, message);
        first.error = Some(Box::new(
            error.note("this is a fault in bllp, not in the program; please report it"),
        ));
    }
    Inferred {
        outcomes,
        reason: Some(Reason::Internal),
        outlines: Vec::new(),
    }
}

/// Infers the group again and keeps the judgements of one member. None if it has no bound.
pub fn explain(group: &[Definition<'_>], member: usize, calculus: Calculus) -> Option<Explanation> {
    group.get(member)?;
    let problem = Problem::new(Question::new(
        group,
        calculus,
        Goal::Explanation(member),
        &|| false,
    ));
    match solve(&problem).ok()? {
        Verdict::Succeeds(Answer::Explanation(explanation)) => explanation.map(|own| *own),
        _ => None,
    }
}

/// The judgements of a definition with one label for each spine, as in the paper, and with `forall`s
/// where the types of some terms have them.
#[doc(hidden)]
pub fn explain_with_forall(
    definition: Definition<'_>,
    outlines: &[(TermId, Type)],
) -> Result<Explanation, Option<Box<Diagnostic>>> {
    let group = [definition];
    let question = Question::new(&group, Calculus::Paper, Goal::Explanation(0), &|| false);
    let problem = Problem::new(Question {
        outlines,
        ..question
    });
    match solve(&problem) {
        Ok(Verdict::Succeeds(Answer::Explanation(Some(explanation)))) => Ok(*explanation),
        Ok(Verdict::Fails(failure)) => Err(failure.outcomes().into_iter().find_map(|it| it.error)),
        _ => Err(None),
    }
}

/// The shape of each member, term and binder. It needs no bound. None if the shapes do not fit.
#[doc(hidden)]
pub fn shapes(group: &[Definition<'_>], calculus: Calculus) -> Option<Shapes> {
    let question = Question::new(group, calculus, Goal::Interfaces(&[]), &|| false);
    Some(question.shape().ok()?.1)
}

/// The shape of each variable of one member, indexed by `BinderId`, as source text with holes.
/// It needs no bound. None if the shapes do not fit.
pub fn variable_shapes(
    group: &[Definition<'_>],
    member: usize,
    calculus: Calculus,
) -> Option<Vec<String>> {
    let shapes = shapes(group, calculus)?;
    let (own, mut printer) = (shapes.members.get(member)?, shapes.table.printer());
    // The definition's own shape goes first, so that the variables have the names that it shows.
    printer.show(own.shape);
    Some(
        own.binders
            .iter()
            .map(|&shape| printer.show(shape))
            .collect(),
    )
}
