//! A cycle with no recursion in it.

use super::{Failure, MAX_LABELS, Reporter};
use crate::solve::{Kind, Origin, PREVIOUS};
use bllp_kernel::TermId;
use bllp_poly::Poly;

impl Reporter<'_, '_> {
    /// A cycle through no recursive call: a function is applied to its own result.
    pub(super) fn iteration(
        &mut self,
        origins: &[Origin],
        kind: Kind,
        feedback: Option<&Poly>,
    ) -> Failure {
        let member = origins.first().map_or(0, |origin| origin.member);
        let places = self.places(member);
        let mut terms: Vec<TermId> = origins
            .iter()
            .filter(|origin| origin.member == member)
            .map(|origin| origin.term)
            .collect();
        terms.sort_by_key(|&term| places.span(term));
        terms.dedup();
        let holds_all = |&term: &TermId| {
            terms.iter().all(|&own| {
                places.span(term).start <= places.span(own).start
                    && places.span(own).end <= places.span(term).end
            })
        };
        let first = terms
            .first()
            .copied()
            .unwrap_or(places.definition.body.root);
        let whole = places
            .ancestors(first)
            .map(|step| step.1)
            .find(holds_all)
            .unwrap_or(first);
        let (previous, noun) = (
            self.name(PREVIOUS),
            if kind == Kind::Size { "size" } else { "count" },
        );
        let is_sized = kind == Kind::Size && feedback.is_some_and(is_multiplied);
        let why = match feedback {
            Some(next) if is_sized => format!(
                "the bound on a size {} in each round of this iteration",
                if is_doubled(next) {
                    "doubles"
                } else {
                    "multiplies"
                }
            ),
            _ if kind == Kind::Size => {
                "a size feeds back into itself, and grows each time".to_owned()
            }
            _ => "how often an argument is entered feeds back into itself, and grows each time"
                .to_owned(),
        };
        let mut error = Self::no_bound(&places, whole, &why);
        for &term in terms.iter().filter(|&&term| term != whole).take(MAX_LABELS) {
            error = error.label(
                places.span(term),
                format!(
                    "the {noun} passes through the type of {}",
                    places.quote(term)
                ),
            );
        }
        error.notes.extend(
            feedback
                .map(|next| format!("a {noun} of {previous} comes back as {}", self.show(next))),
        );
        if !is_sized {
            error = error.note(
                "without a signature, all calls of a function argument share one type. A sized signature gives each call its own, as in \
                 `twice : !{i < 2} (X{i} -o X{i + 1}) -o X{0} -o X{2}`",
            );
        }
        Failure {
            member,
            error,
            entered: None,
        }
    }
}

/// Whether a value comes back more than once, and not just with something added.
pub(super) fn is_multiplied(next: &Poly) -> bool {
    let own = next
        .at(PREVIOUS, &Poly::zero())
        .map(|rest| next.excess_over(&rest));
    own.is_ok_and(|own| !own.is_below(&PREVIOUS.into()))
}

pub(super) fn is_doubled(next: &Poly) -> bool {
    let own = next
        .at(PREVIOUS, &Poly::zero())
        .map(|rest| next.excess_over(&rest));
    own.ok() == Poly::from(PREVIOUS).times(&2.into()).ok()
}
