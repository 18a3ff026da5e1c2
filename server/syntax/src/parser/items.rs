//! Items.

use super::{
    Nesting, Rule, between, braced_list, fitted, name, names, node, patterns, polys, terms, token,
    types,
};
use crate::Diagnostic;
use crate::surface::TokenKind::*;
use crate::surface::{self as ast, Item, Poly};
use chumsky::prelude::*;

const MODELS: [&str; 4] = ["steps", "machine", "head", "ticks"];

pub(super) fn item() -> Rule<Item> {
    let poly = polys::poly();
    let ty = types::ty(poly.clone());
    let item = choice([
        def(ty.clone(), poly.clone()),
        assume(ty.clone()),
        alias(ty.clone()),
        data(types::atom(ty, poly)),
        token(Import).ignore_then(name()).map(Item::Import).boxed(),
        calculus(),
    ]);
    item.boxed()
}

fn def(ty: Rule<ast::Type>, poly: Rule<Poly>) -> Rule<Item> {
    let signature = token(Colon).ignore_then(ty.clone()).or_not();
    let requires = token(Requires).ignore_then(polys::requirements(poly.clone()));
    let requires = requires.or_not().map(Option::unwrap_or_default).boxed();
    let costs = cost(poly).repeated().collect::<Vec<_>>();
    let stated = (signature.then(requires).then(costs)).map(|stated| (Vec::new(), stated));
    let pattern = patterns::rules(ty.clone());
    let parameters = patterns::parameters(pattern.parameter.clone(), 1);
    let head = (parameters.map(|parameters| (parameters, Default::default()))).or(stated);
    let equals = node(token(Equals), |_, span, _| span);
    let parts = (token(Def).ignore_then(name()).then(head.boxed()))
        .then(equals)
        .then(terms::term(ty, pattern));
    node(parts, |(((name, head), equals), body), _, state| {
        let (parameters, ((signature, requires), costs)) = head;
        let height = state.height(body).saturating_add(parameters.len() as u32);
        state.check_depth(Nesting::Term, height, name.span);
        Item::Def(ast::Def {
            name,
            parameters,
            signature: signature.map(Box::new),
            requires: requires.into(),
            costs,
            equals,
            terms: fitted(std::mem::take(&mut state.terms)),
            patterns: fitted(std::mem::take(&mut state.patterns)),
            body,
            undecided: std::mem::take(&mut state.undecided).into(),
            arrow: state.arrow,
        })
    })
}

fn cost(poly: Rule<Poly>) -> Rule<ast::Cost> {
    let parts = token(Costs)
        .ignore_then(between(OpenBrace, poly, CloseBrace))
        .then(name().or_not());
    node(parts, |(bound, model), span, state| {
        if let Some(model) = model.as_ref().filter(|m| !MODELS.contains(&&*m.text)) {
            let message = format!("there is no cost model named `{}`", model.text);
            let error = Diagnostic::error("syntax", model.span, message);
            state.refuse(error.note("the models are `steps`, `machine`, `head` and `ticks`"));
        }
        ast::Cost { span, bound, model }
    })
}

fn assume(ty: Rule<ast::Type>) -> Rule<Item> {
    let continuation = between(OpenBracket, name(), CloseBracket).map(|name| (name, true));
    let subject = name().map(|name| (name, false)).or(continuation).boxed();
    let parts = between(Assume, subject, Colon).then(ty);
    let assume = parts.map(|((name, is_continuation), ty)| {
        Item::Assume(ast::Assume {
            name,
            is_continuation,
            ty,
        })
    });
    assume.boxed()
}

fn alias(ty: Rule<ast::Type>) -> Rule<Item> {
    let head = name().then(braced_list(name()).or_not()).then(names(0));
    let parts = between(Type, head.boxed(), Equals).then(ty);
    let alias = parts.map(|(((name, sizes), parameters), body)| {
        Item::Alias(ast::Alias {
            name,
            sizes: sizes.unwrap_or_default(),
            parameters,
            body,
        })
    });
    alias.boxed()
}

fn data(field: Rule<ast::Type>) -> Rule<Item> {
    let constructor = (name().then(field.repeated().collect()))
        .map(|(name, fields)| ast::Constructor { name, fields });
    let parts = between(Data, name().then(names(0)).boxed(), Equals)
        .then_ignore(token(Bar).or_not())
        .then(constructor.separated_by(token(Bar)).at_least(1).collect());
    let data = parts.map(|((name, parameters), constructors)| {
        Item::Data(ast::Data {
            name,
            parameters,
            constructors,
        })
    });
    data.boxed()
}

fn calculus() -> Rule<Item> {
    node(token(Calculus).ignore_then(name()), |name, _, state| {
        if &*name.text != "paper" {
            let message = format!("there is no calculus named `{}`", name.text);
            let error = Diagnostic::error("syntax", name.span, message);
            state.refuse(error.note("write `calculus paper`, or nothing for the default one"));
        }
        Item::CalculusPaper
    })
}
