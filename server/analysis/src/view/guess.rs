//! What an unknown name may have been meant as.
//!
//! The names one slip away are looked up one by one, so the cost does not grow with the file.

use super::Item;
use super::habits::{advise, everywhere};
use crate::db::Target;
use crate::mentions::{BUILT_IN_TYPES, Mention};
use crate::names::{BUILT_IN_FUNCTIONS, is_type_variable};
use crate::source::Source;
use crate::{Namespace, libraries};
use bllp_kernel::Calculus;
use bllp_syntax::surface::{TokenKind, lex, library_name};
use bllp_syntax::{Diagnostic, Edit, Span, split};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, LazyLock};

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_'";
/// A shorter name is one slip away from too many others.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;

/// The library that declares each name.
static OFFERED: LazyLock<FxHashMap<(Namespace, Arc<str>), &'static str>> = LazyLock::new(|| {
    let mut offered = FxHashMap::default();
    for library in libraries() {
        for piece in split(library.text) {
            for (namespace, name) in Source::new(&library.text[piece]).declared() {
                offered.insert((namespace, name.text.clone()), library.name);
            }
        }
    }
    offered
});

impl Item<'_> {
    /// Adds advice to an error that is about an unknown name. Only the search for slips is slow.
    pub(super) fn guess(self, error: Diagnostic, with_slips: bool) -> Diagnostic {
        let Some(Mention {
            namespace, name, ..
        }) = self
            .unknown_at(error.span)
            .filter(|_| error.code.starts_with("unbound-"))
        else {
            return error;
        };
        if let Some(advised) = advise(&error, self.text(), self.data.source.def()) {
            return advised;
        }
        let library = OFFERED.get(&(*namespace, name.text.clone()));
        if let Some(library) = library.filter(|_| self.file.calculus() == Calculus::Default) {
            let note = format!("the built-in library `{library}` has it: add `import {library}`");
            return error
                .note(note)
                .fix(format!("Add `import {library}`"), vec![import(library)]);
        }
        let counterpart =
            library_name(&name.text).and_then(|own| self.counterpart(&error, *namespace, &own));
        if let Some(advised) = counterpart {
            return advised;
        }
        if !with_slips {
            return error;
        }
        let is_global = |guess: &str| match namespace {
            Namespace::Type if BUILT_IN_TYPES.contains(&guess) => true,
            Namespace::Term if matches!(guess, "True" | "False") => true,
            Namespace::Term if BUILT_IN_FUNCTIONS.contains(&guess) => true,
            _ => self.file.lookup(*namespace, guess).is_some(),
        };
        let text = self.text();
        let names = lex(text).filter(|token| token.kind == TokenKind::Name);
        let names: FxHashSet<_> = names.map(|token| token.text(text)).collect();
        let is_local = |guess: &str| {
            let source = &self.data.source;
            let mention = source.mention(*namespace, guess);
            names.contains(guess) && mention.is_none_or(|at| source.mentions[at].is_pattern)
        };
        let Some(guess) = find_slip(&name.text, |guess| is_local(guess) || is_global(guess)) else {
            return error;
        };
        let error = error.note(format!("did you mean `{guess}`?"));
        // A local may be out of scope, and a type's other places are not known.
        if *namespace == Namespace::Type || !is_global(&guess) {
            return error;
        }
        let edits = everywhere(&error, &|_| guess.clone());
        error.fix(format!("Change to `{guess}`"), edits)
    }

    /// Advice for a name from another language, if this file or a library has `own` for it.
    fn counterpart(
        self,
        error: &Diagnostic,
        namespace: Namespace,
        own: &str,
    ) -> Option<Diagnostic> {
        let mut edits = everywhere(error, &|_| own.to_owned());
        let mut note = format!("here it is called `{own}`");
        if self.file.lookup(namespace, own).is_none() {
            let library = OFFERED
                .get(&(namespace, own.into()))
                .filter(|_| self.file.calculus() == Calculus::Default)?;
            note += &format!(", and needs `import {library}`");
            edits.push(import(library));
        }
        Some(
            error
                .clone()
                .note(note)
                .fix(format!("Change to `{own}`"), edits),
        )
    }

    fn unknown_at(&self, span: Span) -> Option<&Mention> {
        let spelled = bllp_syntax::normalize(self.text().get(span.range())?);
        let mut mentions = self.data.source.mentions.iter().zip(&self.data.targets);
        let found = mentions.find(|(mention, target)| {
            let is_meant = match mention.namespace {
                Namespace::Type => mention.name.text == spelled && !is_type_variable(&spelled),
                _ => mention.name.text == spelled && !matches!(&*spelled, "True" | "False"),
            };
            is_meant && !mention.is_implied && matches!(target, Target::Unbound)
        });
        found
            .map(|(mention, _)| mention)
            .filter(|mention| mention.namespace == Namespace::Type || self.lowered().is_none())
    }
}

fn import(library: &str) -> Edit {
    Edit {
        span: Span::default(),
        text: format!("import {library}\n\n"),
    }
}

/// The first name that `exists` and is one swapped, added, changed or dropped letter from `name`.
fn find_slip(name: &str, exists: impl Fn(&str) -> bool) -> Option<String> {
    if !LENGTHS.contains(&name.chars().count()) {
        return None;
    }
    let mut guess = String::new();
    let mut fits = |parts: [&str; 4]| {
        guess.clear();
        guess.extend(parts);
        guess != name && exists(&guess)
    };
    let places = name.char_indices().map(|(at, _)| at).chain([name.len()]);
    let found = places.rev().any(|at| {
        let (before, rest) = name.split_at(at);
        let (first, after) = split_letter(rest);
        let (second, further) = split_letter(after);
        let mut letters = (0..LETTERS.len()).map(|at| &LETTERS[at..=at]);
        fits([before, second, first, further])
            || letters
                .any(|letter| fits([before, letter, rest, ""]) || fits([before, letter, after, ""]))
            || fits([before, after, "", ""])
    });
    found.then_some(guess)
}

fn split_letter(text: &str) -> (&str, &str) {
    text.split_at(text.chars().next().map_or(0, char::len_utf8))
}
