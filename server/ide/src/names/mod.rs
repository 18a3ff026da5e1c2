//! What each name in an item refers to, in all four namespaces.

mod scan;
mod scopes;
mod symbol;
mod tree;

pub(crate) use scan::{Expected, Scan};
pub(crate) use scopes::{Globals, is_type_variable};
pub(crate) use symbol::{Resolver, Symbol};

use crate::text::code_tokens;
use bllp_analysis::{Declaration, File, Item, Namespace};
use bllp_syntax::Parse;
use bllp_syntax::ast::{Def, Name, TermKind};
use scopes::Scopes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    Term,
    Continuation,
    Type,
    Size,
    Import,
}

/// The kinds of name that an item binds for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Local {
    Parameter,
    Value,
    Continuation,
    TypeVariable,
    Size,
}

/// The numbers are positions among the occurrences of the item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Local(usize, Local),
    /// A type or size variable with no binder, and where it first stands.
    Implicit(usize),
    Global,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrence {
    pub(crate) name: Name,
    pub(crate) space: Space,
    pub(crate) binding: Binding,
    pub(crate) is_declaration: bool,
}

impl Space {
    pub(crate) fn namespace(self) -> Option<Namespace> {
        match self {
            Self::Term => Some(Namespace::Term),
            Self::Continuation => Some(Namespace::Continuation),
            Self::Type => Some(Namespace::Type),
            Self::Size | Self::Import => None,
        }
    }

    pub(crate) fn lookup<'a>(self, file: File<'a>, name: &str) -> Option<Declaration<'a>> {
        file.lookup(self.namespace()?, name)
    }

    pub(crate) fn built_in(self) -> &'static [&'static str] {
        match self {
            Self::Term => &["False", "True"],
            Self::Type => &["Bool", "Int"],
            _ => &[],
        }
    }
}

impl Local {
    fn of_let(is_strict: bool) -> Self {
        if is_strict {
            Self::Value
        } else {
            Self::Parameter
        }
    }

    fn space(self) -> Space {
        match self {
            Self::Parameter | Self::Value => Space::Term,
            Self::Continuation => Space::Continuation,
            Self::TypeVariable => Space::Type,
            Self::Size => Space::Size,
        }
    }

    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Parameter => "λ-variable",
            Self::Value => "value",
            Self::Continuation => "μ-variable",
            Self::TypeVariable => "type variable",
            Self::Size => "size variable",
        }
    }
}

impl Occurrence {
    /// None for a global name.
    pub(crate) fn local(&self) -> Option<Local> {
        match (self.binding, self.space) {
            (Binding::Global, _) => None,
            (_, Space::Size) => Some(Local::Size),
            (Binding::Local(_, kind), _) => Some(kind),
            (Binding::Implicit(_), _) => Some(Local::TypeVariable),
        }
    }

    pub(crate) fn is_built_in(&self) -> bool {
        self.binding == Binding::Global && self.space.built_in().contains(&&*self.name.text)
    }
}

impl Globals for File<'_> {
    fn is_constructor(&self, name: &str) -> bool {
        match self.lookup(Namespace::Term, name) {
            Some(declaration) => declaration.constructor.is_some(),
            None => Space::Term.built_in().contains(&name),
        }
    }

    fn is_type(&self, name: &str) -> bool {
        self.lookup(Namespace::Type, name).is_some()
    }
}

/// Every name in an item. They are not quite in the order of the text.
pub(crate) fn occurrences(item: Item<'_>) -> Vec<Occurrence> {
    occurrences_in(item.text(), item.syntax(), &item.file())
}

pub(crate) fn occurrences_in(text: &str, parse: &Parse, globals: &dyn Globals) -> Vec<Occurrence> {
    let mut scopes = Scopes::new(globals);
    match parse {
        Parse::Blank => {}
        Parse::Item(item) => scopes.item(item),
        Parse::Broken(_) => scopes = Scan::new(text, &code_tokens(text), globals).scopes,
    }
    scopes.occurrences
}

/// The name that a cursor is on, or else just after, and its item.
pub(crate) fn name_at(file: File<'_>, offset: usize) -> Option<(Item<'_>, Occurrence)> {
    let item = file.item_at(offset)?;
    let touches = |occurrence: &Occurrence| {
        let range = item.absolute(occurrence.name.span);
        (range.start..=range.end).contains(&offset)
    };
    Some((item, occurrences(item).into_iter().find(touches)?))
}

/// Those of the head, then those of the `\`s that the body starts with.
pub(crate) fn parameters(def: &Def) -> Vec<&Name> {
    let mut names: Vec<_> = def.parameters.iter().collect();
    let mut term = def.body;
    loop {
        term = match &def[term].kind {
            TermKind::Parenthesized(inner) => *inner,
            TermKind::Lambda(more, body) => {
                names.extend(more);
                *body
            }
            _ => return names,
        };
    }
}
