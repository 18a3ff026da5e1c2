//! From a name to its declaration and to its uses.

use crate::names::{Occurrence, Resolver, Symbol, name_at, occurrences};
use bllp_analysis::{File, FileId, Item};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    pub file: FileId,
    pub range: Range<usize>,
    pub is_declaration: bool,
}

/// A name, what it stands for, and where it was asked about.
pub(crate) struct Named<'a> {
    pub(crate) item: Item<'a>,
    pub(crate) occurrence: Occurrence,
    pub(crate) symbol: Symbol,
}

impl<'a> Named<'a> {
    pub(crate) fn at(file: File<'a>, offset: usize) -> Option<Self> {
        let (item, occurrence) = name_at(file, offset)?;
        let symbol = Resolver::default().symbol(item, &occurrence)?;
        Some(Self {
            item,
            occurrence,
            symbol,
        })
    }

    /// Its occurrences in these files, by item, in order.
    pub(crate) fn find(&self, files: &[File<'a>]) -> Vec<(Item<'a>, Vec<Occurrence>)> {
        let name = &self.occurrence.name.text;
        let items: Vec<_> = match self.symbol {
            Symbol::Local(..) => vec![self.item],
            _ => files.iter().flat_map(|file| file.items()).collect(),
        };
        let mut resolver = Resolver::default();
        let mut in_item = |item: Item<'a>| {
            let mut found = occurrences(item);
            found.retain(|o| o.name.text == *name && resolver.symbol(item, o) == Some(self.symbol));
            found.sort_by_key(|occurrence| occurrence.name.span);
            (!found.is_empty()).then_some((item, found))
        };
        let items = items.into_iter().filter(|&item| may_mention(item, name));
        items.filter_map(&mut in_item).collect()
    }

    fn references(&self, files: &[File<'a>]) -> Vec<Reference> {
        let in_item = |(item, found): (Item<'a>, Vec<Occurrence>)| {
            found.into_iter().map(move |occurrence| Reference {
                file: item.file().id(),
                range: item.absolute(occurrence.name.span),
                is_declaration: occurrence.is_declaration,
            })
        };
        self.find(files).into_iter().flat_map(in_item).collect()
    }
}

/// A quick test that spares most items a walk. Accents may be spelled in two ways.
pub(crate) fn may_mention(item: Item<'_>, name: &str) -> bool {
    item.text().contains(name) || !item.text().is_ascii()
}

/// For a variable with no binder, its first mention. For an import, the start of the file.
pub fn definition(file: File<'_>, offset: usize) -> Option<Reference> {
    let named = Named::at(file, offset)?;
    let db = file.database();
    let (file, range) = match named.symbol {
        Symbol::Local(_, binder) => {
            let span = occurrences(named.item).get(binder)?.name.span;
            (file.id(), named.item.absolute(span))
        }
        Symbol::Global(item, span) => (db.item(item)?.file().id(), db.item(item)?.absolute(span)),
        Symbol::Constant(file, _) => {
            let found = named.find(&[db.file(file)?]);
            let is_assumption = |item: &Item<'_>| crate::text::definition(*item).is_none();
            let (item, found) = found.iter().find(|(item, _)| is_assumption(item))?;
            (file, item.absolute(found.first()?.name.span))
        }
        Symbol::File(file) => (file, 0..0),
        Symbol::BuiltIn(_) => return None,
    };
    Some(Reference {
        file,
        range,
        is_declaration: true,
    })
}

/// In every file that the analysis holds.
pub fn references(file: File<'_>, offset: usize) -> Option<Vec<Reference>> {
    let files: Vec<_> = file.database().files().collect();
    Some(Named::at(file, offset)?.references(&files))
}

/// In this file alone.
pub fn highlights(file: File<'_>, offset: usize) -> Option<Vec<Reference>> {
    Some(Named::at(file, offset)?.references(&[file]))
}
