//! The bound at given arguments.

use crate::parameters::spine;
use bllp_eval::Value;
use bllp_infer::{HOLE, Interface};
use bllp_kernel::{Field, FieldSize, Model, Type, TypeKind};
use bllp_poly::{Natural, Poly, Var};
use rustc_hash::FxHashMap;

/// The weight of a call with these arguments. None if the definition's type does not admit them,
/// or if they break its precondition.
pub(crate) fn at(interface: &Interface, model: Model, arguments: &[Value]) -> Option<Natural> {
    let (values, weight) = (variables(interface, arguments)?, interface.weight(model)?);
    let Some(measured) = interface.measured().filter(|it| it.weight(model).is_some()) else {
        return Some(evaluate(weight, &values));
    };
    measured.weight_at(model, &crate::inputs_at(measured.bounded(), arguments)?)
}

type Values = FxHashMap<Var, u64>;

fn evaluate(poly: &Poly, values: &Values) -> Natural {
    poly.evaluate(|var| values.get(&var).copied().unwrap_or(0).into())
}

/// Small values for the variables of a type, at which the arguments have it.
fn variables(interface: &Interface, arguments: &[Value]) -> Option<Values> {
    let (scheme, mut values, mut limits) = (interface.scheme(), Values::default(), Vec::new());
    for (ty, argument) in spine(&scheme.ty).into_iter().zip(arguments) {
        match ty.kind() {
            // An integer returns to its continuation once.
            TypeKind::Atom { label, .. } => {
                values.extend(label.bound.occurrences().map(|x| (x, 1)))
            }
            _ => collect_limits(argument, ty, &mut limits),
        }
    }
    // A plain variable has a least value. The rest, such as `n + m`, are then raised by turns.
    limits.sort_by_key(|(_, limit)| limit.as_var().is_none());
    for (size, limit) in limits.into_iter().filter(|it| !it.1.mentions(HOLE)) {
        let mut free = limit.vars();
        free.retain(|var| scheme.sizes.contains(var));
        let patience = (size as usize + limit.degree() as usize) * free.len();
        let mut turns = free.iter().cycle().take(patience);
        while evaluate(limit, &values) < size.into() {
            *values.entry(*turns.next()?).or_default() += 1;
        }
    }
    Some(values)
}

/// Each size in a value, with the polynomial that its type puts on it.
fn collect_limits<'t>(value: &Value, ty: &'t Type, limits: &mut Vec<(u64, &'t Poly)>) {
    let TypeKind::Data {
        sizes,
        arguments,
        joints,
        ..
    } = ty.kind()
    else {
        return;
    };
    let contents = Contents::of(value);
    limits.extend(contents.sizes.iter().copied().zip(sizes));
    for joint in joints {
        let weighted = joint.sum.slots().map(|(at, by)| contents.slot(at) * by);
        limits.push((weighted.sum::<u64>() + joint.sum.offset, &joint.bound));
    }
    for (at, element) in contents.elements {
        collect_limits(element, &arguments[at], limits);
    }
}

/// The least sizes of a value, as the kernel's data types define them.
#[derive(Default)]
struct Contents<'v> {
    sizes: Vec<u64>,
    /// What it holds, each with the position of its type's parameter.
    elements: Vec<(usize, &'v Value)>,
}

impl<'v> Contents<'v> {
    fn of(value: &'v Value) -> Self {
        let mut contents = Self::default();
        if let Some((constructor, _)) = value.as_data() {
            let decl = constructor.data().decl();
            contents.sizes = vec![0; decl.sizes];
            let first = contents.member(value);
            if decl.is_recursive {
                contents.sizes[0] = first;
            }
        }
        contents
    }

    /// One of its own sizes, or past them the largest first size of one kind of element.
    fn slot(&self, slot: usize) -> u64 {
        self.sizes.get(slot).copied().unwrap_or_else(|| {
            let elements = self.elements.iter();
            let elements = elements.filter(|(at, _)| at + self.sizes.len() == slot);
            let first = |(_, value): &(_, &Value)| Contents::of(value).sizes.first().copied();
            elements.filter_map(first).max().unwrap_or(0)
        })
    }

    /// Takes in a value of the same recursive group, and gives its first size.
    fn member(&mut self, value: &'v Value) -> u64 {
        let Some((constructor, values)) = value.as_data() else {
            return 0;
        };
        let fields = &constructor.decl().fields;
        let parts = fields.iter().zip(values).map(|(f, v)| self.field(f, v));
        parts.sum::<u64>() + u64::from(fields.iter().any(Field::is_recursive))
    }

    /// Takes in a field, and gives its part of the first size.
    fn field(&mut self, field: &Field, value: &'v Value) -> u64 {
        match field {
            Field::Int => 0,
            Field::Parameter(at) => {
                self.elements.push((*at, value));
                0
            }
            Field::Member(_) => self.member(value),
            Field::Data(_, slots, arguments) => {
                let container = Self::of(value);
                let elements = container.elements.into_iter();
                let of_elements = elements.map(|(at, it)| self.field(&arguments[at], it));
                let mut part = of_elements.max().unwrap_or(0);
                for (slot, size) in slots.iter().zip(container.sizes) {
                    let most = match *slot {
                        FieldSize::Part => &mut part,
                        FieldSize::Size(at) => &mut self.sizes[at],
                    };
                    *most = size.max(*most);
                }
                part
            }
        }
    }
}
