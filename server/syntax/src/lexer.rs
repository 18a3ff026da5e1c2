//! Text to tokens. Every text has tokens: a stray character becomes an `Unknown` one.

use crate::Span;
use crate::surface::{Token, TokenKind};
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::hash::BuildHasher;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

pub(crate) const RAISED_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

const REQUIRES: &str = "requires";
const OPEN_LOG: &str = "⌈log₂";

/// The tokens of an item or of a whole file, with the comments and without the white space.
pub fn lex(text: &str) -> impl Iterator<Item = Token> + '_ {
    Lexer {
        text,
        at: 0,
        region: Region::Declaration,
        after_operand: false,
    }
}

/// Whether `text` is one name that can be bound and used: no keyword, and not `_`.
pub fn is_name(text: &str) -> bool {
    let is_whole = |token: Token| token.kind == TokenKind::Name && token.text(text) == text;
    text != "_" && lex(text).next().is_some_and(is_whole)
}

/// A name in normal form C, so that composed and decomposed accents are one name.
pub fn normalize(name: &str) -> Arc<str> {
    if name.is_ascii() {
        shared(name)
    } else {
        shared(&name.nfc().collect::<String>())
    }
}

/// Most names were seen a moment ago, and sharing them saves an allocation each. The table has a
/// fixed size, so it does not grow over a long session.
fn shared(name: &str) -> Arc<str> {
    const SLOTS: usize = 1024;
    thread_local! {
        static RECENT: RefCell<Vec<Option<Arc<str>>>> = RefCell::new(vec![None; SLOTS]);
    }
    RECENT.with_borrow_mut(|recent| {
        let slot = &mut recent[FxBuildHasher.hash_one(name) as usize % SLOTS];
        let known = slot.take().filter(|known| **known == *name);
        slot.insert(known.unwrap_or_else(|| name.into())).clone()
    })
}

/// What the lexer is inside. In a term, `x -o` subtracts, `(-1)` is a literal and `->` is `=>`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Declaration,
    DefinitionHead,
    Term,
    /// A type in a term, which ends when this many parentheses have closed.
    Annotation(u32),
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    region: Region,
    after_operand: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let (kind, length) = self.measure(rest.chars().next()?, rest);
        self.at = start + length;
        self.pass(kind);
        let span = Span::from(start..self.at);
        Some(Token { kind, span })
    }
}

impl Lexer<'_> {
    fn measure(&self, first: char, rest: &str) -> (TokenKind, usize) {
        let after = &rest[first.len_utf8()..];
        let run = |fits: fn(char) -> bool| rest.len() - after.trim_start_matches(fits).len();
        let is_digit = |c: char| c.is_ascii_digit();
        let in_term = self.region == Region::Term;
        match first {
            'r' if self.region == Region::DefinitionHead && starts_requirement(rest) => {
                (TokenKind::Requires, REQUIRES.len())
            }
            '⌈' if rest.starts_with(OPEN_LOG) => (TokenKind::OpenLog, OPEN_LOG.len()),
            '⌉' => (TokenKind::CloseLog, first.len_utf8()),
            '₊' => (TokenKind::PositivePart, first.len_utf8()),
            '−' if self.region == Region::DefinitionHead => (TokenKind::Minus, first.len_utf8()),
            _ if starts_name(first) => word(rest, run(continues_name)),
            '0'..='9' => (TokenKind::Number, run(is_digit)),
            '-' if after.starts_with('-') => (TokenKind::Comment, run(|c| !is_line_break(c))),
            '-' if in_term && !self.after_operand && after.starts_with(is_digit) => {
                (TokenKind::Number, run(is_digit))
            }
            '-' if in_term && after.starts_with('>') => (TokenKind::FatArrow, 2),
            '→' if in_term => (TokenKind::FatArrow, first.len_utf8()),
            '-' if in_term && after.starts_with('o') => (TokenKind::Minus, 1),
            '?' if after.starts_with(starts_name) => (TokenKind::Hole, run(continues_name)),
            '?' => (TokenKind::Hole, 1),
            '"' => match quoted(rest, '"') {
                Some(length) => (TokenKind::Text, length),
                None => (TokenKind::Unknown, run(|c| !is_line_break(c))),
            },
            '\'' => character(rest).map_or((TokenKind::Unknown, 1), |n| (TokenKind::Character, n)),
            // The micro sign, and the Greek raised dot, whose normal form is `·`.
            '\u{b5}' => (TokenKind::Mu, 2),
            '\u{387}' => (TokenKind::Star, 2),
            _ if RAISED_DIGITS.contains(&first) => {
                (TokenKind::Superscript, run(|c| RAISED_DIGITS.contains(&c)))
            }
            _ => [2, first.len_utf8()]
                .into_iter()
                .find_map(|length| Some((TokenKind::from_spelling(rest.get(..length)?)?, length)))
                .unwrap_or((TokenKind::Unknown, first.len_utf8())),
        }
    }

    fn pass(&mut self, kind: TokenKind) {
        use TokenKind::*;
        if kind == Comment {
            return;
        }
        self.after_operand = kind.ends_operand();
        self.region = match (self.region, kind) {
            (_, Def) => Region::DefinitionHead,
            _ if kind.starts_item() => Region::Declaration,
            (Region::DefinitionHead, Equals) | (Region::Annotation(0 | 1), CloseParen) => {
                Region::Term
            }
            (Region::Term, Colon) => Region::Annotation(1),
            (Region::Term, At) => Region::Annotation(0),
            (Region::Annotation(open), OpenParen) => Region::Annotation(open + 1),
            (Region::Annotation(open), CloseParen) => Region::Annotation(open - 1),
            // That `@` was in a pattern.
            (Region::Annotation(0), _) => Region::Term,
            (region, _) => region,
        };
    }
}

fn word(rest: &str, length: usize) -> (TokenKind, usize) {
    let (word, after) = rest.split_at(length);
    match TokenKind::from_spelling(word) {
        Some(TokenKind::Let) if after.starts_with('!') => (TokenKind::LetStrict, length + 1),
        Some(TokenKind::Exists) if !after.trim_start_matches(is_space).starts_with('{') => {
            (TokenKind::Name, length)
        }
        keyword => (keyword.unwrap_or(TokenKind::Name), length),
    }
}

/// No size holds a comparison, so this is never a type that is named `requires`.
fn starts_requirement(rest: &str) -> bool {
    let after = rest.strip_prefix(REQUIRES).unwrap_or_default();
    let inside = after.trim_start_matches(is_space).strip_prefix('{');
    let inside = inside.and_then(|inside| inside.split(['{', '}']).next());
    inside.is_some_and(|inside| inside.contains(['<', '≤', '>', '≥', '=']))
}

/// The length of the literal that `rest` starts with, if it is closed on its line.
fn quoted(rest: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        if is_line_break(c) {
            break;
        } else if c == quote && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// Quotes around one character or one escape, so that the `'a` of other languages opens nothing.
fn character(rest: &str) -> Option<usize> {
    let characters = if rest[1..].starts_with('\\') { 4 } else { 3 };
    let longest = rest.chars().take(characters).map(char::len_utf8).sum();
    quoted(&rest[..longest], '\'').filter(|&length| length > 2)
}

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// The number of line breaks in `text`, where CRLF is one.
pub(crate) fn line_breaks(text: &str) -> usize {
    text.matches(is_line_break).count() - text.matches("\r\n").count()
}

/// Includes the zero-width space and the byte-order mark, which pasting leaves behind unseen.
fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

/// Unicode allows these in identifiers, but here they are symbols.
fn is_symbol(c: char) -> bool {
    matches!(c, 'λ' | 'μ' | '\u{b5}' | '·' | '\u{387}')
}

fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c) && !is_symbol(c)
}

pub(crate) fn continues_name(c: char) -> bool {
    matches!(c, '\'' | '′') || unicode_ident::is_xid_continue(c) && !is_symbol(c)
}
