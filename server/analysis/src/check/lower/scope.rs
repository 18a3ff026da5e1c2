//! What each name in a term refers to.

use super::{Lowering, MOST_REPORTED};
use crate::Namespace;
use crate::check::Meaning;
use bllp_kernel::{BinderId, Constructor, GlobalId, Term, TermId};
use bllp_syntax::ast::{self, Name};
use bllp_syntax::{Diagnostic, Edit, Severity};

pub(super) struct Binder<'a> {
    pub(super) name: &'a Name,
    namespace: Namespace,
    shadowed: Option<BinderId>,
    is_used: bool,
}

impl<'a> Lowering<'a> {
    /// Lowers `body` with `names` bound.
    pub(super) fn under(
        &mut self,
        namespace: Namespace,
        names: &'a [Name],
        body: ast::TermId,
    ) -> (Vec<BinderId>, TermId) {
        let ids: Vec<_> = (self.binders.len() as u32..)
            .map(BinderId)
            .take(names.len())
            .collect();
        for (name, &id) in names.iter().zip(&ids) {
            let shadowed = self.scope.insert((namespace, &name.text), id);
            self.binders.push(Binder {
                name,
                namespace,
                shadowed,
                is_used: false,
            });
        }
        let body = self.term(body);
        for id in ids.iter().rev() {
            let Binder { name, shadowed, .. } = self.binders[id.0 as usize];
            match shadowed {
                Some(outer) => self.scope.insert((namespace, &name.text), outer),
                None => self.scope.remove(&(namespace, &*name.text)),
            };
        }
        (ids, body)
    }

    pub(super) fn under_one(
        &mut self,
        namespace: Namespace,
        name: &'a Name,
        body: ast::TermId,
    ) -> (BinderId, TermId) {
        let (ids, body) = self.under(namespace, std::slice::from_ref(name), body);
        (ids[0], body)
    }

    pub(super) fn constructor(&self, name: &Name) -> Option<&'a Constructor> {
        let is_local = self.scope.contains_key(&(Namespace::Term, &*name.text));
        match self.member.meaning(Namespace::Term, &name.text) {
            Meaning::Constructor(constructor) if !is_local => Some(constructor),
            _ => None,
        }
    }

    pub(super) fn variable(&mut self, name: &'a Name) -> TermId {
        let term = (self.local(Namespace::Term, name).map(Term::Var))
            .or_else(|| self.global(Namespace::Term, name).map(Term::Global))
            .unwrap_or_else(|| self.placeholder(None));
        self.add(term, name.span)
    }

    pub(super) fn local(&mut self, namespace: Namespace, name: &Name) -> Option<BinderId> {
        let id = *self
            .scope
            .get(&(namespace, &*name.text))
            .filter(|_| &*name.text != "_")?;
        self.binders[id.0 as usize].is_used = true;
        Some(id)
    }

    pub(super) fn global(&mut self, namespace: Namespace, name: &'a Name) -> Option<GlobalId> {
        let mention = self.member.source.mention(namespace, &name.text);
        match mention.map(|at| (at, &self.member.meanings[at])) {
            Some((at, Meaning::Item(_) | Meaning::Member(_))) => {
                return Some(*self.global_ids[at].get_or_insert_with(|| {
                    self.globals.push(at);
                    GlobalId(self.globals.len() as u32 - 1)
                }));
            }
            Some((_, Meaning::Unbound)) | None => self.report_unbound(namespace, name),
            Some(_) => {}
        }
        None
    }

    /// One error for each name, with its later places as labels.
    pub(super) fn report_unbound(&mut self, namespace: Namespace, name: &'a Name) {
        let text = &*name.text;
        let errors = &mut self.result.errors;
        let at = *self
            .unbound
            .entry((namespace, text))
            .or_insert(errors.len());
        if let Some(error) = errors.get_mut(at) {
            if error.labels.len() < MOST_REPORTED {
                let message = "also here".to_owned();
                error.labels.push(bllp_syntax::Label {
                    span: name.span,
                    message,
                });
            }
            return;
        }
        let is_bound_as = |other| self.scope.contains_key(&(other, text));
        let error = |message: String| Diagnostic::error("unbound-name", name.span, message);
        errors.push(match namespace {
            _ if text == "_" => error("`_` binds nothing, so it cannot be used".to_owned())
                .note("write a term here, or give the binder a name"),
            Namespace::Continuation => {
                let error = error(format!("no `mu` binds the continuation `{text}`"));
                error.note(match is_bound_as(Namespace::Term) {
                    true => {
                        format!("`{text}` is a λ-variable here, and is applied without brackets")
                    }
                    false => format!(
                        "bind it with `mu {text}.`, or declare it with `assume [{text}] : …`"
                    ),
                })
            }
            _ if is_bound_as(Namespace::Continuation) => {
                error(format!("`{text}` is a continuation, not a term")).note(format!(
                    "pass it a term with `[{text}] …`; as a function it is `\\x. mu _. [{text}] x`"
                ))
            }
            _ => error(format!("`{text}` is not defined")),
        });
    }
}

impl Binder<'_> {
    /// A `mu` whose name goes unused is how a term aborts, so it gets no warning.
    pub(super) fn warning(&self) -> Option<Diagnostic> {
        let Name { text, span } = self.name;
        if self.is_used || self.namespace != Namespace::Term || text.starts_with('_') {
            return None;
        }
        let edit = Edit {
            span: *span,
            text: "_".to_owned(),
        };
        let warning = Diagnostic::error("unused-name", *span, format!("`{text}` is never used"));
        Some(Diagnostic {
            severity: Severity::Warning,
            ..warning.fix(format!("Replace `{text}` with `_`"), vec![edit])
        })
    }
}
