//! Records the names of one item in order, and ties each use to its binder.

use super::{Binding, Local, Occurrence, Space};
use bllp_syntax::surface::Name;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a walk must know about the names outside its item.
pub trait Globals {
    fn is_constructor(&self, name: &str) -> bool;
    fn is_type(&self, name: &str) -> bool;
    fn is_continuation(&self, name: &str) -> bool;
}

type Key = (Space, Arc<str>);

pub struct Scopes<'a> {
    globals: &'a dyn Globals,
    pub(super) occurrences: Vec<Occurrence>,
    /// The binders in scope, outermost first, each with the one that it hides.
    open: Vec<(usize, Option<usize>)>,
    innermost: FxHashMap<Key, usize>,
    implicit: FxHashMap<Key, usize>,
}

/// A depth of nesting to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

impl<'a> Scopes<'a> {
    pub(super) fn new(globals: &'a dyn Globals) -> Self {
        Self {
            globals,
            occurrences: Vec::new(),
            open: Vec::new(),
            innermost: FxHashMap::default(),
            implicit: FxHashMap::default(),
        }
    }

    /// The name of the item itself, or of one of its constructors.
    pub(super) fn declare(&mut self, name: &Name, space: Space) {
        self.record(name, space, Binding::Global, true);
    }

    /// A binder whose scope starts later, at [`Self::enter`].
    pub(super) fn introduce(&mut self, name: &Name, kind: Local) -> usize {
        let binder = self.occurrences.len();
        self.record(name, kind.space(), Binding::Local(binder, kind), true);
        binder
    }

    pub(super) fn enter(&mut self, binder: usize) {
        let hidden = self.innermost.insert(self.key(binder), binder);
        self.open.push((binder, hidden));
    }

    pub(super) fn enter_all(&mut self, binders: Vec<usize>) {
        binders.into_iter().for_each(|binder| self.enter(binder));
    }

    pub(super) fn bind(&mut self, name: &Name, kind: Local) {
        let binder = self.introduce(name, kind);
        self.enter(binder);
    }

    /// A binder, unless the name has been bound since the occurrence `first`.
    pub(super) fn bind_once(&mut self, name: &Name, kind: Local, first: usize) {
        match self.innermost.get(&(kind.space(), name.text.clone())) {
            Some(&binder) if binder >= first => self.mention(name, kind.space()),
            _ => self.bind(name, kind),
        }
    }

    /// Makes a binder a further place of the one of its name, if that was bound since `first`.
    pub(super) fn join(&mut self, binder: usize, first: usize) -> bool {
        let Some(&earlier) = self
            .innermost
            .get(&self.key(binder))
            .filter(|&&it| it >= first)
        else {
            return false;
        };
        self.occurrences[binder].binding = self.occurrences[earlier].binding;
        true
    }

    pub(super) fn bind_all(&mut self, names: &[Name], kind: Local) {
        names.iter().for_each(|name| self.bind(name, kind));
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.open.len())
    }

    pub(super) fn leave(&mut self, mark: Mark) {
        for (binder, hidden) in self.open.split_off(mark.0).into_iter().rev() {
            match hidden {
                Some(hidden) => self.innermost.insert(self.key(binder), hidden),
                None => self.innermost.remove(&self.key(binder)),
            };
        }
    }

    pub(super) fn mention(&mut self, name: &Name, space: Space) {
        let key = (space, name.text.clone());
        let binding = match self.innermost.get(&key) {
            Some(&binder) => self.occurrences[binder].binding,
            None if self.is_implicit(name, space) => {
                Binding::Implicit(*self.implicit.entry(key).or_insert(self.occurrences.len()))
            }
            None => Binding::Global,
        };
        let other = match (binding, space) {
            (Binding::Global, Space::Term) => Some(Space::Continuation),
            (Binding::Global, Space::Continuation) => Some(Space::Term),
            _ => None,
        };
        let has_namesake = other.is_some_and(|other| self.is_bound(name, other));
        self.record(name, space, binding, false).has_namesake = has_namesake;
    }

    pub(super) fn is_bound(&self, name: &Name, space: Space) -> bool {
        self.innermost.contains_key(&(space, name.text.clone()))
    }

    pub(super) fn is_continuation(&self, name: &Name) -> bool {
        self.is_bound(name, Space::Continuation) || self.globals.is_continuation(&name.text)
    }

    /// A name in a pattern: a constructor, or else a variable, which is introduced and returned.
    pub(super) fn pattern_name(&mut self, name: &Name, has_fields: bool) -> Option<usize> {
        let at = self.occurrences.len();
        let is_variable = !has_fields && !self.globals.is_constructor(&name.text);
        let binding = match is_variable {
            true => Binding::Local(at, Local::Value),
            false => Binding::Global,
        };
        self.record(name, Space::Term, binding, is_variable)
            .is_in_pattern = true;
        is_variable.then_some(at)
    }

    /// The binders in scope that no other hides, innermost first.
    pub fn visible(&self) -> impl Iterator<Item = &Occurrence> {
        (self.open.iter().rev())
            .filter(|(binder, _)| self.innermost.get(&self.key(*binder)) == Some(binder))
            .map(|(binder, _)| &self.occurrences[*binder])
    }

    fn is_implicit(&self, name: &Name, space: Space) -> bool {
        match space {
            Space::Size => true,
            Space::Type => is_type_variable(&name.text) && !self.globals.is_type(&name.text),
            _ => false,
        }
    }

    fn key(&self, binder: usize) -> Key {
        let Occurrence { name, space, .. } = &self.occurrences[binder];
        (*space, name.text.clone())
    }

    fn record(
        &mut self,
        name: &Name,
        space: Space,
        binding: Binding,
        is_declaration: bool,
    ) -> &mut Occurrence {
        let at = self.occurrences.len();
        self.occurrences.push(Occurrence {
            name: name.clone(),
            space,
            binding,
            is_declaration,
            is_in_pattern: false,
            has_namesake: false,
        });
        &mut self.occurrences[at]
    }
}

/// One capital letter, with any digits or primes.
pub fn is_type_variable(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_uppercase)
        && characters.all(|c| c.is_ascii_digit() || matches!(c, '\'' | '′'))
}
