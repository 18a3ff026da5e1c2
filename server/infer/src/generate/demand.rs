//! Uses and costs with unknowns: their sums, their joins, and the indices that uses take.

use super::draft::Join;
use super::{Generator, Order};
use crate::types::{Range, Ty};
use bllp_kernel::{Construct, Model, Resource, TermId};
use bllp_poly::Poly;
use bllp_report::Cause;
use bllp_solve::{Bindings, Expr, Kind, Result, World};
use std::collections::VecDeque;

/// The models that inference solves for. The kernel works out `head` alone: a pure term has no join.
pub(crate) const MODELS: [Model; 3] = [Model::Steps, Model::Machine, Model::Ticks];

/// The most uses in a row whose every order is tried.
const MAX_PERMUTED: usize = 5;

/// `constant + rest`. Prices go to the constant, so most of them make no expression.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) constant: u64,
    pub(super) rest: Expr,
}

pub(super) enum Use {
    Counted(Expr),
    /// In the order in which they take their indices, unless the attempt says otherwise.
    Indexed(VecDeque<Piece>),
}

pub(super) struct Piece {
    count: Expr,
    layout: Layout,
}

enum Layout {
    /// One occurrence, with its first index still to be defined.
    Single(Expr),
    /// An argument's pieces, once for each entry, with how many indices the earlier entries take.
    Repeated(Expr, VecDeque<Piece>),
    /// Branches, which all start at the same index.
    Branches(Expr, Vec<VecDeque<Piece>>),
}

pub(super) struct Demand {
    /// Sorted by resource.
    uses: Vec<(Resource, Use)>,
    pub(super) costs: [Cost; 3],
}

/// One side of a join.
pub(super) struct Branch {
    pub(super) term: TermId,
    pub(super) world: World,
    pub(super) demand: Demand,
}

impl Use {
    pub(super) fn new(start: Option<Expr>, count: Expr) -> Self {
        match start {
            Some(start) => Self::Indexed(
                [Piece {
                    count,
                    layout: Layout::Single(start),
                }]
                .into(),
            ),
            None => Self::Counted(count),
        }
    }
}

impl Demand {
    pub(super) fn new(uses: Vec<(Resource, Use)>) -> Self {
        Self {
            uses,
            costs: [Cost {
                constant: 0,
                rest: Expr::ZERO,
            }; 3],
        }
    }

    pub(super) fn of(construct: Construct) -> Self {
        Self::new(Vec::new()).charged(construct)
    }

    pub(super) fn charged(mut self, construct: Construct) -> Self {
        let prices = construct.prices();
        self.costs
            .iter_mut()
            .zip(MODELS)
            .for_each(|(cost, model)| cost.constant += prices[model as usize].unwrap_or(0));
        self
    }

    fn take(&mut self, resource: Resource) -> Option<Use> {
        let at = self
            .uses
            .binary_search_by_key(&resource, |entry| entry.0)
            .ok()?;
        Some(self.uses.remove(at).1)
    }
}

impl Generator<'_> {
    pub(super) fn total(&mut self, cost: Cost) -> Expr {
        let constant = self.types.system.known(cost.constant.into());
        self.types.system.add(constant, cost.rest)
    }

    fn count(&mut self, used: &Use) -> Expr {
        match used {
            Use::Counted(count) => *count,
            Use::Indexed(pieces) => pieces.iter().fold(Expr::ZERO, |sum, piece| {
                self.types.system.add(sum, piece.count)
            }),
        }
    }

    /// `first ⊎ second`
    pub(super) fn then(&mut self, mut first: Demand, mut second: Demand) -> Result<Demand> {
        let system = &mut self.types.system;
        for (mine, theirs) in first.costs.iter_mut().zip(second.costs) {
            *mine = Cost {
                constant: mine.constant + theirs.constant,
                rest: system.add(mine.rest, theirs.rest),
            };
        }
        let is_swapped = second.uses.len() > first.uses.len();
        if is_swapped {
            std::mem::swap(&mut first.uses, &mut second.uses);
        }
        system.budget.spend(4 * second.uses.len())?;
        for (resource, new) in second.uses {
            match (
                first
                    .uses
                    .binary_search_by_key(&resource, |entry| entry.0)
                    .map(|at| &mut first.uses[at].1),
                new,
            ) {
                (Ok(Use::Counted(old)), Use::Counted(new)) => *old = system.add(*old, new),
                (Ok(Use::Indexed(old)), Use::Indexed(new)) => {
                    let old_pieces = std::mem::take(old);
                    *old = if is_swapped {
                        concatenate(new, old_pieces)
                    } else {
                        concatenate(old_pieces, new)
                    };
                }
                (Ok(_), _) => {}
                (Err(at), new) => first.uses.insert(at, (resource, new)),
            }
        }
        Ok(first)
    }

    /// `Σ_{range} demand`. `is_numbered` says that the argument's own type depends on the index.
    pub(super) fn repeat(
        &mut self,
        mut demand: Demand,
        range: Range,
        is_numbered: bool,
    ) -> Result<Demand> {
        if self.types.system.is_one(range.bound) && range.index.is_none() {
            return Ok(demand);
        }
        self.types.system.budget.spend(16 * demand.uses.len())?;
        for cost in &mut demand.costs {
            let each = self.total(*cost);
            *cost = Cost {
                constant: 0,
                rest: self.types.system.sum(range.index, range.bound, each),
            };
        }
        for (_, used) in &mut demand.uses {
            let each = self.count(used);
            let count = self.types.system.sum(range.index, range.bound, each);
            *used = match (std::mem::replace(used, Use::Counted(count)), range.index) {
                (Use::Counted(_), _) => Use::Counted(count),
                (Use::Indexed(pieces), Some(index)) => {
                    // A type that is the same for all entries fits only if there is at most one, at 0.
                    let system = &mut self.types.system;
                    let round = if is_numbered {
                        system.known(index.into())
                    } else {
                        system.round(index, range.bound)
                    };
                    let before = system.sum(Some(index), round, each);
                    Use::Indexed(
                        [Piece {
                            count,
                            layout: Layout::Repeated(before, pieces),
                        }]
                        .into(),
                    )
                }
                // Only an argument that is never entered goes without an index.
                (Use::Indexed(pieces), None) => {
                    let layout = Layout::Repeated(Expr::ZERO, pieces);
                    Use::Indexed([Piece { count, layout }].into())
                }
            };
        }
        Ok(demand)
    }

    /// Takes a resource out of a demand, and holds its uses against what its binder offers.
    pub(super) fn discharge(
        &mut self,
        demand: &mut Demand,
        resource: Resource,
        offered: Expr,
        cause: Cause,
    ) {
        let count = match demand.take(resource) {
            None => return,
            Some(Use::Counted(count)) => count,
            Some(Use::Indexed(pieces)) => self.lay_out(pieces, Expr::ZERO),
        };
        self.types.require(count, offered, Kind::Count, cause);
    }

    /// Gives each piece its first index, and returns the index after the last.
    fn lay_out(&mut self, pieces: VecDeque<Piece>, mut start: Expr) -> Expr {
        for Piece { count, layout } in self.ordered(pieces.into()) {
            let system = &mut self.types.system;
            match layout {
                Layout::Single(own) => system.define(own, start),
                Layout::Repeated(before, pieces) => {
                    let own = system.add(start, before);
                    self.lay_out(pieces, own);
                }
                Layout::Branches(own, branches) => {
                    system.define(own, start);
                    branches
                        .into_iter()
                        .for_each(|pieces| _ = self.lay_out(pieces, start));
                }
            }
            start = self.types.system.add(start, count);
        }
        start
    }

    fn ordered(&mut self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        let radices = if pieces.len() > MAX_PERMUTED {
            2..3
        } else {
            2..pieces.len() as u64 + 1
        };
        self.orders = radices.clone().fold(self.orders, u64::saturating_mul);
        let Order::Numbered(number) = &mut self.order else {
            return pieces.into_iter().rev().collect();
        };
        for radix in radices {
            let digit = (*number % radix) as usize;
            *number /= radix;
            match pieces.len() > MAX_PERMUTED {
                true if digit == 1 => pieces.reverse(),
                true => {}
                false => pieces[radix as usize - 1 - digit..radix as usize].rotate_right(1),
            }
        }
        pieces
    }

    /// An upper bound, in the current scope, on some branches; and that bound under `export`.
    pub(super) fn join(
        &mut self,
        ty: Ty,
        mut branches: Vec<Branch>,
        export: &Bindings,
    ) -> Result<(Join, Demand)> {
        let mut resources: Vec<Resource> = branches
            .iter()
            .flat_map(|branch| &branch.demand.uses)
            .map(|entry| entry.0)
            .collect();
        resources.sort_unstable();
        resources.dedup();
        self.types
            .system
            .budget
            .spend(16 * resources.len() * branches.len())?;
        let (mut join, mut demand) = (
            Join {
                ty,
                weights: [Expr::ZERO; 3],
                uses: Vec::new(),
            },
            Demand::new(Vec::new()),
        );
        for (at, model) in MODELS.into_iter().enumerate() {
            let costs: Vec<Expr> = branches
                .iter()
                .map(|branch| self.total(branch.demand.costs[at]))
                .collect();
            join.weights[at] = self.upper_bound(&branches, &costs, Kind::Weight(model));
            demand.costs[at].rest = self.types.system.substitute_whole(join.weights[at], export);
        }
        for resource in resources.into_iter().rev() {
            let uses: Vec<Option<Use>> = branches
                .iter_mut()
                .map(|branch| branch.demand.take(resource))
                .collect();
            let counts: Vec<Expr> = uses
                .iter()
                .map(|used| used.as_ref().map_or(Expr::ZERO, |used| self.count(used)))
                .collect();
            let bound = self.upper_bound(&branches, &counts, Kind::Count);
            let count = self.types.system.substitute_whole(bound, export);
            let pieces = uses.into_iter().filter_map(|used| {
                if let Some(Use::Indexed(pieces)) = used {
                    Some(pieces)
                } else {
                    None
                }
            });
            let pieces: Vec<_> = pieces.collect();
            let start = (!pieces.is_empty()).then(|| self.types.system.later(self.types.world));
            let indexed = |start| {
                Use::Indexed(
                    [Piece {
                        count,
                        layout: Layout::Branches(start, pieces),
                    }]
                    .into(),
                )
            };
            demand
                .uses
                .push((resource, start.map_or(Use::Counted(count), indexed)));
            join.uses.push((resource, start, bound));
        }
        demand.uses.reverse();
        join.uses.reverse();
        Ok((join, demand))
    }

    fn upper_bound(&mut self, branches: &[Branch], values: &[Expr], kind: Kind) -> Expr {
        let (home, term, system) = (self.types.world, self.types.term, &self.types.system);
        // A branch that refines nothing and is above all others is the only least bound.
        let is_below = |low: Expr, high: Expr| {
            let constant = |expr| {
                system
                    .as_known(expr)
                    .filter(|poly: &&Poly| poly.degree() == 0)
            };
            low == Expr::ZERO
                || constant(low)
                    .zip(constant(high))
                    .is_some_and(|(low, high)| low.is_below(high))
        };
        let tops = |at: usize| {
            (0..values.len()).all(|other| other == at || is_below(values[other], values[at]))
        };
        if let Some(at) = (0..values.len().min(8))
            .find(|&at| (branches[at].world == home || values[at] == Expr::ZERO) && tops(at))
        {
            return values[at];
        }
        let bound = self.types.system.unknown(home, kind, false);
        for (branch, &value) in branches.iter().zip(values) {
            (self.types.world, self.types.term) = (branch.world, branch.term);
            self.types.require(value, bound, kind, Cause::Join);
        }
        (self.types.world, self.types.term) = (home, term);
        bound
    }
}

/// Moves the shorter of the two.
fn concatenate(mut front: VecDeque<Piece>, mut back: VecDeque<Piece>) -> VecDeque<Piece> {
    if front.len() >= back.len() {
        front.append(&mut back);
        return front;
    }
    front
        .into_iter()
        .rev()
        .for_each(|piece| back.push_front(piece));
    back
}
