//! Which definitions become procedures, and how much the walk tells apart.

use crate::analyst::{idle_integers, relevant};
use crate::cycles::{cuts, reached};
use crate::miss::Result;
use crate::typing::typings;
use bllp_facts::{
    Detail, Measure, Part, Plan, Program, Refusal, Shape, System, TypeId, Types, Typing, Var,
    unfold,
};
use bllp_kernel::{Continuation, Primitive, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

const FUEL: usize = 300_000;
/// Past the first, a coarser plan is tried. The coarsest may have the second.
const MAX_PATHS: [usize; 2] = [250, 1_000];

/// How much a system tells apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Extent {
    measures: usize,
    paths: usize,
}

impl Extent {
    pub(crate) fn of(system: &System) -> Self {
        // The exits already tell which constructor a whole result has.
        let is_told = |measure: &Measure| matches!(measure, Measure::Count(_, counted) if !counted.data().decl().is_recursive);
        let procedures = || system.procedures().iter();
        let results = procedures().flat_map(|own| &own.results);
        Self {
            measures: procedures().map(|own| own.inputs.len()).sum::<usize>()
                + results.filter(|own| !is_told(own)).count(),
            paths: procedures().map(|own| own.paths.len()).sum(),
        }
    }
}

/// The plan that unfolds the most. `declared` is the root's type, if that is more special than its code's.
pub(crate) fn finest(program: &Program, mut types: Types, declared: Option<TypeId>) -> Plan {
    let typings = typings(program, &mut types);
    let type_of = |at| simple_type(program, &typings, at);
    let mut instance = Vec::new();
    if let Some(ty) = type_of(0) {
        specialise(
            &types,
            (ty, declared),
            &mut instance,
            &mut FxHashSet::default(),
        );
    }
    let opaque =
        |(at, ty): (usize, Option<TypeId>)| ty.unwrap_or_else(|| types.add(Shape::Opaque(at)));
    let instance = instance.into_iter().enumerate().map(opaque).collect();
    let takes_a_test = |at| {
        type_of(at).is_some_and(|ty| types.spine(ty).0.iter().any(|&ty| types.is_enumeration(ty)))
    };
    Plan {
        is_called: cuts(program, &takes_a_test),
        may_stop: may_stop(program) || type_of(0).is_some_and(|ty| mentions_bot(&types, ty)),
        typings: typings.into(),
        types,
        instance,
        detail: Detail::default(),
        merged: Vec::new(),
        unrolled: Vec::new(),
        unmeasured: Vec::new(),
        has_heads: false,
        has_pairs: false,
        has_rates: true,
        fuel: FUEL,
        max_paths: MAX_PATHS[0],
    }
}

/// Merges the exits of the definitions whose results nothing looks at, since each exit multiplies the
/// paths of a caller. `stated` gives the outputs of the root that are asked for. It may have walked
/// the new plan already.
pub(crate) fn merge_exits(
    program: &Arc<Program>,
    plan: &mut Plan,
    stated: &dyn Fn(&System) -> Vec<Var>,
) -> Option<System> {
    plan.merged = Vec::from_iter(0..program.0.len());
    let Ok(system) = unfold(program, plan) else {
        plan.merged.clear();
        return None;
    };
    let (procedures, types) = (system.procedures(), system.types());
    let matters = relevant(procedures, stated(&system).into_iter());
    let mut is_same = true;
    for (own, matters) in procedures.iter().zip(matters) {
        let is_measured = matters.last().is_some_and(|&var| var >= own.inputs.len());
        // No measure tells the constructors of other data apart, so it cannot be seen to be tested.
        let may_be_tested = |ty| {
            is_measured
                || !matches!(types.shape(ty), Shape::Data(data, _) if data.decl().is_recursive)
        };
        let needs_cases = |&(ty, _): &(TypeId, usize)| {
            types.constructors(ty).len() > 1 && !types.is_enumeration(ty) && may_be_tested(ty)
        };
        if own.channels.iter().any(needs_cases) {
            plan.merged.retain(|&other| other != own.definition);
            is_same = false;
        }
    }
    is_same.then_some(system)
}

/// Walks without the integers in containers that nothing tests, and without the parts of them that
/// the caller ignores. Those of the root may be kept though nothing tests them.
pub(crate) fn lean_walk(
    program: &Arc<Program>,
    plan: &Plan,
    keeps_root: bool,
    ignores: &dyn Fn(&Measure) -> bool,
) -> Result<System> {
    let detail = &plan.detail;
    if !detail.integers && !detail.extremes {
        return walk(program, plan);
    }
    // The choice of a largest element looks like a test, so totals tell what is tested.
    let totals = Detail {
        integers: true,
        extremes: false,
        ..detail.clone()
    };
    let system = walk(
        program,
        &Plan {
            detail: totals.clone(),
            ..plan.clone()
        },
    )?;
    let mut unmeasured = idle_integers(system.procedures(), keeps_root, ignores);
    if unmeasured.is_empty() && *detail == totals {
        return Ok(system);
    }
    unmeasured.extend(unmeasured.iter().map(as_largest).collect::<Vec<_>>());
    let types = system.types().clone();
    walk(
        program,
        &Plan {
            types,
            unmeasured,
            ..plan.clone()
        },
    )
}

/// The same measure, with the largest of all that it adds up.
fn as_largest(measure: &Measure) -> Measure {
    let Measure::Total(part) = measure else {
        return measure.clone();
    };
    let part = Part {
        measure: Box::new(as_largest(&part.measure)),
        ..part.clone()
    };
    if part.is_repeated {
        Measure::Largest(part)
    } else {
        Measure::Total(part)
    }
}

/// Walks with this plan, or with coarser ones if it has too many paths.
fn walk(program: &Arc<Program>, plan: &Plan) -> Result<System> {
    let mut plan = plan.clone();
    for coarseness in 0.. {
        match unfold(program, &plan) {
            Err(Refusal::TooManyPaths | Refusal::OutOfWork)
                if coarseness < 2 && plan.max_paths >= MAX_PATHS[0] => {}
            result => return Ok(result?),
        }
        let branching = (0..program.0.len()).filter(|&at| is_branching_on_data(program, &plan, at));
        match coarseness {
            0 => branching
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|at| plan.is_called[at] = true),
            _ => (plan.merged, plan.max_paths) = (Vec::from_iter(0..program.0.len()), MAX_PATHS[1]),
        }
    }
    Err(Refusal::TooManyPaths.into())
}

/// Whether a definition is first-order, is not the root, and has a choice that summing up would hide.
fn is_branching_on_data(program: &Program, plan: &Plan, at: usize) -> bool {
    let Some((own, ty)) = program.0[at]
        .as_ref()
        .zip(simple_type(program, &plan.typings, at))
    else {
        return false;
    };
    let (arguments, result) = plan.types.spine(ty);
    let is_plain = |&ty: &TypeId| !matches!(plan.types.shape(ty), Shape::Arrow(..) | Shape::Bot);
    let branches = |term: &Term| matches!(term, Term::Match(_, arms) if arms.len() > 1);
    let calls = |&callee: &usize| plan.is_called[callee];
    at > 0
        && !reached(program, at).contains(&at)
        && arguments.iter().chain([&result]).all(is_plain)
        && (own.body.terms.iter().any(branches) || own.references.iter().any(calls))
}

pub(crate) fn takes_a_function(program: &Program, plan: &Plan, at: usize) -> bool {
    simple_type(program, &plan.typings, at).is_some_and(|ty| {
        let arguments = plan.types.spine(ty).0;
        (arguments.iter()).any(|&ty| matches!(plan.types.shape(ty), Shape::Arrow(..)))
    })
}

/// That of a definition, if it has one.
fn simple_type(program: &Program, typings: &[Option<Typing>], at: usize) -> Option<TypeId> {
    Some(typings[at].as_ref()?.terms[program.0[at].as_ref()?.body.root.0 as usize])
}

fn may_stop(program: &Program) -> bool {
    let stops = |term: &Term| match term {
        Term::Construct(constructor, _) => constructor.as_primitive() == Some(Primitive::Undefined),
        term => matches!(term, Term::Name(Continuation::Assumed(_), _)),
    };
    program.0.iter().any(|own| {
        own.as_ref()
            .is_none_or(|own| own.body.terms.iter().any(stops))
    })
}

fn mentions_bot(types: &Types, ty: TypeId) -> bool {
    types
        .spine(ty)
        .0
        .into_iter()
        .any(|argument| *types.shape(types.spine(argument).1) == Shape::Bot)
}

/// Notes what each variable of a type is in a more special one.
fn specialise(
    types: &Types,
    (general, special): (TypeId, Option<TypeId>),
    instance: &mut Vec<Option<TypeId>>,
    done: &mut FxHashSet<TypeId>,
) {
    let parts = |ty: TypeId| match types.shape(ty) {
        Shape::Arrow(argument, result) => vec![*argument, *result],
        Shape::Data(_, arguments) => arguments.clone(),
        _ => Vec::new(),
    };
    if !done.insert(general) {
        return;
    }
    if let Shape::Variable(at) = *types.shape(general) {
        instance.resize(instance.len().max(at + 1), None);
        instance[at] = special;
    }
    let special = special.map(parts).unwrap_or_default();
    for (at, part) in parts(general).into_iter().enumerate() {
        specialise(types, (part, special.get(at).copied()), instance, done);
    }
}
