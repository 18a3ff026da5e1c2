//! Constructors take all their fields, and a `match` covers every case.

use bllp_kernel::{Arm, Constructor, Pattern};
use bllp_syntax::{Diagnostic, Edit, Severity, Span, ast};
use rustc_hash::FxHashMap;

/// How many missing cases a message lists.
const MOST_LISTED: usize = 4;

fn fields(count: usize) -> String {
    match count {
        0 => "no fields".to_owned(),
        1 => "1 field".to_owned(),
        _ => format!("{count} fields"),
    }
}

pub(super) fn arity(constructor: &Constructor, given: usize, span: Span) -> Option<Diagnostic> {
    let (name, wanted) = (&constructor.decl().name, constructor.decl().fields.len());
    (given != wanted).then(|| {
        let message = format!("`{name}` takes {}, but is given {given}", fields(wanted));
        Diagnostic::error("constructor-arity", span, message).note(match given < wanted {
            true => "a constructor is not a function; to pass one on, put a `\\` around it",
            false => "a field that is an application needs parentheses",
        })
    })
}

pub(super) fn pattern_fault(constructor: &Constructor, arm: &ast::Arm) -> Option<Diagnostic> {
    let (name, wanted, given) = (
        &arm.head.text,
        constructor.decl().fields.len(),
        arm.fields.len(),
    );
    if given != wanted {
        let message = format!(
            "`{name}` has {}, but this pattern names {given}",
            fields(wanted)
        );
        return Some(Diagnostic::error(
            "constructor-arity",
            pattern_span(arm),
            message,
        ));
    }
    let mut seen = FxHashMap::default();
    let mut names = arm.fields.iter().filter(|field| &*field.text != "_");
    names.find_map(|field| {
        let first = seen.insert(&field.text, field.span)?;
        let message = format!("`{}` is bound twice in this pattern", field.text);
        Some(Diagnostic::error("duplicate-name", field.span, message).label(first, "first here"))
    })
}

fn pattern_span(arm: &ast::Arm) -> Span {
    arm.head
        .span
        .to(arm.fields.last().unwrap_or(&arm.head).span)
}

/// Checks the `match` at `span` in `text`, and returns a warning for each case that is never taken.
pub(super) fn cover(
    written: &[ast::Arm],
    arms: &[Arm],
    span: Span,
    text: &str,
) -> Result<Vec<Diagnostic>, Box<Diagnostic>> {
    let mut first: Option<(&Constructor, &ast::Arm)> = None;
    let mut covered = FxHashMap::default();
    let mut catch_all = None;
    let mut warnings = Vec::new();
    for (arm, lowered) in written.iter().zip(arms) {
        let earlier = match &lowered.pattern {
            Pattern::Any(_) => catch_all.replace(arm),
            Pattern::Constructor(constructor, _) => {
                let first = *first.get_or_insert((constructor, arm));
                if first.0.data() != constructor.data() {
                    return Err(Box::new(mixed_types(first, (constructor, arm))));
                }
                covered.insert(constructor.index(), arm).or(catch_all)
            }
        };
        warnings.extend(earlier.map(|earlier| never_taken(arm, earlier)));
    }
    let all = first
        .iter()
        .filter(|_| catch_all.is_none())
        .flat_map(|(c, _)| c.data().constructors());
    let missing: Vec<_> = all.filter(|c| !covered.contains_key(&c.index())).collect();
    match missing.is_empty() {
        true => Ok(warnings),
        false => Err(Box::new(missing_cases(&missing, span, text))),
    }
}

fn mixed_types(first: (&Constructor, &ast::Arm), other: (&Constructor, &ast::Arm)) -> Diagnostic {
    let [ours, theirs] = [first.0, other.0].map(|constructor| &constructor.data().decl().name);
    let name = &other.1.head.text;
    let message = format!("`{name}` belongs to `{theirs}`, but this `match` is on `{ours}`");
    let error = Diagnostic::error("mixed-cases", other.1.head.span, message)
        .label(first.1.head.span, format!("this belongs to `{ours}`"));
    match ours == theirs {
        true => error.note("the two types have one name, but different declarations"),
        false => error,
    }
}

fn never_taken(arm: &ast::Arm, earlier: &ast::Arm) -> Diagnostic {
    let warning = Diagnostic::error(
        "unreachable-case",
        pattern_span(arm),
        "this case is never taken",
    );
    Diagnostic {
        severity: Severity::Warning,
        ..warning.label(pattern_span(earlier), "this one fits first")
    }
}

fn missing_cases(missing: &[Constructor], span: Span, text: &str) -> Diagnostic {
    let pattern =
        |c: &Constructor| format!("{}{}", c.decl().name, " _".repeat(c.decl().fields.len()));
    let mut listed: Vec<_> = missing
        .iter()
        .take(MOST_LISTED)
        .map(|c| format!("`{}`", pattern(c)))
        .collect();
    if missing.len() > MOST_LISTED {
        listed.push(format!("{} more", missing.len() - MOST_LISTED));
    }
    let last = listed.pop().unwrap_or_default();
    let list = match listed.is_empty() {
        true => last,
        false => format!("{} or {last}", listed.join(", ")),
    };
    let end = span.range().end - "end".len();
    // The new cases get lines of their own if `end` has one.
    let line = text[..end].trim_end_matches([' ', '\t']);
    let separator = match ["\r\n", "\n", "\r"]
        .into_iter()
        .find(|ending| line.ends_with(ending))
    {
        Some(ending) => &text[line.len() - ending.len()..end],
        None => " ",
    };
    let edit = Edit {
        span: Span::from(end..end),
        text: missing
            .iter()
            .map(|c| format!("| {} => _{separator}", pattern(c)))
            .collect(),
    };
    let keyword = Span::from(span.range().start..span.range().start + "match".len());
    Diagnostic::error(
        "missing-case",
        keyword,
        format!("this `match` has no case for {list}"),
    )
    .fix("Add the missing cases", vec![edit])
}
