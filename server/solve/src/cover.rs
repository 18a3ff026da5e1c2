//! The least polynomial that meets the lower bounds of one unknown.
//!
//! A bound may speak of the unknown at other arguments, as in `U(m + 1) ⊒ 3*m + 5`. Its
//! monomials are then covered from the highest degree down.

use crate::{Inequality, Result, Role, Stop, System, World};
use bllp_poly::{Monomial, Natural, Poly, Var};
use smallvec::SmallVec;

/// A constraint's right side at the current values: `offset + scale · U[pattern]`.
pub(crate) struct View {
    home: World,
    /// What stands for each variable of the unknown that does not stand for itself.
    pub(crate) pattern: Vec<(Var, Poly)>,
    scale: Poly,
    pub(crate) offset: Poly,
}

impl View {
    fn is_identity(&self) -> bool {
        self.pattern.is_empty() && self.scale.is_one()
    }

    /// `scale · poly[pattern]`
    pub(crate) fn image(&self, poly: &Poly) -> Result<Poly> {
        let moved =
            poly.substitute(|var| self.pattern.iter().find(|e| e.0 == var).map(|e| &e.1))?;
        Ok(if self.scale.is_one() {
            moved
        } else {
            moved.times(&self.scale)?
        })
    }
}

impl System<'_> {
    pub(crate) fn view(&self, constraint: usize) -> Result<View> {
        let constraint = &self.constraints[constraint];
        let (home, world) = (
            self.unknowns[constraint.target.unknown].world,
            constraint.world,
        );
        let mut pattern = Vec::new();
        for &(var, value) in constraint
            .target
            .pattern
            .iter()
            .flat_map(|pattern| pattern.iter())
        {
            pattern.push((var, self.normalize(self.current(value), world)?));
        }
        let (explicit, equations) = (pattern.len(), self.equations_beyond(world, home));
        for (var, value) in equations.filter(|entry| self.is_in_scope(entry.0, home)) {
            if pattern[..explicit].iter().all(|entry| entry.0 != *var) {
                pattern.push((*var, self.normalize(value, world)?));
            }
        }
        pattern[explicit..].reverse();
        let current = |expr| self.normalize(self.current(expr), world);
        Ok(View {
            home,
            pattern,
            scale: current(constraint.target.scale)?,
            offset: current(constraint.target.offset)?,
        })
    }

    /// A part of a constraint's left side, in the variables that its target can follow.
    pub(crate) fn localize(&self, poly: &Poly, constraint: usize, view: &View) -> Result<Poly> {
        let constraint = &self.constraints[constraint];
        let mut poly = self.normalize(poly, constraint.world)?;
        let escapes = |poly: &Poly| {
            let mut vars = constraint.escaping.iter().copied();
            vars.find(|&var| poly.mentions(var) && self.preimages(var, view).is_empty())
        };
        while let Some(var) = escapes(&poly)
            && let Some(ceiling) = self.ceiling(var, constraint.world)?
        {
            poly = poly.at(var, &ceiling)?;
            self.budget.spend(1 + poly.terms().len())?;
        }
        Ok(poly)
    }

    /// The variables of the unknown that grow with `var`.
    fn preimages(&self, var: Var, view: &View) -> SmallVec<[Var; 4]> {
        if view.pattern.iter().all(|entry| entry.0 != var) && self.is_in_scope(var, view.home) {
            return [var].into_iter().collect();
        }
        let linear = Monomial::default().with(var, 1);
        view.pattern
            .iter()
            .filter(|entry| !entry.1.coefficient(&linear).is_zero())
            .map(|entry| entry.0)
            .collect()
    }

    /// The least monomials of the unknown whose image contains `needed`.
    pub(crate) fn covers(&self, needed: &Monomial, view: &View) -> SmallVec<[Monomial; 1]> {
        let divides = |factor: &&Monomial| {
            factor
                .factors()
                .iter()
                .all(|&(var, k)| k <= needed.degree_in(var))
        };
        let mut found = SmallVec::new();
        let Some(factor) = view
            .scale
            .terms()
            .iter()
            .map(|term| &term.0)
            .filter(divides)
            .max_by_key(|m| m.degree())
        else {
            return found;
        };
        found.push(Monomial::default());
        for &(var, k) in needed.factors() {
            let k = k - factor.degree_in(var);
            if k > 0 {
                let options = self.preimages(var, view);
                let raise = |m: &Monomial, own: Var| m.clone().with(own, m.degree_in(own) + k);
                found = found
                    .iter()
                    .flat_map(|m| options.iter().map(move |&own| raise(m, own)))
                    .take(64)
                    .collect();
            }
        }
        found
    }

    /// What a constraint still lacks if its target is `value`.
    pub(crate) fn deficit(&self, constraint: usize, view: &View, value: &Poly) -> Result<Poly> {
        let lesser = self.localize(
            self.current(self.constraints[constraint].lesser),
            constraint,
            view,
        )?;
        Ok(lesser.excess_over(&(&view.offset + &view.image(value)?)))
    }

    pub(crate) fn least_cover(&self, unknown: usize) -> Result<Poly> {
        let own = &self.unknowns[unknown];
        let mut value = own.floor.clone();
        let mut shifted = Vec::new();
        for constraint in own.bounds.iter().map(|&at| at as usize) {
            let lesser = self.current(self.constraints[constraint].lesser);
            if lesser.is_zero() {
                continue;
            }
            let view = self.view(constraint)?;
            let needed = self
                .localize(lesser, constraint, &view)?
                .excess_over(&view.offset);
            if view.is_identity()
                && needed
                    .occurrences()
                    .all(|var| self.is_in_scope(var, own.world))
            {
                value = value.lub(&needed);
            } else {
                shifted.push((constraint, view, needed));
            }
        }
        let is_sum = |entry: &(Var, Poly)| matches!(self.role(entry.0), Some(Role::Sum(..)));
        if own.floor.is_zero()
            && shifted
                .iter()
                .any(|(_, view, needed)| needed.degree() > 0 && view.pattern.iter().any(is_sum))
            && let Some(best) = self.best_cover(unknown)?
        {
            return Ok(best);
        }
        let mut step = value.clone();
        loop {
            for (_, view, deficit) in &mut shifted {
                *deficit = deficit.excess_over(&view.image(&step)?);
                self.budget.spend(1 + deficit.terms().len())?;
            }
            let lacking = shifted
                .iter()
                .flat_map(|entry| entry.2.terms().iter().map(move |term| (entry, term)));
            let Some(((constraint, view, _), (needed, amount))) =
                lacking.max_by_key(|(_, term)| term.0.degree())
            else {
                return Ok(value);
            };
            let unit = self
                .covers(needed, view)
                .into_iter()
                .next()
                .map(|m| Poly::term(m, Natural::ONE));
            let gain = unit
                .as_ref()
                .map(|unit| view.image(unit))
                .transpose()?
                .map(|image| image.coefficient(needed));
            let (Some(unit), Some(gain)) = (unit, gain.filter(|gain| !gain.is_zero())) else {
                return Err(self.uncovered(*constraint, view, &value)?);
            };
            step = unit.times(&Poly::term(
                Monomial::default(),
                (amount + &gain - 1u8) / gain,
            ))?;
            value += &step;
        }
    }

    fn uncovered(&self, constraint: usize, view: &View, value: &Poly) -> Result<Stop> {
        let own = &self.constraints[constraint];
        Ok(Stop::Fails(Box::new(Inequality {
            lesser: self.normalize(self.current(own.lesser), own.world)?,
            greater: &view.offset + &view.image(value)?,
            limit: own.greater,
            world: own.world,
            tag: own.tag,
        })))
    }
}
