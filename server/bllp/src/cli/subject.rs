//! What `run`, `reduce`, `derive` and `proof` share.

use super::target::{Target, report_errors};
use super::{Failure, Outcome, render};
use bllp_analysis::Item;
use bllp_eval::Place;
use bllp_explain::{Problem, Subject};
use bllp_syntax::{Diagnostic, Severity, Span};
use bllp_typeset::Document;
use clap::ValueEnum;
use std::io::{self, BufWriter, Write};

/// The formats of a tree of rules.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TreeFormat {
    Text,
    /// A document for pdflatex, with bussproofs
    Latex,
    Json,
}

impl TreeFormat {
    pub(super) fn print(self, document: &Document) -> Outcome {
        let text = match self {
            Self::Latex => document.latex(),
            Self::Text | Self::Json => document.text(),
        };
        Ok(io::stdout().write_all(text.as_bytes())?)
    }
}

pub(super) fn print_json(value: &serde_json::Value) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{value}")?;
    Ok(out.flush()?)
}

/// A definition that has a core term, as do all that it uses.
pub(super) struct Linked<'a> {
    pub(super) item: Item<'a>,
    pub(super) subject: Subject,
}

impl Target {
    pub(super) fn with_linked(&self, work: impl FnOnce(&Linked<'_>) -> Outcome) -> Outcome {
        self.with_styled(|subject| subject, work)
    }

    pub(super) fn with_styled(
        &self,
        style: fn(Subject) -> Subject,
        work: impl FnOnce(&Linked<'_>) -> Outcome,
    ) -> Outcome {
        self.with(|item| {
            let subject = Subject::of(item)
                .map(style)
                .ok_or_else(|| report_errors(item))?;
            work(&Linked { item, subject })
        })
    }
}

impl Linked<'_> {
    /// Prints an error, with the source of the term at fault if there is one.
    pub(super) fn fail(
        &self,
        code: &'static str,
        message: String,
        place: Option<Place>,
    ) -> Failure {
        let database = self.item.file().database();
        let Some((item, span)) = place.and_then(|place| self.locate(place)) else {
            return Failure::program(&message);
        };
        let report = item.report(Diagnostic::error(code, span, message));
        render::print_reports(database, &[report]);
        Failure::Program
    }

    fn locate(&self, place: Place) -> Option<(Item<'_>, Span)> {
        let database = self.item.file().database();
        let item = database.item(self.subject.item(place.definition))?;
        Some((item, self.subject.span(place)?))
    }

    pub(super) fn warn_of_overflow(&self, place: Place) {
        if let Some((item, span)) = self.locate(place) {
            let message =
                "this operation overflows, so the bound does not hold of the rest of the run";
            let warning = Diagnostic {
                severity: Severity::Warning,
                ..Diagnostic::error("overflow", span, message)
            };
            render::print_reports(item.file().database(), &[item.report(warning)]);
        }
    }

    pub(super) fn report(&self, problem: Problem) -> Failure {
        let hint = match problem.code {
            "out-of-fuel" => "; `--fuel` gives more",
            _ => "",
        };
        self.fail(problem.code, problem.message + hint, problem.place)
    }
}
