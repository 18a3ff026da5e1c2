//! The logic's lemmas on generated proofs, and the cases in which the paper's statements fail.
#![allow(clippy::unwrap_used)]

mod checker;
mod counterexamples;
mod generate;
mod lemmas;
mod typing;

use bllp_logic::{Atom, Formula, Labelled, Polarity, Proof};
use bllp_poly::{Poly, Var};

const N: Var = Var(0);
const X: Var = Var(1);

fn number(value: u64) -> Poly {
    value.into()
}

/// `X{sizes}`, the negative atom.
fn atom(sizes: &[Poly]) -> Formula {
    let (var, arity) = (Var(100 + sizes.len() as u32), sizes.len());
    Formula::atom(Polarity::Negative, Atom { var, arity }, sizes.to_vec()).unwrap()
}

fn label(formula: Formula, bound: u64) -> Labelled {
    Labelled::uniform(formula, number(bound))
}

fn assert_same_conclusion(before: &Proof, after: &Proof) {
    let sorted = |proof: &Proof| {
        let mut sequent = proof.conclusion().to_vec();
        sequent.sort_by_key(|occurrence| occurrence.port);
        sequent
    };
    assert_eq!(sorted(before), sorted(after));
}

/// Follows the strategy to its end, checking each step. Gives the steps.
fn normalize(start: &Proof) -> Vec<bllp_logic::Step> {
    let (mut proof, mut weight) = (start.clone(), start.weight().unwrap());
    let mut steps = Vec::new();
    while let Some(step) = proof.step().unwrap() {
        assert_same_conclusion(start, &step.proof);
        let lower = step.proof.weight().unwrap();
        let falls = (&lower + &number(1)).is_below(&weight);
        assert!(falls, "{:?}: {weight:?} to {lower:?}", step.reduction);
        (proof, weight) = (step.proof.clone(), lower);
        steps.push(step);
    }
    assert!(proof.cuts().iter().all(|cut| !cut.is_external));
    steps
}
