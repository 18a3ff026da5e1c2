//! Types, and the items that declare them.

use super::phrase::{Level, Phrase};
use super::reader::Reader;
use super::terms::RECORDS;
use crate::surface::TokenKind::*;

const VARIABLE: &str = "a type variable is one capital letter, and follows its type: `List A`";
const LIST: &str = "the type of lists is `List A`, and a label is written `[A]{p}`";
const FIELDS: &str =
    "fields follow their constructor, each a word or in parentheses: `Node (Tree A) A (Tree A)`";
/// The names of types in OCaml and Haskell, with bllp's.
const NAMES: [(&[&str], &str, &str); 6] = [
    (&["int", "Integer"], "Int", "the integers are `Int`"),
    (
        &["char", "Char"],
        "Int",
        "a character is its code point, an `Int`",
    ),
    (
        &["string", "String"],
        "List Int",
        "a string is a `List Int` of code points",
    ),
    (&["bool"], "Bool", "the truth values are `Bool`"),
    (
        &["list"],
        "List",
        "the type of lists is `List A`, with its argument after it",
    ),
    (
        &["option", "Maybe"],
        "Option",
        "the type of options is `Option A`",
    ),
];

fn is_known(word: &str) -> bool {
    word.starts_with('\'') && !word[1..].contains('\'')
        || NAMES.iter().any(|it| it.0.contains(&word))
}

impl Reader<'_> {
    /// Whether a type follows this colon. Types start with capitals, and most terms do not.
    pub(super) fn states_type(&self) -> bool {
        let first = (self.at + 1..self.words.len()).find(|&at| !matches!(self.word(at), "(" | "["));
        first.is_some_and(|at| {
            self.is_capital(at) && !self.word(at).contains('.')
                || matches!(self.word(at), "!" | "~" | "forall" | "exists" | "bot")
                || is_known(self.word(at)) && self.word(at) != "list"
        })
    }

    /// Whether `(t :: Int)` has a type, which can be no list.
    pub(super) fn is_plain_type(&self) -> bool {
        matches!(self.word(self.at + 1), "Int" | "Integer") && self.word(self.at + 2) == ")"
    }

    /// Tells `(t : tree)` from `(x : xs)`.
    pub(super) fn states_parameter_type(&self) -> bool {
        let (at, word) = (self.at + 1, self.word(self.at + 1));
        let is_tail = !self.is(at, Name) || word.ends_with('s') || word.len() < 3 || word == "rest";
        let is_used =
            || (at + 1..self.item.end).any(|it| self.word(it) == word && self.word(it - 1) != ":");
        let is_typed = !is_tail && !self.touches(self.at) && !is_used();
        (self.states_type() || is_typed) && !self.outermost(at).any(|it| self.word(it) == ":")
    }

    /// A colon and its type.
    pub(super) fn annotation(&mut self) -> Option<()> {
        match self.peek() {
            "::" => self.swap(
                "a type follows one colon, as in `def f : A -> B = \\x. …`",
                ":",
            ),
            _ => self.at += 1,
        }
        self.whole_type(true)
    }

    fn whole_type(&mut self, has_variables: bool) -> Option<()> {
        let (start, told) = (self.at, self.habits.len());
        let is_inside = |&at: &usize| {
            !matches!(
                self.word(at),
                "=" | "costs" | "requires" | "def" | "," | ";;"
            ) && self.indent(at) != Some(0)
        };
        let last = self.outermost(start).take_while(is_inside).last()?;
        let end = self.after_brackets(last);
        let is_own = |at| matches!(self.word(at), "{" | "!" | "~" | "forall" | "-o" | "bot");
        if (start..end).any(is_own) {
            let unlabelled =
                (start..end).find(|&at| self.word(at) == "]" && self.word(at + 1) != "{");
            unlabelled
                .into_iter()
                .for_each(|at| self.tell(at + 1, LIST));
            self.at = end;
            return Some(());
        }
        if let Some(arrow) = (start..end).find(|&at| self.word(at) == "=>") {
            self.tell(
                arrow,
                "there are no classes of types; `==` and `<` take integers",
            );
            self.at = arrow + 1;
        }
        let written = self.arrow_type(has_variables)?;
        if self.habits.len() > told {
            self.rewrite(start, written.text)?;
        }
        Some(())
    }

    /// With `has_variables`, a single small letter is a variable that nothing declares.
    fn arrow_type(&mut self, has_variables: bool) -> Option<Phrase> {
        let mut parts = self.product_type(has_variables)?;
        let first = if parts.len() == 1 {
            parts.remove(0)
        } else {
            tuple(&parts)
        };
        if !self.eat("->") {
            return Some(first);
        }
        let result = self.nested(|reader| reader.arrow_type(has_variables))?;
        let text = format!("{} -> {}", first.at(Level::Application), result.text);
        Some(Phrase::new(text, Level::Open))
    }

    fn product_type(&mut self, has_variables: bool) -> Option<Vec<Phrase>> {
        let mut parts = vec![self.applied_type(has_variables)?];
        while self.eat("*") {
            if !self.mentions(self.item.start..self.at, "of") {
                self.tell(self.at - 1, "a tuple type is written `(A, B)`");
            }
            parts.push(self.applied_type(has_variables)?);
        }
        Some(parts)
    }

    fn applied_type(&mut self, has_variables: bool) -> Option<Phrase> {
        let is_prefix = self.is_capital(self.at);
        let mut whole = self.type_atom(has_variables)?;
        while self.starts_type() {
            let (at, word) = (self.at, self.peek());
            let is_last = word.starts_with(char::is_lowercase)
                && (word.len() > 1 || !is_prefix && word == "t");
            let is_postfix =
                is_last && (matches!(word, "list" | "option") || !is_known(word) && !is_prefix);
            let next = self.type_atom(has_variables && !is_postfix)?;
            whole = if !is_postfix {
                Phrase::call(&whole.text, &[&next])
            } else if whole.parts.is_empty() || is_known(word) {
                self.tell(at, "a type stands before its arguments: `List A`");
                Phrase::call(&next.text, &[&whole])
            } else {
                Phrase::new(
                    format!("{} {}", next.text, whole.parts.join(" ")),
                    Level::Application,
                )
            };
        }
        Some(whole)
    }

    fn starts_type(&self) -> bool {
        let is_word = self.is(self.at, Name) && !matches!(self.peek(), "deriving" | "and" | "of");
        (is_word || is_known(self.peek()) || matches!(self.peek(), "(" | "["))
            && self.indent(self.at) != Some(0)
    }

    fn type_atom(&mut self, has_variables: bool) -> Option<Phrase> {
        let (start, word) = (self.at, self.peek());
        self.starts_type().then(|| self.at += 1)?;
        if matches!(word, "(" | "[") {
            let mut parts = Vec::new();
            while self.peek() != ")" && (parts.is_empty() || self.eat(",")) {
                parts.push(self.nested(|reader| reader.arrow_type(has_variables))?);
            }
            if word == "(" {
                self.expect(")")?;
                return Some(if parts.len() == 1 {
                    parts.remove(0)
                } else {
                    tuple(&parts)
                });
            }
            self.tell(start, LIST);
            self.expect("]")?;
            return Some(Phrase::call("List", &[parts.first()?]));
        }
        let is_letter = has_variables && word.len() == 1 && word != "t" && !self.is_capital(start);
        let text = if let Some(&(_, own, advice)) = NAMES.iter().find(|it| it.0.contains(&word)) {
            self.tell(start, advice);
            own.to_owned()
        } else if word.starts_with('\'') || is_letter {
            self.tell(start, VARIABLE);
            word.trim_start_matches('\'').to_uppercase()
        } else {
            word.to_owned()
        };
        let level = if text.contains(' ') {
            Level::Application
        } else {
            Level::Atom
        };
        Some(Phrase::new(text, level))
    }

    /// A `type`, `data` or `newtype` item, or one that OCaml's `and` joins to it.
    pub(super) fn declaration(&mut self) -> Option<()> {
        let keyword = self.at;
        let equals = self.outermost(keyword).find(|&at| self.word(at) == "=")?;
        let is_variable = |&at: &usize| self.word(at).starts_with('\'');
        let variables: Vec<_> = (keyword..equals).filter(is_variable).collect();
        let name = self.word((keyword + 1..equals).find(|&at| self.is(at, Name))?);
        if let Some(&first) = variables.first() {
            self.tell(first, VARIABLE);
            let own = variables
                .iter()
                .map(|&at| self.word(at)[1..].to_uppercase());
            let head = format!("{name} {}", own.collect::<Vec<_>>().join(" "));
            self.replace(keyword + 1..equals, head)?;
        }
        self.at = equals + 1;
        let is_inside = |&at: &usize| self.indent(at) != Some(0) || self.word(at) == "|";
        let has_cases = (self.outermost(self.at).take_while(is_inside))
            .any(|at| matches!(self.word(at), "|" | "of"));
        let is_data =
            has_cases || self.peek() == "{" || matches!(self.word(keyword), "data" | "newtype");
        let own = if is_data { "data" } else { "type" };
        if self.word(keyword) != own {
            self.tell(
                keyword,
                "a type with constructors is declared with `data`, and an alias with `type`",
            );
            self.write(keyword, own);
        }
        if !is_data {
            return self.whole_type(false);
        }
        self.eat("|");
        let mut fields = self.constructor(name)?;
        while self.eat("|") {
            self.constructor(name)?;
            fields.clear();
        }
        if self.peek() == "deriving" {
            let start = self.at;
            self.tell(
                start,
                "a `data` item derives nothing, and its values can always be printed",
            );
            self.at = self.after_brackets(start + 1);
            self.remove(start..self.at);
        }
        self.append(&fields);
        Some(())
    }

    /// It gives a definition for each field of a record.
    fn constructor(&mut self, owner: &str) -> Option<String> {
        let start = self.at;
        let name = match self.peek() {
            "{" => owner
                .chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .chain(owner.chars().skip(1))
                .collect(),
            word => self
                .is(start, Name)
                .then(|| self.at += 1)
                .map(|()| word.to_owned())?,
        };
        let (told, mut fields, mut labels) = (self.habits.len(), Vec::new(), Vec::new());
        if self.eat("of") {
            self.tell(self.at - 1, FIELDS);
            if self.peek() != "{" {
                fields = self.product_type(false)?;
            }
        }
        if self.eat("{") {
            self.tell(self.at - 1, RECORDS);
            while !self.eat("}") {
                labels.push(self.peek());
                matches!(self.word(self.at + 1), ":" | "::").then(|| self.at += 2)?;
                fields.push(self.arrow_type(false)?);
                self.at += usize::from(matches!(self.peek(), "," | ";"));
            }
        }
        while self.starts_type() {
            fields.push(self.type_atom(false)?);
        }
        if self.habits.len() > told {
            self.rewrite(start, Phrase::call(&name, &Vec::from_iter(&fields)).text)?;
        }
        let getter = |(own, label): (usize, &&str)| {
            let parts: String = (0..labels.len())
                .map(|at| if at == own { " it" } else { " _" })
                .collect();
            format!("{}def {label} ({name}{parts}) = it", self.line_break)
        };
        Some(labels.iter().enumerate().map(getter).collect())
    }
}

/// Before the name of a type, as in `('a, 'b) either`, its parts are the arguments of that.
fn tuple(parts: &[Phrase]) -> Phrase {
    let inside: Vec<_> = parts.iter().map(|it| &*it.text).collect();
    Phrase {
        parts: parts.iter().map(Phrase::argument).collect(),
        ..Phrase::new(format!("({})", inside.join(", ")), Level::Atom)
    }
}
