//! Constructors take all their fields, and the patterns for one part have one type.

use super::rows::{Head, Test};
use bllp_kernel::Constructor;
use bllp_syntax::ast::Name;
use bllp_syntax::surface::tuple_parts;
use bllp_syntax::{Diagnostic, Span};

fn fields(count: usize) -> String {
    match count {
        0 => "no fields".to_owned(),
        1 => "1 field".to_owned(),
        _ => format!("{count} fields"),
    }
}

pub(in crate::check::lower) fn arity(
    constructor: &Constructor,
    given: usize,
    span: Span,
) -> Option<Diagnostic> {
    let (name, wanted) = (&constructor.decl().name, constructor.decl().fields.len());
    (given != wanted).then(|| {
        let message = format!("`{name}` takes {}, but is given {given}", fields(wanted));
        Diagnostic::error("constructor-arity", span, message).note(match given < wanted {
            true => "a constructor is not a function; to pass one on, put a `\\` around it",
            false => "a field that is an application needs parentheses",
        })
    })
}

pub(super) fn pattern_arity(
    constructor: &Constructor,
    given: usize,
    span: Span,
) -> Option<Diagnostic> {
    let (name, wanted) = (&constructor.decl().name, constructor.decl().fields.len());
    (given != wanted).then(|| {
        let message = format!(
            "`{name}` has {}, but this pattern names {given}",
            fields(wanted)
        );
        Diagnostic::error("constructor-arity", span, message)
    })
}

pub(super) fn not_a_constructor(name: &Name) -> Diagnostic {
    let message = format!("`{}` is not a constructor", name.text);
    Diagnostic::error("unbound-name", name.span, message)
}

pub(super) fn bound_twice(name: &Name, first: Span) -> Diagnostic {
    let message = format!("`{}` is bound twice in this pattern", name.text);
    Diagnostic::error("duplicate-name", name.span, message)
        .label(first, "first here")
        .note("to ask for equal parts, use two names and a guard, as in `if a == b`")
}

pub(super) fn mixed_types(
    first: &Test,
    other: &Test,
    is_whole: bool,
    text: &str,
) -> Option<Diagnostic> {
    let data = |test: &Test| match &test.head {
        Head::Constructor(constructor) => Some(constructor.data().clone()),
        Head::Int(_) => None,
    };
    let types = [first, other].map(data);
    if types[0] == types[1] {
        return None;
    }
    let [ours, theirs] = types.map(|data| match data.as_ref().map(|data| &data.decl().name) {
        Some(name) => match tuple_parts(name) {
            Some(parts) => format!("({})", vec!["_"; parts].join(", ")),
            None => name.to_string(),
        },
        None => "Int".to_owned(),
    });
    let written: Vec<_> = text[other.span.range()].split_whitespace().collect();
    let earlier = if is_whole {
        "this `match` is on"
    } else {
        "an earlier case has here a"
    };
    let message = format!(
        "`{}` belongs to `{theirs}`, but {earlier} `{ours}`",
        written.join(" ")
    );
    let error = Diagnostic::error("mixed-cases", other.span, message)
        .label(first.span, format!("this belongs to `{ours}`"));
    Some(match ours == theirs {
        true => error.note("the two types have one name, but different declarations"),
        false => error,
    })
}
