//! The variables in scope at a place, and their types even if the definition has errors.

use crate::names::{Scan, Space};
use crate::notation::respelled;
use crate::text::{code_tokens, relative};
use crate::wording::SHOWN;
use crate::{Completions, Role};
use bllp_analysis::{Draft, File, Item, Sketch};
use bllp_syntax::Span;
use bllp_syntax::surface::Name;

/// Each as it is declared, outermost first.
pub(crate) fn in_scope(item: Item<'_>, at: u32) -> Vec<(Space, Name)> {
    let (mut before, file) = (code_tokens(item.text()), item.file());
    before.retain(|token| token.span.end <= at);
    let scan = Scan::new(item.text(), &before, &file);
    let visible = scan
        .scopes
        .visible()
        .filter(|local| &*local.name.text != "_");
    let visible = visible.filter(|local| matches!(local.space, Space::Term | Space::Continuation));
    let mut all: Vec<_> = visible.map(|it| (it.space, it.name.clone())).collect();
    all.reverse();
    all
}

/// That of the variable which is declared at a span, or of the hole there.
pub(crate) fn shape(sketch: &Sketch, span: Span) -> Option<String> {
    Some(respelled(&sketch.shape(span)?.text, SHOWN))
}

/// The variables among some completions. It needs no lock.
pub struct Locals {
    draft: Draft,
    names: Vec<(Space, Name)>,
}

impl Locals {
    /// None if the completions offer no variable of a definition.
    pub fn of(file: File<'_>, completions: &Completions) -> Option<Self> {
        completions
            .entries
            .iter()
            .find_map(|entry| space(entry.role))?;
        let item = file.item_at(completions.range.end.saturating_sub(1))?;
        Some(Self {
            names: in_scope(item, relative(item, completions.range.start)),
            draft: item.draft()?,
        })
    }

    /// Gives each its type as its detail. Needs a large stack.
    pub fn add_types(self, mut completions: Completions) -> Completions {
        let Some(sketch) = self.draft.sketch() else {
            return completions;
        };
        for entry in &mut completions.entries {
            let is_meant =
                |it: &&(Space, Name)| Some(it.0) == space(entry.role) && *it.1.text == entry.name;
            let declared = self.names.iter().find(is_meant);
            if let Some(shape) = declared.and_then(|(_, name)| shape(&sketch, name.span)) {
                entry.detail = Some(shape);
            }
        }
        completions
    }
}

fn space(role: Option<Role>) -> Option<Space> {
    match role? {
        Role::Parameter | Role::Variable => Some(Space::Term),
        Role::Continuation => Some(Space::Continuation),
        _ => None,
    }
}
