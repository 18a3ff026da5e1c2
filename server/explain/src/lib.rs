//! What there is to show about one definition: its run, its trace, its derivation and its proof.
//!
//! The command line and the language server both start from a [`Subject`]. Whatever infers again
//! needs [a large stack](bllp_analysis::with_large_stack).

mod assumptions;
mod derivation;
mod inline;
mod proof;
mod run;
mod trace;

pub use derivation::Derivation;
pub use proof::{NoProof, Proved};
pub use run::{Problem, Ran};
pub use trace::{Moment, Trace, Typings};

use bllp_analysis::{Explainer, File, Item, ItemId, Namespace};
use bllp_eval::{Linked, Program, Symbol};
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::ItemKind;
use std::sync::Arc;

/// A definition with all that it uses. It borrows nothing, so no lock is held while it runs.
pub struct Subject {
    program: Program,
    /// These two are indexed by symbol.
    items: Vec<ItemId>,
    explainers: Vec<Option<Explainer>>,
    interface: Option<Arc<Interface>>,
}

impl Subject {
    /// None if the definition, or one that it uses, has a syntax error or an unbound name.
    /// A definition with no type or no bound is a subject like any other.
    pub fn of(definition: Item<'_>) -> Option<Self> {
        let database = definition.file().database();
        let mut explainers = Vec::new();
        let mut lookup = |id: ItemId| {
            let item = database.item(id)?;
            let name = name_in(definition.file(), item)?;
            explainers.push(item.explainer());
            if let Some(ItemKind::Assume | ItemKind::AssumeContinuation) = item.syntax().kind() {
                return Some(bllp_eval::Item::Assumed { name });
            }
            Some(bllp_eval::Item::Definition {
                name,
                body: item.lowered()?.body.clone(),
                references: item.references()?.into_iter().map(Item::id).collect(),
            })
        };
        let Linked { program, keys } =
            Program::link(definition.id(), |id| lookup(*id).ok_or(())).ok()?;
        Some(Self {
            program,
            items: keys,
            explainers,
            interface: definition.interface().cloned(),
        })
    }

    /// The definition is its [`Symbol::ROOT`].
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The item behind a symbol of the program.
    pub fn item(&self, symbol: Symbol) -> ItemId {
        self.items[symbol.index()]
    }

    pub fn name(&self) -> &str {
        self.program.name(Symbol::ROOT)
    }

    /// The definition's weight, if it has one in this model.
    pub fn bound(&self, model: Model, notation: Notation) -> Option<String> {
        let interface = self.interface.as_ref()?;
        Some((interface.weight(model)?).show(notation, &|var| interface.name(var)))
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
