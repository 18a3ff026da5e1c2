//! Two further ways to use a Church numeral or list, where no monotone formula is an invariant.
//!
//! `S(A, B)` is the type of a step from `A` to `B`, with any other arguments that it takes. Where the
//! numeral's result has a label, the conclusion's has it too.

use crate::checker::{Checker, FITS, Typed};
use crate::context::Context;
use crate::refusal::{Reason, Result, require};
use crate::substitute::Substitution;
use crate::{
    Atom, Calculus, Church, Construct, Iteration, Join, Model, Name, Range, Term, TermId, Type,
    TypeKind, Unrolling,
};
use bllp_poly::{Poly, Var};

impl<'a> Checker<'a> {
    /// `t : Church{n}` gives `t : !{j < n} S(F(j + 1), F(j)) -o F(n) -o F(0)`, if `F` falls.
    ///
    /// This is the instance at `F(n - i)`, which grows, with the rounds numbered from the other end.
    pub(crate) fn count_down(
        &mut self,
        it: &Iteration,
        premise: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Typed> {
        let (given, demand) = premise(self)?;
        self.context.admit_iteration(it, &given)?;
        let round = self.context.fresh()?;
        let mut at = |level: &Poly| self.context.at(&it.invariant, Some(it.level), level);
        let (inner, outer) = (at(&next(round))?, at(&round.into())?);
        let (base, result) = (at(&it.church.size)?, at(&Poly::zero())?);
        self.context.subtype(&inner, &outer)?;
        let step = it.church.step(inner, outer)?;
        let result = self.context.returned(&result, &it.church)?;
        Ok((it.church.spine(round, step, base, result)?, demand))
    }

    /// `t : Church{n}` gives `t u b : R` if, for each `i < n` and all `d` and `j`,
    /// `u : S(F(i), F(i + 1 + d))` and `u : S(F(i), R)`, and `b : F(j)` and `b : R`.
    ///
    /// So `F` need not grow, and the outermost step has a type of its own. A numeral may be shorter
    /// than its size, which is why any round may be the outermost and any level may be skipped.
    /// Each entry of `u` or `b` runs at one of its two types, so their demands are joined.
    pub(crate) fn unroll(
        &mut self,
        id: TermId,
        it: &Iteration,
        how: &'a Unrolling,
    ) -> Result<Typed> {
        let (t, u, b) = self.iterated(id, &it.church)?;
        let (given, mut demand) = self.part(id, t)?;
        self.context.admit_iteration(it, &given)?;
        self.admit_join(&how.base)?;
        let (size, result) = (&it.church.size, &how.base.ty);

        let outermost = self.outermost(id, b, how)?;
        self.joins(outermost, result, &how.base)?;
        let mark = self.context.enter();
        self.context.declare(Name::Size(it.level))?;
        let inner = self.part(id, b)?;
        self.joins(inner, &it.invariant, &how.base)?;
        self.context.leave(mark);
        demand.add(self.export(&how.base, &mut Substitution::default())?.1)?;

        self.context.declare(Name::Size(how.round))?;
        self.context.assume_below(how.round, size)?;
        self.admit_join(&how.step)?;
        let mut at = |level: &Poly| self.context.at(&it.invariant, Some(it.level), level);
        let from = at(&how.round.into())?;
        let to = at(&(&next(how.round) + &how.gap.into()))?;
        let in_round = self.context.enter();
        if let Some(rest) = how.rest {
            self.context.assume_positive(size, rest)?;
        }
        let outermost = self.outermost(id, u, how)?;
        let wanted = it.church.step(from.clone(), result.clone())?;
        self.joins(outermost, &wanted, &how.step)?;
        self.context.leave(in_round);
        self.context.declare(Name::Size(how.gap))?;
        let inner = self.part(id, u)?;
        self.joins(inner, &it.church.step(from, to)?, &how.step)?;
        self.context.leave(mark);

        let each = self.export(&how.step, &mut Substitution::default())?.1;
        demand.add(self.context.repeat(each, &it.church.rounds(how.round))?)?;
        // A join is not known to hold under binders.
        demand.weights[Model::Head as usize] = None;
        demand.charge(Construct::Application);
        demand.charge(Construct::Application);
        Ok((self.context.returned(result, &it.church)?, demand))
    }

    /// The numeral, the step and the base of an application.
    fn iterated(&self, id: TermId, church: &Church) -> Result<(TermId, TermId, TermId)> {
        let terms = &self.subject.body.terms;
        if let Term::App(call, second) = terms[id.0 as usize]
            && let Some(&Term::App(t, first)) = terms.get(call.0 as usize)
        {
            return Ok(match church.is_base_first {
                true => (t, second, first),
                false => (t, first, second),
            });
        }
        Err(Reason::Violates(FITS))
    }

    /// A term has the type that is wanted, and a demand within a join.
    fn joins(&mut self, (given, demand): Typed, wanted: &Type, join: &Join) -> Result<()> {
        self.context.subtype(&given, wanted)?;
        self.within((join.ty.clone(), demand), join)
    }
}

impl Context {
    /// The annotation is in scope, and `given` is a numeral or list of the form that it states.
    fn admit_iteration(&mut self, it: &Iteration, given: &Type) -> Result<()> {
        let church = &it.church;
        require(
            self.calculus == Calculus::Default,
            "the paper's types have no forall",
        )?;
        self.admit_type(&it.invariant, &[it.level])?;
        let atom = Atom {
            var: self.fresh()?,
            indices: 1,
            is_data: false,
        };
        let at = |size: Poly| {
            let (sizes, label) = (vec![size], Poly::one().into());
            Type::new(TypeKind::Atom { atom, sizes, label })
        };
        // Checked before they go under a binder, which could capture a variable of theirs.
        self.admit_poly(&church.size)?;
        self.admit_poly(&church.returns)?;
        for (count, ty) in church.before.iter().chain(&church.after) {
            self.admit_poly(count)?;
            self.admit_type(ty, &[])?;
        }
        let round = self.fresh()?;
        let step = church.step(at(round.into())?, at(next(round))?)?;
        let result = self.returned(&at(church.size.clone())?, church)?;
        let body = church.spine(round, step, at(Poly::zero())?, result)?;
        self.subtype(given, &Type::new(TypeKind::Forall(atom, body))?)
    }

    fn returned(&mut self, result: &Type, church: &Church) -> Result<Type> {
        self.label(result, &church.returns.clone().into())
    }

    /// Notes `size = rest + 1`, where some index is known to be below `size`.
    fn assume_positive(&mut self, size: &Poly, rest: Var) -> Result<()> {
        let size = self.normalize(size)?.as_var();
        let size = size.ok_or(Reason::Violates("only a variable is split"))?;
        self.declare(Name::Size(rest))?;
        self.equate(size, next(rest));
        Ok(())
    }
}

impl Church {
    fn rounds(&self, index: Var) -> Range {
        Range {
            index: Some(index),
            bound: self.size.clone(),
        }
    }

    /// `S(from, to)`
    fn step(&self, from: Type, to: Type) -> Result<Type> {
        let accumulator = (Poly::one(), from);
        let arguments = self.before.iter().chain([&accumulator]).chain(&self.after);
        arguments.rev().try_fold(to, |result, (count, argument)| {
            arrow(count.clone().into(), argument.clone(), result)
        })
    }

    /// `!{index < size} step -o base -o result`, in either order.
    fn spine(&self, index: Var, step: Type, base: Type, result: Type) -> Result<Type> {
        let (rounds, once) = (self.rounds(index), Poly::one().into());
        match self.is_base_first {
            true => arrow(once, base, arrow(rounds, step, result)?),
            false => arrow(rounds, step, arrow(once, base, result)?),
        }
    }
}

fn arrow(count: Range, argument: Type, result: Type) -> Result<Type> {
    Type::new(TypeKind::Arrow {
        count,
        argument,
        result,
    })
}

fn next(var: Var) -> Poly {
    &Poly::from(var) + &Poly::one()
}
