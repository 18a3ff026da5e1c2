//! Vectors of one length, in one allocation.

use super::common_divisor;
use crate::miss::{Miss, Result};
use smallvec::SmallVec;

pub(crate) type Row = Vec<i64>;

#[derive(Clone, Default)]
pub(crate) struct Rows {
    /// That of the last row that was added.
    width: usize,
    entries: Vec<i64>,
}

/// The entries of a row that are not 0, with their places.
pub(super) struct Sparse(SmallVec<[(usize, i64); 8]>);

impl Rows {
    pub(super) fn identity(width: usize) -> Self {
        let mut entries = vec![0; width * width];
        (0..width).for_each(|at| entries[at * width + at] = 1);
        Self { width, entries }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len().checked_div(self.width).unwrap_or(0)
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, i64> {
        self.entries.chunks_exact(self.width.max(1))
    }

    pub(super) fn iter_mut(&mut self) -> std::slice::ChunksExactMut<'_, i64> {
        self.entries.chunks_exact_mut(self.width.max(1))
    }

    pub(super) fn reserve(&mut self, entries: usize) {
        self.entries.reserve(entries);
    }

    pub(crate) fn push(&mut self, row: &[i64]) {
        self.width = row.len();
        self.entries.extend_from_slice(row);
    }

    /// Adds a row, and gives it to be changed.
    pub(super) fn push_mut(&mut self, row: &[i64]) -> &mut [i64] {
        let start = self.entries.len();
        self.push(row);
        &mut self.entries[start..]
    }

    pub(super) fn swap_remove(&mut self, at: usize) {
        let last = self.entries.len() - self.width;
        self.entries.copy_within(last.., at * self.width);
        self.entries.truncate(last);
    }

    pub(crate) fn sort_and_dedup(&mut self) {
        if self.len() > 1 {
            let mut rows: Vec<_> = self.iter().collect();
            rows.sort_unstable();
            rows.dedup_by(|a, b| (**a).cmp(*b).is_eq());
            *self = rows.into_iter().collect();
        }
    }
}

impl std::ops::Index<usize> for Rows {
    type Output = [i64];

    fn index(&self, at: usize) -> &[i64] {
        &self.entries[at * self.width..][..self.width]
    }
}

impl<R: AsRef<[i64]>> Extend<R> for Rows {
    fn extend<I: IntoIterator<Item = R>>(&mut self, rows: I) {
        let mut rows = rows.into_iter();
        if let Some(first) = rows.next() {
            let width = first.as_ref().len();
            self.entries.reserve(width * (1 + rows.size_hint().0));
            self.push(first.as_ref());
            rows.for_each(|row| self.push(row.as_ref()));
        }
    }
}

impl<R: AsRef<[i64]>> FromIterator<R> for Rows {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        all.extend(rows);
        all
    }
}

impl Sparse {
    pub(super) fn of(row: &[i64]) -> Self {
        let mut entries = SmallVec::new();
        for (at, &entry) in row.iter().enumerate() {
            if entry != 0 {
                entries.push((at, entry));
            }
        }
        Self(entries)
    }

    #[inline]
    pub(super) fn dot(&self, row: &[i64]) -> i128 {
        let mut sum = 0_i128;
        for &(at, entry) in self.0.as_slice() {
            sum = sum.saturating_add(i128::from(entry) * i128::from(row[at]));
        }
        sum
    }
}

/// Makes `a` into `x·a + y·b`, reduced.
pub(super) fn mix(x: i128, a: &mut [i64], y: i128, b: &[i64]) -> Result<()> {
    let (x, y) = (narrow(x)?, narrow(y)?);
    let mut has_unit = false;
    for (a, &b) in a.iter_mut().zip(b) {
        // Neither factor is the least `i64`, so the sum fits.
        *a = narrow(i128::from(x) * i128::from(*a) + i128::from(y) * i128::from(b))?;
        has_unit |= a.unsigned_abs() == 1;
    }
    if !has_unit {
        reduce_row(a);
    }
    Ok(())
}

/// The least `i64` is left out, so that every entry can be negated.
#[inline]
pub(super) fn narrow(entry: i128) -> Result<i64> {
    match i64::try_from(entry) {
        Ok(entry) if entry != i64::MIN => Ok(entry),
        _ => Err(Miss::OutOfWork),
    }
}

/// Divides a row by the greatest common divisor of its entries.
pub(super) fn reduce_row(row: &mut [i64]) {
    let entries = row.iter().map(|&entry| i128::from(entry));
    if let Ok(divisor @ 2..) = i64::try_from(common_divisor(entries)) {
        row.iter_mut().for_each(|entry| *entry /= divisor);
    }
}
