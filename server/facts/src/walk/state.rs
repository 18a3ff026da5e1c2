//! A configuration of the K machine in which values may be unknown.

use super::calls::Pending;
use super::pairs::Returned;
use super::values::Value;
use crate::{Event, Kind, Linear, MODELS, Place, Tally, TypeId, Var};
use bllp_kernel::{BinderId, Construct, TermId};
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct State {
    pub(super) focus: Focus,
    pub(super) stack: Stack,
    pub(super) spent: Spent,
    pub(super) trail: Trail,
    /// The calls whose by-name arguments are being tried, outermost first.
    pub(super) trials: Vec<Trial>,
}

#[derive(Clone)]
pub(super) enum Focus {
    Enter(Binding),
    Stop,
}

#[derive(Clone)]
pub(super) enum Binding {
    Value(Value),
    Closure(Closure),
    /// Each entry spends one of a resource.
    Counted(usize, Rc<Binding>),
    /// A function argument of the root, with how often it may enter each of its arguments.
    Foreign(TypeId, Rc<[Linear]>),
    Continuation(Stack),
}

#[derive(Clone)]
pub(super) struct Closure {
    pub(super) place: Place,
    /// What is put for the type variables of the definition.
    pub(super) instance: Rc<[TypeId]>,
    pub(super) environment: List<(BinderId, Binding)>,
}

#[derive(Clone)]
pub(super) struct Stack {
    pub(super) frames: List<Frame>,
    /// The trial in which it was built, or 0.
    pub(super) level: usize,
}

#[derive(Clone)]
pub(super) enum Frame {
    Argument(Binding),
    /// An operator, constructor, `match` or `let!`, with the values that it has so far.
    Waiting(Closure, Vec<Value>),
    /// Leaves the procedure by a channel.
    Exit(usize),
    /// Ends the innermost trial.
    Tried,
    /// In a pair, waits for the first result, with the body and the arguments of the second call.
    First(Rc<(Closure, Vec<Binding>)>),
    /// Waits for the second result, with the first.
    Second(Value),
    /// An assumed continuation.
    Assumed,
}

/// One evaluation of a by-name argument, made to learn its value and its price.
#[derive(Clone)]
pub(super) struct Trial {
    pub(super) level: usize,
    pub(super) call: Pending,
    pub(super) spent_before: Spent,
}

/// What is known on a path so far.
#[derive(Clone, Default)]
pub(super) struct Trail {
    pub(super) variables: Vec<Kind>,
    pub(super) events: Vec<Event>,
    /// Unknown values whose constructors have been seen, each with its built twin.
    pub(super) seen: Vec<(Value, Value)>,
    pub(super) returned: Vec<Rc<Returned>>,
    /// The definitions that have been walked in place of a call, and where.
    pub(super) unrolled: Vec<(usize, Place)>,
    /// The variable that stands for each maximum.
    pub(super) maxima: Vec<(Vec<Linear>, Var)>,
}

/// A tally for each resource that has one.
#[derive(Clone, Default)]
pub(super) struct Spent(pub(super) Vec<Tally>);

/// A list whose clones share their cells.
pub(super) struct List<T>(Option<Rc<(T, List<T>)>>);

impl State {
    pub(super) fn level(&self) -> usize {
        self.trials.last().map_or(0, |trial| trial.level)
    }

    pub(super) fn push(&mut self, frame: Frame) {
        self.stack.frames = self.stack.frames.with(frame);
    }

    pub(super) fn pop(&mut self) -> Option<Frame> {
        let (frame, rest) = &*self.stack.frames.0.clone()?;
        self.stack.frames = rest.clone();
        Some(frame.clone())
    }
}

impl Trail {
    pub(super) fn variable(&mut self, kind: Kind) -> Var {
        self.variables.push(kind);
        self.variables.len() - 1
    }

    pub(super) fn assume(&mut self, facts: impl IntoIterator<Item = Linear>) {
        self.events.extend(facts.into_iter().map(Event::Fact));
    }
}

impl Spent {
    pub(super) fn add(&mut self, resource: usize, amount: u64, factors: &[Var]) {
        if self.0.len() <= resource {
            self.0.resize(resource + 1, Tally::new());
        }
        let tally = &mut self.0[resource];
        match tally.iter_mut().find(|term| term.1 == factors) {
            Some(term) => term.0 += amount,
            None if amount > 0 => tally.push((amount, factors.to_vec())),
            None => {}
        }
    }

    /// How many terms and factors it has.
    pub(super) fn size(&self) -> usize {
        self.0.iter().flatten().map(|term| 1 + term.1.len()).sum()
    }

    pub(super) fn charge(&mut self, construct: Construct) {
        let prices = construct.prices();
        for (resource, model) in MODELS.into_iter().enumerate() {
            self.add(resource, prices[model as usize].unwrap_or_default(), &[]);
        }
    }

    /// Spends `each` once, or as many times as a variable says.
    pub(super) fn repeat(&mut self, times: Option<Var>, each: &Self) {
        for (resource, tally) in each.0.iter().enumerate() {
            for (amount, factors) in tally {
                let factors: Vec<_> = times.into_iter().chain(factors.iter().copied()).collect();
                self.add(resource, *amount, &factors);
            }
        }
    }
}

impl Closure {
    pub(super) fn part(&self, term: TermId) -> Self {
        Self {
            place: Place { term, ..self.place },
            ..self.clone()
        }
    }

    pub(super) fn bind(mut self, binder: BinderId, binding: Binding) -> Self {
        self.environment = self.environment.with((binder, binding));
        self
    }
}

impl From<Closure> for Focus {
    fn from(closure: Closure) -> Self {
        Self::Enter(Binding::Closure(closure))
    }
}

impl From<Value> for Focus {
    fn from(value: Value) -> Self {
        Self::Enter(Binding::Value(value))
    }
}

impl Stack {
    pub(super) fn of(bottom: Option<Frame>, level: usize) -> Self {
        let frames = bottom.map_or_else(List::default, |frame| List::default().with(frame));
        Self { frames, level }
    }
}

impl<T> List<T> {
    pub(super) fn with(&self, first: T) -> Self {
        Self(Some(Rc::new((first, self.clone()))))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |cell| cell.1.0.as_deref()).map(|cell| &cell.0)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}
