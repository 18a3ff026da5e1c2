//! What is stated, and could not be shown.

use crate::check::{Checked, Member};
use bllp_infer::{Annotation, Interface, TypeName, TypeScope};
use bllp_kernel::Model;
use bllp_norms::{Duty, Output, Unmet};
use bllp_syntax::ast::{Count, Type, TypeKind};
use bllp_syntax::surface::Def;
use bllp_syntax::{Diagnostic, Edit, Span};

/// How many measures an error lists.
const MOST_LISTED: usize = 12;

/// An annotation with a count or a size, in a function that has no derivation of types.
pub(super) fn unchecked_annotation(
    own: &Member,
    first: &Checked,
    is_derived: bool,
) -> Option<Span> {
    let is_derived = |lifted: Option<usize>| {
        let interface = |at: usize| first.lifted[at].as_deref().and_then(Interface::checked);
        lifted.map_or(is_derived, |at| interface(at).is_some())
    };
    let functions = [None].into_iter().chain((0..first.lifted.len()).map(Some));
    let bodies = (functions.filter(|&it| !is_derived(it))).filter_map(|it| first.body(it));
    let types = bodies
        .flat_map(|body| &body.annotations)
        .map(|it| match &it.1 {
            Annotation::Ascription(ty) => ty,
            Annotation::Instantiation(formula) => &formula.body,
        });
    (types.filter(|ty| !is_shape(ty, own)))
        .map(|ty| ty.span)
        .next()
}

fn is_shape(ty: &Type, scope: &dyn TypeScope) -> bool {
    match &ty.kind {
        TypeKind::Bot => true,
        TypeKind::Named {
            name,
            sizes,
            arguments,
        } => {
            sizes.is_none()
                && !matches!(scope.lookup(&name.text), Some(TypeName::Alias(_)))
                && arguments.iter().all(|argument| is_shape(argument, scope))
        }
        TypeKind::Arrow(arrow) => {
            arrow.count == Count::Hole
                && is_shape(&arrow.argument, scope)
                && is_shape(&arrow.result, scope)
        }
        _ => false,
    }
}

/// `found` is the best bound that was found, in ASCII and in Unicode.
pub(super) fn exceeded(
    def: &Def,
    text: &str,
    duty: &Duty,
    found: Option<[String; 2]>,
) -> Diagnostic {
    let (name, stated) = (&def.name.text, &text[duty.span.range()]);
    let found = found.map(|[ascii, _]| ascii);
    let (code, message) = match (duty.output, &found) {
        (Output::Cost(Model::Head), None) => {
            let message = format!("`{name}` has no weight in `head`");
            return Diagnostic::error("no-head-weight", duty.span, message)
                .note("a bound in measures has weights in `steps`, `machine` and `ticks`");
        }
        (Output::Cost(model), Some(found)) => (
            "cost-exceeded",
            format!(
                "`{name}` weighs {found} in `{}`, which could not be shown to be at most `{stated}`",
                model.name()
            ),
        ),
        (Output::Cost(model), None) => (
            "cost-exceeded",
            format!(
                "`{name}` could not be shown to weigh at most `{stated}` in `{}`",
                model.name()
            ),
        ),
        (Output::Count(at), _) => {
            let often = found.as_ref().map(|found| format!("up to {found} times, "));
            let message = format!(
                "`{name}` enters argument {} {}which could not be shown to be within the stated count",
                at + 1,
                often.unwrap_or_else(|| "a number of times ".to_owned()),
            );
            ("count-exceeded", message)
        }
        (Output::Size(_), _) => (
            "size-exceeded",
            format!(
                "the size of what `{name}` returns could not be shown to be at most `{stated}`"
            ),
        ),
    };
    let error = Diagnostic::error(code, duty.span, message);
    match (duty.output, found) {
        (Output::Cost(_), Some(text)) => {
            let (title, span) = (format!("Raise the cost to {text}"), duty.span);
            error.fix(title, vec![Edit { span, text }])
        }
        (Output::Count(_), _) => error.note("an arrow `->` leaves the count to inference"),
        _ => error,
    }
}

pub(super) fn unmet(def: &Def, text: &str, unmet: Unmet) -> Diagnostic {
    let name = &def.name.text;
    let whole = def.signature.as_ref().map_or(def.name.span, |ty| ty.span);
    match unmet {
        Unmet::Unknown(span, known) => {
            let written = &text[span.range()];
            let message =
                format!("`{written}` is not a size or a measure of an argument of `{name}`");
            let known: Vec<_> = known.into_iter().take(MOST_LISTED).collect();
            Diagnostic::error("unbound-size", span, message)
                .note(match known.join("`, `") {
                    none if none.is_empty() => "its arguments have none".to_owned(),
                    known => format!("its arguments have `{known}`"),
                })
                .note("in `requires`, and inside a function such as `log`, these may be added, subtracted and multiplied by numbers")
        }
        Unmet::Precondition(facts) => {
            let clause = format!("requires {{{}}}", facts.join(", "));
            let message = format!(
                "the bound of `{name}` holds only if `{}`, which is not stated",
                facts.join("` and `")
            );
            let first = def.costs.first().map_or(whole, |cost| cost.span);
            let error = Diagnostic::error("cost-exceeded", first, message)
                .note("with no `requires`, a `costs` clause is about all arguments");
            let span = Span::from(first.start as usize..first.start as usize);
            let text = format!("{clause} ");
            error.fix(format!("Add `{clause}`"), vec![Edit { span, text }])
        }
        Unmet::Rates => {
            let why =
                "one was found only for function arguments that enter their own arguments once";
            Diagnostic::error("no-bound", whole, format!("no bound for `{name}`: {why}"))
                .note("write `-o` with no count in the type of each function argument")
        }
        Unmet::Misfit | Unmet::Exceeded(_) => {
            let why = "the bound that was found is not for this type";
            Diagnostic::error("no-bound", whole, format!("no bound for `{name}`: {why}"))
        }
    }
}
