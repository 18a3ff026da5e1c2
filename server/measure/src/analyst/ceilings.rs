//! Polynomial bounds on outputs, each looked for when something needs it.

use super::raises::{Raising, rising};
use super::recurrence::{Demand, Wanted};
use super::{Analyst, At, END, Node};
use crate::miss::{Miss, Result};
use crate::{Growth, Output};
use bllp_facts::{Bound, Call, Ceiling, MODELS, Raise, Raises, Var};
use dashu_int::IBig;

pub(crate) const HIGHEST: Growth = Growth::new(6, 0);

impl<'a> Analyst<'a> {
    /// The position of a ceiling on an output, among those of its procedure.
    pub(super) fn ceiling(&mut self, node: Node) -> Result<usize> {
        match self.ceilings.get(&node) {
            Some(Some(known)) => return known.clone(),
            Some(None) => return Err(self.no_ceiling(node)),
            None => {}
        }
        let mut nodes = Vec::new();
        let result = self.find_ceilings(node, &mut nodes);
        for &(other, at) in &nodes {
            match result {
                Ok(()) => self.ceilings.insert(other, Some(Ok(at))),
                Err(_) => self.ceilings.remove(&other),
            };
        }
        let result = result.map(|()| nodes[0].1);
        self.ceilings.insert(node, Some(result.clone()));
        result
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

    /// Solves for one output together with those that its recursive calls add to it.
    fn find_ceilings(&mut self, first: Node, nodes: &mut Vec<(Node, usize)>) -> Result<()> {
        self.reserve(first, nodes);
        let (mut demands, mut owner) = (Vec::new(), 0);
        while let Some(&((procedure, output), _)) = nodes.get(owner) {
            for path in self.live[procedure].clone() {
                demands.push(self.demand(owner, (procedure, path), output, nodes)?);
            }
            owner += 1;
        }
        let (class, procedures) = (
            self.class(first),
            nodes.iter().map(|node| node.0.0).collect::<Vec<_>>(),
        );
        let is_nested = demands.iter().any(|demand| demand.calls.len() > 1);
        // A root with a constant bound may well call something that has none.
        let is_limited = class == Output::Cost && (first.0 == 0 || self.limit.power > 0);
        let limit = if is_limited { self.limit } else { HIGHEST };
        let wanted = Wanted {
            limit,
            has_logs: true,
            has_refunds: class == Output::Cost && is_nested,
        };
        let solutions = self.solve(&procedures, &mut demands, wanted)?;
        for (&((procedure, _), at), (bound, refund)) in
            nodes.iter().zip(solutions.ok_or(self.no_ceiling(first))?)
        {
            let raises = vec![Raises::new(); self.procedures[procedure].paths.len()];
            let ceiling = &mut self.claims[procedure].ceilings[at];
            *ceiling = Ceiling {
                output: ceiling.output,
                bound,
                refund,
                raises,
            };
        }
        for Demand {
            owner, at, raises, ..
        } in demands
        {
            self.claims[at.0].ceilings[nodes[owner].1].raises[at.1] = raises;
        }
        Ok(())
    }

    fn reserve(&mut self, node: Node, nodes: &mut Vec<(Node, usize)>) -> usize {
        nodes
            .iter()
            .position(|own| own.0 == node)
            .unwrap_or_else(|| {
                let ceilings = &mut self.claims[node.0].ceilings;
                nodes.push((node, ceilings.len()));
                ceilings.push(Ceiling {
                    output: node.1,
                    bound: Bound::new(),
                    refund: Vec::new(),
                    raises: Vec::new(),
                });
                self.ceilings.insert(node, None);
                nodes.len() - 1
            })
    }

    fn demand(
        &mut self,
        owner: usize,
        at: At,
        output: Var,
        nodes: &mut Vec<(Node, usize)>,
    ) -> Result<Demand<'a>> {
        let mut raising = self.raising(at)?;
        let mut terms = self.scene(at, 0, &Raises::new())?.output(output)?;
        terms.retain(|term| {
            !term.0.is_zero()
                && term
                    .1
                    .iter()
                    .all(|&var| self.raised_constant(at, var) != Some(0))
        });
        // The last factor that is not a constant may be an unknown of this search.
        let open = |factors: &[Var]| {
            factors
                .iter()
                .rposition(|&var| self.raised_constant(at, var).is_none())
        };
        let opens: Vec<_> = terms
            .iter()
            .map(|term| open(&term.1).filter(|_| term.0 > IBig::ZERO))
            .collect();
        let mut fixed: Vec<Var> = self
            .path(at)
            .calls()
            .flat_map(|call| call.1.inputs.iter().flat_map(rising))
            .collect();
        for ((_, factors), open) in terms.iter().zip(&opens) {
            fixed.extend(&factors[..open.unwrap_or(0)]);
        }
        let (mut known, mut calls) = (Vec::new(), Vec::new());
        for ((amount, mut factors), open) in terms.into_iter().zip(opens) {
            let unknown = open.filter(|&open| !fixed.contains(&factors[open]));
            let unknown = unknown.and_then(|open| {
                Some((open, self.unknown(&raising, factors[open], (at.0, output))?))
            });
            if let Some((open, (call, node))) = unknown {
                let (var, template) = (factors.remove(open), self.reserve(node, nodes));
                if !raising.is_raised(var) {
                    raising
                        .raises
                        .push((var, Raise::Ceiling(nodes[template].1)));
                }
                calls.push((amount, factors, template, call));
            } else {
                known.push((amount, factors));
            }
        }
        let all = known
            .iter()
            .map(|term| (&term.0, &term.1))
            .chain(calls.iter().map(|term| (&term.0, &term.1)));
        for &var in all
            .filter(|term| *term.0 > IBig::ZERO)
            .flat_map(|term| term.1)
        {
            self.raise(&mut raising, var)?;
        }
        Ok(Demand {
            owner,
            at,
            until: END,
            raises: raising.raises,
            known,
            calls,
        })
    }

    /// The recursive call whose output this is, if that is to be bounded along with `target`.
    fn unknown(&self, raising: &Raising, var: Var, target: Node) -> Option<(&'a Call, Node)> {
        let (call, node) = self.output_of(raising.at, var)?;
        let is_alike = self.class(node) == self.class(target)
            && (self.class(node) != Output::Result || node == target || !raising.is_bounded(var));
        let is_open = self.ceilings.get(&node).is_none_or(Option::is_none);
        (self.is_recursive(target.0, call) && is_alike && is_open).then_some((call, node))
    }

    /// A ceiling on a resource of the root, with its coefficients rounded up.
    pub(crate) fn root_ceiling(&mut self, resource: usize) -> Result<Ceiling> {
        let at = self.ceiling((0, self.inputs(0).end + resource))?;
        let mut ceiling = self.claims[0].ceilings[at].clone();
        ceiling
            .bound
            .iter_mut()
            .for_each(|term| term.0 = term.0.ceil().into());
        Ok(ceiling)
    }

    /// A ceiling of the root, as it is given. Only the kernel finds out whether it holds.
    pub(crate) fn state(&mut self, output: Var, bound: Bound) -> Result<Ceiling> {
        let mut raises = vec![Raises::new(); self.procedures[0].paths.len()];
        for path in self.live[0].clone() {
            raises[path] = self.demand(0, (0, path), output, &mut Vec::new())?.raises;
        }
        Ok(Ceiling {
            output,
            bound,
            refund: Vec::new(),
            raises,
        })
    }
}
