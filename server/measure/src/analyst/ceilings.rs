//! Polynomial bounds on outputs, each looked for when something needs it.

use super::raises::Raising;
use super::recurrence::{Demand, Recurrent, Solution, Wanted};
use super::{Analyst, At, END, Node};
use crate::miss::{Miss, Result};
use crate::{Growth, Output};
use bllp_facts::{Bound, Ceiling, Linear, MODELS, Polynomial, Raise, Raises, Var};
use dashu_int::IBig;
use dashu_ratio::RBig;

pub(crate) const HIGHEST: Growth = Growth::new(6, 0);

/// How far the search for one ceiling has come. The number is its position in the claim.
pub(super) enum State {
    Reserved(usize),
    Found(usize),
    Missed(Miss),
}

impl<'a> Analyst<'a> {
    /// The position of a ceiling on an output, among those of its procedure.
    pub(super) fn ceiling(&mut self, node: Node) -> Result<usize> {
        match self.ceilings.get(&node) {
            Some(State::Found(at)) => return Ok(*at),
            Some(State::Missed(miss)) => return Err(miss.clone()),
            Some(State::Reserved(_)) => return Err(self.no_ceiling(node)),
            None => {}
        }
        let outer = std::mem::take(&mut self.reserved);
        let (at, mut nodes) = (self.reserve(node), vec![node]);
        let mut result = self.find_ceilings(&mut nodes, false);
        if result == Err(Miss::OutOfWork) && self.budget.left() > 0 {
            // The facts of the calls are too many to handle together, so each output gets its own bound.
            nodes.truncate(1);
            result = self.find_ceilings(&mut nodes, true);
        }
        for other in std::mem::replace(&mut self.reserved, outer) {
            if let Some(State::Reserved(at)) = self.ceilings.remove(&other)
                && result.is_ok()
                && nodes.contains(&other)
            {
                self.ceilings.insert(other, State::Found(at));
            }
        }
        if let Err(miss) = &result {
            self.ceilings.insert(node, State::Missed(miss.clone()));
        }
        result.map(|()| at)
    }

    fn class(&self, (procedure, output): Node) -> Output {
        match output - self.inputs(procedure).end {
            resource if resource < MODELS.len() => Output::Cost,
            resource if resource < self.procedures[procedure].resources => Output::Count,
            _ => Output::Result,
        }
    }

    fn no_ceiling(&self, node: Node) -> Miss {
        Miss::Ceiling {
            definition: self.procedures[node.0].definition,
            output: self.class(node),
        }
    }

    /// Solves for the first output, together with those that its recursive calls add to it.
    fn find_ceilings(&mut self, nodes: &mut Vec<Node>, raises_all: bool) -> Result<()> {
        let (first, mut demands, mut owner) = (nodes[0], Vec::new(), 0);
        while let Some(&(procedure, output)) = nodes.get(owner) {
            for path in self.live[procedure].clone() {
                demands.push(self.demand(
                    owner,
                    self.raising((procedure, path), raises_all)?,
                    output,
                    nodes,
                )?);
            }
            owner += 1;
        }
        let class = self.class(first);
        let feeds_a_call = |demand: &Demand<'_>| {
            let first = demand.calls.iter().map(|own| own.call.outputs.start).min();
            let last = self
                .path(demand.at)
                .calls()
                .flat_map(|own| &own.1.inputs)
                .flat_map(Linear::vars)
                .max();
            first.zip(last).is_some_and(|(first, last)| first < last)
        };
        // A root with a constant bound may well call something that has none.
        let is_limited = class == Output::Cost && (first.0 == 0 || self.limit != Growth::default());
        let limit = if is_limited { self.limit } else { HIGHEST };
        // High degrees take most of the work, and seldom close a gap.
        let has_gap = demands.iter().any(|demand| demand.has_gap);
        let wanted = Wanted {
            limit: if has_gap {
                limit.min(Growth::new(2, 0))
            } else {
                limit
            },
            has_logs: true,
            has_refunds: class == Output::Cost && demands.iter().any(feeds_a_call),
            is_whole: first.0 == 0 || class == Output::Result,
        };
        let procedures: Vec<_> = nodes.iter().map(|node| node.0).collect();
        let solutions = self.solve(&procedures, &mut demands, wanted)?;
        for (
            &node,
            Solution {
                bound,
                refund,
                norms,
            },
        ) in nodes.iter().zip(solutions.ok_or(self.no_ceiling(first))?)
        {
            let (at, raises) = (
                self.reserve(node),
                vec![Raises::new(); self.procedures[node.0].paths.len()],
            );
            self.spare_norms.push((node.0, Some(at), norms));
            self.claims[node.0].ceilings[at] = Ceiling {
                output: node.1,
                bound,
                refund,
                raises,
            };
        }
        for Demand {
            owner, at, raises, ..
        } in demands
        {
            let ceiling = self.reserve(nodes[owner]);
            self.claims[at.0].ceilings[ceiling].raises[at.1] = raises;
        }
        Ok(())
    }

    /// The position that a ceiling will have. Until it is found, its bound is 0.
    pub(super) fn reserve(&mut self, node: Node) -> usize {
        if let Some(State::Reserved(at)) = self.ceilings.get(&node) {
            return *at;
        }
        let ceilings = &mut self.claims[node.0].ceilings;
        self.reserved.push(node);
        self.ceilings.insert(node, State::Reserved(ceilings.len()));
        ceilings.push(Ceiling {
            output: node.1,
            bound: Bound::new(),
            refund: Vec::new(),
            raises: Vec::new(),
        });
        ceilings.len() - 1
    }

    fn demand(
        &mut self,
        owner: usize,
        mut raising: Raising,
        output: Var,
        nodes: &mut Vec<Node>,
    ) -> Result<Demand<'a>> {
        let at = raising.at;
        let terms = self.bare_scene(at, &Raises::new())?.output(output)?;
        let counts = |term: &&(IBig, Vec<Var>)| {
            term.0 > IBig::ZERO
                && term
                    .1
                    .iter()
                    .all(|&var| self.raised_constant(at, var) != Some(0))
        };
        let vars: Vec<_> = terms
            .iter()
            .filter(counts)
            .flat_map(|term| term.1.iter().copied())
            .collect();
        raising.target = Some((at.0, output));
        vars.into_iter()
            .try_for_each(|var| self.raise(&mut raising, var))?;
        let mut calls = Vec::new();
        for &(var, node) in &raising.unknowns {
            if !nodes.contains(&node) {
                nodes.push(node);
            }
            let template = nodes.iter().position(|&own| own == node);
            let factor = self.factor(at, &raising.raises, &terms, (var, node))?;
            calls.extend(
                self.output_of(at, var)
                    .zip(template)
                    .map(|((call, _), template)| Recurrent {
                        factor,
                        template,
                        call,
                    }),
            );
        }
        Ok(Demand {
            owner,
            at,
            until: END,
            raises: raising.raises,
            open: raising.open,
            has_gap: raising.has_gap,
            known: terms,
            calls,
        })
    }

    /// What the terms gain with each unit of an unknown. It must not depend on any unknown.
    fn factor(
        &mut self,
        at: At,
        raises: &Raises,
        terms: &[(IBig, Vec<Var>)],
        (var, node): (Var, Node),
    ) -> Result<Polynomial> {
        let mut with = |own: u8, others: u8| -> Result<Polynomial> {
            let mut raises = raises.clone();
            let before: Vec<_> = self
                .claims
                .iter()
                .map(|claim| claim.ceilings.len())
                .collect();
            for raise in &mut raises {
                if let Some((_, other)) = self
                    .output_of(at, raise.0)
                    .filter(|own| self.is_reserved(own.1))
                {
                    let bound = vec![(
                        (if raise.0 == var { own } else { others }).into(),
                        Vec::new(),
                    )];
                    let ceilings = &mut self.claims[other.0].ceilings;
                    raise.1 = Raise::Ceiling(ceilings.len());
                    ceilings.push(Ceiling {
                        output: other.1,
                        bound,
                        refund: Vec::new(),
                        raises: Vec::new(),
                    });
                }
            }
            let sum = self
                .bare_scene(at, &raises)
                .and_then(|mut scene| Ok(scene.upper(terms)?));
            self.claims
                .iter_mut()
                .zip(before)
                .for_each(|(claim, before)| claim.ceilings.truncate(before));
            sum
        };
        let mut gain = |from: u8, others: u8| -> Result<Polynomial> {
            let mut gain = with(from + 1, others)?;
            gain.add(&RBig::NEG_ONE, &with(from, others)?);
            Ok(gain)
        };
        let factor = gain(0, 0)?;
        if factor == gain(7, 7)? {
            Ok(factor)
        } else {
            Err(self.no_ceiling(node))
        }
    }

    fn is_reserved(&self, node: Node) -> bool {
        self.reserved.contains(&node)
    }

    /// The output of a recursive call that a variable is, if that is to be bounded along with the target.
    pub(super) fn unknown(&self, raising: &Raising, var: Var) -> Option<Node> {
        let target = raising.target.filter(|_| !raising.is_raised(var))?;
        let (call, node) = self.output_of(raising.at, var)?;
        let mut recursive = self
            .path(raising.at)
            .calls()
            .filter(|later| self.is_recursive(target.0, later.1));
        let is_passed_on = recursive.any(|later| {
            later
                .1
                .inputs
                .iter()
                .flat_map(Linear::vars)
                .any(|own| own == var)
        });
        let is_alike = match self.class(node) {
            class if class != self.class(target) || is_passed_on => false,
            Output::Cost => true,
            Output::Count | Output::Result => node == target || !raising.is_bounded(var),
        };
        let is_open = self.is_reserved(node) || !self.ceilings.contains_key(&node);
        (self.is_recursive(target.0, call) && is_alike && is_open).then_some(node)
    }

    /// The position of a ceiling of at most this growth on what the root costs in a model.
    pub(crate) fn weight(&mut self, model: usize, limit: Growth) -> Result<usize> {
        self.limit = limit;
        self.find_linear_bounds(Some(model))?;
        self.root_ceiling(model)
    }

    /// The position of a ceiling on a resource of the root.
    pub(crate) fn root_ceiling(&mut self, resource: usize) -> Result<usize> {
        self.ceiling((0, self.inputs(0).end + resource))
    }

    /// Gives each bound its template's other norms, times 0. The prover can then split on their signs,
    /// as the search did.
    pub(crate) fn add_spare_norms(&mut self) {
        for (procedure, ceiling, norms) in std::mem::take(&mut self.spare_norms) {
            let claim = &mut self.claims[procedure];
            let bound = ceiling.map_or(&mut claim.rank, |at| &mut claim.ceilings[at].bound);
            bound.extend(norms.into_iter().map(|norm| (RBig::ZERO, vec![(norm, 1)])));
        }
    }

    /// A ceiling of the root, as it is given. Only the kernel finds out whether it holds.
    pub(crate) fn state(&mut self, output: Var, bound: Bound) -> Result<usize> {
        let mut raises = vec![Raises::new(); self.procedures[0].paths.len()];
        for path in self.live[0].clone() {
            raises[path] = self
                .demand(0, self.raising((0, path), false)?, output, &mut Vec::new())?
                .raises;
        }
        self.claims[0].ceilings.push(Ceiling {
            output,
            bound,
            refund: Vec::new(),
            raises,
        });
        Ok(self.claims[0].ceilings.len() - 1)
    }
}
