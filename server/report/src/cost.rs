//! A `costs` clause that does not hold.

use crate::{counterexample, show};
use bllp_kernel::Model;
use bllp_poly::{Notation, Poly, Var};
use bllp_syntax::{Diagnostic, Edit, Span, ast};

/// How many calls an error points at.
const MAX_CALLS: usize = 4;

/// How many variables an error lists.
const MAX_LISTED: usize = 12;

/// What one call adds to the weight of a definition.
pub struct Share {
    pub span: Span,
    pub weight: Poly,
}

pub fn no_head_weight(definition: &str, cost: &ast::Cost) -> Diagnostic {
    let message = format!("`{definition}` has no weight in `head`");
    Diagnostic::error("no-head-weight", cost.span, message).note(
        "`head` covers pure terms in which each `mu` has a type whose number of arguments is known",
    )
}

/// `known` are the variables that the clause may name.
pub fn unbound_size<'a>(
    definition: &str,
    name: &ast::Name,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let names: Vec<String> = known
        .take(MAX_LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    let message = format!(
        "`{}` is not a size in the type of `{definition}`",
        name.text
    );
    Diagnostic::error("unbound-size", name.span, message).note(if names.is_empty() {
        "that type has no size variables".to_owned()
    } else {
        format!("its variables are {}", names.join(", "))
    })
}

pub fn cost_exceeded(
    definition: &str,
    (cost, model): (&ast::Cost, Model),
    (weight, stated): (&Poly, &Poly),
    mut calls: Vec<Share>,
    name: &dyn Fn(Var) -> String,
) -> Diagnostic {
    let (found, limit, unit) = (show(weight, name), show(stated, name), model.name());
    let message = format!(
        "`{definition}` weighs {found} in `{unit}`, more than is stated: `{found} ⊑ {limit}` does not hold"
    );
    let mut error = Diagnostic::error("cost-exceeded", cost.bound.span, message);
    calls.retain(|call| !call.weight.is_zero());
    calls.sort_by_cached_key(|call| {
        std::cmp::Reverse((call.weight.degree(), call.weight.evaluate(|_| 16u8.into())))
    });
    for call in calls.into_iter().take(MAX_CALLS) {
        error = error.label(call.span, format!("this adds {}", show(&call.weight, name)));
    }
    error
        .notes
        .extend(counterexample::explain(weight, stated, &[], name));
    let edit = Edit {
        span: cost.bound.span,
        text: weight.show(Notation::Ascii, name),
    };
    error.fix(format!("Raise the cost to {found}"), vec![edit])
}
