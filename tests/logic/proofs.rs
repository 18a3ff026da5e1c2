//! From definitions to proofs, and cut elimination on them.

use crate::generate::terms;
use crate::{CONTROL, PAPER, Source, nested_identities, reduce};
use bllp_analysis::with_large_stack;
use bllp_eval::Strategy;
use bllp_explain::{NoProof, Proved};
use bllp_logic::{Occurrence, Proof, Rule, Substitution};
use bllp_poly::{Natural, Notation, Poly};

fn prove(source: &Source, name: &str) -> Proved {
    source
        .prove(name)
        .unwrap_or_else(|why| panic!("{name}: {why:?}"))
}

fn sorted(proof: &Proof) -> Vec<Occurrence> {
    let mut sequent = proof.conclusion().to_vec();
    sequent.sort_by_key(|occurrence| occurrence.port);
    sequent
}

/// Checks the lemmas on a translated derivation, and on each step of its cut elimination. Gives
/// the last proof.
fn check(proved: &Proved) -> Proof {
    let (start, judgement) = (&proved.proof, proved.derivation.judgement());
    assert_eq!(
        proved.derivation.to_multiplicative().unwrap().judgement(),
        judgement
    );
    let stated = judgement
        .context
        .iter()
        .map(|entry| &entry.formula)
        .chain([&judgement.ty]);
    assert_eq!(start.conclusion().len(), stated.clone().count());
    for formula in stated {
        let port = start
            .conclusion()
            .iter()
            .find(|o| o.formula == *formula)
            .unwrap()
            .port;
        let smaller = formula.with_bound(formula.bound() + &Poly::one());
        assert_eq!(start.lower(port, &smaller).unwrap().erase(), start.erase());
    }
    for var in judgement.ty.bound().vars() {
        let with = Substitution::of_size(var, &Poly::from(var).pow(2).unwrap() + &Poly::one());
        assert_eq!(start.substitute(&with).unwrap().erase(), start.erase());
    }
    let (mut proof, mut weight) = (start.clone(), start.weight().unwrap());
    for cut in start.cuts() {
        let (exposed, path) = start.expose(&cut.path).unwrap();
        assert_eq!(
            (exposed.weight().unwrap(), sorted(&exposed)),
            (weight.clone(), sorted(start))
        );
        assert_eq!(sorted(&exposed.reduce(&path).unwrap()), sorted(start));
    }
    while let Some(step) = proof.step().unwrap() {
        let lower = step.proof.weight().unwrap();
        assert!(
            (&lower + &Poly::one()).is_below(&weight),
            "{weight:?} to {lower:?}"
        );
        assert_eq!(sorted(&step.proof), sorted(start));
        (proof, weight) = (step.proof, lower);
    }
    proof
}

#[test]
fn the_judgements_of_the_paper_have_proofs() {
    with_large_stack(|| {
        let source = Source::new(PAPER);
        for (name, ty) in [
            ("callcc", "[((X -o{s} Y) -o{1} X) -o{r} X]{r*s + r + 1}"),
            (
                "callcc_indexed",
                "[((X -o{v} Y) -o{1} X) -o{v < r} X]{C(r, 2) + r + 1}",
            ),
            ("felleisen", "[((X -o{r} bot) -o{1} bot) -o{h} X]{h*r + 1}"),
            (
                "felleisen_indexed",
                "[((X -o{v^2} bot) -o{1} bot) -o{v < h} X]{2*C(h, 3) + C(h, 2) + 1}",
            ),
            ("identity", "[X -o{s} X]{s + 1}"),
            ("two", "[(X -o{1} X) -o{1} X -o{1} X]{2}"),
        ] {
            let proved = prove(&source, name);
            let judgement = proved
                .names(Notation::Ascii)
                .judgement(&proved.derivation)
                .to_string();
            assert_eq!(judgement.rsplit(" : ").next(), Some(ty));
            check(&proved);
        }
    });
}

#[test]
fn terms_that_need_a_forall_have_proofs() {
    with_large_stack(|| {
        let source = Source::new(
            r"type B = forall X. X -> X -> X
type Once = forall X. X -o X -o X
assume y : Y
assume z : Y
def true : B = \a _. a
def false : B = \_ b. b
def or : B -> B -> B = \p q. p p q
def counted : !{2} Once -o Once -o Once = \p q. p p q
def and : B -> B -> B = \p q. p q p
def jump : B -> B = \p. mu a. [a] p p (mu _. [a] p)
def either = or false true y z
def jumped = jump false y z
def ascribed = (\x. x x : (forall X. X -> X) -> Y -> Y) (\x. x) z
",
        );
        let proved = prove(&source, "or");
        assert_eq!(
            (proved.names(Notation::Ascii).judgement(&proved.derivation)).to_string(),
            r"|- \p. \q. p p q : [(forall V. V -o{r + t} V -o{s + u} V) -o{r} (forall V. V -o{t} V -o{u} V) -o{s} forall V. V -o{t} V -o{u} V]{r + 1}"
        );
        for name in ["or", "counted", "and", "jump"] {
            check(&prove(&source, name));
        }
        for name in ["either", "jumped", "ascribed"] {
            assert!(check(&prove(&source, name)).cuts().is_empty(), "{name}");
        }
    });
}

#[test]
fn types_that_depend_on_the_index_of_their_label_have_proofs() {
    with_large_stack(|| {
        for definition in [
            r"[X -o{i + 1} X]{i < 2} = mu a. [a] \x. mu b. [a] \y. y",
            r"[(X -o{i + 1} X) -o X -o{2} X]{i < 4} = \f x. f (f x)",
            r"[(X -o{j + 1} X -o{j + n + 1} X) -o{j < n} X -o{i + 1} X]{i < 2*n + 1} = \f x. f x x",
            r"[(X -o{j + n + 1} X -o{j + 1} X) -o{j < n} X -o{i + 1} X]{i < 2*n + 1} = \f x. f x x",
            r"[(X -o{j + 2} X -o{j + 1} X) -o{j < 1} X -o{i + 1} X]{i < 2} = \f x. f x x",
        ] {
            let source = Source::new(&format!("calculus paper def it : {definition}"));
            check(&prove(&source, "it"));
        }
        // True at `i = 0`, the only index in range, and at no other.
        let source =
            Source::new(r"calculus paper def it : [(X -o{i} Y) -o X -o{i} Y]{i < 1} = \f. f");
        assert!(source.prove("it").is_err());
    });
}

#[test]
fn definitions_are_inlined_and_assumptions_become_the_context() {
    with_large_stack(|| {
        let source = Source::new(CONTROL);
        for name in "id const compose S twice κ ℵ abort contrapose two three succ unused_continuation escape escape_with_arguments double_negation".split(' ') {
            check(&prove(&source, name));
        }
        let escape = prove(&source, "escape");
        let judgement = escape
            .names(Notation::Ascii)
            .judgement(&escape.derivation)
            .to_string();
        assert!(judgement.starts_with("z : !{"), "{judgement}");
    });
}

#[test]
fn generated_terms_that_the_paper_types_have_proofs() {
    const COUNT: u64 = 400;
    let (source, mut proved) = (Source::new(&terms(COUNT, 3)), 0);
    with_large_stack(|| {
        for name in (0..COUNT).map(|n| format!("t{n}")) {
            match source.prove(&name) {
                Ok(proof) => drop((check(&proof), proved += 1)),
                Err(NoProof::Untyped(Some(_))) => {}
                Err(other) => panic!("{name}: {other:?}"),
            }
        }
    });
    assert!(proved > COUNT / 2, "only {proved} proofs");
}

/// The weight with each box multiplied by its inner bound, as the paper prints it, and with every
/// variable at 1, which can only raise it.
fn printed_weight(proof: &Proof) -> Natural {
    let above: Natural = proof.premises().iter().map(printed_weight).sum();
    let factor = match proof.rule() {
        Rule::Promotion(_) => proof.premises()[0]
            .formula(proof.uses()[0])
            .unwrap()
            .bound()
            .clone(),
        _ => Poly::one(),
    };
    factor.as_constant().unwrap() * above + proof.gives().len()
}

#[test]
fn a_box_is_summed_over_its_label_and_not_multiplied_by_its_inner_bound() {
    with_large_stack(|| {
        let source = Source::new(&nested_identities(50));
        let (steps, proof) = (
            reduce(&source.subject("main"), Strategy::Head).2,
            prove(&source, "main").proof,
        );
        assert_eq!(steps, 2552);
        assert!(printed_weight(&proof) < steps.into());
        assert!(proof.weight().unwrap().as_constant().unwrap() >= steps.into());
        check(&prove(&Source::new(&nested_identities(4)), "main"));
    });
}

#[test]
fn external_steps_do_not_reach_the_proof_of_a_reduct() {
    with_large_stack(|| {
        let source =
            Source::new(r"assume f : X -o X assume z : X def redex = (\x. f x) z def reduct = f z");
        let inner_cuts = |name| check(&prove(&source, name)).cuts().len();
        assert_eq!([inner_cuts("redex"), inner_cuts("reduct")], [1, 0]);
    });
}
