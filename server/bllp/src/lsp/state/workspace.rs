//! The folders of the workspace, and the source files in them.

use super::stamps::{Stamp, Stamps};
use crate::lsp::lock::lock;
use crate::lsp::protocol::uris;
use bllp_analysis::Analysis;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Instant, SystemTime};
use tower_lsp::lsp_types::Url;

/// A survey gives up after this many folders, in case the root is a whole disk.
const MOST_FOLDERS: usize = 10_000;
const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

pub(crate) struct Workspace {
    analysis: Analysis,
    roots: Mutex<BTreeSet<PathBuf>>,
    pub(super) stamps: Stamps,
    pub(super) next_look: Mutex<Instant>,
}

/// The source files of some folders.
pub(super) struct Survey {
    /// When it began.
    pub(super) time: SystemTime,
    pub(super) files: Vec<(PathBuf, Stamp)>,
}

impl Workspace {
    pub(super) fn new(analysis: Analysis, stamps: Stamps) -> Self {
        Self {
            analysis,
            roots: Mutex::default(),
            stamps,
            next_look: Mutex::new(Instant::now()),
        }
    }

    /// Of a removed folder, only the files that are open or imported are kept.
    pub(crate) fn change_roots(&self, added: &[Url], removed: &[Url]) {
        let removed: Vec<_> = removed.iter().filter_map(uris::path).collect();
        let roots = &mut lock(&self.roots);
        roots.retain(|root| !removed.contains(root));
        roots.extend(added.iter().filter_map(uris::path));
        let is_removed = |folder: &Path| removed.iter().any(|root| folder.starts_with(root));
        let gone: Vec<_> = {
            let db = self.analysis.read();
            let gone = db
                .files()
                .filter(|file| file.folder().is_some_and(is_removed));
            gone.map(|file| file.id()).collect()
        };
        self.analysis.release(&gone);
    }

    pub(super) async fn survey(&self) -> Survey {
        let roots = lock(&self.roots).clone();
        let survey = tokio::task::spawn_blocking(move || Survey::under(roots)).await;
        survey.unwrap_or_else(|_| Survey::of(&[]))
    }

    /// The folder of a file, and those of the workspace that have a link to it.
    pub(crate) async fn folders_with(&self, file: PathBuf) -> Vec<PathBuf> {
        let node = Stamp::of(&file).and_then(|stamp| stamp.node);
        let all = self.survey().await.files.into_iter();
        let names = all.filter(|(_, stamp)| node.is_some() && stamp.node == node);
        let names = names.map(|(path, _)| path).chain([file]);
        (names.filter_map(|path| Some(path.parent()?.to_owned()))).collect()
    }
}

impl Survey {
    pub(super) fn of(folders: &[PathBuf]) -> Self {
        let time = SystemTime::now();
        let files = folders.iter().flat_map(|folder| list(folder).0).collect();
        Self { time, files }
    }

    fn under(roots: BTreeSet<PathBuf>) -> Self {
        let mut survey = Self::of(&[]);
        let mut folders = Vec::from_iter(roots.iter().cloned());
        let mut visited = 0;
        while let Some(folder) = folders.get(visited).filter(|_| visited < MOST_FOLDERS) {
            let (sources, inner) = list(folder);
            survey.files.extend(sources);
            let is_built = |path: &PathBuf| BUILD_FOLDERS.iter().any(|name| path.ends_with(name));
            folders.extend(
                inner
                    .into_iter()
                    .filter(|path| !is_built(path) && !roots.contains(path)),
            );
            visited += 1;
        }
        survey
    }
}

/// The names that an `import` in this file could find beside it.
pub(crate) fn sibling_names(uri: &Url) -> Vec<String> {
    let own = uris::path(uri).unwrap_or_default();
    let files = Survey::of(uris::folder(uri).as_slice()).files;
    let others = files.iter().filter(|(path, _)| *path != own);
    let names = others.filter_map(|(path, _)| Some(path.file_stem()?.to_str()?.to_owned()));
    names.filter(|name| bllp_syntax::is_name(name)).collect()
}

/// The source files and the folders in a folder.
fn list(folder: &Path) -> (Vec<(PathBuf, Stamp)>, Vec<PathBuf>) {
    let (mut sources, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            folders.push(path);
        } else if path.extension().is_some_and(|extension| extension == "lmu") {
            let stamp = Stamp::of(&path).filter(|stamp| stamp.is_file);
            sources.extend(stamp.map(|stamp| (path, stamp)));
        }
    }
    sources.sort_unstable_by(|(a, _), (b, _)| a.as_os_str().cmp(b.as_os_str()));
    (sources, folders)
}
