//! The fix that raises stated counts and sizes to what is needed.

use crate::generate::Choices;
use crate::search::{Attempt, Search};
use crate::types::Types;
use bllp_poly::Notation;
use bllp_report::{Cause, StatedAt};
use bllp_solve::{Inequality, Stop};
use bllp_syntax::{Edit, Fix, Span};

/// How many stated counts and sizes one fix may raise.
const MAX_RAISED: usize = 6;

/// Infers again with an unknown for the stated bound, and with any that then fails too.
pub(crate) fn raise(
    search: &Search<'_>,
    attempt: &Attempt<'_>,
    failed: &Inequality,
) -> Option<Fix> {
    let trace = &attempt.generator.types.trace;
    let (origin, mut raised) = (
        trace.origin(failed.tag),
        vec![trace.stated_at(failed.limit)?],
    );
    while raised.len() <= MAX_RAISED && raised.iter().all(|at| at.member == origin.member) {
        let choices = Choices {
            loosened: raised.iter().map(|at| (at.member, at.span)).collect(),
            fixed: Vec::new(),
            ..attempt.choices.clone()
        };
        let mut again = search.with_variations(choices, 2);
        let types = &mut again.generator.types;
        match &again.result {
            Ok(_) => return fix(types, &raised, origin.cause),
            Err(Stop::Fails(next)) => raised.push(
                types
                    .trace
                    .stated_at(next.limit)
                    .filter(|at| !raised.contains(at))?,
            ),
            Err(_) => break,
        }
    }
    None
}

fn fix(types: &mut Types<'_>, raised: &[StatedAt], cause: Cause) -> Option<Fix> {
    let naming = types.trace.naming(&types.system);
    let (mut edits, mut texts) = (Vec::new(), Vec::new());
    for at in raised {
        let expr = types.trace.stated.iter().find(|entry| entry.1 == *at)?.0;
        let value = types.system.value(expr).ok()?;
        // A variable that fills a hole has no name in the source.
        let is_written = |var| bllp_kernel::is_constant(var) || types.is_written(var);
        value.occurrences().all(is_written).then_some(())?;
        let text = value.show(Notation::Ascii, &|var| naming.name(var));
        edits.push(if at.is_implicit {
            Edit {
                span: Span {
                    end: at.span.start,
                    ..at.span
                },
                text: format!("!{{{text}}} "),
            }
        } else {
            Edit {
                span: at.span,
                text: text.clone(),
            }
        });
        texts.push(text);
    }
    let title = match (&texts[..], cause) {
        ([text], Cause::Size | Cause::Sum(_)) => format!("Raise the size to {text}"),
        ([text], _) => format!("Raise the count to {text}"),
        _ => "Raise the stated counts and sizes to what is needed".to_owned(),
    };
    edits.sort_by_key(|edit| edit.span);
    Some(Fix { title, edits })
}
