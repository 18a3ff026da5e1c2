//! What the client is still to be told.

use bllp_analysis::{FileId, Report};
use std::collections::HashMap;
use tower_lsp::lsp_types::Url;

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
    /// Whether the cause is an edit to this file, after which a client asks again by itself.
    pub(crate) was_edited: bool,
    pub(crate) has_new_text: bool,
    pub(crate) errors: Vec<Report>,
}

impl Outbox {
    pub(crate) fn edited(&mut self, file: FileId) {
        let published = self.files.entry(file).or_default();
        (
            published.is_due,
            published.was_edited,
            published.has_new_text,
        ) = (true, true, true);
    }

    pub(crate) fn closed(&mut self, file: FileId, uri: Url) {
        self.files.remove(&file);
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
