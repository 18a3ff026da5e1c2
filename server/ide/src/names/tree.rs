//! The names of an item that parses.

use super::scopes::Scopes;
use super::{Binding, Local, Occurrence, Space};
use bllp_syntax::ast::{
    Count, Def, Item, Name, Poly, PolyKind, Range, TermId, TermKind, Type, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

impl Scopes<'_> {
    pub(super) fn item(&mut self, item: &Item) {
        match item {
            Item::Def(def) => self.definition(def),
            Item::Assume(assume) => {
                let space = match assume.is_continuation {
                    true => Space::Continuation,
                    false => Space::Term,
                };
                self.declare(&assume.name, space);
                self.ty(&assume.ty);
            }
            Item::Alias(alias) => {
                self.declare(&alias.name, Space::Type);
                self.bind_all(&alias.sizes, Local::Size);
                self.bind_all(&alias.parameters, Local::TypeVariable);
                self.ty(&alias.body);
            }
            Item::Data(data) => {
                self.declare(&data.name, Space::Type);
                self.bind_all(&data.parameters, Local::TypeVariable);
                for constructor in &data.constructors {
                    self.declare(&constructor.name, Space::Term);
                    constructor.fields.iter().for_each(|field| self.ty(field));
                }
            }
            Item::Import(name) => self.mention(name, Space::Import),
            Item::CalculusPaper => {}
        }
    }

    fn definition(&mut self, def: &Def) {
        self.declare(&def.name, Space::Term);
        self.bind_all(&def.parameters, Local::Parameter);
        def.signature.iter().for_each(|ty| self.ty(ty));
        let costs_start = self.occurrences.len();
        def.costs.iter().for_each(|cost| self.poly(&cost.bound));
        let costs = costs_start..self.occurrences.len();
        self.term(def, def.body);
        self.tie_inferred_sizes(def, costs);
    }

    /// A variable of `costs` that the signature lacks is named after a parameter or, in `head`,
    /// after a type variable. It must be renamed with that name.
    fn tie_inferred_sizes(&mut self, def: &Def, costs: std::ops::Range<usize>) {
        if costs.is_empty() {
            return;
        }
        let parameters: FxHashSet<_> = super::parameters(def)
            .iter()
            .map(|name| name.span)
            .collect();
        let is_namesake = |other: &&Occurrence| match other.binding {
            Binding::Implicit(_) => other.space == Space::Type,
            _ => parameters.contains(&other.name.span),
        };
        let namesakes: FxHashMap<_, _> = (self.occurrences.iter().rev().filter(is_namesake))
            .map(|other| (other.name.text.clone(), other.binding))
            .collect();
        for size in &mut self.occurrences[costs.clone()] {
            if matches!(size.binding, Binding::Implicit(first) if costs.contains(&first)) {
                size.binding = *namesakes.get(&size.name.text).unwrap_or(&size.binding);
            }
        }
    }

    fn term(&mut self, def: &Def, id: TermId) {
        let mark = self.mark();
        match &def.terms[id.0 as usize].kind {
            TermKind::Name(name) => self.mention(name, Space::Term),
            TermKind::Int(_) => {}
            TermKind::Parenthesized(inner) | TermKind::Tick(inner) => self.term(def, *inner),
            TermKind::Ascription(inner, ty) => {
                self.term(def, *inner);
                self.ty(ty);
            }
            TermKind::App(left, right) | TermKind::Operator(_, left, right) => {
                self.term(def, *left);
                self.term(def, *right);
            }
            TermKind::Instantiation(inner, formula) => {
                self.term(def, *inner);
                self.bind_all(&formula.indices, Local::Size);
                self.ty(&formula.body);
            }
            TermKind::Lambda(names, body) => {
                self.bind_all(names, Local::Parameter);
                self.term(def, *body);
            }
            TermKind::Mu(name, body) => {
                self.bind(name, Local::Continuation);
                self.term(def, *body);
            }
            TermKind::Named(name, body) => {
                self.mention(name, Space::Continuation);
                self.term(def, *body);
            }
            TermKind::Let {
                strict,
                name,
                bound,
                body,
            } => {
                let binder = self.introduce(name, Local::of_let(*strict));
                self.term(def, *bound);
                self.enter(binder);
                self.term(def, *body);
            }
            TermKind::Match(scrutinee, arms) => {
                self.term(def, *scrutinee);
                for arm in arms {
                    self.pattern(&arm.head, !arm.fields.is_empty());
                    self.bind_all(&arm.fields, Local::Value);
                    self.term(def, arm.body);
                    self.leave(mark);
                }
            }
            TermKind::If(condition, yes, no) => {
                for part in [condition, yes, no] {
                    self.term(def, *part);
                }
            }
        }
        self.leave(mark);
    }

    fn ty(&mut self, ty: &Type) {
        let mark = self.mark();
        match &ty.kind {
            TypeKind::Bot => {}
            TypeKind::Named {
                name,
                sizes,
                arguments,
            } => {
                self.mention(name, Space::Type);
                sizes.iter().flatten().for_each(|size| self.poly(size));
                arguments.iter().for_each(|argument| self.ty(argument));
            }
            TypeKind::Arrow(arrow) => {
                if let Count::Stated(range) = &arrow.count {
                    self.range(range);
                }
                arrow.label.iter().for_each(|range| self.range(range));
                self.ty(&arrow.argument);
                self.leave(mark);
                self.ty(&arrow.result);
            }
            TypeKind::Labelled(inner, range) => {
                self.range(range);
                self.ty(inner);
            }
            TypeKind::Not(range, inner) => {
                range.iter().for_each(|range| self.range(range));
                self.ty(inner);
            }
            TypeKind::Forall(names, inner) => {
                self.bind_all(names, Local::TypeVariable);
                self.ty(inner);
            }
            TypeKind::Exists(constraints, inner) => {
                constraints.iter().for_each(|(_, bound)| self.poly(bound));
                let first = self.occurrences.len();
                for (parts, _) in constraints {
                    self.poly_with(parts, &|scopes, name| {
                        scopes.bind_once(name, Local::Size, first)
                    });
                }
                self.ty(inner);
            }
        }
        self.leave(mark);
    }

    /// Leaves the index in scope.
    fn range(&mut self, range: &Range) {
        self.poly(&range.bound);
        self.bind_all(range.index.as_slice(), Local::Size);
    }

    fn poly(&mut self, poly: &Poly) {
        self.poly_with(poly, &|scopes, name| scopes.mention(name, Space::Size));
    }

    fn poly_with(&mut self, poly: &Poly, variable: &dyn Fn(&mut Self, &Name)) {
        match &poly.kind {
            PolyKind::Natural(_) => {}
            PolyKind::Variable(name) => variable(self, name),
            PolyKind::Add(parts) | PolyKind::Multiply(parts) => {
                parts.iter().for_each(|part| self.poly_with(part, variable));
            }
            PolyKind::Power(base, _) | PolyKind::Choose(base, _) => self.poly_with(base, variable),
            PolyKind::Sum { index, bound, body } => {
                self.poly(bound);
                let mark = self.mark();
                self.bind(index, Local::Size);
                self.poly(body);
                self.leave(mark);
            }
        }
    }
}
