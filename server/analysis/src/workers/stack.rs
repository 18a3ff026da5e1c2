//! Threads with room for deep terms.

use std::panic::resume_unwind;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

/// Enough for every pass over a term at the nesting limit. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// What a thread gets even when there is no room left.
const LEAST_BYTES: usize = 4 << 20;

/// The address space that stacks may still take.
static ROOM: Mutex<usize> = Mutex::new(usize::MAX);

/// Keeps all stacks within about this many bytes. To be called before any is made.
#[doc(hidden)]
pub fn limit_stacks(bytes: usize) {
    *room() = bytes;
}

fn room() -> MutexGuard<'static, usize> {
    ROOM.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Room for one stack, given back when it is dropped.
pub(super) struct Stack(usize);

impl Stack {
    /// At most a third of the room, so that there is always some for the next thread.
    pub(super) fn take() -> Self {
        let mut room = room();
        let bytes = STACK_BYTES.min(*room / 3);
        *room -= bytes;
        Self(bytes)
    }

    /// Whether it is worth starting a thread that is not needed.
    pub(super) fn is_ample(&self) -> bool {
        self.0 >= STACK_BYTES / 2
    }

    /// The sizes to try in turn, since the system may refuse the full one.
    pub(super) fn sizes(&self) -> impl Iterator<Item = usize> + use<> {
        let smaller = |&bytes: &usize| Some(bytes / 4).filter(|&bytes| bytes >= LEAST_BYTES);
        std::iter::successors(Some(self.0.max(LEAST_BYTES)), smaller)
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        *room() += self.0;
    }
}

/// Runs `work` on a stack that is large enough for any pass over a term or a type.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let stack = Stack::take();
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
        match stack.sizes().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            None => run(),
        }
    });
    result.unwrap_or_else(|| unreachable!("the work is taken once"))
}
