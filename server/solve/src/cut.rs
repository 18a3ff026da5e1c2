//! Which unknowns of a cycle the linear program chooses.

use crate::{Expr, Result, System};
use rustc_hash::FxHashMap;

/// Some nodes, split so that the cut ones break every cycle among the others.
pub(crate) struct Cut {
    /// The unknowns whose coefficients the linear program chooses.
    pub(crate) unknowns: Vec<Expr>,
    /// The other nodes, parts before wholes.
    pub(crate) order: Vec<Expr>,
}

impl System<'_> {
    /// An unknown with only plain bounds is just their maximum, and need not be cut.
    pub(crate) fn cut(&self, nodes: &[Expr]) -> Result<Cut> {
        let is_plain = |&at: &u32| {
            let own = &self.constraints[at as usize];
            own.greater == self.unknowns[own.target.unknown].expr
                && own.escaping.is_empty()
                && !self.is_shifted(at as usize)
        };
        let must_cut = |node: &Expr| {
            self.unknown_at(*node)
                .is_some_and(|u| u.is_visible || !u.bounds.iter().all(is_plain))
        };
        let mut cut = Cut {
            unknowns: nodes.iter().copied().filter(must_cut).collect(),
            order: Vec::new(),
        };
        loop {
            self.budget.spend(nodes.len())?;
            let mut pending: FxHashMap<Expr, bool> =
                nodes.iter().map(|&node| (node, false)).collect();
            cut.unknowns
                .iter()
                .for_each(|node| _ = pending.remove(node));
            cut.order.clear();
            let mut path = Vec::new();
            match nodes
                .iter()
                .find_map(|&node| self.sort(node, &mut pending, &mut path, &mut cut.order))
            {
                Some(looping) => cut.unknowns.push(looping),
                None => return Ok(cut),
            }
        }
    }

    /// Depth-first order. Returns an unknown on a cycle that is not cut yet.
    fn sort(
        &self,
        node: Expr,
        pending: &mut FxHashMap<Expr, bool>,
        path: &mut Vec<Expr>,
        order: &mut Vec<Expr>,
    ) -> Option<Expr> {
        if std::mem::replace(pending.get_mut(&node)?, true) {
            let from = path.iter().rposition(|&other| other == node)?;
            return path[from..]
                .iter()
                .copied()
                .find(|&other| self.unknown_at(other).is_some());
        }
        path.push(node);
        if let Some(looping) = self
            .inputs(node)
            .into_iter()
            .find_map(|input| self.sort(input, pending, path, order))
        {
            return Some(looping);
        }
        path.pop();
        pending.remove(&node);
        order.push(node);
        None
    }
}
