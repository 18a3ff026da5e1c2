//! The one definition that `run`, `reduce`, `derive` and `proof` work on.

use super::{Failure, Outcome, input, progress, render};
use crate::disk::Disk;
use bllp_analysis::{Analysis, Item, Namespace};
use bllp_syntax::{ItemKind, normalize};
use clap::{Args, ValueHint};
use std::collections::HashSet;
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Target {
    /// A source file, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A definition that the file declares or imports
    #[arg(default_value = "main")]
    name: String,
}

impl Target {
    /// Checks the file, and gives `work` the definition, whether or not it has errors.
    pub(super) fn with<T>(&self, work: impl FnOnce(Item<'_>) -> Outcome<T>) -> Outcome<T> {
        let analysis = Analysis::new(Disk::default());
        analysis.turn_off_advice();
        let file = input::open(&analysis, &self.file)?;
        progress::wait(&analysis);
        let db = analysis.read();
        let file = db.file(file).ok_or(Failure::Usage)?;
        let found = file.lookup(Namespace::Term, &normalize(&self.name));
        match found.filter(|found| found.item.tree().kind() == Some(ItemKind::Def)) {
            Some(found) => work(found.item),
            None => {
                // An error, such as a failed import, may be why the name is missing.
                let errors = file.errors();
                render::print_reports(&db, &errors);
                let message = format!(
                    "`{}` has no definition named `{}`",
                    render::path(file),
                    self.name
                );
                Err(match errors.is_empty() {
                    true => Failure::usage(&message),
                    false => Failure::program(&message),
                })
            }
        }
    }
}

/// Prints why a definition has no bound or no core term: its errors, those of all that it uses, and
/// those of their files' imports. Returns the failure to end with, if the command cannot go on.
pub(super) fn report_errors(definition: Item<'_>) -> Failure {
    let mut items = vec![definition];
    let mut seen = HashSet::from([definition.id()]);
    let mut at = 0;
    while let Some(item) = items.get(at).copied() {
        items.extend(item.uses().filter(|used| seen.insert(used.id())));
        at += 1;
    }
    let file = definition.file();
    items.extend(file.visible().flat_map(|file| file.imports()));
    let mut errors: Vec<_> = items.into_iter().flat_map(Item::errors).collect();
    errors.sort_by_key(|error| (error.file, error.range.start));
    render::print_reports(file.database(), &errors);
    Failure::Program
}
