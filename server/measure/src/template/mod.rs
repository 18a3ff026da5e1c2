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
        let mut program = Program {
            inequalities: self,
            templates,
            regions: Vec::new(),
            budget,
        };
        let mut proposal = Dictionary::minimising(weights.clone());
        let Some(mut values) = program.relaxed(&mut proposal)? else {
            return Ok(None);
        };
        let count = weights.len();
        let total = |values: &[f64]| values.iter().zip(&weights).map(|(a, b)| a * b).sum::<f64>();
        let limit = |at: usize, sign: f64, to: f64| -> Vec<f64> {
            let entries = (0..count).map(|other| sign * f64::from(other == at));
            entries.chain([-sign * to]).collect()
        };
        // Rounding the heaviest first lets the others make up for it.
        while let Some(at) = (0..count)
            .filter(|&at| are_whole && is_broken(values[at]))
            .max_by(|a, b| weights[*a].total_cmp(&weights[*b]))
        {
            // A small share of a norm is often a constant in disguise.
            if values[at] < 0.5 {
                let mut without = proposal.clone();
                without.cut(&limit(at, -1.0, 0.0), budget)?;
                let rounded_up = total(&values) + weights[at] * (1.0 - values[at]);
                let better = program.relaxed(&mut without)?;
                if let Some(better) = better.filter(|own| total(own) < rounded_up) {
                    (proposal, values) = (without, better);
                    continue;
                }
            }
            proposal.cut(&limit(at, 1.0, values[at].ceil()), budget)?;
            match program.relaxed(&mut proposal)? {
                Some(next) => values = next,
                None => return Ok(None),
            }
        }
        let mut values = values.into_iter().map(fraction);
        let each = |own: &Vec<Unknown>| values.by_ref().take(own.len()).collect();
        Ok(templates.iter().map(each).collect())
    }
}

struct Program<'a> {
    inequalities: &'a Inequalities,
    templates: &'a [Vec<Unknown>],
    /// One is built when those before it are content, since most attempts fail early.
    regions: Vec<Dictionary>,
    budget: &'a Budget<'a>,
}

impl Program<'_> {
    /// Cuts the proposal until all regions are content, and gives its values.
    fn relaxed(&mut self, proposal: &mut Dictionary) -> Result<Option<Vec<f64>>> {
        let (count, budget) = (self.templates.iter().map(Vec::len).sum(), self.budget);
        let mut last = Vec::new();
        while proposal.settle(&[1.0], budget)?.is_empty() {
            let values = (0..count).map(|at| proposal.value(at, &[1.0]));
            let (values, mut cuts) = (Vec::from_iter(values.chain([1.0])), Vec::new());
            for region in &mut self.regions {
                cuts.extend(region.settle(&values, budget)?);
            }
            // Cuts that have moved nothing are within the error of floating point.
            if cuts.is_empty() || values == last {
                let next = self.inequalities.all.get(self.regions.len());
                let Some((inequality, facets, constant)) = next else {
                    return Ok(Some(values[..count].to_vec()));
                };
                let block = Block::of(inequality, constant, self.templates, budget)?;
                let (region, equations) = block.against(facets)?;
                self.regions.push(region);
                let sides =
                    |zero: Vec<f64>| [zero.clone(), zero.iter().map(|entry| -entry).collect()];
                (cuts, last) = (equations.into_iter().flat_map(sides).collect(), Vec::new());
            } else {
                last = values;
            }
            cuts.iter().try_for_each(|cut| proposal.cut(cut, budget))?;
        }
        Ok(None)
    }
}

/// From here on, floating point may be off by a unit.
const LARGE: f64 = 1e11;

fn is_broken(value: f64) -> bool {
    value < LARGE && (value - value.round()).abs() > 1e-6 + value * 1e-13
}

/// The simplest fraction near a number that the solver found, or a little more than a large one.
fn fraction(value: f64) -> Option<RBig> {
    let exactly = |value: f64| RBig::try_from(value).ok();
    if value >= LARGE {
        return exactly((value * (1.0 + 1e-12)).ceil());
    }
    let margin = 1e-6 + value.abs() * 1e-13;
    Some(RBig::simplest_in(exactly(value - margin)?, exactly(value + margin)?).max(RBig::ZERO))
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
