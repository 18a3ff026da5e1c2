//! The saved files around the open ones. They are read only when a request needs them.

use crate::lsp::lock::lock;
use crate::lsp::protocol::uris;
use bllp_analysis::{Analysis, File, Origin};
use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;
use tower_lsp::lsp_types::*;

/// A search for symbols gives up after this many folders, in case the root is a whole disk.
const MOST_FOLDERS: usize = 10_000;
const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

type Stamp = (SystemTime, u64);

pub(crate) struct Workspace {
    analysis: Analysis,
    roots: Mutex<BTreeSet<PathBuf>>,
    /// The time and size of each file when it was last read; none if it did not exist.
    stamps: Mutex<HashMap<PathBuf, Option<Stamp>>>,
}

impl Workspace {
    pub(crate) fn new(analysis: Analysis) -> Self {
        Self {
            analysis,
            roots: Mutex::default(),
            stamps: Mutex::default(),
        }
    }

    pub(crate) fn change_roots(&self, added: &[Url], removed: &[Url]) {
        let roots = &mut lock(&self.roots);
        for root in removed.iter().filter_map(uris::path) {
            roots.remove(&root);
        }
        roots.extend(added.iter().filter_map(uris::path));
    }

    /// Notices changes to imported files that no watcher has reported.
    pub(crate) fn look_at_imports(&self) {
        let paths: BTreeSet<_> = {
            let db = self.analysis.read();
            let seen = db
                .files()
                .filter(|file| file.is_open())
                .flat_map(File::visible);
            seen.flat_map(imported_paths).collect()
        };
        paths.iter().for_each(|path| self.look_at(path));
    }

    /// Reads the files that could import this one, or that it could import.
    pub(crate) fn index_siblings(&self, uri: &Url) {
        if let Some(folder) = uris::path(uri).as_deref().and_then(Path::parent) {
            self.index(&list(folder).0, |path| path.parent() == Some(folder));
        }
    }

    pub(crate) async fn index_roots(&self) {
        let roots = lock(&self.roots).clone();
        let found = tokio::task::spawn_blocking(move || walk(roots)).await;
        self.index(&found.unwrap_or_default(), |_| true);
    }

    /// Also forgets the deleted files among those for which `is_near` holds.
    fn index(&self, paths: &[PathBuf], is_near: impl Fn(&Path) -> bool) {
        let known: Vec<_> = lock(&self.stamps).keys().cloned().collect();
        for path in known.iter().filter(|path| is_near(path)).chain(paths) {
            self.look_at(path);
        }
        for path in paths {
            self.analysis.index(path).ok();
        }
    }

    fn look_at(&self, path: &Path) {
        let stamp = fs::metadata(path)
            .ok()
            .and_then(|data| Some((data.modified().ok()?, data.len())));
        if lock(&self.stamps).insert(path.to_owned(), stamp) != Some(stamp) {
            self.analysis.disk_changed(path);
        }
    }
}

fn imported_paths(file: File<'_>) -> Vec<PathBuf> {
    let Origin::Path(path) = file.origin() else {
        return Vec::new();
    };
    let names = file.imports().filter_map(|item| item.name());
    names
        .map(|name| path.with_file_name(format!("{}.lmu", name.text)))
        .collect()
}

/// The names that an `import` in this file could find beside it.
pub(crate) fn sibling_names(uri: &Url) -> Vec<String> {
    let own = uris::path(uri).unwrap_or_default();
    let paths = own
        .parent()
        .map(|folder| list(folder).0)
        .unwrap_or_default();
    let others = paths.iter().filter(|path| **path != own);
    let names = others.filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()));
    names.filter(|name| bllp_syntax::is_name(name)).collect()
}

fn walk(roots: BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let (mut folders, mut files) = (Vec::from_iter(roots), Vec::new());
    let mut visited = 0;
    while let Some(folder) = folders.get(visited).filter(|_| visited < MOST_FOLDERS) {
        let (sources, inner) = list(folder);
        files.extend(sources);
        folders.extend(
            inner
                .into_iter()
                .filter(|path| !BUILD_FOLDERS.iter().any(|name| path.ends_with(name))),
        );
        visited += 1;
    }
    files
}

/// The source files and the folders in a folder.
fn list(folder: &Path) -> (Vec<PathBuf>, Vec<PathBuf>) {
    let (mut sources, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            folders.push(path);
        } else if path.extension().is_some_and(|extension| extension == "lmu") && path.is_file() {
            sources.push(path);
        }
    }
    sources.sort();
    (sources, folders)
}
