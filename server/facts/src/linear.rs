//! Linear expressions with integer coefficients. As a fact, `e` says `e ≥ 0`.

use dashu_int::IBig;
use smallvec::SmallVec;
use std::ops::{Add, Mul, Neg, Sub};

/// An integer variable, numbered within one path or one claim.
pub type Var = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Sorted; no coefficient is zero.
    terms: SmallVec<[(Var, IBig); 2]>,
    pub constant: IBig,
}

impl Linear {
    pub fn new(terms: impl IntoIterator<Item = (Var, IBig)>, constant: IBig) -> Self {
        let mut terms: SmallVec<[(Var, IBig); 2]> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += &next.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, constant }
    }

    pub fn var(var: Var) -> Self {
        Self::new([(var, IBig::ONE)], IBig::ZERO)
    }

    pub fn number(value: impl Into<IBig>) -> Self {
        Self::new([], value.into())
    }

    pub fn terms(&self) -> &[(Var, IBig)] {
        &self.terms
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.terms.iter().map(|term| term.0)
    }

    pub fn as_constant(&self) -> Option<&IBig> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The variable, if this is just a variable.
    pub fn as_var(&self) -> Option<Var> {
        match &self.terms[..] {
            [(var, factor)] if factor.is_one() && self.constant.is_zero() => Some(*var),
            _ => None,
        }
    }

    /// Puts `values[v]` for each variable `v`. None if one has no value.
    pub fn at(&self, values: &[Self]) -> Option<Self> {
        let (mut terms, mut constant) = (Vec::new(), self.constant.clone());
        for (var, factor) in &self.terms {
            let value = values.get(*var)?;
            terms.extend(value.terms.iter().map(|(var, c)| (*var, c * factor)));
            constant += &value.constant * factor;
        }
        Some(Self::new(terms, constant))
    }

    /// The two facts that say that this is zero.
    pub fn is_zero_facts(&self) -> [Self; 2] {
        [self.clone(), -self]
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: Self) -> Linear {
        let terms = self.terms.iter().chain(&other.terms).cloned();
        Linear::new(terms, &self.constant + &other.constant)
    }
}

impl Add<i64> for Linear {
    type Output = Self;

    fn add(mut self, number: i64) -> Self {
        self.constant += number;
        self
    }
}

impl Sub<i64> for Linear {
    type Output = Self;

    fn sub(mut self, number: i64) -> Self {
        self.constant -= number;
        self
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: Self) -> Linear {
        self + &-other
    }
}

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self * &IBig::NEG_ONE
    }
}

impl Mul<&IBig> for &Linear {
    type Output = Linear;

    fn mul(self, factor: &IBig) -> Linear {
        let terms = self.terms.iter().map(|(var, c)| (*var, c * factor));
        Linear::new(terms, &self.constant * factor)
    }
}
