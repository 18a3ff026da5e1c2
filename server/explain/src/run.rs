//! Running a definition to its end.

use crate::{Subject, quantity};
use bllp_eval::{Halt, Impure, Limits, Machine, Place, Reduction, Stop, Strategy, Symbol, Value};
use bllp_kernel::Model;
use bllp_poly::Notation;
use std::sync::Arc;

/// The default fuel of a definition with no bound, which may never stop.
const FUEL_WITHOUT_BOUND: u64 = 10_000_000;
const FUEL_WITH_BOUND: u64 = 1_000_000_000;
/// How many steps pass between two looks at whether to go on.
const BATCH: u64 = 1 << 12;

/// A run that has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ran {
    /// The result as source text.
    pub value: Result<String, Problem>,
    /// What the run paid, also if it did not reach a result.
    pub cost: u64,
}

/// Why a run or a reduction gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// `out-of-fuel`, `too-large`, `stuck`, `undefined`, `circular`, `impure` or `cancelled`.
    pub code: &'static str,
    pub message: String,
    /// The term at fault, if there is one.
    pub place: Option<Place>,
}

impl Problem {
    fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            place: None,
        }
    }

    fn out_of_fuel(steps: u64, model: Model) -> Self {
        let spent = quantity(&steps.to_string(), model);
        Self::new("out-of-fuel", format!("out of fuel after {spent}"))
    }

    fn cancelled() -> Self {
        Self::new("cancelled", "the run was cancelled")
    }
}

impl From<Impure> for Problem {
    fn from(Impure(place): Impure) -> Self {
        let message = "only pure λμ-terms are reduced, and this is data or an operation on it";
        Self {
            place: Some(place),
            ..Self::new("impure", message)
        }
    }
}

impl Subject {
    /// Runs on K, with at most `fuel` transitions. The cost in `head` is that of a head reduction,
    /// with at most `fuel` steps.
    pub fn run(
        &self,
        model: Model,
        fuel: Option<u64>,
        notation: Notation,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Ran {
        let head = match model {
            Model::Head => match self.head_steps(fuel, is_cancelled) {
                (steps, Ok(())) => steps,
                (cost, Err(problem)) => {
                    return Ran {
                        value: Err(problem),
                        cost,
                    };
                }
            },
            _ => 0,
        };
        let mut machine = self.machine(fuel.filter(|_| model != Model::Head), &[]);
        let value = loop {
            if let Err(halt) = (0..BATCH).try_for_each(|_| machine.step().map(drop)) {
                break result(&machine, &halt, notation);
            }
            if is_cancelled() {
                break Err(Problem::cancelled());
            }
        };
        let cost = machine.cost().get(model).unwrap_or(head);
        Ran { value, cost }
    }

    /// The first operation of a run that overflows, of those that the bound needs to be exact. The
    /// bound says nothing of the run from there on.
    pub fn first_overflow(
        &self,
        fuel: Option<u64>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<Place> {
        let bounded = self.interface.as_ref()?.measured()?.bounded();
        let is_watched = |place: &Place| {
            let body = self.lowered[place.definition.index()]
                .as_ref()
                .map(|own| &own.body);
            bounded.overflows().iter().any(|watched| {
                let own = bounded.program().0[watched.definition].as_ref();
                watched.term == place.term
                    && own
                        .zip(body)
                        .is_some_and(|it| Arc::ptr_eq(&it.0.body, it.1))
            })
        };
        let mut machine = self.machine(fuel, &[]);
        while !bounded.overflows().is_empty() && !is_cancelled() {
            for _ in 0..BATCH {
                if let Some(place) = machine.next_overflow().filter(is_watched) {
                    return Some(place);
                }
                machine.step().ok()?;
            }
        }
        None
    }

    pub(crate) fn machine(&self, fuel: Option<u64>, arguments: &[Value]) -> Machine<'_> {
        let default = match self.interface {
            Some(_) => FUEL_WITH_BOUND,
            None => FUEL_WITHOUT_BOUND,
        };
        let limits = Limits {
            fuel: fuel.unwrap_or(default),
            ..Limits::default()
        };
        Machine::call(&self.program, Symbol::ROOT, arguments, limits)
    }

    fn head_steps(
        &self,
        fuel: Option<u64>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> (u64, Result<(), Problem>) {
        let mut reduction = match Reduction::new(&self.program, Symbol::ROOT, Strategy::Head) {
            Ok(reduction) => reduction.with_fuel(fuel.unwrap_or(Reduction::FUEL)),
            Err(impure) => return (0, Err(impure.into())),
        };
        while !is_cancelled() {
            if let Err(stop) = reduction.step() {
                return (reduction.steps(), self.verdict(&reduction, stop));
            }
        }
        (reduction.steps(), Err(Problem::cancelled()))
    }

    /// Whether a reduction of this definition stopped at a normal form.
    pub fn verdict(&self, reduction: &Reduction<'_>, stop: Stop) -> Result<(), Problem> {
        Err(match stop {
            Stop::Normal => return Ok(()),
            Stop::OutOfFuel => Problem::out_of_fuel(reduction.steps(), Model::Steps),
            Stop::TooLarge => {
                let (limit, steps) = (Reduction::MAX_SIZE, reduction.steps().to_string());
                let steps = quantity(&steps, Model::Steps);
                let message = format!("after {steps} the term would grow past {limit} nodes");
                Problem::new("too-large", message)
            }
            Stop::Circular(symbol) => {
                let name = self.program.name(symbol);
                Problem::new(
                    "circular",
                    format!("`{name}` unfolds for ever and shows no redex"),
                )
            }
        })
    }
}

/// What a halted machine has computed.
pub(crate) fn result(
    machine: &Machine<'_>,
    halt: &Halt,
    notation: Notation,
) -> Result<String, Problem> {
    Err(match halt {
        Halt::Value(_) | Halt::Function | Halt::Assumed(_) => return Ok(machine.result(notation)),
        Halt::Stuck(_, place) if machine.is_at_undefined() => Problem {
            place: *place,
            ..Problem::new("undefined", "the run reached `undefined`")
        },
        Halt::Stuck(why, place) => Problem {
            place: *place,
            ..Problem::new("stuck", format!("the run is stuck: {why}"))
        },
        Halt::OutOfFuel => {
            let spent = machine.cost().get(Model::Machine).unwrap_or_default();
            Problem::out_of_fuel(spent, Model::Machine)
        }
        Halt::OutOfMemory => {
            let cells = Limits::default().cells;
            let message =
                format!("the run holds more than {cells} closures, frames and values at once");
            Problem::new("too-large", message)
        }
    })
}
