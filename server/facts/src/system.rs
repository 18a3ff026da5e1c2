//! What a walk finds: first-order procedures, each with all its paths.

use crate::{Linear, Measure, Place, Program, TypeId, Types, Var};
use bllp_kernel::{Constructor, Model};
use std::sync::Arc;

/// The first resources of every procedure. The others count the entries of its arguments.
pub const MODELS: [Model; 3] = [Model::Steps, Model::Machine, Model::Ticks];

/// Procedure 0 applies the root to all its arguments. Only [`unfold`](crate::unfold) builds one.
pub struct System {
    pub(crate) program: Arc<Program>,
    pub(crate) types: Types,
    pub(crate) ty: TypeId,
    pub(crate) procedures: Vec<Procedure>,
}

impl System {
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn types(&self) -> &Types {
        &self.types
    }

    /// The type at which the root was walked.
    pub fn ty(&self) -> TypeId {
        self.ty
    }

    pub fn procedures(&self) -> &[Procedure] {
        &self.procedures
    }
}

/// A definition at one type, with the code of its function arguments known.
///
/// A claim about it numbers its inputs first, then its outputs: the resources, then the results.
pub struct Procedure {
    pub definition: usize,
    /// For a pair of calls, the second definition and the position of its first argument.
    pub paired: Option<(usize, usize)>,
    pub inputs: Vec<Input>,
    pub resources: usize,
    /// What each resource after the [`MODELS`] counts the entries of. It serves only to name them.
    pub counted: Vec<(usize, Option<Arc<str>>)>,
    /// The type of the value that leaves by each channel, and how many of the results are its own.
    pub channels: Vec<(TypeId, usize)>,
    /// The measures of the value returned, then those of the value sent to each continuation.
    pub results: Vec<Measure>,
    pub exits: Vec<Exit>,
    pub paths: Vec<Path>,
}

#[derive(Clone, Debug)]
pub struct Input {
    /// The argument that it belongs to, or whose closure holds it.
    pub argument: usize,
    /// The variable of that closure, if there is one.
    pub held: Option<Arc<str>>,
    pub quantity: Quantity,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Quantity {
    Measure(TypeId, Measure),
    /// How often an unknown function may enter this one of its arguments.
    Rate(usize),
}

/// One way for a call to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exit {
    /// With a value for the caller (channel 0) or for a continuation among the arguments.
    Value {
        channel: usize,
        constructor: Option<Constructor>,
    },
    /// At `undefined`, at an assumed name or in an unknown function.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Natural,
    /// The value of an `Int`.
    Integer,
}

/// One way through a procedure. Its first variables are the inputs.
#[derive(PartialEq)]
pub struct Path {
    pub variables: Vec<Kind>,
    pub events: Vec<Event>,
    pub exit: usize,
    /// Those of the channels that are not taken are 0.
    pub results: Vec<Linear>,
    /// What the path spends of each resource, at most.
    pub tallies: Vec<Tally>,
}

/// A sum of products of natural variables, each with a coefficient. In a product, how often
/// something is entered comes before what one entry spends.
pub type Tally = Vec<(u64, Vec<Var>)>;

#[derive(Clone, PartialEq)]
pub enum Event {
    Fact(Linear),
    /// All the facts of one alternative hold.
    Clause(Arc<[Vec<Linear>]>),
    Arithmetic(Arc<Arithmetic>),
    Call(Arc<Call>),
}

/// An operation that may overflow. What it says holds only if it does not.
#[derive(PartialEq)]
pub struct Arithmetic {
    pub place: Place,
    pub result: Var,
    pub facts: Vec<Linear>,
    /// The result without overflow, where that is linear.
    pub exact: Option<Linear>,
    /// Otherwise the two factors.
    pub factors: Option<[Linear; 2]>,
}

#[derive(PartialEq)]
pub struct Call {
    pub place: Place,
    pub callee: usize,
    pub inputs: Vec<Linear>,
    pub exit: usize,
    pub outputs: std::ops::Range<Var>,
}

impl Procedure {
    /// The kind of each variable of a claim.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> + '_ {
        let inputs = self.inputs.iter().map(|input| match &input.quantity {
            Quantity::Measure(_, measure) => Kind::of(measure),
            Quantity::Rate(_) => Kind::Natural,
        });
        let resources = std::iter::repeat_n(Kind::Natural, self.resources);
        inputs
            .chain(resources)
            .chain(self.results.iter().map(Kind::of))
    }
}

impl Kind {
    pub(crate) fn of(measure: &Measure) -> Self {
        if measure.is_signed() {
            Self::Integer
        } else {
            Self::Natural
        }
    }
}

impl Call {
    /// An expression in the variables of the callee's claim, and then in these norms, at this call.
    pub fn put(&self, e: &Linear, norms: &[Linear]) -> Option<Linear> {
        let mut sum = Linear::number(e.constant.clone());
        for (var, factor) in e.terms() {
            match var.checked_sub(self.inputs.len()) {
                None => sum.add_multiple(factor, &self.inputs[*var]),
                Some(at) if at < self.outputs.len() => {
                    sum.add_term(self.outputs.start + at, factor.clone())
                }
                Some(at) => sum.add_multiple(factor, norms.get(at - self.outputs.len())?),
            }
        }
        Some(sum)
    }

    /// What each variable of the callee's claim is at this call.
    pub fn values(&self) -> Vec<Linear> {
        let outputs = self.outputs.clone().map(Linear::var);
        self.inputs.iter().cloned().chain(outputs).collect()
    }
}

impl Path {
    /// Each call, with its position among the events.
    pub fn calls(&self) -> impl Iterator<Item = (usize, &Call)> {
        let events = self.events.iter().enumerate();
        events.filter_map(|(at, event)| match event {
            Event::Call(call) => Some((at, &**call)),
            _ => None,
        })
    }
}
