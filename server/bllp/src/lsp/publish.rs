//! The one task that tells the client what the checks found.
//!
//! It runs on the thread that applies edits, so a text and its version are read together, and an
//! older version never follows a newer one.

use super::lock::lock;
use super::state::outbox::{Outbox, Published};
use super::state::{Document, State};
use super::{diagnostics, progress};
use bllp_analysis::{File, FileId};
use futures::FutureExt;
use serde::{Deserialize, Serialize};
use std::mem::take;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url};

/// How often waiting requests look again while checks go on. The end of hurried checks cuts it short.
const TICK: Duration = Duration::from_millis(30);
/// After how long, and how often, work shows its progress and the errors found so far.
const LONG: Duration = Duration::from_millis(400);

#[derive(Clone, Serialize, Deserialize)]
struct Version {
    uri: Url,
    version: i32,
}

enum Decided {}

impl Notification for Decided {
    type Params = Version;
    const METHOD: &'static str = "bllp/decided";
}

enum Checked {}

impl Notification for Checked {
    type Params = Version;
    const METHOD: &'static str = "bllp/checked";
}

struct Update {
    document: Document,
    /// None if the client has them.
    diagnostics: Option<Vec<Diagnostic>>,
    is_decided: bool,
    is_final: bool,
}

pub(super) async fn publish_for_ever(state: Arc<State>) {
    state.analysis.limit_advice(diagnostics::WARNINGS_READ);
    loop {
        state.has_changed.notified().await;
        if AssertUnwindSafe(follow_checks(&state))
            .catch_unwind()
            .await
            .is_err()
        {
            let message = "bllp failed to report its results, which is a bug.";
            state.tell(MessageType::ERROR, message.to_owned());
            state.is_idle.send_replace(true);
        }
    }
}

async fn follow_checks(state: &State) {
    let start = Instant::now();
    let (mut last_report, mut bar) = (start, None);
    let (mut tick, mut done) = (start + TICK, state.analysis.read().progress().done);
    loop {
        let has_results = state.analysis.read().is_settled()
            || timeout_at(tick, state.has_results.notified()).await.is_ok();
        if tick <= Instant::now() {
            let now = state.analysis.read().progress().done;
            // Slow checks hold every worker.
            if std::mem::replace(&mut done, now) == now {
                state.analysis.add_worker();
            }
            tick = Instant::now() + TICK;
        }
        state.is_idle.send_replace(false);
        let is_settled = state.analysis.read().is_settled();
        let is_checked = state.analysis.read().is_checked();
        let is_report_due = last_report.elapsed() >= LONG;
        let is_long = start.elapsed() >= LONG;
        state
            .is_slow
            .store(is_long && !is_checked, Ordering::Relaxed);
        publish(state, |file| is_report_due || is_long && file.has_new_text).await;
        if is_settled || has_results || is_report_due {
            refresh(state);
        }
        if is_settled {
            // An edit may have come while the messages were being sent.
            state.is_idle.send_replace(!has_news(state));
            return;
        }
        if is_checked {
            bar = None;
        } else if is_report_due {
            last_report = Instant::now();
            let now = state.analysis.read().progress();
            if state.abilities().progress {
                bar.get_or_insert_with(|| progress::show(state.client.clone(), now))
                    .send_replace(now);
            }
        }
    }
}

fn has_news(state: &State) -> bool {
    let outbox = lock(&state.outbox);
    let is_due = outbox
        .files
        .values()
        .any(|file| file.is_due || file.is_doubted);
    is_due || !outbox.closed.is_empty() || !state.analysis.read().is_settled()
}

async fn publish(state: &State, may_be_partial: impl Fn(&Published) -> bool) {
    let closed = take(&mut lock(&state.outbox).closed);
    let updates = updates(state, may_be_partial);
    for uri in closed {
        state
            .client
            .publish_diagnostics(uri, Vec::new(), None)
            .await;
    }
    for update in updates {
        let Document { uri, version, .. } = update.document;
        if let Some(diagnostics) = update.diagnostics {
            (state.client)
                .publish_diagnostics(uri.clone(), diagnostics, Some(version))
                .await;
        }
        let version = Version { uri, version };
        if update.is_decided && state.abilities().wants_decided {
            (state.client)
                .send_notification::<Decided>(version.clone())
                .await;
        }
        if update.is_final && state.abilities().wants_checked {
            state.client.send_notification::<Checked>(version).await;
        }
    }
}

fn updates(state: &State, may_be_partial: impl Fn(&Published) -> bool) -> Vec<Update> {
    let Outbox {
        files,
        must_refresh,
        ..
    } = &mut *lock(&state.outbox);
    let (changed, db) = state.analysis.take_changes_and_read();
    for id in &changed {
        if let Some(published) = files.get_mut(id) {
            published.is_due = true;
            *must_refresh |= !published.was_edited;
        }
    }
    for id in db.viewers(changed) {
        files.entry(id).and_modify(|file| file.is_doubted = true);
    }
    let update = |(id, published): (&FileId, &mut Published)| {
        let file = db
            .file(*id)
            .filter(|_| published.is_due || published.is_doubted)?;
        let is_checked = db.is_checked() || file.visible().all(File::is_settled);
        let is_final = is_checked && !file.awaits_advice();
        // The errors go out once as soon as they are known, and after that only with news.
        let is_owed = published.is_due
            && !published.is_ahead
            && (is_checked || file.visible().all(File::is_decided));
        if !is_checked && !is_owed && !may_be_partial(published) {
            return None;
        }
        published.has_new_text = false;
        let document = state.documents.get(id)?.clone();
        let diagnostics = diagnostics::of_document(state, file, &document.uri);
        published.is_ahead = (published.is_ahead || is_owed) && !is_final;
        let was_due = is_checked && take(&mut published.is_due);
        if is_checked {
            (published.is_doubted, published.was_edited) = (false, false);
        }
        let is_news = is_owed || diagnostics != published.diagnostics;
        if is_news {
            published.diagnostics = diagnostics.clone();
        }
        (is_news || was_due).then(|| Update {
            document,
            diagnostics: is_news.then_some(diagnostics),
            is_decided: is_owed,
            is_final,
        })
    };
    files.iter_mut().filter_map(update).collect()
}

/// Each request has its own task, because a client may take long to answer, or never do.
fn refresh(state: &State) {
    if !take(&mut lock(&state.outbox).must_refresh) {
        return;
    }
    let [hints, lenses, tokens] = [(); 3].map(|()| state.client.clone());
    if state.abilities().refreshes_hints {
        tokio::spawn(async move { hints.inlay_hint_refresh().await });
    }
    if state.abilities().refreshes_lenses {
        tokio::spawn(async move { lenses.code_lens_refresh().await });
    }
    if state.abilities().refreshes_tokens {
        tokio::spawn(async move { tokens.semantic_tokens_refresh().await });
    }
}
