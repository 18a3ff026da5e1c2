//! A text as the words of OCaml and Haskell, which have more symbols than bllp, and other comments.

use crate::lexer::{continues_name, is_line_break};
use crate::surface::{TokenKind, lex};
use std::ops::Range;

/// Longer ones first.
const SYMBOLS: [&str; 20] = [
    "===", ">>=", "<$>", "<*>", "<>", "/=", "|>", "..", "!!", "//", "@@", "**", "<-", ";;", "\\\\",
    ">>", ":=", "+.", "*.", "/.",
];

pub(super) struct Word<'a> {
    /// `Unknown` for a symbol of the other languages, a name in backticks and an `'a`.
    pub(super) kind: TokenKind,
    /// In ASCII, for a symbol with two spellings.
    pub(super) text: &'a str,
    pub(super) bytes: Range<usize>,
    pub(super) column: usize,
    pub(super) starts_line: bool,
    /// What is written before it: white space and comments.
    pub(super) gap: String,
    /// What is written for it.
    pub(super) written: String,
}

pub(super) struct Words<'a> {
    pub(super) words: Vec<Word<'a>>,
    /// What is written after the last.
    pub(super) rest: String,
    /// Where each `(* … *)` and `{- … -}` opens.
    pub(super) comments: Vec<Range<usize>>,
}

pub(super) fn scan(source: &str) -> Words<'_> {
    let (mut words, mut comments) = (Vec::<Word<'_>>::new(), Vec::new());
    let (mut gap, mut end) = (String::new(), 0);
    while let Some(token) = lex(&source[end..]).next() {
        let start = end + token.span.range().start;
        gap += &source[end..start];
        let rest = &source[start..];
        if let Some(inside) = comment(rest) {
            comments.push(start..start + 2);
            end = start + inside.len() + 4;
            let lines = inside.trim_end().split_inclusive('\n');
            gap.extend(lines.flat_map(|line| ["--", line]));
            let after = source[end..].split(is_line_break).next();
            gap.extend(after.filter(|it| !it.trim().is_empty()).map(|_| '\n'));
            continue;
        }
        let (kind, length) = measure(token.kind, token.span.range().len(), rest);
        end = start + length;
        if kind == TokenKind::Comment {
            gap += &rest[..length];
            continue;
        }
        let previous = words.last().map(|it| (it.bytes.start, it.column));
        let (from, column) = previous.unwrap_or_default();
        let line = source[from..start].rsplit(is_line_break).next();
        let line = line.unwrap_or_default();
        let starts_line = previous.is_none() || line.len() < start - from;
        words.push(Word {
            kind,
            text: kind.ascii().unwrap_or(&rest[..length]),
            bytes: start..end,
            column: line.chars().count() + if starts_line { 0 } else { column },
            starts_line,
            gap: std::mem::take(&mut gap),
            written: rest[..length].to_owned(),
        });
    }
    Words {
        words,
        rest: gap + &source[end..],
        comments,
    }
}

/// The words of a comment that `rest` starts with.
fn comment(rest: &str) -> Option<&str> {
    let closer = match rest.get(..2)? {
        "(*" => "*)",
        "{-" => "-}",
        _ => return None,
    };
    let inside = &rest[2..][..rest[2..].find(closer)?];
    // `(* 2)` is a function.
    let close = inside.find(')');
    let is_section = close.is_some_and(|close| !inside[..close].contains('('));
    (!inside.ends_with('(') && !is_section).then_some(inside)
}

/// The word that begins with a token.
fn measure(kind: TokenKind, length: usize, rest: &str) -> (TokenKind, usize) {
    let name = |from: usize| rest.len() - rest[from..].trim_start_matches(continues_name).len();
    if let Some(symbol) = SYMBOLS.iter().find(|it| rest.starts_with(**it)) {
        return (TokenKind::Unknown, symbol.len());
    }
    match kind {
        TokenKind::Unknown if rest.starts_with('`') && rest[name(1)..].starts_with('`') => {
            (kind, name(1) + 1)
        }
        TokenKind::Unknown if rest.starts_with('\'') => (kind, name(1)),
        TokenKind::Lollipop if rest.starts_with('-') && name(1) > 2 => (TokenKind::Minus, 1),
        TokenKind::Name if super::names::is_module(&rest[..length]) => {
            let is_qualified = rest[length..].starts_with('.') && name(length + 1) > length + 1;
            (
                kind,
                if is_qualified {
                    name(length + 1)
                } else {
                    length
                },
            )
        }
        _ => (kind, length),
    }
}
