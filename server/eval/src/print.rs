//! Core terms as source text.

use crate::recurse;
use bllp_kernel::{
    Arm, BinderId, Body, Constructor, Continuation, GlobalId, Operator, Pattern, Term, TermId,
};
use bllp_poly::Notation;
use std::ops::Range;

/// Prints the subterms of one body. The text parses back unless it was cut short.
pub struct Printer<'a> {
    body: &'a Body,
    global: Box<dyn Fn(GlobalId) -> &'a str + 'a>,
    notation: Notation,
    width: usize,
}

/// How tightly a term binds, or how tightly its position requires it to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// Reaches as far right as it can.
    Open,
    Comparison,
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
        }
    }

    /// Cuts each text short with `…` after about `width` bytes.
    #[must_use]
    pub fn within(self, width: usize) -> Self {
        Self { width, ..self }
    }

    pub fn show(&self, term: TermId) -> String {
        self.write(term, &[], None).0
    }

    pub(crate) fn show_with_holes(&self, term: TermId, holes: &[(TermId, String)]) -> String {
        self.write(term, holes, None).0
    }

    /// The text, and the bytes of it that the subterm `mark` takes.
    pub(crate) fn show_marked(&self, term: TermId, mark: TermId) -> (String, Range<usize>) {
        self.write(term, &[], Some(mark))
    }

    fn write(
        &self,
        term: TermId,
        holes: &[(TermId, String)],
        mark: Option<TermId>,
    ) -> (String, Range<usize>) {
        let mut writer = Writer {
            printer: self,
            text: String::new(),
            holes,
            mark,
            marked: 0..0,
            is_cut: false,
        };
        writer.term(term, Level::Open);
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

fn level(term: &Term) -> Level {
    match term {
        Term::Int(n) if *n < 0 => Level::Open,
        Term::Var(_) | Term::Global(_) | Term::Int(_) => Level::Atom,
        Term::Construct(_, fields) if fields.is_empty() => Level::Atom,
        Term::App(..) | Term::Construct(..) => Level::Application,
        Term::Operator(Operator::Multiply, ..) => Level::Product,
        Term::Operator(Operator::Add | Operator::Subtract, ..) => Level::Sum,
        Term::Operator(..) => Level::Comparison,
        _ => Level::Open,
    }
}

impl Writer<'_, '_> {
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
        let (open, close) = if level(term) < required {
            ("(", ")")
        } else {
            ("", "")
        };
        self.put(&[open]);
        let start = self.text.len();
        recurse(|| self.form(term));
        if self.mark == Some(id) {
            self.marked = start..self.text.len();
        }
        self.put(&[close]);
    }

    fn form(&mut self, term: &Term) {
        let Printer {
            body,
            global,
            notation,
            ..
        } = self.printer;
        let name = |binder: &BinderId| &*body.binders[binder.0 as usize];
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
                self.put(&[&constructor.decl().name]);
                for field in fields {
                    self.put(&[" "]);
                    self.term(*field, Level::Atom);
                }
            }
            Term::Operator(operator, left, right) => {
                let (symbol, before, after) = match operator {
                    Operator::Add => ("+", Level::Sum, Level::Product),
                    Operator::Subtract => ("-", Level::Sum, Level::Product),
                    Operator::Multiply => ("*", Level::Product, Level::Application),
                    Operator::Less => ("<", Level::Sum, Level::Sum),
                    Operator::LessOrEqual => (notation.pick("<=", "≤"), Level::Sum, Level::Sum),
                    Operator::Equal => ("==", Level::Sum, Level::Sum),
                };
                self.term(*left, before);
                self.put(&[" ", symbol, " "]);
                self.term(*right, after);
            }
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
                    match &arm.pattern {
                        Pattern::Any(binder) => self.put(&[" | ", name(binder)]),
                        Pattern::Constructor(constructor, fields) => {
                            self.put(&[" | ", &constructor.decl().name]);
                            fields
                                .iter()
                                .for_each(|field| self.put(&[" ", name(field)]));
                        }
                    }
                    self.after(&[" => "], arm.body);
                }
                self.put(&[" end"]);
            }
        }
    }

    /// Keywords, then a term that needs no parentheses there.
    fn after(&mut self, keywords: &[&str], term: TermId) {
        self.put(keywords);
        self.term(term, Level::Open);
    }
}
