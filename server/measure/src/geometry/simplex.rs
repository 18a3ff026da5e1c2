//! Writes a vector as a sum of others with no negative coefficient, exactly.

use super::reduce;
use crate::budget::Budget;
use crate::miss::{Miss, Result};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// The entries that are not 0, each with its row.
pub(crate) type Column = Vec<(usize, i128)>;

/// The columns that are used, with their coefficients. This is the first phase of the simplex
/// method, in integers and with Bland's rule.
pub(crate) fn combine(
    columns: &[Column],
    target: &Column,
    budget: &Budget<'_>,
) -> Result<Option<Vec<(usize, RBig)>>> {
    let last = columns.len();
    let mut rows: Vec<Vec<i128>> = Vec::new();
    for (at, column) in columns.iter().chain([target]).enumerate() {
        for &(row, entry) in column {
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].resize(last + 1, 0);
            rows[row][at] = entry;
        }
    }
    rows.retain(|row| !row.is_empty());
    budget.spend(rows.len() * last)?;
    // What the rows still lack, and how each column would reduce that.
    let mut lack = vec![0_i128; last + 1];
    for row in &mut rows {
        let sign = if row[last] < 0 { -1 } else { 1 };
        for (entry, total) in row.iter_mut().zip(&mut lack) {
            *entry *= sign;
            *total = total.checked_add(*entry).ok_or(Miss::OutOfWork)?;
        }
    }
    let mut basis = vec![None; rows.len()];
    while lack[last] != 0 {
        let Some(entering) = lack[..last].iter().position(|&gain| gain > 0) else {
            return Ok(None);
        };
        let leaving = least_ratio(&rows, &basis, entering).ok_or(Miss::OutOfWork)?;
        let pivot = std::mem::take(&mut rows[leaving]);
        for row in rows
            .iter_mut()
            .chain([&mut lack])
            .filter(|row| row.get(entering).is_some_and(|&entry| entry != 0))
        {
            budget.spend(last)?;
            eliminate(row, &pivot, entering).ok_or(Miss::OutOfWork)?;
        }
        (rows[leaving], basis[leaving]) = (pivot, Some(entering));
    }
    let used = rows.iter().zip(basis).filter(|(row, _)| row[last] != 0);
    let coefficient = |row: &[i128], column: usize| {
        RBig::from_parts_signed(IBig::from(row[last]), IBig::from(row[column]))
    };
    Ok(used
        .map(|(row, column)| Some((column?, coefficient(row, column?))))
        .collect())
}

fn least_ratio(rows: &[Vec<i128>], basis: &[Option<usize>], column: usize) -> Option<usize> {
    let mut best: Option<usize> = None;
    for (at, row) in rows.iter().enumerate().filter(|(_, row)| row[column] > 0) {
        if let Some(other) = best {
            let own = row.last()?.checked_mul(rows[other][column])?;
            if (own, basis[at]) >= (rows[other].last()?.checked_mul(row[column])?, basis[other]) {
                continue;
            }
        }
        best = Some(at);
    }
    best
}

fn eliminate(row: &mut [i128], pivot: &[i128], column: usize) -> Option<()> {
    let (scale, share) = (pivot[column], row[column]);
    for (entry, &other) in row.iter_mut().zip(pivot) {
        if scale != 1 && *entry != 0 {
            *entry = entry.checked_mul(scale)?;
        }
        if other != 0 {
            *entry = entry.checked_sub(other.checked_mul(share)?)?;
        }
    }
    if scale != 1 {
        reduce(row);
    }
    Some(())
}
