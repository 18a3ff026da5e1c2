//! Polyhedral cones, by the double description method.
//!
//! Coordinate 0 stands for the constant 1, so a ray with a positive one there is a point. Giving
//! the generators of a cone as constraints yields its constraints as generators.

use super::reduce;
use crate::budget::Budget;
use crate::miss::{Miss, Result};
use smallvec::SmallVec;

const MAX_RAYS: usize = 400;

pub(crate) type Row = Vec<i64>;

#[derive(Clone, Default)]
pub(crate) struct Generators {
    pub(crate) lines: Vec<Row>,
    pub(crate) rays: Vec<Row>,
}

#[derive(Clone)]
pub(crate) struct Cone {
    pub(crate) generators: Generators,
    /// For each ray, the inequalities that are 0 on it, as bits.
    tight: Vec<Bits>,
    inequalities: usize,
    /// The dimensions that no equation has taken.
    dimensions: usize,
}

type Bits = SmallVec<[u64; 2]>;

pub(crate) fn dot(a: &[i64], b: &[i64]) -> i128 {
    let products = a
        .iter()
        .zip(b)
        .map(|(&x, &y)| i128::from(x) * i128::from(y));
    products.fold(0, i128::saturating_add)
}

/// `x·a + y·b`, reduced.
fn mix(x: i128, a: &[i64], y: i128, b: &[i64]) -> Result<Row> {
    let (Ok(x), Ok(y)) = (i64::try_from(x), i64::try_from(y)) else {
        return Err(Miss::OutOfWork);
    };
    let entry = |(&a, &b): (&i64, &i64)| {
        (i128::from(x) * i128::from(a)).saturating_add(i128::from(y) * i128::from(b))
    };
    narrow(a.iter().zip(b).map(entry).collect())
}

pub(super) fn narrow(mut wide: SmallVec<[i128; 24]>) -> Result<Row> {
    reduce(&mut wide);
    wide.into_iter()
        .map(|entry| i64::try_from(entry).map_err(|_| Miss::OutOfWork))
        .collect()
}

fn set(bits: &mut Bits, at: usize) {
    bits.resize(bits.len().max(at / 64 + 1), 0);
    bits[at / 64] |= 1 << (at % 64);
}

impl Generators {
    pub(crate) fn has_point(&self) -> bool {
        self.rays.iter().any(|ray| ray[0] > 0)
    }

    /// The least value of a row at integer points, at least. None if it has no floor.
    pub(crate) fn floor(&self, row: &[i64]) -> Option<i128> {
        let mut least = i128::MAX;
        for ray in &self.rays {
            match (dot(ray, row), i128::from(ray[0])) {
                (..0, 0) => return None,
                (_, 0) => {}
                (value, scale) => least = least.min(-(-value).div_euclid(scale)),
            }
        }
        self.lines
            .iter()
            .all(|line| dot(line, row) == 0)
            .then_some(least)
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.lines.extend(other.lines.iter().cloned());
        self.rays.extend(other.rays.iter().cloned());
    }

    /// The image under the map whose coordinates are these rows.
    pub(crate) fn map(&self, rows: &[Row], budget: &Budget<'_>) -> Result<Self> {
        let all = |generators: &[Row]| -> Result<Vec<Row>> {
            budget.spend(generators.len() * rows.len() * rows[0].len())?;
            let image =
                |generator: &Row| narrow(rows.iter().map(|row| dot(row, generator)).collect());
            let mut images: Vec<Row> = generators.iter().map(image).collect::<Result<_>>()?;
            images.retain(|image| image.iter().any(|&entry| entry != 0));
            images.sort_unstable();
            images.dedup();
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
        let axis = |at| {
            (0..dimensions)
                .map(|other| i64::from(other == at))
                .collect()
        };
        let generators = Generators {
            lines: (0..dimensions).map(axis).collect(),
            rays: Vec::new(),
        };
        let mut cone = Self {
            generators,
            tight: Vec::new(),
            inequalities: 0,
            dimensions,
        };
        for row in &constraints.lines {
            cone.dimensions -= usize::from(cone.take_line(row, budget)?.is_some());
        }
        constraints
            .rays
            .iter()
            .try_for_each(|row| cone.cut(row, budget))?;
        Ok(cone)
    }

    /// Removes a line on which the row is positive, and moves all else along it to where the row is 0.
    fn take_line(&mut self, row: &[i64], budget: &Budget<'_>) -> Result<Option<Row>> {
        let Generators { lines, rays } = &mut self.generators;
        budget.spend(row.len() * (1 + lines.len() + rays.len()))?;
        let values = lines.iter().map(|line| dot(line, row)).enumerate();
        let Some((at, value)) = values
            .filter(|own| own.1 != 0)
            .min_by_key(|own| own.1.unsigned_abs())
        else {
            return Ok(None);
        };
        let line = mix(value.signum(), &lines.swap_remove(at), 0, row)?;
        let value = dot(&line, row);
        for other in lines.iter_mut().chain(rays) {
            match dot(other, row) {
                0 => {}
                own => *other = mix(value, other, -own, &line)?,
            }
        }
        Ok(Some(line))
    }

    /// Keeps the part on which the row is not negative.
    pub(crate) fn cut(&mut self, row: &[i64], budget: &Budget<'_>) -> Result<()> {
        let number = self.inequalities;
        if let Some(ray) = self.take_line(row, budget)? {
            self.tight.iter_mut().for_each(|bits| set(bits, number));
            let mut bits = Bits::new();
            (0..number).for_each(|earlier| set(&mut bits, earlier));
            self.generators.rays.push(ray);
            self.tight.push(bits);
            self.inequalities += 1;
            return Ok(());
        }
        let values: Vec<_> = self
            .generators
            .rays
            .iter()
            .map(|ray| dot(ray, row))
            .collect();
        if values.iter().all(|&value| value >= 0) {
            return Ok(());
        }
        let (mut rays, mut tight) = (Vec::new(), Vec::new());
        let least_shared = (self.dimensions - self.generators.lines.len()).saturating_sub(2) as u32;
        for outside in (0..values.len()).filter(|&at| values[at] < 0) {
            budget.spend(4 * values.len())?;
            for inside in (0..values.len()).filter(|&at| values[at] > 0) {
                let shared = self.tight[inside]
                    .iter()
                    .zip(&self.tight[outside])
                    .map(|(a, b)| a & b);
                if shared.clone().map(u64::count_ones).sum::<u32>() < least_shared {
                    continue;
                }
                let mut shared: Bits = shared.collect();
                budget.spend(2 * values.len() + 4 * row.len())?;
                let covers = |bits: &Bits| {
                    shared
                        .iter()
                        .enumerate()
                        .all(|(at, word)| word & !bits.get(at).unwrap_or(&0) == 0)
                };
                // Two rays span an edge if no third is tight wherever both are.
                if self
                    .tight
                    .iter()
                    .filter(|bits| covers(bits))
                    .nth(2)
                    .is_none()
                {
                    let all = &self.generators.rays;
                    rays.push(mix(
                        values[inside],
                        &all[outside],
                        -values[outside],
                        &all[inside],
                    )?);
                    set(&mut shared, number);
                    tight.push(shared);
                }
            }
        }
        let old = std::mem::take(&mut self.generators.rays)
            .into_iter()
            .zip(std::mem::take(&mut self.tight));
        for ((ray, mut bits), value) in old.zip(values).filter(|own| own.1 >= 0) {
            if value == 0 {
                set(&mut bits, number);
            }
            rays.push(ray);
            tight.push(bits);
        }
        (self.generators.rays, self.tight, self.inequalities) = (rays, tight, number + 1);
        if self.tight.len() > MAX_RAYS {
            Err(Miss::OutOfWork)
        } else {
            Ok(())
        }
    }
}
