//! A side condition that the kernel finds broken, and the limits of work and size.

use crate::{Naming, show};
use bllp_kernel::Reason;
use bllp_poly::{MAX_BITS, MAX_DEGREE, MAX_TERMS, Var};
use bllp_solve::Stop;
use bllp_syntax::{Diagnostic, Span};

/// For a type in an `assume` or an alias.
pub fn in_declaration(stop: &Stop, span: Span) -> Option<Box<Diagnostic>> {
    let name = |var| Naming(Default::default()).name(var);
    Some(Box::new(match stop {
        Stop::Refused(refusal) => refused(&refusal.reason, &name, span),
        Stop::Fails(_) | Stop::Diverges(_) => refused(
            &Reason::Violates("a type that depends on an index has a label of at most 1"),
            &name,
            span,
        ),
        _ => limit(stop, span, "this type cannot be checked"),
    }))
}

pub(crate) fn refused(reason: &Reason, name: &dyn Fn(Var) -> String, span: Span) -> Diagnostic {
    let condition = match reason {
        Reason::Violates(condition) => (*condition).to_owned(),
        Reason::NotBelow(sides) => {
            let (lesser, greater) = (show(&sides.0, name), show(&sides.1, name));
            format!(
                "a count or a size of {lesser} is within its bound of {greater}, but `{lesser} ⊑ {greater}` does not hold"
            )
        }
        Reason::NotMonotone => {
            let error = Diagnostic::error(
                "not-monotone",
                span,
                "the type put for an indexed atom must be monotone, and this one does not grow with its index",
            );
            return error.note("`X{0}` may be used as `X{1}`, so the same must hold of that type; an index in the type of an argument breaks it")
                .note("a Church numeral or list also takes a type that only falls with its index, and then counts down");
        }
        Reason::TooLarge => return limit(&Stop::TooLarge, span, "this cannot be checked"),
        Reason::OutOfWork => return limit(&Stop::OutOfWork, span, "this cannot be checked"),
    };
    Diagnostic::error(
        "side-condition",
        span,
        format!("a side condition of the rules fails here: they require that {condition}"),
    )
}

pub(crate) fn limit(stop: &Stop, span: Span, what: &str) -> Diagnostic {
    match stop {
        Stop::OutOfWork => Diagnostic::error("limit", span, format!("{what}: checking it takes more than the limit of work"))
            .note("split it into smaller definitions, or give it a signature"),
        _ => Diagnostic::error("limit", span, format!("{what}: a polynomial in it is too large"))
            .note(format!("the limits are degree {MAX_DEGREE}, {MAX_TERMS} terms and {MAX_BITS} bits in a coefficient")),
    }
}
