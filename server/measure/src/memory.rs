//! Answers that are kept from one search to the next.
//!
//! A caller's search meets its callees' procedures again, and so does the search after a keystroke.
//! A question is known by a hash of all that its answer depends on. An answer that is remembered
//! counts as the work that it took, so no result depends on what was searched before. The kernel
//! checks every claim and proof anew, so two equal hashes could at worst lose a bound.

use crate::budget::Budget;
use crate::miss::{Miss, Result};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::any::{Any, TypeId};
use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// How many answers are kept at least. At twice as many, the older half goes.
const KEPT: usize = 5_000;

/// The work that it took, and a `Result` of what was asked for, unless the budget ended first.
type Answer = (usize, Option<Arc<dyn Any + Send + Sync>>);

/// The newer answers, and the older.
static ANSWERS: LazyLock<Mutex<[FxHashMap<u64, Answer>; 2]>> = LazyLock::new(Mutex::default);

/// What `answer` gives, or gave for the same question.
pub(crate) fn remembered<T: Clone + Send + Sync + 'static>(
    question: u64,
    budget: &Budget<'_>,
    answer: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let key = FxBuildHasher.hash_one((TypeId::of::<T>(), question));
    if let Some((work, known)) = recall(key) {
        let known = (known.as_ref()).and_then(|known| known.downcast_ref::<Result<T>>());
        if known.is_some() || work >= budget.left() {
            budget.spend(work)?;
            return known.cloned().unwrap_or(Err(Miss::OutOfWork));
        }
    }
    let (before, result) = (budget.spent(), answer());
    let work = budget.spent() - before;
    match result {
        Err(Miss::Cancelled) => {}
        _ if budget.left() == 0 => {
            keep(key, (work, None));
            return Err(Miss::OutOfWork);
        }
        Ok(_) | Err(Miss::OutOfWork) => keep(key, (work, Some(Arc::new(result.clone())))),
        // Any other miss names a place.
        Err(_) => {}
    }
    result
}

fn recall(key: u64) -> Option<Answer> {
    let [newer, older] = &*ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
    newer.get(&key).or_else(|| older.get(&key)).cloned()
}

fn keep(key: u64, answer: Answer) {
    let mut answers = ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
    let [newer, older] = &mut *answers;
    if newer.len() >= KEPT {
        *older = std::mem::take(newer);
    }
    newer.insert(key, answer);
}
