//! The text of an item after some repairs, and the way between its places and the user's.

use bllp_syntax::surface::{Parse, Token, TokenKind, lex, parse};
use bllp_syntax::{Diagnostic, Span};

/// How many repaired texts are parsed before a syntax error is given up on.
const MOST_PARSES: usize = 300;

/// What may be missing. Each ends in a whole term, so that the next can follow.
const AFTER_A_TERM: [&str; 10] = [
    "end",
    ")",
    "]",
    "in ?",
    "else ?",
    "then ?",
    "=> ?",
    "with | _ => ?",
    "= ?",
    ". ?",
];
const BEFORE_A_TERM: [&str; 4] = ["?", "_", "| _ => ?", "Int"];

#[derive(Clone)]
pub(crate) struct Mended {
    pub(super) text: String,
    /// In order: each span that was replaced, and the length of what took its place.
    edits: Vec<(Span, u32)>,
}

impl Mended {
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn replace(&mut self, span: Span, new: &str) {
        self.text.replace_range(span.range(), new);
        self.edits.push((span, new.len() as u32));
    }

    pub(super) fn insert(&mut self, at: u32, new: &str) {
        self.replace(Span { start: at, end: at }, new);
    }

    /// Where a token of the user's text is now. None if a repair has removed it.
    pub(super) fn present(&self, span: Span) -> Option<Span> {
        self.edits.iter().try_fold(span, |span, &(old, length)| {
            let moved = |at: u32| at - old.end + old.start + length;
            match span {
                Span { start, end } if old.end <= start => Some(Span {
                    start: moved(start),
                    end: moved(end),
                }),
                _ => Some(span).filter(|span| span.end <= old.start),
            }
        })
    }

    /// The place in the user's text that a place has come from.
    pub(super) fn original(&self, at: u32) -> u32 {
        (self.edits.iter().rev()).fold(at, |at, &(old, length)| {
            match at.checked_sub(old.start + length) {
                Some(beyond) => old.end + beyond,
                None => at.min(old.start),
            }
        })
    }

    /// The text with tokens added and dropped until it parses. The repair that gets furthest goes first.
    pub(crate) fn parsing(text: &str) -> Option<Self> {
        let whole = Self {
            text: text.to_owned(),
            edits: Vec::new(),
        };
        let Some(first) = whole.fault() else {
            return Some(whole);
        };
        let (mut open, mut parses) = (vec![(first, whole)], 0);
        while let Some((fault, mended)) = open.pop().filter(|_| parses < MOST_PARSES) {
            let tried = open.len();
            for (repaired, added) in mended.repairs(fault) {
                parses += 1;
                match repaired.fault() {
                    None => return Some(repaired),
                    Some(next) if (added.start..added.end).contains(&next.start) => {}
                    Some(next) => open.insert(tried, (next, repaired)),
                }
            }
            open.sort_by_cached_key(|(fault, mended)| mended.original(fault.start));
        }
        None
    }

    /// Where the parser stops.
    fn fault(&self) -> Option<Span> {
        let fault = |text: &str| match parse(text) {
            Parse::Broken(broken) => Some(stop(text, &broken.error)),
            _ => None,
        };
        // The error of a text that ends too soon is on its last token, which is not at fault.
        fault(&self.text).and_then(|_| fault(&format!("{}\n^", self.text)))
    }

    /// The likeliest first, each with the span that it has added.
    fn repairs(&self, fault: Span) -> Vec<(Self, Span)> {
        let is_code = |token: &Token| token.kind != TokenKind::Comment;
        let tokens: Vec<_> = lex(&self.text).filter(is_code).collect();
        let (mut repairs, mut counts) = (Vec::new(), vec![tokens.len()]);
        let at_fault = tokens.partition_point(|token| token.span.start < fault.start);
        // An error about something that is not closed may point at its start.
        counts.splice(0..0, Some(at_fault).filter(|&it| it < tokens.len()));
        for before in counts
            .iter()
            .filter_map(|count| tokens.get(count.checked_sub(1)?))
        {
            let words = match before.kind {
                // It may end the `[a]` of a jump.
                TokenKind::CloseBracket => [&AFTER_A_TERM[..], &["?"]].concat(),
                kind if kind.ends_operand() => AFTER_A_TERM.to_vec(),
                _ => BEFORE_A_TERM.to_vec(),
            };
            for word in words {
                let (mut repaired, start) = (self.clone(), before.span.end);
                repaired.insert(start, &format!(" {word} "));
                let end = start + word.len() as u32 + 1;
                repairs.push((repaired, Span { start, end }));
            }
        }
        // The keyword and the name must stay.
        if let Some(token) = tokens.get(at_fault).filter(|_| at_fault > 1) {
            let mut repaired = self.clone();
            repaired.replace(token.span, " ");
            repairs.push((repaired, Span::default()));
        }
        repairs
    }
}

/// The error of an open `match` is on its keyword, and labels the last token that the parser took.
fn stop(text: &str, error: &Diagnostic) -> Span {
    let is_open_match = |token: Token| token.span == error.span && token.kind == TokenKind::Match;
    match error
        .labels
        .first()
        .filter(|_| lex(text).any(is_open_match))
    {
        Some(last) => Span {
            start: last.span.end,
            ..last.span
        },
        None => error.span,
    }
}
