//! Derivations: every choice that the rules leave open, written beside the term.
//!
//! Nothing here is trusted.

use crate::{Atom, BinderId, Formula, Joint, Resource, Scheme, Type, Weights};
use bllp_poly::{Poly, Var};

/// The derivation of one definition.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub scheme: Scheme,
    /// The weights that recursive calls assume. Each one given is checked.
    pub claims: Weights,
    /// Indexed by `TermId`.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default)]
pub struct Step {
    /// The rules below the term's own, lowest first.
    pub wrappers: Vec<Wrapper>,
    pub rule: Rule,
}

/// A rule that does not change the term.
#[derive(Clone, Debug)]
pub enum Wrapper {
    Generalize(Atom),
    Instantiate(Formula),
    Subsume(Type),
    /// Opens the sizes of a value variable.
    Open(BinderId, Box<Opening>),
}

/// The annotation of a term's own rule.
#[derive(Clone, Debug, Default)]
pub enum Rule {
    /// No choice is needed.
    #[default]
    Plain,
    /// Which index this use takes, for a variable whose type depends on it.
    Var {
        at: Poly,
    },
    /// For a definition, an assumed name, or `[a] t` with an assumed `a`.
    Global(Instance),
    /// The arrow type of the whole abstraction.
    Lambda(Type),
    /// The variable that numbers the entries of the argument, where something depends on it.
    App {
        index: Var,
    },
    Mu(Type),
    /// For each position of the spine, the first index that this use takes. Missing ones are 0.
    Name {
        starts: Vec<Poly>,
    },
    /// The result, and the size of each recursive field. Also the type of `undefined`.
    Construct {
        ty: Type,
        parts: Vec<Poly>,
    },
    Match(Box<Cases>),
}

/// What is put for the variables of a [`Scheme`].
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub formulas: Vec<Formula>,
    pub sizes: Vec<Poly>,
}

#[derive(Clone, Debug)]
pub struct Cases {
    /// Opens the sizes of the scrutinee, around the arms and their join.
    pub opening: Option<Opening>,
    pub split: Split,
    pub join: Join,
}

/// The sizes that a match gives to recursive fields.
#[derive(Clone, Debug)]
pub enum Split {
    /// Each has this size, and the scrutinee at most one more. Also for types with no such field.
    Each(Poly),
    /// `size` names the scrutinee's size, unless that is the variable `size` already. In each arm
    /// it is one more than the sum of that arm's `parts`: a new variable for each recursive field.
    Sum { size: Var, parts: Vec<Vec<Var>> },
}

/// An upper bound on the type, the uses and the weights of some branches.
#[derive(Clone, Debug)]
pub struct Join {
    pub ty: Type,
    pub weights: Weights,
    /// Each resource with its first index, if its type depends on that, and its count.
    pub uses: Vec<(Resource, Option<Poly>, Poly)>,
}

/// Names the exact sizes of one value, so that a bound on their sum can be used.
#[derive(Clone, Debug)]
pub struct Opening {
    /// A new variable for each slot that is opened.
    pub slots: Vec<Option<Var>>,
    /// The variables in which the join is written: each stands for a weighted sum of the slots.
    pub sums: Vec<(Var, Joint)>,
    pub join: Join,
}
