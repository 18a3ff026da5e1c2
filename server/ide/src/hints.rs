//! What is shown inside the lines of a definition.

use crate::annotate::{insert_signature, pin_bound};
use crate::text::{cut, definition};
use crate::wording::{bound, out_of_date, show, type_of};
use crate::{BoundStyle, Edit, Markup, Options, card};
use bllp_analysis::{Item, Status};
use bllp_infer::Interface;
use bllp_syntax::surface::{self as ast, TokenKind, lex};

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
    let beside = Beside::new(item, options);
    let mut hints = Vec::new();
    if options.use_hints {
        hints.extend(uses(item, def).into_iter().map(|(offset, label)| Hint {
            kind: HintKind::Uses,
            offset: item.start() + offset as usize,
            label: cut(label, beside.length),
        }));
    }
    let ty = type_of(item).filter(|_| def.signature.is_none());
    hints.extend(beside.hints(beside.weight(), ty));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// The end of a definition's first line, and the room there.
pub(crate) struct Beside<'a> {
    item: Item<'a>,
    options: &'a Options,
    offset: usize,
    /// The most characters of one hint.
    length: usize,
    /// The columns up to the edge of the editor.
    room: usize,
}

impl<'a> Beside<'a> {
    pub(crate) fn new(item: Item<'a>, options: &'a Options) -> Self {
        let end = end_of_first_line(item.text());
        let or_unlimited = |limit| if limit == 0 { usize::MAX } else { limit };
        let line = item.text()[..end as usize].rsplit(['\n', '\r']).next();
        let taken = line.unwrap_or_default().chars().count() + 1;
        Self {
            item,
            options,
            offset: item.start() + end as usize,
            length: or_unlimited(options.max_hint_length),
            room: or_unlimited(options.line_width).saturating_sub(taken),
        }
    }

    /// The bound of an earlier text. Its type would only push the mark out of sight.
    pub(crate) fn out_of_date(mut self, interface: &Interface) -> Vec<Hint> {
        self.room = self.room.saturating_sub(out_of_date("").chars().count());
        let bound = self.bound(interface);
        let label = match bound.chars().count() <= self.room {
            true => out_of_date(&bound),
            // The mark must not be the part that runs off the editor.
            false => format!("out of date: {bound}"),
        };
        self.hints(Some(label), None)
    }

    /// The whole bound, if the line has no room for it.
    pub(crate) fn overflow(&self, interface: &Interface) -> Option<String> {
        let whole = bound(interface, self.options.model, self.options.style)?;
        (self.room.saturating_add(1)..=self.length)
            .contains(&whole.chars().count())
            .then_some(whole)
    }

    fn hints(&self, weight: Option<String>, ty: Option<String>) -> Vec<Hint> {
        let weight = weight.filter(|_| self.options.weight_hints);
        let taken = weight.as_ref().map_or(0, |label| label.chars().count() + 1);
        let has_place = self.options.type_hints && !self.options.types_in_lenses;
        // Beside the name it would push the code and the bound out of sight. After the bound, it
        // needs the name again.
        let ty = (self.item.name().zip(ty).filter(|_| has_place))
            .map(|(name, ty)| format!("{} : {}", name.text, cut(ty, self.length)))
            .filter(|label| taken + label.chars().count() <= self.room);
        let hint = |kind, label: Option<String>| {
            let offset = self.offset;
            label.map(|label| Hint {
                kind,
                offset,
                label,
            })
        };
        let hints = [hint(HintKind::Weight, weight), hint(HintKind::Type, ty)];
        hints.into_iter().flatten().collect()
    }

    fn weight(&self) -> Option<String> {
        Some(match self.item.status() {
            Status::Checked(interface) => self.bound(interface),
            Status::Waiting(names) if !names.is_empty() => cut(
                format!("no bound: waits on {}", names.join(", ")),
                self.length,
            ),
            Status::Waiting(_) | Status::Failed => "no bound".to_owned(),
            Status::Pending | Status::Declared => return None,
        })
    }

    fn bound(&self, interface: &Interface) -> String {
        let Options { model, style, .. } = *self.options;
        let styled = |style| bound(interface, model, style);
        let (Some(whole), Some(short)) = (styled(style), styled(BoundStyle::Growth)) else {
            return cut(format!("no bound in {}", model.name()), self.length);
        };
        let fits = |label: &str, limit| label.chars().count() <= limit;
        // Half a polynomial says less than its order of growth.
        let is_too_long =
            !fits(&whole, self.length) || !fits(&whole, self.room) && fits(&short, self.room);
        cut(if is_too_long { short } else { whole }, self.length)
    }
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

fn uses(item: Item<'_>, def: &ast::Def) -> Vec<(u32, String)> {
    let Some(interface) = item.interface() else {
        return Vec::new();
    };
    (def.all_parameters().into_iter().zip(interface.arguments()))
        .filter(|(_, (_, count))| !count.is_one())
        .map(|(parameter, (_, count))| {
            let label = match show(interface, &count) {
                sum if sum.contains('+') => format!("×({sum})"),
                product => format!("×{product}"),
            };
            (parameter.span.end, label)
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
