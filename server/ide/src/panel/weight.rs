//! Where a weight comes from, and how it grows.

use super::Inspector;
use bllp_kernel::{Construct, Term, TermId};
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
        let terms = (0..derivation.body.terms.len() as u32).map(TermId);
        let all: Vec<_> = terms
            .map(|term| derivation.share(term).unwrap_or_default())
            .collect();
        let sample = |poly: &Poly| evaluate(poly, |_| SAMPLE_SIZE);
        let price = Construct::Match.prices()[self.model as usize].unwrap_or_default();
        let mut shares = Vec::new();
        let mut waiting = vec![(derivation.body.root, 0, 1.0, Poly::one())];
        while let Some((term, depth, fraction, entries)) = waiting.pop() {
            let (node, share) = (&derivation.body[term], &all[term.0 as usize]);
            if share.is_zero() {
                continue;
            }
            let parts = node.parts();
            let of_parts: Vec<_> = parts.iter().map(|part| &all[part.0 as usize]).collect();
            let together = combined(node, &of_parts);
            // Below these the sizes have new names, so no difference of shares can be taken, and
            // the parts divide their parent's fraction in proportion.
            let own = match node {
                Term::Match(..) | Term::LetStrict(..) => entries.times(&price.into()).ok()?,
                _ => share.excess_over(&together),
            };
            let scale = fraction / (sample(&own) + sample(&together)).max(1.0);
            shares.push(Share {
                range: self.range_of(term),
                term: derivation.printer.show(term),
                depth,
                share: derivation.show(share),
                fraction,
                own: derivation.show(&own),
                own_fraction: sample(&own) * scale,
            });
            for (&part, share) in parts.iter().zip(of_parts).rev() {
                let entries = match derivation.count(node, part) {
                    Some(count) => entries.times(count).ok()?,
                    None => entries.clone(),
                };
                waiting.push((part, depth + 1, sample(share) * scale, entries));
            }
        }
        Some(shares)
    }

    /// The bound with all variables at each size and, if there are several, with each alone.
    pub fn plot(&self, largest: u32) -> Vec<Series> {
        let Some((interface, weight)) = self.bound() else {
            return Vec::new();
        };
        // A norm is plotted against the measures inside it.
        let measured = interface
            .measured()
            .filter(|it| it.weight(self.model).is_some());
        let plain = weight
            .vars()
            .into_iter()
            .map(|it| (interface.name(it), it.0 as usize));
        let mut variables = measured.map_or_else(|| plain.collect(), |it| it.axes(self.model));
        let bound = |size: &dyn Fn(usize) -> u32| match measured
            .and_then(|it| it.sample(self.model, size))
        {
            Some(value) => value.to_f64().value().min(f64::MAX),
            None => evaluate(weight, |var| size(var.0 as usize)),
        };
        variables.sort();
        let sizes = (0..=largest).step_by(largest.div_ceil(MOST_STEPS).max(1) as usize);
        let series = |label, grows: &dyn Fn(usize) -> bool| Series {
            label,
            points: (sizes.clone())
                .map(|size| (size, bound(&|var| if grows(var) { size } else { 1 })))
                .collect(),
        };
        let names: Vec<_> = variables.iter().map(|(name, _)| &**name).collect();
        let label = if names.is_empty() {
            "any size".to_owned()
        } else {
            names.join(" = ")
        };
        let mut all = vec![series(label, &|var| {
            variables.iter().any(|own| own.1 == var)
        })];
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
