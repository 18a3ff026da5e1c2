//! Polynomials with rational coefficients of either sign, in powers.

use crate::refusal::{Refusal, Result};
use crate::{Linear, Var};
use dashu_int::IBig;
use dashu_ratio::RBig;
use smallvec::SmallVec;

/// The most terms in a product before like terms are collected.
const MAX_TERMS: usize = 1 << 18;
const MAX_DEGREE: usize = 24;
/// Up to this many, it is quicker to insert terms one by one than to sort.
const FEW_TERMS: usize = 8;

/// Sorted, with each variable as often as its power.
pub type Monomial = SmallVec<[Var; 4]>;

/// The default is zero. `==` is equality as functions.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Vec<(Monomial, RBig)>);

impl Polynomial {
    fn collect(mut terms: Vec<(Monomial, RBig)>) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = sum(&kept.1, &next.1);
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }

    pub fn number(value: impl Into<RBig>) -> Self {
        let value: RBig = value.into();
        Self(Vec::from_iter(
            (!value.is_zero()).then(|| (Monomial::new(), value)),
        ))
    }

    /// Sorted; no coefficient is zero.
    pub fn terms(&self) -> &[(Monomial, RBig)] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.iter().map(|term| term.0.len()).max().unwrap_or(0)
    }

    pub fn as_constant(&self) -> Option<RBig> {
        match &self.0[..] {
            [] => Some(RBig::ZERO),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    /// Adds `factor · other`.
    pub fn add(&mut self, factor: &RBig, other: &Self) {
        let terms = other.0.iter().filter(|_| !factor.is_zero());
        let terms = terms.map(|(m, c)| (Monomial::from_slice(m), product(c, factor)));
        if other.0.len() > FEW_TERMS {
            self.0.extend(terms);
            *self = Self::collect(std::mem::take(&mut self.0));
            return;
        }
        for (monomial, more) in terms {
            match self.0.binary_search_by(|term| term.0.cmp(&monomial)) {
                Err(at) => self.0.insert(at, (monomial, more)),
                Ok(at) => match sum(&self.0[at].1, &more) {
                    total if total.is_zero() => drop(self.0.remove(at)),
                    total => self.0[at].1 = total,
                },
            }
        }
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        if self.0.len() * other.0.len() > MAX_TERMS || self.degree() + other.degree() > MAX_DEGREE {
            return Err(Refusal::OutOfWork);
        }
        let mut terms = Vec::with_capacity(self.0.len() * other.0.len());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial = Monomial::from_slice(left);
                monomial.extend_from_slice(right);
                monomial.sort_unstable();
                terms.push((monomial, product(a, b)));
            }
        }
        Ok(Self::collect(terms))
    }

    /// `C(self, k)`. On the natural numbers it is natural, and grows with its argument.
    pub fn choose(&self, k: u32) -> Result<Self> {
        if k as usize > MAX_DEGREE {
            return Err(Refusal::OutOfWork);
        }
        if k == 1 {
            return Ok(self.clone());
        }
        (0..k).try_fold(Self::number(1), |product, below| {
            let mut factor = Self::default();
            let share = RBig::ONE / RBig::from(below + 1);
            factor.add(&share, self);
            factor.add(&-share, &Self::number(below));
            product.times(&factor)
        })
    }

    /// `self[value / var]`
    pub fn at(&self, var: Var, value: &Self) -> Result<Self> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &self.0 {
            if !monomial.contains(&var) {
                terms.push((Monomial::from_slice(monomial), coefficient.clone()));
                continue;
            }
            let others: Monomial = monomial.iter().copied().filter(|v| *v != var).collect();
            let power = monomial.len() - others.len();
            let term = Self(vec![(others, coefficient.clone())]);
            terms.extend((0..power).try_fold(term, |term, _| term.times(value))?.0);
        }
        Ok(Self::collect(terms))
    }

    /// What `var` is where `zero` is 0. None if `zero` does not mention it.
    pub fn solution(zero: &Linear, var: Var) -> Option<Self> {
        let factor = &zero.terms().iter().find(|term| term.0 == var)?.1;
        let (mut solution, share) = (
            Self::from(zero),
            RBig::from_parts_signed(IBig::NEG_ONE, factor.clone()),
        );
        solution.0.retain(|term| term.0[..] != [var]);
        (solution.0.iter_mut()).for_each(|term| term.1 = product(&term.1, &share));
        Some(solution)
    }
}

/// Most coefficients are whole, and arithmetic on fractions looks for common divisors.
fn are_whole(a: &RBig, b: &RBig) -> bool {
    a.denominator().is_one() && b.denominator().is_one()
}

fn sum(a: &RBig, b: &RBig) -> RBig {
    match are_whole(a, b) {
        true => (a.numerator() + b.numerator()).into(),
        false => a + b,
    }
}

fn product(a: &RBig, b: &RBig) -> RBig {
    match are_whole(a, b) {
        true => crate::linear::product(a.numerator(), b.numerator()).into(),
        false => a * b,
    }
}

impl From<&Linear> for Polynomial {
    fn from(linear: &Linear) -> Self {
        let term = |(var, c): &(Var, IBig)| (Monomial::from_elem(*var, 1), c.clone().into());
        let constant = (Monomial::new(), linear.constant.clone().into());
        let mut terms = Vec::with_capacity(1 + linear.terms().len());
        terms.extend((!linear.constant.is_zero()).then_some(constant));
        terms.extend(linear.terms().iter().map(term));
        Self(terms)
    }
}
