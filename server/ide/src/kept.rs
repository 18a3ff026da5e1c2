//! What stays beside a definition while it is being edited, so that nothing on the page moves.

use crate::hints::Beside;
use crate::panel::is_runnable;
use crate::text::{code_span, cut};
use crate::wording::{SHOWN, growth, out_of_date, type_of};
use crate::{Hint, Lens, Options, hints};
use bllp_analysis::{File, Item, Namespace, Status};
use bllp_infer::Interface;
use bllp_syntax::ItemKind;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// How many definitions are looked at, to find why one waits.
const MOST_AWAITED: usize = 32;
const LONGEST_TITLE: usize = 200;

/// The last bound that was shown for each definition of one document, by name.
#[derive(Default)]
pub struct Kept {
    last: FxHashMap<Arc<str>, Last>,
    /// How many there were when those of vanished names were last dropped.
    tidied_at: usize,
}

#[derive(Clone)]
struct Last {
    interface: Arc<Interface>,
    is_runnable: bool,
}

impl Kept {
    /// The hints of an item, and whether they are out of date.
    pub fn hints(
        &mut self,
        item: Item<'_>,
        is_settled: bool,
        options: &Options,
    ) -> (Vec<Hint>, bool) {
        match self.stand_in(item, is_settled, options) {
            Some(last) => {
                let beside = Beside::new(item, options);
                (beside.out_of_date(&last.interface), true)
            }
            None if is_settled => (hints(item, options), false),
            None => (Vec::new(), false),
        }
    }

    /// Each lens of an item, with its place and its title.
    pub fn lenses(
        &mut self,
        item: Item<'_>,
        is_settled: bool,
        options: &Options,
    ) -> Vec<(Lens, Range<usize>, String)> {
        let place = (item.name().map(|name| name.span)).or_else(|| code_span(item.text()));
        let Some(place) = place.filter(|_| item.tree().kind() == Some(ItemKind::Def)) else {
            return Vec::new();
        };
        let last = self.stand_in(item, is_settled, options);
        let present = item.interface().filter(|_| is_settled);
        let typed = |interface: &Interface| {
            let ty = cut(interface.show_type(SHOWN), LONGEST_TITLE);
            let weight = interface.weight(options.model).filter(|it| it.degree() > 0);
            let overflow = Beside::new(item, options).overflow(interface);
            match overflow.or_else(|| Some(growth(interface, weight?))) {
                Some(bound) => format!("{bound} · {ty}"),
                None => ty,
            }
        };
        let title = match (&last, present) {
            (None, None) if !options.types_in_lenses => None,
            _ if !options.types_in_lenses => Some("Derivation".to_owned()),
            (Some(last), _) => Some(out_of_date(&typed(&last.interface))),
            (None, Some(interface)) => Some(typed(interface)),
            // A lens that came only with the type would push the lines below it down.
            (None, None) => Some(match type_of(item).filter(|_| is_settled) {
                Some(shape) => cut(shape, LONGEST_TITLE),
                None => "no bound yet".to_owned(),
            }),
        };
        let can_run = last.map_or(is_settled && is_runnable(item), |last| last.is_runnable);
        let run = can_run.then(|| (Lens::Run, "Run".to_owned()));
        (run.into_iter()
            .chain(title.map(|it| (Lens::Derivation, it))))
        .map(|(lens, title)| (lens, item.absolute(place), title))
        .collect()
    }

    /// What to show in place of a result that the item does not have yet. Notes one that it has.
    fn stand_in(&mut self, item: Item<'_>, is_settled: bool, options: &Options) -> Option<Last> {
        let is_wanted = options.keeps_hints && item.tree().kind() == Some(ItemKind::Def);
        let name = &item.name().filter(|_| is_wanted)?.text;
        if !is_settled || is_unfinished(item) {
            return self.last.get(name).cloned();
        }
        if let Some(interface) = item.interface() {
            let last = Last {
                interface: interface.clone(),
                is_runnable: is_runnable(item),
            };
            self.tidy(item.file());
            self.last.insert(name.clone(), last);
        } else {
            self.last.remove(name);
        }
        None
    }

    /// Typing a name leaves an entry for each of its prefixes.
    fn tidy(&mut self, file: File<'_>) {
        if self.last.len() > 2 * self.tidied_at + 64 {
            (self.last).retain(|name, _| file.lookup(Namespace::Term, name).is_some());
            self.tidied_at = self.last.len();
        }
    }
}

/// Whether it lacks a bound because some text is not a typed program, and not by a verdict on its cost.
fn is_unfinished(item: Item<'_>) -> bool {
    let mut awaited = vec![item];
    for at in 0..MOST_AWAITED {
        let Some(&next) = awaited.get(at) else {
            return false;
        };
        match next.status() {
            Status::Failed if next.shape().is_none() => return true,
            Status::Pending => return true,
            Status::Waiting(_) => {
                for used in next.uses().filter(|used| used.interface().is_none()) {
                    let is_new = awaited.iter().all(|known| known.id() != used.id());
                    if is_new && awaited.len() < MOST_AWAITED {
                        awaited.push(used);
                    }
                }
            }
            _ => {}
        }
    }
    true
}
