//! The trusted checker of bllp typing derivations.

mod cost;
mod data;
mod term;

pub use cost::{Construct, Model, PerModel};
pub use data::{Constructor, ConstructorDecl, Data, DataDecl, Field, FieldSize};
pub use term::{Arm, BinderId, Body, Continuation, GlobalId, Operator, Pattern, Term, TermId};

/// Which rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Calculus {
    /// A count on each arrow, with data and recursion.
    #[default]
    Default,
    /// The paper's terms, and one label for each spine.
    Paper,
}
