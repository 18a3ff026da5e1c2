//! Definitions at the top and after `let` or `where`, with their equations and guards.

use super::patterns::Pattern;
use super::reader::{Context, Habit, Reader};
use crate::surface::TokenKind::*;
use std::ops::Range;

pub(super) const SIGNATURE: &str = "a type is inferred, so a signature is no item of its own; to state one, write `def f : A -> B = \\x. …`";
/// The most bindings of one block that are put in order.
const MOST_BINDINGS: usize = 50;
const EQUATIONS: &str = "a definition has one equation; tell its cases apart with `match`";
const GUARDS: &str = "a definition has no guards; write `= if … then … else …`";
const EACH: &str = "each binding has its own `let … in`";

/// A guard, if there is one, and a body.
pub(super) type Branch = (Option<String>, String);

struct Equation {
    parameters: Vec<Pattern>,
    branches: Vec<Branch>,
}

impl Reader<'_> {
    /// Whether a name and parameters, or a pattern, stand here before an `=`, a guard or a signature.
    pub(super) fn starts_binding(&self, start: usize) -> bool {
        let is_part = |at| {
            [Name, Number, Character, Text]
                .map(|it| self.is(at, it))
                .contains(&true)
                || matches!(self.word(at), "(" | "[" | "!" | "@")
        };
        let mut words = self.outermost(start);
        let end = words.find(|&at| !is_part(at) || at > start && self.indent(at).is_some());
        end.filter(|&at| at > start)
            .is_some_and(|at| match self.word(at) {
                "=" => true,
                "|" => self.starts_guard(at),
                _ => self.is_signature(start),
            })
    }

    fn starts_guard(&self, bar: usize) -> bool {
        let mut words = self.outermost(bar + 1).map(|at| self.word(at));
        self.word(bar) == "|"
            && words.find(|it| matches!(*it, "=" | "=>" | "->" | "|")) == Some("=")
    }

    /// `name :: Type`, with no `=` before the next line that is as far out.
    pub(super) fn is_signature(&self, name: usize) -> bool {
        let is_stated = matches!(self.word(name + 1), "::" | ":") && self.is(name, Name);
        is_stated && {
            let words = name..self.after_lines(name);
            let is_typed = |at| self.is_capital(at) || matches!(self.word(at), "->" | "[" | "int");
            !self.mentions(words.clone(), "=") && words.skip(2).any(is_typed)
        }
    }

    /// The first word of the next line that is no further in than the one with this word.
    pub(super) fn after_lines(&self, at: usize) -> usize {
        let indent = (0..=at).rev().find_map(|at| self.indent(at));
        let indent = if self.word(at.wrapping_sub(1)) == "def" {
            indent
        } else {
            Some(self.column(at))
        };
        let is_next = |&at: &usize| {
            self.indent(at).is_some_and(|it| Some(it) <= indent) || self.word(at) == "def"
        };
        (at + 1..self.words.len())
            .find(is_next)
            .unwrap_or(self.words.len())
    }

    /// Reads all the equations of one name, and writes them as one.
    pub(super) fn binding(&mut self, context: Context) -> Option<()> {
        self.rename_reserved();
        let (start, name) = (self.at, self.peek());
        let is_pattern = matches!(self.word(start + 1), "," | "::" | "@");
        let is_named =
            self.is(start, Name) && (!is_pattern || self.word(start.wrapping_sub(1)) == "def");
        if !is_named {
            self.eat("!");
            self.pattern()?;
            return self.right_side(context, true).map(drop);
        }
        let mut equations = Vec::<Equation>::new();
        loop {
            self.at += 1;
            let parameters = self.parameters()?;
            self.result_type(start, parameters.is_empty())?;
            let count = parameters.len();
            let is_first = equations.is_empty();
            (is_first || equations[0].parameters.len() == count).then_some(())?;
            let branches = self.right_side(context, is_first)?;
            equations.push(Equation {
                parameters,
                branches,
            });
            let next = self.at + usize::from(matches!(self.peek(), "def" | ";" | "let"));
            let may_fail = equations.last().is_some_and(|last| {
                last.parameters.iter().any(|it| !it.is_variable)
                    || last.branches.iter().all(|it| it.0.is_some())
            });
            if !(count > 0 && may_fail && self.word(next) == name && self.starts_binding(next)) {
                break;
            }
            self.at = next;
            self.tell(next, EQUATIONS);
        }
        if equations.len() > 1 || equations[0].parameters.iter().any(|it| it.can_fail) {
            let rows = equations
                .iter()
                .map(|it| (&it.parameters[..], it.branches.clone()));
            let (names, body) = self.by_cases(start, &rows.collect::<Vec<_>>());
            self.rewrite(start, format!("{name} {names} = {body}"))?;
        }
        Some(())
    }

    /// The parameters and the body of one function with these equations.
    pub(super) fn by_cases(
        &mut self,
        start: usize,
        rows: &[(&[Pattern], Vec<Branch>)],
    ) -> (String, String) {
        if rows.len() == 1 {
            self.tell(
                start,
                "a pattern as a parameter must fit every value; use a `match`",
            );
        }
        let (mut names, mut matched) = (Vec::new(), Vec::new());
        for at in 0..rows.first().map_or(0, |row| row.0.len()) {
            let column = || rows.iter().map(|row| &row.0[at]);
            let named = column().map(Pattern::text).find(|it| it != "_");
            let named = named.unwrap_or_else(|| "_".to_owned());
            let is_kept =
                column().all(|it| it.is_variable && [&*named, "_"].contains(&&*it.text()));
            let strict = if column().any(|it| it.is_strict) {
                "!"
            } else {
                ""
            };
            let name = if is_kept { named } else { self.fresh_name() };
            matched.extend((!is_kept).then(|| (at, name.clone())));
            names.push(format!("{strict}{name}"));
        }
        let subject: Vec<_> = matched.iter().map(|it| &*it.1).collect();
        let subject = if subject.is_empty() {
            "()".to_owned()
        } else {
            subject.join(", ")
        };
        let mut body = format!("match {subject} with");
        for (parameters, branches) in rows {
            let mut parts = matched.iter().map(|it| parameters[it.0].clone().bare());
            let pattern = parts
                .next()
                .and_then(|first| parts.try_fold(first, |all, it| all.joined(", ", &it)));
            let pattern = pattern.map_or("_".to_owned(), |it| it.text());
            for (guard, term) in branches {
                let guard = guard
                    .as_ref()
                    .map_or(String::new(), |it| format!(" if {it}"));
                body += &format!("{}  | {pattern}{guard} => {term}", self.line_break);
            }
        }
        self.has_moved = true;
        (names.join(" "), body + self.line_break + "  end")
    }

    /// `: type`, before the `=`.
    fn result_type(&mut self, name: usize, is_plain: bool) -> Option<()> {
        let colon = self.at;
        let is_signed = is_plain && self.word(name.wrapping_sub(1)) == "def";
        if matches!(self.peek(), ":" | "::") {
            self.annotation()?;
            if !is_signed {
                let advice = "a definition has parameters or a signature, not both; the type of its result is inferred";
                self.tell(colon, if is_plain { "a name with a type stands in parentheses: `let (x : Int) = …`; or leave the type out" } else { advice });
                self.remove(colon..self.at);
            }
        }
        if is_signed && self.peek() != "|" {
            let equals = self.outermost(self.at).find(|&at| self.word(at) == "=");
            self.at = equals
                .filter(|_| matches!(self.peek(), "costs" | "requires"))
                .unwrap_or(self.at);
        }
        Some(())
    }

    /// From the `=` or the first guard on. It is written as one term, and its branches are for a `match`.
    fn right_side(&mut self, context: Context, is_first: bool) -> Option<Vec<Branch>> {
        let (start, mut branches) = (self.at, Vec::<Branch>::new());
        if self.eat("=") {
            branches.push((None, self.term(context)?.text));
        }
        while self.word(start) == "|"
            && self.peek() == "|"
            && self.column(self.at) >= context.bindings.unwrap_or(0)
        {
            if self.at == start && is_first {
                self.tell(start, GUARDS);
            }
            self.at += 1;
            let mut tests = Vec::new();
            while tests.is_empty() || self.eat(",") {
                tests.push(
                    self.term(Context {
                        is_guard: true,
                        ..context.enclosed()
                    })?
                    .text,
                );
            }
            self.expect("=")?;
            let guard =
                Some(tests.join(" && ")).filter(|it| !matches!(&**it, "otherwise" | "True"));
            branches.push((guard, self.term(context)?.text));
        }
        let is_own = self
            .indent(self.at)
            .is_none_or(|it| context.bindings.is_none_or(|own| own == 0 || it > own));
        let lets = match self.peek() == "where" && is_own {
            true => self.where_block(context)?,
            false => String::new(),
        };
        let is_total = branches.last()?.0.is_none();
        let mut whole = lets.clone();
        for (guard, body) in &branches {
            whole += &guard
                .as_ref()
                .map_or(body.clone(), |it| format!("if {it} then {body} else "));
        }
        whole += if is_total { "" } else { "undefined" };
        if self.word(start) == "|" || !lets.is_empty() {
            self.remove(start..start + 1);
            self.rewrite(start, format!(" = {whole}"))?;
            self.has_moved = true;
        }
        let with_lets = |(guard, body): Branch| {
            (
                guard.map(|it| format!("{lets}{it}")),
                format!("{lets}{body}"),
            )
        };
        Some(match is_total {
            true => vec![(None, whole)],
            false => branches.into_iter().map(with_lets).collect(),
        })
    }

    /// A `where` with its bindings, as `let`s.
    pub(super) fn where_block(&mut self, context: Context) -> Option<String> {
        self.tell(self.at, "there is no `where`; local definitions come first, as `let f x = … in` or `let rec f x = … in`");
        self.at += 1;
        let block = self.bindings(context)?;
        self.in_order(block)
    }

    /// `let … in …`
    pub(super) fn local(&mut self, context: Context) -> Option<()> {
        let (start, told) = (self.at, self.habits.len());
        self.at += 1;
        let is_recursive = self.peek() == "rec" && self.is(self.at + 1, Name);
        self.at += usize::from(is_recursive);
        let block = self.bindings(context.enclosed().with_commas())?;
        let is_haskell = |it: &Habit| [EQUATIONS, GUARDS].contains(&it.advice);
        if block.len() > 1
            || !is_recursive
                && self.word(start) == "let"
                && self.habits[told..].iter().any(is_haskell)
        {
            let lets = self.in_order(block)?;
            self.rewrite(start, lets.trim_end().strip_suffix(" in")?.to_owned())?;
            self.has_moved = true;
        }
        if !self.eat("in") {
            self.indent(self.at)
                .filter(|&it| it > 0 && it <= self.column(start))?;
            self.tell(self.at, EACH);
            self.append(" in");
        }
        self.term(context).map(drop)
    }

    /// The words of each binding after a `let` or a `where`.
    fn bindings(&mut self, outer: Context) -> Option<Vec<Range<usize>>> {
        let (column, is_let) = (self.column(self.at), self.word(self.at - 1) != "where");
        let context = Context {
            bindings: Some(column),
            // A line that is as far out as the `let` follows a missing `in`.
            margin: match is_let && self.lacks_in() {
                true => (0..self.at).rev().find_map(|at| self.indent(at)),
                false => outer.margin,
            },
            ..outer
        };
        let has_in = is_let && !self.lacks_in();
        let is_aligned = |indent| indent == column || has_in && (1..column).contains(&indent);
        let mut block = Vec::new();
        loop {
            if self.is_signature(self.at)
                && self.word(self.at + 1) == "::"
                && !self.mentions(self.at..self.after_lines(self.at), "in")
            {
                self.tell(self.at + 1, SIGNATURE);
                self.at = self.after_lines(self.at);
            }
            let start = self.at;
            self.nested(|reader| reader.binding(context))?;
            block.push(start..self.at);
            match self.peek() {
                ";" if self.word(self.at + 1) == "in" => self.swap(EACH, ""),
                "and" if self.indent(self.at) != Some(0) => {
                    self.swap(
                        "a `let` binds one thing; functions that call each other are `def`s",
                        "and",
                    );
                    continue;
                }
                ";" if self.starts_binding(self.at + 1) => {
                    self.swap(EACH, ";");
                    continue;
                }
                _ if self.indent(self.at).is_some_and(is_aligned)
                    && self.starts_binding(self.at) =>
                {
                    if is_let {
                        self.tell(self.at, EACH);
                    }
                    continue;
                }
                _ => {}
            }
            return Some(block);
        }
    }

    fn lacks_in(&self) -> bool {
        let count = |words: &[&str]| {
            (self.at..self.item.end)
                .filter(|&at| words.contains(&self.word(at)))
                .count()
        };
        count(&["in"]) <= count(&["let", "let!"])
    }

    /// Each binding as a `let … in`, after those that it uses. None if some use each other.
    fn in_order(&mut self, mut waiting: Vec<Range<usize>>) -> Option<String> {
        let uses = |user: &Range<usize>, other: &Range<usize>| {
            let body = user
                .clone()
                .find(|&at| matches!(self.word(at), "=" | "|"))
                .unwrap_or(user.end);
            let head = match self.is(other.start, Name) && self.word(other.start + 1) != "," {
                true => other.start..other.start + 1,
                false => {
                    other.start
                        ..other
                            .clone()
                            .find(|&at| self.word(at) == "=")
                            .unwrap_or(other.end)
                }
            };
            let mut names = head.filter(|&at| self.is(at, Name)).map(|at| self.word(at));
            // A further equation starts in the column of the first.
            let is_used = |name| {
                (body..user.end).any(|at| {
                    self.word(at) == name && self.indent(at) != Some(self.column(user.start))
                })
            };
            names.any(|name| {
                name != "_" && is_used(name) && !self.mentions(user.start + 1..body, name)
            })
        };
        let mut written = (waiting.len() <= MOST_BINDINGS).then(String::new)?;
        while !waiting.is_empty() {
            let is_ready =
                |it: &Range<usize>| waiting.iter().all(|other| other == it || !uses(it, other));
            let Some(next) = waiting.iter().position(is_ready) else {
                let at = waiting[0].start;
                self.tell(at, "local functions cannot call each other; make them `def`s, and pass them what they use");
                return None;
            };
            let binding = waiting.remove(next);
            let is_function = self.is(binding.start, Name)
                && !matches!(self.word(binding.start + 1), "," | "=")
                || matches!(self.word(binding.start + 2), "\\" | "fun" | "function");
            let keyword = if is_function && uses(&binding, &binding) {
                "let rec"
            } else {
                "let"
            };
            written += &format!("{keyword} {} in{}", self.text(binding), self.line_break);
        }
        Some(written)
    }
}
