//! Which cuts a proof has, and the strategy under which its weight falls.

use super::{Port, Proof, Reduction, Rule};
use crate::Labelled;
use crate::invalid::Result;
use rustc_hash::{FxHashMap, FxHashSet};

/// An instance of the cut rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cut {
    /// Where it is.
    pub path: Vec<usize>,
    /// The step that it takes once commutations have made it logical.
    pub reduction: Reduction,
    /// Whether it is in no box.
    pub is_external: bool,
    /// False if it opens, splits or digs a ⊗-tree with a negative formula that ends in a cut.
    pub is_special: bool,
}

/// One step of cut elimination.
#[derive(Clone, Debug)]
pub struct Step {
    /// The logical step.
    pub reduction: Reduction,
    /// The negative formula of the cut.
    pub formula: Labelled,
    /// How many rules the cut passed on its way up, before it was logical.
    pub commutations: usize,
    /// The result.
    pub proof: Proof,
}

/// A proof seen as a net: who gives each formula, and whether it ends in a cut.
#[derive(Default)]
struct Net<'a> {
    givers: FxHashMap<Port, &'a Proof>,
    active: FxHashSet<Port>,
    /// Each rule's parent in this list, and its position among that rule's premises.
    parents: Vec<Option<(usize, usize)>>,
    /// Each cut with its position in `parents`, and whether it is external.
    cuts: Vec<(&'a Proof, usize, bool)>,
}

impl<'a> Net<'a> {
    fn of(proof: &'a Proof, enters_boxes: bool) -> Self {
        let mut net = Self::default();
        let mut pending = vec![(proof, None, true)];
        while let Some((proof, parent, is_external)) = pending.pop() {
            let (id, gives) = (net.parents.len(), proof.gives());
            net.parents.push(parent);
            net.givers.extend(gives.iter().map(|o| (o.port, proof)));
            for (at, &port) in proof.uses().iter().enumerate() {
                let below = gives.get(at).or(gives.last());
                if below.is_none_or(|below| net.active.contains(&below.port)) {
                    net.active.insert(port);
                }
            }
            if *proof.rule() == Rule::Cut {
                net.cuts.push((proof, id, is_external));
            }
            let is_box = matches!(proof.rule(), Rule::Promotion(_));
            if enters_boxes || !is_box {
                let premises = proof.premises().iter().enumerate().rev();
                pending.extend(premises.map(|(at, p)| (p, Some((id, at)), is_external && !is_box)));
            }
        }
        net
    }

    fn reduction(&self, cut: &Proof) -> Reduction {
        let giver = |at: usize| self.givers[&cut.uses()[at]].rule();
        Reduction::between(giver(0), giver(1))
    }

    fn is_special(&self, cut: &Proof) -> bool {
        use Reduction::{Contraction, Dereliction, Digging};
        if !matches!(self.reduction(cut), Dereliction | Contraction | Digging) {
            return true;
        }
        let mut branches = vec![cut.uses()[1]];
        while let Some(port) = branches.pop() {
            let giver = self.givers[&port];
            if let Rule::Tensor | Rule::Exists(_) = giver.rule() {
                branches.extend(giver.uses());
            } else if (giver.gives().iter())
                .any(|o| o.port != port && self.active.contains(&o.port))
            {
                return false;
            }
        }
        true
    }

    fn path(&self, id: usize) -> Vec<usize> {
        let steps = std::iter::successors(self.parents[id], |step| self.parents[step.0]);
        let mut path: Vec<usize> = steps.map(|step| step.1).collect();
        path.reverse();
        path
    }
}

impl Proof {
    /// Every cut, from the conclusion upward.
    pub fn cuts(&self) -> Vec<Cut> {
        let net = Net::of(self, true);
        let describe = |&(cut, id, is_external): &(&Self, usize, bool)| Cut {
            path: net.path(id),
            reduction: net.reduction(cut),
            is_external,
            is_special: net.is_special(cut),
        };
        net.cuts.iter().map(describe).collect()
    }

    /// Makes the cut at the end of a path logical, and fires it. The cut may be in a box, and need
    /// not be special; then the weight may grow.
    pub fn eliminate(&self, path: &[usize]) -> Result<Step> {
        let (exposed, moved) = self.expose(path)?;
        let (proof, cut) = (exposed.reduce(&moved)?, exposed.at(&moved)?);
        Ok(Step {
            reduction: Reduction::between(cut.premises()[0].rule(), cut.premises()[1].rule()),
            formula: cut.used(0)?.clone(),
            commutations: moved.len() - path.len(),
            proof,
        })
    }

    /// Eliminates the lowest external special cut, which strictly lowers the weight. None if every
    /// cut is in a box: among external cuts one is always special.
    pub fn step(&self) -> Result<Option<Step>> {
        let net = Net::of(self, false);
        let special = net.cuts.iter().find(|cut| net.is_special(cut.0));
        special
            .map(|cut| self.eliminate(&net.path(cut.1)))
            .transpose()
    }
}
