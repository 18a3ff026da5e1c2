//! Predecessors, tails and accumulators on sized Church data, which `unroll` and `count_down` type.

use crate::{Source, name, read, run, seeded, summary};
use bllp_analysis::Item;
use bllp_kernel::Model;
use bllp_poly::Natural;
use fastrand::Rng;

fn with(definitions: &str) -> Source {
    Source::new(&(read("tests/cases/invariants.lmu") + definitions))
}

fn summary_of(source: &Source, wanted: &str) -> Option<String> {
    let mut all = source.each(|item| (name(item), summary(item)));
    all.retain(|own| own.0 == wanted);
    all.pop().unwrap().1
}

/// Holds a run to the weights from the rules for types, which a bound in measures may be below.
fn value_within_derivation(item: Item<'_>) -> Option<i64> {
    let checked = item.interface().and_then(|it| it.checked());
    let checked = checked.unwrap_or_else(|| panic!("{}\n{:#?}", item.text(), item.errors()));
    let (costs, value) = run(item);
    for (model, cost) in costs.into_iter().filter(|it| it.0 != Model::Head) {
        let bound = checked.weight(model).unwrap().evaluate(|_| Natural::ZERO);
        let (model, text) = (model.name(), item.text());
        assert!(
            Natural::from(cost) <= bound,
            "{cost} {model} > {bound} in {text}"
        );
    }
    value
}

/// Runs the definitions `t0`, `t1`, … that some terms make.
fn assert_values(prelude: &str, terms: &[(String, i64)]) {
    let each = terms.iter().enumerate();
    let text: String = each
        .map(|(at, it)| format!("def t{at} = {}\n", it.0))
        .collect();
    let values = with(&format!("{prelude}{text}")).each(|item| {
        let at: usize = name(item).strip_prefix('t')?.parse().ok()?;
        assert_eq!(
            value_within_derivation(item),
            Some(terms[at].1),
            "{}",
            item.text()
        );
        Some(())
    });
    assert_eq!(values.into_iter().flatten().count(), terms.len());
}

#[test]
fn the_classical_definitions_have_their_sized_types() {
    let source = with("");
    assert!(source.errors().is_empty(), "{:#?}", source.errors());
    for (name, wanted) in [
        ("pred", "Nat{n} -o Nat{n} costs {2*n + 5}"),
        ("pred_pairs", "Nat{n} -o Nat{n} costs {10*n + 9}"),
        ("sub", "Nat{m} -o Nat{n} -o Nat{m} costs {2*m*n + 5*n + 2}"),
        ("reverse", "Seq{n} A -o Seq{n} A costs {3*n + 4}"),
        ("tail", "Seq{n} A -o Seq{n} A costs {3*n + 6}"),
    ] {
        assert_eq!(summary_of(&source, name).as_deref(), Some(wanted));
    }
}

#[test]
fn the_helpers_of_a_predecessor_need_no_signature() {
    let source = Source::new(
        r"type Nat{n} = forall X. !{i < n} (X{i} -o X{i + 1}) -o X{0} -o X{n}
def zero _ x = x
def succ n f x = f (n f x)
def pair a b s = s a b
def fst p = p (\a _. a)
def snd p = p (\_ b. b)
def shift p = pair (snd p) (succ (snd p))
def pred : Nat{n} -> Nat{n} = \n. fst (n shift (pair zero zero))
",
    );
    let wanted = "Nat{n} -o Nat{n} costs {10*n + 9}";
    assert_eq!(summary_of(&source, "pred").as_deref(), Some(wanted));
}

/// A numeral and its value. Some are shorter than their size, and skip their first or last indices.
fn numeral(rng: &mut Rng, depth: u32) -> (String, i64) {
    let Some(depth) = depth.checked_sub(1) else {
        let leaves = [("zero", 0), ("one", 1), ("three", 3), ("(square two)", 4)];
        let (text, value) = leaves[rng.usize(..leaves.len())];
        return (text.to_owned(), value);
    };
    let ((a, x), (b, y)) = (numeral(rng, depth), numeral(rng, depth / 2));
    let kinds = ["", "_pairs", "_shift", "_direct", "_once", "_ticks"];
    match rng.u32(0..8) {
        0 => (format!("(succ {a})"), x + 1),
        1 => (format!("(add {a} {b})"), x + y),
        2 => (format!("(sub {a} {b})"), (x - y).max(0)),
        3 => (format!("(if tick True then {a} else {b} : Nat)"), x),
        _ => {
            let kind = rng.choice(kinds).unwrap();
            (format!("(pred{kind} {a})"), (x - 1).max(0))
        }
    }
}

/// Uses a numeral at data, at data that grows, at a function, and with an early exit.
fn counted(rng: &mut Rng, (numeral, value): (String, i64)) -> (String, i64) {
    match rng.u32(0..4) {
        0 => (format!("to_int {numeral}"), value),
        1 => (format!(r"length ({numeral} (\l. tick (0 :: l)) [])"), value),
        2 => (
            format!(r"{numeral} (\g v. tick g (v + 1)) (\v. v) (tick 0)"),
            value,
        ),
        _ => (
            format!(
                r"mu a. [a] {numeral} (\v. let! w = v in if w < 2 then w + 1 else mu _. [a] 9) 0"
            ),
            if value > 2 { 9 } else { value },
        ),
    }
}

const LENGTH: &str = "def length l = match l with | [] => 0 | _ :: r => 1 + tick length r end\n";

#[test]
fn predecessors_stay_within_their_bounds() {
    let mut rng = seeded();
    let mut term = |_| {
        let numeral = numeral(&mut rng, 3);
        counted(&mut rng, numeral)
    };
    assert_values(LENGTH, &Vec::from_iter((0..150).map(&mut term)));
}

/// A list of digits, and those digits.
fn list(rng: &mut Rng, depth: u32) -> (String, Vec<i64>) {
    let Some(depth) = depth.checked_sub(1) else {
        let digits = Vec::from_iter((0..rng.u32(0..4)).map(|_| rng.i64(1..10)));
        let cons = |rest, digit| format!("(cons (tick {digit}) {rest})");
        return (digits.iter().rfold("nil".to_owned(), cons), digits);
    };
    let (text, digits) = list(rng, depth);
    let (reversed, rest) = (digits.iter().rev().copied(), digits.iter().skip(1).copied());
    match rng.u32(0..9) {
        0 => (format!("(reverse {text})"), reversed.collect()),
        7 => (format!("(reverse_fold {text})"), reversed.collect()),
        1 => (format!("(reverse_cons {text})"), reversed.collect()),
        2 => (format!("(reverse_stated {text})"), reversed.collect()),
        3 => (
            format!("(unflip (reverse_flipped (flip {text})))"),
            reversed.collect(),
        ),
        4 => (format!("(tail {text})"), rest.collect()),
        5 => (format!("(tail_pairs {text})"), rest.collect()),
        6 => (
            format!("(unflip (tail_flipped (flip {text})))"),
            rest.collect(),
        ),
        _ => {
            let (other, more) = list(rng, 0);
            (
                format!("(reverse_onto {text} {other})"),
                reversed.chain(more).collect(),
            )
        }
    }
}

#[test]
fn tails_and_reversals_stay_within_their_bounds() {
    let mut rng = seeded();
    let term = |_| {
        let (text, digits) = list(&mut rng, 3);
        match rng.bool() {
            true => (
                format!(r"length ({text} (\x r. x :: r) [])"),
                digits.len() as i64,
            ),
            false => (
                format!(r"{text} (\x r. x + 10 * r) 0"),
                digits.iter().rfold(0, |rest, digit| digit + 10 * rest),
            ),
        }
    };
    assert_values(LENGTH, &Vec::from_iter((0..100).map(term)));
}

/// Whatever size is accepted for a function on pairs, its results and its runs keep to it.
#[test]
fn guessed_steps_on_pairs_keep_to_what_is_accepted() {
    const COUNT: usize = 60;
    let (mut rng, mut text) = (seeded(), String::new());
    let numerals = ["zero", "one", "three", "(pred (square two))"];
    for at in 0..COUNT {
        let mut part = |leaves: [&str; 3]| {
            let around = ["", "tick ", "succ ", "tick succ ", "add two "];
            let (around, leaf) = (rng.choice(around).unwrap(), rng.choice(leaves).unwrap());
            format!("({around}{leaf})")
        };
        let [a, b] = [(); 2].map(|()| part(["(snd p)", "(snd p)", "(fst p)"]));
        let [x, y] = [(); 2].map(|()| part(["zero", "zero", "one"]));
        let size = rng.choice(["", "", "{n}", "{n + 1}", "{2*n + 2}"]).unwrap();
        text += &format!(
            "def f{at} : Nat{{n}} -> Nat{size} = \\n. fst (n (\\p. pair {a} {b}) (pair {x} {y}))\n"
        );
        for (nth, numeral) in numerals.iter().enumerate() {
            text += &format!("def t{at}_{nth} = f{at} {numeral} (\\k. tick (k + 1)) 0\n");
        }
    }
    let runs = with(&text).each(|item| {
        let is_derived = item.interface().is_some_and(|it| it.checked().is_some());
        (name(item).starts_with('t') && name(item).contains(char::is_numeric) && is_derived)
            .then(|| value_within_derivation(item))
    });
    let runs = runs.into_iter().flatten().count();
    assert!((COUNT..4 * COUNT).contains(&runs), "{runs}");
}

#[test]
fn false_signatures_are_refused() {
    for definition in [
        // The outermost step adds one.
        r"Nat{n + 1} -> Nat{n} = \n. fst (n (\p. pair (succ (snd p)) (succ (snd p))) (pair zero zero))",
        // At 0 it is the base that answers.
        r"Nat{n} -> Nat{n} = \n. fst (n shift (pair one zero))",
        r"Nat{n} -> Nat{n} = \n f x. n (\g h. h (g f)) (\h. h x) f",
        // Each step enters the pair twice.
        r"Nat{n} -> Nat = \n. fst (n (\p. pair (snd p) (add (snd p) (snd p))) (pair one one))",
        r"Seq{n} A -> Seq{n} A = \l c z. l (\x k acc. k (c 0 (c x acc))) (\a. a) z",
        r"Seq{n} Int -> Seq{n} Int = \l. l (\x k acc. k (cons x acc)) (cons 0) nil",
        r"Seq{n} A -> Seq{n} A = \l c. l @(j. X{j} -o X{j}) (\x k acc. k (c x acc)) (\a. a)",
    ] {
        let source = with(&format!("def wrong : {definition}\n"));
        assert_eq!(summary_of(&source, "wrong"), None, "{definition}");
        assert_eq!(source.errors().len(), 1, "{definition}");
    }
}

const CLASSICAL: &str = r"def again f x = mu a. [a] f (mu _. [a] f x)
def theta f x = mu a. [a] f (mu b. [a] f (f (mu _. [b] f (mu _. [a] f (f x)))))
def whole : Classical = mu a. [a] \f _. f (mu _. [a] \g y. g (g y))
def out n = n (\h y. h (\v. y (succ v))) (\k. k zero)
def into n k = n (\h v. h (succ v)) k zero
type N = forall X. (X -> X) -> X -> X
def plain : N -> (N -> R) -> R = \n k. n (\h v. h (succ v)) k zero
";

#[test]
fn storage_operators_take_classical_numerals() {
    let mut terms = Vec::new();
    for store in ["store_out", "store_in", "out", "into", "plain"] {
        for (numeral, value) in [("again", 1), ("theta", 2), ("whole", 2), ("three", 3)] {
            terms.push((format!("{store} {numeral} to_int"), value));
        }
    }
    assert_values(CLASSICAL, &terms);
}

/// If it were a `Nat{2}`, the type of `once` would promise one tick.
#[test]
fn a_numeral_that_returns_twice_is_not_a_nat() {
    let source = with(
        r"def once : Nat{n} -o Int -o Int = \n. n (\g u. let! v = u in g v) (\u. u)
def again : Nat{2} = \f x. mu a. [a] f (mu _. [a] f x)
def main = once again (tick 0)
",
    );
    let [error] = &source.errors()[..] else {
        panic!("{:#?}", source.errors())
    };
    assert!(format!("{error:?}").contains("needs a label on its result, as in `[X{n}]{2}`"));
    let costs = source.each(|item| (name(item) == "main").then(|| run(item).0));
    assert!(
        costs
            .last()
            .unwrap()
            .as_ref()
            .unwrap()
            .contains(&(Model::Ticks, 2))
    );
}
