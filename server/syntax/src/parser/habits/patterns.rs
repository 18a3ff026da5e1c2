//! Patterns and parameters.

use super::lists::COMMAS;
use super::operators::CONS;
use super::reader::Reader;
use super::terms::RECORDS;
use crate::surface::TokenKind::*;

/// How many alternatives one pattern may become.
const MOST_FORMS: usize = 64;
/// The keywords that are names in other languages.
const RESERVED: [&str; 7] = ["end", "type", "data", "mu", "tick", "bot", "assume"];

#[derive(Clone, Default)]
pub(super) struct Pattern {
    /// Its alternatives, none of which has any inside it.
    pub(super) forms: Vec<String>,
    pub(super) is_atom: bool,
    /// Whether its text shows that some value does not fit.
    pub(super) can_fail: bool,
    /// Whether it is a name in lower case, or `_`.
    pub(super) is_variable: bool,
    pub(super) is_strict: bool,
}

impl Pattern {
    fn word(text: impl Into<String>, can_fail: bool) -> Self {
        Self {
            forms: vec![text.into()],
            is_atom: true,
            can_fail,
            ..Self::default()
        }
    }

    pub(super) fn text(&self) -> String {
        self.forms.join(" | ")
    }

    pub(super) fn argument(&self) -> String {
        self.clone().closed().text()
    }

    fn around(mut self, before: &str, after: &str) -> Self {
        for form in &mut self.forms {
            *form = format!("{before}{form}{after}");
        }
        (self.is_atom, self.is_variable) = (true, false);
        self
    }

    fn closed(self) -> Self {
        if self.is_atom {
            self
        } else {
            self.around("(", ")")
        }
    }

    /// Without parentheses that a part of a tuple does not need.
    pub(super) fn bare(mut self) -> Self {
        for form in self.forms.iter_mut().filter(|it| !it.contains(',')) {
            let inner = form.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
            if let Some(inner) = inner.filter(|it| !it.is_empty()) {
                *form = inner.to_owned();
            }
        }
        self
    }

    pub(super) fn joined(self, between: &str, next: &Self) -> Option<Self> {
        (self.forms.len() * next.forms.len() <= MOST_FORMS).then_some(())?;
        let forms = (self.forms.iter())
            .flat_map(|a| next.forms.iter().map(move |b| format!("{a}{between}{b}")));
        Some(Self {
            forms: forms.collect(),
            can_fail: self.can_fail || next.can_fail,
            ..Self::default()
        })
    }
}

impl Reader<'_> {
    /// Writes a pattern anew if there was a habit in it.
    fn settled(&mut self, read: impl FnOnce(&mut Self) -> Option<Pattern>) -> Option<Pattern> {
        let (start, told) = (self.at, self.habits.len());
        let pattern = read(self)?;
        if self.habits.len() > told {
            let strict = if pattern.is_strict { "!" } else { "" };
            self.rewrite(start, strict.to_owned() + &pattern.text())?;
        }
        Some(pattern)
    }

    /// A whole pattern, with its alternatives.
    pub(super) fn pattern(&mut self) -> Option<Pattern> {
        self.settled(|reader| reader.alternatives(false))
    }

    pub(super) fn parameters(&mut self) -> Option<Vec<Pattern>> {
        let mut all = Vec::new();
        while self.rename_reserved() || self.peek() == "!" || self.starts_pattern() {
            all.push(self.settled(|reader| {
                let is_strict = reader.eat("!");
                reader.rename_reserved();
                let pattern = reader.pattern_atom()?;
                Some(Pattern {
                    is_strict,
                    ..pattern
                })
            })?);
        }
        Some(all)
    }

    /// Gives a prime to a keyword that is bound here, at all its uses.
    pub(super) fn rename_reserved(&mut self) -> bool {
        let (word, at) = (self.peek(), self.at);
        let is_bound = RESERVED.contains(&word) && !self.is(at, Name) && self.indent(at) != Some(0);
        if !is_bound {
            return false;
        }
        self.tell(at, "this word is reserved; choose another name");
        let is_needed = word == "end" && self.mentions(self.item.clone(), "match");
        let uses = self.words.iter_mut().take(self.item.end).skip(at);
        for other in uses.filter(|it| it.text == word && !is_needed) {
            other.kind = Name;
            other.written.push('\'');
        }
        !is_needed
    }

    fn alternatives(&mut self, is_inner: bool) -> Option<Pattern> {
        let mut whole = self.tuple_pattern()?;
        loop {
            if self.peek() == "as" && self.is(self.at + 1, Name) {
                let advice =
                    "a pattern is named with `@`, and the name comes first: `all @ (x :: xs)`";
                self.tell(self.at, advice);
                whole = whole
                    .closed()
                    .around(&format!("{} @ ", self.word(self.at + 1)), "");
                self.at += 2;
                if matches!(self.peek(), "," | "::") {
                    let between = if self.peek() == "," { ", " } else { " :: " };
                    self.at += 1;
                    whole = whole.joined(between, &self.tuple_pattern()?)?;
                }
            } else if self.peek() == "|" && (is_inner || !self.is_test(self.at + 1)) {
                if is_inner {
                    let advice = "only whole patterns are alternatives: write `| Some 0 | Some 1 =>` for `| Some (0 | 1) =>`";
                    self.tell(self.at, advice);
                }
                self.at += 1;
                let next = self.tuple_pattern()?;
                whole.forms.extend(next.forms);
                (whole.is_atom, whole.is_variable) = (whole.is_atom && next.is_atom, false);
            } else {
                return Some(whole);
            }
        }
    }

    /// Whether what follows a bar is a guard, and no pattern.
    pub(super) fn is_test(&self, from: usize) -> bool {
        let is_inside =
            |&at: &usize| !matches!(self.word(at), "=>" | "->" | "|" | "if" | "when" | "as");
        let words: Vec<_> = self.outermost(from).take_while(is_inside).collect();
        let is_call = self.word(from).starts_with(char::is_lowercase)
            && (self.word(from) == "otherwise"
                || words.len() > 1 && !matches!(self.word(from + 1), "," | "::" | ":" | "@"));
        let is_operator = |&at: &usize| {
            matches!(
                self.word(at),
                "==" | "!=" | "/=" | "<" | "<=" | ">" | ">=" | "&&" | "||"
            )
        };
        is_call || words.iter().any(is_operator)
    }

    fn tuple_pattern(&mut self) -> Option<Pattern> {
        let mut whole = self.cons_pattern()?;
        while self.eat(",") {
            whole = whole.joined(", ", &self.cons_pattern()?)?;
        }
        Some(whole)
    }

    fn cons_pattern(&mut self) -> Option<Pattern> {
        let mut whole = self.constructor_pattern()?;
        while self.peek() == "::" || self.peek() == ":" && !self.states_parameter_type() {
            if self.peek() == ":" {
                self.tell(self.at, CONS);
            }
            self.at += 1;
            whole = whole.joined(" :: ", &self.constructor_pattern()?)?;
            whole.can_fail = true;
        }
        Some(whole)
    }

    fn constructor_pattern(&mut self) -> Option<Pattern> {
        let takes_fields = self.is(self.at, Name) && self.word(self.at + 1) != "@";
        let mut whole = self.pattern_atom()?;
        while takes_fields && self.starts_pattern() {
            whole = whole.joined(" ", &self.pattern_atom()?)?;
        }
        Some(whole)
    }

    pub(super) fn starts_pattern(&self) -> bool {
        let is_word = [Name, Number, Character, Text].map(|it| self.is(self.at, it));
        let is_keyword = matches!(self.peek(), "when" | "as")
            && !matches!(self.word(self.at + 1), "=" | "=>" | "->" | ")" | "." | ",");
        is_word.contains(&true) && !is_keyword || matches!(self.peek(), "(" | "[" | "{")
    }

    fn pattern_atom(&mut self) -> Option<Pattern> {
        let (start, word) = (self.at, self.peek());
        (self.starts_pattern() || word == "-" || self.is(start, Name)).then(|| self.at += 1)?;
        match word {
            "(" | "[" => return self.nested(|reader| reader.bracketed_pattern(start)),
            "{" => {
                self.tell(start, RECORDS);
                return None;
            }
            "-" => self.is(self.at, Number).then(|| self.at += 1)?,
            _ if self.is(start, Name) && self.eat("@") => {
                let named = self.nested(Self::pattern_atom)?;
                return Some(named.around(&format!("{word} @ "), ""));
            }
            _ if self.peek() == ".." => return self.character_range(start),
            _ => {}
        }
        let is_name = self.is(start, Name);
        let is_constant = self.is_capital(start) || matches!(word, "true" | "false");
        Some(Pattern {
            is_variable: is_name && !is_constant,
            ..Pattern::word(self.text(start..self.at), !is_name)
        })
    }

    /// `'a'..'z'`
    fn character_range(&mut self, start: usize) -> Option<Pattern> {
        let advice =
            "a pattern has no ranges; write a guard, as in `| c if 'a' <= c && c <= 'z' =>`";
        self.tell(self.at, advice);
        let code = |at| {
            self.word(at)
                .chars()
                .nth(1)
                .filter(|it| it.is_alphanumeric())
        };
        let range = code(start)?..=code(start + 2)?;
        self.at += 2;
        Some(Pattern {
            forms: range.take(MOST_FORMS).map(|c| format!("'{c}'")).collect(),
            ..Pattern::word("", true)
        })
    }

    fn bracketed_pattern(&mut self, open: usize) -> Option<Pattern> {
        if matches!(self.peek(), ")" | "]") {
            self.at += 1;
            return Some(Pattern::word(
                self.text(open..self.at),
                self.word(open) == "[",
            ));
        }
        let strict = if self.eat("!") { "(!" } else { "(" };
        let mut inner = self.alternatives(true)?;
        if self.word(open) == "[" {
            while self.peek() == ";" {
                self.swap(COMMAS, ",");
                inner = inner.joined(", ", &self.alternatives(true)?)?;
            }
            inner.can_fail = true;
            return self.eat("]").then(|| inner.around("[", "]"));
        }
        let colon = self.at;
        if self.peek() == ":" {
            self.annotation()?;
            inner = inner.around("", &format!(" {}", self.text(colon..self.at)));
            inner.is_atom = false;
        }
        let is_bare = inner.is_atom && strict == "(";
        self.eat(")").then(|| {
            if is_bare {
                inner
            } else {
                inner.around(strict, ")")
            }
        })
    }
}
