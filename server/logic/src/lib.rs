//! Bounded polarized linear logic, after Dal Lago and Pellitta, *Complexity Analysis in Presence
//! of Control Operators and Higher-Order Functions* (LPAR 2013).
//!
//! - [`Formula`] and [`Labelled`] are the formulas, with negation, `⊑`, sums and substitution.
//! - A [`Proof`] is valid by construction: [`Proof::new`] checks each rule. Its methods are the
//!   malleability lemmas, cut elimination, weights and erasure.
//! - [`Additive`] and [`Multiplicative`] are derivations for λμ-terms. The first converts to the
//!   second, which translates to a proof.
//! - [`Names`] lays all of these out as trees, for text, LaTeX and JSON.
//!
//! The weight of a proof falls at each step of [`Proof::step`]:
//!
//! ```
//! use bllp_logic::{Proof, fresh};
//! use bllp_poly::Poly;
//!
//! // A box that may be opened once, and a dereliction that opens it.
//! let (one, port) = Proof::one(Poly::one())?;
//! let (opener, why_not) = one.derelict(port)?;
//! let (inside, bottom) = opener.copy()?.bottom(Poly::one())?;
//! let (boxed, _) = inside.promote(bottom, fresh(), Poly::one())?;
//!
//! let mut proof = opener.cut(why_not, &boxed)?;
//! let mut weights = vec![proof.weight()?];
//! while let Some(step) = proof.step()? {
//!     proof = step.proof;
//!     weights.push(proof.weight()?);
//! }
//! assert_eq!(weights, [2, 1, 0].map(Poly::from));
//! # Ok::<(), bllp_logic::Invalid>(())
//! ```
#![warn(missing_docs)]

mod formula;
mod invalid;
mod proof;
mod show;
mod typing;

pub use formula::{
    Abstraction, Atom, Connective, FIRST_FRESH, Formula, Labelled, Polarity, Substitution, fresh,
};
pub use invalid::Invalid;
pub use proof::{Cut, Erased, Occurrence, Port, PreWeight, Proof, Reduction, Rule, Step};
pub use show::Names;
pub use typing::{
    Additive, Checked, Entry, Judgement, Multiplicative, Sort, Translation, TypingRule, Unfit,
    Variable,
};

/// Runs one level of a recursion whose depth follows that of a formula or a proof.
fn recurse<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
