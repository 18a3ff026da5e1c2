//! That the Coq proofs are about this kernel and these figures. `tests/proofs.sh` checks the proofs.

use crate::shell::{case, check, root};
use std::collections::BTreeSet;
use std::fs;

/// The checks of the kernel that rules share, each with a lemma of its own.
const SIDE_CONDITIONS: [&str; 13] = [
    "below",
    "chain",
    "covers",
    "definition",
    "discharge",
    "label",
    "repeat",
    "satisfies",
    "serves_empty_use",
    "split",
    "subtype",
    "tile",
    "within",
];

fn read(path: &str) -> String {
    fs::read_to_string(root().join("server").join(path)).unwrap()
}

/// The text of each file in a folder of `server/` and below it that has this extension.
fn read_all(folder: &str, extension: &str) -> String {
    let entries = fs::read_dir(root().join("server").join(folder)).unwrap();
    let text = |entry: fs::DirEntry| {
        let path = format!("{folder}/{}", entry.file_name().to_str().unwrap());
        match entry.path() {
            found if found.is_dir() => read_all(&path, extension),
            found if found.extension() == Some(extension.as_ref()) => read(&path),
            _ => String::new(),
        }
    };
    entries.map(Result::unwrap).map(text).collect()
}

/// The name of each function, and whether it gives a type and a demand.
fn functions(source: &str) -> Vec<(&str, bool)> {
    let mut found = Vec::new();
    for rest in source.split("fn ").skip(1) {
        let (signature, _) = rest.split_once('{').unwrap();
        let (name, _) = signature.split_once(['(', '<']).unwrap();
        found.push((name, signature.trim_end().ends_with("Result<Typed>")));
    }
    found
}

fn has_lemma(proofs: &str, rule: &str) -> bool {
    let name = rule.trim_end_matches('_');
    let states = |word| proofs.contains(&format!("\n{word} {name}_sound "));
    states("Lemma") || states("Theorem")
}

/// The rules in `kernel` for which `proofs` has no lemma. The `walk` only chooses among rules.
fn unproved<'a>(kernel: &'a str, walk: &str, proofs: &str) -> Vec<&'a str> {
    let walk = functions(walk);
    let rules = functions(kernel)
        .into_iter()
        .filter(|own| own.1 && !walk.contains(own) || SIDE_CONDITIONS.contains(&own.0));
    rules
        .map(|own| own.0)
        .filter(|name| !has_lemma(proofs, name))
        .collect()
}

#[test]
fn each_rule_of_the_kernel_has_a_lemma() {
    let (kernel, walk) = (read_all("kernel/src", "rs"), read("kernel/src/checker.rs"));
    let proofs = read_all("kernel/proofs/model", "v") + &read("kernel/proofs/Soundness.v");
    assert_eq!(unproved(&kernel, &walk, &proofs), [""; 0]);
    let all = unproved(&kernel, &walk, "");
    for name in SIDE_CONDITIONS.iter().chain(&["var", "mu", "match_"]) {
        assert!(all.contains(name), "the kernel has no `{name}`");
    }
    let grown = format!("{kernel}\n    fn guess(&mut self) -> Result<Typed> {{}}");
    assert_eq!(unproved(&grown, &walk, &proofs), ["guess"]);
}

#[test]
fn each_rule_of_measures_has_a_lemma() {
    let (source, proofs) = (
        read_all("facts/src", "rs"),
        read_all("kernel/proofs/facts", "v"),
    );
    // A comment such as "The rules `a` and `b`: …" stands on each.
    let headings = source.split(" The rule").skip(1);
    let rules = headings.flat_map(|rest| {
        let heading = rest.split([':', '.', ',']).next().unwrap();
        heading.split('`').skip(1).step_by(2)
    });
    let mut rules: BTreeSet<_> = rules.collect();
    for name in ["call", "ceiling", "foreign", "pair"] {
        assert!(rules.contains(name), "no comment names `{name}`");
    }
    rules.retain(|rule| !has_lemma(&proofs, rule));
    assert!(rules.is_empty(), "{rules:?}");
}

#[test]
fn the_weights_that_are_derived_in_coq_are_those_that_are_printed() {
    let program = read("kernel/proofs/examples/derived.lmu");
    let proofs = read("kernel/proofs/examples/Derived.v");
    let files = ["steps", "machine"].map(|model| check(&program, model));
    for name in ["callcc", "succ", "add", "multiply", "product", "main"] {
        let [steps, machine] = files.each_ref().map(|file| file.weight(name).unwrap());
        let start = format!("Definition {name}_weight ");
        let line = proofs.lines().find(|line| line.starts_with(&start));
        let derived = line.unwrap().split_once(" := ").unwrap().1;
        assert_eq!(derived, format!("weigh ({steps}) ({machine})."));
    }
}

#[test]
fn the_machine_in_coq_is_run_against_the_table_of_costs() {
    let (table, proofs) = (
        case("control.tsv"),
        read("kernel/proofs/examples/Control.v"),
    );
    let examples: Vec<_> = proofs.split("\nExample ").skip(1).collect();
    assert!(examples.len() > 5);
    for example in examples {
        let words: Vec<_> = example.split_once('.').unwrap().0.split(' ').collect();
        let [name, .., steps, machine] = words[..] else {
            panic!("{example}");
        };
        let row = format!("\n{name}\t{steps}\t{machine}\t");
        assert!(table.contains(&row), "{row}");
    }
}
