//! From multiplicative derivations to proofs.

use super::{Judgement, Multiplicative, TypingRule, Variable};
use crate::invalid::{Invalid, Result};
use crate::{Port, Proof, recurse};
use bllp_poly::Poly;

/// A proof of a judgement read as a sequent.
#[derive(Clone, Debug)]
pub struct Translation {
    /// It concludes the type of each variable and that of the term.
    pub proof: Proof,
    /// Where the term's type is.
    pub term: Port,
    /// Where each variable's type is.
    pub variables: Vec<(Variable, Port)>,
}

impl Translation {
    fn take(&mut self, variable: &Variable) -> Result<Port> {
        let at = self.variables.iter().position(|entry| entry.0 == *variable);
        let at = at.ok_or(Invalid::Violates("the context has the variable"))?;
        Ok(self.variables.remove(at).1)
    }

    /// Continues with a rule that gives the type of a variable.
    fn declare(&mut self, variable: &Variable, (proof, port): (Proof, Port)) {
        self.proof = proof;
        self.variables.push((variable.clone(), port));
    }
}

impl Multiplicative {
    /// Laurent's translation, with polynomials. Each `app` and each `mu` becomes a cut.
    pub fn translate(&self) -> Result<Translation> {
        if let Some((rule, above)) = self.quantifier() {
            return rule.translate(recurse(|| above.translate())?);
        }
        let judgement @ Judgement { ty, .. } = self.judgement();
        let mut it = match self.rule() {
            TypingRule::Var(x) => return translate_var(x, judgement),
            _ => recurse(|| self.premises()[0].translate())?,
        };
        match self.rule() {
            TypingRule::Var(_) => {}
            TypingRule::Abs(x) => {
                let x = it.take(x)?;
                (it.proof, it.term) = it.proof.par(x, it.term, ty.bound().clone())?;
            }
            TypingRule::App { index, rounds } => {
                let argument = recurse(|| self.premises()[1].translate())?;
                let (boxed, bang) =
                    (argument.proof).promote(argument.term, *index, rounds.clone())?;
                let (rest, result, stack) = Proof::axiom(ty.clone(), ty.negated())?;
                let label = it.proof.formula(it.term)?.bound().clone();
                let (call, _) = boxed.tensor(bang, &rest, stack, label)?;
                (it.proof, it.term) = (it.proof.cut(it.term, &call)?, result);
                it.variables.extend(argument.variables);
            }
            TypingRule::Name(a) => {
                it.variables.push((a.clone(), it.term));
                (it.proof, it.term) = it.proof.bottom(ty.bound().clone())?;
            }
            TypingRule::Mu(a) => {
                let (one, _) = Proof::one(it.proof.formula(it.term)?.bound().clone())?;
                (it.proof, it.term) = (it.proof.cut(it.term, &one)?, it.take(a)?);
            }
            TypingRule::Weaken(x) => it.declare(x, it.proof.weaken(judgement.formula(x)?.clone())?),
            TypingRule::Contract([x, y], whole) => {
                let (x, y) = (it.take(x)?, it.take(y)?);
                it.declare(whole, it.proof.contract(x, y)?);
            }
        }
        // `app` and `?c` may conclude less than the exact sums.
        for (variable, port) in &it.variables {
            it.proof = it.proof.lower(*port, judgement.formula(variable)?)?;
        }
        Ok(it)
    }
}

fn translate_var(x: &Variable, judgement: &Judgement) -> Result<Translation> {
    let entry = judgement.formula(x)?;
    let (axiom, term, stack) = Proof::axiom(judgement.ty.clone(), entry.contents(&Poly::zero())?)?;
    let (proof, port) = axiom.derelict_to(stack, entry.clone())?;
    Ok(Translation {
        proof,
        term,
        variables: vec![(x.clone(), port)],
    })
}
