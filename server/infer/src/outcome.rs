//! What inference reports about a definition.

use crate::Interface;
use bllp_kernel::GlobalId;
use bllp_syntax::Diagnostic;
use std::sync::Arc;

/// With neither an interface nor an error, the fault lies in something that the definition uses.
#[derive(Clone, Default)]
pub struct Outcome {
    /// The type and the weights, as the kernel checked them.
    pub interface: Option<Arc<Interface>>,
    /// Where there is no interface but the shapes fit: the type in ASCII, with holes for all counts and sizes.
    pub shape: Option<String>,
    pub error: Option<Box<Diagnostic>>,
    /// Where the error's chain of places goes on, in another definition.
    pub entered: Option<EnteredParameter>,
}

/// The outcomes of a group, one for each member.
#[doc(hidden)]
#[non_exhaustive]
pub struct Inferred {
    pub outcomes: Vec<Outcome>,
    /// None if every member has an interface.
    pub reason: Option<Reason>,
    /// Where a bound in measures may still be found, the shape of each member. Else empty.
    pub outlines: Vec<Option<Arc<Interface>>>,
}

/// Why a group has no bound.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It uses something that has an error of its own.
    Waits,
    /// A written type does not resolve, or the text is outside the calculus.
    Written,
    /// The shapes do not fit. For all the reasons below, they do.
    Shape,
    /// It uses a definition that has no derivation, of which it sees only the shape.
    Underived,
    /// A count, a size or a cost feeds back into itself, and no polynomial was found for it.
    NoBound,
    /// A count or a size is above what some type allows.
    Exceeded,
    /// A weight is above what a `costs` clause states.
    CostExceeded,
    /// A `costs` clause names an unknown variable, or a model in which there is no weight.
    BadCost,
    /// The kernel found a side condition broken.
    SideCondition,
    /// The work or a polynomial passed its limit.
    Limit,
    /// A fault in inference.
    Internal,
}

impl Reason {
    /// Whether the shapes fit, and only a bound is lacking or a stated one is not met.
    pub fn is_about_bounds(self) -> bool {
        matches!(
            self,
            Self::NoBound | Self::Exceeded | Self::CostExceeded | Self::Limit
        )
    }
}

/// A parameter of another definition that is entered more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnteredParameter {
    pub definition: GlobalId,
    /// Its position among that definition's outer `Lambda`s.
    pub parameter: usize,
}

/// The caller asked inference to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;
