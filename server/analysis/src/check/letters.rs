//! Declared types whose names look like type variables, which inference must not invent.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) type LetterSet = Arc<BTreeSet<Arc<str>>>;

/// Such names in a file, and which of them a check has asked about. Only those answers are part of
/// its job, so typing `data T` on the way to `data Tree` does not check the whole file again.
pub(crate) struct Letters(Mutex<Answers>);

struct Answers {
    taken: LetterSet,
    asked: Vec<Arc<str>>,
}

impl Letters {
    pub(crate) fn new(taken: LetterSet) -> Self {
        let asked = Vec::new();
        Self(Mutex::new(Answers { taken, asked }))
    }

    fn answers(&self) -> MutexGuard<'_, Answers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        let Answers { taken, asked } = &mut *self.answers();
        if let Err(at) = asked.binary_search_by(|known| (**known).cmp(name)) {
            asked.insert(at, bllp_syntax::normalize(name));
        }
        taken.contains(name)
    }

    /// Whether the check would have had the same answers from `other`.
    pub(crate) fn agrees_with(&self, other: &LetterSet) -> bool {
        self.answers().agree_with(other)
    }

    /// The same, and if so, later questions are answered from `other`.
    pub(crate) fn adopt(&self, other: &LetterSet) -> bool {
        let mut answers = self.answers();
        let agrees = answers.agree_with(other);
        if agrees {
            answers.taken = other.clone();
        }
        agrees
    }

    pub(super) fn taken(&self) -> LetterSet {
        self.answers().taken.clone()
    }
}

impl Answers {
    fn agree_with(&self, other: &LetterSet) -> bool {
        (self.asked.iter()).all(|name| self.taken.contains(name) == other.contains(name))
    }
}
