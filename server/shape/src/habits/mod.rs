//! The mismatches that come of a habit from OCaml or Haskell, and what to write for each.

mod calls;
mod comparisons;
mod options;

pub use comparisons::{order_function, ordered};

use crate::{Form, Places, Shape, Table};
use bllp_kernel::{Operator, Primitive, Term, TermId};
use bllp_syntax::surface::{lex, tuple_parts};
use bllp_syntax::{Diagnostic, Edit, Span};

const ONLY_INTEGERS: &str =
    "`==` compares integers, or data with one side written out, as in `l == []`";
/// How the note starts that gives, in backticks, the equality of data that stands where an integer should. It is of use
/// only if the callee compares what it takes, which shapes do not show.
#[doc(hidden)]
pub const COMPARED_BY: &str =
    "`==`, and so a function that uses it, takes only integers; these values are compared by ";

/// A term whose shape is not the expected one.
pub(crate) struct Misfit<'a> {
    pub(crate) table: &'a Table,
    pub(crate) places: &'a Places<'a>,
    pub(crate) term: TermId,
    pub(crate) actual: Shape,
    pub(crate) expected: Shape,
}

struct Advice {
    note: String,
    /// A title, and what to write for a span.
    fix: Option<(&'static str, Span, String)>,
}

fn note(note: impl Into<String>) -> Advice {
    let note = note.into();
    Advice { note, fix: None }
}

impl Advice {
    fn fix(self, title: &'static str, span: Span, text: String) -> Self {
        let fix = Some((title, span, text));
        Self { fix, ..self }
    }
}

/// The operands of an `==` (true) or a `!=`.
pub(crate) fn equated(term: &Term) -> Option<(bool, [TermId; 2])> {
    match term {
        Term::Operator(Operator::Equal, a, b) => Some((true, [*a, *b])),
        Term::Construct(it, operands) if it.as_primitive() == Some(Primitive::NotEqual) => {
            Some((false, operands[..].try_into().ok()?))
        }
        _ => None,
    }
}

fn tuple_size(name: &str) -> Option<usize> {
    let parts = if name == "Pair" {
        Some(2)
    } else {
        tuple_parts(name)
    };
    parts.filter(|&parts| parts > 1)
}

impl Misfit<'_> {
    pub(crate) fn advise(&self, mut error: Diagnostic) -> Diagnostic {
        let kinds = [
            Self::option,
            Self::order,
            Self::equality,
            Self::negative_argument,
            Self::endless_iterate,
            Self::short_constructor,
            Self::passed_function,
            Self::lambda,
            Self::tuple_for_arguments,
            Self::arguments_for_tuple,
            Self::fold,
        ];
        if let Some(Advice { note, fix }) = kinds.iter().find_map(|kind| kind(self)) {
            if error.code != "type-mismatch" {
                error.notes.clear();
            }
            error = error.note(note);
            if let Some((title, span, text)) = fix {
                error = error.fix(title, vec![Edit { span, text }]);
            }
        }
        if error.code == "type-mismatch" && error.fixes.is_empty() {
            error.notes.extend(self.compared_argument());
        }
        error
    }

    fn at(&self, term: TermId) -> &Term {
        &self.places.definition.body[term]
    }

    fn text(&self, term: TermId) -> &str {
        self.places.text(self.places.span(term))
    }

    /// Fit to stand as an argument.
    fn atom(&self, term: TermId) -> String {
        let text = self.text(term);
        let is_closed =
            lex(text).count() == 1 && !text.starts_with('-') || self.written_tuple(term).is_some();
        if is_closed {
            text.to_owned()
        } else {
            format!("({text})")
        }
    }

    fn data_name(&self, shape: Shape) -> Option<&str> {
        match self.table.form(shape) {
            Form::Data(data, _) => Some(&data.decl().name),
            Form::Int => Some("Int"),
            _ => None,
        }
    }

    fn tuple(&self, shape: Shape) -> Option<usize> {
        tuple_size(self.data_name(shape)?)
    }

    fn written_tuple(&self, term: TermId) -> Option<&[TermId]> {
        match self.at(term) {
            Term::Construct(it, parts) if self.text(term).starts_with('(') => {
                tuple_size(&it.decl().name).map(|_| &parts[..])
            }
            _ => None,
        }
    }

    fn parameters(&self, mut shape: Shape) -> Vec<Shape> {
        let mut all = Vec::new();
        while let Form::Arrow(parameter, result) = *self.table.form(shape) {
            all.push(parameter);
            shape = result;
        }
        all
    }

    /// The application that a term is the argument of.
    fn taker(&self, term: TermId) -> Option<TermId> {
        let parent = self.places.parent(term)?;
        let is_let = |function| matches!(self.at(function), Term::Lambda(..));
        matches!(*self.at(parent), Term::App(function, it) if it == term && !is_let(function))
            .then_some(parent)
    }

    fn fresh_names(&self, count: usize) -> Vec<String> {
        let source = self.places.definition.source;
        let names = ["x", "y", "z"]
            .map(str::to_owned)
            .into_iter()
            .chain((1..).map(|n| format!("x{n}")));
        names
            .filter(|name| lex(source).all(|it| it.text(source) != name))
            .take(count)
            .collect()
    }
}
