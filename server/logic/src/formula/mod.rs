//! Polarized formulas.

mod labelled;
pub(crate) mod shape;
mod substitution;

pub use labelled::Labelled;
pub use substitution::{Abstraction, Substitution};

use crate::invalid::{Result, require};
use bllp_poly::{Poly, Var};
use shape::{Kind, Shape};
use std::sync::atomic::{AtomicU32, Ordering};

/// Variables from here up belong to this crate. Callers number their own well below it.
pub const FIRST_FRESH: u32 = 3 << 30;

/// A resource variable, or the variable of an atom, that occurs nowhere yet.
pub fn fresh() -> Var {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    Var(FIRST_FRESH + NEXT.fetch_add(1, Ordering::Relaxed) % (shape::FIRST_BOUND - FIRST_FRESH))
}

/// Which half of the grammar a formula belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// `V(p…)`, `1`, `⊗`, `!` and `∃`.
    Positive,
    /// `V⊥(p…)`, `⊥`, `⅋`, `?` and `∀`.
    Negative,
}

/// A propositional variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    /// Its identity, which no resource variable shares.
    pub var: Var,
    /// How many polynomials it takes.
    pub arity: usize,
}

/// A positive or negative formula. `==` ignores the names of bound variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub(crate) polarity: Polarity,
    pub(crate) shape: Shape,
}

/// The main connective of a formula. Its polarity says which of two duals it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `V(p…)` or `V⊥(p…)`.
    Atom(Atom, Vec<Poly>),
    /// `1` or `⊥`.
    Unit,
    /// `⊗` or `⅋`.
    Pair(Formula, Formula),
    /// `!_{x<p} N` or `?_{x<p} P`, with `[N]_x^p` or `[P]_x^p`.
    Exponential(Labelled),
    /// `∃` or `∀`, over atoms of this arity. [`Formula::instance`] gives the body.
    Quantifier(usize),
}

impl std::ops::Not for Polarity {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }
}

impl Atom {
    /// An atom that occurs nowhere yet.
    pub fn fresh(arity: usize) -> Self {
        let var = fresh();
        Self { var, arity }
    }
}

impl Formula {
    fn new(polarity: Polarity, kind: Kind) -> Self {
        let shape = kind.into();
        Self { polarity, shape }
    }

    /// `V(sizes)` or `V⊥(sizes)`.
    pub fn atom(polarity: Polarity, atom: Atom, sizes: Vec<Poly>) -> Result<Self> {
        require(sizes.len() == atom.arity, "an atom has all its sizes")?;
        Ok(Self::new(polarity, Kind::Atom(atom, sizes)))
    }

    /// `1` or `⊥`.
    pub fn unit(polarity: Polarity) -> Self {
        Self::new(polarity, Kind::Unit)
    }

    /// `⊗` of two positive formulas, or `⅋` of two negative ones.
    pub fn pair(left: Self, right: Self) -> Result<Self> {
        let polarity = left.polarity;
        require(polarity == right.polarity, "⊗ and ⅋ join one polarity")?;
        Ok(Self::new(polarity, Kind::Pair(left.shape, right.shape)))
    }

    /// `!_{x<p} N` from `[N]_x^p`, or `?_{x<p} P` from `[P]_x^p`.
    pub fn exponential(inner: Labelled) -> Self {
        Self::new(!inner.polarity, Kind::Exponential(inner.bound, inner.body))
    }

    /// `∃V P` or `∀V N`.
    pub fn quantified(atom: Atom, body: &Self) -> Result<Self> {
        let kind = Kind::Quantifier(atom.arity, body.shape.close_atom(atom)?);
        Ok(Self::new(body.polarity, kind))
    }

    /// `N ⊸_x^p M`, that is `?_{x<p} N⊥ ⅋ M`, from `[N]_x^p` and `M`.
    pub fn arrow(argument: &Labelled, result: Self) -> Result<Self> {
        require(argument.is_negative(), "an argument's type is negative")?;
        Self::pair(Self::exponential(argument.negated()), result)
    }

    /// Which half of the grammar this is in.
    pub fn polarity(&self) -> Polarity {
        self.polarity
    }

    /// The main connective, with the immediate subformulas.
    pub fn connective(&self) -> Connective {
        let polarity = self.polarity;
        let part = |shape: &Shape| Self {
            polarity,
            shape: shape.clone(),
        };
        match self.shape.kind() {
            Kind::Atom(atom, sizes) => Connective::Atom(*atom, sizes.clone()),
            Kind::Unit => Connective::Unit,
            Kind::Pair(left, right) => Connective::Pair(part(left), part(right)),
            Kind::Exponential(bound, body) => Connective::Exponential(Labelled {
                polarity: !polarity,
                body: body.clone(),
                bound: bound.clone(),
            }),
            Kind::Quantifier(arity, _) => Connective::Quantifier(*arity),
        }
    }

    /// The body of a quantified formula, with `witness` put for its atom.
    pub fn instance(&self, witness: &Abstraction) -> Result<Self> {
        let (polarity, shape) = (self.polarity, witness.instantiate(&self.shape)?);
        Ok(Self { polarity, shape })
    }

    /// The De Morgan dual.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self {
            polarity: !self.polarity,
            shape: self.shape.clone(),
        }
    }

    /// `self ⊑ other`: a proof of `other` also gives one of `self`.
    pub fn is_below(&self, other: &Self) -> bool {
        match (self.polarity, other.polarity) {
            (Polarity::Positive, Polarity::Positive) => self.shape.is_below(&other.shape),
            (Polarity::Negative, Polarity::Negative) => other.shape.is_below(&self.shape),
            _ => false,
        }
    }

    /// Whether a resource variable, or the variable of an atom, is free here.
    pub fn mentions(&self, var: Var) -> bool {
        self.shape.mentions(var)
    }

    /// Applies a substitution, without capture.
    pub fn substitute(&self, with: &Substitution) -> Result<Self> {
        let (polarity, shape) = (self.polarity, with.shape(&self.shape)?);
        Ok(Self { polarity, shape })
    }
}
