//! What a procedure's tests and recursive calls suggest as norms.

use super::{Analyst, END};
use crate::geometry::Space;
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
        let mut guards = Vec::new();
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
        }
        guards.retain(|(_, guard)| guard.as_var().is_none_or(is_integer));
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
        for (space, call) in &calls {
            survey.logs.extend(lowered_logs(
                space,
                call,
                &survey.guards[..survey.early],
                procedure,
                &inputs,
            ));
        }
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

    pub(super) fn has_halving_below(&mut self, level: usize) -> Result<bool> {
        (0..level).try_fold(false, |found, lower| Ok(found || self.halves(lower)?))
    }
}

/// The logarithms of what a call halves, and the gaps that it closes by doubling.
fn lowered_logs(
    space: &Space,
    call: &Call,
    guards: &[Linear],
    procedure: usize,
    inputs: &[Var],
) -> Vec<Norm> {
    let (two, mut logs) = (IBig::from(2), Vec::new());
    let own: Vec<_> = inputs
        .iter()
        .copied()
        .map(Linear::var)
        .chain(
            guards
                .iter()
                .filter(|guard| guard.terms().len() > 1)
                .cloned(),
        )
        .collect();
    for region in space.regions() {
        let is_unbounded = |e: &Linear| space.floor(region, &-e).is_none();
        let halves = |from: &Linear, to: &Linear| {
            is_unbounded(to) && space.floor(region, &(from - &(to * &two))) >= Some(-2)
        };
        for e in &own {
            let passed = if call.callee == procedure {
                e.at(&call.inputs).into_iter().collect()
            } else {
                call.inputs.clone()
            };
            let plain = Linear::new(e.terms().iter().cloned(), IBig::ZERO);
            for passed in passed.iter().filter(|passed| halves(e, passed)) {
                let passed = passed
                    - &Linear::number(if call.callee == procedure {
                        e.constant.clone()
                    } else {
                        IBig::ZERO
                    });
                let is_enough = |shift: &i64| {
                    let premises = [
                        &plain - &(&passed * &two) + (1 - shift),
                        plain.clone() + (shift - 2),
                    ];
                    premises
                        .iter()
                        .all(|premise| space.floor(region, premise) >= Some(0))
                };
                logs.extend(
                    (0..=2)
                        .find(is_enough)
                        .map(|shift| Norm::Log(plain.clone() + shift)),
                );
            }
        }
        for guard in guards.iter().filter(|_| call.callee == procedure) {
            for (var, _) in guard.terms().iter().filter(|term| term.1 == IBig::NEG_ONE) {
                let (counter, limit) = (Linear::var(*var), guard + &Linear::var(*var) - 1);
                if halves(&call.inputs[*var], &counter) {
                    logs.push(Norm::LogGap(&limit * &two, counter));
                }
            }
        }
    }
    logs
}
