//! Derivations built rule by rule.

use crate::{N, X, atom, label, normalize, number};
use bllp_logic::{Additive, Formula, Labelled, Multiplicative, Names, Sort, Variable, fresh};
use bllp_poly::{Notation, Poly, Var};
use bllp_typeset::{Document, Tree};

fn modal(ty: &Labelled) -> Labelled {
    label(Formula::exponential(ty.negated()), 1)
}

fn var(x: &Variable, ty: Labelled) -> Additive {
    Additive::var(x, modal(&ty), ty).unwrap()
}

fn text(draw: impl FnOnce(&mut Names) -> Tree) -> String {
    let mut document = Document::default();
    let known = [(N, "n".to_owned()), (Var(100), "X".to_owned())];
    document.tree(draw(&mut Names::new(Notation::Unicode, known)));
    document.text()
}

fn twice() -> Additive {
    let (f, x) = (
        Variable::new("f", Sort::Lambda),
        Variable::new("x", Sort::Lambda),
    );
    let base = label(atom(&[]), 1);
    let step = label(Formula::arrow(&base, atom(&[])).unwrap(), 1);
    let call = |argument| {
        var(&f, step.clone())
            .app(argument, fresh(), &number(1))
            .unwrap()
    };
    let ty = Formula::arrow(&step, step.at(&number(0)).unwrap()).unwrap();
    let body = call(call(var(&x, base))).abs(&x, &step).unwrap();
    assert!(body.clone().abs(&f, &label(ty.clone(), 1)).is_err());
    body.abs(&f, &label(ty, 2)).unwrap()
}

#[test]
fn the_conversion_spells_out_a_sum_as_a_contraction() {
    let additive = twice();
    let multiplicative = additive.to_multiplicative().unwrap();
    assert_eq!(multiplicative.judgement(), additive.judgement());
    assert_eq!(
        text(|names| names.multiplicative(&multiplicative)),
        "\
abs  ⊢ λf. λx. f (f x) : [(X ⊸{1} X) ⊸{1} X ⊸{1} X]{2}
└ abs  f : !{2} [X ⊸{1} X]{1} ⊢ λx. f (f x) : [X ⊸{1} X]{1}
  └ ?c  x : !{1} [X]{1}, f : !{2} [X ⊸{1} X]{1} ⊢ f (f x) : [X]{1}
    └ app  f1 : !{1} [X ⊸{1} X]{1}, f2 : !{1} [X ⊸{1} X]{1}, x : !{1} [X]{1} ⊢ f1 (f2 x) : [X]{1}
      ├ var  f1 : !{1} [X ⊸{1} X]{1} ⊢ f1 : [X ⊸{1} X]{1}
      └ app  f2 : !{1} [X ⊸{1} X]{1}, x : !{1} [X]{1} ⊢ f2 x : [X]{1}
        ├ var  f2 : !{1} [X ⊸{1} X]{1} ⊢ f2 : [X ⊸{1} X]{1}
        └ var  x : !{1} [X]{1} ⊢ x : [X]{1}
"
    );
    assert!(text(|names| names.additive(&additive)).contains("⊢ f (f x) : [X]{1}\n    ├ var"));
    assert_eq!(
        normalize(&multiplicative.translate().unwrap().proof).len(),
        1
    );
}

#[test]
fn the_identity_translates_to_three_rules() {
    let (x, base) = (
        Variable::new("x", Sort::Lambda),
        Labelled::uniform(atom(&[]), N.into()),
    );
    let ty = Labelled::uniform(
        Formula::arrow(&base, atom(&[])).unwrap(),
        &Poly::from(N) + &number(1),
    );
    let identity = var(&x, base)
        .abs(&x, &ty)
        .unwrap()
        .to_multiplicative()
        .unwrap();
    let proof = identity.translate().unwrap().proof;
    assert_eq!(
        text(|names| names.proof(&proof)),
        "⅋  ⊢ [?{n} X⊥ ⅋ X]{n + 1}\n└ ?d  ⊢ [X]{n}, [?{n} X⊥]{1}\n  └ Ax  ⊢ [X]{n}, [X⊥]{n}\n"
    );
    assert_eq!(
        text(|names| names.erased(&proof.erase())),
        "⅋  ⊢ ?X⊥ ⅋ X\n└ ?d  ⊢ X, ?X⊥\n  └ Ax  ⊢ X, X⊥\n"
    );
}

/// `\x. g x x x`, in which the three uses of `x` take the indices in this order.
fn uses_in_order(order: [u64; 3]) -> Additive {
    let (g, x) = (
        Variable::new("g", Sort::Lambda),
        Variable::new("x", Sort::Lambda),
    );
    let range = Formula::exponential(label(atom(&[X.into()]), 1).negated());
    let range = Labelled::new(&range, X, number(3)).unwrap();
    let (round, result) = (fresh(), label(atom(&[]), 1));
    let uses = order.map(|at| {
        range
            .window(&(&number(at) + &round.into()), &number(1))
            .unwrap()
    });
    let taken = |entry: &Labelled| entry.contents(&number(0)).unwrap().negated();
    let arrow = |result, entry| Formula::arrow(&taken(entry), result).unwrap();
    let ty = Labelled::new(&uses.iter().rev().fold(atom(&[]), arrow), round, number(1)).unwrap();
    let body = uses.iter().fold(var(&g, ty), |function, entry| {
        let argument = Additive::var(&x, entry.clone(), taken(entry)).unwrap();
        function.app(argument, round, &number(1)).unwrap()
    });
    body.abs(&x, &Labelled::pair(&range, &result, number(3)).unwrap())
        .unwrap()
}

#[test]
fn the_uses_of_a_variable_take_its_range_in_any_order() {
    for order in [
        [0, 1, 2],
        [2, 1, 0],
        [0, 2, 1],
        [2, 0, 1],
        [1, 0, 2],
        [1, 2, 0],
    ] {
        let additive = uses_in_order(order);
        let translation = additive.to_multiplicative().unwrap().translate().unwrap();
        assert_eq!(
            translation.proof.formula(translation.term),
            Ok(&additive.judgement().ty)
        );
        normalize(&translation.proof);
    }
}

#[test]
fn the_multiplicative_rules_keep_contexts_apart() {
    let (x, a) = (
        Variable::new("x", Sort::Lambda),
        Variable::new("a", Sort::Mu),
    );
    let base = label(atom(&[]), 1);
    let step = label(Formula::arrow(&base, atom(&[])).unwrap(), 1);
    let leaf = |x, ty: &Labelled| Multiplicative::var(x, modal(ty), ty.clone());
    let (function, argument) = (leaf(&x, &step).unwrap(), leaf(&x, &base).unwrap());
    assert!(
        function
            .app(&argument, fresh(), &number(1), &number(1))
            .is_err()
    );
    assert!(leaf(&a, &base).is_err());
    assert!(argument.mu(&a).is_err() && argument.abs(&x, &number(0)).is_err());
    let named = argument.name(&a, &number(0)).unwrap();
    assert!(named.name(&a, &number(0)).is_err());
    let raised = named
        .mu(&a)
        .unwrap()
        .lower_type(&base.with_bound(number(2)))
        .unwrap();
    assert_eq!(normalize(&raised.translate().unwrap().proof).len(), 1);
}
