//! A label of 0 makes a stack free, and does not hide its sizes.

use crate::{Source, assert_within_bounds, name};

/// The definitions that have an error, each with its message.
fn refused(text: &str) -> Vec<String> {
    let source = Source::new(&format!("data N = Z | S N\n{text}"));
    let errors = source.each(|item| {
        if name(item) == "main" && item.interface().is_some() {
            assert_within_bounds(item);
        }
        let error = item.errors().pop()?;
        Some(format!(
            "{} [{}] {} {:?}",
            name(item),
            error.code,
            error.message,
            error.notes
        ))
    });
    errors.into_iter().flatten().collect()
}

#[track_caller]
fn refuses(text: &str, start: &str, words: &str) {
    let found = refused(text);
    assert!(
        matches!(&found[..], [one] if one.starts_with(start) && one.contains(words)),
        "{found:#?}"
    );
}

const ENDLESS: &str = "
def less : N{n + 1} -o N{n} = \\v. pass @(i. N{n + i}) v (\\jump. mu _. jump)
def spin v = match v with | Z => 0 | S w => spin (less (S w)) end
def main = spin (S Z)";

#[test]
fn a_jump_that_takes_no_index_cannot_shrink_its_value() {
    for (label, total) in [("0", "1"), ("r", "r + 1"), ("2*r", "2*r + 1")] {
        let pass = format!(
            "def pass : [X{{1}}]{{{label}}} -o (bot -o X{{0}}) -o [X{{j}}]{{j < {total}}} =
               \\x g. mu a. [a] g ([a] x)"
        );
        refuses(
            &format!("{pass}{ENDLESS}"),
            "pass [size-exceeded]",
            "it fails at i = 0",
        );
    }
}

#[test]
fn a_jump_that_takes_no_index_may_have_any_size_on_offer() {
    let text = "
def first : [X{0}]{r} -o (bot -o X{0}) -o [X{j}]{j < r + 1} = \\x g. mu a. [a] g ([a] x)
def second : [X{1}]{0} -o (bot -o [X{j}]{j < 2}) -o [X{j}]{j < 2} = \\x g. mu a. [a] g ([a] x)
def third : [X{j + r}]{j < 2*r} -o (bot -o [X{j}]{j < r}) -o [X{j}]{j < 3*r} = \\x g. mu a. [a] g ([a] x)
def main = first @(i. N{2}) (S (S Z)) (\\jump. mu _. jump)";
    assert_eq!(refused(text), [""; 0]);
}

#[test]
fn rounds_that_take_no_index_cannot_shrink_their_value() {
    for (label, words) in [("0", "under a label of 0"), ("r", "")] {
        let text = format!(
            "def late : X{{2}} -o (bot -o [X{{0}}]{{2}}) -o [X{{j}}]{{j < 3}} = \\x g. mu a. [a] g ([a] x)
             def pass : [Y{{2}}]{{{label}}} -o [Y{{0}}]{{3*{label}}} =
               \\y. late @(i. [Y{{i}}]{{{label}}}) y (\\jump. mu _. jump)
             def main = pass @(i. N{{i}}) (S (S Z))"
        );
        refuses(&text, "pass [", words);
    }
}

#[test]
fn data_under_an_indexed_label_has_its_first_size() {
    let drop = "def drop : [X{j}]{j < r + 1} -o Int = \\_. 0\n";
    assert_eq!(
        refused(&format!("{drop}def main = drop @(k. N{{k + 1}}) (S Z)")),
        [""; 0]
    );
    refuses(
        &format!("{drop}def main = drop @(k. N{{k}}) (S Z)"),
        "main [size-exceeded]",
        "`S Z` reaches size 1 where the type allows 0",
    );
}
