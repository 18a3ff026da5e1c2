//! Built-in operations that stand where a constructor does: `Construct(primitive, operands)`.

use crate::Construct;

/// An operation on strict operands, which are evaluated from left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    Divide,
    Remainder,
    Greater,
    GreaterOrEqual,
    NotEqual,
    /// Has any type, costs nothing, and stops the run.
    Undefined,
}

impl Primitive {
    /// In the order of the declaration.
    pub(crate) const ALL: [Self; 6] = [
        Self::Divide,
        Self::Remainder,
        Self::Greater,
        Self::GreaterOrEqual,
        Self::NotEqual,
        Self::Undefined,
    ];

    /// How it is written, in ASCII.
    pub fn name(self) -> &'static str {
        ["/", "%", ">", ">=", "!=", "undefined"][self as usize]
    }

    /// How many integers it takes.
    pub fn arity(self) -> usize {
        if self == Self::Undefined { 0 } else { 2 }
    }

    /// Whether the result is a `Bool`.
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Greater | Self::GreaterOrEqual | Self::NotEqual)
    }

    /// The row of the price table that it pays.
    pub fn price(self) -> Construct {
        match self {
            Self::Undefined => Construct::Assumed,
            _ => Construct::Operator,
        }
    }
}
