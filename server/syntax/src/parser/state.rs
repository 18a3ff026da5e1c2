//! What the parser keeps while it reads one item.

use crate::ast::{Name, Term, TermId, TermKind};
use crate::{Diagnostic, MAX_TERM_DEPTH, MAX_TYPE_DEPTH, Span, Token, TokenKind, lex, normalize};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum Nesting {
    Term,
    /// Types and polynomials.
    Type,
}

pub(super) struct State {
    pub(super) source: String,
    /// Without the comments.
    pub(super) tokens: Vec<Token>,
    pub(super) terms: Vec<Term>,
    /// The height of each term's tree. Long chains of operators are deep without any recursion.
    heights: Vec<u32>,
    depths: [u32; 2],
    /// The token at which a recursive rule last began.
    frontier: usize,
    /// The first fault that the grammar does not see, such as a limit.
    pub(super) refusal: Option<Diagnostic>,
}

impl State {
    pub(super) fn new(source: &str) -> Self {
        let tokens = lex(source).filter(|token| token.kind != TokenKind::Comment);
        Self {
            source: source.to_owned(),
            tokens: tokens.collect(),
            terms: Vec::new(),
            heights: Vec::new(),
            depths: [0; 2],
            frontier: 0,
            refusal: None,
        }
    }

    pub(super) fn kind(&self, at: usize) -> Option<TokenKind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    /// The bytes of a run of tokens. Past the end, those of the last token.
    pub(super) fn span(&self, tokens: Range<usize>) -> Span {
        let span = |at: usize| {
            let token = self.tokens.get(at).or(self.tokens.last());
            token.map(|token| token.span).unwrap_or_default()
        };
        span(tokens.start).to(span(tokens.end.saturating_sub(1).max(tokens.start)))
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.source.get(span.range()).unwrap_or_default()
    }

    pub(super) fn name(&self, at: usize) -> Name {
        let span = self.span(at..at + 1);
        let text = normalize(self.text(span));
        Name { text, span }
    }

    pub(super) fn refuse(&mut self, error: Diagnostic) {
        self.refusal.get_or_insert(error);
    }

    /// Whether a recursive rule may begin at a token. The parser comes back to a place only after
    /// a syntax error, and trying again there would take exponential time.
    pub(super) fn enter(&mut self, nesting: Nesting, at: usize) -> bool {
        if at < self.frontier {
            return false;
        }
        self.frontier = at;
        self.depths[nesting as usize] += 1;
        self.check_depth(
            nesting,
            self.depths[nesting as usize],
            self.span(at..at + 1),
        );
        self.refusal.is_none()
    }

    pub(super) fn leave(&mut self, nesting: Nesting) {
        self.depths[nesting as usize] -= 1;
    }

    pub(super) fn check_depth(&mut self, nesting: Nesting, depth: u32, span: Span) {
        let (what, limit, advice) = match nesting {
            Nesting::Term => ("term", MAX_TERM_DEPTH, "a definition of its own"),
            Nesting::Type => ("type", MAX_TYPE_DEPTH, "a `type` alias"),
        };
        if depth > limit && self.refusal.is_none() {
            let message = format!("this {what} is nested deeper than the limit of {limit} levels");
            let error = Diagnostic::error("limit", span, message);
            self.refuse(error.note(format!("move a part of it into {advice}")));
        }
    }

    pub(super) fn add_term(&mut self, span: Span, kind: TermKind) -> TermId {
        let levels = match &kind {
            TermKind::Lambda(names, _) => names.len(),
            _ => 1,
        };
        let below = kind.parts().map(|part| self.height(part)).max();
        let height = below.unwrap_or(0).saturating_add(levels as u32);
        if height > MAX_TERM_DEPTH {
            let last = self.tokens.partition_point(|t| t.span.end < span.end);
            self.check_depth(Nesting::Term, height, self.span(last..last + 1));
        }
        self.heights.push(height);
        self.terms.push(Term { span, kind });
        TermId(self.terms.len() as u32 - 1)
    }

    pub(super) fn height(&self, term: TermId) -> u32 {
        self.heights[term.0 as usize]
    }

    pub(super) fn term_span(&self, term: TermId) -> Span {
        self.terms[term.0 as usize].span
    }
}
