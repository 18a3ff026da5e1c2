//! What a procedure's tests and recursive calls suggest as norms.

use super::{Analyst, END};
use crate::geometry::{Region, Space};
use crate::miss::Result;
use bllp_facts::{Call, Kind, Linear, Norm, Var};
use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use std::sync::Arc;

const MAX_GUARDS: usize = 5;

#[derive(Default)]
pub(super) struct Survey {
    /// `e + 1` for some facts `0 ≤ e` about the inputs, simplest first.
    pub(super) guards: Vec<Linear>,
    /// How many of those hold before a recursive call. The others are about integers.
    pub(super) early: usize,
    /// The inputs that are tested before a recursive call.
    pub(super) tested: Vec<Var>,
    /// The logarithms that some recursive call lowers.
    pub(super) logs: Vec<Norm>,
    /// Whether an integer is halved in some cases, and in others no logarithm is lowered.
    pub(super) is_halved_at_times: bool,
    /// A natural input that each recursive call lowers.
    pub(super) lowered: Option<Var>,
}

impl Analyst<'_> {
    pub(super) fn survey(&mut self, procedure: usize) -> Result<Arc<Survey>> {
        if let Some(known) = &self.surveys[procedure] {
            return Ok(known.clone());
        }
        let question = self.place_in_group(procedure);
        let survey = self.remembered(procedure, question, |own| own.new_survey(procedure))?;
        Ok(self.surveys[procedure].insert(survey).clone())
    }

    fn new_survey(&self, procedure: usize) -> Result<Arc<Survey>> {
        let inputs: Vec<Var> = self
            .inputs(procedure)
            .filter(|var| self.measures[procedure].contains(var))
            .collect();
        let kinds: Vec<_> = self.procedures[procedure].kinds().collect();
        let is_integer = |var: Var| kinds[var] == Kind::Integer;
        let (mut survey, mut calls) = (Survey::default(), Vec::new());
        let (mut guards, mut sites) = (Vec::new(), Vec::new());
        for (at, event, call) in self
            .call_sites(procedure)
            .into_iter()
            .filter(|site| self.is_recursive(procedure, site.2))
        {
            let space = self.space(
                at,
                event,
                inputs
                    .iter()
                    .copied()
                    .chain(call.inputs.iter().flat_map(Linear::vars)),
            )?;
            guards.extend(
                self.guards(&space, &inputs)?
                    .into_iter()
                    .map(|guard| (false, guard)),
            );
            calls.push((space, call));
            sites.push((at, call));
        }
        guards.retain(|(_, guard)| guard.as_var().is_none_or(is_integer));
        // An inner loop starts again from what its guard is once the counter is set back.
        for (at, call) in sites.into_iter().filter(|site| site.1.callee == procedure) {
            let restarted = |(_, guard): &(bool, Linear)| {
                let is_reset =
                    |var: Var| is_integer(var) && call.inputs[var].as_constant().is_some();
                let again = guard
                    .vars()
                    .any(is_reset)
                    .then(|| guard.at(&call.inputs))??;
                Some((
                    false,
                    self.in_inputs(at, &again)
                        .filter(|e| e.as_constant().is_none())?,
                ))
            };
            guards.extend(Vec::from_iter(guards.iter().filter_map(restarted)));
        }
        survey.tested = guards.iter().flat_map(|guard| guard.1.vars()).collect();
        if inputs.iter().copied().any(is_integer) {
            for &path in &self.live[procedure] {
                let own = self.guards(
                    &self.space((procedure, path), END, inputs.iter().copied())?,
                    &inputs,
                )?;
                guards.extend(
                    own.into_iter()
                        .filter(|guard| guard.vars().any(is_integer))
                        .map(|guard| (true, guard)),
                );
            }
        }
        // A bound on naturals from above is rarely what runs out.
        let is_cap = |guard: &Linear| {
            guard
                .terms()
                .iter()
                .all(|(var, factor)| *factor < IBig::ZERO && !is_integer(*var))
        };
        let size = |guard: &Linear| {
            guard
                .terms()
                .iter()
                .fold(IBig::ZERO, |sum, term| sum + (&term.1).unsigned_abs())
        };
        guards.sort_by_cached_key(|(is_late, guard)| {
            (
                *is_late,
                is_cap(guard),
                size(guard),
                std::cmp::Reverse(guard.constant.clone()),
            )
        });
        for (is_late, guard) in guards {
            let guard = guard + 1;
            let is_plain = guard.as_var().is_some_and(|var| !is_integer(var));
            let shifts = survey
                .guards
                .iter()
                .filter(|own| own.terms() == guard.terms())
                .count();
            if !is_plain && shifts == 0 && survey.guards.len() < MAX_GUARDS {
                survey.guards.push(guard);
                survey.early += usize::from(!is_late);
            }
        }
        let is_lowered = |&var: &Var| {
            calls.iter().all(|(space, call)| {
                call.callee == procedure
                    && space.entails(&(&Linear::var(var) - &call.inputs[var] - 1))
            })
        };
        survey.lowered = (inputs.iter().copied().filter(|&var| !is_integer(var))).find(is_lowered);
        let signed = inputs
            .iter()
            .flat_map(|&var| Linear::var(var).is_zero_facts());
        let measures: Vec<_> = signed
            .filter(|e| e.as_var().is_some() || e.vars().any(is_integer))
            .collect();
        let (mut is_halved, mut is_slow) = (false, false);
        for (space, call) in &calls {
            for region in space.regions() {
                let (case, guards) = (
                    Case {
                        space,
                        region,
                        call,
                    },
                    &survey.guards[..survey.early],
                );
                let logs = case.lowered_logs(guards, procedure, &measures);
                is_slow |= logs.is_empty();
                survey.logs.extend(logs);
                let mut integers = measures.iter().filter(|e| e.vars().any(is_integer));
                is_halved |= integers.any(|e| call.inputs.iter().any(|to| case.halves(e, to)));
            }
        }
        survey.is_halved_at_times = is_halved && is_slow;
        survey.logs.sort_unstable();
        survey.logs.dedup();
        // Of two logarithms of one thing, the call that needs the greater decides.
        let shifted = survey.logs.clone();
        survey.logs.retain(|log| !matches!(log, Norm::Log(e) if (1..=2).any(|more| shifted.contains(&Norm::Log(e.clone() + more)))));
        Ok(Arc::new(survey))
    }

    fn guards(&self, space: &Space, inputs: &[Var]) -> Result<Vec<Linear>> {
        let mut guards = Vec::new();
        for region in space.regions() {
            guards.extend(space.faces(region, inputs, self.budget)?.facts());
        }
        Ok(guards)
    }

    /// Whether some call in the group at this level halves or doubles something.
    pub(super) fn halves(&mut self, level: usize) -> Result<bool> {
        for member in self.groups[level].clone() {
            if !self.survey(member)?.logs.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a recursive call of the procedure lowers the logarithm of an integer.
    pub(super) fn halves_a_number(&mut self, procedure: usize) -> Result<bool> {
        let (survey, own) = (self.survey(procedure)?, &self.procedures[procedure]);
        let mut vars = survey
            .logs
            .iter()
            .flat_map(Norm::arguments)
            .flat_map(Linear::vars);
        Ok(vars.any(|var| own.kinds().nth(var) == Some(Kind::Integer)))
    }

    /// The definitions that may halve an integer in every two calls, though not in each.
    pub(crate) fn slow_halvers(&mut self) -> Result<Vec<usize>> {
        let mut definitions = Vec::new();
        for (at, own) in self.procedures.iter().enumerate() {
            definitions.extend(
                self.survey(at)?
                    .is_halved_at_times
                    .then_some(own.definition),
            );
        }
        Ok(definitions)
    }

    pub(super) fn has_halving_below(&mut self, level: usize) -> Result<bool> {
        (0..level).try_fold(false, |found, lower| Ok(found || self.halves(lower)?))
    }
}

/// A recursive call, in one region of what is known before it.
struct Case<'a> {
    space: &'a Space,
    region: &'a Region,
    call: &'a Call,
}

impl Case<'_> {
    fn floor(&self, e: &Linear) -> Option<i128> {
        self.space.floor(self.region, e)
    }

    fn halves(&self, from: &Linear, to: &Linear) -> bool {
        self.floor(&-to).is_none() && self.floor(&(&(from - to) - to)) >= Some(-2)
    }

    /// The logarithms of what the call halves, and the gaps that it closes by doubling.
    fn lowered_logs(&self, guards: &[Linear], procedure: usize, measures: &[Linear]) -> Vec<Norm> {
        let (call, mut logs) = (self.call, Vec::new());
        let is_own = call.callee == procedure;
        let differences = guards.iter().filter(|guard| guard.terms().len() > 1);
        for e in measures.iter().chain(differences) {
            let plain = Linear::new(e.terms().iter().cloned(), IBig::ZERO);
            let (passed, constant) = match is_own {
                true => (e.at(&call.inputs).into_iter().collect(), e - &plain),
                false => (call.inputs.clone(), Linear::default()),
            };
            for passed in passed.iter().filter(|passed| self.halves(e, passed)) {
                let passed = passed - &constant;
                let is_enough = |shift: &i64| {
                    let premises = [
                        &(&plain - &passed) - &passed + (1 - shift),
                        plain.clone() + (shift - 2),
                    ];
                    premises
                        .iter()
                        .all(|premise| self.floor(premise) >= Some(0))
                };
                let shift = (0..=2).find(is_enough);
                logs.extend(shift.map(|shift| Norm::Log(plain.clone() + shift)));
            }
        }
        for guard in guards.iter().filter(|_| is_own) {
            for (var, _) in guard.terms().iter().filter(|term| term.1 == IBig::NEG_ONE) {
                let (counter, limit) = (Linear::var(*var), guard + &Linear::var(*var) - 1);
                if self.halves(&call.inputs[*var], &counter) {
                    logs.push(Norm::LogGap(&limit + &limit, counter));
                }
            }
        }
        logs
    }
}
