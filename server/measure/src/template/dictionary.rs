//! The dual simplex method in floating point, with constants that depend on parameters.
//!
//! A general solver would do, if its work could be counted and stopped.

use crate::budget::Budget;
use crate::miss::Result;

const NOISE: f64 = 1e-9;
const TOLERANCE: f64 = 1e-7;
/// No entry of a cut is scaled to less than one in this many.
const WIDE: f64 = 1e3;

/// Each row is a variable that must not be negative. It is written in the `costs.len()` variables
/// that are now 0, and then in the parameters.
#[derive(Clone)]
pub(super) struct Dictionary {
    rows: Vec<Vec<f64>>,
    costs: Vec<f64>,
    /// How many of the first rows keep their meaning through every pivot.
    kept: usize,
}

impl Dictionary {
    /// Minimises a weighted sum of variables, which are the first rows. The one parameter is 1.
    pub(super) fn minimising(costs: Vec<f64>) -> Self {
        let row = |at| {
            (0..=costs.len())
                .map(|other| f64::from(other == at))
                .collect()
        };
        Self {
            rows: (0..costs.len()).map(row).collect(),
            kept: costs.len(),
            costs,
        }
    }

    /// Adds `0 ≤ cut`, which is in the first rows and then a constant.
    pub(super) fn cut(&mut self, cut: &[f64], budget: &Budget<'_>) -> Result<()> {
        let count = self.costs.len();
        let mut row = vec![0.0; count + 1];
        // Between the least and the greatest entry, so that a large literal does not hide the rest.
        let sizes = || {
            cut[..count]
                .iter()
                .map(|entry| entry.abs())
                .filter(|&size| size > TOLERANCE)
        };
        let (least, most) = (
            sizes().fold(f64::MAX, f64::min),
            sizes().fold(NOISE, f64::max),
        );
        let scale = (most.min(least * WIDE)).max(cut[count].abs().min(1.0));
        row[count] = cut[count] / scale;
        for (variable, factor) in self
            .rows
            .iter()
            .zip(&cut[..count])
            .filter(|own| own.1.abs() > NOISE)
        {
            budget.spend(count)?;
            add(&mut row, factor / scale, variable);
        }
        self.rows.push(row);
        Ok(())
    }

    /// Solves `0 = row` for as many variables as possible. Each row has `count` variables, and then
    /// the parameters. Also gives the equations that are left, which are in the parameters alone.
    pub(super) fn solving(
        mut rows: Vec<Vec<f64>>,
        count: usize,
        budget: &Budget<'_>,
    ) -> Result<(Self, Vec<Vec<f64>>)> {
        let (mut solved, mut is_free) = (0, vec![true; count]);
        for column in 0..count {
            let size = |at: &usize| rows[*at][column].abs();
            let largest = (solved..rows.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            let Some(at) = largest.filter(|at| size(at) > TOLERANCE) else {
                continue;
            };
            rows.swap(at, solved);
            let mut pivot = std::mem::take(&mut rows[solved]);
            let scale = -pivot[column];
            pivot.iter_mut().for_each(|entry| *entry /= scale);
            for row in rows
                .iter_mut()
                .filter(|row| row.get(column).is_some_and(|entry| *entry != 0.0))
            {
                budget.spend(pivot.len())?;
                let factor = row[column];
                add(row, factor, &pivot);
            }
            (rows[solved], is_free[column]) = (pivot, false);
            solved += 1;
        }
        let equations = rows
            .split_off(solved)
            .into_iter()
            .map(|row| row[count..].to_vec())
            .collect();
        for row in &mut rows {
            let mut is_kept = is_free.iter();
            row.retain(|_| *is_kept.next().unwrap_or(&true));
        }
        // Any costs will do. Uneven ones keep the method from going round in circles.
        let costs = (solved..count)
            .map(|at| 1.0 + (at as f64 * 0.618_033_988_75).fract())
            .collect();
        Ok((
            Self {
                rows,
                costs,
                kept: 0,
            },
            equations,
        ))
    }

    pub(super) fn value(&self, row: usize, parameters: &[f64]) -> f64 {
        self.rows[row][self.costs.len()..]
            .iter()
            .zip(parameters)
            .map(|(a, b)| a * b)
            .sum()
    }

    /// Makes every row natural. Where that cannot be done, gives sums of the parameters that are
    /// negative and must not be.
    pub(super) fn settle(
        &mut self,
        parameters: &[f64],
        budget: &Budget<'_>,
    ) -> Result<Vec<Vec<f64>>> {
        let count = self.costs.len();
        let tolerance = TOLERANCE + 1e-12 * parameters.iter().sum::<f64>();
        loop {
            budget.spend(100 + self.rows.len() * parameters.len())?;
            let values = (0..self.rows.len()).map(|row| (row, self.value(row, parameters)));
            let negative: Vec<_> = values.filter(|own| own.1 < -tolerance).collect();
            let is_stuck = |row: &&Vec<f64>| row[..count].iter().all(|&entry| entry <= TOLERANCE);
            let stuck: Vec<_> = negative
                .iter()
                .map(|own| &self.rows[own.0])
                .filter(is_stuck)
                .map(|row| row[count..].to_vec())
                .collect();
            let worst = negative.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((row, _)) = worst.filter(|_| stuck.is_empty()) else {
                return Ok(stuck);
            };
            let ratio = |column: &usize| (self.costs[*column] + NOISE) / self.rows[row][*column];
            let rising = (0..count).filter(|&column| self.rows[row][column] > TOLERANCE);
            if let Some(column) = rising.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) {
                self.pivot(row, column, budget)?;
            }
        }
    }

    /// Makes the row's variable one of those that are 0, in place of the column's.
    fn pivot(&mut self, at: usize, column: usize, budget: &Budget<'_>) -> Result<()> {
        // What the column's variable is in the new ones, less itself.
        let scale = self.rows[at][column];
        let mut change: Vec<_> = self.rows[at].iter().map(|entry| -entry / scale).collect();
        change[column] = 1.0 / scale - 1.0;
        for row in self
            .rows
            .iter_mut()
            .chain([&mut self.costs])
            .filter(|row| row[column] != 0.0)
        {
            budget.spend(change.len())?;
            let factor = row[column];
            add(row, factor, &change);
        }
        // A row that is a column says nothing, so the column's variable can take its place.
        if at >= self.kept {
            change[column] += 1.0;
            self.rows[at] = change;
        }
        Ok(())
    }
}

fn add(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in row.iter_mut().zip(other) {
        let sum = *entry + factor * other;
        *entry = if sum.abs() < 1e-11 { 0.0 } else { sum };
    }
}
