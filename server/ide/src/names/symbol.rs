//! The identity of what a name stands for, across items and files.

use super::{Binding, Occurrence, Space, occurrences};
use bllp_analysis::{FileId, Item, ItemId};
use bllp_syntax::{ItemKind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// Two occurrences of one name mean the same if their symbols are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// Bound in an item, at this position among its occurrences.
    Local(ItemId, usize),
    Global(ItemId, Span),
    /// A type or size variable of the `assume`s of a file.
    Constant(FileId, Space),
    File(FileId),
    BuiltIn(Space),
}

/// Resolves occurrences that are all spelled alike.
#[derive(Default)]
pub(crate) struct Resolver {
    constants: FxHashMap<(ItemId, Space), Option<FileId>>,
}

impl Resolver {
    /// None for a name that is not declared.
    pub(crate) fn symbol(&mut self, item: Item<'_>, occurrence: &Occurrence) -> Option<Symbol> {
        let Occurrence { name, space, .. } = occurrence;
        match occurrence.binding {
            Binding::Local(binder, _) => Some(Symbol::Local(item.id(), binder)),
            Binding::Implicit(first) => {
                let constant = self.constants.entry((item.id(), *space));
                Some(
                    match constant.or_insert_with(|| assumed_in(item, occurrence)) {
                        Some(file) => Symbol::Constant(*file, *space),
                        None => Symbol::Local(item.id(), first),
                    },
                )
            }
            Binding::Global if occurrence.is_declaration => {
                Some(Symbol::Global(item.id(), name.span))
            }
            Binding::Global if *space == Space::Import => Some(Symbol::File(item.imported()?.id())),
            Binding::Global => match space.lookup(item.file(), &name.text) {
                Some(found) => Some(Symbol::Global(found.item.id(), found.name.span)),
                None => (occurrence.is_built_in() || occurrence.has_default())
                    .then_some(Symbol::BuiltIn(*space)),
            },
        }
    }
}

/// The file of an `assume` that has this variable, and that `item` is or builds on.
fn assumed_in(item: Item<'_>, variable: &Occurrence) -> Option<FileId> {
    let is_same = |other: &Occurrence| {
        matches!(other.binding, Binding::Implicit(_))
            && (other.space, &other.name.text) == (variable.space, &variable.name.text)
    };
    let mut seen = FxHashSet::from_iter([item.id()]);
    let mut waiting = vec![item];
    while let Some(item) = waiting.pop() {
        let kind = item.tree().kind();
        let is_assumption = matches!(kind, Some(ItemKind::Assume | ItemKind::AssumeContinuation));
        if is_assumption && occurrences(item).iter().any(is_same) {
            return Some(item.file().id());
        }
        waiting.extend(item.uses().filter(|used| seen.insert(used.id())));
    }
    None
}
