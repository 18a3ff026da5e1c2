//! A polyhedron as equations that are solved for variables, and inequalities in the others.

use super::rows::{mix, narrow};
use super::{Cone, Generators, Row, common_divisor};
use crate::budget::Budget;
use crate::miss::Result;
use bllp_facts::{Linear, Polynomial, Var};
use dashu_int::IBig;
use dashu_int::ops::DivEuclid;
use std::borrow::Cow;

#[derive(Clone, Default)]
pub(crate) struct Faces {
    /// Each is 0, and is the only one to mention its variable.
    pub(crate) solved: Vec<(Var, Linear)>,
    pub(crate) facets: Vec<Linear>,
}

/// An expression as a row, where `place` gives the coordinate of each variable that has one.
pub(crate) fn row_of(
    e: &Linear,
    dimensions: usize,
    place: impl Fn(Var) -> Option<usize>,
) -> Option<Row> {
    let mut row = vec![0; dimensions];
    fill_row(&mut row, e, place)?;
    Some(row)
}

/// The same, into a row of zeros. None if a number is too large.
pub(super) fn fill_row(
    row: &mut [i64],
    e: &Linear,
    place: impl Fn(Var) -> Option<usize>,
) -> Option<()> {
    let small = |number: &IBig| narrow(i64::try_from(number).ok()?.into()).ok();
    row[0] = small(&e.constant)?;
    for (var, factor) in e.terms() {
        if let Some(at) = place(*var) {
            row[at] = small(factor)?;
        }
    }
    Some(())
}

impl Faces {
    /// The hull of generators whose coordinates after the first are `vars`. Later variables are solved for first.
    pub(crate) fn of(generators: &Generators, vars: &[Var], budget: &Budget<'_>) -> Result<Self> {
        let Generators {
            mut lines,
            mut rays,
        } = Cone::new(vars.len() + 1, generators, budget)?.generators;
        let mut pivots = Vec::new();
        for at in 0..lines.len() {
            let line = lines[at].to_vec();
            let candidates = (1..line.len()).rev().filter(|&column| line[column] != 0);
            let Some(pivot) = candidates.min_by_key(|&column| line[column].unsigned_abs()) else {
                continue;
            };
            let others = lines
                .iter_mut()
                .enumerate()
                .filter(|own| own.0 != at)
                .map(|own| own.1);
            for row in others.chain(rays.iter_mut()).filter(|row| row[pivot] != 0) {
                let (scale, share) = (
                    i128::from(line[pivot]).abs(),
                    i128::from(row[pivot]) * i128::from(line[pivot].signum()),
                );
                mix(scale, row, -share, &line)?;
            }
            pivots.push((at, pivot));
        }
        let linear = |row: &[i64]| {
            Linear::new(
                (vars.iter().zip(&row[1..]).filter(|term| *term.1 != 0))
                    .map(|(&var, &c)| (var, c.into())),
                row[0].into(),
            )
        };
        let mut facets: Vec<_> = rays
            .iter()
            .filter_map(rounded)
            .map(|row| linear(&row))
            .collect();
        facets.sort_unstable();
        facets.dedup();
        Ok(Self {
            solved: pivots
                .into_iter()
                .map(|(at, pivot)| (vars[pivot - 1], linear(&lines[at])))
                .collect(),
            facets,
        })
    }

    /// Adds an inequality, with its solved variables taken out.
    pub(super) fn add(&mut self, fact: &Linear) {
        let mut fact = fact.clone();
        for (var, zero) in &self.solved {
            let factor = |e: &Linear| Some(e.terms().iter().find(|term| term.0 == *var)?.1.clone());
            if let Some((own, theirs)) = factor(&fact).zip(factor(zero)) {
                fact = &(&fact * &(&theirs * theirs.signum())) - &(zero * &(own * theirs.signum()));
            }
        }
        if !self.facets.contains(&fact) {
            self.facets.push(fact);
        }
    }

    /// An equation with no solution in integers, as an expression that it puts between 0 and 1.
    pub(super) fn fraction(&self) -> Option<Linear> {
        self.solved.iter().find_map(|(_, zero)| {
            let factors = zero
                .terms()
                .iter()
                .filter_map(|term| (&term.1).try_into().ok());
            let divisor = IBig::from(common_divisor(factors));
            let terms = zero
                .terms()
                .iter()
                .map(|(var, factor)| (*var, factor / &divisor));
            // An equation is reduced, so what divides its factors does not divide its constant.
            (divisor > IBig::ONE)
                .then(|| Linear::new(terms, (&zero.constant).div_euclid(&divisor) + 1))
        })
    }

    /// Each equation as two facts, then the inequalities.
    pub(crate) fn facts(&self) -> impl Iterator<Item = Linear> + '_ {
        let equations = self.solved.iter().flat_map(|own| own.1.is_zero_facts());
        equations.chain(self.facets.iter().cloned())
    }

    /// The same function on the polyhedron, with no solved variable.
    pub(crate) fn reduce(&self, polynomial: &Polynomial) -> Result<Polynomial> {
        let mut reduced = Cow::Borrowed(polynomial);
        for (var, zero) in &self.solved {
            if reduced.terms().iter().any(|term| term.0.contains(var)) {
                let value = Polynomial::solution(zero, *var).unwrap_or_default();
                reduced = Cow::Owned(reduced.at(*var, &value)?);
            }
        }
        Ok(reduced.into_owned())
    }
}

/// The strongest inequality with the same integer points. None if it has no variable.
fn rounded(row: &[i64]) -> Option<Row> {
    let divisor = common_divisor(row[1..].iter().map(|&entry| entry.into()));
    let divisor = i64::try_from(divisor).ok().filter(|&divisor| divisor > 0)?;
    Some(row.iter().map(|entry| entry.div_euclid(divisor)).collect())
}
