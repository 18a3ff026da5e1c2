//! Finds one's way around a definition.

use crate::{Prepared, Source};
use bllp_kernel::{BinderId, Body, Term, TermId};
use bllp_syntax::Span;

/// A longer term is "this term" in a message.
const MAX_QUOTED: usize = 40;

pub struct Places<'a> {
    own: &'a Prepared<'a>,
    pub definition: Source<'a>,
    parents: Vec<Option<TermId>>,
}

/// Indexed by `TermId`.
pub fn parents(body: &Body) -> Vec<Option<TermId>> {
    let mut parents = vec![None; body.terms.len()];
    for (at, term) in body.terms.iter().enumerate() {
        term.parts()
            .into_iter()
            .for_each(|part| parents[part.0 as usize] = Some(TermId(at as u32)));
    }
    parents
}

impl<'a> Places<'a> {
    pub fn new(own: &'a Prepared<'a>) -> Self {
        Self {
            own,
            definition: own.definition,
            parents: parents(own.definition.body),
        }
    }

    pub fn span(&self, term: TermId) -> Span {
        self.definition
            .spans
            .get(term.0 as usize)
            .copied()
            .unwrap_or(self.definition.name.span)
    }

    pub fn binder_span(&self, binder: BinderId) -> Span {
        self.definition
            .binder_spans
            .get(binder.0 as usize)
            .copied()
            .unwrap_or(self.definition.name.span)
    }

    /// For a variable that only sugar has, the pattern or the term that it stands for.
    pub fn binder_name(&self, binder: BinderId) -> &'a str {
        match (
            &*self.definition.body.binders[binder.0 as usize],
            self.text(self.binder_span(binder)),
        ) {
            ("_", text)
                if (1..=MAX_QUOTED).contains(&text.len()) && !text.contains(['\n', '\r']) =>
            {
                text
            }
            (name, _) => name,
        }
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.definition
            .source
            .get(span.start as usize..span.end as usize)
            .unwrap_or_default()
    }

    /// The term's text in backticks, if it is short.
    pub fn quote(&self, term: TermId) -> String {
        let text = self.text(self.span(term));
        let is_short =
            !text.is_empty() && text.len() <= MAX_QUOTED && !text.contains(['\n', '\r', '`']);
        if is_short {
            format!("`{text}`")
        } else {
            "this term".to_owned()
        }
    }

    pub fn is_annotated(&self, term: TermId) -> bool {
        !self.own.notes_on(term).is_empty()
    }

    pub fn parent(&self, term: TermId) -> Option<TermId> {
        self.parents[term.0 as usize]
    }

    /// Each step from a term up to the root: a part, and the term that it is part of.
    pub fn ancestors(&self, mut term: TermId) -> impl Iterator<Item = (TermId, TermId)> + '_ {
        std::iter::from_fn(move || {
            let outer = self.parent(term)?;
            Some((std::mem::replace(&mut term, outer), outer))
        })
    }

    /// The function at the head of some applications.
    pub fn head(&self, mut term: TermId) -> TermId {
        while let Term::App(function, _) = self.definition.body[term] {
            term = function;
        }
        term
    }

    /// How many arguments stand before the one of this application.
    pub fn position(&self, mut application: TermId) -> usize {
        let mut applications = 0;
        while let Term::App(function, _) = self.definition.body[application] {
            (application, applications) = (function, applications + 1);
        }
        usize::saturating_sub(applications, 1)
    }

    /// A function with all its arguments.
    pub fn call(&self, function: TermId) -> TermId {
        let is_applied = |&(inner, outer): &(TermId, TermId)| matches!(self.definition.body[outer], Term::App(own, _) if own == inner);
        self.ancestors(function)
            .take_while(is_applied)
            .last()
            .map_or(function, |step| step.1)
    }

    /// The places where a λ-variable is entered, or a μ-variable is jumped to, in text order.
    pub fn uses(&self, binder: BinderId) -> Vec<TermId> {
        let is_use = |term: &TermId| matches!(self.definition.body[*term], Term::Var(own) | Term::Name(bllp_kernel::Continuation::Bound(own), _) if own == binder);
        let mut uses: Vec<TermId> = (0..self.parents.len() as u32)
            .map(TermId)
            .filter(is_use)
            .collect();
        uses.sort_by_key(|&term| self.span(term));
        uses
    }

    /// Whether one run can pass through both terms, as it cannot through two arms of a match.
    pub fn can_both_run(&self, a: TermId, b: TermId) -> bool {
        let above: rustc_hash::FxHashMap<TermId, TermId> = self
            .ancestors(a)
            .map(|(inner, outer)| (outer, inner))
            .collect();
        let meeting = self
            .ancestors(b)
            .find_map(|(inner, outer)| Some((outer, inner, *above.get(&outer)?)));
        !meeting.is_some_and(|(outer, x, y)| matches!(self.definition.body[outer], Term::Match(scrutinee, _) if scrutinee != x && scrutinee != y))
    }
}
