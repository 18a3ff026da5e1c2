//! The measures of a value that a run has built.
//!
//! They are read off the value as their definitions say. Nothing here is shared with the equations
//! by which a bound is checked, so a run can test those.

use bllp_eval::Value;
use bllp_facts::{Bounded, Measure, Part, Quantity, TypeId, Types};
use bllp_kernel::Field;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

/// The value of each input of a bound, at these arguments. A rate is 1.
pub fn inputs_at(bounded: &Bounded, arguments: &[Value]) -> Option<Vec<IBig>> {
    let mut types = bounded.ty().0.clone();
    let inputs = bounded.inputs().iter().map(|input| match &input.quantity {
        Quantity::Measure(ty, own) => measure(&mut types, *ty, own, arguments.get(input.argument)?),
        Quantity::Rate(_) => Some(IBig::ONE),
    });
    inputs.collect()
}

/// None if the value is not of the type. It visits a shared part once, and needs a large stack.
pub fn measure(types: &mut Types, ty: TypeId, measure: &Measure, value: &Value) -> Option<IBig> {
    let (knots, known) = Default::default();
    let mut ruler = Ruler {
        types,
        knots,
        known,
    };
    ruler.measure(ty, measure, value)
}

struct Ruler<'a> {
    types: &'a mut Types,
    knots: FxHashMap<TypeId, Vec<TypeId>>,
    known: FxHashMap<(*const Value, *const Measure, TypeId), IBig>,
}

impl Ruler<'_> {
    fn measure(&mut self, ty: TypeId, measure: &Measure, value: &Value) -> Option<IBig> {
        match measure {
            Measure::Value => value.as_int().map(IBig::from),
            Measure::Above(inner) => Some(self.measure(ty, inner, value)?.max(IBig::ZERO)),
            Measure::Below(inner) => Some((-self.measure(ty, inner, value)?).max(IBig::ZERO)),
            _ => {
                let fields = value.as_data()?.1;
                let key = (fields.as_ptr(), std::ptr::from_ref(measure), ty);
                if let Some(known) = self.known.get(&key).filter(|_| !fields.is_empty()) {
                    return Some(known.clone());
                }
                let result = self.of_node(ty, measure, value)?;
                self.known.insert(key, result.clone());
                Some(result)
            }
        }
    }

    fn of_node(&mut self, ty: TypeId, measure: &Measure, value: &Value) -> Option<IBig> {
        let (constructor, values) = value.as_data()?;
        let types = self.types.fields(ty, constructor)?;
        if !self.knots.contains_key(&ty) {
            self.knots.insert(ty, self.types.knot(ty).ok()?);
        }
        let mut below = Vec::new();
        for (at, (&inner, value)) in types.iter().zip(values).enumerate() {
            let is_node = match measure {
                Measure::Size => matches!(constructor.decl().fields[at], Field::Member(_)),
                _ => self.knots[&ty].contains(&inner),
            };
            if is_node {
                below.push(self.measure(inner, measure, value)?);
            }
        }
        let mut own = |part: &Part| match (part.owner, &part.constructor) == (ty, constructor) {
            true => self.measure(types[part.field], &part.measure, values.get(part.field)?),
            false => Some(IBig::ZERO),
        };
        let (sum, most) = (below.iter().sum::<IBig>(), below.iter().max().cloned());
        Some(match measure {
            Measure::Size | Measure::Nodes => sum + u8::from(!below.is_empty()),
            Measure::Height => most.map_or(IBig::ZERO, |most| most + 1),
            Measure::Count(owner, counted) => {
                sum + u8::from((*owner, counted) == (ty, constructor))
            }
            Measure::Total(part) => sum + own(part)?,
            Measure::Largest(part) => most.unwrap_or_default().max(own(part)?),
            Measure::Value | Measure::Above(_) | Measure::Below(_) => return None,
        })
    }
}
