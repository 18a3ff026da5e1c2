//! Between addresses and files, the built-in ones too.

use bllp_analysis::{Origin, libraries};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use tempfile::NamedTempFile;
use tower_lsp::lsp_types::Url;

/// Where files for the editor to show are written: the first of these that can be written to.
static CACHES: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let bases = dirs::cache_dir().into_iter().chain([std::env::temp_dir()]);
    let version = env!("CARGO_PKG_VERSION");
    bases.map(|base| base.join("bllp").join(version)).collect()
});

/// All spellings of one address have the same origin.
pub(crate) fn origin(uri: &Url) -> Origin {
    // Neovim calls a buffer with no name `file://`.
    let Some(path) = path(uri).filter(|path| path.file_name().is_some()) else {
        return Origin::Untitled(uri.to_string());
    };
    let is_cached = CACHES.iter().any(|cache| path.parent() == Some(cache));
    let mut names = libraries().iter().map(|library| library.name);
    match names.find(|name| is_cached && path.ends_with(format!("{name}.lmu"))) {
        Some(name) => Origin::Library(name),
        None => Origin::Path(path),
    }
}

pub(crate) fn path(uri: &Url) -> Option<PathBuf> {
    let mut uri = Some(uri).filter(|uri| uri.scheme() == "file")?.clone();
    let (first, rest) = uri
        .path()
        .trim_start_matches('/')
        .split_once('/')
        .unwrap_or_default();
    if let [letter, b':'] | [letter, b'%', b'3', b'A' | b'a'] = *first.as_bytes() {
        uri.set_path(&format!("/{}:/{rest}", letter.to_ascii_lowercase() as char));
    }
    uri.to_file_path().ok()
}

pub(crate) fn folder(uri: &Url) -> Option<PathBuf> {
    Some(path(uri)?.parent()?.to_owned())
}

/// Whether it names a text that is kept elsewhere, such as the old side of a diff.
pub(crate) fn is_foreign(uri: &Url) -> bool {
    !matches!(uri.scheme(), "file" | "untitled")
}

/// The folder on this machine that a foreign address has in its path, if it has one.
pub(crate) fn folder_behind(uri: &Url) -> Option<PathBuf> {
    let plain = Url::parse(&format!("file://{}", uri.path())).ok()?;
    folder(&plain).filter(|folder| uri.path().starts_with('/') && folder.is_dir())
}

/// The address of a file that the client has not named.
pub(crate) fn address(origin: &Origin) -> Option<Url> {
    match origin {
        Origin::Path(path) => Url::from_file_path(path).ok(),
        Origin::Untitled(uri) => Url::parse(uri).ok(),
        Origin::Library(name) => {
            let library = libraries().iter().find(|library| library.name == *name)?;
            cached(&format!("{name}.lmu"), library.text)
        }
    }
}

/// The address of a read-only file with this text.
pub(crate) fn cached(name: &str, text: &str) -> Option<Url> {
    let cache = CACHES
        .iter()
        .find(|cache| write(cache, name, text).is_ok())?;
    Url::from_file_path(cache.join(name)).ok()
}

fn write(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    let path = folder.join(name);
    if fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    // Another server may be writing or reading the same file.
    let mut temporary = NamedTempFile::new_in(folder)?;
    temporary.write_all(text.as_bytes())?;
    fs::remove_file(&path).ok();
    let file = temporary.persist(path)?;
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)
}
