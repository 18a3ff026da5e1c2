//! What OCaml and Haskell write differently.
//!
//! An item that does not parse is read again by a lenient reader, which takes their syntax as well as
//! bllp's. It notes each habit, and writes the text as it should read. The error names the habit that
//! stopped the parser and lists the others, and its fix is that text.

mod bindings;
mod cases;
mod items;
mod lists;
mod names;
mod operators;
mod patterns;
mod phrase;
mod reader;
mod terms;
mod types;
mod words;

pub use names::library_name;
pub(super) use terms::RECORDS;

use super::State;
use crate::{Diagnostic, Edit, Span};
use reader::{Habit, Reader};

/// The title of the fix that removes habits.
pub const TRANSLATE: &str = "Write it in bllp's syntax";
/// In a longer text none are looked for, since some searches are quadratic.
const MOST_BYTES: usize = 20_000;
const MOST_WORDS: usize = 3_000;
/// How many further places of the same habit an error points at.
const MOST_LABELS: usize = 8;

struct Reading {
    /// In the order of the text.
    habits: Vec<Habit>,
    text: String,
    /// Where the first word starts that the reader could not place either.
    stuck: Option<u32>,
}

fn read(source: &str) -> Option<Reading> {
    let mut reader = (source.len() <= MOST_BYTES).then(|| Reader::new(source))?;
    (reader.words.len() <= MOST_WORDS).then_some(())?;
    let stuck = reader.items().map(|at| reader.span(at).start);
    let text = reader.whole_text();
    let mut habits = reader.habits;
    habits.sort_by_key(|habit| habit.span);
    (!habits.is_empty()).then_some(Reading {
        habits,
        text,
        stuck,
    })
}

impl Reading {
    /// Adds the habits that an error does not tell of yet, and the fix for all.
    fn complete(&self, mut error: Diagnostic, source: &str) -> Diagnostic {
        for Habit { advice, .. } in &self.habits {
            if error.message != *advice && !error.notes.iter().any(|note| note.ends_with(advice)) {
                error.notes.push(format!("also, {advice}"));
            }
        }
        match difference(source, &self.text) {
            Some(edit) => error.fix(TRANSLATE, vec![edit]),
            None => error,
        }
    }
}

/// Adds the habits of some items to an error that they have although they may parse. None unless
/// all of the text can be translated.
pub fn with_habits(error: &Diagnostic, source: &str) -> Option<Diagnostic> {
    let reading = read(source).filter(|it| it.stuck.is_none() && it.text != source)?;
    let mut error = error.clone();
    error.notes = vec![reading.habits[0].advice.to_owned()];
    Some(reading.complete(error, source))
}

/// Adds to the error of a parser that stopped at a token. None if no habit explains that.
pub(super) fn explain(state: &State, stop: usize, error: &Diagnostic) -> Option<Diagnostic> {
    let (reading, stop) = (read(&state.source)?, state.span(stop..stop + 1));
    let is_here = |it: &&Habit| it.span.start <= stop.start && stop.start < it.span.end;
    let is_explained =
        reading.stuck.is_none_or(|at| at > stop.start) || reading.text == state.source;
    let here = (reading.habits.iter()).find(|it| is_here(it) && it.unclosed.is_none());
    let earlier = (reading.habits.iter()).find(|it| is_explained && it.span.start <= stop.start);
    let cause = here.or(earlier)?;
    let place = |habit: &Habit| habit.unclosed.unwrap_or(habit.span);
    let mut error = match cause.unclosed {
        Some(keyword) => {
            let message = format!("this `{}` has no `end`", state.text(keyword));
            let error = Diagnostic::error("syntax", keyword, message).note(cause.advice);
            error.label(cause.span, "its last case seems to stop here")
        }
        None if here.is_some() => error.clone().note(cause.advice),
        // What the parser expected by then has nothing to do with it.
        None => Diagnostic::error("syntax", cause.span, cause.advice),
    };
    let alike = (reading.habits.iter())
        .filter(|other| other.advice == cause.advice && place(other) != place(cause));
    for other in alike.take(MOST_LABELS) {
        error = error.label(place(other), "likewise here");
    }
    Some(reading.complete(error, &state.source))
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
