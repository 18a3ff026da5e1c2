//! Inference of bllp types and weights. None of it is trusted: it ends in a derivation, and every
//! weight that it reports is the kernel's.
//!
//! A group of definitions goes through `written` (types as written), `shape` (unification),
//! `generate` (inequalities with unknowns), `solve` and the kernel. `search` repeats the last
//! three where a choice is open, and `report` explains a failure. `docs/inference.md` has the method.

mod budget;
mod constants;
mod declare;
mod explanation;
mod generate;
mod group;
mod input;
mod interface;
mod meaning;
mod outcome;
mod prepare;
mod print;
mod report;
mod search;
mod shape;
mod solve;
mod types;
mod unsigned;
mod written;

pub use declare::{Alias, assume, declare_alias, declare_data};
pub use explanation::{Entry, Explanation, Judgement};
pub use group::{explain, infer, variable_shapes};
pub use input::{Annotation, Definition, Global, Reference, TypeName, TypeScope};
pub use interface::Interface;
pub use outcome::{Cancelled, EnteredParameter, Outcome};
