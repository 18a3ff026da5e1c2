//! A recursion whose cost multiplies because arguments are passed by name.

use crate::cycle::Recursion;
use crate::evaluate::{evaluate_argument, evaluate_parameter};
use crate::{Cause, Failure, MAX_LABELS, Origin, Reporter};
use bllp_kernel::{Term, TermId};
use bllp_poly::Poly;
use bllp_written::ordinal;

impl Reporter<'_, '_> {
    /// A recursive call inside an argument that is entered more than once.
    pub(crate) fn entered_often(&mut self, call: &Recursion) -> Option<Failure> {
        let (member, places) = (call.member, self.places(call.member));
        let (argument, application, count) =
            places.ancestors(call.term).find_map(|(inner, outer)| {
                let range = self.trace.members[member].entries[outer.0 as usize].filter(
                    |_| matches!(places.definition.body[outer], Term::App(_, own) if own == inner),
                )?;
                let count = self
                    .system
                    .value(range.bound)
                    .ok()
                    .filter(|count| !count.is_below(&Poly::one()))?;
                Some((inner, outer, count))
            })?;
        let (head, position, often) = (
            places.head(application),
            places.position(application),
            self.times(&count),
        );
        let effect = if count == Poly::from(2) {
            "doubles"
        } else {
            "multiplies"
        };
        let why = format!(
            "{} is evaluated {often}, so the bound {effect} at each call",
            places.quote(argument)
        );
        let mut error = Self::no_bound(&places, argument, &why);
        let mut entered = None;
        match places.definition.body[head] {
            Term::Lambda(binder, _) if position == 0 => {
                self.label_uses(&mut error, member, &places, (binder, head), 0)
            }
            ref function => {
                error = error.label(
                    places.span(head),
                    format!(
                        "{} enters its {} argument {often}",
                        places.quote(head),
                        ordinal(position)
                    ),
                );
                entered = if let Term::Global(name) = function {
                    Some((*name, position))
                } else {
                    None
                };
            }
        }
        if places.call(call.term) != argument {
            error = error.label(places.span(call.term), "it holds this recursive call");
        }
        let is_data = self.is_data(self.shapes.members[member].terms[argument.0 as usize]);
        error = match evaluate_argument(&places, application).filter(|_| is_data) {
            Some((line, edits)) => error
                .note(format!(
                    "arguments are passed by name; `{line}` evaluates this one once"
                ))
                .fix("Evaluate the argument once with `let!`", edits),
            None => error
                .note("arguments are passed by name, so each entry runs the recursive call again"),
        };
        Some(Failure {
            member,
            error,
            entered,
        })
    }

    /// A parameter that each call enters more often than the next call does.
    pub(crate) fn growing_entries(
        &mut self,
        origins: &[Origin],
        calls: &[Recursion],
    ) -> Option<Failure> {
        let (member, lambda, binder) = origins.iter().find_map(|origin| {
            let Cause::Entries(binder) = origin.cause else {
                return None;
            };
            self.group[origin.member]
                .parameters()
                .any(|own| own == binder)
                .then_some((origin.member, origin.term, binder))
        })?;
        let places = self.places(member);
        let own: Vec<TermId> = calls
            .iter()
            .filter(|call| call.member == member)
            .map(|call| call.term)
            .collect();
        if calls
            .iter()
            .filter(|a| a.member == member)
            .any(|a| calls.iter().any(|b| a.overlaps(b, &places)))
        {
            return None;
        }
        let name = places.binder_name(binder);
        let mut error = Self::no_bound(
            &places,
            lambda,
            &format!("the entries of `{name}` multiply at each call"),
        );
        error.span = places.binder_span(binder);
        for term in places.uses(binder).into_iter().take(MAX_LABELS) {
            let is_passed = own.iter().any(|&call| {
                places
                    .ancestors(term)
                    .any(|step| step.1 == places.call(call))
            });
            error = error.label(
                places.span(term),
                if is_passed {
                    "entered here each time the next call enters its argument"
                } else {
                    "entered here"
                },
            );
        }
        let is_data = self.is_data(self.shapes.members[member].binders[binder.0 as usize]);
        if let Some((line, edits)) = evaluate_parameter(&places, lambda).filter(|_| is_data) {
            error = error
                .note(format!(
                    "arguments are passed by name; `{line}` evaluates this one once"
                ))
                .fix(format!("Evaluate `{name}` once with `let!`"), edits);
        }
        Some(Failure {
            member,
            error,
            entered: None,
        })
    }
}
