//! The role of each name, for colours and icons.

use crate::names::{Local, Occurrence, Space, occurrences};
use bllp_analysis::{Declaration, Item, Origin};
use bllp_syntax::ItemKind;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A λ-variable.
    Parameter,
    /// A value or an assumed name.
    Variable,
    /// A μ-variable.
    Continuation,
    Definition,
    Constructor,
    Type,
    TypeVariable,
    Size,
    File,
}

pub struct Classified {
    pub range: Range<usize>,
    pub role: Role,
    pub is_declaration: bool,
    pub is_built_in: bool,
}

impl Role {
    pub(crate) fn of_local(kind: Local) -> Self {
        match kind {
            Local::Parameter => Self::Parameter,
            Local::Value => Self::Variable,
            Local::Function => Self::Definition,
            Local::Continuation => Self::Continuation,
            Local::TypeVariable => Self::TypeVariable,
            Local::Size => Self::Size,
        }
    }

    pub(crate) fn of_item(item: Item<'_>) -> Self {
        match item.tree().kind() {
            Some(ItemKind::Assume) => Self::Variable,
            Some(ItemKind::AssumeContinuation) => Self::Continuation,
            Some(ItemKind::Alias | ItemKind::Data) => Self::Type,
            Some(ItemKind::Import) => Self::File,
            Some(ItemKind::Def | ItemKind::Calculus) | None => Self::Definition,
        }
    }

    pub(crate) fn of_declaration(declaration: Declaration<'_>) -> Self {
        match declaration.constructor {
            Some(_) => Self::Constructor,
            None => Self::of_item(declaration.item),
        }
    }
}

/// The names of an item that mean something, in order.
pub fn classify(item: Item<'_>) -> Vec<Classified> {
    let classify = |occurrence: Occurrence| {
        let (role, is_built_in) = match occurrence.local() {
            Some(kind) => (Role::of_local(kind), false),
            None => global(item, &occurrence)?,
        };
        Some(Classified {
            range: item.absolute(occurrence.name.span),
            role,
            is_declaration: occurrence.is_declaration,
            is_built_in,
        })
    };
    let mut names: Vec<_> = occurrences(item).into_iter().filter_map(classify).collect();
    names.sort_by_key(|name| name.range.start);
    names
}

fn global(item: Item<'_>, occurrence: &Occurrence) -> Option<(Role, bool)> {
    let is_library = |origin| matches!(origin, &Origin::Library(_));
    let space = occurrence.space;
    Some(
        match (space, space.lookup(item.file(), &occurrence.name.text)) {
            (Space::Term, _) if occurrence.is_declaration => match Role::of_item(item) {
                Role::Type => (Role::Constructor, false),
                role => (role, false),
            },
            (_, Some(found)) => (
                Role::of_declaration(found),
                is_library(found.item.file().origin()),
            ),
            (Space::Import, _) => (Role::File, is_library(item.imported()?.origin())),
            (Space::Continuation, _) => (Role::Continuation, false),
            (Space::Type, _) if occurrence.is_built_in() => (Role::Type, true),
            _ if occurrence.is_built_in() => (Role::Constructor, true),
            (Space::Type, _) if occurrence.has_default() => (Role::Type, true),
            _ if occurrence.has_default() => (Role::Definition, true),
            _ => return None,
        },
    )
}
