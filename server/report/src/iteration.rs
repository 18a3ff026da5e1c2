//! A cycle with no recursion in it.

use crate::{Failure, MAX_LABELS, Origin, Reporter};
use bllp_kernel::TermId;
use bllp_poly::Poly;
use bllp_solve::{Kind, PREVIOUS};

impl Reporter<'_, '_> {
    /// A cycle through no recursive call: a function is applied to its own result.
    pub(crate) fn iteration(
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
        let growth = feedback
            .filter(|_| kind == Kind::Size)
            .and_then(multiplication);
        let why = match growth {
            Some(verb) => format!("the bound on a size {verb} in each round of this iteration"),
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
        if growth.is_none() {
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

/// The verb for a value that comes back more than once, and not just with something added.
pub(crate) fn multiplication(next: &Poly) -> Option<&'static str> {
    let once = Poly::from(PREVIOUS);
    let own = next.excess_over(&next.at(PREVIOUS, &Poly::zero()).ok()?);
    (!own.is_below(&once)).then(|| {
        if own == &once + &once {
            "doubles"
        } else {
            "multiplies"
        }
    })
}
