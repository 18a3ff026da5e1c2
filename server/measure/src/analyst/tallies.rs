//! Constant and linear bounds on resources.
//!
//! The linear bounds that hold by induction form a polyhedron of coefficients. Its vertices are the
//! best ones, with and without refunds, and each caller uses what suits it.

use super::ceilings::State;
use super::{Analyst, At, END, Node};
use crate::geometry::{Cone, Generators, Row, Space};
use crate::graph::components;
use crate::miss::{Result, optional};
use bllp_facts::{Ceiling, Linear, MODELS, Raise, Raises, Tally, Var};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

const MAX_LINEAR_BOUNDS: usize = 6;

impl<'a> Analyst<'a> {
    fn tally(&self, at: At, output: Var) -> &'a Tally {
        &self.path(at).tallies[output - self.inputs(at.0).end]
    }

    fn resources(&self, procedure: usize) -> std::ops::Range<Var> {
        self.inputs(procedure).end..self.results(procedure).start
    }

    /// The constant bound on an output, and its position among the ceilings.
    fn constant(&self, node: Node) -> Option<(u64, usize)> {
        let &State::Found(at) = self.ceilings.get(&node)? else {
            return None;
        };
        match &self.claims[node.0].ceilings[at] {
            Ceiling { bound, refund, .. }
                if refund.is_empty() && bound.iter().all(|term| term.1.is_empty()) =>
            {
                Some((
                    bound
                        .first()
                        .map_or(Some(0), |term| term.0.ceil().try_into().ok())?,
                    at,
                ))
            }
            _ => None,
        }
    }

    /// Finds the resources that have a constant bound. Every claim raises those.
    pub(super) fn find_constants(&mut self, group: &[usize]) {
        let nodes: Vec<Node> = group
            .iter()
            .flat_map(|&own| self.resources(own).map(move |output| (own, output)))
            .collect();
        let mut values: FxHashMap<Node, Option<u64>> =
            nodes.iter().map(|&node| (node, Some(0))).collect();
        for round in 0.. {
            let mut is_stable = true;
            for &node in &nodes {
                let value_of = |at: At, var: Var| {
                    let node = self.output_of(at, var)?.1;
                    values
                        .get(&node)
                        .copied()
                        .unwrap_or_else(|| Some(self.constant(node)?.0))
                };
                let each = |&path: &usize| {
                    evaluate(self.tally((node.0, path), node.1), |var| {
                        value_of((node.0, path), var)
                    })
                };
                let value = self.live[node.0]
                    .iter()
                    .map(each)
                    .try_fold(0, |most, own| Some(own?.max(most)));
                if values[&node].is_some() && values[&node] != value {
                    values.insert(node, value.filter(|_| round <= nodes.len().min(12)));
                    is_stable = false;
                }
            }
            if is_stable {
                break;
            }
        }
        let found: Vec<_> = nodes
            .into_iter()
            .filter_map(|node| Some((node, values[&node]?)))
            .collect();
        // The root's paths may be bounded better by their facts.
        for &((procedure, output), value) in found.iter().filter(|own| own.0.0 > 0) {
            let ceilings = &mut self.claims[procedure].ceilings;
            self.ceilings
                .insert((procedure, output), State::Found(ceilings.len()));
            ceilings.push(Ceiling {
                output,
                bound: vec![(value.into(), Vec::new())],
                refund: Vec::new(),
                raises: Vec::new(),
            });
        }
        for &member in group {
            let raises = |path: usize| -> Raises {
                let outputs = self
                    .path((member, path))
                    .calls()
                    .flat_map(|call| call.1.outputs.clone());
                let raise = |var| {
                    Some((
                        var,
                        Raise::Ceiling(self.constant(self.output_of((member, path), var)?.1)?.1),
                    ))
                };
                outputs.filter_map(raise).collect()
            };
            let counts: Vec<_> = (0..self.procedures[member].paths.len())
                .map(raises)
                .collect();
            let claim = &mut self.claims[member];
            claim
                .ceilings
                .iter_mut()
                .filter(|own| own.raises.is_empty())
                .for_each(|own| own.raises.clone_from(&counts));
            claim.counts = counts;
        }
    }

    /// Adds the linear facts about the counts of entries, or about one model, to every procedure.
    pub(crate) fn find_linear_bounds(&mut self, model: Option<usize>) -> Result<()> {
        for group in self
            .groups
            .clone()
            .into_iter()
            .filter(|group| *group != [0])
        {
            let is_wanted = |&(procedure, output): &Node| {
                let resource = output - self.inputs(procedure).end;
                model.map_or(resource >= MODELS.len(), |model| resource == model)
                    && !self.is_constant((procedure, output))
            };
            let nodes = group
                .iter()
                .flat_map(|&own| self.resources(own).map(move |output| (own, output)));
            let nodes: Vec<Node> = nodes.filter(is_wanted).collect();
            let needed = |at: usize| {
                let (procedure, output) = nodes[at];
                let of_path = |&path: &usize| {
                    let vars = self
                        .tally((procedure, path), output)
                        .iter()
                        .flat_map(|term| &term.1);
                    vars.filter_map(|&var| self.output_of((procedure, path), var))
                        .collect::<Vec<_>>()
                };
                let needed = self.live[procedure].iter().flat_map(of_path);
                needed
                    .filter_map(|own| nodes.iter().position(|&node| node == own.1))
                    .collect::<Vec<_>>()
            };
            for component in components(nodes.len(), needed) {
                let component: Vec<_> = component.into_iter().map(|at| nodes[at]).collect();
                let question: Vec<_> = (component.iter())
                    .map(|&(procedure, output)| (self.place_in_group(procedure), output))
                    .collect();
                let bounds =
                    self.remembered(group[0], question, |own| own.linear_bounds(&component));
                for (member, fact) in optional(bounds)?.unwrap_or_default() {
                    let procedure = group[member];
                    let reached = self.claims[procedure]
                        .facts
                        .iter_mut()
                        .filter(|facts| facts.first() != Some(&Linear::number(-1)));
                    reached.for_each(|facts| facts.push(fact.clone()));
                }
            }
        }
        Ok(())
    }

    /// Whether `find_constants` bounded it.
    fn is_constant(&self, node: Node) -> bool {
        self.constant(node).is_some()
    }

    /// Each with the position of its procedure in the group.
    fn linear_bounds(&self, nodes: &[Node]) -> Result<Vec<(usize, Linear)>> {
        // A bound in an integer result would rest on its arithmetic, and so on no overflow.
        let measures = |procedure: usize| {
            let (own, first) = (&self.procedures[procedure], self.results(procedure).start);
            let is_safe = |var: &Var| {
                var.checked_sub(first).is_none_or(|result| {
                    own.results
                        .get(result)
                        .is_some_and(|result| !result.is_signed())
                })
            };
            self.measures[procedure]
                .iter()
                .copied()
                .filter(is_safe)
                .collect::<Vec<_>>()
        };
        // After the scale, each node has its constant and a coefficient for each measure.
        let mut firsts = vec![1];
        nodes
            .iter()
            .for_each(|node| firsts.push(firsts[firsts.len() - 1] + 1 + measures(node.0).len()));
        let dimensions = firsts[nodes.len()];
        let mut constraints = Generators::default();
        for (number, &(procedure, output)) in nodes.iter().enumerate() {
            for at in self.live[procedure].iter().map(|&path| (procedure, path)) {
                let mut slack = vec![Linear::default(); dimensions];
                let mut add = |node: usize, times: &IBig, values: Vec<Linear>| {
                    for (place, value) in slack[firsts[node]..]
                        .iter_mut()
                        .zip([Linear::number(1)].iter().chain(&values))
                    {
                        *place = &*place + &(value * times);
                    }
                };
                add(
                    number,
                    &IBig::ONE,
                    self.values_at(at, &measures(procedure), &[]),
                );
                let (mut known, Some(tally)) = (Linear::default(), self.linear_tally(at, output))
                else {
                    return Ok(Vec::new());
                };
                known.constant = tally.constant.clone();
                for (var, times) in tally.terms() {
                    let unknown = self.output_of(at, *var).and_then(|(call, node)| {
                        Some((call, nodes.iter().position(|&own| own == node)?))
                    });
                    match unknown {
                        Some((call, node)) => {
                            let values = call.values();
                            add(
                                node,
                                &-times,
                                measures(call.callee)
                                    .into_iter()
                                    .map(|var| values[var].clone())
                                    .collect(),
                            );
                        }
                        None => known = &known + &(&Linear::var(*var) * times),
                    }
                }
                slack[0] = -&known;
                let (scene, spent) = (
                    self.scene(at, END, &self.claims[procedure].counts[at.1])?,
                    known.vars().collect::<Vec<_>>(),
                );
                let space = Space::new(
                    &scene,
                    slack.iter().flat_map(Linear::vars),
                    &spent,
                    self.budget,
                )?;
                for region in space.regions() {
                    let image = space.image(region, &slack, self.budget)?;
                    constraints
                        .lines
                        .extend(image.lines.iter().map(|row| &row[1..]));
                    constraints
                        .rays
                        .extend(image.rays.iter().map(|row| &row[1..]));
                }
            }
        }
        let scale: Row = (0..dimensions).map(|at| i64::from(at == 0)).collect();
        constraints.rays.push(&scale);
        constraints.rays.sort_and_dedup();
        let rays = Cone::new(dimensions, &constraints, self.budget)?
            .generators
            .rays;
        let mut vertices: Vec<_> = rays.iter().filter(|ray| ray[0] > 0).collect();
        vertices.sort_by_cached_key(|ray| {
            ray.iter()
                .map(|entry| u128::from(entry.unsigned_abs()))
                .sum::<u128>()
        });
        let fact = |vertex: &[i64], number: usize| {
            let ((procedure, output), own) = (nodes[number], &vertex[firsts[number]..]);
            let terms = measures(procedure)
                .into_iter()
                .zip(own[1..].iter().map(|&factor| IBig::from(factor)));
            (
                self.place_in_group(procedure),
                Linear::new(
                    terms.chain([(output, -IBig::from(vertex[0]))]),
                    own[0].into(),
                ),
            )
        };

        let mut facts: Vec<_> = vertices
            .iter()
            .take(MAX_LINEAR_BOUNDS)
            .flat_map(|vertex| (0..nodes.len()).map(|number| fact(vertex, number)))
            .collect();
        facts.sort_unstable();
        facts.dedup();
        Ok(facts)
    }

    /// A tally with its constants put in. None if it still has a product.
    fn linear_tally(&self, at: At, output: Var) -> Option<Linear> {
        let mut sum = Linear::default();
        for (amount, factors) in self.tally(at, output) {
            let (mut amount, mut open) = (IBig::from(*amount), Vec::new());
            for &var in factors {
                match self.raised_constant(at, var) {
                    Some(constant) => amount *= constant,
                    None => open.push(var),
                }
            }
            sum = match open[..] {
                _ if amount.is_zero() => continue,
                [] => &sum + &Linear::number(amount),
                [var] => &sum + &(&Linear::var(var) * &amount),
                _ => return None,
            };
        }
        Some(sum)
    }

    /// The constant that every claim raises a variable to.
    pub(super) fn raised_constant(&self, at: At, var: Var) -> Option<u64> {
        self.claims[at.0].counts[at.1]
            .iter()
            .find(|raise| raise.0 == var)?;
        Some(self.constant(self.output_of(at, var)?.1)?.0)
    }
}

/// None stands for no bound.
fn evaluate(tally: &Tally, value_of: impl Fn(Var) -> Option<u64>) -> Option<u64> {
    tally.iter().try_fold(0_u64, |sum, (amount, factors)| {
        let values: Vec<_> = factors.iter().map(|&var| value_of(var)).collect();
        if values.contains(&Some(0)) {
            return Some(sum);
        }
        sum.checked_add(
            values
                .into_iter()
                .try_fold(*amount, |product, value| product.checked_mul(value?))?,
        )
    })
}
