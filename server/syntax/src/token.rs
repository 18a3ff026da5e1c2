//! The words and symbols of the language, and their spellings.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// Counted from the start of the text that was lexed.
    pub span: Span,
}

impl Token {
    /// The token as it is spelled in the text that was lexed.
    pub fn text(self, source: &str) -> &str {
        source.get(self.span.range()).unwrap_or_default()
    }
}

macro_rules! token_kinds {
    ($($kind:ident $ascii:literal $(| $unicode:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TokenKind {
            /// An identifier or `_`. `C`, `sum`, `paper` and the cost models are names too.
            Name,
            /// Digits, after a minus sign where a term starts.
            Number,
            /// Raised digits, as in `n²`.
            Superscript,
            /// From `--` up to the line break.
            Comment,
            /// A character that is no part of the language.
            Unknown,
            $($kind,)*
        }

        impl TokenKind {
            /// The ASCII spelling of a keyword or symbol.
            pub fn ascii(self) -> Option<&'static str> {
                match self {
                    $(Self::$kind => Some($ascii),)*
                    _ => None,
                }
            }

            /// The Unicode spelling, for those that have one. `*` is `·`.
            pub fn unicode(self) -> Option<&'static str> {
                match self {
                    $($(Self::$kind => Some($unicode),)?)*
                    _ => None,
                }
            }

            pub(crate) fn from_spelling(text: &str) -> Option<Self> {
                match text {
                    $($ascii $(| $unicode)? => Some(Self::$kind),)*
                    _ => None,
                }
            }
        }
    };
}

token_kinds! {
    Def "def",
    Assume "assume",
    Type "type",
    Data "data",
    Import "import",
    Calculus "calculus",
    Costs "costs",
    Mu "mu" | "μ",
    Let "let",
    LetStrict "let!",
    In "in",
    Match "match",
    With "with",
    End "end",
    If "if",
    Then "then",
    Else "else",
    Tick "tick",
    Bot "bot" | "⊥",
    Forall "forall" | "∀",
    Exists "exists" | "∃",
    Lambda "\\" | "λ",
    Dot ".",
    Comma ",",
    Colon ":",
    Equals "=",
    Bar "|",
    FatArrow "=>",
    At "@",
    OpenParen "(",
    CloseParen ")",
    OpenBracket "[",
    CloseBracket "]",
    OpenBrace "{",
    CloseBrace "}",
    Plus "+",
    Minus "-",
    Star "*" | "·",
    Caret "^",
    Less "<",
    LessOrEqual "<=" | "≤",
    EqualEqual "==",
    Lollipop "-o" | "⊸",
    Arrow "->" | "→",
    Bang "!",
    Tilde "~" | "¬",
}

impl TokenKind {
    /// Whether it is the keyword that an item begins with.
    pub fn starts_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Def | Assume | Type | Data | Import | Calculus)
    }

    /// Whether its ASCII spelling is a word.
    pub fn is_keyword(self) -> bool {
        self.ascii()
            .is_some_and(|text| text.starts_with(|c: char| c.is_ascii_alphabetic()))
    }
}
