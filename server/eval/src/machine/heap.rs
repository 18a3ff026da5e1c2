//! Environments, stacks and closures: shared, immutable chains of cells.

use crate::{Place, Symbol, Value};
use bllp_kernel::BinderId;
use std::rc::Rc;

thread_local! {
    static LIVE: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// Counts its owner as so many live cells, so that a run can stop before memory runs out.
pub(crate) struct Counted(usize);

impl Counted {
    pub(crate) fn new(cells: usize) -> Self {
        LIVE.set(LIVE.get() + cells);
        Self(cells)
    }

    /// The cells that are alive on this thread.
    pub(super) fn live() -> usize {
        LIVE.get()
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        LIVE.set(LIVE.get().saturating_sub(self.0));
    }
}

/// An environment or a stack.
#[derive(Clone, Default)]
pub(super) struct Chain(Option<Rc<Cell>>);

struct Cell {
    /// What the cell binds, in an environment.
    binder: BinderId,
    entry: Entry,
    rest: Chain,
    _counted: Counted,
}

#[derive(Clone)]
pub(super) struct Closure {
    pub(super) place: Place,
    pub(super) environment: Chain,
}

#[derive(Clone)]
pub(super) enum Entry {
    /// An argument, numbered from 1 in the order of creation.
    Closure(Closure, u64),
    /// An evaluated argument, or what a pattern or `let!` bound.
    Value(Value),
    /// What a `mu` captured. Only in environments.
    Stack(Chain),
    /// A term that waits for the value of its next part, with the values of the parts before it.
    /// Only on stacks.
    Frame(Closure, Chain),
    /// The bottom of the initial stack. A stack with no bottom is the one that `mu` leaves.
    Top,
    /// The bottom of a stack that is an assumed μ-variable.
    Assumed(Symbol),
}

impl Chain {
    pub(super) fn bind(self, binder: BinderId, entry: Entry) -> Self {
        Self(Some(Rc::new(Cell {
            binder,
            entry,
            rest: self,
            _counted: Counted::new(1),
        })))
    }

    pub(super) fn push(self, entry: Entry) -> Self {
        self.bind(BinderId(u32::MAX), entry)
    }

    pub(super) fn split(&self) -> Option<(&Entry, &Self)> {
        self.0.as_deref().map(|cell| (&cell.entry, &cell.rest))
    }

    fn cells(&self) -> impl Iterator<Item = &Cell> {
        std::iter::successors(self.0.as_deref(), |cell| cell.rest.0.as_deref())
    }

    /// From the newest to the oldest.
    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.cells().map(|cell| &cell.entry)
    }

    /// The values of a frame's finished parts, in source order.
    pub(super) fn values(&self) -> Vec<Value> {
        let value = |entry: &Entry| match entry {
            Entry::Value(value) => Some(value.clone()),
            _ => None,
        };
        let mut values: Vec<Value> = self.entries().filter_map(value).collect();
        values.reverse();
        values
    }

    pub(super) fn lookup(&self, binder: BinderId) -> Option<&Entry> {
        let cell = self.cells().find(|cell| cell.binder == binder)?;
        Some(&cell.entry)
    }

    /// Whether a stack has no argument and no frame.
    pub(super) fn is_empty(&self) -> bool {
        matches!(
            self.split(),
            None | Some((Entry::Top | Entry::Assumed(_), _))
        )
    }

    /// The cell, if nothing else refers to it.
    fn release(&mut self) -> Option<Cell> {
        Rc::into_inner(self.0.take()?)
    }
}

impl Drop for Chain {
    // Chains grow as long as a run, in every direction, so no cell may drop another.
    fn drop(&mut self) {
        let mut pending = Vec::new();
        let mut next = self.release();
        while let Some(mut cell) = next {
            match &mut cell.entry {
                Entry::Closure(closure, _) => pending.extend(closure.environment.release()),
                Entry::Frame(closure, _) => pending.extend(closure.environment.release()),
                Entry::Stack(stack) => pending.extend(stack.release()),
                Entry::Value(_) | Entry::Top | Entry::Assumed(_) => {}
            }
            next = cell.rest.release().or_else(|| pending.pop());
        }
    }
}
