//! All that an item or a file has from OCaml and Haskell, told and fixed in one round.
//!
//! An item with a syntax error is not checked, so its names are looked up here, in its fixed text.

use super::guess::GUESS;
use super::habits::{advise, everywhere};
use super::imports::{as_lines, fewest, import, imported, listed};
use super::{File, Report, ReportFix};
use crate::Namespace;
use crate::names::{Binding, Occurrence, occurrences_in};
use crate::source::Source;
use bllp_syntax::surface::{TRANSLATE, difference, lex, library_name};
use bllp_syntax::{Diagnostic, Edit, Span, split};
use rustc_hash::FxHashSet;

/// The errors whose first fix only writes the same thing in another way.
const TRANSLATED: [&str; 7] = [
    "syntax",
    "unbound-name",
    "unbound-type",
    "constructor-arity",
    "type-mismatch",
    "infinite-type",
    "not-data",
];
/// Haskell's names for options, which no library can stand in for.
const OPTION: [(&str, &str, Namespace); 3] = [
    ("Maybe", "Option", Namespace::Type),
    ("Just", "Some", Namespace::Term),
    ("Nothing", "None", Namespace::Term),
];
/// How many unknown names of one item are looked into.
const MOST_NAMES: usize = 20;

impl Report {
    /// The fix that writes the same thing as bllp takes it, if it has one.
    #[doc(hidden)]
    pub fn translation(&self) -> Option<&ReportFix> {
        let is_guess = self.notes.iter().any(|note| note.starts_with(GUESS));
        let fix = self.fixes.first().filter(|_| !is_guess)?;
        (TRANSLATED.contains(&self.code) || fix.title == TRANSLATE).then_some(fix)
    }
}

impl File<'_> {
    /// Advice for an error about an unknown name that another language or a library has.
    pub(super) fn foreign(
        self,
        error: &Diagnostic,
        namespace: Namespace,
        source: &Source,
    ) -> Option<Diagnostic> {
        if let Some(advised) = advise(error, &source.text, source.def()) {
            return Some(advised);
        }
        let (name, error) = (source.text.get(error.span.range())?, error.clone());
        if let Some(library) = self.library_with(namespace, name) {
            let note = format!("the built-in library `{library}` has it: add `import {library}`");
            return Some(
                error
                    .note(note)
                    .fix(format!("Add `import {library}`"), vec![import(library)]),
            );
        }
        if namespace == Namespace::Type && name.len() == 1 {
            let own = name.to_uppercase();
            let is_free = lex(&source.text).all(|it| it.text(&source.text) != own)
                && self.lookup(namespace, &own).is_none();
            let edits = everywhere(&error, &|_| own.clone());
            return is_free.then(|| {
                error
                    .note(format!("write `{own}`"))
                    .fix(format!("Change to `{own}`"), edits)
            });
        }
        let option = |name: &str| {
            OPTION
                .iter()
                .find(|it| it.0 == name && self.lookup(it.2, name).is_none())
        };
        let (own, mut edits, mut note) = match option(name) {
            // They go together, since in a pattern `Nothing` is a variable, and no error.
            Some(entry) => {
                let edits = lex(&source.text).filter_map(|token| {
                    let text = option(token.text(&source.text))?.1.to_owned();
                    Some(Edit {
                        span: token.span,
                        text,
                    })
                });
                let note = "`Maybe`, `Just` and `Nothing` are `Option`, `Some` and `None` here";
                (entry.1.to_owned(), edits.collect(), note.to_owned())
            }
            None => {
                let own = library_name(name)?;
                let edits = everywhere(&error, &|_| own.clone());
                (own.clone(), edits, format!("here it is called `{own}`"))
            }
        };
        if self.lookup(namespace, &own).is_none() {
            let library = self.library_with(namespace, &own)?;
            note += &format!(", which needs `import {library}`");
            edits.push(import(library));
        }
        Some(error.note(note).fix(format!("Change to `{own}`"), edits))
    }

    /// Adds the foreign names that are left after an error's fix to its notes, and to that fix.
    pub(super) fn with_names(self, mut error: Diagnostic, text: &str) -> Diagnostic {
        let own = error.fixes.first().map_or(&[][..], |fix| &fix.edits);
        let (imports, own): (Vec<_>, Vec<_>) = own
            .iter()
            .cloned()
            .partition(|it| imported(&it.text).is_some());
        let mut needed: Vec<_> = imports.iter().filter_map(|it| imported(&it.text)).collect();
        let fixed = applied(text, own);
        let pieces: Vec<_> = split(&fixed)
            .into_iter()
            .map(|at| Source::new(&fixed[at]))
            .collect();
        let declared = pieces.iter().flat_map(Source::declared);
        let declared: FxHashSet<_> = declared
            .map(|(namespace, name)| (namespace, &*name.text))
            .collect();
        let (mut translated, mut lacking, told) = (String::new(), Vec::new(), error.notes.len());
        for source in &pieces {
            let mut edits = Vec::new();
            for (namespace, unknown) in self.unknown_names(source) {
                let name = &source.text[unknown.span.range()];
                let advised = self.foreign(&unknown, namespace, source);
                let Some(advised) = advised.filter(|_| !declared.contains(&(namespace, name)))
                else {
                    continue;
                };
                let own = advised
                    .fixes
                    .into_iter()
                    .next()
                    .map(|fix| fix.edits)
                    .unwrap_or_default();
                let (imports, own): (Vec<_>, Vec<_>) =
                    own.into_iter().partition(|it| imported(&it.text).is_some());
                let imports: Vec<_> = imports.iter().filter_map(|it| imported(&it.text)).collect();
                if imports.is_empty() || !own.is_empty() {
                    let is_new = |it: &String| error.notes.iter().all(|old| !old.ends_with(it));
                    let note = advised.notes.into_iter().find(is_new);
                    error
                        .notes
                        .extend(note.map(|it| format!("also, for `{name}`: {it}")));
                } else {
                    lacking.push(format!("`{name}`"));
                }
                needed.extend(imports);
                edits.extend(own);
            }
            translated += &applied(&source.text, edits);
        }
        let needed = fewest(needed);
        if !lacking.is_empty() {
            error.notes.push(format!(
                "also, add {}, for {}",
                as_lines(&needed),
                listed(lacking)
            ));
        }
        if let Some(fix) = error
            .fixes
            .first_mut()
            .filter(|_| error.notes.len() > told || translated != fixed)
        {
            fix.title = TRANSLATE.to_owned();
            fix.edits = needed
                .into_iter()
                .map(import)
                .chain(difference(text, &translated))
                .collect();
        }
        error
    }

    /// An error for each name of an item that this file lacks, with its later places as labels.
    fn unknown_names(self, source: &Source) -> Vec<(Namespace, Diagnostic)> {
        let is_foreign_constructor = |it: &Occurrence| {
            it.is_in_pattern && matches!(&*it.name.text, "Nothing" | "None" | "true" | "false")
        };
        let is_unknown = |it: &Occurrence| {
            let is_free = it.binding == Binding::Global
                && !it.is_declaration
                && !it.has_default()
                && !it.is_built_in();
            (is_free || is_foreign_constructor(it))
                && it.space.lookup(self, &it.name.text).is_none()
        };
        // The tokens of a broken item do not tell a binder from a use for sure.
        let is_whole = source.item().is_some();
        let all = occurrences_in(&source.text, &source.parse, &self)
            .into_iter()
            .filter(|it| is_whole && is_unknown(it));
        let mut errors: Vec<(Namespace, Diagnostic)> = Vec::new();
        for (namespace, span) in all.filter_map(|it| Some((it.space.namespace()?, it.name.span))) {
            let spelled = |span: Span| &source.text[span.range()];
            let count = errors.len();
            match errors
                .iter_mut()
                .find(|it| it.0 == namespace && spelled(it.1.span) == spelled(span))
            {
                Some((_, first)) => first.labels.push(bllp_syntax::Label {
                    span,
                    message: String::new(),
                }),
                None if count < MOST_NAMES => {
                    errors.push((namespace, Diagnostic::error("unbound-name", span, "")))
                }
                None => {}
            }
        }
        errors
    }
}

/// An edit that overlaps an earlier one is left out.
fn applied(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|edit| edit.span);
    let (mut result, mut end) = (String::new(), 0);
    for edit in edits {
        if let Some(kept) = text.get(end..edit.span.range().start) {
            result.extend([kept, &edit.text]);
            end = edit.span.range().end;
        }
    }
    result + &text[end..]
}
