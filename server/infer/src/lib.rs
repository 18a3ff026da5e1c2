//! Inference of bllp types and weights.

mod input;
mod outcome;
mod pending;

pub use input::{Annotation, Definition, Global, Reference, TypeName, TypeScope};
pub use outcome::{Cancelled, EnteredParameter, Outcome};
pub use pending::{
    Alias, Entry, Explanation, Interface, Judgement, assume, declare_alias, declare_data, explain,
    infer,
};
