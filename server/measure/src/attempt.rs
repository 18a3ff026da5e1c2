//! One attempt: finds claims about one system, and has the kernel check them.

use crate::analyst::{Analyst, Extras, HIGHEST};
use crate::budget::Budget;
use crate::miss::{Miss, Result, optional};
use crate::prover::Prover;
use crate::{Growth, Output, Request};
use bllp_facts::{Bound, Bounded, Claims, Detail, Linear, MODELS, Quantity, System, check};
use std::sync::Arc;

/// To finish a bound that is sure to be of use: for its weight in `machine`, and again for its certificates.
pub(crate) const FINISHING_WORK: usize = 80_000_000;

const STEPS: usize = 0;
const MACHINE: usize = 1;
const TICKS: usize = 2;

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub(crate) steps: Growth,
    ticks: Growth,
    /// The steps of a definition that takes no argument.
    number: u128,
    lacks_height: bool,
}

/// What attempts have seen that tells which others are worth making.
#[derive(Default)]
pub(crate) struct Clues {
    pub(crate) has_halving: bool,
    /// The definitions that halve an integer at some calls only.
    pub(crate) slow_halvers: Vec<usize>,
    /// The definition with the first call that was not shown to descend.
    pub(crate) stuck: Option<usize>,
    /// The constructors that its recursion takes apart, and that no attempt has counted to the end.
    pub(crate) uncounted: Vec<Arc<str>>,
    /// Whether the root takes no argument.
    pub(crate) is_closed: bool,
    /// Whether an argument of the root has a height.
    pub(crate) takes_a_tree: bool,
    /// Whether some result has had no linear bound.
    pub(crate) has_large_results: bool,
}

pub(crate) struct Attempt<'a> {
    pub(crate) request: &'a Request<'a>,
    pub(crate) system: &'a System,
    pub(crate) has_heights: bool,
    pub(crate) extras: Extras,
    pub(crate) best: Option<Score>,
    pub(crate) budget: &'a Budget<'a>,
}

impl Attempt<'_> {
    /// None if it is no better than the best.
    pub(crate) fn run(&self, clues: &mut Clues) -> Result<Option<(Score, Bounded, Claims)>> {
        let stated = (self.request.stated)(self.system);
        let mut analyst = Analyst::new(self.system, &stated, self.extras, self.budget)?;
        clues.has_halving |= analyst.has_halving()?;
        if clues.slow_halvers.is_empty() {
            clues.slow_halvers = analyst.slow_halvers()?;
        }
        analyst.find_linear_bounds(None)?;
        // Only a height, a smaller number or a statement is worth the growth that is known.
        let may_tie = self.has_heights || !stated.bounds.is_empty();
        let limits = self.request.known.map_or([HIGHEST; 3], |known| {
            known.map(|own| if may_tie { own } else { own.below() })
        });
        let weighed = self.weigh(&mut analyst, limits);
        clues.has_large_results |= analyst.has_raised_a_result();
        let Some((score, [steps, ticks])) = weighed? else {
            return Ok(None);
        };
        self.budget.refill(FINISHING_WORK);
        let machine = self.unless_known(analyst.weight(MACHINE, limits[MACHINE]))?;
        self.budget.refill(FINISHING_WORK);
        let mut ceilings: Vec<_> = [steps, machine, ticks].into_iter().flatten().collect();
        let root = &self.system.procedures()[0];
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
        let mut certified = self.certify(&analyst.claims, &ceilings, found);
        if let Err(Miss::Refused(_) | Miss::Stated(_)) = certified {
            analyst.add_spare_norms();
            certified = self.certify(&analyst.claims, &ceilings, found);
        }
        certified.map(|(bounded, claims)| Some((score, bounded, claims)))
    }

    /// A definition with a bound has one in each model, so only a weight that is known may be missed.
    fn unless_known(&self, ceiling: Result<usize>) -> Result<Option<usize>> {
        match self.request.known {
            Some(_) => optional(ceiling),
            None => ceiling.map(Some),
        }
    }

    /// The root's ceilings in `steps` and `ticks`, unless they are no better than the best.
    fn weigh(
        &self,
        analyst: &mut Analyst<'_>,
        limits: [Growth; 3],
    ) -> Result<Option<(Score, [Option<usize>; 2])>> {
        let (known, inputs) = (
            self.request.known.unwrap_or([HIGHEST; 3]),
            &self.system.procedures()[0].inputs,
        );
        let to_beat = self.best.map_or(HIGHEST, |best| {
            if self.has_heights {
                best.steps
            } else {
                best.steps.below()
            }
        });
        let steps = analyst.weight(STEPS, limits[STEPS].min(to_beat));
        let may_lower_ticks = self.request.known.is_some() && known[TICKS].power > 1;
        let steps = if may_lower_ticks {
            optional(steps)?
        } else {
            Some(steps?)
        };
        let growth = |analyst: &Analyst<'_>, at: Option<usize>, model: usize| {
            at.map_or(known[model], |at| {
                Growth::of(&analyst.claims[0].ceilings[at].bound, inputs)
            })
        };
        let lacks_height = !steps
            .is_some_and(|at| uses_height(&analyst.claims[0].ceilings[at].bound, self.system));
        let terms = steps
            .filter(|_| is_closed(self.system))
            .and_then(|at| analyst.claims[0].ceilings[at].bound.first());
        let mut score = Score {
            number: terms.map_or(0, |term| term.0.ceil().try_into().unwrap_or(u128::MAX)),
            steps: growth(analyst, steps, STEPS),
            ticks: known[TICKS],
            lacks_height,
        };
        if !may_lower_ticks
            && self.best.is_some_and(|best| {
                best <= Score {
                    ticks: best.ticks,
                    ..score
                }
            })
        {
            return Ok(None);
        }
        let ticks = self.unless_known(analyst.weight(TICKS, limits[TICKS]))?;
        if steps.is_none() && ticks.is_none() {
            return Err(Miss::Ceiling {
                definition: 0,
                output: Output::Cost,
            });
        }
        score.ticks = growth(analyst, ticks, TICKS);
        Ok(self
            .best
            .is_none_or(|best| score < best)
            .then_some((score, [steps, ticks])))
    }

    /// Has the kernel check some of the root's ceilings, of which those after `found` are stated.
    fn certify(
        &self,
        claims: &Claims,
        ceilings: &[usize],
        found: usize,
    ) -> Result<(Bounded, Claims)> {
        let check_first = |count: usize| {
            let (mut prover, mut chosen) = (
                Prover {
                    budget: self.budget,
                    stop: None,
                },
                claims.clone(),
            );
            chosen[0].ceilings = ceilings[..count]
                .iter()
                .map(|&at| claims[0].ceilings[at].clone())
                .collect();
            let bounded = check(self.system, &chosen, &mut prover)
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
}

fn uses_height(bound: &Bound, system: &System) -> bool {
    let arguments = bound
        .iter()
        .flat_map(|term| &term.1)
        .flat_map(|factor| factor.0.arguments());
    arguments
        .flat_map(Linear::vars)
        .map(|var| &system.procedures()[0].inputs[var].quantity)
        .any(|input| matches!(input, Quantity::Measure(_, measure) if measure.is_height()))
}

/// Whether the root takes no argument.
pub(crate) fn is_closed(system: &System) -> bool {
    system.types().is_data(system.ty())
}

pub(crate) fn takes_a_tree(system: &System) -> bool {
    let (mut types, mut detail) = (system.types().clone(), Detail::default());
    detail.heights = true;
    let arguments = types.spine(system.ty()).0.into_iter();
    let mut measures =
        arguments.flat_map(|ty| types.measures(ty, detail.clone()).unwrap_or_default());
    measures.any(|measure| measure.is_height())
}
