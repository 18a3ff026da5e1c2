//! The fix that raises stated counts and sizes to what is needed.

use super::Reporter;
use crate::generate::Choices;
use crate::search::Search;
use crate::solve::{Cause, Inequality, Stop};
use crate::types::StatedAt;
use bllp_poly::Notation;
use bllp_syntax::{Edit, Span};

/// How many stated counts and sizes one fix may raise.
const MAX_RAISED: usize = 6;

impl Reporter<'_, '_> {
    /// Infers again with an unknown for the stated bound, and with any that then fails too.
    pub(super) fn raise(
        &self,
        failed: &Inequality,
        search: &Search<'_>,
        choices: &Choices,
    ) -> Option<(String, Vec<Edit>)> {
        let member = failed.origin.member;
        let mut raised = vec![self.stated_at(failed.limit)?];
        while raised.len() <= MAX_RAISED && raised.iter().all(|at| at.member == member) {
            let loosened = raised.iter().map(|at| (at.member, at.span)).collect();
            let mut attempt = search.with_variations(
                Choices {
                    loosened,
                    fixed: Vec::new(),
                    ..choices.clone()
                },
                2,
            );
            let mut again = Reporter::new(&mut attempt.generator);
            match &attempt.result {
                Ok(_) => return again.edits(&raised, failed.origin.cause),
                Err(Stop::Fails(next)) => raised.push(
                    again
                        .stated_at(next.limit)
                        .filter(|at| !raised.contains(at))?,
                ),
                Err(_) => break,
            }
        }
        None
    }

    fn edits(&mut self, raised: &[StatedAt], cause: Cause) -> Option<(String, Vec<Edit>)> {
        let (mut edits, mut texts) = (Vec::new(), Vec::new());
        for at in raised {
            let expr = self
                .generator
                .types
                .stated
                .iter()
                .find(|entry| entry.1 == *at)?
                .0;
            let value = self.generator.types.system.value(expr).ok()?;
            // A variable that fills a hole has no name in the source.
            let is_written =
                |var| bllp_kernel::is_constant(var) || self.generator.types.is_written(var);
            value.occurrences().all(is_written).then_some(())?;
            let text = value.show(Notation::Ascii, &|var| self.name(var));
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
            ([text], Cause::Size | Cause::Sum) => format!("Raise the size to {text}"),
            ([text], _) => format!("Raise the count to {text}"),
            _ => "Raise the stated counts and sizes to what is needed".to_owned(),
        };
        edits.sort_by_key(|edit| edit.span);
        Some((title, edits))
    }
}
