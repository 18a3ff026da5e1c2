//! Types.

use super::{Nesting, Rule, between, braced_list, listed, name, names, nested, node, polys, token};
use crate::ast::{self, Count, Poly, Type, TypeKind};
use crate::surface::TokenKind::*;
use crate::surface::tuple_name;
use chumsky::prelude::*;

pub(super) fn ty(poly: Rule<Poly>) -> Rule<Type> {
    let ty = recursive(|ty| {
        let ty = ty.boxed();
        let quantified = quantified(ty.clone(), poly.clone());
        let operand = operand(ty.clone(), quantified.clone(), poly.clone());
        let arrow = arrow(operand, ty, polys::range(poly));
        nested(Nesting::Type, quantified.or(arrow).boxed())
    });
    ty.boxed()
}

/// A type that can stand as an argument or a field without parentheses.
pub(super) fn atom(ty: Rule<Type>, poly: Rule<Poly>) -> Rule<Type> {
    let labelled = between(OpenBracket, ty.clone(), CloseBracket)
        .then(polys::range(poly.clone()))
        .map(|(inner, range)| TypeKind::Labelled(Box::new(inner), Box::new(range)));
    spanned(choice([
        named(poly, empty().to(Vec::new()).boxed()),
        parenthesized(ty),
        token(Bot).to(TypeKind::Bot).boxed(),
        labelled.boxed(),
    ]))
}

/// One type in parentheses, or a tuple.
fn parenthesized(ty: Rule<Type>) -> Rule<TypeKind> {
    node(
        listed(OpenParen, ty, CloseParen),
        |mut arguments, span, state| {
            if arguments.len() == 1 {
                return arguments.remove(0).kind;
            }
            state.check_tuple(arguments.len(), span);
            let text = tuple_name(arguments.len()).into();
            TypeKind::Named {
                name: ast::Name { text, span },
                sizes: None,
                arguments,
            }
        },
    )
}

fn spanned(
    kind: impl Parser<'static, super::Tokens, TypeKind, super::Extra> + 'static,
) -> Rule<Type> {
    node(kind, |kind, span, _| Type { span, kind })
}

fn named(poly: Rule<Poly>, arguments: Rule<Vec<Type>>) -> Rule<TypeKind> {
    let parts = name().then(braced_list(poly).or_not()).then(arguments);
    let named = parts.map(|((name, sizes), arguments)| TypeKind::Named {
        name,
        sizes,
        arguments,
    });
    named.boxed()
}

fn quantified(ty: Rule<Type>, poly: Rule<Poly>) -> Rule<Type> {
    let forall = (between(Forall, names(1), Dot).then(ty.clone()))
        .map(|(variables, body)| TypeKind::Forall(variables, Box::new(body)));
    let constraint = poly.clone().then_ignore(token(LessOrEqual)).then(poly);
    let exists = (token(Exists).ignore_then(braced_list(constraint.boxed())))
        .then(ty)
        .map(|(constraints, body)| TypeKind::Exists(constraints, Box::new(body)));
    spanned(forall.or(exists))
}

/// What binds tighter than an arrow.
fn operand(ty: Rule<Type>, quantified: Rule<Type>, poly: Rule<Poly>) -> Rule<Type> {
    let atom = atom(ty, poly.clone());
    let arguments = atom.clone().repeated().collect().boxed();
    let applied = spanned(named(poly.clone(), arguments));
    let operand = recursive(|operand| {
        let negated = nested(Nesting::Type, quantified.or(operand).boxed());
        let negation = (token(Tilde).ignore_then(polys::range(poly).map(Box::new).or_not()))
            .then(negated)
            .map(|(range, inner)| TypeKind::Not(range, Box::new(inner)));
        choice([applied, spanned(negation), atom])
    });
    operand.boxed()
}

fn arrow(operand: Rule<Type>, ty: Rule<Type>, range: Rule<ast::Range>) -> Rule<Type> {
    let join = |count, argument, label, result| {
        TypeKind::Arrow(Box::new(ast::Arrow {
            count,
            argument,
            label,
            result,
        }))
    };
    let lollipop = token(Lollipop).ignore_then(range.clone().or_not()).boxed();
    let counted = (token(Bang).ignore_then(range).then(operand.clone()))
        .then(lollipop.clone().then(ty.clone()))
        .map(move |((count, argument), (label, result))| {
            join(Count::Stated(count), argument, label, result)
        });
    let arrow = (lollipop.map(|label| (Count::Once, label)))
        .or(token(Arrow).to((Count::Hole, None)))
        .boxed();
    let plain = node(
        operand.then(arrow.then(ty).or_not()),
        move |(argument, rest), span, _| match rest {
            None => argument,
            Some(((count, label), result)) => {
                let kind = join(count, argument, label, result);
                Type { span, kind }
            }
        },
    );
    spanned(counted).or(plain).boxed()
}
