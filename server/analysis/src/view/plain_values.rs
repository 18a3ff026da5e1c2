//! Calls that give an option here, in a draft that expects the value, as Haskell's give it.

use super::{File, Item};
use crate::{Namespace, Origin};
use bllp_kernel::Term;
use bllp_syntax::Span;
use std::ops::Range;

const OPTIONAL: [&str; 4] = ["head", "last", "minimum", "maximum"];
/// A definition with one of these in a word knows of options.
const SIGNS: [&str; 7] = [
    "some", "none", "just", "nothing", "maybe", "option", "or_else",
];

impl File<'_> {
    /// Its text with the values of those options taken out. None if it has no such call.
    #[doc(hidden)]
    pub fn with_plain_values(self) -> Option<String> {
        let mut edits: Vec<_> = self.items().flat_map(Item::value_takers).collect();
        edits.sort_by_key(|it| (it.0.start, it.0.end));
        self.edited(&edits).filter(|_| !edits.is_empty())
    }
}

impl Item<'_> {
    fn value_takers(self) -> Vec<(Range<usize>, String)> {
        let (text, mut edits) = (self.text(), Vec::new());
        let lower = text.to_lowercase();
        if SIGNS.iter().any(|sign| lower.contains(sign)) {
            return edits;
        }
        let is_optional = |name: &&str| {
            let found = OPTIONAL
                .contains(name)
                .then(|| self.file.lookup(Namespace::Term, name));
            found
                .flatten()
                .is_some_and(|it| matches!(it.item.file.origin(), Origin::Library(_)))
        };
        let mut done = Vec::new();
        for lowered in self.functions().filter_map(|it| it.lowered()) {
            let terms = || lowered.body.terms.iter().zip(&lowered.spans);
            for (_, &span) in terms().filter(|it| matches!(it.0, Term::Global(_))) {
                let Some(name) = text.get(span.range()).filter(is_optional) else {
                    continue;
                };
                // Sugar may repeat a term.
                if done.contains(&span) {
                    continue;
                }
                done.push(span);
                let is_call = |term: &Term| matches!(term, Term::App(head, _) if lowered.spans[head.0 as usize] == span);
                let call = terms().find(|it| is_call(it.0) && it.1.start == span.start);
                let written = match call {
                    _ if name == "head" => "hd".to_owned(),
                    None => format!("(compose from_some {name})"),
                    Some((_, &Span { end, .. })) => {
                        edits.push((self.absolute(Span { start: end, end }), ")".to_owned()));
                        format!("from_some ({name}")
                    }
                };
                edits.push((self.absolute(span), written));
            }
        }
        edits
    }
}
