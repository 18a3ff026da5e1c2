//! Declared types whose names look like type variables, which inference must not invent.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) type LetterSet = Arc<BTreeSet<Arc<str>>>;

/// Such names in a file, and which of them a check has asked about. Only those answers are part of
/// its job, so typing `data T` on the way to `data Tree` does not check the whole file again.
pub(crate) struct Letters {
    taken: LetterSet,
    asked: Mutex<Vec<Arc<str>>>,
}

impl Letters {
    pub(crate) fn new(taken: LetterSet) -> Self {
        let asked = Mutex::default();
        Self { taken, asked }
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Err(at) = asked.binary_search_by(|known| (**known).cmp(name)) {
            asked.insert(at, bllp_syntax::normalize(name));
        }
        self.taken.contains(name)
    }

    /// Whether the check would have had the same answers from `other`.
    pub(crate) fn agrees_with(&self, other: &LetterSet) -> bool {
        let asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        asked
            .iter()
            .all(|name| self.taken.contains(name) == other.contains(name))
    }

    pub(super) fn taken(&self) -> &LetterSet {
        &self.taken
    }
}
