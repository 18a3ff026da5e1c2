//! The names of an item that parses.
//!
//! This runs on the caller's thread, so terms and patterns are walked with a stack of their own.

use super::scopes::{Mark, Scopes};
use super::{Binding, Local, Occurrence, Space};
use bllp_syntax::surface::{
    Applied, Binder, Case, Count, Def, Formula, Item, Name, Parameter, PatternId, PatternKind,
    Poly, PolyKind, Range, TermId, TermKind, Type, TypeKind, tuple_parts,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// What is left to do in a walk over terms.
enum Step<'a> {
    Term(TermId),
    Case(&'a Case),
    Type(&'a Type),
    Formula(&'a Formula),
    Enter(Vec<usize>),
    Leave(Mark),
}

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
        self.bind_parameters(def, &def.parameters);
        def.signature.iter().for_each(|ty| self.ty(ty));
        let costs_start = self.occurrences.len();
        let mut last = None;
        for own in &def.requires {
            // An equation is two requirements at one place.
            if last.replace(own.span) != Some(own.span) {
                let mut sides = [&own.lesser, &own.greater];
                sides.sort_by_key(|side| side.span);
                sides.into_iter().for_each(|side| self.poly(side));
            }
        }
        def.costs.iter().for_each(|cost| self.poly(&cost.bound));
        let costs = costs_start..self.occurrences.len();
        self.body(def);
        self.tie_inferred_sizes(def, costs);
    }

    /// A variable of `costs` that the signature lacks is named after a parameter or, in `head`,
    /// after a type variable. It must be renamed with that name.
    fn tie_inferred_sizes(&mut self, def: &Def, costs: std::ops::Range<usize>) {
        if costs.is_empty() {
            return;
        }
        let parameters: FxHashSet<_> = (def.all_parameters().into_iter())
            .filter_map(|parameter| Some(parameter.name()?.span))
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

    fn body(&mut self, def: &Def) {
        let mut steps = vec![Step::Term(def.body)];
        while let Some(step) = steps.pop() {
            let mark = self.mark();
            match step {
                Step::Term(term) => self.term(def, term, &mut steps),
                Step::Case(case) => {
                    self.case_patterns(def, case);
                    steps.extend([Step::Leave(mark), Step::Term(case.body)]);
                    steps.extend(case.guard.map(Step::Term));
                }
                Step::Type(ty) => self.ty(ty),
                Step::Formula(formula) => {
                    self.bind_all(&formula.indices, Local::Size);
                    self.ty(&formula.body);
                    self.leave(mark);
                }
                Step::Enter(binders) => self.enter_all(binders),
                Step::Leave(mark) => self.leave(mark),
            }
        }
    }

    /// Pushes what is left of a term, last step first.
    fn term<'a>(&mut self, def: &'a Def, id: TermId, steps: &mut Vec<Step<'a>>) {
        let (kind, leave) = (&def[id].kind, Step::Leave(self.mark()));
        match kind {
            TermKind::Name(name) => self.mention(name, Space::Term),
            TermKind::Named(name, _) => self.mention(name, Space::Continuation),
            TermKind::Ascription(_, ty) => steps.push(Step::Type(ty)),
            TermKind::Instantiation(_, formula) => steps.push(Step::Formula(formula)),
            TermKind::Lambda(parameters, _) => {
                self.bind_parameters(def, parameters);
                steps.push(leave);
            }
            TermKind::Mu(name, _) => {
                self.bind(name, Local::Continuation);
                steps.push(leave);
            }
            TermKind::Let(parameter, bound, body) => {
                let enter = Step::Enter(self.parameter(def, parameter));
                return steps.extend([leave, Step::Term(*body), enter, Step::Term(*bound)]);
            }
            TermKind::Function(function) => {
                let name = self.introduce(&function.name, Local::Function);
                steps.extend([leave, Step::Term(function.body)]);
                match function.is_recursive {
                    true => self.enter(name),
                    false => steps.push(Step::Enter(vec![name])),
                }
                steps.extend([Step::Leave(self.mark()), Step::Term(function.bound)]);
                return self.bind_parameters(def, &function.parameters);
            }
            TermKind::Match(scrutinee, cases) => {
                steps.extend(cases.iter().rev().map(Step::Case));
                return steps.push(Step::Term(*scrutinee));
            }
            _ => {}
        }
        steps.extend(kind.parts().rev().map(Step::Term));
    }

    fn bind_parameters(&mut self, def: &Def, parameters: &[Parameter]) {
        for parameter in parameters {
            let binders = self.parameter(def, parameter);
            self.enter_all(binders);
        }
    }

    /// Introduces its variables.
    fn parameter(&mut self, def: &Def, parameter: &Parameter) -> Vec<usize> {
        let binders = match &parameter.binder {
            Binder::Name(name) => vec![self.introduce(name, Local::of_binder(parameter.is_strict))],
            Binder::Pattern(pattern) => self.pattern(def, *pattern),
        };
        parameter.ty.iter().for_each(|ty| self.ty(ty));
        binders
    }

    /// A variable of a later alternative is the one of its name in an earlier.
    fn case_patterns(&mut self, def: &Def, case: &Case) {
        let first = self.occurrences.len();
        for &pattern in def.alternatives(case) {
            let mut binders = self.pattern(def, pattern);
            binders.retain(|&binder| !self.join(binder, first));
            self.enter_all(binders);
        }
    }

    /// Introduces its variables.
    fn pattern(&mut self, def: &Def, pattern: PatternId) -> Vec<usize> {
        let (mut binders, mut waiting) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = waiting.pop() {
            let kind = &def[pattern].kind;
            binders.extend(match kind {
                PatternKind::Name(name, fields) => self.pattern_name(name, !fields.is_empty()),
                PatternKind::Alias(name, _) => Some(self.introduce(name, Local::Value)),
                _ => None,
            });
            waiting.extend(kind.parts().iter().rev());
        }
        binders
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
                if tuple_parts(&name.text).is_none() {
                    self.mention(name, Space::Type);
                }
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
        if let Some(applied) = Applied::of(poly) {
            return applied.sizes().iter().for_each(|size| self.poly(size));
        }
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
