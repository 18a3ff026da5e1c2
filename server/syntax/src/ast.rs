//! The syntax of one item that uses no sugar. Names are not resolved here.

use crate::Span;
use std::sync::Arc;

/// An identifier in normal form C, or `_`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Def(Def),
    Assume(Assume),
    Alias(Alias),
    Data(Data),
    Import(Name),
    CalculusPaper,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub signature: Option<Type>,
    pub costs: Vec<Cost>,
    /// The `=` before the body.
    pub equals: Span,
    /// Indexed by [`TermId`]. A term comes after its parts.
    pub terms: Vec<Term>,
    pub body: TermId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cost {
    pub span: Span,
    pub bound: Poly,
    /// `steps`, `machine`, `head` or `ticks`; none means `steps`.
    pub model: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assume {
    pub name: Name,
    /// Whether it is `assume [name]`.
    pub is_continuation: bool,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alias {
    pub name: Name,
    pub sizes: Vec<Name>,
    pub parameters: Vec<Name>,
    pub body: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub span: Span,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// A variable, a definition or a constructor.
    Name(Name),
    Int(i64),
    Parenthesized(TermId),
    Ascription(TermId, Box<Type>),
    App(TermId, TermId),
    /// `term @(indices. type)`
    Instantiation(TermId, Box<Formula>),
    Lambda(Vec<Name>, TermId),
    Mu(Name, TermId),
    /// `[name] term`
    Named(Name, TermId),
    Let {
        strict: bool,
        name: Name,
        bound: TermId,
        body: TermId,
    },
    Match(TermId, Vec<Arm>),
    If(TermId, TermId, TermId),
    Operator(Operator, TermId, TermId),
    Tick(TermId),
}

impl TermKind {
    /// The immediate parts, from left to right.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = TermId> + '_ {
        let (fixed, arms): ([Option<TermId>; 3], &[Arm]) = match *self {
            Self::Name(_) | Self::Int(_) => ([None; 3], &[]),
            Self::Parenthesized(t)
            | Self::Ascription(t, _)
            | Self::Instantiation(t, _)
            | Self::Lambda(_, t)
            | Self::Mu(_, t)
            | Self::Named(_, t)
            | Self::Tick(t) => ([Some(t), None, None], &[]),
            Self::App(t, u) | Self::Operator(_, t, u) => ([Some(t), Some(u), None], &[]),
            Self::Let { bound, body, .. } => ([Some(bound), Some(body), None], &[]),
            Self::If(t, u, v) => ([Some(t), Some(u), Some(v)], &[]),
            Self::Match(t, ref arms) => ([Some(t), None, None], arms),
        };
        let bodies = arms.iter().map(|arm| arm.body);
        fixed.into_iter().flatten().chain(bodies)
    }
}

impl std::ops::Index<TermId> for Def {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Less,
    LessOrEqual,
    Equal,
}

/// `| head fields => body`. With no fields, `head` may be a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub head: Name,
    pub fields: Vec<Name>,
    pub body: TermId,
}

/// What `@(…)` puts for an atom.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub span: Span,
    pub indices: Vec<Name>,
    pub body: Type,
}

/// Parentheses leave no node; the span covers them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Bot,
    /// `Int`, `Bool`, a type variable, an alias or a data type.
    Named {
        name: Name,
        sizes: Option<Vec<Poly>>,
        arguments: Vec<Type>,
    },
    Arrow(Box<Arrow>),
    /// `[type]{range}`
    Labelled(Box<Type>, Box<Range>),
    /// `~{range} type`; without a range the label is 1.
    Not(Option<Box<Range>>, Box<Type>),
    Forall(Vec<Name>, Box<Type>),
    /// `exists{a + b <= n, …} type`. The variables on the left of a `<=` are bound in the type.
    Exists(Vec<(Poly, Poly)>, Box<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrow {
    pub count: Count,
    pub argument: Type,
    /// The range of `-o{range}`.
    pub label: Option<Range>,
    pub result: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// `A -o B`
    Once,
    /// `!{range} A -o B`
    Stated(Range),
    /// `A -> B`
    Hole,
}

/// The span covers the braces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub span: Span,
    pub index: Option<Name>,
    pub bound: Poly,
}

/// Parentheses leave no node; the span covers them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Poly {
    pub span: Span,
    pub kind: PolyKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PolyKind {
    /// Decimal digits, as many as the user wrote.
    Natural(Box<str>),
    Variable(Name),
    Add(Vec<Poly>),
    Multiply(Vec<Poly>),
    /// The exponent saturates, here and in `Choose`.
    Power(Box<Poly>, u32),
    Choose(Box<Poly>, u32),
    Sum {
        index: Name,
        bound: Box<Poly>,
        body: Box<Poly>,
    },
}
