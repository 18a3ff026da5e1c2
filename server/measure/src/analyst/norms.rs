//! Chooses the norms in which each unknown polynomial is written.
//!
//! Each one makes the linear program larger, and each integer splits its regions in two. So a
//! template gets only what its procedure tests, and what its known costs come from.

use super::Analyst;
use super::raises::rising;
use super::recurrence::{Demand, Wanted};
use crate::Growth;
use crate::miss::Result;
use bllp_facts::{Kind, Linear, Measure, Norm, Polynomial, Quantity, Raise, Scene, Var};
use dashu_int::IBig;
use std::collections::BTreeSet;

/// One unknown polynomial.
pub(super) struct Template {
    pub(super) procedure: usize,
    pub(super) norms: Vec<Norm>,
    pub(super) refunds: Vec<Var>,
}

/// What one template depends on.
#[derive(Clone, Default, PartialEq)]
struct Needs {
    /// The inputs that decide whether the recursion goes on.
    tested: BTreeSet<Var>,
    /// Those that the known costs come from.
    costly: BTreeSet<Var>,
    /// Those that their logarithms come from.
    logged: BTreeSet<Var>,
    /// The norms of callees, in these inputs.
    inherited: Vec<Norm>,
}

pub(super) fn is_log(norm: &Norm) -> bool {
    matches!(norm, Norm::Log(_) | Norm::LogGap(..))
}

impl Analyst<'_> {
    /// One for each of the procedures, and the highest power of a rate.
    pub(super) fn templates(
        &mut self,
        procedures: &[usize],
        demands: &[Demand<'_>],
        wanted: Wanted,
    ) -> Result<(Vec<Template>, u32)> {
        let (mut needs, mut sources) = (vec![Needs::default(); procedures.len()], Vec::new());
        let (mut rates, mut is_shifted) = (0, false);
        for (needs, &procedure) in needs.iter_mut().zip(procedures) {
            let survey = self.survey(procedure)?;
            let logged = survey
                .logs
                .iter()
                .flat_map(Norm::arguments)
                .flat_map(Linear::vars);
            needs.tested = survey.tested.iter().copied().chain(logged).collect();
        }
        for demand in demands {
            let mut scene = self.scene(demand.at, demand.until, &demand.raises)?;
            let (known, inputs) = (
                scene.upper(&demand.known)?,
                &self.procedures[demand.at.0].inputs,
            );
            let parts = || demand.calls.iter().map(|call| &call.factor).chain([&known]);
            let monomials = || parts().flat_map(Polynomial::terms).map(|term| &term.0);
            let is_rate = |var: &&Var| {
                inputs
                    .get(**var)
                    .is_some_and(|input| matches!(input.quantity, Quantity::Rate(_)))
            };
            rates = monomials()
                .map(|monomial| monomial.iter().filter(is_rate).count() as u32)
                .fold(rates, u32::max);
            let (of, needs) = (Sources::new(&scene, inputs.len()), &mut needs[demand.owner]);
            needs
                .costly
                .extend(of.inputs(monomials().flatten().copied()));
            needs
                .logged
                .extend(of.inputs(scene.logs.iter().flat_map(|log| log.argument.vars())));
            is_shifted |= scene
                .logs
                .iter()
                .skip(1)
                .any(|log| log.argument.constant > IBig::ZERO);
            needs.inherited.extend(self.inherited(demand));
            sources.push(of);
        }
        loop {
            let before = needs.clone();
            for (demand, sources) in demands.iter().zip(&sources) {
                for own in &demand.calls {
                    let back = |vars: &BTreeSet<Var>| {
                        sources.inputs(vars.iter().flat_map(|&input| own.call.inputs[input].vars()))
                    };
                    let (theirs, needs) = (&before[own.template], &mut needs[demand.owner]);
                    needs.tested.extend(back(&theirs.tested));
                    needs.costly.extend(back(&theirs.costly));
                    needs.logged.extend(back(&theirs.logged));
                }
            }
            if needs == before {
                break;
            }
        }
        let halves = wanted.has_logs && self.halves(self.claims[procedures[0]].level)?;
        let mut templates = Vec::new();
        for (mut needs, &procedure) in needs.into_iter().zip(procedures) {
            if halves && self.survey(procedure)?.logs.is_empty() {
                needs.logged.extend(&needs.tested);
            }
            let mut norms = self.norms(procedure, &needs, is_shifted)?;
            let inputs = &self.procedures[procedure].inputs;
            norms.retain(|norm| {
                !is_log(norm) || wanted.has_logs && Growth::of_norm(norm, inputs).logs > 0
            });
            let kinds: Vec<_> = self.procedures[procedure].kinds().collect();
            let refunds = self
                .results(procedure)
                .filter(|&var| wanted.has_refunds && kinds[var] == Kind::Natural);
            templates.push(Template {
                procedure,
                norms,
                refunds: refunds.collect(),
            });
        }
        Ok((templates, rates))
    }

    fn norms(&mut self, procedure: usize, needs: &Needs, is_shifted: bool) -> Result<Vec<Norm>> {
        let survey = self.survey(procedure)?;
        let kinds: Vec<_> = self.procedures[procedure].kinds().collect();
        let is_integer = |var: Var| kinds[var] == Kind::Integer;
        let (early, late) = survey.guards.split_at(survey.early);
        let mut bases = Vec::new();
        for &var in needs
            .tested
            .union(&needs.costly)
            .filter(|var| self.measures[procedure].contains(var))
        {
            if !is_integer(var) {
                bases.push(Linear::var(var));
            } else if needs.costly.contains(&var)
                || early.iter().all(|guard| guard.vars().all(|own| own != var))
            {
                bases.extend(Linear::var(var).is_zero_facts());
            }
        }
        bases.extend(early.iter().cloned());
        bases.extend(
            late.iter()
                .filter(|guard| guard.vars().all(|var| needs.costly.contains(&var)))
                .cloned(),
        );
        // People read the root's bound, so its sizes stay plain.
        let is_new = |norm: &&Norm| match norm {
            Norm::Positive(e) => {
                e.vars().any(is_integer) || procedure > 0 && rising(e).count() < e.terms().len()
            }
            Norm::LogGap(_, from) => from.as_constant().is_none(),
            _ => true,
        };
        let is_costly = |norm: &&Norm| {
            norm.arguments()
                .into_iter()
                .flat_map(Linear::vars)
                .all(|var| needs.costly.contains(&var))
        };
        let inherited = needs.inherited.iter().filter(is_new).filter(is_costly);
        let mut all: Vec<_> = bases
            .into_iter()
            .map(Norm::Positive)
            .chain(inherited.chain(&survey.logs).cloned())
            .collect();
        // Two linear facts about a callee may each bound it by another argument.
        let sizes: Vec<_> = needs
            .costly
            .iter()
            .copied()
            .filter(|&var| {
                matches!(
                    self.procedures[procedure].inputs[var].quantity,
                    Quantity::Measure(_, Measure::Size)
                )
            })
            .collect();
        if let (0, &[a, b]) = (procedure, &sizes[..]) {
            all.push(Norm::Least(Linear::var(a), Linear::var(b)));
        }
        for &var in &needs.logged {
            if !all
                .iter()
                .any(|norm| matches!(norm, Norm::Log(e) if e.vars().any(|own| own == var)))
            {
                all.push(Norm::Log(Linear::var(var) + i64::from(is_shifted)));
            }
        }
        let mut seen = BTreeSet::new();
        all.retain(|norm| {
            norm.arguments().iter().any(|e| e.as_constant().is_none()) && seen.insert(norm.clone())
        });
        Ok(all)
    }

    /// The norms of the callees on a demand's path, where they can be written in its inputs.
    fn inherited(&self, demand: &Demand<'_>) -> Vec<Norm> {
        let mut norms = Vec::new();
        let calls = self
            .path(demand.at)
            .calls()
            .filter(|call| demand.until == super::END && !self.is_recursive(demand.at.0, call.1));
        for (_, call) in calls {
            let used = demand.raises.iter().filter_map(|raise| match raise {
                (var, Raise::Ceiling(at)) if call.outputs.contains(var) => {
                    Some(&self.claims[call.callee].ceilings[*at].bound)
                }
                _ => None,
            });
            let guards = self.surveys[call.callee]
                .iter()
                .flat_map(|survey| &survey.guards[..survey.early]);
            let theirs = used
                .flatten()
                .flat_map(|term| &term.1)
                .map(|factor| factor.0.clone());
            let theirs = theirs.chain(guards.cloned().map(Norm::Positive));
            norms.extend(
                theirs.filter_map(|norm| {
                    norm.map(|e| self.in_inputs(demand.at, &e.at(&call.inputs)?))
                }),
            );
        }
        norms
    }
}

/// For each variable of a scene, the older ones that share a fact with it.
struct Sources {
    older: Vec<Vec<Var>>,
    inputs: usize,
}

impl Sources {
    fn new(scene: &Scene<'_>, inputs: usize) -> Self {
        let mut older = vec![Vec::new(); scene.variables.len()];
        let (mut above, mut bounds_something) = (older.clone(), vec![false; older.len()]);
        let logs: Vec<_> = scene
            .logs
            .iter()
            .map(|log| &log.value - &log.argument)
            .collect();
        let in_clauses = scene
            .clauses
            .iter()
            .flat_map(|clause| clause.iter().flatten());
        for fact in scene
            .facts
            .iter()
            .chain(in_clauses)
            .chain(&logs)
            .filter(|fact| fact.terms().len() > 1)
        {
            rising(fact).for_each(|var| bounds_something[var] = true);
            for (at, var) in fact.vars().enumerate().filter(|own| own.1 >= inputs) {
                older[var].extend(fact.vars().take(at));
                above[var].extend(rising(fact));
            }
        }
        // A resource is numbered before the results that bound it, and an element before its positive part.
        for (var, above) in above.into_iter().enumerate() {
            if !bounds_something[var]
                || older[var].is_empty() && scene.variables[var] == Kind::Integer
            {
                older[var].extend(above);
            }
        }
        Self { older, inputs }
    }

    /// The inputs that some variables come from.
    fn inputs(&self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        let (mut seen, mut open) = (vec![false; self.older.len()], vars.collect::<Vec<_>>());
        while let Some(var) = open.pop() {
            if !std::mem::replace(&mut seen[var], true) {
                open.extend(&self.older[var]);
            }
        }
        (0..self.inputs).filter(|&var| seen[var]).collect()
    }
}
