//! Advice on call by name, at its places in files.

use super::{Item, Place, Report, ReportFix};
use crate::check::advice::{Remedy, Site};
use bllp_syntax::{Diagnostic, Severity};
use std::sync::Arc;

impl Item<'_> {
    /// The advice for a definition that has a bound.
    pub(super) fn advice_warning(self) -> Option<Report> {
        let advice = self.data.advice().filter(|_| self.interface().is_some())?;
        let remedy = advice.remedy.as_ref()?;
        let mut advised = remedy.advised.iter().filter_map(|site| self.at(site));
        if advised.any(|callee| callee.file.id == self.file.id) {
            return None;
        }
        let warning = Diagnostic::error("by-name", remedy.span, &advice.message);
        let mut report = self.report(warning);
        (report.severity, report.labels) = (Severity::Warning, self.labels(remedy)?);
        (report.labels).retain(|it| (it.file, &it.range) != (report.file, &report.range));
        report.fixes.extend(self.fix(remedy));
        Some(report)
    }

    /// Adds the advice for a definition with no bound to its error.
    pub(super) fn advise(self, error: &mut Report) {
        let Some(advice) = self.data.advice() else {
            return;
        };
        if let Some(remedy) = &advice.remedy {
            let Some(labels) = self.labels(remedy) else {
                return;
            };
            let is_new = |old: &Place| {
                !(labels.iter()).any(|new| (new.file, &new.range) == (old.file, &old.range))
            };
            error.labels.retain(is_new);
            error.labels.extend(labels);
            // The count that is exceeded is then none that the user wrote.
            let unsigned = (self.data.source.def())
                .filter(|def| def.signature.is_none() && error.code == "count-exceeded");
            if let Some(def) = unsigned {
                error.message = format!(
                    "no bound for `{}`: an argument here is evaluated again at each use",
                    def.name.text
                );
            }
            // Those guess at a remedy, and this one is checked.
            if error.code == "no-bound" || unsigned.is_some() {
                error.notes.clear();
                error.fixes.clear();
            }
            error.fixes.extend(self.fix(remedy));
        }
        error.notes.push(advice.message.clone());
    }

    /// None if its text has changed since the advice was found.
    fn at(self, site: &Site) -> Option<Self> {
        let found = site.way.iter().try_fold(self, |item, &mention| {
            self.file.db.item(item.data.targets.get(mention)?.item()?)
        })?;
        let source = &found.data.source;
        (Arc::ptr_eq(source, &site.source) || source.is_same_definition(&site.source))
            .then_some(found)
    }

    fn labels(self, remedy: &Remedy) -> Option<Vec<Place>> {
        let labels = remedy.labels.iter();
        (labels.map(|(site, span, text)| Some(self.at(site)?.place(*span, text.clone())))).collect()
    }

    /// None if it would edit another file.
    fn fix(self, remedy: &Remedy) -> Option<ReportFix> {
        let mut edits = Vec::new();
        for (site, own) in &remedy.edits {
            let item = self.at(site).filter(|it| it.file.id == self.file.id)?;
            edits.extend(
                own.iter()
                    .map(|it| (item.absolute(it.span), it.text.clone())),
            );
        }
        edits.sort_by_key(|(range, _)| range.start);
        let title = remedy.title.clone();
        Some(ReportFix { title, edits })
    }
}
