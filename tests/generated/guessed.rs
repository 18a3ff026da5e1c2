//! Signatures guessed at random, with indexed labels and labels of 0. Those that check are
//! instantiated at data and run, and each run is held to its weights and to the size in its type.

use crate::{Source, assert_within_bounds, name, seeded};
use bllp_analysis::Item;
use bllp_eval::{Halt, Limits, Machine, Symbol};
use bllp_explain::Subject;
use bllp_poly::Natural;
use fastrand::Rng;
use std::iter::successors;

/// What a parameter is, apart from its counts and sizes.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// `X`
    Value,
    /// `X -o X`
    Step,
    /// `bot -o X`
    Handler,
}

#[derive(Clone)]
struct Guess {
    name: String,
    kinds: Vec<Kind>,
    text: String,
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// What the atoms of one side of a signature are drawn from.
struct Atoms<'a> {
    sizes: &'a [&'a str],
    labels: &'a [&'a str],
    /// How many in four have sizes that depend on the index of the label.
    indexed: u8,
}

const GIVEN: Atoms<'_> = Atoms {
    sizes: &["0", "0", "1", "1", "2"],
    labels: &["0", "0", "1", "1", "1", "2", "r"],
    indexed: 1,
};

const WANTED: Atoms<'_> = Atoms {
    sizes: &["0", "0", "0", "1", "2"],
    labels: &["0", "1", "1", "2", "3", "r + 1"],
    indexed: 3,
};

impl Atoms<'_> {
    fn draw(&self, rng: &mut Rng) -> String {
        let (size, label) = (pick(rng, self.sizes), pick(rng, self.labels));
        if rng.u8(..4) < self.indexed {
            format!("[X{{j + {size}}}]{{j < {label}}}")
        } else {
            format!("[X{{{size}}}]{{{label}}}")
        }
    }
}

fn signature(rng: &mut Rng, kinds: &[Kind], [given, wanted]: [Atoms<'_>; 2]) -> String {
    let mut parameter = |kind: &Kind| match (kind, pick(rng, &["1", "1", "1", "0", "2"])) {
        (Kind::Value, _) => format!("{} -> ", given.draw(rng)),
        (Kind::Handler, count) => format!("(!{{{count}}} bot -o {}) -> ", given.draw(rng)),
        (Kind::Step, count) if rng.bool() => format!("!{{i < {count}}} (X{{i}} -o X{{i + 1}}) -o "),
        (Kind::Step, count) => format!(
            "(!{{{count}}} {} -o {}) -> ",
            wanted.draw(rng),
            given.draw(rng)
        ),
    };
    let parameters: String = kinds.iter().map(&mut parameter).collect();
    parameters + &wanted.draw(rng)
}

/// A term of shape `X`, under the μ-variables `a0` up to `depth`.
fn term(rng: &mut Rng, kinds: &[Kind], depth: usize, fuel: u8) -> String {
    let at = rng.usize(..kinds.len());
    match (kinds[at], fuel.checked_sub(1)) {
        (_, None) => "p0".to_owned(),
        (_, Some(fuel)) if depth == 0 || rng.u8(..6) == 0 => {
            let whole = format!("mu a{depth}. {}", jump(rng, kinds, depth + 1, fuel));
            match rng.u8(..4) {
                0 => format!("({whole} : {})", WANTED.draw(rng)),
                _ => whole,
            }
        }
        (Kind::Value, _) => format!("p{at}"),
        (Kind::Step, Some(fuel)) => format!("p{at} ({})", term(rng, kinds, depth, fuel)),
        (Kind::Handler, Some(fuel)) => format!("p{at} ({})", jump(rng, kinds, depth, fuel)),
    }
}

fn jump(rng: &mut Rng, kinds: &[Kind], depth: usize, fuel: u8) -> String {
    format!(
        "[a{}] {}",
        rng.usize(..depth),
        term(rng, kinds, depth, fuel)
    )
}

fn parameters(kinds: &[Kind]) -> String {
    (0..kinds.len()).map(|at| format!(" p{at}")).collect()
}

fn guess(
    rng: &mut Rng,
    name: String,
    kinds: Vec<Kind>,
    atoms: [Atoms<'_>; 2],
    body: &str,
) -> Guess {
    let text = format!(
        "def {name} : {} = \\{}. {body}\n",
        signature(rng, &kinds, atoms),
        parameters(&kinds)
    );
    Guess { name, kinds, text }
}

fn fresh_guess(rng: &mut Rng, number: usize) -> Guess {
    let others = [
        Kind::Handler,
        Kind::Handler,
        Kind::Handler,
        Kind::Step,
        Kind::Value,
    ];
    let mut kinds = vec![Kind::Value];
    kinds.extend((0..rng.usize(1..3)).map(|_| others[rng.usize(..others.len())]));
    let fuel = rng.u8(2..4);
    let body = term(rng, &kinds, 0, fuel);
    guess(rng, format!("f{number}"), kinds, [GIVEN, WANTED], &body)
}

/// Another signature for a call of `inner`, with a labelled atom put for its own.
fn wrapping_guess(rng: &mut Rng, number: usize, inner: &Guess) -> Guess {
    let (size, label) = (
        pick(rng, &["i", "i", "i + 1"]),
        pick(rng, &["0", "0", "1", "r"]),
    );
    let body = format!(
        "{} @(i. [X{{{size}}}]{{{label}}}){}",
        inner.name,
        parameters(&inner.kinds)
    );
    let labels = &[label];
    let atoms = [GIVEN, WANTED].map(|atoms| Atoms {
        labels,
        indexed: 0,
        ..atoms
    });
    guess(rng, format!("g{number}"), inner.kinds.clone(), atoms, &body)
}

fn numeral(rng: &mut Rng) -> String {
    (0..rng.u8(..4)).fold("Z".to_owned(), |less, _| format!("(S {less})"))
}

/// A closed call, in which `X` is data or a function to data.
fn call(rng: &mut Rng, callee: &Guess) -> String {
    let size = pick(rng, &["i", "i", "i", "i + 1", "2*i", "2"]);
    let (arrow, lambda, operand) = match rng.u8(..4) {
        0 => ("Int -o ", "\\_. ", " 0"),
        _ => ("", "", ""),
    };
    let mut argument = |kind: &Kind| match (kind, rng.u8(..4)) {
        (Kind::Value, _) => format!(" ({lambda}{})", numeral(rng)),
        (_, 0) => format!(" (\\_. {lambda}{})", numeral(rng)),
        (Kind::Handler, _) => " (\\jump. mu _. jump)".to_owned(),
        (Kind::Step, 1) => " (\\v. v)".to_owned(),
        (Kind::Step, _) => format!(" (\\v. {lambda}S (v{operand}))"),
    };
    let arguments: String = callee.kinds.iter().map(&mut argument).collect();
    format!(
        "{} @(i. {arrow}N{{{size}}}){arguments}{operand}",
        callee.name
    )
}

fn file(guesses: &[Guess]) -> String {
    let texts = guesses.iter().map(|guess| &*guess.text);
    ["data N = Z | S N\n"].into_iter().chain(texts).collect()
}

fn those_that_check(mut guesses: Vec<Guess>) -> Vec<Guess> {
    let mut verdicts = Source::new(&file(&guesses))
        .each(|item| item.interface().is_some())
        .into_iter();
    guesses.retain(|_| verdicts.next().unwrap());
    guesses
}

/// The size of the value of a closed `N`, and the size that its type allows.
fn sizes(item: Item<'_>) -> (Natural, Natural) {
    let subject = Subject::of(item).unwrap();
    let run = Machine::call(subject.program(), Symbol::ROOT, &[], Limits::default()).run();
    let Halt::Value(value) = run.halt else {
        panic!("{:?} in {}", run.halt, item.text());
    };
    let allowed = item.interface().unwrap().scheme().ty.slot(0).unwrap();
    (
        (successors(Some(&value), |value| value.as_data()?.1.first()).count() - 1).into(),
        allowed.as_constant().unwrap(),
    )
}

#[test]
fn guessed_signatures_that_check_hold_at_data() {
    let rng = &mut seeded();
    let mut kept = those_that_check((0..4_000).map(|number| fresh_guess(rng, number)).collect());
    let wrap = |number| wrapping_guess(rng, number, &kept[number % kept.len()]);
    let wrappers: Vec<Guess> = (0..1_500).map(wrap).collect();
    kept.extend(wrappers);
    let kept = those_that_check(kept);
    let callees = || kept.iter().flat_map(|guess| [guess; 4]);
    let calls = callees()
        .enumerate()
        .map(|(number, callee)| format!("def main{number} = {}\n", call(rng, callee)));
    let (text, mut callees) = (file(&kept) + &calls.collect::<String>(), callees());
    let runs = Source::new(&text).each(|item| {
        let callee = name(item).starts_with("main").then(|| callees.next())??;
        item.interface()?;
        assert_within_bounds(item);
        let (size, allowed) = sizes(item);
        assert!(
            size <= allowed,
            "size {size} > {allowed} in\n{}{}",
            callee.text,
            item.text()
        );
        Some(&callee.text)
    });
    let runs: Vec<_> = runs.into_iter().flatten().collect();
    for feature in ["]{0}", "]{r}", "{j < ", "!{i < ", "@("] {
        let count = runs.iter().filter(|text| text.contains(feature)).count();
        assert!(count >= 20, "only {count} runs with `{feature}`");
    }
}
