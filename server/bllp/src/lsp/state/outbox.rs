//! What the client is still to be told.

use bllp_analysis::FileId;
use std::collections::HashMap;
use tower_lsp::lsp_types::{Diagnostic, Url};

#[derive(Default)]
pub(crate) struct Outbox {
    pub(crate) files: HashMap<FileId, Published>,
    pub(crate) closed: Vec<Url>,
    /// Hints and lenses that the client has are out of date, and it does not know.
    pub(crate) must_refresh: bool,
}

#[derive(Default)]
pub(crate) struct Published {
    /// Whether the results have changed since they were last sent in full.
    pub(crate) is_due: bool,
    /// Whether a file that it sees has changed. Its diagnostics may speak of that file.
    pub(crate) is_doubted: bool,
    /// Whether the last change was an edit to this file, after which a client asks again by itself.
    pub(crate) was_edited: bool,
    pub(crate) has_new_text: bool,
    /// Whether the errors after the last change have been sent, and tighter bounds or advice may follow.
    pub(crate) is_ahead: bool,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Outbox {
    pub(crate) fn edited(&mut self, file: FileId) {
        self.changed_elsewhere();
        let published = self.files.entry(file).or_default();
        published.is_due = true;
        published.was_edited = true;
        published.has_new_text = true;
    }

    pub(crate) fn changed_elsewhere(&mut self) {
        (self.files.values_mut())
            .for_each(|file| (file.was_edited, file.is_ahead) = (false, false));
    }

    pub(crate) fn forget(&mut self, file: FileId) {
        self.files.remove(&file);
        self.changed_elsewhere();
        (self.files.values_mut()).for_each(|file| file.is_doubted = true);
    }

    pub(crate) fn closed(&mut self, uri: Url) {
        self.closed.push(uri);
    }

    pub(crate) fn settings_changed(&mut self) {
        self.files.values_mut().for_each(|file| file.is_due = true);
        self.must_refresh = true;
    }

    pub(crate) fn answered_in_part(&mut self) {
        self.must_refresh = true;
    }
}
