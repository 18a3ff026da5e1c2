//! Configurations as text, for traces and steppers.

use super::heap::{Chain, Closure, Entry};
use super::{Focus, Machine};
use crate::{Place, Value};
use bllp_kernel::{BinderId, Continuation, Term, TermId};
use bllp_poly::Notation;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The most slots of a stack that a view holds.
const MAX_SLOTS: usize = 32;

/// What the machine holds. Terms are as the program has them, with nothing substituted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    /// The term in focus, or the value being returned.
    pub focus: String,
    /// None for a value.
    pub place: Option<Place>,
    /// The free variables of the focus.
    pub environment: Vec<Binding>,
    /// From the top. A very deep stack ends in a slot `…`.
    pub stack: Vec<Slot>,
}

/// A variable of the environment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: Arc<str>,
    pub is_continuation: bool,
    /// One slot for a λ-variable; the captured stack for a μ-variable.
    pub slots: Vec<Slot>,
}

/// An argument, a value, a frame with `□` for what it waits for, or an assumed `[a]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub text: String,
    /// Closures are numbered from 1 in the order in which applications create them.
    pub closure: Option<u64>,
}

struct View<'m> {
    machine: &'m Machine<'m>,
    notation: Notation,
    width: usize,
}

impl Machine<'_> {
    /// The current configuration, with each term cut short after about `width` bytes.
    pub fn configuration(&self, notation: Notation, width: usize) -> Configuration {
        let view = View {
            machine: self,
            notation,
            width,
        };
        let (focus, environment) = match &self.focus {
            Focus::Term(closure) => (view.term(closure.place, &[]), view.environment(closure)),
            Focus::Value(value) => (view.value(value), Vec::new()),
            Focus::Assumed(symbol) => (self.program.name(*symbol).to_string(), Vec::new()),
        };
        Configuration {
            focus,
            place: self.place(),
            environment,
            stack: view.stack(&self.stack),
        }
    }
}

impl View<'_> {
    fn term(&self, place: Place, holes: &[(TermId, String)]) -> String {
        let printer = self
            .machine
            .program
            .printer(place.definition, self.notation);
        printer.map_or_else(String::new, |printer| {
            (printer.within(self.width)).show_with_holes(place.term, holes)
        })
    }

    fn value(&self, value: &Value) -> String {
        value.write(self.width, self.machine.program.style, false)
    }

    fn environment(&self, closure: &Closure) -> Vec<Binding> {
        let Some(body) = self.machine.program.body(closure.place.definition) else {
            return Vec::new();
        };
        let mut mentioned = BTreeSet::new();
        let written = self.machine.program.written(closure.place.definition);
        let mut pending = vec![closure.place.term];
        while let Some(term) = pending.pop() {
            if let Term::Var(x) | Term::Name(Continuation::Bound(x), _) = body[term] {
                // Each case of a `match` may have its own name for one part of the value.
                let spelled = written
                    .filter(|_| body[term] == Term::Var(x))
                    .and_then(|it| it.text_of(term));
                let name = spelled.unwrap_or(&body.binders[x.0 as usize]);
                mentioned.extend((name != "_" || term == closure.place.term).then_some((x, name)));
            }
            pending.extend(body[term].parts());
        }
        let binding = |(binder, name): (BinderId, &str)| {
            let (is_continuation, slots) = match closure.environment.lookup(binder)? {
                Entry::Stack(stack) => (true, self.stack(stack)),
                entry => (false, Vec::from_iter(self.slot(entry))),
            };
            Some(Binding {
                name: name.into(),
                is_continuation,
                slots,
            })
        };
        mentioned.into_iter().filter_map(binding).collect()
    }

    fn stack(&self, stack: &Chain) -> Vec<Slot> {
        let slots = stack.entries().filter_map(|entry| self.slot(entry));
        let mut slots: Vec<Slot> = slots.take(MAX_SLOTS + 1).collect();
        if let Some(last) = slots.get_mut(MAX_SLOTS) {
            (last.text, last.closure) = ("…".to_owned(), None);
        }
        slots
    }

    fn slot(&self, entry: &Entry) -> Option<Slot> {
        let (text, closure) = match entry {
            Entry::Closure(closure, number) => (self.term(closure.place, &[]), Some(*number)),
            Entry::Value(value) => (self.value(value), None),
            Entry::Assumed(k) => (format!("[{}]", self.machine.program.name(*k)), None),
            Entry::Frame(frame, done) => {
                let atom = |value: Value| value.write(self.width, self.machine.program.style, true);
                let atoms = done.values().into_iter().map(atom).chain(["□".to_owned()]);
                let parts = self.machine.term(frame.place).ok()?.parts();
                let holes: Vec<_> = parts.into_iter().zip(atoms).collect();
                (self.term(frame.place, &holes), None)
            }
            Entry::Stack(_) | Entry::Top => return None,
        };
        Some(Slot { text, closure })
    }
}
