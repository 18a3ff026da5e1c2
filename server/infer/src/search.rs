//! Tries the choices that the inequalities of one strategy leave open, until the kernel accepts
//! a derivation.

use crate::generate::{Choices, Generator, Order};
use crate::problem::Problem;
use bllp_kernel::{Checked, Derivation, Iteration};
use bllp_poly::{Poly, Var};
use bllp_shape::{Prepared, Shapes};
use bllp_solve::{Budget, MAX_WORK, Role, Stop};

/// A problem whose shapes fit.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) group: &'a [Prepared<'a>],
    pub(crate) shapes: &'a Shapes,
    pub(crate) budget: &'a Budget<'a>,
}

/// One attempt as it ended, kept so that it can be explained.
pub(crate) struct Attempt<'a> {
    pub(crate) generator: Generator<'a>,
    pub(crate) choices: Choices,
    pub(crate) result: Result<Found, Stop>,
}

pub(crate) struct Found {
    pub(crate) derivations: Vec<Derivation>,
    pub(crate) iterations: Vec<Vec<Iteration>>,
    pub(crate) checked: Vec<Checked>,
}

impl<'a> Search<'a> {
    /// The first attempt that succeeds with some order of uses, or else the plainest one.
    pub(crate) fn with_variations(&self, choices: Choices, most_orders: u64) -> Attempt<'a> {
        let before = self.budget.spent();
        let first = self.with_constants(choices.clone());
        if first.is_final() || matches!(first.result, Err(Stop::OutOfWork | Stop::TooLarge)) {
            return first;
        }
        let count = first.generator.orders;
        let reversed = (count > 2).then_some(Order::Reversed);
        let orders = [Order::default()]
            .into_iter()
            .chain(reversed)
            .chain((1..count.min(most_orders)).map(Order::Numbered));
        let factors: &[bool] = if first.generator.types.system.had_two_factors {
            &[false, true]
        } else {
            &[false]
        };
        // A failure should not take much longer than a success would have.
        let allowance = (MAX_WORK / 16)
            .max(3 * (self.budget.spent() - before))
            .min(MAX_WORK / 2);
        self.budget.allow(allowance);
        for (order, &raises_first_factor) in orders
            .flat_map(|order| factors.iter().map(move |factor| (order, factor)))
            .skip(1)
        {
            let next = self.with_constants(Choices {
                order,
                raises_first_factor,
                ..choices.clone()
            });
            if next.is_final() {
                return next;
            }
            if matches!(next.result, Err(Stop::OutOfWork)) {
                break;
            }
        }
        first
    }

    /// Attempts again for as long as a failure shows that an inferred parameter must be a constant.
    fn with_constants(&self, mut choices: Choices) -> Attempt<'a> {
        loop {
            let mut generator = Generator::new(self.group, self.shapes, &choices, self.budget);
            let result = generator.run().and_then(|()| self.conclude(&mut generator));
            let fixed = result
                .as_ref()
                .err()
                .map(|stop| constants_for(stop, &generator))
                .unwrap_or_default();
            if fixed.is_empty() {
                return Attempt {
                    generator,
                    choices,
                    result,
                };
            }
            if matches!(result, Err(Stop::OutOfWork)) && self.budget.spent() < 2 * MAX_WORK {
                self.budget.allow(MAX_WORK / 2);
            }
            choices.fixed.extend(fixed);
        }
    }

    fn conclude(&self, generator: &mut Generator<'_>) -> Result<Found, Stop> {
        let (derivations, iterations): (Vec<_>, Vec<_>) = (0..self.group.len())
            .map(|member| generator.export(member))
            .collect::<Result<_, _>>()?;
        Ok(Found {
            checked: self.problem.check(&derivations, &iterations, &mut ())?,
            derivations,
            iterations,
        })
    }
}

impl Attempt<'_> {
    pub(crate) fn is_final(&self) -> bool {
        matches!(self.result, Ok(_) | Err(Stop::Cancelled))
    }
}

/// The inferred parameters that a failure blames, by ordinal, with the value to try for each.
fn constants_for(stop: &Stop, generator: &Generator<'_>) -> Vec<(usize, Poly)> {
    let invented = generator
        .types
        .parameters
        .invented
        .iter()
        .enumerate()
        .filter_map(|(ordinal, var)| Some((ordinal, (*var)?)));
    let is_count =
        |var: Var| matches!(generator.types.system.role(var), Some(Role::CountParameter));
    let value = |var: Var| match stop {
        Stop::Pin(vars) => vars.contains(&var).then(Poly::one),
        Stop::TooLarge | Stop::OutOfWork => is_count(var).then(Poly::one),
        Stop::Fails(failed)
            if failed.lesser.as_var() == Some(var) && failed.greater.degree() == 0 =>
        {
            Some(failed.greater.clone())
        }
        Stop::Fails(failed) => (is_count(var) && failed.lesser.mentions(var)).then(Poly::one),
        _ => None,
    };
    let blamed = (invented.clone()).filter_map(|(ordinal, var)| Some((ordinal, value(var)?)));
    let blamed: Vec<_> = blamed.collect();
    if !blamed.is_empty() || matches!(stop, Stop::Cancelled) {
        return blamed;
    }
    // Whatever else went wrong, it may be that classical numerals were too much to ask.
    let returns = invented.filter(|(_, var)| generator.types.parameters.returns.contains(var));
    returns.map(|(ordinal, _)| (ordinal, Poly::one())).collect()
}
