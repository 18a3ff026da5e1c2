//! The one rule for inequalities: `p ⊑ q` if `q − p` is a resource polynomial in the facts.
//!
//! Where a fact gives `a ≤ b`, `h(b) − h(a)` is such a polynomial for each resource polynomial `h`.
//! A certificate lists those gains, so that it is checked with no subtraction.

use crate::Calculus;
use crate::context::Context;
use crate::refusal::{Reason, Result};
use bllp_justify::{Gain, justify};
use bllp_poly::Poly;

impl Context {
    /// `p ⊑ q`. The paper has only the facts `0 ≤ x`, which need no certificate.
    pub(crate) fn below(&mut self, p: &Poly, q: &Poly) -> Result<()> {
        self.spend(p.terms().len())?;
        if p.is_below(q) {
            return Ok(());
        }
        let (p, q) = (self.normalize(p)?, self.normalize(q)?);
        if p.is_below(&q) {
            return Ok(());
        }
        let facts = match self.calculus {
            Calculus::Default => self.facts(&p)?,
            Calculus::Paper => Vec::new(),
        };
        match justify(&p, &q, &facts)? {
            Some(gains) if self.certifies(&gains, (&p, &q), &facts)? => Ok(()),
            _ => Err(Reason::NotBelow(Box::new((p, q)))),
        }
    }

    /// Whether `p` and the gains together are within `q`.
    ///
    /// Theorem `below_sound`, in `proofs/model/Polynomials.v`.
    fn certifies(
        &mut self,
        gains: &[Gain],
        (p, q): (&Poly, &Poly),
        facts: &[(Poly, Poly)],
    ) -> Result<bool> {
        let (mut left, mut right) = (p.clone(), q.clone());
        for gain in gains {
            let rises = facts.get(gain.fact).is_some_and(|(lesser, greater)| {
                (&gain.low + greater).is_below(&(&gain.high + lesser))
            });
            if !rises {
                return Ok(false);
            }
            let high = gain.polynomial.at(gain.var, &gain.high)?;
            self.spend(1 + high.terms().len())?;
            left = &left + &high;
            right = &right + &gain.polynomial.at(gain.var, &gain.low)?;
        }
        Ok(left.is_below(&right))
    }
}

#[cfg(test)]
#[path = "order_tests.rs"]
mod tests;
