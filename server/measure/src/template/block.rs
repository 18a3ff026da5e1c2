//! One inequality as rows of numbers, one for each monomial.

use super::dictionary::Dictionary;
use super::{Factors, Inequality, Unknown, Use, certificate_products};
use crate::budget::Budget;
use crate::miss::{Miss, Result};
use bllp_facts::{Polynomial, Var};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// The columns are the unknown coefficients, then 1.
pub(super) struct Block<'a> {
    vars: Vec<Var>,
    rows: BTreeMap<Powers, Vec<(usize, f64)>>,
    columns: usize,
    budget: &'a Budget<'a>,
}

/// Four bits for the power of each variable.
type Powers = u128;

struct Float(Vec<(Powers, f64)>);

fn degree(powers: Powers) -> u32 {
    const NIBBLES: Powers = Powers::MAX / 17;
    let bytes = (powers & NIBBLES) + (powers >> 4 & NIBBLES);
    // No degree is above 15, so the sum of all bytes fits in the highest.
    let halves = (bytes as u64).wrapping_add((bytes >> 64) as u64);
    (halves.wrapping_mul(u64::MAX / 255) >> 56) as u32
}

impl<'a> Block<'a> {
    pub(super) fn of(
        inequality: &Inequality,
        constant: &RBig,
        templates: &[Vec<Unknown>],
        budget: &'a Budget<'a>,
    ) -> Result<Self> {
        let count = templates.iter().map(Vec::len).sum();
        let mut block = Self {
            vars: Vec::new(),
            rows: BTreeMap::new(),
            columns: count + 1,
            budget,
        };
        let mut known = block.float(&inequality.known)?;
        known.0.push((0, constant.to_f64().value()));
        block.add(count, 1.0, &known)?;
        for Use {
            factor,
            template,
            norms,
        } in &inequality.uses
        {
            let (factor, norms) = (block.float(factor)?, block.floats(norms)?);
            let first: usize = templates[..*template].iter().map(Vec::len).sum();
            for (column, unknown) in (first..).zip(&templates[*template]) {
                let sign = if unknown.is_refund { -1.0 } else { 1.0 };
                block.add(
                    column,
                    sign,
                    &factor.times_product(&norms, &unknown.factors, budget)?,
                )?;
            }
        }
        Ok(block)
    }

    /// The coefficients of a certificate in these facets, and the equations that none can mend.
    pub(super) fn against(mut self, facets: &[Polynomial]) -> Result<(Dictionary, Vec<Vec<f64>>)> {
        let most = self
            .rows
            .keys()
            .map(|powers| degree(*powers))
            .max()
            .unwrap_or(0);
        let multiplied = self
            .rows
            .keys()
            .filter(|powers| degree(**powers) > 1)
            .fold(0, |all, powers| all | powers);
        let is_multiplied = |var| {
            self.vars
                .iter()
                .position(|&own| own == var)
                .is_some_and(|at| (multiplied >> (4 * at)) % 16 > 0)
        };
        let products = certificate_products(facets, &is_multiplied, most, self.budget)?;
        let (facets, parameters) = (self.floats(facets)?, self.columns);
        for (column, product) in (parameters..).zip(&products) {
            self.add(
                column,
                -1.0,
                &Float(vec![(0, 1.0)]).times_product(&facets, product, self.budget)?,
            )?;
        }
        let width = parameters + products.len();
        self.budget.spend(4 * width * self.rows.len())?;
        let dense = |entries: Vec<(usize, f64)>| {
            let mut row = vec![0.0; width];
            entries
                .into_iter()
                .for_each(|(column, entry)| row[column] += entry);
            row.rotate_left(parameters);
            row
        };
        Dictionary::solving(
            self.rows.into_values().map(dense).collect(),
            products.len(),
            self.budget,
        )
    }

    fn float(&mut self, polynomial: &Polynomial) -> Result<Float> {
        self.budget.spend(100 * polynomial.terms().len())?;
        let mut terms = Vec::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut powers = 0;
            for var in monomial {
                if !self.vars.contains(var) {
                    self.vars.push(*var);
                }
                let at = self
                    .vars
                    .iter()
                    .position(|own| own == var)
                    .filter(|&at| at < 32 && monomial.len() < 16);
                powers += 1 << (4 * at.ok_or(Miss::OutOfWork)?);
            }
            terms.push((powers, coefficient.to_f64().value()));
        }
        Ok(Float(terms))
    }

    fn floats(&mut self, polynomials: &[Polynomial]) -> Result<Vec<Float>> {
        polynomials
            .iter()
            .map(|polynomial| self.float(polynomial))
            .collect()
    }

    fn add(&mut self, column: usize, sign: f64, polynomial: &Float) -> Result<()> {
        self.budget.spend(20 * polynomial.0.len())?;
        for &(monomial, value) in polynomial.0.iter().filter(|term| term.1 != 0.0) {
            self.rows
                .entry(monomial)
                .or_default()
                .push((column, sign * value));
        }
        Ok(())
    }
}

impl Float {
    fn degree(&self) -> u32 {
        self.0.iter().map(|term| degree(term.0)).max().unwrap_or(0)
    }

    /// `self · Π C(things[at], k)`
    fn times_product(
        &self,
        things: &[Self],
        factors: &Factors,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        if self.degree()
            + factors
                .iter()
                .map(|&(at, k)| k * things[at].degree())
                .sum::<u32>()
            > 15
        {
            return Err(Miss::OutOfWork);
        }
        let mut product = self.0.clone();
        for (thing, below) in factors
            .iter()
            .flat_map(|&(at, k)| (0..k).map(move |below| (at, f64::from(below))))
        {
            let mut terms = Vec::with_capacity(product.len() * (things[thing].0.len() + 1));
            for &(left, a) in &product {
                let times = |(right, b): (Powers, f64)| (left + right, a * b / (below + 1.0));
                terms.extend(things[thing].0.iter().copied().map(times));
                terms.extend((below > 0.0).then(|| times((0, -below))));
            }
            product = terms;
            budget.spend(40 * product.len())?;
            product.sort_by_key(|term| term.0);
            product.dedup_by(|next, kept| {
                let is_same = next.0 == kept.0;
                kept.1 += if is_same { next.1 } else { 0.0 };
                is_same
            });
        }
        Ok(Self(product))
    }
}
