//! Holds the kernel's weights against the `costs` clauses.

use super::{Places, counterexample, show};
use crate::prepare::Prepared;
use crate::written::{fault, resolve_poly};
use crate::{Explanation, Interface};
use bllp_kernel::{Model, Term, TermId};
use bllp_poly::{Notation, Poly};
use bllp_syntax::{Diagnostic, Edit, ast};

/// How many calls an error points at.
const MAX_CALLS: usize = 4;

/// The error of the first clause that does not hold.
pub(crate) fn broken_cost(
    own: &Prepared<'_>,
    interface: &Interface,
    explain: &dyn Fn() -> Option<Explanation>,
) -> Option<Diagnostic> {
    own.definition.costs.iter().zip(&own.models).find_map(|(cost, &model)| {
        let Some(weight) = interface.weight(model) else {
            let message = format!("`{}` has no weight in `head`", own.definition.name.text);
            return Some(Diagnostic::error("no-head-weight", cost.span, message).note("`head` covers pure terms in which each `mu` has a type whose number of arguments is known"));
        };
        let stated = match resolve_poly(&cost.bound, &mut |name| variable(own, interface, name, model)) {
            Ok(stated) => stated,
            Err(error) => return error.map(|error| *error),
        };
        (!interface.checked().is_some_and(|own| own.costs(&stated, model))).then(|| too_low(own, interface, (cost, model), (weight, &stated), explain()))
    })
}

fn variable(
    own: &Prepared<'_>,
    interface: &Interface,
    name: &ast::Name,
    model: Model,
) -> Result<Poly, crate::written::Fault> {
    let is_size = |var| model == Model::Head || interface.scheme().sizes.contains(&var);
    let known = interface
        .names()
        .variables
        .iter()
        .filter(|entry| is_size(entry.0));
    if let Some((var, _)) = known.clone().find(|entry| entry.1 == name.text) {
        return Ok((*var).into());
    }
    if own.constant_names().any(|constant| constant == name.text) {
        return Ok(crate::constants::constant(&name.text).into());
    }
    let names: Vec<String> = known
        .take(12)
        .map(|entry| format!("`{}`", entry.1))
        .collect();
    let error = Diagnostic::error(
        "unbound-size",
        name.span,
        format!(
            "`{}` is not a size in the type of `{}`",
            name.text, own.definition.name.text
        ),
    );
    fault(error.note(if names.is_empty() {
        "that type has no size variables".to_owned()
    } else {
        format!("its variables are {}", names.join(", "))
    }))
}

fn too_low(
    own: &Prepared<'_>,
    interface: &Interface,
    (cost, model): (&ast::Cost, Model),
    (weight, stated): (&Poly, &Poly),
    explanation: Option<Explanation>,
) -> Diagnostic {
    let name = |var| interface.name(var);
    let (found, limit, unit) = (show(weight, &name), show(stated, &name), model.name());
    let message = format!(
        "`{}` weighs {found} in `{unit}`, more than is stated: `{found} ⊑ {limit}` does not hold",
        own.definition.name.text
    );
    let mut error = Diagnostic::error("cost-exceeded", cost.bound.span, message);
    if let Some(explanation) = explanation {
        let places = Places::new(own.definition);
        let names = (0..own.definition.body.terms.len() as u32)
            .map(TermId)
            .filter(|&term| matches!(own.definition.body[term], Term::Global(_)));
        let mut calls: Vec<(TermId, Poly)> = names
            .take(256)
            .filter_map(|term| {
                Some((
                    term,
                    explanation
                        .share(term, model)
                        .filter(|share| !share.is_zero())?,
                ))
            })
            .collect();
        calls.sort_by_cached_key(|(_, share)| {
            std::cmp::Reverse((share.degree(), share.evaluate(|_| 16u8.into())))
        });
        for (term, share) in calls.into_iter().take(MAX_CALLS) {
            error = error.label(
                places.span(term),
                format!("this adds {}", show(&share, &|var| explanation.name(var))),
            );
        }
    }
    error
        .notes
        .extend(counterexample::explain(weight, stated, &[], &name));
    let text = weight.show(Notation::Ascii, &name);
    error.fix(
        format!("Raise the cost to {found}"),
        vec![Edit {
            span: cost.bound.span,
            text,
        }],
    )
}
