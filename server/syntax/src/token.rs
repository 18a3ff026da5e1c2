//! The words and symbols of the language, and their spellings.

/// Declares `Token` and `TokenKind`, with the kinds that have one spelling after the semicolon.
macro_rules! tokens {
    ($($(#[$about:meta])* $free:ident,)*; $($kind:ident $ascii:literal $(| $unicode:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Token {
            pub kind: TokenKind,
            /// Counted from the start of the text that was lexed.
            pub span: crate::Span,
        }

        impl Token {
            /// The token as it is spelled in the text that was lexed.
            pub fn text(self, source: &str) -> &str {
                source.get(self.span.range()).unwrap_or_default()
            }
        }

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
            /// Text that is no token of any other kind.
            Unknown,
            $($(#[$about])* $free,)*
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
    };
}

macro_rules! plain_and_full_tokens {
    (
        plain { $($plain:ident $ascii:literal $(| $unicode:literal)?,)* }
        sugar { $($sugar:ident $sugar_ascii:literal $(| $sugar_unicode:literal)?,)* }
    ) => {
        tokens! {
            /// `'a'`
            Character,
            /// `"text"`, on one line.
            Text,
            /// `?` or `?name`
            Hole,
            /// `requires`, in the head of a definition and before a condition in braces.
            Requires,
            /// `⌈log₂`
            OpenLog,
            /// `⌉`
            CloseLog,
            /// `₊`
            PositivePart,
            ;
            $($plain $ascii $(| $unicode)?,)*
            $($sugar $sugar_ascii $(| $sugar_unicode)?,)*
        }

        /// The tokens of the language without its sugar.
        pub(crate) mod plain {
            tokens! { ; $($plain $ascii $(| $unicode)?,)* }
        }

        impl TokenKind {
            pub(crate) fn from_spelling(text: &str) -> Option<Self> {
                match text {
                    $($ascii $(| $unicode)? => Some(Self::$plain),)*
                    $($sugar_ascii $(| $sugar_unicode)? => Some(Self::$sugar),)*
                    _ => None,
                }
            }

            pub(crate) fn plain(self) -> plain::TokenKind {
                match self {
                    Self::Name => plain::TokenKind::Name,
                    Self::Number => plain::TokenKind::Number,
                    Self::Superscript => plain::TokenKind::Superscript,
                    Self::Comment => plain::TokenKind::Comment,
                    $(Self::$plain => plain::TokenKind::$plain,)*
                    _ => plain::TokenKind::Unknown,
                }
            }
        }
    };
}

plain_and_full_tokens! {
    plain {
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
    sugar {
        Slash "/",
        Percent "%",
        Greater ">",
        GreaterOrEqual ">=" | "≥",
        NotEqual "!=" | "≠",
        AndAnd "&&",
        BarBar "||",
        ColonColon "::",
        PlusPlus "++",
    }
}

impl TokenKind {
    /// Whether an operand ends with it, so that a minus sign after it subtracts.
    pub fn ends_operand(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            Name | Number | Character | Text | Hole | CloseParen | CloseBracket | End
        )
    }

    /// Whether an argument can begin with it.
    pub fn starts_argument(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            Name | Number | Character | Text | Hole | OpenParen | OpenBracket
        ) || matches!(self, Match | Lambda | Mu | Let | LetStrict | If | Tick)
    }
}
