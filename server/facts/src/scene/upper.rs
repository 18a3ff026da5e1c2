//! Upper bounds on what a path spends and passes on, with some variables raised.
//!
//! Each polynomial here is a natural number wherever the facts hold, unless it says otherwise. So
//! binomials and products of them grow with each factor.

use super::{IN_SCOPE, Scene, Source};
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Call, Ceiling, Event, Kind, Linear, Norm, Polynomial, Raise, Var};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

impl<'a> Scene<'a> {
    /// A product of norms of the inputs, exactly.
    pub fn own(&mut self, product: &[(Norm, u32)]) -> Result<Polynomial> {
        let inputs = self.inputs();
        product
            .iter()
            .try_fold(Polynomial::number(1), |whole, (norm, k)| {
                let norm = self.norm(&norm.map(|e| e.at(&inputs)).ok_or(IN_SCOPE)?);
                whole.times(&Polynomial::from(&norm).choose(*k)?)
            })
    }

    /// At least a product of norms of a call's inputs.
    pub fn passed(&mut self, product: &[(Norm, u32)], call: &Call) -> Result<Polynomial> {
        product
            .iter()
            .try_fold(Polynomial::number(1), |whole, (norm, k)| {
                let norm = norm.map(|e| e.at(&call.inputs)).ok_or(IN_SCOPE)?;
                let upper = match &norm {
                    Norm::Log(e)
                        if e.vars()
                            .any(|var| self.raises.contains(&(var, Raise::Word))) =>
                    {
                        self.word(e)?
                    }
                    Norm::Positive(e) | Norm::Log(e) if self.split(e).1.next().is_some() => {
                        self.above(e)?
                    }
                    _ => Polynomial::from(&self.norm(&norm)),
                };
                whole.times(&upper.choose(*k)?)
            })
    }

    /// The rule `word`: at least the logarithm of an expression in the values of `Int`s.
    fn word(&mut self, e: &Linear) -> Result<Polynomial> {
        let is_integer = |var: Var| self.variables.get(var) == Some(&Kind::Integer);
        require(e.vars().all(is_integer), "only an `Int` has 64 bits")?;
        self.cited.push(Source::Limits);
        let most = (e.terms().iter()).fold(e.constant.clone(), |most, term| {
            most + ((&term.1).abs() << 63)
        });
        Ok(Polynomial::from(
            &self.norm(&Norm::Log(Linear::number(most))),
        ))
    }

    /// The raised terms of an expression, and the rest.
    fn split<'e>(
        &self,
        e: &'e Linear,
    ) -> (Linear, impl Iterator<Item = &'e (Var, IBig)> + use<'a, 'e>) {
        let raises = self.raises;
        let is_raised = move |term: &&(Var, IBig)| {
            term.1 > IBig::ZERO
                && raises
                    .iter()
                    .find(|own| own.0 == term.0)
                    .is_some_and(|own| own.1 != Raise::Word)
        };
        let rest = e.terms().iter().filter(|term| !is_raised(term)).cloned();
        (
            Linear::new(rest, e.constant.clone()),
            e.terms().iter().filter(is_raised),
        )
    }

    /// At least the positive part of an expression.
    fn above(&mut self, e: &Linear) -> Result<Polynomial> {
        let (rest, raised) = self.split(e);
        let mut sum = Polynomial::from(&self.positive(&rest));
        for (var, factor) in raised {
            sum.add(&factor.clone().into(), &self.raised(*var, true)?);
        }
        Ok(sum)
    }

    /// At least a variable: itself, if it is not raised. With a refund it need not be a whole number.
    fn raised(&mut self, var: Var, is_whole: bool) -> Result<Polynomial> {
        require(
            self.cited.len() + self.owed.len() < MAX_RAISED,
            "few variables are raised",
        )?;
        match self
            .raises
            .iter()
            .find(|own| own.0 == var)
            .map(|own| &own.1)
        {
            None | Some(Raise::Word) => Ok(Polynomial::from(&Linear::var(var))),
            Some(Raise::To(e)) => {
                require(
                    e.vars().all(|older| older < var),
                    "a variable is raised to older ones",
                )?;
                self.owed.push(e - &Linear::var(var));
                self.above(e)
            }
            Some(Raise::Product) => self.product(var),
            Some(Raise::Ceiling(at)) => {
                let (call, ceiling) = self.ceiling(var, *at)?;
                let mut sum = Polynomial::default();
                for (coefficient, product) in &ceiling.bound {
                    let coefficient = if is_whole {
                        coefficient.ceil().into()
                    } else {
                        coefficient.clone()
                    };
                    sum.add(&coefficient, &self.passed(product, call)?);
                }
                for (result, refund) in ceiling.refund.iter().filter(|_| !is_whole) {
                    sum.add(&-refund, &nth(&call.values(), *result)?.into());
                }
                Ok(sum)
            }
        }
    }

    /// The call that has this output, and the callee's ceiling on it.
    fn ceiling(&mut self, var: Var, ceiling: usize) -> Result<(&'a Call, &'a Ceiling)> {
        let call = self.events.iter().find_map(|event| match event {
            Event::Call(call) if call.outputs.contains(&var) => Some(&**call),
            _ => None,
        });
        let call = call.ok_or(Refusal::Violates(
            "a ceiling is about a call that has ended",
        ))?;
        let claimed = nth(&nth(self.claims, call.callee)?.ceilings, ceiling)?;
        let output = call.inputs.len() + var - call.outputs.start;
        require(
            claimed.output == output,
            "a ceiling is about the output that is raised",
        )?;
        self.cited.push(Source::Ceiling {
            procedure: call.callee,
            ceiling,
        });
        Ok((call, claimed))
    }

    fn product(&mut self, var: Var) -> Result<Polynomial> {
        let found = self
            .events
            .iter()
            .enumerate()
            .find_map(|(at, event)| match event {
                Event::Arithmetic(operation) if operation.result == var => {
                    Some((at, operation.factors.as_ref()?))
                }
                _ => None,
            });
        let (event, [a, b]) = found.ok_or(Refusal::Violates("a product has been computed"))?;
        self.cited.push(self.exact(event));
        let mut sum = self.above(a)?.times(&self.above(b)?)?;
        sum.add(&RBig::ONE, &self.above(&-a)?.times(&self.above(&-b)?)?);
        Ok(sum)
    }

    /// An output of the path, as a sum of products. Each variable of a longer product is natural.
    pub fn output(&self, output: Var) -> Result<Vec<(IBig, Vec<Var>)>> {
        let inputs = self.system.procedures[self.at.0].inputs.len();
        let output = output.checked_sub(inputs).ok_or(IN_SCOPE)?;
        if let Some(tally) = self.path.tallies.get(output) {
            let is_natural = |var: &Var| self.variables.get(*var) == Some(&Kind::Natural);
            require(
                tally.iter().flat_map(|term| &term.1).all(is_natural),
                "what is spent is natural",
            )?;
            return Ok(tally
                .iter()
                .map(|(amount, factors)| ((*amount).into(), factors.clone()))
                .collect());
        }
        let result = nth(&self.path.results, output - self.path.tallies.len())?;
        let terms = result
            .terms()
            .iter()
            .map(|(var, factor)| (factor.clone(), vec![*var]));
        Ok(terms
            .chain([(result.constant.clone(), Vec::new())])
            .collect())
    }

    /// At least a sum of products from [`Self::output`]. It need not be a whole number, nor positive.
    pub fn upper(&mut self, terms: &[(IBig, Vec<Var>)]) -> Result<Polynomial> {
        let mut sum = Polynomial::default();
        for (coefficient, factors) in terms {
            let mut product = Polynomial::number(1);
            for (at, &var) in factors.iter().enumerate() {
                let factor = match *coefficient > IBig::ZERO {
                    true => self.raised(var, false)?,
                    false => Polynomial::from(&Linear::var(var)),
                };
                product = if at == 0 {
                    factor
                } else {
                    product.times(&factor)?
                };
            }
            sum.add(&coefficient.clone().into(), &product);
        }
        Ok(sum)
    }
}

const MAX_RAISED: usize = 20_000;
