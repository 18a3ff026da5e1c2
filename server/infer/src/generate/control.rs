//! The inequalities of `mu` and `[a]`.

use super::demand::{Demand, Use};
use super::draft::Rule;
use super::terms::{Typed, misshapen};
use super::{Binding, Generator};
use crate::types::{Range, Ty, TyKind};
use bllp_kernel::{BinderId, Calculus, Construct, Continuation, Resource, TermId};
use bllp_report::Cause;
use bllp_solve::{Expr, Kind, Result};
use std::rc::Rc;

impl Generator<'_> {
    pub(super) fn mu(
        &mut self,
        term: TermId,
        binder: BinderId,
        body: TermId,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let ty = self.expected_or_fresh(term, expected)?;
        let (mut offers, mut rest) = (Vec::new(), self.types.unfold(&ty)?);
        loop {
            self.types.system.budget.spend(1)?;
            let next = match &*rest {
                TyKind::Forall(_, body) => body,
                TyKind::Arrow { count, result, .. } => {
                    offers.push(*count);
                    result
                }
                TyKind::Atom { atom, label, .. } if !atom.is_data => break offers.push(*label),
                TyKind::Bot(label) => break offers.push((*label).into()),
                _ => break,
            };
            rest = self.types.unfold(next)?;
        }
        let is_dependent = offers.iter().any(|offer| offer.index.is_some());
        self.bind(binder, Binding::Continuation(ty.clone()));
        self.dependent += usize::from(is_dependent);
        let mut demand = self.term(body, None)?.1;
        self.dependent -= usize::from(is_dependent);
        self.types.term = term;
        // All positions take their indices in the same order, as under the paper's one label.
        let (order, orders) = (self.order, self.orders);
        let (mut last_order, mut most_orders) = (order, orders);
        for (position, offer) in offers.into_iter().enumerate() {
            (self.order, self.orders) = (order, orders);
            self.discharge(
                &mut demand,
                Resource { binder, position },
                offer.bound,
                Cause::Jumps(binder, position),
            );
            if self.orders > most_orders {
                (last_order, most_orders) = (self.order, self.orders);
            }
        }
        (self.order, self.orders) = (last_order, most_orders);
        self.set_rule(term, Rule::Mu(ty.clone()));
        Ok((ty, demand.charged(Construct::Mu)))
    }

    pub(super) fn name(
        &mut self,
        term: TermId,
        target: Continuation,
        body: TermId,
    ) -> Result<Typed> {
        let (wanted, taken) = match target {
            Continuation::Assumed(name) => (self.global(term, name)?.0, Demand::new(Vec::new())),
            Continuation::Bound(binder) => {
                let Some(Binding::Continuation(whole)) = self.bindings[binder.0 as usize].clone()
                else {
                    return misshapen();
                };
                let label = (self.types.calculus == Calculus::Paper).then(|| {
                    self.types
                        .system
                        .unknown(self.types.world, Kind::Count, false)
                });
                let mut parts = Vec::new();
                let slice = self.slice(&whole, label, &mut parts)?;
                self.set_rule(
                    term,
                    Rule::Name(
                        parts
                            .iter()
                            .map(|part| part.0.unwrap_or(Expr::ZERO))
                            .collect(),
                    ),
                );
                self.traced()
                    .jumps
                    .insert(term, parts.iter().map(|part| part.1).collect());
                let uses = parts
                    .into_iter()
                    .enumerate()
                    .map(|(position, (start, count))| {
                        (Resource { binder, position }, Use::new(start, count))
                    });
                (slice, Demand::new(uses.collect()))
            }
        };
        let demand = self.check(body, &wanted)?;
        Ok((
            self.types.bot(Expr::ZERO),
            self.then(demand, taken)?.charged(Construct::Name),
        ))
    }

    /// One use's part of a continuation's type. `parts` gets its start and count at each position.
    fn slice(
        &mut self,
        whole: &Ty,
        label: Option<Expr>,
        parts: &mut Vec<(Option<Expr>, Expr)>,
    ) -> Result<Ty> {
        self.types.system.budget.spend(8)?;
        let whole = self.types.unfold(whole)?;
        let mut take = |this: &mut Self, offer: Range| {
            let (system, world) = (&mut this.types.system, this.types.world);
            let bound = label.unwrap_or_else(|| system.unknown(world, Kind::Count, false));
            let shift = offer.index.map(|old| {
                let (start, new) = (system.later(world), system.index(world, bound).1);
                let index = system.known(new.into());
                (start, new, (old, system.add(start, index)))
            });
            parts.push((shift.map(|shift| shift.0), bound));
            (
                Range {
                    index: shift.map(|shift| shift.1),
                    bound,
                },
                shift.map(|shift| shift.2),
            )
        };
        Ok(Rc::new(match &*whole {
            TyKind::Forall(atom, body) => TyKind::Forall(*atom, self.slice(body, label, parts)?),
            TyKind::Arrow {
                count,
                argument,
                result,
            } => {
                let (count, shift) = take(self, *count);
                let argument = self.types.at(
                    argument,
                    shift.map(|shift| shift.0),
                    shift.map_or(Expr::ZERO, |shift| shift.1),
                )?;
                TyKind::Arrow {
                    count,
                    argument,
                    result: self.slice(result, label, parts)?,
                }
            }
            TyKind::Atom { atom, sizes, label } if !atom.is_data => {
                let (label, shift) = take(self, *label);
                TyKind::Atom {
                    atom: *atom,
                    sizes: sizes
                        .iter()
                        .map(|&size| self.types.system.substitute(size, shift.as_slice()))
                        .collect(),
                    label,
                }
            }
            TyKind::Bot(offer) if label.is_some() => {
                TyKind::Bot(take(self, (*offer).into()).0.bound)
            }
            _ => return Ok(whole),
        }))
    }
}
