//! Systems of inequalities between polynomials, and their least solutions.
//!
//! Every unknown is a polynomial in the variables of its [`World`], and has only lower bounds.
//! Nothing here knows about terms or types; a [`Tag`] is carried for the sake of errors.
//!
//! This crate serves the other crates of bllp, and its items may change in any release.

mod budget;
mod cover;
mod cut;
mod cycle;
mod evaluate;
mod expr;
mod linear;
mod refit;
mod require;
mod simplex;
mod template;
mod world;

pub use budget::{Budget, MAX_WORK};
pub use cycle::PREVIOUS;
pub use expr::{Bindings, Expr};
pub use require::{Purpose, Tag};
pub use world::{Role, World};

use bllp_kernel::{Model, Reason, Refusal};
use bllp_poly::{Poly, TooLarge, Var};
use expr::Node;
use require::{Check, Constraint};
use world::{VarInfo, WorldNode};

/// The highest degree that the solver tries for a recurrence. The `machine` weight must exist
/// too, and can have twice the degree of the `steps` weight.
pub const MAX_RECURRENCE_DEGREE: u32 = 24;

/// After this much work on a recurrence, no larger program is tried. Most that get this far have
/// no solution, and the user is better served by the reason than by a limit.
const PATIENCE: usize = 200_000;

pub struct System<'a> {
    pub budget: &'a Budget<'a>,
    /// Which factor of a product of two unknowns is raised; the other is held at 1.
    pub raises_first_factor: bool,
    /// Whether that choice came up.
    pub had_two_factors: bool,
    nodes: Vec<Node>,
    unknowns: Vec<Unknown>,
    constraints: Vec<Constraint>,
    checks: Vec<Check>,
    vars: Vec<VarInfo>,
    worlds: Vec<WorldNode>,
    /// For each variable, the worlds that have an equation for it, oldest first.
    equated: rustc_hash::FxHashMap<Var, smallvec::SmallVec<[World; 2]>>,
    /// Indexed like `nodes`, once solving starts.
    values: Vec<Poly>,
    marks: Vec<evaluate::Mark>,
}

/// `index < bound`
#[derive(Clone, Copy)]
pub struct Range {
    pub index: Option<Var>,
    pub bound: Expr,
}

impl From<Expr> for Range {
    fn from(bound: Expr) -> Self {
        Self { index: None, bound }
    }
}

/// What an unknown measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Size,
    Count,
    Weight(Model),
}

struct Unknown {
    expr: Expr,
    world: World,
    kind: Kind,
    /// Whether the user sees it. Such an unknown is made small first.
    is_visible: bool,
    /// The solution starts from here.
    floor: Poly,
    /// Positions in `constraints`.
    bounds: smallvec::SmallVec<[u32; 2]>,
}

/// Why an attempt ended without a solution.
#[derive(Debug)]
pub enum Stop {
    Cancelled,
    OutOfWork,
    TooLarge,
    /// These counts, which the caller chooses, blow up unless they are 1.
    Pin(Vec<Var>),
    Fails(Box<Inequality>),
    /// The nodes of a cycle that has no solution within the limits.
    Diverges(Vec<Expr>),
    /// A side condition that only the kernel checks does not hold.
    Refused(Box<Refusal>),
}

/// `lesser ⊑ greater`, which does not hold.
#[derive(Debug)]
pub struct Inequality {
    pub lesser: Poly,
    pub greater: Poly,
    /// The expression behind `greater`.
    pub limit: Expr,
    pub world: World,
    pub tag: Tag,
}

pub type Result<T> = std::result::Result<T, Stop>;

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::TooLarge => Self::TooLarge,
            Reason::OutOfWork => Self::OutOfWork,
            reason => Self::Refused(Box::new(Refusal {
                member: 0,
                term: None,
                reason,
            })),
        }
    }
}

impl<'a> System<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Self {
        let mut nodes = Vec::with_capacity(128);
        nodes.extend([Node::Known(Poly::zero()), Node::Known(Poly::one())]);
        Self {
            budget,
            raises_first_factor: false,
            had_two_factors: false,
            nodes,
            unknowns: Vec::with_capacity(32),
            constraints: Vec::with_capacity(32),
            checks: Vec::new(),
            vars: Vec::new(),
            worlds: Vec::new(),
            equated: Default::default(),
            values: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// Finds the least solution, and holds it against the upper bounds.
    pub fn solve(&mut self) -> Result<()> {
        self.solve_unknowns()?;
        let failed = self.failed_checks()?;
        if failed.is_empty() {
            return Ok(());
        }
        let first = self.first_error(&failed)?;
        // Two minimal solutions can be incomparable, as `5*n + 1` and `2*n + 4` are, so another
        // may fit under the upper bounds.
        match self.refit(&failed) {
            Ok(true) => return Ok(()),
            Err(stop @ Stop::Cancelled) => return Err(stop),
            Ok(false) | Err(_) => {}
        }
        self.unknowns
            .iter_mut()
            .for_each(|unknown| unknown.floor = Poly::zero());
        self.solve_unknowns()?;
        first.map_or(Ok(()), |inequality| Err(Stop::Fails(inequality)))
    }

    fn solve_unknowns(&mut self) -> Result<()> {
        self.forget_values();
        // Sizes go first, then counts: a failure there is the cause of any failure in a weight.
        let rank = |unknown: &Unknown| match unknown.kind {
            Kind::Size => 0,
            Kind::Count => 1,
            Kind::Weight(_) => 2,
        };
        let mut roots: Vec<_> = self
            .unknowns
            .iter()
            .map(|u| (rank(u), !u.is_visible, u.expr))
            .collect();
        roots.sort_unstable();
        roots
            .into_iter()
            .try_for_each(|(_, _, expr)| self.settle(expr))
    }
}
