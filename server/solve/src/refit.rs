//! Another minimal solution, for when the first fails an upper bound.

use crate::expr::Node;
use crate::{Expr, Kind, Purpose, Result, System};
use rustc_hash::FxHashSet;

impl System<'_> {
    /// Looks for another minimal solution that passes the failed checks.
    pub(crate) fn refit(&mut self, failed: &[usize]) -> Result<bool> {
        let mut kinds: Vec<Kind> = Vec::new();
        for &at in failed {
            kinds.extend(Some(self.checks[at].kind).filter(|kind| !kinds.contains(kind)));
        }
        for kind in kinds {
            let nodes = self.upstream(
                failed
                    .iter()
                    .filter(|&&at| self.checks[at].kind == kind)
                    .map(|&at| self.checks[at].lesser),
                kind,
            );
            let unknowns = || nodes.iter().filter_map(|&node| self.unknown_at(node));
            if !unknowns().any(|u| u.bounds.iter().any(|&c| self.is_shifted(c as usize))) {
                return Ok(false);
            }
            let checks: Vec<usize> = (0..self.checks.len())
                .filter(|&at| self.checks[at].kind == kind)
                .collect();
            let nodes = self.upstream(checks.iter().map(|&at| self.checks[at].lesser), kind);
            if !self.solve_recurrence(&nodes, &checks)? {
                return Ok(false);
            }
            for node in nodes {
                if let Node::Unknown(at) = self.nodes[node.at()] {
                    self.unknowns[at].floor = self.values[node.at()].clone();
                }
            }
        }
        self.solve_unknowns()?;
        Ok(self
            .failed_checks()?
            .into_iter()
            .all(|at| self.checks[at].tag.purpose == Purpose::Wish))
    }

    /// The nodes that `roots` are computed from, up to unknowns of another kind.
    fn upstream(&self, roots: impl Iterator<Item = Expr>, kind: Kind) -> Vec<Expr> {
        let (mut pending, mut seen, mut nodes): (Vec<Expr>, _, _) =
            (roots.collect(), FxHashSet::default(), Vec::new());
        while let Some(node) = pending.pop() {
            let is_open = match &self.nodes[node.at()] {
                Node::Unknown(at) => self.unknowns[*at].kind == kind,
                Node::Known(_) | Node::Later(..) | Node::Round { .. } => false,
                _ => true,
            };
            if is_open && seen.insert(node) {
                nodes.push(node);
                pending.extend(self.inputs(node));
            }
        }
        nodes
    }
}
