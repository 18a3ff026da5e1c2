//! The texts and settings that the client sends. Nothing here waits, so changes apply in order.

use crate::lsp::lock::lock;
use crate::lsp::protocol::uris;
use crate::lsp::state::{Document, State};
use bllp_analysis::FileId;
use serde_json::Value;
use std::sync::Arc;
use tower_lsp::lsp_types::*;

pub(crate) fn open(state: &State, document: TextDocumentItem) {
    let TextDocumentItem {
        uri, version, text, ..
    } = document;
    let file = state.analysis.open(uris::origin(&uri), &text);
    state.workspace.look_at_imports();
    edited(state, file, Document { uri, version });
}

pub(crate) fn change(state: &State, params: DidChangeTextDocumentParams) {
    let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
    let Some(file) = opened(state, &uri) else {
        return;
    };
    for change in params.content_changes {
        let lines = state
            .analysis
            .read()
            .file(file)
            .map(|file| state.lines(file));
        match lines
            .zip(change.range)
            .map(|(lines, range)| lines.offsets(range))
        {
            Some(bytes) => state.analysis.edit(file, bytes, &change.text),
            None => state.analysis.set_text(file, &change.text),
        }
    }
    edited(state, file, Document { uri, version });
}

pub(crate) fn save(state: &State) {
    state.workspace.look_at_imports();
    state.changed();
}

pub(crate) fn close(state: &State, uri: &Url) {
    if let Some((file, document)) =
        opened(state, uri).and_then(|file| state.documents.remove(&file))
    {
        state.analysis.close(file);
        state.kept.remove(&file);
        lock(&state.outbox).closed(file, document.uri);
        state.changed();
    }
}

fn opened(state: &State, uri: &Url) -> Option<FileId> {
    let db = state.analysis.read();
    Some(
        db.find(&uris::origin(uri))
            .filter(|file| file.is_open())?
            .id(),
    )
}

fn edited(state: &State, file: FileId, document: Document) {
    state.documents.insert(file, document);
    lock(&state.outbox).edited(file);
    state.changed();
}

pub(crate) fn watch_files(state: &State) {
    let registration = Registration {
        id: "lambda-mu files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        register_options: Some(serde_json::json!({"watchers": [{"globPattern": "**/*.lmu"}]})),
    };
    if state.abilities().watches_files {
        let client = state.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}

pub(crate) fn files_changed(state: &State, events: &[FileEvent]) {
    for path in events.iter().filter_map(|event| uris::path(&event.uri)) {
        state.analysis.disk_changed(&path);
    }
    state.changed();
}

pub(crate) fn configure(state: &State, given: &Value) {
    let mut settings = state.settings();
    for complaint in settings.update(given) {
        state.tell(MessageType::WARNING, complaint);
    }
    if std::mem::replace(&mut *lock(&state.settings), settings) != settings {
        lock(&state.outbox).settings_changed();
        state.changed();
    }
}

/// Asks for the settings, if the client can be asked.
pub(crate) fn fetch_settings(state: &Arc<State>) {
    let state = Arc::clone(state);
    let item = ConfigurationItem {
        scope_uri: None,
        section: Some("bllp".to_owned()),
    };
    if state.abilities().configuration {
        tokio::spawn(async move {
            let sections = state
                .client
                .configuration(vec![item])
                .await
                .unwrap_or_default();
            sections
                .iter()
                .for_each(|section| configure(&state, section));
        });
    }
}
