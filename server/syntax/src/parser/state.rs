//! What the parser keeps while it reads one item.

use crate::surface::{
    MAX_TUPLE, Name, Pattern, PatternId, PatternKind, Term, TermId, TermKind, Token, TokenKind, lex,
};
use crate::{Diagnostic, MAX_TERM_DEPTH, MAX_TYPE_DEPTH, Span, normalize};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// The names that may be μ-variables although no `mu` of the item binds them.
pub(crate) enum Assumed {
    Any,
    /// Sorted.
    Only(Vec<Arc<str>>),
}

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
    pub(super) patterns: Vec<Pattern>,
    pattern_heights: Vec<u32>,
    depths: [u32; 2],
    assumed: Assumed,
    /// How many `mu`s of each name are around the current place.
    continuations: FxHashMap<Arc<str>, u32>,
    /// The token after the last `[a]` that was a jump.
    after_jump: usize,
    pub(super) undecided: Vec<Name>,
    pub(super) arrow: Option<Span>,
    /// The token at which a recursive rule last began.
    frontier: usize,
    /// The first fault that the grammar does not see, such as a limit.
    pub(super) refusal: Option<Diagnostic>,
}

impl State {
    pub(super) fn new(source: &str, assumed: Assumed) -> Self {
        let tokens = lex(source).filter(|token| token.kind != TokenKind::Comment);
        Self {
            source: source.to_owned(),
            tokens: tokens.collect(),
            terms: Vec::new(),
            heights: Vec::new(),
            patterns: Vec::new(),
            pattern_heights: Vec::new(),
            depths: [0; 2],
            assumed,
            continuations: FxHashMap::default(),
            after_jump: 0,
            undecided: Vec::new(),
            arrow: None,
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

    pub(super) fn check_tuple(&mut self, parts: usize, span: Span) {
        if parts > MAX_TUPLE {
            let message = format!("this tuple has more than the limit of {MAX_TUPLE} parts");
            let error = Diagnostic::error("limit", span, message);
            self.refuse(error.note("use a list, or declare a type with `data`"));
        }
    }

    /// Counts a `mu` whose body begins (1) or has ended (-1).
    pub(super) fn count_mu(&mut self, name: &Name, change: i32) {
        let count = self.continuations.entry(name.text.clone()).or_default();
        *count = count.saturating_add_signed(change);
    }

    /// Whether a jump begins at a token, and not a list of one name.
    pub(super) fn is_jump(&mut self, at: usize) -> bool {
        use TokenKind::{CloseBracket, Minus, Name, OpenBracket};
        if (at..at + 3)
            .map(|at| self.kind(at))
            .ne([OpenBracket, Name, CloseBracket].map(Some))
        {
            return false;
        }
        let name = self.name(at + 1);
        let is_bound = self.continuations.get(&name.text).is_some_and(|&n| n > 0);
        let has_body = (self.kind(at + 3)).is_some_and(|k| k.starts_argument() || k == Minus);
        let is_argument =
            at != self.after_jump && self.kind(at - 1).is_some_and(TokenKind::ends_operand);
        // A list is not applied or subtracted from, so only an argument can be read both ways.
        if is_bound || !has_body || !is_argument {
            return is_bound || has_body;
        }
        let is_assumed = match &self.assumed {
            Assumed::Any => true,
            Assumed::Only(names) => names.binary_search(&name.text).is_ok(),
        };
        if self.undecided.last() != Some(&name) {
            self.undecided.push(name);
        }
        is_assumed
    }

    /// Like [`Self::is_jump`], for the rule that goes on to read it.
    pub(super) fn begin_jump(&mut self, at: usize) -> bool {
        let is_jump = self.is_jump(at);
        if is_jump {
            self.after_jump = at + 3;
        }
        is_jump
    }

    fn check_height(&mut self, height: u32, span: Span) {
        if height > MAX_TERM_DEPTH {
            let last = self.tokens.partition_point(|t| t.span.end < span.end);
            self.check_depth(Nesting::Term, height, self.span(last..last + 1));
        }
    }

    pub(super) fn add_term(&mut self, span: Span, kind: TermKind) -> TermId {
        let levels = match &kind {
            TermKind::Lambda(parameters, _) => parameters.len(),
            TermKind::Function(function) => 1 + function.parameters.len(),
            TermKind::List(elements) => 1 + elements.len(),
            TermKind::Text(text) => 1 + text.chars().count(),
            _ => 1,
        };
        let below = kind.parts().map(|part| self.height(part)).max();
        let height = below.unwrap_or(0).saturating_add(levels as u32);
        self.check_height(height, span);
        self.heights.push(height);
        self.terms.push(Term { span, kind });
        TermId(self.terms.len() as u32 - 1)
    }

    pub(super) fn add_pattern(&mut self, span: Span, kind: PatternKind) -> PatternId {
        let levels = match &kind {
            PatternKind::List(elements) => 1 + elements.len(),
            PatternKind::Text(text) => 1 + text.chars().count(),
            _ => 1,
        };
        let below = kind
            .parts()
            .iter()
            .map(|part| self.pattern_heights[part.0 as usize]);
        let height = below.max().unwrap_or(0).saturating_add(levels as u32);
        self.check_height(height, span);
        self.pattern_heights.push(height);
        self.patterns.push(Pattern { span, kind });
        PatternId(self.patterns.len() as u32 - 1)
    }

    pub(super) fn pattern_span(&self, pattern: PatternId) -> Span {
        self.patterns[pattern.0 as usize].span
    }

    pub(super) fn height(&self, term: TermId) -> u32 {
        self.heights[term.0 as usize]
    }

    pub(super) fn term_span(&self, term: TermId) -> Span {
        self.terms[term.0 as usize].span
    }
}
