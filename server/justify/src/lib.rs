//! Finds why one size is at most another, given the facts of the kernel's context.
//!
//! It is not trusted: the kernel checks what it finds. It serves bllp's own crates, and promises no
//! stable interface.
#![doc(hidden)]

use bllp_poly::{Monomial, Poly, TooLarge, Var};

/// The most variables that are raised for one inequality.
const MAX_RAISED: usize = 1_000;

/// One summand of a certificate: what `polynomial` gains as `var` goes from `low` to `high`.
#[derive(Clone, Debug)]
pub struct Gain {
    pub polynomial: Poly,
    pub var: Var,
    pub low: Poly,
    pub high: Poly,
    /// The position of the fact that shows `low ≤ high`.
    pub fact: usize,
}

/// Gains that `q − p` covers, coefficient by coefficient. Each fact is a lesser and a greater side.
pub fn justify(p: &Poly, q: &Poly, facts: &[(Poly, Poly)]) -> Result<Option<Vec<Gain>>, TooLarge> {
    let plain = raise(p.clone(), q, facts);
    if let Ok(Some(_)) = plain {
        return plain;
    }
    // A bound on a sum is of use where `p` has that whole sum.
    for (fact, (lesser, greater)) in facts.iter().enumerate() {
        let sum = lesser.excess_over(&constant(lesser));
        if lesser.is_zero() || !sum.is_below(p) {
            continue;
        }
        let (p, q) = (&p.excess_over(&sum) + greater, q + &constant(lesser));
        if let Ok(Some(mut gains)) = raise(p, &q, facts) {
            gains.push(Gain {
                polynomial: Var(0).into(),
                var: Var(0),
                low: lesser.clone(),
                high: greater.clone(),
                fact,
            });
            return Ok(Some(gains));
        }
    }
    plain
}

/// Raises the variables of `p` that `q` lacks to their bounds, newest first, until `p ⊑ q`.
fn raise(mut p: Poly, q: &Poly, facts: &[(Poly, Poly)]) -> Result<Option<Vec<Gain>>, TooLarge> {
    let mut gains = Vec::new();
    while !p.is_below(q) {
        let bounded = |var: Var| {
            let bounds = |(lesser, greater): &(Poly, Poly)| {
                Poly::from(var).is_below(lesser) && !greater.mentions(var)
            };
            Some((var, facts.iter().position(bounds)?))
        };
        let raisable = p.occurrences().filter(|&var| !q.mentions(var));
        let newest = raisable.filter_map(bounded).max_by_key(|own| own.0);
        let Some((var, fact)) = newest.filter(|_| gains.len() < MAX_RAISED) else {
            return Ok(None);
        };
        let high = facts[fact].1.excess_over(&constant(&facts[fact].0));
        let raised = p.at(var, &high)?;
        gains.push(Gain {
            polynomial: std::mem::replace(&mut p, raised),
            var,
            low: var.into(),
            high,
            fact,
        });
    }
    Ok(Some(gains))
}

fn constant(poly: &Poly) -> Poly {
    Poly::term(Monomial::default(), poly.coefficient(&Monomial::default()))
}
