//! Products, composition, bounded sums and evaluation.

use crate::poly::Terms;
use crate::{MAX_BITS, MAX_DEGREE, MAX_TERMS, Monomial, Natural, Poly, TooLarge, Var};
use dashu_int::ops::BitTest;
use smallvec::{SmallVec, smallvec};

/// The most terms that one operation may produce before like terms are collected.
const MAX_UNCOLLECTED: usize = 64 * MAX_TERMS;

impl Poly {
    /// The product.
    pub fn times(&self, other: &Self) -> Result<Self, TooLarge> {
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => return Ok(Self::from(a * b)),
            (Some(0), _) | (_, Some(1)) => return Ok(self.clone()),
            (Some(1), _) | (_, Some(0)) => return Ok(other.clone()),
            _ => {}
        }
        let mut terms = Terms::new();
        for (monomial, coefficient) in self.terms() {
            push_scaled(&mut terms, monomial, coefficient, other)?;
        }
        within_limits(&mut terms)
    }

    /// `self ^ exponent`.
    pub fn pow(&self, exponent: u32) -> Result<Self, TooLarge> {
        if exponent == 0 {
            return Ok(Self::one());
        }
        if self.degree().saturating_mul(exponent) > MAX_DEGREE {
            return Err(TooLarge);
        }
        // Squaring a polynomial makes far more terms than it keeps, so only numbers are squared.
        if self.degree() > 0 {
            return (1..exponent).try_fold(self.clone(), |power, _| power.times(self));
        }
        let half = self.pow(exponent / 2)?;
        let square = half.times(&half)?;
        if exponent % 2 == 1 {
            square.times(self)
        } else {
            Ok(square)
        }
    }

    /// `C(self, k)`.
    pub fn choose(&self, k: u32) -> Result<Self, TooLarge> {
        if self.degree().saturating_mul(k) > MAX_DEGREE {
            return Err(TooLarge);
        }
        if k == 1 {
            return Ok(self.clone());
        }
        if let Some((var, shift)) = self.as_shifted_var() {
            // Vandermonde: C(x + c, k) = Σⱼ C(c, k − j)·C(x, j).
            let term = |j| {
                (
                    Monomial::default().with(var, j),
                    binomial(&shift.into(), k - j),
                )
            };
            return Ok(Self::of_sorted(
                &mut (k.saturating_sub(shift)..=k).map(term).collect(),
            ));
        }
        if self.as_constant().is_some_and(|n| n < k.into()) {
            return Ok(Self::zero());
        }
        if k as usize > MAX_BITS {
            return Err(TooLarge);
        }
        // (j + 1)·C(p, j + 1) = p·C(p, j) − j·C(p, j), and both steps are exact.
        let mut result = if k == 0 { Self::one() } else { self.clone() };
        for j in 1..k {
            let surplus = result.times(&Self::from(u64::from(j)))?;
            let multiple = result.times(self)?.excess_over(&surplus);
            result = Self::of_sorted(
                &mut multiple
                    .terms()
                    .iter()
                    .map(|term| (term.0.clone(), &term.1 / (j + 1)))
                    .collect(),
            );
        }
        Ok(result)
    }

    /// `x` and `c`, if this is `x + c` for a `c` that fits.
    fn as_shifted_var(&self) -> Option<(Var, u32)> {
        let (shift, (monomial, coefficient)) = match self.terms() {
            [term] => (0, term),
            [(constant, shift), term] if constant.factors().is_empty() => {
                (u32::try_from(shift).ok()?, term)
            }
            _ => return None,
        };
        if let ([(var, 1)], true) = (monomial.factors(), coefficient.is_one()) {
            Some((*var, shift))
        } else {
            None
        }
    }

    /// Composition: replaces, all at once, each variable for which `value` has a polynomial.
    pub fn substitute<'a>(
        &self,
        value: impl Fn(Var) -> Option<&'a Poly>,
    ) -> Result<Self, TooLarge> {
        if self.occurrences().all(|var| value(var).is_none()) {
            return Ok(self.clone());
        }
        if let Some(whole) = self.as_var().and_then(&value) {
            return Ok(whole.clone());
        }
        let mut terms = Terms::new();
        for (monomial, coefficient) in self.terms() {
            let mut kept = Monomial::default();
            let mut replaced: Option<Self> = None;
            for &(var, k) in monomial.factors() {
                let Some(poly) = value(var) else {
                    kept = kept.with(var, k);
                    continue;
                };
                let factor = poly.choose(k)?;
                replaced = Some(match replaced {
                    Some(product) => product.times(&factor)?,
                    None => factor,
                });
            }
            match replaced {
                Some(product) => push_scaled(&mut terms, &kept, coefficient, &product)?,
                None => terms.push((kept, coefficient.clone())),
            }
        }
        within_limits(&mut terms)
    }

    /// `self[value / var]`.
    pub fn at(&self, var: Var, value: &Self) -> Result<Self, TooLarge> {
        self.substitute(|v| (v == var).then_some(value))
    }

    /// `Σ_{index < bound} self`. An `index` inside `bound` is not the bound one.
    pub fn sum(&self, index: Var, bound: &Self) -> Result<Self, TooLarge> {
        let mut terms = Terms::new();
        for (monomial, coefficient) in self.terms() {
            let summed = bound.choose(monomial.degree_in(index).saturating_add(1))?;
            push_scaled(
                &mut terms,
                &monomial.clone().with(index, 0),
                coefficient,
                &summed,
            )?;
        }
        within_limits(&mut terms)
    }

    /// The value at a point.
    pub fn evaluate(&self, value: impl Fn(Var) -> Natural) -> Natural {
        let term = |(monomial, coefficient): &(Monomial, Natural)| {
            let factors = monomial.factors().iter();
            factors.fold(coefficient.clone(), |product, &(var, k)| {
                product * binomial(&value(var), k)
            })
        };
        self.terms().iter().map(term).sum()
    }
}

fn binomial(n: &Natural, k: u32) -> Natural {
    if *n < k.into() {
        return Natural::ZERO;
    }
    (0..k).fold(Natural::ONE, |product, j| product * (n - j) / (j + 1))
}

fn within_limits(terms: &mut Terms) -> Result<Poly, TooLarge> {
    let poly = Poly::collect(terms);
    if poly.terms().len() > MAX_TERMS {
        Err(TooLarge)
    } else {
        Ok(poly)
    }
}

/// Appends the terms of `coefficient · monomial · poly`.
fn push_scaled(
    out: &mut Terms,
    monomial: &Monomial,
    coefficient: &Natural,
    poly: &Poly,
) -> Result<(), TooLarge> {
    let (degree, bits) = (monomial.degree(), coefficient.bit_len());
    for (other, factor) in poly.terms() {
        if degree.saturating_add(other.degree()) > MAX_DEGREE || bits + factor.bit_len() > MAX_BITS
        {
            return Err(TooLarge);
        }
        if degree == 0 && out.len() < MAX_UNCOLLECTED {
            out.push((other.clone(), coefficient * factor));
            continue;
        }
        let mut product = monomial.clone();
        let mut shared: SmallVec<[_; 4]> = smallvec![];
        for &(var, b) in other.factors() {
            match monomial.degree_in(var) {
                0 => product = product.with(var, b),
                a => shared.push((var, a, b)),
            }
        }
        push_product(out, product, coefficient * factor, &shared)?;
    }
    Ok(())
}

/// Expands `C(x, a)·C(x, b) = Σₖ C(k, a)·C(a, k − b)·C(x, k)` for each shared variable.
fn push_product(
    out: &mut Terms,
    monomial: Monomial,
    coefficient: Natural,
    shared: &[(Var, u32, u32)],
) -> Result<(), TooLarge> {
    let Some((&(var, a, b), rest)) = shared.split_first() else {
        out.push((monomial, coefficient));
        return if out.len() > MAX_UNCOLLECTED {
            Err(TooLarge)
        } else {
            Ok(())
        };
    };
    for k in a.max(b)..=a + b {
        let ways = binomial(&k.into(), a) * binomial(&a.into(), k - b);
        push_product(
            out,
            monomial.clone().with(var, k),
            ways * &coefficient,
            rest,
        )?;
    }
    Ok(())
}
