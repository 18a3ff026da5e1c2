//! All that the handlers share, and the ways in which a request reads it.

use super::capabilities::Abilities;
use super::lines::Lines;
use super::publish::Outbox;
use super::settings::Settings;
use super::transport::internal_error;
use super::uris;
use super::workspace::Workspace;
use crate::disk::Disk;
use bllp_analysis::{Analysis, Database, File, FileId, Item, Origin, with_large_stack};
use bllp_ide::Unsettled;
use dashmap::DashMap;
use std::ops;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use tokio::sync::{Notify, watch};
use tokio::time::{Instant, timeout_at};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Position, Range, TextDocumentPositionParams, Url};

/// The bytes that a query over a whole file covers before it lets other messages in.
const SLICE_BYTES: usize = 32 << 10;

pub(super) struct State {
    pub(super) client: Client,
    pub(super) analysis: Analysis,
    pub(super) documents: DashMap<FileId, Document>,
    pub(super) abilities: OnceLock<Abilities>,
    pub(super) settings: Mutex<Settings>,
    pub(super) workspace: Mutex<Workspace>,
    pub(super) outbox: Mutex<Outbox>,
    /// Wakes the publisher.
    pub(super) has_changed: Notify,
    /// Fires as results come in, and holds whether all of them are published.
    pub(super) is_idle: watch::Sender<bool>,
    /// Whether the checks have gone on for so long that waiting for all of them is of no use.
    pub(super) is_slow: AtomicBool,
}

/// A file that the client has open.
#[derive(Clone)]
pub(super) struct Document {
    /// As the client last spelled it.
    pub(super) uri: Url,
    pub(super) version: i32,
}

/// How long a request waits for the checks that it depends on. Then it answers with what there is.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// The client will be told to ask again.
    Brief,
    /// The client will not ask again, but must not wait for a slow definition.
    Ordinary,
    Unlimited,
}

impl Patience {
    /// The time to wait while no check ends, and the time to wait in all.
    fn limits(self, is_slow: bool) -> (Duration, Duration) {
        let (stalled, in_all) = match (self, is_slow) {
            (Self::Unlimited, _) => (86_400_000, 86_400_000),
            (Self::Brief, false) => (200, 600),
            (Self::Brief, true) => (70, 70),
            (Self::Ordinary, false) => (400, 2_000),
            (Self::Ordinary, true) => (70, 2_000),
        };
        (
            Duration::from_millis(stalled),
            Duration::from_millis(in_all),
        )
    }
}

/// A panic costs one request, and leaves nothing here half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    pub(super) fn new(client: Client) -> Self {
        Self {
            client,
            analysis: Analysis::new(Disk),
            documents: DashMap::new(),
            abilities: OnceLock::new(),
            settings: Mutex::default(),
            workspace: Mutex::default(),
            outbox: Mutex::default(),
            has_changed: Notify::new(),
            is_idle: watch::Sender::new(true),
            is_slow: AtomicBool::new(false),
        }
    }

    pub(super) fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(Abilities::default)
    }

    pub(super) fn settings(&self) -> Settings {
        *lock(&self.settings)
    }

    /// To be called after every change to the analysis or the outbox.
    pub(super) fn changed(&self) {
        self.is_idle.send_replace(false);
        self.has_changed.notify_one();
    }

    pub(super) fn lines(&self, file: File<'_>) -> Lines {
        Lines {
            text: file.text().clone(),
            encoding: self.abilities().encoding,
        }
    }

    pub(super) fn uri(&self, file: File<'_>) -> Option<Url> {
        let open = self
            .documents
            .get(&file.id())
            .map(|document| document.uri.clone());
        open.or_else(|| uris::address(file.origin()))
    }

    pub(super) fn location(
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
    pub(super) fn read<T>(
        &self,
        uri: &Url,
        query: impl FnOnce(File<'_>, &Lines) -> Option<T>,
    ) -> Option<T> {
        let file = self.find(uri)?;
        let db = self.analysis.read();
        let file = db.file(file)?;
        query(file, &self.lines(file))
    }

    pub(super) fn read_at<T>(
        &self,
        place: &TextDocumentPositionParams,
        query: impl FnOnce(File<'_>, &Lines, usize) -> Option<T>,
    ) -> Option<T> {
        let uri = &place.text_document.uri;
        self.read(uri, |file, lines| {
            query(file, lines, lines.offset(place.position))
        })
    }

    /// Waits until the results for the items in a range are final, or patience runs out.
    pub(super) async fn settle(&self, uri: &Url, range: Range, patience: Patience) {
        self.hurry(uri, |_, lines| Some(lines.offsets(range)));
        self.settle_with(uri, patience, |file, lines, unsettled| {
            (file.items_in(lines.offsets(range))).any(|item| unsettled.contains(item))
        })
        .await
    }

    /// Has some bytes of a file checked before the rest.
    pub(super) fn hurry(
        &self,
        uri: &Url,
        bytes: impl FnOnce(File<'_>, &Lines) -> Option<ops::Range<usize>>,
    ) {
        let found = self.read(uri, |file, lines| {
            Some((
                file.id(),
                bytes(file, lines).filter(|_| !file.is_settled())?,
            ))
        });
        // Hurrying a whole long file would only undo the hurry for what is on the screen.
        if let Some((file, bytes)) = found.filter(|(_, bytes)| bytes.len() <= SLICE_BYTES) {
            self.analysis.hurry(file, bytes);
        }
    }

    pub(super) async fn settle_with(
        &self,
        uri: &Url,
        patience: Patience,
        must_wait: impl Fn(File<'_>, &Lines, &Unsettled) -> bool,
    ) {
        let Some(file) = self.find(uri) else {
            return;
        };
        let progress_while_waiting = || {
            let db = self.analysis.read();
            let file = db.file(file).filter(|_| !db.is_settled())?;
            let unsettled = Unsettled::of(file);
            let must_wait = !unsettled.is_empty() && must_wait(file, &self.lines(file), &unsettled);
            must_wait.then(|| db.progress())
        };
        let (stalled, in_all) = patience.limits(self.is_slow.load(Ordering::Relaxed));
        let mut results = self.is_idle.subscribe();
        let (start, mut last) = (Instant::now(), None);
        let mut deadline = start;
        while let Some(progress) = progress_while_waiting() {
            if last.replace(progress) != Some(progress) {
                deadline = (Instant::now() + stalled).min(start + in_all);
            }
            if timeout_at(deadline, results.changed()).await.is_err() {
                return;
            }
        }
    }

    /// Visits the items in a range, a slice at a time. An edit on the way ends it with an error.
    pub(super) async fn each_item(
        &self,
        uri: &Url,
        range: Range,
        mut visit: impl FnMut(Item<'_>, &Lines, &Unsettled),
    ) -> Result<()> {
        let found = self.read(uri, |file, lines| Some((file.id(), lines.clone())));
        let Some((file, lines)) = found else {
            return Ok(());
        };
        let mut rest = lines.offsets(range);
        let mut unsettled = None;
        loop {
            {
                let db = self.analysis.read();
                let file = db
                    .file(file)
                    .filter(|file| file.text().is_instance(&lines.text));
                let file = file.ok_or_else(Error::content_modified)?;
                let unsettled = unsettled.get_or_insert_with(|| Unsettled::of(file));
                let start = rest.start;
                for item in file.items_in(rest.start..rest.end.min(rest.start + SLICE_BYTES)) {
                    visit(item, &lines, unsettled);
                    rest.start = item.start() + item.text().len();
                }
                if rest.is_empty() || rest.start <= start {
                    return Ok(());
                }
            }
            tokio::task::yield_now().await;
        }
    }
}

pub(super) const WHOLE_FILE: Range = Range {
    start: Position {
        line: 0,
        character: 0,
    },
    end: Position {
        line: u32::MAX,
        character: 0,
    },
};

/// Does slow work on another thread. It is told when the request has been cancelled.
pub(super) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&dyn Fn() -> bool) -> T + Send + 'static,
) -> Result<T> {
    struct CancelOnDrop(Arc<AtomicBool>);
    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let guard = CancelOnDrop(Arc::default());
    let flag = guard.0.clone();
    let work = move || with_large_stack(|| work(&|| flag.load(Ordering::Relaxed)));
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|_| internal_error())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_the_background_is_an_error() {
        let outcome: Result<()> = in_background(|_| panic!("a fault in a derivation")).await;
        assert_eq!(outcome, Err(internal_error()));
    }
}
