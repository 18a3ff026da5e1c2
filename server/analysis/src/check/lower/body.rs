//! One core body, and how it lies in the text.

use bllp_infer::Annotation;
use bllp_kernel::{Arm, BinderId, Body, Constructor, GlobalId, Pattern, Term, TermId};
use bllp_syntax::{Span, ast, normalize};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The core term of a definition, and how it lies in the text.
pub struct Lowered {
    /// With the parameters as outer `Lambda`s.
    pub body: Arc<Body>,
    /// Indexed by `TermId`. A term's span leaves out the parentheses around it.
    pub spans: Vec<Span>,
    /// Indexed by `BinderId`.
    pub binder_spans: Vec<Span>,
    pub(crate) annotations: Box<[(TermId, Annotation)]>,
    /// Indexed by `GlobalId`.
    pub(crate) globals: Box<[Callee]>,
    /// All of a definition's, however they nest. Empty in a lifted function.
    pub(crate) lifted: Box<[Lifted]>,
    /// Indexed by `ast::TermId`.
    core: Box<[Option<TermId>]>,
    /// Indexed by `TermId`: whether its span is its own text, and not that of sugar around it.
    pub(crate) is_written: Box<[bool]>,
    /// Further variables that a binder stands for: several cases may name one part of a value.
    aliases: Box<[(Span, BinderId)]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    /// A position among the item's mentions.
    Mention(usize),
    /// A position among the definition's lifted functions.
    Lifted(usize),
    Hole,
}

/// The function of a `let rec` or of `++`, with the variables that it uses as first parameters.
pub(crate) struct Lifted {
    pub(crate) name: ast::Name,
    pub(crate) lowered: Arc<Lowered>,
}

impl Lowered {
    /// The core term that a surface term became. A constructor that is still short of some of its
    /// fields has none.
    pub fn core(&self, term: ast::TermId) -> Option<TermId> {
        *self.core.get(term.0 as usize)?
    }

    /// The innermost surface term that became `term`. The `Lambda` of a parameter, of a `let` or
    /// of a second binder has none.
    pub fn surface(&self, term: TermId) -> Option<ast::TermId> {
        let position = self.core.iter().position(|&core| core == Some(term))?;
        Some(ast::TermId(position as u32))
    }

    /// Gives up the body of a definition, or of one of its lifted functions, for an equal one.
    pub(crate) fn share_body(this: &mut Arc<Self>, lifted: Option<usize>, body: &Arc<Body>) {
        match (Arc::get_mut(this), lifted) {
            (Some(own), Some(at)) => Self::share_body(&mut own.lifted[at].lowered, None, body),
            (Some(own), None) if own.body == *body => own.body = body.clone(),
            _ => {}
        }
    }

    /// The binder that stands for the variable that is declared at a span.
    #[doc(hidden)]
    pub fn binder_at(&self, span: Span) -> Option<BinderId> {
        let own = self.binder_spans.iter().copied().zip((0..).map(BinderId));
        let mut all = self.aliases.iter().copied().chain(own);
        all.find(|entry| entry.0 == span).map(|entry| entry.1)
    }
}

#[derive(Default)]
pub(super) struct Builder {
    /// Which lifted function this is, if any. None for a body that is thrown away.
    pub(super) owner: Option<Option<usize>>,
    terms: Vec<Term>,
    spans: Vec<Span>,
    is_written: Vec<bool>,
    binders: Vec<Arc<str>>,
    binder_spans: Vec<Span>,
    annotations: Vec<(TermId, Annotation)>,
    globals: Vec<Callee>,
    global_ids: FxHashMap<Callee, GlobalId>,
    core: Vec<Option<TermId>>,
    aliases: Vec<(Span, BinderId)>,
}

impl Builder {
    pub(super) fn of_definition(terms: usize) -> Self {
        Self {
            owner: Some(None),
            terms: Vec::with_capacity(terms),
            spans: Vec::with_capacity(terms),
            core: vec![None; terms],
            ..Self::default()
        }
    }

    pub(super) fn of_lifted(position: usize) -> Self {
        Self {
            owner: Some(Some(position)),
            ..Self::default()
        }
    }

    pub(super) fn finish(mut self, root: TermId) -> Lowered {
        // These are kept for every definition, so spare room adds up.
        self.terms.shrink_to_fit();
        self.spans.shrink_to_fit();
        self.binders.shrink_to_fit();
        self.binder_spans.shrink_to_fit();
        Lowered {
            body: Arc::new(Body {
                terms: self.terms,
                binders: self.binders,
                root,
            }),
            spans: self.spans,
            binder_spans: self.binder_spans,
            annotations: self.annotations.into(),
            globals: self.globals.into(),
            lifted: Box::default(),
            core: self.core.into(),
            is_written: self.is_written.into(),
            aliases: self.aliases.into(),
        }
    }

    pub(super) fn is_deeper_than(&self, root: TermId, limit: u32) -> bool {
        if self.terms.len() <= limit as usize {
            return false;
        }
        let mut heights: Vec<u32> = Vec::with_capacity(self.terms.len());
        for term in &self.terms {
            let below = term
                .parts()
                .iter()
                .map(|part| heights[part.0 as usize])
                .max();
            heights.push(below.map_or(0, |below| below + 1));
        }
        heights[root.0 as usize] > limit
    }

    pub(super) fn add(&mut self, term: Term, span: Span) -> TermId {
        self.terms.push(term);
        self.spans.push(span);
        self.is_written.push(false);
        TermId(self.terms.len() as u32 - 1)
    }

    pub(super) fn annotate(&mut self, term: TermId, annotation: Annotation) {
        self.annotations.push((term, annotation));
    }

    pub(super) fn written(&mut self, term: TermId) -> TermId {
        self.is_written[term.0 as usize] = true;
        term
    }

    pub(super) fn became(&mut self, surface: ast::TermId, term: TermId) {
        self.written(term);
        if let Some(slot) = self.core.get_mut(surface.0 as usize) {
            *slot = Some(term);
        }
    }

    pub(super) fn binder(&mut self, name: &ast::Name) -> BinderId {
        self.binders.push(name.text.clone());
        self.binder_spans.push(name.span);
        BinderId(self.binders.len() as u32 - 1)
    }

    /// A variable that the text does not name, for the value of what stands at `span`.
    pub(super) fn hidden_binder(&mut self, span: Span) -> BinderId {
        let text = normalize("_");
        self.binder(&ast::Name { text, span })
    }

    /// Makes a binder stand for a variable. A hidden one takes its name.
    pub(super) fn name(&mut self, binder: BinderId, name: &ast::Name) {
        let at = binder.0 as usize;
        // A body that is thrown away does not have the binders around it.
        if self.owner.is_none() {
            return;
        }
        if &*self.binders[at] == "_" {
            (self.binders[at], self.binder_spans[at]) = (name.text.clone(), name.span);
        } else if self.binder_spans[at] != name.span {
            self.aliases.push((name.span, binder));
        }
    }

    pub(super) fn global(&mut self, callee: Callee) -> GlobalId {
        *self.global_ids.entry(callee).or_insert_with(|| {
            self.globals.push(callee);
            GlobalId(self.globals.len() as u32 - 1)
        })
    }

    pub(super) fn call(&mut self, callee: Callee, span: Span) -> TermId {
        let global = self.global(callee);
        self.add(Term::Global(global), span)
    }

    pub(super) fn construct(
        &mut self,
        constructor: &Constructor,
        fields: &[TermId],
        span: Span,
    ) -> TermId {
        self.add(Term::Construct(constructor.clone(), fields.into()), span)
    }

    pub(super) fn conditional(&mut self, [condition, yes, no]: [TermId; 3], span: Span) -> TermId {
        self.choice(condition, true, [yes, no], span)
    }

    /// A `match` on a truth value, whose first arm is for `first`.
    pub(super) fn choice(
        &mut self,
        condition: TermId,
        first: bool,
        [a, b]: [TermId; 2],
        span: Span,
    ) -> TermId {
        let arms = [(first, a), (!first, b)].map(|(value, body)| Arm {
            pattern: Pattern::Constructor(Constructor::bool(value), Box::default()),
            body,
        });
        self.add(Term::Match(condition, arms.into()), span)
    }

    /// Puts `let!`s around a term, the first outermost.
    pub(super) fn after(
        &mut self,
        lets: Vec<(BinderId, TermId)>,
        body: TermId,
        span: Span,
    ) -> TermId {
        lets.into_iter().rfold(body, |body, (binder, bound)| {
            self.add(Term::LetStrict(binder, bound, body), span)
        })
    }
}
