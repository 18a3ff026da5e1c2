//! Labelled formulas and their sums.

use super::shape::{Kind, Shape, bound};
use super::{Abstraction, Connective, Formula, Polarity, Substitution};
use crate::invalid::{Invalid, Result, require};
use bllp_poly::{Poly, Var};

/// `[A]_x^p`: the formulas `A` at each index `x` below the bound `p`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelled {
    pub(crate) polarity: Polarity,
    /// `x` is its index 0.
    pub(crate) body: Shape,
    pub(crate) bound: Poly,
}

impl Labelled {
    /// `[formula]_index^bound`
    pub fn new(formula: &Formula, index: Var, bound: Poly) -> Result<Self> {
        Ok(Self {
            polarity: formula.polarity,
            body: formula.shape.close(&[index])?,
            bound,
        })
    }

    /// `[formula]^bound`, the same at every index.
    pub fn uniform(formula: Formula, bound: Poly) -> Self {
        Self {
            polarity: formula.polarity,
            body: formula.shape,
            bound,
        }
    }

    /// The polarity of the formula.
    pub fn polarity(&self) -> Polarity {
        self.polarity
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.polarity == Polarity::Negative
    }

    /// The `p` of `[A]_x^p`.
    pub fn bound(&self) -> &Poly {
        &self.bound
    }

    /// Whether the formula depends on the index.
    pub fn is_indexed(&self) -> bool {
        self.body.uses_index(0)
    }

    /// The formula at one index.
    pub fn at(&self, index: &Poly) -> Result<Formula> {
        Ok(Formula {
            polarity: self.polarity,
            shape: self.body.open(std::slice::from_ref(index))?,
        })
    }

    /// The same formula with another bound.
    #[must_use]
    pub fn with_bound(&self, bound: Poly) -> Self {
        Self {
            polarity: self.polarity,
            body: self.body.clone(),
            bound,
        }
    }

    /// `[A{x := y + start}]_y^count`: the part of the range that begins at `start`.
    pub fn window(&self, start: &Poly, count: &Poly) -> Result<Self> {
        let mut window = self.with_bound(count.clone());
        if !start.is_zero() {
            window.body = self.body.open(&[start + &bound(0).into()])?;
        }
        Ok(window)
    }

    /// `[A⊥]_x^p`
    #[must_use]
    pub fn negated(&self) -> Self {
        Self {
            polarity: !self.polarity,
            ..self.clone()
        }
    }

    /// `self ⊑ other`. A negative formula gets smaller as its bound grows.
    pub fn is_below(&self, other: &Self) -> bool {
        let (low, high) = match self.polarity {
            Polarity::Positive => (self, other),
            Polarity::Negative => (other, self),
        };
        self.polarity == other.polarity
            && low.bound.is_below(&high.bound)
            && low.body.is_below(&high.body)
    }

    /// `self ⊎ next`. It exists if `next` goes on where `self` ends.
    pub fn plus(&self, next: &Self) -> Result<Self> {
        let follows = self.window(&self.bound, &next.bound)? == *next;
        require(
            follows,
            "the second formula of ⊎ starts where the first ends",
        )?;
        Ok(self.with_bound(&self.bound + &next.bound))
    }

    /// `Σ_{index < rounds} self`. It exists if each round goes on where those before it end.
    pub fn sum(&self, index: Var, rounds: &Poly) -> Result<Self> {
        let summable = self.in_step(index)? == *self;
        require(summable, "each round of a sum starts where the last ends")?;
        let first = self.substitute(&Substitution::of_size(index, Poly::zero()))?;
        Ok(first.with_bound(self.bound.sum(index, rounds)?))
    }

    /// The one formula with this bound and this round 0 that has sums over `index`.
    pub(crate) fn in_step(&self, index: Var) -> Result<Self> {
        let first = self.substitute(&Substitution::of_size(index, Poly::zero()))?;
        if !first.is_indexed() {
            return Ok(first.with_bound(self.bound.clone()));
        }
        first.window(&self.bound.sum(index, &index.into())?, &self.bound)
    }

    /// Whether a resource variable, or the variable of an atom, is free here.
    pub fn mentions(&self, var: Var) -> bool {
        self.body.mentions(var) || self.bound.mentions(var)
    }

    /// Applies a substitution, without capture.
    pub fn substitute(&self, with: &Substitution) -> Result<Self> {
        Ok(Self {
            polarity: self.polarity,
            body: with.shape(&self.body)?,
            bound: with.poly(&self.bound)?,
        })
    }

    fn with_body(&self, body: Shape) -> Self {
        Self {
            body,
            ..self.clone()
        }
    }

    /// `[A]_x^p` and `[B]_x^p`, from `[A ⊗ B]_x^p` or `[A ⅋ B]_x^p`.
    pub fn halves(&self) -> Result<[Self; 2]> {
        match self.body.kind() {
            Kind::Pair(left, right) => Ok([left, right].map(|half| self.with_body(half.clone()))),
            _ => Err(Invalid::Violates("the formula is a ⊗ or a ⅋")),
        }
    }

    /// `[A ⊗ B]_x^bound` or `[A ⅋ B]_x^bound`, from labellings of `A` and `B`.
    pub fn pair(left: &Self, right: &Self, bound: Poly) -> Result<Self> {
        require(left.polarity == right.polarity, "⊗ and ⅋ join one polarity")?;
        let body = Kind::Pair(left.body.clone(), right.body.clone());
        Ok(left.with_bound(bound).with_body(body.into()))
    }

    /// `[A{y := index}]_x^{p{y := index}}`, from `[!_{x<p} A]_y^q` or `[?_{x<p} A]_y^q`.
    pub fn contents(&self, index: &Poly) -> Result<Self> {
        match self.at(index)?.connective() {
            Connective::Exponential(inner) => Ok(inner),
            _ => Err(Invalid::Violates("the formula is a ! or a ?")),
        }
    }

    /// `[A{V := witness}]_x^p`, from `[∃V A]_x^p` or `[∀V A]_x^p`.
    pub fn instance(&self, witness: &Abstraction) -> Result<Self> {
        Ok(self.with_body(witness.instantiate(&self.body)?))
    }

    pub(crate) fn quantified(&self, atom: super::Atom) -> Result<Self> {
        let body = Kind::Quantifier(atom.arity, self.body.close_atom(atom)?);
        Ok(self.with_body(body.into()))
    }

    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.body.kind(), Kind::Unit)
    }
}
