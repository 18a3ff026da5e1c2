//! Core terms as source text.

use crate::recurse;
use crate::sugar::{Form, Style, Written};
use bllp_kernel::{
    Arm, BinderId, Body, Constructor, Continuation, GlobalId, Operator, Pattern, Primitive, Term,
    TermId,
};
use bllp_poly::Notation;
use std::ops::Range;

/// Prints the subterms of one body. The text parses back unless it was cut short.
pub struct Printer<'a> {
    body: &'a Body,
    global: Box<dyn Fn(GlobalId) -> &'a str + 'a>,
    notation: Notation,
    width: usize,
    style: Style,
    written: Option<&'a Written>,
}

/// How tightly a term binds, or how tightly its position requires it to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// Reaches as far right as it can.
    Open,
    Comparison,
    Cons,
    Sum,
    Product,
    Application,
    Atom,
}

struct Writer<'a, 'b> {
    printer: &'a Printer<'b>,
    text: String,
    /// Subterms to print as the given atoms.
    holes: &'a [(TermId, String)],
    mark: Option<TermId>,
    marked: Range<usize>,
    is_cut: bool,
}

impl<'a> Printer<'a> {
    /// `global` names the definitions and assumptions that `body` mentions.
    pub fn new(
        body: &'a Body,
        global: impl Fn(GlobalId) -> &'a str + 'a,
        notation: Notation,
    ) -> Self {
        Self {
            body,
            global: Box::new(global),
            notation,
            width: usize::MAX,
            style: Style::Constructors,
            written: None,
        }
    }

    /// Cuts each text short with `…` after about `width` bytes.
    #[must_use]
    pub fn within(self, width: usize) -> Self {
        Self { width, ..self }
    }

    pub(crate) fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Prints the terms that were written as they were written.
    #[doc(hidden)]
    #[must_use]
    pub fn quoting(self, written: Option<&'a Written>) -> Self {
        Self { written, ..self }
    }

    pub fn show(&self, term: TermId) -> String {
        self.write(term, &[], None).0
    }

    pub(crate) fn show_with_holes(&self, term: TermId, holes: &[(TermId, String)]) -> String {
        let hole = holes.first().map(|hole| &*hole.1);
        let Some(pieces) = self.written.and_then(|written| written.step(term, hole)) else {
            return self.write(term, holes, None).0;
        };
        let mut writer = self.writer(holes, None);
        writer.quote(&pieces);
        writer.text
    }

    /// The text, and the bytes of it that the subterm `mark` takes.
    pub(crate) fn show_marked(&self, term: TermId, mark: TermId) -> (String, Range<usize>) {
        self.write(term, &[], Some(mark))
    }

    fn writer<'w>(&'w self, holes: &'w [(TermId, String)], mark: Option<TermId>) -> Writer<'w, 'a> {
        Writer {
            printer: self,
            text: String::new(),
            holes,
            mark,
            marked: 0..0,
            is_cut: false,
        }
    }

    fn write(
        &self,
        term: TermId,
        holes: &[(TermId, String)],
        mark: Option<TermId>,
    ) -> (String, Range<usize>) {
        let mut writer = self.writer(holes, mark);
        match self
            .written
            .and_then(|written| written.with_holes(term, holes))
        {
            Some(pieces) => writer.quote(&pieces),
            None if holes.is_empty() => writer.term(term, Level::Open),
            None => writer.form(&self.body[term]),
        }
        (writer.text, writer.marked)
    }
}

/// The branches of a match that `if` can express.
fn branches(arms: &[Arm]) -> Option<(TermId, TermId)> {
    let is = |arm: &Arm, value| matches!(&arm.pattern, Pattern::Constructor(c, _) if *c == Constructor::bool(value));
    match arms {
        [yes, no] if is(yes, true) && is(no, false) => Some((yes.body, no.body)),
        [no, yes] if is(yes, true) && is(no, false) => Some((yes.body, no.body)),
        _ => None,
    }
}

/// The symbol, the level and the operands of an operation on integers.
fn infix(term: &Term, notation: Notation) -> Option<(&'static str, Level, [TermId; 2])> {
    let ((symbol, level), operands) = match term {
        Term::Operator(operator, left, right) => {
            let written = match operator {
                Operator::Add => ("+", Level::Sum),
                Operator::Subtract => ("-", Level::Sum),
                Operator::Multiply => ("*", Level::Product),
                Operator::Less => ("<", Level::Comparison),
                Operator::LessOrEqual => (notation.pick("<=", "≤"), Level::Comparison),
                Operator::Equal => ("==", Level::Comparison),
            };
            (written, [*left, *right])
        }
        Term::Construct(constructor, operands) => {
            let written = match constructor.as_primitive()? {
                Primitive::GreaterOrEqual => (notation.pick(">=", "≥"), Level::Comparison),
                Primitive::NotEqual => (notation.pick("!=", "≠"), Level::Comparison),
                other if other.is_comparison() => (other.name(), Level::Comparison),
                other => (other.name(), Level::Product),
            };
            (written, operands[..].try_into().ok()?)
        }
        _ => return None,
    };
    Some((symbol, level, operands))
}

impl Writer<'_, '_> {
    fn level(&self, term: &Term) -> Level {
        if let Some((_, level, _)) = infix(term, self.printer.notation) {
            return level;
        }
        match term {
            Term::Int(n) if *n < 0 => Level::Open,
            Term::Var(_) | Term::Global(_) | Term::Int(_) => Level::Atom,
            Term::Construct(_, fields) if fields.is_empty() => Level::Atom,
            Term::Construct(constructor, _) => match self.printer.style.form(constructor) {
                Form::Prefix => Level::Application,
                Form::List => Level::Cons,
                Form::Tuple => Level::Atom,
            },
            Term::App(..) => Level::Application,
            _ => Level::Open,
        }
    }

    fn put(&mut self, pieces: &[&str]) {
        if !self.is_cut {
            self.text.extend(pieces.iter().copied());
        }
    }

    fn term(&mut self, id: TermId, required: Level) {
        if self.text.len() > self.printer.width {
            self.put(&["…"]);
            self.is_cut = true;
            return;
        }
        if let Some((_, atom)) = self.holes.iter().find(|hole| hole.0 == id) {
            return self.put(&[atom]);
        }
        let term = &self.printer.body[id];
        let quoted = self.printer.written.and_then(|written| written.text_of(id));
        let level = match quoted {
            Some(text) if text.contains(|c: char| !c.is_alphanumeric() && c != '_') => Level::Open,
            Some(_) => Level::Atom,
            None => self.level(term),
        };
        let (open, close) = if level < required {
            ("(", ")")
        } else {
            ("", "")
        };
        self.put(&[open]);
        let start = self.text.len();
        match quoted {
            Some(text) => self.quote(&[text]),
            None => recurse(|| self.form(term)),
        }
        if self.mark == Some(id) {
            self.marked = start..self.text.len();
        }
        self.put(&[close]);
    }

    /// Source text, with one space for each run of them that is not in a string.
    fn quote(&mut self, pieces: &[&str]) {
        let (mut is_in_string, mut previous) = (false, ' ');
        for c in pieces.iter().flat_map(|piece| piece.chars()) {
            if self.is_cut || self.text.len() > self.printer.width {
                self.put(&["…"]);
                return self.is_cut = true;
            }
            if c != ' ' || previous != ' ' || is_in_string {
                self.text.push(c);
            }
            if c == '"' && previous != '\\' && previous != '\'' {
                is_in_string = !is_in_string;
            }
            previous = c;
        }
    }

    fn form(&mut self, term: &Term) {
        let Printer {
            body,
            global,
            notation,
            ..
        } = self.printer;
        let name = |binder: &BinderId| &*body.binders[binder.0 as usize];
        if let Some((symbol, level, [left, right])) = infix(term, *notation) {
            let (before, after) = match level {
                Level::Product => (Level::Product, Level::Application),
                Level::Sum => (Level::Sum, Level::Product),
                _ => (Level::Cons, Level::Cons),
            };
            self.term(left, before);
            self.put(&[" ", symbol, " "]);
            return self.term(right, after);
        }
        match term {
            Term::Var(binder) => self.put(&[name(binder)]),
            Term::Global(id) => self.put(&[global(*id)]),
            Term::Int(n) => self.put(&[&n.to_string()]),
            Term::Lambda(binder, inner) => {
                self.put(&[notation.pick("\\", "λ"), name(binder)]);
                let mut inner = *inner;
                while let Term::Lambda(next, rest) = &body[inner]
                    && self.text.len() <= self.printer.width
                {
                    self.put(&[" ", name(next)]);
                    inner = *rest;
                }
                self.after(&[". "], inner);
            }
            Term::Mu(binder, inner) => {
                self.after(&[notation.pick("mu ", "μ"), name(binder), ". "], *inner);
            }
            Term::Name(Continuation::Bound(binder), inner) => {
                self.after(&["[", name(binder), "] "], *inner);
            }
            Term::Name(Continuation::Assumed(id), inner) => {
                self.after(&["[", global(*id), "] "], *inner);
            }
            Term::Tick(inner) => self.after(&["tick "], *inner),
            Term::App(function, argument) => {
                // `(Cons x xs) y` must not read as a constructor with three fields.
                let is_data = matches!(body[*function], Term::Construct(..));
                self.put(&[if is_data { "(" } else { "" }]);
                self.term(*function, Level::Application);
                self.put(&[if is_data { ") " } else { " " }]);
                self.term(*argument, Level::Atom);
            }
            Term::Construct(constructor, fields) => {
                self.built(constructor, fields, |this, field, level| {
                    this.term(*field, level)
                });
            }
            Term::Operator(..) => {}
            Term::LetStrict(binder, bound, inner) => {
                self.after(&["let! ", name(binder), " = "], *bound);
                self.after(&[" in "], *inner);
            }
            Term::Match(scrutinee, arms) => {
                if let Some((yes, no)) = branches(arms) {
                    self.after(&["if "], *scrutinee);
                    self.after(&[" then "], yes);
                    return self.after(&[" else "], no);
                }
                self.after(&["match "], *scrutinee);
                self.put(&[" with"]);
                for arm in arms {
                    self.put(&[" | "]);
                    match &arm.pattern {
                        Pattern::Any(binder) => self.put(&[name(binder)]),
                        Pattern::Constructor(constructor, fields) => {
                            self.built(constructor, fields, |this, field, _| {
                                this.put(&[name(field)])
                            });
                        }
                    }
                    self.after(&[" => "], arm.body);
                }
                self.put(&[" end"]);
            }
        }
    }

    /// A constructor with its fields, in a term or in a pattern.
    fn built<T>(
        &mut self,
        constructor: &Constructor,
        fields: &[T],
        field: impl Fn(&mut Self, &T, Level),
    ) {
        match (self.printer.style.form(constructor), fields) {
            (Form::List, [head, rest]) => {
                field(self, head, Level::Sum);
                self.put(&[" :: "]);
                field(self, rest, Level::Cons);
            }
            (Form::List, _) => self.put(&["[]"]),
            (Form::Tuple, _) => {
                self.put(&["("]);
                for (at, part) in fields.iter().enumerate() {
                    self.put(&[if at == 0 { "" } else { ", " }]);
                    field(self, part, Level::Open);
                }
                self.put(&[")"]);
            }
            (Form::Prefix, _) => {
                self.put(&[&constructor.decl().name]);
                for part in fields {
                    self.put(&[" "]);
                    field(self, part, Level::Atom);
                }
            }
        }
    }

    /// Keywords, then a term that needs no parentheses there.
    fn after(&mut self, keywords: &[&str], term: TermId) {
        self.put(keywords);
        self.term(term, Level::Open);
    }
}
