//! The kernel's annotations, before the unknowns in them are solved.

use crate::types::{Formula, Joint, Ty};
use bllp_kernel::{Atom, BinderId, Resource};
use bllp_poly::Var;
use bllp_solve::Expr;

#[derive(Default)]
pub(super) struct Step {
    /// Innermost first.
    pub(super) wrappers: Vec<Wrapper>,
    pub(super) rule: Rule,
}

pub(super) enum Wrapper {
    Generalize(Atom),
    Instantiate(Formula),
    Subsume(Ty),
    Open(BinderId, Box<Opening>),
}

#[derive(Default)]
pub(super) enum Rule {
    #[default]
    Plain,
    Var(Expr),
    Global(Vec<Formula>, Vec<Expr>),
    Lambda(Ty),
    App(Var),
    Mu(Ty),
    Name(Vec<Expr>),
    Construct(Ty, Vec<Expr>),
    Match(Box<(Option<Opening>, Split, Join)>),
}

pub(super) enum Split {
    Each(Expr),
    Sum(Var, Vec<Vec<Var>>),
}

pub(super) struct Join {
    pub(super) ty: Ty,
    pub(super) weights: [Expr; 3],
    pub(super) uses: Vec<(Resource, Option<Expr>, Expr)>,
}

pub(super) struct Opening {
    pub(super) slots: Vec<Option<Var>>,
    pub(super) sums: Vec<(Var, Joint)>,
    pub(super) join: Join,
}
