//! Random data. Worst cases are rare among uniform inputs, so many of these are sorted, constant,
//! lopsided or all of one size.

use super::claims::Type;
use bllp_eval::Value;
use bllp_kernel::{Constructor, Data, Field};
use fastrand::Rng;

const LARGEST: usize = 7;

/// None if some type has no value of the size that was drawn.
pub(super) fn arguments(types: &[&Type], rng: &mut Rng) -> Option<Vec<Value>> {
    let mut maker = Maker {
        stride: rng
            .choice([None, None, Some(0), Some(1), Some(-1)])
            .unwrap(),
        last: rng.i64(-4..9),
        size: rng.bool().then(|| rng.usize(..=LARGEST)),
        is_lopsided: rng.bool(),
        rng,
    };
    types.iter().map(|ty| maker.value(ty, None)).collect()
}

/// The type of a field of `data` at these arguments, with no sizes.
pub(super) fn field_type(field: &Field, data: &Data, arguments: &[Type]) -> Type {
    match field {
        Field::Int => Type::Int,
        Field::Parameter(at) => arguments[*at].clone(),
        Field::Member(at) => Type::Data(data.member(*at).unwrap(), Vec::new(), arguments.to_vec()),
        Field::Data(other, _, fields) => {
            let inner = fields
                .iter()
                .map(|field| field_type(field, data, arguments));
            Type::Data(other.clone(), Vec::new(), inner.collect())
        }
    }
}

pub(super) fn recursive_fields(constructor: &Constructor) -> usize {
    constructor
        .decl()
        .fields
        .iter()
        .filter(|field| field.is_recursive())
        .count()
}

struct Maker<'a> {
    rng: &'a mut Rng,
    /// The step from one integer to the next, unless they are random.
    stride: Option<i64>,
    last: i64,
    /// The size of every value, unless they are random.
    size: Option<usize>,
    is_lopsided: bool,
}

impl Maker<'_> {
    /// `part` is the size of a value inside a recursive field, which keeps the whole finite.
    fn value(&mut self, ty: &Type, part: Option<usize>) -> Option<Value> {
        match ty {
            Type::Exists(_, body) => self.value(body, part),
            Type::Data(data, _, arguments) => {
                let size = part
                    .or(self.size)
                    .unwrap_or_else(|| self.rng.usize(..=LARGEST));
                self.data(data, arguments, size, false)
            }
            _ => {
                self.last = self
                    .stride
                    .map_or_else(|| self.rng.i64(-1..5), |stride| self.last + stride);
                Some(Value::int(self.last))
            }
        }
    }

    /// In a container of the type that is being made, the elements share the container's size.
    fn data(
        &mut self,
        data: &Data,
        arguments: &[Type],
        size: usize,
        is_container: bool,
    ) -> Option<Value> {
        let mut constructors: Vec<Constructor> = data.constructors().collect();
        self.rng.shuffle(&mut constructors);
        constructors.retain(|constructor| size > 0 || recursive_fields(constructor) == 0);
        constructors.sort_by_key(|constructor| recursive_fields(constructor) == 0);
        constructors.into_iter().find_map(|constructor| {
            let mut parts = self.split(size.saturating_sub(1), recursive_fields(&constructor));
            let fields = constructor.decl().fields.iter().map(|field| {
                match field_type(field, data, arguments) {
                    Type::Data(inner, _, arguments) if field.is_recursive() => {
                        let is_container = is_container || matches!(field, Field::Data(..));
                        self.data(&inner, &arguments, parts.pop()?, is_container)
                    }
                    ty => self.value(&ty, is_container.then_some(size.div_ceil(2))),
                }
            });
            let fields = fields.collect::<Option<_>>()?;
            Some(Value::construct(constructor, fields))
        })
    }

    fn split(&mut self, total: usize, count: usize) -> Vec<usize> {
        let mut parts = vec![0; count];
        for _ in (0..total).filter(|_| count > 0) {
            let at = if self.is_lopsided {
                self.size.unwrap_or(total)
            } else {
                self.rng.usize(..)
            };
            parts[at % count] += 1;
        }
        parts
    }
}
