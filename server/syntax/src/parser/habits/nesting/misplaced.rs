//! What a word or a symbol was meant as, where it has no meaning.

use super::super::operators::comprehension;
use super::{GUARD, Habit, Inside, Text, Walk};
use crate::surface::Operator;
use crate::surface::TokenKind::{self, *};

const CASE: &str = "a case is written `| x :: xs => body`";
const CONS: &str = "an element is put before a list with `::`";

impl Walk<'_> {
    /// `pattern as name`
    pub(super) fn alias(&mut self, at: usize) {
        let text = self.text;
        let mut depth = 0;
        let is_before = |&it: &usize| {
            depth += i32::from(matches!(text.kind(it), Some(CloseParen | CloseBracket)));
            depth -= i32::from(matches!(text.kind(it), Some(OpenParen | OpenBracket)));
            depth < 0 || depth == 0 && matches!(text.word(it), "|" | "," | "with" | "function")
        };
        let Some(start) = (0..at)
            .rfind(is_before)
            .map(|it| it + 1)
            .filter(|&it| it < at)
        else {
            return;
        };
        let habit = Habit::new(
            at,
            "a pattern is named with `@`, and the name comes first: `all @ (x :: xs)`",
        )
        .stopping(at..=at + 1)
        .edit(text.before(start), format!("{} @ (", text.word(at + 1)))
        .edit(text.after(at - 1).to(text.span(at + 1)), ")");
        self.habits.push(habit);
    }

    /// A symbol that has no meaning where it stands.
    pub(super) fn misplaced(&mut self, at: usize, kind: TokenKind) {
        let text = self.text;
        let opener = self.frames.last().map_or(0, |frame| frame.opener);
        match (kind, self.inside()) {
            // After a colon, the lexer takes an arrow for that of a type.
            (Arrow, Some(Inside::Pattern | Inside::Guard)) => self.go_on(Inside::Body),
            (Equals, Some(Inside::Pattern)) => {
                self.replace(at, CASE, "=>");
                self.go_on(Inside::Body);
            }
            (Bar, Some(Inside::Pattern)) => self.bar_as_guard(at),
            (Bar, _) if self.is_in_pattern() => {
                self.habits.push(Habit::new(
                    at,
                    "only whole patterns are alternatives: write `| Some 0 | Some 1 =>` for `| Some (0 | 1) =>`",
                ));
            }
            (Bar, Some(Inside::Brackets)) => {
                self.habits.push(comprehension(text, opener, at));
            }
            (Unknown, Some(Inside::Brackets)) if text.word(at) == ";" => {
                let comma = if text.is(at + 1, CloseBracket) {
                    ""
                } else {
                    ","
                };
                self.replace(
                    at,
                    "the elements of a list are separated by commas: `[1, 2]`",
                    comma,
                );
            }
            (Unknown, Some(Inside::LetBound)) if text.word(at) == ";" => {
                let next = if text.is(at + 1, In) { "" } else { " in let" };
                self.replace(at, "each binding has its own `let … in`", next);
                self.go_on(if next.is_empty() {
                    Inside::LetBound
                } else {
                    Inside::LetHead
                });
            }
            (Colon, Some(Inside::LetHead)) => self.let_type(at, opener),
            (Colon, Some(Inside::Parentheses))
                if !self.is_in_pattern() && starts_type(text, at + 1) =>
            {
                self.go_on(Inside::Type)
            }
            (Colon, _) if self.is_in_pattern() || !starts_type(text, at + 1) => {
                let habit = Habit::new(at, CONS).stopping(at..=text.len());
                self.habits.push(habit.edit(text.span(at), "::"));
            }
            (At, _) if !self.is_in_pattern() && !text.touches(at) && !starts_type(text, at + 1) => {
                let habit =
                    Habit::new(at, "lists are appended with `++`").stopping(at..=text.len());
                self.habits.push(habit.edit(text.span(at), "++"));
            }
            (Equals, _) => self.equals(at),
            _ => {}
        }
    }

    /// `| pattern | condition ->`
    fn bar_as_guard(&mut self, at: usize) {
        let text = self.text;
        let is_end = |&it: &usize| matches!(text.word(it), "=>" | "->" | "|" | "if" | "when");
        let end = (at + 1..text.len()).find(is_end).unwrap_or(text.len());
        let is_test = |it| {
            text.kind(it)
                .and_then(Operator::of)
                .is_some_and(|it| it != Operator::Cons)
        };
        if (at + 1..end).any(is_test) {
            let habit = Habit::new(at, GUARD).stopping(at..=end);
            self.habits.push(habit.edit(text.span(at), "if"));
            self.go_on(Inside::Guard);
        }
    }

    /// `let x : type = …`, with or without parameters.
    fn let_type(&mut self, at: usize, keyword: usize) {
        let text = self.text;
        let Some(equals) = (at..text.len()).find(|&at| text.is(at, Equals)) else {
            return;
        };
        self.habits.push(match at > keyword + 2 {
            true => Habit::new(
                at,
                "the type of a result is inferred; it can be stated in the body: `= (… : Int)`",
            )
            .edit(text.after(at - 1).to(text.span(equals - 1)), ""),
            false => Habit::new(
                at,
                "a name with a type stands in parentheses: `let (x : Int) = …`",
            )
            .edit(text.before(keyword + 1), "(")
            .edit(text.after(equals - 1), ")"),
        });
    }

    /// An `=` that binds nothing, unless a binding was meant to start before it.
    fn equals(&mut self, at: usize) {
        let text = self.text;
        if matches!(text.word(at - 1), "/" | "==") && text.touches(at - 1) {
            return;
        }
        let line = (0..at).rfind(|&at| text.starts_line(at)).unwrap_or(0);
        let is_head = |name: usize| text.is(name, Name) && text.after_parameters(name) == at;
        let joiner =
            (line..at).find(|&at| matches!(text.word(at), "and" | "where") && is_head(at + 1));
        let is_bound = self.inside() == Some(Inside::LetBound);
        match joiner.map(|at| text.word(at)) {
            Some("and") if !self.frames.is_empty() => {
                let advice = "a `let` binds one thing; functions that call each other are `def`s";
                let joiner = joiner.unwrap_or(at);
                let habit = Habit::new(joiner, advice).stopping(at..=at);
                let opener = self.frames.last().map_or(0, |frame| frame.opener);
                self.habits
                    .push(match is_bound && text.word(opener + 1) != "rec" {
                        true => habit.edit(text.span(joiner), "in let"),
                        false => habit,
                    });
            }
            Some(_) => {}
            None if is_head(line) && is_bound && text.follows_operand(line) => {
                let habit =
                    Habit::new(line, "each binding has its own `let … in`").stopping(at..=at);
                self.habits.push(
                    habit
                        .edit(text.after(line - 1), " in")
                        .edit(text.before(line), "let "),
                );
            }
            None if is_head(line) && text.follows_operand(line) => {}
            None if self.frames.is_empty() && text.is(line, Bar) => {}
            None if self.frames.is_empty() => self.replace(
                at,
                "a new definition starts with `def`, and equality is written `==`",
                "==",
            ),
            None => self.replace(at, "equality is written `==`", "=="),
        }
    }
}

/// Types start with capitals, and most terms do not.
fn starts_type(text: Text<'_>, at: usize) -> bool {
    let first =
        (at..text.len()).find(|&at| !matches!(text.kind(at), Some(OpenParen | OpenBracket)));
    first.is_some_and(|at| {
        text.word(at).starts_with(char::is_uppercase)
            || matches!(text.kind(at), Some(Bang | Tilde | Forall | Exists | Bot))
    })
}
