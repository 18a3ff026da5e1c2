//! Polynomials and ranges.

use super::{Nesting, Rule, between, name, nested, node, token};
use crate::ast::{self, Poly, PolyKind};
use crate::lexer::RAISED_DIGITS;
use crate::surface::TokenKind::{self, *};
use chumsky::prelude::*;

pub(super) fn poly() -> Rule<Poly> {
    let poly = recursive(|poly| {
        let power = power(atom(poly.boxed()));
        let product = chain(power, Star, PolyKind::Multiply);
        nested(Nesting::Type, chain(product, Plus, PolyKind::Add))
    });
    poly.boxed()
}

/// `{poly}` or `{index < poly}`
pub(super) fn range(poly: Rule<Poly>) -> Rule<ast::Range> {
    let inside = index().or_not().then(poly).boxed();
    node(
        between(OpenBrace, inside, CloseBrace),
        |(index, bound), span, _| ast::Range { span, index, bound },
    )
}

fn index() -> Rule<ast::Name> {
    name().then_ignore(token(Less)).boxed()
}

fn atom(poly: Rule<Poly>) -> Rule<Poly> {
    let natural = node(token(Number), |_, span, state| {
        PolyKind::Natural(state.text(span).into())
    });
    let choose = (poly
        .clone()
        .then_ignore(token(Comma))
        .then(exponent(Number)))
    .map(|(top, k)| PolyKind::Choose(Box::new(top), k));
    let sum = (index().then(poly.clone()).then_ignore(token(Comma)))
        .then(poly.clone())
        .map(|((index, bound), body)| PolyKind::Sum {
            index,
            bound: Box::new(bound),
            body: Box::new(body),
        });
    let kind = choice([
        natural,
        call("C", choose.boxed()),
        call("sum", sum.boxed()),
        name().map(PolyKind::Variable).boxed(),
        (between(OpenParen, poly, CloseParen).map(|inner| inner.kind)).boxed(),
    ]);
    node(kind, |kind, span, _| Poly { span, kind })
}

/// `C` and `sum` are ordinary names unless a parenthesis follows.
fn call(function: &'static str, arguments: Rule<PolyKind>) -> Rule<PolyKind> {
    let function = name().filter(move |name| &*name.text == function);
    (function.ignore_then(between(OpenParen, arguments, CloseParen))).boxed()
}

/// A number in plain or raised digits. It saturates.
fn exponent(digits: TokenKind) -> Rule<u32> {
    node(token(digits), |_, span, state| {
        let raised = |c| (0..).zip(RAISED_DIGITS).find(|d| d.1 == c).map(|d| d.0);
        (state.text(span).chars())
            .filter_map(|c| c.to_digit(10).or_else(|| raised(c)))
            .fold(0u32, |n, digit| n.saturating_mul(10).saturating_add(digit))
    })
}

fn power(atom: Rule<Poly>) -> Rule<Poly> {
    let exponent = (token(Caret).ignore_then(exponent(Number))).or(exponent(Superscript));
    let exponents = exponent.repeated();
    node(
        atom.then(exponents.collect::<Vec<_>>()),
        |(base, exponents), span, _| {
            // A tower is one power, so that it adds no depth.
            let Some(k) = exponents.into_iter().reduce(u32::saturating_mul) else {
                return base;
            };
            let kind = PolyKind::Power(Box::new(base), k);
            Poly { span, kind }
        },
    )
}

fn chain(operand: Rule<Poly>, operator: TokenKind, join: fn(Vec<Poly>) -> PolyKind) -> Rule<Poly> {
    let rest = token(operator).ignore_then(operand.clone()).repeated();
    node(
        operand.then(rest.collect::<Vec<_>>()),
        move |(first, mut operands), span, _| {
            if operands.is_empty() {
                return first;
            }
            operands.insert(0, first);
            let kind = join(operands);
            Poly { span, kind }
        },
    )
}
