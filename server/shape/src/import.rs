//! The shapes of written types, of checked types and of constructors; and substitution.

use crate::table::Clash;
use crate::{AtomId, Form, Shape, Table};
use bllp_kernel::{Atom, Data, Field, Type, TypeKind};
use bllp_written::{Binding, Variables, Written};

impl Table {
    /// `known` has the shape of each written variable met so far.
    pub(crate) fn of_written(
        &mut self,
        written: &Written,
        variables: &Variables,
        known: &mut [Option<Shape>],
    ) -> Result<Shape, Clash> {
        let mut parts = |this: &mut Self, types: &[Written]| {
            types
                .iter()
                .map(|ty| this.of_written(ty, variables, known))
                .collect::<Result<_, _>>()
        };
        let form = match written {
            Written::Bot => return Ok(Self::BOT),
            Written::Int | Written::Value(_) | Written::Member(_) => return Ok(Self::INT),
            Written::Data {
                data, arguments, ..
            } => Form::Data(data.clone(), parts(self, arguments)?),
            Written::Alias {
                alias, arguments, ..
            } => Form::Alias(alias.clone(), parts(self, arguments)?),
            Written::Labelled(body, _) | Written::Holes(_, body) | Written::Returns(body) => {
                return self.of_written(body, variables, known);
            }
            Written::Arrow(_, argument, result) => Form::Arrow(
                self.of_written(argument, variables, known)?,
                self.of_written(result, variables, known)?,
            ),
            Written::Forall(at, body) => {
                let own = &variables.types[*at];
                let id = self.new_atom(Some(own.name.clone()), own.indices, own.is_data, false);
                known[*at] = Some(self.add(Form::Atom(id)));
                Form::Forall(id, self.of_written(body, variables, known)?)
            }
            Written::Variable(at, _) => {
                let own = &variables.types[*at];
                let shape = match (known[*at], own.binding) {
                    (Some(shape), _) => shape,
                    (None, Binding::Constant(atom)) => self.constant(atom),
                    (None, Binding::Universal) => {
                        let unknown = self.unknown(own.is_data);
                        self.generalize(unknown, Some(own.name.clone()), own.indices, own.is_data);
                        unknown
                    }
                    (None, _) => self.unknown(own.is_data),
                };
                known[*at] = Some(shape);
                return if own.is_data {
                    self.require_data(shape).map(|()| shape)
                } else {
                    Ok(shape)
                };
            }
        };
        Ok(self.add(form))
    }

    /// An atom that `with` lacks is a constant.
    pub(crate) fn of_type(
        &mut self,
        ty: &Type,
        with: &mut Vec<(Atom, Shape)>,
    ) -> Result<Shape, Clash> {
        self.spend()?;
        let mut parts = |this: &mut Self, types: &[Type]| {
            types
                .iter()
                .map(|ty| this.of_type(ty, with))
                .collect::<Result<_, _>>()
        };
        let form = match ty.kind() {
            TypeKind::Bot(_) => return Ok(Self::BOT),
            TypeKind::Int => return Ok(Self::INT),
            TypeKind::Data {
                data, arguments, ..
            } => Form::Data(data.clone(), parts(self, arguments)?),
            TypeKind::Alias {
                alias, arguments, ..
            } => Form::Alias(alias.clone(), parts(self, arguments)?),
            TypeKind::Atom { atom, .. } => {
                return Ok(with
                    .iter()
                    .rfind(|entry| entry.0 == *atom)
                    .map_or_else(|| self.constant(*atom), |entry| entry.1));
            }
            TypeKind::Arrow {
                argument, result, ..
            } => Form::Arrow(self.of_type(argument, with)?, self.of_type(result, with)?),
            TypeKind::Forall(atom, body) => {
                let id = self.new_atom(None, atom.indices, atom.is_data, false);
                with.push((*atom, self.add(Form::Atom(id))));
                let body = self.of_type(body, with)?;
                with.pop();
                Form::Forall(id, body)
            }
        };
        Ok(self.add(form))
    }

    /// A data type at fresh arguments, and those arguments.
    pub(crate) fn of_data(&mut self, data: &Data) -> (Shape, Vec<Shape>) {
        let arguments: Vec<Shape> = (0..data.decl().parameters)
            .map(|_| self.unknown(true))
            .collect();
        (
            self.add(Form::Data(data.clone(), arguments[..].into())),
            arguments,
        )
    }

    pub(crate) fn of_field(&mut self, field: &Field, owner: &Data, arguments: &[Shape]) -> Shape {
        let form = match field {
            Field::Int => return Self::INT,
            Field::Parameter(at) => return arguments[*at],
            Field::Member(member) => Form::Data(
                owner.member(*member).unwrap_or_else(|| owner.clone()),
                arguments.into(),
            ),
            Field::Data(data, _, fields) => Form::Data(
                data.clone(),
                fields
                    .iter()
                    .map(|field| self.of_field(field, owner, arguments))
                    .collect(),
            ),
        };
        self.add(form)
    }

    /// The variable and the body of a `forall`, which an alias may name.
    pub(crate) fn quantifier(&mut self, shape: Shape) -> Result<(AtomId, Shape), Clash> {
        match self.form(shape).clone() {
            Form::Forall(id, body) => Ok((id, body)),
            Form::Alias(alias, arguments) => {
                let unfolded = self.of_type(
                    &alias.scheme.ty,
                    &mut alias.scheme.atoms.iter().copied().zip(arguments).collect(),
                )?;
                self.quantifier(unfolded)
            }
            _ => Err(Clash::Different),
        }
    }

    /// A copy with shapes in place of some atoms.
    pub(crate) fn put(&mut self, shape: Shape, with: &[(AtomId, Shape)]) -> Result<Shape, Clash> {
        self.spend()?;
        let form = self.form(shape).clone();
        let old = form.parts();
        let new: smallvec::SmallVec<[Shape; 2]> = old
            .iter()
            .map(|&part| self.put(part, with))
            .collect::<Result<_, _>>()?;
        let form = match form {
            Form::Atom(id) => {
                return Ok(with
                    .iter()
                    .find(|entry| entry.0 == id)
                    .map_or(shape, |entry| entry.1));
            }
            _ if new == old => return Ok(shape),
            Form::Forall(id, _) if with.iter().any(|entry| entry.0 == id) => return Ok(shape),
            Form::Forall(id, _) => Form::Forall(id, new[0]),
            Form::Data(data, _) => Form::Data(data, new),
            Form::Alias(alias, _) => Form::Alias(alias, new),
            _ => Form::Arrow(new[0], new[1]),
        };
        Ok(self.add(form))
    }
}
