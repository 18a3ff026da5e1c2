//! Simple types, with no counts or sizes. Equal types have equal numbers.

use bllp_kernel::{Constructor, Data, Field};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Int,
    Bot,
    /// A type variable of a [`Typing`](crate::Typing).
    Variable(usize),
    /// A type variable of the root: some data, with no measure.
    Opaque(usize),
    Arrow(TypeId, TypeId),
    Data(Data, Vec<TypeId>),
}

#[derive(Clone, Default)]
pub struct Types {
    shapes: Vec<Shape>,
    numbers: FxHashMap<Shape, TypeId>,
}

impl Types {
    /// A part from another table could make a type hold itself, so such a type is `bot`.
    pub fn add(&mut self, shape: Shape) -> TypeId {
        let is_own = |part: &TypeId| part.0 < self.shapes.len();
        let shape = match &shape {
            Shape::Arrow(argument, result) if !is_own(argument) || !is_own(result) => Shape::Bot,
            Shape::Data(_, arguments) if !arguments.iter().all(is_own) => Shape::Bot,
            _ => shape,
        };
        *self.numbers.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            TypeId(self.shapes.len() - 1)
        })
    }

    pub fn shape(&self, ty: TypeId) -> &Shape {
        self.shapes.get(ty.0).unwrap_or(&Shape::Bot)
    }

    /// Whether each type of the other table has the same number here.
    pub fn extends(&self, other: &Self) -> bool {
        self.shapes.starts_with(&other.shapes)
    }

    pub fn is_data(&self, ty: TypeId) -> bool {
        matches!(
            self.shape(ty),
            Shape::Int | Shape::Opaque(_) | Shape::Data(..)
        )
    }

    /// The arguments of a function type, and its final result.
    pub fn spine(&self, mut ty: TypeId) -> (Vec<TypeId>, TypeId) {
        let mut arguments = Vec::new();
        while let Shape::Arrow(argument, result) = *self.shape(ty) {
            arguments.push(argument);
            ty = result;
        }
        (arguments, ty)
    }

    pub fn constructors(&self, ty: TypeId) -> Vec<Constructor> {
        match self.shape(ty) {
            Shape::Data(data, _) => data.constructors().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether the type has several constructors, and none has a field.
    pub fn is_enumeration(&self, ty: TypeId) -> bool {
        let constructors = self.constructors(ty);
        constructors.len() > 1 && constructors.iter().all(|c| c.decl().fields.is_empty())
    }

    /// The types of a constructor's fields. None if it is not one of `ty`.
    pub fn fields(&mut self, ty: TypeId, constructor: &Constructor) -> Option<Vec<TypeId>> {
        let Shape::Data(data, arguments) = self.shape(ty).clone() else {
            return None;
        };
        let fields = constructor.decl().fields.iter();
        let types = fields.map(|field| self.field(field, &data, &arguments));
        types
            .collect::<Option<_>>()
            .filter(|_| data == *constructor.data())
    }

    fn field(&mut self, field: &Field, owner: &Data, arguments: &[TypeId]) -> Option<TypeId> {
        let shape = match field {
            Field::Int => Shape::Int,
            Field::Parameter(at) => return arguments.get(*at).copied(),
            Field::Member(member) => Shape::Data(owner.member(*member)?, arguments.to_vec()),
            Field::Data(data, _, fields) => {
                let fields = fields
                    .iter()
                    .map(|field| self.field(field, owner, arguments));
                Shape::Data(data.clone(), fields.collect::<Option<_>>()?)
            }
        };
        Some(self.add(shape))
    }

    /// Puts `instance[i]` for each variable `i`, and `Int` where there is none.
    pub(crate) fn put(
        &mut self,
        ty: TypeId,
        instance: &[TypeId],
        done: &mut FxHashMap<TypeId, TypeId>,
    ) -> TypeId {
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let mut put = |types: &mut Self, ty| types.put(ty, instance, done);
        let shape = match self.shape(ty).clone() {
            Shape::Variable(at) => instance
                .get(at)
                .map_or(Shape::Int, |&ty| self.shape(ty).clone()),
            Shape::Arrow(argument, result) => Shape::Arrow(put(self, argument), put(self, result)),
            Shape::Data(data, arguments) => Shape::Data(
                data,
                arguments.into_iter().map(|ty| put(self, ty)).collect(),
            ),
            shape => shape,
        };
        let result = self.add(shape);
        done.insert(ty, result);
        result
    }
}
