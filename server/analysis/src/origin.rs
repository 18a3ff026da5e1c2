//! Where texts come from.

use bllp_syntax::DecodeError;
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// The name of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    Path(PathBuf),
    /// A text with no folder. It can import only the built-in libraries.
    Untitled(String),
    Library(&'static str),
}

impl Origin {
    /// A short name for messages.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => {
                let name = path.file_name().unwrap_or(path.as_os_str());
                name.to_string_lossy().into_owned()
            }
            Self::Untitled(name) => name.clone(),
            Self::Library(name) => (*name).to_owned(),
        }
    }
}

/// The saved files.
pub trait FileSource: Send + 'static {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One path for all the spellings of a file or a folder, which need not exist. By default,
    /// paths are compared as they are given.
    fn identify(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// A source in which no file exists.
pub struct NoFiles;

impl FileSource for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// Why a saved file has no text.
#[derive(Debug)]
pub enum LoadError {
    Io(io::Error),
    Decode(DecodeError),
}

impl LoadError {
    pub(crate) fn is_missing(&self) -> bool {
        matches!(self, Self::Io(error) if error.kind() == io::ErrorKind::NotFound)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(_) if self.is_missing() => f.write_str("there is no such file"),
            Self::Io(error) => error.fmt(f),
            Self::Decode(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for LoadError {}
