//! The bounds of `data.lmu` against the worst cases that an independent machine measured.

use crate::trial::{Sizes, Source, evaluate, parse_poly, read};
use bllp_kernel::Model;

const EXACT: [&str; 9] = [
    "length",
    "append",
    "reverse",
    "naive_reverse",
    "insertion_sort",
    "pairs",
    "times",
    "mirror",
    "flatten",
];

/// The values of a polynomial with all its variables at 0, 1, … 12. A total is of n sizes of n.
fn diagonal(text: &str) -> Vec<i128> {
    let (poly, names) = (
        parse_poly(text),
        text.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c)),
    );
    let at = |n| {
        evaluate(
            &poly,
            &names
                .clone()
                .map(|name| {
                    (
                        name.to_owned(),
                        if name.starts_with("total_") { n * n } else { n },
                    )
                })
                .collect::<Sizes>(),
        )
    };
    (0..=12).map(|n| at(n).try_into().unwrap()).collect()
}

fn degree(values: &[i128]) -> usize {
    let differences: Vec<i128> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    if differences.iter().all(|&difference| difference == 0) {
        0
    } else {
        1 + degree(&differences)
    }
}

/// The table's polynomials may end in a subtraction, which the language lacks.
fn worst_case(text: &str) -> Vec<i128> {
    let (sum, less) = text.split_once(" - ").unwrap_or((text, "0"));
    diagonal(sum)
        .into_iter()
        .map(|value| value - less.parse::<i128>().unwrap())
        .collect()
}

#[test]
fn bounds_are_close_to_the_worst_cases() {
    let source = Source::new(&read("tests/cases/data.lmu"));
    let table = read("tests/cases/data.tsv");
    let mut faults = Vec::new();
    for row in table.lines().skip(1) {
        let [name, steps, ticks] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row} has not three columns");
        };
        let claim = source.claim(name).expect(name);
        for (model, text) in [(Model::Steps, steps), (Model::Ticks, ticks)] {
            let (bound, worst) = (diagonal(claim.weight(model)), worst_case(text));
            let is_close = degree(&bound) == degree(&worst)
                && (2 * worst[12]..=3 * worst[12]).contains(&(2 * bound[12]));
            if !is_close || (EXACT.contains(&name) && bound != worst) {
                faults.push(format!(
                    "{name}: {} {}, against {text}",
                    claim.weight(model),
                    model.name()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(
        EXACT
            .iter()
            .all(|name| table.contains(&format!("\n{name}\t")))
    );
}

#[test]
fn the_sorts_compare_each_pair_at_most_once() {
    let source = Source::new(&read("tests/cases/data.lmu"));
    for name in ["insertion_sort", "quicksort"] {
        assert_eq!(source.claim(name).unwrap().weight(Model::Ticks), "C(l, 2)");
    }
}
