//! Values whose sizes are bounded together.

use super::demand::{Branch, Demand};
use super::draft::{Opening, Wrapper};
use super::terms::{Typed, misshapen};
use super::{Binding, Generator};
use crate::types::{Fill, Joint, Site, Ty, TyKind};
use bllp_kernel::{Arm, BinderId, Field, FieldSize, Pattern, TermId};
use bllp_poly::Var;
use bllp_solve::{Bindings, Expr, Result, Role};

impl Generator<'_> {
    /// Types the body of `whole` with each of these values opened, if its sizes are bounded together.
    pub(super) fn with_values(
        &mut self,
        whole: TermId,
        binders: &[BinderId],
        body: TermId,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let joined = |(at, binder): (usize, &BinderId)| match &self.bindings[binder.0 as usize] {
            Some(Binding::Value(ty)) if has_joints(ty) => Some((at, ty.clone())),
            _ => None,
        };
        let Some((at, value)) = binders.iter().enumerate().find_map(joined) else {
            return self.term(body, expected);
        };
        let (opening, typed) = self.open(whole, &value, &[], |this, opened, motive| {
            this.bind(binders[at], Binding::Value(opened));
            Ok(this
                .with_values(whole, &binders[at + 1..], body, Some(motive))?
                .1)
        })?;
        self.wrap(body, Wrapper::Open(binders[at], Box::new(opening)));
        self.fit(body, typed, expected)
    }

    /// Names the exact sizes of `value` inside, and bounds the result in terms of their sums.
    pub(super) fn open(
        &mut self,
        term: TermId,
        value: &Ty,
        arms: &[Arm],
        inside: impl FnOnce(&mut Self, Ty, &Ty) -> Result<Demand>,
    ) -> Result<(Opening, Typed)> {
        let TyKind::Data { joints, sizes, .. } = &**value else {
            return misshapen();
        };
        let (outer, width) = (self.types.world, joints[0].sum.weights.len());
        let opened_slots: Vec<usize> = (0..width)
            .filter(|&slot| joints.iter().any(|joint| joint.sum.weights[slot] > 0))
            .collect();
        let single = |&slot: &usize| Joint {
            sum: bllp_kernel::Sum {
                weights: (0..width).map(|other| u64::from(other == slot)).collect(),
                offset: 0,
            },
            bound: value.slot(slot).unwrap_or(Expr::ZERO),
        };
        let home = self.types.system.world(Some(outer));
        // After a recursive call, or in a round of an iteration, the bounds may depend on what is found here.
        let is_settled = self.rounds == 0
            && self
                .types
                .trace
                .calls
                .last()
                .is_none_or(|call| call.member != self.types.member);
        let named = |joint: Joint| {
            (
                self.types.system.var(
                    home,
                    Role::Sum(
                        is_settled.then_some(joint.bound),
                        joint
                            .sum
                            .weights
                            .iter()
                            .fold(0, |sum, w| w.saturating_add(sum)),
                    ),
                    "s".into(),
                ),
                joint,
            )
        };
        let sums: Vec<(Var, Joint)> = opened_slots
            .iter()
            .map(single)
            .chain(joints.iter().cloned())
            .map(named)
            .collect();
        let shape = self.shapes.members[self.types.member].terms[term.0 as usize];
        let motive = self.types.decorate(
            &self.atoms(),
            shape,
            &Site::new(Fill::Unknown(home), Fill::Unknown(outer)),
        )?;
        let (world, mut slots, mut opened) = (
            self.types.system.world(Some(home)),
            vec![None; width],
            value.clone(),
        );
        for slot in opened_slots {
            let name = slot_binder(arms, slot, sizes.len())
                .map_or_else(|| "a".into(), |binder| self.size_name(binder));
            let var = self
                .types
                .system
                .var(world, Role::Local(value.slot(slot)), name);
            (slots[slot], opened) = (
                Some(var),
                opened.with_slot(slot, self.types.system.known(var.into())),
            );
        }
        for (var, joint) in &sums {
            self.types
                .system
                .equate(world, *var, joint.sum.of(|slot| Some(slots[slot]?.into()))?);
        }
        self.types.world = world;
        let demand = inside(self, opened, &motive)?;
        (self.types.world, self.types.term) = (home, term);
        let export: Bindings = sums
            .iter()
            .map(|(var, joint)| (*var, joint.bound))
            .collect();
        let (join, demand) = self.join(
            motive.clone(),
            vec![Branch {
                term,
                world,
                demand,
            }],
            &export,
        )?;
        self.types.world = outer;
        let ty = self.types.substitute(
            &motive,
            &crate::types::Substitution::of_sizes(export.iter().copied()),
        )?;
        Ok((Opening { slots, sums, join }, (ty, demand)))
    }
}

pub(super) fn has_joints(ty: &Ty) -> bool {
    matches!(&**ty, TyKind::Data { joints, .. } if !joints.is_empty())
}

/// A pattern variable whose size is the one in `slot`, to name that size after.
fn slot_binder(arms: &[Arm], slot: usize, own_sizes: usize) -> Option<BinderId> {
    let holds = |field: &Field| match field {
        Field::Parameter(at) => own_sizes + at == slot,
        Field::Data(_, sizes, _) => {
            matches!(sizes.first(), Some(FieldSize::Size(at)) if *at == slot)
        }
        _ => false,
    };
    arms.iter().find_map(|arm| match &arm.pattern {
        Pattern::Constructor(constructor, binders) => binders
            .get(constructor.decl().fields.iter().position(holds)?)
            .copied(),
        Pattern::Any(_) => None,
    })
}
