//! An analysis over files in memory.

use bllp_analysis::{Analysis, File, FileId, FileSource, Item, Origin, Report, Status};
use bllp_kernel::Model;
use bllp_poly::{Notation, Poly};
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

#[derive(Clone, Default)]
struct Memory(Arc<Mutex<HashMap<PathBuf, Vec<u8>>>>);

impl FileSource for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.0.lock().unwrap().get(path).cloned();
        bytes.ok_or(io::ErrorKind::NotFound.into())
    }
}

pub(crate) struct Project {
    pub(crate) analysis: Analysis,
    disk: Memory,
}

pub(crate) fn path(name: &str) -> PathBuf {
    format!("/{name}.lmu").into()
}

impl Project {
    pub(crate) fn new() -> Self {
        let disk = Memory::default();
        let analysis = Analysis::new(disk.clone());
        Self { analysis, disk }
    }

    /// A project whose one file is open.
    pub(crate) fn with(text: &str) -> (Self, FileId) {
        let project = Self::new();
        let file = project.open("main", text);
        (project, file)
    }

    pub(crate) fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        self.disk
            .0
            .lock()
            .unwrap()
            .insert(path(name), bytes.as_ref().to_vec());
        self.analysis.disk_changed(&path(name));
    }

    pub(crate) fn delete(&self, name: &str) {
        self.disk.0.lock().unwrap().remove(&path(name));
        self.analysis.disk_changed(&path(name));
    }

    pub(crate) fn open(&self, name: &str, text: &str) -> FileId {
        self.analysis.open(Origin::Path(path(name)), text)
    }

    /// Looks at a file once all is checked.
    pub(crate) fn look<T>(&self, file: FileId, look: impl FnOnce(File<'_>) -> T) -> T {
        self.analysis.wait();
        look(self.analysis.read().file(file).unwrap())
    }

    pub(crate) fn text(&self, file: FileId) -> String {
        self.analysis.read().file(file).unwrap().text().to_string()
    }

    /// Replaces the first `old`, and returns how many items were parsed and definitions checked.
    pub(crate) fn replace(&self, file: FileId, old: &str, new: &str) -> (u64, u64) {
        let start = self.text(file).find(old).unwrap();
        self.work(|| self.analysis.edit(file, start..start + old.len(), new))
    }

    pub(crate) fn work(&self, change: impl FnOnce()) -> (u64, u64) {
        self.analysis.wait();
        let before = self.analysis.read().counters();
        change();
        self.analysis.wait();
        let after = self.analysis.read().counters();
        (after.parsed - before.parsed, after.checked - before.checked)
    }

    /// Each error as `code at text: message`.
    pub(crate) fn errors(&self, file: FileId) -> Vec<String> {
        self.look(file, |file| summaries(file, &file.errors()))
    }

    /// The weight in steps of the last item with this name, or why it has none.
    pub(crate) fn status(&self, file: FileId, name: &str) -> String {
        self.look(file, |file| {
            let is_named = |item: &Item| item.name().is_some_and(|own| &*own.text == name);
            status(file.items().rfind(is_named).unwrap())
        })
    }

    pub(crate) fn apply_fix(&self, file: FileId, report: &Report) {
        let mut edits = report.fixes[0].edits.clone();
        edits.sort_by_key(|(range, _)| range.start);
        for (range, text) in edits.into_iter().rev() {
            self.analysis.edit(file, range, &text);
        }
    }
}

pub(crate) fn summaries(file: File<'_>, reports: &[Report]) -> Vec<String> {
    let summary = |r: &Report| {
        format!(
            "{} at {}: {}",
            r.code,
            file.text().byte_slice(r.range.clone()),
            r.message
        )
    };
    reports.iter().map(summary).collect()
}

pub(crate) fn status(item: Item<'_>) -> String {
    match item.status() {
        Status::Pending => "pending".into(),
        Status::Checked(interface) => {
            let show = |weight: &Poly| weight.show(Notation::Ascii, &|var| interface.name(var));
            interface
                .weight(Model::Steps)
                .map_or("assumed".into(), show)
        }
        Status::Declared => "declared".into(),
        Status::Failed => "failed".into(),
        Status::Waiting(names) => format!("waits on {}", names.join(", ")),
    }
}
