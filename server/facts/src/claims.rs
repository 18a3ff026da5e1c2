//! What is claimed of each procedure. Nothing here is trusted.

use crate::{Linear, Var};
use dashu_ratio::RBig;

/// One for each procedure of a system.
pub type Claims = Vec<Claim>;

#[derive(Clone, Debug, Default)]
pub struct Claim {
    /// Facts about the inputs. The rest is claimed only where they hold.
    pub requires: Vec<Linear>,
    /// A call goes to a lower level, or to the same one and a rank that is lower by 1.
    pub level: usize,
    pub rank: Bound,
    /// Norms of the inputs that the facts may mention. They are numbered after the outputs.
    pub norms: Vec<Norm>,
    /// For each exit, facts about the inputs and outputs of a call that ends there.
    pub facts: Vec<Vec<Linear>>,
    /// For the facts about resources, on each path.
    pub counts: Vec<Raises>,
    pub ceilings: Vec<Ceiling>,
}

/// An output is at most a bound less a refund, at every exit.
#[derive(Clone, Debug)]
pub struct Ceiling {
    pub output: Var,
    pub bound: Bound,
    /// Multiples of natural results.
    pub refund: Vec<(Var, RBig)>,
    /// For each path.
    pub raises: Vec<Raises>,
}

/// A resource polynomial in norms of the inputs. No coefficient is negative.
pub type Bound = Vec<(RBig, Product)>;

/// A product of binomials `C(norm, k)`.
pub type Product = Vec<(Norm, u32)>;

/// A natural number that the inputs fix.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Norm {
    /// `e`, or 0 if that is negative.
    Positive(Linear),
    /// `⌈log₂ e⌉`, or 0 if `e` is below 1.
    Log(Linear),
    /// The positive part of the difference of two logarithms.
    LogGap(Linear, Linear),
    /// The lesser of two positive parts.
    Least(Linear, Linear),
    /// The greater of two positive parts.
    Greatest(Linear, Linear),
}

/// The variables of a path that are replaced by upper bounds.
pub type Raises = Vec<(Var, Raise)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Raise {
    /// An output of a call, by the callee's ceiling at this position.
    Ceiling(usize),
    /// The result of a multiplication, by the product of its factors' magnitudes.
    Product,
    /// Any variable, by an expression in older ones that it is proved not to pass.
    To(Linear),
    /// A variable in a logarithm that a call is given, by the limits of an `Int`. Elsewhere it stays.
    Word,
}

impl Norm {
    pub fn arguments(&self) -> Vec<&Linear> {
        match self {
            Self::Positive(e) | Self::Log(e) => vec![e],
            Self::LogGap(a, b) | Self::Least(a, b) | Self::Greatest(a, b) => vec![a, b],
        }
    }

    /// The same norm of other expressions.
    pub fn map(&self, mut change: impl FnMut(&Linear) -> Option<Linear>) -> Option<Self> {
        Some(match self {
            Self::Positive(e) => Self::Positive(change(e)?),
            Self::Log(e) => Self::Log(change(e)?),
            Self::LogGap(a, b) => Self::LogGap(change(a)?, change(b)?),
            Self::Least(a, b) => Self::Least(change(a)?, change(b)?),
            Self::Greatest(a, b) => Self::Greatest(change(a)?, change(b)?),
        })
    }
}
