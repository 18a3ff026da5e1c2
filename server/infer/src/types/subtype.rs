//! The inequalities under which one type is below another of the same shape.

use super::{Range, Ty, TyKind, Types};
use bllp_kernel::Calculus;
use bllp_poly::Poly;
use bllp_report::Cause;
use bllp_solve::{Expr, Kind, Result};
use std::rc::Rc;
use std::sync::Arc;

impl Types<'_> {
    /// The shapes agree already. If they did not, the kernel would refuse the derivation.
    pub(crate) fn subtype(&mut self, a: &Ty, b: &Ty) -> Result<()> {
        if Rc::ptr_eq(a, b) {
            return Ok(());
        }
        self.system.budget.spend(4)?;
        match (&**a, &**b) {
            (TyKind::Bot(p), TyKind::Bot(q)) if self.calculus == Calculus::Paper => {
                self.require(*p, *q, Kind::Count, Cause::Label)
            }
            (
                TyKind::Atom {
                    atom,
                    sizes: ps,
                    label: r,
                },
                TyKind::Atom {
                    sizes: qs,
                    label: s,
                    ..
                },
            ) => {
                if !atom.is_data {
                    self.require(r.bound, s.bound, Kind::Count, Cause::Label);
                }
                self.for_each_index(*r, *s, |this, j| {
                    for (&p, &q) in ps.iter().zip(qs) {
                        let at = |range: &Range| range.index.map(|index| (index, j));
                        let (p, q) = (
                            this.system.substitute(p, at(r).as_slice()),
                            this.system.substitute(q, at(s).as_slice()),
                        );
                        this.require(p, q, Kind::Size, Cause::Size);
                    }
                    Ok(())
                })?;
            }
            (
                TyKind::Arrow {
                    count: p,
                    argument: x,
                    result: c,
                },
                TyKind::Arrow {
                    count: q,
                    argument: y,
                    result: d,
                },
            ) => {
                self.require(p.bound, q.bound, Kind::Count, Cause::Count);
                self.for_each_index(*p, *q, |this, i| {
                    let (given, taken) = (this.at(y, q.index, i)?, this.at(x, p.index, i)?);
                    this.subtype(&given, &taken)
                })?;
                self.subtype(c, d)?;
            }
            (TyKind::Forall(x, a), TyKind::Forall(y, b)) => {
                let atom = self.fresh_atom(x.indices, x.is_data);
                let formula = self.formula_of(atom);
                let (a, b) = (self.put(a, *x, formula.clone())?, self.put(b, *y, formula)?);
                self.subtype(&a, &b)?;
            }
            (
                TyKind::Data {
                    sizes: ps,
                    arguments: xs,
                    ..
                },
                TyKind::Data {
                    sizes: qs,
                    arguments: ys,
                    joints,
                    ..
                },
            ) => {
                ps.iter()
                    .zip(qs)
                    .for_each(|(&p, &q)| self.require(p, q, Kind::Size, Cause::Size));
                xs.iter()
                    .zip(ys)
                    .try_for_each(|(x, y)| self.subtype(x, y))?;
                for joint in joints {
                    let (own, slack) = self.joint_bound(a, &joint.sum);
                    let limit = self.raised_by(joint.bound, slack);
                    self.require(own, limit, Kind::Size, Cause::Sum(slack));
                }
            }
            (TyKind::Alias { .. }, _) | (_, TyKind::Alias { .. }) if !self.same_alias(a, b)? => {
                let (a, b) = (self.unfold(a)?, self.unfold(b)?);
                self.subtype(&a, &b)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Compares two uses of one alias by their parameters. Says whether that is what they are.
    fn same_alias(&mut self, a: &Ty, b: &Ty) -> Result<bool> {
        let (
            TyKind::Alias {
                alias,
                sizes: ps,
                arguments: xs,
            },
            TyKind::Alias {
                alias: other,
                sizes: qs,
                arguments: ys,
            },
        ) = (&**a, &**b)
        else {
            return Ok(false);
        };
        if !Arc::ptr_eq(alias, other) {
            return Ok(false);
        }
        let variances = self.variances(alias);
        for ((&p, &q), variance) in ps.iter().zip(qs).zip(&variances.sizes) {
            for (applies, lesser, greater) in [(variance.rises, p, q), (variance.falls, q, p)] {
                if applies {
                    self.require(lesser, greater, Kind::Size, Cause::Size);
                }
            }
        }
        for ((x, y), variance) in xs.iter().zip(ys).zip(&variances.arguments) {
            for (applies, lesser, greater) in [(variance.rises, x, y), (variance.falls, y, x)] {
                if applies {
                    self.subtype(lesser, greater)?;
                }
            }
        }
        Ok(true)
    }

    /// Runs `inside` on an arbitrary index of `range`, if either range has one.
    fn for_each_index(
        &mut self,
        range: Range,
        other: Range,
        inside: impl FnOnce(&mut Self, Expr) -> Result<()>,
    ) -> Result<()> {
        if range.index.or(other.index).is_none() {
            return inside(self, Expr::ZERO);
        }
        let (outer, (inner, index)) = (self.world, self.system.index(self.world, range.bound));
        let value = self.system.known(index.into());
        self.world = inner;
        let result = inside(self, value);
        self.world = outer;
        result
    }

    pub(crate) fn is_at_most_one(&self, count: Expr) -> bool {
        self.system
            .as_known(count)
            .is_some_and(|count| count.is_one() || count.is_zero())
    }

    /// `limit + slack`, which counts as written where `limit` is.
    fn raised_by(&mut self, limit: Expr, slack: u64) -> Expr {
        if slack == 0 {
            return limit;
        }
        let slack = self.system.stated(slack.into());
        let raised = self.system.add(limit, slack);
        let stated = self.trace.stated_at(limit).map(|at| (raised, at));
        self.trace.stated.extend(stated);
        raised
    }

    /// A bound on a weighted sum of the slots of a data type, and a constant that it has to spare.
    fn joint_bound(&mut self, ty: &Ty, sum: &bllp_kernel::Sum) -> (Expr, u64) {
        let offset = self.system.known(Poly::from(sum.offset));
        let by_slots = sum.slots().fold(offset, |total, (slot, weight)| {
            let weight = self.system.known(Poly::from(weight));
            let part = self.system.mul(weight, ty.slot(slot).unwrap_or(Expr::ZERO));
            self.system.add(total, part)
        });
        let TyKind::Data { joints, .. } = &**ty else {
            return (by_slots, 0);
        };
        let says_more = |&(bound, slack): &(Expr, u64)| {
            let known = self
                .system
                .as_known(by_slots)
                .zip(self.system.as_known(bound));
            known.is_none_or(|(by_slots, bound)| !(by_slots + &slack.into()).is_below(bound))
        };
        joints
            .iter()
            .filter(|own| sum.is_below(&own.sum))
            .map(|own| (own.bound, own.sum.offset - sum.offset))
            .filter(says_more)
            .min_by_key(|own| own.1)
            .unwrap_or((by_slots, 0))
    }
}
