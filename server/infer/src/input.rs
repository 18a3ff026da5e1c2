//! What inference is told about a definition and its surroundings.

use crate::{Alias, Interface};
use bllp_kernel::{Body, Calculus, Callee, Data, Name, TermId};
use bllp_shape::Guess;
use bllp_syntax::{Span, ast};
use std::sync::Arc;

/// A definition whose term names are resolved. Its constructors have all their fields, and its
/// matches cover every case.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub name: &'a ast::Name,
    /// The text of the item, which the spans index.
    pub source: &'a str,
    /// With the parameters as outer `Lambda`s.
    pub body: &'a Body,
    /// Indexed by `TermId`. A term's span leaves out the parentheses around it.
    pub spans: &'a [Span],
    /// Indexed by `BinderId`.
    pub binder_spans: &'a [Span],
    pub signature: Option<&'a ast::Type>,
    pub costs: &'a [ast::Cost],
    /// Several on one term stand innermost first.
    pub annotations: &'a [(TermId, Annotation)],
    /// Indexed by `GlobalId`.
    pub references: &'a [Reference],
    pub types: &'a dyn TypeScope,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Annotation {
    Ascription(ast::Type),
    Instantiation(ast::Formula),
}

/// A definition or an assumption that a body mentions.
#[derive(Clone)]
pub struct Reference {
    pub name: Arc<str>,
    pub target: Global,
}

#[derive(Clone)]
pub enum Global {
    /// A position in the group being inferred.
    Member(usize),
    Known(Arc<Interface>),
    /// It has an error, or no bound. Its users get no bound, and no error for that.
    Broken,
}

/// What a declared type name stands for.
#[derive(Clone)]
pub enum TypeName {
    Data(Data),
    Alias(Arc<Alias>),
    /// Its declaration has an error. Its users get no bound, and no error for that.
    Broken,
}

/// The type names that an item can see, apart from `Int` and `Bool`.
pub trait TypeScope {
    fn lookup(&self, name: &str) -> Option<TypeName>;
}

/// Which of their types a group and its callees have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Plain,
    /// Each call of a step function has its own type.
    Indexed(Guess),
}

/// A scope as the reader of written types takes it.
pub(crate) fn type_names(types: &dyn TypeScope) -> impl Fn(&str) -> Option<bllp_written::TypeName> {
    |name| {
        Some(match types.lookup(name)? {
            TypeName::Data(data) => bllp_written::TypeName::Data(data),
            TypeName::Alias(alias) => bllp_written::TypeName::Alias(alias.0.clone()),
            TypeName::Broken => bllp_written::TypeName::Broken,
        })
    }
}

/// What each global of a definition stands for, as the kernel takes it.
pub(crate) fn callees<'a>(
    definition: &Definition<'a>,
    calculus: Calculus,
    reading: Reading,
) -> Vec<Callee<'a>> {
    let callee = |reference: &'a Reference| match &reference.target {
        Global::Member(member) => Callee::Member(*member),
        Global::Known(known) if !known.is_underived() => {
            let known = known.in_calculus(calculus).in_reading(reading);
            known
                .checked()
                .map_or(Callee::Assumed(known.scheme()), Callee::Checked)
        }
        // No group has such a member, so the kernel refuses any use of it.
        Global::Known(_) | Global::Broken => Callee::Member(usize::MAX),
    };
    definition.references.iter().map(callee).collect()
}

/// The constants of `assume` items that a group can meet.
pub(crate) fn constants(group: &[Definition<'_>], calculus: Calculus) -> Vec<Name> {
    let mut constants = Vec::new();
    for reference in group.iter().flat_map(|own| own.references) {
        if let Global::Known(known) = &reference.target {
            constants.extend(known.in_calculus(calculus).constants());
        }
    }
    constants.sort_unstable();
    constants.dedup();
    constants
}
