//! Solves inequalities between unknown polynomials, with templates of rising growth.

use super::norms::logs_of;
use super::raises::rising;
use super::{Analyst, At, END};
use crate::Growth;
use crate::geometry::Space;
use crate::miss::{Result, optional};
use crate::template::{Factors, Inequalities, Inequality, Unknown, Use, products};
use bllp_facts::{
    Bound, Call, Kind, Linear, Measure, Norm, Polynomial, Quantity, Raises, Scene, Var,
};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// `known + calls ≤` the template of `owner`, before one event of a path or at its end.
pub(super) struct Demand<'a> {
    pub(super) owner: usize,
    pub(super) at: At,
    pub(super) until: usize,
    pub(super) raises: Raises,
    /// Multiples of products of variables.
    pub(super) known: Vec<(IBig, Vec<Var>)>,
    /// The same, each times a template at the inputs of a call.
    pub(super) calls: Vec<(IBig, Vec<Var>, usize, &'a Call)>,
}

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub(super) limit: Growth,
    pub(super) has_logs: bool,
    pub(super) has_refunds: bool,
}

/// One unknown polynomial.
#[derive(Default)]
struct Template {
    procedure: usize,
    norms: Vec<Norm>,
    refunds: Vec<Var>,
}

/// A bound, and a refund.
type Solution = (Bound, Vec<(Var, RBig)>);

impl<'a> Analyst<'a> {
    /// The least polynomials, one for each of the procedures, that meet the demands.
    pub(super) fn solve(
        &mut self,
        procedures: &[usize],
        demands: &mut [Demand<'a>],
        wanted: Wanted,
    ) -> Result<Option<Vec<Solution>>> {
        let (templates, rates) = self.templates(procedures, demands, wanted)?;
        for demand in demands
            .iter_mut()
            .filter(|demand| demand.until == END && !demand.calls.is_empty())
        {
            self.raise_arguments(demand, &templates)?;
        }
        let mut inequalities = Inequalities::default();
        demands
            .iter()
            .try_for_each(|demand| self.add(demand, &templates, &mut inequalities))?;
        let has_logs = templates.iter().any(|own| own.norms.iter().any(is_log));
        let most_logs = |power| {
            if has_logs {
                1 + u32::from(power < 2)
            } else {
                0
            }
        };
        let levels = (0..=wanted.limit.power)
            .flat_map(|power| (0..=most_logs(power)).map(move |logs| Growth::new(power, logs)));
        let mut tried = 0;
        for level in levels.filter(|level| *level <= wanted.limit) {
            let unknowns: Vec<_> = templates
                .iter()
                .map(|own| self.unknowns(own, level, rates))
                .collect::<Result<_>>()?;
            let count = unknowns.iter().map(Vec::len).sum();
            if std::mem::replace(&mut tried, count) != count
                && let Some(values) = inequalities.solve(&unknowns, self.budget)?
            {
                let each = templates.iter().zip(unknowns).zip(values);
                return Ok(Some(
                    each.map(|((template, unknowns), values)| template.solution(unknowns, values))
                        .collect(),
                ));
            }
        }
        Ok(None)
    }

    /// Also the highest power of a rate.
    fn templates(
        &mut self,
        procedures: &[usize],
        demands: &[Demand<'a>],
        wanted: Wanted,
    ) -> Result<(Vec<Template>, u32)> {
        let mut used: Vec<Vec<Var>> = Vec::new();
        for &procedure in procedures {
            let survey = self.survey(procedure)?;
            let logged = survey
                .logs
                .iter()
                .flat_map(Norm::arguments)
                .flat_map(Linear::vars);
            used.push(survey.tested.iter().copied().chain(logged).collect());
        }
        let (mut inherited, mut rates) = (vec![Vec::new(); procedures.len()], 0);
        let (mut sources, mut meets_logs) = (Vec::new(), vec![false; procedures.len()]);
        for demand in demands {
            let mut scene = self.scene(demand.at, demand.until, &demand.raises)?;
            let mut parts = vec![scene.upper(&demand.known)?];
            for (amount, factors, ..) in &demand.calls {
                parts.push(scene.upper(&[(amount.clone(), factors.clone())])?);
            }
            let inputs = &self.procedures[demand.at.0].inputs;
            let is_rate = |var: &&Var| {
                inputs
                    .get(**var)
                    .is_some_and(|input| matches!(input.quantity, Quantity::Rate(_)))
            };
            let monomials = || parts.iter().flat_map(Polynomial::terms).map(|term| &term.0);
            rates = monomials()
                .map(|monomial| monomial.iter().filter(is_rate).count() as u32)
                .fold(rates, u32::max);
            let of = Sources::new(&scene, inputs.len());
            used[demand.owner].extend(of.inputs(monomials().flatten().copied()));
            meets_logs[demand.owner] |= !scene.logs.is_empty();
            inherited[demand.owner].extend(self.inherited(demand));
            sources.push(of);
        }
        let size = |used: &mut [Vec<Var>]| {
            used.iter_mut()
                .for_each(|own| (own.sort_unstable(), own.dedup()).1);
            used.iter().map(Vec::len).sum::<usize>()
        };
        let mut before = 0;
        while before < size(&mut used) {
            before = size(&mut used);
            for (demand, sources) in demands.iter().zip(&sources) {
                for (_, _, template, call) in &demand.calls {
                    let more = sources.inputs(
                        used[*template]
                            .iter()
                            .flat_map(|&input| call.inputs[input].vars()),
                    );
                    used[demand.owner].extend(more);
                }
            }
        }
        let has_any_log = meets_logs.contains(&true)
            || procedures.iter().any(|&own| {
                self.surveys[own]
                    .as_ref()
                    .is_some_and(|survey| !survey.logs.is_empty())
            });
        let mut templates = Vec::new();
        for (at, &procedure) in procedures.iter().enumerate() {
            let mut norms = self.norms(procedure, &used[at], &inherited[at])?;
            if meets_logs[at] || has_any_log && !norms.iter().any(is_log) {
                let plain = used[at].iter().map(|&var| Linear::var(var));
                let more: Vec<_> = plain
                    .flat_map(|e| logs_of(&e))
                    .filter(|log| !norms.contains(log))
                    .collect();
                norms.extend(more);
            }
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

    /// The norms of the ceilings that a demand rests on, where they can be written in its inputs.
    fn inherited(&self, demand: &Demand<'_>) -> Vec<Norm> {
        let mut norms = Vec::new();
        for (_, call) in self
            .path(demand.at)
            .calls()
            .filter(|call| !self.is_recursive(demand.at.0, call.1))
        {
            let bounds = self.claims[call.callee]
                .ceilings
                .iter()
                .flat_map(|ceiling| &ceiling.bound);
            let survey = self.surveys[call.callee]
                .iter()
                .flat_map(|survey| &survey.guards);
            let theirs = bounds
                .flat_map(|term| &term.1)
                .map(|factor| factor.0.clone())
                .chain(survey.cloned().map(Norm::Positive));
            norms.extend(
                theirs.filter_map(|norm| {
                    norm.map(|e| self.in_inputs(demand.at, &e.at(&call.inputs)?))
                }),
            );
        }
        norms
    }

    /// Raises what a recursive call is given, where that has a bound. Otherwise the norm is of no use.
    fn raise_arguments(&mut self, demand: &mut Demand<'a>, templates: &[Template]) -> Result<()> {
        let mut raising = self.raising(demand.at)?;
        raising.raises.clone_from(&demand.raises);
        for (_, _, template, call) in &demand.calls {
            let arguments = templates[*template].norms.iter().flat_map(Norm::arguments);
            for var in arguments
                .filter_map(|e| e.at(&call.inputs))
                .flat_map(|e| rising(&e).collect::<Vec<_>>())
            {
                let before = raising.raises.len();
                if optional(self.raise(&mut raising, var))?.is_none() {
                    raising.raises.truncate(before);
                }
            }
        }
        demand.raises = raising.raises;
        Ok(())
    }

    /// Adds the demand once for each region of its scene.
    fn add(
        &self,
        demand: &Demand<'_>,
        templates: &[Template],
        inequalities: &mut Inequalities,
    ) -> Result<()> {
        let mut scene = self.scene(demand.at, demand.until, &demand.raises)?;
        let (own, mut known) = (&templates[demand.owner], Polynomial::default());
        known.add(&RBig::NEG_ONE, &scene.upper(&demand.known)?);
        let mut norms: Vec<_> = own
            .norms
            .iter()
            .map(|norm| scene.own(&[(norm.clone(), 1)]))
            .collect::<std::result::Result<_, _>>()?;
        let first_result = self.results(own.procedure).start;
        norms.extend(
            own.refunds
                .iter()
                .map(|var| Polynomial::from(&self.path(demand.at).results[var - first_result])),
        );
        let mut uses = vec![Use {
            factor: Polynomial::number(1),
            template: demand.owner,
            norms,
        }];
        for (amount, factors, template, call) in &demand.calls {
            let (theirs, values) = (&templates[*template], call.values());
            let mut norms: Vec<_> = theirs
                .norms
                .iter()
                .map(|norm| scene.passed(&[(norm.clone(), 1)], call))
                .collect::<std::result::Result<_, _>>()?;
            norms.extend(
                theirs
                    .refunds
                    .iter()
                    .map(|&var| Polynomial::from(&values[var])),
            );
            let mut factor = Polynomial::default();
            factor.add(
                &RBig::NEG_ONE,
                &scene.upper(&[(amount.clone(), factors.clone())])?,
            );
            uses.push(Use {
                factor,
                template: *template,
                norms,
            });
        }
        let all = uses
            .iter()
            .flat_map(|own| own.norms.iter().chain([&own.factor]))
            .chain([&known]);
        let mut vars: Vec<Var> = all
            .flat_map(Polynomial::terms)
            .flat_map(|term| term.0.iter().copied())
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let (space, inequality) = (
            Space::new(&scene, vars.iter().copied(), self.budget)?,
            Inequality { known, uses },
        );
        for region in space.regions() {
            inequalities.add(
                &inequality,
                &space.faces(region, &vars, self.budget)?,
                self.budget,
            )?;
        }
        Ok(())
    }

    /// The terms of a template up to some growth.
    fn unknowns(&self, template: &Template, level: Growth, rates: u32) -> Result<Vec<Unknown>> {
        let inputs = &self.procedures[template.procedure].inputs;
        let growths: Vec<_> = template
            .norms
            .iter()
            .map(|norm| Growth::of_norm(norm, inputs))
            .collect();
        let of_kind = |is_wanted: fn(&Growth) -> bool, degree: u32| -> Result<Vec<Factors>> {
            let own: Vec<_> = (0..growths.len())
                .filter(|&at| is_wanted(&growths[at]))
                .collect();
            let renumber =
                |factors: Factors| factors.into_iter().map(|(at, k)| (own[at], k)).collect();
            Ok(products(own.len(), degree, self.budget)?
                .into_iter()
                .map(renumber)
                .collect())
        };
        let logs = of_kind(|growth| growth.logs > 0, level.logs.max(1))?;
        let rates = of_kind(|growth| *growth == Growth::default(), rates)?;
        let mut unknowns = Vec::new();
        for sizes in of_kind(|growth| growth.power > 0, level.power)? {
            let power = sizes.iter().map(|&(at, k)| k * growths[at].power).sum();
            for logs in logs
                .iter()
                .filter(|logs| Growth::new(power, logs.iter().map(|own| own.1).sum()) <= level)
            {
                for rates in &rates {
                    let factors = [&sizes[..], logs, rates].concat();
                    let weight = |&(at, k): &(usize, u32)| {
                        let each =
                            self.weight(template.procedure, &template.norms[at], growths[at]);
                        (1..=k)
                            .map(|below| each / f64::from(below))
                            .product::<f64>()
                    };
                    unknowns.push(Unknown {
                        weight: factors.iter().map(weight).product(),
                        factors,
                        is_refund: false,
                    });
                }
            }
        }
        let refund = |at| Unknown {
            factors: vec![(template.norms.len() + at, 1)],
            is_refund: true,
            weight: 0.01,
        };
        unknowns.extend((0..template.refunds.len()).map(refund));
        Ok(unknowns)
    }

    /// About what a norm is on a typical input. Ties go to the sharper norm, and at the root to the plainer.
    fn weight(&self, procedure: usize, norm: &Norm, growth: Growth) -> f64 {
        let e = norm.arguments()[0];
        let share = |(var, factor): &(Var, IBig)| match &self.procedures[procedure].inputs[*var]
            .quantity
        {
            Quantity::Measure(_, measure) => factor.to_f64().value().max(0.0) * share_of(measure),
            Quantity::Rate(_) => 1.0,
        };
        let share: f64 = e.terms().iter().map(share).sum::<f64>().max(0.2);
        let shift = e.constant.to_f64().value().clamp(-4.0, 4.0);
        let tie = match procedure {
            0 => 1.0 + 0.004 * shift.abs() + 0.002 * shift,
            _ => 1.0 + 0.004 * shift,
        };
        tie * match growth {
            Growth { power: 0, logs: 0 } => 2.0,
            Growth { power: 0, .. } => 6.0 * (1.0 + 0.01 * share),
            _ if e.terms().len() > 1 => 39.0,
            _ => 40.0 * share.max(if e.as_var().is_some() { 0.0 } else { 1.0 }),
        }
    }
}

fn share_of(measure: &Measure) -> f64 {
    match measure {
        Measure::Height => 0.2,
        Measure::Count(..) => 0.7,
        Measure::Nodes => 1.5,
        Measure::Largest(part) => 0.9 * share_of(&part.measure),
        Measure::Total(part) => 1.01 * share_of(&part.measure),
        _ => 1.0,
    }
}

fn is_log(norm: &Norm) -> bool {
    matches!(norm, Norm::Log(_) | Norm::LogGap(..))
}

impl Template {
    fn solution(&self, unknowns: Vec<Unknown>, values: Vec<RBig>) -> Solution {
        let (mut bound, mut refund) = Solution::default();
        for (unknown, value) in unknowns
            .into_iter()
            .zip(values)
            .filter(|own| !own.1.is_zero())
        {
            match unknown.factors[..] {
                [(at, _)] if unknown.is_refund => {
                    refund.push((self.refunds[at - self.norms.len()], value))
                }
                _ => bound.push((
                    value,
                    unknown
                        .factors
                        .iter()
                        .map(|&(at, k)| (self.norms[at].clone(), k))
                        .collect(),
                )),
            }
        }
        (bound, refund)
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
        let logs: Vec<_> = scene
            .logs
            .iter()
            .map(|log| &log.value - &log.argument)
            .collect();
        for fact in scene
            .facts
            .iter()
            .chain(
                scene
                    .clauses
                    .iter()
                    .flat_map(|clause| clause.iter().flatten()),
            )
            .chain(&logs)
        {
            for (at, var) in fact.vars().enumerate().filter(|own| own.1 >= inputs) {
                older[var].extend(fact.vars().take(at));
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
