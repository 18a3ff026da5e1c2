//! The error of a definition that still has no bound.
//!
//! A miss does not prove that there is no bound, so these messages say what could not be shown. The
//! first stage knows only sizes, so its own account is kept only where it cannot be wrong.

use super::bound::{Failure, Subject};
use super::code::{Code, Gap};
use super::{rewrites, stated};
use crate::check::{Checked, Export};
use bllp_facts::Place;
use bllp_infer::Reason;
use bllp_kernel::{Term, TermId};
use bllp_measure::{Miss, Output};
use bllp_norms::Unmet;
use bllp_poly::Notation;
use bllp_syntax::{Diagnostic, Span, is_name};
use std::sync::Arc;

/// How many recursive calls an error points at.
const MOST_LABELS: usize = 6;

impl Subject<'_> {
    /// Puts the error into a result that has those of the first stage.
    pub(super) fn report(&self, failure: Failure, result: &mut Checked) {
        let source = &self.own().source;
        let Some(def) = source.def() else {
            return;
        };
        let first = self.first.errors.first();
        let is_about = |reasons: &[Reason]| {
            first.is_some() && self.reason.is_some_and(|it| reasons.contains(&it))
        };
        let is_stated = is_about(&[Reason::Exceeded, Reason::CostExceeded, Reason::BadCost]);
        let untried = |why: String, span: Option<Span>| match first {
            Some(first) => first
                .clone()
                .note(format!("no bound in measures was looked for: {why}")),
            None => self.no_bound(span.unwrap_or(def.name.span), &why),
        };
        let error = match failure {
            Failure::Cancelled | Failure::Fault(None) => return,
            Failure::Shared => return result.errors.clear(),
            Failure::Fault(Some(error)) => *error,
            Failure::Gap(_) | Failure::Beyond(..) | Failure::Miss(_) if is_stated => return,
            Failure::Gap(_) | Failure::Beyond(..) | Failure::Miss(_)
                if self.own().waits() && first.is_none() =>
            {
                return;
            }
            Failure::Gap(Gap::Assumed) => untried(
                "measures cannot check the type of an `assume` that it uses".into(),
                None,
            ),
            Failure::Gap(Gap::TooLarge) => untried("it reaches too many definitions".into(), None),
            Failure::Beyond(what, span) => {
                let span = span.or(def.signature.as_ref().map(|ty| ty.span));
                untried(format!("measures cannot check {what}"), span)
            }
            Failure::Miss(_) if is_about(&[Reason::Limit]) => return,
            Failure::Miss(miss) => match self.missed(&miss) {
                Some(error) => error,
                None => return,
            },
            Failure::Exceeded(_, None) if is_stated => return,
            Failure::Exceeded(duty, _)
                if is_about(&[Reason::Exceeded])
                    && !matches!(duty.output, bllp_norms::Output::Cost(_)) =>
            {
                return;
            }
            Failure::Exceeded(duty, found) => stated::exceeded(def, &source.text, &duty, found),
            Failure::Unmet(Unmet::Unknown(..) | Unmet::Misfit) if is_stated => return,
            Failure::Unmet(unmet) => stated::unmet(def, &source.text, unmet),
        };
        (result.errors, result.entered) = (vec![error], None);
        result
            .shape
            .get_or_insert_with(|| self.base.show_shape(Notation::Ascii));
    }

    fn no_bound(&self, span: Span, why: &str) -> Diagnostic {
        let name = self.own().source.parse.name().map_or("", |name| &name.text);
        Diagnostic::error("no-bound", span, format!("no bound for `{name}`: {why}"))
    }

    /// The same, about a local function if that is what `definition` is.
    fn no_bound_in(&self, code: &Code<'_>, definition: usize, span: Span, why: &str) -> Diagnostic {
        if !code.is_local(definition) {
            return self.no_bound(span, why);
        }
        let (local, outer) = (code.name(definition), code.name(0));
        Diagnostic::error(
            "no-bound",
            span,
            format!("no bound for `{local}` in `{outer}`: {why}"),
        )
    }

    /// None if the first stage's error says it better.
    fn missed(&self, miss: &Miss) -> Option<Diagnostic> {
        let (code, first) = (
            Code::of(self.reach, self.member, self.reason).ok()?,
            self.first.errors.first(),
        );
        let name = self.own().source.parse.name()?.span;
        // An error with a quick fix, or at a parameter, is about an argument that is evaluated more
        // than once, which it then is.
        let parameters = &self.first.lowered.as_ref()?.binder_spans;
        let is_by_name =
            first.is_some_and(|it| !it.fixes.is_empty() || parameters.contains(&it.span));
        let somewhere = first.map_or(name, |first| first.span);
        Some(match *miss {
            Miss::Descent(call) if code.is_own(call.definition) => {
                self.no_descent(&code, call.definition, code.call_span(call)?, "this recursive call")
            }
            Miss::Descent(call) => {
                let callee = code.written_name(call.definition);
                match code.recursion_through(call.definition) {
                    Some((place, span)) => {
                        let what = format!("this recursive call, which `{callee}` makes,");
                        self.no_descent(&code, place.definition, span, &what)
                    }
                    None => {
                        let whose = if callee == code.name(call.definition) { "the recursion of" } else { "a recursion under" };
                        let why = format!("{whose} `{callee}` could not be shown to end, for this call");
                        self.no_bound(code.way_to(call.definition).unwrap_or(name), &why).note(rewrites::APART)
                    }
                }
            }
            Miss::Precondition { call, callee } => {
                let span = code.call_span(call).or_else(|| code.way_to(call.definition));
                self.unmet_precondition(&code, span.unwrap_or(name), (call.definition, callee))
            }
            _ if is_by_name => return None,
            Miss::Ceiling { definition, output } => self.no_ceiling(&code, somewhere, definition, output),
            Miss::Uncovered(what, place) => {
                let why = format!("measures do not cover {what}");
                match first {
                    Some(first) if code.recursive_calls().is_empty() => first.clone().note(why),
                    _ => {
                        let span = code.call_span(place).or_else(|| code.way_to(place.definition));
                        self.no_bound_in(&code, place.definition, span.unwrap_or(somewhere), &format!("the search gave up, since {why}"))
                    }
                }
            }
            Miss::OutOfWork => self
                .no_bound(somewhere, "the search for one gave up at its limit of work")
                .note("there may still be a bound; smaller definitions, with fewer cases each, take less work"),
            Miss::Refused(_) | Miss::Stated(_) | Miss::Cancelled => self
                .no_bound(somewhere, "the search gave up before it had proved one")
                .note("there may still be a bound"),
        })
    }

    fn no_descent(&self, code: &Code<'_>, definition: usize, call: Span, what: &str) -> Diagnostic {
        let why = format!("{what} could not be shown to be closer to an end");
        let mut error = self.no_bound_in(code, definition, call, &why).note(
            "some measure of the arguments must fall at each call: a size, a total, or an integer that a test keeps above a limit",
        );
        let def = self.own().source.def();
        error
            .notes
            .extend(def.map(|def| rewrites::for_descent(def, call).to_owned()));
        error
    }

    fn unmet_precondition(
        &self,
        code: &Code<'_>,
        span: Span,
        (caller, callee): (usize, usize),
    ) -> Diagnostic {
        // The user wrote a call of the outermost definition that has the precondition.
        let named = if code.is_own(caller) {
            callee
        } else {
            code.first_toward(caller).map_or(callee, |it| it.1)
        };
        let (reached, name) = (code.reached[named], code.name(named));
        let requires = match &reached.run.results[reached.member].export {
            Export::Interface(own) if reached.lifted.is_none() => own.requires(Notation::Ascii),
            _ => Vec::new(),
        };
        let why = match requires.join("` and `") {
            none if none.is_empty() => {
                format!(
                    "the recursion of `{}` could not be shown to end for the arguments of this call",
                    code.name(callee)
                )
            }
            all => {
                format!("`{name}` requires `{all}`, which could not be shown to hold at this call")
            }
        };
        let error = self.no_bound_in(code, caller, span, &why);
        error.note(
            "test the argument before the call, or let the recursion stop at `<=` in place of `==`",
        )
    }

    fn no_ceiling(
        &self,
        code: &Code<'_>,
        span: Span,
        definition: usize,
        output: Output,
    ) -> Diagnostic {
        let (it, its) = match (
            definition == 0 || code.is_local(definition),
            code.written_name(definition),
        ) {
            (true, _) => ("it".to_owned(), "its cost".to_owned()),
            (_, name) => (format!("`{name}`"), format!("the cost of `{name}`")),
        };
        let what = match output {
            Output::Cost => its,
            Output::Count => format!("how often {it} enters an argument"),
            Output::Result => format!("the size or the value of what {it} returns"),
        };
        let calls = code.recursive_calls();
        let span = code
            .way_to(definition)
            .filter(|_| calls.is_empty())
            .unwrap_or(span);
        let mut error = self.no_bound_in(
            code,
            definition,
            span,
            &format!("no polynomial was found for {what}"),
        );
        for &call in calls
            .iter()
            .filter(|&&call| call != span || calls.len() > 1)
            .take(MOST_LABELS)
        {
            error = error.label(call, "a recursive call");
        }
        let mut used = code.program.0[0].iter().flat_map(|own| &own.references);
        if calls.len() > 1 && used.any(|&it| &*code.name(it) == "filter") {
            return error.note("two filters could not be shown to keep each element at most once between them; `partition` splits a list in one pass");
        }
        match output {
            Output::Cost | Output::Count if calls.is_empty() && !code.is_own(definition) => error.note(rewrites::APART),
            Output::Result | Output::Count if calls.len() > 1 => error.note(rewrites::TABLE),
            Output::Cost if calls.is_empty() => error.note(rewrites::LIMITS),
            Output::Result if calls.is_empty() => error.note(rewrites::MULTIPLIED).note(rewrites::LIMITS),
            Output::Result => error.note(rewrites::MULTIPLIED),
            Output::Count => error.note("arguments are passed by name, so each entry evaluates one again"),
            Output::Cost if calls.len() > 1 => error.note(
                "several calls in one branch have a bound when their inputs can be shown to add up to less than the caller's, as the two subtrees of a node do",
            ).note(rewrites::TABLE),
            Output::Cost => error.note("each call ends, and there may be a bound that the search does not reach"),
        }
    }
}

impl Code<'_> {
    /// Whether a definition's spans are in the root's item.
    fn is_own(&self, definition: usize) -> bool {
        let (root, other) = (self.reached[0], self.reached[definition]);
        Arc::ptr_eq(&root.run, &other.run) && root.member == other.member
    }

    /// Whether a definition is a `let rec` of the root.
    fn is_local(&self, definition: usize) -> bool {
        self.reached[definition].lifted.is_some()
            && self.is_own(definition)
            && is_name(&self.name(definition))
    }

    pub(super) fn name(&self, definition: usize) -> Arc<str> {
        let own = self.reached[definition];
        let lowered = own.run.results[own.member].lowered.as_ref();
        let name = match own.lifted {
            Some(at) => lowered.map(|lowered| &lowered.lifted[at].name),
            None => own.run.job.members[own.member].source.parse.name(),
        };
        name.map(|name| name.text.clone()).unwrap_or_default()
    }

    /// A term with the arguments that it is applied to, if it is in the root's item.
    fn call_span(&self, place: Place) -> Option<Span> {
        let lowered = self.reached[place.definition].lowered()?;
        let mut whole = place.term;
        for (at, term) in lowered.body.terms.iter().enumerate() {
            if matches!(term, Term::App(function, _) if *function == whole) {
                whole = TermId(at as u32);
            }
        }
        (self.is_own(place.definition)).then(|| lowered.spans[whole.0 as usize])
    }

    /// Each use of a definition in the root's item, with that definition.
    fn uses(&self) -> impl Iterator<Item = (Place, usize)> {
        let definitions = self.program.0.iter().enumerate();
        let own =
            definitions.filter_map(|(at, it)| Some((at, it.as_ref().filter(|_| self.is_own(at))?)));
        own.flat_map(|(definition, own)| {
            (0..)
                .map(TermId)
                .zip(&own.body.terms)
                .filter_map(move |(term, it)| match it {
                    Term::Global(used) => {
                        Some((Place { definition, term }, own.references[used.0 as usize]))
                    }
                    _ => None,
                })
        })
    }

    /// For each definition, whether it is this one or reaches it.
    fn reaching(&self, target: usize) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.reached.len()];
        for (user, own) in self.program.0.iter().enumerate() {
            own.iter()
                .flat_map(|own| &own.references)
                .for_each(|&used| users[used].push(user));
        }
        let (mut reaches, mut open) = (vec![false; users.len()], vec![target]);
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut reaches[next], true) {
                open.extend(&users[next]);
            }
        }
        reaches
    }

    /// The first use that leaves the root's item and leads to a definition.
    fn first_toward(&self, target: usize) -> Option<(Place, usize)> {
        let reaches = self.reaching(target);
        self.uses()
            .find(|it| reaches[it.1] && (it.1 == target || !self.is_own(it.1)))
    }

    fn way_to(&self, target: usize) -> Option<Span> {
        self.call_span(self.first_toward(target)?.0)
    }

    /// The name by which the root's item calls a definition, or calls what leads to it.
    fn written_name(&self, target: usize) -> Arc<str> {
        let first = self.first_toward(target).filter(|_| !self.is_own(target));
        self.name(first.map_or(target, |it| it.1))
    }

    fn recursive_uses(&self) -> impl Iterator<Item = (Place, Span)> {
        let reaches = self.reaching(0);
        let is_written = |at: usize| is_name(&self.name(at));
        let calls = self
            .uses()
            .filter(move |it| reaches[it.1] || it.1 == it.0.definition && is_written(it.1));
        calls.filter_map(|it| Some((it.0, self.call_span(it.0)?)))
    }

    /// A recursive call in the arguments of a call that leads to a definition.
    fn recursion_through(&self, target: usize) -> Option<(Place, Span)> {
        let reaches = self.reaching(target);
        let calls = self.uses().filter(|it| reaches[it.1] && !self.is_own(it.1));
        let calls: Vec<_> = calls.filter_map(|it| self.call_span(it.0)).collect();
        let is_inside = |span: Span| {
            calls
                .iter()
                .any(|it| it.start < span.start && span.end <= it.end)
        };
        self.recursive_uses().find(|it| is_inside(it.1))
    }

    fn recursive_calls(&self) -> Vec<Span> {
        let mut spans: Vec<_> = self.recursive_uses().map(|it| it.1).collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }
}
