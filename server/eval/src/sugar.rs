//! Showing sugar again: lists and tuples in brackets, and terms as their author wrote them.

use bllp_kernel::{Constructor, Data, Field, TermId};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How lists and pairs are printed. Other tuples have no constructor that could be written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Constructors,
    Brackets,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Prefix,
    List,
    Tuple,
}

impl Style {
    pub(crate) fn form(self, constructor: &Constructor) -> Form {
        match self {
            _ if constructor.decl().name.starts_with('(') => Form::Tuple,
            Self::Brackets if is_tuple(constructor.data()) => Form::Tuple,
            Self::Brackets if is_list(constructor.data()) => Form::List,
            _ => Form::Prefix,
        }
    }
}

/// The text of a body that was written with sugar.
pub struct Written {
    /// With spaces in place of its comments and line breaks.
    pub text: String,
    /// Indexed by `TermId`. None for a term that only the translation of sugar has.
    pub spans: Vec<Option<Range<usize>>>,
    /// The terms that test or evaluate one part of what a `match` or a `let` takes apart.
    pub steps: FxHashMap<TermId, Step>,
}

/// One of the core terms that nested patterns and guards stand for.
pub struct Step {
    /// The `match` or the `let`.
    pub whole: Range<usize>,
    /// What it waits for: a component or a guard, or else the pattern for a field.
    pub part: Range<usize>,
    pub is_pattern: bool,
}

impl Written {
    pub(crate) fn text_of(&self, term: TermId) -> Option<&str> {
        self.text.get(self.spans.get(term.0 as usize)?.clone()?)
    }

    /// The pieces of the form that a term is a step of, with any text for what it waits for.
    pub(crate) fn step<'a>(&'a self, term: TermId, hole: Option<&'a str>) -> Option<Vec<&'a str>> {
        let Step {
            whole,
            part,
            is_pattern,
        } = self.steps.get(&term)?;
        let text = |range: Range<usize>| self.text.get(range);
        Some(match hole {
            None => vec![text(whole.clone())?],
            Some(hole) if *is_pattern => vec![
                hole,
                " for ",
                text(part.clone())?,
                " in ",
                text(whole.clone())?,
            ],
            Some(hole) => vec![
                text(whole.start..part.start)?,
                hole,
                text(part.end..whole.end)?,
            ],
        })
    }

    /// The pieces of a term's text, with other texts in place of some of its parts, which are in
    /// order. None unless all of these terms are written.
    pub(crate) fn with_holes<'a>(
        &'a self,
        term: TermId,
        holes: &'a [(TermId, String)],
    ) -> Option<Vec<&'a str>> {
        let span = |term: TermId| self.spans.get(term.0 as usize)?.clone();
        let (Range { mut start, end }, mut pieces) = (span(term)?, Vec::new());
        for (part, text) in holes {
            let part = span(*part).filter(|part| part.len() < end - start)?;
            pieces.extend([self.text.get(start..part.start)?, text]);
            start = part.end;
        }
        pieces.push(self.text.get(start..end)?);
        Some(pieces)
    }
}

/// Whether `[]` and `::` can stand for its constructors: it has just `Nil`, and `Cons` with an
/// element and a rest.
pub fn is_list(data: &Data) -> bool {
    let constructors = &data.decl().constructors;
    let fields = |name| {
        constructors
            .iter()
            .find(|it| &*it.name == name)
            .map(|it| &it.fields[..])
    };
    match (constructors.len(), fields("Nil"), fields("Cons")) {
        (2, Some([]), Some([_, Field::Member(rest)])) => data.member(*rest).as_ref() == Some(data),
        _ => false,
    }
}

/// Whether a tuple can stand for its one constructor.
pub fn is_tuple(data: &Data) -> bool {
    match &data.decl().constructors[..] {
        [only] => only.name.starts_with('(') || &*only.name == "Pair" && only.fields.len() == 2,
        _ => false,
    }
}
