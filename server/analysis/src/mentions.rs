//! The names that an item needs from outside itself.

use crate::names::{Binding, Globals, Space, occurrences_in};
use bllp_syntax::Span;
use bllp_syntax::surface::{
    Def, Item, Name, Operator, Parse, PatternKind, TermKind, Type, TypeKind, tuple_parts,
};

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
    /// Only a constructor counts, as in a pattern, where anything else is a new variable.
    pub(crate) is_pattern: bool,
    /// It is not written: sugar stands for it, if it is declared.
    pub(crate) is_implied: bool,
}

pub(crate) const BUILT_IN_TYPES: [&str; 2] = ["Int", "Bool"];
pub(crate) const LIST_CONSTRUCTORS: [&str; 2] = ["Nil", "Cons"];
pub(crate) const PAIR_CONSTRUCTOR: &str = "Pair";

/// Stands for the declarations that are not known yet, so that each name that may be one is asked for.
struct Undeclared;

impl Globals for Undeclared {
    fn is_constructor(&self, _: &str) -> bool {
        false
    }

    fn is_type(&self, _: &str) -> bool {
        true
    }

    fn is_continuation(&self, _: &str) -> bool {
        false
    }
}

/// Each name once, sorted.
pub(crate) fn mentions(text: &str, parse: &Parse) -> Vec<Mention> {
    let Parse::Item(item) = parse else {
        return Vec::new();
    };
    let written = occurrences_in(text, parse, &Undeclared)
        .into_iter()
        .filter_map(|found| {
            let is_asked = match (found.space, &*found.name.text) {
                (Space::Type, name) if BUILT_IN_TYPES.contains(&name) => false,
                (_, name) if found.is_in_pattern => name != "_",
                _ => found.binding == Binding::Global && !found.is_declaration,
            };
            Some(Mention {
                namespace: found.space.namespace().filter(|_| is_asked)?,
                name: found.name,
                is_pattern: found.is_in_pattern,
                is_implied: false,
            })
        });
    let mut all: Vec<_> = written.chain(implied(item)).collect();
    fn order(m: &Mention) -> impl Ord {
        (
            m.namespace,
            &*m.name.text,
            m.is_implied,
            m.is_pattern,
            m.name.span,
        )
    }
    all.sort_unstable_by(|a, b| order(a).cmp(&order(b)));
    all.dedup_by(|a, b| (a.namespace, &a.name.text) == (b.namespace, &b.name.text));
    all
}

/// The constructors behind lists and pairs, and the other names that decide what sugar means.
pub(crate) fn implied(item: &Item) -> Vec<Mention> {
    let mut sugar = Sugar::default();
    let mut undecided: &[Name] = &[];
    let mut functions = Vec::new();
    match item {
        Item::Def(def) => {
            sugar.definition(def);
            undecided = &def.undecided;
            // `let Box x = …` is a mistake if `Box` is a constructor.
            functions.extend(def.terms.iter().filter_map(|term| match &term.kind {
                TermKind::Function(it) if it.name.text.starts_with(char::is_uppercase) => {
                    Some((Namespace::Term, it.name.clone()))
                }
                _ => None,
            }));
        }
        Item::Assume(assume) => sugar.ty(&assume.ty),
        Item::Alias(alias) => sugar.ty(&alias.body),
        Item::Data(data) => {
            let fields = data.constructors.iter().flat_map(|c| &c.fields);
            fields.for_each(|field| sugar.ty(field));
        }
        Item::Import(_) | Item::CalculusPaper => {}
    }
    let [nil, cons] = LIST_CONSTRUCTORS;
    let constructors = [
        (nil, sugar.list),
        (cons, sugar.list),
        (PAIR_CONSTRUCTOR, sugar.pair),
    ];
    let constructors = constructors.into_iter().filter_map(|(text, span)| {
        let (span, text) = (span?, bllp_syntax::normalize(text));
        Some((Namespace::Term, Name { text, span }))
    });
    let continuations = undecided
        .iter()
        .map(|name| (Namespace::Continuation, name.clone()));
    let mention = |(namespace, name)| Mention {
        namespace,
        name,
        is_pattern: namespace == Namespace::Term,
        is_implied: true,
    };
    constructors
        .chain(functions)
        .chain(continuations)
        .map(mention)
        .collect()
}

/// A place where a list is written, and one where a pair is.
#[derive(Default)]
struct Sugar {
    list: Option<Span>,
    pair: Option<Span>,
}

impl Sugar {
    fn definition(&mut self, def: &Def) {
        let inner = def.terms.iter().flat_map(|term| term.kind.parameters());
        let typed = def
            .parameters
            .iter()
            .chain(inner)
            .filter_map(|p| p.ty.as_deref());
        typed
            .chain(def.signature.as_deref())
            .for_each(|ty| self.ty(ty));
        for term in &def.terms {
            match &term.kind {
                TermKind::List(_)
                | TermKind::Text(_)
                | TermKind::Operator(Operator::Cons | Operator::Append, ..)
                | TermKind::Partial(Operator::Cons | Operator::Append, ..)
                | TermKind::Section(Operator::Cons | Operator::Append) => {
                    self.list.get_or_insert(term.span);
                }
                TermKind::Tuple(parts) => self.tuple(parts.len(), term.span),
                TermKind::Ascription(_, ty) => self.ty(ty),
                TermKind::Instantiation(_, formula) => self.ty(&formula.body),
                _ => {}
            }
        }
        for pattern in &def.patterns {
            match &pattern.kind {
                PatternKind::List(_) | PatternKind::Text(_) | PatternKind::Cons(_) => {
                    self.list.get_or_insert(pattern.span);
                }
                PatternKind::Tuple(parts) => self.tuple(parts.len(), pattern.span),
                _ => {}
            }
        }
    }

    fn tuple(&mut self, parts: usize, span: Span) {
        if parts == 2 {
            self.pair.get_or_insert(span);
        }
    }

    fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Bot => {}
            TypeKind::Named {
                name, arguments, ..
            } => {
                self.tuple(tuple_parts(&name.text).unwrap_or(0), ty.span);
                arguments.iter().for_each(|argument| self.ty(argument));
            }
            TypeKind::Arrow(arrow) => {
                self.ty(&arrow.argument);
                self.ty(&arrow.result);
            }
            TypeKind::Labelled(inner, _)
            | TypeKind::Not(_, inner)
            | TypeKind::Forall(_, inner)
            | TypeKind::Exists(_, inner) => self.ty(inner),
        }
    }
}
