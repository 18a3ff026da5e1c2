//! What there is to show about one definition: its run, its trace, its derivation and its proof.
//!
//! The command line and the language server both start from a [`Subject`]. Whatever infers again
//! needs [a large stack](bllp_analysis::with_large_stack).

mod assumptions;
mod derivation;
mod inline;
mod lemmas;
mod outlines;
mod proof;
mod run;
mod text;
mod trace;

pub use derivation::Derivation;
#[doc(hidden)]
pub use lemmas::lemma_tree;
pub use proof::{NoProof, Proved};
pub use run::{Problem, Ran};
pub use trace::{Moment, Trace, Typings};

use bllp_analysis::{Explainer, File, FunctionId, Item, ItemId, Lowered, Namespace};
use bllp_eval::{Linked, Place, Program, Symbol};
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::{ItemKind, Span};
use std::sync::Arc;

/// A definition with all that it uses. It borrows nothing, so no lock is held while it runs.
pub struct Subject {
    program: Program,
    /// These three are indexed by symbol.
    items: Vec<ItemId>,
    lowered: Vec<Option<Arc<Lowered>>>,
    explainers: Vec<Option<Explainer>>,
    interface: Option<Arc<Interface>>,
    /// The `let rec`s of the definition itself.
    locals: Vec<Symbol>,
    /// Whether it, or something that it uses from its own file, is written with sugar.
    has_sugar: bool,
    /// Whether it, or something that it uses, has a string or a character in it.
    has_text: bool,
}

impl Subject {
    /// None if the definition, or one that it uses, has a syntax error, an unbound name or a hole.
    /// A definition with no type or no bound is a subject like any other.
    pub fn of(definition: Item<'_>) -> Option<Self> {
        let database = definition.file().database();
        let (mut items, mut lowered, mut explainers) = (Vec::new(), Vec::new(), Vec::new());
        let (mut texts, mut has_sugar, mut has_text) = (Vec::new(), false, false);
        let mut lookup = |id: FunctionId| {
            let function = database.function(id)?;
            let item = function.item();
            let name = match function.is_lifted() {
                true => function.name()?.text.clone(),
                false => name_in(definition.file(), item)?,
            };
            let written = function.written();
            has_sugar |= written.is_some() && item.file().id() == definition.file().id();
            has_text |= text::is_in(item);
            texts.push(written);
            items.push(item.id());
            lowered.push(function.lowered().cloned());
            explainers.push(function.explainer());
            if let Some(ItemKind::Assume | ItemKind::AssumeContinuation) = item.tree().kind() {
                return Some(bllp_eval::Item::Assumed { name });
            }
            Some(bllp_eval::Item::Definition {
                name,
                body: function.lowered()?.body.clone(),
                references: function
                    .references()?
                    .iter()
                    .map(|used| used.id())
                    .collect(),
            })
        };
        let Linked { mut program, keys } =
            Program::link(definition.function().id(), |id| lookup(*id).ok_or(())).ok()?;
        for (symbol, written) in program.symbols().zip(texts) {
            written.into_iter().for_each(|it| program.quote(symbol, it));
        }
        let own: Vec<_> = (definition.functions().filter(|it| it.is_local()))
            .map(|it| it.id())
            .collect();
        let locals = program.symbols().zip(keys).filter(|it| own.contains(&it.1));
        Some(Self {
            locals: locals.map(|it| it.0).collect(),
            has_sugar,
            has_text,
            program,
            items,
            lowered,
            explainers,
            interface: definition.interface().cloned(),
        })
    }

    /// Its runs and traces then show lists as `[1, 2]` and pairs as `(1, 2)`.
    #[must_use]
    pub fn with_brackets(mut self) -> Self {
        self.program.use_brackets();
        self
    }

    /// The same, if the program is itself written with sugar.
    #[must_use]
    pub fn in_its_own_style(self) -> Self {
        if self.has_sugar {
            self.with_brackets()
        } else {
            self
        }
    }

    /// The definition is its [`Symbol::ROOT`].
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Where a term stands, counted from the start of its [`item`](Self::item).
    pub fn span(&self, place: Place) -> Option<Span> {
        let lowered = self.lowered.get(place.definition.index())?.as_ref()?;
        lowered.spans.get(place.term.0 as usize).copied()
    }

    /// The item behind a symbol of the program. A `let rec` is a symbol of the item that it is in.
    pub fn item(&self, symbol: Symbol) -> ItemId {
        self.items[symbol.index()]
    }

    pub fn name(&self) -> &str {
        self.program.name(Symbol::ROOT)
    }

    /// The definition's weight, if it has one in this model.
    pub fn bound(&self, model: Model, notation: Notation) -> Option<String> {
        let interface = self.interface.as_ref()?;
        Some(interface.show(interface.weight(model)?, notation))
    }

    /// The words that follow the bound, if it holds only under some conditions.
    pub fn conditions(&self, notation: Notation) -> String {
        let interface = self.interface.as_ref();
        interface.map_or_else(String::new, |own| own.show_conditions(notation))
    }

    /// Whether its only bound is one in measures.
    pub fn is_measured_only(&self) -> bool {
        (self.interface.as_ref())
            .is_some_and(|own| own.checked().is_none() && own.measured().is_some())
    }

    fn explainer(&self, symbol: Symbol) -> Option<&Explainer> {
        self.explainers[symbol.index()].as_ref()
    }
}

/// An item's name, as `list.map` if that name alone means something else in this file.
fn name_in(file: File<'_>, item: Item<'_>) -> Option<Arc<str>> {
    let name = &item.name()?.text;
    let means_it = |namespace| {
        file.lookup(namespace, name)
            .is_some_and(|it| it.item.id() == item.id())
    };
    if [Namespace::Term, Namespace::Continuation]
        .into_iter()
        .any(means_it)
    {
        return Some(name.clone());
    }
    let origin = item.file().origin().name();
    Some(format!("{}.{name}", origin.trim_end_matches(".lmu")).into())
}

/// An amount with its unit, as in "3 steps" or "1 transition".
pub fn quantity(amount: &str, model: Model) -> String {
    let unit = match model {
        Model::Steps => "step",
        Model::Machine => "transition",
        Model::Head => "head step",
        Model::Ticks => "tick",
    };
    format!("{amount} {unit}{}", if amount == "1" { "" } else { "s" })
}
