//! Options and comparisons, where a habit expects a plain value or a general `==`.

use super::{Advice, Misfit, ONLY_INTEGERS, OPTIONAL, equated, note};
use crate::{Form, Shape};
use bllp_kernel::{Term, TermId};

impl Misfit<'_> {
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

    pub(super) fn option(&self) -> Option<Advice> {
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

    pub(super) fn equality(&self) -> Option<Advice> {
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
}
