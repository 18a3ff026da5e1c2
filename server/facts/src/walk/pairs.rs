//! The rule `pair`: two calls that have returned are also one run of both, on the values that they share.
//!
//! A call gives the same result each time, so whatever holds of that run holds of their results.
//! That is how two filters of one list are known not to keep the same element.

use super::Walker;
use super::procedures::Key;
use super::state::{Binding, Closure, Frame, Stack, State};
use super::values::{Value, WELL_TYPED};
use crate::refusal::{Refusal, Result, require};
use crate::{Call, Event, Exit, Linear, Place};
use std::rc::Rc;
use std::sync::Arc;

/// A call that takes no continuation, and has returned.
pub(super) struct Returned {
    pub(super) key: Key,
    /// For each slot, its value if it is data, and its inputs.
    pub(super) slots: Vec<(Option<Value>, Vec<Linear>)>,
    pub(super) result: Value,
}

/// The second call of a pair, and for each of its slots the one of the first that has the same value.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Second {
    pub(super) key: Key,
    pub(super) shared: Vec<Option<usize>>,
}

impl Walker<'_> {
    /// Pairs a call with the last one that was given some of the same data.
    pub(super) fn pair(&mut self, state: &mut State, second: Returned, place: Place) -> Result<()> {
        let (second, trail) = (Rc::new(second), &mut state.trail);
        let shared = |first: &Returned| -> Vec<Option<usize>> {
            let same = |value: &Value| {
                first
                    .slots
                    .iter()
                    .position(|slot| slot.0.as_ref().is_some_and(|own| own.is(value)))
            };
            second
                .slots
                .iter()
                .map(|slot| same(slot.0.as_ref()?))
                .collect()
        };
        let is_data = |slot: &usize, first: &Returned| {
            first.slots[*slot]
                .0
                .as_ref()
                .is_some_and(|own| self.types.constructors(own.ty).len() > 1)
        };
        let first = trail
            .returned
            .iter()
            .rev()
            .find(|first| {
                shared(first)
                    .iter()
                    .flatten()
                    .any(|slot| is_data(slot, first))
            })
            .cloned();
        trail.returned.push(second.clone());
        let Some(first) = first else {
            return Ok(());
        };
        let shared = shared(&first);
        let unshared = second
            .slots
            .iter()
            .zip(&shared)
            .filter(|slot| slot.1.is_none())
            .map(|slot| slot.0);
        let inputs: Vec<_> = first
            .slots
            .iter()
            .chain(unshared)
            .flat_map(|slot| slot.1.iter().cloned())
            .collect();
        let callee = self.procedure(Key {
            second: Some(Rc::new(Second {
                key: second.key.clone(),
                shared,
            })),
            ..first.key.clone()
        })?;
        let results = [first.result.measures(trail), second.result.measures(trail)].concat();
        let (own, start) = (&self.procedures[callee], trail.variables.len());
        require(
            (inputs.len(), results.len()) == (own.inputs.len(), own.results.len()),
            WELL_TYPED,
        )?;
        trail.variables.extend(own.kinds().skip(inputs.len()));
        let outputs = start..trail.variables.len();
        trail.events.push(Event::Call(Arc::new(Call {
            place,
            callee,
            inputs,
            exit: 0,
            outputs,
        })));
        let equations = (start + own.resources..)
            .zip(&results)
            .map(|(var, known)| &Linear::var(var) - known);
        trail.assume(equations.flat_map(|zero| zero.is_zero_facts()));
        Ok(())
    }

    /// Inside a pair: the first call has returned, and the second starts.
    pub(super) fn start_second(
        &mut self,
        mut state: State,
        first: Value,
        (body, arguments): &(Closure, Vec<Binding>),
    ) -> Result<()> {
        state.stack = Stack::of(Some(Frame::Second(first)), 0);
        arguments
            .iter()
            .rev()
            .for_each(|argument| state.push(Frame::Argument(argument.clone())));
        state.focus = body.clone().into();
        self.go_on(state)
    }

    pub(super) fn leave_pair(
        &mut self,
        mut state: State,
        first: &Value,
        second: &Value,
    ) -> Result<()> {
        let key = &self.keys[self.current];
        let wanted = key
            .second
            .as_ref()
            .ok_or(Refusal::Violates(WELL_TYPED))?
            .key
            .result;
        require((first.ty, second.ty) == (key.result, wanted), WELL_TYPED)?;
        let results = [
            first.measures(&mut state.trail),
            second.measures(&mut state.trail),
        ]
        .concat();
        self.end(
            state,
            &Exit::Value {
                channel: 0,
                constructor: None,
            },
            results,
        )
    }
}
