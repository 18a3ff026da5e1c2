//! The code that a bound is about, and the choices that a walk of it leaves open.

use crate::{Detail, Measure, TypeId, Types};
use bllp_kernel::{Body, TermId};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A definition, at position 0, with all that it reaches. None stands for an assumed name.
#[derive(Debug)]
pub struct Program(pub Vec<Option<Definition>>);

#[derive(Clone, Debug)]
pub struct Definition {
    pub body: Arc<Body>,
    /// The position of each `GlobalId`.
    pub references: Vec<usize>,
}

/// A subterm of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub definition: usize,
    pub term: TermId,
}

/// Simple types for one body, in its own type variables.
#[derive(Clone, Debug, Default)]
pub struct Typing {
    /// Indexed by `TermId`.
    pub terms: Vec<TypeId>,
    /// Indexed by `BinderId`.
    pub binders: Vec<TypeId>,
    /// For each use of a definition, what is put for that one's type variables.
    pub instances: FxHashMap<TermId, Vec<TypeId>>,
}

/// Nothing here is trusted: the walk checks the type of each value where it is used.
#[derive(Clone)]
pub struct Plan {
    pub types: Types,
    /// For each definition that has a simple type.
    pub typings: Arc<[Option<Typing>]>,
    /// What is put for the type variables of the root.
    pub instance: Vec<TypeId>,
    /// Whether a use of a definition calls a procedure. Otherwise its body is walked in place.
    pub is_called: Vec<bool>,
    /// In the procedures of the first definition, the first step of the second is walked in place
    /// all the same: once on a path for each call that is written outside it, or else once.
    pub unrolled: Vec<(usize, usize)>,
    pub detail: Detail,
    /// Measures that are left out, with all that are made of them.
    pub unmeasured: Vec<Measure>,
    /// The definitions whose procedures have one exit for all constructors of a result. An
    /// enumeration always has one for each.
    pub merged: Vec<usize>,
    /// Whether a procedure knows the constructor of each argument, where its caller does. That of
    /// an enumeration it always does.
    pub has_heads: bool,
    /// Whether two calls on the same data are also walked together.
    pub has_pairs: bool,
    /// Whether a run may stop at `undefined` or at an assumed name.
    pub may_stop: bool,
    /// Whether the root's function arguments may enter their own arguments more than once.
    pub has_rates: bool,
    /// The most transitions to walk.
    pub fuel: usize,
    /// The most paths through one procedure.
    pub max_paths: usize,
}
