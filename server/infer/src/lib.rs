//! Inference of bllp types and weights. The search is not trusted: it ends in a derivation, and
//! every weight that it reports is the kernel's, for the code that was asked about.
//!
//! A group of definitions becomes a `problem`, with its written types and its shapes. Each
//! `strategy` then has `generate` make inequalities with unknowns, which `bllp-solve` solves, and
//! `search` repeats that where a choice is open. `interface` audits what the kernel accepts, and
//! `bllp-report` explains a failure. `docs/inference.md` has the method.

mod declare;
mod explanation;
mod generate;
mod group;
mod input;
mod interface;
mod naming;
mod outcome;
mod problem;
mod raise;
mod search;
mod strategy;
mod types;
mod verdict;

#[doc(hidden)]
pub use bllp_facts::Growth;
#[doc(hidden)]
pub use bllp_written::HOLE;
pub use declare::{Alias, assume, declare_alias, declare_data};
pub use explanation::{Entry, Explanation, Judgement};
pub use group::{explain, explain_with_forall, infer, infer_with_reason, shapes, variable_shapes};
pub use input::{Annotation, Definition, Global, Reference, TypeName, TypeScope};
pub use interface::Interface;
pub use outcome::{Cancelled, EnteredParameter, Inferred, Outcome, Reason};
