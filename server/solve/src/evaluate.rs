//! Gives each node its value, one strongly connected component at a time.

use crate::expr::Node;
use crate::{Expr, Result, Role, Stop, System, World};
use bllp_poly::{Poly, Var};
use smallvec::SmallVec;

/// Past this degree in a count that the caller chooses, the count is fixed at 1.
const MAX_COUNT_DEGREE: u32 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    New,
    /// Visited, with its number in the search; its component is not complete.
    Open(u32),
    Solved,
}

/// The state of Tarjan's search.
#[derive(Default)]
struct Search {
    visited: u32,
    /// Finished nodes whose component is not complete, parts before wholes.
    waiting: Vec<Expr>,
}

impl System<'_> {
    pub(crate) fn forget_values(&mut self) {
        self.marks.clear();
        self.values.clear();
    }

    /// The value as it stands, final or not.
    pub(crate) fn current(&self, expr: Expr) -> &Poly {
        self.as_known(expr)
            .unwrap_or_else(|| &self.values[expr.at()])
    }

    pub(crate) fn is_solved(&self, expr: Expr) -> bool {
        self.as_known(expr).is_some() || self.marks.get(expr.at()) == Some(&Mark::Solved)
    }

    /// The value in the least solution.
    pub fn value(&mut self, expr: Expr) -> Result<Poly> {
        self.settle(expr)?;
        Ok(self.current(expr).clone())
    }

    pub fn value_in(&mut self, expr: Expr, world: World) -> Result<Poly> {
        self.settle(expr)?;
        self.normalize(self.current(expr), world)
    }

    pub(crate) fn settle(&mut self, expr: Expr) -> Result<()> {
        if self.is_solved(expr) {
            return Ok(());
        }
        self.marks.resize(self.nodes.len(), Mark::New);
        self.values.resize(self.nodes.len(), Poly::zero());
        let result = self.visit(expr, &mut Search::default());
        if result.is_err() {
            // An error report goes on to ask for other values.
            self.budget.spend(self.marks.len() / 16).ok();
            self.marks
                .iter_mut()
                .filter(|mark| **mark != Mark::Solved)
                .for_each(|mark| *mark = Mark::New);
        }
        result.map(drop)
    }

    /// Returns the lowest open node that `expr` reaches.
    fn visit(&mut self, expr: Expr, search: &mut Search) -> Result<u32> {
        let (number, first_waiting) = (search.visited, search.waiting.len());
        search.visited += 1;
        self.marks[expr.at()] = Mark::Open(number);
        let mut lowest = u32::MAX;
        for input in self.inputs(expr) {
            lowest = lowest.min(match self.marks[input.at()] {
                Mark::New => self.visit(input, search)?,
                Mark::Open(other) => other,
                Mark::Solved => continue,
            });
        }
        if lowest == u32::MAX {
            self.recompute(expr)?;
            self.marks[expr.at()] = Mark::Solved;
            return Ok(u32::MAX);
        }
        search.waiting.push(expr);
        if lowest < number {
            return Ok(lowest);
        }
        let cycle = search.waiting.split_off(first_waiting);
        self.solve_cycle(&cycle)?;
        cycle
            .iter()
            .for_each(|node| self.marks[node.at()] = Mark::Solved);
        Ok(u32::MAX)
    }

    /// The nodes, known ones aside, from which the value of `expr` is computed.
    pub(crate) fn inputs(&self, expr: Expr) -> SmallVec<[Expr; 8]> {
        let mut inputs = SmallVec::new();
        match &self.nodes[expr.at()] {
            Node::Known(_) => {}
            Node::Later(_, a) | Node::Round { count: a, .. } => inputs.push(*a),
            Node::Add(a, b)
            | Node::Mul(a, b)
            | Node::Sum {
                bound: a, body: b, ..
            } => inputs.extend([*a, *b]),
            Node::Substitute(body, with) => {
                inputs.extend(with.iter().map(|entry| entry.1).chain([*body]))
            }
            Node::Unknown(at) => {
                inputs.extend(self.bounds_on_sums(self.unknowns[*at].world));
                for &bound in &self.unknowns[*at].bounds {
                    let constraint = &self.constraints[bound as usize];
                    inputs.extend([
                        constraint.lesser,
                        constraint.target.scale,
                        constraint.target.offset,
                    ]);
                    inputs.extend(
                        constraint
                            .target
                            .pattern
                            .iter()
                            .flat_map(|p| p.iter())
                            .map(|entry| entry.1),
                    );
                    inputs.extend(
                        constraint
                            .escaping
                            .iter()
                            .filter_map(|&var| self.role(var)?.bound()),
                    );
                }
            }
        }
        inputs.retain(|input| self.as_known(*input).is_none());
        inputs
    }

    /// Computes a node from the current values of its inputs. Says whether it changed.
    pub(crate) fn recompute(&mut self, expr: Expr) -> Result<bool> {
        let value = match &self.nodes[expr.at()] {
            Node::Known(_) => return Ok(false),
            Node::Unknown(at) => self.least_cover(*at)?,
            Node::Later(_, definition) => self.current(*definition).clone(),
            Node::Add(a, b) => self.current(*a) + self.current(*b),
            Node::Mul(a, b) => self.multiply(self.current(*a), self.current(*b))?,
            Node::Sum { index, bound, body } => {
                let (bound, body) = (self.current(*bound), self.current(*body));
                self.budget
                    .spend(bound.terms().len() * body.terms().len())?;
                body.sum(*index, bound)?
            }
            Node::Substitute(body, with) => self.compose(self.current(*body), with)?,
            Node::Round { count, .. } if self.current(*count).is_below(&Poly::one()) => {
                Poly::zero()
            }
            Node::Round { index, .. } => (*index).into(),
        };
        self.budget.spend(1 + value.terms().len())?;
        if value.degree() > MAX_COUNT_DEGREE {
            let steep = self.counts_above(&value, MAX_COUNT_DEGREE);
            if !steep.is_empty() {
                return Err(Stop::Pin(steep));
            }
        }
        let changed = self.values[expr.at()] != value;
        self.values[expr.at()] = value;
        Ok(changed)
    }

    pub(crate) fn multiply(&self, a: &Poly, b: &Poly) -> Result<Poly> {
        self.budget.spend(a.terms().len() * b.terms().len())?;
        Ok(a.times(b)?)
    }

    /// `poly[with]`, at the current values.
    pub(crate) fn compose(&self, poly: &Poly, with: &[(Var, Expr)]) -> Result<Poly> {
        let result =
            poly.substitute(|var| with.iter().find(|e| e.0 == var).map(|e| self.current(e.1)))?;
        self.budget
            .spend(poly.terms().len() + result.terms().len() * result.degree() as usize)?;
        Ok(result)
    }

    /// The counts of the caller in which `poly` has a higher degree than `degree`.
    pub(crate) fn counts_above(&self, poly: &Poly, degree: u32) -> Vec<Var> {
        let mut vars = poly.vars();
        vars.retain(|&var| {
            matches!(self.role(var), Some(Role::CountParameter)) && poly.degree_in(var) > degree
        });
        vars
    }
}
