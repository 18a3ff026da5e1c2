//! Reports as LSP diagnostics.

use super::protocol::uris;
use super::state::State;
use bllp_analysis::{File, Item, Origin, Place, Report};
use bllp_syntax::{ItemKind, Severity};
use std::collections::HashSet;
use tower_lsp::lsp_types::*;

/// The whole list is sent again at each keystroke, so it is kept short enough to stay instant.
const MOST_ERRORS: usize = 1_000;
const MOST_WARNINGS: usize = 100;
/// The one after the last shows where the list is cut.
pub(super) const WARNINGS_READ: usize = MOST_WARNINGS + 1;
/// How many errors of a closed file are pointed at from its `import`.
const MOST_IMPORTED: usize = 5;

/// The errors, then the warnings.
pub(super) fn of_document(state: &State, file: File<'_>, uri: &Url) -> Vec<Diagnostic> {
    let mut errors = file.errors();
    match uris::is_foreign(uri) {
        true => errors.retain(|error| !may_be_false(file, error)),
        false => drop(errors.splice(..0, broken_imports(file))),
    }
    let warnings = file.items_with_warnings().flat_map(Item::warnings);
    let warnings: Vec<_> = warnings.take(WARNINGS_READ).collect();
    let mut shown = Vec::new();
    for (reports, most, kind) in [
        (errors, MOST_ERRORS, "errors"),
        (warnings, MOST_WARNINGS, "warnings"),
    ] {
        let (first, rest) = reports.split_at(most.min(reports.len()));
        shown.extend(first.iter().map(|report| diagnostic(state, file, report)));
        shown.extend(rest.first().map(|next| Diagnostic {
            range: state.lines(file).range(&next.range),
            severity: Some(DiagnosticSeverity::INFORMATION),
            code: Some(NumberOrString::String("too-many".to_owned())),
            source: Some("bllp".to_owned()),
            message: format!("more {kind} follow from here on; only the first {most} are shown"),
            ..Default::default()
        }));
    }
    shown
}

/// A foreign text, such as an old version, may have been written against other files than those
/// that lie beside it now. So an error that rests on them says nothing about it.
fn may_be_false(file: File<'_>, error: &Report) -> bool {
    let is_library = |file: File<'_>| matches!(file.origin(), Origin::Library(_));
    let imports_saved = |import: Item<'_>| !import.imported().is_some_and(is_library);
    if error.code == "syntax" || !file.imports().any(imports_saved) {
        return false;
    }
    let mut waiting = Vec::from_iter(file.item_at(error.range.start));
    if error.code == "unbound-name"
        || waiting
            .iter()
            .any(|item| item.tree().kind() == Some(ItemKind::Import))
    {
        return true;
    }
    let mut seen = HashSet::new();
    while let Some(item) = waiting.pop() {
        if item.file().id() == file.id() {
            waiting.extend(item.uses().filter(|used| seen.insert(used.id())));
        } else if !is_library(item.file()) {
            return true;
        }
    }
    false
}

/// One error for each file with errors that is seen from here and that no document shows. It stands
/// at the first `import` that leads there.
fn broken_imports(file: File<'_>) -> Vec<Report> {
    let is_hidden = |seen: &File<'_>| seen.has_errors() && !seen.twins().any(File::is_open);
    let mut broken: HashSet<_> = file.visible().filter(is_hidden).map(File::id).collect();
    let mut reports = Vec::new();
    for import in file.imports() {
        let (Some(name), Some(target), false) =
            (import.name(), import.imported(), broken.is_empty())
        else {
            continue;
        };
        for seen in target.visible().filter(|seen| broken.remove(&seen.id())) {
            let (errors, own) = (seen.errors(), seen.origin().name());
            let whose = match seen.id() == target.id() {
                true => format!("`{own}`"),
                false => format!("`{own}`, which `{}` leads to,", name.text),
            };
            let message = match errors.len() {
                1 => format!("{whose} has an error"),
                count => format!("{whose} has {count} errors"),
            };
            let mut report = import.report(bllp_syntax::Diagnostic::error(
                "broken-import",
                name.span,
                message,
            ));
            let place = |Report {
                             file,
                             range,
                             message,
                             ..
                         }| Place {
                file,
                range,
                message,
            };
            report.labels = errors.into_iter().take(MOST_IMPORTED).map(place).collect();
            reports.push(report);
        }
    }
    reports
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
        related_information: (state.abilities().related_information && !related.is_empty())
            .then_some(related),
        tags: is_unused.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

fn in_words(related: &DiagnosticRelatedInformation) -> String {
    let Location { uri, range } = &related.location;
    let name = uris::origin(uri).name();
    format!("{name}, line {}: {}", range.start.line + 1, related.message)
}
