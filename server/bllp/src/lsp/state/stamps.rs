//! Telling whether a saved file has changed, without reading it.

use crate::disk::{self, Disk, Node};
use crate::lsp::lock::lock;
use bllp_analysis::FileSource;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use std::{fs, io};

/// What the file system says of a path. Links are followed, unless they lead nowhere.
#[derive(Clone, PartialEq)]
pub(super) struct Stamp {
    pub(super) node: Option<Node>,
    pub(super) is_file: bool,
    length: u64,
    modified: Option<SystemTime>,
    /// When the system last saw any change. Unlike `modified`, a program cannot set it back.
    changed: Option<SystemTime>,
}

impl Stamp {
    /// None if there is no such file.
    pub(super) fn of(path: &Path) -> Option<Self> {
        let data = fs::metadata(path)
            .or_else(|_| fs::symlink_metadata(path))
            .ok()?;
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            let since = Duration::new(data.ctime().unsigned_abs(), data.ctime_nsec() as u32);
            UNIX_EPOCH.checked_add(since)
        };
        #[cfg(not(unix))]
        let changed = data.modified().ok();
        Some(Self {
            node: disk::node(&data),
            is_file: data.is_file(),
            length: data.len(),
            modified: data.modified().ok(),
            changed,
        })
    }

    /// Whether another write could still get the same time, as the system's clock moves in steps.
    fn is_recent(&self, now: SystemTime) -> bool {
        self.changed.is_some_and(|time| {
            let is_coarse = (time.duration_since(UNIX_EPOCH)).is_ok_and(|t| t.subsec_nanos() == 0);
            let step = Duration::from_millis(if is_coarse { 2_000 } else { 20 });
            now.duration_since(time)
                .unwrap_or_else(|ahead| ahead.duration())
                < step
        })
    }
}

/// The stamps of paths as the analysis knows them. A path with no entry may have changed.
#[derive(Clone, Default)]
pub(super) struct Stamps(Arc<Mutex<HashMap<PathBuf, Option<Stamp>>>>);

impl Stamps {
    /// The paths that the analysis must be told of, given their stamps from just after `time`.
    pub(super) fn changed(
        &self,
        time: SystemTime,
        seen: Vec<(PathBuf, Option<Stamp>)>,
    ) -> Vec<PathBuf> {
        let mut stamps = lock(&self.0);
        let changed = seen.into_iter().filter_map(|(path, stamp)| {
            if stamps.get(&path) == Some(&stamp) {
                return None;
            }
            match stamp.as_ref().is_some_and(|stamp| stamp.is_recent(time)) {
                true => stamps.remove(&path),
                false => stamps.insert(path.clone(), stamp),
            };
            Some(path)
        });
        changed.collect()
    }

    /// Forgets a stamp if the analysis is about to see another state of its file.
    fn doubt(&self, path: &Path) {
        let mut stamps = lock(&self.0);
        if stamps.get(path).is_some_and(|old| *old != Stamp::of(path)) {
            stamps.remove(path);
        }
    }
}

#[derive(Default)]
pub(super) struct StampedDisk {
    disk: Disk,
    pub(super) stamps: Stamps,
}

impl FileSource for StampedDisk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.stamps.doubt(path);
        self.disk.read(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        self.stamps.doubt(path);
        self.disk.identify(path)
    }
}
