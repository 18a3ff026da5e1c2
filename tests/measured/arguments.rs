//! Random arguments of the types that a bound is about.

use bllp_eval::Value;
use bllp_facts::{Bounded, Quantity, Shape, TypeId, Types};
use fastrand::Rng;

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Data(Value),
    /// `\x. offset + x + … + x`, which enters `x` as often as its rate says.
    Function {
        rate: u64,
        offset: i64,
    },
}

impl Argument {
    pub(crate) fn value(&self) -> Option<Value> {
        match self {
            Self::Data(value) => Some(value.clone()),
            Self::Function { .. } => None,
        }
    }
}

pub(crate) fn random(bounded: &Bounded, rng: &mut Rng) -> Vec<Argument> {
    let (types, ty) = bounded.ty();
    let has_rates = (bounded.inputs().iter()).any(|it| matches!(it.quantity, Quantity::Rate(_)));
    // Integers near one end are also near each other, so a loop between two of them is short.
    let centre = *rng.choice(&[0, 0, 0, 0, i64::MAX, i64::MIN]).unwrap();
    let mut maker = Maker {
        types: types.clone(),
        rng,
        centre,
    };
    let argument = |ty| match types.shape(ty) {
        Shape::Arrow(..) => Argument::Function {
            rate: maker.rng.u64(..=if has_rates { 3 } else { 1 }),
            offset: maker.rng.i64(-3..=3),
        },
        _ => {
            let size = *maker.rng.choice(&[0, 1, 2, 3, 5, 8, 13, 20]).unwrap();
            Argument::Data(maker.value(ty, size))
        }
    };
    types.spine(ty).0.into_iter().map(argument).collect()
}

struct Maker<'a> {
    types: Types,
    rng: &'a mut Rng,
    centre: i64,
}

impl Maker<'_> {
    fn integer(&mut self) -> i64 {
        match self.rng.u8(..12) {
            0 => self.rng.i64(..) >> self.rng.u32(..64),
            1 => (1i64 << self.rng.u32(..63)) + self.rng.i64(-1..=1),
            2 | 3 => self.rng.i64(-2..=2),
            _ => self.centre.saturating_add(self.rng.i64(-9..=14)),
        }
    }

    fn value(&mut self, ty: TypeId, size: usize) -> Value {
        let (constructors, knot) = (self.types.constructors(ty), self.types.knot(ty).unwrap());
        if constructors.is_empty() {
            return Value::int(self.integer());
        }
        let case = |constructor| {
            let fields = self.types.fields(ty, &constructor).unwrap();
            let inner = fields.iter().filter(|field| knot.contains(field)).count();
            (constructor, fields, inner)
        };
        let mut cases: Vec<_> = constructors.into_iter().map(case).collect();
        self.rng.shuffle(&mut cases);
        let fitting = cases.iter().position(|case| (case.2 > 0) == (size > 0));
        let (constructor, fields, mut inner) = cases.swap_remove(fitting.unwrap_or(0));
        let mut left = size.saturating_sub(1);
        let field = |field| {
            if !knot.contains(&field) {
                let least = if knot.is_empty() { size / 2 } else { 0 };
                let size = self.rng.usize(least..=size.max(2));
                return self.value(field, size);
            }
            inner -= 1;
            let any = self.rng.usize(..=left);
            let share = match inner {
                0 => left,
                _ => *self.rng.choice(&[0, left / 2, left, any]).unwrap(),
            };
            left -= share;
            self.value(field, share)
        };
        Value::construct(constructor, fields.into_iter().map(field).collect())
    }
}
