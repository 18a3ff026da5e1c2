//! Products of binomials in distinct variables.

use smallvec::SmallVec;

/// A resource variable. Its name is the caller's business.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

/// `C(x₁, k₁) ⋯ C(xₙ, kₙ)`. The default is the empty product, 1.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(
    /// Sorted by variable; no `k` is zero.
    SmallVec<[(Var, u32); 3]>,
);

impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Self {
        // Copying a whole inline buffer is far quicker than a general copy.
        const NONE: (Var, u32) = (Var(0), 0);
        Self(match self.0[..] {
            [] => SmallVec::new(),
            [a] => SmallVec::from_buf_and_len([a, NONE, NONE], 1),
            [a, b] => SmallVec::from_buf_and_len([a, b, NONE], 2),
            _ => SmallVec::from_slice(&self.0),
        })
    }
}

impl Monomial {
    /// Each variable with the `k` of its `C(x, k)`.
    #[inline]
    pub fn factors(&self) -> &[(Var, u32)] {
        &self.0
    }

    /// The total degree.
    #[inline]
    pub fn degree(&self) -> u32 {
        self.0.iter().fold(0, |sum, &(_, k)| sum.saturating_add(k))
    }

    /// The `k` of `C(var, k)`, or zero.
    #[inline]
    pub fn degree_in(&self, var: Var) -> u32 {
        self.0.iter().find(|f| f.0 == var).map_or(0, |f| f.1)
    }

    /// This monomial with `C(var, k)` in place of its factor in `var`.
    #[must_use]
    pub fn with(mut self, var: Var, k: u32) -> Self {
        match (self.0.binary_search_by_key(&var, |f| f.0), k) {
            (Ok(at), 0) => drop(self.0.remove(at)),
            (Ok(at), _) => self.0[at].1 = k,
            (Err(_), 0) => {}
            (Err(at), _) => self.0.insert(at, (var, k)),
        }
        self
    }
}
