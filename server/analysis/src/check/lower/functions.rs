//! Parameters, `let`, and the functions that are lifted out of a definition.

use super::body::{Builder, Lifted};
use super::cases::{Matching, Subject};
use super::scope::{Bound, Variable};
use super::{Callee, Lowering};
use bllp_infer::Annotation;
use bllp_kernel::{Arm, BinderId, Pattern, Term, TermId};
use bllp_syntax::surface::{self as ast, Binder, Name, Parameter};
use bllp_syntax::{Diagnostic, Span, normalize};
use std::rc::Rc;
use std::sync::Arc;

/// Parameters whose `\`s are passed, and which may still have to be evaluated.
pub(super) type Passed<'a, 'b> = &'b [(&'a Parameter, BinderId)];

/// `ty -> R`, with a variable `R` of its own.
fn takes(ty: &ast::Type) -> Annotation {
    let (span, text) = (ty.span, format!("R{}'", ty.span.start).into());
    let kind = ast::TypeKind::Named {
        name: Name { text, span },
        sizes: None,
        arguments: Vec::new(),
    };
    let arrow = ast::Arrow {
        count: ast::Count::Hole,
        argument: ty.clone(),
        label: None,
        result: ast::Type { span, kind },
    };
    Annotation::Ascription(ast::Type {
        span,
        kind: ast::TypeKind::Arrow(Box::new(arrow)),
    })
}

impl<'a> Lowering<'a> {
    /// All the `\`s come first, and then what evaluates strict parameters and patterns, in order.
    pub(super) fn function(
        &mut self,
        parameters: &'a [Parameter],
        body: ast::TermId,
        span: Span,
    ) -> TermId {
        let passed: Vec<_> = parameters.iter().map(|it| (it, self.pass(it))).collect();
        let mut term = self.evaluate(&passed, body);
        for (at, &(parameter, binder)) in passed.iter().enumerate().rev() {
            let start = if at == 0 { span } else { parameter.span };
            term = self.add(Term::Lambda(binder, term), start.to(span));
            if let Some(ty) = &parameter.ty {
                self.body.annotate(term, takes(ty));
            }
        }
        term
    }

    fn pass(&mut self, parameter: &Parameter) -> BinderId {
        match &parameter.binder {
            Binder::Name(name) => {
                let binder = self.body.binder(name);
                self.scope.bind(name, Bound::ByName(binder));
                binder
            }
            Binder::Pattern(pattern) => self.body.hidden_binder(self.def[*pattern].span),
        }
    }

    pub(super) fn evaluate(&mut self, passed: Passed<'a, '_>, body: ast::TermId) -> TermId {
        let Some(at) = passed.iter().position(|entry| entry.0.is_evaluated()) else {
            return self.term(body);
        };
        let ((parameter, argument), rest) = (passed[at], &passed[at + 1..]);
        let span = parameter.span.to(self.def[body].span);
        match &parameter.binder {
            Binder::Name(name) => {
                let bound = self.add(Term::Var(argument), name.span);
                let binder = self.body.binder(name);
                self.scope.bind(name, Bound::Value(binder));
                let strict = Term::LetStrict(binder, bound, self.evaluate(rest, body));
                self.add(strict, span)
            }
            Binder::Pattern(pattern) => {
                let subject = Subject::Variable(Bound::ByName(argument), self.def[*pattern].span);
                self.one_case(Matching::Parameter, subject, *pattern, (rest, body), span)
            }
        }
    }

    pub(super) fn binding(
        &mut self,
        parameter: &'a Parameter,
        bound: ast::TermId,
        body: ast::TermId,
        span: Span,
    ) -> TermId {
        let ty = parameter.ty.as_deref();
        match &parameter.binder {
            Binder::Name(name) => {
                let bound = self.ascribed(bound, ty);
                self.let_name(name, parameter.is_strict, bound, body, span)
            }
            Binder::Pattern(pattern) => self.one_case(
                Matching::Let,
                Subject::Term(bound, ty),
                *pattern,
                (&[], body),
                span,
            ),
        }
    }

    fn let_name(
        &mut self,
        name: &Name,
        is_strict: bool,
        bound: TermId,
        body: ast::TermId,
        span: Span,
    ) -> TermId {
        let binder = self.body.binder(name);
        let kind = if is_strict {
            Bound::Value
        } else {
            Bound::ByName
        };
        self.scope.bind(name, kind(binder));
        let body = self.term(body);
        let term = match is_strict {
            true => Term::LetStrict(binder, bound, body),
            false => Term::App(self.add(Term::Lambda(binder, body), span), bound),
        };
        self.add(term, span)
    }

    pub(super) fn local_function(
        &mut self,
        id: ast::TermId,
        function: &'a ast::Function,
        span: Span,
    ) -> TermId {
        let whole = function.name.span.to(self.def[function.bound].span);
        if let Some(error) = self.mistaken_for_pattern(function) {
            return self.refuse(error);
        }
        if !function.is_recursive {
            let bound = self.function(&function.parameters, function.bound, whole);
            return self.let_name(&function.name, false, bound, function.body, span);
        }
        let captured = self.captured(whole);
        let known = self.lifted_at.get(&Some(id)).copied();
        let position = known.unwrap_or(self.lifted.len());
        self.scope
            .bind(&function.name, Bound::Lifted(position, captured.clone()));
        if known.is_none() {
            self.lift(Some(id), function.name.clone(), |this| {
                this.closed(function, &captured, whole)
            });
        }
        self.term(function.body)
    }

    /// `let Pair a b = …`, which would declare a function.
    fn mistaken_for_pattern(&self, function: &ast::Function) -> Option<Diagnostic> {
        use crate::names::Globals;
        let Name { text, span } = &function.name;
        let pattern = span.to(function.parameters.last()?.span);
        if function.is_recursive || !self.member.is_constructor(text) {
            return None;
        }
        let message =
            format!("`{text}` is a constructor, and a pattern after `let` stands in parentheses");
        let edit = bllp_syntax::Edit {
            span: pattern,
            text: format!("({})", &self.member.source.text[pattern.range()]),
        };
        Some(Diagnostic::error("syntax", pattern, message).fix("Add the parentheses", vec![edit]))
    }

    /// The outer variables that a function needs, itself or for the lifted functions that it calls.
    fn captured(&self, function: Span) -> Rc<[Variable]> {
        let mut direct: Vec<_> = self.scope.free_in(function).collect();
        direct.sort_unstable();
        direct.dedup();
        let mut captured = Vec::new();
        for variable in direct {
            match self.scope.get(variable) {
                Some(Bound::Lifted(_, further)) => captured.extend(further.iter()),
                _ => captured.push(variable),
            }
        }
        captured.sort_unstable();
        captured.dedup();
        captured.into()
    }

    fn closed(&mut self, function: &'a ast::Function, captured: &[Variable], span: Span) -> TermId {
        self.matches.copied += captured.len();
        let mut outside = Vec::new();
        for &variable in captured {
            let binder = self.body.binder(self.scope.name_of(variable));
            let inside = match self.scope.get(variable) {
                Some(Bound::Continuation(_) | Bound::Escape(_)) => Bound::Escape(binder),
                _ => Bound::ByName(binder),
            };
            outside.push((variable, binder, self.scope.set(variable, Some(inside))));
        }
        let inner = self.function(&function.parameters, function.bound, span);
        outside
            .into_iter()
            .rfold(inner, |inner, (variable, binder, bound)| {
                self.scope.set(variable, bound);
                self.add(Term::Lambda(binder, inner), span)
            })
    }

    fn lift(
        &mut self,
        origin: Option<ast::TermId>,
        name: Name,
        root: impl FnOnce(&mut Self) -> TermId,
    ) -> usize {
        let position = self.lifted.len();
        self.lifted.push(None);
        self.lifted_at.insert(origin, position);
        let outer = std::mem::replace(&mut self.body, Builder::of_lifted(position));
        let root = root(self);
        self.check_depth(root);
        let lowered = Arc::new(std::mem::replace(&mut self.body, outer).finish(root));
        self.lifted[position] = Some(Lifted { name, lowered });
        position
    }

    /// The library's `append`, for the list type that is in scope.
    pub(super) fn lift_append(&mut self, span: Span) -> Option<usize> {
        if let Some(&position) = self.lifted_at.get(&None) {
            return Some(position);
        }
        let (list, own) = (self.member.list()?, Callee::Lifted(self.lifted.len()));
        let name = |text| Name {
            text: normalize(text),
            span,
        };
        Some(self.lift(None, name("(++)"), |Self { body, .. }| {
            let binders = ["left", "right", "first", "rest"].map(|text| body.binder(&name(text)));
            let [l, r, x, xs] = binders;
            let [subject, ending, head, tail] = binders.map(|it| body.add(Term::Var(it), span));
            let (function, again) = (body.call(own, span), body.add(Term::Var(r), span));
            let appended = [tail, again]
                .into_iter()
                .fold(function, |function, argument| {
                    body.add(Term::App(function, argument), span)
                });
            let longer = body.construct(&list.cons, &[head, appended], span);
            let arms = [(list.nil, vec![], ending), (list.cons, vec![x, xs], longer)];
            let arms = arms.map(|(constructor, fields, body)| Arm {
                pattern: Pattern::Constructor(constructor, fields.into()),
                body,
            });
            let cases = body.add(Term::Match(subject, arms.into()), span);
            [l, r]
                .into_iter()
                .rfold(cases, |inner, it| body.add(Term::Lambda(it, inner), span))
        }))
    }
}
