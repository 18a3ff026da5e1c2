//! The checker refuses each rule when one of its conditions fails.

use crate::generate::proofs;
use crate::{N, X, atom, label, number};
use bllp_logic::{Atom, Formula, Invalid, Labelled, Occurrence, Polarity, Port, Proof, Rule};
use bllp_poly::{Poly, Var};

#[track_caller]
fn refuses<T: std::fmt::Debug>(result: Result<T, Invalid>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn identity(formula: Labelled) -> (Proof, Port, Port) {
    Proof::axiom(formula.clone(), formula.negated()).unwrap()
}

/// The same rule, with another bound on one formula that it gives.
fn with_bound(proof: &Proof, at: usize, bound: u64) -> Result<Proof, Invalid> {
    let mut gives = proof.gives().to_vec();
    gives[at].formula = gives[at].formula.with_bound(number(bound));
    Proof::new(
        proof.rule().clone(),
        proof.premises().to_vec(),
        proof.uses().to_vec(),
        gives,
    )
}

#[test]
fn axioms_and_cuts_match_their_formulas() {
    let sized = |size, bound| label(atom(&[number(size)]), bound);
    assert!(Proof::axiom(sized(2, 2), sized(1, 1).negated()).is_ok());
    refuses(Proof::axiom(sized(1, 1), sized(1, 2).negated()), "N ⊑ P⊥");
    refuses(Proof::axiom(sized(1, 1), sized(2, 1).negated()), "N ⊑ P⊥");
    refuses(
        Proof::axiom(sized(1, 1).negated(), sized(1, 1)),
        "is negative",
    );
    let (left, n, _) = identity(sized(1, 1));
    refuses(left.cut(n, &identity(sized(1, 2)).0), "dual");
    refuses(left.cut(n, &left), "port of its own");
}

#[test]
fn multiplicatives_bound_their_labels() {
    let (axiom, n, p) = identity(label(atom(&[]), 2));
    let (both, bottom) = axiom.bottom(number(3)).unwrap();
    assert!(both.par(n, bottom, number(3)).is_ok());
    refuses(both.par(n, bottom, number(2)), "label of ⅋");
    refuses(both.par(n, n, number(3)), "port of its own");
    let (one, unit) = Proof::one(number(3)).unwrap();
    assert!(axiom.tensor(p, &one, unit, number(2)).is_ok());
    refuses(axiom.tensor(p, &one, unit, number(3)), "that of ⊗ below");
}

#[test]
fn structural_rules_count_their_uses() {
    let (axiom, n, p) = identity(label(atom(&[]), 2));
    refuses(with_bound(&axiom.derelict(p).unwrap().0, 0, 0), "1 ⊑ q");
    refuses(
        axiom.weaken(label(Formula::unit(Polarity::Positive), 1)),
        "at most one",
    );
    let (both, other) = axiom.weaken(label(atom(&[]), 3)).unwrap();
    refuses(
        with_bound(&both.contract(n, other).unwrap().0, 0, 4),
        "L ⊑ N ⊎ M",
    );

    let indexed = Labelled::new(&atom(&[X.into()]), X, number(2)).unwrap();
    let (axiom, n, _) = identity(indexed.clone());
    let (both, next) = axiom
        .weaken(indexed.window(&number(2), &N.into()).unwrap())
        .unwrap();
    assert!(both.contract(n, next).is_ok());
    refuses(both.contract(next, n), "starts where the first ends");
}

#[test]
fn a_box_sums_its_doors() {
    let boxed = |formula: Labelled| {
        let (axiom, n, p) = identity(formula);
        axiom
            .derelict(p)
            .unwrap()
            .0
            .promote(n, X, number(3))
            .map(|it| it.0)
    };
    let constant = boxed(label(atom(&[]), 1)).unwrap();
    assert_eq!(constant.gives()[1].formula.bound(), &number(3));
    refuses(with_bound(&constant, 1, 2), "door is below");
    refuses(boxed(label(atom(&[X.into()]), 1)), "each round of a sum");
    let mut gives = constant.gives().to_vec();
    gives[1].formula = gives[1].formula.with_bound(&Poly::from(X) + &number(3));
    let (premises, uses) = (constant.premises().to_vec(), constant.uses().to_vec());
    refuses(
        Proof::new(Rule::Promotion(X), premises, uses, gives),
        "index of a box",
    );
}

#[test]
fn exists_needs_the_instance_of_its_witness() {
    let v = Atom {
        var: Var(100),
        arity: 0,
    };
    let (axiom, _, p) = identity(label(atom(&[]), 1));
    let whole = label(Formula::quantified(v, &atom(&[]).negated()).unwrap(), 1);
    assert!(axiom.exists(p, whole.clone(), v.into()).is_ok());
    refuses(
        axiom.exists(p, whole, Atom::fresh(0).into()),
        "hides its witness",
    );
}

#[test]
fn a_rule_with_a_formula_dropped_or_negated_is_refused() {
    for (_, proof) in proofs(100) {
        let mut pending = vec![&proof];
        while let Some(node) = pending.pop() {
            pending.extend(node.premises());
            let redo = |uses: &[Port], gives: Vec<Occurrence>| {
                Proof::new(
                    node.rule().clone(),
                    node.premises().to_vec(),
                    uses.to_vec(),
                    gives,
                )
            };
            assert!(redo(node.uses(), node.gives().to_vec()).is_ok());
            if let Some((_, fewer)) = node.uses().split_last() {
                assert!(redo(fewer, node.gives().to_vec()).is_err());
            }
            for at in 0..node.gives().len() {
                let mut gives = node.gives().to_vec();
                gives[at].formula = gives[at].formula.negated();
                assert!(redo(node.uses(), gives.clone()).is_err());
                gives.remove(at);
                assert!(redo(node.uses(), gives).is_err());
            }
        }
    }
}
