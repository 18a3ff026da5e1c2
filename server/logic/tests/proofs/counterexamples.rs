//! Where a statement of the paper fails as printed, and its repair holds. The cases that need
//! terms are among the command's tests.

use crate::{X, atom, label, normalize, number};
use bllp_logic::Polarity::{Negative, Positive};
use bllp_logic::{Abstraction, Atom, Formula, Labelled, Proof, Reduction, Rule, fresh};
use bllp_poly::{Poly, Var};

const V: Atom = Atom {
    var: Var(100),
    arity: 0,
};

/// Cuts `positive` against a contraction of two weakenings, each with the label 1.
fn contracted_against(positive: &Proof) -> Proof {
    let half = positive
        .positive()
        .unwrap()
        .formula
        .negated()
        .with_bound(number(1));
    let (first, a) = Proof::one(number(1))
        .unwrap()
        .0
        .weaken(half.clone())
        .unwrap();
    let (second, b) = first.weaken(half).unwrap();
    let (contracted, port) = second.contract(a, b).unwrap();
    contracted.cut(port, positive).unwrap()
}

fn kinds(proof: &Proof) -> Vec<Reduction> {
    normalize(proof).iter().map(|step| step.reduction).collect()
}

#[test]
fn weakening_and_contraction_need_a_variable_of_their_own() {
    // No other rule here is negative, so without theirs the weight would be 0.
    let proof = contracted_against(&Proof::one(number(2)).unwrap().0);
    assert_eq!(proof.weight(), Ok(number(3)));
    assert_eq!(kinds(&proof).len(), 3);
}

#[test]
fn forall_needs_a_variable_of_its_own() {
    let (one, unit) = Proof::one(number(1)).unwrap();
    let (inner, bottom) = Proof::one(number(1)).unwrap().0.bottom(number(1)).unwrap();
    let (forall, port) = inner.forall(bottom, V).unwrap();
    let whole = forall.formula(port).unwrap().negated();
    let proof = forall
        .cut(port, &one.exists(unit, whole, V.into()).unwrap().0)
        .unwrap();
    assert_eq!(kinds(&proof), [Reduction::Quantifiers, Reduction::Units]);
    assert_eq!(proof.weight(), Ok(number(2)));
}

#[test]
fn the_atom_of_forall_must_not_be_free_in_the_context() {
    let x = label(atom(&[]), 1);
    let (axiom, n, p) = Proof::axiom(x.clone(), x.negated()).unwrap();
    assert!(axiom.forall(n, V).is_err());
    // It may well be free in the formula, which the printed condition forbids.
    let (derelicted, why_not) = axiom.derelict(p).unwrap();
    let (identity, arrow) = derelicted.par(why_not, n, number(1)).unwrap();
    assert!(identity.forall(arrow, V).is_ok());
}

#[test]
fn a_formula_put_for_an_atom_must_be_monotone() {
    let bang =
        |bound: Poly| Formula::exponential(Labelled::uniform(Formula::unit(Negative), bound));
    // V(0) ⊑ V(1) holds, and would become this.
    assert!(!bang(number(0)).is_below(&bang(number(1))));
    assert!(Abstraction::new(&[X], &bang(X.into())).is_err());
    assert!(Abstraction::new(&[X], &atom(&[X.into()]).negated()).is_ok());
}

#[test]
fn a_tensor_tree_may_end_in_exists() {
    let (one, unit) = Proof::one(number(2)).unwrap();
    let whole = label(Formula::quantified(V, &Formula::unit(Positive)).unwrap(), 2);
    let proof = contracted_against(&one.exists(unit, whole, V.into()).unwrap().0);
    assert_eq!(proof.reduction(), Some(Reduction::Contraction));
    assert_eq!(kinds(&proof).len(), 3);
}

#[test]
fn commuting_the_cut_alone_does_not_always_expose_a_tensor_tree() {
    let (left, l) = Proof::one(number(2)).unwrap();
    let (left, _) = left.bottom(number(1)).unwrap();
    let (right, r) = Proof::one(number(2)).unwrap();
    let proof = contracted_against(&left.tensor(l, &right, r, number(2)).unwrap().0);
    // Both premises introduce the formula, so the cut cannot move; yet no step applies.
    assert!(proof.commute(&[], 0).is_err() && proof.commute(&[], 1).is_err());
    assert_eq!(proof.reduction(), None);
    let (exposed, path) = proof.expose(&[]).unwrap();
    assert_eq!(exposed.rule(), &Rule::Bottom);
    assert_eq!(
        exposed.at(&path).unwrap().reduction(),
        Some(Reduction::Contraction)
    );
}

#[test]
fn parametric_splitting_must_shift_the_formula() {
    let why_not = Formula::exponential(Labelled::uniform(Formula::unit(Positive), X.into()));
    let negative = Labelled::new(&why_not, X, number(2)).unwrap();
    let (axiom, ..) = Proof::axiom(negative.clone(), negative.negated()).unwrap();
    let (round, unshifted) = (fresh(), negative.with_bound(number(1)));
    // The context that sums to the original does not prove the unshifted formula, and the one
    // that proves it has no sum.
    let shifted = negative.window(&round.into(), &number(1)).unwrap();
    assert_eq!(shifted.sum(round, &number(2)), Ok(negative));
    assert!(Proof::axiom(shifted.clone(), unshifted.negated()).is_err());
    assert!(unshifted.sum(round, &number(2)).is_err());
    let split = axiom.split_over(round, &number(2), &number(1)).unwrap();
    assert_eq!(split.positive().unwrap().formula, shifted.negated());
}

#[test]
fn a_box_hands_the_variables_of_its_formula_on() {
    let (one, unit) = Proof::one(number(1)).unwrap();
    let (opener, why_not) = one.derelict(unit).unwrap();
    let (inside, bottom) = opener.copy().unwrap().bottom(number(1)).unwrap();
    let (boxed, bang) = inside.promote(bottom, fresh(), number(1)).unwrap();
    assert_eq!(boxed.pre_weight().unwrap().latent(bang), number(1));
    // The dereliction's variable alone would pay for one step.
    let proof = opener.cut(why_not, &boxed).unwrap();
    assert_eq!(kinds(&proof), [Reduction::Dereliction, Reduction::Units]);
}

#[test]
fn a_cut_that_is_not_special_can_raise_the_weight() {
    let x = label(Formula::unit(Negative), 2);
    let (axiom, n, p) = Proof::axiom(x.clone(), x.negated()).unwrap();
    let (one, unit) = Proof::one(number(2)).unwrap();
    let inner = contracted_against(&axiom.tensor(p, &one, unit, number(2)).unwrap().0);
    let proof = inner.cut(n, &Proof::one(number(2)).unwrap().0).unwrap();
    let cut = proof
        .cuts()
        .into_iter()
        .find(|cut| !cut.is_special)
        .unwrap();
    let after = proof.eliminate(&cut.path).unwrap().proof;
    assert_eq!(
        [proof.weight(), after.weight()],
        [Ok(number(4)), Ok(number(5))]
    );
}
