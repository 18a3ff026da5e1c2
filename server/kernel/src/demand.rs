//! What a term asks of its surroundings: entries of variables, and time.
//!
//! The contexts Γ and Δ of the rules are split in two. The type of a variable is fixed at its
//! binder, so `⊎` and `Σ` only have to add up the counts, which are kept here.

use crate::context::Context;
use crate::refusal::{Reason, Result, require};
use crate::{BinderId, Construct, PerModel, Range};
use bllp_poly::Poly;

/// A weight in each model that has one.
pub type Weights = PerModel<Option<Poly>>;

/// Something counted: a λ-variable, or one position on the spine of a μ-variable's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Resource {
    pub binder: BinderId,
    pub position: usize,
}

/// The indices from `start` up to, and not including, `start + count`.
#[derive(Clone, Debug)]
pub struct Interval {
    pub start: Poly,
    pub count: Poly,
}

#[derive(Clone, Debug)]
pub enum Use {
    /// All entries have the same type, so only their number matters.
    Counted(Poly),
    /// Each entry has its own type. The intervals must come to lie end to end, in any order.
    Indexed(Vec<Interval>),
}

#[derive(Clone, Debug)]
pub struct Demand {
    /// Sorted by resource.
    pub uses: Vec<(Resource, Use)>,
    pub weights: Weights,
}

pub(crate) const ONE_KIND: &str = "a variable is either counted or indexed";

impl Use {
    pub(crate) fn new(start: Option<Poly>, count: Poly) -> Self {
        match start {
            Some(start) => Self::Indexed(vec![Interval { start, count }]),
            None => Self::Counted(count),
        }
    }
}

impl Demand {
    /// The price of one construct, and no uses.
    pub(crate) fn of(construct: Construct) -> Self {
        Self {
            uses: Vec::new(),
            weights: construct.prices().map(|price| price.map(Poly::from)),
        }
    }

    pub(crate) fn pay(&mut self, weights: &Weights) {
        for (mine, theirs) in self.weights.iter_mut().zip(weights) {
            match (mine.as_mut(), theirs) {
                (Some(mine), Some(theirs)) => *mine += theirs,
                _ => *mine = None,
            }
        }
    }

    pub(crate) fn charge(&mut self, construct: Construct) {
        self.pay(&Self::of(construct).weights);
    }

    /// `⊎`, for one resource.
    pub(crate) fn add_use(&mut self, resource: Resource, new: Use) -> Result<()> {
        match self.uses.binary_search_by_key(&resource, |entry| entry.0) {
            Err(at) => self.uses.insert(at, (resource, new)),
            Ok(at) => match (&mut self.uses[at].1, new) {
                (Use::Counted(old), Use::Counted(new)) => *old += &new,
                (Use::Indexed(old), Use::Indexed(mut new)) => {
                    if new.len() > old.len() {
                        std::mem::swap(old, &mut new);
                    }
                    old.append(&mut new);
                }
                _ => return Err(Reason::Violates(ONE_KIND)),
            },
        }
        Ok(())
    }

    /// `⊎`, with the weights added.
    pub(crate) fn add(&mut self, mut other: Self) -> Result<()> {
        if other.uses.len() > self.uses.len() {
            std::mem::swap(&mut self.uses, &mut other.uses);
        }
        self.pay(&other.weights);
        other
            .uses
            .into_iter()
            .try_for_each(|(resource, new)| self.add_use(resource, new))
    }

    pub(crate) fn take(&mut self, resource: Resource) -> Option<Use> {
        let at = self
            .uses
            .binary_search_by_key(&resource, |entry| entry.0)
            .ok()?;
        Some(self.uses.remove(at).1)
    }
}

impl Context {
    /// The one interval that some intervals make up; none if there are none.
    ///
    /// Each starts where the one before it ends, as polynomials and so at every size. No index is
    /// then taken twice, and a sum over the whole is the sum of the sums over the pieces. An empty
    /// piece must have its place too.
    ///
    /// Lemma `tile_sound`, in `proofs/model/Uses.v`.
    pub(crate) fn tile(&mut self, intervals: &[Interval]) -> Result<Option<Interval>> {
        let mut pieces = Vec::new();
        for Interval { start, count } in intervals {
            pieces.push(Interval {
                start: self.normalize(start)?,
                count: self.normalize(count)?,
            });
        }
        // The order is only a guess, made at a point where no binomial vanishes. The loop checks it.
        pieces.sort_by_cached_key(|piece| {
            let start = piece.start.evaluate(|_| bllp_poly::MAX_DEGREE.into());
            (start, !piece.count.is_zero())
        });
        let mut pieces = pieces.into_iter();
        let Some(mut whole) = pieces.next() else {
            return Ok(None);
        };
        for piece in pieces {
            require(
                piece.start == &whole.start + &whole.count,
                "the uses of a variable lie end to end",
            )?;
            whole.count += &piece.count;
        }
        Ok(Some(whole))
    }

    /// The uses fit in the range that a binder offers.
    pub(crate) fn discharge(&mut self, used: Option<Use>, offered: &Poly) -> Result<()> {
        match used {
            None => Ok(()),
            Some(Use::Counted(count)) => self.below(&count, offered),
            Some(Use::Indexed(intervals)) => match self.tile(&intervals)? {
                Some(whole) => self.below(&(&whole.start + &whole.count), offered),
                None => Ok(()),
            },
        }
    }

    /// `Σ_{range} demand`
    pub(crate) fn repeat(&mut self, mut demand: Demand, range: &Range) -> Result<Demand> {
        if range.bound.is_one() && range.index.is_none() {
            return Ok(demand);
        }
        for weight in demand.weights.iter_mut().flatten() {
            *weight = self.sum(range, weight)?;
        }
        for (_, used) in &mut demand.uses {
            match used {
                Use::Counted(count) => *count = self.sum(range, count)?,
                Use::Indexed(intervals) => *intervals = self.repeat_intervals(intervals, range)?,
            }
        }
        Ok(demand)
    }

    /// Each round must start where the rounds before it end.
    fn repeat_intervals(&mut self, intervals: &[Interval], range: &Range) -> Result<Vec<Interval>> {
        let round = range.index.map_or_else(|| self.fresh(), Ok)?;
        let first = |poly: &Poly| poly.at(round, &Poly::zero());
        if self.is_at_most_one(&range.bound)? {
            self.spend(intervals.len())?;
            let only = |i: &Interval| {
                Ok(Interval {
                    start: first(&i.start)?,
                    count: first(&i.count)?,
                })
            };
            let only: Vec<Interval> = intervals.iter().map(only).collect::<Result<_>>()?;
            if self.are_equal(&range.bound, &Poly::one())? {
                return Ok(only);
            }
            let unused = |whole| Interval {
                count: Poly::zero(),
                ..whole
            };
            return Ok(self.tile(&only)?.map(unused).into_iter().collect());
        }
        let Some(Interval { start, count }) = self.tile(intervals)? else {
            return Ok(Vec::new());
        };
        let expected = &first(&start)? + &count.sum(round, &round.into())?;
        require(
            start == expected,
            "each entry of an argument takes the next indices",
        )?;
        Ok(vec![Interval {
            start: first(&start)?,
            count: count.sum(round, &range.bound)?,
        }])
    }
}
