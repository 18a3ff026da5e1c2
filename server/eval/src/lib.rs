//! Running and rewriting core terms, typed or not.
//!
//! A [`Program`] links the bodies of definitions. A [`Machine`] runs one of them on K and counts
//! every cost model at once. A [`Reduction`] rewrites a pure one. [`Printer`] turns terms back
//! into source text. Given the derivations of a pure program, a [`Ledger`] weighs each configuration.

mod ledger;
mod machine;
mod print;
mod program;
mod reduce;
mod rename;
mod sugar;
mod value;

pub use ledger::{Fault, Ledger, Typing};
pub use machine::{
    Binding, Configuration, Cost, Halt, Limits, Machine, Run, Slot, Stuck, Transition,
};
pub use print::Printer;
pub use program::{Item, Linked, Place, Program, Symbol};
pub use reduce::{Impure, Marked, Reduction, Rule, Stop, Strategy};
#[doc(hidden)]
pub use sugar::{Step, Written, is_list, is_tuple};
pub use value::Value;

/// Runs one level of a recursion whose depth follows that of a term.
fn recurse<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}
