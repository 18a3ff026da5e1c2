//! The trusted checker of bllp typing derivations.
//!
//! [`check`] walks a term with its annotations, applies one rule at each node and adds up the
//! weight. It never searches, and only it can build a [`Checked`]. The rules stand in
//! `rules.rs`, `iteration_rules.rs`, `data_rules.rs` and `join.rs`, one function each, in the order
//! of `docs/type-system.md`. [`are_about`] tells which code a result belongs to.

mod check;
mod checker;
mod code;
mod context;
mod cost;
mod data;
mod data_rules;
mod demand;
mod derivation;
mod equal;
mod iteration;
mod iteration_rules;
mod join;
mod label;
mod order;
mod primitive;
mod refusal;
mod rules;
mod substitute;
mod subtype;
mod term;
mod types;

#[doc(hidden)]
pub use check::check_with;
pub use check::{Callee, Checked, Observer, Subject, are_about, check, check_again};
pub use code::Code;
pub use context::{FIRST_CONSTANT, is_constant};
pub use cost::{Construct, Model, PerModel};
pub use data::{Constructor, ConstructorDecl, Data, DataDecl, Field, FieldSize};
pub use demand::{Demand, Interval, Resource, Use, Weights};
pub use derivation::{Cases, Derivation, Instance, Join, Opening, Rule, Split, Step, Wrapper};
#[doc(hidden)]
pub use iteration::{Church, Iteration, Unrolling};
pub use primitive::Primitive;
pub use refusal::{Reason, Refusal};
pub use term::{Arm, BinderId, Body, Continuation, GlobalId, Operator, Pattern, Term, TermId};
pub use types::{Alias, Atom, Formula, Joint, Name, Range, Scheme, Sum, Type, TypeKind};

/// Which rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Calculus {
    /// A count on each arrow, with data and recursion.
    #[default]
    Default,
    /// The paper's terms, and one label for each spine.
    Paper,
}
