//! A small dual simplex with lexicographic costs, and branching to integers.
//!
//! The programs have tens of rows and are solved at each keystroke, so set-up time is what
//! counts. Floating point is safe here: the caller checks each answer exactly.

use crate::Result;
use crate::budget::Budget;

const MAX_BRANCHES_AFTER_SOLUTION: usize = 40;
const EPSILON: f64 = 1e-7;
/// Beyond this, floating point no longer holds every integer.
const MAX_AMOUNT: f64 = 9e15;

/// `constant + Σ amount · x[column] ≥ 0`
#[derive(Default)]
pub(crate) struct Row {
    pub(crate) constant: f64,
    pub(crate) entries: smallvec::SmallVec<[(usize, f64); 4]>,
}

pub(crate) struct Program<'a> {
    /// For each column, which objective it counts in, lowest first, and how much.
    pub(crate) costs: Vec<(usize, f64)>,
    pub(crate) rows: &'a [Row],
}

/// Each line gives one quantity in terms of the variables that are now zero, constant last.
#[derive(Clone)]
struct Tableau {
    width: usize,
    objectives: usize,
    /// The objectives, then the quantities that must not be negative.
    cells: Vec<f64>,
    /// The column of the program, if any, that each place holds.
    zero: Vec<Option<usize>>,
    basic: Vec<Option<usize>>,
}

impl Program<'_> {
    pub(crate) fn solve(&self, budget: &Budget<'_>) -> Result<Option<Vec<u64>>> {
        let (columns, width) = (self.costs.len(), self.costs.len() + 1);
        let objectives = self.costs.iter().map(|cost| cost.0 + 1).max().unwrap_or(0);
        let binding: Vec<&Row> = self
            .rows
            .iter()
            .filter(|row| row.constant < 0.0 || row.entries.iter().any(|e| e.1 < 0.0))
            .collect();
        budget.spend((objectives + binding.len()) * width / 8)?;
        let mut cells = vec![0.0; (objectives + binding.len()) * width];
        for (column, (objective, cost)) in self.costs.iter().enumerate() {
            cells[objective * width + column] = *cost;
        }
        for (line, row) in cells.chunks_exact_mut(width).skip(objectives).zip(&binding) {
            row.entries
                .iter()
                .for_each(|&(column, amount)| line[column] += amount);
            line[columns] = row.constant;
        }
        let basic = vec![None; objectives + binding.len()];
        self.branch(
            Tableau {
                width,
                objectives,
                cells,
                zero: (0..columns).map(Some).collect(),
                basic,
            },
            budget,
        )
    }

    /// Branch and bound. Rounding up comes first, since it nearly always ends in a solution.
    fn branch(&self, root: Tableau, budget: &Budget<'_>) -> Result<Option<Vec<u64>>> {
        let (mut pending, mut best) = (vec![root], None::<Tableau>);
        let mut allowance = 2 * self.costs.len() + 16;
        while let Some(mut tableau) = pending.pop().filter(|_| allowance > 0) {
            allowance -= 1;
            if !tableau.make_feasible(budget)?
                || best
                    .as_ref()
                    .is_some_and(|best| !tableau.is_better_than(best))
            {
                continue;
            }
            let fractional = tableau
                .values()
                .filter(|(.., value)| (value - value.round()).abs() > 1e-5);
            let Some((line, _, value)) =
                fractional.min_by_key(|&(_, column, _)| self.costs[column].0)
            else {
                allowance = if best.is_none() {
                    MAX_BRANCHES_AFTER_SOLUTION
                } else {
                    allowance
                };
                best = Some(tableau);
                continue;
            };
            budget.spend(tableau.cells.len() / 8)?;
            // It goes to the back of the queue: the earliest choices, about the highest degrees, come up again first.
            pending.insert(0, tableau.clone().limited(line, -1.0, value.floor()));
            pending.push(tableau.limited(line, 1.0, value.ceil()));
        }
        let Some(best) = best.filter(|best| best.values().all(|(.., value)| value <= MAX_AMOUNT))
        else {
            return Ok(None);
        };
        let mut amounts = vec![0; self.costs.len()];
        best.values()
            .for_each(|(_, column, value)| amounts[column] = value.round() as u64);
        Ok(Some(amounts))
    }
}

impl Tableau {
    fn line(&self, line: usize) -> &[f64] {
        &self.cells[line * self.width..][..self.width]
    }

    fn constant(&self, line: usize) -> f64 {
        self.line(line)[self.width - 1]
    }

    /// The line, the column and the value of each variable that need not be zero.
    fn values(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.basic
            .iter()
            .enumerate()
            .filter_map(|(line, column)| Some((line, (*column)?, self.constant(line))))
    }

    fn is_better_than(&self, other: &Self) -> bool {
        let mut gaps = (0..self.objectives)
            .map(|objective| self.constant(objective) - other.constant(objective));
        gaps.find(|gap| gap.abs() > 1e-6)
            .is_some_and(|gap| gap < 0.0)
    }

    /// Adds `sign · (line − limit) ≥ 0`.
    fn limited(mut self, line: usize, sign: f64, limit: f64) -> Self {
        let mut added: Vec<f64> = self.line(line).iter().map(|cell| sign * cell).collect();
        added[self.width - 1] -= sign * limit;
        self.cells.extend(added);
        self.basic.push(None);
        self
    }

    fn make_feasible(&mut self, budget: &Budget<'_>) -> Result<bool> {
        for _ in 0..20 * (self.basic.len() + self.width) {
            let lines = self.objectives..self.basic.len();
            let worst = lines.min_by(|&a, &b| self.constant(a).total_cmp(&self.constant(b)));
            let Some(line) = worst.filter(|&line| self.constant(line) < -EPSILON) else {
                return Ok(true);
            };
            let helpful = (0..self.width - 1).filter(|&place| self.line(line)[place] > EPSILON);
            let Some(place) =
                helpful.reduce(|a, b| if self.is_cheaper(line, b, a) { b } else { a })
            else {
                return Ok(false);
            };
            budget.spend(self.pivot(line, place) / 32 + self.basic.len() / 8)?;
        }
        Ok(false)
    }

    /// Whether mending `line` through `a` costs less than through `b`.
    fn is_cheaper(&self, line: usize, a: usize, b: usize) -> bool {
        let ratio = |objective, place: usize| self.line(objective)[place] / self.line(line)[place];
        let mut gaps =
            (0..self.objectives).map(|objective| ratio(objective, a) - ratio(objective, b));
        gaps.find(|gap| gap.abs() > 1e-9)
            .is_some_and(|gap| gap < 0.0)
    }

    /// Returns how many cells it changed.
    fn pivot(&mut self, line: usize, place: usize) -> usize {
        let divisor = self.line(line)[place];
        let mut solved: Vec<f64> = self.line(line).iter().map(|cell| -cell / divisor).collect();
        solved[place] = 1.0 / divisor;
        let mut work = 0;
        for other in self.cells.chunks_exact_mut(self.width) {
            let factor = std::mem::take(&mut other[place]);
            if factor.abs() > 1e-12 {
                other
                    .iter_mut()
                    .zip(&solved)
                    .for_each(|(cell, part)| *cell += factor * part);
                work += self.width;
            }
        }
        self.cells[line * self.width..][..self.width].copy_from_slice(&solved);
        std::mem::swap(&mut self.basic[line], &mut self.zero[place]);
        work
    }
}
