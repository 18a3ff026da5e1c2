//! Tries ever more measures, for as long as they may give a bound or lower it.

use crate::Growth;
use crate::analyst::Extras;
use crate::attempt::{Attempt, Clues, Score, takes_a_tree};
use crate::budget::Budget;
use crate::miss::{Miss, Result};
use crate::plan::{finest, lean_walk};
use crate::refinement::Refinement;
use bllp_facts::{
    Bound, Bounded, Claims, Detail, Linear, Measure, Plan, Program, System, TypeId, Types,
};
use std::sync::Arc;

/// For the first attempt at a definition with no bound, for each later one, and for all together.
const WORK: [usize; 3] = [80_000_000, 50_000_000, 160_000_000];
/// The same, once there is a bound.
const TIGHTENING_WORK: [usize; 3] = [25_000_000, 20_000_000, 40_000_000];

pub struct Request<'a> {
    pub program: Arc<Program>,
    /// The root's type, in a table of its own, if it has to be more special than that of its code.
    pub declared: Option<(Types, TypeId)>,
    /// The growths that are already known in each of [`MODELS`]. Only lower ones are looked for,
    /// so a model may be left with no ceiling.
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

/// The best bounds that the search finds for a program's first definition.
pub fn search(request: &Request<'_>, is_cancelled: &dyn Fn() -> bool) -> Result<Found> {
    let (types, declared) = request.declared.clone().unzip();
    let plan = finest(&request.program, types.unwrap_or_default(), declared);
    let plan = Plan {
        detail: request.detail,
        has_rates: request.has_rates,
        ..plan
    };
    let mut search = Search {
        request,
        is_cancelled,
        spent: 0,
        measures: None,
        has_integers: false,
        clues: Clues::default(),
        best: None,
        miss: None,
    };
    for refinement in Refinement::ALL {
        if search.may_gain_from(refinement) {
            search.attempt(refinement, &refinement.of(plan.clone(), &search.clues))?;
        }
    }
    search
        .best
        .map(|best| best.2)
        .ok_or(search.miss.unwrap_or(Miss::OutOfWork))
}

struct Search<'a> {
    request: &'a Request<'a>,
    is_cancelled: &'a dyn Fn() -> bool,
    /// The work done since the search began, or since it found its first bound.
    spent: usize,
    /// How many measures the procedures had in the first attempt. Another with as many is the same.
    measures: Option<usize>,
    /// Whether some attempt has measured the integers in a container.
    has_integers: bool,
    clues: Clues,
    best: Option<(Refinement, Score, Found)>,
    /// The first, which is about the plainest measures.
    miss: Option<Miss>,
}

impl Search<'_> {
    /// That of the best bound so far, in `steps`.
    fn growth(&self) -> Option<Growth> {
        let found = self.best.as_ref().map(|best| best.1.steps);
        found.or(self.request.known.map(|[steps, ..]| steps))
    }

    fn may_gain_from(&self, refinement: Refinement) -> bool {
        let growth = self.growth();
        let is_above = |power, logs| growth.is_none_or(|growth| growth > Growth::new(power, logs));
        // No measure helps a walk that has failed, and more of them only make more work.
        let is_too_large = self.best.is_none() && self.miss == Some(Miss::OutOfWork);
        let is_stuck = growth.is_none() && self.clues.stuck.is_some();
        match refinement {
            Refinement::None => true,
            _ if self.measures.is_none() => false,
            Refinement::SingleEntries => growth.is_none(),
            _ if refinement.follows_integers() => {
                let is_loose =
                    |best: &(Refinement, _, _)| best.0 >= Refinement::Integers && is_above(2, 2);
                self.has_integers
                    && self
                        .best
                        .as_ref()
                        .map_or(growth.is_none() && !is_stuck, is_loose)
            }
            _ if is_too_large => false,
            Refinement::Maxima => self.clues.has_large_results && is_above(2, 2) || is_stuck,
            Refinement::FirstSteps => is_stuck,
            Refinement::Counts => is_above(1, 0),
            Refinement::Heights => {
                growth.is_some()
                    && is_above(0, 2)
                    && (self.clues.has_halving || self.clues.takes_a_tree)
            }
            Refinement::DoubleSteps => {
                growth.is_some() && is_above(0, 2) && !self.clues.slow_halvers.is_empty()
            }
            Refinement::Heads => is_above(1, 2),
            _ => growth.is_none(),
        }
    }

    fn attempt(&mut self, refinement: Refinement, plan: &Plan) -> Result<()> {
        let had_bound = self.growth().is_some();
        let [first, later, all] = if had_bound { TIGHTENING_WORK } else { WORK };
        let most = match refinement {
            Refinement::None => first,
            // Integers in containers split many regions, and one attempt may take all.
            _ if refinement.follows_integers() || refinement == Refinement::Integers => WORK[0],
            _ => later.min(all.saturating_sub(self.spent)),
        };
        let budget = Budget::new(most, self.is_cancelled);
        if budget.left() == 0 {
            return Ok(());
        }
        let result = self.improve(refinement, plan, &budget);
        self.spent += budget.spent();
        match result {
            Ok(None) => {}
            Ok(Some((score, found))) => {
                self.best = Some((refinement, score, found));
                self.spent = if had_bound { self.spent } else { 0 };
            }
            Err(Miss::Cancelled) => return Err(Miss::Cancelled),
            Err(miss @ Miss::Stated(_)) => self.miss = Some(miss),
            Err(miss) => {
                if let (Miss::Descent(call), None) = (&miss, &self.miss) {
                    self.clues.stuck = Some(call.definition);
                }
                self.miss.get_or_insert(miss);
            }
        }
        Ok(())
    }

    /// None if the plan gives nothing better than the best.
    fn improve(
        &mut self,
        refinement: Refinement,
        plan: &Plan,
        budget: &Budget<'_>,
    ) -> Result<Option<(Score, Found)>> {
        let keeps_root = self.request.detail != Detail::default();
        let ignores = |part: &Measure| refinement.ignores(part);
        let system = lean_walk(&self.request.program, plan, keeps_root, &ignores)?;
        let procedures = system.procedures();
        let measures = procedures
            .iter()
            .map(|own| own.inputs.len() + own.results.len())
            .sum();
        let is_new = matches!(refinement, Refinement::None | Refinement::Maxima)
            || !plan.unrolled.is_empty()
            || self.measures != Some(measures);
        if self.measures.is_none() {
            (self.measures, self.clues.takes_a_tree) = (Some(measures), takes_a_tree(&system));
        }
        if !is_new {
            return Ok(None);
        }
        let has_integers = plan.detail.integers || plan.detail.extremes;
        self.has_integers |= has_integers;
        let attempt = Attempt {
            request: self.request,
            system: &system,
            has_heights: plan.detail.heights,
            extras: Extras {
                has_maxima: matches!(refinement, Refinement::Maxima | Refinement::Largest),
                has_contexts: has_integers,
            },
            best: self.best.as_ref().map(|best| best.1),
            budget,
        };
        let Some((score, bounded, claims)) = attempt.run(&mut self.clues)? else {
            return Ok(None);
        };
        // A bound that always holds is not given up for one that may not.
        let conditions = |own: &Bounded| [!own.requires().is_empty(), !own.overflows().is_empty()];
        let is_trade = |best: &Bounded| {
            conditions(&bounded)
                .into_iter()
                .zip(conditions(best))
                .any(|(new, old)| new && !old)
        };
        let is_kept = self
            .best
            .as_ref()
            .is_none_or(|best| !is_trade(&best.2.bounded));
        Ok(is_kept.then_some((
            score,
            Found {
                bounded,
                system,
                claims,
            },
        )))
    }
}
