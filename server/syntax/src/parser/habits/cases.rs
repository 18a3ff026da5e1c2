//! `match`, `case`, `function` and `do`.

use super::operators::MONADS;
use super::phrase::{Level, Phrase};
use super::reader::{Context, Habit, Reader};

const GUARD: &str = "a guard is written `| pattern if condition => body`";

impl Reader<'_> {
    pub(super) fn opens_cases(&self, at: usize) -> bool {
        let later = at + 1..self.item.end;
        match self.word(at) {
            "match" => true,
            "case" => self.mentions(later, "of"),
            "function" => {
                let is_term = matches!(
                    self.word(at.wrapping_sub(1)),
                    "=" | "(" | "in" | "->" | "|>"
                );
                self.word(at + 1) == "|" || is_term && self.mentions(later, "->")
            }
            _ => false,
        }
    }

    pub(super) fn cases(&mut self, outer: Context) -> Option<Phrase> {
        let (start, keyword) = (self.at, self.peek());
        if keyword == "function" {
            let name = self.fresh_name();
            let advice = "`function …` is written `\\x. match x with … end`";
            self.swap(advice, &format!("\\{name}. match {name} with"));
        } else {
            const CASE: &str = "`case t of …` is written `match t with | pattern => body … end`";
            match keyword {
                "case" => self.swap(CASE, "match"),
                _ => self.at += 1,
            }
            self.term(outer.enclosed())?;
            while self.eat(",") {
                self.term(outer.enclosed())?;
            }
            match self.peek() {
                "of" => self.swap(CASE, "with"),
                _ => self.expect("with")?,
            }
        }
        let (first, has_layout) = (self.at, keyword == "case" && self.peek() != "|");
        let is_spread = self.indent(first).is_some() || has_layout;
        let mut column = is_spread.then(|| self.column(first));
        while self.peek() != "end" && self.at < self.item.end {
            if has_layout && self.peek() == ";" {
                self.swap("each case starts with `|`", "");
            }
            if !self.eat("|") && (has_layout || self.at > first) {
                self.tell(self.at, "each case starts with `|`");
                self.prepend_bar(outer, column)?;
            } else {
                self.case(outer, column, false)?;
            }
            let indent = self.indent(self.at);
            let goes_on = match self.peek() {
                "|" => !has_layout && !self.is_further_out(outer, column),
                ";" => has_layout,
                _ => is_spread && indent == column && indent != Some(0) && self.starts_case(),
            };
            if !goes_on {
                break;
            }
            column = column.or(indent);
        }
        let is_own = self.peek() == "end"
            && !(has_layout && self.missing_ends > 0 && outer.cases.is_some())
            && !self.is_further_out(outer, column);
        match is_own {
            true => self.at += 1,
            false => self.close(start, column)?,
        }
        Some(self.phrase(
            start,
            if keyword == "function" {
                Level::Open
            } else {
                Level::Atom
            },
        ))
    }

    /// Reads a case that lacks its bar.
    fn prepend_bar(&mut self, outer: Context, column: Option<usize>) -> Option<()> {
        let start = self.at;
        let read = self.case(outer, column, true);
        self.prepend(start, "| ");
        read
    }

    /// Whether this line has a pattern, and then an arrow or a guard.
    fn starts_case(&self) -> bool {
        let mut words = self.outermost(self.at);
        let end = words.find(|&at| matches!(self.word(at), "->" | "=>" | "|" | "=" | "\\"));
        self.starts_pattern()
            && self.peek() != "where"
            && end.is_some_and(|at| !matches!(self.word(at), "=" | "\\"))
    }

    /// Whether the indentation gives this `|` or `end` to a `match` around one that lacks its `end`.
    fn is_further_out(&self, outer: Context, column: Option<usize>) -> bool {
        let Some((indent, around)) = self.indent(self.at).zip(outer.cases) else {
            return false;
        };
        self.missing_ends > 0 && indent <= around && column.is_none_or(|own| indent < own)
    }

    fn close(&mut self, keyword: usize, column: Option<usize>) -> Option<()> {
        self.missing_ends = self.missing_ends.checked_sub(1)?;
        self.habits.push(Habit {
            span: self.span(self.at - 1),
            advice: "every `match` closes with an `end` of its own",
            unclosed: Some(self.span(keyword)),
        });
        let ends_line = self.at >= self.words.len() || self.indent(self.at).is_some();
        let is_spread = (keyword + 1..self.at).any(|at| self.indent(at).is_some());
        let gap = match column.filter(|_| ends_line && is_spread) {
            Some(column) => self.line_break.to_owned() + &" ".repeat(column),
            None => " ".to_owned(),
        };
        self.append(&(gap + "end"));
        Some(())
    }

    fn case(&mut self, outer: Context, column: Option<usize>, has_layout: bool) -> Option<()> {
        let context = Context {
            margin: column
                .filter(|_| self.word(self.at - 1) != "|")
                .or(outer.margin),
            bindings: outer.bindings,
            cases: column.or(outer.cases).or(Some(0)),
            takes_commas: !has_layout,
            ..Context::default()
        };
        let pattern = match self.peek() {
            "otherwise" => {
                self.swap("a case that is always taken is written `| _ =>`", "_");
                "_".to_owned()
            }
            _ => self.pattern()?.text(),
        };
        let mut before = String::new();
        loop {
            let keyword = self.at;
            if matches!(self.peek(), "if" | "when" | "|") {
                match self.peek() {
                    "if" => self.at += 1,
                    _ => self.swap(GUARD, &format!("{before}if")),
                }
                if self.term(outer.enclosed())?.text == "otherwise" {
                    self.rewrite(keyword, before.trim_end().to_owned())?;
                }
            }
            match self.peek() {
                "=" => self.swap("a case is written `| x :: xs => body`", "=>"),
                "->" | "=>" => self.at += 1,
                _ => return None,
            }
            let start = self.at;
            let body = self.term(context)?.text;
            let is_inside = self.indent(self.at).is_none_or(|it| Some(it) > column);
            // Otherwise it is that of the whole definition.
            let is_own = self.missing_ends == 0 || is_inside && column.is_some();
            if self.peek() == "where" && is_own {
                let lets = self.where_block(context)?;
                self.rewrite(start, lets + &body)?;
                self.has_moved = true;
            }
            // Haskell gives one pattern several guards.
            if !(self.word(keyword) == "|"
                && self.peek() == "|"
                && is_inside
                && self.is_test(self.at + 1))
            {
                return Some(());
            }
            before = format!("| {pattern} ");
        }
    }

    /// `do`, which has a translation where its statements give options.
    pub(super) fn option_block(&mut self, outer: Context) -> Option<Phrase> {
        let start = self.at;
        self.tell(start, MONADS);
        self.at += 1;
        let is_other = |at| matches!(self.word(at), "Left" | "Right" | "print" | "putStrLn");
        (!self.item.clone().any(is_other)).then_some(())?;
        let context = Context {
            margin: Some(self.column(self.at)),
            ..outer.enclosed()
        };
        let (mut written, mut ends) = (String::new(), String::new());
        loop {
            let line = self.at;
            let mut words = self
                .outermost(line)
                .take_while(|&at| at == line || self.indent(at).is_none());
            let is_bound = words.any(|at| self.word(at) == "<-");
            drop(words);
            if self.eat("let") {
                self.binding(context)?;
                written += &format!("{} in ", self.text(line..self.at));
            } else if is_bound {
                let pattern = self.pattern()?.argument();
                self.expect("<-")?;
                let subject = self.term(context)?.text;
                written += &format!("match {subject} with | None => None | Some {pattern} => ");
                ends += " end";
            } else {
                if matches!(self.peek(), "return" | "pure") {
                    self.write(line, "Some");
                }
                written = written + &self.term(context)?.text + &ends;
                self.has_moved = true;
                return self.put(start, Phrase::new(written, Level::Open));
            }
            self.eat(";");
        }
    }
}
