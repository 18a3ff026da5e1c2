//! Renaming, which is refused unless every name keeps its meaning.

use crate::Edit;
use crate::names::{
    Binding, Globals, Local, Occurrence, Space, Symbol, implied_names, is_type_variable, name_at,
    occurrences, occurrences_in, parse_among,
};
use crate::navigate::{Named, may_mention};
use crate::notation::apply;
use bllp_analysis::{File, FileId, Item, ItemId, Origin};
use bllp_syntax::surface::Parse;
use bllp_syntax::{is_name, normalize};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;

/// The range of the name at a cursor, none if there is no name, or why it cannot be renamed.
pub fn prepare_rename(file: File<'_>, offset: usize) -> Result<Option<Range<usize>>, String> {
    let Some((item, occurrence)) = name_at(file, offset) else {
        return Ok(None);
    };
    renameable(file, offset)?;
    Ok(Some(item.absolute(occurrence.name.span)))
}

/// The edits in each file, or why there are none.
pub fn rename(
    file: File<'_>,
    offset: usize,
    new: &str,
) -> Result<BTreeMap<FileId, Vec<Edit>>, String> {
    let named = renameable(file, offset)?;
    let new = normalize(new.trim());
    check_spelling(&named, &new)?;
    let files: Vec<_> = file.database().files().collect();
    let found = named.find(&files);
    if new != named.occurrence.name.text {
        let edited = found.iter().map(|(item, found)| (item.id(), &found[..]));
        let renaming = Renaming {
            named: &named,
            new: &new,
            edited: edited.collect(),
        };
        renaming.check(&files)?;
    }
    let mut edits = BTreeMap::<_, Vec<_>>::new();
    for (item, found) in found {
        let edit = |found: Occurrence| (item.absolute(found.name.span), new.to_string());
        (edits.entry(item.file().id()).or_default()).extend(found.into_iter().map(edit));
    }
    Ok(edits)
}

fn renameable(file: File<'_>, offset: usize) -> Result<Named<'_>, String> {
    let (_, occurrence) = name_at(file, offset).ok_or("There is no name here.")?;
    let name = occurrence.name.text;
    let named = Named::at(file, offset).ok_or(format!("`{name}` is not declared."))?;
    let home = match named.symbol {
        Symbol::BuiltIn(_) => return Err(format!("`{name}` is built in.")),
        Symbol::File(_) => return Err(format!("`{name}` is the name of a file or a library.")),
        Symbol::Local(..) | Symbol::Global(..) if &*name == "_" => {
            return Err("`_` binds nothing.".into());
        }
        Symbol::Local(item, _) | Symbol::Global(item, _) => {
            file.database().item(item).map(Item::file)
        }
        Symbol::Constant(home, _) => file.database().file(home),
    };
    match home.map(File::origin) {
        Some(Origin::Library(library)) => Err(format!(
            "`{name}` belongs to the built-in library `{library}`."
        )),
        _ => Ok(named),
    }
}

fn check_spelling(named: &Named<'_>, new: &str) -> Result<(), String> {
    let occurrence = &named.occurrence;
    if !is_name(new) {
        Err(format!("`{new}` is not a name."))
    } else if occurrence.space.built_in().contains(&new) {
        Err(format!("`{new}` is built in."))
    } else if occurrence.local() == Some(Local::TypeVariable) && !is_type_variable(new) {
        Err("A type variable is one capital letter, with any digits or primes.".into())
    } else {
        Ok(())
    }
}

struct Renaming<'a> {
    named: &'a Named<'a>,
    new: &'a str,
    edited: FxHashMap<ItemId, &'a [Occurrence]>,
}

impl Renaming<'_> {
    fn check(&self, files: &[File<'_>]) -> Result<(), String> {
        let home = match self.named.symbol {
            Symbol::Global(item, _) => self
                .named
                .item
                .file()
                .database()
                .item(item)
                .map(|i| i.file().id()),
            Symbol::Constant(file, _) => Some(file),
            _ => return self.check_item(self.named.item),
        };
        let is_constructor = (self.named.occurrence.space)
            .lookup(self.named.item.file(), &self.named.occurrence.name.text)
            .is_some_and(|found| found.constructor.is_some());
        let viewers = self.named.item.file().database().viewers(home);
        for &file in files.iter().filter(|file| viewers.contains(&file.id())) {
            for item in file.items() {
                if is_constructor {
                    self.check_sugar(item)?;
                }
                if self.edited.contains_key(&item.id()) || may_mention(item, self.new) {
                    self.check_clash(item, home)?;
                    self.check_item(item)?;
                }
            }
        }
        Ok(())
    }

    /// Refuses to give or take the name that makes a constructor the one of `[]`, `::` or a pair.
    fn check_sugar(&self, item: Item<'_>) -> Result<(), String> {
        let old = &*self.named.occurrence.name.text;
        let implied = implied_names(item.tree());
        match [old, self.new]
            .into_iter()
            .find(|name| implied.iter().any(|it| &**it == *name))
        {
            Some(name) => {
                let place = item.name().map_or("", |name| &name.text);
                Err(format!(
                    "The lists or pairs that are written in `{place}` stand for the `{name}` in scope, and would change their type."
                ))
            }
            None => Ok(()),
        }
    }

    /// Refuses a name that another declaration has, where either could hide the other.
    fn check_clash(&self, item: Item<'_>, home: Option<FileId>) -> Result<(), String> {
        let (space, file) = (self.named.occurrence.space, item.file());
        let mentions = |binding: fn(&Binding) -> bool| {
            let is_new = |o: &Occurrence| o.space == space && *o.name.text == *self.new;
            occurrences(item)
                .iter()
                .any(|o| is_new(o) && binding(&o.binding))
        };
        if let Symbol::Constant(..) = self.named.symbol {
            let is_taken = mentions(|binding| matches!(binding, Binding::Implicit(_)));
            let is_assumption = crate::text::definition(item).is_none();
            return if is_taken && is_assumption {
                Err(self.capture(item))
            } else {
                Ok(())
            };
        }
        let Some(other) = space.lookup(file, self.new).map(|other| other.item.file()) else {
            // It would hide a built-in name, which yields to any item.
            let is_hidden =
                |o: &Occurrence| o.space == space && *o.name.text == *self.new && o.has_default();
            return if occurrences(item).iter().any(is_hidden) {
                Err(self.capture(item))
            } else {
                Ok(())
            };
        };
        let is_duplicate = Some(other.id()) == home;
        let may_be_hidden = Some(file.id()) != home && self.edited.contains_key(&item.id());
        let may_hide = other.id() != file.id() && mentions(|binding| *binding == Binding::Global);
        if is_duplicate || may_be_hidden || may_hide {
            return Err(format!(
                "`{}` is already declared in `{}`.",
                self.new,
                other.origin().name()
            ));
        }
        Ok(())
    }

    /// Reads the item as it would be, and compares where its names are bound.
    fn check_item(&self, item: Item<'_>) -> Result<(), String> {
        let found = self.edited.get(&item.id()).copied().unwrap_or_default();
        let edit = |found: &Occurrence| (found.name.span.range(), self.new.to_owned());
        let text = apply(item.text(), &found.iter().map(edit).collect::<Vec<_>>());
        let globals = Renamed {
            file: item.file(),
            renaming: self,
        };
        let parse = parse_among(&text, &globals);
        if matches!((item.tree(), &parse), (Parse::Item(_), Parse::Broken(_))) {
            return Err(format!("`{}` would not be read as a name here.", self.new));
        }
        let bindings = |all: Vec<Occurrence>| all.into_iter().map(|occurrence| occurrence.binding);
        match bindings(occurrences(item)).eq(bindings(occurrences_in(&text, &parse, &globals))) {
            true => Ok(()),
            false => Err(self.capture(item)),
        }
    }

    fn capture(&self, item: Item<'_>) -> String {
        let (old, new) = (&self.named.occurrence.name.text, self.new);
        let place = item
            .name()
            .map_or("an item".to_owned(), |name| format!("`{}`", name.text));
        format!("Renaming `{old}` to `{new}` would capture a name: {place} has another `{new}`.")
    }
}

/// The global names of a file, after the renaming.
struct Renamed<'a> {
    file: File<'a>,
    renaming: &'a Renaming<'a>,
}

impl Renamed<'_> {
    /// The present name of what would be called `name`, if anything would.
    fn former<'a>(&'a self, space: Space, name: &'a str) -> Option<&'a str> {
        let Named {
            occurrence, symbol, ..
        } = self.renaming.named;
        let old = &*occurrence.name.text;
        let seen = space
            .lookup(self.file, old)
            .map(|d| Symbol::Global(d.item.id(), d.name.span));
        match name {
            _ if seen != Some(*symbol) => Some(name),
            _ if name == old => None,
            _ if name == self.renaming.new => match space.lookup(self.file, name) {
                Some(own) if own.item.file().id() == self.file.id() => Some(name),
                _ => Some(old),
            },
            _ => Some(name),
        }
    }
}

impl Globals for Renamed<'_> {
    fn is_constructor(&self, name: &str) -> bool {
        (self.former(Space::Term, name)).is_some_and(|name| self.file.is_constructor(name))
    }

    fn is_type(&self, name: &str) -> bool {
        (self.former(Space::Type, name)).is_some_and(|name| self.file.is_type(name))
    }

    fn is_continuation(&self, name: &str) -> bool {
        (self.former(Space::Continuation, name)).is_some_and(|name| self.file.is_continuation(name))
    }
}
