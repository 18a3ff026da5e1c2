//! The threads that check, and the handle through which everything else talks to them.
//!
//! One lock guards the database. It is held to apply a change, to take or hand in a job, and to
//! read; never during a check.

#[cfg(test)]
mod second_tests;
mod stack;
mod stages;
#[cfg(test)]
mod tests;

pub use stack::{limit_stacks, with_large_stack};

#[cfg(test)]
use crate::check::{self, Job, Run};
use crate::db::{Audience, Lane, Request, Role, Ticket};
use crate::{Database, FileId, FileSource, LoadError, Origin};
use stack::Stack;
use stages::Stages;
use std::ops::{Deref, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Workers beyond one a core, started only while slow checks hold up the queue.
const SPARE_WORKERS: usize = 4;
/// How long other work rests once what was asked for is checked, so that the answer gets a core.
const ANSWER_TIME: Duration = Duration::from_millis(4);
/// The same after an edit, before long work: for its errors to go out, or the request for hints that
/// follows it to come in. It is shorter, since it also holds up hurried second stages.
const EDIT_TIME: Duration = Duration::from_millis(1);

/// Files that are kept checked. Every change returns at once, cancels the work that it made stale,
/// and starts the work that it calls for. Clones share the files.
#[derive(Clone)]
pub struct Analysis(Arc<Owner>);

/// Ends the workers when the last handle goes.
struct Owner(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
    has_settled: Condvar,
    stages: Stages,
}

struct State {
    db: Database,
    workers: usize,
    sleeping: usize,
    is_ending: bool,
    listener: Option<Box<dyn Fn() + Send>>,
    /// Whether someone has hurried work that is not done yet.
    is_awaited: bool,
    /// Whether the listener is still to hear that the last change is decided.
    owes_report: bool,
    /// Until then, no work begins from a later lane than this.
    rest: Option<(Instant, Lane)>,
}

impl Analysis {
    pub fn new(disk: impl FileSource) -> Self {
        Self::with_stages(disk, Stages::REAL)
    }

    #[cfg(test)]
    fn with_checker(disk: impl FileSource, first: stages::Checker) -> Self {
        Self::with_stages(
            disk,
            Stages {
                first,
                ..Stages::REAL
            },
        )
    }

    fn with_stages(disk: impl FileSource, stages: Stages) -> Self {
        let state = State {
            db: Database::new(Box::new(disk)),
            workers: 0,
            sleeping: 0,
            is_ending: false,
            listener: None,
            is_awaited: false,
            owes_report: false,
            rest: None,
        };
        Self(Arc::new(Owner(Arc::new(Shared {
            state: Mutex::new(state),
            has_work: Condvar::new(),
            has_settled: Condvar::new(),
            stages,
        }))))
    }

    /// Gives a file the text of an editor, which wins over the disk until [`close`](Self::close).
    pub fn open(&self, origin: Origin, text: &str) -> FileId {
        self.change(|db| db.open(origin, text))
    }

    /// From now on, what a built-in library defines is checked only if a file uses it.
    #[doc(hidden)]
    pub fn skip_unused_libraries(&self) {
        self.change(Database::skip_unused_libraries);
    }

    /// Opens another version of a file. Its imports look in `folder`, and nothing can import it.
    #[doc(hidden)]
    pub fn open_copy(&self, name: String, folder: &Path, text: &str) -> FileId {
        self.change(|db| db.open_copy(name, folder, text))
    }

    /// Replaces a range of bytes. Its ends may come in either order, and are moved back into the
    /// text and to the start of a character.
    pub fn edit(&self, file: FileId, bytes: Range<usize>, text: &str) {
        self.change(|db| db.edit(file, bytes, text));
    }

    /// Replaces the whole text. Items that are still there keep their results.
    pub fn set_text(&self, file: FileId, text: &str) {
        self.change(|db| db.set_text(file, text));
    }

    /// Goes back to the saved text. The file is dropped unless it is loaded, indexed or imported.
    pub fn close(&self, file: FileId) {
        self.change(|db| db.close(file));
    }

    /// Reads a saved file, checks it, and keeps it.
    pub fn load(&self, path: &Path) -> Result<FileId, LoadError> {
        self.change(|db| db.load(path, Role::Loaded))
    }

    /// Reads a saved file and keeps it for its names. It is checked only once it is opened, loaded,
    /// or imported by such a file.
    pub fn index(&self, path: &Path) -> Result<FileId, LoadError> {
        self.change(|db| db.load(path, Role::Indexed))
    }

    /// Tells that a saved file was created, changed or deleted.
    pub fn disk_changed(&self, path: &Path) {
        self.change(|db| db.disk_changed(path));
    }

    /// Does [`disk_changed`](Self::disk_changed) and then [`index`](Self::index) for many files,
    /// with one pass over the imports of all files instead of one for each. Tells whether
    /// the results of any file may change.
    #[doc(hidden)]
    pub fn refresh(&self, changed: &[PathBuf], indexed: &[PathBuf]) -> bool {
        self.change(|db| {
            let earlier = std::mem::take(&mut db.changed);
            changed.iter().for_each(|path| db.disk_changed(path));
            for path in indexed {
                db.load(path, Role::Indexed).ok();
            }
            db.commit();
            let has_changed = !db.changed.is_empty();
            db.changed.extend(earlier);
            has_changed
        })
    }

    /// Undoes [`load`](Self::load) and [`index`](Self::index).
    #[doc(hidden)]
    pub fn release(&self, files: &[FileId]) {
        self.change(|db| files.iter().for_each(|&file| db.release(file)));
    }

    /// Checks the items in a range of bytes, and what they use, before other queued work. An edit
    /// does this for its own items.
    pub fn hurry(&self, file: FileId, bytes: Range<usize>) {
        self.shared().lock().is_awaited = true;
        self.change(|db| db.hurry(file, bytes));
    }

    /// Looks for no advice, for a caller that shows no warnings.
    #[doc(hidden)]
    pub fn turn_off_advice(&self) {
        self.change(|db| db.set_audience(Audience::Nobody));
    }

    /// Looks only for the advice that an editor shows: in open files, and there in an error or among
    /// the first `warnings`.
    #[doc(hidden)]
    pub fn limit_advice(&self, warnings: usize) {
        self.change(|db| db.set_audience(Audience::Editor(warnings)));
    }

    /// Has `listener` called when hurried work is done, when a change leaves only sharpening and advice
    /// to do, and when all is done. It must not use the analysis.
    #[doc(hidden)]
    pub fn listen(&self, listener: impl Fn() + Send + 'static) {
        self.shared().lock().listener = Some(Box::new(listener));
    }

    /// Starts another worker on the queue, for a caller that has seen no check end for a while.
    #[doc(hidden)]
    pub fn add_worker(&self) {
        let shared = self.shared();
        shared.rouse(&mut shared.lock(), usize::MAX);
    }

    /// The results so far. Changes and new results wait for as long as this is kept.
    pub fn read(&self) -> impl Deref<Target = Database> + '_ {
        Reader(self.shared().lock())
    }

    /// The files whose text or results have changed since the last call.
    pub fn take_changes(&self) -> Vec<FileId> {
        self.take_changes_and_read().0
    }

    /// Both at one moment, so that no later change is about results that were already read.
    #[doc(hidden)]
    pub fn take_changes_and_read(&self) -> (Vec<FileId>, impl Deref<Target = Database> + '_) {
        let mut state = self.shared().lock();
        let mut changed = Vec::from_iter(std::mem::take(&mut state.db.changed));
        changed.sort_unstable();
        (changed, Reader(state))
    }

    /// Waits until all is checked.
    pub fn wait(&self) {
        while !self.wait_for(Duration::from_secs(1)) {}
    }

    /// Waits until all is checked or the time is up, and tells whether all is checked. If slow
    /// checks held every worker for all that time, another worker starts on the rest.
    pub fn wait_for(&self, time: Duration) -> bool {
        let shared = self.shared();
        let state = shared.lock();
        let done = state.db.progress().done;
        let waited = shared
            .has_settled
            .wait_timeout_while(state, time, |s| !s.db.is_settled());
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if state.db.progress().done == done && !time.is_zero() {
            shared.rouse(&mut state, usize::MAX);
        }
        state.db.is_settled()
    }

    fn shared(&self) -> &Arc<Shared> {
        &self.0.0
    }

    fn change<T>(&self, change: impl FnOnce(&mut Database) -> T) -> T {
        let shared = self.shared();
        let mut state = shared.lock();
        let result = change(&mut state.db);
        state.db.commit();
        state.owes_report = state.listener.is_some();
        // A second worker even on one core, so that an edit never waits for one slow check.
        let most = state.db.cores.max(2);
        shared.rouse(&mut state, most);
        if state.workers == 0 {
            state = shared.drain(state);
        }
        if state.db.is_settled() {
            shared.has_settled.notify_all();
        }
        result
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// If groups are queued, wakes a worker, or starts one if there are fewer than `most`. Hurried
    /// work does not count those that are in a second stage.
    fn rouse(self: &Arc<Self>, state: &mut State, most: usize) {
        if !state.has_work() {
            return;
        }
        let is_hurried = state.db.next_lane().is_some_and(Lane::is_hurried);
        let slow = usize::from(is_hurried) * state.db.running_second();
        let most = most
            .saturating_add(slow)
            .min(state.db.cores + SPARE_WORKERS);
        if state.sleeping > 0 {
            self.has_work.notify_one();
        } else if state.workers < most {
            let stack = Arc::new(Stack::take());
            let is_worthwhile = state.workers < 2 || stack.is_ample();
            let has_started = is_worthwhile
                && stack.sizes().any(|bytes| {
                    let (shared, stack) = (self.clone(), stack.clone());
                    let thread = thread::Builder::new().name("check".into());
                    let work = move || {
                        let _stack = stack;
                        shared.work();
                    };
                    thread.stack_size(bytes).spawn(work).is_ok()
                });
            state.workers += usize::from(has_started);
        }
    }

    fn work(self: Arc<Self>) {
        let mut state = self.lock();
        loop {
            state = self.drain(state);
            if state.is_ending {
                return;
            }
            if state.db.is_settled() {
                state.is_awaited = false;
                self.has_settled.notify_all();
                state.tell_listener();
            }
            state.sleeping += 1;
            state = match state.rest.filter(|_| state.has_work()) {
                Some((end, _)) => {
                    let rest = end.saturating_duration_since(Instant::now());
                    let waited = self.has_work.wait_timeout(state, rest);
                    waited.unwrap_or_else(PoisonError::into_inner).0
                }
                None => (self.has_work.wait(state)).unwrap_or_else(PoisonError::into_inner),
            };
            state.sleeping -= 1;
        }
    }

    /// Runs checks, and between them searches for advice, until nothing is ready.
    fn drain<'a>(self: &'a Arc<Self>, mut state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        loop {
            state = self.run_checks(state);
            let Some(request) = state.next_request() else {
                return state;
            };
            drop(state);
            // A fault in advice costs only the advice.
            let search = catch_unwind(AssertUnwindSafe(|| request.search()));
            state = self.lock();
            let search = search.unwrap_or_else(|_| Some(Default::default()));
            state.db.finish_advice(request, search);
        }
    }

    fn run_checks<'a>(
        self: &'a Arc<Self>,
        mut state: MutexGuard<'a, State>,
    ) -> MutexGuard<'a, State> {
        let mut last = None;
        while !state.is_ending
            && let Some(mut ticket) = state.next_ticket(last)
        {
            let cores = state.db.cores;
            if cores > 1 {
                self.rouse(&mut state, cores);
            }
            drop(state);
            let run = self.stages.run(&mut ticket);
            state = self.lock();
            if let Some(run) = &run {
                state.db.finish(&ticket, run);
            }
            last = run.map(|_| ticket.lane);
        }
        state
    }
}

impl State {
    fn has_work(&self) -> bool {
        self.db.next_lane().is_some() || self.db.can_advise()
    }

    /// The results so far are announced first, so that they never wait for advice.
    fn next_request(&mut self) -> Option<Request> {
        if self.is_ending || self.rest.is_some() {
            return None;
        }
        let request = self.db.next_request()?;
        if !self.db.changed.is_empty() {
            self.tell_listener();
        }
        Some(request)
    }

    /// The next ticket of a worker that has just finished one from the lane `last`.
    fn next_ticket(&mut self, last: Option<Lane>) -> Option<Ticket> {
        if let Some(ticket) = self.db.next_ticket_up_to(Lane::Hurried) {
            return Some(ticket);
        }
        let was_hurried = last.is_some_and(Lane::is_hurried);
        let is_report_due = self.owes_report && self.db.has_just_decided_all();
        self.owes_report &= !is_report_due;
        if (was_hurried || is_report_due) && !self.db.is_settled() {
            self.tell_listener();
            let rest = match was_hurried && std::mem::take(&mut self.is_awaited) {
                true => Some((ANSWER_TIME, Lane::HurriedSecond)),
                false => {
                    (is_report_due || self.db.has_backlog()).then_some((EDIT_TIME, Lane::Hurried))
                }
            };
            // With no worker, nothing would take up the work again.
            if let Some((time, lane)) = rest.filter(|_| self.workers > 0) {
                self.rest = Some((Instant::now() + time, lane));
            }
        }
        self.rest = self.rest.filter(|&(end, _)| Instant::now() < end);
        (self.db).next_ticket_up_to(self.rest.map_or(Lane::Sharpening, |(_, lane)| lane))
    }

    fn tell_listener(&self) {
        if let Some(listener) = &self.listener {
            listener();
        }
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.is_ending = true;
        state.db.cancel_all();
        self.0.has_work.notify_all();
    }
}

struct Reader<'a>(MutexGuard<'a, State>);

impl Deref for Reader<'_> {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.0.db
    }
}
