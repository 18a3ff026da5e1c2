//! Diagnostics at their places in files.

use super::Item;
use crate::FileId;
use bllp_infer::EnteredParameter;
use bllp_kernel::Term;
use bllp_syntax::surface::Parse;
use bllp_syntax::{Diagnostic, Severity, Span};
use std::ops::Range;

/// The most uses of a parameter that an error points at.
const MOST_USES: usize = 6;

/// A [`Diagnostic`] whose ranges count bytes from the start of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub file: FileId,
    pub range: Range<usize>,
    pub labels: Vec<Place>,
    pub notes: Vec<String>,
    pub fixes: Vec<ReportFix>,
}

/// A further place that explains a report. It may be in another file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: FileId,
    pub range: Range<usize>,
    pub message: String,
}

/// Replacements in the report's file that remove its fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReportFix {
    pub title: String,
    pub edits: Vec<(Range<usize>, String)>,
}

impl Item<'_> {
    /// Places a diagnostic about this item in its file.
    pub fn report(self, diagnostic: Diagnostic) -> Report {
        let fix = |fix: bllp_syntax::Fix| ReportFix {
            title: fix.title,
            edits: fix
                .edits
                .into_iter()
                .map(|e| (self.absolute(e.span), e.text))
                .collect(),
        };
        Report {
            severity: diagnostic.severity,
            code: diagnostic.code,
            message: diagnostic.message,
            file: self.file.id,
            range: self.absolute(diagnostic.span),
            labels: diagnostic
                .labels
                .into_iter()
                .map(|l| self.place(l.span, l.message))
                .collect(),
            notes: diagnostic.notes,
            fixes: diagnostic.fixes.into_iter().map(fix).collect(),
        }
    }

    pub(super) fn place(self, span: Span, message: String) -> Place {
        Place {
            file: self.file.id,
            range: self.absolute(span),
            message,
        }
    }

    /// The item's errors. What depends on other items is added here, so that no cache holds it.
    pub(super) fn reports(self, with_guesses: bool) -> Vec<Report> {
        if let Some(reports) = self.as_equation() {
            return reports;
        }
        if let Parse::Broken(broken) = self.tree() {
            let error = broken.error.clone();
            return vec![self.report(match error.fixes.is_empty() {
                true => error,
                false => self.file.with_names(error, self.text()),
            })];
        }
        if let Some(report) = self.duplicate_fault().or_else(|| self.header_fault()) {
            return vec![report];
        }
        let Some(checked) = self.data.checked() else {
            return Vec::new();
        };
        if let Some(report) = self.parsed_habit(&checked.errors) {
            return vec![report];
        }
        let report = |error: &Diagnostic| {
            let mut report = self.report(self.guess(error.clone(), with_guesses));
            let entries = checked
                .entered
                .and_then(|(lifted, e)| self.entries(lifted, e));
            report.labels.extend(entries.unwrap_or_default());
            self.explain_call(error, &mut report);
            report
        };
        let mut reports: Vec<_> = checked.errors.iter().map(report).collect();
        if let Some(first) = reports.first_mut() {
            self.advise(first);
        }
        reports.sort_by_key(|report| report.range.start);
        reports
    }

    /// The uses of a parameter of another definition.
    fn entries(self, lifted: Option<usize>, entered: EnteredParameter) -> Option<Vec<Place>> {
        let callee = *self
            .lifted(lifted)
            .references()?
            .get(entered.definition.0 as usize)?;
        let lowered = callee.lowered()?;
        let body = &*lowered.body;
        let lambda = |term| match body[term] {
            Term::Lambda(binder, inner) => Some((binder, inner)),
            _ => None,
        };
        let mut parameters = std::iter::successors(lambda(body.root), |&(_, inner)| lambda(inner));
        let (binder, _) = parameters.nth(entered.parameter)?;
        let terms = body.terms.iter().zip(&lowered.spans);
        let mut uses: Vec<_> = terms
            .filter(|(t, _)| **t == Term::Var(binder))
            .map(|t| *t.1)
            .collect();
        uses.sort_unstable();
        let (owner, parameter) = (&callee.name()?.text, &body.binders[binder.0 as usize]);
        let callee = callee.item();
        let place = |(at, span)| match at {
            0 => callee.place(span, format!("`{owner}` evaluates `{parameter}` here")),
            _ => callee.place(span, "and here".to_owned()),
        };
        Some(
            uses.into_iter()
                .take(MOST_USES)
                .enumerate()
                .map(place)
                .collect(),
        )
    }
}
