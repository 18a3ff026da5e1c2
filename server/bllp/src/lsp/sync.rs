//! The texts and settings that the client sends. Nothing here waits, so changes apply in order.

use super::state::{Document, State, lock};
use super::uris;
use bllp_analysis::FileId;
use serde_json::Value;
use std::sync::Arc;
use tower_lsp::lsp_types::*;

impl State {
    pub(super) fn open(&self, document: TextDocumentItem) {
        let TextDocumentItem {
            uri, version, text, ..
        } = document;
        let file = self.analysis.open(uris::origin(&uri), &text);
        self.look_at_imports();
        self.edited(file, Document { uri, version });
    }

    pub(super) fn change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(file) = self.opened(&uri) else {
            return;
        };
        for change in params.content_changes {
            let lines = self.analysis.read().file(file).map(|file| self.lines(file));
            match lines
                .zip(change.range)
                .map(|(lines, range)| lines.offsets(range))
            {
                Some(bytes) => self.analysis.edit(file, bytes, &change.text),
                None => self.analysis.set_text(file, &change.text),
            }
        }
        self.edited(file, Document { uri, version });
    }

    pub(super) fn close(&self, uri: &Url) {
        if let Some((file, document)) = self
            .opened(uri)
            .and_then(|file| self.documents.remove(&file))
        {
            self.analysis.close(file);
            lock(&self.outbox).closed(file, document.uri);
            self.changed();
        }
    }

    fn opened(&self, uri: &Url) -> Option<FileId> {
        let db = self.analysis.read();
        Some(
            db.find(&uris::origin(uri))
                .filter(|file| file.is_open())?
                .id(),
        )
    }

    fn edited(&self, file: FileId, document: Document) {
        self.documents.insert(file, document);
        lock(&self.outbox).edited(file);
        self.changed();
    }

    pub(super) fn configure(&self, given: &Value) {
        let mut settings = self.settings();
        for complaint in settings.update(given) {
            self.tell(MessageType::WARNING, complaint);
        }
        if std::mem::replace(&mut *lock(&self.settings), settings) != settings {
            lock(&self.outbox).settings_changed();
            self.changed();
        }
    }

    /// Asks for the settings, if the client can be asked.
    pub(super) fn fetch_settings(self: &Arc<Self>) {
        let state = self.clone();
        let item = ConfigurationItem {
            scope_uri: None,
            section: Some("bllp".to_owned()),
        };
        if self.abilities().configuration {
            tokio::spawn(async move {
                let sections = state
                    .client
                    .configuration(vec![item])
                    .await
                    .unwrap_or_default();
                sections.iter().for_each(|section| state.configure(section));
            });
        }
    }

    pub(super) fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
    }
}
