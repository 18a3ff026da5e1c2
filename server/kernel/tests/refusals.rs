//! Derivations built by hand. Each wrong one stands beside a right one that differs in one place.
#![allow(clippy::panic, clippy::unwrap_used)]

use bllp_kernel::{
    Arm, Atom, BinderId, Body, Calculus, Callee, Cases, Checked, Code, Constructor,
    ConstructorDecl, Continuation, Data, DataDecl, Derivation, Field, FieldSize, GlobalId,
    Instance, Join, Joint, Model, Pattern, Primitive, Range, Reason, Rule, Scheme, Split, Step,
    Subject, Sum, Term, TermId, Type, TypeKind, are_about, check, check_again,
};
use bllp_poly::{Poly, Var};

const X: Atom = Atom {
    var: Var(0),
    indices: 1,
    is_data: false,
};
const R: Var = Var(1);
const J: Var = Var(2);

/// A definition whose root is its last term.
struct Sample(Body, Derivation);

impl Sample {
    fn new(ty: Type, nodes: Vec<(Term, Rule)>) -> Self {
        let step = |rule| Step {
            wrappers: Vec::new(),
            rule,
        };
        let (terms, steps): (Vec<_>, _) = nodes
            .into_iter()
            .map(|(term, rule)| (term, step(rule)))
            .unzip();
        let (root, binders) = (TermId(terms.len() as u32 - 1), vec!["x".into(); 4]);
        let scheme = Scheme {
            atoms: vec![X],
            sizes: vec![R],
            ty,
        };
        Self(
            Body {
                terms,
                binders,
                root,
            },
            Derivation {
                scheme,
                claims: Default::default(),
                steps,
            },
        )
    }

    fn subject<'a>(&'a self, callees: &'a [Callee<'a>]) -> [Subject<'a>; 1] {
        [Subject {
            body: &self.0,
            derivation: &self.1,
            callees,
        }]
    }

    fn check(&self, callees: &[Callee<'_>]) -> Result<Checked, Reason> {
        let checked = check(&self.subject(callees), Calculus::Default, &mut ());
        checked
            .map(|mut all| all.remove(0))
            .map_err(|refusal| refusal.reason)
    }
}

#[track_caller]
fn violates<T: std::fmt::Debug>(result: Result<T, Reason>, words: &str) {
    assert!(
        matches!(&result, Err(Reason::Violates(text)) if text.contains(words)),
        "{result:?}"
    );
}

fn int() -> Type {
    Type::new(TypeKind::Int).unwrap()
}

fn data(
    data: &Data,
    sizes: &[u64],
    arguments: Vec<Type>,
    joints: Vec<Joint>,
) -> Result<Type, Reason> {
    let (data, sizes) = (
        data.clone(),
        sizes.iter().map(|&size| size.into()).collect(),
    );
    Type::new(TypeKind::Data {
        data,
        sizes,
        arguments,
        joints,
    })
}

fn arrow(argument: Type, result: Type) -> Type {
    Type::new(TypeKind::Arrow {
        count: Poly::one().into(),
        argument,
        result,
    })
    .unwrap()
}

/// `[X{size}]{j < bound}`
fn atom(size: impl Into<Poly>, bound: impl Into<Poly>) -> Type {
    let label = Range {
        index: Some(J),
        bound: bound.into(),
    };
    Type::new(TypeKind::Atom {
        atom: X,
        sizes: vec![size.into()],
        label,
    })
    .unwrap()
}

fn declare(sizes: usize, is_recursive: bool, fields: Vec<Field>) -> Option<Data> {
    let constructor = |name: &str, fields| ConstructorDecl {
        name: name.into(),
        fields,
    };
    let constructors = vec![constructor("None", Vec::new()), constructor("Some", fields)];
    let decl = DataDecl {
        name: "D".into(),
        parameters: 1,
        sizes,
        is_recursive,
        constructors,
    };
    Data::declare(vec![decl])?.pop()
}

fn list() -> Data {
    declare(1, true, vec![Field::Parameter(0), Field::Member(0)]).unwrap()
}

fn literal(value: i64) -> Sample {
    Sample::new(int(), vec![(Term::Int(value), Rule::Plain)])
}

/// A definition that is its global 0.
fn caller(instance: Instance) -> Sample {
    Sample::new(
        int(),
        vec![(Term::Global(GlobalId(0)), Rule::Global(instance))],
    )
}

/// Fits the variables of any [`Sample`].
fn instance() -> Instance {
    let formula = bllp_kernel::Formula {
        indices: vec![J],
        body: int(),
    };
    Instance {
        formulas: vec![formula],
        sizes: vec![Poly::zero()],
    }
}

/// `match True with …`, where every arm gives 0.
fn match_on_true(patterns: &[Pattern]) -> Sample {
    let ty = data(&Data::bool(), &[], Vec::new(), Vec::new()).unwrap();
    let mut nodes = vec![(
        Term::Construct(Constructor::bool(true), [].into()),
        Rule::Construct {
            ty,
            parts: Vec::new(),
        },
    )];
    nodes.extend(patterns.iter().map(|_| (Term::Int(0), Rule::Plain)));
    let arms = patterns.iter().zip(1..).map(|(pattern, body)| Arm {
        pattern: pattern.clone(),
        body: TermId(body),
    });
    let join = Join {
        ty: int(),
        weights: [Some(Poly::one()), None, None, None],
        uses: Vec::new(),
    };
    let cases = Cases {
        opening: None,
        split: Split::Each(Poly::zero()),
        join,
    };
    nodes.push((
        Term::Match(TermId(0), arms.collect()),
        Rule::Match(Box::new(cases)),
    ));
    Sample::new(int(), nodes)
}

#[test]
fn a_match_needs_an_arm_for_every_value() {
    let [no, yes] =
        [false, true].map(|value| Pattern::Constructor(Constructor::bool(value), [].into()));
    let rest = Pattern::Any(BinderId(0));
    assert!(match_on_true(&[no.clone(), yes]).check(&[]).is_ok());
    assert!(match_on_true(&[no.clone(), rest]).check(&[]).is_ok());
    for arms in [
        &[][..],
        std::slice::from_ref(&no),
        &[no.clone(), no.clone()],
    ] {
        violates(match_on_true(arms).check(&[]), "an arm for every value");
    }
}

/// `\x g. mu a. [a] g ([a] x)` at `x -o (bot -o X{0}) -o [X{j}]{j < total}`. The outer jump takes
/// index 0, and the inner one starts at `start`.
fn two_jumps(x: Type, start: u64, total: Poly) -> Sample {
    let result = atom(J, total);
    let rest = arrow(
        arrow(Type::new(TypeKind::Bot(Poly::zero())).unwrap(), atom(0, 1)),
        result.clone(),
    );
    let whole = arrow(x, rest.clone());
    let [x, g, a] = [0, 1, 2].map(BinderId);
    let jump = |term, start: u64| {
        (
            Term::Name(Continuation::Bound(a), TermId(term)),
            Rule::Name {
                starts: vec![start.into()],
            },
        )
    };
    let nodes = vec![
        (Term::Var(x), Rule::Plain),
        jump(0, start),
        (Term::Var(g), Rule::Plain),
        (Term::App(TermId(2), TermId(1)), Rule::Plain),
        jump(3, 0),
        (Term::Mu(a, TermId(4)), Rule::Mu(result)),
        (Term::Lambda(g, TermId(5)), Rule::Lambda(rest)),
        (Term::Lambda(x, TermId(6)), Rule::Lambda(whole.clone())),
    ];
    Sample::new(whole, nodes)
}

#[test]
fn an_empty_use_has_its_place_among_the_others() {
    assert!(two_jumps(atom(0, 0), 1, Poly::one()).check(&[]).is_ok());
    violates(
        two_jumps(atom(0, 0), 7, Poly::one()).check(&[]),
        "end to end",
    );
}

#[test]
fn a_use_that_may_be_empty_keeps_its_size() {
    let (r, one) = (Poly::from(R), Poly::one());
    let jumps =
        |size: u64, count: Poly| two_jumps(atom(size, count.clone()), 1, &count + &one).check(&[]);
    assert!(
        jumps(1, one.clone()).is_ok() && jumps(1, &r + &one).is_ok() && jumps(0, r.clone()).is_ok()
    );
    for count in [Poly::zero(), r.clone(), &r + &r] {
        assert!(matches!(jumps(1, count), Err(Reason::NotBelow(_))));
    }
}

#[test]
fn rounds_with_no_steps_keep_their_sizes() {
    let rounds = Range {
        index: Some(R),
        bound: 5.into(),
    };
    assert!(atom(3, 0).labelled(&rounds).is_ok() && atom(R, 1).labelled(&rounds).is_ok());
    violates(atom(R, 0).labelled(&rounds), "the same in every round");
}

#[test]
fn a_joint_bound_is_on_slots_that_exist() {
    let (list, joint) = (list(), |weights: &[u64]| {
        vec![Joint {
            sum: Sum {
                weights: weights.into(),
                offset: 0,
            },
            bound: Poly::one(),
        }]
    });
    let inner = data(&list, &[2], vec![int()], Vec::new()).unwrap();
    assert!(data(&list, &[2], vec![inner.clone()], joint(&[1, 1])).is_ok());
    violates(
        data(&list, &[2], vec![inner], joint(&[1, 1, 1])),
        "slots that exist",
    );
    violates(
        data(&list, &[2], vec![int()], joint(&[1, 1])),
        "slots that exist",
    );
}

#[test]
fn a_definition_cannot_be_assumed() {
    let (callee, caller) = (literal(1).check(&[]).unwrap(), caller(instance()));
    let real = [Callee::Checked(&callee)];
    assert!(are_about(
        &[&caller.check(&real).unwrap()],
        &[Code::new(&caller.0, &real)]
    ));
    violates(
        caller.check(&[Callee::Assumed(callee.scheme())]),
        "not an assumption",
    );
    // A copy of its type can be assumed, but the result is then about another program.
    let copy = Scheme {
        ty: int(),
        ..callee.scheme().clone()
    };
    let free = caller.check(&[Callee::Assumed(&copy)]).unwrap();
    assert!(!are_about(&[&free], &[Code::new(&caller.0, &real)]));
}

#[test]
fn a_result_is_about_one_body_and_its_callees() {
    let (one, two) = (literal(1), literal(2));
    let [first, second] = [&one, &two].map(|sample| sample.check(&[]).unwrap());
    assert!(first.claims_same_as(&second));
    assert!(are_about(&[&first], &[Code::new(&one.0, &[])]));
    assert!(!are_about(&[&second], &[Code::new(&one.0, &[])]));
    assert!(!are_about(&[&first, &first], &[Code::new(&one.0, &[]); 2]));
    let caller = caller(instance());
    let checked = caller.check(&[Callee::Checked(&first)]).unwrap();
    assert!(!are_about(
        &[&checked],
        &[Code::new(&caller.0, &[Callee::Checked(&second)])]
    ));
    let again = |earlier| check_again(&one.subject(&[]), &[earlier], Calculus::Default, &mut ());
    assert!(again(&first).is_ok());
    violates(
        again(&second).map_err(|refusal| refusal.reason),
        "the same code",
    );
}

#[test]
fn a_stated_cost_is_held_against_the_weight() {
    let checked = literal(1).check(&[]).unwrap();
    assert!(checked.costs(&Poly::one(), Model::Machine));
    assert!(!checked.costs(&Poly::zero(), Model::Machine));
    assert!(!checked.costs(&9.into(), Model::Head));
}

#[test]
fn the_sizes_of_a_declaration_measure_its_fields() {
    let held = |size, field| vec![Field::Data(list(), vec![size], vec![field])];
    assert!(declare(1, true, held(FieldSize::Part, Field::Member(0))).is_some());
    assert!(declare(1, false, held(FieldSize::Size(0), Field::Int)).is_some());
    let wrong = [
        (1, true, vec![Field::Int]),
        (1, false, vec![Field::Int]),
        (0, false, vec![Field::Member(0)]),
        (1, true, held(FieldSize::Part, Field::Int)),
        (2, true, held(FieldSize::Size(1), Field::Member(0))),
    ];
    for (sizes, is_recursive, fields) in wrong {
        assert!(
            declare(sizes, is_recursive, fields.clone()).is_none(),
            "{fields:?}"
        );
    }
}

#[test]
fn a_primitive_is_an_operation_and_never_data() {
    let divide = Constructor::primitive(Primitive::Divide);
    let with = |operands: &[u32]| {
        let whole = Term::Construct(
            divide.clone(),
            operands.iter().copied().map(TermId).collect(),
        );
        let terms = [Term::Int(6), Term::Int(2), whole];
        Sample::new(int(), terms.map(|term| (term, Rule::Plain)).into())
    };
    assert_eq!(
        with(&[0, 1]).check(&[]).unwrap().weight(Model::Machine),
        Some(&5.into())
    );
    violates(with(&[0]).check(&[]), "fits the term");
    let in_paper = check(&with(&[0, 1]).subject(&[]), Calculus::Paper, &mut ());
    assert!(in_paper.is_err());
    violates(data(divide.data(), &[], Vec::new(), Vec::new()), "not data");
    let pattern = Pattern::Constructor(divide, [BinderId(0), BinderId(1)].into());
    violates(
        match_on_true(&[pattern, Pattern::Any(BinderId(2))]).check(&[]),
        "belongs to its type",
    );
}

#[test]
fn undefined_has_any_type_and_costs_nothing() {
    let (ty, term) = (
        arrow(int(), atom(R, 0)),
        Term::Construct(Constructor::primitive(Primitive::Undefined), [].into()),
    );
    let sample = Sample::new(
        ty.clone(),
        vec![(
            term,
            Rule::Construct {
                ty,
                parts: Vec::new(),
            },
        )],
    );
    assert_eq!(
        *sample.check(&[]).unwrap().weights(),
        Model::ALL.map(|_| Some(Poly::zero()))
    );
}
