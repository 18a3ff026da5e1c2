//! What is shown inside the lines of a definition.

use crate::annotate::{insert_signature, pin_bound};
use crate::names::parameters;
use crate::text::{cut, definition};
use crate::wording::{bound, show, type_of};
use crate::{BoundStyle, Edit, Markup, Options, card};
use bllp_analysis::{Item, Status};
use bllp_syntax::{TokenKind, ast, lex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Weight,
    Type,
    Uses,
}

pub struct Hint {
    pub kind: HintKind,
    pub offset: usize,
    pub label: String,
}

/// In order. The item must be settled, or they may be out of date.
pub fn hints(item: Item<'_>, options: &Options) -> Vec<Hint> {
    let Some(def) = definition(item) else {
        return Vec::new();
    };
    let length = match options.max_hint_length {
        0 => usize::MAX,
        length => length,
    };
    let hint = |kind, offset: u32, label| Hint {
        kind,
        offset: item.start() + offset as usize,
        label,
    };
    let line_end = end_of_first_line(item.text());
    let mut hints = Vec::new();
    if options.use_hints {
        let uses = uses(item, def).into_iter();
        hints.extend(uses.map(|(offset, label)| hint(HintKind::Uses, offset, cut(label, length))));
    }
    if options.weight_hints {
        let label = weight(item, options, length);
        hints.extend(label.map(|label| hint(HintKind::Weight, line_end, cut(label, length))));
    }
    if options.type_hints && def.signature.is_none() {
        // Beside the name it would push the code and the bound out of sight. After the bound, it
        // needs the name again.
        let label = type_of(item).map(|ty| format!("{} : {}", def.name.text, cut(ty, length)));
        hints.extend(label.map(|label| hint(HintKind::Type, line_end, label)));
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// All that the hints of a definition leave out.
pub fn hint_tooltip(item: Item<'_>, options: &Options) -> Markup {
    card::of_item(item, options.model)
}

/// What accepting a hint writes into the source.
pub fn hint_edits(item: Item<'_>, kind: HintKind, options: &Options) -> Option<Vec<Edit>> {
    match kind {
        HintKind::Weight => pin_bound(item, options.model),
        HintKind::Type => insert_signature(item),
        HintKind::Uses => None,
    }
}

fn weight(item: Item<'_>, options: &Options, length: usize) -> Option<String> {
    Some(match item.status() {
        Status::Checked(interface) => match bound(interface, options.model, options.style) {
            // Half a polynomial says less than its order of growth.
            Some(label) if label.chars().count() > length => {
                bound(interface, options.model, BoundStyle::Growth)?
            }
            Some(label) => label,
            None => format!("no bound in {}", options.model.name()),
        },
        Status::Waiting(names) if !names.is_empty() => {
            format!("no bound: waits on {}", names.join(", "))
        }
        Status::Waiting(_) | Status::Failed => "no bound".to_owned(),
        Status::Pending | Status::Declared => return None,
    })
}

fn uses(item: Item<'_>, def: &ast::Def) -> Vec<(u32, String)> {
    let Some(interface) = item.interface() else {
        return Vec::new();
    };
    (parameters(def).into_iter().zip(interface.arguments()))
        .filter(|(_, (_, count))| !count.is_one())
        .map(|(name, (_, count))| {
            let label = match show(interface, &count) {
                sum if sum.contains('+') => format!("×({sum})"),
                product => format!("×{product}"),
            };
            (name.span.end, label)
        })
        .collect()
}

/// After the last token on the line of the keyword, and so before any comment.
fn end_of_first_line(text: &str) -> u32 {
    let mut tokens = lex(text).filter(|token| token.kind != TokenKind::Comment);
    let mut end = tokens.next().map_or(0, |keyword| keyword.span.end);
    for token in tokens {
        if text[end as usize..token.span.start as usize].contains(['\n', '\r']) {
            break;
        }
        end = token.span.end;
    }
    end
}
