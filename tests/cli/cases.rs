//! The programs in `tests/cases`, against their expected figures.

use crate::shell::{Folder, case, check, root};
use serde_json::Value;

#[test]
fn pure_terms_cost_what_the_tables_say_and_stay_within_their_weights() {
    for name in ["control", "random"] {
        let program = case(&format!("{name}.lmu"));
        let checks = ["steps", "machine", "head"].map(|model| check(&program, model));
        checks[0].assert_all_bounded();
        let table = case(&format!("{name}.tsv"));
        for row in table.lines().skip(1) {
            let (name, figures) = row.split_once('\t').unwrap();
            let figures: Vec<u128> = figures.split('\t').map(|n| n.parse().unwrap()).collect();
            let weights = checks
                .each_ref()
                .map(|c| c.weight(name).unwrap().parse::<u128>().unwrap());
            assert!(
                weights
                    .iter()
                    .zip(&figures)
                    .all(|(weight, cost)| weight >= cost),
                "{row}: {weights:?}"
            );
            assert!(weights[0] <= figures[3], "{row}: {weights:?}");
        }
    }
}

#[test]
fn the_papers_operators_have_their_weights() {
    let [steps, machine] = ["steps", "machine"].map(|model| check(case("paper.lmu"), model));
    steps.assert_all_bounded();
    let weights = |name| [&steps, &machine].map(|file| file.weight(name).unwrap());
    assert_eq!(weights("callcc"), ["3*r + 3", "4*r + 5"]);
    assert_eq!(weights("felleisen"), ["2*h + 2", "3*h + 4"]);
}

#[test]
fn church_arithmetic_has_exact_bounds() {
    let file = check(case("church.lmu"), "steps");
    file.assert_all_bounded();
    assert_eq!(
        ["nine", "twelve", "main"].map(|name| file.weight(name).unwrap()),
        ["31", "86", "247"]
    );
}

#[test]
fn programs_on_data_have_bounds() {
    let [steps, ticks] = ["steps", "ticks"].map(|model| check(case("data.lmu"), model));
    steps.assert_all_bounded();
    assert_eq!(steps.weight("append"), Some("4*l + 3"));
    assert_eq!(steps.weight("insertion_sort"), Some("3*l^2 + 4*l + 3"));
    assert_eq!(ticks.weight("insertion_sort"), Some("C(l, 2)"));
    assert_eq!(ticks.weight("quicksort"), Some("C(l, 2)"));
}

#[test]
fn everyday_programs_have_bounds_and_their_values_before_and_after_formatting() {
    for name in ["everyday.lmu", "sugar.lmu"] {
        let folder = Folder::with(name, case(name));
        for _ in ["as written", "formatted"] {
            let text = String::from_utf8(folder.read(name)).unwrap();
            check(&text, "steps").assert_all_bounded();
            let stated: Vec<_> = text.split("\n-- value: ").skip(1).collect();
            assert!(stated.len() >= 5);
            for lines in stated {
                let (value, rest) = lines.split_once("\ndef ").unwrap();
                let output = folder.bllp(&["run", name, rest.split(' ').next().unwrap()]);
                assert_eq!(output.stdout.lines().next(), Some(value), "{output:?}");
            }
            assert_eq!(folder.bllp(&["fmt", name]).status, 0);
        }
    }
}

#[test]
fn the_tour_has_a_bound_on_every_definition() {
    check(
        std::fs::read(root().join("examples/tour.lmu")).unwrap(),
        "steps",
    )
    .assert_all_bounded();
}

/// The definitions that `is_bad` picks have one error and no weight. Returns the errors for people.
fn rejections(name: &str, is_bad: fn(&str) -> bool) -> String {
    let file = check(case(name), "steps");
    let line = |entry: &Value| entry["line"].as_u64().unwrap();
    for (at, definition) in file.definitions().iter().enumerate() {
        let lines = line(definition)..file.definitions().get(at + 1).map_or(u64::MAX, line);
        let errors = file
            .diagnostics()
            .iter()
            .filter(|d| lines.contains(&line(d)))
            .count();
        let is_bad = is_bad(definition["name"].as_str().unwrap());
        assert_eq!(
            (errors, definition["weight"].is_null()),
            (usize::from(is_bad), is_bad),
            "{definition}"
        );
    }
    Folder::with(name, case(name)).bllp(&["check", name]).stderr
}

#[test]
fn rejected() {
    insta::assert_snapshot!(rejections("rejected.lmu", |name| name.starts_with("bad_")));
}

#[test]
fn paper_rejected() {
    insta::assert_snapshot!(rejections("paper_rejected.lmu", |_| true));
}
