//! The polynomial type, and the operations that work coefficient by coefficient.

use crate::{Monomial, Natural, Var};
use smallvec::SmallVec;
use std::cmp::Ordering;

pub(crate) type Terms = SmallVec<[(Monomial, Natural); 1]>;

/// A resource polynomial. The default is zero. `==` is equality as functions.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Poly(
    /// Sorted by monomial; no coefficient is zero.
    pub(crate) Terms,
);

impl Poly {
    /// The constant 0.
    pub fn zero() -> Self {
        Self::default()
    }

    /// The constant 1.
    pub fn one() -> Self {
        Self::from(1)
    }

    /// `coefficient · monomial`.
    pub fn term(monomial: Monomial, coefficient: Natural) -> Self {
        if coefficient.is_zero() {
            return Self::zero();
        }
        Self(SmallVec::from_buf([(monomial, coefficient)]))
    }

    /// Collects terms in any order, with repeats.
    pub(crate) fn collect(mut terms: Terms) -> Self {
        if terms.len() > 1 {
            terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            terms.dedup_by(|next, kept| {
                let same = next.0 == kept.0;
                if same {
                    kept.1 += &next.1;
                }
                same
            });
        }
        Self(terms)
    }

    /// The terms in the binomial basis. No coefficient is zero.
    pub fn terms(&self) -> &[(Monomial, Natural)] {
        &self.0
    }

    /// The coefficient of one monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> Natural {
        match self.0.binary_search_by(|term| term.0.cmp(monomial)) {
            Ok(at) => self.0[at].1.clone(),
            Err(_) => Natural::ZERO,
        }
    }

    /// Whether this is the constant 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this is the constant 1.
    pub fn is_one(&self) -> bool {
        matches!(self.terms(), [(m, c)] if m.factors().is_empty() && c.is_one())
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Natural> {
        match self.terms() {
            [] => Some(Natural::ZERO),
            [(m, c)] if m.factors().is_empty() => Some(c.clone()),
            _ => None,
        }
    }

    /// The variable, if this is just a variable.
    pub fn as_var(&self) -> Option<Var> {
        match self.terms() {
            [(m, c)] if c.is_one() => match m.factors() {
                [(var, 1)] => Some(*var),
                _ => None,
            },
            _ => None,
        }
    }

    /// The total degree; 0 for a constant.
    pub fn degree(&self) -> u32 {
        self.0.iter().map(|t| t.0.degree()).max().unwrap_or(0)
    }

    /// The degree in one variable.
    pub fn degree_in(&self, var: Var) -> u32 {
        self.0.iter().map(|t| t.0.degree_in(var)).max().unwrap_or(0)
    }

    /// Whether `var` occurs.
    pub fn mentions(&self, var: Var) -> bool {
        self.occurrences().any(|v| v == var)
    }

    /// Every occurrence of a variable, with repeats.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.iter().flat_map(|t| t.0.factors()).map(|f| f.0)
    }

    /// The variables that occur, in order.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = self.occurrences().collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// `self ⊑ other`: no coefficient is above the other's.
    pub fn is_below(&self, other: &Self) -> bool {
        let mut theirs = other.0.iter();
        self.0.iter().all(|(monomial, coefficient)| {
            theirs
                .find(|term| term.0 >= *monomial)
                .is_some_and(|term| term.0 == *monomial && term.1 >= *coefficient)
        })
    }

    /// The least upper bound for `⊑`.
    #[must_use]
    pub fn lub(&self, other: &Self) -> Self {
        self.merge(other, |a, b| a.max(b).clone())
    }

    /// The least `d` with `self ⊑ other + d`. It is the difference when `other ⊑ self`.
    #[must_use]
    pub fn excess_over(&self, other: &Self) -> Self {
        let terms = self.0.iter().filter_map(|(monomial, mine)| {
            let theirs = other.coefficient(monomial);
            (*mine > theirs).then(|| (monomial.clone(), mine - theirs))
        });
        Self(terms.collect())
    }

    fn merge(&self, other: &Self, both: impl Fn(&Natural, &Natural) -> Natural) -> Self {
        let (mut left, mut right) = (self.terms(), other.terms());
        let mut terms = Terms::with_capacity(left.len().max(right.len()));
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let order = a.0.cmp(&b.0);
            terms.push(match order {
                Ordering::Less => a.clone(),
                Ordering::Greater => b.clone(),
                Ordering::Equal => (a.0.clone(), both(&a.1, &b.1)),
            });
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        terms.extend(left.iter().chain(right).cloned());
        Self(terms)
    }
}

impl From<u64> for Poly {
    fn from(value: u64) -> Self {
        Self::term(Monomial::default(), value.into())
    }
}

impl From<Var> for Poly {
    fn from(var: Var) -> Self {
        Self::term(Monomial::default().with(var, 1), Natural::ONE)
    }
}

impl std::ops::Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        self.merge(other, |a, b| a + b)
    }
}

impl std::ops::AddAssign<&Poly> for Poly {
    fn add_assign(&mut self, other: &Poly) {
        if other.0.len() > 4 {
            *self = &*self + other;
            return;
        }
        for (monomial, coefficient) in other.terms() {
            match self.0.binary_search_by(|term| term.0.cmp(monomial)) {
                Ok(at) => self.0[at].1 += coefficient,
                Err(at) => self.0.insert(at, (monomial.clone(), coefficient.clone())),
            }
        }
    }
}

impl std::fmt::Debug for Poly {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.show(crate::Notation::Ascii, &|var| format!("x{}", var.0)))
    }
}
