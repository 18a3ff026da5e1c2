//! Which results may still change.

use bllp_analysis::{File, Freshness, Item};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The items whose check is still to come, and all that build on them.
pub struct Unsettled(Mutex<Freshness>);

impl Unsettled {
    /// Among the items that `file` sees. Only those that are asked about cost anything.
    pub fn of(file: File<'_>) -> Self {
        Self(Mutex::new(Freshness::of(file)))
    }

    pub fn is_empty(&self) -> bool {
        self.freshness().is_all_final()
    }

    /// False for an item whose bound holds, and is only waiting to be tightened.
    pub fn contains(&self, item: Item<'_>) -> bool {
        !self.freshness().is_true(item)
    }

    /// Like [`contains`](Self::contains), but true also for a bound that may be tightened.
    pub fn may_change(&self, item: Item<'_>) -> bool {
        !self.freshness().is_final(item)
    }

    fn freshness(&self) -> MutexGuard<'_, Freshness> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
