//! How a request waits for checks, and lets other messages in while it reads a long file.

use super::State;
use crate::lsp::protocol::lines::Lines;
use bllp_analysis::{File, Item};
use bllp_ide::Unsettled;
use std::ops;
use std::sync::atomic::Ordering;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Range, Url};

/// The bytes that a query over a whole file covers before it lets other messages in.
const SLICE_BYTES: usize = 32 << 10;

/// How long a client that will ask again waits for second stages. A quick one then shows no flicker.
const BRIEF_FOR_SECOND_STAGES: Duration = Duration::from_millis(8);

/// How long a request waits for the checks that it depends on. Then it answers with what there is.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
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

impl State {
    /// Waits until the results for the items in a range are final, or patience runs out.
    pub(crate) async fn settle(&self, uri: &Url, range: Range, patience: Patience) {
        self.hurry(uri, |_, lines| Some(lines.offsets(range)));
        self.settle_with(uri, patience, |file, lines, unsettled| {
            (file.items_in(lines.offsets(range))).any(|item| unsettled.may_change(item))
        })
        .await
    }

    /// Has some bytes of a file checked before the rest.
    pub(crate) fn hurry(
        &self,
        uri: &Url,
        bytes: impl FnOnce(File<'_>, &Lines) -> Option<ops::Range<usize>>,
    ) {
        self.glance_at_disk();
        let found = self.read(uri, |file, lines| {
            Some((
                file.id(),
                bytes(file, lines).filter(|_| !Unsettled::of(file).is_empty())?,
            ))
        });
        // Hurrying a whole long file would only undo the hurry for what is on the screen.
        if let Some((file, bytes)) = found.filter(|(_, bytes)| bytes.len() <= SLICE_BYTES) {
            self.analysis.hurry(file, bytes);
        }
    }

    pub(crate) async fn settle_with(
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
            must_wait.then(|| (db.progress(), db.awaits_only_second_stages()))
        };
        let (stalled, in_all) = patience.limits(self.is_slow.load(Ordering::Relaxed));
        let mut results = self.is_idle.subscribe();
        let (start, mut last) = (Instant::now(), None);
        let mut deadline = start;
        while let Some(progress @ (_, is_tightening)) = progress_while_waiting() {
            if last.replace(progress) != Some(progress) {
                deadline = (Instant::now() + stalled).min(start + in_all);
            }
            if is_tightening && matches!(patience, Patience::Brief) {
                deadline = start + BRIEF_FOR_SECOND_STAGES;
            }
            if timeout_at(deadline, results.changed()).await.is_err() {
                return;
            }
        }
    }

    /// Visits the items in a range, a slice at a time. An edit on the way ends it with an error.
    pub(crate) async fn each_item(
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
