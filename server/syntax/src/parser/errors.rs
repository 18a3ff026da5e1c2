//! The place where the parser got furthest, put into words.

use super::{State, Tokens, habits};
use crate::surface::Operator;
use crate::surface::TokenKind::{self, *};
use crate::{Diagnostic, Span};
use chumsky::error::{Error, LabelError};
use chumsky::{DefaultExpected, span::SimpleSpan, util::MaybeRef};

/// A token, and the set of kinds that would have fitted there. Making one allocates nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Failure {
    at: usize,
    expected: u128,
}

impl Error<'static, Tokens> for Failure {
    fn merge(self, other: Self) -> Self {
        Self {
            at: self.at.max(other.at),
            expected: self.expected | other.expected,
        }
    }
}

impl LabelError<'static, Tokens, DefaultExpected<'static, TokenKind>> for Failure {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'static, TokenKind>>>(
        expected: E,
        _: Option<MaybeRef<'static, TokenKind>>,
        span: SimpleSpan,
    ) -> Self {
        let bit = |expected| match expected {
            DefaultExpected::Token::<TokenKind>(kind) => 1 << *kind as u32,
            _ => 0,
        };
        Self {
            at: span.start,
            expected: expected.into_iter().map(bit).fold(0, |a, b| a | b),
        }
    }
}

/// What ends or continues a construct, most telling first.
const PUNCTUATION: [TokenKind; 18] = [
    CloseParen,
    CloseBracket,
    CloseBrace,
    End,
    With,
    In,
    Then,
    Else,
    FatArrow,
    Equals,
    Dot,
    Comma,
    LessOrEqual,
    Bar,
    Colon,
    Lollipop,
    OpenParen,
    OpenBrace,
];

impl Failure {
    fn expects(self, kind: TokenKind) -> bool {
        self.expected & 1 << kind as u32 != 0
    }

    pub(super) fn explain(self, state: &State) -> Diagnostic {
        let span = state.span(self.at..self.at + 1);
        let found = state.kind(self.at);
        let text = state.text(span);
        let wanted = self.wanted(state);
        let message = match (found, wanted) {
            (Some(Unknown), _) if text.starts_with('"') => {
                "this string is not closed on its line".to_owned()
            }
            (Some(Unknown), _) => format!("unexpected character {}", show_character(text)),
            (None, Some(wanted)) => format!("expected {wanted} after `{text}`"),
            (Some(kind), Some(wanted)) if kind.is_keyword() && self.expects(Name) => {
                format!("expected {wanted}, found the keyword `{text}`")
            }
            (Some(_), Some(wanted)) => format!("expected {wanted}, found `{text}`"),
            (_, None) => format!("unexpected `{text}`"),
        };
        let mut error = Diagnostic::error("syntax", span, message);
        if let Some((opener, closer)) = self.unfinished(state)
            && opener != span
            && is_missing(closer, state)
        {
            let (text, closer) = (state.text(opener), closer.ascii().unwrap_or_default());
            error = error.label(opener, format!("this `{text}` has no `{closer}`"));
        }
        if let Some(explained) = habits::explain(state, self.at, &error) {
            return explained;
        }
        match self.advice(state, text) {
            Some(advice) => error.note(advice),
            None => error,
        }
    }

    /// None where the item could have ended.
    fn wanted(self, state: &State) -> Option<String> {
        // A term that is complete could go on with an argument, and a type likewise.
        let is_complete = self.expects(Plus) || self.expects(Arrow);
        let is_field = state.kind(0) == Some(Data) && self.expects(Bar);
        let follows_operand =
            self.at > 0 && state.kind(self.at - 1).is_some_and(TokenKind::ends_operand);
        let phrase = match () {
            () if self.expects(Def) => "an item, such as `def`",
            () if self.expects(Lambda) && !is_complete => "a term",
            () if self.expects(Forall) || self.expects(Tilde) => "a type",
            () if self.expects(Number) && !self.expects(Character) => match self.expects(Name) {
                true => "a polynomial",
                false => "a number",
            },
            () if self.expects(Character) && !self.expects(Lambda) && !follows_operand => {
                match self.expects(Bang) {
                    true => "a name",
                    false => "a pattern",
                }
            }
            () if state.kind(0) == Some(Calculus) && self.at == 1 => "`paper`",
            () => {
                let may_end = (is_complete || is_field) && self.unfinished(state).is_none();
                let needed = |&kind: &TokenKind| self.expects(kind) && (kind == Equals || !may_end);
                return match PUNCTUATION.into_iter().find(needed) {
                    Some(End) if state.kind(self.at - 1) == Some(With) => Some("`|`".to_owned()),
                    Some(End) => Some("`|` or `end`".to_owned()),
                    Some(kind) => kind.ascii().map(|text| format!("`{text}`")),
                    None => (self.expects(Name) && !may_end).then(|| "a name".to_owned()),
                };
            }
        };
        Some(phrase.to_owned())
    }

    /// The innermost construct that is still open, if what it lacks would fit here.
    fn unfinished(self, state: &State) -> Option<(Span, TokenKind)> {
        let mut open: Vec<(Span, TokenKind)> = Vec::new();
        for token in state.tokens.iter().take(self.at) {
            let closed = open.pop_if(|(_, closer)| *closer == token.kind);
            let opener = closed.map_or(token.span, |(opener, _)| opener);
            open.extend(closer(token.kind).map(|closer| (opener, closer)));
        }
        let innermost = open.pop()?;
        let lacks_comma = self.expects(Comma) || self.expects(LessOrEqual) && !self.expects(Lambda);
        (self.expects(innermost.1) || lacks_comma).then_some(innermost)
    }

    /// For the slips that have no fix.
    fn advice(self, state: &State, text: &str) -> Option<&'static str> {
        let previous = self.at.checked_sub(1).and_then(|at| state.kind(at));
        let in_term = self.expects(Lambda);
        let in_poly = self.expects(Caret) || self.expects(Number) && !self.expects(Character);
        let in_parameters = state.kind(0) == Some(Def)
            && self.at > 2
            && (1..self.at).all(|at| state.kind(at) == Some(Name));
        let is_binder = match state.kind(self.at + 1) {
            Some(Name | Equals) => in_parameters || state.kind(0) == Some(Def) && self.at <= 2,
            next => next == Some(ColonColon) && self.expects(Character),
        };
        let Some(found) = state.kind(self.at) else {
            if state.kind(2) == Some(Colon) && self.expects(Equals) && self.expects(Costs) {
                return Some(
                    "a signature is no item of its own: leave it out, or write `def f : A -> B = \\x. …`",
                );
            }
            return (self.at == 1 && !matches!(state.kind(0), Some(Def | Calculus)))
                .then_some(STARTS_ITEM);
        };
        Some(match found {
            Unknown => return unknown_advice(text),
            _ if self.at == 0 => {
                "an item starts with `def`, `assume`, `type`, `data`, `import` or `calculus`"
            }
            Text if state.kind(0) == Some(Import) => "`import` takes a plain name",
            Data | Type => "this keyword is reserved for items; choose another name",
            _ if found.is_keyword() && is_binder => "this word is reserved; choose another name",
            CloseParen if in_term && previous.and_then(Operator::of).is_some() => {
                "to make a function of the operand that is missing, leave no space: `(1 +)`"
            }
            OpenBrace if state.kind(0) == Some(Data) && previous == Some(Equals) => {
                super::habits::RECORDS
            }
            Colon | Costs if in_parameters => {
                "a definition has parameters or a signature, not both: write \
                 `def f : A -> B = \\x. …`"
            }
            Lambda | Mu if self.expects(Name) && text.len() == 2 && !text.is_ascii() => {
                "`λ` and `μ` are never part of a name"
            }
            _ if self.at == 1 && !found.is_keyword() && found != Number => STARTS_ITEM,
            Name if previous == Some(Name)
                && self.at > 1
                && state.kind(self.at - 2) == Some(At) =>
            {
                "`@` binds tightest, so a constructor with fields after it stands in parentheses"
            }
            Arrow if self.expects(Lollipop) => "a stated count goes with `-o`: `!{2} A -o B`",
            Minus if in_poly => "a polynomial has no subtraction",
            Name | OpenParen if self.expects(Star) && in_poly => {
                "a product is written with `*`, as in `2*n`"
            }
            Bang if in_term => {
                "a truth value is negated with `not`, and `!` marks a strict parameter"
            }
            Equals if in_term && self.expects(Plus) => {
                "a new definition starts with `def`, and equality is written `==`"
            }
            Colon if in_term => "an ascription stands in parentheses: `(term : type)`",
            Comma if in_term => "a tuple stands in parentheses: `(a, b)`",
            OpenBrace if state.kind(0) == Some(Data) && self.expects(Equals) => {
                "a `data` item does not name its sizes: they follow from its constructors"
            }
            _ => return None,
        })
    }
}

fn closer(opener: TokenKind) -> Option<TokenKind> {
    Some(match opener {
        OpenParen => CloseParen,
        OpenBracket => CloseBracket,
        OpenBrace => CloseBrace,
        Let | LetStrict => In,
        Match => With,
        With => End,
        If => Then,
        Then => Else,
        _ => return None,
    })
}

/// Whether the item has fewer of a closing token than it needs.
fn is_missing(kind: TokenKind, state: &State) -> bool {
    let kinds = state.tokens.iter().map(|token| token.kind);
    let needed = kinds.clone().filter(|&k| closer(k) == Some(kind)).count();
    kinds.filter(|&k| k == kind).count() < needed
}

const STARTS_ITEM: &str =
    "this keyword starts an item wherever it stands, so it cannot be used as a name";

fn unknown_advice(character: &str) -> Option<&'static str> {
    Some(match character {
        "&" => "“and” is written `&&`",
        "'" => "a character is written `'a'`, and a string `\"text\"`",
        "#" => "a comment starts with `--`",
        ";" => "an item runs until the next one, with no separator",
        "“" | "”" => "a string stands between two plain `\"`",
        "’" | "‘" | "`" | "´" => "a prime is written `'`",
        "−" | "–" | "—" => {
            "this is not the ASCII `-`, which a word processor may have replaced"
        }
        "×" | "⋅" | "∙" | "•" => "a product is written with `*` or `·`",
        "⇒" => "write `=>`",
        "\u{fffd}" => "it stands for bytes that were read in the wrong encoding",
        _ => return None,
    })
}

/// Names the code point too, since the character may be invisible or look like another.
fn show_character(text: &str) -> String {
    let c = text.chars().next().unwrap_or_default();
    let code = format!("U+{:04X}", u32::from(c));
    if c.is_ascii_graphic() {
        format!("`{c}`")
    } else if c.escape_debug().len() == 1 {
        format!("`{c}` ({code})")
    } else {
        code
    }
}
