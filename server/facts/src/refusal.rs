//! Why there is no system, or why claims about one are refused.

use crate::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The program does something that no rule covers; the text says what.
    Uncovered(&'static str, Place),
    /// A side condition fails; the text states it.
    Violates(&'static str),
    /// The prover has no proof of an obligation of this procedure.
    Unproved(usize),
    TooManyPaths,
    OutOfWork,
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;

pub(crate) fn require(holds: bool, condition: &'static str) -> Result<()> {
    holds.then_some(()).ok_or(Refusal::Violates(condition))
}

pub(crate) fn nth<T>(items: &[T], at: usize) -> Result<&T> {
    (items.get(at)).ok_or(Refusal::Violates("what is cited exists"))
}
