//! Generated programs keep their bounds, their counts and their facts.

use crate::arguments::Argument;
use crate::claims::{adding_guess, lowering_one};
use crate::programs::{PRELUDE, program};
use crate::runs::End;
use crate::{Definition, File, Proving, seeded};
use bllp_analysis::with_large_stack;
use bllp_facts::{Norm, Quantity, check};
use fastrand::Rng;
use std::collections::BTreeMap;

const PROGRAMS: usize = 144;
const RUNS: usize = 24;

/// How often each thing was seen that the test is meant to reach.
#[derive(Debug, Default)]
struct Coverage(BTreeMap<&'static str, usize>);

impl Coverage {
    fn note(&mut self, what: &'static str, times: impl Into<usize>) {
        *self.0.entry(what).or_default() += times.into();
    }
}

#[test]
fn generated_programs_keep_all_that_is_checked_of_them() {
    with_large_stack(|| {
        let (mut rng, mut coverage) = (seeded(), Coverage::default());
        let programs = (0..PROGRAMS).map(|number| program(number, &mut rng));
        let file = File::new(&(PRELUDE.to_owned() + &programs.collect::<String>()));
        for definition in &file.0[file.0.len() - 2 * PROGRAMS..] {
            hold_shown_bound(definition, &mut rng, &mut coverage);
            if definition.name.starts_with("loop") && definition.interface.is_some() {
                hold_claims(definition, &mut rng, &mut coverage);
            }
        }
        for (what, least) in [
            ("bounds in measures", PROGRAMS),
            ("bounds on jumps", 25),
            ("bounds with a logarithm", 20),
            ("bounds with a rate", 4),
            ("preconditions", 1),
            ("runs that return", 2_500),
            ("runs that reach their bound", 600),
            ("runs on a negative integer", 1_000),
            ("runs that return near overflow", 400),
            ("runs that overflow", 20),
            ("runs that stop", 20),
            ("runs that enter again", 300),
            ("facts and ceilings of callees", 5_000),
            ("changed claims that pass", 5),
            ("changed claims that fail", 150),
        ] {
            let seen = coverage.0.get(what).copied().unwrap_or(0);
            assert!(seen >= least, "too few {what} in {coverage:#?}");
        }
    });
}

fn hold_shown_bound(definition: &Definition, rng: &mut Rng, coverage: &mut Coverage) {
    let Some(bounded) = definition.shown() else {
        return;
    };
    let mut factors = (bounded.ceilings().iter().flat_map(|it| &it.1)).flat_map(|term| &term.1);
    let has_log = factors.any(|factor| matches!(factor.0, Norm::Log(_) | Norm::LogGap(..)));
    coverage.note("bounds in measures", true);
    coverage.note("bounds with a logarithm", has_log);
    coverage.note("bounds on jumps", definition.text.contains("mu _."));
    let has_rate = (bounded.inputs().iter()).any(|it| matches!(it.quantity, Quantity::Rate(_)));
    coverage.note("bounds with a rate", has_rate);
    coverage.note("preconditions", !bounded.requires().is_empty());
    for sample in definition.sample(bounded, RUNS, rng) {
        sample.keeps_shown_weights();
        let values = || sample.arguments.iter().filter_map(Argument::value);
        let has = |test: fn(i64) -> bool| values().any(|it| it.as_int().is_some_and(test));
        let (end, entries) = (&sample.run.end, &sample.run.spent[3..]);
        let has_returned = matches!(end, End::Value(_));
        coverage.note("runs that return", has_returned);
        coverage.note("runs that reach their bound", sample.is_tight());
        coverage.note("runs on a negative integer", has(|n| n < 0));
        let is_extreme = has(|n| n.unsigned_abs() > i64::MAX as u64 - 16);
        coverage.note("runs that return near overflow", has_returned && is_extreme);
        coverage.note("runs that overflow", *end == End::Overflow);
        coverage.note("runs that stop", *end == End::Undefined);
        coverage.note("runs that enter again", entries.iter().any(|&n| n > 1));
    }
}

/// Whatever the checker accepts must hold: the claims that were found, and changed ones too.
fn hold_claims(definition: &Definition, rng: &mut Rng, coverage: &mut Coverage) {
    let Ok(found) = definition.search() else {
        return;
    };
    let changed = [adding_guess, adding_guess, lowering_one].map(|change| change(&found, rng));
    let mut hold = |bounded, claims: &[_], coverage: &mut Coverage| {
        for sample in definition.sample(&bounded, RUNS, rng) {
            let tested = sample.keeps_cited_claims(&found.system, claims);
            coverage.note("facts and ceilings of callees", tested);
        }
    };
    hold(found.bounded.clone(), &found.claims, coverage);
    for claims in changed {
        let verdict = check(&found.system, &claims, &mut Proving(bllp_measure::prove));
        coverage.note("changed claims that pass", verdict.is_ok());
        coverage.note("changed claims that fail", verdict.is_err());
        if let Ok(bounded) = verdict {
            hold(bounded, &claims, coverage);
        }
    }
}
