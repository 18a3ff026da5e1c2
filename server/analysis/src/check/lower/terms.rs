//! Each form of term.

use super::operations::{BuiltIn, Operand};
use super::scope::Bound;
use super::{HoleKind, Lowering, cases, outside_paper};
use crate::check::Meaning;
use bllp_infer::Annotation;
use bllp_kernel::{Calculus, Constructor, Term, TermId};
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Sugar, TermKind};

/// A head that is taken together with its arguments.
pub(super) enum Head<'a> {
    Constructor(&'a Constructor),
    BuiltIn(BuiltIn),
    Other,
}

impl<'a> Lowering<'a> {
    pub(super) fn term(&mut self, id: ast::TermId) -> TermId {
        let span = self.def[id].span;
        if std::mem::replace(&mut self.is_lowered[id.0 as usize], true) {
            self.matches.copied += match &self.def[id].kind {
                TermKind::Text(text) => 2 * text.len(),
                _ => 1,
            };
        }
        if self.matches.is_past_limit() {
            return self.too_many_cases(span);
        }
        let core = self.form(id, span);
        self.body.became(id, core);
        core
    }

    fn form(&mut self, id: ast::TermId, span: Span) -> TermId {
        match &self.def[id].kind {
            TermKind::Name(_) | TermKind::App(..) | TermKind::Section(_) => self.application(id),
            TermKind::Int(value) => self.add(Term::Int(*value), span),
            TermKind::Character(c) => self.character(*c, span),
            TermKind::Text(text) => self.text(text, span),
            TermKind::Hole => self.hole(HoleKind::Question, span),
            TermKind::Parenthesized(inner) => self.term(*inner),
            TermKind::Tuple(parts) => self.tuple(parts, span),
            TermKind::List(elements) => self.list(elements, span),
            TermKind::Ascription(inner, ty) => self.ascribed(*inner, Some(ty)),
            TermKind::Instantiation(inner, formula) => self.instantiated(*inner, formula),
            TermKind::Lambda(parameters, body) => self.function(parameters, *body, span),
            TermKind::Mu(name, body) => self.mu(name, *body, span),
            TermKind::Named(name, body) => self.jump(name, *body, span),
            TermKind::Let(parameter, bound, body) => self.binding(parameter, *bound, *body, span),
            TermKind::Function(function) => self.local_function(id, function, span),
            TermKind::Match(scrutinee, cases) => self.matching(*scrutinee, cases, span),
            TermKind::If(condition, yes, no) => self.conditional(*condition, [*yes, *no], span),
            TermKind::Operator(operator, symbol, left, right) => {
                let operands = [*left, *right].map(Operand::Term);
                self.operator(*operator, *symbol, operands, span)
            }
            TermKind::Partial(operator, symbol, given) => {
                self.partial(*operator, *symbol, *given, span)
            }
            TermKind::Negation(inner) => self.negation(*inner, span),
            TermKind::Tick(inner) => {
                let tick = Term::Tick(self.term(*inner));
                self.add(tick, span)
            }
        }
    }

    pub(super) fn ascribed(&mut self, inner: ast::TermId, ty: Option<&ast::Type>) -> TermId {
        let term = self.term(inner);
        if let Some(ty) = ty {
            self.body.annotate(term, Annotation::Ascription(ty.clone()));
        }
        term
    }

    fn instantiated(&mut self, inner: ast::TermId, formula: &ast::Formula) -> TermId {
        let term = self.term(inner);
        self.body
            .annotate(term, Annotation::Instantiation(formula.clone()));
        term
    }

    fn mu(&mut self, name: &ast::Name, body: ast::TermId, span: Span) -> TermId {
        let binder = self.body.binder(name);
        self.scope.bind(name, Bound::Continuation(binder));
        let mu = Term::Mu(binder, self.term(body));
        self.add(mu, span)
    }

    /// A `not` around the condition only swaps the branches.
    fn conditional(
        &mut self,
        mut condition: ast::TermId,
        branches: [ast::TermId; 2],
        span: Span,
    ) -> TermId {
        let mut is_swapped = false;
        while let TermKind::App(function, inner) = self.def[self.def.bare(condition)].kind
            && matches!(
                self.head(self.def.bare(function)),
                Head::BuiltIn(BuiltIn::Not)
            )
        {
            (condition, is_swapped) = (inner, !is_swapped);
        }
        let condition = self.term(condition);
        let [first, second] = branches.map(|branch| self.term(branch));
        let (yes, no) = if is_swapped {
            (second, first)
        } else {
            (first, second)
        };
        self.body.conditional([condition, yes, no], span)
    }

    fn character(&mut self, c: char, span: Span) -> TermId {
        self.add(Term::Int(u32::from(c).into()), span)
    }

    fn text(&mut self, text: &str, span: Span) -> TermId {
        let elements = text.chars().map(|c| self.character(c, span)).collect();
        self.conses(elements, span)
    }

    fn list(&mut self, elements: &[ast::TermId], span: Span) -> TermId {
        let lowered = elements.iter().map(|&element| self.term(element)).collect();
        self.conses(lowered, span)
    }

    fn conses(&mut self, elements: Vec<TermId>, span: Span) -> TermId {
        let Some(list) = self.member.list() else {
            return self.placeholder(span);
        };
        let nil = self.body.construct(&list.nil, &[], span);
        elements.into_iter().rfold(nil, |tail, head| {
            self.body.construct(&list.cons, &[head, tail], span)
        })
    }

    fn tuple(&mut self, parts: &[ast::TermId], span: Span) -> TermId {
        let fields: Vec<_> = parts.iter().map(|&part| self.term(part)).collect();
        match self.member.tuple(parts.len()) {
            Some(tuple) => self.body.construct(&tuple, &fields, span),
            None => self.placeholder(span),
        }
    }

    pub(super) fn head(&self, head: ast::TermId) -> Head<'a> {
        match &self.def[head].kind {
            TermKind::Section(operator) => Head::BuiltIn(BuiltIn::Operator(*operator)),
            TermKind::Name(name) => match self.meaning(name) {
                Some(Meaning::Constructor(constructor)) => Head::Constructor(constructor),
                Some(Meaning::Unbound) => {
                    BuiltIn::named(&name.text).map_or(Head::Other, Head::BuiltIn)
                }
                _ => Head::Other,
            },
            _ => Head::Other,
        }
    }

    /// The head of an application, and the applications and parentheses around it, innermost first.
    pub(super) fn spine(&self, mut head: ast::TermId) -> (ast::TermId, Vec<ast::TermId>) {
        let mut spine = Vec::new();
        while let TermKind::App(inner, _) | TermKind::Parenthesized(inner) = self.def[head].kind {
            spine.push(head);
            head = inner;
        }
        spine.reverse();
        (head, spine)
    }

    pub(super) fn argument(&self, node: ast::TermId) -> Option<ast::TermId> {
        match self.def[node].kind {
            TermKind::App(_, argument) => Some(argument),
            _ => None,
        }
    }

    pub(super) fn arguments(&self, spine: &[ast::TermId]) -> Vec<ast::TermId> {
        spine
            .iter()
            .filter_map(|&node| self.argument(node))
            .collect()
    }

    fn application(&mut self, id: ast::TermId) -> TermId {
        let def = self.def;
        let (mut head, spine) = self.spine(id);
        let mut rest = &spine[..];
        let mut term = match (self.head(head), &def[head].kind) {
            (Head::Constructor(constructor), _) => {
                return self.construction(constructor, &spine, id);
            }
            (Head::BuiltIn(_), _) if self.calculus == Calculus::Paper => {
                let (span, what) = (def[head].span, "a built-in function");
                self.refuse(outside_paper(&Sugar { span, what }))
            }
            (Head::BuiltIn(function), _) => {
                let given = spine
                    .iter()
                    .enumerate()
                    .filter_map(|(at, &node)| Some((at, self.argument(node)?)));
                let given: Vec<_> = given.take(function.arity()).collect();
                let symbol = def[head].span;
                if let Some(&(last, _)) = given.last() {
                    (head, rest) = (spine[last], &spine[last + 1..]);
                }
                let arguments: Vec<_> = given.into_iter().map(|entry| entry.1).collect();
                self.built_in(function, symbol, &arguments, def[head].span)
            }
            (Head::Other, TermKind::Name(name)) => self.name(name),
            (Head::Other, _) => self.term(head),
        };
        self.body.became(head, term);
        for &node in rest {
            if let Some(argument) = self.argument(node) {
                self.passed = Some(def.bare(argument));
                let application = Term::App(term, self.term(argument));
                term = self.add(application, def[node].span);
            }
            self.body.became(node, term);
        }
        term
    }

    /// One that is passed to a function stands under a `\` for each field that it lacks.
    fn construction(
        &mut self,
        constructor: &Constructor,
        spine: &[ast::TermId],
        id: ast::TermId,
    ) -> TermId {
        let (def, text) = (self.def, &self.member.source.text);
        let (span, wanted) = (def[id].span, constructor.decl().fields.len());
        let (is_passed, arguments) = (self.passed == Some(id), self.arguments(spine));
        let mut fields: Vec<_> = arguments.iter().map(|&field| self.term(field)).collect();
        let Some(error) = cases::arity(constructor, fields.len(), span) else {
            return self.body.construct(constructor, &fields, span);
        };
        if let [only] = arguments[..]
            && let TermKind::Tuple(parts) = &def[only].kind
            && parts.len() == wanted
        {
            let parts: Vec<_> = parts.iter().map(|&part| def[part].span).collect();
            return self.refuse(cases::untupled(error, def[only].span, &parts, text));
        }
        if !is_passed || fields.len() > wanted {
            return self.refuse(match fields.is_empty() {
                true => cases::as_function(error, wanted, text),
                false => error,
            });
        }
        let lacking: Vec<_> = (fields.len()..wanted)
            .map(|_| self.body.hidden_binder(span))
            .collect();
        fields.extend(lacking.iter().map(|&it| self.add(Term::Var(it), span)));
        let built = self.body.construct(constructor, &fields, span);
        (lacking.into_iter()).rfold(built, |body, it| self.add(Term::Lambda(it, body), span))
    }
}
