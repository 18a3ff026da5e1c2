//! Writing what inference found into the source.

use crate::Edit;
use crate::names::{Space, occurrences, parameter_names};
use crate::notation::notation_of;
use crate::text::{definition, one_line};
use bllp_analysis::Item;
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::{Notation, Poly};
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast};

/// Gives a definition with no signature the inferred one.
pub(crate) fn insert_signature(item: Item<'_>) -> Option<Vec<Edit>> {
    let def = definition(item).filter(|def| def.signature.is_none() && def.requires.is_empty())?;
    let notation = notation_of(item.text());
    let signature = format!(" : {}", item.interface()?.show_type(notation));
    Some(rewrite_head(item, def, signature, notation))
}

/// States the present bound in a `costs` clause, unless one says just that already.
pub(crate) fn pin_bound(item: Item<'_>, model: Model) -> Option<Vec<Edit>> {
    let (def, interface) = (definition(item)?, item.interface()?);
    let (weight, notation) = (interface.weight(model)?, notation_of(item.text()));
    let bound = interface.show(weight, notation);
    let stated = def.costs.iter().find(|cost| {
        let name = cost.model.as_ref().map(|name| &*name.text);
        name.unwrap_or(Model::Steps.name()) == model.name()
    });
    if let Some(stated) = stated {
        let squeeze = |text: &str| one_line(text).replace(' ', "");
        let is_same = squeeze(&item.text()[stated.bound.span.range()]) == squeeze(&bound);
        return (!is_same).then(|| vec![(item.absolute(stated.bound.span), bound)]);
    }
    let clause = match model {
        Model::Steps => format!(" costs {{{bound}}}"),
        _ => format!(" costs {{{bound}}} {}", model.name()),
    };
    let full_type = || interface.show_type(notation);
    let is_named = has_names(item, def, interface, weight) && interface.measured().is_none();
    let signature = def.signature.as_ref().map(|signature| signature.span);
    // The full type ends with its precondition, so it replaces a stated one.
    let signature =
        signature.map(|span| Span::from(span.start as usize..head_end(item, def, span)));
    let last = def.costs.last().map(|cost| cost.span).or(signature);
    Some(match (is_named, last, signature) {
        (true, Some(last), _) => vec![insertion_after(item, last, clause)],
        (true, None, _) => rewrite_head(item, def, clause, notation),
        (false, _, Some(signature)) => vec![(item.absolute(signature), full_type() + &clause)],
        (false, _, None) => {
            let head = format!(" : {}{clause}", full_type());
            rewrite_head(item, def, head, notation)
        }
    })
}

/// Where a signature ends, with any `requires` clause.
fn head_end(item: Item<'_>, def: &ast::Def, signature: Span) -> usize {
    let last = def.requires.last().map(|own| own.span.end as usize);
    let brace = last.and_then(|last| Some(last + item.text()[last..].find('}')? + 1));
    brace.unwrap_or(signature.end as usize)
}

/// Whether each variable of the weight is a name in the signature or, with none, a parameter.
fn has_names(item: Item<'_>, def: &ast::Def, interface: &Interface, weight: &Poly) -> bool {
    let known: Vec<_> = match &def.signature {
        None => parameter_names(def).cloned().collect(),
        Some(signature) => (occurrences(item).into_iter())
            .filter(|found| found.space != Space::Term && found.name.span.end <= signature.span.end)
            .map(|found| found.name)
            .collect(),
    };
    let is_known = |var| known.iter().any(|name| *name.text == interface.name(var));
    weight.vars().into_iter().all(is_known)
}

/// Puts `head` after the name. The grammar then allows no parameters, so they move to a `\`.
fn rewrite_head(item: Item<'_>, def: &ast::Def, head: String, notation: Notation) -> Vec<Edit> {
    let text = item.text();
    let mut edits = vec![insertion_after(item, def.name.span, head)];
    let mut names = Vec::new();
    for parameter in &def.parameters {
        let start = text[..parameter.span.start as usize]
            .trim_end_matches([' ', '\t'])
            .len();
        let range = item.absolute(Span::from(start..parameter.span.end as usize));
        match edits.last_mut() {
            Some((previous, _)) if previous.end == range.start => previous.end = range.end,
            _ => edits.push((range, String::new())),
        }
        names.push(&text[parameter.span.range()]);
    }
    if !names.is_empty() {
        let lambda = format!(" {}{}.", notation.pick("\\", "λ"), names.join(" "));
        edits.push(insertion_after(item, def.equals, lambda));
    }
    edits
}

fn insertion_after(item: Item<'_>, span: Span, text: String) -> Edit {
    let end = item.absolute(span).end;
    (end..end, text)
}
