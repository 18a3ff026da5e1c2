//! Tries ever more measures, and has the kernel check the best claims that they give.

use crate::analyst::{Analyst, HIGHEST};
use crate::budget::Budget;
use crate::miss::{Miss, Result, optional};
use crate::plan::{finest, walk};
use crate::prover::Prover;
use crate::{Growth, Output};
use bllp_facts::{
    Bound, Bounded, Claims, Detail, Linear, MODELS, Measure, Plan, Program, Quantity, System,
    TypeId, Types, check,
};
use std::sync::Arc;

/// For the first attempt at a definition with no bound, for each later one, and for all together.
const WORK: [usize; 3] = [80_000_000, 50_000_000, 160_000_000];
/// The same, once there is a bound.
const TIGHTENING_WORK: [usize; 3] = [25_000_000, 20_000_000, 40_000_000];

/// The refinements that multiply procedures are only for small programs.
const FEW_PATHS: usize = 100;

const STEPS: usize = 0;
const MACHINE: usize = 1;
const TICKS: usize = 2;

pub struct Request<'a> {
    pub program: Arc<Program>,
    /// The root's type, in a table of its own, if it has to be more special than that of its code.
    pub declared: Option<(Types, TypeId)>,
    /// The growths that are already known in each of [`MODELS`]. Nothing above them is looked for.
    pub known: Option<[Growth; 3]>,
    /// The measures that the statement needs.
    pub detail: Detail,
    /// Whether a function argument may enter its arguments more than once.
    pub has_rates: bool,
    /// What the user states, in the inputs of procedure 0.
    pub stated: &'a dyn Fn(&System) -> Stated,
}

#[derive(Clone, Default)]
pub struct Stated {
    /// None leaves the precondition to the search.
    pub requires: Option<Vec<Linear>>,
    /// Each with the number of an output after the inputs.
    pub bounds: Vec<(usize, Bound)>,
}

/// Its ceilings have natural coefficients: first those that were found, in the order of their
/// outputs, and then the stated ones.
pub struct Found {
    pub bounded: Bounded,
    pub system: System,
    pub claims: Claims,
}

/// Lower is better: the growths in `steps` and `ticks`, then that no height is used.
type Score = (Growth, Growth, bool);

/// The best bounds that the search finds for a program's first definition.
pub fn search(request: &Request<'_>, is_cancelled: &dyn Fn() -> bool) -> Result<Found> {
    let (types, declared) = request.declared.clone().unzip();
    let plan = Plan {
        detail: request.detail,
        has_rates: request.has_rates,
        ..finest(&request.program, types.unwrap_or_default(), declared)
    };
    let mut search = Search {
        request,
        is_cancelled,
        spent: 0,
        measures: None,
        has_halving: false,
        has_maxima: false,
        has_large_results: false,
        best: None,
        miss: None,
    };
    let detail = plan.detail;
    let with = |detail| Plan {
        detail,
        ..plan.clone()
    };
    search.attempt(&plan)?;
    if search.is_above(Growth::new(2, 2)) {
        search.has_maxima = true;
        search.attempt(&plan)?;
        search.has_maxima = false;
    }
    if search.is_above(Growth::new(1, 0)) {
        search.attempt(&with(Detail {
            counts: true,
            ..detail
        }))?;
    }
    if search.is_above(Growth::new(0, 2)) && (search.best.is_some() || request.known.is_some()) {
        search.attempt(&with(Detail {
            heights: true,
            ..detail
        }))?;
    }
    if search.is_above(Growth::new(1, 2)) {
        search.attempt(&Plan {
            has_heads: true,
            max_paths: FEW_PATHS,
            ..plan.clone()
        })?;
    }
    let last_resorts = [
        Plan {
            has_rates: false,
            ..plan.clone()
        },
        Plan {
            has_pairs: true,
            max_paths: FEW_PATHS,
            ..plan.clone()
        },
        with(Detail {
            integers: true,
            ..detail
        }),
        with(Detail {
            largest: true,
            ..detail
        }),
    ];
    for plan in &last_resorts {
        if search.best.is_none() && request.known.is_none() {
            search.attempt(plan)?;
        }
    }
    search
        .best
        .map(|best| best.1)
        .ok_or(search.miss.unwrap_or(Miss::OutOfWork))
}

struct Search<'a> {
    request: &'a Request<'a>,
    is_cancelled: &'a dyn Fn() -> bool,
    /// The work done since the search began, or since it found its first bound.
    spent: usize,
    /// How many measures the procedures had in the first attempt. Another with as many is the same.
    measures: Option<usize>,
    has_halving: bool,
    /// Whether facts may speak of the greater of two inputs.
    has_maxima: bool,
    /// Whether some result has had no linear bound.
    has_large_results: bool,
    best: Option<(Score, Found)>,
    /// The first, which is about the plainest measures.
    miss: Option<Miss>,
}

impl Search<'_> {
    /// Whether the best bound so far grows faster than this.
    fn is_above(&self, growth: Growth) -> bool {
        let known = self.request.known.map(|known| known[STEPS]);
        self.best
            .as_ref()
            .map(|best| best.0.0)
            .or(known)
            .is_none_or(|best| best > growth)
    }

    fn attempt(&mut self, plan: &Plan) -> Result<()> {
        let has_bound = self.best.is_some() || self.request.known.is_some();
        let [first, later, all] = if has_bound { TIGHTENING_WORK } else { WORK };
        let most = if self.measures.is_none() {
            first
        } else {
            later
        };
        let budget = Budget::new(most.min(all.saturating_sub(self.spent)), self.is_cancelled);
        if budget.left() == 0 {
            return Ok(());
        }
        let before = budget.left();
        let result = self.try_plan(plan, &budget);

        self.spent += before.saturating_sub(budget.left());
        if !has_bound && matches!(result, Ok(Some(_))) {
            self.spent = 0;
        }
        match result {
            Ok(found) => self.best = found.or(self.best.take()),
            Err(Miss::Cancelled) => return Err(Miss::Cancelled),
            Err(miss @ Miss::Stated(_)) => self.miss = Some(miss),
            Err(miss) => drop(self.miss.get_or_insert(miss)),
        }
        Ok(())
    }

    /// None if it is no better than the best.
    fn try_plan(&mut self, plan: &Plan, budget: &Budget<'_>) -> Result<Option<(Score, Found)>> {
        // No measure helps a walk that has failed, and more of them only make more work.
        let is_hopeless = self.measures.is_none()
            || self.best.is_none()
                && self.miss == Some(Miss::OutOfWork)
                && plan.has_rates == self.request.has_rates;
        if self.miss.is_some() && is_hopeless {
            return Ok(None);
        }
        let system = walk(&self.request.program, plan)?;
        let measures = system
            .procedures()
            .iter()
            .map(|own| own.inputs.len() + own.results.len())
            .sum();
        if self.measures == Some(measures) && !(self.has_maxima && self.has_large_results) {
            return Ok(None);
        }
        let root = &system.procedures()[0];
        let is_tree = root.inputs.iter().any(|input| is_height(&input.quantity));
        if self.measures.is_some() && plan.detail.heights && !is_tree && !self.has_halving {
            return Ok(None);
        }
        self.measures.get_or_insert(measures);
        let stated = (self.request.stated)(&system);
        let mut analyst = Analyst::new(
            &system,
            &stated,
            self.has_maxima || plan.detail.largest,
            budget,
        )?;
        self.has_halving |= analyst.has_halving()?;
        analyst.find_linear_bounds(None)?;
        let best = self.best.as_ref().map(|best| best.0);
        let is_plain = !plan.detail.heights && stated.bounds.is_empty();
        let mut weigh = |model: usize, limit: Growth| -> Result<(usize, Bound)> {
            // Only a height, or a smaller number, is worth having at the growth that is known.
            let known = self.request.known.map(|known| {
                if is_plain {
                    known[model].below()
                } else {
                    known[model]
                }
            });
            analyst.limit = limit.min(known.unwrap_or(HIGHEST));
            analyst.find_linear_bounds(Some(model))?;
            let at = analyst.root_ceiling(model);
            self.has_large_results |= analyst.has_raised_a_result();
            let at = at?;
            Ok((at, analyst.claims[0].ceilings[at].bound.clone()))
        };
        let growth = |ceiling: &Option<(usize, Bound)>, model: usize| {
            let known = self.request.known.map_or(HIGHEST, |known| known[model]);
            ceiling
                .as_ref()
                .map_or(known, |ceiling| Growth::of(&ceiling.1, &root.inputs))
        };
        let steps = weigh(
            STEPS,
            best.map_or(HIGHEST, |best| {
                if plan.detail.heights {
                    best.0
                } else {
                    best.0.below()
                }
            }),
        );
        let may_lower_ticks = self
            .request
            .known
            .is_some_and(|known| known[TICKS].power > 1);
        let steps = if may_lower_ticks {
            optional(steps)?
        } else {
            Some(steps?)
        };
        let has_height = steps
            .as_ref()
            .is_some_and(|steps| uses_height(&steps.1, &system));
        if best.is_some_and(|best| (best.0, best.2) <= (growth(&steps, STEPS), !has_height))
            && !may_lower_ticks
        {
            return Ok(None);
        }
        let ticks = optional(weigh(TICKS, HIGHEST))?;
        if steps.is_none() && ticks.is_none() {
            return Err(Miss::Ceiling {
                definition: 0,
                output: Output::Cost,
            });
        }

        let score = (growth(&steps, STEPS), growth(&ticks, TICKS), !has_height);
        if best.is_some_and(|best| best <= score) {
            return Ok(None);
        }
        // What is left is sure to be of use, so it need not share.
        budget.refill(WORK[0]);
        let machine = optional(weigh(MACHINE, HIGHEST))?;
        let mut ceilings: Vec<_> = [steps, machine, ticks]
            .into_iter()
            .flatten()
            .map(|own| own.0)
            .collect();
        for count in MODELS.len()..root.resources {
            ceilings.push(analyst.root_ceiling(count)?);
        }
        let found = ceilings.len();
        for (at, (output, bound)) in stated.bounds.into_iter().enumerate() {
            ceilings.push(
                optional(analyst.state(root.inputs.len() + output, bound))?
                    .ok_or(Miss::Stated(at))?,
            );
        }
        let mut certified = certify(
            &system,
            &analyst.claims,
            (&ceilings, found),
            self.is_cancelled,
        );
        if let Err(Miss::Refused(_) | Miss::Stated(_)) = certified {
            analyst.add_spare_norms();
            certified = certify(
                &system,
                &analyst.claims,
                (&ceilings, found),
                self.is_cancelled,
            );
        }
        let (bounded, claims) = certified?;
        Ok(Some((
            score,
            Found {
                bounded,
                system,
                claims,
            },
        )))
    }
}

/// Has the kernel check some of the root's ceilings, of which those after `found` are stated.
fn certify(
    system: &System,
    claims: &Claims,
    (ceilings, found): (&[usize], usize),
    is_cancelled: &dyn Fn() -> bool,
) -> Result<(Bounded, Claims)> {
    let budget = Budget::new(WORK[0], is_cancelled);
    let check_first = |count: usize| {
        let (mut prover, mut chosen) = (
            Prover {
                budget: &budget,
                stop: None,
            },
            claims.clone(),
        );
        chosen[0].ceilings = ceilings[..count]
            .iter()
            .map(|&at| claims[0].ceilings[at].clone())
            .collect();
        let bounded = check(system, &chosen, &mut prover)
            .map_err(|refusal| prover.stop.unwrap_or(refusal.into()));
        bounded.map(|bounded| (bounded, chosen))
    };
    check_first(ceilings.len()).or_else(|miss| {
        for count in (found..ceilings.len()).rev() {
            if optional(check_first(count))?.is_some() {
                return Err(Miss::Stated(count - found));
            }
        }
        Err(miss)
    })
}

fn uses_height(bound: &Bound, system: &System) -> bool {
    let arguments = bound
        .iter()
        .flat_map(|term| &term.1)
        .flat_map(|factor| factor.0.arguments());
    arguments
        .flat_map(Linear::vars)
        .any(|var| is_height(&system.procedures()[0].inputs[var].quantity))
}

fn is_height(quantity: &Quantity) -> bool {
    fn is_height(measure: &Measure) -> bool {
        match measure {
            Measure::Total(part) | Measure::Largest(part) => is_height(&part.measure),
            measure => *measure == Measure::Height,
        }
    }
    matches!(quantity, Quantity::Measure(_, measure) if is_height(measure))
}
