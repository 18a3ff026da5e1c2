//! Runs definitions on random inputs, and holds each run to the type and weights that were printed.
//!
//! Only the printed text is trusted to say what is claimed, so a fault in printing shows too. A
//! weight in measures is evaluated at the measures of the arguments.
//! A definition that takes a function is run through a probe: a new definition that passes it
//! sample functions, and whose own bound follows from the bound under test.

mod claims;
mod samples;
mod sizes;
mod values;

pub(crate) use claims::{Claim, Source, parse_poly};
pub(crate) use sizes::{Sizes, evaluate};

use bllp_eval::{Halt, Limits, Machine, Program, Symbol, Value};
use bllp_kernel::Model;
use bllp_probe::inputs_at;
use fastrand::Rng;
use std::path::Path;

/// A run that is cut short here must still be within its bound so far.
const FUEL: u64 = 200_000;

/// `BLLP_SEED` gives other inputs and other mutants.
pub(crate) fn seeded() -> Rng {
    Rng::with_seed(std::env::var("BLLP_SEED").map_or(0, |seed| seed.parse().unwrap()))
}

/// The text of a file, by its path from the top of the repository.
pub(crate) fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The name and text of each file of ordinary programs, the built-in libraries among them.
pub(crate) fn ordinary_programs() -> Vec<(String, String)> {
    let textbook = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/textbook");
    let mut paths: Vec<String> = std::fs::read_dir(textbook)
        .unwrap()
        .map(|entry| format!("examples/textbook/{}", entry.unwrap().file_name().display()))
        .collect();
    paths.sort();
    paths.extend(["tests/cases/data.lmu", "tests/programs/variations.lmu"].map(String::from));
    let files = paths.into_iter().map(|path| (path.clone(), read(&path)));
    let libraries = bllp_analysis::libraries().iter();
    files
        .chain(libraries.map(|library| (library.name.into(), library.text.into())))
        .collect()
}

/// How hard each definition is tried.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) probes: usize,
    pub(crate) runs: usize,
}

/// Tries each of these definitions, and panics at a run that breaks a claim.
/// Gives the names of those that could not be run at all.
pub(crate) fn try_all(
    source: &mut Source,
    claims: &[Claim],
    effort: Effort,
    rng: &mut Rng,
) -> Vec<String> {
    let catalogue = source.catalogue();
    let subjects: Vec<Vec<String>> = claims
        .iter()
        .map(|claim| {
            if claim.is_first_order() {
                return vec![claim.name.clone()];
            }
            let probes = (0..effort.probes).filter_map(|number| {
                let name = format!("{}_probe{number}", claim.name);
                source.add(&samples::probe(&name, claim, &catalogue, number, rng)?);
                Some(name)
            });
            probes.collect()
        })
        .collect();
    source.check();

    let mut untried = Vec::new();
    for (claim, names) in claims.iter().zip(subjects) {
        let context = format!("{}\n  : {}", source.text_of(&claim.name), claim.text);
        let subjects = names.iter().filter_map(|name| source.claim(name));
        let runs: usize = subjects
            .map(|subject| {
                let linked = source.link(&subject.name);
                run_many(linked.program(), &subject, effort.runs, rng).unwrap_or_else(|fault| {
                    let text = source.text_of(&subject.name);
                    panic!(
                        "{fault}\n\nin {text}\n  : {}\n\nwhich tries {context}",
                        subject.text
                    )
                })
            })
            .sum();
        if runs == 0 {
            untried.push(claim.name.clone());
        }
    }
    untried
}

/// Gives the number of runs made, or the first fault.
fn run_many(
    program: &Program,
    claim: &Claim,
    tries: usize,
    rng: &mut Rng,
) -> Result<usize, String> {
    // Measuring a long result recurses deeply.
    bllp_analysis::with_large_stack(|| {
        let mut outcomes = (0..tries).filter_map(|_| run_once(program, claim, rng));
        outcomes.try_fold(0, |runs, outcome| outcome.map(|()| runs + 1))
    })
}

/// None if the random arguments do not have the sizes that the type asks for, or break its precondition.
fn run_once(program: &Program, claim: &Claim, rng: &mut Rng) -> Option<Result<(), String>> {
    let (parameters, result) = claim.ty.spine();
    let arguments = values::arguments(&parameters, rng)?;
    let demands = parameters.iter().zip(&arguments);
    let demands: Vec<_> = demands
        .flat_map(|(ty, value)| sizes::demands(value, ty))
        .collect();
    let sizes = sizes::least(&demands);
    if sizes::first_unmet(&demands, &sizes).is_some() {
        return None;
    }

    let mut machine = Machine::call(
        program,
        Symbol::ROOT,
        &arguments,
        Limits {
            fuel: FUEL,
            ..Limits::default()
        },
    );
    let run = machine.run();
    let shown: Vec<String> = arguments.iter().map(|value| value.show(400)).collect();
    let fault = |what: String| Some(Err(format!("{what}\non {shown:#?}\nat {sizes:?}")));
    for model in [Model::Steps, Model::Machine, Model::Ticks] {
        let (cost, weight) = (run.cost.get(model).unwrap(), claim.weight(model));
        let measured = claim.measured.as_ref().and_then(|own| own.measured());
        let bound = match measured.filter(|own| own.weight(model).is_some()) {
            Some(own) => own.weight_at(model, &inputs_at(own.bounded(), &arguments).unwrap())?,
            None => evaluate(&parse_poly(weight), &sizes).into(),
        };
        if bound < cost.into() {
            return fault(format!(
                "the cost in {} is {cost}, above {weight}",
                model.name()
            ));
        }
    }
    let value = match &run.halt {
        Halt::Value(value) => value,
        Halt::OutOfFuel => return Some(Ok(())),
        Halt::Stuck(..) if machine.is_at_undefined() => return Some(Ok(())),
        halt => return fault(format!("the run ends in {halt:?}")),
    };
    match sizes::first_unmet(&sizes::demands(value, result), &sizes) {
        Some(size) => fault(format!(
            "a size of {size} is above its bound in {}",
            Value::show(value, 400)
        )),
        None => Some(Ok(())),
    }
}

#[test]
fn a_false_claim_is_caught() {
    let source = Source::new(&read("tests/cases/data.lmu"));
    let holds = |name: &str, ty: &str, weight: &str| {
        let claim = source.invent(name, ty, weight);
        run_many(source.link(name).program(), &claim, 200, &mut seeded()).is_ok()
    };
    let sort = "List{n} Int -o List{n} Int";
    assert!(holds("quicksort", sort, "99*n^3 + 99"));
    assert!(!holds("quicksort", sort, "99*n + 99"));

    let concat = |size| format!("List{{m}} (List{{n}} A) -o List{{{size}}} A");
    assert!(holds("concat", &concat("m*n"), "9999"));
    assert!(!holds("concat", &concat("m + n"), "9999"));

    let split = |sum| {
        format!("Int -o List{{n}} Int -o exists{{{sum} <= n}} Pair (List{{a}} Int) (List{{b}} Int)")
    };
    assert!(holds("split", &split("a + b"), "9999"));
    assert!(!holds("split", &split("a + 2*b"), "9999"));
}
