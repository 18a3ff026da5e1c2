//! What OCaml and Haskell write differently, found in the tokens of an item that does not parse.
//!
//! The error names the habit that stopped the parser and lists the others. Its fix translates them
//! all, since they seldom come alone.

mod clauses;
mod names;
mod nesting;
mod operators;
mod symbols;

pub use names::library_name;

use super::{Assumed, State, is_correct};
use crate::lexer::is_line_break;
use crate::surface::TokenKind;
use crate::{Diagnostic, Edit, Span};
use std::ops::RangeInclusive;

/// A translation may uncover another habit. This is how often that is followed.
const MOST_ROUNDS: usize = 6;
/// In a longer item none are looked for, since some searches are quadratic.
const MOST_TOKENS: usize = 5_000;

/// How many further places of the same habit an error points at.
const MOST_LABELS: usize = 8;

/// One place where a habit shows.
struct Habit {
    /// The token that shows it.
    at: usize,
    /// Where the parser may stop because of it.
    stops: RangeInclusive<usize>,
    advice: &'static str,
    /// The keyword of the construct that lacks its `end`.
    unclosed: Option<usize>,
    edits: Vec<Edit>,
}

impl Habit {
    fn new(at: usize, advice: &'static str) -> Self {
        Self {
            at,
            stops: at..=at,
            advice,
            unclosed: None,
            edits: Vec::new(),
        }
    }

    fn stopping(self, stops: RangeInclusive<usize>) -> Self {
        Self { stops, ..self }
    }

    fn edit(mut self, span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        self.edits.push(Edit { span, text });
        self
    }
}

/// The tokens of an item, and where they stand on their lines.
#[derive(Clone, Copy)]
struct Text<'a>(&'a State);

impl<'a> Text<'a> {
    fn len(self) -> usize {
        self.0.tokens.len()
    }

    fn kind(self, at: usize) -> Option<TokenKind> {
        self.0.kind(at)
    }

    fn is(self, at: usize, kind: TokenKind) -> bool {
        self.kind(at) == Some(kind)
    }

    /// Empty past the end.
    fn word(self, at: usize) -> &'a str {
        self.0
            .tokens
            .get(at)
            .map_or("", |token| token.text(&self.0.source))
    }

    fn span(self, at: usize) -> Span {
        self.0.span(at..at + 1)
    }

    fn before(self, at: usize) -> Span {
        let start = self.span(at).start;
        Span { start, end: start }
    }

    fn after(self, at: usize) -> Span {
        let end = self.span(at).end;
        Span { start: end, end }
    }

    /// A token with the space after it.
    fn up_to(self, at: usize, next: usize) -> Span {
        self.span(at).to(self.before(next))
    }

    /// Whether nothing stands between a token and the next.
    fn touches(self, at: usize) -> bool {
        at + 1 < self.len() && self.span(at).end == self.span(at + 1).start
    }

    fn follows_operand(self, at: usize) -> bool {
        at > 0 && self.kind(at - 1).is_some_and(TokenKind::ends_operand)
    }

    fn line_before(self, at: usize) -> &'a str {
        let before = &self.0.source[..self.span(at).range().start];
        before.rsplit(is_line_break).next().unwrap_or_default()
    }

    fn column(self, at: usize) -> usize {
        self.line_before(at).chars().count()
    }

    fn starts_line(self, at: usize) -> bool {
        at == 0
            || self.0.source[self.span(at - 1).range().end..self.span(at).range().start]
                .contains(is_line_break)
    }

    /// The first token from `from` on that cannot be part of a row of parameters.
    fn after_parameters(self, from: usize) -> usize {
        use TokenKind::*;
        let mut depth = 0_usize;
        let is_part = |&at: &usize| match self.kind(at) {
            Some(OpenParen | OpenBracket) => {
                depth += 1;
                true
            }
            Some(CloseParen | CloseBracket) => depth.checked_sub(1).map(|it| depth = it).is_some(),
            kind => {
                matches!(kind, Some(Name | Number | Bang))
                    || depth > 0 && kind.is_some_and(|it| it != Equals)
            }
        };
        from + (from..self.len()).take_while(is_part).count()
    }

    /// A variable that the item does not have.
    fn fresh_name(self) -> String {
        let mut names = ["x", "y", "z"]
            .map(str::to_owned)
            .into_iter()
            .chain((1..).map(|n| format!("x{n}")));
        names
            .find(|name| (0..self.len()).all(|at| self.word(at) != name))
            .unwrap_or_default()
    }
}

fn find(state: &State) -> Vec<Habit> {
    let text = Text(state);
    if text.len() > MOST_TOKENS {
        return Vec::new();
    }
    let comments = symbols::comments(text);
    if !comments.is_empty() {
        // Their words would be taken for code.
        return comments;
    }
    let mut habits = nesting::habits(text);
    habits.extend(symbols::habits(text));
    habits.extend(clauses::habits(text));
    habits.sort_by_key(|habit| habit.at);
    habits
}

/// Adds to the error of a parser that stopped at a token. None if no habit explains that.
pub(super) fn explain(state: &State, stop: usize, error: &Diagnostic) -> Option<Diagnostic> {
    let habits = find(state);
    let cause = habits.iter().find(|habit| habit.stops.contains(&stop))?;
    let text = Text(state);
    let place = |habit: &Habit| text.span(habit.unclosed.unwrap_or(habit.at));
    let mut error = match cause.unclosed {
        Some(keyword) => {
            let message = format!("this `{}` has no `end`", text.word(keyword));
            let error = Diagnostic::error("syntax", place(cause), message).note(cause.advice);
            error.label(text.span(cause.at - 1), "its last case seems to stop here")
        }
        // What the parser expected by then has nothing to do with it.
        None if cause.at < stop => Diagnostic::error("syntax", place(cause), cause.advice),
        None => error.clone().note(cause.advice),
    };
    let alike = habits
        .iter()
        .filter(|other| other.advice == cause.advice && place(other) != place(cause));
    for other in alike.take(MOST_LABELS) {
        error = error.label(place(other), "likewise here");
    }
    let mut told = vec![cause.advice];
    for other in habits.iter().filter(|other| !other.edits.is_empty()) {
        if !told.contains(&other.advice) {
            told.push(other.advice);
            error.notes.push(format!("also, {}", other.advice));
        }
    }
    let qualified =
        (2..text.len()).filter(|&at| text.word(at - 2) == "List" && text.word(at - 1) == ".");
    for at in qualified.take(MOST_LABELS) {
        let note = names::false_friend(text.word(at)).map(str::to_owned);
        error
            .notes
            .extend(note.filter(|note| !error.notes.contains(note)));
    }
    let own = || {
        let alike = habits.iter().filter(|other| other.advice == cause.advice);
        apply(&state.source, alike.flat_map(|habit| &habit.edits))
    };
    let fixed = translation(state, &habits).unwrap_or_else(own);
    Some(match difference(&state.source, &fixed) {
        Some(edit) => error.fix("Write it in bllp's syntax", vec![edit]),
        None => error,
    })
}

/// The item without its habits, if it then parses.
fn translation(state: &State, habits: &[Habit]) -> Option<String> {
    let mut text = apply(&state.source, habits.iter().flat_map(|habit| &habit.edits));
    for _ in 0..MOST_ROUNDS {
        let pieces: Vec<_> = crate::split(&text)
            .into_iter()
            .map(|at| &text[at])
            .collect();
        if pieces.iter().all(|piece| is_correct(piece)) {
            return Some(text);
        }
        let translate = |piece: &str| match is_correct(piece) {
            true => piece.to_owned(),
            false => {
                let habits = find(&State::new(piece, Assumed::Any));
                apply(piece, habits.iter().flat_map(|habit| &habit.edits))
            }
        };
        let next: String = pieces.into_iter().map(translate).collect();
        if next == text {
            break;
        }
        text = next;
    }
    None
}

/// An edit that moves text waits for a later round, if there are edits inside that text.
fn apply<'a>(text: &str, edits: impl Iterator<Item = &'a Edit>) -> String {
    let mut edits: Vec<_> = edits.collect();
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let (mut result, mut end) = (String::new(), 0);
    for (at, edit) in edits.iter().enumerate() {
        let range = edit.span.range();
        let holds_next = edits
            .get(at + 1)
            .is_some_and(|next| next.span.start < edit.span.end);
        if range.start >= end && !holds_next {
            result.extend([&text[end..range.start], &edit.text]);
            end = range.end;
        }
    }
    result + &text[end..]
}

/// The smallest edit that makes one text of another.
pub fn difference(old: &str, new: &str) -> Option<Edit> {
    fn shared(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
        a.zip(b)
            .take_while(|(a, b)| a == b)
            .map(|(c, _)| c.len_utf8())
            .sum()
    }
    let mut start = shared(old.chars(), new.chars());
    // An editor has no position inside a CRLF.
    start -= usize::from(old[..start].ends_with('\r'));
    let mut kept = shared(old[start..].chars().rev(), new[start..].chars().rev());
    kept -= usize::from(
        kept > 0
            && old[..old.len() - kept].ends_with('\r')
            && old[old.len() - kept..].starts_with('\n'),
    );
    (old != new).then(|| Edit {
        span: Span::from(start..old.len() - kept),
        text: new[start..new.len() - kept].to_owned(),
    })
}
