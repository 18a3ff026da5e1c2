//! Fresh inputs. Worst cases are rare among uniform ones, so these are often sorted or lopsided.

use crate::Input;
use crate::input::{MOST_CELLS, integers};
use crate::sorts::{Case, INT, Sort, Sorts};
use fastrand::Rng;

/// How a constructor shares its size among its recursive fields.
#[derive(Clone, Copy)]
pub(crate) enum Lean {
    First,
    Last,
    Even,
    Random,
}

/// How the integers of an input follow each other.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    Falling,
    Rising,
    Equal,
    /// The two ends of the range by turns, closing in.
    Zigzag,
    /// Rising within each argument, and interleaved between them.
    Woven,
    Random,
}

impl Lean {
    pub(crate) const ALL: [Self; 4] = [Self::First, Self::Last, Self::Even, Self::Random];
}

impl Order {
    pub(crate) const ALL: [Self; 6] = [
        Self::Falling,
        Self::Rising,
        Self::Equal,
        Self::Zigzag,
        Self::Woven,
        Self::Random,
    ];
}

/// Makes and changes the inputs of one size.
pub(crate) struct Maker<'a> {
    pub(crate) sorts: &'a Sorts,
    pub(crate) rng: Rng,
    pub(crate) size: usize,
    /// The integers that the program mentions, and their neighbours.
    pub(crate) literals: &'a [i64],
    pub(crate) lean: Lean,
    /// Inside a container of recursive fields: their sort, and the size of each.
    pub(crate) members: Vec<(Sort, usize)>,
}

impl<'a> Maker<'a> {
    /// Arguments that are as large as they may be. None if even the least are too long.
    pub(crate) fn input(&mut self, lean: Lean, order: Order) -> Option<Input> {
        self.lean = lean;
        let (mut cells, mut starts) = (Vec::new(), Vec::new());
        for &sort in &self.sorts.parameters {
            starts.push(cells.len());
            self.value(sort, Some(self.size), &mut cells);
        }
        let mut input = Some(Input(cells)).filter(|input| input.0.len() <= MOST_CELLS)?;
        let places: Vec<_> = integers(&input.parts(self.sorts)).collect();
        let (size, count) = (self.size as i64, places.len() as i64);
        // Counting from 1 reads best. More integers than that are spread over the whole range.
        let ranked = |rank: i64| match count <= size {
            true => rank + 1 + if count == 1 { size - 1 } else { 0 },
            false => size - (count - 1 - rank) * (2 * size + 1).min(count) / count,
        };
        for (nth, &at) in (0..).zip(&places) {
            input.0[at] = match order {
                Order::Falling => ranked(count - 1 - nth),
                Order::Rising => ranked(nth),
                Order::Equal => size,
                Order::Zigzag if nth % 2 == 0 => ranked(nth / 2),
                Order::Zigzag => ranked(count - 1 - nth / 2),
                Order::Woven => {
                    let argument = starts.partition_point(|&start| start <= at) - 1;
                    let first = places.partition_point(|&place| place < starts[argument]);
                    let rank = (nth - first as i64) * starts.len() as i64 + argument as i64;
                    ranked(rank.min(count - 1))
                }
                Order::Random => continue,
            };
        }
        Some(input)
    }

    pub(crate) fn integer(&mut self) -> i64 {
        let literal = self.rng.choice(self.literals).copied();
        let size = self.size as i64;
        (literal.filter(|_| self.rng.u8(..4) == 0)).unwrap_or_else(|| self.rng.i64(-size..=size))
    }

    /// Appends a value of about this size. With none, it is as small as can be.
    pub(crate) fn value(&mut self, sort: Sort, size: Option<usize>, cells: &mut Vec<i64>) {
        if sort == INT {
            return cells.push(self.integer());
        }
        // Even the least value can be exponentially large. What is cut short is never used.
        if cells.len() > 2 * MOST_CELLS {
            return;
        }
        let size = size.filter(|_| cells.len() < MOST_CELLS / 2);
        let usable = || self.sorts.usable(sort);
        let must_count = size.is_some_and(|size| size > 0) && usable().any(Case::counts);
        let fitting: Vec<_> = (usable().filter(|case| case.counts() == must_count)).collect();
        match size.zip(self.rng.choice(fitting)) {
            Some((size, case)) => self.fields(sort, case, size, cells),
            None => {
                if let Some(lowest) = usable().min_by_key(|case| case.height) {
                    cells.push(lowest.constructor.index() as i64);
                    (lowest.fields.iter()).for_each(|&field| self.value(field, None, cells));
                }
            }
        }
    }

    fn fields(&mut self, sort: Sort, case: &'a Case, size: usize, cells: &mut Vec<i64>) {
        cells.push(case.constructor.index() as i64);
        let recursive = case.recursion().filter(|&is_recursive| is_recursive);
        let mut shares = self.share(size.saturating_sub(1), recursive.count());
        for (&field, is_recursive) in case.fields.iter().zip(case.recursion()) {
            match shares.pop_if(|_| is_recursive) {
                None => self.value(field, Some(self.size_of_element(field)), cells),
                Some(share) if self.sorts.are_kin(field, sort) => {
                    self.value(field, Some(share), cells);
                }
                Some(0) => self.value(field, None, cells),
                Some(share) => {
                    let length = match self.lean {
                        Lean::First => 1,
                        Lean::Last => share,
                        Lean::Even => share.min(2),
                        Lean::Random => self.rng.usize(1..=share),
                    };
                    self.members.push((sort, share / length));
                    self.value(field, Some(length), cells);
                    self.members.pop();
                }
            }
        }
    }

    fn size_of_element(&self, sort: Sort) -> usize {
        let mut members = self.members.iter().rev();
        let member = members.find(|member| self.sorts.are_kin(member.0, sort));
        member.map_or(self.size, |member| member.1)
    }

    /// Splits a size into some parts, the last of which comes first.
    fn share(&mut self, mut total: usize, count: usize) -> Vec<usize> {
        let mut take = |left: usize| {
            let share = match self.lean {
                _ if left == 1 => total,
                Lean::First => 0,
                Lean::Last => total,
                Lean::Even => total / left,
                Lean::Random => self.rng.usize(..=total),
            };
            total -= share;
            share
        };
        (1..=count).rev().map(&mut take).collect()
    }
}
