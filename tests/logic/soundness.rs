//! Types and weights against reduction and against the machine, on generated terms.

use crate::generate::{ASSUMPTIONS, arithmetic, terms};
use crate::{CHURCH, Source, each_row, reduce};
use bllp_analysis::with_large_stack;
use bllp_eval::{Reduction, Stop, Strategy, Symbol};
use bllp_explain::Subject;
use bllp_kernel::Model;
use bllp_poly::{Natural, Notation};

/// The weight of the derivation of types, with every variable at 0, where it is least.
fn least_weight(source: &Source, name: &str, model: Model) -> Natural {
    source.item(name, |item| {
        let interface = item
            .interface()
            .unwrap_or_else(|| panic!("{}: {:?}", item.text(), item.errors()));
        let checked = interface.checked().unwrap();
        checked.weight(model).unwrap().evaluate(|_| Natural::ZERO)
    })
}

/// The rules for types do not bound every simply typed term.
fn has_no_derivation(source: &Source, name: &str) -> bool {
    source.item(name, |item| {
        item.errors().iter().any(|it| it.code == "no-bound")
            || item.interface().is_some_and(|it| it.checked().is_none())
    })
}

/// Checks that each transition lowers the weight and overdraws no closure. Gives the first weight.
fn weigh(subject: &Subject) -> Natural {
    let typings = subject.typings();
    let mut trace = subject.trace(&typings, None, Notation::Ascii);
    let weights: Vec<_> = trace.by_ref().map(|moment| moment.weight).collect();
    assert_eq!(trace.fault(), None, "{}", subject.name());
    assert!(trace.result().unwrap().is_ok());
    assert!(
        weights.is_sorted_by(|a, b| a > b),
        "{}: {weights:?}",
        subject.name()
    );
    weights[0].clone().unwrap()
}

#[test]
fn the_head_weight_bounds_head_reduction_and_configurations_lose_weight() {
    const COUNT: u64 = 1500;
    let source = Source::new(&terms(COUNT, 4));
    let (mut total, mut unbounded) = (0, 0);
    with_large_stack(|| {
        for name in (0..COUNT).map(|n| format!("t{n}")) {
            if has_no_derivation(&source, &name) {
                unbounded += 1;
                continue;
            }
            let subject = source.subject(&name);
            let (stop, _, steps) = reduce(&subject, Strategy::Head);
            assert_eq!(stop, Stop::Normal);
            assert!(
                least_weight(&source, &name, Model::Head) >= steps.into(),
                "{name}"
            );
            assert_eq!(
                weigh(&subject),
                least_weight(&source, &name, Model::Machine)
            );
            total += steps;
        }
    });
    assert!(unbounded < COUNT / 100, "{unbounded} terms have no bound");
    assert!(total > 3 * COUNT, "only {total} steps");
}

#[test]
fn a_head_reduct_keeps_its_type() {
    const COUNT: u64 = 400;
    let source = Source::new(&terms(COUNT, 4));
    let (mut reducts, mut count) = (ASSUMPTIONS.to_owned(), 0);
    for name in (0..COUNT).map(|n| format!("t{n}")) {
        if has_no_derivation(&source, &name) {
            continue;
        }
        let ty = source.item(&name, |item| {
            item.interface().unwrap().show_type(Notation::Ascii)
        });
        let subject = source.subject(&name);
        let mut reduction =
            Reduction::new(subject.program(), Symbol::ROOT, Strategy::Head).unwrap();
        while reduction.step().is_ok() && reduction.steps() < 20 {
            let (steps, reduct) = (reduction.steps(), reduction.show(Notation::Ascii).text);
            reducts += &format!("def {name}_{steps} : {ty} = {reduct}\n");
            count += 1;
        }
    }
    assert!(count > 3 * COUNT, "only {count} reducts");
    let failures = Source::new(&reducts).item("z", |z| {
        let failed = z
            .file()
            .items()
            .filter(|item| item.name().is_some() && item.interface().is_none());
        Vec::from_iter(failed.map(|item| {
            format!(
                "{} {:?}",
                item.text(),
                item.errors().first().map(|e| &e.message)
            )
        }))
    });
    assert!(
        failures.is_empty(),
        "{} of {count}: {}",
        failures.len(),
        failures.join("\n")
    );
}

#[test]
fn the_programs_of_the_tables_lose_weight() {
    each_row(|subject, row| {
        let (first, derived) = (weigh(subject), subject.derivation(Model::Machine).unwrap());
        assert_eq!(derived.json()["nodes"][0]["weight"], first.to_string());
        let bound = subject.bound(Model::Machine, Notation::Ascii).unwrap();
        assert!(bound.parse::<Natural>().unwrap() <= first, "{}", row.name);
        let head: Natural = subject
            .bound(Model::Head, Notation::Ascii)
            .unwrap()
            .parse()
            .unwrap();
        assert!(head >= row.head.into(), "{}", row.name);
    });
}

#[test]
fn sized_arithmetic_enters_each_index_once() {
    const COUNT: usize = 60;
    let mut rng = fastrand::Rng::with_seed(2);
    let program = |n| format!("def t{n} = run ({})\n", arithmetic(&mut rng, 2));
    let programs: String = (0..COUNT).map(program).collect();
    let source = Source::new(&format!(
        "{CHURCH}\nassume z : Z\ndef run : Nat{{n}} -> Z = \\n. n (\\x. x) z\n{programs}"
    ));
    with_large_stack(|| {
        for name in (0..COUNT).map(|n| format!("t{n}")) {
            let bound = least_weight(&source, &name, Model::Machine);
            assert_eq!(weigh(&source.subject(&name)), bound);
        }
    });
}

#[test]
fn a_stack_that_is_returned_to_twice_hands_out_the_next_indices() {
    // Entry `j` of the last argument gets the numeral `j`, so at a wrong index it overdraws `\x. x`.
    let source = Source::new(
        r"import church
          assume z : Z
          def jump : !{j < 2} (Nat{j} -o Z -o Z) -o [Z]{2} =
            mu a. [a] \f. f zero (mu b. [a] \g. g (succ zero) z)
          def on_an_arrow = jump (\n y. n (\x. x) y)
          def again : forall A. (bot -o A{0}) -o A{1} -o [A{j}]{j < 2} = \h x. mu a. [a] h ([a] x)
          def through_an_atom = again @(j. (Nat{j} -o Z -o Z) -o Z)
            (\b f. f zero (mu c. b)) (\g. g (succ zero) z) (\n y. n (\x. x) y)",
    );
    with_large_stack(|| {
        for name in ["on_an_arrow", "through_an_atom"] {
            assert_eq!(
                weigh(&source.subject(name)),
                least_weight(&source, name, Model::Machine)
            );
        }
    });
}

#[test]
fn a_mu_is_charged_for_each_argument_that_it_takes() {
    let binders: String = (0..20).map(|n| format!(" x{n}")).collect();
    let (mus, arguments) = ("mu a. [a] ".repeat(20), " z".repeat(20));
    let source = Source::new(&format!(
        "assume z : X\ndef main = ({mus}\\{binders}. z){arguments}"
    ));
    let subject = source.subject("main");
    assert_eq!(reduce(&subject, Strategy::Head).2, 440);
    assert_eq!(least_weight(&source, "main", Model::Head), 440u32.into());
    // The paper claims that the weight of the proof bounds these steps.
    let weight = with_large_stack(|| source.prove("main").unwrap().proof.weight().unwrap());
    assert!(weight.as_constant().unwrap() < 440u32.into(), "{weight:?}");
}
