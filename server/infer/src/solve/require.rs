//! Turns `p ⊑ q` into a lower bound on an unknown of `q`, or into a check for later.

use super::expr::Node;
use super::{Bindings, Expr, Inequality, Kind, Result, Role, System, World};
use bllp_kernel::{BinderId, Calculus, TermId};
use bllp_poly::{Poly, Var};

/// The place that asked for an inequality.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) member: usize,
    pub(crate) term: TermId,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The entries of a λ-variable fit its count.
    Entries(BinderId),
    /// The uses of a μ-variable fit one position of its type.
    Jumps(BinderId, usize),
    /// The count of an arrow, in subtyping.
    Count,
    /// The label of an atom, in subtyping.
    Label,
    /// A size or an index, in subtyping.
    Size,
    /// A bound on a sum of sizes, in subtyping.
    Sum,
    /// A type that depends on an index is used at most once.
    Repeat,
    /// A branch is within its join, or a body within its weight.
    Join,
    /// A `costs` clause. It steers the solver; the kernel's weight is what is held against it.
    Wish,
}

/// `lesser ⊑ offset + scale · target[pattern]`
pub(super) struct Constraint {
    pub(super) lesser: Expr,
    pub(super) greater: Expr,
    pub(super) target: Target,
    pub(super) world: World,
    pub(super) origin: Origin,
    /// The variables that the target cannot mention, newest first. They give way to their bounds.
    pub(super) escaping: Vec<Var>,
}

pub(super) struct Target {
    pub(super) unknown: usize,
    pub(super) pattern: Option<Bindings>,
    pub(super) scale: Expr,
    pub(super) offset: Expr,
}

/// `lesser ⊑ greater`, where `greater` has nothing to raise.
#[derive(Clone, Copy)]
pub(super) struct Check {
    pub(super) lesser: Expr,
    pub(super) greater: Expr,
    pub(super) world: World,
    pub(super) origin: Origin,
    pub(super) kind: Kind,
    pub(super) calculus: Calculus,
}

impl System<'_> {
    pub(crate) fn require(
        &mut self,
        lesser: Expr,
        greater: Expr,
        (world, origin): (World, Origin),
        kind: Kind,
        calculus: Calculus,
    ) {
        match (self.as_known(lesser), self.as_known(greater)) {
            _ if lesser == greater => return,
            (Some(p), q) if p.is_zero() || q.is_some_and(|q| p.is_below(q)) => return,
            _ => {}
        }
        let mut factors = Vec::new();
        let Some(target) = self.target(greater, &mut factors) else {
            return self.checks.push(Check {
                lesser,
                greater,
                world,
                origin,
                kind,
                calculus,
            });
        };
        let escaping = if calculus == Calculus::Paper {
            Vec::new()
        } else {
            self.escaping(lesser, &target, world, origin.cause == Cause::Join)
        };
        self.unknowns[target.unknown]
            .bounds
            .push(self.constraints.len() as u32);
        self.constraints.push(Constraint {
            lesser,
            greater,
            target,
            world,
            origin,
            escaping,
        });
        self.had_two_factors |= self
            .as_known(self.constraints[self.constraints.len() - 1].target.offset)
            .is_none();
        for factor in factors {
            if self.target(factor, &mut Vec::new()).is_some() {
                self.had_two_factors = true;
                self.require(Expr::ONE, factor, (world, origin), kind, calculus);
            }
        }
    }

    /// Picks the unknown to raise. `factors` collects what multiplies it, which must not be 0.
    fn target(&mut self, expr: Expr, factors: &mut Vec<Expr>) -> Option<Target> {
        let plain = |unknown, pattern| {
            Some(Target {
                unknown,
                pattern,
                scale: Expr::ONE,
                offset: Expr::ZERO,
            })
        };
        match &self.nodes[expr.at()] {
            Node::Unknown(at) => plain(*at, None),
            &Node::Add(a, b) => [(b, a), (a, b)]
                .into_iter()
                .find_map(|(own, other)| self.within(own, Expr::ONE, other, factors)),
            &Node::Mul(a, b) => {
                let order = if self.raises_first_factor {
                    [(a, b), (b, a)]
                } else {
                    [(b, a), (a, b)]
                };
                order
                    .into_iter()
                    .find_map(|(own, other)| self.within(own, other, Expr::ZERO, factors))
            }
            Node::Substitute(body, with) => match &self.nodes[body.at()] {
                Node::Unknown(at) => plain(*at, Some(with.clone())),
                Node::Known(poly) => {
                    let (poly, mut with) = (poly.clone(), with.to_vec());
                    let order: Vec<_> = if self.raises_first_factor {
                        with.clone()
                    } else {
                        with.iter().rev().copied().collect()
                    };
                    order.into_iter().find_map(|(var, value)| {
                        // `poly ⊒ poly[0] + var · slope`, which is all that raising `var` relies on.
                        let base = poly.at(var, &Poly::zero()).ok()?;
                        let slope = poly.at(var, &Poly::one()).ok()?.excess_over(&base);
                        if slope.is_zero() || self.target(value, &mut Vec::new()).is_none() {
                            return None;
                        }
                        with.retain(|entry| entry.0 != var);
                        let (scale, offset) = (self.apply(&slope, &with), self.apply(&base, &with));
                        self.within(value, scale, offset, factors)
                    })
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The target of `offset + scale · expr`.
    fn within(
        &mut self,
        expr: Expr,
        scale: Expr,
        offset: Expr,
        factors: &mut Vec<Expr>,
    ) -> Option<Target> {
        let inner = self.target(expr, factors)?;
        factors.push(scale);
        let shifted = self.mul(scale, inner.offset);
        Some(Target {
            scale: self.mul(scale, inner.scale),
            offset: self.add(offset, shifted),
            ..inner
        })
    }

    /// A join stands right around its branches, and can express all their variables.
    fn escaping(&self, lesser: Expr, target: &Target, world: World, is_join: bool) -> Vec<Var> {
        let home = self.unknowns[target.unknown].world;
        if home == world || is_join || self.as_known(lesser).is_some_and(|poly| poly.degree() == 0)
        {
            return Vec::new();
        }
        let pattern = target.pattern.as_deref().unwrap_or_default();
        let known = pattern.iter().filter_map(|entry| self.as_known(entry.1));
        let mut expressible: rustc_hash::FxHashSet<Var> =
            known.flat_map(Poly::occurrences).collect();
        let equations: smallvec::SmallVec<[_; 4]> = self.equations_beyond(world, home).collect();
        for (solved, value) in equations.into_iter().rev() {
            if self.is_in_scope(*solved, home) || expressible.contains(solved) {
                expressible.extend(value.occurrences());
            }
        }
        let escapes = |var: &Var| {
            self.role(*var).and_then(Role::bound).is_some() && !expressible.contains(var)
        };
        self.vars_beyond(world, home).filter(escapes).collect()
    }

    /// The positions of the checks that the current solution fails.
    pub(super) fn failed_checks(&mut self) -> Result<Vec<usize>> {
        let mut failed = Vec::new();
        for at in 0..self.checks.len() {
            if self.violation(at)?.is_some() {
                failed.push(at);
            }
        }
        Ok(failed)
    }

    /// The failure to report: sizes before counts, which follow from them.
    pub(super) fn first_error(&mut self, failed: &[usize]) -> Result<Option<Box<Inequality>>> {
        let errors = failed
            .iter()
            .copied()
            .filter(|&at| self.checks[at].origin.cause != Cause::Wish);
        let rank = |at: &usize| match self.checks[*at].origin.cause {
            Cause::Entries(_) | Cause::Jumps(..) => 0,
            _ => 1,
        };
        errors
            .min_by_key(rank)
            .map_or(Ok(None), |at| self.violation(at))
    }

    /// Decides a check as the kernel will.
    fn violation(&mut self, at: usize) -> Result<Option<Box<Inequality>>> {
        let Check {
            lesser,
            greater: limit,
            world,
            origin,
            calculus,
            ..
        } = self.checks[at];
        let (lesser, greater) = (self.value_in(lesser, world)?, self.value_in(limit, world)?);
        let (mut p, mut q) = (lesser.clone(), greater.clone());
        if p.is_below(&q) {
            return Ok(None);
        }
        for var in [p.vars(), q.vars()].concat() {
            if let Some(Role::Index(bound)) = self.role(var)
                && self.value_in(bound, world)?.is_below(&Poly::one())
            {
                (p, q) = (p.at(var, &Poly::zero())?, q.at(var, &Poly::zero())?);
            }
        }
        while !p.is_below(&q) {
            let raisable = p
                .occurrences()
                .filter(|&var| !q.mentions(var) && calculus == Calculus::Default);
            let Some((var, bound)) = raisable
                .filter_map(|var| Some((var, self.role(var)?.bound()?)))
                .max()
            else {
                return Ok(Some(Box::new(Inequality {
                    lesser,
                    greater,
                    limit,
                    world,
                    origin,
                })));
            };
            self.settle(bound)?;
            p = p.at(var, &self.ceiling(var, world)?.unwrap_or_default())?;
            self.budget.spend(1 + p.terms().len())?;
        }
        Ok(None)
    }
}
