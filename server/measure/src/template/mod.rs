//! Finds the least polynomials in given norms that keep some inequalities.
//!
//! A small linear program proposes coefficients. Each region then looks for a certificate, and if
//! it has none, says what the coefficients lack. All this is in floating point, which is safe
//! because the kernel checks the rounded answer.

mod block;
mod dictionary;

use crate::budget::Budget;
use crate::geometry::Faces;
use crate::miss::Result;
use bllp_facts::{Monomial, Polynomial, Var};
use block::Block;
use dashu_ratio::RBig;
use dictionary::Dictionary;
use rustc_hash::FxHashMap;

/// Positions in some list, each with a `k` for `C(…, k)`.
pub(crate) type Factors = Vec<(usize, u32)>;

/// `0 ≤ known + Σ factor · template(norms)`
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) known: Polynomial,
    pub(crate) uses: Vec<Use>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Use {
    pub(crate) factor: Polynomial,
    pub(crate) template: usize,
    pub(crate) norms: Vec<Polynomial>,
}

/// A term of a template, whose coefficient is unknown.
pub(crate) struct Unknown {
    pub(crate) factors: Factors,
    pub(crate) is_refund: bool,
    /// What a coefficient of 1 adds to the objective.
    pub(crate) weight: f64,
}

/// Inequalities, each with the facets of a region where it must hold. The same one counts once.
#[derive(Default)]
pub(crate) struct Inequalities {
    numbers: FxHashMap<(Inequality, Vec<Polynomial>), usize>,
    /// The constant stands apart, so that only the least is kept.
    all: Vec<(Inequality, Vec<Polynomial>, RBig)>,
}

impl Inequalities {
    pub(crate) fn add(
        &mut self,
        inequality: &Inequality,
        faces: &Faces,
        budget: &Budget<'_>,
    ) -> Result<()> {
        let reduce = |polynomial: &Polynomial| {
            budget.spend(200 * (1 + polynomial.terms().len()))?;
            faces.reduce(polynomial)
        };
        let reduce_use = |own: &Use| {
            let norms = own.norms.iter().map(reduce).collect::<Result<_>>()?;
            Ok(Use {
                factor: reduce(&own.factor)?,
                template: own.template,
                norms,
            })
        };
        let mut known = reduce(&inequality.known)?;
        let constant = known
            .terms()
            .first()
            .filter(|term| term.0.is_empty())
            .map_or(RBig::ZERO, |term| term.1.clone());
        known.add(&RBig::NEG_ONE, &Polynomial::number(constant.clone()));
        let reduced = Inequality {
            known,
            uses: inequality
                .uses
                .iter()
                .map(reduce_use)
                .collect::<Result<_>>()?,
        };
        let key = (reduced, faces.facets.iter().map(Polynomial::from).collect());
        match self.numbers.get(&key) {
            Some(&at) => self.all[at].2 = constant.min(self.all[at].2.clone()),
            None => {
                self.numbers.insert(key.clone(), self.all.len());
                self.all.push((key.0, key.1, constant));
            }
        }
        Ok(())
    }

    /// The coefficients of each template, if there are any that do.
    pub(crate) fn solve(
        &self,
        templates: &[Vec<Unknown>],
        are_whole: bool,
        budget: &Budget<'_>,
    ) -> Result<Option<Vec<Vec<RBig>>>> {
        let weights: Vec<_> = templates.iter().flatten().map(|own| own.weight).collect();
        let (count, mut proposal) = (weights.len(), Dictionary::minimising(weights.clone()));
        // A region is built when those before it are content, since most attempts fail early.
        let mut regions: Vec<Dictionary> = Vec::new();
        while proposal.settle(&[1.0], budget)?.is_empty() {
            let values: Vec<_> = (0..count)
                .map(|at| proposal.value(at, &[1.0]))
                .chain([1.0])
                .collect();
            let mut cuts = Vec::new();
            for region in &mut regions {
                cuts.extend(region.settle(&values, budget)?);
            }
            if cuts.is_empty() {
                let Some((inequality, facets, constant)) = self.all.get(regions.len()) else {
                    let is_broken =
                        |at: &usize| are_whole && (values[*at] - values[*at].round()).abs() > 1e-6;
                    // Rounding up the heaviest first lets the others come down.
                    if let Some(at) = (0..count)
                        .filter(is_broken)
                        .max_by(|a, b| weights[*a].total_cmp(&weights[*b]))
                    {
                        let cut: Vec<_> = (0..count)
                            .map(|other| f64::from(other == at))
                            .chain([-values[at].ceil()])
                            .collect();
                        proposal.cut(&cut, budget)?;
                        continue;
                    }
                    let mut values = values.into_iter().map(fraction);
                    return Ok(templates
                        .iter()
                        .map(|own| values.by_ref().take(own.len()).collect())
                        .collect());
                };
                let (region, equations) =
                    Block::of(inequality, constant, templates, budget)?.against(facets)?;
                regions.push(region);
                cuts.extend(
                    equations
                        .iter()
                        .flat_map(|zero| [zero.clone(), zero.iter().map(|entry| -entry).collect()]),
                );
            }
            cuts.iter().try_for_each(|cut| proposal.cut(cut, budget))?;
        }
        Ok(None)
    }
}

/// The simplest fraction near a number that the solver found.
fn fraction(value: f64) -> Option<RBig> {
    let margin = 1e-6 + value.abs() * 1e-13;
    let end = |end: f64| RBig::try_from(end).ok();
    Some(RBig::simplest_in(end(value - margin)?, end(value + margin)?).max(RBig::ZERO))
}

/// The products that a certificate of this degree may need. A facet stands alone if it has a variable
/// that the goal has in no product, and that has one sign in all the facets: nothing could cancel it.
pub(crate) fn certificate_products(
    facets: &[Polynomial],
    is_multiplied: &dyn Fn(Var) -> bool,
    degree: u32,
    budget: &Budget<'_>,
) -> Result<Vec<Factors>> {
    let terms = || facets.iter().flat_map(Polynomial::terms);
    let is_one_sided = |(monomial, factor): &(Monomial, RBig)| {
        monomial.first().is_some_and(|&var| !is_multiplied(var))
            && terms().all(|term| term.0 != *monomial || term.1.sign() == factor.sign())
    };
    let (alone, others): (Vec<_>, Vec<_>) =
        (0..facets.len()).partition(|&at| facets[at].terms().iter().any(is_one_sided));
    let renumber = |factors: Factors| factors.into_iter().map(|(at, k)| (others[at], k)).collect();
    let mut all: Vec<Factors> = products(others.len(), degree, budget)?
        .into_iter()
        .map(renumber)
        .collect();
    all.splice(1..1, alone.into_iter().map(|at| vec![(at, 1)]));
    Ok(all)
}

/// The products of binomials of `count` things, up to a degree. The first is the empty one.
pub(crate) fn products(count: usize, degree: u32, budget: &Budget<'_>) -> Result<Vec<Factors>> {
    let mut products = vec![(Factors::new(), 0)];
    for at in 0..count {
        for earlier in 0..products.len() {
            for k in 1..=degree - products[earlier].1 {
                budget.spend(100)?;
                let (factors, used) = &products[earlier];
                products.push(([factors, &[(at, k)][..]].concat(), used + k));
            }
        }
    }
    products.sort_by_key(|product| product.1);
    Ok(products.into_iter().map(|product| product.0).collect())
}
