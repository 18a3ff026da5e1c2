//! Writes a vector as a sum of others with no negative coefficient, exactly.

use super::common_divisor;
use crate::budget::Budget;
use crate::miss::{Miss, Result};
use dashu_int::IBig;
use dashu_ratio::RBig;
use smallvec::SmallVec;

/// The entries that are not 0, each with its row.
pub(crate) type Column = SmallVec<[(usize, i128); 4]>;

/// The columns that are used, with their coefficients. This is the first phase of the simplex
/// method, in integers and with Bland's rule.
pub(crate) fn combine(
    columns: &[Column],
    target: &Column,
    budget: &Budget<'_>,
) -> Result<Option<Vec<(usize, RBig)>>> {
    let usable = usable(columns, target);
    let last = usable.len();
    let mut rows: Vec<Vec<i128>> = Vec::new();
    let each = usable.iter().map(|&at| &columns[at]);
    for (at, column) in each.chain([target]).enumerate() {
        for &(row, entry) in column {
            if rows.len() <= row {
                rows.resize(row + 1, Vec::new());
            }
            if rows[row].is_empty() {
                rows[row] = vec![0; last + 1];
            }
            rows[row][at] = entry;
        }
    }
    // A column with one entry fills its row from the start, if the signs allow.
    let mut basis = vec![None; rows.len()];
    for (at, &column) in usable.iter().enumerate() {
        if let [(row, 1..)] = columns[column][..]
            && rows[row][last] >= 0
        {
            basis[row].get_or_insert(at);
        }
    }
    let is_used = |own: &(Vec<i128>, _)| !own.0.is_empty();
    let (mut rows, mut basis): (Vec<_>, Vec<_>) =
        rows.into_iter().zip(basis).filter(is_used).unzip();
    budget.spend(rows.len() * last)?;
    // What the other rows still lack, and how each column would reduce that.
    let mut lack = vec![0_i128; last + 1];
    for (row, _) in rows.iter_mut().zip(&basis).filter(|own| own.1.is_none()) {
        let is_negative = row[last] < 0;
        for (entry, total) in row.iter_mut().zip(&mut lack) {
            *entry = if is_negative { -*entry } else { *entry };
            *total = total.checked_add(*entry).ok_or(Miss::OutOfWork)?;
        }
    }
    let mut entries = Vec::new();
    while lack[last] != 0 {
        let Some(entering) = lack[..last].iter().position(|&gain| gain > 0) else {
            return Ok(None);
        };
        let leaving = least_ratio(&rows, &basis, entering).ok_or(Miss::OutOfWork)?;
        let pivot = std::mem::take(&mut rows[leaving]);
        entries.clear();
        entries.extend(pivot.iter().copied().enumerate().filter(|own| own.1 != 0));
        for row in rows
            .iter_mut()
            .chain([&mut lack])
            .filter(|row| row.get(entering).is_some_and(|&entry| entry != 0))
        {
            budget.spend(last)?;
            eliminate(row, (pivot[entering], &entries), entering).ok_or(Miss::OutOfWork)?;
        }
        (rows[leaving], basis[leaving]) = (pivot, Some(entering));
    }
    let used = rows.iter().zip(basis).filter(|(row, _)| row[last] != 0);
    let coefficient = |row: &[i128], column: usize| {
        RBig::from_parts_signed(IBig::from(row[last]), IBig::from(row[column]))
    };
    Ok(used
        .map(|(row, column)| Some((usable[column?], coefficient(row, column?))))
        .collect())
}

/// Leaves out each column with an entry that neither the target has nor another column can cancel.
fn usable(columns: &[Column], target: &Column) -> Vec<usize> {
    let entries = || columns.iter().flatten();
    let rows = entries().chain(target).map(|entry| entry.0 + 1).max();
    // How many entries of each row are negative, and positive. The target is on the other side.
    let mut signs = vec![[0_usize; 2]; rows.unwrap_or(0)];
    entries()
        .for_each(|&(row, entry)| signs[row][usize::from(entry > 0)] += usize::from(entry != 0));
    for &(row, entry) in target {
        signs[row][usize::from(entry < 0)] += usize::from(entry != 0);
    }
    let mut usable: Vec<_> = (0..columns.len()).rev().collect();
    loop {
        let before = usable.len();
        usable.retain(|&at| {
            let entries = || columns[at].iter().filter(|entry| entry.1 != 0);
            let is_usable = entries().all(|&(row, entry)| signs[row][usize::from(entry < 0)] > 0);
            if !is_usable {
                entries().for_each(|&(row, entry)| signs[row][usize::from(entry > 0)] -= 1);
            }
            is_usable
        });
        if usable.len() == before {
            usable.reverse();
            return usable;
        }
    }
}

fn least_ratio(rows: &[Vec<i128>], basis: &[Option<usize>], column: usize) -> Option<usize> {
    let mut best: Option<usize> = None;
    for (at, row) in rows.iter().enumerate().filter(|(_, row)| row[column] > 0) {
        if let Some(other) = best {
            let own = times(*row.last()?, rows[other][column])?;
            if (own, basis[at]) >= (times(*rows[other].last()?, row[column])?, basis[other]) {
                continue;
            }
        }
        best = Some(at);
    }
    best
}

/// The pivot row is given by its entry in the column, and all its entries that are not 0.
fn eliminate(
    row: &mut [i128],
    (scale, pivot): (i128, &[(usize, i128)]),
    column: usize,
) -> Option<()> {
    let share = row[column];
    for entry in row
        .iter_mut()
        .take_while(|_| scale != 1)
        .filter(|entry| **entry != 0)
    {
        *entry = times(*entry, scale)?;
    }
    for &(at, other) in pivot {
        row[at] = row[at].checked_sub(times(other, share)?)?;
    }
    if scale != 1
        && let Ok(divisor @ 2..) = i128::try_from(common_divisor(row.iter().copied()))
    {
        (row.iter_mut().filter(|entry| **entry != 0)).for_each(|entry| *entry /= divisor);
    }
    Some(())
}

/// A product of two small numbers is one instruction.
#[inline]
fn times(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}
