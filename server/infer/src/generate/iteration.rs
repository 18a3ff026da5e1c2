//! The inequalities of `count_down` and `unroll`, which use a Church numeral or list in place of
//! an instantiation.

use super::Generator;
use super::demand::{Branch, Demand};
use super::draft::{Iteration, Step, Unrolling};
use super::terms::{Typed, misshapen};
use crate::types::{Fill, Range, Site, Ty};
use bllp_kernel::{Construct, TermId};
use bllp_poly::{Poly, Var};
use bllp_shape::{Coercion, Note};
use bllp_solve::{Bindings, Expr, Result, Role, World};

/// The rule for one numeral.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    CountDown,
    Unroll,
}

/// A numeral, by its member and its term, with the rule that an attempt gives it.
pub(crate) type Chosen = (usize, TermId, Way);

impl Generator<'_> {
    pub(super) fn is_chosen(&self, numeral: TermId, way: Way) -> bool {
        self.iterations.contains(&(self.types.member, numeral, way))
    }

    pub(super) fn count_down(&mut self, numeral: TermId, expected: Option<&Ty>) -> Result<Typed> {
        let (it, _, demand) = self.iteration(numeral, Way::CountDown)?;
        let round = self.types.system.index(self.types.world, it.church.size).1;
        let outer = self.types.system.known(round.into());
        let inner = self.types.system.add(outer, Expr::ONE);
        let [inner, outer, base, result] = [inner, outer, it.church.size, Expr::ZERO]
            .map(|level| self.types.at(&it.invariant, Some(it.level), level));
        let step = it.church.step(inner?, outer?);
        let result = self.types.label(&result?, it.church.returns.into())?;
        let ty = it.church.spine(round, step, base?, result);
        self.member().steps[numeral.0 as usize].iteration = Some(Box::new(it));
        self.fit(numeral, (ty, demand), expected)
    }

    /// `term` applies the numeral to two arguments, each given with its own application.
    pub(super) fn unroll(
        &mut self,
        term: TermId,
        numeral: TermId,
        mut arguments: [(TermId, TermId); 2],
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let (mut it, at_level, demand) = self.iteration(numeral, Way::Unroll)?;
        if it.church.is_base_first {
            arguments.reverse();
        }
        let [(call, step), (_, base)] = arguments;
        let returns = it.church.returns;
        let result =
            self.expected_or_fresh(term, expected.filter(|_| self.types.system.is_one(returns)))?;
        let mut outermost = Step::blank(self.own().definition.body);
        let branches = vec![
            self.outermost(base, &result, self.types.world, &mut outermost)?,
            self.branch(base, &it.invariant, at_level)?,
        ];
        let (base, of_base) = self.join(result.clone(), branches, &Bindings::default())?;
        let rounds = Range {
            index: Some(it.level),
            bound: it.church.size,
        };
        let mut in_round = None;
        let (rounds, (_, of_steps)) = self.boxed(call, rounds, |this, round| {
            let from = this.types.at(&it.invariant, Some(it.level), round)?;
            let (world, rest) = this.positive(it.church.size)?;
            let wanted = it.church.step(from.clone(), result.clone());
            let last = this.outermost(step, &wanted, world, &mut outermost)?;
            let system = &mut this.types.system;
            let world = system.world(Some(this.types.world));
            let gap = system.var(world, Role::Local(None), "d".into());
            let (next, skipped) = (system.add(round, Expr::ONE), system.known(gap.into()));
            let level = system.add(next, skipped);
            let to = this.types.at(&it.invariant, Some(it.level), level)?;
            let inner = this.branch(step, &it.church.step(from, to), world)?;
            let (join, each) =
                this.join(result.clone(), vec![last, inner], &Bindings::default())?;
            in_round = Some((rest, gap, join));
            Ok((wanted, each))
        })?;
        let (Some(round), Some((rest, gap, step))) = (rounds.index, in_round) else {
            return misshapen();
        };
        it.unrolling = Some(Unrolling {
            round,
            gap,
            rest,
            step,
            base,
            outermost,
        });
        self.member().steps[term.0 as usize].iteration = Some(Box::new(it));
        let of_arguments = self.then(of_base, of_steps)?;
        let demand = self
            .then(of_arguments, demand)?
            .charged(Construct::Application)
            .charged(Construct::Application);
        self.types.term = term;
        let ty = self.types.label(&result, returns.into())?;
        self.fit(term, (ty, demand), expected)
    }

    /// Types a numeral short of its last instantiation, whose formula becomes the invariant.
    /// Also gives the scope that has the invariant's variable, and the numeral's demand.
    fn iteration(&mut self, numeral: TermId, way: Way) -> Result<(Iteration, World, Demand)> {
        let coercions = &self.shapes.members[self.types.member].coercions[numeral.0 as usize];
        let Some((&last, inner)) = coercions.split_last() else {
            return misshapen();
        };
        let (general, demand) = self.coerced(numeral, inner, None)?;
        self.types.term = numeral;
        let Some(church) = self.types.as_church(&general)? else {
            return misshapen();
        };
        let (world, indices) = self.types.formula_indices(1);
        // To count down, only the falling parts may see the level.
        let site = match way {
            Way::CountDown => self.types.formula_site(world).flipped(),
            Way::Unroll => Site::new(Fill::Visible(world), Fill::Visible(world)),
        };
        let invariant = match last {
            Coercion::Instantiate(shape) => self.types.decorate(&self.atoms(), shape, &site)?,
            Coercion::Annotation(at) => match &self.own().notes[at] {
                Note::Instantiation(written) => self.formula_body(written, &indices, &site)?,
                _ => return misshapen(),
            },
            Coercion::Generalize(..) => return misshapen(),
        };
        let it = Iteration {
            church,
            level: indices[0],
            invariant,
            unrolling: None,
        };
        Ok((it, world, demand))
    }

    /// A scope in which the size is one more than a new variable, if it is a variable itself.
    fn positive(&mut self, size: Expr) -> Result<(World, Option<Var>)> {
        let (system, outer) = (&mut self.types.system, self.types.world);
        let known = system.as_known(size);
        let known = known.map(|it| system.normalize(it, outer)).transpose()?;
        let var = known.and_then(|it| it.as_var());
        let Some(var) = var.filter(|&var| !matches!(system.role(var), Some(Role::Index(_)))) else {
            return Ok((outer, None));
        };
        let world = system.world(Some(outer));
        let bound = system.role(var).and_then(Role::bound);
        let rest = system.var(world, Role::Local(bound), "m".into());
        system.equate(world, var, &Poly::from(rest) + &Poly::one());
        Ok((world, Some(rest)))
    }

    fn branch(&mut self, term: TermId, wanted: &Ty, world: World) -> Result<Branch> {
        let home = std::mem::replace(&mut self.types.world, world);
        let demand = self.check(term, wanted)?;
        self.types.world = home;
        Ok(Branch {
            term,
            world,
            demand,
        })
    }

    /// A second typing of a term, whose annotations go to `steps`.
    fn outermost(
        &mut self,
        term: TermId,
        wanted: &Ty,
        world: World,
        steps: &mut Vec<Step>,
    ) -> Result<Branch> {
        self.types.system.budget.spend(steps.len())?;
        std::mem::swap(&mut self.member().steps, steps);
        let branch = self.branch(term, wanted, world);
        std::mem::swap(&mut self.member().steps, steps);
        branch
    }
}
