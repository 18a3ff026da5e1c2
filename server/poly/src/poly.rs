//! The polynomial type, and the operations that work coefficient by coefficient.

use crate::{Monomial, Natural, Var};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::sync::{Arc, LazyLock};

pub(crate) type Term = (Monomial, Natural);
/// A polynomial being built.
pub(crate) type Terms = SmallVec<[Term; 8]>;

/// A resource polynomial. The default is zero. `==` is equality as functions. Clones are cheap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Poly(Repr);

/// Most polynomials in a derivation are small constants, which need no allocation.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// Exactly the constants below [`SMALL`].
    Small(usize),
    /// Sorted by monomial; no coefficient is zero.
    Terms(Arc<[Term]>),
}

const SMALL: usize = 512;

static SMALL_TERMS: LazyLock<Vec<Term>> = LazyLock::new(|| {
    (0..SMALL)
        .map(|n| (Monomial::default(), n.into()))
        .collect()
});

impl Default for Poly {
    fn default() -> Self {
        Self(Repr::Small(0))
    }
}

impl Poly {
    /// The constant 0.
    pub fn zero() -> Self {
        Self::default()
    }

    /// The constant 1.
    pub fn one() -> Self {
        Self(Repr::Small(1))
    }

    /// `coefficient · monomial`.
    pub fn term(monomial: Monomial, coefficient: Natural) -> Self {
        match usize::try_from(&coefficient) {
            Ok(n) if n == 0 || (n < SMALL && monomial.factors().is_empty()) => Self(Repr::Small(n)),
            _ => Self(Repr::Terms(Arc::new([(monomial, coefficient)]))),
        }
    }

    /// Takes terms that are sorted, with no repeat and no zero.
    pub(crate) fn of_sorted(terms: &mut Terms) -> Self {
        if terms.len() <= 1 {
            return terms
                .pop()
                .map_or_else(Self::zero, |(monomial, coefficient)| {
                    Self::term(monomial, coefficient)
                });
        }
        Self(Repr::Terms(terms.iter_mut().map(std::mem::take).collect()))
    }

    /// Takes terms in any order, with repeats.
    pub(crate) fn collect(terms: &mut Terms) -> Self {
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        Self::of_sorted(terms)
    }

    /// The value, if it is a small constant.
    #[inline]
    pub(crate) fn small(&self) -> Option<u64> {
        if let Repr::Small(n) = self.0 {
            Some(n as u64)
        } else {
            None
        }
    }

    /// The terms that have a variable, and perhaps a constant.
    #[inline]
    fn large_terms(&self) -> &[Term] {
        if let Repr::Terms(terms) = &self.0 {
            terms
        } else {
            &[]
        }
    }

    /// The terms in the binomial basis. No coefficient is zero.
    #[inline]
    pub fn terms(&self) -> &[(Monomial, Natural)] {
        match &self.0 {
            Repr::Small(0) => &[],
            Repr::Small(n) => std::slice::from_ref(&SMALL_TERMS[*n]),
            Repr::Terms(terms) => terms,
        }
    }

    /// The coefficient of one monomial.
    pub fn coefficient(&self, monomial: &Monomial) -> Natural {
        match self.terms().binary_search_by(|term| term.0.cmp(monomial)) {
            Ok(at) => self.terms()[at].1.clone(),
            Err(_) => Natural::ZERO,
        }
    }

    /// Whether this is the constant 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.small() == Some(0)
    }

    /// Whether this is the constant 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.small() == Some(1)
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
        self.large_terms()
            .iter()
            .map(|t| t.0.degree())
            .max()
            .unwrap_or(0)
    }

    /// The degree in one variable.
    pub fn degree_in(&self, var: Var) -> u32 {
        self.large_terms()
            .iter()
            .map(|t| t.0.degree_in(var))
            .max()
            .unwrap_or(0)
    }

    /// Whether `var` occurs.
    pub fn mentions(&self, var: Var) -> bool {
        self.occurrences().any(|v| v == var)
    }

    /// Every occurrence of a variable, with repeats.
    pub fn occurrences(&self) -> impl Iterator<Item = Var> + '_ {
        self.large_terms()
            .iter()
            .flat_map(|t| t.0.factors())
            .map(|f| f.0)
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
        if let Some((a, b)) = self.small().zip(other.small()) {
            return a <= b;
        }
        let mut theirs = other.terms().iter();
        self.terms().iter().all(|(monomial, coefficient)| {
            theirs
                .find(|term| term.0 >= *monomial)
                .is_some_and(|term| term.0 == *monomial && term.1 >= *coefficient)
        })
    }

    /// The least upper bound for `⊑`.
    #[must_use]
    pub fn lub(&self, other: &Self) -> Self {
        match () {
            () if self.is_below(other) => other.clone(),
            () if other.is_below(self) => self.clone(),
            () => self.merge(other, |a, b| a.max(b).clone()),
        }
    }

    /// The least `d` with `self ⊑ other + d`. It is the difference when `other ⊑ self`.
    #[must_use]
    pub fn excess_over(&self, other: &Self) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        let mut terms = Terms::new();
        for (monomial, mine) in self.terms() {
            let theirs = other.coefficient(monomial);
            if *mine > theirs {
                terms.push((monomial.clone(), mine - theirs));
            }
        }
        Self::of_sorted(&mut terms)
    }

    fn merge(&self, other: &Self, both: impl Fn(&Natural, &Natural) -> Natural) -> Self {
        let (mut left, mut right) = (self.terms(), other.terms());
        let mut terms = Terms::new();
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
        for term in if left.is_empty() { right } else { left } {
            terms.push(term.clone());
        }
        Self::of_sorted(&mut terms)
    }
}

impl From<u64> for Poly {
    #[inline]
    fn from(value: u64) -> Self {
        if value < SMALL as u64 {
            Self(Repr::Small(value as usize))
        } else {
            Self::term(Monomial::default(), value.into())
        }
    }
}

impl From<Var> for Poly {
    fn from(var: Var) -> Self {
        Self::term(Monomial::default().with(var, 1), Natural::ONE)
    }
}

impl std::ops::Add for &Poly {
    type Output = Poly;

    #[inline]
    fn add(self, other: Self) -> Poly {
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => Poly::from(a + b),
            (Some(0), _) => other.clone(),
            (_, Some(0)) => self.clone(),
            _ => self.merge(other, |a, b| a + b),
        }
    }
}

impl std::ops::AddAssign<&Poly> for Poly {
    #[inline]
    fn add_assign(&mut self, other: &Poly) {
        if other.is_zero() {
            return;
        }
        // Adding a price to a weight is the commonest sum, and changes one coefficient.
        if let (Repr::Terms(terms), Some(price)) = (&mut self.0, other.small())
            && let Some([(monomial, constant), ..]) = Arc::get_mut(terms)
            && monomial.factors().is_empty()
        {
            *constant += price;
            return;
        }
        *self = &*self + other;
    }
}

impl std::fmt::Debug for Poly {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.show(crate::Notation::Ascii, &|var| format!("x{}", var.0)))
    }
}
