//! The texts and settings that the client sends. Nothing here waits, so changes apply in order.

use crate::lsp::lock::lock;
use crate::lsp::protocol::uris;
use crate::lsp::state::State;
use serde_json::Value;
use std::sync::Arc;
use std::time::Duration;
use tower_lsp::lsp_types::*;

/// How often the saved files in use are looked at while no message comes.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) fn open(state: &State, document: TextDocumentItem) {
    state.open(document.uri, document.version, &document.text);
    state.glance_at_disk();
}

pub(crate) fn change(state: &State, params: DidChangeTextDocumentParams) {
    let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
    state.glance_at_disk();
    state.lead(&uri);
    let Some(file) = state.opened(&uri) else {
        return;
    };
    for change in params.content_changes {
        let lines = (state.analysis.read().file(file)).map(|file| state.lines(file));
        match (lines.zip(change.range)).map(|(lines, range)| lines.offsets(range)) {
            Some(bytes) => state.analysis.edit(file, bytes, &change.text),
            None => state.analysis.set_text(file, &change.text),
        }
    }
    state.edited(file, version);
}

/// A client may have no watcher, and none watches a link's target outside its folders.
pub(crate) async fn watch_disk_for_ever(state: Arc<State>) {
    loop {
        tokio::time::sleep(DISK_INTERVAL).await;
        state.glance_at_disk();
    }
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
    let paths = events.iter().filter_map(|event| uris::path(&event.uri));
    state.saved_files_changed(&Vec::from_iter(paths), &[]);
    state.glance_at_disk();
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
