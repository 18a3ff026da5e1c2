//! The transitions of the K machine, each at its price.

use super::Walker;
use super::state::{Binding, Closure, Focus, Frame, List, Stack, State};
use super::values::{Value, WELL_TYPED};
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Linear, Place, Shape};
use bllp_kernel::{
    Arm, BinderId, Construct, Constructor, Continuation, GlobalId, Pattern, Primitive, Term,
};

impl Walker<'_> {
    pub(super) fn step(&mut self, mut state: State) -> Result<()> {
        match std::mem::replace(&mut state.focus, Focus::Stop) {
            Focus::Stop if state.trials.is_empty() => self.stop(state),
            Focus::Stop => self.escape(state, Stack::of(None, 0)),
            Focus::Enter(Binding::Closure(closure)) => self.enter(state, &closure),
            Focus::Enter(Binding::Value(value)) => self.give(state, value),
            Focus::Enter(Binding::Foreign(ty, rates)) => self.call_foreign(state, ty, rates),
            Focus::Enter(Binding::Counted(resource, binding)) => {
                state.spent.add(resource, 1, &[]);
                state.focus = Focus::Enter((*binding).clone());
                self.go_on(state)
            }
            Focus::Enter(Binding::Continuation(_)) => Err(Refusal::Violates(WELL_TYPED)),
        }
    }

    fn enter(&mut self, mut state: State, closure: &Closure) -> Result<()> {
        let mut wait = |first| {
            state.push(Frame::Waiting(closure.clone(), Vec::new()));
            closure.part(first).into()
        };
        let (price, focus) = match self.term(closure.place)? {
            Term::Operator(_, first, _) => (Construct::Operator, wait(*first)),
            Term::Match(first, _) | Term::LetStrict(_, first, _) => {
                (Construct::Match, wait(*first))
            }
            Term::Construct(constructor, fields) => {
                let built = Construct::Constructor {
                    fields: fields.len(),
                };
                let primitive = constructor.as_primitive();
                let focus = match fields.first() {
                    Some(first) => wait(*first),
                    None if primitive == Some(Primitive::Undefined) => Focus::Stop,
                    None => self
                        .build(&mut state, closure, constructor, Vec::new())?
                        .into(),
                };
                (primitive.map_or(built, Primitive::price), focus)
            }
            Term::Int(value) => (
                Construct::Literal,
                self.integer(Linear::number(*value)).into(),
            ),
            Term::Tick(body) => (Construct::Tick, closure.part(*body).into()),
            Term::Var(x) => (
                Construct::Variable,
                Focus::Enter(self.look_up(closure, *x)?),
            ),
            Term::Global(name) => return self.global(state, closure, *name),
            Term::App(function, argument) => {
                state.push(Frame::Argument(Binding::Closure(closure.part(*argument))));
                (Construct::Application, closure.part(*function).into())
            }
            Term::Lambda(x, body) => {
                let Some(Frame::Argument(argument)) = state.pop() else {
                    return Err(Refusal::Uncovered(
                        "a function that gets no argument",
                        closure.place,
                    ));
                };
                (
                    Construct::Lambda,
                    closure.part(*body).bind(*x, argument).into(),
                )
            }
            Term::Mu(a, body) => {
                let empty = Stack::of(None, state.level());
                let stack = Binding::Continuation(std::mem::replace(&mut state.stack, empty));
                (Construct::Mu, closure.part(*body).bind(*a, stack).into())
            }
            Term::Name(target, body) => {
                require(state.pop().is_none(), "a jump runs on the empty stack")?;
                let stack = match target {
                    Continuation::Assumed(_) => Stack::of(Some(Frame::Assumed), state.level()),
                    Continuation::Bound(a) => match self.look_up(closure, *a)? {
                        Binding::Continuation(stack) => stack,
                        _ => return Err(Refusal::Violates(WELL_TYPED)),
                    },
                };
                state.spent.charge(Construct::Name);
                state.focus = closure.part(*body).into();
                return self.jump(state, stack);
            }
        };
        state.spent.charge(price);
        state.focus = focus;
        self.go_on(state)
    }

    pub(super) fn look_up(&mut self, closure: &Closure, binder: BinderId) -> Result<Binding> {
        let found = closure
            .environment
            .iter()
            .enumerate()
            .find(|(_, own)| own.0 == binder);
        let (depth, (_, binding)) = found.ok_or(Refusal::Violates("a variable is in scope"))?;
        self.spend(depth / 16)?;
        Ok(binding.clone())
    }

    fn global(&mut self, mut state: State, user: &Closure, name: GlobalId) -> Result<()> {
        let references = self
            .definition(user.place.definition)?
            .map_or(&[][..], |own| &own.references);
        let definition = *nth(references, name.0 as usize)?;
        let Some(callee) = self.definition(definition)? else {
            return self.go_on(state);
        };
        let instance = self
            .typing(user)
            .and_then(|typing| typing.instances.get(&user.place.term));
        self.spend(instance.map_or(0, Vec::len))?;
        let body = Closure {
            place: Place {
                definition,
                term: callee.body.root,
            },
            instance: instance
                .into_iter()
                .flatten()
                .map(|&ty| self.put(ty, &user.instance))
                .collect(),
            environment: List::default(),
        };
        state.spent.charge(Construct::Variable);
        self.run(state, body, user.place)
    }

    /// The rules `unfold` and `call`: goes on with the body of a definition.
    pub(super) fn run(&mut self, mut state: State, body: Closure, place: Place) -> Result<()> {
        let definition = body.place.definition;
        let caller = self.procedures[self.current].definition;
        let is_first = match place.definition == definition {
            true => state.trail.unrolled.iter().all(|own| own.0 != definition),
            false => !state.trail.unrolled.contains(&(definition, place)),
        };
        if self.current > 0 && is_first && self.plan.unrolled.contains(&(caller, definition)) {
            state.trail.unrolled.push((definition, place));
        } else if *nth(&self.plan.is_called, definition)? {
            return self.call(state, &body, place);
        }
        state.focus = body.into();
        self.go_on(state)
    }

    /// Goes on with the focus on another stack.
    pub(super) fn jump(&mut self, mut state: State, stack: Stack) -> Result<()> {
        if stack.level != state.level() {
            return self.escape(state, stack);
        }
        state.stack = stack;
        self.go_on(state)
    }

    /// Returns a value to the top frame. The price of the frame includes this.
    fn give(&mut self, mut state: State, value: Value) -> Result<()> {
        let (closure, mut values) = match state.pop() {
            Some(Frame::Waiting(closure, values)) => (closure, values),
            Some(Frame::Exit(channel)) => return self.leave(state, channel, &value),
            Some(Frame::Tried) => return self.tried(state, value),
            Some(Frame::First(second)) => return self.start_second(state, value, &second),
            Some(Frame::Second(first)) => return self.leave_pair(state, &first, &value),
            Some(Frame::Assumed) => return self.go_on(state),
            _ => return Err(Refusal::Violates(WELL_TYPED)),
        };
        values.push(value.clone());
        let term = self.term(closure.place)?;
        state.focus = match term {
            Term::LetStrict(x, _, body) => {
                closure.part(*body).bind(*x, Binding::Value(value)).into()
            }
            Term::Match(_, arms) => return self.choose(state, &closure, arms, &value),
            _ => match (term.parts().get(values.len()), term) {
                (Some(&next), _) => {
                    state.push(Frame::Waiting(closure.clone(), values));
                    closure.part(next).into()
                }
                (None, Term::Construct(constructor, _)) if constructor.as_primitive().is_none() => {
                    self.build(&mut state, &closure, constructor, values)?
                        .into()
                }
                (None, _) => return self.operate(state, term, closure.place, &values),
            },
        };
        self.go_on(state)
    }

    fn build(
        &mut self,
        state: &mut State,
        closure: &Closure,
        constructor: &Constructor,
        fields: Vec<Value>,
    ) -> Result<Value> {
        let ty = match constructor.data().decl().parameters {
            0 => self
                .types
                .add(Shape::Data(constructor.data().clone(), Vec::new())),
            _ => self.type_of(closure)?,
        };
        self.construct(ty, constructor, fields, &mut state.trail)
    }

    /// The state once for each constructor that the value may have, with its fields.
    pub(super) fn cases(
        &mut self,
        state: State,
        value: &Value,
    ) -> Result<Vec<(State, Constructor, Vec<Value>)>> {
        let constructors = match state.trail.built(value) {
            Some((constructor, fields)) => return Ok(vec![(state, constructor, fields)]),
            None => self.types.constructors(value.ty),
        };
        require(!constructors.is_empty(), WELL_TYPED)?;
        let case = |constructor| {
            let mut state = self.copy(&state)?;
            let fields = self.inspect(value, &constructor, &mut state.trail)?;
            Ok((state, constructor, fields))
        };
        constructors.into_iter().rev().map(case).collect()
    }

    /// The rule `match`. A wildcard is walked for each constructor that it catches.
    fn choose(
        &mut self,
        state: State,
        closure: &Closure,
        arms: &[Arm],
        value: &Value,
    ) -> Result<()> {
        let whole = |x: &BinderId, arm: &Arm| {
            closure
                .part(arm.body)
                .bind(*x, Binding::Value(value.clone()))
        };
        if let Some(
            arm @ Arm {
                pattern: Pattern::Any(x),
                ..
            },
        ) = arms.first()
        {
            return self.go_on(State {
                focus: whole(x, arm).into(),
                ..state
            });
        }
        for (mut state, constructor, fields) in self.cases(state, value)? {
            let taken = arms.iter().find_map(|arm| match &arm.pattern {
                Pattern::Any(x) => Some(whole(x, arm)),
                Pattern::Constructor(wanted, binders) if *wanted == constructor => {
                    let bind = |body: Closure, (x, field): (&BinderId, &Value)| {
                        body.bind(*x, Binding::Value(field.clone()))
                    };
                    Some(
                        binders
                            .iter()
                            .zip(&fields)
                            .fold(closure.part(arm.body), bind),
                    )
                }
                Pattern::Constructor(..) => None,
            });
            state.focus = taken
                .ok_or(Refusal::Violates("a match has every case"))?
                .into();
            self.go_on(state)?;
        }
        Ok(())
    }
}
