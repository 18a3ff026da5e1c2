//! Options, where a habit expects a plain value.

use super::{Advice, Misfit, note};
use crate::Shape;
use bllp_kernel::{Term, TermId};

/// The functions of the libraries that give an option where their namesakes give the value.
const OPTIONAL: [&str; 6] = ["head", "last", "nth", "minimum", "maximum", "find"];
const TAKES_OPTION: [&str; 11] = [
    "from_some",
    "fromJust",
    "or_else",
    "fromMaybe",
    "maybe",
    "map_option",
    "bind_option",
    "is_some",
    "isJust",
    "is_none",
    "isNothing",
];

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
        let is_value = |shape| self.data_name(shape).is_some_and(|it| it != "Option");
        let is_given = self.data_name(self.actual) == Some("Option") && is_value(self.expected);
        let bare = self.bare_options();
        let call = match bare[..] {
            [call] if !is_direct => Some(call),
            _ => (is_direct || is_given && bare.is_empty()).then_some(self.term),
        };
        let named = call
            .map(|it| self.places.head(it))
            .filter(is_optional)
            .or(head)
            .or(any);
        let advice = match named.map(|it| self.text(it)) {
            Some("head") => "`head` gives an `Option`; `from_some` takes its value out, and `hd` gives the first element itself".to_owned(),
            Some(name) => format!("`{name}` gives an `Option`; `from_some` takes its value out"),
            None if self.data_name(self.actual) == Some("Option") => "`match` or `from_some` takes the value out of an `Option`, such as `head`, `last` and `maximum` give".to_owned(),
            None => return None,
        };
        let Some(call) = call else {
            return Some(note(advice));
        };
        let (function, is_applied) = (
            self.places.head(call),
            matches!(self.at(call), Term::App(..)),
        );
        let written = match self.text(call).strip_prefix("head") {
            Some(arguments) if self.text(function) == "head" => format!("hd{arguments}"),
            _ if is_optional(&call) => format!("(compose from_some {})", self.text(call)),
            _ if is_applied || self.taker(call).is_none() => {
                format!("from_some {}", self.atom(call))
            }
            _ => format!("(from_some {})", self.atom(call)),
        };
        Some(note(advice).fix("Take the value out", self.places.span(call), written))
    }

    /// The calls that give an option, apart from those that are matched or given to a function of options.
    fn bare_options(&self) -> Vec<TermId> {
        let terms = (0..self.places.definition.body.terms.len() as u32).map(TermId);
        let is_optional = |it: &TermId| {
            matches!(self.at(*it), Term::Global(_)) && OPTIONAL.contains(&self.text(*it))
        };
        let is_taken = |&call: &TermId| match self.places.parent(call).map(|it| (it, self.at(it))) {
            Some((_, Term::Match(subject, _))) => *subject == call,
            Some((whole, Term::App(..))) => {
                TAKES_OPTION.contains(&self.text(self.places.head(whole)))
            }
            _ => false,
        };
        let calls = terms.filter(is_optional).map(|it| self.places.call(it));
        calls.filter(|it| !is_taken(it)).collect()
    }
}
