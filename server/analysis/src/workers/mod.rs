//! The threads that check, and the handle through which everything else talks to them.
//!
//! One lock guards the database. It is held to apply a change, to take or hand in a job, and to
//! read; never during a check.

#[cfg(test)]
mod tests;

use crate::check::{self, Job, Run};
use crate::db::{Role, Ticket};
use crate::{Database, FileId, FileSource, LoadError, Origin};
use std::ops::{Deref, Range};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// Enough for every pass over a term at the nesting limit. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;
/// Workers beyond one a core, started only while slow checks hold up the queue.
const SPARE_WORKERS: usize = 4;

pub(crate) type Checker = fn(&Arc<Job>, &dyn Fn() -> bool) -> Option<Run>;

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
    cores: usize,
    checker: Checker,
}

struct State {
    db: Database,
    workers: usize,
    sleeping: usize,
    is_ending: bool,
}

impl Analysis {
    pub fn new(disk: impl FileSource) -> Self {
        Self::with_checker(disk, check::check)
    }

    pub(crate) fn with_checker(disk: impl FileSource, checker: Checker) -> Self {
        let state = State {
            db: Database::new(Box::new(disk)),
            workers: 0,
            sleeping: 0,
            is_ending: false,
        };
        Self(Arc::new(Owner(Arc::new(Shared {
            state: Mutex::new(state),
            has_work: Condvar::new(),
            has_settled: Condvar::new(),
            cores: thread::available_parallelism().map_or(1, usize::from),
            checker,
        }))))
    }

    /// Gives a file the text of an editor, which wins over the disk until [`close`](Self::close).
    pub fn open(&self, origin: Origin, text: &str) -> FileId {
        self.change(|db| db.open(origin, text))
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

    /// Checks the items in a range of bytes, and what they use, before other queued work. An edit
    /// does this for its own items.
    pub fn hurry(&self, file: FileId, bytes: Range<usize>) {
        self.change(|db| db.hurry(file, bytes));
    }

    /// The results so far. Changes and new results wait for as long as this is kept.
    pub fn read(&self) -> impl Deref<Target = Database> + '_ {
        Reader(self.shared().lock())
    }

    /// The files whose text or results have changed since the last call.
    pub fn take_changes(&self) -> Vec<FileId> {
        let changed = std::mem::take(&mut self.shared().lock().db.changed);
        let mut changed: Vec<_> = changed.into_iter().collect();
        changed.sort_unstable();
        changed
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
            shared.rouse(&mut state, shared.cores + SPARE_WORKERS);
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
        // A second worker even on one core, so that an edit never waits for one slow check.
        shared.rouse(&mut state, shared.cores.max(2));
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

    /// If groups are queued, wakes a worker, or starts one if there are fewer than `most`.
    fn rouse(self: &Arc<Self>, state: &mut State, most: usize) {
        if !state.db.has_queue() {
            return;
        }
        if state.sleeping > 0 {
            self.has_work.notify_one();
        } else if state.workers < most {
            let has_started = stack_sizes().any(|bytes| {
                let shared = self.clone();
                let thread = thread::Builder::new()
                    .name("check".into())
                    .stack_size(bytes);
                thread.spawn(move || shared.work()).is_ok()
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
                self.has_settled.notify_all();
            }
            state.sleeping += 1;
            state = self
                .has_work
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
            state.sleeping -= 1;
        }
    }

    /// Runs jobs until none is ready.
    fn drain<'a>(self: &'a Arc<Self>, mut state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        while !state.is_ending
            && let Some(ticket) = state.db.next_ticket()
        {
            if self.cores > 1 {
                self.rouse(&mut state, self.cores);
            }
            drop(state);
            let run = self.run(&ticket);
            state = self.lock();
            if let Some(run) = run {
                state.db.finish(&ticket, &run);
            }
        }
        state
    }

    /// None if the ticket was cancelled.
    fn run(&self, ticket: &Ticket) -> Option<Arc<Run>> {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let mut earlier = ticket.earlier.iter().flatten();
            let reused = earlier.find(|run| run.answers(&ticket.job)).cloned();
            reused.or_else(|| (self.checker)(&ticket.job, &|| ticket.is_cancelled()).map(Arc::new))
        }));
        attempt.unwrap_or_else(|panic| Some(Arc::new(Run::panicked(&ticket.job, &*panic))))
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

/// The sizes to try in turn, since a cap on address space may refuse the full one.
fn stack_sizes() -> impl Iterator<Item = usize> {
    (0..4).map(|step| STACK_BYTES >> (2 * step))
}

/// Runs `work` on a stack that is large enough for any pass over a term or a type.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let work = Mutex::new(Some(work));
    let run = || {
        let work = work.lock().unwrap_or_else(PoisonError::into_inner).take();
        work.map(|work| work())
    };
    let result = thread::scope(|scope| {
        let spawn = |bytes| {
            thread::Builder::new()
                .stack_size(bytes)
                .spawn_scoped(scope, run)
                .ok()
        };
        match stack_sizes().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            None => run(),
        }
    });
    result.unwrap_or_else(|| unreachable!("the work is taken once"))
}
