//! Polynomials and ranges.

use super::{Nesting, Rule, State, ahead, between, braced_list, name, nested, node, token};
use crate::ast::{self, Poly, PolyKind};
use crate::lexer::RAISED_DIGITS;
use crate::surface::TokenKind::{self, *};
use crate::surface::{NormFunction, Requirement, applied};
use chumsky::prelude::*;

pub(super) fn poly() -> Rule<Poly> {
    let poly = recursive(|poly| {
        let power = power(atom(poly.boxed()));
        let product = chain(power, Star, PolyKind::Multiply);
        nested(Nesting::Type, chain(product, Plus, PolyKind::Add))
    });
    poly.boxed()
}

/// `{a <= b, …}`
pub(super) fn requirements(poly: Rule<Poly>) -> Rule<Vec<Requirement>> {
    let relation = choice([LessOrEqual, Less, GreaterOrEqual, Greater, EqualEqual].map(token));
    let sides = difference(poly.clone())
        .then(relation)
        .then(difference(poly));
    let requirement = node(sides, |((left, relation), right), span, _| {
        let below = |lesser: &Poly, greater: &Poly| Requirement {
            span,
            lesser: lesser.clone(),
            greater: greater.clone(),
            is_strict: matches!(relation, Less | Greater),
        };
        match relation {
            Less | LessOrEqual => vec![below(&left, &right)],
            EqualEqual => vec![below(&left, &right), below(&right, &left)],
            _ => vec![below(&right, &left)],
        }
    });
    braced_list(requirement).map(|all| all.concat()).boxed()
}

/// A sum in which terms may be subtracted.
fn difference(poly: Rule<Poly>) -> Rule<Poly> {
    let subtracted = node(token(Minus).ignore_then(poly.clone()), |rest, span, _| {
        // The minus sign belongs to the first term alone.
        let mut terms = match rest.kind {
            PolyKind::Add(terms) if terms[0].span.start == rest.span.start => terms,
            _ => vec![rest],
        };
        let kind = applied(NormFunction::Minus, span, vec![terms[0].clone()]);
        terms[0] = Poly { span, kind };
        terms
    });
    let first = subtracted.clone().or(poly.map(|first| vec![first]));
    let terms = first.then(subtracted.repeated().collect::<Vec<_>>());
    node(terms, |(mut terms, rest), span, _| {
        terms.extend(rest.into_iter().flatten());
        match terms.len() {
            1 => terms.remove(0),
            _ => Poly {
                span,
                kind: PolyKind::Add(terms),
            },
        }
    })
}

/// `log(e)`, `⌈log₂ e⌉`, `(e)₊` and the like. A function's name is ordinary unless a parenthesis follows.
fn norm(poly: Rule<Poly>) -> Rule<PolyKind> {
    let one = difference(poly);
    let several = one.clone().separated_by(token(Comma)).at_least(1).collect();
    let function = name().map(|name| NormFunction::from_name(&name.text));
    let called = ahead(starts_call).ignore_then(function).then(between(
        OpenParen,
        several.boxed(),
        CloseParen,
    ));
    let log = ahead(|state, at| state.kind(at) == Some(OpenLog))
        .ignore_then(token(OpenLog))
        .ignore_then(operand(one.clone()))
        .then_ignore(token(CloseLog));
    let positive = ahead(starts_positive_part)
        .ignore_then(operand(one))
        .then_ignore(token(PositivePart));
    let all = choice([
        called.boxed(),
        log.map(|e| (Some(NormFunction::Log), vec![e])).boxed(),
        positive.map(|e| (Some(NormFunction::Pos), vec![e])).boxed(),
    ]);
    node(all, |(function, arguments), span, _| {
        applied(function.unwrap_or(NormFunction::Pos), span, arguments)
    })
}

/// A name, a function with its arguments, or anything in parentheses.
fn operand(inside: Rule<Poly>) -> Rule<Poly> {
    let variable = node(name(), |name, span, _| Poly {
        span,
        kind: PolyKind::Variable(name),
    });
    choice([
        between(OpenParen, inside.clone(), CloseParen),
        ahead(starts_call).ignore_then(inside).boxed(),
        variable,
    ])
    .boxed()
}

fn starts_call(state: &mut State, at: usize) -> bool {
    (state.kind(at), state.kind(at + 1)) == (Some(Name), Some(OpenParen))
        && NormFunction::from_name(&state.name(at).text).is_some()
}

fn starts_positive_part(state: &mut State, at: usize) -> bool {
    let mut open = 0usize;
    for last in at.. {
        match state.kind(last) {
            Some(OpenParen) => open += 1,
            Some(CloseParen) if open > 0 => open -= 1,
            None | Some(CloseBrace) => break,
            _ => {}
        }
        if open == 0 {
            return state.kind(last + 1) == Some(PositivePart);
        }
    }
    false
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
        norm(poly.clone()),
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
