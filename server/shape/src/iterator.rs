//! Shapes that iterate: Church numerals and lists, and the step functions of folds.

use crate::plain::{has_plain_iterator, index_iterators};
use crate::prepare::{Note, Prepared};
use crate::{AtomId, Form, Shape, Shapes, Table};
use bllp_kernel::{Term, TypeKind};

/// A shape to try for a definition with no signature: some parameters are Church numerals or
/// lists, with a `forall` that unification would never invent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Guess {
    /// A bit for each of the first parameters that is one.
    iterators: u8,
    /// How many parameters come before a result that is one.
    result: Option<usize>,
    /// Whether the step function takes an element too.
    is_list: bool,
}

impl Prepared<'_> {
    /// Whether a written type has a `forall` that [`Self::read_indexed`] would give an index.
    pub fn has_plain_iterator(&self) -> bool {
        let notes = self.notes.iter().filter_map(|note| match note {
            Note::Ascription(written) => Some(written),
            Note::Instantiation(formula) => Some(&formula.body),
            Note::Outline(_) => None,
        });
        (self.signature.iter().chain(notes)).any(|own| has_plain_iterator(own, &self.variables))
    }

    /// Gives each call of a step function its own type, in written types and in the guess.
    pub fn read_indexed(&mut self, guess: Guess) {
        let notes = self.notes.iter_mut().filter_map(|note| match note {
            Note::Ascription(written) => Some(written),
            Note::Instantiation(formula) => Some(&mut formula.body),
            Note::Outline(_) => None,
        });
        for written in self.signature.iter_mut().chain(notes) {
            index_iterators(written, &mut self.variables);
        }
        self.indexed = Some(guess);
    }
}

impl Table {
    /// The arguments on a spine.
    pub fn arguments(&self, mut shape: Shape) -> impl Iterator<Item = Shape> + '_ {
        std::iter::from_fn(move || {
            let Form::Arrow(argument, result) = self.form(shape) else {
                return None;
            };
            shape = *result;
            Some(*argument)
        })
    }

    pub fn is_atom(&self, shape: Shape, id: AtomId) -> bool {
        matches!(self.form(shape), Form::Atom(own) if *own == id)
    }

    /// Whether this is a function that takes an atom and returns it.
    pub fn feeds(&self, step: Shape, id: AtomId) -> bool {
        self.is_atom(self.final_result(step), id)
            && self.arguments(step).any(|input| self.is_atom(input, id))
    }

    /// Whether this builds an atom from step functions and from base values, and nothing else.
    pub fn iterates(&self, shape: Shape, id: AtomId) -> bool {
        self.is_atom(self.final_result(shape), id)
            && self.arguments(shape).any(|step| self.feeds(step, id))
            && (self.arguments(shape)).all(|own| self.feeds(own, id) || self.is_atom(own, id))
    }

    /// Whether this is a `forall` over an atom with one index, as a sized numeral is.
    pub fn binds_one_index(&self, shape: Shape) -> bool {
        match self.form(shape) {
            Form::Forall(id, _) => self.atom(*id).indices == 1,
            Form::Alias(alias, _) => {
                matches!(alias.scheme.ty.kind(), TypeKind::Forall(atom, _) if atom.indices == 1)
            }
            _ => false,
        }
    }

    pub(crate) fn guessed(&mut self, guess: Guess) -> Shape {
        let (parameters, mut shape) = match guess.result {
            Some(parameters) => (parameters, self.iterator(guess.is_list)),
            None => (
                (u8::BITS - guess.iterators.leading_zeros()) as usize,
                self.unknown(false),
            ),
        };
        for at in (0..parameters).rev() {
            let parameter = if guess.iterators >> at & 1 == 1 {
                self.iterator(guess.is_list)
            } else {
                self.unknown(false)
            };
            shape = self.add(Form::Arrow(parameter, shape));
        }
        shape
    }

    /// `forall X. (X -> X) -> X -> X` with an index on `X`, or that of a list.
    fn iterator(&mut self, is_list: bool) -> Shape {
        let element = is_list.then(|| self.unknown(false));
        let id = self.new_atom(None, 1, false, false);
        let atom = self.add(Form::Atom(id));
        let round = self.add(Form::Arrow(atom, atom));
        let step = element.map_or(round, |element| self.add(Form::Arrow(element, round)));
        let body = self.add(Form::Arrow(step, round));
        self.add(Form::Forall(id, body))
    }

    /// Whether this takes a step that only passes its first argument on, and calls its second.
    fn passes_element(&self, shape: Shape) -> bool {
        let step = self.arguments(shape).take(1);
        let mut inputs = step
            .flat_map(|step| self.arguments(step))
            .map(|it| self.form(it));
        matches!(
            (inputs.next(), inputs.next()),
            (Some(Form::Atom(_)), Some(Form::Arrow(..)))
        )
    }

    /// Whether this takes a step function and a base, and the step's results may differ in type.
    fn may_iterate(&self, shape: Shape) -> bool {
        let mut arguments = self.arguments(shape);
        let (Some(step), Some(_)) = (arguments.next(), arguments.next()) else {
            return false;
        };
        matches!(self.form(step), Form::Arrow(..))
            && match self.form(self.final_result(step)) {
                Form::Int => self
                    .arguments(step)
                    .any(|it| self.arguments(it).count() > 0),
                Form::Data(data, parts) => data.decl().sizes > 0 || !parts.is_empty(),
                _ => true,
            }
    }
}

impl Shapes {
    /// A type variable that some arguments of the definition feed back into itself, as the step
    /// of a fold does, and how many of them do.
    pub fn feedback(&self, member: usize) -> Option<(AtomId, usize)> {
        let (table, shape) = (&self.table, self.members[member].shape);
        table.arguments(shape).find_map(|step| {
            let Form::Atom(id) = *table.form(table.final_result(step)) else {
                return None;
            };
            let steps = table.arguments(shape).filter(|&own| table.feeds(own, id));
            (table.feeds(step, id) && table.is_universal(id)).then(|| (id, steps.count()))
        })
    }

    /// The guesses that the shapes of a definition's parameters suggest, likeliest first.
    pub fn guesses(&self, member: usize, own: &Prepared<'_>) -> Vec<Guess> {
        let (table, binders) = (&self.table, &self.members[member].binders);
        let parameters = own.parameters().take(u8::BITS as usize);
        let shapes: Vec<Shape> = parameters.map(|it| binders[it.0 as usize]).collect();
        let bit = |(at, &shape): (usize, &Shape)| u8::from(table.may_iterate(shape)) << at;
        let iterators: u8 = shapes.iter().enumerate().map(bit).sum();
        if iterators == 0 {
            return Vec::new();
        }
        // In `succ n f x`, the last two parameters belong to the result. In `pred n f x` too,
        // although `f` is only passed on.
        let is_used = |at: usize| {
            let binder = own.parameters().nth(at);
            binder.is_some_and(|it| own.definition.body.terms.contains(&Term::Var(it)))
        };
        let may_be_step = |at: usize| match table.form(shapes[at]) {
            Form::Atom(id) => !table.atom(*id).is_data && is_used(at),
            form => matches!(form, Form::Arrow(..)),
        };
        let result = shapes
            .len()
            .checked_sub(2)
            .filter(|&step| iterators >> step == 0 && may_be_step(step));
        let results = result.map(Some).into_iter().chain([None]);
        let is_likely_list = shapes.iter().any(|&it| table.passes_element(it));
        let both = |result| {
            [is_likely_list, !is_likely_list].map(|is_list| Guess {
                iterators,
                result,
                is_list,
            })
        };
        results.flat_map(both).collect()
    }

    /// Whether a definition takes a function of one argument to something with a `forall`.
    pub fn takes_maker(&self, member: usize) -> bool {
        let table = &self.table;
        table.arguments(self.members[member].shape).any(
            |it| matches!(table.form(it), Form::Arrow(_, result) if table.is_quantified(*result)),
        )
    }

    /// Whether the shape of a definition takes or returns something with a `forall`.
    pub fn is_polymorphic(&self, member: usize) -> bool {
        let (table, shape) = (&self.table, self.members[member].shape);
        let mut parts = table.arguments(shape).chain([table.final_result(shape)]);
        parts.any(|part| matches!(table.form(part), Form::Forall(..)))
    }
}
