//! The size and type variables in scope, and the facts about them.

use crate::refusal::{Reason, Result, require};
use crate::{Calculus, Name, Type};
use bllp_poly::{Poly, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Variables from here up to `2 * FIRST_CONSTANT` are the constants of `assume` items, always in
/// scope. A derivation binds variables below it, and the kernel makes its own above.
pub const FIRST_CONSTANT: u32 = 1 << 30;

/// One unit is a visit to a type node or to a term of a polynomial.
const MAX_WORK: usize = 6_000_000;

pub(crate) struct Context {
    pub(crate) calculus: Calculus,
    scope: FxHashMap<Var, Name>,
    /// `var = poly`, from a match or an opening.
    equations: FxHashMap<Var, Poly>,
    bounds: Vec<Bound>,
    /// What to undo on leaving a scope.
    trail: Vec<Entry>,
    next_fresh: u32,
    work_left: usize,
}

#[derive(Clone)]
enum Bound {
    AtMost(Poly, Poly),
    /// It is below the polynomial or it is 0, since an empty range still promises its member at 0.
    Index(Var, Poly),
}

enum Entry {
    Declared(Var),
    Equation(Var),
    Bound,
}

/// Whether a variable is a constant of an `assume`.
pub fn is_constant(var: Var) -> bool {
    (FIRST_CONSTANT..2 * FIRST_CONSTANT).contains(&var.0)
}

impl Context {
    pub(crate) fn new(calculus: Calculus) -> Self {
        Self {
            calculus,
            scope: FxHashMap::default(),
            equations: FxHashMap::default(),
            bounds: Vec::new(),
            trail: Vec::new(),
            next_fresh: 2 * FIRST_CONSTANT,
            work_left: MAX_WORK,
        }
    }

    pub(crate) fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Reason::OutOfWork)?;
        Ok(())
    }

    /// A variable that occurs free nowhere.
    pub(crate) fn fresh(&mut self) -> Result<Var> {
        self.spend(1)?;
        self.next_fresh += 1;
        Ok(Var(self.next_fresh))
    }

    /// Keeps fresh variables clear of the free ones of a type that was not checked for scope.
    pub(crate) fn avoid(&mut self, ty: &Type) -> Result<()> {
        let highest = ty
            .free()
            .iter()
            .map(|&name| name.var().0)
            .max()
            .unwrap_or(0);
        self.next_fresh = self.next_fresh.max(highest);
        require(
            highest < 3 * FIRST_CONSTANT,
            "there are fresh variables left",
        )
    }

    /// Marks the start of a scope, for [`Self::leave`].
    pub(crate) fn enter(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn leave(&mut self, mark: usize) {
        for entry in self.trail.drain(mark..) {
            match entry {
                Entry::Declared(var) => drop(self.scope.remove(&var)),
                Entry::Equation(var) => drop(self.equations.remove(&var)),
                Entry::Bound => drop(self.bounds.pop()),
            }
        }
    }

    /// Brings a variable of the derivation into scope. That it is new is the side condition of
    /// every rule that binds one: nothing in the context can mention it.
    pub(crate) fn declare(&mut self, name: Name) -> Result<()> {
        let var = name.var();
        require(
            var.0 < FIRST_CONSTANT && !self.scope.contains_key(&var),
            "a bound variable is new",
        )?;
        self.scope.insert(var, name);
        self.trail.push(Entry::Declared(var));
        Ok(())
    }

    fn note(&mut self, bound: Bound) {
        self.bounds.push(bound);
        self.trail.push(Entry::Bound);
    }

    /// Notes `lesser ≤ greater`.
    pub(crate) fn assume(&mut self, lesser: Poly, greater: Poly) {
        self.note(Bound::AtMost(lesser, greater));
    }

    /// Notes that a variable, which was just declared or is fresh, is below `bound` or is 0.
    pub(crate) fn assume_below(&mut self, index: Var, bound: &Poly) -> Result<()> {
        if self.is_at_most_one(bound)? {
            self.equate(index, Poly::zero());
        }
        self.note(Bound::Index(index, bound.clone()));
        Ok(())
    }

    /// Notes `var = value`. `var` has no equation yet, and `value` is 0 or has only newer variables.
    pub(crate) fn equate(&mut self, var: Var, value: Poly) {
        self.equations.insert(var, value);
        self.trail.push(Entry::Equation(var));
    }

    /// The lesser and the greater side of each inequality that bears on `poly`, oldest first and
    /// with the equations applied. To leave one out is always sound.
    pub(crate) fn facts(&mut self, poly: &Poly) -> Result<Vec<(Poly, Poly)>> {
        let (mut facts, mut vars) = (Vec::new(), FxHashSet::from_iter(poly.occurrences()));
        for at in (0..self.bounds.len()).rev() {
            self.spend(1)?;
            let (lesser, greater, gap) = match self.bounds[at].clone() {
                Bound::AtMost(lesser, greater) => (lesser, greater, Poly::zero()),
                Bound::Index(index, bound) => (index.into(), bound, Poly::one()),
            };
            let is_constant = lesser.as_constant().is_some();
            let lesser = self.normalize(&lesser)?;
            if is_constant || lesser.occurrences().any(|var| vars.contains(&var)) {
                let greater = self.normalize(&greater)?.excess_over(&gap);
                vars.extend(greater.occurrences());
                facts.push((lesser, greater));
            }
        }
        facts.reverse();
        Ok(facts)
    }

    fn require_in_scope(&self, mut names: impl Iterator<Item = Name>) -> Result<()> {
        let is_visible =
            |name: Name| is_constant(name.var()) || self.scope.get(&name.var()) == Some(&name);
        require(
            names.all(is_visible),
            "an annotation mentions only variables in scope",
        )
    }

    /// Admits a polynomial of the derivation.
    pub(crate) fn admit_poly(&self, poly: &Poly) -> Result<()> {
        self.require_in_scope(poly.occurrences().map(Name::Size))
    }

    /// Admits a type of the derivation, in which `indices` are bound.
    pub(crate) fn admit_type(&self, ty: &Type, indices: &[Var]) -> Result<()> {
        require(
            self.calculus == Calculus::Default || ty.is_paper(),
            "a spine has one label",
        )?;
        let is_free = |name: &Name| !matches!(name, Name::Size(var) if indices.contains(var));
        self.require_in_scope(ty.free().iter().copied().filter(is_free))
    }

    /// Applies the equations.
    pub(crate) fn normalize(&mut self, poly: &Poly) -> Result<Poly> {
        let mut poly = poly.clone();
        while poly
            .occurrences()
            .any(|var| self.equations.contains_key(&var))
        {
            poly = poly.substitute(|var| self.equations.get(&var))?;
            self.spend(1 + poly.terms().len())?;
        }
        Ok(poly)
    }

    pub(crate) fn is_at_most_one(&mut self, poly: &Poly) -> Result<bool> {
        Ok(self.normalize(poly)?.is_below(&Poly::one()))
    }

    pub(crate) fn are_equal(&mut self, p: &Poly, q: &Poly) -> Result<bool> {
        Ok(p == q || self.normalize(p)? == self.normalize(q)?)
    }
}
