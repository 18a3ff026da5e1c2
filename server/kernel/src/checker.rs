//! The walk over one term: the variables in scope, and which rule each annotation asks for.

use crate::context::Context;
use crate::refusal::{Reason, Result, require};
use crate::{
    BinderId, Calculus, Callee, Checked, Construct, Continuation, Demand, GlobalId, Iteration,
    Observer, Primitive, Range, Rule, Step, Subject, Term, TermId, Type, TypeKind, Unrolling,
    Wrapper,
};
use bllp_poly::Poly;

pub(crate) type Typed = (Type, Demand);

#[derive(Clone)]
pub(crate) enum Binding {
    /// `x : !{range} ty`
    Argument(Range, Type),
    /// Already evaluated, so free to use.
    Value(Type),
    Continuation(Type),
}

pub(crate) struct Checker<'a> {
    pub(crate) group: &'a [Subject<'a>],
    /// What is known of the members already, if anything.
    earlier: &'a [&'a Checked],
    pub(crate) member: usize,
    pub(crate) subject: Subject<'a>,
    /// The annotations in force: the derivation's own, or a second typing of some terms.
    steps: &'a [Step],
    pub(crate) iterations: &'a [Iteration],
    pub(crate) context: Context,
    pub(crate) observer: &'a mut dyn Observer,
    /// Indexed by `BinderId`; none while out of scope.
    pub(crate) bindings: Vec<Option<Binding>>,
    pub(crate) fault: Option<TermId>,
}

pub(crate) const FITS: &str = "the annotation fits the term";

impl<'a> Checker<'a> {
    pub(crate) fn new(
        group: &'a [Subject<'a>],
        earlier: &'a [&'a Checked],
        member: usize,
        context: Context,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let subject = group[member];
        let bindings = vec![None; subject.body.binders.len()];
        Self {
            group,
            earlier,
            member,
            subject,
            steps: &subject.derivation.steps,
            iterations: &[],
            context,
            observer,
            bindings,
            fault: None,
        }
    }

    pub(crate) fn term(&mut self, id: TermId) -> Result<Typed> {
        let step = &self.steps[id.0 as usize];
        let own = |this: &mut Self| this.wrapped(id, &step.wrappers, &step.rule);
        let typed = match self.iteration(id) {
            Some(it) if it.unrolling.is_none() => self.count_down(it, own),
            _ => own(self),
        };
        match &typed {
            Ok((ty, demand)) => self.observer.judgement(self.member, id, ty, demand),
            Err(_) => drop(self.fault.get_or_insert(id)),
        }
        typed
    }

    /// A part of the term `whole`. Parts come first in the array, so the walk ends.
    pub(crate) fn part(&mut self, whole: TermId, part: TermId) -> Result<Typed> {
        require(part < whole, "a term comes after its parts")?;
        self.context.spend(1)?;
        self.term(part)
    }

    /// A part of the term `whole`, by its second typing.
    pub(crate) fn outermost(
        &mut self,
        whole: TermId,
        part: TermId,
        how: &'a Unrolling,
    ) -> Result<Typed> {
        require(
            how.outermost.len() == self.steps.len(),
            "each term has a step",
        )?;
        let first = (self.steps, self.iterations);
        (self.steps, self.iterations) = (&how.outermost, &how.nested);
        let typed = self.part(whole, part);
        (self.steps, self.iterations) = first;
        typed
    }

    fn iteration(&self, id: TermId) -> Option<&'a Iteration> {
        self.iterations.iter().find(|it| it.term == id)
    }

    fn wrapped(&mut self, id: TermId, wrappers: &[Wrapper], rule: &Rule) -> Result<Typed> {
        let Some((wrapper, above)) = wrappers.split_first() else {
            return self.rule(id, rule);
        };
        let premise = |this: &mut Self| this.wrapped(id, above, rule);
        match wrapper {
            Wrapper::Generalize(atom) => self.generalize(*atom, premise),
            Wrapper::Instantiate(formula) => self.instantiate(formula, premise),
            Wrapper::Subsume(ty) => self.subsume(ty, premise),
            Wrapper::Open(binder, opening) => self.open_variable(*binder, opening, premise),
        }
    }

    fn rule(&mut self, id: TermId, rule: &Rule) -> Result<Typed> {
        if let Some(it) = self.iteration(id)
            && let Some(how) = &it.unrolling
        {
            return self.unroll(id, it, how);
        }
        match (&self.subject.body[id], rule) {
            (Term::Var(x), Rule::Plain) => self.var(*x, &Poly::zero()),
            (Term::Var(x), Rule::Var { at }) => self.var(*x, at),
            (Term::Global(name), Rule::Global(instance)) => self.global(*name, instance),
            (Term::Lambda(x, t), Rule::Lambda(ty)) => self.abs(id, *x, *t, ty),
            (Term::App(t, u), Rule::Plain) => self.app(id, *t, *u, None),
            (Term::App(t, u), Rule::App { index }) => self.app(id, *t, *u, Some(*index)),
            (Term::Name(Continuation::Bound(a), t), Rule::Name { starts }) => {
                self.name(id, *a, *t, starts)
            }
            (Term::Name(Continuation::Assumed(a), t), Rule::Global(instance)) => {
                self.assumed_name(id, *a, *t, instance)
            }
            (Term::Mu(a, t), Rule::Mu(ty)) => self.mu(id, *a, *t, ty),
            _ if self.context.calculus == Calculus::Paper => {
                Err(Reason::Violates("the paper's terms are pure"))
            }
            (Term::Int(_), Rule::Plain) => {
                Ok((Type::new(TypeKind::Int)?, Demand::of(Construct::Literal)))
            }
            (Term::Operator(operator, t, u), Rule::Plain) => {
                self.operator(id, operator.is_comparison(), [*t, *u])
            }
            (Term::Construct(constructor, operands), _) if constructor.as_primitive().is_some() => {
                match (constructor.as_primitive(), &operands[..], rule) {
                    (Some(Primitive::Undefined), [], Rule::Construct { ty, .. }) => {
                        self.undefined(ty)
                    }
                    (Some(operator), &[t, u], Rule::Plain) if operator.arity() == 2 => {
                        self.operator(id, operator.is_comparison(), [t, u])
                    }
                    _ => Err(Reason::Violates(FITS)),
                }
            }
            (Term::Tick(t), Rule::Plain) => self.tick(id, *t),
            (Term::LetStrict(x, t, u), Rule::Plain) => self.let_strict(id, *x, *t, *u),
            (Term::Construct(constructor, fields), Rule::Construct { ty, parts }) => {
                self.construct(id, constructor, fields, ty, parts)
            }
            (Term::Match(t, arms), Rule::Match(cases)) => self.match_(id, *t, arms, cases),
            _ => Err(Reason::Violates(FITS)),
        }
    }

    pub(crate) fn binding(&self, binder: BinderId) -> Result<Binding> {
        let binding = self.bindings.get(binder.0 as usize).cloned().flatten();
        binding.ok_or(Reason::Violates("a variable is in scope"))
    }

    pub(crate) fn bind(&mut self, binder: BinderId, binding: Binding) -> Result<()> {
        let slot = self
            .bindings
            .get_mut(binder.0 as usize)
            .filter(|slot| slot.is_none());
        *slot.ok_or(Reason::Violates("each binder has its own variable"))? = Some(binding);
        Ok(())
    }

    pub(crate) fn unbind(&mut self, binder: BinderId) {
        self.bindings[binder.0 as usize] = None;
    }

    pub(crate) fn callee(&self, name: GlobalId) -> Result<Callee<'a>> {
        match self.subject.callees.get(name.0 as usize) {
            None => Err(Reason::Violates("the callee exists")),
            Some(Callee::Assumed(scheme)) if scheme.ty.has_code() => {
                Err(Reason::Violates("a definition is not an assumption"))
            }
            Some(&Callee::Member(member)) if member < self.earlier.len() => {
                Ok(Callee::Checked(self.earlier[member]))
            }
            Some(&callee) => Ok(callee),
        }
    }
}
