//! Solves inequalities between unknown polynomials, with templates of rising growth.

use super::norms::{Template, is_log};
use super::raises::rising;
use super::{Analyst, At, END};
use crate::Growth;
use crate::geometry::{Space, only_taken};
use crate::miss::{Miss, Result, optional};
use crate::template::{Factors, Inequalities, Inequality, Unknown, Use, products};
use bllp_facts::{Bound, Call, Measure, Norm, Polynomial, Quantity, Raises, Var};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::hash::{Hash, Hasher};

const MAX_UNKNOWNS: usize = 300;

/// `known + calls ≤` the template of `owner`, before one event of a path or at its end.
pub(super) struct Demand<'a> {
    pub(super) owner: usize,
    pub(super) at: At,
    pub(super) until: usize,
    pub(super) raises: Raises,
    /// The variables that are raised to something unknown.
    pub(super) open: Vec<Var>,
    /// Whether it grows with a variable that seems to have no bound.
    pub(super) has_gap: bool,
    /// Multiples of products of variables.
    pub(super) known: Vec<(IBig, Vec<Var>)>,
    pub(super) calls: Vec<Recurrent<'a>>,
}

/// The template of its owner tells which procedure it is about.
impl Hash for Demand<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (
            self.owner,
            self.at.1,
            self.until,
            &self.raises,
            &self.known,
            self.calls.len(),
        )
            .hash(state);
        for own in &self.calls {
            (&own.factor, own.template, &own.call.outputs).hash(state);
        }
    }
}

/// A multiple of a template at the inputs of a call.
pub(super) struct Recurrent<'a> {
    pub(super) factor: Polynomial,
    pub(super) template: usize,
    pub(super) call: &'a Call,
}

#[derive(Clone, Copy, Hash)]
pub(super) struct Wanted {
    pub(super) limit: Growth,
    pub(super) has_logs: bool,
    pub(super) has_refunds: bool,
    /// Whether the coefficients are natural numbers.
    pub(super) is_whole: bool,
}

#[derive(Clone, Default)]
pub(super) struct Solution {
    pub(super) bound: Bound,
    pub(super) refund: Vec<(Var, RBig)>,
    /// The norms of the template, whether or not they are used.
    pub(super) norms: Vec<Norm>,
}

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
            if !self.raise_arguments(demand, &templates)? {
                return Ok(None);
            }
        }
        let of_template = |own: &Template| {
            let member = self.place_in_group(own.procedure);
            (member, own.norms.clone(), own.refunds.clone())
        };
        let question = (
            templates.iter().map(of_template).collect::<Vec<_>>(),
            &*demands,
            (rates, wanted),
        );
        self.remembered(procedures[0], question, |own| {
            own.least_solution(&templates, rates, demands, wanted)
        })
    }

    fn least_solution(
        &self,
        templates: &[Template],
        rates: u32,
        demands: &[Demand<'a>],
        wanted: Wanted,
    ) -> Result<Option<Vec<Solution>>> {
        let mut inequalities = Inequalities::default();
        demands
            .iter()
            .try_for_each(|demand| self.add(demand, templates, &mut inequalities))?;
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
            if count > MAX_UNKNOWNS {
                return Err(Miss::OutOfWork);
            }
            if std::mem::replace(&mut tried, count) != count
                && let Some(values) = inequalities.solve(&unknowns, wanted.is_whole, self.budget)?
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

    /// Raises what a recursive call is given, where that has a bound. Otherwise the norm is of no use.
    /// False if one unknown would be applied to another.
    fn raise_arguments(&mut self, demand: &mut Demand<'a>, templates: &[Template]) -> Result<bool> {
        let mut raising = self.raising(demand.at, false)?;
        raising.raises.clone_from(&demand.raises);
        raising.open.clone_from(&demand.open);
        for Recurrent { template, call, .. } in &demand.calls {
            let arguments = templates[*template].norms.iter().flat_map(Norm::arguments);
            for var in arguments
                .filter_map(|e| e.at(&call.inputs))
                .flat_map(|e| rising(&e).collect::<Vec<_>>())
            {
                if demand.open.contains(&var) {
                    return Ok(false);
                }
                let before = raising.raises.len();
                if optional(self.raise(&mut raising, var))?.is_none() || raising.open.contains(&var)
                {
                    raising.raises.truncate(before);
                }
            }
        }
        demand.raises = raising.raises;
        Ok(true)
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
        for Recurrent {
            factor: times,
            template,
            call,
        } in &demand.calls
        {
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
            factor.add(&RBig::NEG_ONE, times);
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
        let mut spent = only_taken(&known);
        let others = uses
            .iter()
            .flat_map(|own| own.norms.iter().chain([&own.factor]));
        others
            .flat_map(Polynomial::terms)
            .for_each(|term| spent.retain(|var| !term.0.contains(var)));
        let space = Space::for_faces(&scene, &vars, &spent, self.budget)?;
        let inequality = Inequality { known, uses };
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
        // A total of integers grows as n², but is one factor like any other.
        let as_factor = |growth: Growth| Growth::new(growth.power.min(1), growth.logs);
        let growths: Vec<_> = template
            .norms
            .iter()
            .map(|norm| as_factor(Growth::of_norm(norm, inputs)))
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
            // A binomial says the same as a product of two shifts of one thing.
            let terms = |at: usize| template.norms[sizes[at].0].arguments()[0].terms();
            if (0..sizes.len()).any(|at| (0..at).any(|other| terms(at) == terms(other))) {
                continue;
            }
            for logs in logs
                .iter()
                .filter(|logs| Growth::new(power, logs.iter().map(|own| own.1).sum()) <= level)
            {
                for rates in &rates {
                    let factors = [&sizes[..], logs, rates].concat();
                    let weight = |&(at, k): &(usize, u32)| {
                        let each = self.typical_value(
                            template.procedure,
                            &template.norms[at],
                            growths[at],
                        );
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
    fn typical_value(&self, procedure: usize, norm: &Norm, growth: Growth) -> f64 {
        let e = norm.arguments()[0];
        let share = |(var, factor): &(Var, IBig)| match &self.procedures[procedure].inputs[*var]
            .quantity
        {
            Quantity::Measure(_, measure) => factor.to_f64().value().max(0.0) * share_of(measure),
            Quantity::Rate(_) => 1.0,
        };
        let share: f64 = e.terms().iter().map(share).sum::<f64>().max(0.2);
        let shift = e.constant.to_f64().value().clamp(-8.0, 8.0);
        let shift = if procedure == 0 {
            shift.max(0.0) + 0.05 * shift.abs()
        } else {
            0.9 * shift
        };
        match growth {
            Growth { power: 0, logs: 0 } => 2.0,
            Growth { power: 0, .. } => 6.0 + 0.06 * share + 0.02 * shift,
            _ if matches!(norm, Norm::Least(..)) => 30.0,
            _ if e.terms().len() > 1 => 38.0 + shift,
            _ if e.as_var().is_some() => 40.0 * share,
            _ => 40.0 * share.max(1.0) + shift,
        }
    }
}

fn share_of(measure: &Measure) -> f64 {
    match measure {
        Measure::Height => 0.2,
        Measure::Count(..) => 0.7,
        Measure::Nodes => 1.5,
        Measure::Above(_) | Measure::Below(_) => 3.0,
        Measure::Largest(part) => 0.9 * share_of(&part.measure).min(1.0),
        Measure::Total(part) => 1.01 * share_of(&part.measure),
        _ => 1.0,
    }
}

impl Template {
    fn solution(&self, unknowns: Vec<Unknown>, values: Vec<RBig>) -> Solution {
        let (mut bound, mut refund) = (Bound::new(), Vec::new());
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
        Solution {
            bound,
            refund,
            norms: self.norms.clone(),
        }
    }
}
