//! Orders of growth.

use crate::{Bound, Input, Measure, Norm, Quantity};

/// `O(n^power · log^logs n)`, where n bounds each argument's whole size and each integer's magnitude.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Growth {
    pub power: u32,
    pub logs: u32,
}

impl Growth {
    pub const fn new(power: u32, logs: u32) -> Self {
        Self { power, logs }
    }

    /// The next lower one that is looked for. There is none below a constant.
    pub fn below(self) -> Self {
        match self {
            Self {
                power: 1..,
                logs: 0,
            } => Self::new(self.power - 1, 2),
            _ => Self::new(self.power, self.logs.saturating_sub(1)),
        }
    }

    pub fn of(bound: &Bound, inputs: &[Input]) -> Self {
        let of_product = |product: &[(Norm, u32)]| {
            product.iter().fold(Self::default(), |whole, (norm, k)| {
                let Self { power, logs } = Self::of_norm(norm, inputs);
                Self::new(whole.power + k * power, whole.logs + k * logs)
            })
        };
        bound
            .iter()
            .map(|term| of_product(&term.1))
            .max()
            .unwrap_or_default()
    }

    pub fn of_norm(norm: &Norm, inputs: &[Input]) -> Self {
        let vars = norm.arguments().into_iter().flat_map(|e| e.vars());
        let power = vars
            .map(|var| power(&inputs[var].quantity))
            .max()
            .unwrap_or(0);
        match norm {
            Norm::Log(_) | Norm::LogGap(..) => Self::new(0, power.min(1)),
            _ => Self::new(power, 0),
        }
    }
}

fn power(quantity: &Quantity) -> u32 {
    // There may be n integers, each of magnitude n.
    fn of(measure: &Measure, is_summed: bool) -> u32 {
        match measure {
            Measure::Total(part) => of(&part.measure, is_summed || part.is_repeated),
            Measure::Largest(part) => of(&part.measure, is_summed),
            Measure::Above(_) | Measure::Below(_) => 1 + u32::from(is_summed),
            _ => 1,
        }
    }
    match quantity {
        Quantity::Measure(_, measure) => of(measure, false),
        Quantity::Rate(_) => 0,
    }
}
