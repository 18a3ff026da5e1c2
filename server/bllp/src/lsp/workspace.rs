//! The saved files around the open ones. They are read only when a request needs them.

use super::state::{State, lock};
use super::uris;
use bllp_analysis::{File, Origin};
use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tower_lsp::lsp_types::*;

/// A search for symbols gives up after this many folders, in case the root is a whole disk.
const MOST_FOLDERS: usize = 10_000;
const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub(super) struct Workspace {
    roots: BTreeSet<PathBuf>,
    /// The time and size of each file when it was last read; none if it did not exist.
    stamps: HashMap<PathBuf, Option<(SystemTime, u64)>>,
}

impl State {
    pub(super) fn change_roots(&self, added: &[Url], removed: &[Url]) {
        let roots = &mut lock(&self.workspace).roots;
        for root in removed.iter().filter_map(uris::path) {
            roots.remove(&root);
        }
        roots.extend(added.iter().filter_map(uris::path));
    }

    pub(super) fn watch_files(&self) {
        let registration = Registration {
            id: "lambda-mu files".to_owned(),
            method: "workspace/didChangeWatchedFiles".to_owned(),
            register_options: Some(serde_json::json!({"watchers": [{"globPattern": "**/*.lmu"}]})),
        };
        if self.abilities().watches_files {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    pub(super) fn files_changed(&self, events: &[FileEvent]) {
        for path in events.iter().filter_map(|event| uris::path(&event.uri)) {
            self.analysis.disk_changed(&path);
        }
        self.changed();
    }

    /// Notices changes to imported files that no watcher has reported.
    pub(super) fn look_at_imports(&self) {
        let paths: BTreeSet<_> = {
            let db = self.analysis.read();
            let seen = db
                .files()
                .filter(|file| file.is_open())
                .flat_map(File::visible);
            seen.flat_map(imported_paths).collect()
        };
        paths.iter().for_each(|path| self.look_at(path));
        self.changed();
    }

    /// Reads the files that could import this one, or that it could import.
    pub(super) fn index_siblings(&self, uri: &Url) {
        if let Some(folder) = uris::path(uri).as_deref().and_then(Path::parent) {
            self.index(&list(folder).0, |path| path.parent() == Some(folder));
        }
    }

    pub(super) async fn index_roots(&self) {
        let roots = lock(&self.workspace).roots.clone();
        let found = tokio::task::spawn_blocking(move || walk(roots)).await;
        self.index(&found.unwrap_or_default(), |_| true);
    }

    /// Also forgets the deleted files among those for which `is_near` holds.
    fn index(&self, paths: &[PathBuf], is_near: impl Fn(&Path) -> bool) {
        let known: Vec<_> = lock(&self.workspace).stamps.keys().cloned().collect();
        for path in known.iter().filter(|path| is_near(path)).chain(paths) {
            self.look_at(path);
        }
        for path in paths {
            self.analysis.index(path).ok();
        }
        self.changed();
    }

    fn look_at(&self, path: &Path) {
        let stamp = fs::metadata(path)
            .ok()
            .and_then(|data| Some((data.modified().ok()?, data.len())));
        if lock(&self.workspace).stamps.insert(path.to_owned(), stamp) != Some(stamp) {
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
pub(super) fn sibling_names(uri: &Url) -> Vec<String> {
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
