//! Commutations, and how they turn any cut into a logical one.

use super::{Proof, Rule};
use crate::invalid::{Invalid, Result, require};
use crate::recurse;

impl Proof {
    /// Exchanges the rule at the end of a path with the last rule of one of its premises.
    ///
    /// Neither is a box, and the lower one uses nothing that the upper one gives. The conclusion
    /// and the weight stay the same.
    pub fn commute(&self, path: &[usize], premise: usize) -> Result<Self> {
        self.change(path, |lower| Ok(lower.lift(premise)?.0))
    }

    /// Moves the last rule up into a premise. Also tells which premise of the result it now ends.
    fn lift(&self, at: usize) -> Result<(Self, usize)> {
        let mut upper = self.premise(at)?.clone();
        let is_box = |proof: &Self| matches!(proof.rule(), Rule::Promotion(_));
        let can_move = !is_box(self) && !is_box(&upper) && !upper.premises().is_empty();
        require(can_move, "a commutation crosses no box and no leaf")?;
        if let Rule::Forall(atom) = *upper.rule() {
            let beside = self.premises().iter().flat_map(Self::conclusion);
            if beside
                .chain(self.gives())
                .any(|o| o.formula.mentions(atom.var))
            {
                upper = upper.with_fresh_binder()?;
            }
        }
        let side = match self.uses().get(at) {
            Some(&port) => upper.premise_with(port)?,
            None => 0,
        };
        let lifted = self.with_premise(at, upper.premises()[side].clone())?;
        Ok((upper.with_premise(side, lifted)?, side))
    }

    /// Commutes rules until the cut at the end of a path is logical, and gives its new path.
    pub fn expose(&self, path: &[usize]) -> Result<(Self, Vec<usize>)> {
        let mut moved = path.to_vec();
        let exposed = self.change(path, |cut| cut.expose_last(&mut moved))?;
        Ok((exposed, moved))
    }

    fn expose_last(&self, path: &mut Vec<usize>) -> Result<Self> {
        let (Rule::Cut, [negative, positive]) = (self.rule(), self.premises()) else {
            return Err(Invalid::Violates("the path ends at a cut"));
        };
        if self.reduction().is_some() {
            return Ok(self.clone());
        }
        let (lifted, side) = if !negative.introduces(self.uses()[0]) {
            self.lift(0)?
        } else if !positive.introduces(self.uses()[1]) {
            self.lift(1)?
        } else {
            self.with_premise(1, positive.hoist()?)?.lift(1)?
        };
        path.push(side);
        lifted.with_premise(side, recurse(|| lifted.premises()[side].expose_last(path))?)
    }

    /// Brings down, through `⊗` and `∃`, a rule that keeps this proof from being a ⊗-tree.
    fn hoist(&self) -> Result<Self> {
        let at = self.premises().iter().position(|p| !p.is_tensor_tree());
        match (self.rule(), at) {
            (Rule::Tensor | Rule::Exists(_), Some(at)) => {
                let premise = recurse(|| self.premises()[at].hoist())?;
                Ok(self.with_premise(at, premise)?.lift(at)?.0)
            }
            _ => Ok(self.clone()),
        }
    }
}
