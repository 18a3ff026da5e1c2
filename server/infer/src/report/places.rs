//! Finds one's way around a definition, and writes the edits that evaluate something once.

use crate::Definition;
use crate::print::numbered;
use bllp_kernel::{BinderId, Body, Term, TermId};
use bllp_syntax::{Edit, Span};

/// A longer term is "this term" in a message.
const MAX_QUOTED: usize = 40;

pub(crate) struct Places<'a> {
    pub(crate) definition: Definition<'a>,
    parents: Vec<Option<TermId>>,
}

/// Indexed by `TermId`.
pub(crate) fn parents(body: &Body) -> Vec<Option<TermId>> {
    let mut parents = vec![None; body.terms.len()];
    for (at, term) in body.terms.iter().enumerate() {
        term.parts()
            .into_iter()
            .for_each(|part| parents[part.0 as usize] = Some(TermId(at as u32)));
    }
    parents
}

fn insert(at: u32, text: String) -> Edit {
    Edit {
        span: Span { start: at, end: at },
        text,
    }
}

impl<'a> Places<'a> {
    pub(crate) fn new(definition: Definition<'a>) -> Self {
        Self {
            parents: parents(definition.body),
            definition,
        }
    }

    pub(crate) fn span(&self, term: TermId) -> Span {
        self.definition
            .spans
            .get(term.0 as usize)
            .copied()
            .unwrap_or(self.definition.name.span)
    }

    pub(crate) fn binder_span(&self, binder: BinderId) -> Span {
        self.definition
            .binder_spans
            .get(binder.0 as usize)
            .copied()
            .unwrap_or(self.definition.name.span)
    }

    pub(crate) fn binder_name(&self, binder: BinderId) -> &'a str {
        &self.definition.body.binders[binder.0 as usize]
    }

    pub(crate) fn text(&self, span: Span) -> &'a str {
        self.definition
            .source
            .get(span.start as usize..span.end as usize)
            .unwrap_or_default()
    }

    /// The term's text in backticks, if it is short.
    pub(crate) fn quote(&self, term: TermId) -> String {
        let text = self.text(self.span(term));
        let is_short =
            !text.is_empty() && text.len() <= MAX_QUOTED && !text.contains(['\n', '\r', '`']);
        if is_short {
            format!("`{text}`")
        } else {
            "this term".to_owned()
        }
    }

    pub(crate) fn parent(&self, term: TermId) -> Option<TermId> {
        self.parents[term.0 as usize]
    }

    /// Each step from a term up to the root: a part, and the term that it is part of.
    pub(super) fn ancestors(
        &self,
        mut term: TermId,
    ) -> impl Iterator<Item = (TermId, TermId)> + '_ {
        std::iter::from_fn(move || {
            let outer = self.parent(term)?;
            Some((std::mem::replace(&mut term, outer), outer))
        })
    }

    /// The function at the head of some applications.
    pub(crate) fn head(&self, mut term: TermId) -> TermId {
        while let Term::App(function, _) = self.definition.body[term] {
            term = function;
        }
        term
    }

    /// How many arguments stand before the one of this application.
    pub(super) fn position(&self, mut application: TermId) -> usize {
        let mut applications = 0;
        while let Term::App(function, _) = self.definition.body[application] {
            (application, applications) = (function, applications + 1);
        }
        usize::saturating_sub(applications, 1)
    }

    /// A function with all its arguments.
    pub(super) fn call(&self, function: TermId) -> TermId {
        let is_applied = |&(inner, outer): &(TermId, TermId)| matches!(self.definition.body[outer], Term::App(own, _) if own == inner);
        self.ancestors(function)
            .take_while(is_applied)
            .last()
            .map_or(function, |step| step.1)
    }

    /// The places where a λ-variable is entered, or a μ-variable is jumped to, in text order.
    pub(super) fn uses(&self, binder: BinderId) -> Vec<TermId> {
        let is_use = |term: &TermId| matches!(self.definition.body[*term], Term::Var(own) | Term::Name(bllp_kernel::Continuation::Bound(own), _) if own == binder);
        let mut uses: Vec<TermId> = (0..self.parents.len() as u32)
            .map(TermId)
            .filter(is_use)
            .collect();
        uses.sort_by_key(|&term| self.span(term));
        uses
    }

    /// Whether one run can pass through both terms, as it cannot through two arms of a match.
    pub(super) fn can_both_run(&self, a: TermId, b: TermId) -> bool {
        let above: rustc_hash::FxHashMap<TermId, TermId> = self
            .ancestors(a)
            .map(|(inner, outer)| (outer, inner))
            .collect();
        let meeting = self
            .ancestors(b)
            .find_map(|(inner, outer)| Some((outer, inner, *above.get(&outer)?)));
        !meeting.is_some_and(|(outer, x, y)| matches!(self.definition.body[outer], Term::Match(scrutinee, _) if scrutinee != x && scrutinee != y))
    }

    fn is_annotated(&self, term: TermId) -> bool {
        self.definition
            .annotations
            .iter()
            .any(|entry| entry.0 == term)
    }

    fn is_let(&self, term: TermId) -> bool {
        matches!(self.definition.body[term], Term::App(function, _) if matches!(self.definition.body[function], Term::Lambda(..)))
            && self.text(self.span(term)).starts_with("let")
    }

    /// Evaluates the parameter of a `\` once, before the body: the new line, and the edits.
    pub(super) fn evaluate_parameter(&self, lambda: TermId) -> Option<(String, Vec<Edit>)> {
        let Term::Lambda(binder, mut body) = self.definition.body[lambda] else {
            return None;
        };
        if let Some(application) = self
            .parent(lambda)
            .filter(|&parent| self.is_let(parent) && self.head(parent) == lambda)
        {
            return self.evaluate_argument(application);
        }
        let name = self.binder_name(binder);
        while let Term::Lambda(inner, rest) = self.definition.body[body] {
            (self.binder_name(inner) != name).then_some(())?;
            body = rest;
        }
        let binding = format!("let! {name} = {name} in");
        Some((
            binding.clone(),
            vec![insert(self.span(body).start, binding + " ")],
        ))
    }

    /// Evaluates the argument of an application once, before the call: the new line, and the edits.
    pub(super) fn evaluate_argument(&self, application: TermId) -> Option<(String, Vec<Edit>)> {
        let Term::App(function, argument) = self.definition.body[application] else {
            return None;
        };
        let (source, mut span) = (self.definition.source, self.span(argument));
        let value = self.text(span);
        let shown = if self.quote(argument).starts_with('`') {
            value
        } else {
            "…"
        };
        if let (true, Term::Lambda(binder, _)) =
            (self.is_let(application), &self.definition.body[function])
        {
            return Some((
                format!("let! {} = {shown} in", self.binder_name(*binder)),
                vec![insert(self.span(application).start + 3, "!".to_owned())],
            ));
        }
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
        let name = numbered(&["v", "w"])
            .find(|name| !source.split(|c| !is_word(c)).any(|word| word == &**name))?;
        let (before, after) = (
            source.get(..span.start as usize)?,
            source.get(span.end as usize..)?,
        );
        if before.ends_with('(')
            && after.starts_with(')')
            && before[..before.len() - 1].ends_with(char::is_whitespace)
            && !after[1..].starts_with(is_word)
        {
            span = Span {
                start: span.start - 1,
                end: span.end + 1,
            };
        }
        let call = self.call(application);
        let is_enclosed = self.is_annotated(call)
            || self
                .parent(call)
                .is_some_and(|parent| matches!(self.definition.body[parent], Term::Operator(..)));
        let mut edits = vec![
            insert(
                self.span(call).start,
                format!(
                    "{}let! {name} = {value} in ",
                    if is_enclosed { "(" } else { "" }
                ),
            ),
            Edit {
                span,
                text: name.to_string(),
            },
        ];
        edits
            .extend(is_enclosed.then(|| insert(self.span(call).end.max(span.end), ")".to_owned())));
        Some((format!("let! {name} = {shown} in"), edits))
    }
}
