//! The lemmas, on generated proofs. A `Proof` is valid by construction, so each `unwrap` of one
//! asserts that the checker accepts it.

use crate::generate::{Generator, proofs};
use crate::{N, assert_same_conclusion, normalize, number};
use bllp_logic::{Atom, Polarity, Proof, Substitution, fresh};
use bllp_poly::{Poly, Var};
use std::collections::BTreeMap;

#[test]
fn negation_is_an_involution_that_reverses_the_order() {
    for seed in 0..500 {
        let mut generator = Generator::new(seed);
        let high = generator.labelled(
            [Polarity::Positive, Polarity::Negative][seed as usize % 2],
            3,
        );
        let low = generator.below(&high);
        assert_eq!(high.negated().negated(), high);
        assert!(low.is_below(&high) && high.negated().is_below(&low.negated()));
        assert_eq!(high.is_below(&low), high == low);
    }
}

#[test]
fn substitution_keeps_the_order() {
    for seed in 0..500 {
        let mut generator = Generator::new(seed);
        let high = generator.labelled(Polarity::Negative, 3);
        let low = generator.below(&high);
        let (var, arity) = (Var(101), 1);
        let second_order = Substitution::of_atom(Atom { var, arity }, generator.abstraction(1));
        for with in [
            second_order.unwrap(),
            Substitution::of_size(N, generator.poly()),
        ] {
            let [low, high] = [&low, &high].map(|formula| formula.substitute(&with).unwrap());
            assert!(low.is_below(&high));
        }
    }
}

#[test]
fn a_bounded_sum_is_its_rounds_added_one_by_one() {
    for seed in 0..300 {
        let mut generator = Generator::new(seed);
        let (whole, index) = (generator.labelled(Polarity::Negative, 2), fresh());
        let each = &generator.poly() + &index.into();
        let round = whole
            .window(&each.sum(index, &index.into()).unwrap(), &each)
            .unwrap();
        let at = |k| {
            round
                .substitute(&Substitution::of_size(index, number(k)))
                .unwrap()
        };
        let added = at(0).plus(&at(1)).unwrap().plus(&at(2)).unwrap();
        assert_eq!(round.sum(index, &number(3)).unwrap(), added);
    }
}

#[test]
fn subtyping_keeps_the_erasure_and_adds_no_weight() {
    for (mut generator, proof) in proofs(300) {
        for start in [proof, generator.tree()] {
            let mut lowered = start.clone();
            for occurrence in start.conclusion() {
                let smaller = generator.below(&occurrence.formula);
                lowered = lowered.lower(occurrence.port, &smaller).unwrap();
                assert_eq!(lowered.formula(occurrence.port).unwrap(), &smaller);
            }
            assert_eq!(lowered.erase(), start.erase());
            assert!(lowered.weight().unwrap().is_below(&start.weight().unwrap()));
        }
    }
}

#[test]
fn substitution_keeps_the_erasure_and_commutes_with_the_weight() {
    for (mut generator, proof) in proofs(300) {
        let value = generator.poly();
        let with = Substitution::of_size(N, value.clone());
        let instance = proof.substitute(&with).unwrap();
        for (old, new) in proof.conclusion().iter().zip(instance.conclusion()) {
            assert_eq!(old.formula.substitute(&with).unwrap(), new.formula);
        }
        assert_eq!(instance.erase(), proof.erase());
        assert_eq!(
            instance.weight(),
            Ok(proof.weight().unwrap().at(N, &value).unwrap())
        );
    }
}

#[test]
fn splitting_gives_two_trees_that_add_up() {
    for seed in 0..400 {
        let mut generator = Generator::new(seed);
        let tree = generator.tree();
        let whole = &tree.positive().unwrap().formula;
        let first = generator.part_of(whole.bound());
        let second = generator.part_of(&whole.bound().excess_over(&first));
        let [low, high] = tree.split(&first, &second).unwrap();
        assert_eq!(
            low.positive().unwrap().formula,
            whole.with_bound(first.clone())
        );
        assert_eq!(
            high.positive().unwrap().formula,
            whole.window(&first, &second).unwrap()
        );
        for (at, occurrence) in tree.conclusion().iter().enumerate() {
            let sum = low.conclusion()[at]
                .formula
                .plus(&high.conclusion()[at].formula);
            assert!(occurrence.formula == *whole || occurrence.formula.is_below(&sum.unwrap()));
        }
        assert_eq!([low.erase(), high.erase()], [tree.erase(), tree.erase()]);
        let total = &low.weight().unwrap() + &high.weight().unwrap();
        assert!(total.is_below(&tree.weight().unwrap()));
        assert!(tree.split(whole.bound(), &number(1)).is_err());
    }
}

#[test]
fn parametric_splitting_gives_a_tree_for_each_round() {
    let mut dependent = 0;
    for seed in 0..400 {
        let mut generator = Generator::new(seed);
        let (tree, index) = (generator.tree(), fresh());
        let whole = &tree.positive().unwrap().formula;
        for each in [number(0), number(1), number(2), index.into(), N.into()] {
            let rounds = generator.poly();
            let Ok(round) = tree.split_over(index, &rounds, &each) else {
                assert!(!each.sum(index, &rounds).unwrap().is_below(whole.bound()));
                continue;
            };
            let start = each.sum(index, &index.into()).unwrap();
            assert_eq!(
                round.positive().unwrap().formula,
                whole.window(&start, &each).unwrap()
            );
            for (old, new) in tree.conclusion().iter().zip(round.conclusion()) {
                let sum = new.formula.sum(index, &rounds).unwrap();
                assert!(old.formula == *whole || old.formula.is_below(&sum));
            }
            assert_eq!(round.erase(), tree.erase());
            let total = round.weight().unwrap().sum(index, &rounds).unwrap();
            assert!(total.is_below(&tree.weight().unwrap()));
            dependent += usize::from(whole.is_indexed() && !start.is_zero());
        }
    }
    assert!(dependent > 100, "only {dependent} rounds were shifted");
}

fn paths(proof: &Proof) -> Vec<Vec<usize>> {
    let above = proof
        .premises()
        .iter()
        .enumerate()
        .flat_map(|(at, premise)| {
            paths(premise)
                .into_iter()
                .map(move |path| [vec![at], path].concat())
        });
    above.chain([Vec::new()]).collect()
}

#[test]
fn a_commutation_keeps_the_conclusion_and_the_weight() {
    let mut count = 0;
    for (_, proof) in proofs(100) {
        let weight = proof.pre_weight().unwrap();
        let exposed = proof.cuts().into_iter().map(|cut| {
            let (exposed, path) = proof.expose(&cut.path).unwrap();
            assert_eq!(exposed.at(&path).unwrap().reduction(), Some(cut.reduction));
            exposed
        });
        let single = paths(&proof)
            .into_iter()
            .flat_map(|path| [0, 1].map(|at| proof.commute(&path, at)));
        for commuted in single.flatten().chain(exposed) {
            assert_same_conclusion(&proof, &commuted);
            assert_eq!(commuted.pre_weight().unwrap(), weight);
            assert_eq!(commuted.size(), proof.size());
            count += 1;
        }
    }
    assert!(count > 1000, "only {count} commutations");
}

#[test]
fn every_cut_keeps_the_conclusion_and_every_special_one_lowers_the_weight() {
    for (_, proof) in proofs(400) {
        let weight = proof.weight().unwrap();
        for cut in proof.cuts() {
            let step = proof.eliminate(&cut.path).unwrap();
            assert_eq!(step.reduction, cut.reduction);
            assert_same_conclusion(&proof, &step.proof);
            let falls = (&step.proof.weight().unwrap() + &Poly::one()).is_below(&weight);
            assert!(falls || !cut.is_external || !cut.is_special, "{cut:?}");
        }
    }
}

#[test]
fn the_strategy_ends_within_the_weight_and_takes_every_kind_of_step() {
    let mut counts = BTreeMap::new();
    for (_, proof) in proofs(600) {
        for step in normalize(&proof) {
            let (all, indexed) = counts.entry(step.reduction).or_insert((0, 0));
            (*all, *indexed) = (*all + 1, *indexed + usize::from(step.formula.is_indexed()));
        }
    }
    println!("{counts:?}");
    assert_eq!(counts.len(), 8);
    assert!(counts.values().all(|count| count.0 >= 50), "{counts:?}");
    assert_eq!(
        counts.values().filter(|count| count.1 >= 10).count(),
        7,
        "{counts:?}"
    );
}

#[test]
fn eliminating_cuts_anywhere_ends_in_a_proof_without_any() {
    for (mut generator, start) in proofs(150) {
        let mut proof = start.clone();
        while let Some(cut) = generator.rng.choice(proof.cuts()) {
            proof = proof.eliminate(&cut.path).unwrap().proof;
        }
        assert_same_conclusion(&start, &proof);
        assert!(proof.weight().unwrap().is_zero());
    }
}
