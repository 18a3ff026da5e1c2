//! The search for bounds in measures and facts. None of it is trusted: it ends in claims and
//! proofs, and what it reports is a [`Bounded`](bllp_facts::Bounded). `docs/measures.md` has the method.
//!
//! `search` tries plans in turn. For each, the kernel walks the program, `analyst` finds claims
//! about the procedures, and `prover` answers the kernel's obligations.
//!
//! This crate serves bllp's own crates, and promises no stable interface.
#![doc(hidden)]

mod analyst;
mod attempt;
mod budget;
mod cycles;
mod geometry;
mod graph;
mod memory;
mod miss;
mod plan;
mod prover;
mod refinement;
mod search;
mod template;
mod typing;

pub use bllp_facts::Growth;
pub use miss::{Miss, Output};
pub use prover::prove;
pub use refinement::Hints;
pub use search::{Found, Request, Stated, search};
