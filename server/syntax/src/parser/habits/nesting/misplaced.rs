//! What a word or a symbol was meant as, where it has no meaning.

use super::{Habit, Inside, Text, Walk};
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
            (Arrow, Some(Inside::Pattern | Inside::Guard)) | (Equals, Some(Inside::Pattern)) => {
                self.replace(at, CASE, "=>");
                self.go_on(Inside::Body);
            }
            (Bar, _) if self.is_in_pattern() => {
                self.habits.push(Habit::new(
                    at,
                    "each pattern has a case of its own, with its own body; a guard follows `if`",
                ));
            }
            (Bar, Some(Inside::Brackets)) => {
                self.habits.push(Habit::new(
                    at,
                    "there are no comprehensions; use `map` and `filter`",
                ));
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
            (Comma | ColonColon | Colon, Some(Inside::LetHead)) => self.let_pattern(at, opener),
            (Comma, Some(Inside::Subject | Inside::Pattern)) => self.bare_tuple(at),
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

    fn let_pattern(&mut self, at: usize, keyword: usize) {
        let text = self.text;
        let Some(equals) = (at..text.len()).find(|&at| text.is(at, Equals)) else {
            return;
        };
        let habit = match text.kind(at) {
            Some(Colon) if at > keyword + 2 => Habit::new(
                at,
                "the type of a result is stated in the body: `= (… : Int)`",
            ),
            _ => Habit::new(
                at,
                "a pattern or a type after `let` stands in parentheses: `let (a, b) = …`",
            )
            .edit(text.before(keyword + 1), "(")
            .edit(text.after(equals - 1), ")"),
        };
        if self
            .habits
            .last()
            .is_none_or(|last| last.edits != habit.edits)
        {
            self.habits.push(habit);
        }
    }

    /// `match a, b with | x, y => …`
    fn bare_tuple(&mut self, at: usize) {
        let text = self.text;
        let is_start = |&at: &usize| matches!(text.word(at), "match" | "with" | "|" | "case");
        let is_end =
            |&at: &usize| matches!(text.word(at), "with" | "=>" | "->" | "if" | "when" | "of");
        let Some((start, end)) = (0..at).rfind(is_start).zip((at..text.len()).find(is_end)) else {
            return;
        };
        let habit = Habit::new(at, "a tuple stands in parentheses: `(a, b)`")
            .edit(text.before(start + 1), "(")
            .edit(text.after(end - 1), ")");
        if self
            .habits
            .last()
            .is_none_or(|last| last.edits != habit.edits)
        {
            self.habits.push(habit);
        }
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
            Some("and") => {
                let advice = "a `let` binds one thing; functions that call each other are `def`s";
                self.habits
                    .push(Habit::new(joiner.unwrap_or(at), advice).stopping(at..=at));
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
