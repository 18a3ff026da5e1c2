//! The names of an item that does not parse, read from its tokens alone.
//!
//! It also tells what may come after any prefix of an item, which is what completion asks.

use super::scopes::{Globals, Mark, Scopes};
use super::{Local, Space};
use bllp_syntax::TokenKind::{self, *};
use bllp_syntax::{Token, ast, normalize};

/// How many unclosed constructs a closing token may skip. It keeps the scan linear.
const MAX_UNCLOSED: usize = 32;

/// What a name would be if it came next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Nothing,
    Declaration(Space),
    Binder(Local),
    LetBinder(Local),
    Pattern,
    Use(Space),
    CostModel,
    Calculus,
}

/// A construct that is still open.
struct Frame {
    opener: TokenKind,
    mark: Mark,
    /// What is expected once it closes.
    after: Expected,
    /// The variable of a `let`.
    binder: Option<usize>,
}

pub(crate) struct Scan<'a> {
    pub(crate) scopes: Scopes<'a>,
    pub(crate) expected: Expected,
    /// The keyword of the item.
    item: Option<TokenKind>,
    frames: Vec<Frame>,
}

impl<'a> Scan<'a> {
    /// The tokens come from `text`, without the comments.
    pub(crate) fn new(text: &str, tokens: &[Token], globals: &'a dyn Globals) -> Self {
        let mut scan = Self {
            scopes: Scopes::new(globals),
            expected: Expected::Nothing,
            item: None,
            frames: Vec::new(),
        };
        for (at, token) in tokens.iter().enumerate() {
            let rest = &tokens[at + 1..];
            match token.kind {
                Name => {
                    let (text, span) = (normalize(token.text(text)), token.span);
                    scan.name(
                        &ast::Name { text, span },
                        rest.first().map(|next| next.kind),
                    );
                }
                OpenParen if at > 0 && tokens[at - 1].kind == At => scan.instantiation(rest),
                kind => scan.symbol(kind),
            }
        }
        scan
    }

    /// The keywords that go on with the innermost open construct.
    pub(crate) fn closers(&self) -> &'static [&'static str] {
        match self.frames.last().map(|frame| frame.opener) {
            Some(Let) => &["in"],
            Some(Match) => &["with", "end"],
            Some(If) => &["then", "else"],
            _ => &[],
        }
    }

    fn name(&mut self, name: &ast::Name, next: Option<TokenKind>) {
        match self.expected {
            Expected::Declaration(space) => {
                self.scopes.declare(name, space);
                self.expected = match (self.item, space) {
                    (Some(Def), _) => Expected::Binder(Local::Parameter),
                    (_, Space::Type) => Expected::Binder(Local::TypeVariable),
                    _ => Expected::Use(Space::Type),
                };
            }
            Expected::Binder(kind) => self.scopes.bind(name, kind),
            Expected::LetBinder(kind) => {
                let binder = self.scopes.introduce(name, kind);
                if let Some(frame) = self.frames.last_mut() {
                    frame.binder = Some(binder);
                }
            }
            Expected::Pattern => {
                self.scopes.pattern(name, next == Some(Name));
                self.expected = Expected::Binder(Local::Value);
            }
            // `C(…)` and `sum(…)`
            Expected::Use(Space::Size) if next == Some(OpenParen) => {}
            Expected::Use(space) => self.scopes.mention(name, space),
            Expected::Nothing | Expected::CostModel | Expected::Calculus => {}
        }
    }

    fn instantiation(&mut self, rest: &[Token]) {
        self.open(OpenParen);
        self.expected = match rest.iter().find(|token| token.kind != Name) {
            Some(token) if token.kind == Dot => Expected::Binder(Local::Size),
            _ => Expected::Use(Space::Type),
        };
    }

    fn symbol(&mut self, kind: TokenKind) {
        const TERM: Expected = Expected::Use(Space::Term);
        const TYPE: Expected = Expected::Use(Space::Type);
        if kind.starts_item() {
            self.item = Some(kind);
        }
        match kind {
            OpenParen | OpenBrace | Match | If => self.open(kind),
            Let | LetStrict => self.open(Let),
            _ => {}
        }
        self.expected = match (kind, self.expected) {
            (Def | Assume, _) => Expected::Declaration(Space::Term),
            (Type | Data, _) => Expected::Declaration(Space::Type),
            (Import, _) => Expected::Use(Space::Import),
            (Calculus, _) => Expected::Calculus,
            (Costs, _) => Expected::CostModel,
            (Equals | Bar, _) if self.item == Some(Data) => Expected::Declaration(Space::Term),
            (Equals, _) if self.item != Some(Def) => TYPE,
            (Colon, _) | (Dot, Expected::Binder(Local::TypeVariable | Local::Size)) => TYPE,
            (Equals | Dot | FatArrow | Match | If, _) => TERM,
            (Lambda, _) => Expected::Binder(Local::Parameter),
            (Mu, _) => Expected::Binder(Local::Continuation),
            (Forall, _) => Expected::Binder(Local::TypeVariable),
            (Let | LetStrict, _) => Expected::LetBinder(Local::of_let(kind == LetStrict)),
            (OpenBracket, Expected::Declaration(_)) => Expected::Declaration(Space::Continuation),
            (OpenBracket, TERM) => Expected::Use(Space::Continuation),
            (CloseBracket, Expected::Use(Space::Continuation)) => TERM,
            (OpenBrace, Expected::Binder(Local::TypeVariable)) => Expected::Binder(Local::Size),
            (OpenBrace, _) => Expected::Use(Space::Size),
            (CloseBrace, _) => self.close(OpenBrace),
            (CloseParen, _) => self.close(OpenParen),
            (In, _) => self.close(Let),
            (End, _) => self.close(Match),
            (Else, _) => self.close(If),
            (Then, _) => self.next_part(If, TERM),
            (With, _) => self.next_part(Match, Expected::Pattern),
            (Bar, _) => self.next_part(Match, Expected::Pattern),
            (_, unchanged) => unchanged,
        };
    }

    fn open(&mut self, opener: TokenKind) {
        self.frames.push(Frame {
            opener,
            mark: self.scopes.mark(),
            after: self.expected,
            binder: None,
        });
    }

    /// Drops the frames above the innermost one of this kind, if there is one.
    fn unwind(&mut self, opener: TokenKind) -> Option<Mark> {
        let mut innermost = self.frames.iter().enumerate().rev().take(MAX_UNCLOSED);
        let (at, &Frame { mark, .. }) = innermost.find(|(_, frame)| frame.opener == opener)?;
        self.frames.truncate(at + 1);
        Some(mark)
    }

    fn next_part(&mut self, opener: TokenKind, expected: Expected) -> Expected {
        if let Some(mark) = self.unwind(opener) {
            self.scopes.leave(mark);
        }
        expected
    }

    fn close(&mut self, opener: TokenKind) -> Expected {
        let Some(frame) = self.unwind(opener).and_then(|_| self.frames.pop()) else {
            return self.expected;
        };
        // The sizes of an alias stay in scope after their braces.
        if opener != OpenBrace {
            self.scopes.leave(frame.mark);
        }
        if let Some(binder) = frame.binder {
            self.scopes.enter(binder);
        }
        frame.after
    }
}
