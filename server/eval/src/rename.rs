//! Building a printable term out of pieces of others, with no variable captured.

use crate::{Printer, Program, Symbol, recurse};
use bllp_kernel::{BinderId, Body, Continuation, GlobalId, Pattern, Term, TermId};
use bllp_poly::Notation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A body under construction, whose `GlobalId`s are the symbols of a program.
pub(crate) struct Builder {
    body: Body,
}

/// λ- and μ-variables do not shadow each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Variables,
    Continuations,
}

struct Scopes<'a> {
    program: &'a Program,
    body: &'a Body,
    /// For each name, the binders around the current term that still have it.
    open: FxHashMap<(Namespace, &'a str), Vec<BinderId>>,
    /// Indexed by `BinderId`.
    captures: Vec<bool>,
}

impl Builder {
    pub(crate) fn new() -> Self {
        let body = Body {
            terms: Vec::new(),
            binders: Vec::new(),
            root: TermId(0),
        };
        Self { body }
    }

    pub(crate) fn size(&self) -> usize {
        self.body.terms.len()
    }

    pub(crate) fn term(&mut self, term: Term) -> TermId {
        self.body.terms.push(term);
        TermId(self.body.terms.len() as u32 - 1)
    }

    pub(crate) fn binder(&mut self, name: &Arc<str>) -> BinderId {
        self.body.binders.push(name.clone());
        BinderId(self.body.binders.len() as u32 - 1)
    }

    /// Renames the binders that would capture a variable, and only those.
    pub(crate) fn finish(self, root: TermId, program: &Program) -> Body {
        let mut body = Body { root, ..self.body };
        let mut scopes = Scopes {
            program,
            body: &body,
            open: FxHashMap::default(),
            captures: vec![false; body.binders.len()],
        };
        scopes.visit(root);
        let captures = scopes.captures;
        let globals = program.symbols().map(|symbol| program.name(symbol));
        let taken: FxHashSet<Arc<str>> = body.binders.iter().chain(globals).cloned().collect();
        let mut suffixes = FxHashMap::<String, usize>::default();
        for (name, _) in (body.binders.iter_mut().zip(captures)).filter(|pair| pair.1) {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
            let stem = if &**name == "_" { "v" } else { stem }.to_owned();
            let suffix = suffixes.entry(stem.clone()).or_default();
            while taken.contains(name) {
                *suffix += 1;
                *name = format!("{stem}{suffix}").into();
            }
        }
        body
    }
}

/// The `GlobalId` of a symbol in a built body.
pub(crate) fn global(symbol: Symbol) -> GlobalId {
    GlobalId(symbol.0)
}

/// A printer for a built body.
pub(crate) fn printer<'a>(body: &'a Body, program: &'a Program, notation: Notation) -> Printer<'a> {
    Printer::new(body, |id| program.name(Symbol(id.0)), notation).styled(program.style)
}

impl<'a> Scopes<'a> {
    fn name(&self, binder: BinderId) -> &'a str {
        &self.body.binders[binder.0 as usize]
    }

    fn visit(&mut self, id: TermId) {
        use Namespace::{Continuations, Variables};
        let (body, program) = (self.body, self.program);
        recurse(|| match &body[id] {
            Term::Var(binder) => self.mention(Variables, self.name(*binder), Some(*binder)),
            Term::Global(id) => self.mention(Variables, program.name(Symbol(id.0)), None),
            Term::Name(target, inner) => {
                match *target {
                    Continuation::Bound(a) => self.mention(Continuations, self.name(a), Some(a)),
                    Continuation::Assumed(id) => {
                        self.mention(Continuations, program.name(Symbol(id.0)), None);
                    }
                }
                self.visit(*inner);
            }
            Term::Lambda(binder, inner) => self.under(Variables, &[*binder], *inner),
            Term::Mu(binder, inner) => self.under(Continuations, &[*binder], *inner),
            Term::LetStrict(binder, bound, inner) => {
                self.visit(*bound);
                self.under(Variables, &[*binder], *inner);
            }
            Term::Match(scrutinee, arms) => {
                self.visit(*scrutinee);
                for arm in arms {
                    match &arm.pattern {
                        Pattern::Constructor(_, fields) => self.under(Variables, fields, arm.body),
                        Pattern::Any(binder) => self.under(Variables, &[*binder], arm.body),
                    }
                }
            }
            other => other.parts().into_iter().for_each(|part| self.visit(part)),
        });
    }

    fn under(&mut self, namespace: Namespace, binders: &[BinderId], inner: TermId) {
        for &binder in binders {
            let key = (namespace, self.name(binder));
            self.open.entry(key).or_default().push(binder);
        }
        self.visit(inner);
        for &binder in binders.iter().rev() {
            let key = (namespace, self.name(binder));
            if let Some(open) = self.open.get_mut(&key) {
                open.pop_if(|last| *last == binder);
            }
        }
    }

    /// Every binder of this name between an occurrence and its own binder must give the name up.
    fn mention(&mut self, namespace: Namespace, name: &'a str, own: Option<BinderId>) {
        if own.is_some_and(|binder| self.captures[binder.0 as usize]) {
            return;
        }
        // Sugar has variables that the text does not name.
        if let Some(binder) = own.filter(|_| name == "_") {
            return self.captures[binder.0 as usize] = true;
        }
        if let Some(open) = self.open.get_mut(&(namespace, name)) {
            while let Some(binder) = open.pop_if(|last| Some(*last) != own) {
                self.captures[binder.0 as usize] = true;
            }
        }
    }
}
