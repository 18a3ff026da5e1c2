//! Operands with operators between them. They are read as one flat row and grouped afterwards, so
//! a level of precedence costs nothing where it is not used.

use super::{Rule, State, ahead, literals, node, token};
use crate::Span;
use crate::surface::TokenKind::{CloseParen, Minus};
use crate::surface::{Operator, TermId, TermKind};
use chumsky::prelude::*;

pub(super) fn operator() -> Rule<(Operator, Span)> {
    let symbols = one_of(Operator::ALL.map(|entry| entry.0));
    let operator = symbols.filter_map(Operator::of);
    node(operator, |operator, span, _| (operator, span))
}

/// Whether an operator stands last in its parentheses.
pub(super) fn is_last_operator(state: &mut State, at: usize) -> bool {
    state.kind(at + 1) == Some(CloseParen) && state.kind(at).and_then(Operator::of).is_some()
}

/// The same, with no space before the `)`. In `(x + )` an operand is still to be written.
pub(super) fn ends_section(state: &mut State, at: usize) -> bool {
    is_last_operator(state, at) && state.span(at..at + 1).end == state.span(at + 1..at + 2).start
}

pub(super) fn operators(operand: Rule<TermId>) -> Rule<TermId> {
    let operand = negated(operand);
    let has_operand = ahead(|state, at| !ends_section(state, at));
    let rest = has_operand
        .ignore_then(operator())
        .then(operand.clone())
        .repeated();
    node(
        operand.then(rest.collect::<Vec<_>>()),
        |(first, rest), _, state| group(first, rest, state),
    )
}

fn negated(operand: Rule<TermId>) -> Rule<TermId> {
    let number = node(literals::negative_number(), |value, span, state| {
        state.add_term(span, TermKind::Int(value))
    });
    let sign = ahead(|state, at| !literals::is_negative_number(state, at)).then(token(Minus));
    let signs = node(sign, |_, span, _| span).repeated().collect::<Vec<_>>();
    node(
        signs.then(operand.or(number)),
        |(signs, operand), span, state| {
            signs.into_iter().rfold(operand, |inner, sign| {
                state.add_term(sign.to(span), TermKind::Negation(inner))
            })
        },
    )
}

fn group(first: TermId, rest: Vec<((Operator, Span), TermId)>, state: &mut State) -> TermId {
    let mut join = |(left, operator, symbol): (TermId, Operator, Span), right| {
        let span = state.term_span(left).to(state.term_span(right));
        state.add_term(span, TermKind::Operator(operator, symbol, left, right))
    };
    // Left operands with their operators, which still wait for a right operand.
    let mut waiting: Vec<(TermId, Operator, Span)> = Vec::new();
    let mut last = first;
    for ((next, symbol), operand) in rest {
        let least = next.precedence() + u8::from(next.groups_right());
        while let Some(left) = waiting.pop_if(|(_, earlier, _)| earlier.precedence() >= least) {
            last = join(left, last);
        }
        waiting.push((last, next, symbol));
        last = operand;
    }
    waiting
        .into_iter()
        .rfold(last, |right, left| join(left, right))
}
