//! What the search could not show.

use bllp_facts::{Place, Refusal};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Miss {
    /// That this recursive call is closer to its end than its caller.
    Descent(Place),
    /// That the arguments of this call meet the precondition of a definition.
    Precondition {
        call: Place,
        callee: usize,
    },
    /// That an output of a recursive definition is polynomial.
    Ceiling {
        definition: usize,
        output: Output,
    },
    /// That the bound at this position of [`Request::stated`](crate::Request::stated) holds.
    Stated(usize),
    /// No rule covers what the program does here; the text says what that is.
    Uncovered(&'static str, Place),
    /// The kernel refused for another reason.
    Refused(Refusal),
    OutOfWork,
    Cancelled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Cost,
    /// How often it enters an argument.
    Count,
    /// A measure of its result.
    Result,
}

pub(crate) type Result<T> = std::result::Result<T, Miss>;

impl From<Refusal> for Miss {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Uncovered(what, place) => Self::Uncovered(what, place),
            Refusal::OutOfWork | Refusal::TooManyPaths => Self::OutOfWork,
            refusal => Self::Refused(refusal),
        }
    }
}

/// None if the work failed, unless the whole search must stop.
pub(crate) fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Miss::Cancelled) => Err(Miss::Cancelled),
        result => Ok(result.ok()),
    }
}
