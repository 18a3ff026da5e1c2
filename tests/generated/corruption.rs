//! The kernel refuses a valid derivation once something in it is lowered or dropped.

use crate::terms::{Flavour, file};
use crate::{Source, read, seeded};
use bllp_infer::{Definition, Explanation, Global};
use bllp_kernel::{
    Body, Calculus, Callee, Derivation, Iteration, Join, Model, Range, Resource, Rule, Split,
    Subject, Term, TermId, Type, TypeKind, Unrolling, Use, check, check_with,
};
use bllp_poly::{Natural, Poly};
use std::collections::BTreeMap;

/// The polynomial with its last coefficient one less.
fn lowered(poly: &Poly) -> Option<Poly> {
    Some(poly.excess_over(&Poly::term(poly.terms().last()?.0.clone(), Natural::ONE)))
}

/// The type with another count on its first arrow, or another label.
fn with_count(ty: &Type, bound: Poly) -> Option<Type> {
    let mut kind = ty.kind().clone();
    match &mut kind {
        TypeKind::Arrow { count: range, .. } => {
            *range = Range {
                index: range.index,
                bound,
            }
        }
        TypeKind::Atom { atom, label, .. } if !atom.is_data => label.bound = bound,
        _ => return None,
    }
    Type::new(kind).ok()
}

fn total(used: &Use) -> Poly {
    match used {
        Use::Counted(count) => count.clone(),
        Use::Indexed(intervals) => intervals
            .iter()
            .fold(Poly::zero(), |sum, interval| &sum + &interval.count),
    }
}

/// Changes to the rule of one term, each of which makes the derivation wrong.
fn corruptions(body: &Body, explanation: &Explanation, term: TermId) -> Vec<(&'static str, Rule)> {
    let used = |binder, inner| {
        let uses = &explanation.typed(inner)?.1.uses;
        uses.iter()
            .find(|entry| {
                entry.0
                    == Resource {
                        binder,
                        position: 0,
                    }
            })
            .map(|entry| total(&entry.1))
            .filter(|count| count.degree() == 0)
    };
    let mut found = Vec::new();
    match (
        &body[term],
        &explanation.derivation().steps[term.0 as usize].rule,
    ) {
        (Term::Lambda(x, inner), Rule::Lambda(ty)) => {
            found.extend(
                used(*x, *inner)
                    .and_then(|count| with_count(ty, lowered(&count)?))
                    .map(|ty| ("a count lowered", Rule::Lambda(ty))),
            );
        }
        (Term::Mu(a, inner), Rule::Mu(ty)) => {
            found.extend(
                used(*a, *inner)
                    .and_then(|count| with_count(ty, lowered(&count)?))
                    .map(|ty| ("a continuation's count lowered", Rule::Mu(ty))),
            );
        }
        (Term::Construct(..), Rule::Construct { ty, parts })
            if parts.iter().all(|part| part.degree() == 0) && !parts.is_empty() =>
        {
            let smaller = ty
                .with_slot(0, lowered(ty.slot(0).unwrap()).unwrap())
                .unwrap();
            found.push((
                "a size lowered",
                Rule::Construct {
                    ty: smaller,
                    parts: parts.clone(),
                },
            ));
        }
        (Term::Match(_, arms), Rule::Match(cases)) => {
            let with = |change: &dyn Fn(&mut Join)| {
                let mut cases = cases.clone();
                change(&mut cases.join);
                Rule::Match(cases)
            };
            let demands = || {
                arms.iter()
                    .map(|arm| explanation.typed(arm.body).unwrap().1)
            };
            for (resource, _) in demands().flat_map(|demand| &demand.uses).take(2) {
                found.push((
                    "a use dropped",
                    with(&|join| join.uses.retain(|entry| entry.0 != *resource)),
                ));
            }
            let machine = Model::Machine as usize;
            let is_attained =
                demands().any(|demand| demand.weights[machine] == cases.join.weights[machine]);
            if let Some(less) = cases.join.weights[machine]
                .as_ref()
                .filter(|weight| is_attained && weight.degree() == 0)
                .and_then(lowered)
            {
                found.push((
                    "a branch's weight lowered",
                    with(&|join| join.weights[machine] = Some(less.clone())),
                ));
            }
            if let Split::Sum { size, parts } = &cases.split {
                let mut cases = cases.clone();
                cases.split = Split::Sum {
                    size: *size,
                    parts: parts.iter().map(|vars| vec![*size; vars.len()]).collect(),
                };
                found.push(("a variable captured", Rule::Match(cases)));
            }
        }
        _ => {}
    }
    found
}

fn callees<'a>(definition: &Definition<'a>) -> Vec<Callee<'a>> {
    let each = definition.references.iter().map(|own| match &own.target {
        Global::Known(known) => known
            .checked()
            .map_or(Callee::Assumed(known.scheme()), Callee::Checked),
        _ => Callee::Member(0),
    });
    each.collect()
}

fn try_corruptions(
    definition: &Definition<'_>,
    explanation: &Explanation,
    calculus: Calculus,
    tally: &mut BTreeMap<&'static str, usize>,
) {
    let callees = callees(definition);
    let accepts = |derivation: &Derivation| {
        check(
            &[Subject {
                body: definition.body,
                derivation,
                callees: &callees,
            }],
            calculus,
            &mut (),
        )
        .is_ok()
    };
    let valid = explanation.derivation();
    assert!(accepts(valid), "{}", definition.source);
    let mut refuse = |what, change: &dyn Fn(&mut Derivation)| {
        let mut derivation = valid.clone();
        change(&mut derivation);
        assert!(
            !accepts(&derivation),
            "accepted with {what}: {}",
            definition.source
        );
        *tally.entry(what).or_default() += 1;
    };
    for term in (0..valid.steps.len()).rev().take(40) {
        for (what, rule) in corruptions(definition.body, explanation, TermId(term as u32)) {
            refuse(what, &|derivation| {
                derivation.steps[term].rule = rule.clone()
            });
        }
    }
    let machine = Model::Machine as usize;
    if let Some(claim) = &valid.claims[machine] {
        refuse("no machine weight", &|derivation| {
            derivation.claims[machine] = None
        });
        refuse("a recursion's weight lowered", &|derivation| {
            derivation.claims[machine] = Some(claim.evaluate(|_| Natural::ZERO))
                .map(|zero| Poly::term(Default::default(), zero))
        });
    }
}

#[test]
fn corrupted_derivations_are_refused() {
    let (mut rng, mut tally) = (seeded(), BTreeMap::new());
    let generated =
        [Flavour::Pure, Flavour::Data, Flavour::Open].map(|flavour| file(&mut rng, 200, flavour));
    let cases =
        ["church", "control", "data", "paper"].map(|name| read(&format!("tests/cases/{name}.lmu")));
    for text in generated.iter().chain(&cases) {
        for explainer in Source::new(text)
            .each(|item| item.explainer())
            .into_iter()
            .flatten()
        {
            let Some(explanation) = explainer.explain() else {
                continue;
            };
            explainer.with_group(|group, _, calculus| {
                if let [definition] = group {
                    try_corruptions(definition, &explanation, calculus, &mut tally);
                }
            });
        }
    }
    assert!(
        tally.len() == 8 && tally.values().all(|count| *count >= 20),
        "{tally:?}"
    );
}

/// Changes to one use of `count_down` or `unroll`, each of which makes it wrong.
fn iteration_corruptions(valid: &Iteration, first: &Derivation) -> Vec<(&'static str, Iteration)> {
    let mut found = Vec::new();
    let mut add = |what, change: &dyn Fn(&mut Iteration)| {
        let mut it = valid.clone();
        change(&mut it);
        found.push((what, it));
    };
    add("fewer rounds", &|it| it.church.size = Poly::one());
    add("no return", &|it| it.church.returns = Poly::zero());
    add("the arguments swapped", &|it| {
        it.church.is_base_first ^= true
    });
    add("a constant invariant", &|it| {
        it.invariant = it.invariant.at(it.level, &Poly::zero()).unwrap()
    });
    let Some(how) = &valid.unrolling else {
        return found;
    };
    let mut unrolled = |what, change: &dyn Fn(&mut Unrolling)| {
        add(what, &|it| change(it.unrolling.as_mut().unwrap()));
    };
    let machine = Model::Machine as usize;
    let lower =
        |join: &mut Join| join.weights[machine] = lowered(join.weights[machine].as_ref().unwrap());
    unrolled("a cheaper step", &|how| lower(&mut how.step));
    unrolled("a cheaper base", &|how| lower(&mut how.base));
    unrolled("one typing for both", &|how| {
        how.outermost = first.steps.clone()
    });
    unrolled("a short second typing", &|how| how.outermost.truncate(1));
    unrolled("no gap of its own", &|how| how.gap = how.round);
    for (what, join) in [
        ("a use of the step dropped", &how.step),
        ("a use of the base dropped", &how.base),
    ] {
        if let Some(&(resource, ..)) = join.uses.first() {
            unrolled(what, &|how| {
                how.step.uses.retain(|it| it.0 != resource);
                how.base.uses.retain(|it| it.0 != resource);
            });
        }
    }
    found
}

#[test]
fn corrupted_iterations_are_refused() {
    let source = Source::new(&read("tests/cases/invariants.lmu"));
    let mut tally = BTreeMap::<_, usize>::new();
    for explainer in source.each(|item| item.explainer().unwrap()) {
        let explanation = explainer.explain().unwrap();
        let [valid] = explanation.iterations() else {
            continue;
        };
        explainer.with_group(|group, _, _| {
            let (body, derivation) = (group[0].body, explanation.derivation());
            let callees = &callees(&group[0]);
            let accepts = |it: Iteration, calculus| {
                let subject = Subject {
                    body,
                    derivation,
                    callees,
                };
                check_with(&[subject], &[vec![it]], &[], calculus, &mut ()).is_ok()
            };
            assert!(
                accepts(valid.clone(), Calculus::Default),
                "{}",
                group[0].source
            );
            assert!(!accepts(valid.clone(), Calculus::Paper));
            for (what, it) in iteration_corruptions(valid, derivation) {
                assert!(
                    !accepts(it, Calculus::Default),
                    "accepted with {what}: {}",
                    group[0].source
                );
                *tally.entry(what).or_default() += 1;
            }
        });
    }
    assert!(
        tally.len() == 11 && tally.values().all(|count| *count >= 3),
        "{tally:?}"
    );
}

/// Two uses that take the same index would enter one closure at a type that it has only once.
#[test]
fn an_index_cannot_be_taken_twice() {
    let source = Source::new(
        "def two : !{i < 2} (X{0} -o X{i}) -o !{2} X{0} -o (X{1} -o X{1} -o Y) -o Y = \\f x k. k (f x) (f x)",
    );
    let explainer = source
        .each(|item| item.explainer())
        .pop()
        .flatten()
        .unwrap();
    let mut derivation = explainer.explain().unwrap().derivation().clone();
    for step in &mut derivation.steps {
        if let Rule::Var { at } = &mut step.rule {
            *at = Poly::zero();
        }
    }
    let refusal = explainer.with_group(|group, _, calculus| {
        check(
            &[Subject {
                body: group[0].body,
                derivation: &derivation,
                callees: &[],
            }],
            calculus,
            &mut (),
        )
    });
    assert!(format!("{:?}", refusal.unwrap_err().reason).contains("end to end"));
}
