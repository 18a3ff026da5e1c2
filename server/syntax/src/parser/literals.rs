//! Numbers, characters and strings, in terms and in patterns.

use super::{Rule, State, ahead, node, token};
use crate::surface::TokenKind::*;
use crate::{Diagnostic, Span};
use chumsky::prelude::*;

pub(super) fn number() -> Rule<i64> {
    node(token(Number), |_, span, state| read_number(span, state))
}

/// Digits right after a minus sign that the lexer could not tell from a subtraction.
pub(super) fn negative_number() -> Rule<i64> {
    let parts = ahead(|state, at| is_negative_number(state, at))
        .then(any())
        .then(any());
    node(parts, |_, span, state| read_number(span, state))
}

pub(super) fn is_negative_number(state: &State, at: usize) -> bool {
    matches!(state.tokens.get(at..at + 2), Some([sign, digits])
        if (sign.kind, digits.kind) == (Minus, Number)
            && sign.span.end == digits.span.start)
}

fn read_number(span: Span, state: &mut State) -> i64 {
    state.text(span).parse().unwrap_or_else(|_| {
        let error = Diagnostic::error("syntax", span, "this number does not fit in an `Int`");
        let (least, most) = (i64::MIN, i64::MAX);
        state.refuse(error.note(format!("an `Int` has 64 bits: {least} to {most}")));
        0
    })
}

pub(super) fn character() -> Rule<char> {
    node(token(Character), |_, span, state| {
        unquote(span, state).chars().next().unwrap_or_default()
    })
}

pub(super) fn text() -> Rule<Box<str>> {
    node(token(Text), |_, span, state| unquote(span, state).into())
}

fn unquote(span: Span, state: &mut State) -> String {
    let start = span.range().start + 1;
    let mut characters = state.source[start..span.range().end - 1].char_indices();
    let mut read = String::new();
    while let Some((at, c)) = characters.next() {
        let escaped = (c == '\\').then(|| characters.next()).flatten();
        read.push(match escaped {
            None => c,
            Some((_, 'n')) => '\n',
            Some((_, 't')) => '\t',
            Some((_, c @ ('\\' | '\'' | '"'))) => c,
            Some((after, other)) => {
                let span = Span::from(start + at..start + after + other.len_utf8());
                let error = Diagnostic::error("syntax", span, "there is no such escape");
                state.refuse(error.note(r#"the escapes are `\n`, `\t`, `\\`, `\'` and `\"`"#));
                break;
            }
        });
    }
    read
}
