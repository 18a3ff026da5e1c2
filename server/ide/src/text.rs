//! The text of an item: its tokens, and edits to it.

use bllp_analysis::Item;
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Parse, Token, TokenKind, lex};
use std::ops::Range;

/// A replacement of a range of bytes.
pub type Edit = (Range<usize>, String);

pub(crate) fn code_tokens(text: &str) -> Vec<Token> {
    let tokens = lex(text);
    tokens.filter(|t| t.kind != TokenKind::Comment).collect()
}

/// From the keyword to the last token, without the comments around them.
pub(crate) fn code_span(text: &str) -> Option<Span> {
    let mut tokens = lex(text).filter(|token| token.kind != TokenKind::Comment);
    let first = tokens.next()?.span;
    Some(first.to(tokens.last().map_or(first, |token| token.span)))
}

pub(crate) fn definition(item: Item<'_>) -> Option<&ast::Def> {
    match item.tree() {
        Parse::Item(ast::Item::Def(def)) => Some(def),
        _ => None,
    }
}

/// An offset in the file as one in the item.
pub(crate) fn relative(item: Item<'_>, offset: usize) -> u32 {
    offset.saturating_sub(item.start()) as u32
}

/// Whether a cursor is in the span or at one of its ends.
pub(crate) fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}

/// Each `(…)`, `[…]`, `{…}` and `match … end`, inner ones first.
pub(crate) fn brackets(tokens: &[Token]) -> Vec<Span> {
    use TokenKind::*;
    let (mut open, mut pairs) = (Vec::<Token>::new(), Vec::new());
    for &token in tokens {
        match (open.last().map(|opener| opener.kind), token.kind) {
            (_, OpenParen | OpenBracket | OpenBrace | Match) => open.push(token),
            (Some(OpenParen), CloseParen)
            | (Some(OpenBracket), CloseBracket)
            | (Some(OpenBrace), CloseBrace)
            | (Some(Match), End) => pairs.extend(open.pop().map(|first| first.span.to(token.span))),
            _ => {}
        }
    }
    pairs
}

/// The text on one line, without its comments.
pub(crate) fn one_line(text: &str) -> String {
    let mut line = String::new();
    let mut end = None;
    for token in code_tokens(text) {
        if end.is_some_and(|end| end < token.span.start) {
            line.push(' ');
        }
        line += token.text(text);
        end = Some(token.span.end);
    }
    line
}

/// At most `length` characters, the last of which is `…` if any were dropped.
pub(crate) fn cut(text: String, length: usize) -> String {
    if text.chars().nth(length).is_none() {
        return text;
    }
    let kept: String = text.chars().take(length.saturating_sub(1)).collect();
    format!("{}…", kept.trim_end())
}

/// Whether the letters of `query` come in order in `name`, in any case.
pub(crate) fn fits(query: &str, name: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    let mut wanted = query.chars().flat_map(char::to_lowercase);
    wanted.all(|letter| letters.any(|other| other == letter))
}
