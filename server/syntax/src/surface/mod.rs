//! The whole language, sugar included, for bllp's own crates. It grows with the language.

mod norms;
mod terms;

pub use crate::ast::{
    Alias, Arrow, Assume, Constructor, Cost, Count, Data, Formula, Name, Poly, PolyKind, Range,
    TermId, Type, TypeKind,
};
pub use crate::lexer::lex;
pub use crate::parser::{TRANSLATE, difference, library_name, with_habits};
pub use crate::plain::Sugar;
pub use crate::token::{Token, TokenKind};
pub(crate) use norms::applied;
pub use norms::{Applied, NormFunction, Requirement};
pub use terms::{
    Binder, Case, Function, Operator, Parameter, Pattern, PatternId, PatternKind, Term, TermKind,
};

use crate::parser::Assumed;
use crate::{Broken, Span};
use std::sync::Arc;

/// The most parts of a tuple.
pub const MAX_TUPLE: usize = 64;

/// What one piece of a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Parse {
    /// Only comments and white space.
    Blank,
    Item(Item),
    Broken(Broken),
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
#[non_exhaustive]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub signature: Option<Box<Type>>,
    pub requires: Box<[Requirement]>,
    pub costs: Vec<Cost>,
    /// The `=` before the body.
    pub equals: Span,
    /// Indexed by [`TermId`]. A term comes after its parts.
    pub terms: Vec<Term>,
    /// Indexed by [`PatternId`].
    pub patterns: Vec<Pattern>,
    pub body: TermId,
    /// Each `a` of an `f [a] x` that no `mu` binds: a jump if `[a]` is assumed, and else a list.
    pub undecided: Box<[Name]>,
    /// The first arrow that stands for the `.` of a function.
    pub arrow: Option<Span>,
}

/// Parses one piece from [`split`](crate::split), in a file that assumes no μ-variable.
pub fn parse(text: &str) -> Parse {
    parse_assuming(text, &[])
}

/// `assumed` are those of [`Def::undecided`] that are μ-variables.
pub fn parse_assuming(text: &str, assumed: &[Arc<str>]) -> Parse {
    let mut names = assumed.to_vec();
    names.sort_unstable();
    crate::parser::parse(text, Assumed::Only(names))
}

/// The name of a tuple type and of its constructor: `()`, `(,)`, `(,,)` and so on. A written tuple
/// type is a [`TypeKind::Named`] with this name, whose span is that of the whole type.
pub fn tuple_name(parts: usize) -> String {
    format!("({})", ",".repeat(parts.saturating_sub(1)))
}

/// The number of parts, if this is a [`tuple_name`].
pub fn tuple_parts(name: &str) -> Option<usize> {
    let commas = name.strip_prefix('(')?.strip_suffix(')')?;
    let is_tuple = commas.bytes().all(|byte| byte == b',');
    is_tuple.then(|| commas.len() + usize::from(!commas.is_empty()))
}

impl std::ops::Index<TermId> for Def {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

impl std::ops::Index<PatternId> for Def {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.0 as usize]
    }
}

impl Def {
    /// A term without the parentheses around it.
    pub fn bare(&self, mut term: TermId) -> TermId {
        while let TermKind::Parenthesized(inner) = self[term].kind {
            term = inner;
        }
        term
    }

    /// The patterns of a case: one, or each of `p | q`.
    pub fn alternatives<'a>(&'a self, case: &'a Case) -> &'a [PatternId] {
        match &self[case.pattern].kind {
            PatternKind::Alternatives(all) => all,
            _ => std::slice::from_ref(&case.pattern),
        }
    }

    /// Those of the head, then those of the `\`s that the body starts with, as far as they are
    /// parameters of one function: a strict one or a pattern is evaluated before a later `\`.
    pub fn all_parameters(&self) -> Vec<&Parameter> {
        let mut all: Vec<_> = self.parameters.iter().collect();
        let (mut last, mut term) = (&self.parameters, self.body);
        while let TermKind::Lambda(more, body) = &self[self.bare(term)].kind
            && !last.iter().any(Parameter::is_evaluated)
        {
            all.extend(more);
            (last, term) = (more, *body);
        }
        all
    }
}

/// The methods that tell what a `Parse` declares, for the `Parse` and `Item` in scope.
macro_rules! declared_names {
    () => {
        impl Parse {
            pub fn kind(&self) -> Option<crate::ItemKind> {
                use crate::ItemKind;
                Some(match self {
                    Self::Blank => return None,
                    Self::Broken(broken) => broken.kind?,
                    Self::Item(Item::Def(_)) => ItemKind::Def,
                    Self::Item(Item::Assume(a)) if a.is_continuation => {
                        ItemKind::AssumeContinuation
                    }
                    Self::Item(Item::Assume(_)) => ItemKind::Assume,
                    Self::Item(Item::Alias(_)) => ItemKind::Alias,
                    Self::Item(Item::Data(_)) => ItemKind::Data,
                    Self::Item(Item::Import(_)) => ItemKind::Import,
                    Self::Item(Item::CalculusPaper) => ItemKind::Calculus,
                })
            }

            /// The name that the item declares or imports.
            pub fn name(&self) -> Option<&Name> {
                match self {
                    Self::Blank | Self::Item(Item::CalculusPaper) => None,
                    Self::Broken(broken) => broken.name.as_ref(),
                    Self::Item(Item::Def(def)) => Some(&def.name),
                    Self::Item(Item::Assume(assume)) => Some(&assume.name),
                    Self::Item(Item::Alias(alias)) => Some(&alias.name),
                    Self::Item(Item::Data(data)) => Some(&data.name),
                    Self::Item(Item::Import(name)) => Some(name),
                }
            }

            /// The constructors that the item declares.
            pub fn constructors(&self) -> Vec<&Name> {
                match self {
                    Self::Broken(broken) => broken.constructors.iter().collect(),
                    Self::Item(Item::Data(data)) => {
                        data.constructors.iter().map(|c| &c.name).collect()
                    }
                    _ => Vec::new(),
                }
            }
        }
    };
}
pub(crate) use declared_names;

declared_names!();
