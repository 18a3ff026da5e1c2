//! The walk trusts no plan, and its limits hold whatever the program is.

use crate::{Definition, File};
use bllp_analysis::with_large_stack;
use bllp_facts::{Linear, Measure, Plan, Refusal, Shape, TypeId, Types, Typing, unfold};
use bllp_kernel::Data;

/// Unfolds everything, and says that each term has one type.
fn plan(definition: &Definition, ty: impl FnOnce(&mut Types) -> TypeId) -> Plan {
    let (mut types, code) = (Types::default(), &definition.code.0);
    let ty = ty(&mut types);
    let typing = |own: &bllp_facts::Definition| Typing {
        terms: vec![ty; own.body.terms.len()],
        ..Typing::default()
    };
    Plan {
        types,
        typings: code.iter().map(|own| own.as_ref().map(typing)).collect(),
        instance: Vec::new(),
        is_called: vec![false; code.len()],
        unrolled: Vec::new(),
        unmeasured: Vec::new(),
        detail: Default::default(),
        merged: Vec::new(),
        has_heads: false,
        has_pairs: false,
        may_stop: false,
        has_rates: true,
        fuel: 20_000,
        max_paths: 50,
    }
}

fn arrow(argument: Shape, result: Shape) -> impl FnOnce(&mut Types) -> TypeId {
    |types| {
        let (argument, result) = (types.add(argument), types.add(result));
        types.add(Shape::Arrow(argument, result))
    }
}

fn on_integers(definition: &Definition) -> Plan {
    plan(definition, arrow(Shape::Int, Shape::Int))
}

fn refusal(definition: &Definition, plan: &Plan) -> Option<Refusal> {
    with_large_stack(|| unfold(&definition.code, plan).err())
}

#[test]
fn a_false_type_is_noticed() {
    let file = File::new("def next n = n + 1");
    let (next, bool) = (file.get("next"), || Shape::Data(Data::bool(), Vec::new()));
    assert_eq!(refusal(next, &on_integers(next)), None);
    for false_plan in [
        plan(next, arrow(bool(), Shape::Int)),
        plan(next, arrow(Shape::Opaque(0), Shape::Int)),
        plan(next, arrow(Shape::Int, bool())),
        plan(next, arrow(Shape::Int, Shape::Bot)),
        plan(next, |types| types.add(Shape::Int)),
    ] {
        assert_ne!(refusal(next, &false_plan), None);
    }
}

#[test]
fn an_integer_keeps_its_value_whatever_is_left_out() {
    let file = File::new("def seven !n = 7");
    let mut plan = on_integers(file.get("seven"));
    plan.unmeasured.push(Measure::Value);
    let system = unfold(&file.get("seven").code, &plan).unwrap();
    assert_eq!(system.procedures()[0].paths[0].results, [Linear::number(7)]);
}

#[test]
fn a_stop_cannot_be_planned_away() {
    let file = File::new("def partial !n = if n < 0 then undefined else n");
    let partial = file.get("partial");
    let mut plan = on_integers(partial);
    let condition = Refusal::Violates("a procedure has each exit that it takes");
    assert_eq!(refusal(partial, &plan), Some(condition));
    plan.may_stop = true;
    assert_eq!(refusal(partial, &plan), None);
}

#[test]
fn a_recursion_that_is_not_called_runs_out_of_fuel() {
    let file = File::new("def spin n = spin n + 1");
    let spin = file.get("spin");
    assert_eq!(refusal(spin, &on_integers(spin)), Some(Refusal::OutOfWork));
}

/// Each branch that waits has its own copy of all that is known, so they must not pile up.
#[test]
fn branches_count_as_paths_before_they_end() {
    let file = File::new("def spin !n = if n < 5 then spin n else spin n + 1");
    let spin = file.get("spin");
    assert_eq!(
        refusal(spin, &on_integers(spin)),
        Some(Refusal::TooManyPaths)
    );
}
