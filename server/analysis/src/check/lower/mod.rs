//! Surface terms to core terms. Sugar ends here; `docs/language.md` gives each translation.

mod body;
mod cases;
mod equality;
mod functions;
mod operations;
mod scope;
mod terms;
mod uses;

pub(crate) use body::Callee;
pub use body::Lowered;
pub(super) use cases::missing_cases_of;

use super::{Checked, Member};
use bllp_kernel::{BinderId, Calculus, Term, TermId};
use bllp_syntax::surface::{self as ast, Sugar};
use bllp_syntax::{Diagnostic, Edit, MAX_TERM_DEPTH, Severity, Span};
use body::{Builder, Lifted};
use rustc_hash::FxHashMap;
use scope::Scope;
use std::sync::Arc;

/// The most errors for one definition, and the most places for one error.
const MOST_REPORTED: usize = 20;
/// A `let` is one level of text and two of the core.
const MAX_CORE_DEPTH: u32 = 2 * MAX_TERM_DEPTH;

/// A part that is still to be written. Its error waits for the types around it.
pub(super) struct Hole {
    pub(super) kind: HoleKind,
    pub(super) span: Span,
    /// A variable of the type in question, and the lifted function that it is in, if any.
    pub(super) binder: Option<(Option<usize>, BinderId)>,
}

#[derive(Clone, Copy)]
pub(super) enum HoleKind {
    Question,
    Underscore,
    /// A `match` with no case. The type in question is that of the value.
    Cases,
}

/// Gives `result` a body, or errors, or neither if the fault lies in another item.
pub(super) fn lower(
    def: &ast::Def,
    member: &Member,
    calculus: Calculus,
    result: &mut Checked,
) -> Vec<Hole> {
    if calculus == Calculus::Paper
        && let Some(sugar) = def.sugar()
    {
        result.errors.push(outside_paper(&sugar));
        return Vec::new();
    }
    let mut lowering = Lowering {
        def,
        member,
        calculus,
        scope: Scope::new(member),
        body: Builder::of_definition(def.terms.len()),
        lifted: Vec::new(),
        lifted_at: FxHashMap::default(),
        matches: cases::Matches::default(),
        is_lowered: vec![false; def.terms.len()],
        passed: None,
        holes: Vec::new(),
        is_whole: true,
        result,
    };
    let start = def
        .parameters
        .first()
        .map_or(def.equals, |first| first.span);
    let root = lowering.function(&def.parameters, def.body, start.to(def[def.body].span));
    lowering.warn_of_rec();
    lowering.finish(root)
}

fn outside_paper(Sugar { span, what }: &Sugar) -> Diagnostic {
    let why = "its terms are variables, `\\`, application, `mu` and `[a]`";
    let message = format!("{what} is outside `calculus paper`: {why}");
    Diagnostic::error("outside-calculus", *span, message)
        .note("remove `calculus paper` to use the whole language")
}

fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic {
        severity: Severity::Warning,
        ..Diagnostic::error(code, span, message)
    }
}

struct Lowering<'a> {
    def: &'a ast::Def,
    member: &'a Member,
    calculus: Calculus,
    scope: Scope,
    /// Of the definition, or of the lifted function that is being lowered.
    body: Builder,
    /// None while it is being lowered.
    lifted: Vec<Option<Lifted>>,
    /// By the `let rec` that it comes from. None stands for `++`.
    lifted_at: FxHashMap<Option<ast::TermId>, usize>,
    matches: cases::Matches,
    /// Indexed by `ast::TermId`. A term in a case may be lowered once for each path to it.
    is_lowered: Vec<bool>,
    /// The argument of a function that was begun last. A constructor may lack fields only there.
    passed: Option<ast::TermId>,
    holes: Vec<Hole>,
    /// Whether no placeholder stands for a part that could not be lowered.
    is_whole: bool,
    result: &'a mut Checked,
}

impl Lowering<'_> {
    fn finish(mut self, root: TermId) -> Vec<Hole> {
        self.check_depth(root);
        let result = self.result;
        if !self.is_whole || !result.errors.is_empty() {
            result.warnings.clear();
            self.holes.iter_mut().for_each(|hole| hole.binder = None);
            self.holes
                .truncate(MOST_REPORTED.saturating_sub(result.errors.len()));
            result.errors.truncate(MOST_REPORTED);
            return self.holes;
        }
        result
            .warnings
            .extend(self.scope.warnings().take(MOST_REPORTED));
        result.warnings.truncate(MOST_REPORTED);
        // These are kept for every definition, so spare room adds up.
        result.warnings.shrink_to_fit();
        result.lifted = vec![None; self.lifted.len()].into();
        let mut lowered = self.body.finish(root);
        lowered.lifted = self.lifted.into_iter().flatten().collect();
        result.lowered = Some(Arc::new(lowered));
        self.holes
    }

    /// `def rec f x = … f …` is correct, and defines `rec`.
    fn warn_of_rec(&mut self) {
        let (own, [first, _, ..]) = (&self.def.name, &self.def.parameters[..]) else {
            return;
        };
        let Some(name) = first.name().filter(|_| &*own.text == "rec") else {
            return;
        };
        let is_call = |term: &ast::Term| match term.kind {
            ast::TermKind::App(function, _) => {
                matches!(&self.def[function].kind, ast::TermKind::Name(it) if it.text == name.text)
            }
            _ => false,
        };
        if self.def.terms.iter().any(is_call) {
            let message = format!("this defines `rec`, with a parameter `{}`", name.text);
            let edit = Edit {
                span: Span {
                    start: own.span.start,
                    end: first.span.start,
                },
                text: String::new(),
            };
            let warning = warning("needless-rec", own.span, message)
                .note("a `def` may call itself without `rec`");
            self.report(warning.fix("Remove `rec`", vec![edit]));
        }
    }

    /// Later stages recurse on terms, and the tests of patterns add levels that the parser did not see.
    fn check_depth(&mut self, root: TermId) {
        if self.body.is_deeper_than(root, MAX_CORE_DEPTH) {
            let message = format!(
                "this definition is nested deeper than the limit of {MAX_CORE_DEPTH} levels once its sugar is written out"
            );
            let error = Diagnostic::error("limit", self.def.name.span, message);
            self.report(error.note("move a part of it into a definition of its own"));
        }
    }

    fn add(&mut self, term: Term, span: Span) -> TermId {
        self.body.add(term, span)
    }

    /// The body of a case may be lowered several times, and its faults are still reported once.
    fn report(&mut self, diagnostic: Diagnostic) {
        let all = match diagnostic.severity {
            Severity::Error => &mut self.result.errors,
            Severity::Warning => &mut self.result.warnings,
        };
        if all.len() < MOST_REPORTED && !all.contains(&diagnostic) {
            all.push(diagnostic);
        }
    }

    fn placeholder(&mut self, span: Span) -> TermId {
        self.is_whole = false;
        self.add(Term::Int(0), span)
    }

    fn refuse(&mut self, error: Diagnostic) -> TermId {
        let span = error.span;
        self.report(error);
        self.placeholder(span)
    }

    /// `(\x. x) ?`, where `x` gets the type that is wanted.
    fn hole(&mut self, kind: HoleKind, span: Span) -> TermId {
        let binder = self.body.hidden_binder(span);
        self.note_hole(kind, span, binder);
        let variable = self.add(Term::Var(binder), span);
        let identity = self.add(Term::Lambda(binder, variable), span);
        let unknown = self.body.call(Callee::Hole, span);
        self.add(Term::App(identity, unknown), span)
    }

    fn note_hole(&mut self, kind: HoleKind, span: Span, binder: BinderId) {
        if self.holes.len() < MOST_REPORTED && self.holes.iter().all(|hole| hole.span != span) {
            let binder = self.body.owner.map(|lifted| (lifted, binder));
            self.holes.push(Hole { kind, span, binder });
        }
    }
}
