//! The K machine, with frames for data.

mod arithmetic;
mod heap;
mod outcome;
mod readback;
mod view;

pub(crate) use heap::Counted;
pub use outcome::{Cost, Halt, Limits, Run, Stuck, Transition};
pub use view::{Binding, Configuration, Slot};

use crate::{Place, Program, Symbol, Value};
use arithmetic::{compute, operate, overflows};
use bllp_kernel::{BinderId, Construct, Continuation, Model, Pattern, Primitive, Term, TermId};
use heap::{Chain, Closure, Entry};

/// A configuration of K, and what it cost to get there.
pub struct Machine<'p> {
    program: &'p Program,
    focus: Focus,
    stack: Chain,
    cost: Cost,
    limits: Limits,
    /// Cells of this thread that were alive before the run.
    other_cells: usize,
    closures: u64,
    /// Whether a `[a]` discarded the initial stack, which shows that its type is `bot`.
    top_is_bot: bool,
}

#[derive(Clone)]
enum Focus {
    Term(Closure),
    Value(Value),
    /// The run was started on an assumption.
    Assumed(Symbol),
}

/// A transition that has been worked out and not yet paid for.
struct Move {
    transition: Transition,
    focus: Focus,
    stack: Chain,
}

impl<'p> Machine<'p> {
    /// Starts at the body of a definition, with an empty stack.
    pub fn new(program: &'p Program, definition: Symbol, limits: Limits) -> Self {
        Self::call(program, definition, &[], limits)
    }

    /// Starts at the body of a definition, with arguments that cost nothing to evaluate.
    /// The cost is then what the definition's weight bounds.
    pub fn call(
        program: &'p Program,
        definition: Symbol,
        arguments: &[Value],
        limits: Limits,
    ) -> Self {
        let other_cells = Counted::live();
        let arguments = arguments.iter().rev().cloned().map(Entry::Value);
        Self {
            program,
            focus: start(program, definition),
            stack: arguments.fold(Chain::default().push(Entry::Top), Chain::push),
            cost: Cost::default(),
            limits,
            other_cells,
            closures: 0,
            top_is_bot: false,
        }
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The term in focus. None while a value is being returned.
    pub fn place(&self) -> Option<Place> {
        match &self.focus {
            Focus::Term(closure) => Some(closure.place),
            Focus::Value(_) | Focus::Assumed(_) => None,
        }
    }

    /// Whether `undefined` is in focus. The machine is then stuck there, with [`Stuck::NoArm`].
    pub fn is_at_undefined(&self) -> bool {
        let term = self.place().and_then(|place| self.term(place).ok());
        matches!(term, Some(Term::Construct(it, _)) if it.as_primitive() == Some(Primitive::Undefined))
    }

    /// The operation that the next transition completes, if its result wraps.
    pub fn next_overflow(&self) -> Option<Place> {
        let (Focus::Value(right), Some((Entry::Frame(frame, done), _))) =
            (&self.focus, self.stack.split())
        else {
            return None;
        };
        let Some((Entry::Value(left), _)) = done.split() else {
            return None;
        };
        overflows(
            self.term(frame.place).ok()?,
            left.as_int()?,
            right.as_int()?,
        )
        .then_some(frame.place)
    }

    /// Steps until the machine halts.
    pub fn run(&mut self) -> Run {
        loop {
            if let Err(halt) = self.step() {
                let cost = self.cost;
                return Run { halt, cost };
            }
        }
    }

    /// Makes one transition. A machine that has halted stays as it is.
    pub fn step(&mut self) -> Result<Transition, Halt> {
        let (next, construct) = match &self.focus {
            Focus::Term(closure) => self.enter(closure)?,
            // A return is one transition of K and nothing else, like the look-up of a variable.
            Focus::Value(value) => (self.give(value)?, Construct::Variable),
            Focus::Assumed(symbol) => return Err(Halt::Assumed(*symbol)),
        };
        let mut prices = construct.prices().map(Option::unwrap_or_default);
        // The table's `machine` price includes the returns, which are paid when they happen.
        let transitions = &mut prices[Model::Machine as usize];
        *transitions = (*transitions).min(1);
        if *transitions > self.limits.fuel - self.cost.paid[Model::Machine as usize] {
            return Err(Halt::OutOfFuel);
        }
        if Counted::live().saturating_sub(self.other_cells) > self.limits.cells {
            return Err(Halt::OutOfMemory);
        }
        for (paid, price) in self.cost.paid.iter_mut().zip(prices) {
            *paid += price;
        }
        self.closures += u64::from(next.transition == Transition::Application);
        self.top_is_bot |= next.transition == Transition::Name
            && matches!(self.stack.split(), Some((Entry::Top, _)));
        (self.focus, self.stack) = (next.focus, next.stack);
        Ok(next.transition)
    }

    fn term(&self, place: Place) -> Result<&'p Term, Halt> {
        let body = self.program.body(place.definition);
        Ok(&body.ok_or(Halt::Assumed(place.definition))?[place.term])
    }

    /// The transition for the term in focus.
    fn enter(&self, closure: &Closure) -> Result<(Move, Construct), Halt> {
        use {Construct as Price, Transition as T};
        let stuck = |why| Halt::Stuck(why, Some(closure.place));
        let global = |id| self.program.resolve(closure.place.definition, id);
        let part = |term| Focus::Term(closure.part(term));
        let same = || self.stack.clone();
        let waiting = || same().push(Entry::Frame(closure.clone(), Chain::default()));
        let (transition, construct, focus, stack) = match self.term(closure.place)? {
            Term::Var(x) => {
                let focus = match closure.environment.lookup(*x) {
                    Some(Entry::Closure(argument, _)) => Focus::Term(argument.clone()),
                    Some(Entry::Value(value)) => Focus::Value(value.clone()),
                    _ => return Err(stuck(Stuck::Unbound)),
                };
                (T::Variable, Price::Variable, focus, same())
            }
            Term::Global(id) => match start(self.program, global(*id)) {
                Focus::Assumed(symbol) => return Err(Halt::Assumed(symbol)),
                focus => (T::Definition, Price::Variable, focus, same()),
            },
            Term::App(function, argument) => {
                let stack = same().push(Entry::Closure(closure.part(*argument), self.closures + 1));
                (T::Application, Price::Application, part(*function), stack)
            }
            Term::Lambda(x, body) => match self.stack.split() {
                Some((argument @ (Entry::Closure(..) | Entry::Value(_)), rest)) => {
                    let focus = closure.under([(*x, argument.clone())], *body);
                    (T::Lambda, Price::Lambda, focus, rest.clone())
                }
                Some((Entry::Frame(..), _)) => return Err(stuck(Stuck::FunctionForData)),
                _ => return Err(Halt::Function),
            },
            Term::Mu(a, body) => {
                let focus = closure.under([(*a, Entry::Stack(same()))], *body);
                (T::Mu, Price::Mu, focus, Chain::default())
            }
            Term::Name(..) if !self.stack.is_empty() => return Err(stuck(Stuck::JumpOnStack)),
            Term::Name(Continuation::Assumed(id), body) => {
                let stack = Chain::default().push(Entry::Assumed(global(*id)));
                (T::Name, Price::Name, part(*body), stack)
            }
            Term::Name(Continuation::Bound(a), body) => match closure.environment.lookup(*a) {
                Some(Entry::Stack(stack)) => (T::Name, Price::Name, part(*body), stack.clone()),
                _ => return Err(stuck(Stuck::Unbound)),
            },
            Term::Int(n) => {
                let focus = Focus::Value(Value::int(*n));
                (T::Literal, Price::Literal, focus, same())
            }
            Term::Operator(_, left, _) => (T::Operator, Price::Operator, part(*left), waiting()),
            Term::Construct(constructor, operands) if constructor.as_primitive().is_some() => {
                let left = operands.first().ok_or_else(|| stuck(Stuck::NoArm))?;
                (T::Operator, Price::Operator, part(*left), waiting())
            }
            Term::Construct(constructor, fields) => {
                let (focus, stack) = match fields.first() {
                    Some(first) => (part(*first), waiting()),
                    None => {
                        let value = Value::construct(constructor.clone(), Vec::new());
                        (Focus::Value(value), same())
                    }
                };
                let fields = fields.len();
                (T::Constructor, Price::Constructor { fields }, focus, stack)
            }
            Term::Match(scrutinee, _) => (T::Match, Price::Match, part(*scrutinee), waiting()),
            Term::LetStrict(_, bound, _) => (T::LetStrict, Price::Match, part(*bound), waiting()),
            Term::Tick(body) => (T::Tick, Price::Tick, part(*body), same()),
        };
        let next = Move {
            transition,
            focus,
            stack,
        };
        Ok((next, construct))
    }

    /// The transition that returns a value to the top frame.
    fn give(&self, value: &Value) -> Result<Move, Halt> {
        let (frame, done, rest) = match self.stack.split() {
            Some((Entry::Frame(frame, done), rest)) => (frame, done, rest.clone()),
            Some((Entry::Closure(argument, _), _)) => {
                return Err(Halt::Stuck(Stuck::DataApplied, Some(argument.place)));
            }
            Some((Entry::Value(_), _)) => return Err(Halt::Stuck(Stuck::DataApplied, None)),
            _ => return Err(Halt::Value(value.clone())),
        };
        let stuck = |why| Halt::Stuck(why, Some(frame.place));
        let bound = |binder: &BinderId, value: &Value| (*binder, Entry::Value(value.clone()));
        let go_on = |next: TermId, rest: Chain| {
            let done = done.clone().push(Entry::Value(value.clone()));
            let stack = rest.push(Entry::Frame(frame.clone(), done));
            (Focus::Term(frame.part(next)), stack)
        };
        let (focus, stack) = match self.term(frame.place)? {
            Term::Operator(operator, _, right) => match done.split() {
                Some((Entry::Value(left), _)) => {
                    let operands = left.as_int().zip(value.as_int());
                    let (a, b) = operands.ok_or_else(|| stuck(Stuck::NotAnInteger))?;
                    (Focus::Value(operate(*operator, a, b)), rest)
                }
                _ => go_on(*right, rest),
            },
            Term::Construct(constructor, fields) => match fields.get(done.entries().count() + 1) {
                Some(next) => go_on(*next, rest),
                None => {
                    let fields = done.clone().push(Entry::Value(value.clone())).values();
                    let value = match constructor.as_primitive() {
                        None => Value::construct(constructor.clone(), fields),
                        Some(it) => {
                            compute(it, &fields).ok_or_else(|| stuck(Stuck::NotAnInteger))?
                        }
                    };
                    (Focus::Value(value), rest)
                }
            },
            Term::LetStrict(x, _, body) => (frame.under([bound(x, value)], *body), rest),
            Term::Match(_, arms) => {
                let taken = arms.iter().find_map(|arm| match &arm.pattern {
                    Pattern::Any(x) => Some(frame.under([bound(x, value)], arm.body)),
                    Pattern::Constructor(expected, binders) => {
                        let (_, fields) = value.as_data().filter(|data| data.0 == expected)?;
                        let bindings = binders.iter().zip(fields).map(|(x, v)| bound(x, v));
                        Some(frame.under(bindings, arm.body))
                    }
                });
                (taken.ok_or_else(|| stuck(Stuck::NoArm))?, rest)
            }
            _ => return Err(stuck(Stuck::DataApplied)),
        };
        Ok(Move {
            transition: Transition::Return,
            focus,
            stack,
        })
    }
}

impl Closure {
    /// A part of this term, in the same environment.
    fn part(&self, term: TermId) -> Self {
        Self {
            place: Place { term, ..self.place },
            environment: self.environment.clone(),
        }
    }

    /// A part of this term, under more bindings.
    fn under(&self, bindings: impl IntoIterator<Item = (BinderId, Entry)>, term: TermId) -> Focus {
        let Self { place, environment } = self.part(term);
        let bind = |environment: Chain, (binder, entry)| environment.bind(binder, entry);
        let environment = bindings.into_iter().fold(environment, bind);
        Focus::Term(Self { place, environment })
    }
}

fn start(program: &Program, definition: Symbol) -> Focus {
    match program.body(definition) {
        None => Focus::Assumed(definition),
        Some(body) => Focus::Term(Closure {
            place: Place {
                definition,
                term: body.root,
            },
            environment: Chain::default(),
        }),
    }
}
