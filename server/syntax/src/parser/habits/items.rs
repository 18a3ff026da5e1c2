//! Items, and the lines at the margin that were meant as items.

use super::bindings::SIGNATURE;
use super::reader::{Context, Reader};
use crate::parser::is_correct;
use crate::surface::TokenKind::*;

const DEF: &str = "a definition starts with `def`, and may call itself without `rec`";

impl Reader<'_> {
    /// Reads all of the text. It gives the first word that it could not place.
    pub(super) fn items(&mut self) -> Option<usize> {
        let (mut stuck, mut is_type) = (None, false);
        while self.at < self.words.len() {
            let start = self.at;
            self.measure_item();
            is_type = matches!(self.peek(), "type" | "data" | "newtype")
                || is_type && self.peek() == "and";
            let read = if is_type {
                self.declaration()
            } else {
                self.read_item()
            };
            if read.is_some() && matches!(self.peek(), ";" | ";;") {
                self.swap("an item runs until the next one, with no separator", "");
            }
            let is_over =
                self.at >= self.words.len() || self.starts_item(self.at) || self.peek() == "and";
            if read.is_none() || !is_over || self.at == start {
                stuck = stuck.or(Some(self.at));
                self.at = self.item.end.max(self.at);
            } else if self.has_moved {
                self.lay_out(start);
            }
        }
        stuck
    }

    fn starts_item(&self, at: usize) -> bool {
        let is_keyword = self.words.get(at).is_some_and(|it| it.kind.starts_item());
        let is_first = at == 0
            || !matches!(
                self.word(at - 1),
                "in" | "=" | "then" | "else" | "->" | "=>"
            );
        let is_word = self.is(at, Name) && self.peek() != "where" || self.word(at) == "let";
        is_keyword && (self.indent(at).is_some() || self.word(at) == "def")
            || self.indent(at) == Some(0) && is_first && is_word
    }

    /// Finds where the item ends, with the further equations of its name.
    fn measure_item(&mut self) {
        let name = |at: usize| {
            (at..at + 3)
                .map(|at| self.word(at))
                .find(|it| !matches!(*it, "def" | "let" | "rec"))
        };
        let is_next = |&at: &usize| self.starts_item(at) && name(at) != name(self.at);
        let end = (self.at + 1..self.words.len()).find(is_next);
        self.begin_item(self.at..end.unwrap_or(self.words.len()));
        let is_opener = |&at: &usize| {
            self.opens_cases(at) || self.word(at) == "begin" && self.word(at + 1) != "match"
        };
        let ends = self.item.clone().filter(|&at| self.word(at) == "end");
        self.missing_ends = self
            .item
            .clone()
            .filter(is_opener)
            .count()
            .saturating_sub(ends.count());
    }

    fn read_item(&mut self) -> Option<()> {
        let start = self.at;
        let is_library = self.is_capital(start + 1) || self.word(start + 1) == "qualified";
        let name = start + usize::from(matches!(self.peek(), "def" | "val"));
        let needless = match self.peek() {
            "import" | "open" if is_library => Some("`import prelude` brings the usual functions"),
            "module" if is_library => Some("a file has no heading"),
            "exception" if is_library => Some("there are no exceptions; `undefined` stops a run"),
            _ => self.is_signature(name).then_some(SIGNATURE),
        };
        if let Some(advice) = needless {
            self.at = self.after_lines(name);
            // The parser stops at the end of a `def` that has only its signature.
            let is_unfinished = self.word(start) == "def" && self.word(name + 1) == ":";
            self.tell(if is_unfinished { self.at - 1 } else { start }, advice);
            self.remove_leading(start..self.at);
            return Some(());
        }
        match self.peek() {
            "import" | "calculus" => {
                self.at += 1;
                return self.is(self.at, Name).then(|| self.at += 1);
            }
            "assume" => {
                self.at = (start..self.item.end).find(|&at| self.word(at) == ":")?;
                return self.annotation();
            }
            "class" | "instance" if is_library => {
                self.tell(
                    start,
                    "there are no classes of types; write a plain function for each type",
                );
                return None;
            }
            "def" => self.at += 1,
            "let" | "and" => self.swap(DEF, "def"),
            _ => self.starts_binding(start).then(|| self.tell(start, DEF))?,
        }
        let lacks_keyword = self.at == start;
        if self.peek() == "rec" && self.is(self.at + 1, Name) {
            self.swap(DEF, "");
            self.remove(self.at - 1..self.at);
        }
        let context = Context {
            margin: Some(0),
            bindings: Some(self.column(start)),
            ..Context::default().with_commas()
        };
        let (name, is_unnamed) = (
            self.at,
            self.word(start) == "let" && matches!(self.peek(), "(" | "_"),
        );
        let read = self.binding(context);
        if is_unnamed && (self.word(name) == "_" || self.word(name + 1) == ")") {
            self.replace(name..self.after_brackets(name), "main".to_owned());
        }
        if lacks_keyword {
            self.prepend(start, "def ");
        }
        read
    }

    fn lay_out(&mut self, start: usize) {
        let text = self.text(start..self.at);
        // The formatter would ask for the habits of a text that is still broken.
        if !crate::split(&text)
            .into_iter()
            .all(|at| is_correct(&text[at]))
        {
            return;
        }
        let laid_out = crate::format(&text);
        let lines: Vec<_> = laid_out.trim_end().lines().collect();
        self.rewrite(start, lines.join(self.line_break));
    }
}
