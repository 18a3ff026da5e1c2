//! The kernel's annotations, before the unknowns in them are solved.

use crate::types::{Church, Formula, Joint, Ty};
use bllp_kernel::{Atom, BinderId, Body, Resource};
use bllp_poly::Var;
use bllp_solve::Expr;

#[derive(Default)]
pub(super) struct Step {
    /// Innermost first.
    pub(super) wrappers: Vec<Wrapper>,
    pub(super) rule: Rule,
    pub(super) iteration: Option<Box<Iteration>>,
}

impl Step {
    /// One for each term.
    pub(super) fn blank(body: &Body) -> Vec<Self> {
        body.terms.iter().map(|_| Self::default()).collect()
    }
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

pub(super) struct Iteration {
    pub(super) church: Church,
    pub(super) level: Var,
    pub(super) invariant: Ty,
    pub(super) unrolling: Option<Unrolling>,
}

pub(super) struct Unrolling {
    pub(super) round: Var,
    pub(super) gap: Var,
    pub(super) rest: Option<Var>,
    pub(super) step: Join,
    pub(super) base: Join,
    pub(super) outermost: Vec<Step>,
}

pub(super) struct Opening {
    pub(super) slots: Vec<Option<Var>>,
    pub(super) sums: Vec<(Var, Joint)>,
    pub(super) join: Join,
}
