//! Core terms: names resolved, `let` and `if` desugared, annotations erased.

use crate::Constructor;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

/// A λ-, μ-, `let!`- or pattern variable. Each is bound at exactly one place in its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BinderId(pub u32);

/// A position in the list of definitions and assumptions that one body mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId(pub u32);

/// The term of one definition, as a tree in a flat array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    /// Indexed by [`TermId`]. A term comes after its parts, and is part of at most one term.
    pub terms: Vec<Term>,
    /// The name of each [`BinderId`], for printing.
    pub binders: Vec<Arc<str>>,
    pub root: TermId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Var(BinderId),
    /// A definition or an assumed λ-variable.
    Global(GlobalId),
    Lambda(BinderId, TermId),
    App(TermId, TermId),
    Mu(BinderId, TermId),
    Name(Continuation, TermId),
    Int(i64),
    Operator(Operator, TermId, TermId),
    /// A constructor with all its fields, or a [`Primitive`](crate::Primitive) with its operands.
    Construct(Constructor, Box<[TermId]>),
    /// The first arm that fits is taken.
    Match(TermId, Box<[Arm]>),
    /// `let! x = bound in body`
    LetStrict(BinderId, TermId, TermId),
    Tick(TermId),
}

/// The target of `[a] t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuation {
    Bound(BinderId),
    Assumed(GlobalId),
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: TermId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// One binder for each field.
    Constructor(Constructor, Box<[BinderId]>),
    /// Fits every value.
    Any(BinderId),
}

impl Operator {
    /// Whether the result is a `Bool` and not an `Int`.
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Equal)
    }
}

impl Term {
    /// The immediate parts: function before argument, scrutinee before arms.
    pub fn parts(&self) -> Vec<TermId> {
        match self {
            Self::Var(_) | Self::Global(_) | Self::Int(_) => Vec::new(),
            Self::Lambda(_, t) | Self::Mu(_, t) | Self::Name(_, t) | Self::Tick(t) => vec![*t],
            Self::App(t, u) | Self::Operator(_, t, u) | Self::LetStrict(_, t, u) => vec![*t, *u],
            Self::Construct(_, fields) => fields.to_vec(),
            Self::Match(t, arms) => [*t]
                .into_iter()
                .chain(arms.iter().map(|a| a.body))
                .collect(),
        }
    }
}

impl std::ops::Index<TermId> for Body {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}
