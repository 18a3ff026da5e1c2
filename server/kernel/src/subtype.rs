//! `A ≤ B`: an `A` may be used as a `B`.

use crate::context::Context;
use crate::refusal::{Reason, Result, require};
use crate::{Atom, Calculus, Formula, Joint, Range, Type, TypeKind};
use bllp_poly::{Poly, Var};
use std::sync::Arc;

pub(crate) const SAME_SHAPE: &str = "a type and its supertype have the same shape";

impl Context {
    pub(crate) fn subtype(&mut self, a: &Type, b: &Type) -> Result<()> {
        use TypeKind::{Alias, Arrow, Bot, Data, Forall, Int};
        self.spend(1)?;
        if a.is_same_node(b) {
            return Ok(());
        }
        match (a.kind(), b.kind()) {
            (Int, Int) => Ok(()),
            (Bot(p), Bot(q)) if self.calculus == Calculus::Paper => self.below(p, q),
            (Bot(_), Bot(_)) => Ok(()),
            (TypeKind::Atom { label: p, .. }, TypeKind::Atom { label: q, .. }) => {
                self.below(&p.bound, &q.bound)?;
                self.same_atom(a, b, &Poly::zero())
            }
            (
                Arrow {
                    count: p,
                    argument: a,
                    result: c,
                },
                Arrow {
                    count: q,
                    argument: b,
                    result: d,
                },
            ) => {
                self.below(&p.bound, &q.bound)?;
                self.supplies((q, b), (p, a), &Poly::zero())?;
                self.subtype(c, d)
            }
            (Forall(..), Forall(..)) => {
                let (a, b) = self.open_both(a, b)?;
                self.subtype(&a, &b)
            }
            (
                Data {
                    data: d,
                    sizes: p,
                    arguments: xs,
                    ..
                },
                Data {
                    data: e,
                    sizes: q,
                    arguments: ys,
                    joints,
                },
            ) => {
                require(d == e, SAME_SHAPE)?;
                p.iter().zip(q).try_for_each(|(p, q)| self.below(p, q))?;
                xs.iter()
                    .zip(ys)
                    .try_for_each(|(x, y)| self.subtype(x, y))?;
                joints.iter().try_for_each(|joint| self.satisfies(a, joint))
            }
            (
                Alias {
                    alias: x,
                    sizes: p,
                    arguments,
                },
                Alias {
                    alias: y, sizes: q, ..
                },
            ) if Arc::ptr_eq(x, y) && p == q && arguments.is_empty() => Ok(()),
            (Alias { .. }, _) | (_, Alias { .. }) => {
                let (a, b) = (self.unfold(a)?, self.unfold(b)?);
                self.subtype(&a, &b)
            }
            _ => Err(Reason::Violates(SAME_SHAPE)),
        }
    }

    /// Runs `check` on an arbitrary index of `range`.
    fn for_each_index(
        &mut self,
        range: &Range,
        check: impl FnOnce(&mut Self, Poly) -> Result<()>,
    ) -> Result<()> {
        let (mark, index) = (self.enter(), self.fresh()?);
        self.assume_below(index, &range.bound)?;
        let result = check(self, index.into());
        self.leave(mark);
        result
    }

    /// Entry `start + i` of what is on offer serves as entry `i` of what is wanted.
    pub(crate) fn supplies(
        &mut self,
        offer: (&Range, &Type),
        wanted: (&Range, &Type),
        start: &Poly,
    ) -> Result<()> {
        if offer.0.index.is_none() && wanted.0.index.is_none() {
            return self.subtype(offer.1, wanted.1);
        }
        self.for_each_index(wanted.0, |this, i| {
            let given = this.at(offer.1, offer.0.index, &(start + &i))?;
            let taken = this.at(wanted.1, wanted.0.index, &i)?;
            this.subtype(&given, &taken)
        })
    }

    /// Return `j` at the atom `a` serves as return `start + j` at the atom `b`. All that is known
    /// of `j` also holds of 0, so this covers `j = 0` even where the label of `a` is 0.
    pub(crate) fn same_atom(&mut self, a: &Type, b: &Type, start: &Poly) -> Result<()> {
        let (
            TypeKind::Atom {
                atom: x,
                sizes: ps,
                label: r,
            },
            TypeKind::Atom {
                atom: y,
                sizes: qs,
                label: s,
            },
        ) = (a.kind(), b.kind())
        else {
            return Err(Reason::Violates(SAME_SHAPE));
        };
        require(x == y, SAME_SHAPE)?;
        if r.index.is_none() && s.index.is_none() {
            return ps.iter().zip(qs).try_for_each(|(p, q)| self.below(p, q));
        }
        self.for_each_index(r, |this, j| {
            ps.iter().zip(qs).try_for_each(|(p, q)| {
                this.below(&size_at(p, r, &j)?, &size_at(q, s, &(start + &j))?)
            })
        })
    }

    /// A use with a label of 0 takes no index, so it may start just past the last one of `whole`.
    /// Once data is put for the atom it can return all the same, so its sizes at 0 must be ones
    /// that `whole` does accept: those at its last index, or at 0 if it may have none.
    ///
    /// Lemma `serves_empty_use_sound`, in `proofs/model/Continuations.v`.
    pub(crate) fn serves_empty_use(&mut self, part: &Type, whole: &Type) -> Result<()> {
        let ((ps, r), (qs, s)) = (sizes_and_label(part)?, sizes_and_label(whole)?);
        let (count, one) = (self.normalize(&r.bound)?, Poly::one());
        if s.index.is_none() || one.is_below(&count) {
            return Ok(());
        }
        let mark = self.enter();
        // Where the count is 0, so is each variable that stands alone in it.
        for (monomial, _) in count.terms() {
            if let [(var, 1)] = monomial.factors() {
                self.equate(*var, Poly::zero());
            }
        }
        let offered = Some(self.normalize(&s.bound)?).filter(|offered| one.is_below(offered));
        let last = offered.unwrap_or_default().excess_over(&one);
        for (p, q) in ps.iter().zip(qs) {
            self.below(&size_at(p, r, &Poly::zero())?, &size_at(q, s, &last)?)?;
        }
        self.leave(mark);
        Ok(())
    }

    /// The bodies of two `forall` types, at one fresh atom.
    pub(crate) fn open_both(&mut self, a: &Type, b: &Type) -> Result<(Type, Type)> {
        let (TypeKind::Forall(x, a), TypeKind::Forall(y, b)) = (a.kind(), b.kind()) else {
            return Err(Reason::Violates(SAME_SHAPE));
        };
        require((x.indices, x.is_data) == (y.indices, y.is_data), SAME_SHAPE)?;
        let atom = Atom {
            var: self.fresh()?,
            ..*x
        };
        let formula = self.formula_of(atom)?;
        Ok((self.put(a, *x, formula.clone())?, self.put(b, *y, formula)?))
    }

    /// Every value of `ty` keeps the joint bound: it follows from what `ty` says of the exact sizes.
    pub(crate) fn satisfies(&mut self, ty: &Type, wanted: &Joint) -> Result<()> {
        let mark = self.enter();
        let result = self.exact_sizes(ty).and_then(|exact| {
            self.below(
                &wanted.sum.of(|slot| exact.get(slot)?.clone())?,
                &wanted.bound,
            )
        });
        self.leave(mark);
        result
    }

    /// A fresh variable for each slot that `ty` has, with the facts that its values keep.
    fn exact_sizes(&mut self, ty: &Type) -> Result<Vec<Option<Poly>>> {
        let mut exact = Vec::new();
        if let TypeKind::Data {
            sizes,
            arguments,
            joints,
            ..
        } = ty.kind()
        {
            exact.resize(sizes.len() + arguments.len(), None);
            for (slot, own) in exact.iter_mut().enumerate() {
                if let Some(size) = ty.slot(slot) {
                    let var = own.insert(Poly::from(self.fresh()?));
                    self.assume(var.clone(), size.clone());
                }
            }
            for joint in joints {
                let sum = joint.sum.of(|slot| exact.get(slot)?.clone())?;
                self.assume(sum, joint.bound.clone());
            }
        }
        Ok(exact)
    }

    /// The type grows with each of `vars`.
    pub(crate) fn require_monotone(&mut self, ty: &Type, vars: &[Var]) -> Result<()> {
        vars.iter().try_for_each(|&var| {
            let here = Poly::from(self.fresh()?);
            let (low, high) = (
                self.at(ty, Some(var), &here)?,
                self.at(ty, Some(var), &(&here + &Poly::one()))?,
            );
            self.subtype(&low, &high).map_err(|reason| match reason {
                Reason::NotBelow(_) => Reason::NotMonotone,
                other => other,
            })
        })
    }

    /// The formula may be put for the atom. Subtyping survives that only if it is monotone.
    pub(crate) fn admit_formula(&mut self, formula: &Formula, atom: Atom) -> Result<()> {
        let Formula { indices, body } = formula;
        require(
            indices.len() == usize::from(atom.indices),
            "a formula binds the indices of its atom",
        )?;
        require(
            !atom.is_data || body.is_data(),
            "a data atom stands for data",
        )?;
        self.admit_type(body, indices)?;
        // The indices are bound here, so no fact about a variable of the same name may apply.
        let fresh: Vec<Var> = indices
            .iter()
            .map(|_| self.fresh())
            .collect::<Result<_>>()?;
        let renaming = indices
            .iter()
            .copied()
            .zip(fresh.iter().map(|&var| var.into()));
        let body = self.substitute(
            body,
            &mut crate::substitute::Substitution::of_sizes(renaming),
        )?;
        self.require_monotone(&body, &fresh)
    }
}

fn sizes_and_label(ty: &Type) -> Result<(&[Poly], &Range)> {
    match ty.kind() {
        TypeKind::Atom { sizes, label, .. } => Ok((sizes, label)),
        _ => Err(Reason::Violates(SAME_SHAPE)),
    }
}

/// A size of an atom at one index of its label.
fn size_at(size: &Poly, label: &Range, index: &Poly) -> Result<Poly> {
    Ok(size.substitute(|var| (Some(var) == label.index).then_some(index))?)
}
