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
