//! Why a derivation is refused.

use crate::TermId;
use bllp_poly::{Poly, TooLarge};

/// A refused derivation, with the innermost term at fault.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// A position in the group.
    pub member: usize,
    pub term: Option<TermId>,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// The first is not `⊑` the second.
    NotBelow(Box<(Poly, Poly)>),
    /// A type does not grow with a variable that it must grow with.
    NotMonotone,
    /// A side condition fails; the text states it.
    Violates(&'static str),
    TooLarge,
    OutOfWork,
}

pub(crate) type Result<T> = std::result::Result<T, Reason>;

pub(crate) fn require(holds: bool, condition: &'static str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Reason::Violates(condition))
    }
}

impl From<TooLarge> for Reason {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}
