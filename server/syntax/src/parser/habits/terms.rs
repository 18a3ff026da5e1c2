//! Terms, apart from their operators, cases, bindings and lists.

use super::names;
use super::operators::INTEGERS;
use super::phrase::{Level, Phrase};
use super::reader::{Context, Reader};
use crate::surface::TokenKind::*;

pub(in crate::parser) const RECORDS: &str = "there are no records; write `data Point = Point Int Int`, `Point 1 2` for `{ x = 1; y = 2 }`, `let (Point x y) = p in x` for `p.x`, and there `Point 3 y` for `{ p with x = 3 }`";

impl Reader<'_> {
    /// The words from `start` up to here.
    pub(super) fn phrase(&self, start: usize, level: Level) -> Phrase {
        Phrase::new(self.text(start..self.at), level)
    }

    /// Writes a phrase for the words from `start` up to here.
    pub(super) fn put(&mut self, start: usize, phrase: Phrase) -> Option<Phrase> {
        self.rewrite(start, phrase.text.clone())?;
        Some(phrase)
    }

    pub(super) fn term(&mut self, context: Context) -> Option<Phrase> {
        let start = self.at;
        let first = self.operators(Level::Open, context)?;
        if !context.takes_commas || self.peek() != "," {
            return Some(first);
        }
        self.tell(self.at, "a tuple stands in parentheses: `(a, b)`");
        while self.eat(",") {
            self.operators(Level::Open, context.single())?;
        }
        self.prepend(start, "(");
        self.append(")");
        Some(self.phrase(start, Level::Atom))
    }

    /// A term with no operator outside it.
    pub(super) fn operand(&mut self, context: Context) -> Option<Phrase> {
        let start = self.at;
        if self.eat("-") {
            self.operators(Level::Power, context)?;
            return Some(self.phrase(start, Level::Product));
        }
        if self.peek() == "!" {
            let advice = "a truth value is negated with `not`, and `!` marks a strict parameter";
            self.swap(advice, "not ");
            let inner = self.operators(Level::Application, context)?;
            return self.put(start, Phrase::call("not", &[&inner]));
        }
        match self.is_open_ended() {
            true => self.open_ended(context),
            false => self.application(context),
        }
    }

    fn is_open_ended(&self) -> bool {
        match self.peek() {
            "\\" | "let" | "let!" | "if" | "mu" | "tick" => !self.is(self.at, Name),
            "fun" | "fn" => {
                let mut words = self.outermost(self.at + 1);
                let end =
                    words.find(|&at| !self.is(at, Name) && !matches!(self.word(at), "(" | "!"));
                end.is_some_and(|at| at > self.at + 1 && matches!(self.word(at), "->" | "=>" | "."))
            }
            "do" => self.mentions(self.at..self.item.end, "<-"),
            "try" => {
                !self.mentions(self.item.clone(), "match")
                    && self.mentions(self.at..self.item.end, "with")
            }
            word => word != "match" && self.opens_cases(self.at),
        }
    }

    fn open_ended(&mut self, context: Context) -> Option<Phrase> {
        let start = self.at;
        match self.peek() {
            "let" | "let!" => self.local(context)?,
            "if" => self.conditional(context)?,
            "case" | "function" => return self.cases(context),
            "do" => return self.option_block(context),
            "try" => {
                let advice = "there are no exceptions; give an `Option`, and `match` on it";
                self.tell(start, advice);
                return None;
            }
            "tick" | "mu" => {
                self.at += if self.peek() == "mu" { 3 } else { 1 };
                self.term(context)?;
            }
            _ => self.lambda(context)?,
        }
        Some(self.phrase(start, Level::Open))
    }

    fn lambda(&mut self, mut context: Context) -> Option<()> {
        let (start, is_foreign) = (self.at, self.peek() != "\\");
        self.at += 1;
        let parameters = self.parameters()?;
        let arrow = self.at;
        matches!(self.peek(), "." | "->" | "=>").then(|| self.at += 1)?;
        if is_foreign {
            self.tell(start, "a function is written `\\x. body`");
            self.remove_leading(start..start + 1);
            self.write(start, "\\");
            self.remove(arrow..arrow + 1);
            self.write(arrow, ".");
            context.takes_commas = true;
        }
        let body = self.term(context)?;
        if parameters.iter().any(|it| it.can_fail) {
            let (names, body) = self.by_cases(start, &[(&parameters, vec![(None, body.text)])]);
            self.rewrite(start, format!("\\{names}. {body}"))?;
        }
        Some(())
    }

    fn conditional(&mut self, context: Context) -> Option<()> {
        loop {
            self.at += 1;
            self.term(context.enclosed())?;
            self.expect("then")?;
            self.term(context.enclosed())?;
            if !matches!(self.peek(), "elif" | "elseif") {
                break;
            }
            self.tell(self.at, "a further test is written `else if`");
            self.write(self.at, "else if");
        }
        self.expect("else")?;
        self.term(context.single()).map(drop)
    }

    fn application(&mut self, context: Context) -> Option<Phrase> {
        let (start, form) = (self.at, names::qualified_form(self.peek()));
        let mut parts = vec![(start, self.atom(context)?)];
        while self.starts_argument(context) {
            let at = self.at;
            if self.peek() == "@" {
                self.at = self.after_brackets(at + 1);
            } else if self.peek() == "~" {
                self.at += 3;
                self.tell(at, "an argument has no label");
                self.remove_leading(at..self.at);
            } else if self.is_open_ended() {
                parts.push((at, self.nested(|it| it.open_ended(context))?));
                return Some(self.phrase(start, Level::Open));
            } else {
                let argument = self.atom(context)?;
                self.rewrite(at, argument.argument())?;
                parts.push((at, argument));
            }
        }
        self.end_numbering(&parts)?;
        if let Some(form) = form {
            let arguments = parts.into_iter().skip(1).map(|it| it.1).collect();
            let whole = self.instance(form, arguments);
            return self.put(start, whole);
        }
        if let [(_, head), (next, _), ..] = &parts[..] {
            self.replace(start..*next, head.at(Level::Application))?;
        } else if parts[0].1.level < Level::Atom {
            return parts.pop().map(|it| it.1);
        }
        let is_applied = parts.len() > 1;
        Some(self.phrase(
            start,
            if is_applied {
                Level::Application
            } else {
                Level::Atom
            },
        ))
    }

    /// A form at some arguments, as a function of those that it lacks.
    fn instance(&mut self, form: &str, mut arguments: Vec<Phrase>) -> Phrase {
        let count = (1..=3)
            .rfind(|n| form.contains(&format!("${n}")))
            .unwrap_or(0);
        let lacking: Vec<_> = (arguments.len()..count)
            .map(|_| self.fresh_name())
            .collect();
        arguments.extend(lacking.iter().map(|it| Phrase::new(it, Level::Atom)));
        let mut whole = Phrase::filled(form, &arguments);
        for further in &arguments[count..] {
            whole = Phrase::call(&whole.text, &[further]);
        }
        match lacking.is_empty() {
            true => whole,
            false => Phrase::function(&lacking.join(" "), &whole),
        }
    }

    pub(super) fn after_brackets(&self, open: usize) -> usize {
        let mut depth = 0;
        let is_last = |&at: &usize| {
            depth += i32::from(matches!(self.word(at), "(" | "[" | "{"));
            depth -= i32::from(matches!(self.word(at), ")" | "]" | "}"));
            depth <= 0
        };
        let last = (open..self.words.len()).find(is_last);
        last.map_or(self.words.len(), |at| at + 1)
    }

    fn starts_argument(&self, context: Context) -> bool {
        let at = self.at;
        let is_before = |margin| self.indent(at).zip(margin).is_some_and(|(a, b)| a <= b);
        if is_before(context.margin) || is_before(context.bindings) && self.starts_binding(at) {
            return false;
        }
        match self.peek() {
            "where" | "and" => !self.starts_binding(at + 1),
            "of" => !self.mentions(self.item.start..at, "case"),
            "elif" | "elseif" => false,
            "(" | "[" | "{" | "match" => true,
            "@" => self.word(at + 1) == "(" && self.touches(at) && !self.touches(at - 1),
            "~" => self.word(at + 2) == ":",
            // That is the next binding of a block.
            "let" if self.indent(at).is_some() => false,
            _ => {
                let is_word = [Name, Number, Character, Text, Hole].map(|it| self.is(at, it));
                is_word.contains(&true) || self.is_open_ended()
            }
        }
    }

    /// Its level is lower where it has become an application or a function.
    fn atom(&mut self, context: Context) -> Option<Phrase> {
        let start = self.at;
        match self.peek() {
            "(" => return self.parenthesized(),
            "[" => return self.list(),
            "match" => return self.nested(|it| it.cases(context)),
            "begin" if self.mentions(start..self.item.end, "end") => return self.block(context),
            "{" => {
                self.tell(start, RECORDS);
                self.at = self.after_brackets(start);
                return Some(self.phrase(start, Level::Atom));
            }
            _ => {}
        }
        let word = self.words.get(start)?;
        matches!(word.kind, Name | Number | Character | Text | Hole).then_some(())?;
        match self.peek().split_once('.').filter(|_| word.kind == Name) {
            Some((_, name)) => {
                let advice = "an imported name is used without the name of its library";
                self.swap(names::false_friend(self.peek()).unwrap_or(advice), name);
            }
            None => self.at += 1,
        }
        if self.peek() == "." && self.touches(start) && self.touches(self.at) {
            let advice = match self.is(start, Number) {
                true => Some(INTEGERS),
                false => self.is_capital(start).then_some(names::MODULES),
            };
            let is_field =
                self.word(start).len() == 1 && !matches!(self.word(start), "f" | "g" | "h");
            if let Some(advice) = advice.or(is_field.then_some(RECORDS)) {
                self.tell(self.at, advice);
                self.at = self.words.len().min(self.at + 2);
            }
        }
        Some(self.phrase(start, Level::Atom))
    }

    /// `begin … end`
    fn block(&mut self, context: Context) -> Option<Phrase> {
        const ADVICE: &str = "there is no `begin`; terms are grouped with parentheses";
        let start = self.at;
        self.swap(ADVICE, "(");
        if self.peek() == "match" {
            self.remove_leading(start..start + 1);
            self.nested(|it| it.cases(context))?;
        } else {
            self.term(context.enclosed().with_commas())?;
            self.expect("end")?;
            self.write(self.at - 1, ")");
        }
        Some(self.phrase(start, Level::Atom))
    }

    fn parenthesized(&mut self) -> Option<Phrase> {
        let open = self.at;
        let context = Context {
            takes_type: true,
            ..Context::default()
        };
        self.at += 1;
        if self.eat(",") {
            self.tell(open + 1, "a pair is built by `\\x y. (x, y)`");
            self.expect(")")?;
            return self.put(open, Phrase::new("\\x y. (x, y)", Level::Open));
        }
        let is_negative = self.peek() == "-" && self.word(self.at + 1) != ")";
        if !is_negative && self.operator(Context::default()).is_some() {
            return self.section(open, None, Context::default());
        }
        if self.peek() != ")" {
            let first = self.term(context)?;
            if self.operator(context).is_some() {
                return self.section(open, Some(first), context);
            }
            if matches!(self.peek(), ":" | "::") {
                self.annotation()?;
            }
            while self.eat(",") {
                self.term(Context::default())?;
            }
        }
        self.expect(")")?;
        Some(self.phrase(open, Level::Atom))
    }
}

impl Context {
    pub(super) fn single(self) -> Self {
        Self {
            takes_commas: false,
            ..self
        }
    }

    pub(super) fn with_commas(self) -> Self {
        Self {
            takes_commas: true,
            ..self
        }
    }

    /// For a term that a keyword ends.
    pub(super) fn enclosed(self) -> Self {
        Self {
            margin: self.margin.map(|_| 0),
            ..Self::default()
        }
    }
}
