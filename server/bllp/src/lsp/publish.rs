//! The one task that tells the client what the checks found.
//!
//! It runs on the thread that applies edits, so a text and its version are read together, and an
//! older version never follows a newer one.

use super::state::{Document, State, lock};
use super::{diagnostics, progress};
use bllp_analysis::{File, FileId, Report};
use futures::FutureExt;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::mem::take;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url};

/// How often waiting requests look again while checks go on. The end of the checks cuts it short.
const TICK: Duration = Duration::from_millis(30);
/// After how long, and how often, work shows its progress and the errors found so far.
const LONG: Duration = Duration::from_millis(400);

/// What the client is still to be told.
#[derive(Default)]
pub(super) struct Outbox {
    files: HashMap<FileId, Published>,
    closed: Vec<Url>,
    /// Hints and lenses that the client has are out of date, and it does not know.
    must_refresh: bool,
}

#[derive(Default)]
struct Published {
    /// Whether the results have changed since they were last sent in full.
    is_due: bool,
    /// Whether the cause is an edit to this file, after which a client asks again by itself.
    was_edited: bool,
    has_new_text: bool,
    errors: Vec<Report>,
}

impl Outbox {
    pub(super) fn edited(&mut self, file: FileId) {
        let published = self.files.entry(file).or_default();
        (
            published.is_due,
            published.was_edited,
            published.has_new_text,
        ) = (true, true, true);
    }

    pub(super) fn closed(&mut self, file: FileId, uri: Url) {
        self.files.remove(&file);
        self.closed.push(uri);
    }

    pub(super) fn settings_changed(&mut self) {
        self.files.values_mut().for_each(|file| file.is_due = true);
        self.must_refresh = true;
    }

    pub(super) fn answered_in_part(&mut self) {
        self.must_refresh = true;
    }
}

#[derive(Serialize, Deserialize)]
struct Checked {
    uri: Url,
    version: i32,
}

impl Notification for Checked {
    type Params = Self;
    const METHOD: &'static str = "bllp/checked";
}

struct Update {
    document: Document,
    diagnostics: Vec<Diagnostic>,
    is_final: bool,
}

impl State {
    pub(super) async fn publish_for_ever(self: Arc<Self>) {
        loop {
            self.has_changed.notified().await;
            if AssertUnwindSafe(self.follow_checks())
                .catch_unwind()
                .await
                .is_err()
            {
                let message = "bllp failed to report its results, which is a bug.";
                self.tell(MessageType::ERROR, message.to_owned());
                self.is_idle.send_replace(true);
            }
        }
    }

    async fn follow_checks(&self) {
        let start = Instant::now();
        let (mut last_report, mut bar) = (start, None);
        loop {
            if !self.analysis.read().is_settled() {
                let analysis = self.analysis.clone();
                tokio::task::spawn_blocking(move || analysis.wait_for(TICK))
                    .await
                    .ok();
            }
            self.is_idle.send_replace(false);
            let is_settled = self.analysis.read().is_settled();
            let is_report_due = last_report.elapsed() >= LONG;
            let is_long = start.elapsed() >= LONG;
            self.is_slow
                .store(is_long && !is_settled, Ordering::Relaxed);
            self.publish(|file| is_report_due || is_long && file.has_new_text)
                .await;
            if is_settled || is_report_due {
                self.refresh();
            }
            if is_settled {
                // An edit may have come while the messages were being sent.
                self.is_idle.send_replace(!self.has_news());
                return;
            }
            if is_report_due {
                last_report = Instant::now();
                let now = self.analysis.read().progress();
                if self.abilities().progress {
                    bar.get_or_insert_with(|| progress::show(self.client.clone(), now))
                        .send_replace(now);
                }
            }
        }
    }

    fn has_news(&self) -> bool {
        let outbox = lock(&self.outbox);
        let is_due = outbox.files.values().any(|file| file.is_due);
        is_due || !outbox.closed.is_empty() || !self.analysis.read().is_settled()
    }

    async fn publish(&self, may_be_partial: impl Fn(&Published) -> bool) {
        let closed = take(&mut lock(&self.outbox).closed);
        let updates = self.updates(may_be_partial);
        for uri in closed {
            self.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
        for update in updates {
            let Document { uri, version } = update.document;
            (self.client)
                .publish_diagnostics(uri.clone(), update.diagnostics, Some(version))
                .await;
            if update.is_final && self.abilities().wants_checked {
                self.client
                    .send_notification::<Checked>(Checked { uri, version })
                    .await;
            }
        }
    }

    fn updates(&self, may_be_partial: impl Fn(&Published) -> bool) -> Vec<Update> {
        let Outbox {
            files,
            must_refresh,
            ..
        } = &mut *lock(&self.outbox);
        for file in self.analysis.take_changes() {
            files
                .entry(file)
                .and_modify(|published| published.is_due = true);
        }
        let db = self.analysis.read();
        let update = |(id, published): (&FileId, &mut Published)| {
            let file = db.file(*id).filter(|_| published.is_due)?;
            let is_final = db.is_settled() || file.visible().all(File::is_settled);
            if !is_final && !may_be_partial(published) {
                return None;
            }
            published.has_new_text = false;
            let errors = diagnostics::errors(file);
            if is_final {
                published.is_due = false;
                *must_refresh |= !take(&mut published.was_edited);
            } else if errors == published.errors {
                return None;
            }
            published.errors = errors;
            Some(Update {
                document: self.documents.get(id)?.clone(),
                diagnostics: self.diagnostics(file, &published.errors),
                is_final,
            })
        };
        files.iter_mut().filter_map(update).collect()
    }

    /// Each request has its own task, because a client may take long to answer, or never do.
    fn refresh(&self) {
        if !take(&mut lock(&self.outbox).must_refresh) {
            return;
        }
        let [hints, lenses, tokens] = [(); 3].map(|()| self.client.clone());
        if self.abilities().refreshes_hints {
            tokio::spawn(async move { hints.inlay_hint_refresh().await });
        }
        if self.abilities().refreshes_lenses {
            tokio::spawn(async move { lenses.code_lens_refresh().await });
        }
        if self.abilities().refreshes_tokens {
            tokio::spawn(async move { tokens.semantic_tokens_refresh().await });
        }
    }
}
