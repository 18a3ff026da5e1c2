//! Finds the costliest input of a definition at each size, by running it.
//!
//! The search is guided by cost, seeded, and limited by counted work, so it gives the same points
//! on every machine. It shows how tight a bound is, and tests it: no weight comes from here.
//! Everything needs [a large stack](bllp_analysis::with_large_stack).
//!
//! `parameters` finds the `sorts` of the arguments. An `input` is their values as one flat list,
//! which `make` writes and `mutate` changes. `search` climbs, and holds each run to `bound`.

mod bound;
mod growth;
mod input;
mod make;
mod measure;
mod mutate;
mod parameters;
mod remarks;
mod search;
mod sorts;

pub use growth::Growth;
pub use input::Input;
#[doc(hidden)]
pub use measure::{inputs_at, measure};

use bllp_analysis::Item;
use bllp_eval::Value;
use bllp_explain::Subject;
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::Natural;
use sorts::Sorts;
use std::fmt;
use std::sync::Arc;

/// A definition whose arguments are data. It borrows nothing, so no lock is held while it runs.
pub struct Probe {
    subject: Subject,
    interface: Option<Arc<Interface>>,
    sorts: Sorts,
}

/// Why a definition cannot be probed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// It, or something that it uses, has a syntax error or an unbound name.
    Unlinked,
    /// The argument at this position, from 0, is a function.
    NotData(usize),
    /// The type of the argument at this position has no finite value.
    NoValue(usize),
    /// K does not count head steps.
    HeadModel,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    pub model: Model,
    /// The largest size.
    pub up_to: u32,
    pub seed: u64,
}

/// One run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    pub size: u32,
    /// Without the building of the arguments.
    pub cost: u64,
    /// The weight at these arguments.
    pub bound: Option<Natural>,
    /// As source text.
    pub call: String,
    pub input: Input,
}

/// What a search found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The costliest run that ended, for each size that has one.
    pub points: Vec<Point>,
    /// The first run that was given up as too long, with what it had cost by then.
    pub unfinished: Option<Point>,
    /// The first run that stopped with an error, and that error.
    pub failed: Option<(Point, String)>,
    /// A run that cost more than its bound, which is a fault in bllp. The search ends there.
    pub excess: Option<Point>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::Steps,
            up_to: 8,
            seed: 0,
        }
    }
}

impl Probe {
    /// The largest size that can be asked for.
    pub const LARGEST: u32 = 1000;

    pub fn new(definition: Item<'_>) -> Result<Self, Refusal> {
        let subject = Subject::of(definition).ok_or(Refusal::Unlinked)?;
        let interface = definition.interface().cloned();
        let sorts = match &interface {
            Some(interface) => parameters::of_type(&interface.scheme().ty),
            None => parameters::of_program(subject.program()),
        }?;
        Ok(Self {
            subject,
            interface,
            sorts,
        })
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// Searches each size in turn. Once cancelled, it gives the sizes that it has finished.
    pub fn search(
        &self,
        options: Options,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Findings, Refusal> {
        match options.model {
            Model::Head => Err(Refusal::HeadModel),
            _ => Ok(search::run(self, options, is_cancelled)),
        }
    }

    /// The weight of one call. None without a bound, or if the type does not admit the arguments.
    pub fn bound(&self, model: Model, arguments: &[Value]) -> Option<Natural> {
        bound::at(self.interface.as_ref()?, model, arguments)
    }

    /// None if the input is not one for this definition.
    pub fn arguments(&self, input: &Input) -> Option<Vec<Value>> {
        input.values(&self.sorts)
    }
}

impl Findings {
    /// The curve that fits the points best, if there are enough of them. It is no bound.
    pub fn growth(&self) -> Option<Growth> {
        let points = self.points.iter().map(|point| (point.size, point.cost));
        growth::fit(&points.collect::<Vec<_>>())
    }
}

impl Point {
    pub fn reaches_bound(&self) -> bool {
        self.bound == Some(self.cost.into())
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unlinked => write!(f, "it cannot run until its errors are mended"),
            Self::NotData(at) => write!(
                f,
                "argument {} is not data; probe a definition that passes it a function",
                at + 1
            ),
            Self::NoValue(at) => write!(f, "the type of argument {} has no finite value", at + 1),
            Self::HeadModel => write!(f, "`head` has no price for data; choose another cost model"),
        }
    }
}
