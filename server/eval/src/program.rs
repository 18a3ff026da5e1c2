//! Definitions and assumptions, with their references to each other resolved.

use crate::Printer;
use crate::sugar::{Style, Written};
use bllp_kernel::{Body, GlobalId, Term, TermId};
use bllp_poly::Notation;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

/// A definition or an assumption of one [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

/// A subterm of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub definition: Symbol,
    pub term: TermId,
}

/// What [`Program::link`] is told about one name.
pub enum Item<K> {
    Definition {
        name: Arc<str>,
        body: Arc<Body>,
        /// Indexed by `GlobalId`.
        references: Vec<K>,
    },
    /// An assumed λ- or μ-variable.
    Assumed { name: Arc<str> },
}

/// A definition together with all that it reaches.
pub struct Program {
    items: Vec<Item<Symbol>>,
    written: FxHashMap<Symbol, Written>,
    pub(crate) style: Style,
}

/// A program, and the caller's key for each of its symbols.
pub struct Linked<K> {
    pub program: Program,
    /// Indexed by [`Symbol::index`].
    pub keys: Vec<K>,
}

impl Symbol {
    /// The definition from which the program was linked.
    pub const ROOT: Self = Self(0);

    /// The position in [`Program::symbols`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Program {
    /// Collects `root` and all that it mentions, asking `lookup` once for each key.
    pub fn link<K: Clone + Eq + Hash, E>(
        root: K,
        mut lookup: impl FnMut(&K) -> Result<Item<K>, E>,
    ) -> Result<Linked<K>, E> {
        let mut symbols = FxHashMap::from_iter([(root.clone(), Symbol::ROOT)]);
        let (mut keys, mut items) = (vec![root], Vec::new());
        while let Some(key) = keys.get(items.len()) {
            items.push(match lookup(key)? {
                Item::Assumed { name } => Item::Assumed { name },
                Item::Definition {
                    name,
                    body,
                    references,
                } => {
                    let resolve = |key: K| {
                        *symbols.entry(key).or_insert_with_key(|key| {
                            keys.push(key.clone());
                            Symbol(keys.len() as u32 - 1)
                        })
                    };
                    Item::Definition {
                        name,
                        body,
                        references: references.into_iter().map(resolve).collect(),
                    }
                }
            });
        }
        let program = Self {
            items,
            written: FxHashMap::default(),
            style: Style::Constructors,
        };
        Ok(Linked { program, keys })
    }

    /// Has the terms of a definition printed as they were written.
    #[doc(hidden)]
    pub fn quote(&mut self, definition: Symbol, written: Written) {
        self.written.insert(definition, written);
    }

    /// Has lists printed as `[1, 2]`, and pairs as `(1, 2)`.
    #[doc(hidden)]
    pub fn use_brackets(&mut self) {
        self.style = Style::Brackets;
    }

    pub(crate) fn written(&self, definition: Symbol) -> Option<&Written> {
        self.written.get(&definition)
    }

    /// Every definition and assumption, starting with [`Symbol::ROOT`].
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.items.len() as u32).map(Symbol)
    }

    pub fn name(&self, symbol: Symbol) -> &Arc<str> {
        let (Item::Definition { name, .. } | Item::Assumed { name }) = &self.items[symbol.index()];
        name
    }

    /// None for an assumption.
    pub fn body(&self, symbol: Symbol) -> Option<&Body> {
        match &self.items[symbol.index()] {
            Item::Definition { body, .. } => Some(body),
            Item::Assumed { .. } => None,
        }
    }

    /// What each `GlobalId` of a definition's body stands for.
    pub fn references(&self, symbol: Symbol) -> &[Symbol] {
        match &self.items[symbol.index()] {
            Item::Definition { references, .. } => references,
            Item::Assumed { .. } => &[],
        }
    }

    pub(crate) fn resolve(&self, within: Symbol, global: GlobalId) -> Symbol {
        self.references(within)[global.0 as usize]
    }

    /// A subterm that is data, an integer or an operation on them. None if the program is pure.
    pub fn first_impure(&self) -> Option<Place> {
        let is_pure = |term: &Term| {
            use Term::{App, Global, Lambda, Mu, Name, Tick, Var};
            matches!(
                term,
                Var(_) | Global(_) | Lambda(..) | App(..) | Mu(..) | Name(..) | Tick(_)
            )
        };
        self.symbols().find_map(|definition| {
            let at = (self.body(definition)?.terms.iter()).position(|term| !is_pure(term))?;
            let term = TermId(at as u32);
            Some(Place { definition, term })
        })
    }

    /// A printer for the subterms of a definition.
    pub fn printer(&self, symbol: Symbol, notation: Notation) -> Option<Printer<'_>> {
        let references = self.references(symbol);
        let name = move |global: GlobalId| &**self.name(references[global.0 as usize]);
        let printer = Printer::new(self.body(symbol)?, name, notation).styled(self.style);
        Some(printer.quoting(self.written(symbol)))
    }
}
