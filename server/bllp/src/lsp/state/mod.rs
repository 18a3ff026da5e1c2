//! All that the handlers share, and the ways in which a request reads it.

mod documents;
pub(crate) mod outbox;
mod saved;
mod stamps;
pub(crate) mod waiting;
pub(crate) mod workspace;

use crate::lsp::lock::lock;
use crate::lsp::protocol::abilities::Abilities;
use crate::lsp::protocol::lines::Lines;
use crate::lsp::protocol::settings::Settings;
use crate::lsp::protocol::uris;
use bllp_analysis::{Analysis, Database, File, FileId, Origin};
use bllp_ide::Kept;
use dashmap::DashMap;
use outbox::Outbox;
use stamps::StampedDisk;
use std::ops;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};
use tokio::sync::{Notify, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::{Location, MessageType, TextDocumentPositionParams, Url};
use workspace::Workspace;

pub(crate) struct State {
    pub(crate) client: Client,
    pub(crate) analysis: Analysis,
    pub(crate) documents: DashMap<FileId, Document>,
    /// The last bounds shown in each of them.
    pub(crate) kept: DashMap<FileId, Kept>,
    /// The file of each of their addresses.
    addresses: DashMap<Url, FileId>,
    pub(crate) abilities: OnceLock<Abilities>,
    pub(crate) settings: Mutex<Settings>,
    pub(crate) workspace: Workspace,
    pub(crate) outbox: Mutex<Outbox>,
    /// Wakes the publisher.
    pub(crate) has_changed: Notify,
    /// Rings when hurried checks are done, and when all are.
    pub(crate) has_results: Arc<Notify>,
    /// Fires as results come in, and holds whether all of them are published.
    pub(crate) is_idle: watch::Sender<bool>,
    /// Whether the checks have gone on for so long that waiting for all of them is of no use.
    pub(crate) is_slow: AtomicBool,
}

/// A text that the client has open.
#[derive(Clone)]
pub(crate) struct Document {
    pub(crate) uri: Url,
    pub(crate) version: i32,
    /// Whether it is another text of a file: a foreign one, or that of a second name.
    is_copy: bool,
}

impl State {
    pub(crate) fn new(client: Client) -> Self {
        let disk = StampedDisk::default();
        let stamps = disk.stamps.clone();
        let analysis = Analysis::new(disk);
        let has_results = Arc::new(Notify::new());
        let bell = has_results.clone();
        analysis.listen(move || bell.notify_one());
        Self {
            client,
            analysis: analysis.clone(),
            documents: DashMap::new(),
            kept: DashMap::new(),
            addresses: DashMap::new(),
            abilities: OnceLock::new(),
            settings: Mutex::default(),
            workspace: Workspace::new(analysis, stamps),
            outbox: Mutex::default(),
            has_changed: Notify::new(),
            has_results,
            is_idle: watch::Sender::new(true),
            is_slow: AtomicBool::new(false),
        }
    }

    pub(crate) fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(Abilities::default)
    }

    pub(crate) fn settings(&self) -> Settings {
        *lock(&self.settings)
    }

    /// To be called after every change to the analysis or the outbox.
    pub(crate) fn changed(&self) {
        self.is_idle.send_replace(false);
        self.has_changed.notify_one();
    }

    pub(crate) fn lines(&self, file: File<'_>) -> Lines {
        Lines {
            text: file.text().clone(),
            encoding: self.abilities().encoding,
        }
    }

    /// The document that has a file's text, perhaps under a name in another folder.
    pub(crate) fn document(&self, file: File<'_>) -> Option<Document> {
        (file.twins()).find_map(|twin| Some(self.documents.get(&twin.id())?.clone()))
    }

    pub(crate) fn uri(&self, file: File<'_>) -> Option<Url> {
        let open = self.document(file).map(|document| document.uri);
        open.or_else(|| uris::address(file.origin()))
    }

    pub(crate) fn location(
        &self,
        db: &Database,
        file: FileId,
        range: &ops::Range<usize>,
    ) -> Option<Location> {
        let file = db.file(file)?;
        Some(Location::new(
            self.uri(file)?,
            self.lines(file).range(range),
        ))
    }

    /// The file that a request is about. One that is not open is read from the disk.
    fn find(&self, uri: &Url) -> Option<FileId> {
        if let Some(file) = self.addresses.get(uri) {
            return Some(*file);
        }
        let origin = uris::origin(uri);
        let known = self
            .analysis
            .read()
            .find(&origin)
            .map(|file| (file.id(), file.is_open()));
        match (known, origin) {
            (None | Some((_, false)), Origin::Path(path)) => {
                let loaded = self.analysis.load(&path).ok();
                self.changed();
                loaded
            }
            (known, _) => known.map(|(file, _)| file),
        }
    }

    /// Answers from the present state of a file. None if there is no such file.
    pub(crate) fn read<T>(
        &self,
        uri: &Url,
        query: impl FnOnce(File<'_>, &Lines) -> Option<T>,
    ) -> Option<T> {
        let file = self.find(uri)?;
        let db = self.analysis.read();
        let file = db.file(file)?;
        query(file, &self.lines(file))
    }

    pub(crate) fn read_at<T>(
        &self,
        place: &TextDocumentPositionParams,
        query: impl FnOnce(File<'_>, &Lines, usize) -> Option<T>,
    ) -> Option<T> {
        let uri = &place.text_document.uri;
        self.read(uri, |file, lines| {
            query(file, lines, lines.offset(place.position))
        })
    }

    pub(crate) fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
    }
}
