//! Linear expressions with integer coefficients. As a fact, `e` says `e ≥ 0`.

use dashu_int::IBig;
use smallvec::SmallVec;
use std::ops::{Add, Mul, Neg, Sub};

/// An integer variable, numbered within one path or one claim.
pub type Var = usize;

#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Sorted; no coefficient is zero.
    terms: SmallVec<[(Var, IBig); 2]>,
    pub constant: IBig,
}

impl Linear {
    pub fn new(terms: impl IntoIterator<Item = (Var, IBig)>, constant: IBig) -> Self {
        let mut sum = Self::number(constant);
        terms
            .into_iter()
            .for_each(|(var, factor)| sum.add_term(var, factor));
        sum
    }

    pub(crate) fn add_term(&mut self, var: Var, factor: IBig) {
        // Terms mostly come in order, so the search starts at the end.
        let older = self.terms.iter().rposition(|term| term.0 <= var);
        match older.map(|at| (at, &mut self.terms[at])) {
            _ if factor.is_zero() => {}
            Some((at, term)) if term.0 == var => {
                term.1 += factor;
                if term.1.is_zero() {
                    self.terms.remove(at);
                }
            }
            _ => self
                .terms
                .insert(older.map_or(0, |at| at + 1), (var, factor)),
        }
    }

    /// Adds `factor · other`.
    pub fn add_multiple(&mut self, factor: &IBig, other: &Self) {
        for (var, own) in &other.terms {
            self.add_term(*var, product(own, factor));
        }
        if !other.constant.is_zero() {
            self.constant += product(&other.constant, factor);
        }
    }

    #[inline]
    pub fn var(var: Var) -> Self {
        let mut sum = Self::default();
        sum.terms.push((var, IBig::ONE));
        sum
    }

    pub fn number(value: impl Into<IBig>) -> Self {
        let (terms, constant) = (SmallVec::new(), value.into());
        Self { terms, constant }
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
        let mut sum = Self::number(self.constant.clone());
        for (var, factor) in &self.terms {
            sum.add_multiple(factor, values.get(*var)?);
        }
        Some(sum)
    }

    /// The two facts that say that this is zero.
    pub fn is_zero_facts(&self) -> [Self; 2] {
        [self.clone(), -self]
    }
}

/// Most factors are 1 or −1, and a general product is slow.
pub(crate) fn product(a: &IBig, b: &IBig) -> IBig {
    match () {
        () if a.is_one() => b.clone(),
        () if b.is_one() => a.clone(),
        () if *b == IBig::NEG_ONE => -a,
        () if *a == IBig::NEG_ONE => -b,
        () => a * b,
    }
}

/// The derived one takes more instructions, and this is on the hot path of each scene.
impl Clone for Linear {
    #[inline]
    fn clone(&self) -> Self {
        let mut copy = Self::number(self.constant.clone());
        (self.terms.iter()).for_each(|term| copy.terms.push(term.clone()));
        copy
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: Self) -> Linear {
        let mut sum = self.clone();
        sum.add_multiple(&IBig::ONE, other);
        sum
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
        let mut sum = self.clone();
        sum.add_multiple(&IBig::NEG_ONE, other);
        sum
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
        let mut sum = Linear::default();
        sum.add_multiple(factor, self);
        sum
    }
}
