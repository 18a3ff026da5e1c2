//! Claims that are false are refused, with new proofs and with those of the true claims.

use crate::certificates::proofs;
use crate::{File, Proving, seeded};
use bllp_analysis::with_large_stack;
use bllp_facts::{
    Ceiling, Claims, Growth, Linear, Norm, Obligation, Raise, Refusal, Source, check,
};
use bllp_measure::Found;
use dashu_ratio::RBig;
use fastrand::Rng;
use std::sync::LazyLock;

const PROGRAMS: &str = "
import list
def factorial !n = if n == 0 then 1 else n * factorial (n - 1)
def by_name n = if n <= 0 then 1 else n * by_name (n - 1)
def digits !n = if n < 10 then [n] else n % 10 :: digits (n / 10)
def up !a !b = if a > b then 0 else 1 + up (a + 1) b
def chunks !l = if is_empty l then [] else take 8 l :: chunks (drop 8 l)
def span keep l =
  match l with
  | x :: xs if keep x => let (a, b) = span keep xs in (x :: a, b)
  | rest => ([], rest)
  end
def runs l =
  match l with | [] => [] | x :: xs => let (same, rest) = span (\\y. y == x) xs in same :: runs rest end
def deal l = match l with | [] => ([], []) | x :: xs => let (a, b) = deal xs in (x :: b, a) end
def shuffle !l =
  match l with | _ :: _ :: _ => let (a, b) = deal l in append (shuffle a) (shuffle b) | _ => l end
";

const NAMES: [&str; 7] = [
    "factorial",
    "by_name",
    "digits",
    "up",
    "chunks",
    "runs",
    "shuffle",
];

static FILE: LazyLock<File> = LazyLock::new(|| File::new(PROGRAMS));

static FOUND: LazyLock<[Found; 7]> =
    LazyLock::new(|| with_large_stack(|| NAMES.map(|name| FILE.get(name).search().expect(name))));

/// Recursions whose bounds have the right growth, with their true claims.
pub(crate) fn examples() -> impl Iterator<Item = (&'static str, &'static Found)> {
    NAMES.into_iter().zip(FOUND.iter())
}

pub(crate) fn example(name: &str) -> &'static Found {
    examples().find(|own| own.0 == name).unwrap().1
}

/// The reason that is given when the search's prover does its best.
fn refusal(name: &str, change: impl FnOnce(&mut Claims)) -> Refusal {
    let found = example(name);
    let (mut claims, mut old) = (found.claims.clone(), proofs(found).into_iter());
    change(&mut claims);
    let mut replay = Proving(|_: &Obligation<'_>| old.next());
    let is_refused = check(&found.system, &claims, &mut replay).is_err();
    assert!(is_refused, "{name} passes with the old proofs: {claims:#?}");
    let verdict = check(&found.system, &claims, &mut Proving(bllp_measure::prove));
    let refusal = verdict.err();
    refusal.unwrap_or_else(|| panic!("{name} passes with new proofs: {claims:#?}"))
}

#[test]
fn a_bound_without_its_leading_terms_is_refused() {
    for (name, found) in examples() {
        let growth = |bound: &_| Growth::of(bound, found.bounded.inputs());
        refusal(name, |claims| {
            let bound = &mut claims[0].ceilings[0].bound;
            let whole = growth(bound);
            bound.retain(|term| growth(&vec![term.clone()]) < whole);
            bound.push((1_000_000.into(), Vec::new()));
        });
    }
}

#[test]
fn an_exact_bound_is_refused_if_any_coefficient_is_lowered_at_all() {
    let a_little = RBig::ONE / RBig::from(1_000_000);
    for name in ["factorial", "up"] {
        for (at, ceiling) in example(name).claims[0].ceilings.iter().enumerate() {
            for term in (0..ceiling.bound.len()).filter(|&it| ceiling.bound[it].0 > RBig::ZERO) {
                refusal(name, |it| it[0].ceilings[at].bound[term].0 -= &a_little);
            }
        }
    }
}

#[test]
fn a_precondition_cannot_be_dropped_or_weakened() {
    assert_eq!(example("factorial").bounded.requires(), [Linear::var(0)]);
    for procedures in [0..1, 1..2, 0..2] {
        refusal("factorial", |claims| {
            (claims[procedures.clone()].iter_mut()).for_each(|it| it.requires.clear());
        });
        refusal("factorial", |claims| {
            (claims[procedures].iter_mut()).for_each(|it| it.requires[0].constant += 1);
        });
    }
}

#[test]
fn a_recursion_needs_a_rank_that_falls() {
    for (name, found) in examples() {
        refusal(name, |claims| claims[1].rank.clear());
        refusal(name, |claims| claims[1].rank = vec![(9.into(), Vec::new())]);
        let small = RBig::ONE / RBig::from(1_000);
        refusal(name, |claims| {
            (claims[1].rank.iter_mut()).for_each(|term| term.0 *= &small);
        });
        assert_eq!(
            refusal(name, |claims| claims[1].rank[0].0 = RBig::NEG_ONE),
            Refusal::Violates("no coefficient of a bound is negative")
        );
        assert_eq!(
            refusal(name, |claims| claims[1].level = found.claims[0].level + 1),
            Refusal::Violates("no call goes to a higher level")
        );
    }
}

#[test]
fn each_fact_and_ceiling_that_is_cited_is_checked() {
    let (mut facts, mut ceilings) = (0, 0);
    for (name, found) in examples() {
        for (procedure, claim) in found.claims.iter().enumerate() {
            let exits = claim.facts.iter().enumerate();
            for (exit, fact) in exits.flat_map(|(at, own)| (0..own.len()).map(move |it| (at, it))) {
                let source = Source::Fact {
                    procedure,
                    exit,
                    fact,
                };
                let paths = &found.system.procedures()[procedure].paths;
                if found.bounded.rests_on(source) && paths.iter().any(|it| it.exit == exit) {
                    let mut claims = found.claims.clone();
                    claims[procedure].facts[exit][fact].constant -= 1;
                    facts += usize::from(fails_or_holds(name, &claims));
                }
            }
            for (ceiling, claimed) in claim.ceilings.iter().enumerate() {
                let is_cited = found
                    .bounded
                    .rests_on(Source::Ceiling { procedure, ceiling });
                if is_cited && claimed.bound.iter().any(|term| term.0 > RBig::ZERO) {
                    refusal(name, |claims| {
                        claims[procedure].ceilings[ceiling].bound.clear()
                    });
                    ceilings += 1;
                }
            }
        }
    }
    assert!(facts >= 20 && ceilings >= 20, "{facts} and {ceilings}");
}

/// Whether the claims are refused. If they are not, runs must keep them.
fn fails_or_holds(name: &str, claims: &Claims) -> bool {
    let system = &example(name).system;
    let Ok(bounded) = check(system, claims, &mut Proving(bllp_measure::prove)) else {
        return true;
    };
    for sample in FILE.get(name).sample(&bounded, 20, &mut seeded()) {
        sample.keeps_cited_claims(system, claims);
    }
    false
}

#[test]
fn a_contradiction_cannot_prove_itself() {
    for (name, _) in examples() {
        refusal(name, |claims| {
            let exits = claims.iter_mut().flat_map(|claim| &mut claim.facts);
            exits.for_each(|facts| *facts = vec![Linear::number(-1)]);
            claims[0].ceilings[0].bound.clear();
        });
    }
}

#[test]
fn side_conditions_of_claims_are_enforced() {
    // In `factorial`, variable 0 is the argument, 1 is the steps, and 5 is the result.
    type Change = fn(&mut Claims);
    let cases: [(&str, Change); 9] = [
        ("each procedure has a claim", |it| drop(it.pop())),
        ("a ceiling is on an output", |it| {
            it[0].ceilings[0].output = 0
        }),
        ("a ceiling is on an output", |it| {
            it[0].ceilings[0].output = 6
        }),
        ("no coefficient of a bound is negative", |it| {
            it[0].ceilings[0].refund = vec![(5, RBig::NEG_ONE)];
        }),
        ("a refund is for a natural result", |it| {
            it[0].ceilings[0].refund = vec![(5, RBig::ONE)];
        }),
        ("a claim mentions only its own variables", |it| {
            let steps = Norm::Positive(Linear::var(1));
            it[0].ceilings[0].bound = vec![(RBig::ONE, vec![(steps, 1)])];
        }),
        ("a claim mentions only its own variables", |it| {
            it[1].requires.push(-&Linear::var(1));
        }),
        ("a variable is raised to older ones", |it| {
            it[0].ceilings[0].raises = vec![vec![(1, Raise::To(Linear::var(1)))]];
        }),
        ("a product has been computed", |it| {
            it[0].ceilings[0].raises = vec![vec![(1, Raise::Product)]];
        }),
    ];
    for (condition, change) in cases {
        assert_eq!(refusal("factorial", change), Refusal::Violates(condition));
    }
}

#[test]
fn a_variable_is_raised_only_to_what_is_shown_to_be_above_it() {
    refusal("factorial", |claims| {
        let ceiling = &mut claims[0].ceilings[0];
        ceiling.raises = vec![vec![(1, Raise::To(Linear::default()))]];
        ceiling.bound.clear();
    });
}

#[test]
fn an_overflow_is_listed_unless_it_is_shown_not_to_happen() {
    assert_eq!(example("up").bounded.overflows().len(), 1);
    let found = example("factorial");
    assert_eq!(found.bounded.overflows(), []);
    // The last proofs are those that the operations stay in range.
    let mut proofs = proofs(found);
    proofs.pop();
    let mut proofs = proofs.into_iter();
    let mut prover = Proving(|_: &Obligation<'_>| proofs.next());
    let bounded = check(&found.system, &found.claims, &mut prover).unwrap();
    assert_eq!(bounded.overflows().len(), 1);
}

/// With a ceiling on a measure of the result, which may or may not hold.
pub(crate) fn adding_guess(found: &Found, rng: &mut Rng) -> Claims {
    let (root, mut claims) = (&found.system.procedures()[0], found.claims.clone());
    let first = root.inputs.len() + root.resources;
    let Some(output) = rng.choice(first..first + root.results.len()) else {
        return claims;
    };
    let mut bound = vec![(rng.u8(..3).into(), Vec::new())];
    for input in (0..root.inputs.len()).map(Linear::var) {
        let norm = Norm::Positive(if rng.u8(..6) == 0 { -&input } else { input });
        bound.push((rng.u8(..3).into(), vec![(norm, 1)]));
    }
    claims[0].ceilings = vec![Ceiling {
        output,
        bound,
        refund: Vec::new(),
        raises: Vec::new(),
    }];
    claims
}

/// With one coefficient of one of the root's ceilings a little lower.
pub(crate) fn lowering_one(found: &Found, rng: &mut Rng) -> Claims {
    let mut claims = found.claims.clone();
    let terms = claims[0].ceilings.iter_mut().flat_map(|it| &mut it.bound);
    if let Some(term) = rng.choice(terms.collect::<Vec<_>>()) {
        term.0 *= RBig::from(15) / RBig::from(16);
    }
    claims
}
