//! Arguments as a flat list, in which every part of a value is a slice.

use crate::sorts::{INT, Sort, Sorts};
use bllp_eval::Value;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// The most integers and constructors in one input.
pub(crate) const MOST_CELLS: usize = 20_000;

/// The arguments of one call. Its text is a token that [`FromStr`] reads back.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Input(
    /// Each integer as itself, and each constructor as its position followed by its fields.
    pub(crate) Vec<i64>,
);

/// The value that starts at one cell.
#[derive(Clone)]
pub(crate) struct Part {
    pub(crate) cells: Range<usize>,
    pub(crate) sort: Sort,
    /// How many constructors of its own recursion it has that have a recursive field.
    pub(crate) size: usize,
}

impl Input {
    /// None if the cells do not spell arguments of these sorts.
    pub(crate) fn values(&self, sorts: &Sorts) -> Option<Vec<Value>> {
        fn read(sort: Sort, cells: &mut std::slice::Iter<i64>, sorts: &Sorts) -> Option<Value> {
            let &cell = cells.next()?;
            if sort == INT {
                return Some(Value::int(cell));
            }
            let case = sorts.cases(sort).get(usize::try_from(cell).ok()?)?;
            let fields = case.fields.iter().map(|&field| read(field, cells, sorts));
            let fields = fields.collect::<Option<_>>()?;
            Some(Value::construct(case.constructor.clone(), fields))
        }
        let mut cells = Some(self.0.iter()).filter(|cells| cells.len() <= MOST_CELLS)?;
        let values = (sorts.parameters.iter()).map(|&sort| read(sort, &mut cells, sorts));
        values.collect::<Option<_>>().filter(|_| cells.len() == 0)
    }

    /// One for each cell. The input must be one that was made for these sorts.
    pub(crate) fn parts(&self, sorts: &Sorts) -> Vec<Part> {
        let mut parts = Vec::with_capacity(self.0.len());
        for &sort in &sorts.parameters {
            self.measure(sort, sorts, &mut parts);
        }
        parts
    }

    fn measure(&self, sort: Sort, sorts: &Sorts, parts: &mut Vec<Part>) {
        let start = parts.len();
        let (cells, mut size) = (start..start + 1, 0);
        parts.push(Part { cells, sort, size });
        if sort == INT {
            return;
        }
        let case = &sorts.cases(sort)[self.0[start] as usize];
        for (&field, is_recursive) in case.fields.iter().zip(case.recursion()) {
            let mut at = parts.len();
            self.measure(field, sorts, parts);
            // Its kin may lie inside a container, as the children of a rose tree do.
            while let Some(part) = parts.get(at).filter(|_| is_recursive) {
                if sorts.are_kin(part.sort, sort) {
                    (size, at) = (size + part.size, part.cells.end);
                } else {
                    at += 1;
                }
            }
        }
        parts[start].cells.end = parts.len();
        parts[start].size = size + usize::from(case.counts());
    }

    /// With other cells in place of some.
    pub(crate) fn with(&self, old: Range<usize>, new: &[i64]) -> Self {
        Self([&self.0[..old.start], new, &self.0[old.end..]].concat())
    }
}

/// The positions of the integers.
pub(crate) fn integers(parts: &[Part]) -> impl Iterator<Item = usize> {
    let integers = parts.iter().filter(|part| part.sort == INT);
    integers.map(|part| part.cells.start)
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells: Vec<_> = self.0.iter().map(i64::to_string).collect();
        f.write_str(&cells.join(" "))
    }
}

impl FromStr for Input {
    type Err = std::num::ParseIntError;

    fn from_str(token: &str) -> Result<Self, Self::Err> {
        let cells = token.split_whitespace().map(str::parse);
        cells.collect::<Result<_, _>>().map(Self)
    }
}
