//! One file.

use super::{Item, Report};
use crate::db::{Declared, FileData, Target};
use crate::{Database, FileId, ItemId, Namespace, Origin};
use bllp_kernel::Calculus;
use bllp_syntax::ast;
use ropey::Rope;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::Path;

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

    /// Whether all that is left to do for its items is to make their bounds tighter.
    #[doc(hidden)]
    pub fn is_decided(self) -> bool {
        self.data.undecided == 0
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
        (self.db.visible(self.id)).filter_map(move |(id, _)| self.db.file(id))
    }

    /// This file, and those that are the same saved file under a name in another folder.
    #[doc(hidden)]
    pub fn twins(self) -> impl Iterator<Item = File<'a>> {
        (self.db.twins(self.id).into_iter()).filter_map(move |id| self.db.file(id))
    }

    /// The same for all twins.
    #[doc(hidden)]
    pub fn real_path(self) -> Option<&'a Path> {
        Some(&self.data.identity.as_ref()?.text)
    }

    /// Where its imports look.
    #[doc(hidden)]
    pub fn folder(self) -> Option<&'a Path> {
        self.data.folder.as_deref()
    }

    /// What a global name means here. None for an ambiguous one, and for what is built in.
    pub fn lookup(self, namespace: Namespace, name: &str) -> Option<Declaration<'a>> {
        match self.db.lookup(self.id, namespace, name) {
            Target::Declared(declared) => self.declaration(declared),
            _ => None,
        }
    }

    /// Every name that [`lookup`](Self::lookup) finds, in no particular order.
    pub fn declarations(self, namespace: Namespace) -> impl Iterator<Item = Declaration<'a>> {
        // The distance of each name, and its declaration unless two are as near.
        let mut nearest = FxHashMap::<&str, (u32, Option<Declared>)>::default();
        for (id, distance) in self.db.visible(self.id) {
            for (name, entry) in &self.db.files[&id].names[namespace as usize] {
                if let Some(&declared) = entry.declarations.first() {
                    (nearest.entry(name))
                        .and_modify(|(least, found)| *found = found.filter(|_| *least < distance))
                        .or_insert((distance, Some(declared)));
                }
            }
        }
        (nearest.into_values()).filter_map(move |(_, declared)| self.declaration(declared?))
    }

    pub(super) fn declaration(self, declared: Declared) -> Option<Declaration<'a>> {
        let item = self.db.item(declared.item)?;
        let constructor = declared.position.checked_sub(1);
        let name = match constructor {
            Some(index) => *item.tree().constructors().get(index)?,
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
        let errors = (self.items_with_errors().enumerate())
            .flat_map(|(at, item)| item.reports(at < MOST_GUESSED));
        self.join_imports(self.size_fault().into_iter().chain(errors).collect())
    }

    /// With the headers, which may have some.
    pub(super) fn items_with_errors(self) -> impl Iterator<Item = Item<'a>> {
        let headers = self.data.headers.iter();
        let headers = headers.filter(move |id| !self.data.with_errors.contains(id));
        self.in_order(self.data.with_errors.iter().chain(headers))
    }

    /// Whether [`errors`](Self::errors) would find any.
    #[doc(hidden)]
    pub fn has_errors(self) -> bool {
        let mut headers = self.data.headers.iter().filter_map(|&id| self.db.item(id));
        !self.data.with_errors.is_empty()
            || self.data.is_too_large()
            || headers.any(|header| header.header_fault().is_some())
    }

    /// Whether advice on call by name may still be added to its errors and warnings.
    #[doc(hidden)]
    pub fn awaits_advice(self) -> bool {
        self.db.awaits_advice(self.id)
    }

    /// Unused names, cases that are never taken and advice on call by name, in order.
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
