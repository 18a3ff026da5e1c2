//! First- and second-order substitution.

use super::shape::{Kind, Rewrite, Shape, bound};
use super::{Atom, Formula, Polarity, fresh};
use crate::invalid::{Invalid, Result, require};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;

/// What may be put for an atom: a positive formula that grows with each of the atom's sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abstraction {
    pub(crate) arity: usize,
    /// Size `k` is its index `k`.
    pub(crate) body: Shape,
}

/// Simultaneous replacements of free resource variables and atoms.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    pub(crate) sizes: FxHashMap<Var, Poly>,
    pub(crate) atoms: FxHashMap<Var, Abstraction>,
}

impl Abstraction {
    /// `body` as a function of `parameters`. It must be monotone in them, or `⊑` would not
    /// survive the substitution.
    pub fn new(parameters: &[Var], body: &Formula) -> Result<Self> {
        let is_positive = body.polarity == Polarity::Positive;
        require(is_positive, "a positive formula is put for an atom")?;
        for &parameter in parameters {
            let larger = &Poly::from(parameter) + &fresh().into();
            let grown = body.substitute(&Substitution::of_size(parameter, larger))?;
            require(
                body.is_below(&grown),
                "a formula put for an atom is monotone",
            )?;
        }
        Ok(Self {
            arity: parameters.len(),
            body: body.shape.close(parameters)?,
        })
    }

    /// Opens a shape that starts with a quantifier.
    pub(super) fn instantiate(&self, quantified: &Shape) -> Result<Shape> {
        match quantified.kind() {
            Kind::Quantifier(arity, body) if *arity == self.arity => body.open_atom(&self.body),
            _ => Err(Invalid::Violates(
                "a quantifier of the witness's arity leads",
            )),
        }
    }

    pub(crate) fn substitute(&self, with: &Substitution) -> Result<Self> {
        let (arity, body) = (self.arity, with.shape(&self.body)?);
        Ok(Self { arity, body })
    }
}

impl From<Atom> for Abstraction {
    fn from(atom: Atom) -> Self {
        let sizes = (0..).take(atom.arity).map(|k| bound(k).into()).collect();
        Self {
            arity: atom.arity,
            body: Kind::Atom(atom, sizes).into(),
        }
    }
}

impl Substitution {
    /// `{var := value}`
    pub fn of_size(var: Var, value: Poly) -> Self {
        let mut this = Self::default();
        this.sizes.insert(var, value);
        this
    }

    /// `{atom := formula}`. Its dual goes where the atom is negated.
    pub fn of_atom(atom: Atom, formula: Abstraction) -> Result<Self> {
        require(
            atom.arity == formula.arity,
            "a formula has its atom's arity",
        )?;
        let mut this = Self::default();
        this.atoms.insert(atom.var, formula);
        Ok(this)
    }

    pub(crate) fn replaces_any(&self, vars: &[Var]) -> bool {
        (vars.iter()).any(|var| self.sizes.contains_key(var) || self.atoms.contains_key(var))
    }

    pub(crate) fn poly(&self, poly: &Poly) -> Result<Poly> {
        Ok(poly.substitute(|var| self.sizes.get(&var))?)
    }

    pub(super) fn shape(&self, shape: &Shape) -> Result<Shape> {
        shape.rewrite(&Rewrite {
            touches: &|shape, _| self.replaces_any(shape.free()),
            poly: &|poly, _| self.poly(poly),
            atom: &|atom, sizes, _| match self.atoms.get(&atom.var) {
                Some(formula) if formula.arity == atom.arity => formula.body.open(&sizes),
                _ => Ok(Kind::Atom(atom, sizes).into()),
            },
        })
    }
}
