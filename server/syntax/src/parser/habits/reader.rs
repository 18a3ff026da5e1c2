//! The state of a reading: where it is, the habits that it has met, and the text as it should read.

use super::words::{Word, Words, scan};
use crate::Span;
use crate::surface::TokenKind;
use std::ops::Range;

/// How deep the reader follows a phrase. It recurses, on any thread.
const MOST_DEPTH: usize = 60;
/// The most bytes of one rewritten phrase, since some rewrites repeat their parts.
const MOST_WRITTEN: usize = 50_000;

/// One place where a habit shows.
pub(super) struct Habit {
    pub(super) span: Span,
    pub(super) advice: &'static str,
    /// For an `end` that is missing after `span`, the keyword that it would close.
    pub(super) unclosed: Option<Span>,
}

/// What ends a term, apart from the words that cannot go on with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// A line that starts at this column or before it starts the next case or item.
    pub(super) margin: Option<usize>,
    /// The same, for a line that reads as a binding.
    pub(super) bindings: Option<usize>,
    /// The column of the cases of the nearest `match` around.
    pub(super) cases: Option<usize>,
    /// Whether a comma makes a tuple with no parentheses.
    pub(super) takes_commas: bool,
    /// Whether this is a guard, which an `=` ends.
    pub(super) is_guard: bool,
    /// Whether this stands in parentheses, where a colon may state a type.
    pub(super) takes_type: bool,
}

/// Each method that reads a phrase gives None at a word that it cannot place.
pub(super) struct Reader<'a> {
    pub(super) words: Vec<Word<'a>>,
    pub(super) at: usize,
    pub(super) habits: Vec<Habit>,
    /// How many more matches the item has than `end`s.
    pub(super) missing_ends: usize,
    /// The words of the item that is being read.
    pub(super) item: Range<usize>,
    /// Whether a part of the item has moved, so that its lines need a new layout.
    pub(super) has_moved: bool,
    pub(super) line_break: &'static str,
    fresh: Vec<String>,
    depth: usize,
    rest: String,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let Words {
            words,
            rest,
            comments,
        } = scan(source);
        let comment = |bytes: Range<usize>| Habit {
            span: bytes.into(),
            advice: "a comment starts with `--`, and runs to the end of its line",
            unclosed: None,
        };
        let line_break = ["\r\n", "\r"].into_iter().find(|it| source.contains(it));
        Self {
            item: 0..words.len(),
            words,
            at: 0,
            habits: comments.into_iter().map(comment).collect(),
            missing_ends: 0,
            has_moved: false,
            line_break: line_break.unwrap_or("\n"),
            fresh: Vec::new(),
            depth: 0,
            rest,
        }
    }

    /// Empty past the end.
    pub(super) fn word(&self, at: usize) -> &'a str {
        self.words.get(at).map_or("", |word| word.text)
    }

    pub(super) fn peek(&self) -> &'a str {
        self.word(self.at)
    }

    pub(super) fn is(&self, at: usize, kind: TokenKind) -> bool {
        self.words.get(at).is_some_and(|word| word.kind == kind)
    }

    pub(super) fn is_capital(&self, at: usize) -> bool {
        self.word(at).starts_with(char::is_uppercase)
    }

    pub(super) fn column(&self, at: usize) -> usize {
        self.words.get(at).map_or(0, |word| word.column)
    }

    /// The column of a word that starts its line.
    pub(super) fn indent(&self, at: usize) -> Option<usize> {
        let word = self.words.get(at)?;
        word.starts_line.then_some(word.column)
    }

    /// Whether nothing stands between a word and the next.
    pub(super) fn touches(&self, at: usize) -> bool {
        matches!(self.words.get(at..at + 2), Some([a, b]) if a.bytes.end == b.bytes.start)
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let is_next = self.peek() == word;
        self.at += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, word: &str) -> Option<()> {
        self.eat(word).then_some(())
    }

    /// The words from one on, with a bracket and all that is in it as its first, up to a bracket that closes.
    pub(super) fn outermost(&self, from: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        let depths = (from..self.words.len()).map_while(move |at| {
            let before = depth;
            depth += i32::from(matches!(self.word(at), "(" | "[" | "{"));
            depth -= i32::from(matches!(self.word(at), ")" | "]" | "}"));
            (depth >= 0).then_some((at, before))
        });
        depths.filter(|it| it.1 == 0).map(|it| it.0)
    }

    pub(super) fn mentions(&self, mut words: Range<usize>, name: &str) -> bool {
        words.any(|at| self.word(at) == name)
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let result = (self.depth <= MOST_DEPTH).then(|| read(self)).flatten();
        self.depth -= 1;
        result
    }

    pub(super) fn span(&self, at: usize) -> Span {
        let word = self.words.get(at).or(self.words.last());
        word.map_or(Span::default(), |word| word.bytes.clone().into())
    }

    pub(super) fn tell(&mut self, at: usize, advice: &'static str) {
        let (span, unclosed) = (self.span(at), None);
        self.habits.push(Habit {
            span,
            advice,
            unclosed,
        });
    }

    /// Reads the next word, which is a habit, as another.
    pub(super) fn swap(&mut self, advice: &'static str, written: &str) {
        self.tell(self.at, advice);
        self.write(self.at, written);
        self.at += 1;
    }

    pub(super) fn write(&mut self, at: usize, written: &str) {
        if let Some(word) = self.words.get_mut(at) {
            written.clone_into(&mut word.written);
        }
    }

    /// What is now written for some words.
    pub(super) fn text(&self, words: Range<usize>) -> String {
        let words = self.words.get(words).unwrap_or_default();
        let parts = words.iter().flat_map(|it| [&*it.gap, &*it.written]);
        parts.skip(1).collect()
    }

    /// Writes one text for the words from `start` up to here.
    pub(super) fn rewrite(&mut self, start: usize, written: String) -> Option<()> {
        self.replace(start..self.at, written)
    }

    pub(super) fn replace(&mut self, words: Range<usize>, written: String) -> Option<()> {
        let words = (self.words.get_mut(words)).filter(|_| written.len() <= MOST_WRITTEN)?;
        let (first, others) = words.split_first_mut()?;
        first.written = written;
        for word in others {
            (word.gap, word.written) = Default::default();
        }
        Some(())
    }

    /// Removes words, with the space before them.
    pub(super) fn remove(&mut self, words: Range<usize>) {
        for word in self.words.get_mut(words).unwrap_or_default() {
            word.written.clear();
            if word.gap.trim().is_empty() {
                word.gap.clear();
            }
        }
    }

    /// Removes words, with the space after them.
    pub(super) fn remove_leading(&mut self, words: Range<usize>) {
        self.replace(words.clone(), String::new());
        let next = self.words.get_mut(words.end);
        let gap = next.map_or(&mut self.rest, |it| &mut it.gap);
        *gap = gap.trim_start().to_owned();
    }

    pub(super) fn prepend(&mut self, at: usize, text: &str) {
        if let Some(word) = self.words.get_mut(at) {
            word.written.insert_str(0, text);
        }
    }

    /// Adds to the last word that was read.
    pub(super) fn append(&mut self, text: &str) {
        if let Some(word) = self.words.get_mut(self.at.wrapping_sub(1)) {
            word.written += text;
        }
    }

    /// A variable that the item does not have.
    pub(super) fn unused_name(&self) -> String {
        let names = ["x", "y", "z"].map(str::to_owned).into_iter();
        let name = (names.chain((1..).map(|n| format!("x{n}"))))
            .find(|name| !self.fresh.contains(name) && !self.mentions(self.item.clone(), name));
        name.unwrap_or_default()
    }

    /// The same, which the item then has.
    pub(super) fn fresh_name(&mut self) -> String {
        let name = self.unused_name();
        self.fresh.push(name.clone());
        name
    }

    pub(super) fn begin_item(&mut self, words: Range<usize>) {
        self.fresh.clear();
        (self.item, self.has_moved) = (words, false);
    }

    pub(super) fn whole_text(&self) -> String {
        let parts = self.words.iter().flat_map(|it| [&*it.gap, &*it.written]);
        parts.chain([&*self.rest]).collect()
    }
}
