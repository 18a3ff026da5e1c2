//! The logical steps of cut elimination.

use super::{Occurrence, Port, Proof, Rule};
use crate::Substitution;
use crate::invalid::{Invalid, Result};
use bllp_poly::Poly;

/// The kind of a logical step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reduction {
    /// One premise is an axiom.
    Axiom,
    /// `⊥` meets `1`.
    Units,
    /// `⅋` meets `⊗`.
    Multiplicative,
    /// `∀` meets `∃`.
    Quantifiers,
    /// `?d` opens a box.
    Dereliction,
    /// `?w` erases a ⊗-tree.
    Weakening,
    /// `?c` splits a ⊗-tree.
    Contraction,
    /// A ⊗-tree enters a box through a door.
    Digging,
}

impl Reduction {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Axiom => "axiom",
            Self::Units => "units",
            Self::Multiplicative => "multiplicative",
            Self::Quantifiers => "quantifiers",
            Self::Dereliction => "dereliction",
            Self::Weakening => "weakening",
            Self::Contraction => "contraction",
            Self::Digging => "digging",
        }
    }

    /// The step for a cut whose formulas these two rules introduce.
    pub(super) fn between(negative: &Rule, positive: &Rule) -> Self {
        match (negative, positive) {
            (Rule::Axiom, _) | (_, Rule::Axiom) => Self::Axiom,
            (Rule::Bottom, _) => Self::Units,
            (Rule::Par, _) => Self::Multiplicative,
            (Rule::Forall(_), _) => Self::Quantifiers,
            (Rule::Dereliction, _) => Self::Dereliction,
            (Rule::Weakening, _) => Self::Weakening,
            (Rule::Contraction, _) => Self::Contraction,
            _ => Self::Digging,
        }
    }
}

impl Proof {
    /// The step that applies, if the last rule is a logical cut.
    pub fn reduction(&self) -> Option<Reduction> {
        let (Rule::Cut, [negative, positive], &[n, p]) =
            (self.rule(), self.premises(), self.uses())
        else {
            return None;
        };
        let reduction = Reduction::between(negative.rule(), positive.rule());
        let is_logical = match reduction {
            Reduction::Axiom => true,
            Reduction::Weakening | Reduction::Contraction | Reduction::Digging => {
                negative.introduces(n) && positive.is_tensor_tree()
            }
            _ => negative.introduces(n) && positive.introduces(p),
        };
        is_logical.then_some(reduction)
    }

    /// Fires the logical cut at the end of a path. The conclusion stays the same.
    pub fn reduce(&self, path: &[usize]) -> Result<Self> {
        self.change(path, Self::reduce_last)
    }

    fn reduce_last(&self) -> Result<Self> {
        let not_logical = Invalid::Violates("the path ends at a logical cut");
        let reduction = self.reduction().ok_or(not_logical)?;
        let (negative, positive) = (&self.premises()[0], &self.premises()[1]);
        let (n, p) = (self.uses()[0], self.uses()[1]);
        match (reduction, negative.rule(), positive.rule()) {
            (Reduction::Axiom, Rule::Axiom, _) => positive.replace(p, &negative.gives()[1]),
            (Reduction::Axiom, ..) => negative.replace(n, &positive.gives()[0]),
            (Reduction::Units, ..) => Ok(negative.premises()[0].clone()),
            (Reduction::Multiplicative, ..) => multiplicative(negative, positive),
            (Reduction::Quantifiers, Rule::Forall(atom), Rule::Exists(witness)) => {
                let with = Substitution::of_atom(*atom, witness.clone())?;
                let instance = negative.premises()[0].substitute(&with)?;
                instance.cut(negative.uses()[0], &positive.premises()[0])
            }
            (Reduction::Dereliction, _, Rule::Promotion(index)) => {
                let first_round = Substitution::of_size(*index, Poly::zero());
                dereliction(negative, positive, &first_round)
            }
            (Reduction::Weakening, ..) => weakening(negative, positive),
            (Reduction::Contraction, ..) => contraction(negative, positive, p),
            (Reduction::Digging, ..) => digging(&negative.with_fresh_binder()?, n, positive, p),
            _ => Err(not_logical),
        }
    }

    /// Cuts a negative formula against a proof of something above its dual.
    fn cut_lowered(&self, n: Port, other: &Self, p: Port) -> Result<Self> {
        self.cut(n, &other.lower(p, &self.formula(n)?.negated())?)
    }
}

/// The negative formulas of a sequent, with their positions.
fn negatives(proof: &Proof) -> impl Iterator<Item = (usize, &Occurrence)> {
    let all = proof.conclusion().iter().enumerate();
    all.filter(|entry| entry.1.formula.is_negative())
}

fn multiplicative(par: &Proof, tensor: &Proof) -> Result<Proof> {
    (0..2).try_fold(par.premises()[0].clone(), |proof, half| {
        proof.cut_lowered(
            par.uses()[half],
            &tensor.premises()[half],
            tensor.uses()[half],
        )
    })
}

fn dereliction(derelict: &Proof, boxed: &Proof, first_round: &Substitution) -> Result<Proof> {
    let mut opened = boxed.premises()[0].substitute(first_round)?;
    for (&inside, door) in boxed.uses().iter().zip(boxed.gives()).skip(1) {
        opened = opened.replace(inside, door)?;
    }
    opened.cut_lowered(boxed.uses()[0], &derelict.premises()[0], derelict.uses()[0])
}

fn weakening(weaken: &Proof, tree: &Proof) -> Result<Proof> {
    negatives(tree).try_fold(weaken.premises()[0].clone(), |proof, (_, lost)| {
        Proof::new(Rule::Weakening, vec![proof], Vec::new(), vec![lost.clone()])
    })
}

fn contraction(contract: &Proof, tree: &Proof, p: Port) -> Result<Proof> {
    let (first, second) = (contract.used(0)?, contract.used(1)?);
    let needed = tree.lower(p, &first.plus(second)?.negated())?;
    let copies = needed.split(first.bound(), second.bound())?;
    let mut proof = contract.premises()[0].clone();
    for (&n, copy) in contract.uses().iter().zip(&copies) {
        proof = proof.cut(n, copy)?;
    }
    negatives(tree).try_fold(proof, |proof, (at, whole)| {
        let halves = copies.iter().map(|copy| copy.conclusion()[at].port);
        Proof::new(
            Rule::Contraction,
            vec![proof],
            halves.collect(),
            vec![whole.clone()],
        )
    })
}

fn digging(boxed: &Proof, n: Port, tree: &Proof, p: Port) -> Result<Proof> {
    let door = boxed.gives().iter().position(|door| door.port == n);
    let (Rule::Promotion(index), Some(door)) = (boxed.rule(), door) else {
        return Err(Invalid::Violates("digging goes through the door of a box"));
    };
    let (inside, rounds) = (boxed.used(door)?, boxed.gives()[0].formula.bound());
    let needed = tree.lower(p, &inside.sum(*index, rounds)?.negated())?;
    let round = needed.split_over(*index, rounds, inside.bound())?;
    let (mut uses, mut gives) = (boxed.uses().to_vec(), boxed.gives().to_vec());
    let premise = boxed.premises()[0].cut(uses.remove(door), &round)?;
    gives.remove(door);
    for (at, outside) in negatives(tree) {
        uses.push(round.conclusion()[at].port);
        gives.push(outside.clone());
    }
    Proof::new(boxed.rule().clone(), vec![premise], uses, gives)
}
