//! Joins: upper bounds on the branches of a `match`, and on the uses of an opened value.

use crate::checker::{Binding, Checker, Typed};
use crate::demand::ONE_KIND;
use crate::refusal::{Reason, Result, require};
use crate::substitute::Substitution;
use crate::{BinderId, Demand, Join, Name, Opening, Type, Use};

impl Checker<'_> {
    pub(crate) fn open_variable(
        &mut self,
        x: BinderId,
        opening: &Opening,
        premise: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Typed> {
        let Binding::Value(closed) = self.binding(x)? else {
            return Err(Reason::Violates("only a value is opened"));
        };
        let typed = self.open(&closed, opening, |this, opened| {
            this.unbind(x);
            this.bind(x, Binding::Value(opened))?;
            premise(this)
        })?;
        self.unbind(x);
        self.bind(x, Binding::Value(closed))?;
        Ok(typed)
    }

    /// Checks `inside` at the value's exact sizes. The join sees only weighted sums of them, and
    /// grows with each, so it may be taken at the bounds on those sums.
    pub(crate) fn open(
        &mut self,
        value: &Type,
        opening: &Opening,
        inside: impl FnOnce(&mut Self, Type) -> Result<Typed>,
    ) -> Result<Typed> {
        let Opening { slots, sums, join } = opening;
        for (_, joint) in sums {
            self.context.admit_poly(&joint.bound)?;
            self.context.satisfies(value, joint)?;
        }
        join.uses
            .iter()
            .filter_map(|used| used.1.as_ref())
            .try_for_each(|start| self.context.admit_poly(start))?;
        let mark = self.context.enter();
        let vars: Vec<_> = sums.iter().map(|sum| sum.0).collect();
        vars.iter()
            .try_for_each(|&var| self.context.declare(Name::Size(var)))?;
        self.admit_join(join)?;
        self.context.require_monotone(&join.ty, &vars)?;
        let mut opened = value.clone();
        for (slot, var) in slots
            .iter()
            .enumerate()
            .filter_map(|(slot, var)| Some((slot, (*var)?)))
        {
            opened = opened.with_slot(slot, var.into())?;
            self.context.declare(Name::Size(var))?;
            let size = value
                .slot(slot)
                .ok_or(Reason::Violates("the slot exists"))?;
            self.context.assume(var.into(), size.clone());
        }
        for (var, joint) in sums {
            self.context.equate(
                *var,
                joint.sum.of(|slot| Some((*slots.get(slot)?)?.into()))?,
            );
        }
        let branch = inside(self, opened)?;
        self.within(branch, join)?;
        self.context.leave(mark);
        self.export(
            join,
            &mut Substitution::of_sizes(
                sums.iter().map(|(var, joint)| (*var, joint.bound.clone())),
            ),
        )
    }

    pub(crate) fn admit_join(&self, join: &Join) -> Result<()> {
        self.context.admit_type(&join.ty, &[])?;
        let uses = join
            .uses
            .iter()
            .flat_map(|(_, start, count)| start.iter().chain([count]));
        join.weights
            .iter()
            .flatten()
            .chain(uses)
            .try_for_each(|poly| self.context.admit_poly(poly))
    }

    /// Branches are additive: each on its own is within the join.
    pub(crate) fn within(&mut self, (ty, demand): Typed, join: &Join) -> Result<()> {
        self.context.subtype(&ty, &join.ty)?;
        self.weights_within(&demand.weights, &join.weights)?;
        for (resource, used) in demand.uses {
            let at = join.uses.binary_search_by_key(&resource, |entry| entry.0);
            let (_, start, bound) =
                &join.uses[at.map_err(|_| Reason::Violates("a join has every use"))?];
            match (used, start) {
                (Use::Counted(count), None) => self.context.below(&count, bound)?,
                (Use::Indexed(intervals), Some(start)) => {
                    let Some(whole) = self.context.tile(&intervals)? else {
                        continue;
                    };
                    require(
                        self.context.are_equal(&whole.start, start)?,
                        "branches start at the same index",
                    )?;
                    self.context.below(&whole.count, bound)?;
                }
                _ => return Err(Reason::Violates(ONE_KIND)),
            }
        }
        Ok(())
    }

    /// The join as the enclosing term sees it.
    pub(crate) fn export(&mut self, join: &Join, with: &mut Substitution) -> Result<Typed> {
        let mut demand = Demand {
            uses: Vec::new(),
            weights: join.weights.clone(),
        };
        for weight in demand.weights.iter_mut().flatten() {
            *weight = with.poly(weight)?;
        }
        for (resource, start, count) in &join.uses {
            let start = start.as_ref().map(|start| with.poly(start)).transpose()?;
            demand.add_use(*resource, Use::new(start, with.poly(count)?))?;
        }
        Ok((self.context.substitute(&join.ty, with)?, demand))
    }
}
