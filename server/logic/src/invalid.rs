//! Why a formula, a proof or a derivation cannot be built.

use bllp_poly::TooLarge;
use std::fmt;

/// The reason for a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// This condition does not hold.
    Violates(&'static str),
    /// A polynomial is past its limits, or a type that shares its parts is too large as a tree.
    TooLarge,
}

pub(crate) type Result<T> = std::result::Result<T, Invalid>;

pub(crate) fn require(holds: bool, condition: &'static str) -> Result<()> {
    holds.then_some(()).ok_or(Invalid::Violates(condition))
}

impl From<TooLarge> for Invalid {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Violates(condition) => write!(f, "the rules require that {condition}"),
            Self::TooLarge => f.write_str("a polynomial or a formula is too large"),
        }
    }
}

impl std::error::Error for Invalid {}
