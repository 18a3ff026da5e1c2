//! Reports as LSP diagnostics.

use super::protocol::uris;
use super::state::State;
use bllp_analysis::{File, Item, Report};
use bllp_syntax::Severity;
use tower_lsp::lsp_types::*;

/// The whole list is sent again at each keystroke, so it is kept short enough to stay instant.
const MOST_ERRORS: usize = 1_000;
const MOST_WARNINGS: usize = 100;

/// The errors that are shown.
pub(super) fn errors(file: File<'_>) -> Vec<Report> {
    let mut errors = file.errors();
    errors.truncate(MOST_ERRORS);
    errors
}

/// These errors, then the warnings.
pub(super) fn diagnostics(state: &State, file: File<'_>, errors: &[Report]) -> Vec<Diagnostic> {
    let warnings = file.items_with_warnings().flat_map(Item::warnings);
    let warnings: Vec<_> = warnings.take(MOST_WARNINGS).collect();
    (errors.iter().chain(&warnings))
        .map(|report| diagnostic(state, file, report))
        .collect()
}

pub(super) fn diagnostic(state: &State, file: File<'_>, report: &Report) -> Diagnostic {
    let related = report.labels.iter().filter_map(|label| {
        Some(DiagnosticRelatedInformation {
            location: state.location(file.database(), label.file, &label.range)?,
            message: label.message.clone(),
        })
    });
    let related: Vec<_> = related.collect();
    let mut lines = vec![report.message.clone()];
    if !state.abilities().related_information {
        lines.extend(related.iter().map(in_words));
    }
    lines.extend(report.notes.iter().cloned());
    let is_unused = report.severity == Severity::Warning
        && (report.code.starts_with("unused") || report.code.starts_with("unreachable"));
    Diagnostic {
        range: state.lines(file).range(&report.range),
        severity: Some(match report.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(report.code.to_owned())),
        source: Some("bllp".to_owned()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        tags: is_unused.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

fn in_words(related: &DiagnosticRelatedInformation) -> String {
    let Location { uri, range } = &related.location;
    let name = uris::origin(uri).name();
    format!("{name}, line {}: {}", range.start.line + 1, related.message)
}
