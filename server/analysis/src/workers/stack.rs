//! Threads with room for deep terms.

use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Enough for every pass over a term at the nesting limit. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;

/// The sizes to try in turn, since a cap on address space may refuse the full one.
pub(super) fn stack_sizes() -> impl Iterator<Item = usize> {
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
