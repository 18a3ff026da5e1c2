//! The file system, as the analysis sees it.

use bllp_analysis::FileSource;
use bllp_syntax::MAX_FILE_BYTES;
use std::io::{self, Read};
use std::path::Path;

pub(crate) struct Disk;

impl FileSource for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        read_bounded(std::fs::File::open(path)?)
    }
}

/// Stops one byte past the limit on file size, which is enough for the decoder to refuse it.
pub(crate) fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
