//! Tries ever more measures, for as long as they may give a bound or lower it.

use crate::Growth;
use crate::analyst::Extras;
use crate::attempt::{Attempt, Clues, Score, is_closed, takes_a_tree};
use crate::budget::Budget;
use crate::cycles::{reached, taken_apart};
use crate::miss::{Miss, Result};
use crate::plan::{Extent, finest, lean_walk, merge_exits, takes_a_function};
use crate::refinement::{Hints, Refinement};
use bllp_facts::{
    Bound, Bounded, Claims, Detail, Linear, Measure, Plan, Program, System, TypeId, Types,
};
use std::sync::Arc;

/// For the first attempt at a definition with no bound, for each later one, and for all together.
const WORK: [usize; 3] = [80_000_000, 50_000_000, 160_000_000];
/// The same, once there is a bound.
const TIGHTENING_WORK: [usize; 3] = [25_000_000, 20_000_000, 40_000_000];

/// The most refinements that later attempts build on.
const MOST_KEPT: usize = 3;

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
    /// Those of all that the root reaches.
    pub hints: Hints,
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
    pub hints: Hints,
}

/// The best bounds that the search finds for a program's first definition.
pub fn search(request: &Request<'_>, is_cancelled: &dyn Fn() -> bool) -> Result<Found> {
    let (types, declared) = request.declared.clone().unzip();
    let plan = finest(&request.program, types.unwrap_or_default(), declared);
    let mut plan = Plan {
        detail: request.detail.clone(),
        has_rates: request.has_rates,
        ..plan
    };
    let outputs = |system: &System| {
        let (bounds, root) = ((request.stated)(system).bounds, &system.procedures()[0]);
        Vec::from_iter(bounds.iter().map(|own| root.inputs.len() + own.0))
    };
    let walked = merge_exits(&request.program, &mut plan, &outputs);
    let mut search = Search {
        walked: walked.filter(|_| request.detail == Detail::default()),
        request,
        is_cancelled,
        spent: 0,
        base: plan,
        kept: Hints::default(),
        extent: None,
        has_integers: false,
        clues: Clues::default(),
        best: None,
        miss: None,
    };
    let mut left = Refinement::ALL.to_vec();
    left[1..].sort_by_key(|&own| !request.hints.has(own) || own.only_lowers());
    for _ in 0..=MOST_KEPT {
        let Some(kept) = search.try_each(&left)? else {
            break;
        };
        left.retain(|&own| {
            own != Refinement::None && (own != kept || own == Refinement::FirstSteps)
        });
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
    /// What each attempt refines, with the refinements that have got some recursion out of the way.
    base: Plan,
    kept: Hints,
    /// The system of the first attempt, if choosing the base has given it.
    walked: Option<System>,
    /// That of its system. An attempt with the same one tells no more apart.
    extent: Option<Extent>,
    /// Whether some attempt has measured the integers in a container.
    has_integers: bool,
    clues: Clues,
    best: Option<(Refinement, Score, Found)>,
    /// That of the base, which has the plainest measures.
    miss: Option<Miss>,
}

impl Search<'_> {
    /// Stops at a refinement that becomes part of the base.
    fn try_each(&mut self, refinements: &[Refinement]) -> Result<Option<Refinement>> {
        for &refinement in refinements {
            if !self.may_gain_from(refinement) {
                continue;
            }
            for plan in refinement.of(&self.base, &self.clues) {
                if self.may_gain_from(refinement) && self.attempt(refinement, plan)? {
                    return Ok(Some(refinement));
                }
            }
        }
        Ok(None)
    }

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
        let is_short = self.best.is_none() && matches!(self.miss, Some(Miss::Stated(_)));
        let is_hinted = self.request.hints.has(refinement);
        match refinement {
            Refinement::None => true,
            _ if self.extent.is_none() => false,
            // A number has no growth to tell that it might be lower.
            _ if self.clues.is_closed && (is_hinted || is_short) && !is_too_large => true,
            _ if is_hinted && refinement.follows_integers() && growth.is_none() => true,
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
            Refinement::FirstSteps | Refinement::OneCount => is_stuck,
            Refinement::Counts => is_above(1, 0),
            Refinement::Heights => {
                growth.is_some()
                    && is_above(0, 2)
                    && (self.clues.has_halving || self.clues.takes_a_tree)
            }
            Refinement::DoubleSteps => {
                growth.is_some() && is_above(0, 2) && !self.clues.slow_halvers.is_empty()
            }
            Refinement::Words => {
                let may_halve = self.clues.has_halving || !self.clues.slow_halvers.is_empty();
                growth.is_none() && !is_stuck && may_halve
            }
            Refinement::Heads => is_above(1, 2),
            _ => growth.is_none(),
        }
    }

    /// Says whether the plan has become the base.
    fn attempt(&mut self, refinement: Refinement, plan: Plan) -> Result<bool> {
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
            return Ok(false);
        }
        let mut extent = None;
        let result = self.improve(refinement, &plan, &budget, &mut extent);
        self.spent += budget.spent();
        match result {
            Ok(None) => {}
            Ok(Some((score, found))) => {
                self.best = Some((refinement, score, found));
                self.spent = if had_bound { self.spent } else { 0 };
            }
            Err(Miss::Cancelled) => return Err(Miss::Cancelled),
            Err(miss @ Miss::Stated(_)) => self.miss = Some(miss),
            Err(miss) if self.miss.is_none() => self.note(miss),
            Err(miss) if self.growth().is_none() && self.is_further(&miss) => {
                self.kept = self.kept.with(refinement);
                (self.base, self.extent) = (plan, extent);
                self.note(miss);
                return Ok(true);
            }
            Err(Miss::OutOfWork) if refinement == Refinement::Counts => self.note_uncounted(2),
            Err(_) => {}
        }
        Ok(false)
    }

    fn note(&mut self, miss: Miss) {
        self.clues.stuck = match miss {
            Miss::Descent(call) => Some(call.definition),
            _ => None,
        };
        self.miss = Some(miss);
        self.note_uncounted(Detail::MOST_COUNTS + 1);
    }

    /// Those of types with at least this many to count.
    fn note_uncounted(&mut self, least: usize) {
        let stuck = self.clues.stuck.iter();
        let all = stuck.flat_map(|&own| taken_apart(&self.request.program, own));
        self.clues.uncounted = all.filter(|own| own.1 >= least).map(|own| own.0).collect();
    }

    /// Whether the recursion that did not end under the base has been passed. Callees come first.
    fn is_further(&self, miss: &Miss) -> bool {
        let definition = match *miss {
            Miss::Descent(call) => call.definition,
            Miss::Ceiling { definition, .. } => definition,
            _ => return false,
        };
        let program = &self.request.program;
        // One that is given a function may be in the same recursion as its caller.
        let is_past = |stuck| {
            !reached(program, stuck).contains(&definition)
                && !takes_a_function(program, &self.base, stuck)
        };
        self.clues.stuck.is_some_and(is_past)
    }

    /// None if the plan gives nothing better than the best.
    fn improve(
        &mut self,
        refinement: Refinement,
        plan: &Plan,
        budget: &Budget<'_>,
        extent: &mut Option<Extent>,
    ) -> Result<Option<(Score, Found)>> {
        let keeps_root = self.request.detail != Detail::default();
        let ignores = |part: &Measure| refinement.ignores(part);
        let system = match self.walked.take() {
            Some(system) => system,
            None => lean_walk(&self.request.program, plan, keeps_root, &ignores)?,
        };
        *extent = Some(Extent::of(&system));
        let is_new = matches!(
            refinement,
            Refinement::None | Refinement::Maxima | Refinement::Words
        ) || plan.unrolled != self.base.unrolled
            || self.extent != *extent;
        if self.extent.is_none() {
            self.clues.is_closed = is_closed(&system);
            (self.extent, self.clues.takes_a_tree) = (*extent, takes_a_tree(&system));
        }
        if !is_new {
            return Ok(None);
        }
        let hints = self.kept.with(refinement);
        let has_integers = plan.detail.integers || plan.detail.extremes;
        self.has_integers |= has_integers;
        let attempt = Attempt {
            request: self.request,
            system: &system,
            has_heights: plan.detail.heights,
            extras: Extras {
                has_maxima: hints.has(Refinement::Maxima) || hints.has(Refinement::Largest),
                has_contexts: has_integers,
                has_words: refinement == Refinement::Words,
                // There are several such attempts, and a weighted size is what they are for.
                has_high_ranks: refinement != Refinement::OneCount,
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
                hints,
            },
        )))
    }
}
