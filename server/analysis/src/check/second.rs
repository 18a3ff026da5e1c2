//! The second stage of checking a group, which sees the code of all that the group reaches.
//!
//! Both functions are pure. The results are kept for as long as the [`Reach`] is the same.

use super::{Checked, Run};
use std::sync::Arc;

/// The most definitions in a [`Reach`], unless the group alone has more.
pub(crate) const MOST_REACHED: usize = 2_000;

/// A group and what it refers to, directly or not, in any file.
#[derive(PartialEq)]
pub(crate) struct Reach {
    /// The members in order, with their first results; then the rest, nearest first, with their
    /// final results. An `assume` is listed too, and has no body.
    pub(crate) definitions: Vec<Reached>,
    /// Whether [`MOST_REACHED`] left some out.
    pub(crate) is_cut: bool,
}

pub(crate) struct Reached {
    pub(crate) run: Arc<Run>,
    /// Its position in the run's job and results.
    pub(crate) member: usize,
    /// Some for a function that was lifted out of that member: see [`Checked::body`].
    pub(crate) lifted: Option<usize>,
    /// For each `GlobalId` of its body, a position in [`Reach::definitions`]. None for what was
    /// cut, and for a name that a failed import may declare.
    pub(crate) references: Box<[Option<usize>]>,
}

impl Reach {
    /// The results of the first stage.
    pub(crate) fn first(&self) -> &Arc<Run> {
        &self.definitions[0].run
    }
}

impl PartialEq for Reached {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.run, &other.run)
            && (self.member, self.lifted, &self.references)
                == (other.member, other.lifted, &other.references)
    }
}

/// Whether a group with these first results gets a second stage.
pub(crate) fn is_wanted(_first: &Run) -> bool {
    false
}

/// The final results, one for each member. None if it was cancelled.
pub(crate) fn check(reach: &Reach, is_cancelled: &dyn Fn() -> bool) -> Option<Vec<Checked>> {
    (!is_cancelled()).then(|| reach.first().results.clone())
}
