//! One constructor for each rule. Each gives the greatest conclusion, at fresh ports;
//! [`Proof::lower`] reaches the others.

use super::{Occurrence, Port, Proof, Rule};
use crate::invalid::Result;
use crate::{Abstraction, Atom, Formula, Labelled, Polarity};
use bllp_poly::{Poly, Var};

impl Proof {
    fn give(
        rule: Rule,
        premises: &[&Self],
        uses: &[Port],
        given: Labelled,
    ) -> Result<(Self, Port)> {
        let given = Occurrence::from(given);
        let port = given.port;
        let premises = premises.iter().copied().cloned().collect();
        Ok((Self::new(rule, premises, uses.to_vec(), vec![given])?, port))
    }

    /// `⊢ N, P`, with the ports of `N` and `P`.
    pub fn axiom(negative: Labelled, positive: Labelled) -> Result<(Self, Port, Port)> {
        let gives: Vec<Occurrence> = vec![negative.into(), positive.into()];
        let (n, p) = (gives[0].port, gives[1].port);
        Ok((Self::new(Rule::Axiom, Vec::new(), Vec::new(), gives)?, n, p))
    }

    /// `⊢ [1]^bound`
    pub fn one(bound: Poly) -> Result<(Self, Port)> {
        let unit = Labelled::uniform(Formula::unit(Polarity::Positive), bound);
        Self::give(Rule::One, &[], &[], unit)
    }

    /// Cuts a negative formula of this proof against the positive formula of `other`.
    pub fn cut(&self, negative: Port, other: &Self) -> Result<Self> {
        let uses = [Some(negative), other.positive().map(|p| p.port)];
        let (premises, uses) = (
            vec![self.clone(), other.clone()],
            uses.into_iter().flatten(),
        );
        Self::new(Rule::Cut, premises, uses.collect(), Vec::new())
    }

    /// Joins two negative formulas under the label `bound`.
    pub fn par(&self, left: Port, right: Port, bound: Poly) -> Result<(Self, Port)> {
        let whole = Labelled::pair(self.formula(left)?, self.formula(right)?, bound)?;
        Self::give(Rule::Par, &[self], &[left, right], whole)
    }

    /// Joins the positive formulas of two proofs under the label `bound`.
    pub fn tensor(
        &self,
        left: Port,
        other: &Self,
        right: Port,
        bound: Poly,
    ) -> Result<(Self, Port)> {
        let whole = Labelled::pair(self.formula(left)?, other.formula(right)?, bound)?;
        Self::give(Rule::Tensor, &[self, other], &[left, right], whole)
    }

    /// Boxes the proof for each `index` below `rounds`. The doors keep their ports.
    pub fn promote(&self, inner: Port, index: Var, rounds: Poly) -> Result<(Self, Port)> {
        let bang = Formula::exponential(self.formula(inner)?.clone());
        let bang = Occurrence::from(Labelled::new(&bang, index, rounds.clone())?);
        let result = bang.port;
        let (mut premise, mut uses, mut gives) = (self.clone(), vec![inner], vec![bang]);
        for Occurrence { port, formula } in self.conclusion().iter().filter(|o| o.port != inner) {
            // No two rules give the same port, so that commutations never confuse two formulas.
            let inside = Occurrence::from(formula.clone());
            uses.push(inside.port);
            premise = premise.replace(*port, &inside)?;
            let (port, formula) = (*port, formula.sum(index, &rounds)?);
            gives.push(Occurrence { port, formula });
        }
        let promoted = Self::new(Rule::Promotion(index), vec![premise], uses, gives)?;
        Ok((promoted, result))
    }

    /// Turns the positive formula `[P]_x^p` into `[?_{x<p} P]^1`.
    pub fn derelict(&self, positive: Port) -> Result<(Self, Port)> {
        let why_not = Formula::exponential(self.formula(positive)?.clone());
        self.derelict_to(positive, Labelled::uniform(why_not, Poly::one()))
    }

    /// Turns the positive formula into `whole`, which may depend on its index.
    pub fn derelict_to(&self, positive: Port, whole: Labelled) -> Result<(Self, Port)> {
        Self::give(Rule::Dereliction, &[self], &[positive], whole)
    }

    /// Adds a negative formula.
    pub fn weaken(&self, formula: Labelled) -> Result<(Self, Port)> {
        Self::give(Rule::Weakening, &[self], &[], formula)
    }

    /// Replaces two negative formulas by their sum.
    pub fn contract(&self, first: Port, second: Port) -> Result<(Self, Port)> {
        let whole = self.formula(first)?.plus(self.formula(second)?)?;
        Self::give(Rule::Contraction, &[self], &[first, second], whole)
    }

    /// Adds `[⊥]^bound`.
    pub fn bottom(&self, bound: Poly) -> Result<(Self, Port)> {
        let unit = Labelled::uniform(Formula::unit(Polarity::Negative), bound);
        Self::give(Rule::Bottom, &[self], &[], unit)
    }

    /// Binds an atom in a negative formula.
    pub fn forall(&self, inner: Port, atom: Atom) -> Result<(Self, Port)> {
        let whole = self.formula(inner)?.quantified(atom)?;
        Self::give(Rule::Forall(atom), &[self], &[inner], whole)
    }

    /// Turns the positive formula into `whole`, of which it is the instance at `witness`.
    pub fn exists(
        &self,
        inner: Port,
        whole: Labelled,
        witness: Abstraction,
    ) -> Result<(Self, Port)> {
        Self::give(Rule::Exists(witness), &[self], &[inner], whole)
    }
}
