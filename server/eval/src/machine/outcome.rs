//! What a run reports.

use crate::{Place, Symbol, Value};
use bllp_kernel::{Model, PerModel};
use std::fmt;

/// When a run gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most transitions, as the `machine` model counts them.
    pub fuel: u64,
    /// The most closures, frames, bindings and constructors alive at once. One takes about 100 bytes.
    pub cells: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            fuel: 100_000_000,
            cells: 10_000_000,
        }
    }
}

/// What a run has paid so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub(super) paid: PerModel<u64>,
}

impl Cost {
    /// None for `head`, which counts the steps of a [`Reduction`](crate::Reduction) and not of K.
    pub fn get(&self, model: Model) -> Option<u64> {
        (model != Model::Head).then_some(self.paid[model as usize])
    }
}

/// One move of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    /// Enters the closure that a variable is bound to, or fetches its value.
    Variable,
    /// Enters the body of a definition.
    Definition,
    /// Pushes an argument.
    Application,
    /// Pops an argument.
    Lambda,
    /// Captures the stack.
    Mu,
    /// Restores a captured stack.
    Name,
    Literal,
    Operator,
    Constructor,
    Match,
    LetStrict,
    /// Hands a value to the frame on top of the stack.
    Return,
    /// Free in the `machine` model.
    Tick,
}

impl Transition {
    /// The name of the typing rule for the same construct, or `return`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Variable => "var",
            Self::Definition => "def",
            Self::Application => "app",
            Self::Lambda => "abs",
            Self::Mu => "mu",
            Self::Name => "name",
            Self::Literal => "int",
            Self::Operator => "op",
            Self::Constructor => "con",
            Self::Match => "match",
            Self::LetStrict => "let!",
            Self::Return => "return",
            Self::Tick => "tick",
        }
    }
}

/// Why the machine makes no further transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// Data met an empty stack.
    Value(Value),
    /// A `\` met an empty stack.
    Function,
    /// An assumed name came into focus.
    Assumed(Symbol),
    /// No transition applies to this term. A typed program gets here only at `undefined`.
    Stuck(Stuck, Option<Place>),
    OutOfFuel,
    OutOfMemory,
}

impl Halt {
    /// Whether the run reached its end.
    pub fn is_result(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Function | Self::Assumed(_))
    }
}

/// What went wrong in an untyped run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    DataApplied,
    FunctionForData,
    JumpOnStack,
    NotAnInteger,
    NoArm,
    Unbound,
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DataApplied => "data is applied to an argument",
            Self::FunctionForData => "a function stands where data is needed",
            Self::JumpOnStack => "`[a] t` is applied to an argument or used as data",
            Self::NotAnInteger => "an operand is not an integer",
            Self::NoArm => "no case fits the value",
            Self::Unbound => "a variable is not bound",
        })
    }
}

/// A finished run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub halt: Halt,
    pub cost: Cost,
}
