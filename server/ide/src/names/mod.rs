//! The names at a place, as the resolver of `analysis` finds them.

mod symbol;

pub(crate) use bllp_analysis::names::*;
pub(crate) use symbol::{Resolver, Symbol};

use bllp_analysis::{File, Item};
use bllp_syntax::surface::{Def, Name, Parameter};

/// Every name in an item. They are not quite in the order of the text.
pub(crate) fn occurrences(item: Item<'_>) -> Vec<Occurrence> {
    occurrences_in(item.text(), item.tree(), &item.file())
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

/// The names among [`Def::all_parameters`].
pub(crate) fn parameter_names(def: &Def) -> impl Iterator<Item = &Name> {
    def.all_parameters().into_iter().filter_map(Parameter::name)
}
