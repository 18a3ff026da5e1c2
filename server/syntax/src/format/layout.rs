//! Where an item may break, and how its parts are indented.

use crate::Span;
use crate::lexer::is_line_break;
use crate::surface::{self as ast, PatternKind, TermId, TermKind, Token, TokenKind};
use std::ops::Range;

/// What stands before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    /// A line break if the innermost group does not fit on its line, else a space.
    Line,
    /// A line break only if the next words do not fit.
    Fill,
    Break,
}

/// A run of places that is indented, or breaks as a whole. Token `n` is place `2n + 1`, and the gap
/// before it is place `2n`.
pub(super) struct Block {
    pub(super) places: Range<usize>,
    pub(super) indent: usize,
    pub(super) is_group: bool,
}

/// The layout of the tokens that are not comments.
pub(super) struct Layout<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    pub(super) gaps: Vec<Gap>,
    /// Of two blocks at the same places, the later is the outer one.
    pub(super) blocks: Vec<Block>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(text: &'a str, tokens: &[Token], item: &ast::Item) -> Self {
        let code = tokens
            .iter()
            .filter(|token| token.kind != TokenKind::Comment);
        let tokens: Vec<_> = code.copied().collect();
        let mut layout = Self {
            text,
            gaps: spacing(text, &tokens),
            tokens,
            blocks: Vec::new(),
        };
        let end = layout.tokens.len();
        match item {
            ast::Item::Def(def) => {
                def.terms.iter().for_each(|term| layout.term(def, term));
                def.patterns
                    .iter()
                    .for_each(|pattern| layout.pattern(def, pattern));
                let body = layout.tokens_of(def[def.body].span);
                layout.head(body.start);
                layout.hang(body.clone());
                layout.line_as_written(body.start);
            }
            ast::Item::Data(data) => {
                let bars = data
                    .constructors
                    .iter()
                    .map(|c| layout.tokens_of(c.name.span).start - 1);
                for bar in bars.collect::<Vec<_>>() {
                    layout.line_as_written(bar);
                }
                layout.block(1..2 * end, 2, true);
            }
            _ => layout.head(end),
        }
        layout
    }

    fn tokens_of(&self, span: Span) -> Range<usize> {
        let index = |offset| {
            self.tokens
                .partition_point(|token| token.span.start < offset)
        };
        index(span.start)..index(span.end)
    }

    fn block(&mut self, places: Range<usize>, indent: usize, is_group: bool) {
        self.blocks.push(Block {
            places,
            indent,
            is_group,
        });
    }

    fn group(&mut self, tokens: Range<usize>) {
        self.block(2 * tokens.start + 1..2 * tokens.end, 0, true);
    }

    fn indent(&mut self, tokens: Range<usize>, by: usize) {
        self.block(2 * tokens.start..2 * tokens.end, by, false);
    }

    /// The tokens follow on the same line if they fit there, else indented on the next.
    fn hang(&mut self, tokens: Range<usize>) {
        self.gaps[tokens.start] = Gap::Line;
        self.block(2 * tokens.start..2 * tokens.end, 2, true);
    }

    /// A place where the author's own line break is kept.
    fn line_as_written(&mut self, token: usize) {
        let before = self.tokens[token - 1].span.range().end..self.tokens[token].span.range().start;
        self.gaps[token] = match self.text[before].contains(is_line_break) {
            true => Gap::Break,
            false => Gap::Line,
        };
    }

    /// The tokens before a body. They break before an outermost arrow, or before `costs`.
    fn head(&mut self, end: usize) {
        use TokenKind::*;
        let mut depth = 0;
        let mut starts = Vec::new();
        for (at, token) in self.tokens[..end].iter().enumerate() {
            match token.kind {
                OpenParen | OpenBracket => depth += 1,
                CloseParen | CloseBracket => depth -= 1,
                Lollipop | Arrow | Requires | Costs if depth == 0 => starts.push(at),
                _ => {}
            }
        }
        starts.into_iter().for_each(|at| self.gaps[at] = Gap::Fill);
        self.indent(0..end, 4);
    }

    fn pattern(&mut self, def: &ast::Def, pattern: &ast::Pattern) {
        let whole = self.tokens_of(pattern.span);
        match pattern.kind {
            PatternKind::Alias(..) => self.gaps[whole.start + 2] = Gap::Space,
            PatternKind::Alternatives(ref all) => {
                for &later in &all[1..] {
                    let bar = self.tokens_of(def[later].span).start - 1;
                    self.line_as_written(bar);
                    if self.gaps[bar] == Gap::Line {
                        self.gaps[bar] = Gap::Fill;
                    }
                }
            }
            PatternKind::Int(_) if whole.len() == 2 => self.sign(whole.start),
            _ => {}
        }
    }

    /// A minus sign stands right before its operand, unless that would make other tokens of them.
    fn sign(&mut self, minus: usize) {
        let (sign, next) = (self.tokens[minus], self.tokens[minus + 1]);
        let would_join = next.text(self.text).starts_with('-')
            || next.kind == TokenKind::Number && sign.span.end < next.span.start;
        self.gaps[minus + 1] = if would_join { Gap::Space } else { Gap::None };
    }

    fn term(&mut self, def: &ast::Def, term: &ast::Term) {
        let whole = self.tokens_of(term.span);
        let parts: Vec<_> = term
            .kind
            .parts()
            .map(|part| self.tokens_of(def[part].span))
            .collect();
        let is = |part: &TermId, test: fn(&TermKind) -> bool| test(&def[*part].kind);
        match (&term.kind, &parts[..]) {
            (TermKind::App(..), [_, argument]) => self.hang(argument.clone()),
            (TermKind::Instantiation(..) | TermKind::Operator(..), [left, ..]) => {
                self.hang(left.end..whole.end)
            }
            (TermKind::Negation(_), _) => self.sign(whole.start),
            (TermKind::Int(_), _) if whole.len() == 2 => self.sign(whole.start),
            (TermKind::List(_) | TermKind::Tuple(_), [_, rest @ ..]) => {
                for element in rest {
                    self.gaps[element.start] = Gap::Line;
                    self.block(2 * element.start..2 * element.end, 0, true);
                }
                self.indent(whole.start + 1..whole.end, 1);
            }
            (TermKind::Parenthesized(inner) | TermKind::Ascription(inner, _), _)
                if is(inner, has_lines) =>
            {
                self.indent(whole.start + 1..whole.end, 1);
            }
            (
                TermKind::Lambda(_, body)
                | TermKind::Mu(_, body)
                | TermKind::Named(_, body)
                | TermKind::Tick(body),
                [tokens],
            ) => match is(body, is_prefix) {
                true => self.gaps[tokens.start] = Gap::Fill,
                false => self.hang(tokens.clone()),
            },
            (TermKind::Let(..) | TermKind::Function(_), [bound, body]) => {
                self.hang(bound.clone());
                self.line_as_written(body.start);
                self.group(whole);
            }
            (TermKind::If(_, _, otherwise), [condition, yes, no]) => {
                self.indent(condition.clone(), 2);
                self.hang(yes.clone());
                self.line_as_written(yes.end);
                if !matches!(def[*otherwise].kind, TermKind::If(..)) {
                    self.hang(no.clone());
                }
                self.group(whole);
            }
            (TermKind::Match(_, cases), [scrutinee, ..]) => {
                self.indent(scrutinee.clone(), 2);
                self.line_as_written(scrutinee.end + 1);
                for case in cases {
                    let body = self.tokens_of(def[case.body].span);
                    if let Some(guard) = case.guard {
                        self.indent(self.tokens_of(def[guard].span), 4);
                    }
                    self.hang(body.clone());
                    self.line_as_written(body.end);
                }
                self.group(whole);
            }
            _ => {}
        }
    }
}

fn is_prefix(kind: &TermKind) -> bool {
    matches!(
        kind,
        TermKind::Lambda(..) | TermKind::Mu(..) | TermKind::Named(..) | TermKind::Tick(_)
    )
}

/// Whether its own keywords start lines when it breaks.
fn has_lines(kind: &TermKind) -> bool {
    matches!(
        kind,
        TermKind::Let(..) | TermKind::Function(_) | TermKind::If(..) | TermKind::Match(..)
    )
}

/// The gap before each token when all is on one line.
fn spacing(text: &str, tokens: &[Token]) -> Vec<Gap> {
    use TokenKind::*;
    let mut in_braces = false;
    let gaps = tokens.windows(2).map(|pair| {
        in_braces = (in_braces || pair[0].kind == OpenBrace) && pair[0].kind != CloseBrace;
        let is_tight = match (pair[0].kind, pair[1].kind) {
            (Requires | Costs, OpenBrace) | (Superscript, Superscript) => false,
            (OpenParen | OpenBracket | OpenBrace | Lambda | Bang | Tilde | At | Caret, _) => true,
            (_, CloseParen | CloseBracket | OpenBrace | CloseBrace | Dot | Comma) => true,
            (_, Caret | Superscript | CloseLog | PositivePart) => true,
            (Mu | Forall, _) => !pair[0].text(text).is_ascii(),
            (Star, _) | (_, Star) | (Name, OpenParen) => in_braces,
            _ => false,
        };
        if is_tight { Gap::None } else { Gap::Space }
    });
    [Gap::None].into_iter().chain(gaps).collect()
}
