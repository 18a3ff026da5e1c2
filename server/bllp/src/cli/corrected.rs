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
    /// The items that differ from those of the original.
    changed: Vec<String>,
    /// How many errors of the original it still has.
    left: usize,
    /// Its other errors.
    uncovered: Vec<Report>,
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
    let changed: Vec<_> = changed.map(str::to_owned).collect();
    let known: Vec<_> = file.errors().into_iter().map(|it| it.message).collect();
    let errors = analysis.read().file(copy)?.errors().into_iter();
    let (left, uncovered): (Vec<_>, Vec<_>) = errors.partition(|it| known.contains(&it.message));
    let is_news = fixes > 1 || changed.len() > 1 || !uncovered.is_empty();
    (is_news && !changed.is_empty()).then_some(Corrected {
        original: file.id(),
        analysis,
        changed,
        left: left.len(),
        uncovered,
    })
}

impl Corrected {
    pub(super) fn print(&self) {
        let above = (self.left > 0).then(|| format!("{} of the errors above", self.left));
        let below = match self.uncovered.len() {
            0 => None,
            1 => Some("the error below".to_owned()),
            _ => Some("the errors below".to_owned()),
        };
        let outcome = match Vec::from_iter(above.into_iter().chain(below)).join(" and ") {
            none if none.is_empty() => "no error".to_owned(),
            errors => format!("only {errors}"),
        };
        render::print_help(
            &format!("with these items written so, the file has {outcome}"),
            &format!("{}\n\n", self.changed.join("\n\n")),
        );
        render::print_reports(&self.analysis.read(), &self.uncovered);
    }
}
