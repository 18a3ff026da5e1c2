//! Types as text: reads written types and declarations, and prints checked types.
//!
//! It is trusted, since it decides what the names in a shown type stand for. It solves nothing.
//!
//! This crate serves the other crates of bllp, and its items may change in any release.

mod alias;
mod constants;
mod data;
mod exists;
mod named;
mod poly;
mod print;
mod resolve;
mod tree;
mod words;

pub use alias::{Alias, AliasFault, declare_alias};
pub use constants::{constant, constant_name};
pub use data::declare_data;
pub use poly::{cost_model, resolve_poly, resolve_with_norms};
pub use print::{HOLE, Printer, type_variable_names};
pub use resolve::{Resolver, TypeName, TypeScope};
pub use tree::{
    Binding, Count, Fault, Stated, StatedRange, TypeVariable, Variables, Written, WrittenFormula,
    fault,
};
pub use words::{ordinal, plural};
