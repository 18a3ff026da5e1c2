//! The texts that the client has open.
//!
//! An editor may keep two texts for one saved file, under two of its names. The one that was edited
//! last leads: importers see it, and renaming edits it. The other is checked as a copy.

use super::{Document, State};
use crate::lsp::lock::lock;
use crate::lsp::protocol::uris;
use bllp_analysis::{FileId, Origin};
use tower_lsp::lsp_types::Url;

impl State {
    pub(crate) fn open(&self, uri: Url, version: i32, text: &str) {
        if let Some(file) = self.addresses.get(&uri).map(|file| *file) {
            self.analysis.set_text(file, text);
            return self.edited(file, version);
        }
        let origin = uris::origin(&uri);
        let folder = match &origin {
            Origin::Path(_) => self.leader(&uri).and_then(|_| uris::folder(&uri)),
            _ if uris::is_foreign(&uri) => uris::folder_behind(&uri),
            _ => None,
        };
        let file = match &folder {
            Some(folder) => self.analysis.open_copy(uri.to_string(), folder, text),
            None => self.analysis.open(origin, text),
        };
        let is_copy = folder.is_some();
        self.addresses.insert(uri.clone(), file);
        self.documents.insert(
            file,
            Document {
                uri,
                version,
                is_copy,
            },
        );
        self.edited(file, version);
    }

    pub(crate) fn edited(&self, file: FileId, version: i32) {
        (self.documents.entry(file)).and_modify(|document| document.version = version);
        lock(&self.outbox).edited(file);
        self.changed();
    }

    pub(crate) fn close(&self, uri: &Url) {
        if let Some((document, _)) = self.opened(uri).and_then(|file| self.take(file)) {
            lock(&self.outbox).closed(document.uri);
            self.reopen_leaderless();
            self.changed();
        }
    }

    /// The file of an open document, by its address or another spelling of that.
    pub(crate) fn opened(&self, uri: &Url) -> Option<FileId> {
        self.addresses.get(uri).map(|file| *file).or_else(|| {
            let db = self.analysis.read();
            let file = db.find(&uris::origin(uri))?;
            file.is_open().then_some(file.id())
        })
    }

    pub(crate) fn is_copy(&self, file: FileId) -> bool {
        (self.documents.get(&file)).is_some_and(|document| document.is_copy)
    }

    /// Makes a document the one whose text counts for its saved file.
    pub(crate) fn lead(&self, uri: &Url) {
        let copy = self.addresses.get(uri).map(|file| *file);
        if let Some(copy) = copy.filter(|&file| self.is_copy(file) && !uris::is_foreign(uri)) {
            let both = [Some(copy), self.leader(uri)].map(|file| self.take(file?));
            for (document, text) in both.into_iter().flatten() {
                self.open(document.uri, document.version, &text);
            }
            self.reopen_leaderless();
        }
    }

    /// Gives the lead to each copy that no longer has a leader.
    pub(super) fn reopen_leaderless(&self) {
        let copies = self.documents.iter().filter(|document| document.is_copy);
        let mut copies: Vec<_> = copies.map(|copy| (*copy.key(), copy.uri.clone())).collect();
        copies.sort_unstable();
        for (file, uri) in copies.iter().filter(|(_, uri)| !uris::is_foreign(uri)) {
            if self.leader(uri).is_none()
                && let Some((document, text)) = self.take(*file)
            {
                self.open(document.uri, document.version, &text);
            }
        }
    }

    fn leader(&self, uri: &Url) -> Option<FileId> {
        self.analysis.read().open_file_at(&uris::path(uri)?)
    }

    /// Closes a file without a word to the client, and returns what it held.
    fn take(&self, file: FileId) -> Option<(Document, String)> {
        let (_, document) = self.documents.remove(&file)?;
        let text = self.analysis.read().file(file)?.text().to_string();
        self.addresses.remove(&document.uri);
        self.kept.remove(&file);
        self.analysis.close(file);
        lock(&self.outbox).forget(file);
        Some((document, text))
    }
}
