//! Ranks, and the preconditions that they need.
//!
//! A precondition is only ever about integers, and never one that rules out the recursion itself.

use super::recurrence::{Demand, Recurrent, Wanted};
use super::{Analyst, At, measured_inputs};
use crate::Growth;
use crate::miss::{Miss, Result, optional};
use bllp_facts::{Call, Event, Kind, Linear, Measure, Norm, Polynomial, Raises, Var};
use dashu_int::IBig;
use dashu_ratio::RBig;

const HIGHEST_RANK: Growth = Growth::new(5, 0);
/// The most sets of preconditions that are tried for one group.
const MAX_CANDIDATES: usize = 40;
/// The most facts that a group takes over from its callees.
const MAX_INHERITED: usize = 8;

impl<'a> Analyst<'a> {
    /// Gives the group ranks, and unless they are fixed the preconditions that it needs.
    pub(super) fn show_termination(
        &mut self,
        group: &[usize],
        is_fixed: bool,
        has_high_ranks: bool,
    ) -> Result<()> {
        let before: Vec<_> = group
            .iter()
            .map(|&own| self.claims[own].requires.clone())
            .collect();
        self.inherit(group, is_fixed)?;
        // A rank of degree 2 is better than a precondition.
        let may_guess = (group.iter()).any(|&own| !self.simple_conditions(own).is_empty());
        match self.find_ranks(group, Growth::new(1 + u32::from(may_guess), 0)) {
            Err(Miss::Descent(_)) if self.guess_preconditions(group)? => {}
            Err(Miss::Descent(_)) if has_high_ranks => self.find_ranks(group, HIGHEST_RANK)?,
            result => result?,
        }
        if group
            .iter()
            .zip(before)
            .any(|(&own, before)| self.claims[own].requires != before)
        {
            self.find_invariants(group)?;
            group.iter().for_each(|&own| self.surveys[own] = None);
        }
        Ok(())
    }

    /// Says whether some guess gave ranks.
    fn guess_preconditions(&mut self, group: &[usize]) -> Result<bool> {
        let before: Vec<_> = group
            .iter()
            .map(|&own| self.claims[own].requires.clone())
            .collect();
        let singles: Vec<_> = group
            .iter()
            .flat_map(|&own| {
                self.candidates(own)
                    .into_iter()
                    .map(move |fact| (own, fact))
            })
            .collect();
        let pairs =
            (0..singles.len()).flat_map(|second| (0..second).map(move |first| vec![first, second]));
        let is_worth_trying =
            |pair: &Vec<usize>| singles[pair[0]].1.terms() != singles[pair[1]].1.terms();
        for chosen in (0..singles.len())
            .map(|at| vec![at])
            .chain(pairs.filter(is_worth_trying))
            .take(MAX_CANDIDATES)
        {
            chosen.iter().for_each(|&at| {
                self.claims[singles[at].0]
                    .requires
                    .push(singles[at].1.clone())
            });
            group.iter().for_each(|&own| self.surveys[own] = None);
            if optional(self.inherit(group, false))?.is_some()
                && self.still_recurs(group)?
                && optional(self.find_ranks(group, Growth::new(1, 0)))?.is_some()
            {
                return Ok(true);
            }
            for (&own, before) in group.iter().zip(&before) {
                (self.claims[own].requires, self.surveys[own]) = (before.clone(), None);
            }
        }
        Ok(false)
    }

    /// One side of each test for equality, then that an integer is not negative, or is positive, and
    /// then that a step is negative.
    fn candidates(&self, procedure: usize) -> Vec<Linear> {
        let mut candidates = Vec::new();
        let is_integer = |var| self.procedures[procedure].kinds().nth(var) == Some(Kind::Integer);
        for (at, until, _) in self.call_sites(procedure) {
            for event in &self.path(at).events[..until] {
                if let Event::Clause(clause) = event
                    && let [above, below] = &clause[..]
                    && let ([above], [below]) = (&above[..], &below[..])
                    && (above + below).as_constant() == Some(&IBig::from(-2))
                {
                    let sides = [above, below]
                        .into_iter()
                        .filter_map(|side| self.in_inputs(at, &(side.clone() + 1)));
                    candidates.extend(sides.filter(|side| side.vars().any(is_integer)));
                }
            }
        }
        candidates.extend(self.simple_conditions(procedure));
        let calls = self.call_sites(procedure).into_iter();
        for (at, _, call) in calls.filter(|site| site.2.callee == procedure) {
            let is_kept = |&var: &Var| is_integer(var) && call.inputs[var].as_var() == Some(var);
            let moved = call
                .inputs
                .iter()
                .filter(|e| e.as_var().is_none_or(|var| var >= call.inputs.len()));
            for e in moved.filter_map(|e| self.in_inputs(at, e)) {
                candidates.extend(e.vars().filter(is_kept).map(|step| -&Linear::var(step) - 1));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        candidates.retain(|candidate| seen.insert(candidate.clone()));
        candidates
    }

    pub(super) fn simple_conditions(&self, procedure: usize) -> Vec<Linear> {
        fn is_negative_part(measure: &Measure) -> bool {
            matches!(measure, Measure::Below(_))
                || matches!(measure, Measure::Total(part) | Measure::Largest(part) if is_negative_part(&part.measure))
        }
        let measures = measured_inputs(&self.procedures[procedure])
            .map(|(var, measure)| (Linear::var(var), measure));
        let integers = measures
            .clone()
            .filter(|own| own.1.is_signed())
            .map(|own| own.0);
        let at_least = (0..=2).flat_map(|least| integers.clone().map(move |var| var - least));
        at_least
            .chain(
                measures
                    .filter(|own| is_negative_part(own.1))
                    .map(|own| -&own.0),
            )
            .collect()
    }

    /// Whether some recursive call may still be given ever new arguments.
    fn still_recurs(&self, group: &[usize]) -> Result<bool> {
        for (at, until, call) in group.iter().flat_map(|&own| self.call_sites(own)) {
            if !self.is_recursive(at.0, call) {
                continue;
            }
            let is_kept =
                |&(var, e): &(Var, &Linear)| call.callee == at.0 && e.as_var() == Some(var);
            let moved = call.inputs.iter().enumerate().filter(|own| !is_kept(own));
            let sides: Vec<_> = moved.flat_map(|own| own.1.is_zero_facts()).collect();
            let vars = sides.iter().flat_map(Linear::vars);
            let space = self.space(at, until, vars.chain(self.inputs(at.0)))?;
            let is_open = |region| sides.iter().any(|e| space.floor(region, e).is_none());
            if space.regions().into_iter().any(is_open) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds preconditions until every call meets its callee's.
    fn inherit(&mut self, group: &[usize], is_fixed: bool) -> Result<()> {
        let mut inherited = 0;
        while let Some((at, until, call, fact)) = self.unmet(group)? {
            let miss = Miss::Precondition {
                call: call.place,
                callee: self.procedures[call.callee].definition,
            };
            inherited += 1;
            if is_fixed || inherited > MAX_INHERITED {
                return Err(miss);
            }
            let exact = self
                .in_inputs(at, &fact)
                .filter(|exact| exact.as_constant().is_none());
            // A fact that moves with each call would be taken over for ever.
            let exact = exact.filter(|exact| {
                !self.is_recursive(at.0, call)
                    || self.claims[at.0]
                        .requires
                        .iter()
                        .all(|own| own.terms() != exact.terms())
            });
            // A test for equality may stand between the call and a weaker fact.
            let weaker = exact.clone().map(|exact| exact + 1);
            let mut candidates = weaker
                .into_iter()
                .chain(exact)
                .chain(self.simple_conditions(at.0));
            loop {
                self.claims[at.0]
                    .requires
                    .push(candidates.next().ok_or(miss.clone())?);
                let space = self.space(at, until, fact.vars().chain(self.inputs(at.0)))?;
                if !space.is_empty() && space.entails(&fact) {
                    break;
                }
                self.claims[at.0].requires.pop();
            }
            let requires = &mut self.claims[at.0].requires;
            let added = requires[requires.len() - 1].clone();
            requires.retain(|own| own.terms() != added.terms() || own.constant <= added.constant);
        }
        Ok(())
    }

    /// A call, and a fact that its callee requires and that is not known there.
    fn unmet(&self, group: &[usize]) -> Result<Option<(At, usize, &'a Call, Linear)>> {
        for (at, until, call) in group.iter().flat_map(|&own| self.call_sites(own)) {
            for fact in self.claims[call.callee]
                .requires
                .iter()
                .filter_map(|fact| fact.at(&call.inputs))
            {
                if !self.space(at, until, fact.vars())?.entails(&fact) {
                    return Ok(Some((at, until, call, fact)));
                }
            }
        }
        Ok(None)
    }

    /// Finds a rank for each member, of at most this growth. [`HIGHEST_RANK`] is the last try.
    fn find_ranks(&mut self, group: &[usize], limit: Growth) -> Result<()> {
        let mut demands = Vec::new();
        for (owner, &member) in group.iter().enumerate() {
            for (at, until, call) in self.call_sites(member) {
                if let Ok(callee) = group.binary_search(&call.callee) {
                    let known = vec![(IBig::ONE, Vec::new())];
                    let calls = vec![Recurrent {
                        factor: Polynomial::number(1),
                        template: callee,
                        call,
                    }];
                    demands.push(Demand {
                        owner,
                        at,
                        until,
                        raises: Raises::new(),
                        open: Vec::new(),
                        has_gap: false,
                        known,
                        calls,
                    });
                }
            }
        }
        let Some(first) = demands.first().map(|demand| demand.calls[0].call.place) else {
            return Ok(());
        };
        // Most recursions are of this kind, which needs no linear program.
        if let [only] = *group
            && let Some(size) = self.survey(only)?.lowered
        {
            let rank = vec![(Norm::Positive(Linear::var(size)), 1)];
            self.claims[only].rank = vec![(RBig::ONE, rank)];
            return Ok(());
        }
        let wanted = |limit| Wanted {
            limit,
            has_logs: false,
            has_refunds: false,
            is_whole: false,
        };
        let is_last_try = limit == HIGHEST_RANK;
        // High degrees come from many calls. One that does not descend on its own ends the search early.
        for demand in demands.chunks_mut(1).filter(|_| is_last_try) {
            if self
                .solve(group, demand, wanted(Growth::new(2, 0)))?
                .is_none()
            {
                return Err(Miss::Descent(demand[0].calls[0].call.place));
            }
        }
        let limit = limit.min(Growth::new(
            demands.len() as u32 + u32::from(is_last_try),
            0,
        ));
        let ranks = match self.solve(group, &mut demands, wanted(limit)) {
            Err(Miss::OutOfWork) => None,
            ranks => ranks?,
        };
        let ranks = ranks.ok_or(Miss::Descent(first))?;
        for (&member, rank) in group.iter().zip(ranks) {
            self.claims[member].rank = rank.bound;
            self.spare_norms.push((member, None, rank.norms));
        }
        Ok(())
    }
}
