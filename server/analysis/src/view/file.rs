//! One file.

use super::{Item, Report};
use crate::db::{Declared, FileData, Target};
use crate::{Database, FileId, ItemId, Namespace, Origin};
use bllp_kernel::Calculus;
use bllp_syntax::ast;
use ropey::Rope;
use std::ops::Range;

/// For how many faulty items of a file a report guesses at misspelt names.
const MOST_GUESSED: usize = 16;

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub(super) db: &'a Database,
    pub(super) id: FileId,
    pub(super) data: &'a FileData,
}

/// Where a global name is declared.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub item: Item<'a>,
    /// Its span counts from the start of the item.
    pub name: &'a ast::Name,
    /// For a constructor, its position in the `data` item.
    pub constructor: Option<usize>,
}

impl<'a> File<'a> {
    pub fn id(self) -> FileId {
        self.id
    }

    pub fn database(self) -> &'a Database {
        self.db
    }

    pub fn origin(self) -> &'a Origin {
        &self.data.origin
    }

    /// Its lines end at LF, CR and CRLF only.
    pub fn text(self) -> &'a Rope {
        &self.data.text
    }

    pub fn calculus(self) -> Calculus {
        self.data.calculus
    }

    /// Whether the text is an editor's.
    pub fn is_open(self) -> bool {
        self.data.is_open
    }

    /// Whether none of its items is waiting for a check. A change in an import that is still being
    /// checked may unsettle it again.
    pub fn is_settled(self) -> bool {
        self.data.pending == 0
    }

    /// The items, which cover the text. The first may be only comments, or empty.
    pub fn items(self) -> impl DoubleEndedIterator<Item = Item<'a>> {
        self.data.items.iter().filter_map(|&id| self.db.item(id))
    }

    /// The items that hold any of these bytes, or the one just after.
    pub fn items_in(self, bytes: Range<usize>) -> impl DoubleEndedIterator<Item = Item<'a>> {
        let indices = self.data.index_at(bytes.start)..=self.data.index_at(bytes.end);
        let ids = self.data.items.get(indices).unwrap_or_default();
        ids.iter().filter_map(|&id| self.db.item(id))
    }

    /// The item that holds a byte, or the last one.
    pub fn item_at(self, offset: usize) -> Option<Item<'a>> {
        self.items_in(offset..offset).next()
    }

    /// The `import` items that have a name, in order.
    pub fn imports(self) -> impl Iterator<Item = Item<'a>> {
        self.data
            .imports
            .iter()
            .filter_map(|import| self.db.item(import.item))
    }

    /// The files whose names this one sees: itself, its imports, then theirs.
    pub fn visible(self) -> impl Iterator<Item = File<'a>> {
        self.data
            .visible
            .iter()
            .filter_map(|&(id, _)| self.db.file(id))
    }

    /// What a global name means here. None for an ambiguous one, and for what is built in.
    pub fn lookup(self, namespace: Namespace, name: &str) -> Option<Declaration<'a>> {
        match self.db.lookup(self.data, namespace, name) {
            Target::Declared(declared) => self.declaration(declared),
            _ => None,
        }
    }

    /// Every name that [`lookup`](Self::lookup) finds, in no particular order.
    pub fn declarations(self, namespace: Namespace) -> impl Iterator<Item = Declaration<'a>> {
        self.visible().flat_map(move |file| {
            let entries = file.data.names[namespace as usize].iter();
            let declared = entries.filter(|(_, entry)| !entry.declarations.is_empty());
            let found = declared.filter_map(move |(name, _)| self.lookup(namespace, name));
            found.filter(move |declaration| declaration.item.file.id == file.id)
        })
    }

    pub(super) fn declaration(self, declared: Declared) -> Option<Declaration<'a>> {
        let item = self.db.item(declared.item)?;
        let constructor = declared.position.checked_sub(1);
        let name = match constructor {
            Some(index) => *item.syntax().constructors().get(index)?,
            None => item.name()?,
        };
        Some(Declaration {
            item,
            name,
            constructor,
        })
    }

    /// The errors found so far, in order. The cost is in their number, not in the file's size.
    pub fn errors(self) -> Vec<Report> {
        let headers = self
            .data
            .headers
            .iter()
            .filter(|id| !self.data.with_errors.contains(id));
        let items = self.in_order(self.data.with_errors.iter().chain(headers));
        let errors = items
            .enumerate()
            .flat_map(|(at, item)| item.reports(at < MOST_GUESSED));
        self.size_fault().into_iter().chain(errors).collect()
    }

    /// Unused names and cases that are never taken, in order.
    pub fn warnings(self) -> Vec<Report> {
        self.items_with_warnings()
            .flat_map(Item::warnings)
            .collect()
    }

    /// In order, for a caller that wants only some of the warnings.
    pub fn items_with_warnings(self) -> impl Iterator<Item = Item<'a>> {
        self.in_order(self.data.with_warnings.iter())
    }

    fn in_order(self, ids: impl Iterator<Item = &'a ItemId>) -> impl Iterator<Item = Item<'a>> {
        let mut ids: Vec<_> = ids.map(|id| (self.db.items[id].index, *id)).collect();
        ids.sort_unstable();
        ids.into_iter().filter_map(|(_, id)| self.db.item(id))
    }
}
