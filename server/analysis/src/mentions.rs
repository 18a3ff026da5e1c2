//! The names that an item needs from outside itself.
//!
//! This runs on the caller's thread, so it walks with a stack of its own and does not recurse.

use bllp_syntax::ast::{self, Name, TermKind, TypeKind};
use rustc_hash::FxHashMap;

/// Names in different namespaces never meet. Sizes, the fourth kind, are never global.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Namespace {
    /// λ-variables, definitions and constructors.
    Term,
    /// μ-variables.
    Continuation,
    Type,
}

pub(crate) struct Mention {
    pub(crate) namespace: Namespace,
    /// Its first occurrence.
    pub(crate) name: Name,
    /// It only heads patterns, where anything but a constructor is a new variable.
    pub(crate) is_pattern: bool,
}

pub(crate) const BUILT_IN_TYPES: [&str; 2] = ["Int", "Bool"];

/// Whether an undeclared type name is a variable: one capital, with any digits or primes.
pub(crate) fn is_type_variable(name: &str) -> bool {
    let mut letters = name.chars();
    letters.next().is_some_and(char::is_uppercase)
        && letters.all(|c| c.is_ascii_digit() || matches!(c, '\'' | '′'))
}

/// Each name once, sorted.
pub(crate) fn mentions(item: &ast::Item) -> Vec<Mention> {
    let mut walk = Walk::default();
    match item {
        ast::Item::Def(def) => {
            walk.under(Namespace::Term, &def.parameters, Step::Term(def, def.body));
            walk.steps.extend(def.signature.iter().map(Step::Type));
        }
        ast::Item::Assume(assume) => walk.steps.push(Step::Type(&assume.ty)),
        ast::Item::Alias(alias) => {
            walk.under(Namespace::Type, &alias.parameters, Step::Type(&alias.body));
        }
        ast::Item::Data(data) => {
            let fields = data.constructors.iter().flat_map(|c| &c.fields);
            walk.steps.extend(fields.map(Step::Type));
            walk.steps
                .push(Step::Bind(Namespace::Type, &data.parameters));
        }
        ast::Item::Import(_) | ast::Item::CalculusPaper => {}
    }
    walk.finish()
}

enum Step<'a> {
    Term(&'a ast::Def, ast::TermId),
    Type(&'a ast::Type),
    Bind(Namespace, &'a [Name]),
    Unbind(Namespace, &'a [Name]),
}

#[derive(Default)]
struct Walk<'a> {
    steps: Vec<Step<'a>>,
    /// How many binders of each name are around the current place.
    bound: FxHashMap<(Namespace, &'a str), u32>,
    found: Vec<(Namespace, &'a Name, bool)>,
}

impl<'a> Walk<'a> {
    fn finish(mut self) -> Vec<Mention> {
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Term(def, term) => self.term(def, term),
                Step::Type(ty) => self.ty(ty),
                Step::Bind(namespace, names) => self.count(namespace, names, 1),
                Step::Unbind(namespace, names) => self.count(namespace, names, -1),
            }
        }
        let mut found = self.found;
        found.sort_unstable_by_key(|&(namespace, name, is_pattern)| {
            (namespace, &*name.text, is_pattern, name.span)
        });
        found.dedup_by_key(|&mut (namespace, name, _)| (namespace, &*name.text));
        let mention = |(namespace, name, is_pattern): (_, &Name, _)| Mention {
            namespace,
            name: name.clone(),
            is_pattern,
        };
        found.into_iter().map(mention).collect()
    }

    fn count(&mut self, namespace: Namespace, names: &'a [Name], change: i32) {
        for name in names {
            let count = self.bound.entry((namespace, &name.text)).or_default();
            *count = count.saturating_add_signed(change);
        }
    }

    fn under(&mut self, namespace: Namespace, names: &'a [Name], step: Step<'a>) {
        let (bind, unbind) = (Step::Bind(namespace, names), Step::Unbind(namespace, names));
        self.steps.extend([unbind, step, bind]);
    }

    fn occurrence(&mut self, namespace: Namespace, name: &'a Name) {
        if self
            .bound
            .get(&(namespace, &*name.text))
            .is_none_or(|&n| n == 0)
        {
            self.found.push((namespace, name, false));
        }
    }

    fn term(&mut self, def: &'a ast::Def, id: ast::TermId) {
        use std::slice::from_ref;
        let term = |id: &ast::TermId| Step::Term(def, *id);
        let kind = &def[id].kind;
        match kind {
            TermKind::Lambda(names, body) => return self.under(Namespace::Term, names, term(body)),
            TermKind::Mu(name, body) => {
                return self.under(Namespace::Continuation, from_ref(name), term(body));
            }
            TermKind::Let {
                name, bound, body, ..
            } => {
                self.steps.push(term(bound));
                return self.under(Namespace::Term, from_ref(name), term(body));
            }
            TermKind::Match(scrutinee, arms) => {
                self.steps.push(term(scrutinee));
                for arm in arms {
                    self.found.push((Namespace::Term, &arm.head, true));
                    let names = match arm.fields.is_empty() {
                        true => from_ref(&arm.head),
                        false => &arm.fields,
                    };
                    self.under(Namespace::Term, names, term(&arm.body));
                }
                return;
            }
            TermKind::Name(name) => self.occurrence(Namespace::Term, name),
            TermKind::Named(name, _) => self.occurrence(Namespace::Continuation, name),
            TermKind::Ascription(_, ty) => self.steps.push(Step::Type(ty)),
            TermKind::Instantiation(_, formula) => self.steps.push(Step::Type(&formula.body)),
            _ => {}
        }
        self.steps.extend(kind.parts().map(|part| term(&part)));
    }

    fn ty(&mut self, ty: &'a ast::Type) {
        match &ty.kind {
            TypeKind::Bot => {}
            TypeKind::Named {
                name, arguments, ..
            } => {
                if !BUILT_IN_TYPES.contains(&&*name.text) {
                    self.occurrence(Namespace::Type, name);
                }
                self.steps.extend(arguments.iter().map(Step::Type));
            }
            TypeKind::Arrow(arrow) => {
                self.steps
                    .extend([&arrow.argument, &arrow.result].map(Step::Type));
            }
            TypeKind::Forall(names, body) => self.under(Namespace::Type, names, Step::Type(body)),
            TypeKind::Labelled(inner, _) | TypeKind::Not(_, inner) | TypeKind::Exists(_, inner) => {
                self.steps.push(Step::Type(inner));
            }
        }
    }
}
