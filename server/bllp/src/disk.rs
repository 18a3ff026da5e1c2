//! The file system, as the analysis sees it.

use bllp_analysis::FileSource;
use bllp_syntax::MAX_FILE_BYTES;
use std::collections::HashMap;
use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// A device, and a file's number on it.
pub(crate) type Node = (u64, u64);

#[derive(Default)]
pub(crate) struct Disk {
    /// The first path by which each file was met. It stands for all the others: hard links, and
    /// spellings that differ in what the file system ignores, such as case or composed accents.
    first_paths: Mutex<HashMap<Node, PathBuf>>,
}

impl FileSource for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        read(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        let node_at = |path: &Path| node(&fs::symlink_metadata(path).ok()?);
        let real = resolve(path);
        let Some(node) = node_at(&real) else {
            return real;
        };
        let mut first_paths = (self.first_paths.lock()).unwrap_or_else(PoisonError::into_inner);
        let first = first_paths.entry(node).or_insert_with(|| real.clone());
        // The number of a deleted file is given out again.
        if *first != real && node_at(first) != Some(node) {
            *first = real;
        }
        first.clone()
    }
}

/// None where the system gives no numbers. Windows then resolves a path to one spelling itself.
pub(crate) fn node(_data: &Metadata) -> Option<Node> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        Some((_data.dev(), _data.ino())).filter(|&(_, number)| number != 0)
    }
    #[cfg(not(unix))]
    None
}

/// The path without links. The file need not exist, nor the target of a link.
fn resolve(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        if let Ok(real) = fs::canonicalize(&path) {
            return real;
        }
        match fs::read_link(&path) {
            Ok(target) => path.set_file_name(target),
            Err(_) => break,
        }
    }
    let in_real_folder = || {
        Some(
            fs::canonicalize(path.parent()?)
                .ok()?
                .join(path.file_name()?),
        )
    };
    in_real_folder().unwrap_or(path)
}

pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_bounded(fs::File::open(path)?)
}

/// Stops one byte past the limit on file size, which is enough for the decoder to refuse it.
pub(crate) fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
