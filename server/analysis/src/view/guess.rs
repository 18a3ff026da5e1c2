//! What an unknown name may have been meant as.
//!
//! The names one slip away are looked up one by one, so the cost does not grow with the file.

use super::Item;
use super::habits::everywhere;
use crate::Namespace;
use crate::db::Target;
use crate::mentions::{BUILT_IN_TYPES, Mention};
use crate::names::{BUILT_IN_FUNCTIONS, is_type_variable};
use bllp_syntax::surface::{TokenKind, lex};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

pub(super) const GUESS: &str = "did you mean";
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_'";
/// A shorter name is one slip away from too many others.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;

impl Item<'_> {
    /// Adds advice to an error that is about an unknown name. Only the search for slips is slow.
    pub(super) fn guess(self, error: Diagnostic, with_slips: bool) -> Diagnostic {
        let Some(Mention {
            namespace, name, ..
        }) = self
            .unknown_at(error.span)
            .filter(|_| error.code.starts_with("unbound-"))
        else {
            return self.file.with_imports(error, self.text());
        };
        if self.file.is_in_broken_declaration(&name.text) {
            let error = Diagnostic {
                notes: Vec::new(),
                fixes: Vec::new(),
                ..error
            };
            return error.note(
                "the item that seems to declare it has an error; correcting that removes this one",
            );
        }
        if let Some(mut advised) = self.file.foreign(&error, *namespace, &self.data.source) {
            // Those guess at what was meant, and this knows.
            if name.text.len() > 1 {
                advised.notes.drain(..error.notes.len());
            }
            // Only the first unknown type of an item has an error.
            return match namespace {
                Namespace::Type => self.file.with_names(advised, self.text()),
                _ => advised,
            };
        }
        if let Some(advised) = self.lost_to_rec(&error, &name.text) {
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
        let error = error.note(format!("{GUESS} `{guess}`?"));
        // A local may be out of scope, and a type's other places are not known.
        if *namespace == Namespace::Type || !is_global(&guess) {
            return error;
        }
        let edits = everywhere(&error, &|_| guess.clone());
        error.fix(format!("Change to `{guess}`"), edits)
    }

    /// `def rec f x = …` defines `rec`, and no `f`.
    fn lost_to_rec(self, error: &Diagnostic, name: &str) -> Option<Diagnostic> {
        let def = self
            .file
            .lookup(Namespace::Term, "rec")?
            .item
            .data
            .source
            .def()?;
        let note =
            format!("`def rec {name}` defines `rec`; write `def {name}`, which may call itself");
        (&*def.parameters.first()?.name()?.text == name).then(|| error.clone().note(note))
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
