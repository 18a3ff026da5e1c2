//! Between core terms and the terms that reduction rewrites.

use super::term::{Form, Pure, Target};
use crate::rename::{Builder, global};
use crate::{Program, Symbol, recurse};
use bllp_kernel::{BinderId, Body, Continuation, Term, TermId};

/// The body of a pure definition, without its `tick`s. None for an assumption.
pub(super) fn import(program: &Program, definition: Symbol) -> Option<Pure> {
    let body = program.body(definition)?;
    let mut importer = Importer {
        program,
        definition,
        body,
        levels: vec![0; body.binders.len()],
    };
    importer.term(body.root, 0)
}

struct Importer<'a> {
    program: &'a Program,
    definition: Symbol,
    body: &'a Body,
    /// How many binders are around each binder's body.
    levels: Vec<u32>,
}

impl Importer<'_> {
    fn term(&mut self, id: TermId, depth: u32) -> Option<Pure> {
        let (body, program, definition) = (self.body, self.program, self.definition);
        let name = |x: BinderId| body.binders[x.0 as usize].clone();
        if let Term::Lambda(x, _) | Term::Mu(x, _) = body[id] {
            self.levels[x.0 as usize] = depth + 1;
        }
        recurse(|| {
            let index = |x: BinderId| depth.checked_sub(self.levels[x.0 as usize]);
            let form = match body[id] {
                Term::Var(x) => Form::Var(index(x)?),
                Term::Global(id) => Form::Global(program.resolve(definition, id)),
                Term::Lambda(x, t) => Form::Lambda(name(x), self.term(t, depth + 1)?),
                Term::Mu(a, t) => Form::Mu(name(a), self.term(t, depth + 1)?),
                Term::Name(target, t) => {
                    let target = match target {
                        Continuation::Bound(a) => Target::Bound(index(a)?),
                        Continuation::Assumed(k) => Target::Assumed(program.resolve(definition, k)),
                    };
                    Form::Name(target, self.term(t, depth)?)
                }
                Term::App(t, u) => Form::App(self.term(t, depth)?, self.term(u, depth)?),
                Term::Tick(t) => return self.term(t, depth),
                _ => return None,
            };
            Some(form.into())
        })
    }
}

/// A closed term as a body whose `GlobalId`s are the program's symbols.
pub(super) fn export(term: &Pure, program: &Program) -> Body {
    let mut builder = Builder::new();
    let root = build(term, &mut builder, &mut Vec::new());
    builder.finish(root, program)
}

fn build(term: &Pure, builder: &mut Builder, scope: &mut Vec<BinderId>) -> TermId {
    let binder = |index: u32| scope[scope.len() - 1 - index as usize];
    let built = match term.form() {
        Form::Var(index) => Term::Var(binder(*index)),
        Form::Global(symbol) => Term::Global(global(*symbol)),
        Form::Name(target, t) => {
            let target = match *target {
                Target::Bound(index) => Continuation::Bound(binder(index)),
                Target::Assumed(symbol) => Continuation::Assumed(global(symbol)),
            };
            Term::Name(target, recurse(|| build(t, builder, scope)))
        }
        Form::App(t, u) => {
            recurse(|| Term::App(build(t, builder, scope), build(u, builder, scope)))
        }
        form @ (Form::Lambda(name, t) | Form::Mu(name, t)) => {
            let binder = builder.binder(name);
            scope.push(binder);
            let t = recurse(|| build(t, builder, scope));
            scope.pop();
            match form {
                Form::Lambda(..) => Term::Lambda(binder, t),
                _ => Term::Mu(binder, t),
            }
        }
    };
    builder.term(built)
}
