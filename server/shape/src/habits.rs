//! The mismatches that come of a habit from OCaml or Haskell, and what to write for each.

use crate::{Form, Places, Shape, Table};
use bllp_kernel::{Arm, Operator, Pattern, Primitive, Term, TermId};
use bllp_syntax::surface::{lex, tuple_parts};
use bllp_syntax::{Diagnostic, Edit, Span};

const ONLY_INTEGERS: &str =
    "`==` compares integers, or data with one side written out, as in `l == []`";
/// The functions of the libraries that give an option where their namesakes give the value.
const OPTIONAL: [&str; 6] = ["head", "last", "nth", "minimum", "maximum", "find"];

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
            Self::equality,
            Self::negative_argument,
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

    fn holds_option(&self, shape: Shape) -> bool {
        // Shapes share their parts, so the depth is limited.
        let mut level = vec![shape];
        for _ in 0..3 {
            if level.iter().any(|&it| self.data_name(it) == Some("Option")) {
                return true;
            }
            level = level
                .iter()
                .flat_map(|&it| self.table.form(it).parts())
                .collect();
        }
        false
    }

    fn option(&self) -> Option<Advice> {
        let is_optional = |term: &TermId| {
            matches!(self.at(*term), Term::Global(_)) && OPTIONAL.contains(&self.text(*term))
        };
        let head = Some(self.places.head(self.term)).filter(is_optional);
        let any = (0..self.places.definition.body.terms.len() as u32)
            .map(TermId)
            .find(is_optional);
        let is_direct = head.is_some()
            && self.data_name(self.actual) == Some("Option")
            && self.data_name(self.expected) != Some("Option");
        if !is_direct && self.holds_option(self.actual) == self.holds_option(self.expected) {
            return None;
        }
        let Some(name) = head.or(any).map(|it| self.text(it)) else {
            let advice = "`match` or `from_some` takes the value out of an `Option`, such as `head`, `last` and `maximum` give";
            return (self.data_name(self.actual) == Some("Option")).then(|| note(advice));
        };
        let first = if name == "head" {
            ", and `hd` gives the first element itself"
        } else {
            ""
        };
        let advice = note(format!(
            "`{name}` gives an `Option`; `from_some` takes its value out{first}"
        ));
        let written = format!("from_some ({})", self.text(self.term));
        Some(match is_direct {
            true => advice.fix("Take the value out", self.places.span(self.term), written),
            false => advice,
        })
    }

    /// Whether some element is a string where an integer is expected, at most `depth` containers in.
    fn holds_a_string_for_an_integer(&self, given: Shape, wanted: Shape, depth: u32) -> bool {
        let (Form::Data(data, own), Form::Data(other, theirs)) =
            (self.table.form(given), self.table.form(wanted))
        else {
            return false;
        };
        let is_integer = |shape| self.data_name(shape) == Some("Int");
        let is_string = |shape| {
            self.data_name(shape) == Some("List")
                && self.table.form(shape).parts().into_iter().all(is_integer)
        };
        let mut pairs = own
            .iter()
            .zip(theirs)
            .filter(|_| data == other && depth > 0);
        pairs.any(|(&given, &wanted)| {
            is_string(given) && is_integer(wanted)
                || self.holds_a_string_for_an_integer(given, wanted, depth - 1)
        })
    }

    fn equality(&self) -> Option<Advice> {
        const STRINGS: &str = "a string is a list, and a function that uses `==` takes only integers, such as `'a'`; `list_equal` compares strings";
        if self.taker(self.term).is_some()
            && self.holds_a_string_for_an_integer(self.actual, self.expected, 3)
        {
            return Some(note(STRINGS));
        }
        let data = match [self.actual, self.expected].map(|it| self.data_name(it)) {
            [Some("Int"), Some(other)] | [Some(other), Some("Int")] => other,
            _ => return None,
        };
        let (body, is_same) = (self.places.definition.body, |it: &TermId| {
            *it == self.term
                || matches!(self.at(*it), Term::Var(_)) && self.at(*it) == self.at(self.term)
        });
        let mut comparisons = (0..body.terms.len() as u32)
            .map(TermId)
            .filter_map(|it| Some((it, equated(self.at(it))?)));
        let Some((whole, (is_equal, [a, b]))) = comparisons.find(|it| it.1.1.iter().any(is_same))
        else {
            let is_text = self.text(self.term).contains('"') && self.taker(self.term).is_some();
            return is_text.then(|| note(STRINGS));
        };
        let span = self.places.span(whole);
        // The operand that a section lacks has the span of the operator.
        let is_own = |it: TermId| {
            self.places.span(it) != span && !self.text(it).starts_with(['=', '!', '≠'])
        };
        let is_infix =
            is_own(a) && is_own(b) && self.places.span(a).end < self.places.span(b).start;
        let (a, b) = (self.atom(a), self.atom(b));
        let (how, written) = match (data, is_equal) {
            ("List", true) => (
                "`list_equal l r` compares two lists of integers",
                format!("list_equal {a} {b}"),
            ),
            ("List", false) => (
                "`list_equal l r` compares two lists of integers",
                format!("not (list_equal {a} {b})"),
            ),
            ("Bool", true) => (
                "compare truth values with `if`",
                format!("(if {a} then {b} else not {b})"),
            ),
            ("Bool", false) => (
                "compare truth values with `if`",
                format!("(if {a} then not {b} else {b})"),
            ),
            _ => {
                return Some(note(format!(
                    "{ONLY_INTEGERS}; for two of `{data}`, write a function that matches on both"
                )));
            }
        };
        let advice = note(format!("{ONLY_INTEGERS}; {how}"));
        Some(if is_infix {
            advice.fix("Compare them so", span, written)
        } else {
            advice
        })
    }

    /// `f -1`
    fn negative_argument(&self) -> Option<Advice> {
        let whole = self.places.parent(self.term)?;
        let Term::Operator(Operator::Subtract, left, right) = *self.at(whole) else {
            return None;
        };
        let written = format!("{} (-{})", self.text(left), self.atom(right));
        let advice = note(format!(
            "after a term, a minus sign subtracts: write `{written}`"
        ));
        (left == self.term && !self.parameters(self.actual).is_empty())
            .then(|| advice.fix("Add the parentheses", self.places.span(whole), written))
    }

    /// `f (Node l r)`, which passes a function.
    fn short_constructor(&self) -> Option<Advice> {
        let (mut inner, mut lacking) = (self.term, 0);
        while let Term::Lambda(_, body) = self.at(inner) {
            (inner, lacking) = (*body, lacking + 1);
        }
        let Term::Construct(constructor, fields) = self.at(inner) else {
            return None;
        };
        let name = &constructor.decl().name;
        let is_bare = lacking > 0 && self.text(self.term).starts_with(&**name);
        is_bare.then(|| {
            note(format!(
                "`{name}` takes {}, and is given {}",
                bllp_written::plural(fields.len(), "field"),
                fields.len().saturating_sub(lacking)
            ))
        })
    }

    /// A function that is passed by its name, and takes its arguments in another way than is expected.
    fn passed_function(&self) -> Option<Advice> {
        let (given, wanted) = (self.parameters(self.actual), self.parameters(self.expected));
        self.taker(self.term)
            .filter(|_| !self.text(self.term).starts_with(['\\', 'λ']))?;
        let (first, function) = (
            *given.first().filter(|_| !wanted.is_empty())?,
            self.atom(self.term),
        );
        let is_alike = |a: Shape, b: Shape| {
            self.table.find(a) == self.table.find(b)
                || self
                    .data_name(a)
                    .is_some_and(|it| Some(it) == self.data_name(b))
        };
        let carries = |shape, parameter| is_alike(self.table.final_result(shape), parameter);
        let (how, written) = match (&given[..], &wanted[..]) {
            _ if given.len() < wanted.len() => {
                let names = self.fresh_names(self.tuple(first)?);
                (
                    "a tuple, but is given its arguments one by one",
                    format!("\\{}. {function} ({})", names.join(" "), names.join(", ")),
                )
            }
            _ if given.len() > wanted.len() => {
                let names = self.fresh_names(1 + given.len() - wanted.len());
                (
                    "its arguments one by one, but is given fewer; for a tuple of them",
                    format!("\\({}). {function} {}", names.join(", "), names.join(" ")),
                )
            }
            (&[a, b], &[c, d])
                if carries(self.actual, b) && carries(self.expected, c)
                    || carries(self.actual, a) && carries(self.expected, d) =>
            {
                let names = self.fresh_names(2);
                (
                    "its two arguments in the other order",
                    format!("\\{0} {1}. {function} {1} {0}", names[0], names[1]),
                )
            }
            _ => return None,
        };
        let advice = note(format!(
            "{} takes {how}: write `{written}`",
            self.places.quote(self.term)
        ));
        Some(advice.fix(
            "Put a `\\` around it",
            self.places.span(self.term),
            format!("({written})"),
        ))
    }

    /// `\x y.` where a pair is given, and `\(x, y).` where two arguments are.
    fn lambda(&self) -> Option<Advice> {
        let is_function = |shape| matches!(self.table.form(shape), Form::Arrow(..));
        if let (Term::Lambda(second, _), Some(outer)) =
            (self.at(self.term), self.places.parent(self.term))
            && let Term::Lambda(first, _) = self.at(outer)
            && self.taker(outer).is_some()
            && !is_function(self.expected)
        {
            let [a, b] = [first, second].map(|it| self.places.binder_span(*it));
            let written = format!("({}, {})", self.places.text(a), self.places.text(b));
            let advice = note(format!(
                "this function is given one argument; for a pair, write `\\{written}.`"
            ));
            let is_plain = a.end < b.start
                && self
                    .places
                    .text(Span {
                        start: a.end,
                        end: b.start,
                    })
                    .trim()
                    .is_empty();
            return Some(if is_plain {
                advice.fix("Take a pair", a.to(b), written)
            } else {
                advice
            });
        }
        let mut outward = self.places.ancestors(self.term).map(|step| step.1);
        let lambda =
            outward.find(|&it| !matches!(self.at(it), Term::Match(..) | Term::LetStrict(..)))?;
        let Term::Lambda(binder, body) = *self.at(lambda) else {
            return None;
        };
        let Term::Match(_, arms) = self.at(body) else {
            return None;
        };
        let [
            Arm {
                pattern: Pattern::Constructor(tuple, parts),
                ..
            },
        ] = &arms[..]
        else {
            return None;
        };
        let span = self.places.binder_span(binder);
        tuple_size(&tuple.decl().name)
            .and(self.taker(lambda))
            .filter(|_| is_function(self.expected) && self.places.text(span).starts_with('('))?;
        let inside = self
            .places
            .text(span)
            .strip_prefix('(')?
            .strip_suffix(')')?;
        let advice =
            note("this function is given its arguments one by one: write `\\x y.` for `\\(x, y).`");
        Some(match lex(inside).count() == 2 * parts.len() - 1 {
            true => advice.fix(
                "Take them one by one",
                span,
                inside.replace(',', " ").replace("  ", " "),
            ),
            false => advice,
        })
    }

    /// `f (a, b)` for `f a b`
    fn tuple_for_arguments(&self) -> Option<Advice> {
        let tuple = match *self.at(self.term) {
            Term::App(_, argument) if !self.parameters(self.actual).is_empty() => argument,
            _ => self
                .taker(self.term)
                .map(|_| self.term)
                .filter(|_| self.tuple(self.expected).is_none())?,
        };
        let parts: Vec<_> = self
            .written_tuple(tuple)?
            .iter()
            .map(|&it| self.atom(it))
            .collect();
        let advice = note("arguments are given one by one: write `f a b` for `f (a, b)`");
        let span = self.places.span(tuple);
        let is_spaced = self
            .places
            .definition
            .source
            .get(..span.range().start)?
            .ends_with(char::is_whitespace);
        Some(advice.fix(
            "Give them one by one",
            span,
            if is_spaced { "" } else { " " }.to_owned() + &parts.join(" "),
        ))
    }

    /// `f a b` for `f (a, b)`
    fn arguments_for_tuple(&self) -> Option<Advice> {
        let (count, first) = (self.tuple(self.expected)?, self.taker(self.term)?);
        let whole = self.places.call(first);
        let later = self
            .places
            .ancestors(first)
            .map(|step| step.1)
            .take(self.places.position(whole) - self.places.position(first));
        let calls: Vec<_> = [first].into_iter().chain(later).take(count).collect();
        let part = |&call: &TermId| self.at(call).parts().last().map(|&it| self.text(it));
        let parts: Vec<_> = calls.iter().filter_map(part).collect();
        let function = *self
            .at(first)
            .parts()
            .first()
            .filter(|_| parts.len() == count)?;
        let advice = note("this function takes a tuple: write `f (a, b)` for `f a b`");
        let written = format!("{} ({})", self.text(function), parts.join(", "));
        Some(advice.fix(
            "Give them as a tuple",
            self.places.span(*calls.last()?),
            written,
        ))
    }

    /// Anything in the function of a fold.
    fn fold(&self) -> Option<Advice> {
        let mut lambdas = self
            .places
            .ancestors(self.term)
            .map(|step| step.1)
            .filter(|&it| matches!(self.at(it), Term::Lambda(..)));
        let call = lambdas.find_map(|it| self.taker(it))?;
        let name = self.text(self.places.head(call));
        let order = match name {
            "foldl" | "fold_left" => "first, as in `\\acc x.`",
            "foldr" | "fold_right" => "second, as in `\\x acc.`",
            _ => return None,
        };
        Some(note(format!(
            "`{name}` gives its function the result so far {order}"
        )))
    }
}
