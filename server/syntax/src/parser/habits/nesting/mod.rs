//! The habits that depend on what a token is inside: those of cases, lists and `let`.

mod misplaced;

use super::{Habit, Text};
use crate::surface::TokenKind::*;

const BAR: &str = "each case starts with `|`";
const GUARD: &str = "a guard is written `| pattern if condition => body`";
const END: &str = "every `match` closes with an `end` of its own";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Parentheses,
    /// After the `:` of an ascription, or in an `@(…)`.
    Type,
    Brackets,
    /// Before the `=`.
    LetHead,
    LetBound,
    Condition,
    Then,
    Subject,
    Pattern,
    Guard,
    Body,
}

#[derive(Clone, Copy)]
struct Frame {
    inside: Inside,
    opener: usize,
    /// The column of the first case.
    column: usize,
    /// Whether it is a `case … of`, whose cases are told apart by their lines.
    has_layout: bool,
}

struct Walk<'a> {
    text: Text<'a>,
    frames: Vec<Frame>,
    /// How many more matches there are than `end`s.
    missing_ends: usize,
    habits: Vec<Habit>,
}

pub(super) fn habits(text: Text<'_>) -> Vec<Habit> {
    let Some(equals) = (0..text.len())
        .find(|&at| text.is(at, Equals))
        .filter(|_| text.is(0, Def))
    else {
        return Vec::new();
    };
    let body = equals + 1..text.len();
    let openers = body.clone().filter(|&at| opens_cases(text, at)).count();
    let mut walk = Walk {
        text,
        frames: Vec::new(),
        missing_ends: openers.saturating_sub(body.clone().filter(|&at| text.is(at, End)).count()),
        habits: Vec::new(),
    };
    for at in body {
        walk.end_cases_before(at);
        walk.token(at);
    }
    while walk.end_cases(text.len()) {}
    walk.habits
}

fn opens_cases(text: Text<'_>, at: usize) -> bool {
    let later = || at + 1..text.len();
    match text.word(at) {
        "match" => true,
        "case" => later().any(|at| text.word(at) == "of"),
        "function" => {
            text.is(at + 1, Bar)
                || later().any(|at| text.word(at) == "->") && !text.follows_operand(at)
        }
        _ => false,
    }
}

impl Walk<'_> {
    fn inside(&self) -> Option<Inside> {
        self.frames.last().map(|frame| frame.inside)
    }

    fn is_in_pattern(&self) -> bool {
        let is_bracket = |it: &&Frame| matches!(it.inside, Inside::Parentheses | Inside::Brackets);
        let outer = self.frames.iter().rfind(|it| !is_bracket(it));
        outer.is_some_and(|it| it.inside == Inside::Pattern)
    }

    fn open(&mut self, inside: Inside, opener: usize) {
        self.frames.push(Frame {
            inside,
            opener,
            column: 0,
            has_layout: self.text.word(opener) == "case",
        });
    }

    fn go_on(&mut self, inside: Inside) {
        self.frames
            .last_mut()
            .into_iter()
            .for_each(|frame| frame.inside = inside);
    }

    fn replace(&mut self, at: usize, advice: &'static str, text: &str) {
        self.habits
            .push(Habit::new(at, advice).edit(self.text.span(at), text));
    }

    /// Gives the innermost `match` the `end` that it lacks, before a token.
    fn end_cases(&mut self, at: usize) -> bool {
        let is_open = |frame: &mut Frame| frame.inside == Inside::Body && self.missing_ends > 0;
        let Some(frame) = self.frames.pop_if(is_open) else {
            return false;
        };
        self.missing_ends -= 1;
        let text = self.text;
        let is_spread = (frame.opener + 1..at)
            .any(|at| text.starts_line(at) && text.column(at) == frame.column);
        let source = &text.0.source;
        let ending = ["\r\n", "\r"]
            .into_iter()
            .find(|it| source.contains(it))
            .unwrap_or("\n");
        let last = text.span(at - 1).range().end;
        let ends_line = source[last..]
            .trim_start_matches(' ')
            .starts_with(['\r', '\n'])
            || last == source.len();
        let gap = match is_spread && ends_line {
            true => format!("{ending}{}", " ".repeat(frame.column)),
            false => " ".to_owned(),
        };
        let habit = Habit {
            unclosed: Some(frame.opener),
            ..Habit::new(at, END).stopping(at..=text.len())
        };
        self.habits
            .push(habit.edit(text.after(at - 1), gap + "end"));
        true
    }

    /// A token that belongs to something further out ends the cases in between.
    fn end_cases_before(&mut self, at: usize) {
        let text = self.text;
        let is_closer = matches!(
            text.kind(at),
            Some(CloseParen | CloseBracket | Comma | In | Then | Else | With)
        );
        let ends_all = is_closer || text.word(at) == "where" || text.word(at) == ";";
        let column = text.starts_line(at).then(|| text.column(at));
        while let Some((inner, outer)) = self.frames.split_last() {
            let is_outer_case = |column| {
                let outer = outer
                    .last()
                    .filter(|outer| outer.inside == Inside::Body && column < inner.column);
                outer.is_some_and(|it| {
                    matches!(text.kind(at), Some(Bar | End)) || it.has_layout && it.column == column
                })
            };
            let is_next_item = column == Some(0) && !matches!(text.kind(at), Some(Bar | End));
            if !((ends_all || is_next_item || column.is_some_and(is_outer_case))
                && self.end_cases(at))
            {
                break;
            }
        }
        let starts_case =
            |it: &Frame| it.has_layout && it.inside == Inside::Body && Some(it.column) == column;
        if self.frames.last().is_some_and(starts_case) && !matches!(text.kind(at), Some(Bar | End))
        {
            self.habits
                .push(Habit::new(at, BAR).edit(text.before(at), "| "));
            self.go_on(Inside::Pattern);
        }
    }

    fn begin_cases(&mut self, at: usize) {
        let text = self.text;
        let has_layout = self.frames.last().is_some_and(|frame| frame.has_layout);
        if has_layout && !matches!(text.kind(at + 1), Some(Bar | End) | None) {
            self.habits
                .push(Habit::new(at + 1, BAR).edit(text.before(at + 1), "| "));
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.inside = if text.is(at + 1, Bar) {
                Inside::Body
            } else {
                Inside::Pattern
            };
            frame.column = text.column(at + 1);
        }
    }

    fn token(&mut self, at: usize) {
        let text = self.text;
        let Some(kind) = text.kind(at) else { return };
        match (kind, self.inside()) {
            (Name, _) => self.word(at),
            (OpenParen, Some(Inside::Type)) => self.open(Inside::Type, at),
            (OpenParen, _)
                if text.is(at - 1, At) && text.touches(at - 1) && !self.is_in_pattern() =>
            {
                self.open(Inside::Type, at)
            }
            (OpenParen, _) => self.open(Inside::Parentheses, at),
            (CloseParen, Some(Inside::Parentheses | Inside::Type)) => drop(self.frames.pop()),
            (_, Some(Inside::Type)) => {}
            (OpenBracket, _) => self.open(Inside::Brackets, at),
            (Match, _) => self.open(Inside::Subject, at),
            (Let | LetStrict, _) => self.open(Inside::LetHead, at),
            (If, Some(Inside::Pattern)) => self.go_on(Inside::Guard),
            (If, _) => self.open(Inside::Condition, at),
            (Then, Some(Inside::Condition)) => self.go_on(Inside::Then),
            (With, Some(Inside::Subject)) => self.begin_cases(at),
            (Bar, Some(Inside::Body)) => self.go_on(Inside::Pattern),
            (FatArrow, Some(Inside::Pattern | Inside::Guard)) => self.go_on(Inside::Body),
            (Equals, Some(Inside::LetHead)) => self.go_on(Inside::LetBound),
            (CloseBracket, Some(Inside::Brackets))
            | (In, Some(Inside::LetBound))
            | (Else, Some(Inside::Then))
            | (End, Some(Inside::Body | Inside::Pattern)) => drop(self.frames.pop()),
            _ => self.misplaced(at, kind),
        }
    }

    fn word(&mut self, at: usize) {
        let text = self.text;
        let from_here = at..=text.len();
        match (text.word(at), self.inside()) {
            ("case", _) if opens_cases(text, at) => {
                let habit = Habit::new(
                    at,
                    "`case t of …` is written `match t with | pattern => body … end`",
                );
                self.habits
                    .push(habit.stopping(from_here).edit(text.span(at), "match"));
                self.open(Inside::Subject, at);
            }
            ("of", Some(Inside::Subject)) => {
                self.replace(at, "the cases of a `match` follow `with`", "with");
                self.begin_cases(at);
            }
            ("function", _) if opens_cases(text, at) => {
                let habit = Habit::new(at, "`function …` is written `\\x. match x with … end`");
                let name = text.fresh_name();
                let written = format!("\\{name}. match {name} with");
                self.habits
                    .push(habit.stopping(from_here).edit(text.span(at), written));
                self.open(Inside::Subject, at);
                self.begin_cases(at);
            }
            ("as", _) if self.is_in_pattern() && text.is(at + 1, Name) => self.alias(at),
            ("when", Some(Inside::Pattern)) => {
                let habit = Habit::new(at, GUARD);
                self.habits
                    .push(habit.stopping(from_here).edit(text.span(at), "if"));
                self.go_on(Inside::Guard);
            }
            _ => {}
        }
    }
}
