//! From the paths on the command line to texts.

use super::{Failure, Outcome};
use crate::disk::{self, read_bounded};
use bllp_analysis::{Analysis, FileId, LoadError, Origin};
use bllp_syntax::{Encoding, decode};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub(super) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Calls `visit` on each file once, with folders replaced by the `.lmu` files under them. It goes
/// on after a failure, and ends with the gravest one.
pub(super) fn each_file(paths: &[PathBuf], mut visit: impl FnMut(&Path) -> Outcome) -> Outcome {
    let mut waiting: Vec<_> = paths.iter().rev().cloned().collect();
    let mut seen = HashSet::new();
    let mut outcome = Ok(());
    while let Some(path) = waiting.pop() {
        let result = if !is_stdin(&path) && path.is_dir() {
            let entries = entries(&path).map_err(|error| unreadable(&path, &LoadError::Io(error)));
            entries.map(|entries| waiting.extend(entries.into_iter().rev()))
        } else if seen.insert(path.clone()) {
            visit(&path)
        } else {
            continue;
        };
        if result.is_err() && !matches!(outcome, Err(Failure::Usage)) {
            outcome = result;
        }
    }
    if seen.is_empty() && outcome.is_ok() {
        return Err(Failure::usage("found no `.lmu` file"));
    }
    outcome
}

/// The `.lmu` files and the folders in a folder, in order. Hidden ones and links to folders are left out.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_source = path.extension().is_some_and(|e| e == "lmu") && path.is_file();
        if !is_hidden && (is_source || entry.file_type()?.is_dir()) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

/// The name under which a path is reported. Standard input imports from the current folder.
pub(super) fn name(path: &Path) -> &Path {
    if is_stdin(path) {
        Path::new("<stdin>")
    } else {
        path
    }
}

pub(super) fn read(path: &Path) -> Outcome<(String, Encoding)> {
    let bytes = match is_stdin(path) {
        true => read_bounded(io::stdin()),
        false => disk::read(path),
    };
    let bytes = bytes.map_err(|error| unreadable(path, &LoadError::Io(error)))?;
    decode(&bytes).map_err(|error| unreadable(path, &LoadError::Decode(error)))
}

pub(super) fn open(analysis: &Analysis, path: &Path) -> Outcome<FileId> {
    let (text, _) = read(path)?;
    Ok(analysis.open(Origin::Path(name(path).to_owned()), &text))
}

fn unreadable(path: &Path, error: &LoadError) -> Failure {
    Failure::usage(&format!("cannot read `{}`: {error}", name(path).display()))
}
