//! Counted work, so that a result is the same on every machine.

use crate::miss::{Miss, Result};
use std::cell::Cell;

pub(crate) struct Budget<'a> {
    left: Cell<usize>,
    spent: Cell<usize>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(work: usize, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self {
            left: Cell::new(work),
            spent: Cell::new(0),
            is_cancelled,
        }
    }

    /// One unit is about one multiplication.
    pub(crate) fn spend(&self, work: usize) -> Result<()> {
        let before = self.left.get();
        let left = before.saturating_sub(work);
        self.left.set(left);
        self.spent.set(self.spent.get() + (before - left));
        if left == 0 {
            return Err(Miss::OutOfWork);
        }
        if before >> 16 != left >> 16 && (self.is_cancelled)() {
            return Err(Miss::Cancelled);
        }
        Ok(())
    }

    pub(crate) fn refill(&self, work: usize) {
        self.left.set(work);
    }

    pub(crate) fn spent(&self) -> usize {
        self.spent.get()
    }

    pub(crate) fn left(&self) -> usize {
        self.left.get()
    }
}
