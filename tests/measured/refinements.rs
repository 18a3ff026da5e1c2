//! Programs that only a later attempt of the search bounds.

use crate::source::Source;
use crate::{File, seeded};
use bllp_analysis::with_large_stack;
use bllp_facts::Growth;
use bllp_kernel::Model;
use bllp_poly::Notation;

const TEXT: &str = include_str!("refinements.lmu");

#[test]
fn each_gets_its_growth_and_keeps_its_bound() {
    with_large_stack(|| {
        let (file, mut rng, mut count) = (File::new(TEXT), seeded(), 0);
        for (comment, line) in TEXT.lines().zip(TEXT.lines().skip(1)) {
            let numbers: Vec<_> = comment.split(' ').flat_map(str::parse).collect();
            let (&[power, logs], Some(rest)) = (&numbers[..], line.strip_prefix("def ")) else {
                continue;
            };
            let definition = file.get(rest.split(' ').next().unwrap());
            let interface = definition.interface.as_ref().expect(line);
            let growth = Some(Growth::new(power, logs));
            assert_eq!(interface.growth(Model::Steps), growth, "{line}");
            let samples = definition.sample(definition.shown().unwrap(), 40, &mut rng);
            assert!(samples.len() >= 20, "{line}");
            count += 1;
        }
        assert_eq!(count, 20);
    });
}

#[test]
fn a_result_does_not_depend_on_earlier_searches() {
    with_large_stack(|| {
        let file = File::new(TEXT);
        for name in ["sort_by_split", "fields"] {
            let [first, again] = [(); 2].map(|()| file.get(name).search().unwrap());
            assert_eq!(first.bounded.ceilings(), again.bounded.ceilings());
            let shown = file.get(name).shown().unwrap();
            assert_eq!(first.bounded.ceilings(), shown.ceilings());
        }
    });
}

#[test]
fn an_integer_that_the_type_has_no_place_for_is_explained() {
    let file = File::new(
        "data Count = Count Int
         def down !n = if n <= 0 then 0 else down (n - 1)
         def inside c = match c with | Count n => down n end",
    );
    let unnamed = |name| {
        let measured = file.get(name).interface.as_ref().unwrap().measured();
        measured.unwrap().unnamed(Model::Steps).len()
    };
    assert_eq!(["down", "inside"].map(unnamed), [0, 1]);
}

#[test]
fn a_type_error_does_not_deny_a_local_function_its_bound() {
    let codes = |call: &str| {
        let local = "def up !n = let rec from !i = if i >= n then [] else i :: from (i + 1) in";
        let source = Source::new(&format!("{local} {call}"));
        let errors = source.analysis.read().file(source.file).unwrap().errors();
        errors.iter().map(|error| error.code).collect::<Vec<_>>()
    };
    assert_eq!(codes("from 0"), [""; 0]);
    assert_eq!(codes("from (from 0)"), ["type-mismatch"]);
}

#[test]
fn no_precondition_is_guessed_that_cuts_the_recursion_short() {
    let file = File::new(
        "def div a b = if a < b then 0 else 1 + div (a - b) b
         def halves n = if n == 0 then 0 else halves (div n 2) + halves (div (n - 1) 2)",
    );
    assert!(file.get("div").interface.is_some());
    assert!(file.get("halves").shown().is_none());
}

#[test]
fn a_large_literal_keeps_a_bound_sharp() {
    let file = File::new(
        "def up !i = if i >= 1000000 then 0 else up (i + 1)
         def down !n = if n <= 0 then 0 else down (n - 1)
         def long = down 1000000000000",
    );
    let weight = |name| {
        let interface = file.get(name).interface.as_ref().unwrap();
        interface.show(interface.weight(Model::Steps).unwrap(), Notation::Unicode)
    };
    assert_eq!(weight("up"), "6·(1000000 − i)₊ + 4");
    // Each call takes five steps.
    let long: u64 = weight("long").parse().unwrap();
    assert!(
        (5_000_000_000_000..5_000_000_000_100).contains(&long),
        "{long}"
    );
}

#[test]
fn a_count_that_could_mean_two_measures_is_refused() {
    let source = Source::new(
        "import list
         data T = L | N (List T) (List (List T))
         def f : T{t} -o Int requires {1 <= count(t, Cons)} costs {0} ticks =
           \\t. match t with | N [] [[]] => tick 0 | _ => 0 end",
    );
    let errors = source.analysis.read().file(source.file).unwrap().errors();
    assert_eq!(
        Vec::from_iter(errors.iter().map(|it| it.code)),
        ["unbound-size"]
    );
}

#[test]
fn a_call_on_literals_is_as_sharp_as_its_callee() {
    let file = File::new(
        "def euclid !a !b = if b == 0 then a else euclid b (a % b)
         def main = euclid 1134903170 701408733",
    );
    let weight = file
        .get("main")
        .interface
        .as_ref()
        .unwrap()
        .weight(Model::Steps);
    // 43 rounds of 7 steps, where the linear bound has ten digits.
    let weight: u64 = weight.unwrap().as_constant().unwrap().try_into().unwrap();
    assert!((300..600).contains(&weight), "{weight}");
}

#[test]
fn the_limits_of_an_int_are_not_used_up_to_an_overflow() {
    let file = File::new(
        "def digits !n = if n < 10 then 1 else 1 + digits (n / 10)
         def fact !n = if n <= 0 then 1 else n * fact (n - 1)
         def up !i !n = if i > n then 0 else up (i + 1) n
         def alone !n = digits (fact n)
         def both !n = digits (fact n) + up 0 n",
    );
    assert!(file.get("alone").shown().unwrap().overflows().is_empty());
    assert!(file.get("both").shown().is_none());
}

/// Each has a run of one tick at which its precondition seems to hold.
#[test]
fn a_name_that_stands_in_two_places_names_neither() {
    let declarations = "import list
        data E A = One A | Other A
        data Either A B = Left A | Right B
        data T = L | N (Either T Int) (Either Int T)
        data Rose A = Rose A (List (Rose A))
        data Rooted A = Rooted A (Rose A)";
    let on_empty = "\\_ l. match l with | [] => tick 0 | _ => 0 end";
    for (ty, measure, body) in [
        (
            "E Int{n}",
            "n",
            "\\e. match e with | One _ => 0 | Other _ => tick 0 end",
        ),
        (
            "Rooted Int{x}",
            "x",
            "\\(Rooted n _). if n < 1 then tick 0 else 0",
        ),
        (
            "T{t}",
            "count(t, Left)",
            "\\t. match t with | N (Right _) (Left _) => tick 0 | _ => 0 end",
        ),
        ("Rose (List{m} Int) -> List{m} Int", "m", on_empty),
        ("(Int -o List{m} Int) -> List{m} Int", "m", on_empty),
    ] {
        let stated = format!("{ty} -o Int requires {{1 <= {measure}}} costs {{0}} ticks");
        let source = Source::new(&format!("{declarations}\ndef f : {stated} = {body}"));
        let errors = source.analysis.read().file(source.file).unwrap().errors();
        let codes = Vec::from_iter(errors.iter().map(|it| it.code));
        assert_eq!(codes, ["unbound-size"], "{stated}");
    }
}
