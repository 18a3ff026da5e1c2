//! Which definitions of a program refer to each other.

use crate::graph::components;
use bllp_facts::Program;
use bllp_kernel::{ConstructorDecl, Field, Pattern, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The definitions that one refers to, directly or not.
pub(crate) fn reached(program: &Program, start: usize) -> FxHashSet<usize> {
    let (mut seen, mut open) = (FxHashSet::default(), vec![start]);
    while let Some(next) = open.pop() {
        open.extend(references(program, next).filter(|&callee| seen.insert(callee)));
    }
    seen
}

/// The constructors that the cycle of a definition takes apart, where others have recursive fields
/// too. Each comes with the number of such constructors in its type.
pub(crate) fn taken_apart(program: &Program, definition: usize) -> Vec<(Arc<str>, usize)> {
    let mut cycle = Vec::from_iter(reached(program, definition));
    cycle.retain(|&own| reached(program, own).contains(&definition));
    cycle.sort_unstable();
    let bodies = cycle.into_iter().filter_map(|own| program.0[own].as_ref());
    let arms = bodies
        .flat_map(|own| &own.body.terms)
        .flat_map(|term| match term {
            Term::Match(_, arms) => &arms[..],
            _ => &[],
        });
    let is_recursive = |own: &&ConstructorDecl| own.fields.iter().any(Field::is_recursive);
    let mut found = Vec::new();
    for arm in arms {
        if let Pattern::Constructor(constructor, _) = &arm.pattern {
            let all = constructor.data().decl().constructors.iter();
            let own = (
                constructor.decl().name.clone(),
                all.filter(is_recursive).count(),
            );
            if is_recursive(&constructor.decl()) && own.1 > 1 && !found.contains(&own) {
                found.push(own);
            }
        }
    }
    found
}

fn references(program: &Program, at: usize) -> impl Iterator<Item = usize> + '_ {
    program.0[at]
        .iter()
        .flat_map(|own| own.references.iter().copied())
}

/// Definitions that meet every cycle of calls. One that is given the answer to a test is unfolded if
/// it can be, so that the answer stays with its facts.
pub(crate) fn cuts(program: &Program, takes_a_test: &dyn Fn(usize) -> bool) -> Vec<bool> {
    let count = program.0.len();
    let mut is_called: Vec<_> = (0..count)
        .map(|at| references(program, at).any(|callee| callee == at))
        .collect();
    loop {
        let uncut = |at: usize| references(program, at).filter(|&callee| !is_called[callee]);
        let best = |cycle: Vec<usize>| {
            let callers = |at: usize| {
                cycle
                    .iter()
                    .filter(|&&user| uncut(user).any(|callee| callee == at))
                    .count()
            };
            cycle
                .iter()
                .copied()
                .max_by_key(|&at| (!takes_a_test(at), callers(at), std::cmp::Reverse(at)))
        };
        let cycles = components(count, uncut)
            .into_iter()
            .filter(|component| component.len() > 1);
        let chosen: Vec<_> = cycles.filter_map(best).collect();
        if chosen.is_empty() {
            return is_called;
        }
        chosen.into_iter().for_each(|at| is_called[at] = true);
    }
}
