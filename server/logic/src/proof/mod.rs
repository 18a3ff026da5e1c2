//! Sequent proofs. Every [`Proof`] has passed the checker, rule by rule.

mod build;
mod check;
mod commute;
mod erase;
mod logical;
mod malleable;
mod strategy;
mod weight;

pub use erase::Erased;
pub use logical::Reduction;
pub use strategy::{Cut, Step};
pub use weight::PreWeight;

use crate::invalid::{Invalid, Result};
use crate::{Abstraction, Atom, Labelled, recurse};
use bllp_poly::Var;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Tells apart the formulas of a sequent, and follows one from the rule that gives it down to the
/// rule that uses it. It stands in for the exchange rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port(u64);

/// A formula of a sequent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Unique in its sequent.
    pub port: Port,
    /// What stands there.
    pub formula: Labelled,
}

/// A rule, with the formulas that it uses and gives, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Gives `N` and `P`, where `N ⊑ P⊥`.
    Axiom,
    /// Uses `N` from the first premise and `N⊥` from the second.
    Cut,
    /// Uses `[N]^p` and `[M]^q`, and gives `[N ⅋ M]^r` with `p ⊑ r` and `q ⊑ r`.
    Par,
    /// Uses `[P]^p` and `[Q]^q`, one from each premise, and gives `[P ⊗ Q]^r` with `r` below both.
    Tensor,
    /// A box over this index `y`. Uses `[N]_x^p` and every other formula `M` of its premise. Gives
    /// `[!_{x<p} N]_y^q`, and for each `M` a door below `Σ_{y<q} M`.
    Promotion(Var),
    /// Uses `[P]_x^p`, and gives `[A]_y^q` with `1 ⊑ q` and `A{y := 0} ⊑ ?_{x<p} P`.
    Dereliction,
    /// Gives any negative formula.
    Weakening,
    /// Uses `N` and `M`, and gives a formula below `N ⊎ M`.
    Contraction,
    /// Gives `[⊥]^p`.
    Bottom,
    /// Gives `[1]^p`, from no premise.
    One,
    /// Uses `[N]^p`, and gives `[∀V N]^p` for this `V`, which is not free in the conclusion.
    Forall(Atom),
    /// Uses `[P{V := Q}]^p` for this `Q`, and gives `[∃V P]^p`.
    Exists(Abstraction),
}

/// A valid proof. Clones share their nodes.
///
/// A path names a subproof by the positions of the premises that lead to it.
#[derive(Clone, Debug)]
pub struct Proof(Rc<Node>);

#[derive(Debug)]
struct Node {
    rule: Rule,
    premises: Vec<Proof>,
    uses: Vec<Port>,
    /// The premises' formulas that are not used, in order, then those that the rule gives.
    conclusion: Vec<Occurrence>,
    given: usize,
    size: usize,
    /// The resource variables and atoms that are free in any sequent or witness, sorted.
    free: Vec<Var>,
    /// Kept for a box, which most steps leave as it is.
    pre_weight: OnceCell<PreWeight>,
}

impl Drop for Node {
    fn drop(&mut self) {
        recurse(|| self.premises.clear());
    }
}

impl Port {
    /// A port that no proof has yet.
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl From<Labelled> for Occurrence {
    /// At a fresh port.
    fn from(formula: Labelled) -> Self {
        let port = Port::fresh();
        Self { port, formula }
    }
}

impl Rule {
    /// `Ax`, `Cut`, `⅋`, `⊗`, `!`, `?d`, `?w`, `?c`, `⊥`, `1`, `∀` or `∃`; in ASCII a word.
    pub fn name(&self, notation: bllp_poly::Notation) -> &'static str {
        let (ascii, unicode) = match self {
            Self::Axiom => ("axiom", "Ax"),
            Self::Cut => ("cut", "Cut"),
            Self::Par => ("par", "⅋"),
            Self::Tensor => ("tensor", "⊗"),
            Self::Promotion(_) => ("promotion", "!"),
            Self::Dereliction => ("dereliction", "?d"),
            Self::Weakening => ("weakening", "?w"),
            Self::Contraction => ("contraction", "?c"),
            Self::Bottom => ("bottom", "⊥"),
            Self::One => ("one", "1"),
            Self::Forall(_) => ("forall", "∀"),
            Self::Exists(_) => ("exists", "∃"),
        };
        notation.pick(ascii, unicode)
    }
}

impl Proof {
    /// The last rule.
    pub fn rule(&self) -> &Rule {
        &self.0.rule
    }

    /// The proofs of the last rule's premises.
    pub fn premises(&self) -> &[Self] {
        &self.0.premises
    }

    /// The sequent that is proved. At most one of its formulas is positive.
    pub fn conclusion(&self) -> &[Occurrence] {
        &self.0.conclusion
    }

    /// The formulas of the premises that the last rule uses up.
    pub fn uses(&self) -> &[Port] {
        &self.0.uses
    }

    /// The formulas of the conclusion that the last rule introduces.
    pub fn gives(&self) -> &[Occurrence] {
        &self.0.conclusion[self.0.conclusion.len() - self.0.given..]
    }

    /// The number of rules.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// The formula of the conclusion at a port.
    pub fn formula(&self, port: Port) -> Result<&Labelled> {
        let found = self.conclusion().iter().find(|o| o.port == port);
        let found = found.ok_or(Invalid::Violates("the sequent has the port"))?;
        Ok(&found.formula)
    }

    /// The positive formula of the conclusion.
    pub fn positive(&self) -> Option<&Occurrence> {
        self.conclusion().iter().find(|o| !o.formula.is_negative())
    }

    /// The subproof at the end of a path.
    pub fn at(&self, path: &[usize]) -> Result<&Self> {
        path.iter().try_fold(self, |proof, &at| proof.premise(at))
    }

    fn premise(&self, at: usize) -> Result<&Self> {
        let premise = self.premises().get(at);
        premise.ok_or(Invalid::Violates("the path stays in the proof"))
    }

    /// The formula that the last rule uses in this position.
    fn used(&self, at: usize) -> Result<&Labelled> {
        self.premises()[at.min(self.premises().len() - 1)].formula(self.uses()[at])
    }

    fn introduces(&self, port: Port) -> bool {
        self.gives().iter().any(|given| given.port == port)
    }

    /// The position of the premise whose conclusion has a port.
    fn premise_with(&self, port: Port) -> Result<usize> {
        let at = self.premises().iter().position(|p| p.formula(port).is_ok());
        at.ok_or(Invalid::Violates("the sequent has the port"))
    }

    /// The same rule, on other premises or giving other formulas.
    fn rebuilt(&self, premises: Vec<Self>, gives: Vec<Occurrence>) -> Result<Self> {
        Self::new(self.rule().clone(), premises, self.uses().to_vec(), gives)
    }

    fn with_premise(&self, at: usize, premise: Self) -> Result<Self> {
        let mut premises = self.premises().to_vec();
        premises[at] = premise;
        self.rebuilt(premises, self.gives().to_vec())
    }

    /// Replaces the subproof at the end of a path.
    fn change(&self, path: &[usize], how: impl FnOnce(&Self) -> Result<Self>) -> Result<Self> {
        let (mut below, mut top) = (Vec::new(), self);
        for &at in path {
            below.push((top, at));
            top = top.premise(at)?;
        }
        let rebuild = |premise, (proof, at): (&Self, usize)| proof.with_premise(at, premise);
        below.into_iter().rev().try_fold(how(top)?, rebuild)
    }
}
