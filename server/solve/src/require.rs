//! Turns `p ⊑ q` into a lower bound on an unknown of `q`, or into a check for later.

use crate::expr::Node;
use crate::{Bindings, Expr, Inequality, Kind, Result, Role, System, World};
use bllp_kernel::Calculus;
use bllp_poly::{Poly, Var};

/// The caller's mark on an inequality. It comes back with a failure.
#[derive(Clone, Copy, Debug)]
pub struct Tag {
    pub id: usize,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A limit on uses. Of several failures, one of these is reported.
    Uses,
    Limit,
    /// An upper bound that stands right around its branches, and can express all their variables.
    Join,
    /// It steers the solver, and may fail.
    Wish,
}

/// `lesser ⊑ offset + scale · target[pattern]`
pub(crate) struct Constraint {
    pub(crate) lesser: Expr,
    pub(crate) greater: Expr,
    pub(crate) target: Target,
    pub(crate) world: World,
    pub(crate) tag: Tag,
    /// The variables that the target cannot mention, newest first. They give way to their bounds.
    pub(crate) escaping: Vec<Var>,
}

pub(crate) struct Target {
    pub(crate) unknown: usize,
    pub(crate) pattern: Option<Bindings>,
    pub(crate) scale: Expr,
    pub(crate) offset: Expr,
}

/// `lesser ⊑ greater`, where `greater` has nothing to raise.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    pub(crate) lesser: Expr,
    pub(crate) greater: Expr,
    pub(crate) world: World,
    pub(crate) tag: Tag,
    pub(crate) kind: Kind,
    pub(crate) calculus: Calculus,
}

impl System<'_> {
    pub fn require(
        &mut self,
        lesser: Expr,
        greater: Expr,
        (world, tag): (World, Tag),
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
                tag,
                kind,
                calculus,
            });
        };
        let escaping = if calculus == Calculus::Paper {
            Vec::new()
        } else {
            self.escaping(lesser, &target, world, tag.purpose == Purpose::Join)
        };
        self.unknowns[target.unknown]
            .bounds
            .push(self.constraints.len() as u32);
        self.constraints.push(Constraint {
            lesser,
            greater,
            target,
            world,
            tag,
            escaping,
        });
        self.had_two_factors |= self
            .as_known(self.constraints[self.constraints.len() - 1].target.offset)
            .is_none();
        for factor in factors {
            if self.target(factor, &mut Vec::new()).is_some() {
                self.had_two_factors = true;
                self.require(Expr::ONE, factor, (world, tag), kind, calculus);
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
    pub(crate) fn failed_checks(&mut self) -> Result<Vec<usize>> {
        let mut failed = Vec::new();
        for at in 0..self.checks.len() {
            if self.violation(at)?.is_some() {
                failed.push(at);
            }
        }
        Ok(failed)
    }

    /// The failure to report.
    pub(crate) fn first_error(&mut self, failed: &[usize]) -> Result<Option<Box<Inequality>>> {
        let errors = failed
            .iter()
            .copied()
            .filter(|&at| self.checks[at].tag.purpose != Purpose::Wish);
        let rank = |at: &usize| match self.checks[*at].tag.purpose {
            Purpose::Uses => 0,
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
            tag,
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
                    tag,
                })));
            };
            self.settle(bound)?;
            p = p.at(var, &self.ceiling(var, world)?.unwrap_or_default())?;
            self.budget.spend(1 + p.terms().len())?;
        }
        Ok(None)
    }
}
