//! Pushes a label down a spine, as happens when a type is put for an atom.
//!
//! A label counts the uses of a stack, and data drops it, since a frame is returned to at most
//! once. So a label of 0 makes a stack free but not arbitrary: `[X{p(j)}]{j < r}` promises a stack
//! that is good for `p(0)` even where `r` is 0. Every step here keeps that promise.

use crate::context::Context;
use crate::refusal::{Reason, Result, require};
use crate::substitute::Substitution;
use crate::{Name, Range, Type, TypeKind};
use bllp_poly::Poly;

impl Context {
    /// `[ty]{range}`: the sum of `ty` over the range, pushed down the spine.
    pub(crate) fn label(&mut self, ty: &Type, range: &Range) -> Result<Type> {
        if range.bound.is_one() {
            return self.at(ty, range.index, &Poly::zero());
        }
        let ty = self.unfold(ty)?;
        if ty.is_data() {
            let varies = range
                .index
                .is_some_and(|index| ty.mentions(Name::Size(index)));
            require(
                !varies,
                "the sizes of data do not depend on the index of a label",
            )?;
            return Ok(ty);
        }
        Type::new(match ty.kind() {
            TypeKind::Bot(label) => TypeKind::Bot(self.sum(range, label)?),
            TypeKind::Forall(atom, body) => TypeKind::Forall(*atom, self.label(body, range)?),
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let is_void = range.bound.is_zero() || count.bound.is_zero();
                let (count, argument) = self.chain(range, count, argument, is_void)?;
                TypeKind::Arrow {
                    count,
                    argument,
                    result: self.label(result, range)?,
                }
            }
            TypeKind::Atom { atom, sizes, label } => {
                let one = TypeKind::Atom {
                    atom: *atom,
                    sizes: sizes.clone(),
                    label: Poly::one().into(),
                };
                let (label, one) =
                    self.chain(range, label, &Type::new(one)?, range.bound.is_zero())?;
                let TypeKind::Atom { sizes, .. } = one.kind() else {
                    return Err(Reason::Violates("sizes do not change what an atom is"));
                };
                TypeKind::Atom {
                    atom: *atom,
                    sizes: sizes.clone(),
                    label,
                }
            }
            other => other.clone(),
        })
    }

    /// `Σ_{range} poly`
    pub(crate) fn sum(&mut self, range: &Range, poly: &Poly) -> Result<Poly> {
        self.spend(poly.terms().len() * range.bound.terms().len())?;
        Ok(match range.index {
            Some(index) => poly.sum(index, &range.bound)?,
            None => poly.times(&range.bound)?,
        })
    }

    /// The paper's bounded sum: lays the `inner` ranges end to end, one for each `outer` index.
    /// It exists when `member` depends only on its position in the whole.
    ///
    /// Step `i` of round `j` is then the whole's member at `Σ_{u<j} inner(u) + i`, and these
    /// positions cover the whole range once. A round with no steps still promises its member at
    /// step 0. Polynomials grow, so all rounds before it are empty too, and that member is the
    /// whole's at 0. Hence an atom is compared even where the sum is empty. `is_void` says that
    /// nothing is promised: there is no round, or the member is an argument that is never entered.
    ///
    /// Lemmas `chain_sound` and `is_sum_atom`, in `proofs/model/Labels.v`.
    fn chain(
        &mut self,
        outer: &Range,
        inner: &Range,
        member: &Type,
        is_void: bool,
    ) -> Result<(Range, Type)> {
        let bound = self.sum(outer, &inner.bound)?;
        let varies = |range: &Range| {
            range
                .index
                .is_some_and(|index| member.mentions(Name::Size(index)))
        };
        if !varies(outer) && !varies(inner) {
            return Ok((bound.into(), member.clone()));
        }
        let [round, step, position] = [self.fresh()?, self.fresh()?, self.fresh()?];
        let mut pick = |round: Poly, step: Poly| {
            let pairs = [
                outer.index.map(|j| (j, round)),
                inner.index.map(|i| (i, step)),
            ];
            self.substitute(
                member,
                &mut Substitution::of_sizes(pairs.into_iter().flatten()),
            )
        };
        if inner.bound.is_one() {
            return Ok((
                Range {
                    index: Some(position),
                    bound,
                },
                pick(position.into(), Poly::zero())?,
            ));
        }
        let (whole, actual) = (
            pick(Poly::zero(), position.into())?,
            pick(round.into(), step.into())?,
        );
        if !is_void {
            let before = self.sum(
                &Range {
                    index: outer.index,
                    bound: round.into(),
                },
                &inner.bound,
            )?;
            let expected = self.at(&whole, Some(position), &(&before + &step.into()))?;
            let same = self
                .subtype(&expected, &actual)
                .and_then(|()| self.subtype(&actual, &expected));
            let condition = if inner.bound.is_zero() {
                "a size under a label of 0 is the same in every round"
            } else {
                "the members of a bounded sum are shifts of one formula"
            };
            require(same.is_ok(), condition)?;
        }
        Ok((
            Range {
                index: Some(position),
                bound,
            },
            whole,
        ))
    }
}
