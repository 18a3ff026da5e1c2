//! The bodies of an item: its own, and those that its lowering lifted out of it.

use super::Item;
use crate::check::Callee;
use crate::{Database, Explainer, ItemId, Lowered};
use bllp_infer::Interface;
use bllp_syntax::ast;
use std::sync::Arc;

/// A `def`, an `assume`, or the function that a `let rec` or a `++` of a `def` stands for.
/// Its spans count from the start of its item.
#[derive(Clone, Copy)]
pub struct Function<'a> {
    item: Item<'a>,
    lifted: Option<usize>,
}

/// It holds until the item is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(ItemId, Option<usize>);

impl Database {
    #[doc(hidden)]
    pub fn function(&self, FunctionId(item, lifted): FunctionId) -> Option<Function<'_>> {
        Some(self.item(item)?.lifted(lifted))
    }
}

impl<'a> Item<'a> {
    /// The item itself.
    #[doc(hidden)]
    pub fn function(self) -> Function<'a> {
        self.lifted(None)
    }

    /// The item itself, then what was lifted out of it.
    #[doc(hidden)]
    pub fn functions(self) -> impl Iterator<Item = Function<'a>> {
        let count = self.lowered().map_or(0, |lowered| lowered.lifted.len());
        [None]
            .into_iter()
            .chain((0..count).map(Some))
            .map(move |at| self.lifted(at))
    }

    pub(super) fn lifted(self, lifted: Option<usize>) -> Function<'a> {
        Function { item: self, lifted }
    }
}

impl<'a> Function<'a> {
    pub fn id(self) -> FunctionId {
        FunctionId(self.item.id, self.lifted)
    }

    pub fn item(self) -> Item<'a> {
        self.item
    }

    pub fn is_lifted(self) -> bool {
        self.lifted.is_some()
    }

    pub fn name(self) -> Option<&'a ast::Name> {
        match self.lifted {
            None => self.item.name(),
            Some(at) => Some(&self.item.lowered()?.lifted.get(at)?.name),
        }
    }

    pub fn lowered(self) -> Option<&'a Arc<Lowered>> {
        self.item.data.checked()?.body(self.lifted)
    }

    /// What each `GlobalId` of its body stands for. None if it has a hole.
    pub fn references(self) -> Option<Vec<Self>> {
        let function = |callee: &Callee| match *callee {
            Callee::Mention(at) => {
                let used = self.item.data.targets.get(at)?.item()?;
                Some(self.item.file.db.item(used)?.function())
            }
            Callee::Lifted(at) => Some(self.item.lifted(Some(at))),
            Callee::Hole => None,
        };
        self.lowered()?.globals.iter().map(function).collect()
    }

    pub fn interface(self) -> Option<&'a Arc<Interface>> {
        match self.lifted {
            None => self.item.interface(),
            Some(at) => self.item.data.checked()?.lifted.get(at)?.as_ref(),
        }
    }

    pub fn explainer(self) -> Option<Explainer> {
        let (run, member) = self.lowered().and(self.item.data.latest.clone())?;
        Some(Explainer::new(run, member, self.lifted))
    }
}
