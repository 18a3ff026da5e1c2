//! What each name in an item refers to, in all four namespaces.
//!
//! This is the only resolver of local names. An item's mentions, its lowering and the editor's
//! queries all read its [`Occurrence`]s. `tree` walks an item that parses, and `scan` the tokens of
//! one that does not.

mod scan;
mod scopes;
mod tree;

pub use scan::{Expected, Scan};
pub use scopes::{Globals, Scopes, is_type_variable};

use crate::{Declaration, File, Namespace};
use bllp_syntax::surface::{Item, Name, Parse, TokenKind, lex, parse, parse_assuming};
use std::sync::Arc;

/// The functions that are built in where no item has their name.
pub const BUILT_IN_FUNCTIONS: [&str; 5] = ["abs", "max", "min", "not", "undefined"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Term,
    Continuation,
    Type,
    Size,
    Import,
}

/// The kinds of name that an item binds for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Local {
    Parameter,
    Value,
    Function,
    Continuation,
    TypeVariable,
    Size,
}

/// The numbers are positions among the occurrences of the item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Local(usize, Local),
    /// A type or size variable with no binder, and where it first stands.
    Implicit(usize),
    Global,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    pub name: Name,
    pub space: Space,
    pub binding: Binding,
    pub is_declaration: bool,
    /// It stands in a pattern, where only a constructor is not a new variable.
    pub(crate) is_in_pattern: bool,
    /// For a global λ- or μ-name: whether a variable of the other kind is in scope with this name.
    pub(crate) has_namesake: bool,
}

impl Space {
    pub fn namespace(self) -> Option<Namespace> {
        match self {
            Self::Term => Some(Namespace::Term),
            Self::Continuation => Some(Namespace::Continuation),
            Self::Type => Some(Namespace::Type),
            Self::Size | Self::Import => None,
        }
    }

    pub fn lookup<'a>(self, file: File<'a>, name: &str) -> Option<Declaration<'a>> {
        file.lookup(self.namespace()?, name)
    }

    pub fn built_in(self) -> &'static [&'static str] {
        match self {
            Self::Term => &["False", "True"],
            Self::Type => &["Bool", "Int"],
            _ => &[],
        }
    }
}

impl Local {
    fn of_binder(is_strict: bool) -> Self {
        if is_strict {
            Self::Value
        } else {
            Self::Parameter
        }
    }

    fn space(self) -> Space {
        match self {
            Self::Parameter | Self::Value | Self::Function => Space::Term,
            Self::Continuation => Space::Continuation,
            Self::TypeVariable => Space::Type,
            Self::Size => Space::Size,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Parameter => "λ-variable",
            Self::Value => "value",
            Self::Function => "local function",
            Self::Continuation => "μ-variable",
            Self::TypeVariable => "type variable",
            Self::Size => "size variable",
        }
    }
}

impl Occurrence {
    /// None for a global name.
    pub fn local(&self) -> Option<Local> {
        match (self.binding, self.space) {
            (Binding::Global, _) => None,
            (_, Space::Size) => Some(Local::Size),
            (Binding::Local(_, kind), _) => Some(kind),
            (Binding::Implicit(_), _) => Some(Local::TypeVariable),
        }
    }

    pub fn is_built_in(&self) -> bool {
        self.binding == Binding::Global && self.space.built_in().contains(&&*self.name.text)
    }

    /// Whether it is built in, unless an item has its name.
    pub fn has_default(&self) -> bool {
        let defaults: &[&str] = match self.space {
            Space::Term => &BUILT_IN_FUNCTIONS,
            Space::Type => &["List", "Pair"],
            _ => &[],
        };
        self.binding == Binding::Global && defaults.contains(&&*self.name.text)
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

    fn is_continuation(&self, name: &str) -> bool {
        self.lookup(Namespace::Continuation, name).is_some()
    }
}

/// The constructors that an item's lists and pairs stand for, if they are in scope.
pub fn implied_names(parse: &Parse) -> Vec<Arc<str>> {
    let Parse::Item(item) = parse else {
        return Vec::new();
    };
    let implied = crate::mentions::implied(item).into_iter();
    implied
        .filter(|it| it.is_pattern)
        .map(|it| it.name.text)
        .collect()
}

/// Parses an item as it would be read among these names.
pub fn parse_among(text: &str, globals: &dyn Globals) -> Parse {
    let parsed = parse(text);
    let Parse::Item(Item::Def(def)) = &parsed else {
        return parsed;
    };
    let undecided = def.undecided.iter().map(|name| name.text.clone());
    let assumed: Vec<_> = undecided
        .filter(|name| globals.is_continuation(name))
        .collect();
    if assumed.is_empty() {
        parsed
    } else {
        parse_assuming(text, &assumed)
    }
}

/// Every name in an item. They are not quite in the order of the text.
pub fn occurrences_in(text: &str, parse: &Parse, globals: &dyn Globals) -> Vec<Occurrence> {
    let mut scopes = Scopes::new(globals);
    match parse {
        Parse::Blank => {}
        Parse::Item(item) => scopes.item(item),
        Parse::Broken(_) => {
            let code = lex(text).filter(|token| token.kind != TokenKind::Comment);
            scopes = Scan::new(text, &code.collect::<Vec<_>>(), globals).scopes;
        }
    }
    scopes.occurrences
}
