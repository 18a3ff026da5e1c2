//! The names of an item that does not parse, read from its tokens alone.
//!
//! It also tells what may come after any prefix of an item, which is what completion asks.

use super::scopes::{Globals, Mark, Scopes};
use super::{Local, Space};
use bllp_syntax::normalize;
use bllp_syntax::surface::TokenKind::{self, *};
use bllp_syntax::surface::{self as ast, Token};

/// How many unclosed constructs a closing token may skip. It keeps the scan linear.
const MAX_UNCLOSED: usize = 32;

const TERM: Expected = Expected::Use(Space::Term);
const TYPE: Expected = Expected::Use(Space::Type);
const PARAMETER: Expected = Expected::Binder(Local::Parameter);

/// What a name would be if it came next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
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
    /// The variables of a `let`, whose scope starts when it closes.
    binders: Vec<usize>,
}

pub struct Scan<'a> {
    pub scopes: Scopes<'a>,
    pub expected: Expected,
    /// Whether the last token stands right after `mu a.`, where a jump is due and no list.
    pub is_in_command: bool,
    /// The keyword of the item.
    item: Option<TokenKind>,
    frames: Vec<Frame>,
    /// The frame of a `let` whose pattern is being read.
    binding: Option<usize>,
    /// The first occurrence in the patterns of a case, while those are being read.
    case: Option<usize>,
}

impl<'a> Scan<'a> {
    /// The tokens come from `text`, without the comments.
    pub fn new(text: &str, tokens: &[Token], globals: &'a dyn Globals) -> Self {
        let mut scan = Self {
            scopes: Scopes::new(globals),
            expected: Expected::Nothing,
            is_in_command: matches!(tokens, [.., mu, _, dot, _] if (mu.kind, dot.kind) == (Mu, Dot)),
            item: None,
            frames: Vec::new(),
            binding: None,
            case: None,
        };
        for (at, token) in tokens.iter().enumerate() {
            let rest = &tokens[at + 1..];
            match token.kind {
                Name => {
                    let (text, span) = (normalize(token.text(text)), token.span);
                    scan.name(&ast::Name { text, span }, &tokens[..at], rest);
                }
                OpenParen if scan.expected == TERM && tokens[at - 1].kind == At => {
                    scan.instantiation(rest)
                }
                kind => scan.symbol(kind),
            }
        }
        scan
    }

    /// The keywords that go on with the innermost open construct.
    pub fn closers(&self) -> &'static [&'static str] {
        match self.frames.last().map(|frame| frame.opener) {
            Some(Let) => &["in"],
            Some(Match) => &["with", "end"],
            Some(If) => &["then", "else"],
            _ => &[],
        }
    }

    fn name(&mut self, name: &ast::Name, before: &[Token], after: &[Token]) {
        let behind = |count| before.len().checked_sub(count).map(|at| before[at].kind);
        let ahead = |count: usize| after.get(count - 1).map(|token| token.kind);
        let (previous, next) = (behind(1), ahead(1));
        match self.expected {
            Expected::Declaration(space) => {
                self.scopes.declare(name, space);
                self.expected = match (self.item, space) {
                    (Some(Def), _) => Expected::Binder(Local::Parameter),
                    (_, Space::Type) => Expected::Binder(Local::TypeVariable),
                    _ => Expected::Use(Space::Type),
                };
            }
            PARAMETER => self
                .scopes
                .bind(name, Local::of_binder(previous == Some(Bang))),
            Expected::Binder(kind) => self.scopes.bind(name, kind),
            Expected::LetBinder(_)
                if &*name.text == "rec" && previous == Some(Let) && next == Some(Name) => {}
            Expected::LetBinder(_) if matches!(next, Some(Comma | ColonColon)) => {
                self.expected = Expected::Pattern;
                self.name(name, before, after);
            }
            Expected::LetBinder(kind) => {
                let is_recursive = previous == Some(Name);
                let has_parameters = matches!(next, Some(Name | OpenParen | Bang));
                let kind = if is_recursive || has_parameters {
                    Local::Function
                } else {
                    kind
                };
                let binder = self.scopes.introduce(name, kind);
                self.enter(binder);
                if is_recursive {
                    self.scopes.enter(binder);
                }
                (self.binding, self.expected) = (None, PARAMETER);
            }
            Expected::Pattern => {
                let is_field = previous.is_some_and(|it| it.ends_operand() || it == At);
                let has_fields = next.is_some_and(|it| it.starts_argument() && it != If);
                let binder = match next {
                    Some(At) => Some(self.scopes.introduce(name, Local::Value)),
                    Some(Colon) => Some(self.scopes.introduce(name, Local::Parameter)),
                    _ => self.scopes.pattern_name(name, has_fields && !is_field),
                };
                if let Some(binder) = binder
                    && !self
                        .case
                        .is_some_and(|first| self.scopes.join(binder, first))
                {
                    self.enter(binder);
                }
            }
            Expected::Use(Space::Continuation) => {
                let is_applied = ahead(2).is_some_and(TokenKind::starts_argument)
                    && !behind(2).is_some_and(TokenKind::ends_operand);
                let is_jump = match next {
                    Some(Comma) => false,
                    Some(CloseBracket) if is_applied => true,
                    _ => self.scopes.is_continuation(name),
                };
                self.scopes.mention(
                    name,
                    if is_jump {
                        Space::Continuation
                    } else {
                        Space::Term
                    },
                );
                self.expected = TERM;
            }
            // `C(…)` and `sum(…)`
            Expected::Use(Space::Size) if next == Some(OpenParen) => {}
            Expected::Use(space) => self.scopes.mention(name, space),
            Expected::Nothing | Expected::CostModel | Expected::Calculus => {}
        }
    }

    /// Puts a variable in scope, or leaves that to the `let` that binds it.
    fn enter(&mut self, binder: usize) {
        match self.binding.and_then(|at| self.frames.get_mut(at)) {
            Some(frame) => frame.binders.push(binder),
            None => self.scopes.enter(binder),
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
        if self.expected == Expected::Use(Space::Continuation) {
            self.expected = TERM;
        }
        if kind.starts_item() {
            self.item = Some(kind);
        }
        match kind {
            If if self.expected == Expected::Pattern => {}
            OpenParen | OpenBracket | OpenBrace | Match | If => self.open(kind),
            Let | LetStrict => {
                self.binding = Some(self.frames.len());
                self.open(Let);
            }
            Equals => self.binding = None,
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
            (Let | LetStrict, _) => Expected::LetBinder(Local::of_binder(kind == LetStrict)),
            (OpenBracket, Expected::Declaration(_)) => Expected::Declaration(Space::Continuation),
            (OpenBracket, TERM) => Expected::Use(Space::Continuation),
            (OpenParen | OpenBracket, PARAMETER | Expected::LetBinder(_)) => Expected::Pattern,
            (Bang, Expected::LetBinder(_)) => Expected::LetBinder(Local::Value),
            (CloseBracket, _) => self.close(OpenBracket),
            (Comma, TERM) => {
                let list = self
                    .frames
                    .last()
                    .filter(|frame| matches!(frame.opener, OpenParen | OpenBracket));
                list.into_iter()
                    .for_each(|frame| self.scopes.leave(frame.mark));
                TERM
            }
            (OpenBrace, Expected::Binder(Local::TypeVariable)) => Expected::Binder(Local::Size),
            (OpenBrace, _) => Expected::Use(Space::Size),
            (CloseBrace, _) => self.close(OpenBrace),
            (CloseParen, _) => self.close(OpenParen),
            (In, _) => self.close(Let),
            (End, _) => self.close(Match),
            (Else, _) => self.close(If),
            (Then, _) => self.next_part(If, TERM),
            (With, _) => self.next_part(Match, Expected::Pattern),
            (Bar, Expected::Pattern) if self.case.is_some() => Expected::Pattern,
            (Bar, _) => self.next_part(Match, Expected::Pattern),
            (_, unchanged) => unchanged,
        };
        self.case = match kind {
            _ if self.expected != Expected::Pattern => None,
            With | Bar => self.case.or(Some(self.scopes.occurrences.len())),
            _ => self.case,
        };
    }

    fn open(&mut self, opener: TokenKind) {
        self.frames.push(Frame {
            opener,
            mark: self.scopes.mark(),
            after: self.expected,
            binders: Vec::new(),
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
        // The sizes of an alias, and the variables of a pattern, stay in scope after their brackets.
        if opener != OpenBrace && !matches!(frame.after, Expected::Pattern | PARAMETER) {
            self.scopes.leave(frame.mark);
        }
        self.scopes.enter_all(frame.binders);
        frame.after
    }
}
