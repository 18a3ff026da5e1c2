//! Calls from the outside: what is passed, what it costs, and what comes back.
//!
//! A by-name argument of a data type has at most one value and one price, so it is *tried* once,
//! before the call. The callee gets the value and counts its entries, and the caller pays that
//! many times the price.

use super::Walker;
use super::pairs::Returned;
use super::procedures::{Key, Slot};
use super::state::{Binding, Closure, Focus, Frame, Spent, Stack, State, Trial};
use super::values::{Value, WELL_TYPED};
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Call, Event, Exit, Linear, MODELS, Place, Shape, TypeId};
use bllp_kernel::{BinderId, Construct, Continuation, Pattern, Term};
use std::rc::Rc;
use std::sync::Arc;

const MAX_SLOTS: usize = 40;
/// The most terms and factors in what a path has spent. Nested by-name calls multiply them.
const MAX_SPENT: usize = 4_000;

/// A call whose arguments are not all tried yet.
#[derive(Clone)]
pub(super) struct Pending {
    place: Place,
    key: Key,
    /// For a function argument of the root, how often it may enter each argument.
    rates: Option<Rc<[Linear]>>,
    /// One for each slot of the key.
    passed: Vec<Passed>,
    stack: Stack,
    /// Where the run goes on if the callee enters an argument that does not return.
    escapes: Vec<(Focus, Stack)>,
}

#[derive(Clone)]
struct Passed {
    /// What the slot holds. A by-name argument becomes its value when it has been tried.
    binding: Binding,
    /// What the caller pays for each entry. None if entries are not counted.
    price: Option<Spent>,
}

impl Walker<'_> {
    /// The rule `call`.
    pub(super) fn call(&mut self, mut state: State, body: &Closure, place: Place) -> Result<()> {
        let ty = self.type_of(body)?;
        let call = self.pass(&mut state, ty, body, place)?;
        self.try_next(state, call)
    }

    /// The rule `foreign`: an unknown function enters its arguments, and returns any value.
    pub(super) fn call_foreign(
        &mut self,
        mut state: State,
        ty: TypeId,
        rates: Rc<[Linear]>,
    ) -> Result<()> {
        let body = self.keys[0].body();
        if !self
            .types
            .spine(ty)
            .0
            .iter()
            .all(|&argument| self.types.is_data(argument))
        {
            return Err(Refusal::Uncovered(
                "an unknown function that takes a function",
                body.place,
            ));
        }
        let call = self.pass(&mut state, ty, &body, body.place)?;
        self.try_next(
            state,
            Pending {
                rates: Some(rates),
                ..call
            },
        )
    }

    /// Takes the arguments of a function of type `ty` from the stack.
    fn pass(
        &mut self,
        state: &mut State,
        ty: TypeId,
        body: &Closure,
        place: Place,
    ) -> Result<Pending> {
        let (types, result) = self.types.spine(ty);
        let key = Key {
            body: body.place,
            instance: body.instance.clone(),
            slots: Vec::new(),
            result,
            second: None,
        };
        let stack = Stack::of(None, 0);
        let mut call = Pending {
            place,
            key,
            rates: None,
            passed: Vec::new(),
            stack,
            escapes: Vec::new(),
        };
        for ty in types {
            let Some(Frame::Argument(argument)) = state.pop() else {
                return Err(Refusal::Uncovered(
                    "a function that gets no argument",
                    place,
                ));
            };
            self.capture(&mut call, argument, Some(ty))?;
        }
        let has_no_frame = state.stack.frames.iter().next().is_none();
        require(
            has_no_frame == (*self.types.shape(result) == Shape::Bot),
            WELL_TYPED,
        )?;
        call.stack = state.stack.clone();
        Ok(call)
    }

    /// Adds the slots for one argument, or for one variable of a closure.
    fn capture(
        &mut self,
        call: &mut Pending,
        mut binding: Binding,
        ty: Option<TypeId>,
    ) -> Result<()> {
        if call.passed.len() == MAX_SLOTS {
            return Err(Refusal::Uncovered(
                "a function that is built up by the recursion",
                call.place,
            ));
        }
        let data = |ty, is_by_name| Slot::Data {
            ty,
            is_by_name,
            constructor: None,
        };
        let mut price = Spent::default();
        let (slot, is_counted) = loop {
            self.spend(1)?;
            binding = match (&binding, ty.filter(|&ty| self.types.is_data(ty))) {
                (Binding::Value(value), _) => break (data(value.ty, false), false),
                (Binding::Continuation(_), Some(ty)) => break (Slot::Continuation(ty), false),
                (Binding::Continuation(_), None) => {
                    return Err(Refusal::Uncovered(
                        "a continuation that takes arguments",
                        call.place,
                    ));
                }
                (_, Some(ty)) => break (data(ty, true), true),
                (Binding::Foreign(ty, _), None) => break (Slot::Foreign(*ty), true),
                // A chain of variables only adds to the price, so it makes no new procedure.
                (Binding::Counted(resource, inner), None) => {
                    require(!matches!(**inner, Binding::Value(_)), WELL_TYPED)?;
                    price.add(*resource, 1, &[]);
                    (**inner).clone()
                }
                (Binding::Closure(closure), None) => match self.term(closure.place)? {
                    Term::Var(x) => {
                        price.charge(Construct::Variable);
                        let next = self.look_up(closure, *x)?;
                        require(!matches!(next, Binding::Value(_)), WELL_TYPED)?;
                        next
                    }
                    _ => {
                        let binders = self.free_variables(closure.place)?;
                        break (
                            Slot::Closure(closure.place, closure.instance.clone(), binders),
                            true,
                        );
                    }
                },
            };
        };
        call.key.slots.push(slot.clone());
        call.passed.push(Passed {
            binding: binding.clone(),
            price: is_counted.then_some(price),
        });
        if let (Slot::Closure(_, _, binders), Binding::Closure(closure)) = (slot, binding) {
            for binder in binders {
                let (held, ty) = (
                    self.look_up(&closure, binder)?,
                    self.type_of_binder(&closure, binder),
                );
                self.capture(call, held, ty)?;
            }
        }
        Ok(())
    }

    fn free_variables(&mut self, place: Place) -> Result<Vec<BinderId>> {
        let (mut used, mut bound, mut open) = (Vec::new(), Vec::new(), vec![place.term]);
        while let Some(term) = open.pop() {
            self.spend(1)?;
            let term = self.term(Place { term, ..place })?;
            match term {
                Term::Var(x) | Term::Name(Continuation::Bound(x), _) => used.push(*x),
                Term::Lambda(x, _) | Term::Mu(x, _) | Term::LetStrict(x, ..) => bound.push(*x),
                Term::Match(_, arms) => {
                    bound.extend(arms.iter().flat_map(|arm| match &arm.pattern {
                        Pattern::Any(x) => std::slice::from_ref(x),
                        Pattern::Constructor(_, binders) => binders,
                    }))
                }
                _ => {}
            }
            open.extend(term.parts());
        }
        used.sort_unstable();
        used.dedup();
        bound.sort_unstable();
        used.retain(|x| bound.binary_search(x).is_err());
        Ok(used)
    }

    /// Tries the next by-name argument, or makes the call if there is none.
    fn try_next(&mut self, mut state: State, call: Pending) -> Result<()> {
        let Some((at, _)) = call.untried() else {
            return self.make(state, call);
        };
        self.levels += 1;
        state.focus = Focus::Enter(call.passed[at].binding.clone());
        state.stack = Stack::of(Some(Frame::Tried), self.levels);
        let spent_before = std::mem::take(&mut state.spent);
        state.trials.push(Trial {
            level: self.levels,
            call,
            spent_before,
        });
        self.go_on(state)
    }

    /// The rule `try`: ends the innermost trial with the argument's value.
    pub(super) fn tried(&mut self, mut state: State, value: Value) -> Result<()> {
        let Trial {
            mut call,
            spent_before,
            ..
        } = state.trials.pop().ok_or(Refusal::Violates(IN_TRIAL))?;
        let (at, ty) = call.untried().ok_or(Refusal::Violates(IN_TRIAL))?;
        require(value.ty == ty, WELL_TYPED)?;
        let price = Some(std::mem::replace(&mut state.spent, spent_before));
        call.passed[at] = Passed {
            binding: Binding::Value(value),
            price,
        };
        self.try_next(state, call)
    }

    /// The rule `escape`: the argument on trial stops the run, or jumps out to `stack`.
    ///
    /// Until the callee enters it, the run is the one that any value would give. So the call is
    /// made with some value, and may be followed by the jump. No fact of the trial is about that
    /// value, and each holds whether or not the callee enters the argument.
    pub(super) fn escape(&mut self, mut state: State, stack: Stack) -> Result<()> {
        let is_outer =
            stack.level == 0 || state.trials.iter().any(|trial| trial.level == stack.level);
        let trial = state
            .trials
            .last_mut()
            .filter(|_| is_outer)
            .ok_or(Refusal::Violates(IN_TRIAL))?;
        let (_, ty) = trial.call.untried().ok_or(Refusal::Violates(IN_TRIAL))?;
        trial.call.escapes.push((state.focus.clone(), stack));
        let value = self.example(ty, &[], &mut state.trail)?;
        self.tried(state, value)
    }

    fn make(&mut self, mut state: State, mut call: Pending) -> Result<()> {
        let size: usize = call.prices().chain([&state.spent]).map(Spent::size).sum();
        if size > MAX_SPENT {
            return Err(Refusal::OutOfWork);
        }
        self.spend(size / 4)?;
        if let Some(rates) = &call.rates {
            for (at, passed) in call.passed.iter().enumerate() {
                let rate = rates.get(at).and_then(Linear::as_var);
                passed
                    .price
                    .iter()
                    .for_each(|price| state.spent.repeat(rate, price));
            }
            self.take_escapes(&state, &call)?;
            if *self.types.shape(call.key.result) == Shape::Bot {
                state.focus = Focus::Stop;
            } else {
                state.focus = self.unknown(call.key.result, &mut state.trail)?.into();
            }
            return self.jump(state, call.stack);
        }
        let (mut slots, mut stacks) = (Vec::new(), vec![call.stack.clone()]);
        for (slot, passed) in call.key.slots.iter_mut().zip(&call.passed) {
            slots.push(match (slot, &passed.binding) {
                (Slot::Data { constructor, .. }, Binding::Value(value)) => {
                    let is_enumeration = self.types.is_enumeration(value.ty);
                    let built = state
                        .trail
                        .built(value)
                        .filter(|_| is_enumeration || self.plan.has_heads);
                    *constructor = built.map(|built| built.0);
                    let is_fixed = is_enumeration && constructor.is_some();
                    (
                        Some(value.clone()),
                        if is_fixed {
                            Vec::new()
                        } else {
                            value.measures(&mut state.trail)
                        },
                    )
                }
                (_, Binding::Foreign(_, rates)) => (None, rates.to_vec()),
                (_, Binding::Continuation(stack)) => {
                    stacks.push(stack.clone());
                    (None, Vec::new())
                }
                _ => (None, Vec::new()),
            });
        }
        let inputs: Vec<_> = slots
            .iter()
            .flat_map(|slot| slot.1.iter().cloned())
            .collect();
        let callee = self.procedure(call.key.clone())?;
        require(
            inputs.len() == self.procedures[callee].inputs.len(),
            WELL_TYPED,
        )?;
        let first = state.trail.variables.len();
        state
            .trail
            .variables
            .extend(self.procedures[callee].kinds().skip(inputs.len()));
        (0..MODELS.len()).for_each(|model| state.spent.add(model, 1, &[first + model]));
        for (count, price) in (first + MODELS.len()..).zip(call.prices()) {
            state.spent.repeat(Some(count), price);
        }
        let outputs = first..state.trail.variables.len();
        for exit in (0..self.procedures[callee].exits.len()).rev() {
            let event = Call {
                place: call.place,
                callee,
                inputs: inputs.clone(),
                exit,
                outputs: outputs.clone(),
            };
            let state = self.copy(&state)?;
            self.come_back(state, &call, event, &stacks, &slots)?;
        }
        Ok(())
    }

    /// Goes on after one exit of a call.
    fn come_back(
        &mut self,
        mut state: State,
        call: &Pending,
        event: Call,
        stacks: &[Stack],
        slots: &[(Option<Value>, Vec<Linear>)],
    ) -> Result<()> {
        let callee = &self.procedures[event.callee];
        let (exit, results) = (
            callee.exits[event.exit].clone(),
            event.outputs.start + callee.resources,
        );
        state.trail.events.push(Event::Call(Arc::new(event)));
        self.take_escapes(&state, call)?;
        let Exit::Value {
            channel,
            constructor,
        } = exit
        else {
            return self.go_on(State {
                focus: Focus::Stop,
                ..state
            });
        };
        let channels = call.key.channels();
        let (ty, first) = (
            *nth(&channels, channel)?,
            results + self.first_result(&channels, channel)?,
        );
        let value = Value::measured(
            ty,
            (first..first + self.measures(ty)?.len()).map(Linear::var),
        );
        if let Some(constructor) = constructor {
            self.inspect(&value, &constructor, &mut state.trail)?;
        }
        if self.plan.has_pairs && stacks.len() == 1 {
            let returned = Returned {
                key: call.key.clone(),
                slots: slots.to_vec(),
                result: value.clone(),
            };
            self.pair(&mut state, returned, call.place)?;
        }
        state.focus = value.into();
        self.jump(state, nth(stacks, channel)?.clone())
    }

    fn take_escapes(&mut self, state: &State, call: &Pending) -> Result<()> {
        call.escapes.iter().cloned().try_for_each(|(focus, stack)| {
            let state = State {
                focus,
                ..self.copy(state)?
            };
            match state.focus {
                Focus::Stop => self.go_on(state),
                Focus::Enter(_) => self.jump(state, stack),
            }
        })
    }
}

const IN_TRIAL: &str = "no jump goes back into an argument that has been tried";

impl Pending {
    /// What one entry costs, for each argument whose entries are counted.
    fn prices(&self) -> impl Iterator<Item = &Spent> {
        self.passed
            .iter()
            .filter_map(|passed| passed.price.as_ref())
    }

    /// The first by-name argument of a data type that has no value yet, with its type.
    fn untried(&self) -> Option<(usize, TypeId)> {
        let mut slots = self.key.slots.iter().zip(&self.passed).enumerate();
        slots.find_map(|(at, slot)| match slot {
            (
                _,
                Passed {
                    binding: Binding::Value(_),
                    ..
                },
            ) => None,
            (Slot::Data { ty, .. }, _) => Some((at, *ty)),
            _ => None,
        })
    }
}
