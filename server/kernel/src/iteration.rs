//! What a derivation says where a Church numeral or list is not simply instantiated.
//!
//! Nothing here is trusted. It stands beside a [`Derivation`](crate::Derivation), as one list for
//! each definition.

use crate::{Join, Step, TermId, Type};
use bllp_poly::{Poly, Var};

/// One use of `count_down` or `unroll`.
#[derive(Clone, Debug)]
pub struct Iteration {
    /// For `count_down` the numeral, outside its wrappers. For `unroll` its application to both
    /// arguments, inside its wrappers.
    pub term: TermId,
    pub church: Church,
    /// The variable of the invariant.
    pub level: Var,
    pub invariant: Type,
    /// None for `count_down`.
    pub unrolling: Option<Unrolling>,
}

/// `forall X. !{i < size} (before… -o X{i} -o after… -o X{i + 1}) -o X{0} -o [X{size}]{returns}`
#[derive(Clone, Debug)]
pub struct Church {
    pub size: Poly,
    /// More than 1 for a numeral that jumps back to its own continuation.
    pub returns: Poly,
    /// The step's other arguments, each with its count.
    pub before: Vec<(Poly, Type)>,
    pub after: Vec<(Poly, Type)>,
    /// Whether `X{0}` comes before the step.
    pub is_base_first: bool,
}

#[derive(Clone, Debug)]
pub struct Unrolling {
    /// Numbers the entries of the step.
    pub round: Var,
    /// How many levels a round skips.
    pub gap: Var,
    /// If the size is a variable, a new one for that size less 1.
    pub rest: Option<Var>,
    /// Above both typings of one round. Its type plays no part.
    pub step: Join,
    /// Above both typings of the base. Its type is that of one return.
    pub base: Join,
    /// Indexed by `TermId`: the second typing of the step and the base, as the outermost term.
    pub outermost: Vec<Step>,
    /// The iterations inside that typing.
    pub nested: Vec<Iteration>,
}
