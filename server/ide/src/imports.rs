//! Importing the file next door that declares an unknown name.

use crate::Action;
use bllp_analysis::{File, Item, Namespace, Origin, Report};
use bllp_kernel::Calculus;
use bllp_syntax::surface::{TokenKind, lex};
use bllp_syntax::{ItemKind, normalize};
use std::ops::Range;

fn unknown_names(
    file: File<'_>,
    selection: Range<usize>,
) -> impl Iterator<Item = (Namespace, Report)> {
    let errors = file.items_in(selection).flat_map(Item::errors);
    errors.filter_map(|error| match error.code {
        "unbound-name" => Some((Namespace::Term, error)),
        "unbound-type" => Some((Namespace::Type, error)),
        _ => None,
    })
}

/// Whether it is worth reading the other files of the folder, for [`import_actions`].
pub fn lacks_names(file: File<'_>, selection: Range<usize>) -> bool {
    unknown_names(file, selection).next().is_some()
}

/// One fix for each known file in the same folder that declares an unknown name of these items.
pub fn import_actions(file: File<'_>, selection: Range<usize>) -> Vec<Action> {
    let mut actions: Vec<Action> = Vec::new();
    let siblings = file.database().files();
    let mut siblings: Vec<_> =
        (siblings.filter_map(|it| Some((import_name(file, it)?, it)))).collect();
    siblings.sort_by_key(|sibling| sibling.0);
    for (namespace, error) in unknown_names(file, selection) {
        let name = file.text().byte_slice(error.range.clone()).to_string();
        for (import, sibling) in &siblings {
            let found = sibling.lookup(namespace, &normalize(&name));
            let title = format!("Add `import {import}`");
            if found.is_some_and(|found| found.item.file().id() == sibling.id())
                && actions.iter().all(|action| action.title != title)
            {
                actions.push(Action {
                    title,
                    fault: Some(error.clone()),
                    edits: vec![insertion(file, import)],
                });
            }
        }
    }
    actions
}

/// The name by which `file` can import `other`, if it can and does not see it already.
fn import_name<'a>(file: File<'_>, other: File<'a>) -> Option<&'a str> {
    let (Origin::Path(own), Origin::Path(path)) = (file.origin(), other.origin()) else {
        return None;
    };
    let name = path.file_name()?.to_str()?.strip_suffix(".lmu")?;
    let is_name = lex(name)
        .map(|token| (token.kind, token.text(name)))
        .eq([(TokenKind::Name, name)]);
    let sees = |a: File<'_>, b: File<'_>| a.visible().any(|seen| seen.id() == b.id());
    let fits = file.calculus() == Calculus::Default || other.calculus() == file.calculus();
    (own.parent() == path.parent() && is_name && fits && !sees(file, other) && !sees(other, file))
        .then_some(name)
}

/// After the last `calculus` or `import`, or else at the top.
fn insertion(file: File<'_>, name: &str) -> crate::Edit {
    let is_header = |item: &Item<'_>| {
        matches!(
            item.tree().kind(),
            Some(ItemKind::Import | ItemKind::Calculus)
        )
    };
    let last = file.items().rfind(is_header);
    match last.map(|item| item.start() + item.text().trim_end().len()) {
        Some(end) => (end..end, format!("\nimport {name}")),
        None => (0..0, format!("import {name}\n\n")),
    }
}
