//! Resource polynomials: natural combinations of products of binomials `C(x, k)`.
//!
//! Arithmetic is exact. An operation whose result would pass one of the limits below
//! returns [`TooLarge`]; nothing wraps and nothing is rounded.

mod arithmetic;
mod monomial;
mod poly;
mod print;

pub use dashu_int::UBig as Natural;
pub use monomial::{Monomial, Var};
pub use poly::Poly;
pub use print::{Notation, numbered};

/// The highest total degree of a product.
pub const MAX_DEGREE: u32 = 64;
/// The most terms in a product.
pub const MAX_TERMS: usize = 4096;
/// The most bits in a coefficient of a product.
pub const MAX_BITS: usize = 16_384;

/// A result would pass [`MAX_DEGREE`], [`MAX_TERMS`] or [`MAX_BITS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl std::fmt::Display for TooLarge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "a polynomial is past the limits of degree {MAX_DEGREE}, {MAX_TERMS} terms or {MAX_BITS} bits in a coefficient"
        )
    }
}

impl std::error::Error for TooLarge {}
