//! Changing the bytes of a file, and nothing else about it.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// Where a new file can pass for the old one, it is written beside it and renamed, so that it is
/// never seen half written. Otherwise the file is written in place.
pub(super) fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let old = fs::metadata(&path)?;
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let file = File::options().read(true).write(true).open(&path)?;
    let Some(mut new) = stand_in(&path, &file, &old) else {
        return write_in_place(file, bytes);
    };
    drop(file);
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

/// An empty file with the same owner and permissions. None if it would split hard links, lose
/// extended attributes such as access lists, or cannot be made.
fn stand_in(path: &Path, _file: &File, old: &Metadata) -> Option<NamedTempFile> {
    let new = NamedTempFile::new_in(path.parent()?).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 || has_attributes(_file) {
            return None;
        }
        fchown(new.as_file(), Some(old.uid()), Some(old.gid())).ok()?;
    }
    new.as_file().set_permissions(old.permissions()).ok()?;
    Some(new)
}

#[cfg(unix)]
fn has_attributes(_file: &File) -> bool {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    return rustix::fs::flistxattr(_file, &mut [0_u8; 0]).is_ok_and(|length| length > 0);
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    false
}

/// The file is cut only at the end, so a full disk still has room to put the old bytes back.
fn write_in_place(mut file: File, bytes: &[u8]) -> io::Result<()> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    let mut write = |bytes: &[u8]| {
        file.rewind()?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    write(bytes).inspect_err(|_| drop(write(&old)))
}
