//! Small changes to an input. One may make it too large, which the search then finds.

use crate::Input;
use crate::input::{MOST_CELLS, Part, integers};
use crate::make::{Lean, Maker};
use crate::sorts::INT;

impl Maker<'_> {
    /// None if the change that was drawn has no place in this input.
    pub(crate) fn mutate(&mut self, input: &Input) -> Option<Input> {
        self.lean = self.rng.choice(Lean::ALL)?;
        let parts = input.parts(self.sorts);
        let changed = match self.rng.u8(..12) {
            0..6 => self.change_integers(input, &parts),
            6 => self.remake(input, &parts),
            7 => self.exchange(input, &parts),
            8 => self.grow(input),
            9 => self.shrink(input, &parts),
            _ => (self.shrink(input, &parts)).and_then(|smaller| self.grow(&smaller)),
        };
        changed.filter(|input| input.0.len() <= MOST_CELLS)
    }

    fn change_integers(&mut self, input: &Input, parts: &[Part]) -> Option<Input> {
        let places: Vec<_> = integers(parts).collect();
        let mut values: Vec<_> = places.iter().map(|&at| input.0[at]).collect();
        let a = self.rng.choice(0..values.len())?;
        let b = self.rng.usize(..values.len());
        let span = a.min(b)..=a.max(b);
        match self.rng.u8(..10) {
            0..3 => values[a] = self.integer(),
            3 => values[a] = values[b].wrapping_add(self.rng.i64(-1..=1)),
            4 => values[a] = values[a].wrapping_add(self.rng.i64(-1..=1)),
            5 | 6 => values.swap(a, b),
            7 if a < b => values[span].rotate_left(1),
            7 => values[span].rotate_right(1),
            8 => values[span].reverse(),
            _ => values[span].fill(self.integer()),
        }
        let mut changed = input.clone();
        for (at, value) in places.into_iter().zip(values) {
            changed.0[at] = value;
        }
        Some(changed)
    }

    fn choose<'p>(&mut self, parts: &'p [Part], fits: impl Fn(&Part) -> bool) -> Option<&'p Part> {
        let fitting = parts.iter().filter(|part| part.sort != INT && fits(part));
        self.rng.choice(fitting.collect::<Vec<_>>())
    }

    /// Another constructor with the same fields, or else a new value of the same size.
    fn remake(&mut self, input: &Input, parts: &[Part]) -> Option<Input> {
        let part = self.choose(parts, |_| true)?;
        let (cases, start) = (self.sorts.cases(part.sort), part.cells.start);
        let (old, new) = (input.0[start] as usize, self.rng.usize(..cases.len()));
        if old != new && cases[old].fields == cases[new].fields {
            return Some(input.with(start..start + 1, &[new as i64]));
        }
        let mut cells = Vec::new();
        self.value(part.sort, Some(part.size), &mut cells);
        Some(input.with(part.cells.clone(), &cells))
    }

    /// Swaps two values of one sort, or copies one over the other.
    fn exchange(&mut self, input: &Input, parts: &[Part]) -> Option<Input> {
        let a = self.choose(parts, |_| true)?;
        let b = self.choose(parts, |b| b.sort == a.sort && b.cells.start >= a.cells.end)?;
        let mut contents = [b, a].map(|part| &input.0[part.cells.clone()]);
        if self.rng.bool() {
            contents = [contents[self.rng.usize(..2)]; 2];
        }
        let changed = input.with(b.cells.clone(), contents[1]);
        Some(changed.with(a.cells.clone(), contents[0]))
    }

    /// Puts a value under a new constructor.
    pub(crate) fn grow(&mut self, input: &Input) -> Option<Input> {
        let (sorts, parts) = (self.sorts, input.parts(self.sorts));
        let counted = |sort| sorts.usable(sort).filter(|case| case.counts());
        let part = self.choose(&parts, |part| counted(part.sort).next().is_some())?;
        let case = self.rng.choice(counted(part.sort).collect::<Vec<_>>())?;
        let places = (0..case.fields.len()).filter(|&at| case.fields[at] == part.sort);
        let place = self.rng.choice(places.collect::<Vec<_>>());
        let mut cells = vec![case.constructor.index() as i64];
        for (at, (&field, is_recursive)) in case.fields.iter().zip(case.recursion()).enumerate() {
            if place == Some(at) {
                cells.extend(&input.0[part.cells.clone()]);
            } else {
                let size = if self.rng.bool() { self.size } else { 0 };
                self.value(field, Some(size).filter(|_| !is_recursive), &mut cells);
            }
        }
        Some(input.with(part.cells.clone(), &cells)).filter(|it| it.0.len() <= MOST_CELLS)
    }

    /// Puts a part of a value in its place: mostly a part that is one smaller.
    fn shrink(&mut self, input: &Input, parts: &[Part]) -> Option<Input> {
        let whole = self.choose(parts, |part| part.size > 0)?;
        let inside = &parts[whole.cells.start + 1..whole.cells.end];
        let least = if self.rng.u8(..4) == 0 {
            0
        } else {
            whole.size - 1
        };
        let part = self.choose(inside, |part| part.sort == whole.sort && part.size >= least)?;
        Some(input.with(whole.cells.clone(), &input.0[part.cells.clone()]))
    }
}
