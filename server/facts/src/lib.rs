//! The trusted checker of bounds in measures and facts. `docs/measures.md` has the rules.
//!
//! [`unfold`] walks a definition with unknown arguments, through the bodies of its callees, and
//! gives a [`System`] of first-order procedures. [`check`] holds [`Claims`] about those procedures
//! against each of their paths, and asks for a [`Proof`] of each inequality. Neither searches, and
//! only they can build a [`System`] and a [`Bounded`].
//!
//! This crate serves bllp's own crates, and promises no stable interface.
#![doc(hidden)]

mod check;
mod claims;
mod growth;
mod linear;
mod measure;
mod polynomial;
mod program;
mod proof;
mod refusal;
mod scene;
mod system;
mod types;
mod walk;

pub use check::{Bounded, Obligation, Prover, check};
pub use claims::{Bound, Ceiling, Claim, Claims, Norm, Product, Raise, Raises};
pub use growth::Growth;
pub use linear::{Linear, Var};
pub use measure::{Detail, Measure, Part};
pub use polynomial::{Monomial, Polynomial};
pub use program::{Definition, Place, Plan, Program, Typing};
pub use proof::{Combination, End, Proof, Step, log_law};
pub use refusal::Refusal;
pub use scene::{Clause, Log, Scene, Source};
pub use system::{
    Arithmetic, Call, Event, Exit, Input, Kind, MODELS, Path, Procedure, Quantity, System, Tally,
};
pub use types::{Shape, TypeId, Types};
pub use walk::unfold;
