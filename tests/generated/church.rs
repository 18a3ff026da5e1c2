//! Generated arithmetic on sized Church numerals, with control.

use crate::{Source, assert_within_bounds, name, read, seeded};
use bllp_kernel::{Type, TypeKind};
use bllp_poly::{Natural, Notation, Poly};
use fastrand::Rng;
use std::fmt::Write;

const MORE: &str = "def callcc f = mu a. [a] f (\\y. mu b. [a] y)
def succ_first : Nat{n} -o Nat{n + 1} = \\n f x. n f (f x)
def double : Nat{n} -> Nat = \\n. add n n
";

/// A numeral and its value. A parameter stands for 2.
fn numeral(rng: &mut Rng, depth: u32, parameters: bool) -> (String, i64) {
    if depth == 0 {
        let leaves = [
            ("zero", 0),
            ("one", 1),
            ("three", 3),
            ("m", 2),
            ("n", 2),
            ("n", 2),
        ];
        let (text, value) = leaves[rng.usize(..if parameters { 6 } else { 3 })];
        return (text.to_owned(), value);
    }
    let shallower = rng.u32(0..depth);
    let ((a, x), (b, y)) = (
        numeral(rng, depth - 1, parameters),
        numeral(rng, shallower, parameters),
    );
    match rng.u32(0..14) {
        0 => (format!("(succ {a})"), x + 1),
        1 => (format!("(succ_first {a})"), x + 1),
        2 => (format!("(add {a} {b})"), x + y),
        3 => (format!("(add_inferred {a} {b})"), x + y),
        4 => (format!("(mul {a} {b})"), x * y),
        5 => (format!("(mul_by_adding {a} {b})"), x * y),
        6 => (format!("(double {a})"), 2 * x),
        7 => (format!("(({a} : Nat) succ {b})"), x + y),
        8 => (
            format!("(({a} : Nat) (\\k. add {b} (succ k)) zero)"),
            x * (y + 1),
        ),
        9 => (format!("(mu a. [a] {a} : Nat)"), x),
        10 => (format!("(mu a. [a] mu b. [a] {a} : Nat)"), x),
        11 => (format!("(callcc (\\_. {a}))"), x),
        12 => (
            format!("(\\f x. {a} f (mu a. [a] {b} (\\y. mu b. [b] f y) x) : Nat)"),
            x + y,
        ),
        _ => (format!("(\\f x. {b} ({a} f) x : Nat)"), x * y),
    }
}

/// An integer, perhaps by an early exit, and its value.
fn integer(rng: &mut Rng) -> (String, i64) {
    let ((a, x), (b, y)) = (numeral(rng, 3, false), numeral(rng, 1, false));
    match rng.u32(0..5) {
        0 => (format!("callcc (\\k. to_int {b} + k (to_int {a}))"), x),
        1 => (
            format!(
                "mu a. [a] {a} (\\i. let! v = i in if v < 2 then v + 1 else mu _. [a] to_int {b}) 0"
            ),
            if x > 2 { y } else { x },
        ),
        2 => (format!("to_int {a} + to_int (mu a. [a] {b} : Nat)"), x + y),
        3 => (
            format!("mu a. [a] 1 + {b} (\\i. mu _. [a] to_int {a}) 0"),
            if y > 0 { x } else { 1 },
        ),
        _ => (format!("to_int {a}"), x),
    }
}

/// A file with the definitions `t0`, `t1`, …, and their values.
pub(crate) fn file(rng: &mut Rng, count: usize, are_functions: bool) -> (String, Vec<i64>) {
    let (mut text, mut values) = (read("tests/cases/church.lmu") + MORE, Vec::new());
    for number in 0..count {
        let (term, value) = if are_functions {
            numeral(rng, 2, true)
        } else {
            integer(rng)
        };
        let header = if are_functions {
            ": Nat{m} -> Nat{n} -> Nat = \\m n."
        } else {
            "="
        };
        writeln!(text, "def t{number} {header} {term}").unwrap();
        values.push(value);
    }
    (text, values)
}

fn number(item: bllp_analysis::Item<'_>) -> Option<usize> {
    name(item).strip_prefix('t')?.parse().ok()
}

#[test]
fn arithmetic_has_a_bound_and_stays_within_it() {
    let (text, values) = file(&mut seeded(), 600, false);
    Source::new(&text).each(|item| {
        assert!(
            item.interface().is_some(),
            "{}\n{:#?}",
            item.text(),
            item.errors()
        );
        if let Some(number) = number(item) {
            assert_eq!(
                assert_within_bounds(item),
                Some(values[number]),
                "{}",
                item.text()
            );
        }
    });
}

/// The counts of the two arguments, and the size of the result.
fn bounds(mut ty: &Type) -> Vec<Poly> {
    let mut found = Vec::new();
    while let TypeKind::Arrow { count, result, .. } = ty.kind() {
        found.push(count.bound.clone());
        ty = result;
    }
    let TypeKind::Alias { sizes, .. } = ty.kind() else {
        panic!("{ty:?}")
    };
    [found, sizes.clone()].concat()
}

#[test]
fn inferred_sizes_are_exact_and_nothing_can_be_lowered() {
    let (text, values) = file(&mut seeded(), 150, true);
    let mut lowered = file(&mut seeded(), 0, true).0;
    let mut variants = 0;
    Source::new(&text).each(|item| {
        let Some(number) = number(item) else { return };
        let interface = item
            .interface()
            .unwrap_or_else(|| panic!("{}\n{:#?}", item.text(), item.errors()));
        let bounds = bounds(&interface.scheme().ty);
        assert_eq!(
            bounds[2].evaluate(|_| 2u8.into()),
            Natural::from(values[number] as u64),
            "{}",
            item.text()
        );
        for (at, (monomial, _)) in bounds
            .iter()
            .enumerate()
            .flat_map(|(at, bound)| bound.terms().iter().map(move |term| (at, term)))
        {
            let mut bounds = bounds.clone();
            bounds[at] = bounds[at].excess_over(&Poly::term(monomial.clone(), Natural::ONE));
            let [m, n, size] =
                [0, 1, 2].map(|at| bounds[at].show(Notation::Ascii, &|var| interface.name(var)));
            let body = item.text().split_once(" = ").unwrap().1;
            writeln!(
                lowered,
                "def t{variants} : !{{{m}}} Nat{{m}} -o !{{{n}}} Nat{{n}} -o Nat{{{size}}} = {body}"
            )
            .unwrap();
            variants += 1;
        }
    });
    assert!(variants > 300, "{variants}");
    Source::new(&lowered).each(|item| {
        let codes: Vec<_> = item.errors().iter().map(|error| error.code).collect();
        assert!(
            number(item).is_none() || matches!(codes[..], ["count-exceeded" | "size-exceeded"]),
            "{}\n{:#?}",
            item.text(),
            item.errors()
        );
    });
}
