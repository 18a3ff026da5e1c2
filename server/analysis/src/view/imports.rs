//! The built-in libraries that a file needs and does not import.

use super::{File, Item, Place, Report, ReportFix};
use crate::source::Source;
use crate::{Namespace, libraries};
use bllp_kernel::Calculus;
use bllp_syntax::surface::{Parse, lex};
use bllp_syntax::{Diagnostic, Edit, ItemKind, Span, split};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock};

/// How many names the error for missing imports lists, and how many it points at.
const MOST_LISTED: usize = 4;
const MOST_LABELS: usize = 20;
/// How many items with errors are searched for a declaration.
const MOST_BROKEN: usize = 32;

#[derive(Default)]
struct Offer {
    /// The library that declares each name.
    names: FxHashMap<(Namespace, Arc<str>), &'static str>,
    /// Each library, with one that it imports.
    imports: Vec<(&'static str, Arc<str>)>,
}

static OFFER: LazyLock<Offer> = LazyLock::new(|| {
    let mut offer = Offer::default();
    for library in libraries() {
        for piece in split(library.text) {
            let source = Source::new(&library.text[piece]);
            for (namespace, name) in source.declared() {
                offer
                    .names
                    .insert((namespace, name.text.clone()), library.name);
            }
            if let (Some(ItemKind::Import), Some(name)) = (source.parse.kind(), source.parse.name())
            {
                offer.imports.push((library.name, name.text.clone()));
            }
        }
    }
    offer
});

pub(super) fn import(library: &str) -> Edit {
    Edit {
        span: Span::default(),
        text: format!("import {library}\n\n"),
    }
}

/// The library, if this is the text of an [`import`].
pub(super) fn imported(text: &str) -> Option<&'static str> {
    let name = text.strip_prefix("import ")?.strip_suffix("\n\n")?;
    libraries().iter().map(|it| it.name).find(|&it| it == name)
}

/// Each once, and none that another of them brings.
pub(super) fn fewest(mut all: Vec<&'static str>) -> Vec<&'static str> {
    all.sort_unstable();
    all.dedup();
    let is_brought =
        |library: &str| (OFFER.imports.iter()).any(|(by, it)| &**it == library && all.contains(by));
    all.iter().copied().filter(|it| !is_brought(it)).collect()
}

pub(super) fn listed(words: impl IntoIterator<Item = String>) -> String {
    let mut words: Vec<_> = words.into_iter().collect();
    let last = words.pop().unwrap_or_default();
    match words.is_empty() {
        true => last,
        false => format!("{} and {last}", words.join(", ")),
    }
}

pub(super) fn as_lines(libraries: &[&str]) -> String {
    listed(libraries.iter().map(|it| format!("`import {it}`")))
}

impl File<'_> {
    /// The library to import for a name that this file lacks.
    pub(super) fn library_with(self, namespace: Namespace, name: &str) -> Option<&'static str> {
        let library = OFFER.names.get(&(namespace, name.into()))?;
        let is_lacking = self.calculus() == Calculus::Default
            && self.lookup(namespace, name).is_none()
            && !self.is_in_broken_declaration(name);
        is_lacking.then_some(library)
    }

    /// Whether a constructor of this name stands in a `type` or `data` item that does not parse.
    pub(super) fn is_in_broken_declaration(self, name: &str) -> bool {
        let declares = |item: Item<'_>| {
            let words: Vec<_> = lex(item.text()).map(|it| it.text(item.text())).collect();
            matches!(item.tree(), Parse::Broken(_))
                && words.iter().any(|word| matches!(*word, "type" | "data"))
                && words
                    .windows(2)
                    .any(|it| matches!(it[0], "=" | "|") && it[1] == name)
        };
        name.starts_with(char::is_uppercase)
            && self.items_with_errors().take(MOST_BROKEN).any(declares)
    }

    /// Makes the fixes for a mismatch import the functions that they bring into an item's text.
    pub(super) fn with_imports(self, mut error: Diagnostic, text: &str) -> Diagnostic {
        for fix in error
            .fixes
            .iter_mut()
            .filter(|_| error.code == "type-mismatch")
        {
            let words =
                (fix.edits.iter()).flat_map(|it| lex(&it.text).map(|token| token.text(&it.text)));
            let new = words.filter(|word| !text.contains(word));
            let needed = fewest(
                new.filter_map(|it| self.library_with(Namespace::Term, it))
                    .collect(),
            );
            error
                .notes
                .extend((!needed.is_empty()).then(|| format!("that needs {}", as_lines(&needed))));
            fix.edits.splice(0..0, needed.into_iter().map(import));
        }
        error
    }

    /// Makes one error of those that imports alone would remove.
    pub(super) fn join_imports(self, reports: Vec<Report>) -> Vec<Report> {
        let library = |report: &Report| match &report.fixes.first()?.edits[..] {
            [(_, text)] if report.code.starts_with("unbound-") => imported(text),
            _ => None,
        };
        let needed: Vec<_> = reports.iter().filter_map(library).collect();
        if needed.len() < 2 {
            return reports;
        }
        let (lacking, mut others): (Vec<_>, Vec<_>) =
            reports.into_iter().partition(|it| library(it).is_some());
        let joined = self.joined(&lacking, &fewest(needed));
        let at = others.partition_point(|it| it.range.start < joined.range.start);
        others.insert(at, joined);
        others
    }

    fn joined(self, lacking: &[Report], needed: &[&str]) -> Report {
        let (mut names, mut first) = (Vec::new(), lacking[0].clone());
        first.labels.clear();
        for report in lacking {
            let name = format!("`{}`", self.text().byte_slice(report.range.clone()));
            if !names.contains(&name) {
                let (file, range, message) = (
                    self.id,
                    report.range.clone(),
                    "also not imported".to_owned(),
                );
                let is_shown = (1..=MOST_LABELS).contains(&names.len());
                first.labels.extend(is_shown.then_some(Place {
                    file,
                    range,
                    message,
                }));
                names.push(name);
            }
        }
        if names.len() > 1 {
            let more = names.len().saturating_sub(MOST_LISTED);
            names.truncate(MOST_LISTED);
            names.extend((more > 0).then(|| format!("{more} more")));
            first.message = format!("{} are not defined", listed(names));
            first.notes = vec![format!(
                "the built-in libraries have them: add {}",
                as_lines(needed)
            )];
        }
        let start = first.fixes[0].edits[0].0.clone();
        let text = needed
            .iter()
            .map(|it| format!("import {it}\n"))
            .collect::<String>()
            + "\n";
        first.fixes = vec![ReportFix {
            title: format!("Add {}", as_lines(needed)),
            edits: vec![(start, text)],
        }];
        first
    }
}
