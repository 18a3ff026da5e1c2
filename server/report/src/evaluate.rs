//! The fixes that evaluate something once with `let!`.

use bllp_kernel::{Term, TermId};
use bllp_poly::numbered;
use bllp_shape::Places;
use bllp_syntax::surface::TokenKind::{Comment, Dot, Equals, Lambda, Name, OpenParen};
use bllp_syntax::surface::{Operator, lex};
use bllp_syntax::{Edit, Span, is_name};

fn insert(at: u32, text: String) -> Edit {
    Edit {
        span: Span { start: at, end: at },
        text,
    }
}

fn is_let(places: &Places<'_>, term: TermId) -> bool {
    matches!(places.definition.body[term], Term::App(function, _) if matches!(places.definition.body[function], Term::Lambda(..)))
        && places.text(places.span(term)).starts_with("let")
}

/// Evaluates the parameter of a `\` once, before the body: the new line, and the edits.
pub(crate) fn evaluate_parameter(
    places: &Places<'_>,
    lambda: TermId,
) -> Option<(String, Vec<Edit>)> {
    let Term::Lambda(binder, mut body) = places.definition.body[lambda] else {
        return None;
    };
    if let Some(application) = places
        .parent(lambda)
        .filter(|&parent| is_let(places, parent) && places.head(parent) == lambda)
    {
        return evaluate_argument(places, application);
    }
    let name = places.binder_name(binder);
    while let Term::Lambda(inner, rest) = places.definition.body[body] {
        (places.binder_name(inner) != name).then_some(())?;
        body = rest;
    }
    let (declared, start) = (places.binder_span(binder), places.span(body).start);
    // A lifted function has parameters that are declared elsewhere, or nowhere.
    if declared.start < places.span(lambda).start || places.text(declared) != name || !is_name(name)
    {
        return None;
    }
    let between = lex(places.text(Span {
        start: declared.end,
        end: start,
    }))
    .map(|it| it.kind);
    let between: Vec<_> = between
        .filter(|kind| !matches!(kind, Name | Lambda | OpenParen | Comment))
        .collect();
    if between.is_empty() || between.iter().any(|kind| !matches!(kind, Equals | Dot)) {
        // Sugar stands between the parameter and the first term of the body.
        return Some((
            format!("!{name}"),
            vec![insert(declared.start, "!".to_owned())],
        ));
    }
    let binding = format!("let! {name} = {name} in");
    Some((
        binding.clone(),
        vec![insert(places.span(body).start, binding + " ")],
    ))
}

/// Evaluates the argument of an application once, before the call: the new line, and the edits.
pub(crate) fn evaluate_argument(
    places: &Places<'_>,
    application: TermId,
) -> Option<(String, Vec<Edit>)> {
    let Term::App(function, argument) = places.definition.body[application] else {
        return None;
    };
    let (source, mut span) = (places.definition.source, places.span(argument));
    let value = places.text(span);
    let shown = if places.quote(argument).starts_with('`') {
        value
    } else {
        "…"
    };
    if let (true, Term::Lambda(binder, _)) = (
        is_let(places, application),
        &places.definition.body[function],
    ) {
        return Some((
            format!("let! {} = {shown} in", places.binder_name(*binder)),
            vec![insert(places.span(application).start + 3, "!".to_owned())],
        ));
    }
    // The call of a lifted function has arguments that are not written.
    if span == places.span(places.head(function)) {
        return None;
    }
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let name = numbered(&["v", "w"])
        .find(|name| !source.split(|c| !is_word(c)).any(|word| word == &**name))?;
    let (before, after) = (
        source.get(..span.start as usize)?,
        source.get(span.end as usize..)?,
    );
    if before.ends_with('(')
        && after.starts_with(')')
        && before[..before.len() - 1].ends_with(char::is_whitespace)
        && !after[1..].starts_with(is_word)
    {
        span = Span {
            start: span.start - 1,
            end: span.end + 1,
        };
    }
    let call = places.call(application);
    let is_enclosed = places.is_annotated(call)
        || places
            .parent(call)
            .is_some_and(|parent| match places.definition.body[parent] {
                Term::Operator(..) => true,
                Term::Construct(..) | Term::Match(..) | Term::App(..) => {
                    let after = source
                        .get(places.span(call).end as usize..)
                        .unwrap_or_default();
                    lex(after)
                        .find(|it| it.kind != Comment)
                        .is_some_and(|it| Operator::of(it.kind).is_some())
                }
                _ => false,
            });
    let mut edits = vec![
        insert(
            places.span(call).start,
            format!(
                "{}let! {name} = {value} in ",
                if is_enclosed { "(" } else { "" }
            ),
        ),
        Edit {
            span,
            text: name.to_string(),
        },
    ];
    edits.extend(is_enclosed.then(|| insert(places.span(call).end.max(span.end), ")".to_owned())));
    Some((format!("let! {name} = {shown} in"), edits))
}
