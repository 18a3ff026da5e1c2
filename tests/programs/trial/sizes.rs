//! Measures values, and evaluates the polynomials that bound them.

use super::claims::Type;
use bllp_eval::Value;
use bllp_kernel::{Field, FieldSize};
use bllp_syntax::ast::{Poly, PolyKind};
use std::collections::BTreeMap;

/// A value for each variable.
pub(crate) type Sizes = BTreeMap<String, u128>;

/// A measured size, and the polynomial that must be no less.
pub(super) type Demand = (u128, Poly);

/// A variable with no value is 0, which is the hardest case for a bound.
pub(crate) fn evaluate(poly: &Poly, sizes: &Sizes) -> u128 {
    let value = |part| evaluate(part, sizes);
    match &poly.kind {
        PolyKind::Natural(digits) => digits.parse().unwrap(),
        PolyKind::Variable(name) => sizes.get(&*name.text).copied().unwrap_or(0),
        PolyKind::Add(parts) => parts.iter().map(value).sum(),
        PolyKind::Multiply(parts) => parts.iter().map(value).product(),
        PolyKind::Power(base, exponent) => value(base).pow(*exponent),
        PolyKind::Choose(top, k) => {
            let top = value(top);
            (0..u128::from(*k)).fold(1, |chosen, i| chosen * top.saturating_sub(i) / (i + 1))
        }
        PolyKind::Sum { index, bound, body } => (0..value(bound))
            .map(|i| {
                let mut inner = sizes.clone();
                inner.insert(index.text.to_string(), i);
                evaluate(body, &inner)
            })
            .sum(),
    }
}

/// The least sizes that meet those demands whose bound is a plain variable.
pub(super) fn least(demands: &[Demand]) -> Sizes {
    let mut sizes = Sizes::new();
    for (size, bound) in demands {
        if let PolyKind::Variable(name) = &bound.kind {
            let known = sizes.entry(name.text.to_string()).or_default();
            *known = *size.max(known);
        }
    }
    sizes
}

pub(super) fn first_unmet(demands: &[Demand], sizes: &Sizes) -> Option<u128> {
    let unmet = demands
        .iter()
        .find(|(size, bound)| *size > evaluate(bound, sizes));
    unmet.map(|demand| demand.0)
}

/// What must hold for a value to have a type.
pub(super) fn demands(value: &Value, ty: &Type) -> Vec<Demand> {
    match ty {
        Type::Data(data, bounds, arguments) => {
            assert_eq!(value.as_data().unwrap().0.data(), data);
            let Census { sizes, elements } = Census::of(value);
            let inside = elements.iter().zip(arguments);
            let inside =
                inside.flat_map(|(values, ty)| values.iter().flat_map(|value| demands(value, ty)));
            sizes
                .into_iter()
                .zip(bounds.iter().cloned())
                .chain(inside)
                .collect()
        }
        Type::Exists(sums, body) => {
            let is_bound_here =
                |demand: &Demand| sums.iter().any(|(sum, _)| mentions(sum, &demand.1));
            let (own, mut outer): (Vec<_>, Vec<_>) =
                demands(value, body).into_iter().partition(is_bound_here);
            let exact = least(&own);
            outer.extend(
                sums.iter()
                    .map(|(sum, bound)| (evaluate(sum, &exact), bound.clone())),
            );
            outer
        }
        _ => Vec::new(),
    }
}

/// Whether `variable` is a plain variable, and occurs in a weighted sum.
fn mentions(sum: &Poly, variable: &Poly) -> bool {
    match (&sum.kind, &variable.kind) {
        (PolyKind::Variable(a), PolyKind::Variable(b)) => a.text == b.text,
        (PolyKind::Add(parts) | PolyKind::Multiply(parts), _) => {
            parts.iter().any(|part| mentions(part, variable))
        }
        _ => false,
    }
}

/// The least sizes of a data value, and what it holds at each parameter of its type.
struct Census {
    sizes: Vec<u128>,
    elements: Vec<Vec<Value>>,
}

impl Census {
    fn of(value: &Value) -> Self {
        let (constructor, values) = value.as_data().unwrap();
        let (data, fields) = (constructor.data().decl(), &constructor.decl().fields);
        let mut census = Self {
            sizes: vec![0; data.sizes],
            elements: vec![Vec::new(); data.parameters],
        };
        let parts: u128 = fields
            .iter()
            .zip(values)
            .map(|(field, value)| census.add(field, value))
            .sum();
        if fields.iter().any(Field::is_recursive) {
            census.sizes[0] = 1 + parts;
        }
        census
    }

    /// Gives the field's part of the first size.
    fn add(&mut self, field: &Field, value: &Value) -> u128 {
        match field {
            Field::Int => 0,
            Field::Parameter(at) => {
                self.elements[*at].push(value.clone());
                0
            }
            Field::Member(_) => {
                let inner = Self::of(value);
                for (size, inner) in self.sizes.iter_mut().zip(&inner.sizes).skip(1) {
                    *size = *inner.max(size);
                }
                for (elements, mut inner) in self.elements.iter_mut().zip(inner.elements) {
                    // This way round, a list is measured in linear time.
                    inner.append(elements);
                    *elements = inner;
                }
                inner.sizes[0]
            }
            Field::Data(_, slots, arguments) => {
                let (inner, mut part) = (Self::of(value), 0);
                for (slot, size) in slots.iter().zip(inner.sizes) {
                    match *slot {
                        FieldSize::Part => part = part.max(size),
                        FieldSize::Size(at) => self.sizes[at] = self.sizes[at].max(size),
                    }
                }
                for (argument, values) in arguments.iter().zip(&inner.elements) {
                    part = values
                        .iter()
                        .fold(part, |part, value| part.max(self.add(argument, value)));
                }
                part
            }
        }
    }
}
