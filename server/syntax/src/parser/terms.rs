//! Terms. They go into the state's flat array, so a deep one is dropped without recursion.

use super::{
    Extra, Nesting, Rule, State, Tokens, between, fitted, name, names, nested, node, token,
};
use crate::TokenKind::{self, *};
use crate::ast::{self, Arm, Formula, Operator, TermId, TermKind};
use crate::{Diagnostic, Span};
use chumsky::prelude::*;

pub(super) fn term(ty: Rule<ast::Type>) -> Rule<TermId> {
    let term = recursive(|term| {
        let term = term.boxed();
        let open_ended = open_ended(term.clone());
        let application = application(atom(term, ty.clone()), open_ended.clone(), ty);
        nested(Nesting::Term, operators(application.or(open_ended).boxed()))
    });
    term.boxed()
}

fn added(kind: impl Parser<'static, Tokens, TermKind, Extra> + 'static) -> Rule<TermId> {
    node(kind, |kind, span, state| state.add_term(span, kind))
}

/// A term whose end is marked.
fn atom(term: Rule<TermId>, ty: Rule<ast::Type>) -> Rule<TermId> {
    let ascription = token(Colon).ignore_then(ty.map(Box::new)).or_not();
    let inside = term.clone().then(ascription).map(|parts| match parts {
        (inner, None) => TermKind::Parenthesized(inner),
        (inner, Some(ty)) => TermKind::Ascription(inner, ty),
    });
    let arm = between(Bar, name().then(names(0)).boxed(), FatArrow)
        .then(term.clone())
        .map(|((head, fields), body)| Arm { head, fields, body });
    let matching = between(Match, term, With)
        .then(arm.repeated().at_least(1).collect())
        .then_ignore(token(End))
        .map(|(scrutinee, arms)| TermKind::Match(scrutinee, fitted(arms)));
    added(choice([
        name().map(TermKind::Name).boxed(),
        between(OpenParen, inside.boxed(), CloseParen),
        node(token(Number), |_, span, state| literal(span, state)),
        matching.boxed(),
    ]))
}

fn literal(span: Span, state: &mut State) -> TermKind {
    TermKind::Int(state.text(span).parse().unwrap_or_else(|_| {
        let error = Diagnostic::error("syntax", span, "this number does not fit in an `Int`");
        let (least, most) = (i64::MIN, i64::MAX);
        state.refuse(error.note(format!("an `Int` has 64 bits: {least} to {most}")));
        0
    }))
}

/// A term that reaches as far right as it can.
fn open_ended(term: Rule<TermId>) -> Rule<TermId> {
    let lambda = (between(Lambda, names(1), Dot).then(term.clone()))
        .map(|(names, body)| TermKind::Lambda(names, body));
    let mu =
        (between(Mu, name(), Dot).then(term.clone())).map(|(name, body)| TermKind::Mu(name, body));
    let named = (between(OpenBracket, name(), CloseBracket).then(term.clone()))
        .map(|(name, body)| TermKind::Named(name, body));
    let binding = (token(Let).to(false).or(token(LetStrict).to(true)))
        .then(name())
        .then(between(Equals, term.clone(), In))
        .then(term.clone())
        .map(|(((strict, name), bound), body)| TermKind::Let {
            strict,
            name,
            bound,
            body,
        });
    let conditional = (token(If).ignore_then(term.clone()))
        .then(between(Then, term.clone(), Else))
        .then(term.clone())
        .map(|((condition, yes), no)| TermKind::If(condition, yes, no));
    let tick = token(Tick).ignore_then(term).map(TermKind::Tick);
    added(choice([
        lambda.boxed(),
        mu.boxed(),
        named.boxed(),
        binding.boxed(),
        conditional.boxed(),
        tick.boxed(),
    ]))
}

enum Argument {
    Term(TermId),
    Formula(Box<Formula>),
}

fn application(atom: Rule<TermId>, open_ended: Rule<TermId>, ty: Rule<ast::Type>) -> Rule<TermId> {
    let indices = names(0).then_ignore(token(Dot)).or_not();
    let formula = node(
        token(At).ignore_then(between(OpenParen, indices.then(ty).boxed(), CloseParen)),
        |(indices, body), span, _| {
            Argument::Formula(Box::new(Formula {
                span,
                indices: indices.unwrap_or_default(),
                body,
            }))
        },
    );
    let argument = (atom.clone().or(open_ended).map(Argument::Term)).or(formula);
    let application = atom.foldl_with(argument.boxed().repeated(), |function, argument, extra| {
        let state: &mut State = extra.state();
        let (last, kind) = match argument {
            Argument::Term(term) => (state.term_span(term), TermKind::App(function, term)),
            Argument::Formula(f) => (f.span, TermKind::Instantiation(function, f)),
        };
        state.add_term(state.term_span(function).to(last), kind)
    });
    application.boxed()
}

/// Tightest first. All associate to the left.
const PRECEDENCE: [&[(TokenKind, Operator)]; 3] = [
    &[(Star, Operator::Multiply)],
    &[(Plus, Operator::Add), (Minus, Operator::Subtract)],
    &[
        (Less, Operator::Less),
        (LessOrEqual, Operator::LessOrEqual),
        (EqualEqual, Operator::Equal),
    ],
];

fn operators(operand: Rule<TermId>) -> Rule<TermId> {
    PRECEDENCE.into_iter().fold(operand, |operand, level| {
        let spellings = level.iter().map(|&(kind, op)| token(kind).to(op));
        let rest = choice(spellings.collect::<Vec<_>>()).then(operand.clone());
        let chain = operand.foldl_with(rest.repeated(), |left, (operator, right), extra| {
            let state: &mut State = extra.state();
            let span = state.term_span(left).to(state.term_span(right));
            state.add_term(span, TermKind::Operator(operator, left, right))
        });
        chain.boxed()
    })
}
