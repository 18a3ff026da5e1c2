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
        if self.is_one() {
            return Ok(other.clone());
        }
        if other.is_one() {
            return Ok(self.clone());
        }
        let mut terms = Terms::new();
        for (monomial, coefficient) in self.terms() {
            push_scaled(&mut terms, monomial, coefficient, other)?;
        }
        within_limits(terms)
    }

    /// `self ^ exponent`.
    pub fn pow(&self, exponent: u32) -> Result<Self, TooLarge> {
        if exponent == 0 {
            return Ok(Self::one());
        }
        if self.degree().saturating_mul(exponent) > MAX_DEGREE {
            return Err(TooLarge);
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
        if let Some(var) = self.as_var() {
            return Ok(Self::term(Monomial::default().with(var, k), Natural::ONE));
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
            result = result.times(self)?.excess_over(&surplus);
            for term in &mut result.0 {
                term.1 /= j + 1;
            }
        }
        Ok(result)
    }

    /// Composition: replaces, all at once, each variable for which `value` has a polynomial.
    pub fn substitute<'a>(
        &self,
        value: impl Fn(Var) -> Option<&'a Poly>,
    ) -> Result<Self, TooLarge> {
        if self.occurrences().all(|var| value(var).is_none()) {
            return Ok(self.clone());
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
        within_limits(terms)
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
        within_limits(terms)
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

fn within_limits(terms: Terms) -> Result<Poly, TooLarge> {
    let poly = Poly::collect(terms);
    if poly.0.len() > MAX_TERMS {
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
    for (other, factor) in poly.terms() {
        if monomial.degree().saturating_add(other.degree()) > MAX_DEGREE
            || coefficient.bit_len() + factor.bit_len() > MAX_BITS
        {
            return Err(TooLarge);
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
