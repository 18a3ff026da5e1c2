//! Which measures matter. One that nothing tests is left out, and so is an integer's overflow.

use super::measured_inputs;
use bllp_facts::{Event, Exit, Kind, Linear, Measure, Path, Procedure, Var};
use rustc_hash::FxHashSet;

/// For each procedure, the inputs and results that claims speak of, in order. `stated` are outputs of the root.
pub(crate) fn relevant(
    procedures: &[Procedure],
    stated: impl Iterator<Item = Var>,
) -> Vec<Vec<Var>> {
    let mut matters: Vec<Vec<bool>> = procedures
        .iter()
        .map(|own| own.kinds().map(|_| false).collect())
        .collect();
    for output in stated {
        matters[0]
            .get_mut(output)
            .into_iter()
            .for_each(|matters| *matters = true);
    }
    loop {
        let before = matters.clone();
        for (at, own) in procedures.iter().enumerate() {
            own.paths
                .iter()
                .for_each(|path| spread(path, at, procedures, &mut matters));
            // An integer may be negative, so a linear bound on a loop over one needs the size of its result.
            if own
                .kinds()
                .zip(&matters[at][..own.inputs.len()])
                .any(|input| input.0 == Kind::Integer && *input.1)
            {
                let results = matters[at][own.inputs.len() + own.resources..]
                    .iter_mut()
                    .zip(&own.results);
                results
                    .for_each(|(matters, result)| *matters |= at > 0 && *result == Measure::Size);
            }
        }
        if matters == before {
            break;
        }
    }
    let measures = |(own, matters): (&Procedure, Vec<bool>)| {
        let resources = own.inputs.len()..own.inputs.len() + own.resources;
        (0..matters.len())
            .filter(|var| matters[*var] && !resources.contains(var))
            .collect()
    };
    procedures.iter().zip(matters).map(measures).collect()
}

/// The measures of integers in containers that no claim would speak of. Each of them splits paths.
pub(crate) fn idle_integers(
    procedures: &[Procedure],
    keeps_root: bool,
    ignores: &dyn Fn(&Measure) -> bool,
) -> Vec<Measure> {
    fn parts(measure: &Measure) -> impl Iterator<Item = &Measure> {
        std::iter::successors(Some(measure), |measure| match measure {
            Measure::Total(part) | Measure::Largest(part) => Some(&*part.measure),
            _ => None,
        })
    }
    let (mut needed, mut all) = (Vec::new(), Vec::new());
    for (at, (own, matters)) in procedures
        .iter()
        .zip(relevant(procedures, std::iter::empty()))
        .enumerate()
    {
        let inputs = measured_inputs(own);
        for (var, measure) in inputs.chain((own.inputs.len() + own.resources..).zip(&own.results)) {
            let is_needed =
                (matters.contains(&var) || at == 0 && keeps_root) && !parts(measure).any(ignores);
            needed.extend(parts(measure).filter(|_| is_needed));
            all.extend(parts(measure));
        }
    }
    let is_of_integers = |measure: &Measure| {
        matches!(measure, Measure::Total(_) | Measure::Largest(_))
            && parts(measure).any(|part| matches!(part, Measure::Above(_) | Measure::Below(_)))
    };
    let mut seen = FxHashSet::default();
    all.retain(|own| is_of_integers(own) && !needed.contains(own) && seen.insert(*own));
    all.into_iter().cloned().collect()
}

/// Goes back along a path, from what is tested or returned to what that is made of.
fn spread(path: &Path, at: usize, procedures: &[Procedure], matters: &mut [Vec<bool>]) {
    let (own, mut is_used) = (&procedures[at], vec![false; path.variables.len()]);
    let mark = |is_used: &mut [bool], e: &Linear| e.vars().for_each(|var| is_used[var] = true);
    path.tallies
        .iter()
        .flatten()
        .flat_map(|term| &term.1)
        .for_each(|&var| is_used[var] = true);
    // An exit for each constructor is no test, though it comes with the equations of one.
    let mut is_told = vec![false; is_used.len()];
    for (_, call) in path.calls() {
        let exit = &procedures[call.callee].exits[call.exit];
        is_told[call.outputs.clone()].fill(matches!(
            exit,
            Exit::Value {
                constructor: Some(_),
                ..
            }
        ));
    }
    let is_output = |var: Var| path.calls().any(|call| call.1.outputs.contains(&var));
    let note = |is_used: &mut [bool], fact: &Linear| {
        let Some(whole) = fact.vars().next() else {
            return;
        };
        let is_tied = fact
            .vars()
            .skip(1)
            .any(|part| is_used[part] || is_used[whole] && is_output(part));
        let is_integer = |var: Var| path.variables[var] == Kind::Integer;
        if is_tied
            || is_used[whole] && is_integer(whole)
            || fact.vars().last().is_some_and(is_integer)
        {
            mark(is_used, fact);
        }
        is_used[whole] |= !fact.constant.is_zero() && !is_told[whole];
    };
    let results = path
        .results
        .iter()
        .zip(&matters[at][own.inputs.len() + own.resources..]);
    results
        .filter(|result| *result.1)
        .for_each(|result| mark(&mut is_used, result.0));
    // The facts of a maximum come before the equation that uses it, so one pass is not enough.
    for event in path.events.iter().rev().cycle().take(2 * path.events.len()) {
        match event {
            Event::Fact(fact) => note(&mut is_used, fact),
            Event::Clause(clause) => clause
                .iter()
                .flatten()
                .for_each(|fact| note(&mut is_used, fact)),
            Event::Arithmetic(operation) if is_used[operation.result] => {
                let operands = operation
                    .exact
                    .iter()
                    .chain(operation.factors.iter().flatten());
                operands.for_each(|operand| mark(&mut is_used, operand));
            }
            Event::Arithmetic(_) => {}
            Event::Call(call) => {
                let (inputs, outputs) = matters[call.callee].split_at_mut(call.inputs.len());
                outputs
                    .iter_mut()
                    .zip(call.outputs.clone())
                    .for_each(|(output, var)| *output |= is_used[var]);
                call.inputs
                    .iter()
                    .zip(inputs)
                    .filter(|input| *input.1)
                    .for_each(|input| mark(&mut is_used, input.0));
            }
        }
    }
    matters[at]
        .iter_mut()
        .zip(&is_used[..own.inputs.len()])
        .for_each(|(input, is_used)| *input |= is_used);
}
