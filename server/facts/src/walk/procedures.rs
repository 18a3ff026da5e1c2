//! Procedures from the inside: how a path starts, and how it ends.

use super::Walker;
use super::pairs::Second;
use super::state::{Binding, Closure, Frame, List, Spent, Stack, State, Trail};
use super::values::{Value, WELL_TYPED};
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Exit, Input, Kind, Linear, MODELS, Path, Place, Procedure, Quantity, Shape, TypeId};
use bllp_kernel::{BinderId, Constructor};
use std::rc::Rc;
use std::sync::Arc;

const MAX_PROCEDURES: usize = 200;

/// All that a procedure knows of its arguments. Calls with equal keys share it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) body: Place,
    pub(super) instance: Rc<[TypeId]>,
    /// The arguments in order. A closure is followed by what its variables hold.
    pub(super) slots: Vec<Slot>,
    pub(super) result: TypeId,
    pub(super) second: Option<Rc<Second>>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Slot {
    /// With its constructor, if the procedure knows that.
    Data {
        ty: TypeId,
        is_by_name: bool,
        constructor: Option<Constructor>,
    },
    Closure(Place, Rc<[TypeId]>, Vec<BinderId>),
    Foreign(TypeId),
    /// One that waits for data.
    Continuation(TypeId),
}

impl Key {
    pub(super) fn body(&self) -> Closure {
        Closure {
            place: self.body,
            instance: self.instance.clone(),
            environment: List::default(),
        }
    }

    /// The type of the value that leaves by each channel.
    pub(super) fn channels(&self) -> Vec<TypeId> {
        let others = self.slots.iter().filter_map(|slot| match slot {
            Slot::Continuation(ty) => Some(*ty),
            _ => None,
        });
        [self.result].into_iter().chain(others).collect()
    }
}

/// What is built while the slots of a key are read in order.
#[derive(Default)]
struct Start {
    trail: Trail,
    inputs: Vec<Input>,
    counted: Vec<(usize, Option<Arc<str>>)>,
    /// The argument that is being read, and the variable of its closure.
    origin: (usize, Option<Arc<str>>),
    continuations: usize,
    /// For each slot so far, its value if it is data.
    values: Vec<Option<Value>>,
    /// For the slots to come, in reverse, an earlier one that has the same value.
    shared: Vec<Option<usize>>,
    heads: Vec<(Value, Constructor)>,
}

impl Start {
    fn take(&mut self, quantities: impl Iterator<Item = Quantity>) {
        let (argument, held) = &self.origin;
        self.inputs.extend(quantities.map(|quantity| Input {
            argument: *argument,
            held: held.clone(),
            quantity,
        }));
    }
}

impl Walker<'_> {
    /// Declares procedure 0, and gives the root's type.
    pub(super) fn declare_root(&mut self) -> Result<TypeId> {
        let root = self
            .definition(0)?
            .ok_or(Refusal::Violates("the root is a definition"))?;
        let body = Closure {
            place: Place {
                definition: 0,
                term: root.body.root,
            },
            instance: self.plan.instance.as_slice().into(),
            environment: List::default(),
        };
        let ty = self.type_of(&body)?;
        let (arguments, result) = self.types.spine(ty);
        for &argument in &arguments {
            // An argument that never returns must be able to stand for one that does.
            let returned = self.types.spine(argument).1;
            if self.types.is_data(returned) {
                self.example(returned, &[], &mut Trail::default())?;
            }
        }
        let slot = |ty| match self.types.is_data(ty) {
            true => Slot::Data {
                ty,
                is_by_name: true,
                constructor: None,
            },
            false => Slot::Foreign(ty),
        };
        let slots = arguments.into_iter().map(slot).collect();
        self.declare(Key {
            body: body.place,
            instance: body.instance,
            slots,
            result,
            second: None,
        })?;
        Ok(ty)
    }

    /// The procedure for a key. No call goes to procedure 0, which may itself be one call.
    pub(super) fn procedure(&mut self, key: Key) -> Result<usize> {
        match self.keys.iter().skip(1).position(|known| **known == key) {
            Some(at) => Ok(at + 1),
            None => self.declare(key),
        }
    }

    fn declare(&mut self, key: Key) -> Result<usize> {
        if self.procedures.len() == MAX_PROCEDURES {
            return Err(Refusal::OutOfWork);
        }
        let (mut results, mut exits, mut channels) = (Vec::new(), Vec::new(), Vec::new());
        for (channel, ty) in key.channels().into_iter().enumerate() {
            let before = results.len();
            if *self.types.shape(ty) != Shape::Bot {
                results.extend(self.measures(ty)?);
                let cases = self.exit_cases(&key, ty).into_iter();
                exits.extend(cases.map(|constructor| Exit::Value {
                    channel,
                    constructor,
                }));
            }
            channels.push((ty, results.len() - before));
        }
        if let Some(second) = &key.second {
            let measures = self.measures(second.key.result)?;
            channels.push((second.key.result, measures.len()));
            results.extend(measures);
            exits = vec![Exit::Value {
                channel: 0,
                constructor: None,
            }];
        }
        // With no exit, a call would be on no path, and nothing would show that it ends.
        exits.extend((self.plan.may_stop || exits.is_empty()).then_some(Exit::Stop));
        let (
            [first, _],
            Start {
                inputs, counted, ..
            },
        ) = self.arguments(&key)?;
        let (definition, resources) = (key.body.definition, MODELS.len() + counted.len());
        self.procedures.push(Procedure {
            definition,
            inputs,
            resources,
            paired: (key.second.as_ref()).map(|it| (it.key.body.definition, first.len())),
            counted,
            channels,
            results,
            exits,
            paths: Vec::new(),
        });
        self.keys.push(Rc::new(key));
        Ok(self.keys.len() - 1)
    }

    fn exit_cases(&self, key: &Key, ty: TypeId) -> Vec<Option<Constructor>> {
        let constructors = self.types.constructors(ty);
        let has_cases = !self.plan.merged.contains(&key.body.definition);
        match self.types.is_enumeration(ty) || has_cases && constructors.len() > 1 {
            true => constructors.into_iter().map(Some).collect(),
            false => vec![None],
        }
    }

    /// The first configuration of the current procedure.
    pub(super) fn start(&mut self) -> Result<()> {
        let key = self.keys[self.current].clone();
        let (
            [arguments, later],
            Start {
                mut trail, heads, ..
            },
        ) = self.arguments(&key)?;
        for (value, constructor) in heads {
            self.inspect(&value, &constructor, &mut trail)?;
        }
        let bottom = match &key.second {
            Some(second) => Some(Frame::First(Rc::new((second.key.body(), later)))),
            None => (*self.types.shape(key.result) != Shape::Bot).then_some(Frame::Exit(0)),
        };
        let (focus, stack) = (key.body().into(), Stack::of(bottom, 0));
        let mut state = State {
            focus,
            stack,
            spent: Spent::default(),
            trail,
            trials: Vec::new(),
        };
        arguments
            .into_iter()
            .rev()
            .for_each(|argument| state.push(Frame::Argument(argument)));
        match self.current {
            0 => self.run(state, key.body(), key.body),
            _ => self.go_on(state),
        }
    }

    /// The arguments, and those of the second call of a pair.
    fn arguments(&mut self, key: &Key) -> Result<([Vec<Binding>; 2], Start)> {
        let mut start = Start::default();
        let mut arguments = [Vec::new(), Vec::new()];
        let second = key
            .second
            .as_ref()
            .map(|second| (&second.key, &second.shared[..]));
        for ((key, shared), arguments) in [(key, &[][..])]
            .into_iter()
            .chain(second)
            .zip(&mut arguments)
        {
            start.shared = shared.iter().rev().copied().collect();
            let mut slots = key.slots.iter();
            while slots.len() > 0 {
                arguments.push(self.fill(&mut slots, &mut start)?);
                start.origin = (start.origin.0 + 1, None);
            }
        }
        require(
            start.trail.variables.len() == start.inputs.len(),
            "the first variables are the inputs",
        )?;
        Ok((arguments, start))
    }

    /// Any argument that fits the next slot.
    fn fill(
        &mut self,
        slots: &mut std::slice::Iter<'_, Slot>,
        start: &mut Start,
    ) -> Result<Binding> {
        let slot = slots
            .next()
            .ok_or(Refusal::Violates("a closure has its variables"))?;
        let resource = MODELS.len() + start.counted.len();
        let is_counted = !matches!(
            slot,
            Slot::Continuation(_)
                | Slot::Data {
                    is_by_name: false,
                    ..
                }
        );
        (start.counted).extend(is_counted.then(|| start.origin.clone()));
        let (number, shared) = (start.values.len(), start.shared.pop().flatten());
        start.values.push(None);
        let binding = match slot {
            Slot::Data {
                ty, constructor, ..
            } => {
                let value = match shared.and_then(|earlier| start.values[earlier].clone()) {
                    Some(value) => value,
                    None => self.fill_data(*ty, constructor.as_ref(), start)?,
                };
                Binding::Value(start.values[number].insert(value).clone())
            }
            Slot::Closure(place, instance, binders) => {
                let mut closure = Closure {
                    place: *place,
                    instance: instance.clone(),
                    environment: List::default(),
                };
                let names = self
                    .definition(place.definition)?
                    .map(|own| &own.body.binders);
                for binder in binders {
                    start.origin.1 = names.and_then(|all| all.get(binder.0 as usize)).cloned();
                    closure = closure.bind(*binder, self.fill(slots, start)?);
                }
                Binding::Closure(closure)
            }
            Slot::Foreign(ty) => {
                let rates = if self.plan.has_rates {
                    self.types.spine(*ty).0.len()
                } else {
                    0
                };
                start.take((0..rates).map(Quantity::Rate));
                let rates = (0..rates).map(|_| Linear::var(start.trail.variable(Kind::Natural)));
                Binding::Foreign(*ty, rates.collect())
            }
            Slot::Continuation(_) => {
                start.continuations += 1;
                Binding::Continuation(Stack::of(Some(Frame::Exit(start.continuations)), 0))
            }
        };
        Ok(if is_counted {
            Binding::Counted(resource, Rc::new(binding))
        } else {
            binding
        })
    }

    fn fill_data(
        &mut self,
        ty: TypeId,
        head: Option<&Constructor>,
        start: &mut Start,
    ) -> Result<Value> {
        if let Some(constructor) = head.filter(|_| self.types.is_enumeration(ty)) {
            return self.construct(ty, constructor, Vec::new(), &mut start.trail);
        }
        let measures = self.measures(ty)?.into_iter();
        start.take(measures.map(|measure| Quantity::Measure(ty, measure)));
        let value = self.unknown(ty, &mut start.trail)?;
        start
            .heads
            .extend(head.map(|constructor| (value.clone(), constructor.clone())));
        Ok(value)
    }

    /// Ends a path with a value. It holds no closure, so nothing can come back to the procedure.
    pub(super) fn leave(&mut self, state: State, channel: usize, value: &Value) -> Result<()> {
        let channels = self.keys[self.current].channels();
        require(*nth(&channels, channel)? == value.ty, WELL_TYPED)?;
        let cases = match self.exit_cases(&self.keys[self.current], value.ty).len() {
            1 => vec![(state, None)],
            _ => self
                .cases(state, value)?
                .into_iter()
                .map(|case| (case.0, Some(case.1)))
                .collect(),
        };
        let before = self.first_result(&channels, channel)?;
        for (state, constructor) in cases {
            for (facts, measures) in value.exact_measures(self.plan.max_paths)? {
                let (mut state, constructor) = (state.clone(), constructor.clone());
                state.trail.assume(facts);
                let results = [vec![Linear::default(); before], measures].concat();
                self.end(
                    state,
                    &Exit::Value {
                        channel,
                        constructor,
                    },
                    results,
                )?;
            }
        }
        Ok(())
    }

    /// Where the measures of a channel start among the results.
    pub(super) fn first_result(&mut self, channels: &[TypeId], channel: usize) -> Result<usize> {
        let mut first = 0;
        for &ty in &channels[..channel] {
            if self.types.is_data(ty) {
                first += self.measures(ty)?.len();
            }
        }
        Ok(first)
    }

    pub(super) fn stop(&mut self, state: State) -> Result<()> {
        self.end(state, &Exit::Stop, Vec::new())
    }

    pub(super) fn end(
        &mut self,
        state: State,
        exit: &Exit,
        mut results: Vec<Linear>,
    ) -> Result<()> {
        let State {
            trail,
            spent: Spent(mut tallies),
            ..
        } = state;
        let procedure = &mut self.procedures[self.current];
        let exit = procedure.exits.iter().position(|own| own == exit);
        let exit = exit.ok_or(Refusal::Violates("a procedure has each exit that it takes"))?;
        if procedure.paths.len() == self.plan.max_paths {
            return Err(Refusal::TooManyPaths);
        }
        require(results.len() <= procedure.results.len(), WELL_TYPED)?;
        results.resize(procedure.results.len(), Linear::default());
        tallies.resize(procedure.resources, Vec::new());
        let path = Path {
            variables: trail.variables,
            events: trail.events,
            exit,
            results,
            tallies,
        };
        // Constructors that a wildcard catches often leave the same trail.
        if !procedure
            .paths
            .iter()
            .filter(|own| (own.exit, own.events.len()) == (exit, path.events.len()))
            .any(|own| own.tallies == path.tallies && *own == path)
        {
            procedure.paths.push(path);
        }
        Ok(())
    }
}
