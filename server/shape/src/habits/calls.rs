//! Arguments and functions that are passed in the form of another language.

use super::{Advice, Misfit, note, tuple_size};
use crate::{Form, Shape};
use bllp_kernel::{Arm, Operator, Pattern, Term, TermId};
use bllp_syntax::Span;
use bllp_syntax::surface::lex;

impl Misfit<'_> {
    /// `f -1`
    pub(super) fn negative_argument(&self) -> Option<Advice> {
        let own = self.places.span(self.term);
        let right = self
            .places
            .ancestors(self.term)
            .find_map(|step| match *self.at(step.1) {
                Term::Operator(Operator::Subtract, left, right)
                    if self.places.span(left).end == own.end =>
                {
                    Some(right)
                }
                _ => None,
            })?;
        let written = format!("{} (-{})", self.text(self.term), self.atom(right));
        let advice = note(format!(
            "after a term, a minus sign subtracts: write `{written}`"
        ));
        (!self.parameters(self.actual).is_empty()).then(|| {
            advice.fix(
                "Add the parentheses",
                own.to(self.places.span(right)),
                written,
            )
        })
    }

    /// `take n (iterate f x)`
    pub(super) fn endless_iterate(&self) -> Option<Advice> {
        let first = self.taker(self.term)?;
        let is_first = self.text(*self.at(first).parts().first()?) == "iterate";
        (is_first && !self.parameters(self.actual).is_empty()).then_some(())?;
        let advice = note("no list is endless: write `iterate n f x` for `take n (iterate f x)`");
        let call = self.places.call(first);
        if let Some(whole) = self.taker(call)
            && let Term::App(taking, _) = *self.at(whole)
            && let Term::App(take, count) = *self.at(taking)
            && let Some(arguments) = self.text(call).strip_prefix("iterate")
            && self.text(take) == "take"
        {
            let written = format!("iterate {}{arguments}", self.atom(count));
            return Some(advice.fix("Give it the length", self.places.span(whole), written));
        }
        Some(advice)
    }

    /// `f (Node l r)`, which passes a function.
    pub(super) fn short_constructor(&self) -> Option<Advice> {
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
    pub(super) fn passed_function(&self) -> Option<Advice> {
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
    pub(super) fn lambda(&self) -> Option<Advice> {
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
    pub(super) fn tuple_for_arguments(&self) -> Option<Advice> {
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
    pub(super) fn arguments_for_tuple(&self) -> Option<Advice> {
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
    pub(super) fn fold(&self) -> Option<Advice> {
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
