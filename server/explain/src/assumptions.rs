//! Assumptions read again under the paper's rules, whatever the calculus of their file.

use bllp_analysis::{File, Item, ItemId, Namespace, Status};
use bllp_infer::{Global, Reference, TypeName, TypeScope, assume, declare_alias};
use bllp_kernel::Calculus;
use bllp_syntax::Diagnostic;
use bllp_syntax::surface::{self as ast, Parse};
use std::cell::RefCell;
use std::collections::HashMap;

/// The types that one file sees.
struct Scope<'a> {
    file: File<'a>,
    aliases: &'a RefCell<HashMap<ItemId, TypeName>>,
    /// The first alias that the paper's rules refuse.
    refusal: &'a RefCell<Option<(ItemId, Box<Diagnostic>)>>,
}

impl TypeScope for Scope<'_> {
    fn lookup(&self, name: &str) -> Option<TypeName> {
        let item = self.file.lookup(Namespace::Type, name)?.item;
        // A declared alias does not lead back to itself.
        let (Status::Declared, Parse::Item(ast::Item::Alias(alias))) = (item.status(), item.tree())
        else {
            return Some(
                item.data()
                    .cloned()
                    .map_or(TypeName::Broken, TypeName::Data),
            );
        };
        if let Some(known) = self.aliases.borrow().get(&item.id()) {
            return Some(known.clone());
        }
        let scope = Scope {
            file: item.file(),
            ..*self
        };
        let declared = declare_alias(alias, &scope, Calculus::Paper).map_err(|error| {
            let mut refusal = self.refusal.borrow_mut();
            *refusal = refusal.take().or(error.map(|error| (item.id(), error)));
        });
        let declared = declared.map_or(TypeName::Broken, TypeName::Alias);
        self.aliases
            .borrow_mut()
            .insert(item.id(), declared.clone());
        Some(declared)
    }
}

/// The error, if there is one, stands in the item that comes with it.
pub(crate) fn under_paper(item: Item<'_>) -> Result<Reference, Option<(ItemId, Box<Diagnostic>)>> {
    let Parse::Item(ast::Item::Assume(assumption)) = item.tree() else {
        return Err(None);
    };
    let scope = Scope {
        file: item.file(),
        aliases: &RefCell::default(),
        refusal: &RefCell::default(),
    };
    match assume(assumption, &scope, Calculus::Paper) {
        Ok(interface) => Ok(Reference {
            name: assumption.name.text.clone(),
            target: Global::Known(interface),
        }),
        Err(error) => Err(error
            .map(|error| (item.id(), error))
            .or(scope.refusal.take())),
    }
}
