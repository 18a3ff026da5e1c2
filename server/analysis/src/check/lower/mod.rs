//! Surface terms to core terms: names resolved, `let` and `if` desugared, annotations set aside.

mod cases;
mod patterns;
mod scope;

use super::{Checked, Member};
use crate::Namespace;
use bllp_infer::Annotation;
use bllp_kernel::{
    Arm, BinderId, Body, Constructor, Continuation, GlobalId, Operator, Pattern, Term, TermId,
};
use bllp_syntax::ast::{self, Name, TermKind};
use bllp_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use scope::Binder;
use std::sync::Arc;

/// The most errors for one definition, and the most places for one error.
const MOST_REPORTED: usize = 20;

/// The core term of a definition, and how it lies in the text.
pub struct Lowered {
    /// With the parameters as outer `Lambda`s.
    pub body: Arc<Body>,
    /// Indexed by `TermId`. A term's span leaves out the parentheses around it.
    pub spans: Vec<Span>,
    /// Indexed by `BinderId`.
    pub binder_spans: Vec<Span>,
    pub(crate) annotations: Vec<(TermId, Annotation)>,
    /// The mention behind each `GlobalId`.
    pub(crate) globals: Vec<usize>,
    /// Indexed by `ast::TermId`.
    core: Vec<Option<TermId>>,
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
}

/// Gives `result` a body, or errors, or neither if the fault lies in another item.
pub(super) fn lower(def: &ast::Def, member: &Member, result: &mut Checked) {
    let mut lowering = Lowering {
        def,
        member,
        terms: Vec::with_capacity(def.terms.len()),
        spans: Vec::with_capacity(def.terms.len()),
        binders: Vec::new(),
        scope: FxHashMap::default(),
        annotations: Vec::new(),
        globals: Vec::new(),
        global_ids: vec![None; member.meanings.len()],
        core: vec![None; def.terms.len()],
        unbound: FxHashMap::default(),
        is_whole: true,
        result,
    };
    let start = def.parameters.first().map_or(def.equals, |name| name.span);
    let root = lowering.function(&def.parameters, def.body, start.to(def[def.body].span));
    lowering.finish(root);
}

struct Lowering<'a> {
    def: &'a ast::Def,
    member: &'a Member,
    terms: Vec<Term>,
    spans: Vec<Span>,
    binders: Vec<Binder<'a>>,
    scope: FxHashMap<(Namespace, &'a str), BinderId>,
    annotations: Vec<(TermId, Annotation)>,
    globals: Vec<usize>,
    /// Indexed by mention.
    global_ids: Vec<Option<GlobalId>>,
    core: Vec<Option<TermId>>,
    /// The error that each unbound name has already.
    unbound: FxHashMap<(Namespace, &'a str), usize>,
    /// Whether no placeholder stands for a part that could not be lowered.
    is_whole: bool,
    result: &'a mut Checked,
}

impl<'a> Lowering<'a> {
    fn finish(mut self, root: TermId) {
        let result = self.result;
        result.errors.truncate(MOST_REPORTED);
        if !self.is_whole || !result.errors.is_empty() {
            return result.warnings.clear();
        }
        result
            .warnings
            .extend(self.binders.iter().filter_map(Binder::warning));
        result.warnings.truncate(MOST_REPORTED);
        // These are kept for every definition, so spare room adds up.
        result.warnings.shrink_to_fit();
        self.terms.shrink_to_fit();
        self.spans.shrink_to_fit();
        result.lowered = Some(Arc::new(Lowered {
            body: Arc::new(Body {
                terms: self.terms,
                binders: self.binders.iter().map(|b| b.name.text.clone()).collect(),
                root,
            }),
            spans: self.spans,
            binder_spans: self.binders.iter().map(|b| b.name.span).collect(),
            annotations: self.annotations,
            globals: self.globals,
            core: self.core,
        }));
    }

    fn add(&mut self, term: Term, span: Span) -> TermId {
        self.terms.push(term);
        self.spans.push(span);
        TermId(self.terms.len() as u32 - 1)
    }

    fn placeholder(&mut self, error: Option<Diagnostic>) -> Term {
        self.is_whole = false;
        self.result.errors.extend(error);
        Term::Int(0)
    }

    fn function(&mut self, names: &'a [Name], body: ast::TermId, span: Span) -> TermId {
        let (ids, mut term) = self.under(Namespace::Term, names, body);
        for (at, id) in ids.into_iter().enumerate().rev() {
            let start = if at == 0 { span } else { names[at].span };
            term = self.add(Term::Lambda(id, term), start.to(span));
        }
        term
    }

    fn term(&mut self, id: ast::TermId) -> TermId {
        let ast::Term { span, kind } = &self.def[id];
        let core = match kind {
            TermKind::Parenthesized(inner) => self.term(*inner),
            TermKind::Ascription(inner, ty) => {
                self.annotated(*inner, Annotation::Ascription((**ty).clone()))
            }
            TermKind::Instantiation(inner, formula) => {
                self.annotated(*inner, Annotation::Instantiation((**formula).clone()))
            }
            TermKind::Lambda(names, body) => self.function(names, *body, *span),
            TermKind::Name(_) | TermKind::App(..) => self.application(id),
            _ => {
                let term = self.form(kind, *span);
                self.add(term, *span)
            }
        };
        self.core[id.0 as usize] = Some(core);
        core
    }

    fn annotated(&mut self, inner: ast::TermId, annotation: Annotation) -> TermId {
        let term = self.term(inner);
        self.annotations.push((term, annotation));
        term
    }

    /// The forms that become one new term at their own span.
    fn form(&mut self, kind: &'a TermKind, span: Span) -> Term {
        match kind {
            TermKind::Int(value) => Term::Int(*value),
            TermKind::Tick(inner) => Term::Tick(self.term(*inner)),
            TermKind::Operator(op, left, right) => {
                Term::Operator(operator(*op), self.term(*left), self.term(*right))
            }
            TermKind::Mu(name, body) => {
                let (binder, body) = self.under_one(Namespace::Continuation, name, *body);
                Term::Mu(binder, body)
            }
            TermKind::Named(name, body) => {
                let target = (self
                    .local(Namespace::Continuation, name)
                    .map(Continuation::Bound))
                .or_else(|| {
                    self.global(Namespace::Continuation, name)
                        .map(Continuation::Assumed)
                });
                let body = self.term(*body);
                target.map_or_else(|| self.placeholder(None), |target| Term::Name(target, body))
            }
            TermKind::Let {
                strict,
                name,
                bound,
                body,
            } => {
                let bound = self.term(*bound);
                let (binder, body) = self.under_one(Namespace::Term, name, *body);
                match strict {
                    true => Term::LetStrict(binder, bound, body),
                    false => Term::App(self.add(Term::Lambda(binder, body), span), bound),
                }
            }
            TermKind::If(condition, yes, no) => {
                let condition = self.term(*condition);
                let arms = [(true, *yes), (false, *no)].map(|(value, body)| Arm {
                    pattern: Pattern::Constructor(Constructor::bool(value), Box::default()),
                    body: self.term(body),
                });
                Term::Match(condition, arms.into())
            }
            TermKind::Match(scrutinee, arms) => self.matching(*scrutinee, arms, span),
            _ => self.placeholder(None),
        }
    }

    /// A head and its arguments, taken together because a constructor needs all of them.
    fn application(&mut self, id: ast::TermId) -> TermId {
        let def = self.def;
        let mut spine = Vec::new();
        let mut head = id;
        while let TermKind::App(inner, _) | TermKind::Parenthesized(inner) = def[head].kind {
            spine.push(head);
            head = inner;
        }
        let argument = |node: &ast::TermId| match def[*node].kind {
            TermKind::App(_, argument) => Some(argument),
            _ => None,
        };
        let mut term = match &def[head].kind {
            TermKind::Name(name) => match self.constructor(name) {
                Some(constructor) => {
                    let arguments = spine.iter().rev().filter_map(argument);
                    let fields: Box<[_]> = arguments.map(|field| self.term(field)).collect();
                    let term = match cases::arity(constructor, fields.len(), def[id].span) {
                        None => Term::Construct(constructor.clone(), fields),
                        error => self.placeholder(error),
                    };
                    return self.add(term, def[id].span);
                }
                None => self.variable(name),
            },
            _ => self.term(head),
        };
        self.core[head.0 as usize] = Some(term);
        for node in spine.iter().rev() {
            if let Some(argument) = argument(node) {
                let application = Term::App(term, self.term(argument));
                term = self.add(application, def[*node].span);
            }
            self.core[node.0 as usize] = Some(term);
        }
        term
    }
}

fn operator(operator: ast::Operator) -> Operator {
    match operator {
        ast::Operator::Add => Operator::Add,
        ast::Operator::Subtract => Operator::Subtract,
        ast::Operator::Multiply => Operator::Multiply,
        ast::Operator::Less => Operator::Less,
        ast::Operator::LessOrEqual => Operator::LessOrEqual,
        ast::Operator::Equal => Operator::Equal,
    }
}
