//! The inequalities of the pure calculus.

use super::demand::{Demand, Use};
use super::draft::{Rule, Wrapper};
use super::{Binding, Generator, Way};
use crate::types::{Range, Site, Ty, TyKind};
use bllp_kernel::{BinderId, Calculus, Construct, Primitive, Reason, Resource, Term, TermId};
use bllp_report::Cause;
use bllp_shape::{Coercion, Note};
use bllp_solve::{Expr, Kind, Result, Stop};
use std::rc::Rc;

pub(super) type Typed = (Ty, Demand);

/// For a type that is not of the shape that unification found.
pub(super) fn misshapen<T>() -> Result<T> {
    Err(Stop::from(Reason::Violates(
        "a type has the shape of its term",
    )))
}

impl Generator<'_> {
    pub(super) fn check(&mut self, term: TermId, expected: &Ty) -> Result<Demand> {
        Ok(self.term(term, Some(expected))?.1)
    }

    /// The term's type, which is below `expected` if that is given.
    pub(super) fn term(&mut self, term: TermId, expected: Option<&Ty>) -> Result<Typed> {
        self.types.system.budget.spend(8)?;
        if self.is_chosen(term, Way::CountDown) {
            return self.count_down(term, expected);
        }
        self.coerced(
            term,
            &self.shapes.members[self.types.member].coercions[term.0 as usize],
            expected,
        )
    }

    pub(super) fn set_rule(&mut self, term: TermId, rule: Rule) {
        self.member().steps[term.0 as usize].rule = rule;
    }

    pub(super) fn wrap(&mut self, term: TermId, wrapper: Wrapper) {
        self.member().steps[term.0 as usize].wrappers.push(wrapper);
    }

    pub(super) fn fit(
        &mut self,
        term: TermId,
        typed: Typed,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        self.types.term = term;
        expected
            .map_or(Ok(()), |expected| self.types.subtype(&typed.0, expected))
            .map(|()| typed)
    }

    /// The expected type, or else a fresh one of the term's shape.
    pub(super) fn expected_or_fresh(&mut self, term: TermId, expected: Option<&Ty>) -> Result<Ty> {
        expected.cloned().map_or_else(
            || self.fresh(self.shapes.members[self.types.member].terms[term.0 as usize]),
            Ok,
        )
    }

    pub(super) fn coerced(
        &mut self,
        term: TermId,
        coercions: &[Coercion],
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let Some((&coercion, inner)) = coercions.split_last() else {
            return self.bare(term, expected);
        };
        self.types.term = term;
        if let Coercion::Annotation(at) = coercion
            && let Note::Ascription(written) = &self.own().notes[at]
        {
            let ty = self.annotation(written, &[], &Site::local(self.types.world))?;
            let demand = self.coerced(term, inner, Some(&ty))?.1;
            self.wrap(term, Wrapper::Subsume(ty.clone()));
            return self.fit(term, (ty, demand), expected);
        }
        let typed = match coercion {
            Coercion::Generalize(id, shape) => {
                let (general, atom) = (
                    expected.cloned().map_or_else(|| self.fresh(shape), Ok)?,
                    self.shapes.table.atom(id),
                );
                let TyKind::Forall(bound, body) = &*self.types.unfold(&general)? else {
                    return misshapen();
                };
                let formula = self.types.formula_of(atom);
                let body = self.types.put(body, *bound, formula)?;
                let demand = self.coerced(term, inner, Some(&body))?.1;
                self.wrap(term, Wrapper::Generalize(atom));
                if expected.is_none() {
                    self.wrap(term, Wrapper::Subsume(general.clone()));
                }
                return Ok((general, demand));
            }
            Coercion::Instantiate(_) | Coercion::Annotation(_) => {
                let (general, demand) = self.coerced(term, inner, None)?;
                self.types.term = term;
                let TyKind::Forall(atom, body) = &*self.types.unfold(&general)? else {
                    return misshapen();
                };
                let formula = match coercion {
                    Coercion::Instantiate(shape) => {
                        self.types.decorate_formula(&self.atoms(), shape, *atom)?
                    }
                    Coercion::Annotation(at) => self.written_formula(at, *atom)?,
                    Coercion::Generalize(..) => return misshapen(),
                };
                self.wrap(term, Wrapper::Instantiate(formula.clone()));
                (self.types.put(body, *atom, formula)?, demand)
            }
        };
        self.fit(term, typed, expected)
    }

    fn bare(&mut self, term: TermId, expected: Option<&Ty>) -> Result<Typed> {
        self.types.term = term;
        let own = self.own();
        if let Term::App(call, second) = own.definition.body[term]
            && let Term::App(numeral, first) = own.definition.body[call]
            && self.is_chosen(numeral, Way::Unroll)
        {
            return self.unroll(term, numeral, [(call, first), (term, second)], expected);
        }
        let typed = match &own.definition.body[term] {
            Term::Lambda(binder, body) => return self.lambda(term, *binder, *body, expected),
            Term::Mu(binder, body) => return self.mu(term, *binder, *body, expected),
            Term::Match(scrutinee, arms) => return self.match_(term, *scrutinee, arms, expected),
            Term::LetStrict(binder, bound, body) => {
                return self.let_strict(term, *binder, *bound, *body, expected);
            }
            Term::Tick(body) => {
                return self
                    .term(*body, expected)
                    .map(|(ty, demand)| (ty, demand.charged(Construct::Tick)));
            }
            // The paper's rules give a `\` one label with its body, so there it needs its whole type first.
            Term::App(function, argument) => match (own.as_let(term), own.calculus) {
                (Some(parts), Calculus::Default) => {
                    return self.let_lazy(term, *function, parts, expected);
                }
                _ => self.app(term, *function, *argument)?,
            },
            Term::Var(binder) => {
                let typed = self.var(term, *binder)?;
                self.traced()
                    .sized
                    .extend(typed.0.size().map(|size| (term, size)));
                typed
            }
            Term::Global(name) => self.global(term, *name)?,
            Term::Name(target, body) => self.name(term, *target, *body)?,
            Term::Int(_) => (Rc::new(TyKind::Int), Demand::of(Construct::Literal)),
            Term::Operator(_, left, right) => self.operation(term, [*left, *right], expected)?,
            Term::Construct(constructor, parts) => match (constructor.as_primitive(), &parts[..]) {
                (None, fields) => self.construct(term, constructor, fields)?,
                (Some(Primitive::Undefined), _) => {
                    let ty = self.expected_or_fresh(term, expected)?;
                    self.set_rule(term, Rule::Construct(ty.clone(), Vec::new()));
                    return Ok((ty, Demand::of(Primitive::Undefined.price())));
                }
                (Some(_), &[left, right]) => self.operation(term, [left, right], expected)?,
                (Some(_), _) => return misshapen(),
            },
        };
        self.fit(term, typed, expected)
    }

    fn operation(
        &mut self,
        term: TermId,
        [left, right]: [TermId; 2],
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let (left, right) = (self.term(left, None)?.1, self.term(right, None)?.1);
        Ok((
            self.expected_or_fresh(term, expected)?,
            self.then(left, right)?.charged(Construct::Operator),
        ))
    }

    pub(super) fn bind(&mut self, binder: BinderId, binding: Binding) {
        self.bindings[binder.0 as usize] = Some(binding);
    }

    fn var(&mut self, term: TermId, binder: BinderId) -> Result<Typed> {
        match self.bindings[binder.0 as usize].clone() {
            Some(Binding::Value(ty)) => Ok((ty, Demand::of(Construct::Variable))),
            Some(Binding::Argument(range, ty)) => {
                let at = range
                    .index
                    .map(|_| self.types.system.later(self.types.world));
                self.set_rule(term, at.map_or(Rule::Plain, Rule::Var));
                let demand = Demand::new(vec![(
                    Resource {
                        binder,
                        position: 0,
                    },
                    Use::new(at, Expr::ONE),
                )]);
                Ok((
                    self.types.at(&ty, range.index, at.unwrap_or(Expr::ZERO))?,
                    demand.charged(Construct::Variable),
                ))
            }
            _ => misshapen(),
        }
    }

    fn lambda(
        &mut self,
        term: TermId,
        binder: BinderId,
        body: TermId,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let ty = self.expected_or_fresh(term, expected)?;
        let TyKind::Arrow {
            count,
            argument,
            result,
        } = &*ty
        else {
            return misshapen();
        };
        let demand = self
            .abstracted(term, binder, (*count, argument), body, Some(result))?
            .1;
        self.set_rule(term, Rule::Lambda(ty.clone()));
        Ok((ty, demand))
    }

    /// The type of the body of a `\`, and the demand of the whole.
    fn abstracted(
        &mut self,
        term: TermId,
        binder: BinderId,
        (count, argument): (Range, &Ty),
        body: TermId,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        self.bind(binder, Binding::Argument(count, argument.clone()));
        self.dependent += usize::from(count.index.is_some());
        let (ty, mut demand) = self.term(body, expected)?;
        self.dependent -= usize::from(count.index.is_some());
        self.types.term = term;
        self.discharge(
            &mut demand,
            Resource {
                binder,
                position: 0,
            },
            count.bound,
            Cause::Entries(binder),
        );
        Ok((ty, demand.charged(Construct::Lambda)))
    }

    /// Types an argument for an arbitrary one of its entries, and sums its demand over them.
    pub(super) fn boxed(
        &mut self,
        term: TermId,
        count: Range,
        inside: impl FnOnce(&mut Self, Expr) -> Result<Typed>,
    ) -> Result<(Range, Typed)> {
        let (outer, mut range, mut entry) =
            (self.types.world, Range::from(count.bound), Expr::ZERO);
        if count.index.is_some() || (self.dependent > 0 && !self.types.is_at_most_one(count.bound))
        {
            let (inner, index) = self.types.system.index(outer, count.bound);
            (self.types.world, range.index, entry) =
                (inner, Some(index), self.types.system.known(index.into()));
            self.set_rule(term, Rule::App(index));
        }
        self.traced().entries[term.0 as usize] = Some(range);
        self.rounds += usize::from(count.index.is_some());
        let (ty, each) = inside(self, entry)?;
        self.rounds -= usize::from(count.index.is_some());
        self.types.world = outer;
        Ok((
            range,
            (ty, self.repeat(each, range, count.index.is_some())?),
        ))
    }

    fn app(&mut self, term: TermId, function: TermId, argument: TermId) -> Result<Typed> {
        let (ty, demand) = self.term(function, None)?;
        let TyKind::Arrow {
            count,
            argument: parameter,
            result,
        } = &*ty
        else {
            return misshapen();
        };
        let (_, (_, entries)) = self.boxed(term, *count, |this, entry| {
            let wanted = this.types.at(parameter, count.index, entry)?;
            this.term(argument, Some(&wanted))
        })?;
        Ok((
            result.clone(),
            self.then(entries, demand)?.charged(Construct::Application),
        ))
    }

    /// `(\x. body) bound`, where `x` takes the type that `bound` turns out to have.
    fn let_lazy(
        &mut self,
        term: TermId,
        lambda: TermId,
        (binder, bound, body): (BinderId, TermId, TermId),
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let shape = self.shapes.members[self.types.member].binders[binder.0 as usize];
        let count = self
            .types
            .system
            .unknown(self.types.world, Kind::Count, false);
        let uniform = (self.dependent > 0 && !self.atoms().ends_indexed(shape))
            .then(|| self.fresh(shape))
            .transpose()?;
        let (range, (found, entries)) = self.boxed(term, count.into(), |this, _| {
            this.term(bound, uniform.as_ref())
        })?;
        let (count, argument) = uniform.map_or((range, found), |ty| (count.into(), ty));
        let (found, demand) =
            self.abstracted(lambda, binder, (count, &argument), body, expected)?;
        let result = expected.cloned().unwrap_or(found);
        self.set_rule(
            lambda,
            Rule::Lambda(Rc::new(TyKind::Arrow {
                count,
                argument,
                result: result.clone(),
            })),
        );
        Ok((
            result,
            self.then(entries, demand)?.charged(Construct::Application),
        ))
    }
}
