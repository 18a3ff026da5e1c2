//! The fixes of all the errors of a file, applied together.

use super::imports::{fewest, import, imported};
use super::{File, Report, ReportFix};
use std::ops::Range;

/// The libraries that `prelude` brings.
const IN_PRELUDE: [&str; 3] = ["list", "list_extra", "range"];

/// Fixes that do not touch each other.
#[derive(Default)]
struct Gathered {
    edits: Vec<(Range<usize>, String)>,
    libraries: Vec<&'static str>,
    fixed: Vec<Report>,
}

impl Gathered {
    fn add(&mut self, fix: &ReportFix, report: &Report) {
        let (imports, own): (Vec<_>, Vec<_>) =
            fix.edits.iter().partition(|it| imported(&it.1).is_some());
        let clashes =
            |a: &Range<usize>, b: &Range<usize>| a == b || a.start < b.end && b.start < a.end;
        // Those of other items lie before it, or are few.
        let mut near = self.edits.iter().rev().take(1_000);
        if !near.any(|old| own.iter().any(|new| clashes(&old.0, &new.0))) {
            (self.libraries).extend(imports.iter().filter_map(|it| imported(&it.1)));
            self.edits.extend(own.into_iter().cloned());
            self.fixed.push(report.clone());
        }
    }

    fn with_imports_at(mut self, start: usize) -> Self {
        let libraries = fewest(std::mem::take(&mut self.libraries));
        let imports: String = libraries.into_iter().map(|it| import(it).text).collect();
        if !imports.is_empty() {
            self.edits.insert(0, (start..start, imports));
        }
        self.edits.sort_by_key(|it| (it.0.start, it.0.end));
        self
    }
}

impl Report {
    /// Its translation, or else a fix that lets the check go on: a strict parameter, or cases that stop the run.
    fn remedy(&self) -> Option<ReportFix> {
        if let Some(fix) = self.translation() {
            return Some(fix.clone());
        }
        let mut fix = self.fixes.first()?.clone();
        for (_, text) in &mut fix.edits {
            *text = text
                .replace("=> ?", "=> undefined")
                .replace("=> _", "=> undefined");
        }
        // What a signature states is the author's to change.
        let is_by_name = self.message.starts_with("no bound for");
        (is_by_name || matches!(self.code, "missing-case" | "needless-rec")).then_some(fix)
    }
}

impl File<'_> {
    /// The translations of all its errors as one fix, with the first of those errors. None unless there are several.
    #[doc(hidden)]
    pub fn fix_all(self) -> Option<(Report, ReportFix)> {
        let mut all = Gathered::default();
        for report in self
            .items_with_errors()
            .flat_map(|item| item.reports(false))
        {
            report
                .translation()
                .into_iter()
                .for_each(|fix| all.add(fix, &report));
        }
        let start = self.item_at(all.fixed.first()?.range.start)?.start();
        let Gathered {
            edits, mut fixed, ..
        } = all.with_imports_at(start);
        let title = "Write the whole file in bllp's syntax".to_owned();
        (fixed.len() > 1).then(|| (fixed.swap_remove(0), ReportFix { title, edits }))
    }

    /// Its text after the fixes of its errors, with their number. That text may have other errors.
    #[doc(hidden)]
    pub fn corrected(self) -> Option<(String, usize)> {
        let mut all = Gathered::default();
        let recursive = self
            .warnings()
            .into_iter()
            .filter(|it| it.code == "needless-rec");
        let errors = self
            .items_with_errors()
            .flat_map(|item| item.reports(false));
        for report in errors.chain(recursive) {
            report
                .remedy()
                .into_iter()
                .for_each(|fix| all.add(&fix, &report));
        }
        for library in all
            .libraries
            .iter_mut()
            .filter(|it| IN_PRELUDE.contains(it))
        {
            *library = "prelude";
        }
        let Gathered { edits, fixed, .. } = all.with_imports_at(0);
        let corrected = self.edited(&edits)?;
        (*self.text() != *corrected).then_some((corrected, fixed.len()))
    }

    /// Its text after edits that are in order.
    pub(super) fn edited(self, edits: &[(Range<usize>, String)]) -> Option<String> {
        let (text, mut edited, mut end) = (self.text().to_string(), String::new(), 0);
        for (range, new) in edits {
            edited.extend([text.get(end..range.start)?, new]);
            end = range.end;
        }
        Some(edited + text.get(end..)?)
    }
}
