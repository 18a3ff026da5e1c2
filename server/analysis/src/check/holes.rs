//! The errors of the parts that are still to be written, which need the types around them.

use super::functions::{Function, Functions};
use super::lower::{Hole, HoleKind, missing_cases_of};
use bllp_kernel::Data;
use bllp_shape::Form;
use bllp_syntax::Diagnostic;
use rustc_hash::FxHashMap;

/// The error of each hole, with its member.
pub(super) fn errors(
    functions: Functions<'_>,
    groups: &[Vec<Function>],
    holes: Vec<(usize, Hole)>,
) -> Vec<(usize, Diagnostic)> {
    let mut known = FxHashMap::default();
    let error = |(member, hole): (usize, Hole)| {
        let shape = hole.binder.and_then(|(lifted, binder)| {
            let function = Function { member, lifted };
            let shapes = known
                .entry(function)
                .or_insert_with(|| shapes(functions, groups, function));
            shapes.as_ref()?.get(binder.0 as usize).cloned()
        });
        (
            member,
            describe(&hole, shape, &functions.job.members[member].source.text),
        )
    };
    holes.into_iter().map(error).collect()
}

/// A type as text, and the data type that it is, if any.
type Shape = (String, Option<Data>);

fn shapes(
    functions: Functions<'_>,
    groups: &[Vec<Function>],
    function: Function,
) -> Option<Vec<Shape>> {
    let (group, at) =
        (groups.iter()).find_map(|group| Some((group, group.binary_search(&function).ok()?)))?;
    let shapes = functions.with_definitions(group, |group| {
        bllp_infer::shapes(group, functions.job.calculus)
    })?;
    let (own, mut printer) = (shapes.members.get(at)?, shapes.table.printer());
    // The definition's own shape goes first, so that type variables have the names that it shows.
    printer.show(own.shape);
    let describe = |&shape: &bllp_shape::Shape| match shapes.table.form(shape) {
        Form::Data(data, _) => (printer.show(shape), Some(data.clone())),
        _ => (printer.show(shape), None),
    };
    Some(own.binders.iter().map(describe).collect())
}

fn describe(hole: &Hole, shape: Option<Shape>, text: &str) -> Diagnostic {
    let (ty, data) = shape.unzip();
    let wanted = match ty {
        Some(ty) => format!("a term of type `{ty}`"),
        None => "a term".to_owned(),
    };
    match hole.kind {
        HoleKind::Question => {
            let written = &text[hole.span.range()];
            Diagnostic::error(
                "hole",
                hole.span,
                format!("the hole `{written}` wants {wanted}"),
            )
        }
        HoleKind::Underscore => {
            let message = "`_` binds nothing, so it cannot be used";
            Diagnostic::error("unbound-name", hole.span, message)
                .note(format!("write {wanted} here, or give the binder a name"))
        }
        HoleKind::Cases => missing_cases_of(data.flatten(), hole.span, text),
    }
}
