//! The rules for `∀`, which the paper's logic has and its type systems lack. They leave the term
//! as it is.

use super::{Judgement, Translation};
use crate::invalid::{Result, require};
use crate::{Abstraction, Atom, Labelled, Proof};

#[derive(Clone, Debug)]
pub(super) enum Quantifier {
    /// From `N` to `∀X. N`.
    Generalize(Atom),
    /// From `∀X. N` to this type, which is below the instance at this witness.
    Instantiate(Abstraction, Labelled),
}

impl Quantifier {
    pub(super) fn conclude(&self, mut premise: Judgement) -> Result<Judgement> {
        premise.ty = match self {
            Self::Generalize(atom) => {
                let mut context = premise.context.iter();
                let escapes = context.any(|entry| entry.formula.mentions(atom.var));
                require(!escapes, "the atom of ∀ is not free in the context")?;
                premise.ty.quantified(*atom)?
            }
            Self::Instantiate(witness, ty) => {
                let fits = ty.is_below(&premise.ty.instance(witness)?);
                require(fits, "an instance is below the body of its ∀")?;
                ty.clone()
            }
        };
        Ok(premise)
    }

    /// A `∀`, or a cut against the `∃` of an axiom.
    pub(super) fn translate(&self, mut it: Translation) -> Result<Translation> {
        (it.proof, it.term) = match self {
            Self::Generalize(atom) => it.proof.forall(it.term, *atom)?,
            Self::Instantiate(witness, ty) => {
                let hidden = it.proof.formula(it.term)?.negated();
                let (rest, result, stack) = Proof::axiom(ty.clone(), hidden.instance(witness)?)?;
                let (packed, _) = rest.exists(stack, hidden, witness.clone())?;
                (it.proof.cut(it.term, &packed)?, result)
            }
        };
        Ok(it)
    }
}
