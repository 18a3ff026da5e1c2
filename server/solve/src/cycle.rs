//! Unknowns that depend on themselves.
//!
//! Plain iteration settles the harmless cycles. The others are recurrences: a linear program
//! over the coefficients solves their linear part, and Newton's method the rest.

use crate::cut::Cut;
use crate::expr::Node;
use crate::linear::Linear;
use crate::template::Problem;
use crate::{Expr, Kind, Result, Stop, System, Tag};
use bllp_kernel::{FIRST_CONSTANT, Model};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashSet;

const ROUNDS_BEFORE_RECURRENCE: usize = 3;
const MAX_ROUNDS: usize = 40;
const MAX_NEWTON_STEPS: usize = 6;

/// Stands for "the value so far" in [`System::feedback`].
pub const PREVIOUS: Var = Var(2 * FIRST_CONSTANT - 1);

impl System<'_> {
    pub(crate) fn solve_cycle(&mut self, nodes: &[Expr]) -> Result<()> {
        let unknowns = || nodes.iter().filter_map(|&node| self.unknown_at(node));
        let is_recurrence =
            unknowns().any(|u| u.bounds.iter().any(|&c| self.is_shifted(c as usize)));
        // Every call has a price in these models, so iteration could only run away.
        let is_priced = unknowns().any(|u| {
            u.kind == Kind::Weight(Model::Machine) || u.kind == Kind::Weight(Model::Steps)
        });
        let has_floor = unknowns().any(|u| !u.floor.is_zero());
        if is_recurrence {
            if (!is_priced || has_floor) && self.iterate(nodes, ROUNDS_BEFORE_RECURRENCE)? {
                return Ok(());
            }
            nodes
                .iter()
                .for_each(|node| self.values[node.at()] = Poly::zero());
            let (is_solved, is_nested) =
                (self.solve_recurrence(nodes, &[])?, self.is_nested(nodes));
            if is_nested && !is_solved {
                self.start_high(nodes);
            }
            if is_solved || (is_nested && self.solve_recurrence(nodes, &[])?) {
                return if is_nested {
                    self.descend(nodes)
                } else {
                    Ok(())
                };
            }
        }
        match self.iterate(nodes, if is_recurrence { 8 } else { MAX_ROUNDS }) {
            Ok(true) => Ok(()),
            Ok(false) | Err(Stop::TooLarge) => Err(Stop::Diverges(nodes.to_vec())),
            Err(stop) => Err(stop),
        }
    }

    /// Whether an unknown of the cycle is applied to another. At zero such a term looks free, so
    /// Newton's method may chase it, and then run away or stop above the least solution.
    fn is_nested(&self, nodes: &[Expr]) -> bool {
        let is_open = |expr: Expr| !self.is_solved(expr);
        let is_nested = |node: &Expr| matches!(&self.nodes[node.at()], Node::Substitute(body, with) if is_open(*body) && with.iter().any(|entry| is_open(entry.1)));
        nodes.iter().any(is_nested)
    }

    /// Solves again from a solution, and keeps the new one if it is lower.
    fn descend(&mut self, nodes: &[Expr]) -> Result<()> {
        let before: Vec<Poly> = nodes
            .iter()
            .map(|&node| self.current(node).clone())
            .collect();
        let is_solved = self.solve_recurrence(nodes, &[])?;
        let is_lower = |(&node, old): (&Expr, &Poly)| {
            self.unknown_at(node)
                .is_none_or(|unknown| !unknown.is_visible || self.current(node).is_below(old))
        };
        if !(is_solved && nodes.iter().zip(&before).all(is_lower)) {
            nodes
                .iter()
                .zip(before)
                .for_each(|(node, old)| self.values[node.at()] = old);
        }
        Ok(())
    }

    /// Puts each visible unknown at the sum of its variables that shrink.
    fn start_high(&mut self, nodes: &[Expr]) {
        let bounds = nodes
            .iter()
            .filter_map(|&node| self.unknown_at(node))
            .flat_map(|unknown| &unknown.bounds);
        let views = bounds.filter_map(|&at| self.view(at as usize).ok());
        let mut shrinking: Vec<Var> = views
            .flat_map(|view| view.pattern)
            .map(|entry| entry.0)
            .collect();
        shrinking.sort_unstable();
        shrinking.dedup();
        for &node in nodes {
            let own = |var: &&Var| {
                self.unknown_at(node).is_some_and(|unknown| {
                    unknown.is_visible && self.is_in_scope(**var, unknown.world)
                })
            };
            self.values[node.at()] = shrinking
                .iter()
                .filter(own)
                .fold(Poly::zero(), |sum, &var| &sum + &var.into());
        }
    }

    /// Whether a constraint speaks of its target at other arguments than its own.
    pub(crate) fn is_shifted(&self, constraint: usize) -> bool {
        let own = &self.constraints[constraint];
        let home = self.unknowns[own.target.unknown].world;
        own.target.pattern.is_some() || self.refines(own.world, home)
    }

    /// Iterates from zero. Says whether that settled.
    fn iterate(&mut self, nodes: &[Expr], rounds: usize) -> Result<bool> {
        nodes
            .iter()
            .for_each(|node| self.values[node.at()] = Poly::zero());
        let mut degree = 0;
        for round in 1..=rounds {
            let mut changed = false;
            for &node in nodes {
                changed |= self.recompute(node)?;
            }
            if !changed {
                return Ok(true);
            }
            let before = std::mem::replace(
                &mut degree,
                nodes
                    .iter()
                    .map(|&n| self.current(n).degree())
                    .max()
                    .unwrap_or(0),
            );
            if round >= ROUNDS_BEFORE_RECURRENCE && degree > before {
                let steep: Vec<Var> = nodes
                    .iter()
                    .flat_map(|&n| self.counts_above(self.current(n), round as u32 - 2))
                    .collect();
                if !steep.is_empty() {
                    return Err(Stop::Pin(steep));
                }
                if degree > super::MAX_RECURRENCE_DEGREE {
                    break;
                }
            }
        }
        Ok(false)
    }

    /// Solves for the unknowns among `nodes`, starting from their current values, and under the
    /// upper bounds of some checks.
    pub(crate) fn solve_recurrence(&mut self, nodes: &[Expr], checks: &[usize]) -> Result<bool> {
        let cut = self.cut(nodes)?;
        self.refresh(&cut)?;
        let start = self.budget.spent();
        for _ in 0..MAX_NEWTON_STEPS {
            let linear = Linear::new(self, &cut)?;
            let solution = match Problem::new(self, &linear.unknowns, &linear, checks)
                .and_then(Problem::solve)
            {
                Ok(Some(solution)) => solution,
                Ok(None) | Err(Stop::TooLarge) => return Ok(false),
                Err(stop) => return Err(stop),
            };
            let mut changed = false;
            for (node, value) in cut.unknowns.iter().zip(solution) {
                changed |=
                    std::mem::replace(&mut self.values[node.at()], value) != self.values[node.at()];
            }
            // The program ran in floating point and on an approximation; this check is exact.
            match self.refresh(&cut) {
                Ok(true) if self.satisfies_bounds(&cut.unknowns)? => return Ok(true),
                Ok(_) if changed && self.budget.spent() - start <= 4 * super::PATIENCE => {}
                Ok(_) | Err(Stop::TooLarge) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(false)
    }

    /// Recomputes the nodes between the cut ones. Says whether that settled.
    fn refresh(&mut self, cut: &Cut) -> Result<bool> {
        // Only the first index of a use can still lie on a cycle here.
        let may_lag = cut
            .order
            .iter()
            .any(|node| matches!(self.nodes[node.at()], Node::Later(..)));
        for _ in 0..ROUNDS_BEFORE_RECURRENCE + 1 {
            let mut changed = false;
            for &node in &cut.order {
                changed |= self.recompute(node)?;
            }
            if !(changed && may_lag) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn satisfies_bounds(&self, unknowns: &[Expr]) -> Result<bool> {
        for unknown in unknowns.iter().filter_map(|&node| self.unknown_at(node)) {
            for constraint in unknown.bounds.iter().map(|&at| at as usize) {
                if !self
                    .deficit(
                        constraint,
                        &self.view(constraint)?,
                        self.current(unknown.expr),
                    )?
                    .is_zero()
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The best choice among several bounds on sums, for one unknown whose inputs stand still.
    pub(crate) fn best_cover(&self, unknown: usize) -> Result<Option<Poly>> {
        let own = [self.unknowns[unknown].expr];
        let Some(value) = Problem::new(self, &own, &Linear::default(), &[])?
            .solve_without_integration()?
            .and_then(|mut s| s.pop())
        else {
            return Ok(None);
        };
        for constraint in self.unknowns[unknown].bounds.iter().map(|&at| at as usize) {
            if !self
                .deficit(constraint, &self.view(constraint)?, &value)?
                .is_zero()
            {
                return Ok(None);
            }
        }
        Ok(Some(value))
    }

    /// The kind of a cycle's main unknown, and what one trip round the cycle makes of it, in
    /// terms of [`PREVIOUS`].
    pub fn feedback(&mut self, nodes: &[Expr]) -> Option<(Kind, Option<Poly>)> {
        let main = nodes
            .iter()
            .filter_map(|&node| self.unknown_at(node))
            .max_by_key(|u| (u.is_visible, u.bounds.len()))?;
        let (main, kind) = (main.expr, main.kind);
        nodes
            .iter()
            .for_each(|node| self.values[node.at()] = Poly::zero());
        self.values[main.at()] = PREVIOUS.into();
        let others = nodes.iter().copied().filter(|&node| node != main);
        let mut trip = others
            .clone()
            .chain(others.clone())
            .chain(others)
            .chain([main]);
        let is_done = trip.all(|node| self.recompute(node).is_ok());
        Some((
            kind,
            is_done
                .then(|| self.current(main).clone())
                .filter(|poly| poly.mentions(PREVIOUS)),
        ))
    }

    /// The inequalities that put bounds on a cycle's unknowns from within the cycle.
    pub fn tags(&self, nodes: &[Expr]) -> Vec<Tag> {
        let inside: FxHashSet<Expr> = nodes.iter().copied().collect();
        let bounds = nodes
            .iter()
            .filter_map(|&node| self.unknown_at(node))
            .flat_map(|unknown| &unknown.bounds);
        bounds
            .map(|&at| &self.constraints[at as usize])
            .filter(|c| inside.contains(&c.lesser))
            .map(|c| c.tag)
            .collect()
    }
}
