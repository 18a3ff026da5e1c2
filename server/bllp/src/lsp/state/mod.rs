//! All that the handlers share, and the ways in which a request reads it.

pub(crate) mod outbox;
pub(crate) mod waiting;
pub(crate) mod workspace;

use crate::disk::Disk;
use crate::lsp::lock::lock;
use crate::lsp::protocol::abilities::Abilities;
use crate::lsp::protocol::lines::Lines;
use crate::lsp::protocol::settings::Settings;
use crate::lsp::protocol::uris;
use bllp_analysis::{Analysis, Database, File, FileId, Origin};
use bllp_ide::Kept;
use dashmap::DashMap;
use outbox::Outbox;
use std::ops;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, OnceLock};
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
    pub(crate) abilities: OnceLock<Abilities>,
    pub(crate) settings: Mutex<Settings>,
    pub(crate) workspace: Workspace,
    pub(crate) outbox: Mutex<Outbox>,
    /// Wakes the publisher.
    pub(crate) has_changed: Notify,
    /// Fires as results come in, and holds whether all of them are published.
    pub(crate) is_idle: watch::Sender<bool>,
    /// Whether the checks have gone on for so long that waiting for all of them is of no use.
    pub(crate) is_slow: AtomicBool,
}

/// A file that the client has open.
#[derive(Clone)]
pub(crate) struct Document {
    /// As the client last spelled it.
    pub(crate) uri: Url,
    pub(crate) version: i32,
}

impl State {
    pub(crate) fn new(client: Client) -> Self {
        let analysis = Analysis::new(Disk);
        Self {
            client,
            analysis: analysis.clone(),
            documents: DashMap::new(),
            kept: DashMap::new(),
            abilities: OnceLock::new(),
            settings: Mutex::default(),
            workspace: Workspace::new(analysis),
            outbox: Mutex::default(),
            has_changed: Notify::new(),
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

    pub(crate) fn uri(&self, file: File<'_>) -> Option<Url> {
        let open = self
            .documents
            .get(&file.id())
            .map(|document| document.uri.clone());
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
