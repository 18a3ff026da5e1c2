//! Polyhedral cones, by the double description method.
//!
//! Coordinate 0 stands for the constant 1, so a ray with a positive one there is a point. Giving
//! the generators of a cone as constraints yields its constraints as generators.

use super::rows::{Rows, Sparse, mix, narrow, reduce_row};
use crate::budget::Budget;
use crate::miss::{Miss, Result};

const MAX_RAYS: usize = 400;

#[derive(Clone, Default)]
pub(crate) struct Generators {
    pub(crate) lines: Rows,
    pub(crate) rays: Rows,
}

#[derive(Clone)]
pub(crate) struct Cone {
    pub(crate) generators: Generators,
    /// For each ray, the inequalities that are 0 on it, as bits in [`Self::words`] words.
    tight: Vec<u64>,
    inequalities: usize,
    /// The dimensions that no equation has taken.
    dimensions: usize,
}

impl Generators {
    pub(crate) fn has_point(&self) -> bool {
        self.rays.iter().any(|ray| ray[0] > 0)
    }

    /// The least value of a row at integer points, at least. None if it has no floor.
    pub(crate) fn floor(&self, row: &[i64]) -> Option<i128> {
        let (row, mut least) = (Sparse::of(row), i128::MAX);
        for ray in self.rays.iter() {
            match (row.dot(ray), i128::from(ray[0])) {
                (..0, 0) => return None,
                (_, 0) => {}
                (value, 1) => least = least.min(value),
                (value, scale) => least = least.min(-(-value).div_euclid(scale)),
            }
        }
        (self.lines.iter().all(|line| row.dot(line) == 0)).then_some(least)
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.lines.extend(other.lines.iter());
        self.rays.extend(other.rays.iter());
    }

    /// The image under the map whose coordinates are these rows.
    pub(crate) fn map(&self, rows: &Rows, budget: &Budget<'_>) -> Result<Self> {
        let sparse: Vec<_> = rows.iter().map(Sparse::of).collect();
        let mut image = vec![0; sparse.len()];
        let mut all = |generators: &Rows| -> Result<Rows> {
            budget.spend(generators.len() * sparse.len() * rows[0].len())?;
            let mut images = Rows::default();
            for generator in generators.iter() {
                for (entry, row) in image.iter_mut().zip(&sparse) {
                    *entry = narrow(row.dot(generator))?;
                }
                if image.iter().any(|&entry| entry != 0) {
                    reduce_row(images.push_mut(&image));
                }
            }
            images.sort_and_dedup();
            Ok(images)
        };
        Ok(Self {
            lines: all(&self.lines)?,
            rays: all(&self.rays)?,
        })
    }
}

impl Cone {
    /// The vectors on which each line of `constraints` is 0, and no ray of it is negative.
    pub(crate) fn new(
        dimensions: usize,
        constraints: &Generators,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        budget.spend(dimensions * dimensions)?;
        let mut generators = Generators {
            lines: Rows::identity(dimensions),
            rays: Rows::default(),
        };
        generators.rays.reserve(dimensions * dimensions);
        let mut cone = Self {
            generators,
            tight: Vec::with_capacity(dimensions),
            inequalities: 0,
            dimensions,
        };
        for row in constraints.lines.iter() {
            if let Some(last) = cone.take_line(row.len(), &Sparse::of(row), budget)? {
                cone.generators.rays.swap_remove(last);
                cone.dimensions -= 1;
            }
        }
        (constraints.rays.iter()).try_for_each(|row| cone.cut(row, budget))?;
        Ok(cone)
    }

    /// Turns a line on which the row is not 0 into the last ray, on which it is positive, and moves
    /// all else along that to where the row is 0. Gives the ray's position.
    fn take_line(
        &mut self,
        width: usize,
        row: &Sparse,
        budget: &Budget<'_>,
    ) -> Result<Option<usize>> {
        let Generators { lines, rays } = &mut self.generators;
        budget.spend(width * (1 + lines.len() + rays.len()))?;
        let values = lines.iter().map(|line| row.dot(line)).enumerate();
        let crossing = values.filter(|own| own.1 != 0);
        let Some((at, value)) = crossing.min_by_key(|own| own.1.unsigned_abs()) else {
            return Ok(None);
        };
        let last = rays.len();
        if value > 0 {
            rays.push(&lines[at]);
        } else {
            (rays.push_mut(&lines[at]).iter_mut()).for_each(|entry| *entry = -*entry);
        }
        lines.swap_remove(at);
        let mut rays = rays.iter_mut();
        let line = &*rays.next_back().unwrap_or_default();
        for other in lines.iter_mut().chain(rays) {
            match row.dot(other) {
                0 => {}
                own => mix(value.saturating_abs(), other, own.saturating_neg(), line)?,
            }
        }
        Ok(Some(last))
    }

    /// There is always room for one more inequality.
    fn words(&self) -> usize {
        self.inequalities / 64 + 1
    }

    fn count_inequality(&mut self) {
        let words = self.words();
        self.inequalities += 1;
        if self.words() > words {
            let each = self.tight.chunks_exact(words);
            self.tight = each
                .flat_map(|bits| bits.iter().copied().chain([0]))
                .collect();
        }
    }

    /// Keeps the part on which the row is not negative.
    pub(crate) fn cut(&mut self, row: &[i64], budget: &Budget<'_>) -> Result<()> {
        let (width, row) = (row.len(), Sparse::of(row));
        let (words, bit) = (self.words(), 1 << (self.inequalities % 64));
        if self.take_line(width, &row, budget)?.is_some() {
            (self.tight.chunks_exact_mut(words)).for_each(|bits| bits[words - 1] |= bit);
            self.tight.extend(std::iter::repeat_n(u64::MAX, words - 1));
            self.tight.push(bit - 1);
            self.count_inequality();
            return Ok(());
        }
        let old = &self.generators.rays;
        if old.iter().all(|ray| row.dot(ray) >= 0) {
            return Ok(());
        }
        let values: Vec<_> = old.iter().map(|ray| row.dot(ray)).collect();
        let each = || (self.tight.chunks_exact(words).zip(&values)).enumerate();
        let (mut rays, mut tight) = (Rows::default(), Vec::with_capacity(2 * self.tight.len()));
        rays.reserve(2 * width * values.len());
        let least_shared = (self.dimensions - self.generators.lines.len()).saturating_sub(2) as u32;
        for (outside, (theirs, below)) in each().filter(|own| *own.1.1 < 0) {
            budget.spend(4 * values.len())?;
            for (inside, (own, above)) in each().filter(|own| *own.1.1 > 0) {
                let shared = || own.iter().zip(theirs).map(|(a, b)| a & b);
                if shared().map(u64::count_ones).sum::<u32>() < least_shared {
                    continue;
                }
                budget.spend(2 * values.len() + 4 * width)?;
                // Two rays span an edge if no third is tight wherever both are.
                let has_third = if let ([a], [b]) = (own, theirs) {
                    self.tight.iter().filter(|&bits| a & b & !bits == 0).count() > 2
                } else {
                    let covers = |bits: &&[u64]| shared().zip(*bits).all(|(a, b)| a & !b == 0);
                    self.tight
                        .chunks_exact(words)
                        .filter(covers)
                        .nth(2)
                        .is_some()
                };
                if !has_third {
                    mix(
                        *above,
                        rays.push_mut(&old[outside]),
                        below.saturating_neg(),
                        &old[inside],
                    )?;
                    tight.extend(shared());
                    tight[rays.len() * words - 1] |= bit;
                }
            }
        }
        for (at, (bits, value)) in each().filter(|own| *own.1.1 >= 0) {
            rays.push(&old[at]);
            tight.extend_from_slice(bits);
            if *value == 0 {
                let last = tight.len() - 1;
                tight[last] |= bit;
            }
        }
        (self.generators.rays, self.tight) = (rays, tight);
        self.count_inequality();
        if self.generators.rays.len() > MAX_RAYS {
            return Err(Miss::OutOfWork);
        }
        Ok(())
    }
}
