//! Counted work, so that limits do not depend on the machine.

use crate::{Result, Stop};
use std::cell::Cell;

/// The work that one group of definitions may take. A unit is a visit to a type node or to a
/// term of a polynomial.
pub const MAX_WORK: usize = 12_000_000;

/// How often the caller is asked whether to stop.
const POLL_EVERY: usize = 1 << 12;

pub struct Budget<'a> {
    spent: Cell<usize>,
    limit: Cell<usize>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self {
            spent: Cell::new(0),
            limit: Cell::new(MAX_WORK),
            is_cancelled,
        }
    }

    pub fn spend(&self, work: usize) -> Result<()> {
        let before = self.spent.get();
        let after = before.saturating_add(work);
        self.spent.set(after);
        if after > self.limit.get() {
            Err(Stop::OutOfWork)
        } else if before / POLL_EVERY != after / POLL_EVERY && (self.is_cancelled)() {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Allows exactly this much more.
    pub fn allow(&self, work: usize) {
        self.limit.set(self.spent.get().saturating_add(work));
    }
}
