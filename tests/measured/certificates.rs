//! Proofs that are damaged, or forged, are refused.

use crate::Proving;
use crate::claims::{example, examples};
use bllp_facts::{Combination, End, Linear, Norm, Obligation, Proof, Refusal, Scene, Step, check};
use bllp_measure::Found;
use dashu_int::IBig;
use dashu_ratio::RBig;

/// The proofs of true claims, in the order in which the checker asks for them.
pub(crate) fn proofs(found: &Found) -> Vec<Proof> {
    let mut proofs = Vec::new();
    let mut prover = Proving(|obligation: &Obligation<'_>| {
        bllp_measure::prove(obligation).inspect(|proof| proofs.push(proof.clone()))
    });
    assert!(check(&found.system, &found.claims, &mut prover).is_ok());
    proofs
}

/// Changes a proof or a case of it, so that it is surely wrong. False if it has no such part.
type Damage = fn(&mut Proof) -> bool;

type Summand = (RBig, Vec<(usize, u32)>);

fn terms(proof: &mut Proof) -> Option<&mut Vec<Summand>> {
    match &mut proof.end {
        End::Sum { terms, .. } => Some(terms),
        _ => None,
    }
}

fn lemma(proof: &mut Proof) -> Option<(&mut Linear, &mut Combination)> {
    proof.steps.iter_mut().find_map(|step| match step {
        Step::Lemma(lemma, combination) => Some((lemma, combination)),
        Step::Logs { .. } => None,
    })
}

const DAMAGES: [(&str, Damage); 10] = [
    ("a certificate adds up to its goal", |proof| {
        (terms(proof).map(|terms| terms.push((u64::MAX.into(), Vec::new())))).is_some()
    }),
    ("no coefficient of a certificate is negative", |proof| {
        let cancelling = [RBig::ONE, RBig::NEG_ONE].map(|it| (it, Vec::new()));
        terms(proof).map(|terms| terms.extend(cancelling)).is_some()
    }),
    ("what is cited exists", |proof| {
        let missing = (RBig::ZERO, vec![(usize::MAX, 1)]);
        terms(proof).map(|terms| terms.push(missing)).is_some()
    }),
    ("a lemma is a sum of facts", |proof| {
        (lemma(proof).map(|it| it.0.constant -= IBig::ONE << 80)).is_some()
    }),
    ("a lemma is a sum of facts", |proof| {
        lemma(proof)
            .map(|it| *it.0 = &*it.0 + &Linear::var(0))
            .is_some()
    }),
    ("a lemma is a sum of facts", |proof| {
        lemma(proof).map(|it| it.1.scale = 0u8.into()).is_some()
    }),
    ("each case has a proof", |proof| match &mut proof.end {
        End::Cases(_, proofs) => proofs.pop().is_some(),
        _ => false,
    }),
    ("an equation is two opposite facts", |proof| {
        let End::Sum { solved, .. } = &mut proof.end else {
            return false;
        };
        solved.first_mut().map(|it| it.2 = it.1).is_some()
    }),
    ("an equation has its variable", |proof| {
        let End::Sum { solved, .. } = &mut proof.end else {
            return false;
        };
        solved.first_mut().map(|it| it.0 = usize::MAX).is_some()
    }),
    ("a law has its premises", |proof| {
        proof.steps.iter_mut().any(|step| match step {
            Step::Logs { gap, .. } => std::mem::replace(gap, 40) != 40,
            Step::Lemma(..) => false,
        })
    }),
];

fn damage_somewhere(proof: &mut Proof, damage: Damage) -> bool {
    damage(proof)
        || match &mut proof.end {
            End::Cases(_, cases) => (cases.iter_mut().rev()).any(|it| damage_somewhere(it, damage)),
            _ => false,
        }
}

#[test]
fn a_damaged_proof_is_refused_for_what_is_wrong_with_it() {
    let mut refused = [0; DAMAGES.len()];
    for (name, found) in examples() {
        let proofs = proofs(found);
        for ((condition, damage), refused) in DAMAGES.into_iter().zip(&mut refused) {
            for at in 0..proofs.len() {
                let mut damaged = proofs.clone();
                if !damage_somewhere(&mut damaged[at], damage) {
                    continue;
                }
                let mut damaged = damaged.into_iter();
                let mut prover = Proving(|_: &Obligation<'_>| damaged.next());
                match check(&found.system, &found.claims, &mut prover) {
                    Err(refusal) => {
                        assert_eq!(refusal, Refusal::Violates(condition), "{name}");
                        *refused += 1;
                    }
                    // It was to show that an operation stays in range.
                    Ok(bounded) => assert_ne!(bounded.overflows(), [], "{name}: {condition}"),
                }
            }
        }
    }
    assert!(refused.iter().all(|&count| count > 0), "{refused:?}");
}

/// A proof of anything, if one side condition were missing or off by one.
type Forgery = fn(&Scene<'_>) -> Proof;

fn absurd(steps: Vec<Step>) -> Proof {
    let end = End::Absurd;
    Proof { steps, end }
}

fn from_nothing(constant: i64, scale: u8) -> Step {
    let (scale, facts) = (scale.into(), Vec::new());
    Step::Lemma(Linear::number(constant), Combination { scale, facts })
}

const FORGERIES: [(&str, Forgery); 7] = [
    ("a contradiction is a negative constant", |_| {
        absurd(Vec::new())
    }),
    ("a contradiction is a negative constant", |_| {
        absurd(vec![from_nothing(0, 1)])
    }),
    ("a lemma is a sum of facts", |_| {
        absurd(vec![from_nothing(-1, 1)])
    }),
    ("a lemma is a sum of facts", |_| {
        absurd(vec![from_nothing(-1, 0)])
    }),
    // The lemma cites itself.
    ("what is cited exists", |scene| {
        let (scale, facts) = (1u8.into(), vec![(scene.facts.len(), 1u8.into())]);
        absurd(vec![Step::Lemma(
            Linear::number(-1),
            Combination { scale, facts },
        )])
    }),
    // log 1 + 1 ≤ log 1, of whose premises only `1 ≤ ⌈1 / 2⌉` holds.
    ("a law has its premises", |_| {
        let (small, large, gap) = (0, 0, 1);
        absurd(vec![from_nothing(0, 1), Step::Logs { small, large, gap }])
    }),
    ("each case has a proof", |_| Proof {
        steps: Vec::new(),
        end: End::Cases(0, Vec::new()),
    }),
];

#[test]
fn no_forged_proof_shows_a_false_bound() {
    let found = example("digits");
    let mut claims = found.claims.clone();
    claims[0].ceilings[0].bound = vec![(RBig::ONE, vec![(Norm::Log(Linear::var(0)), 1)])];
    for (condition, forge) in FORGERIES {
        let mut prover = Proving(|it: &Obligation<'_>| {
            bllp_measure::prove(it).or_else(|| Some(forge(it.scene)))
        });
        let refusal = check(&found.system, &claims, &mut prover).err();
        assert_eq!(refusal, Some(Refusal::Violates(condition)));
    }
}

#[test]
fn a_huge_binomial_is_refused_and_not_expanded() {
    let found = example("factorial");
    let mut claims = found.claims.clone();
    let huge = (Norm::Positive(Linear::number(3)), u32::MAX);
    claims[0].ceilings[0].bound.push((RBig::ONE, vec![huge]));
    let verdict = check(&found.system, &claims, &mut Proving(bllp_measure::prove));
    assert_eq!(verdict.err(), Some(Refusal::OutOfWork));
}
