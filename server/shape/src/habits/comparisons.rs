//! Comparisons, where a habit expects `==` and `<` to take any data.

use super::{Advice, COMPARED_BY, Misfit, ONLY_INTEGERS, equated, note};
use crate::{Form, Shape};
use bllp_kernel::{Data, Field, Term, TermId};
use bllp_syntax::Span;

/// The function that orders the values of which `equal` tells whether they are equal.
#[doc(hidden)]
pub fn order_function(equal: &str) -> Option<String> {
    let order = equal
        .replace("_equal", "_compare")
        .replace("(==)", "compare");
    (!order.contains("_by") && !order.contains("match")).then_some(order)
}

/// `a < b` and its like, for such values.
#[doc(hidden)]
pub fn ordered(equal: &str, symbol: &str, a: &str, b: &str) -> Option<String> {
    let test = match symbol {
        "<" => "== LT",
        ">" => "== GT",
        "<=" | "≤" => "!= GT",
        ">=" | "≥" => "!= LT",
        _ => return None,
    };
    Some(format!("{} {a} {b} {test}", order_function(equal)?))
}

/// The equality of a declared type, from those of its parameters. None if it holds other declared types.
fn by_cases(data: &Data, parameters: &[String]) -> Option<String> {
    let mut cases = String::new();
    for constructor in &data.decl().constructors {
        let test = |(at, field): (usize, &Field)| {
            let function = match field {
                Field::Int => "(==)",
                Field::Parameter(index) => parameters.get(*index)?,
                Field::Member(index) if data.member(*index).as_ref() == Some(data) => "equal",
                _ => return None,
            };
            Some(match function {
                "(==)" => format!("a{at} == b{at}"),
                _ => format!("{function} a{at} b{at}"),
            })
        };
        let tests = constructor.fields.iter().enumerate().map(test);
        let tests = tests.collect::<Option<Vec<_>>>()?;
        let [a, b] = ["a", "b"]
            .map(|side| String::from_iter((0..tests.len()).map(|at| format!(" {side}{at}"))));
        let body = if tests.is_empty() {
            "True".to_owned()
        } else {
            tests.join(" && ")
        };
        cases += &format!("| {0}{a}, {0}{b} => {body} ", constructor.name);
    }
    let others = if data.decl().constructors.len() > 1 {
        "| _ => False "
    } else {
        ""
    };
    Some(format!(
        "(let rec equal a b = match a, b with {cases}{others}end in equal)"
    ))
}

impl Misfit<'_> {
    /// `<` and its like, between lists or pairs.
    pub(super) fn order(&self) -> Option<Advice> {
        let whole = self.places.parent(self.term)?;
        let [a, b] = self.at(whole).parts()[..].try_into().ok()?;
        let (start, end) = (self.places.span(a).end, self.places.span(b).start);
        let symbol = (start < end).then(|| self.places.text(Span { start, end }))?;
        let equal =
            self.equal_function(self.in_place_of_integer(self.actual, self.expected, 0)?, 3)?;
        let written = ordered(
            &equal,
            symbol.trim_matches([' ', '(', ')']),
            &self.atom(a),
            &self.atom(b),
        )?;
        let advice = note(
            "`list_compare l r` and `pair_compare compare compare p q` give `LT`, `EQ` or `GT`",
        );
        Some(advice.fix("Compare them so", self.places.span(whole), written))
    }

    /// What stands where the other shape has an integer, at most `depth` containers in.
    fn in_place_of_integer(&self, given: Shape, wanted: Shape, depth: u32) -> Option<Shape> {
        match (self.table.form(given), self.table.form(wanted)) {
            (Form::Data(..), Form::Int) => Some(given),
            (Form::Int, Form::Data(..)) => Some(wanted),
            (Form::Data(data, own), Form::Data(other, theirs)) if data == other && depth > 0 => {
                let mut pairs = own.iter().zip(theirs);
                pairs.find_map(|(&a, &b)| self.in_place_of_integer(a, b, depth - 1))
            }
            _ => None,
        }
    }

    /// A function that tells whether two values are equal, fit to stand as an argument.
    fn equal_function(&self, shape: Shape, depth: u32) -> Option<String> {
        let Form::Data(data, parts) = self.table.form(shape) else {
            return Some("(==)".to_owned());
        };
        let part = |&it: &Shape| self.equal_function(it, depth.checked_sub(1)?);
        let functions = parts.iter().map(part).collect::<Option<Vec<_>>>()?;
        let parts = functions.join(" ");
        let constructors = &data.decl().constructors;
        Some(match &*data.decl().name {
            "List" if parts == "(==)" => "list_equal".to_owned(),
            "List" => format!("(list_equal_by {parts})"),
            "Pair" => format!("(pair_equal {parts})"),
            _ if constructors.len() > 1 && constructors.iter().all(|it| it.fields.is_empty()) => {
                let cases = constructors
                    .iter()
                    .map(|it| format!("| {0}, {0} ", it.name));
                let cases: String = cases.collect();
                format!("(\\a b. match a, b with {cases}=> True | _ => False end)")
            }
            _ => by_cases(data, &functions)?,
        })
    }

    /// For data that meets an integer, which may be one because something compares it.
    pub(super) fn compared_argument(&self) -> Option<String> {
        let data = self.in_place_of_integer(self.actual, self.expected, 3)?;
        Some(format!("{COMPARED_BY}`{}`", self.equal_function(data, 3)?))
    }

    pub(super) fn equality(&self) -> Option<Advice> {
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
        if data == "Ordering" {
            return Some(note(
                "`compare` gives `LT`, `EQ` or `GT`, and `sortBy` takes such a function; for `compare a b < 0`, write `a < b`",
            ));
        }
        let (whole, (is_equal, [a, b])) = comparisons.find(|it| it.1.1.iter().any(is_same))?;
        let equal = self
            .in_place_of_integer(self.actual, self.expected, 0)
            .and_then(|it| self.equal_function(it, 3));
        let span = self.places.span(whole);
        // The operand that a section lacks has the span of the operator.
        let is_own = |it: TermId| {
            self.places.span(it) != span && !self.text(it).starts_with(['=', '!', '≠'])
        };
        let is_infix =
            is_own(a) && is_own(b) && self.places.span(a).end < self.places.span(b).start;
        let (a, b) = (self.atom(a), self.atom(b));
        let (how, written) = match (data, is_equal, equal) {
            ("Bool", true, _) => (
                "compare truth values with `if`",
                format!("(if {a} then {b} else not {b})"),
            ),
            ("Bool", false, _) => (
                "compare truth values with `if`",
                format!("(if {a} then not {b} else {b})"),
            ),
            (_, _, Some(equal)) => (
                match data {
                    "List" => {
                        "`list_equal l r` compares two lists of integers, and `list_equal_by equal l r` any two"
                    }
                    "Pair" => "`pair_equal (==) (==) p q` compares two pairs",
                    _ => "for other data, match on both",
                },
                match is_equal {
                    true => format!("{equal} {a} {b}"),
                    false => format!("not ({equal} {a} {b})"),
                },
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
}
