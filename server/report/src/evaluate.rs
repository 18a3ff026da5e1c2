//! The fixes that evaluate something once with `let!`.

use bllp_kernel::{Term, TermId};
use bllp_poly::numbered;
use bllp_shape::Places;
use bllp_syntax::{Edit, Span};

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
            .is_some_and(|parent| matches!(places.definition.body[parent], Term::Operator(..)));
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
