//! Faults of an item among the others: duplicates, imports, and the place of `calculus`.

use super::{File, Item, Report};
use crate::db::ImportError;
use crate::{FileId, libraries};
use bllp_syntax::surface::{TokenKind, lex};
use bllp_syntax::{DecodeError, Diagnostic, ItemKind, Span};
use rustc_hash::FxHashSet;

impl File<'_> {
    pub(super) fn size_fault(self) -> Option<Report> {
        let item = self.item_at(0).filter(|_| self.data.is_too_large())?;
        let message = format!("this file is not checked: {}", DecodeError::TooLarge);
        Some(item.report(Diagnostic::error("limit", Span::default(), message)))
    }

    /// The names along a shortest way through imports from this file to `goal`.
    fn way_to(self, goal: FileId) -> Vec<String> {
        let mut found = vec![(self, None)];
        let mut seen = FxHashSet::from_iter([self.id]);
        let mut at = 0;
        while let Some(&(file, _)) = found.get(at).filter(|(file, _)| file.id != goal) {
            let next = file.data.imports.iter().filter_map(|import| import.file);
            let next = next
                .filter(|&id| seen.insert(id))
                .filter_map(|id| self.db.file(id));
            found.extend(next.map(|file| (file, Some(at))));
            at += 1;
        }
        let back = std::iter::successors(found.get(at), |(_, from)| found.get((*from)?));
        let mut names: Vec<_> = back.map(|(file, _)| file.origin().name()).collect();
        names.reverse();
        names
    }
}

impl Item<'_> {
    pub(super) fn duplicate_fault(self) -> Option<Report> {
        let position = self.data.duplicate?;
        let (namespace, name) = *self.data.source.declared().get(position)?;
        let first = self
            .file
            .declaration(self.file.data.declaration(namespace, &name.text)?)?;
        let message = format!("`{}` is declared twice", name.text);
        let mut report = self.report(Diagnostic::error("duplicate-name", name.span, message));
        let label = "this declaration is the one that counts".to_owned();
        report.labels.push(first.item.place(first.name.span, label));
        let has_patterns = |item: Item<'_>| {
            (item.data.source.def())
                .is_some_and(|def| def.parameters.iter().any(|it| it.name().is_none()))
        };
        if has_patterns(self) || has_patterns(first.item) {
            let advice = "a definition has one equation; tell its cases apart with `match`";
            report.notes.push(advice.to_owned());
        }
        Some(report)
    }

    pub(super) fn header_fault(self) -> Option<Report> {
        let error = match self.tree().kind()? {
            ItemKind::Import => self.import_fault()?,
            ItemKind::Calculus if self.file.db.first_item(self.file.data) != Some(self.id) => {
                let keyword = lex(self.text()).find(|token| token.kind == TokenKind::Calculus)?;
                let message = "`calculus paper` must be the first item of its file";
                Diagnostic::error("misplaced-calculus", keyword.span, message)
            }
            _ => return None,
        };
        Some(self.report(error))
    }

    fn import_fault(self) -> Option<Diagnostic> {
        let import = self.import()?;
        let (name, span) = (&import.name, self.name()?.span);
        Some(match import.error.as_ref()? {
            ImportError::Missing => {
                let names: Vec<_> = libraries()
                    .iter()
                    .map(|l| format!("`{}`", l.name))
                    .collect();
                let folder = match self.file.data.folder {
                    Some(_) => format!("there is no `{name}.lmu` in this file's folder"),
                    None => "this file has no folder until it is saved".to_owned(),
                };
                Diagnostic::error(
                    "missing-import",
                    span,
                    format!("cannot find `{name}` to import"),
                )
                .note(format!(
                    "{folder}; the built-in libraries are {}",
                    names.join(", ")
                ))
            }
            ImportError::Unreadable(cause) => Diagnostic::error(
                "unreadable-import",
                span,
                format!("cannot read `{name}.lmu`: {cause}"),
            ),
            ImportError::Cycle => {
                let way = self.imported()?.way_to(self.file.id);
                let own = self.file.origin().name();
                let message = format!("the imports form a cycle: {own} → {}", way.join(" → "));
                let hides_library = way.len() == 1 && libraries().iter().any(|l| l.name == &**name);
                Diagnostic::error("import-cycle", span, message).note(match hides_library {
                    true => {
                        "this file hides the built-in library of the same name; rename the file"
                    }
                    false => "definitions that need each other belong in one file",
                })
            }
            ImportError::OutsidePaper => {
                let message = format!("`{name}` is not written in the paper's calculus");
                Diagnostic::error("outside-calculus", span, message)
                    .note("a file that starts with `calculus paper` imports only files that do too")
            }
        })
    }
}
