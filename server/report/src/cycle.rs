//! A count, size or cost that feeds back into itself.
//!
//! Not finding a bound does not prove that there is none, so these messages speak of the bound
//! and never of the program's running time.

use crate::iteration::multiplication;
use crate::{Failure, MAX_LABELS, Origin, Reporter};
use bllp_kernel::{Field, Pattern, Term, TermId};
use bllp_poly::Poly;
use bllp_shape::Places;
use bllp_solve::{Expr, Kind, MAX_RECURRENCE_DEGREE, PREVIOUS, Role};
use bllp_syntax::Diagnostic;

/// How many recursive calls an explanation looks at.
const MAX_CALLS: usize = 32;

/// A recursive call on the cycle.
pub(crate) struct Recursion {
    pub(crate) member: usize,
    pub(crate) term: TermId,
    /// Whether some size is smaller than one that the caller was given.
    shrinks: bool,
    /// What happens to the sizes, in words.
    change: String,
    /// For each size of the callee, its value in the call and in the caller, where known.
    sizes: Vec<Option<(Poly, Poly)>>,
}

impl Recursion {
    /// Whether one run makes both calls, and on more than the caller's input in all.
    pub(crate) fn overlaps(&self, other: &Self, places: &Places<'_>) -> bool {
        let fits = |at: usize| {
            let (mine, theirs) = (&self.sizes[at], &other.sizes[at]);
            mine.iter()
                .zip(theirs)
                .any(|(mine, theirs)| (&(&mine.0 + &theirs.0) + &Poly::one()).is_below(&mine.1))
        };
        (self.member == other.member && self.term != other.term)
            && places.can_both_run(self.term, other.term)
            && !(0..self.sizes.len().min(other.sizes.len())).any(fits)
    }
}

impl Reporter<'_, '_> {
    pub(crate) fn cycle(&mut self, nodes: &[Expr]) -> Failure {
        let on_cycle = |at: &usize| {
            nodes
                .iter()
                .any(|node| self.trace.calls[*at].exprs.contains(node))
        };
        let mut calls: Vec<usize> = (0..self.trace.calls.len())
            .filter(on_cycle)
            .take(MAX_CALLS)
            .collect();
        // A call to a definition with no size variables leaves no expression of its own.
        if calls.is_empty()
            && nodes
                .iter()
                .any(|&node| Some(node) < self.trace.first_in_bodies)
        {
            calls.extend((0..self.trace.calls.len()).take(MAX_CALLS));
        }
        let calls: Vec<Recursion> = calls.into_iter().map(|at| self.recursion(at)).collect();
        let tags = self.system.tags(nodes).into_iter();
        let origins: Vec<Origin> = tags.map(|tag| self.trace.origin(tag)).collect();
        let (kind, feedback) = self.system.feedback(nodes).unwrap_or((Kind::Count, None));
        let taken: Vec<&str> = self.names.0.values().map(|name| &**name).collect();
        let previous = bllp_poly::numbered(&["s", "p", "q"])
            .find(|name| !taken.contains(&&**name))
            .unwrap_or_default();
        self.names.0.insert(PREVIOUS, previous);
        if calls.is_empty() {
            return self.iteration(&origins, kind, feedback.as_ref());
        }
        let is_single = self.group.len() == 1;
        if let Some(call) = calls
            .iter()
            .find(|call| !call.shrinks)
            .filter(|_| is_single || calls.iter().all(|call| !call.shrinks))
        {
            return self.not_shrinking(call);
        }
        let cause = match kind {
            Kind::Size => None,
            _ => calls.iter().find_map(|call| self.entered_often(call)),
        };
        let cause = cause.or_else(|| {
            (kind == Kind::Count)
                .then(|| self.growing_entries(&origins, &calls))
                .flatten()
        });
        cause.unwrap_or_else(|| self.recurrence(&calls, &origins, kind, feedback.as_ref()))
    }

    fn recursion(&mut self, at: usize) -> Recursion {
        let call = &self.trace.calls[at];
        let (member, term, callee, world, sizes) = (
            call.member,
            call.term,
            call.callee,
            call.world,
            call.sizes.clone(),
        );
        let system = &mut self.system;
        let is_size = |var| matches!(system.role(var), Some(Role::Parameter));
        let own: Vec<Poly> = self.trace.members[member]
            .sizes
            .iter()
            .filter(|size| is_size(size.0))
            .filter_map(|size| system.normalize(&size.0.into(), world).ok())
            .collect();
        let passed: Vec<_> = self.trace.members[callee]
            .sizes
            .iter()
            .zip(sizes)
            .filter(|pair| is_size(pair.0.0))
            .map(|(size, expr)| (size.0, expr))
            .collect();
        let passed: Vec<_> = passed
            .into_iter()
            .map(|(var, expr)| {
                (
                    var,
                    system.value_in(expr, world).ok(),
                    system.normalize(&var.into(), world).ok(),
                )
            })
            .collect();
        let (mut shrinks, mut changes) = (false, Vec::new());
        for (var, after, before) in &passed {
            // A size that is itself on the cycle has no value; it may well shrink.
            let Some(after) = after else {
                shrinks = true;
                continue;
            };
            let is_local = |var| matches!(self.system.role(var), Some(Role::Local(Some(_))));
            shrinks |= own.iter().any(|own| (after + &Poly::one()).is_below(own))
                || after.occurrences().any(is_local)
                    && own.iter().any(|own| own.as_var().is_none());
            let (name, own) = (self.name(*var), &self.group[callee]);
            let is_parameter = own
                .parameters()
                .any(|binder| *own.definition.body.binders[binder.0 as usize] == name);
            let subject = format!(
                "{}`{name}`",
                if is_parameter || own.signature.is_some() {
                    ""
                } else {
                    "the inner size "
                }
            );
            changes.push(match before.as_ref().filter(|_| member == callee) {
                Some(before) if before == after => format!("{subject} stays the same"),
                Some(before) => format!(
                    "{subject} goes from {} to {}",
                    self.show(before),
                    self.show(after)
                ),
                None => format!("{subject} has size {}", self.show(after)),
            });
        }
        changes.truncate(4);
        Recursion {
            member,
            term,
            shrinks,
            change: changes.join(", "),
            sizes: passed
                .into_iter()
                .map(|(_, after, before)| after.zip(before))
                .collect(),
        }
    }

    pub(crate) fn no_bound(places: &Places<'_>, term: TermId, why: &str) -> Diagnostic {
        Diagnostic::error(
            "no-bound",
            places.span(term),
            format!("no bound for `{}`: {why}", places.definition.name.text),
        )
    }

    fn not_shrinking(&self, call: &Recursion) -> Failure {
        let places = self.places(call.member);
        let whole = places.call(call.term);
        let mut error = Self::no_bound(
            &places,
            whole,
            "this recursive call does not shrink any argument",
        );
        error = match !call.sizes.is_empty() {
            true => error.note(format!("in size, {}", call.change)),
            false => error.note("it has no argument with a size: only recursive data has one, and an `Int` does not"),
        };
        Failure {
            member: call.member,
            error: error.note(
                "a recursion must be on a part of its input, such as the tail that `match` gives",
            ),
            entered: None,
        }
    }

    fn recurrence(
        &mut self,
        calls: &[Recursion],
        origins: &[Origin],
        kind: Kind,
        feedback: Option<&Poly>,
    ) -> Failure {
        let member = calls[0].member;
        let (places, calls) = (
            self.places(member),
            calls
                .iter()
                .filter(|call| call.member == member)
                .collect::<Vec<_>>(),
        );
        let together: Vec<&Recursion> = calls
            .iter()
            .copied()
            .filter(|a| calls.iter().any(|b| a.overlaps(b, &places)))
            .collect();
        let mut error = match (
            kind,
            feedback.and_then(|next| Some((next, multiplication(next)?))),
        ) {
            (Kind::Size, Some((next, verb))) if together.is_empty() => {
                let why = format!("the bound on the size of its result {verb} at each call");
                let place = origins.iter().rfind(|origin| {
                    origin.member == member
                        && matches!(
                            places.definition.body[origin.term],
                            Term::App(..) | Term::Construct(..)
                        )
                });
                let error = Self::no_bound(
                    &places,
                    place.map_or(places.call(calls[0].term), |origin| origin.term),
                    &why,
                );
                error.note(format!(
                    "if the recursive call returns size {}, this call returns size {}",
                    self.name(PREVIOUS),
                    self.show(next)
                ))
            }
            _ if !together.is_empty() => {
                let error = Self::no_bound(
                    &places,
                    places.call(together[0].term),
                    "its recursive calls together get more than its own input, so the bound multiplies at each level",
                );
                error.note("several calls in one branch have a bound when their inputs add up to less than the caller's, as the two subtrees of a node do")
            }
            _ => {
                let what = if kind == Kind::Size {
                    "the size of its result"
                } else {
                    "its cost"
                };
                let error = Self::no_bound(
                    &places,
                    places.call(calls[0].term),
                    &format!(
                        "no polynomial of degree up to {MAX_RECURRENCE_DEGREE} was found for {what}"
                    ),
                );
                error.note("a call may grow one argument while it shrinks another, but only by adding to it: multiplying it has no polynomial bound")
            }
        };
        if let Some(name) = self.nested_type(member) {
            error.notes = vec![format!(
                "`{name}` holds itself inside another data type, whose elements all share one bound on their size. For the sizes to add up, give each its own field, or declare the container too, as in `data Forest = End | More {name} Forest`"
            )];
        }
        for call in if together.is_empty() {
            &calls
        } else {
            &together
        }
        .iter()
        .take(MAX_LABELS)
        {
            let message = if call.change.is_empty() {
                "a recursive call".to_owned()
            } else {
                format!("in this recursive call {}", call.change)
            };
            error = error.label(places.span(places.call(call.term)), message);
        }
        Failure {
            member,
            error,
            entered: None,
        }
    }

    /// A type that the member takes apart, and that is recursive through a container.
    fn nested_type(&self, member: usize) -> Option<std::sync::Arc<str>> {
        let own = self
            .group
            .iter()
            .cycle()
            .skip(member)
            .take(self.group.len());
        let arms = own
            .flat_map(|own| &own.definition.body.terms)
            .filter_map(|term| {
                if let Term::Match(_, arms) = term {
                    Some(arms)
                } else {
                    None
                }
            });
        let is_nested = |field: &Field| match field {
            Field::Data(data, _, arguments) => {
                field.is_recursive()
                    && (data.decl().is_recursive
                        || arguments.iter().filter(|own| own.is_recursive()).count() > 1)
            }
            _ => false,
        };
        arms.flatten().find_map(|arm| match &arm.pattern {
            Pattern::Constructor(constructor, _)
                if constructor.decl().fields.iter().any(is_nested) =>
            {
                Some(constructor.data().decl().name.clone())
            }
            _ => None,
        })
    }
}
