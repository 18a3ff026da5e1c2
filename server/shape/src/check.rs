//! Finds the shape of each term of one definition, and where `forall`s open and close.
//!
//! An unknown may become a `forall` type, as the atom of a numeral does in `m succ n`. To see
//! that in time, the arguments that say most about the unknowns are checked first. If that fails, a
//! second pass starts from what is expected of each call, as `pair zero zero` needs at `Nat`.

use crate::error::ShapeError;
use crate::prepare::{Note, Prepared, Target};
use crate::table::Clash;
use crate::{AtomId, Coercion, Form, Shape, Shaped, Table};
use bllp_kernel::{Arm, Continuation, Data, GlobalId, Pattern, Primitive, Term, TermId};
use std::sync::Arc;

type Result<T> = std::result::Result<T, ShapeError>;

/// What the members of a group know of each other: a shape and its universal variables.
pub(crate) type Declared = (Shape, Vec<AtomId>);

pub(crate) struct Checker<'a> {
    pub(crate) table: &'a mut Table,
    pub(crate) own: &'a Prepared<'a>,
    pub(crate) declared: &'a [Declared],
    pub(crate) out: &'a mut Shaped,
    /// Whether a call's result meets what is expected of it before its arguments are checked.
    pub(crate) is_result_first: bool,
}

impl Checker<'_> {
    pub(crate) fn check(&mut self, term: TermId, expected: Shape) -> Result<()> {
        self.check_under(term, self.own.notes_on(term).len(), expected)
    }

    fn unify(&mut self, term: TermId, actual: Shape, expected: Shape) -> Result<()> {
        self.table
            .unify(actual, expected)
            .map_err(|clash| ShapeError::Mismatch {
                term,
                actual,
                expected,
                clash,
            })
    }

    fn limit<T>(term: TermId, result: std::result::Result<T, Clash>) -> Result<T> {
        result.map_err(|clash| ShapeError::Mismatch {
            term,
            actual: Table::BOT,
            expected: Table::BOT,
            clash,
        })
    }

    fn coerce(&mut self, term: TermId, coercion: Coercion) {
        self.out.coercions[term.0 as usize].push(coercion);
    }

    /// Checks the term with its innermost `notes` annotations.
    fn check_under(&mut self, term: TermId, notes: usize, expected: Shape) -> Result<()> {
        let own = self.own;
        let bare = (notes == 0).then(|| &own.definition.body[term]);
        let is_quantified = self.table.is_quantified(expected);
        match bare {
            Some(Term::Lambda(..) | Term::Mu(..)) if is_quantified => {
                self.generalize(term, expected, |this, body| this.check_under(term, 0, body))
            }
            Some(node) if self.takes_expected(term) => {
                self.out.terms[term.0 as usize] = expected;
                self.check_form(term, node, expected)
            }
            _ => {
                self.table.level += u32::from(is_quantified);
                let actual = match bare {
                    Some(Term::App(..)) if self.is_result_first => {
                        self.infer_spine(term, Some(expected))?
                    }
                    _ => self.infer_under(term, notes)?,
                };
                self.table.level -= u32::from(is_quantified);
                // The term itself may have shown what `expected` is.
                let is_direct = match (self.table.form(actual), self.table.form(expected)) {
                    (Form::Alias(a, _), Form::Alias(b, _)) => Arc::ptr_eq(a, b),
                    (Form::Unknown { .. }, _) | (_, Form::Unknown { is_data: false, .. }) => true,
                    _ => false,
                };
                let result = if is_direct {
                    self.unify(term, actual, expected)
                } else {
                    self.specialize(term, actual, expected)
                };
                result.map_err(|error| error.between(term, actual, expected))
            }
        }
    }

    fn takes_expected(&self, term: TermId) -> bool {
        let node = &self.own.definition.body[term];
        matches!(
            node,
            Term::Lambda(..) | Term::Mu(..) | Term::Match(..) | Term::LetStrict(..) | Term::Tick(_)
        ) || self.own.as_let(term).is_some()
    }

    /// A term of shape `actual` at any instance of the `forall`s of `expected`.
    fn specialize(&mut self, term: TermId, actual: Shape, expected: Shape) -> Result<()> {
        if self.table.is_quantified(expected) {
            return self.generalize(term, expected, |this, body| {
                this.specialize(term, actual, body)
            });
        }
        let opened = self.instantiate(term, actual)?;
        self.unify(term, opened, expected)
    }

    fn generalize(
        &mut self,
        term: TermId,
        expected: Shape,
        inside: impl FnOnce(&mut Self, Shape) -> Result<()>,
    ) -> Result<()> {
        let (bound, body) = Self::limit(term, self.table.quantifier(expected))?;
        let atom = self.table.atom(bound);
        self.table.level += 1;
        let id = self.table.new_atom(
            self.table.atom_name(bound).cloned(),
            atom.indices,
            atom.is_data,
            false,
        );
        let fresh = self.table.add(Form::Atom(id));
        let body = Self::limit(term, self.table.put(body, &[(bound, fresh)]))?;
        inside(self, body)?;
        self.table.level -= 1;
        self.coerce(term, Coercion::Generalize(id, expected));
        Ok(())
    }

    fn instantiate(&mut self, term: TermId, mut shape: Shape) -> Result<Shape> {
        while self.table.is_quantified(shape) {
            let (bound, body) = Self::limit(term, self.table.quantifier(shape))?;
            let unknown = self.table.unknown(self.table.atom(bound).is_data);
            shape = Self::limit(term, self.table.put(body, &[(bound, unknown)]))?;
            self.coerce(term, Coercion::Instantiate(unknown));
        }
        Ok(shape)
    }

    fn check_form(&mut self, term: TermId, node: &Term, expected: Shape) -> Result<()> {
        match node {
            Term::Lambda(binder, body) => {
                let (argument, result) = match *self.table.form(expected) {
                    Form::Arrow(argument, result) => (argument, result),
                    _ => {
                        let parts = (self.table.unknown(false), self.table.unknown(false));
                        let arrow = self.table.add(Form::Arrow(parts.0, parts.1));
                        self.unify(term, arrow, expected).map(|()| parts)?
                    }
                };
                self.out.binders[binder.0 as usize] = argument;
                self.check(*body, result)
            }
            Term::Mu(binder, body) => {
                self.out.binders[binder.0 as usize] = expected;
                self.check(*body, Table::BOT)
            }
            Term::Tick(body) => self.check(*body, expected),
            Term::Match(scrutinee, arms) => self.check_match(*scrutinee, arms, expected),
            _ => {
                let (is_strict, (binder, bound, body)) = match (node, self.own.as_let(term)) {
                    (Term::LetStrict(binder, bound, body), _) => (true, (*binder, *bound, *body)),
                    (_, Some(parts)) => (false, parts),
                    _ => return Ok(()),
                };
                let shape = self.table.unknown(is_strict);
                self.check(bound, shape)?;
                self.out.binders[binder.0 as usize] = shape;
                if let Term::App(lambda, _) = node {
                    self.out.terms[lambda.0 as usize] =
                        self.table.add(Form::Arrow(shape, expected));
                }
                self.check(body, expected)
            }
        }
    }

    fn check_match(&mut self, scrutinee: TermId, arms: &[Arm], expected: Shape) -> Result<()> {
        let data = arms.iter().find_map(|arm| {
            if let Pattern::Constructor(constructor, _) = &arm.pattern {
                Some(constructor.data())
            } else {
                None
            }
        });
        let (value, arguments) = match data {
            Some(data) => self.table.of_data(data),
            None => (self.table.unknown(true), Vec::new()),
        };
        self.check(scrutinee, value)?;
        for arm in arms {
            match &arm.pattern {
                Pattern::Any(binder) => self.out.binders[binder.0 as usize] = value,
                Pattern::Constructor(constructor, _) if Some(constructor.data()) != data => {
                    return Err(ShapeError::ForeignPattern(
                        arm.body,
                        constructor.clone(),
                        value,
                    ));
                }
                Pattern::Constructor(constructor, binders) => {
                    for (binder, field) in binders.iter().zip(&constructor.decl().fields) {
                        self.out.binders[binder.0 as usize] =
                            self.table.of_field(field, constructor.data(), &arguments);
                    }
                }
            }
            self.check(arm.body, expected)?;
        }
        Ok(())
    }

    fn written(&mut self, term: TermId, written: &bllp_written::Written) -> Result<Shape> {
        Self::limit(
            term,
            self.table
                .of_written(written, &self.own.variables, &mut self.out.variables),
        )
    }

    fn infer_under(&mut self, term: TermId, notes: usize) -> Result<Shape> {
        let own = self.own;
        let Some(&at) = own.notes_on(term)[..notes].last() else {
            return self.infer_bare(term);
        };
        let formula = match &own.notes[at] {
            Note::Ascription(written) => {
                let shape = self.written(term, written)?;
                self.check_under(term, notes - 1, shape)?;
                self.coerce(term, Coercion::Annotation(at));
                return Ok(shape);
            }
            Note::Outline(ty) => {
                let shape = Self::limit(term, self.table.outline(ty, &mut Vec::new()))?;
                return self.check_under(term, notes - 1, shape).map(|()| shape);
            }
            Note::Instantiation(formula) => formula,
        };
        let (inner, given) = (
            self.infer_under(term, notes - 1)?,
            self.written(term, &formula.body)?,
        );
        let require_indices = |indices: u8| match formula.indices.len() {
            count if count == 0 || count == usize::from(indices) => Ok(()),
            _ => Err(ShapeError::Indices(at, indices)),
        };
        // The implicit variables of a name come first, in their order of appearance.
        let is_bare = self.out.coercions[term.0 as usize].is_empty();
        let implicit = self
            .out
            .instances
            .get_mut(&term)
            .and_then(|instance| instance.get_mut(notes - 1));
        if let (Some(slot), true, Term::Global(name)) =
            (implicit, is_bare, &own.definition.body[term])
        {
            slot.1 = Some(at);
            let unknown = slot.0;
            require_indices(match own.target(*name) {
                Target::Member(member) => {
                    self.table.atom(self.declared[member].1[notes - 1]).indices
                }
                Target::Known(known) => known.scheme.atoms[notes - 1].indices,
                Target::Broken => 0,
            })?;
            return self.unify(term, given, unknown).map(|()| inner);
        }
        if !self.table.is_quantified(inner) {
            return if own.is_tainted {
                Ok(self.table.unknown(false))
            } else {
                Err(ShapeError::NotQuantified(at, inner))
            };
        }
        let (bound, body) = Self::limit(term, self.table.quantifier(inner))?;
        require_indices(self.table.atom(bound).indices)?;
        if self.table.atom(bound).is_data {
            Self::limit(term, self.table.require_data(given))?;
        }
        self.coerce(term, Coercion::Annotation(at));
        Self::limit(term, self.table.put(body, &[(bound, given)]))
    }

    fn infer_bare(&mut self, term: TermId) -> Result<Shape> {
        let own = self.own;
        let shape = match &own.definition.body[term] {
            Term::Var(binder) => self.out.binders[binder.0 as usize],
            Term::Global(name) => self.global(term, *name)?,
            Term::Int(_) => Table::INT,
            Term::App(..) if own.as_let(term).is_none() => self.infer_spine(term, None)?,
            Term::Name(target, body) => {
                let expected = match target {
                    Continuation::Bound(binder) => self.out.binders[binder.0 as usize],
                    Continuation::Assumed(name) => self.global(term, *name)?,
                };
                self.check(*body, expected).map(|()| Table::BOT)?
            }
            Term::Operator(operator, left, right) => {
                self.operation(&[*left, *right], operator.is_comparison())?
            }
            Term::Construct(constructor, fields) => match constructor.as_primitive() {
                Some(Primitive::Undefined) => self.table.unknown(false),
                Some(operator) => self.operation(fields, operator.is_comparison())?,
                None => {
                    let (shape, arguments) = self.table.of_data(constructor.data());
                    for (part, field) in fields.iter().zip(&constructor.decl().fields) {
                        let expected = self.table.of_field(field, constructor.data(), &arguments);
                        self.check(*part, expected)?;
                    }
                    shape
                }
            },
            _ => {
                let shape = self.table.unknown(false);
                self.check_under(term, 0, shape).map(|()| shape)?
            }
        };
        self.out.terms[term.0 as usize] = shape;
        Ok(shape)
    }

    fn operation(&mut self, operands: &[TermId], is_comparison: bool) -> Result<Shape> {
        for operand in operands {
            self.check(*operand, Table::INT)?;
        }
        Ok(if is_comparison {
            self.table.of_data(&Data::bool()).0
        } else {
            Table::INT
        })
    }

    fn global(&mut self, term: TermId, name: GlobalId) -> Result<Shape> {
        let (shape, instance): (_, Vec<Shape>) = match self.own.target(name) {
            Target::Broken => return Ok(self.table.unknown(false)),
            Target::Member(member) => {
                let (shape, atoms) = &self.declared[member];
                let with: Vec<_> = atoms
                    .iter()
                    .map(|&id| (id, self.table.unknown(self.table.atom(id).is_data)))
                    .collect();
                (
                    if with.is_empty() {
                        Ok(*shape)
                    } else {
                        self.table.put(*shape, &with)
                    },
                    with.into_iter().map(|entry| entry.1).collect(),
                )
            }
            Target::Known(known) => {
                let scheme = known.scheme;
                let mut with: Vec<_> = scheme
                    .atoms
                    .iter()
                    .map(|&atom| (atom, self.table.unknown(atom.is_data)))
                    .collect();
                (
                    self.table.of_type(&scheme.ty, &mut with),
                    with.into_iter().map(|entry| entry.1).collect(),
                )
            }
        };
        if !instance.is_empty() {
            self.out.instances.insert(
                term,
                instance.into_iter().map(|shape| (shape, None)).collect(),
            );
        }
        Self::limit(term, shape)
    }

    fn infer_spine(&mut self, term: TermId, expected: Option<Shape>) -> Result<Shape> {
        let (mut head, mut calls) = (term, Vec::new());
        while let Term::App(function, argument) = self.own.definition.body[head]
            && (head == term
                || (self.own.notes_on(head).is_empty() && self.own.as_let(head).is_none()))
        {
            calls.push((head, function, argument));
            head = function;
        }
        let mut shape = self.infer_under(head, self.own.notes_on(head).len())?;
        let mut waiting = Vec::new();
        for (call, function, argument) in calls.into_iter().rev() {
            if matches!(self.table.form(shape), Form::Unknown { .. }) {
                self.check_arguments(&mut waiting)?;
            }
            shape = self.instantiate(function, shape)?;
            let (parameter, result) = match *self.table.form(shape) {
                Form::Arrow(parameter, result) => (parameter, result),
                _ => {
                    let parts = (self.table.unknown(false), self.table.unknown(false));
                    let arrow = self.table.add(Form::Arrow(parts.0, parts.1));
                    if self.table.unify(shape, arrow).is_err() {
                        self.check_arguments(&mut waiting)?;
                        return Err(ShapeError::NotAFunction {
                            function,
                            argument,
                            shape,
                        });
                    }
                    parts
                }
            };
            waiting.push((argument, parameter));
            (shape, self.out.terms[call.0 as usize]) = (result, result);
        }
        if let Some(expected) = expected
            && matches!(
                (self.table.form(shape), self.table.form(expected)),
                (Form::Unknown { is_data: false, .. }, _) | (Form::Arrow(..), Form::Arrow(..))
            )
        {
            self.unify(term, shape, expected)?;
        }
        self.check_arguments(&mut waiting).map(|()| shape)
    }

    /// A function that meets an unknown goes last: another argument may show that a `forall` is wanted.
    fn check_arguments(&mut self, waiting: &mut Vec<(TermId, Shape)>) -> Result<()> {
        let rank = |&(argument, parameter): &(TermId, Shape)| {
            let is_function = matches!(
                self.own.definition.body[argument],
                Term::Lambda(..) | Term::Mu(..)
            );
            u8::from(matches!(self.table.form(parameter), Form::Unknown { .. }))
                * (1 + u8::from(is_function))
        };
        waiting.sort_by_key(rank);
        waiting
            .drain(..)
            .try_for_each(|(argument, parameter)| self.check(argument, parameter))
    }
}
