//! Shape errors. None of them mentions a polynomial.

use crate::Places;
use crate::habits::{Misfit, equated};
use crate::prepare::Prepared;
use crate::table::Clash;
use crate::{Form, Shape, Table};
use bllp_kernel::{Constructor, Continuation, Term, TermId};
use bllp_syntax::Diagnostic;
use bllp_written::plural;

pub(crate) enum ShapeError {
    Mismatch {
        term: TermId,
        actual: Shape,
        expected: Shape,
        clash: Clash,
    },
    NotAFunction {
        function: TermId,
        argument: TermId,
        shape: Shape,
    },
    /// With the arm's body, and the shape of the scrutinee.
    ForeignPattern(TermId, Constructor, Shape),
    /// With a position in the annotations, here and below.
    NotQuantified(usize, Shape),
    Indices(usize, u8),
    /// A type variable of an annotation has sizes, and what it stands for does not.
    NotIndexed(std::sync::Arc<str>),
}

impl ShapeError {
    /// Shows a mismatch at `term` with its `forall`s still closed, as the user wrote them.
    pub(crate) fn between(self, at: TermId, actual: Shape, expected: Shape) -> Self {
        match self {
            Self::Mismatch { term, clash, .. } if term == at => Self::Mismatch {
                term,
                actual,
                expected,
                clash,
            },
            other => other,
        }
    }

    pub(crate) fn diagnostic(&self, table: &Table, own: &Prepared<'_>) -> Diagnostic {
        let (places, mut printer) = (Places::new(own), table.printer());
        let error = |span, message: String| Diagnostic::error("type-mismatch", span, message);
        match *self {
            Self::Mismatch {
                term,
                actual,
                expected,
                clash,
            } => {
                let error = mismatch(table, &places, term, (actual, expected), clash);
                let misfit = Misfit {
                    table,
                    places: &places,
                    term,
                    actual,
                    expected,
                };
                match clash {
                    Clash::Different | Clash::Infinite | Clash::NotData(_) => misfit.advise(error),
                    Clash::TooLarge | Clash::Escapes(_) => error,
                }
            }
            Self::NotAFunction {
                function,
                argument,
                shape,
            } => {
                let is_data = matches!(table.form(shape), Form::Unknown { .. });
                let what = match is_data {
                    true => "is used as data".to_owned(),
                    false => format!("has type `{}`", printer.show(shape)),
                };
                let mut error = error(
                    places.span(function),
                    format!("{} {what}, so it takes no argument", places.quote(function)),
                );
                error.notes.extend(is_data.then(|| {
                    "data holds no functions, and a strict parameter is data; to store one, declare a constructor for it, and `match` on that".to_owned()
                }));
                error.label(places.span(argument), "it is given this argument")
            }
            Self::ForeignPattern(body, ref constructor, value) => {
                let (name, data) = (&constructor.decl().name, &constructor.data().decl().name);
                let mut error = error(
                    places.span(body),
                    format!(
                        "`{name}` builds a `{data}`, but this match is on `{}`",
                        printer.show(value)
                    ),
                );
                let equal = match (&**data, table.form(value)) {
                    ("Pair", Form::Int) => Some("(pair_equal (==) (==))"),
                    ("List", Form::Int) => Some("list_equal"),
                    _ => None,
                };
                error
                    .notes
                    .extend(equal.map(|it| format!("{}`{it}`", crate::COMPARED_BY)));
                error
            }
            Self::NotQuantified(at, shape) => {
                let term = own.noted_term(at);
                error(
                    own.note_span(at),
                    format!(
                        "{} has type `{}`, which has no `forall` to instantiate",
                        places.quote(term),
                        printer.show(shape)
                    ),
                )
            }
            Self::NotIndexed(ref name) => {
                let span = (0..own.notes.len())
                    .map(|at| own.note_span(at))
                    .find(|&span| places.text(span).contains(&**name));
                let message = format!(
                    "`{name}` is written with sizes, but it does not stand for an atom that takes as many"
                );
                Diagnostic::error(
                    "type-arity",
                    span.unwrap_or(own.definition.name.span),
                    message,
                )
            }
            Self::Indices(at, indices) => {
                let message = format!(
                    "the atom takes {}, so `@(…)` must bind as many names before its dot",
                    plural(indices.into(), "size")
                );
                Diagnostic::error("type-arity", own.note_span(at), message)
            }
        }
    }
}

fn mismatch(
    table: &Table,
    places: &Places<'_>,
    term: TermId,
    (actual, expected): (Shape, Shape),
    clash: Clash,
) -> Diagnostic {
    // The rest of a written list has no text of its own, and its type is that of its first element.
    if let (Term::Construct(_, fields), Some(parent)) =
        (&places.definition.body[term], places.parent(term))
        && matches!(places.definition.body[parent], Term::Construct(..))
        && places.span(parent) == places.span(term)
        && let (Some(&element), Form::Data(_, found), Form::Data(_, wanted)) =
            (fields.first(), table.form(actual), table.form(expected))
        && let ([found], [wanted]) = (&found[..], &wanted[..])
    {
        return mismatch(table, places, element, (*found, *wanted), clash)
            .note("the elements of a list have one type");
    }
    let (span, quoted, mut printer) = (places.span(term), places.quote(term), table.printer());
    let (body, name) = (places.definition.body, places.definition.name);
    let parent = places.parent(term).map(|parent| &body[parent]);
    let error = match clash {
        Clash::TooLarge => {
            return Diagnostic::error(
                "limit",
                name.span,
                format!("the types in `{}` grow too large to check", name.text),
            );
        }
        Clash::Infinite => {
            let message = match (parent, &body[term]) {
                (Some(Term::App(function, _)), Term::Var(_)) if body[*function] == body[term] => {
                    format!(
                        "{quoted} is applied to itself, so its type would have to contain itself"
                    )
                }
                _ => format!(
                    "the type of {quoted} would have to contain itself: it is `{}`, where `{}` is expected",
                    printer.show(actual),
                    printer.show(expected)
                ),
            };
            return Diagnostic::error("infinite-type", span, message)
                .note("a variable has one type, unless a signature gives it a `forall` type");
        }
        Clash::NotData(shape) => {
            let kind = match table.form(shape) {
                Form::Atom(_) => format!("`{}` may be a function", printer.show(shape)),
                Form::Arrow(..) if table.find(shape) == table.find(actual) => {
                    format!("{quoted} is a function")
                }
                _ => format!("`{}` is not data", printer.show(shape)),
            };
            let error =
                Diagnostic::error("not-data", span, format!("data is needed here, but {kind}"));
            return error.note(
                "`let!`, `match` and the fields of constructors take only integers and other data",
            );
        }
        Clash::Escapes(id) => {
            let name = table
                .atom_name(id)
                .map_or("its variable".to_owned(), |name| format!("`{name}`"));
            Diagnostic::error(
                "type-mismatch",
                span,
                format!(
                    "{quoted} is not general enough: it fixes {name}, which `forall` leaves open"
                ),
            )
        }
        Clash::Different => {
            let is_lambda = matches!(body[term], Term::Lambda(..))
                && !matches!(table.form(expected), Form::Arrow(..));
            let found = if is_lambda {
                "is a function".to_owned()
            } else {
                format!("has type `{}`", printer.show(actual))
            };
            let message = format!(
                "{quoted} {found}, but `{}` is expected",
                printer.show(expected)
            );
            let error = Diagnostic::error("type-mismatch", span, message);
            match (table.form(actual), table.form(expected)) {
                (Form::Data(a, _), Form::Data(b, _))
                    if a != b && a.decl().name == b.decl().name =>
                {
                    error.note("the two types have one name, but different declarations")
                }
                _ => error,
            }
        }
    };
    match parent {
        Some(Term::Mu(binder, _)) => {
            let name = places.binder_name(*binder);
            error.note(format!("the body of `mu {name}.` must have type `bot`, as a jump does: write `mu {name}. [{name}] …` to return a result"))
        }
        Some(Term::Name(Continuation::Bound(binder), _)) => error.label(
            places.binder_span(*binder),
            format!(
                "`{}` continues with `{}`",
                places.binder_name(*binder),
                printer.show(expected)
            ),
        ),
        Some(Term::App(function, argument)) if *argument == term => error.label(
            places.span(places.head(*function)),
            format!("this function takes `{}` here", printer.show(expected)),
        ),
        Some(Term::Match(scrutinee, arms)) if *scrutinee != term && arms[0].body != term => {
            error.note("all branches must have one type")
        }
        Some(parent) if equated(parent).is_some() => error,
        Some(Term::Operator(..)) => error.note("operators work on integers"),
        Some(Term::Construct(it, _)) if it.as_primitive().is_some() => {
            error.note("operators work on integers")
        }
        _ => error,
    }
}
