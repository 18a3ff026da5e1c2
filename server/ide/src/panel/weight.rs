//! Where a weight comes from, and how it grows.

use super::Inspector;
use bllp_kernel::Term;
use bllp_poly::{Natural, Poly, Var};
use std::ops::Range;

/// The value of every variable, where shares are compared as numbers.
pub const SAMPLE_SIZE: u32 = 10;
/// The most steps between the points of a plot.
const MOST_STEPS: u32 = 200;

pub struct Share {
    pub range: Range<usize>,
    pub term: String,
    pub depth: usize,
    pub share: String,
    pub fraction: f64,
    /// The share without those of its parts.
    pub own: String,
    pub own_fraction: f64,
}

pub struct Series {
    pub label: String,
    /// Sizes and bounds.
    pub points: Vec<(u32, f64)>,
}

impl Inspector {
    /// The subterms that cost something, each before its parts.
    pub fn shares(&self) -> Option<Vec<Share>> {
        let derivation = self.derive()?;
        let all = (0..derivation.body.terms.len() as u32).map(bllp_kernel::TermId);
        let all: Vec<_> = all
            .map(|term| derivation.share(term).unwrap_or_else(Poly::zero))
            .collect();
        let sample = |poly: &Poly| evaluate(poly, |_| SAMPLE_SIZE);
        let total = sample(self.bound()?.1).max(1.0);
        let mut shares = Vec::new();
        let mut waiting = vec![(derivation.body.root, 0)];
        while let Some((term, depth)) = waiting.pop() {
            let share = &all[term.0 as usize];
            if share.is_zero() {
                continue;
            }
            let parts = derivation.body[term].parts();
            let of_parts: Vec<_> = parts.iter().map(|part| &all[part.0 as usize]).collect();
            let own = share.excess_over(&combined(&derivation.body[term], &of_parts));
            shares.push(Share {
                range: self.range_of(term),
                term: derivation.printer.show(term),
                depth,
                share: derivation.show(share),
                fraction: (sample(share) / total).min(1.0),
                own: derivation.show(&own),
                own_fraction: (sample(&own) / total).min(1.0),
            });
            waiting.extend(parts.into_iter().rev().map(|part| (part, depth + 1)));
        }
        Some(shares)
    }

    /// The bound with all variables at each size and, if there are several, with each alone.
    pub fn plot(&self, largest: u32) -> Vec<Series> {
        let Some((interface, weight)) = self.bound() else {
            return Vec::new();
        };
        let mut variables: Vec<_> = (weight.vars().into_iter())
            .map(|var| (interface.name(var), var))
            .collect();
        variables.sort();
        let sizes = (0..=largest).step_by(largest.div_ceil(MOST_STEPS).max(1) as usize);
        let series = |label, grows: &dyn Fn(Var) -> bool| Series {
            label,
            points: (sizes.clone())
                .map(|size| {
                    (
                        size,
                        evaluate(weight, |var| if grows(var) { size } else { 1 }),
                    )
                })
                .collect(),
        };
        let names: Vec<_> = variables.iter().map(|(name, _)| &**name).collect();
        let label = if names.is_empty() {
            "any size".to_owned()
        } else {
            names.join(" = ")
        };
        let mut all = vec![series(label, &|_| true)];
        for (name, var) in variables.iter().filter(|_| names.len() > 1) {
            all.push(series(format!("{name} alone"), &|other| other == *var));
        }
        all
    }
}

/// What the parts of a term cost together. Only one arm of a match runs.
fn combined(term: &Term, parts: &[&Poly]) -> Poly {
    match (term, parts) {
        (Term::Match(..), [scrutinee, arms @ ..]) => {
            *scrutinee + &arms.iter().fold(Poly::zero(), |most, arm| most.lub(arm))
        }
        _ => parts.iter().fold(Poly::zero(), |sum, part| &sum + *part),
    }
}

fn evaluate(poly: &Poly, size: impl Fn(Var) -> u32) -> f64 {
    let value = poly.evaluate(|var| Natural::from(size(var)));
    value.to_f64().value().min(f64::MAX)
}
