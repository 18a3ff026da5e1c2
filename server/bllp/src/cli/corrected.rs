//! A file as it reads after the fixes of its errors, and of the errors that those hide.
//!
//! An item with a syntax error has no types, and one with a type error has no bound. So a copy is
//! fixed and checked again for as long as that helps, and one run of `check` tells of all its faults.

use super::{progress, render};
use crate::disk::Disk;
use bllp_analysis::{Analysis, File, FileId, Report};
use bllp_syntax::split;

const MOST_FILES: usize = 4;
const MOST_BYTES: usize = 20_000;
const MOST_ROUNDS: usize = 16;

pub(super) struct Corrected {
    pub(super) original: FileId,
    analysis: Analysis,
    copy: FileId,
    /// The items that differ from those of the original.
    changed: Vec<String>,
}

/// For those of the files where it says more than the fix of one error does.
pub(super) fn of<'a>(files: impl Iterator<Item = File<'a>>) -> Vec<Corrected> {
    let faulty = files.filter(|file| file.has_errors() && file.text().len_bytes() <= MOST_BYTES);
    faulty.take(MOST_FILES).filter_map(correct).collect()
}

fn correct(file: File<'_>) -> Option<Corrected> {
    let (original, mut next) = (file.text().to_string(), Some(file.corrected()?));
    let analysis = Analysis::new(Disk::default());
    analysis.skip_unused_libraries();
    let name = format!("{}, corrected", render::path(file));
    let copy = analysis.open_copy(name, file.folder()?, "");
    let (mut text, mut fixes) = (String::new(), 0);
    for _ in 0..MOST_ROUNDS {
        let Some((fixed, count)) = next else { break };
        (text, fixes) = (fixed, fixes + count);
        analysis.set_text(copy, &text);
        progress::wait(&analysis);
        next = analysis.read().file(copy)?.corrected();
    }
    let old: Vec<_> = split(&original)
        .into_iter()
        .map(|at| original[at].trim())
        .collect();
    let changed = split(&text).into_iter().map(|at| text[at].trim());
    let changed = changed.filter(|it| !it.is_empty() && !old.contains(it));
    let corrected = Corrected {
        original: file.id(),
        changed: changed.map(str::to_owned).collect(),
        analysis,
        copy,
    };
    let known: Vec<_> = file.errors().into_iter().map(|it| it.message).collect();
    let is_news = fixes > 1
        || corrected
            .errors()
            .iter()
            .any(|it| !known.contains(&it.message));
    (is_news && !corrected.changed.is_empty()).then_some(corrected)
}

impl Corrected {
    fn errors(&self) -> Vec<Report> {
        let errors = self.analysis.read().file(self.copy).map(File::errors);
        errors.unwrap_or_default()
    }

    pub(super) fn print(&self) {
        let errors = self.errors();
        let outcome = match errors.len() {
            0 => "the file has no error",
            1 => "the file has only the error below",
            _ => "the file has only the errors below",
        };
        let items = self.changed.join("\n\n");
        render::print_help(
            &format!("with these items written so, {outcome}"),
            &format!("{items}\n\n"),
        );
        render::print_reports(&self.analysis.read(), &errors);
    }
}
