//! `match`, and the patterns of `let` and of parameters.
//!
//! `rows` reads the patterns, `decision` orders their tests, `coverage` finds the cases that are
//! missing or never taken, and `emit` writes the tests as core terms.

mod coverage;
mod decision;
mod emit;
mod faults;
mod rows;

pub(in crate::check) use coverage::missing_cases_of;
pub(super) use faults::{arity, as_function, untupled};

use super::functions::Passed;
use super::scope::Bound;
use super::{Callee, HoleKind, Lowering};
use bllp_kernel::{Term, TermId};
use bllp_syntax::surface::{self as ast, Case, PatternId};
use bllp_syntax::{Diagnostic, Span};
use decision::Decision;
use rows::Rows;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most tests that the nested patterns and guards of one definition may take.
const MAX_TESTS: usize = 10_000;
/// The most terms that sugar may repeat in one definition, as when several paths reach a case.
const MAX_COPIED: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matching {
    Match,
    Let,
    Parameter,
}

/// What is matched.
#[derive(Clone)]
pub(super) enum Subject<'a> {
    Term(ast::TermId, Option<&'a ast::Type>),
    Variable(Bound, Span),
}

struct Plan {
    rows: Rows,
    decision: Decision,
    /// Indexed by case.
    is_taken: Vec<bool>,
}

/// What the matches of a definition share.
#[derive(Default)]
pub(super) struct Matches {
    /// By the first pattern. None if it has a fault.
    plans: FxHashMap<PatternId, Option<Rc<Plan>>>,
    tests: usize,
    pub(super) copied: usize,
    is_refused: bool,
}

impl Matches {
    pub(super) fn is_past_limit(&self) -> bool {
        self.copied > MAX_COPIED
    }
}

/// One `match`, with a case for each alternative.
struct Written<'a, 'b> {
    kind: Matching,
    cases: &'b [Case],
    /// What is evaluated between a case's pattern and its body.
    passed: Passed<'a, 'b>,
    span: Span,
}

impl<'a> Lowering<'a> {
    pub(super) fn matching(&mut self, subject: ast::TermId, cases: &[Case], span: Span) -> TermId {
        if cases.is_empty() {
            let (value, binder) = (self.term(subject), self.body.hidden_binder(span));
            self.note_hole(HoleKind::Cases, span, binder);
            let unknown = self.body.call(Callee::Hole, span);
            return self.add(Term::LetStrict(binder, value, unknown), span);
        }
        let def = self.def;
        let each = cases.iter().flat_map(|case| {
            (def.alternatives(case).iter()).map(|&pattern| Case { pattern, ..*case })
        });
        let written = Written {
            kind: Matching::Match,
            cases: &each.collect::<Vec<_>>(),
            passed: &[],
            span,
        };
        self.cases(Subject::Term(subject, None), &written)
    }

    pub(super) fn one_case(
        &mut self,
        kind: Matching,
        subject: Subject<'a>,
        pattern: PatternId,
        (passed, body): (Passed<'a, '_>, ast::TermId),
        span: Span,
    ) -> TermId {
        let guard = None;
        let written = Written {
            kind,
            cases: &[Case {
                pattern,
                guard,
                body,
            }],
            passed,
            span,
        };
        self.cases(subject, &written)
    }

    fn cases(&mut self, subject: Subject<'a>, written: &Written<'a, '_>) -> TermId {
        let first = written.cases[0].pattern;
        let known = self.matches.plans.get(&first).cloned();
        let plan = known.unwrap_or_else(|| self.plan(written).map(Rc::new));
        self.matches.plans.insert(first, plan.clone());
        let Some(plan) = plan else {
            self.subject(&subject);
            (0..written.cases.len()).for_each(|case| self.discarded(written, case, None));
            return self.placeholder(written.span);
        };
        self.emit(subject, written, &plan)
    }

    fn plan(&mut self, written: &Written<'a, '_>) -> Option<Plan> {
        let rows = self.rows(written.cases, written.span)?;
        // A flat `match` is one test of the core, which the text itself bounds.
        let allowed = if rows.is_flat() {
            usize::MAX
        } else {
            MAX_TESTS - self.matches.tests
        };
        let mut left = allowed;
        let Some(decision) = decision::decide(&rows, &mut left) else {
            let message = format!(
                "the patterns of this definition take more than the limit of {MAX_TESTS} tests"
            );
            self.refuse_size(written.span, message);
            return None;
        };
        self.matches.tests += if rows.is_flat() { 0 } else { allowed - left };
        let mut is_taken = vec![false; rows.rows.len()];
        decision.for_each_case(&mut |case| is_taken[case] = true);
        let plan = Plan {
            rows,
            decision,
            is_taken,
        };
        self.cover(written, &plan).then_some(plan)
    }

    pub(super) fn too_many_cases(&mut self, span: Span) -> TermId {
        let message = format!(
            "the sugar of this definition repeats more than the limit of {MAX_COPIED} terms"
        );
        self.refuse_size(self.def.name.span, message);
        self.placeholder(span)
    }

    fn refuse_size(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.matches.is_refused, true) {
            let why = "each part of a value is tested once, so a case is repeated on every path that reaches it";
            let advice = "match on one part at a time, or move the body of a general case into a definition of its own";
            self.report(
                Diagnostic::error("limit", span, message)
                    .note(why)
                    .note(advice),
            );
        }
    }

    fn subject(&mut self, subject: &Subject<'a>) -> TermId {
        match subject {
            Subject::Term(term, ty) => self.ascribed(*term, *ty),
            Subject::Variable(bound, span) => self.use_of(bound, *span),
        }
    }

    /// Looks for the faults in a case that is left out of the core.
    fn discarded(&mut self, written: &Written<'a, '_>, case: usize, plan: Option<&Plan>) {
        let kept = std::mem::take(&mut self.body);
        for &(_, variable) in plan.iter().flat_map(|plan| &plan.rows.rows[case].variables) {
            let binder = self.body.hidden_binder(written.span);
            self.scope.set(variable, Some(Bound::Value(binder)));
        }
        let Case { guard, body, .. } = written.cases[case];
        guard.into_iter().for_each(|guard| _ = self.term(guard));
        self.evaluate(written.passed, body);
        self.body = kept;
    }
}
