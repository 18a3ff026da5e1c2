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
const PLAIN_VALUES: &str =
    "`head`, `last`, `minimum` and `maximum` give an `Option`; `hd` and `from_some` give the value";

pub(super) struct Corrected {
    pub(super) original: FileId,
    analysis: Analysis,
    /// The items that differ from those of the original.
    changed: Vec<String>,
    /// How many errors of the original it still has.
    left: usize,
    /// Its other errors.
    uncovered: Vec<Report>,
    /// Whether it takes the values out of options that the original leaves them in.
    takes_values: bool,
}

/// For those of the files where it says more than the fix of one error does.
pub(super) fn of<'a>(files: impl Iterator<Item = File<'a>>) -> Vec<Corrected> {
    let faulty = files.filter(|file| file.has_errors() && file.text().len_bytes() <= MOST_BYTES);
    faulty.take(MOST_FILES).filter_map(correct).collect()
}

fn correct(file: File<'_>) -> Option<Corrected> {
    let (original, first) = (file.text().to_string(), file.corrected());
    // One whose only lack is a bound was written with this language in mind.
    let is_foreign = file
        .errors()
        .iter()
        .any(|it| !it.message.starts_with("no bound for"));
    (first.is_some() || is_foreign && file.with_plain_values().is_some()).then_some(())?;
    let analysis = Analysis::new(Disk::default());
    analysis.skip_unused_libraries();
    let name = format!("{}, corrected", render::path(file));
    let copy = analysis.open_copy(name, file.folder()?, "");
    let settle = |start| settle(&analysis, copy, start);
    let (mut text, mut fixes, errors) = settle(first.unwrap_or((original.clone(), 0)))?;
    let plain = analysis.read().file(copy)?.with_plain_values();
    let mut takes_values = false;
    if let Some(plain) = plain.filter(|_| is_foreign) {
        let (other, more, left) = settle((plain, fixes))?;
        takes_values = left <= errors;
        (text, fixes, _) = if takes_values {
            (other, more, left)
        } else {
            settle((text, fixes))?
        };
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
    let is_news = takes_values || fixes > 1 || changed.len() > 1 || !uncovered.is_empty();
    (is_news && !changed.is_empty()).then_some(Corrected {
        original: file.id(),
        analysis,
        changed,
        left: left.len(),
        uncovered,
        takes_values,
    })
}

/// Fixes a text for as long as that helps. Gives it, with the number of fixes and of the errors left.
fn settle(
    analysis: &Analysis,
    copy: FileId,
    start: (String, usize),
) -> Option<(String, usize, usize)> {
    let (mut next, mut text, mut fixes) = (Some(start), String::new(), 0);
    for _ in 0..MOST_ROUNDS {
        let Some((fixed, count)) = next else { break };
        (text, fixes) = (fixed, fixes + count);
        analysis.set_text(copy, &text);
        progress::wait(analysis);
        next = analysis.read().file(copy)?.corrected();
    }
    Some((text, fixes, analysis.read().file(copy)?.errors().len()))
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
        if self.takes_values {
            render::print_help(PLAIN_VALUES, "");
        }
        render::print_help(
            &format!("with these items written so, the file has {outcome}"),
            &format!("{}\n\n", self.changed.join("\n\n")),
        );
        render::print_reports(&self.analysis.read(), &self.uncovered);
    }
}
