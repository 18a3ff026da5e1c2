//! Judgements, and what each typing rule does to them. Both systems check their rules here.

use crate::formula::shape::{Kind, Shape};
use crate::invalid::{Invalid, Result, require};
use crate::{Formula, Labelled, Polarity, Port, recurse};
use bllp_poly::{Poly, Var};
use std::sync::Arc;

/// Which of the two contexts a variable belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Its type is a labelled `?_{z<r} N⊥`.
    Lambda,
    /// Its type is a labelled typing formula.
    Mu,
}

/// A variable of a term. Each call of [`Variable::new`] gives a different one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    name: Arc<str>,
    sort: Sort,
    /// The same for all parts of one variable of the additive system.
    pub(crate) whole: Port,
    pub(crate) part: Port,
}

/// A variable with its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Which variable.
    pub variable: Variable,
    /// Its type.
    pub formula: Labelled,
}

/// `Γ ⊢ t : N | Δ`, without the term, which the derivation determines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    /// `Γ` and `Δ` together.
    pub context: Vec<Entry>,
    /// `N`
    pub ty: Labelled,
}

impl Variable {
    /// A variable that occurs nowhere yet.
    pub fn new(name: impl Into<Arc<str>>, sort: Sort) -> Self {
        let id = Port::fresh();
        Self {
            name: name.into(),
            sort,
            whole: id,
            part: id,
        }
    }

    /// The name that it is printed with, unless another variable has taken it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a λ- or a μ-variable.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// Stands for one part of this variable's range.
    pub(super) fn new_part(&self) -> Self {
        Self {
            part: Port::fresh(),
            ..self.clone()
        }
    }
}

/// `⊥`, `X`, `N ⊸ M` and `∀X. N`, read as negative.
fn is_typing(shape: &Shape) -> bool {
    recurse(|| match shape.kind() {
        Kind::Unit | Kind::Atom(..) => true,
        Kind::Pair(argument, result) => is_modal(argument) && is_typing(result),
        Kind::Quantifier(_, body) => is_typing(body),
        Kind::Exponential(..) => false,
    })
}

fn is_modal(shape: &Shape) -> bool {
    matches!(shape.kind(), Kind::Exponential(_, body) if is_typing(body))
}

impl Judgement {
    /// The type of a variable.
    pub fn formula(&self, variable: &Variable) -> Result<&Labelled> {
        Ok(&self.context[self.position(variable)?].formula)
    }

    fn position(&self, variable: &Variable) -> Result<usize> {
        let at = self.context.iter().position(|e| e.variable == *variable);
        at.ok_or(Invalid::Violates("the context has the variable"))
    }

    fn take(&mut self, variable: &Variable, sort: Sort) -> Result<Labelled> {
        require(variable.sort == sort, "λ- and μ-variables are kept apart")?;
        Ok(self.context.remove(self.position(variable)?).formula)
    }

    fn add(mut self, variable: &Variable, formula: Labelled) -> Result<Self> {
        let is_new = self.position(variable).is_err();
        require(is_new, "a context has each variable once")?;
        let variable = variable.clone();
        self.context.push(Entry { variable, formula });
        Ok(self)
    }

    /// `x : [?_{z<r} N⊥]_y^p ⊢ x : [M]_z^q`, if `1 ⊑ p` and `[M]_z^q ⊑ [N]_z^r` at `y = 0`.
    pub(super) fn var(x: &Variable, entry: Labelled, ty: Labelled) -> Result<Self> {
        require(x.sort == Sort::Lambda, "λ- and μ-variables are kept apart")?;
        require(Poly::one().is_below(entry.bound()), "a variable has 1 ⊑ p")?;
        let first = entry.contents(&Poly::zero())?.negated();
        require(
            ty.is_below(&first),
            "a variable's type is below its first entry's",
        )?;
        let context = Vec::new();
        Self { context, ty }.weaken(x, entry)
    }

    /// `\x. t : [N ⊸ M]^label`, where the label is above those of `x` and `t`.
    pub(super) fn abs(mut self, x: &Variable, label: &Poly) -> Result<Self> {
        let entry = self.take(x, Sort::Lambda)?;
        let fits = entry.bound().is_below(label) && self.ty.bound().is_below(label);
        require(
            fits,
            "the label of `\\` is above those of its variable and body",
        )?;
        self.ty = Labelled::pair(&entry, &self.ty, label.clone())?;
        Ok(self)
    }

    /// `t u : [M]_y^label` from `t : [N ⊸_x^p M]_y^q` and `u : [N]_x^p`, with `index` for `y`.
    /// The context of `u` is summed over `rounds`. Both `rounds` and `label` are above `q`.
    pub(super) fn app(
        self,
        argument: &Self,
        index: Var,
        rounds: &Poly,
        label: &Poly,
    ) -> Result<Self> {
        let [modal, result] = self.ty.halves()?;
        let escapes = self.ty.mentions(index) || rounds.mentions(index);
        require(!escapes, "the index of an application is new")?;
        let fits = modal.contents(&index.into())?.negated() == argument.ty;
        require(fits, "an argument has the type that the function takes")?;
        let q = self.ty.bound();
        require(
            q.is_below(rounds) && q.is_below(label),
            "an application has q ⊑ h and q ⊑ k",
        )?;
        let (context, ty) = (self.context, result.with_bound(label.clone()));
        let mut entries = argument.context.iter();
        entries.try_fold(Self { context, ty }, |whole, entry| {
            whole.add(&entry.variable, entry.formula.sum(index, rounds)?)
        })
    }

    /// `[a] t : [⊥]^label`, where `a` is new and gets the type of `t`.
    pub(super) fn name(mut self, a: &Variable, label: &Poly) -> Result<Self> {
        require(a.sort == Sort::Mu, "λ- and μ-variables are kept apart")?;
        let bottom = Labelled::uniform(Formula::unit(Polarity::Negative), label.clone());
        let named = std::mem::replace(&mut self.ty, bottom);
        self.add(a, named)
    }

    /// `mu a. t` has the type of `a`, if that of `t` is `⊥`.
    pub(super) fn mu(mut self, a: &Variable) -> Result<Self> {
        require(self.ty.is_unit(), "the body of `mu` has type ⊥")?;
        self.ty = self.take(a, Sort::Mu)?;
        Ok(self)
    }

    pub(super) fn weaken(self, variable: &Variable, formula: Labelled) -> Result<Self> {
        let is_legal = match variable.sort {
            Sort::Lambda => is_modal(&formula.body),
            Sort::Mu => is_typing(&formula.body),
        };
        require(
            is_legal && formula.is_negative(),
            "a type is built from ⊥, atoms, ⊸ and ∀",
        )?;
        self.add(variable, formula)
    }

    /// Replaces two variables by one, whose type is the sum of theirs.
    pub(super) fn contract(mut self, [x, y]: [&Variable; 2], z: &Variable) -> Result<Self> {
        let total = self.take(x, z.sort)?.plus(&self.take(y, z.sort)?)?;
        self.add(z, total)
    }

    /// Gives a variable a smaller type.
    pub(super) fn lower(mut self, variable: &Variable, smaller: &Labelled) -> Result<Self> {
        let at = self.position(variable)?;
        let old = std::mem::replace(&mut self.context[at].formula, smaller.clone());
        require(smaller.is_below(&old), "a variable's type covers its uses")?;
        Ok(self)
    }
}
