//! What each name in a term stands for in the core. The resolver has tied it to its binder already.

use super::{Callee, HoleKind, Lowering, MOST_REPORTED, warning};
use crate::Namespace;
use crate::check::{Meaning, Member};
use crate::names::{Binding, Globals, Occurrence, Space, occurrences_in};
use bllp_kernel::{BinderId, Constructor, Continuation, GlobalId, Term, TermId};
use bllp_syntax::surface::{self as ast, Name, TermKind};
use bllp_syntax::{Diagnostic, Edit, Label, Span};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// A variable of the text: the position of its binder among the occurrences.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable(usize);

/// What a variable stands for in the body being built.
#[derive(Clone)]
pub(super) enum Bound {
    ByName(BinderId),
    Value(BinderId),
    /// A value that is built again from its fields where it is used.
    Rebuilt(Constructor, Rc<[Bound]>),
    /// A lifted function, and the variables to pass it first.
    Lifted(usize, Rc<[Variable]>),
    Continuation(BinderId),
    /// A μ-variable inside a lifted function, which is given a function that jumps there.
    Escape(BinderId),
}

pub(super) struct Scope {
    /// In the order of the text.
    names: Vec<(Span, usize)>,
    occurrences: Vec<Occurrence>,
    /// Where each variable is used, in order.
    uses: FxHashMap<Variable, Vec<Span>>,
    /// Indexed by variable. Each is set before its scope is lowered.
    bound: Vec<Option<Bound>>,
    /// The error that each unbound name has already.
    unbound: FxHashMap<(Space, Arc<str>), usize>,
}

impl Globals for Member {
    fn is_constructor(&self, name: &str) -> bool {
        let meaning = self.meaning(Namespace::Term, name);
        matches!(meaning, Meaning::Constructor(_)) || meaning.is_hidden()
    }

    fn is_type(&self, name: &str) -> bool {
        *self.meaning(Namespace::Type, name) != Meaning::Unbound
    }

    fn is_continuation(&self, name: &str) -> bool {
        *self.meaning(Namespace::Continuation, name) != Meaning::Unbound
    }
}

impl Scope {
    pub(super) fn new(member: &Member) -> Self {
        let occurrences = occurrences_in(&member.source.text, &member.source.parse, member);
        let of_terms = (occurrences.iter().zip(0..))
            .filter(|(found, _)| matches!(found.space, Space::Term | Space::Continuation));
        let mut names: Vec<_> = of_terms.map(|(found, at)| (found.name.span, at)).collect();
        names.sort_unstable();
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        for &(span, at) in &names {
            let found = &occurrences[at];
            if let Some(variable) = variable(found).filter(|_| !found.is_declaration) {
                uses.entry(variable).or_default().push(span);
            }
        }
        Self {
            names,
            uses,
            bound: vec![None; occurrences.len()],
            occurrences,
            unbound: FxHashMap::default(),
        }
    }

    fn occurrence(&self, name: &Name) -> Option<&Occurrence> {
        let at = self.names.binary_search_by_key(&name.span, |entry| entry.0);
        Some(&self.occurrences[self.names[at.ok()?].1])
    }

    /// The variable that a name binds or uses. None for a global name and for `_`.
    pub(super) fn variable(&self, name: &Name) -> Option<Variable> {
        variable(self.occurrence(name)?)
    }

    pub(super) fn name_of(&self, variable: Variable) -> &Name {
        &self.occurrences[variable.0].name
    }

    pub(super) fn uses(&self, variable: Variable) -> &[Span] {
        self.uses.get(&variable).map_or(&[], Vec::as_slice)
    }

    /// The variables that are used in a span and declared before it.
    pub(super) fn free_in(&self, span: Span) -> impl Iterator<Item = Variable> {
        let index = |offset| self.names.partition_point(|entry| entry.0.start < offset);
        let inside = self.names[index(span.start)..index(span.end)].iter();
        let used = inside.filter_map(|entry| variable(&self.occurrences[entry.1]));
        used.filter(move |&variable| self.name_of(variable).span.start < span.start)
    }

    pub(super) fn get(&self, variable: Variable) -> Option<&Bound> {
        self.bound[variable.0].as_ref()
    }

    /// Returns what it stood for until now.
    pub(super) fn set(&mut self, variable: Variable, bound: Option<Bound>) -> Option<Bound> {
        std::mem::replace(&mut self.bound[variable.0], bound)
    }

    pub(super) fn bind(&mut self, name: &Name, bound: Bound) {
        if let Some(variable) = self.variable(name) {
            self.set(variable, Some(bound));
        }
    }

    /// A `mu` whose name goes unused is how a term aborts, so it gets no warning.
    pub(super) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.names.iter().filter_map(|&(span, at)| {
            let found = &self.occurrences[at];
            let variable = variable(found).filter(|it| it.0 == at && found.space == Space::Term)?;
            let text = &found.name.text;
            let mistaken = (found.is_in_pattern
                && (text.starts_with(char::is_uppercase) || matches!(&**text, "true" | "false")))
            .then(|| {
                format!(
                    "`{text}` is not a constructor here, so it is a variable and fits every value"
                )
            });
            if self.uses.contains_key(&variable) || text.starts_with('_') {
                let advice = "import or declare its type, or start a variable with a small letter";
                return Some(warning("not-a-constructor", span, mistaken?).note(advice));
            }
            let mut unused = warning("unused-name", span, format!("`{text}` is never used"));
            unused.notes.extend(mistaken);
            // The alternatives of a case each have the variable.
            let places = self.occurrences[at..]
                .iter()
                .filter(|it| it.binding == found.binding);
            let edits = places.map(|it| Edit {
                span: it.name.span,
                text: "_".to_owned(),
            });
            Some(unused.fix(format!("Replace `{text}` with `_`"), edits.collect()))
        })
    }
}

fn variable(found: &Occurrence) -> Option<Variable> {
    match found.binding {
        Binding::Local(binder, _) if &*found.name.text != "_" => Some(Variable(binder)),
        _ => None,
    }
}

impl<'a> Lowering<'a> {
    /// What a name that no variable hides stands for.
    pub(super) fn meaning(&self, name: &Name) -> Option<&'a Meaning> {
        let is_global = self.scope.variable(name).is_none();
        is_global.then(|| self.member.meaning(Namespace::Term, &name.text))
    }

    /// What a term stands for, if it is a variable.
    pub(super) fn as_variable(&self, term: ast::TermId) -> Option<Bound> {
        match &self.def[self.def.bare(term)].kind {
            TermKind::Name(name) => self.scope.get(self.scope.variable(name)?).cloned(),
            _ => None,
        }
    }

    pub(super) fn name(&mut self, name: &Name) -> TermId {
        if let Some(variable) = self.scope.variable(name) {
            return self.variable(variable, name.span);
        }
        if &*name.text == "_" {
            return self.hole(HoleKind::Underscore, name.span);
        }
        match self.global(Namespace::Term, name) {
            Some(global) => self.add(Term::Global(global), name.span),
            None => self.placeholder(name.span),
        }
    }

    pub(super) fn variable(&mut self, variable: Variable, span: Span) -> TermId {
        match self.scope.get(variable).cloned() {
            Some(bound) => self.use_of(&bound, span),
            None => self.placeholder(span),
        }
    }

    /// A μ-variable becomes the function that jumps to it.
    pub(super) fn use_of(&mut self, bound: &Bound, span: Span) -> TermId {
        match bound {
            Bound::ByName(binder) | Bound::Value(binder) | Bound::Escape(binder) => {
                self.add(Term::Var(*binder), span)
            }
            Bound::Rebuilt(constructor, fields) => {
                let fields: Vec<_> = fields
                    .iter()
                    .map(|field| self.use_of(field, span))
                    .collect();
                self.body.construct(constructor, &fields, span)
            }
            Bound::Lifted(position, captured) => {
                let function = self.body.call(Callee::Lifted(*position), span);
                self.matches.copied += captured.len();
                captured.iter().fold(function, |function, &variable| {
                    let argument = self.variable(variable, span);
                    self.add(Term::App(function, argument), span)
                })
            }
            Bound::Continuation(target) => {
                let binder = self.body.hidden_binder(span);
                let value = self.add(Term::Var(binder), span);
                let jump = self.add(Term::Name(Continuation::Bound(*target), value), span);
                self.add(Term::Lambda(binder, jump), span)
            }
        }
    }

    /// `[name] body`
    pub(super) fn jump(&mut self, name: &Name, body: ast::TermId, span: Span) -> TermId {
        let target = match self.scope.variable(name).and_then(|it| self.scope.get(it)) {
            Some(&Bound::Escape(binder)) => {
                let function = self.add(Term::Var(binder), name.span);
                let jump = Term::App(function, self.term(body));
                return self.add(jump, span);
            }
            Some(&Bound::Continuation(binder)) => Some(Continuation::Bound(binder)),
            _ => self
                .global(Namespace::Continuation, name)
                .map(Continuation::Assumed),
        };
        let body = self.term(body);
        match target {
            Some(target) => self.add(Term::Name(target, body), span),
            None => self.placeholder(span),
        }
    }

    fn global(&mut self, namespace: Namespace, name: &Name) -> Option<GlobalId> {
        let mention = self.member.source.mention(namespace, &name.text);
        match mention.map(|at| (at, &self.member.meanings[at])) {
            Some((at, Meaning::Item(_) | Meaning::Member(_))) => {
                return Some(self.body.global(Callee::Mention(at)));
            }
            Some((_, Meaning::Unbound)) | None => {
                let error = self.unbound(namespace, name);
                self.report_unbound(name, error);
            }
            Some(_) => {}
        }
        None
    }

    /// One error for each name, with its later places as labels.
    pub(super) fn report_unbound(&mut self, name: &Name, error: Diagnostic) {
        let space = self
            .scope
            .occurrence(name)
            .map_or(Space::Term, |it| it.space);
        let errors = &mut self.result.errors;
        let at = *self
            .scope
            .unbound
            .entry((space, name.text.clone()))
            .or_insert(errors.len());
        let Some(first) = errors.get_mut(at) else {
            return errors.push(error);
        };
        let (span, message) = (name.span, "also here".to_owned());
        let is_new = first.span != span && first.labels.iter().all(|label| label.span != span);
        if is_new && first.labels.len() < MOST_REPORTED {
            first.labels.push(Label { span, message });
        }
    }

    fn unbound(&self, namespace: Namespace, name: &Name) -> Diagnostic {
        let text = &*name.text;
        let has_namesake = self
            .scope
            .occurrence(name)
            .is_some_and(|it| it.has_namesake);
        let error = |message: String| Diagnostic::error("unbound-name", name.span, message);
        match namespace {
            _ if text == "_" => error("`_` binds nothing, so it cannot be used".to_owned())
                .note("give the `mu` a name"),
            Namespace::Continuation => {
                let error = error(format!("no `mu` binds the continuation `{text}`"));
                error.note(match has_namesake {
                    true => {
                        format!("`{text}` is a λ-variable here, and is applied without brackets")
                    }
                    false => format!(
                        "bind it with `mu {text}.`, or declare it with `assume [{text}] : …`"
                    ),
                })
            }
            _ if has_namesake => {
                error(format!("`{text}` is a continuation, not a term")).note(format!(
                    "pass it a term with `[{text}] …`; as a function it is `\\x. mu _. [{text}] x`"
                ))
            }
            _ => error(format!("`{text}` is not defined")),
        }
    }
}
