//! Keeping the analysis in step with the saved files.

use super::State;
use super::stamps::Stamp;
use super::workspace::Survey;
use crate::lsp::lock::lock;
use bllp_analysis::{File, Origin};
use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

/// Up to this many files in use are looked at before every edit and request.
const FEW_FILES: usize = 64;
/// With more, the time between two looks, for each file. It keeps looking to a few percent of a core.
const PAUSE_PER_FILE: Duration = Duration::from_micros(100);
/// How many files are read before other messages are let in.
const SLICE_FILES: usize = 256;

impl State {
    /// Notices changes to the saved files in use, which no watcher may have reported.
    pub(crate) fn look_at_disk(&self) {
        let (time, paths) = (SystemTime::now(), self.analysis.read().paths_in_use());
        let pause = PAUSE_PER_FILE * paths.len().saturating_sub(FEW_FILES) as u32;
        let seen = paths.into_iter().map(|path| {
            let stamp = Stamp::of(&path);
            (path, stamp)
        });
        let changed = self.workspace.stamps.changed(time, seen.collect());
        self.saved_files_changed(&changed, &[]);
        *lock(&self.workspace.next_look) = Instant::now() + pause;
    }

    /// The same, unless there are many files and the last look was recent.
    pub(crate) fn glance_at_disk(&self) {
        if *lock(&self.workspace.next_look) <= Instant::now() {
            self.look_at_disk();
        }
    }

    pub(crate) fn saved_files_changed(&self, changed: &[PathBuf], indexed: &[PathBuf]) {
        if changed.is_empty() && indexed.is_empty() {
            return;
        }
        if self.analysis.refresh(changed, indexed) {
            lock(&self.outbox).changed_elsewhere();
        }
        self.reopen_leaderless();
        self.changed();
    }

    /// Reads the source files of these folders, for their names.
    pub(crate) async fn index_folders(&self, mut folders: Vec<PathBuf>) {
        folders.sort_unstable();
        folders.dedup();
        let survey = Survey::of(&folders);
        let is_near = |file: File<'_>| {
            file.folder()
                .is_some_and(|f| folders.iter().any(|g| f == g))
        };
        self.index(survey, is_near).await;
    }

    /// The same for all under the workspace's folders. Other files that nothing uses are dropped.
    pub(crate) async fn index_roots(&self) {
        self.look_at_disk();
        self.index(self.workspace.survey().await, |_| true).await;
    }

    /// Also lets go of the files that the survey would have found if they were still there.
    async fn index(&self, survey: Survey, is_covered: impl Fn(File<'_>) -> bool) {
        let Survey { time, mut files } = survey;
        let (gone, gone_paths): (Vec<_>, Vec<_>) = {
            let found: HashSet<_> = files.iter().map(|(path, _)| path.as_os_str()).collect();
            let db = self.analysis.read();
            let gone = db.files().filter_map(|file| match file.origin() {
                Origin::Path(path) if is_covered(file) && !found.contains(path.as_os_str()) => {
                    Some((file.id(), (path.clone(), Stamp::of(path))))
                }
                _ => None,
            });
            gone.unzip()
        };
        self.analysis.release(&gone);
        self.saved_files_changed(&self.workspace.stamps.changed(time, gone_paths), &[]);
        self.changed();
        while !files.is_empty() {
            let slice = files.drain(..files.len().min(SLICE_FILES));
            let slice: Vec<_> = slice.map(|(path, stamp)| (path, Some(stamp))).collect();
            let paths: Vec<_> = slice.iter().map(|(path, _)| path.clone()).collect();
            let changed = self.workspace.stamps.changed(time, slice);
            self.saved_files_changed(&changed, &paths);
            if !changed.is_empty() && !files.is_empty() {
                tokio::task::yield_now().await;
            }
        }
    }
}
