//! Constructors take all their fields, and the patterns for one part have one type.

use super::rows::{Head, Test};
use bllp_kernel::Constructor;
use bllp_syntax::ast::Name;
use bllp_syntax::surface::{Def, PatternKind, lex, tuple_parts};
use bllp_syntax::{Diagnostic, Edit, Span};
use rustc_hash::FxHashSet;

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
            true => "a constructor may lack fields only as the argument of a function; elsewhere, put a `\\` around it",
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

/// The fix for a constructor that is passed on without its fields: a `\` that takes them.
pub(in crate::check::lower) fn as_function(
    error: Diagnostic,
    lacking: usize,
    text: &str,
) -> Diagnostic {
    let (span, words) = (
        error.span,
        lex(text)
            .map(|token| token.text(text))
            .collect::<FxHashSet<_>>(),
    );
    let names = ["x", "y", "z"]
        .map(str::to_owned)
        .into_iter()
        .chain((1..).map(|n| format!("x{n}")));
    let names =
        Vec::from_iter(names.filter(|name| !words.contains(&**name)).take(lacking)).join(" ");
    let text = format!("(\\{names}. {} {names})", &text[span.range()]);
    error.fix("Put a `\\` around it", vec![Edit { span, text }])
}

/// Advice for `Node (l, x, r)`, where a constructor is given its fields as one tuple.
pub(in crate::check::lower) fn untupled(
    error: Diagnostic,
    tuple: Span,
    parts: &[Span],
    text: &str,
) -> Diagnostic {
    let field = |part: &Span| {
        let written = &text[part.range()];
        let is_word = lex(written).count() == 1 && !written.starts_with('-');
        if is_word {
            written.to_owned()
        } else {
            format!("({written})")
        }
    };
    let gap = if text[..tuple.range().start].ends_with(char::is_whitespace) {
        ""
    } else {
        " "
    };
    let fields: Vec<_> = parts.iter().map(field).collect();
    let edit = Edit {
        span: tuple,
        text: gap.to_owned() + &fields.join(" "),
    };
    let error = Diagnostic {
        notes: Vec::new(),
        ..error
    };
    error
        .note("the fields follow a constructor one by one, with no commas")
        .fix("Write the fields one by one", vec![edit])
}

/// The error for a `when` or an `as` that was read as a variable, in a pattern that makes no sense so.
pub(super) fn keyword_as_field(field: &Name, def: &Def, text: &str) -> Option<Diagnostic> {
    let (message, title, edit) = match &*field.text {
        "when" => {
            let (span, text) = (field.span, "if".to_owned());
            let message = "a guard is written `| pattern if condition => body`";
            (message, "Change to `if`", Some(Edit { span, text }))
        }
        "as" => {
            let message =
                "a pattern is named with `@`, and the name comes first: `all @ (x :: xs)`";
            (message, "Change to `@`", alias(field.span, def, text))
        }
        _ => return None,
    };
    let error = Diagnostic::error("syntax", field.span, message);
    Some(
        edit.into_iter()
            .fold(error, |error, edit| error.fix(title, vec![edit])),
    )
}

/// `as` takes the largest pattern that ends with the name after it.
fn alias(keyword: Span, def: &Def, text: &str) -> Option<Edit> {
    let after = &text[keyword.range().end..];
    let name = lex(after).next()?;
    let named = def.patterns.iter().filter(|it| {
        it.span.end == keyword.end + name.span.end
            && !matches!(it.kind, PatternKind::Alternatives(_))
    });
    let span = named
        .map(|it| it.span)
        .min()
        .filter(|it| it.start < keyword.start)?;
    let pattern = text[span.range().start..keyword.range().start].trim_end();
    let text = format!("{} @ ({pattern})", name.text(after));
    Some(Edit { span, text })
}

pub(super) fn not_a_constructor(name: &Name) -> Diagnostic {
    let message = format!("`{}` is not a constructor", name.text);
    Diagnostic::error("unbound-name", name.span, message)
}

pub(super) fn unshared(name: &Name, pattern: Span) -> Diagnostic {
    let message = format!("this alternative does not bind `{}`", name.text);
    Diagnostic::error("unbound-name", pattern, message)
        .label(name.span, "another does")
        .note("the alternatives of a case bind the same variables; write `_` for one that is not needed")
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
        "an earlier case has this part in"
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
