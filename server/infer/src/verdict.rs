//! From the end of an attempt to an answer, or to a failure with its reason.

use crate::interface::{BrokenCost, require_costs};
use crate::naming::{explanation, names};
use crate::problem::Goal;
use crate::raise::raise;
use crate::search::{Attempt, Found, Search};
use crate::strategy::{Answer, Failure, Verdict};
use crate::{Cancelled, EnteredParameter, Explanation, Interface, Outcome, Reason};
use bllp_kernel::{Checked, Model, Term, TermId};
use bllp_report::{Reporter, Share, cost_exceeded};
use bllp_shape::{Places, Shapes};
use bllp_solve::{MAX_WORK, Stop};
use bllp_syntax::Diagnostic;

/// How many calls the error for a `costs` clause looks at.
const MAX_CALLS: usize = 256;

impl<'a> Search<'a> {
    pub(crate) fn verdict(self, mut attempt: Attempt<'a>) -> Result<Verdict<'a>, Cancelled> {
        let stop = match std::mem::replace(&mut attempt.result, Err(Stop::Cancelled)) {
            Ok(found) => return Ok(self.answer(attempt, found)),
            Err(stop) => stop,
        };
        let reason = match stop {
            Stop::Cancelled => return Err(Cancelled),
            Stop::Diverges(_) => Reason::NoBound,
            Stop::Fails(_) => Reason::Exceeded,
            Stop::Refused(_) => Reason::SideCondition,
            Stop::OutOfWork | Stop::TooLarge | Stop::Pin(_) => Reason::Limit,
        };
        Ok(Verdict::Fails(Failure::new(reason, move || {
            self.report(attempt, &stop)
        })))
    }

    fn answer(self, attempt: Attempt<'a>, found: Found) -> Verdict<'a> {
        let question = self.problem.question;
        let twins = match question.goal {
            Goal::Interfaces(twins) => twins,
            Goal::Explanation(member) => {
                let explanation = explanation(&self, &attempt, &found, member);
                return Verdict::Succeeds(Answer::Explanation(explanation.map(Box::new)));
            }
        };
        let interface = |(member, checked): (usize, &Checked)| {
            let twin = twins.get(member).cloned().flatten();
            Interface::defined(checked.clone(), names(&self, &attempt, member), twin)
        };
        let interfaces: Vec<Interface> = found.checked.iter().enumerate().map(interface).collect();
        let failure = match require_costs(question.group, &interfaces) {
            Ok(()) => return Verdict::Succeeds(Answer::Interfaces(interfaces)),
            Err(BrokenCost::Unreadable(member, fault)) => {
                Failure::new(Reason::BadCost, move || self.outcomes(member, fault))
            }
            Err(BrokenCost::Exceeded {
                member,
                cost,
                model,
                weight,
                stated,
            }) => Failure::new(Reason::CostExceeded, move || {
                let explanation = explanation(&self, &attempt, &found, member);
                let calls = explanation
                    .as_ref()
                    .map(|own| self.calls(own, member, model))
                    .unwrap_or_default();
                let name = |var| match &explanation {
                    Some(own) => own.name(var),
                    None => interfaces[member].name(var),
                };
                let definition = &question.group[member].name.text;
                let error =
                    cost_exceeded(definition, (cost, model), (&weight, &stated), calls, &name);
                self.outcomes(member, Some(Box::new(error)))
            }),
        };
        Verdict::Fails(failure)
    }

    /// What each use of a definition adds to the weight of a member.
    fn calls(&self, explanation: &Explanation, member: usize, model: Model) -> Vec<Share> {
        let (places, body) = (
            Places::new(&self.group[member]),
            self.group[member].definition.body,
        );
        let share = |term| {
            Some(Share {
                span: places.span(term),
                weight: explanation.share(term, model)?,
            })
        };
        let terms = (0..body.terms.len() as u32).map(TermId);
        let calls = terms.filter(|&term| matches!(body[term], Term::Global(_)));
        calls.take(MAX_CALLS).filter_map(share).collect()
    }

    fn report(&self, mut attempt: Attempt<'a>, stop: &Stop) -> Vec<Outcome> {
        self.budget.allow(MAX_WORK / 8);
        let types = &mut attempt.generator.types;
        let mut failure = Reporter::new(self.group, self.shapes, &mut types.system, &types.trace)
            .failure(stop, types.member);
        if let Stop::Fails(failed) = stop {
            failure
                .error
                .fixes
                .splice(..0, raise(self, &attempt, failed));
        }
        let mut outcomes = self.outcomes(failure.member, Some(Box::new(failure.error)));
        let entered = |(definition, parameter)| EnteredParameter {
            definition,
            parameter,
        };
        outcomes[failure.member].entered = failure.entered.map(entered);
        outcomes
    }

    /// The shape of each member, and the error of one.
    fn outcomes(&self, member: usize, error: Option<Box<Diagnostic>>) -> Vec<Outcome> {
        let mut outcomes = shapes_only(self.shapes);
        outcomes[member].error = error;
        outcomes
    }
}

pub(crate) fn shapes_only(shapes: &Shapes) -> Vec<Outcome> {
    let shown = (shapes.members.iter()).map(|own| shapes.table.printer().show(own.shape));
    let outcome = |text: String| Outcome {
        shape: (!text.ends_with('…')).then_some(text),
        ..Outcome::default()
    };
    shown.map(outcome).collect()
}
