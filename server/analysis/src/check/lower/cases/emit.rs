//! A decision as core terms that cost no more than the matches one would write by hand.
//!
//! The fields that a test binds are values, and free to use. Care goes to what is not a value yet:
//! the subject, or each component of a written tuple. It is tested in place where that is its only
//! use, and gets a `let!` only where it has more.

use super::super::Lowering;
use super::super::scope::{Bound, Variable};
use super::super::uses::Uses;
use super::decision::Decision;
use super::rows::{Head, Part};
use super::{Plan, Subject, Written};
use bllp_kernel::{Arm, BinderId, Constructor, Operator, Pattern, Term, TermId};
use bllp_syntax::Span;
use bllp_syntax::surface::TermKind;
use rustc_hash::FxHashMap;

/// What is known of the subject, or of a component, on one path.
#[derive(Clone)]
enum State<'a> {
    /// It is evaluated before any later component, and before a case is taken.
    Due(Subject<'a>),
    /// A λ-variable in a written tuple, which is evaluated only where it is needed.
    Optional(Bound, Span),
    Known(Bound),
    /// It was compared with a number, and no case names it.
    Spent,
}

type Components<'a> = Vec<(Part, State<'a>)>;
type Lets = Vec<(BinderId, TermId)>;

struct Emitter<'a, 'b> {
    lowering: &'b mut Lowering<'a>,
    written: &'b Written<'a, 'b>,
    plan: &'b Plan,
    /// The constructor of a written tuple, which is not built.
    tuple: Option<Constructor>,
    /// The fields that the tests on this path have bound.
    fields: FxHashMap<Part, BinderId>,
    uses: FxHashMap<Variable, Uses>,
}

impl<'a> Lowering<'a> {
    pub(super) fn emit(
        &mut self,
        subject: Subject<'a>,
        written: &Written<'a, '_>,
        plan: &Plan,
    ) -> TermId {
        let (tuple, components) = self.components(&subject, plan);
        let is_flat = tuple.is_none() && plan.rows.is_flat();
        let mut emitter = Emitter {
            lowering: self,
            written,
            plan,
            tuple,
            fields: FxHashMap::default(),
            uses: FxHashMap::default(),
        };
        if is_flat {
            return emitter.flat(&subject);
        }
        let term = emitter.decision(&plan.decision, components);
        for case in (0..written.cases.len()).filter(|&case| !plan.is_taken[case]) {
            self.discarded(written, case, Some(plan));
        }
        term
    }

    fn components(
        &self,
        subject: &Subject<'a>,
        plan: &Plan,
    ) -> (Option<Constructor>, Components<'a>) {
        let Subject::Term(term, None) = *subject else {
            return (None, vec![(Part::WHOLE, State::Due(subject.clone()))]);
        };
        let state = |term, is_component| match self.as_variable(term) {
            Some(value @ Bound::Value(_)) => State::Known(value),
            Some(bound) if is_component => {
                State::Optional(bound, self.def[self.def.bare(term)].span)
            }
            _ => State::Due(Subject::Term(term, None)),
        };
        if let TermKind::Tuple(terms) = &self.def[self.def.bare(term)].kind
            && let Some(Head::Constructor(tuple)) =
                plan.rows.parts[0].first.as_ref().map(|it| &it.head)
            && self.member.tuple(terms.len()).as_ref() == Some(tuple)
        {
            let parts = plan.rows.fields(Part::WHOLE, tuple).iter().zip(terms);
            return (
                Some(tuple.clone()),
                parts
                    .map(|(&part, &term)| (part, state(term, true)))
                    .collect(),
            );
        }
        (None, vec![(Part::WHOLE, state(term, false))])
    }
}

impl<'a> Emitter<'a, '_> {
    /// One arm for each case, in order.
    fn flat(&mut self, subject: &Subject<'a>) -> TermId {
        let (value, rows) = (self.lowering.subject(subject), &self.plan.rows.rows);
        let arms = rows.iter().enumerate().map(|(case, row)| {
            let pattern = match row.tests.get(&Part::WHOLE).map(|test| &test.head) {
                Some(Head::Constructor(it)) => {
                    Pattern::Constructor(it.clone(), self.bind_fields(Part::WHOLE, it))
                }
                _ => Pattern::Any(self.bind_field(Part::WHOLE)),
            };
            for &(part, variable) in &row.variables {
                self.set(variable, Bound::Value(self.fields[&part]));
            }
            let body = self
                .lowering
                .evaluate(self.written.passed, self.written.cases[case].body);
            Arm { pattern, body }
        });
        let term = Term::Match(value, arms.collect());
        self.lowering.add(term, self.written.span)
    }

    fn decision(&mut self, decision: &Decision, mut components: Components<'a>) -> TermId {
        let (mut lets, span) = (Lets::new(), self.written.span);
        let term = match decision {
            Decision::Missing => self.lowering.placeholder(span),
            _ if self.lowering.matches.is_past_limit() => self.lowering.too_many_cases(span),
            Decision::Take(case, otherwise) => {
                self.bind_variables(*case, &mut components, &mut lets);
                self.take(*case, otherwise.as_deref(), components)
            }
            Decision::Switch(Part::WHOLE, branches, _) if self.tuple.is_some() => {
                self.decision(&branches[0].1, components)
            }
            Decision::Switch(part, branches, others) => {
                let position = components.iter().position(|entry| entry.0 == *part);
                if let Some(at) = position {
                    self.evaluate_due(&mut components[..at], &mut lets);
                    if self.needs_value(*part, branches, others.as_deref()) {
                        self.evaluate(&mut components[at], &mut lets);
                    }
                }
                match branches[0].0 {
                    Head::Int(_) => {
                        self.comparisons(*part, branches, others.as_deref(), components)
                    }
                    Head::Constructor(_) => {
                        self.switch(*part, branches, others.as_deref(), components)
                    }
                }
            }
        };
        self.lowering.body.after(lets, term, span)
    }

    fn take(
        &mut self,
        case: usize,
        otherwise: Option<&Decision>,
        components: Components<'a>,
    ) -> TermId {
        let written = self.written.cases[case];
        let guard = written.guard.map(|guard| self.lowering.term(guard));
        let body = self.lowering.evaluate(self.written.passed, written.body);
        let Some((guard, otherwise)) = guard.zip(otherwise) else {
            return body;
        };
        let parts = [guard, body, self.decision(otherwise, components)];
        self.lowering.body.conditional(parts, self.written.span)
    }

    fn switch(
        &mut self,
        part: Part,
        branches: &[(Head, Decision)],
        others: Option<&Decision>,
        mut components: Components<'a>,
    ) -> TermId {
        let value = self.value(part, &components);
        let is_open = |entry: &(Part, State<'_>)| {
            entry.0 == part && !matches!(entry.1, State::Known(Bound::Value(_)))
        };
        let open = components.iter().position(is_open);
        let mut arms = Vec::new();
        // An arm for all other values names its own, which saves building a constant again.
        let is_named_constant = |(head, decision): &(Head, Decision)| {
            matches!(head, Head::Constructor(it) if it.decl().fields.is_empty())
                && self.most_uses(part, decision) > Uses::Never
        };
        let last = (open.is_some() && others.is_none() && branches.len() > 1)
            .then(|| branches.iter().position(is_named_constant))
            .flatten();
        for (_, (head, decision)) in branches
            .iter()
            .enumerate()
            .filter(|entry| Some(entry.0) != last)
        {
            let Head::Constructor(constructor) = head else {
                continue;
            };
            let fields = self.bind_fields(part, constructor);
            if let Some(at) = open {
                let values = fields.iter().map(|&field| Bound::Value(field)).collect();
                components[at].1 = State::Known(Bound::Rebuilt(constructor.clone(), values));
            }
            let pattern = Pattern::Constructor(constructor.clone(), fields);
            let body = self.decision(decision, components.clone());
            arms.push(Arm { pattern, body });
        }
        if let Some(decision) = others.or(last.map(|at| &branches[at].1)) {
            let binder = self
                .lowering
                .body
                .hidden_binder(self.plan.rows.parts[part.0].span);
            if let Some(at) = open {
                components[at].1 = State::Known(Bound::Value(binder));
            }
            let (pattern, body) = (Pattern::Any(binder), self.decision(decision, components));
            arms.push(Arm { pattern, body });
        }
        self.lowering
            .add(Term::Match(value, arms.into()), self.written.span)
    }

    /// `if x == 0 then … else if x == 1 then … else …`
    fn comparisons(
        &mut self,
        part: Part,
        branches: &[(Head, Decision)],
        others: Option<&Decision>,
        components: Components<'a>,
    ) -> TermId {
        let mut after = components.clone();
        for (_, state) in after.iter_mut().filter(|entry| entry.0 == part) {
            if !matches!(state, State::Known(_)) {
                *state = State::Spent;
            }
        }
        let span = self.plan.rows.parts[part.0]
            .first
            .as_ref()
            .map_or(self.written.span, |it| it.span);
        let mut tests = Vec::new();
        for (head, decision) in branches {
            let Head::Int(number) = *head else { continue };
            let (value, number) = (
                self.value(part, &components),
                self.lowering.add(Term::Int(number), span),
            );
            let test = self
                .lowering
                .add(Term::Operator(Operator::Equal, value, number), span);
            tests.push((test, self.decision(decision, after.clone())));
        }
        let last = self.decision(others.unwrap_or(&Decision::Missing), after);
        tests.into_iter().rfold(last, |no, (test, yes)| {
            self.lowering
                .body
                .conditional([test, yes, no], self.written.span)
        })
    }

    /// Whether a component that is about to be tested is worth a `let!` first.
    fn needs_value(
        &mut self,
        part: Part,
        branches: &[(Head, Decision)],
        others: Option<&Decision>,
    ) -> bool {
        match branches {
            [(Head::Int(_), only)] => [only]
                .into_iter()
                .chain(others)
                .any(|it| self.most_uses(part, it) > Uses::Never),
            [(Head::Int(_), _), ..] => true,
            _ => branches
                .iter()
                .any(|it| self.most_uses(part, &it.1) == Uses::Many),
        }
    }

    /// How much the cases under a decision use a component, by its own name or in the whole tuple.
    fn most_uses(&mut self, part: Part, decision: &Decision) -> Uses {
        let mut most = Uses::Never;
        decision.for_each_case(&mut |case| {
            let named = self.plan.rows.rows[case].variables.iter();
            let named = named.filter(|entry| entry.0 == part || entry.0 == Part::WHOLE);
            most = most.max(
                named
                    .map(|entry| self.uses(entry.1, case))
                    .fold(Uses::Never, Uses::then),
            );
        });
        most
    }

    fn uses(&mut self, variable: Variable, case: usize) -> Uses {
        let count = || {
            self.lowering
                .uses_in_case(variable, &self.written.cases[case])
        };
        *self.uses.entry(variable).or_insert_with(count)
    }

    fn bind_variables(&mut self, case: usize, components: &mut Components<'a>, lets: &mut Lets) {
        let leaf = Decision::Take(case, None);
        for component in components.iter_mut() {
            let is_needed = match component.1 {
                State::Optional(..) => self.most_uses(component.0, &leaf) > Uses::AtMostOnce,
                _ => true,
            };
            if is_needed {
                self.evaluate(component, lets);
            }
        }
        for &(part, variable) in &self.plan.rows.rows[case].variables {
            let bound = match (&self.tuple, part) {
                (Some(tuple), Part::WHOLE) => {
                    let all = components
                        .iter()
                        .map(|entry| self.bound(entry.0, components));
                    all.collect::<Option<_>>()
                        .map(|all| Bound::Rebuilt(tuple.clone(), all))
                }
                _ => self.bound(part, components),
            };
            match bound {
                Some(whole @ Bound::Rebuilt(..)) if self.uses(variable, case) == Uses::Many => {
                    let span = self.lowering.scope.name_of(variable).span;
                    let binder = self.lowering.body.hidden_binder(span);
                    lets.push((binder, self.lowering.use_of(&whole, span)));
                    self.set(variable, Bound::Value(binder));
                }
                Some(bound) => self.set(variable, bound),
                None => {}
            }
        }
    }

    fn set(&mut self, variable: Variable, bound: Bound) {
        let Lowering { body, scope, .. } = self.lowering;
        if let Bound::Value(binder) | Bound::ByName(binder) = bound {
            body.name(binder, scope.name_of(variable));
        }
        scope.set(variable, Some(bound));
    }

    /// None for what is not evaluated yet, or was not kept.
    fn bound(&self, part: Part, components: &Components<'a>) -> Option<Bound> {
        match components
            .iter()
            .find(|entry| entry.0 == part)
            .map(|entry| &entry.1)
        {
            Some(State::Known(bound) | State::Optional(bound, _)) => Some(bound.clone()),
            Some(State::Due(_) | State::Spent) => None,
            None => self.fields.get(&part).map(|&binder| Bound::Value(binder)),
        }
    }

    fn value(&mut self, part: Part, components: &Components<'a>) -> TermId {
        let span = self.plan.rows.parts[part.0].span;
        match (
            components.iter().find(|entry| entry.0 == part),
            self.bound(part, components),
        ) {
            (Some((_, State::Due(subject))), _) => self.lowering.subject(subject),
            (Some((_, State::Optional(bound, span))), _) => {
                let variable = self.lowering.use_of(bound, *span);
                self.lowering.body.written(variable)
            }
            (_, Some(bound)) => self.lowering.use_of(&bound, span),
            (_, None) => self.lowering.placeholder(span),
        }
    }

    fn evaluate_due(&mut self, components: &mut [(Part, State<'a>)], lets: &mut Lets) {
        for component in components
            .iter_mut()
            .filter(|it| matches!(it.1, State::Due(_)))
        {
            self.evaluate(component, lets);
        }
    }

    fn evaluate(&mut self, (part, state): &mut (Part, State<'a>), lets: &mut Lets) {
        let value = match state {
            State::Due(subject) => self.lowering.subject(subject),
            State::Optional(bound, span) => self.lowering.use_of(bound, *span),
            State::Known(_) | State::Spent => return,
        };
        let binder = self
            .lowering
            .body
            .hidden_binder(self.plan.rows.parts[part.0].span);
        lets.push((binder, value));
        *state = State::Known(Bound::Value(binder));
    }

    fn bind_fields(&mut self, part: Part, constructor: &Constructor) -> Box<[BinderId]> {
        let fields = self.plan.rows.fields(part, constructor);
        fields.iter().map(|&field| self.bind_field(field)).collect()
    }

    fn bind_field(&mut self, part: Part) -> BinderId {
        let binder = self
            .lowering
            .body
            .hidden_binder(self.plan.rows.parts[part.0].span);
        self.fields.insert(part, binder);
        binder
    }
}
