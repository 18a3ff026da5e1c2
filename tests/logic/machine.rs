//! The K machine.

use crate::{Source, each_row};
use bllp_eval::{Halt, Limits, Machine, Stuck, Symbol, Value};
use bllp_kernel::Model;
use bllp_poly::Notation;

const DATA: &str = include_str!("../cases/data.lmu");

/// The result of a term, and its cost in `steps`, `machine` and `ticks`.
fn run(term: &str) -> (Result<String, Halt>, [u64; 3]) {
    let source = Source::new(&format!(
        "data List A = Nil | Cons A (List A) assume f : X assume [k] : X def it = {term}"
    ));
    let subject = source.subject("it");
    let limits = Limits {
        fuel: 1_000_000,
        cells: 100_000,
    };
    let mut machine = Machine::new(subject.program(), Symbol::ROOT, limits);
    let run = machine.run();
    let costs =
        [Model::Steps, Model::Machine, Model::Ticks].map(|model| run.cost.get(model).unwrap());
    let result = run
        .halt
        .is_result()
        .then(|| machine.result(Notation::Ascii));
    (result.ok_or(run.halt), costs)
}

#[test]
fn runs_cost_what_the_tables_say() {
    each_row(|subject, row| {
        let cost = Machine::new(subject.program(), Symbol::ROOT, Limits::default())
            .run()
            .cost;
        let costs = [Model::Steps, Model::Machine].map(|model| cost.get(model).unwrap());
        assert_eq!(costs, [row.steps, row.machine], "{}", row.name);
    });
}

#[test]
fn each_construct_has_its_price() {
    for (term, value, costs) in [
        ("7", "7", [0, 1, 0]),
        ("tick tick 7", "7", [0, 1, 2]),
        ("2 - 7", "-5", [1, 5, 0]),
        ("9223372036854775807 + 1 < 0", "True", [2, 9, 0]),
        ("Cons (0 - 1) Nil", "Cons (-1) Nil", [3, 9, 0]),
        ("let! x = 1 in x * x", "1", [2, 8, 0]),
        ("let x = tick 1 in x + x", "2", [2, 9, 2]),
        ("if True then 1 else 2", "1", [2, 4, 0]),
        (
            "match Nil with | Cons x _ => Nil | other => other end",
            "Nil",
            [2, 4, 0],
        ),
        (r"\x. x", r"\x. x", [0, 0, 0]),
        // The frame of `+` is entered and never returned to.
        ("mu a. [a] (mu b. [a] 1) + 2", "1", [5, 6, 0]),
    ] {
        assert_eq!(run(term), (Ok(value.to_owned()), costs), "{term}");
    }
}

#[test]
fn a_result_that_is_not_data_reads_back_as_a_closed_term() {
    for (term, result) in [
        (r"(\x y. x y) (\y. y)", r"\y. (\y. y) y"),
        (r"(\x f. x f) f", r"\f1. f f1"),
        (r"let! x = Cons 1 Nil in \y. x", r"\y. Cons 1 Nil"),
        (r"Cons 1 (f (2 + 3))", "Cons 1 (f (2 + 3))"),
        (
            r"(\y. match f with | Nil => y | Cons x _ => x end) 4",
            "match f with | Nil => 4 | Cons x _ => x end",
        ),
        (r"(mu a. f (\x. [a] x)) 1", r"mu top. f (\x. [top] x 1)"),
        (r"mu a. [k] 3", "mu top. [k] 3"),
        (r"[k] 3", "[k] 3"),
    ] {
        assert_eq!(run(term).0, Ok(result.to_owned()));
        assert_eq!(run(result).0, Ok(result.to_owned()));
    }
}

#[test]
fn an_untyped_run_may_get_stuck() {
    for (term, why) in [
        ("1 2", Stuck::DataApplied),
        (r"1 + (\x. x)", Stuck::FunctionForData),
        ("Nil + 1", Stuck::NotAnInteger),
        ("if 1 then 2 else 3", Stuck::NoArm),
        ("([k] 1) 2", Stuck::JumpOnStack),
    ] {
        assert!(
            matches!(run(term).0, Err(Halt::Stuck(found, Some(_))) if found == why),
            "{term}"
        );
    }
}

#[test]
fn endless_runs_stop_and_their_long_chains_are_dropped() {
    assert_eq!(run("it"), (Err(Halt::OutOfFuel), [0, 1_000_000, 0]));
    for term in [
        "1 + it",
        "it it",
        r"\x. it (x x)) (1",
        r"\x. (mu a. [a] it (mu b. [a] x)) 1) (1",
    ] {
        assert_eq!(
            run(&format!("({term})")).0,
            Err(Halt::OutOfMemory),
            "{term}"
        );
    }
}

#[test]
fn a_function_is_called_on_evaluated_data_of_any_depth() {
    let source = Source::new(DATA);
    let list = source.item("append", |append| {
        let declaration = append
            .file()
            .lookup(bllp_analysis::Namespace::Type, "List")
            .unwrap();
        let constructors: Vec<_> = declaration.item.data().unwrap().constructors().collect();
        let nil = Value::construct(constructors[0].clone(), Vec::new());
        let cons = |rest, _| Value::construct(constructors[1].clone(), vec![Value::int(1), rest]);
        (0..100_000).fold(nil, cons)
    });
    let subject = source.subject("reverse_onto");
    let empty = std::iter::successors(Some(&list), |cell| cell.as_data()?.1.get(1)).last();
    let arguments = [list.clone(), empty.unwrap().clone()];
    let mut machine = Machine::call(
        subject.program(),
        Symbol::ROOT,
        &arguments,
        Limits::default(),
    );
    let run = machine.run();
    assert_eq!(
        (run.halt, run.cost.get(Model::Steps)),
        (Halt::Value(list), Some(400_003))
    );
    assert_eq!(
        machine.result(Notation::Ascii).matches("Cons 1").count(),
        100_000
    );
}

#[test]
fn every_body_prints_as_text_that_parses_back() {
    let source = Source::new(DATA);
    let (mut printed, mut bodies) = (String::new(), Vec::new());
    source.item("main", |main| {
        for item in main.file().items() {
            let Some(lowered) = item.lowered() else {
                printed += item.text();
                continue;
            };
            let subject = bllp_explain::Subject::of(item).unwrap();
            let printer = subject
                .program()
                .printer(Symbol::ROOT, Notation::Unicode)
                .unwrap();
            printed += &format!(
                "\ndef {} = {}\n",
                subject.name(),
                printer.show(lowered.body.root)
            );
            bodies.push((subject.name().to_owned(), format!("{:?}", lowered.body)));
        }
    });
    let reparsed = Source::new(&printed);
    assert!(bodies.len() > 30);
    for (name, body) in bodies {
        assert_eq!(
            reparsed.item(&name, |it| format!("{:?}", it.lowered().unwrap().body)),
            body
        );
    }
}
