//! Terms and patterns.

use super::{Formula, Name, TermId, TokenKind, Type};
use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// A variable, a definition, a constructor or a built-in name.
    Name(Name),
    Int(i64),
    Character(char),
    /// A string, with its escapes read.
    Text(Box<str>),
    /// `?` or `?name`
    Hole,
    Parenthesized(TermId),
    /// No part, or at least two. The subject of a `match` may lack the parentheses.
    Tuple(Vec<TermId>),
    List(Vec<TermId>),
    Ascription(TermId, Box<Type>),
    App(TermId, TermId),
    /// `term @(indices. type)`
    Instantiation(TermId, Box<Formula>),
    Lambda(Vec<Parameter>, TermId),
    Mu(Name, TermId),
    /// `[name] term`
    Named(Name, TermId),
    /// `let parameter = bound in body`. With `let!` the parameter is strict.
    Let(Box<Parameter>, TermId, TermId),
    Function(Box<Function>),
    Match(TermId, Vec<Case>),
    If(TermId, TermId, TermId),
    /// With the span of the symbol.
    Operator(Operator, Span, TermId, TermId),
    /// `(+)`
    Section(Operator),
    /// `(1 +)` or `(+ 1)`, with the span of the symbol.
    Partial(Operator, Span, TermId),
    Negation(TermId),
    Tick(TermId),
}

/// What a `def`, a `\` or a `let` binds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub span: Span,
    pub is_strict: bool,
    pub binder: Binder,
    pub ty: Option<Box<Type>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Binder {
    /// Always a new variable, even if a constructor has this name.
    Name(Name),
    Pattern(PatternId),
}

/// `let name parameters = bound in body`, or `let rec`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub is_recursive: bool,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub bound: TermId,
    pub body: TermId,
}

/// `| pattern if guard => body`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    pub pattern: PatternId,
    pub guard: Option<TermId>,
    pub body: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatternId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub span: Span,
    pub kind: PatternKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternKind {
    /// A constructor with its fields. With none, it may be a variable or `_`.
    Name(Name, Vec<PatternId>),
    Int(i64),
    Character(char),
    Text(Box<str>),
    Cons([PatternId; 2]),
    List(Vec<PatternId>),
    /// No part, or at least two. That of a whole case or `let` may lack the parentheses.
    Tuple(Vec<PatternId>),
    Parenthesized(PatternId),
    /// `name @ pattern`
    Alias(Name, PatternId),
    /// `p | q`, which is only ever the whole pattern of a case.
    Alternatives(Vec<PatternId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    Cons,
    Append,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    pub(crate) const ALL: [(TokenKind, Self); 15] = [
        (TokenKind::Star, Self::Multiply),
        (TokenKind::Slash, Self::Divide),
        (TokenKind::Percent, Self::Remainder),
        (TokenKind::Plus, Self::Add),
        (TokenKind::Minus, Self::Subtract),
        (TokenKind::ColonColon, Self::Cons),
        (TokenKind::PlusPlus, Self::Append),
        (TokenKind::Less, Self::Less),
        (TokenKind::LessOrEqual, Self::LessOrEqual),
        (TokenKind::Greater, Self::Greater),
        (TokenKind::GreaterOrEqual, Self::GreaterOrEqual),
        (TokenKind::EqualEqual, Self::Equal),
        (TokenKind::NotEqual, Self::NotEqual),
        (TokenKind::AndAnd, Self::And),
        (TokenKind::BarBar, Self::Or),
    ];

    pub fn of(token: TokenKind) -> Option<Self> {
        let found = Self::ALL.iter().find(|entry| entry.0 == token);
        found.map(|entry| entry.1)
    }

    /// Higher binds tighter.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Self::Multiply | Self::Divide | Self::Remainder => 5,
            Self::Add | Self::Subtract => 4,
            Self::Cons | Self::Append => 3,
            Self::And => 1,
            Self::Or => 0,
            _ => 2,
        }
    }

    pub(crate) fn groups_right(self) -> bool {
        matches!(self, Self::Cons | Self::Append | Self::And | Self::Or)
    }
}

impl Parameter {
    /// None for a pattern.
    pub fn name(&self) -> Option<&Name> {
        match &self.binder {
            Binder::Name(name) => Some(name),
            Binder::Pattern(_) => None,
        }
    }

    /// Whether its argument is evaluated once, first.
    pub fn is_evaluated(&self) -> bool {
        self.is_strict || self.name().is_none()
    }
}

impl TermKind {
    /// The immediate parts, from left to right.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = TermId> + '_ {
        let (mut listed, mut cases): (&[TermId], &[Case]) = (&[], &[]);
        let fixed = match *self {
            Self::Name(_)
            | Self::Int(_)
            | Self::Character(_)
            | Self::Text(_)
            | Self::Hole
            | Self::Section(_) => [None; 3],
            Self::Parenthesized(t)
            | Self::Ascription(t, _)
            | Self::Instantiation(t, _)
            | Self::Lambda(_, t)
            | Self::Mu(_, t)
            | Self::Named(_, t)
            | Self::Partial(_, _, t)
            | Self::Negation(t)
            | Self::Tick(t) => [Some(t), None, None],
            Self::App(t, u) | Self::Operator(_, _, t, u) | Self::Let(_, t, u) => {
                [Some(t), Some(u), None]
            }
            Self::Function(ref function) => [Some(function.bound), Some(function.body), None],
            Self::If(t, u, v) => [Some(t), Some(u), Some(v)],
            Self::Tuple(ref parts) | Self::List(ref parts) => {
                listed = parts;
                [None; 3]
            }
            Self::Match(t, ref written) => {
                cases = written;
                [Some(t), None, None]
            }
        };
        let of_cases = cases.iter().flat_map(|case| [case.guard, Some(case.body)]);
        (fixed.into_iter().chain(of_cases).flatten()).chain(listed.iter().copied())
    }

    /// What it binds as a function or a `let` does.
    pub fn parameters(&self) -> &[Parameter] {
        match self {
            Self::Lambda(parameters, _) => parameters,
            Self::Let(parameter, ..) => std::slice::from_ref(parameter),
            Self::Function(function) => &function.parameters,
            _ => &[],
        }
    }
}

impl PatternKind {
    /// The immediate parts, from left to right.
    pub fn parts(&self) -> &[PatternId] {
        match self {
            Self::Int(_) | Self::Character(_) | Self::Text(_) => &[],
            Self::Name(_, parts)
            | Self::List(parts)
            | Self::Tuple(parts)
            | Self::Alternatives(parts) => parts,
            Self::Cons(parts) => parts,
            Self::Parenthesized(inner) | Self::Alias(_, inner) => std::slice::from_ref(inner),
        }
    }
}
