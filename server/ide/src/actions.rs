//! Changes to offer at a place.

use crate::annotate::{insert_signature, pin_bound};
use crate::notation::respell;
use crate::text::code_span;
use crate::{Edit, Unsettled};
use bllp_analysis::{File, Item, Report};
use bllp_kernel::Model;
use bllp_poly::Notation;
use std::ops::Range;

/// In a larger selection, only the conversions are offered.
const MOST_ITEMS: usize = 16;
const NOTATIONS: [(Notation, &str); 2] =
    [(Notation::Unicode, "Unicode"), (Notation::Ascii, "ASCII")];

pub struct Action {
    pub title: String,
    /// The fault that it removes, if it is a fix.
    pub fault: Option<Report>,
    pub edits: Vec<Edit>,
}

impl Action {
    fn rewrite(title: String, edits: Vec<Edit>) -> Self {
        let fault = None;
        Self {
            title,
            fault,
            edits,
        }
    }
}

/// The fixes for the faults in a selection, then the rewrites of the items that it touches.
pub fn actions(file: File<'_>, selection: Range<usize>, model: Model) -> Vec<Action> {
    let overlaps =
        |range: &Range<usize>| range.start <= selection.end && selection.start <= range.end;
    let last = selection.end.saturating_sub(1).max(selection.start);
    let items: Vec<_> = (file.items_in(selection.start..last))
        .filter(|item| code_span(item.text()).is_some_and(|span| overlaps(&item.absolute(span))))
        .collect();
    // An error stops its whole item, so its fix is on offer anywhere there.
    let errors = items.iter().flat_map(|item| item.errors());
    let warnings = items.iter().flat_map(|item| item.warnings());
    let mut reports: Vec<_> = errors
        .chain(warnings.filter(|it| overlaps(&it.range)))
        .collect();
    reports.sort_by_key(|report| !overlaps(&report.range));
    let mut actions: Vec<_> = reports.into_iter().flat_map(fixes).collect();
    if items.len() <= MOST_ITEMS {
        let unsettled = Unsettled::of(file);
        for &item in items.iter().filter(|&&item| !unsettled.contains(item)) {
            actions.extend(annotations(item, model));
        }
    }
    actions.extend(conversions(&items, "Convert to"));
    actions
}

/// The fix for all habits and the conversions of a whole file, which take time in proportion to its size.
pub fn file_actions(file: File<'_>) -> Vec<Action> {
    let all = file.fix_all().map(|(first, fix)| Action {
        title: fix.title,
        fault: Some(first),
        edits: fix.edits,
    });
    let items: Vec<_> = file.items().collect();
    (all.into_iter()
        .chain(conversions(&items, "Convert the whole file to")))
    .collect()
}

fn fixes(report: Report) -> Vec<Action> {
    let action = |fix: &bllp_analysis::ReportFix| Action {
        title: fix.title.clone(),
        fault: Some(report.clone()),
        edits: fix.edits.clone(),
    };
    report.fixes.iter().map(action).collect()
}

fn annotations(item: Item<'_>, model: Model) -> impl Iterator<Item = Action> {
    let name = item.name().map_or("", |name| &name.text);
    let offers = [
        (
            format!("Insert the inferred signature of `{name}`"),
            insert_signature(item),
        ),
        (
            format!("Pin the bound of `{name}` as `costs`"),
            pin_bound(item, model),
        ),
    ];
    (offers.into_iter()).filter_map(|(title, edits)| Some(Action::rewrite(title, edits?)))
}

fn conversions(items: &[Item<'_>], verb: &str) -> Vec<Action> {
    let convert = |(notation, name)| {
        let edits = items.iter().flat_map(|item| {
            let edits = respell(item.text(), notation).into_iter();
            edits.map(|(range, text)| (item.absolute(range.into()), text))
        });
        Action::rewrite(format!("{verb} {name}"), edits.collect())
    };
    let actions = NOTATIONS.into_iter().map(convert);
    actions.filter(|action| !action.edits.is_empty()).collect()
}
