//! The multiplicative type system: weakening and contraction are rules of their own.

use super::quantifier::Quantifier;
use super::{Judgement, Variable};
use crate::invalid::{Result, require};
use crate::{Labelled, recurse};
use bllp_poly::{Poly, Var};
use std::rc::Rc;

/// A typing rule. Only the multiplicative system has the last two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypingRule {
    /// `x`
    Var(Variable),
    /// `\x. t`
    Abs(Variable),
    /// `t u`, with `u` typed once for each `index` below `rounds`.
    App {
        /// Free in the derivation of `u`.
        index: Var,
        /// At least the label of `t`.
        rounds: Poly,
    },
    /// `[a] t`
    Name(Variable),
    /// `mu a. t`
    Mu(Variable),
    /// Adds a variable that the term does not use.
    Weaken(Variable),
    /// Puts the last variable for the first two.
    Contract([Variable; 2], Variable),
}

/// A valid derivation in which each variable is used exactly once, apart from weakening and
/// contraction.
#[derive(Clone, Debug)]
pub struct Multiplicative(Rc<Node>);

#[derive(Debug)]
struct Node {
    rule: TypingRule,
    premises: Vec<Multiplicative>,
    judgement: Judgement,
    /// A rule for `∀` that follows the last rule, with the derivation up to it.
    quantifier: Option<(Quantifier, Multiplicative)>,
}

impl Drop for Node {
    fn drop(&mut self) {
        recurse(|| {
            self.premises.clear();
            self.quantifier = None;
        });
    }
}

impl Multiplicative {
    fn new(rule: TypingRule, premises: &[&Self], judgement: Judgement) -> Self {
        let premises = premises.iter().copied().cloned().collect();
        Self(Rc::new(Node {
            rule,
            premises,
            judgement,
            quantifier: None,
        }))
    }

    /// The last rule, apart from those for `∀`.
    pub fn rule(&self) -> &TypingRule {
        &self.0.rule
    }

    /// The derivations of the last rule's premises; a function comes before its argument.
    pub fn premises(&self) -> &[Self] {
        &self.0.premises
    }

    /// What is derived.
    pub fn judgement(&self) -> &Judgement {
        &self.0.judgement
    }

    fn start(&self) -> Judgement {
        self.judgement().clone()
    }

    /// `x : entry ⊢ x : ty`
    pub fn var(x: &Variable, entry: Labelled, ty: Labelled) -> Result<Self> {
        let judgement = Judgement::var(x, entry, ty)?;
        Ok(Self::new(TypingRule::Var(x.clone()), &[], judgement))
    }

    /// Types `\x. t`, with this label.
    pub fn abs(&self, x: &Variable, label: &Poly) -> Result<Self> {
        let judgement = self.start().abs(x, label)?;
        Ok(Self::new(TypingRule::Abs(x.clone()), &[self], judgement))
    }

    /// Types `t u`, with this label. The two contexts share no variable, and that of `u` is summed
    /// over each `index` below `rounds`.
    pub fn app(&self, argument: &Self, index: Var, rounds: &Poly, label: &Poly) -> Result<Self> {
        let judgement = self
            .start()
            .app(argument.judgement(), index, rounds, label)?;
        let rounds = rounds.clone();
        Ok(Self::new(
            TypingRule::App { index, rounds },
            &[self, argument],
            judgement,
        ))
    }

    /// Types `[a] t`, for a new `a`, with this label on `⊥`.
    pub fn name(&self, a: &Variable, label: &Poly) -> Result<Self> {
        let judgement = self.start().name(a, label)?;
        Ok(Self::new(TypingRule::Name(a.clone()), &[self], judgement))
    }

    /// Types `mu a. t`.
    pub fn mu(&self, a: &Variable) -> Result<Self> {
        let judgement = self.start().mu(a)?;
        Ok(Self::new(TypingRule::Mu(a.clone()), &[self], judgement))
    }

    /// Adds a variable to the context.
    pub fn weaken(&self, variable: &Variable, formula: Labelled) -> Result<Self> {
        let judgement = self.start().weaken(variable, formula)?;
        Ok(Self::new(
            TypingRule::Weaken(variable.clone()),
            &[self],
            judgement,
        ))
    }

    /// Puts `whole` for two variables, of which the second goes on where the first ends.
    pub fn contract(&self, parts: [&Variable; 2], whole: &Variable) -> Result<Self> {
        let judgement = self.start().contract(parts, whole)?;
        let rule = TypingRule::Contract(parts.map(Variable::clone), whole.clone());
        Ok(Self::new(rule, &[self], judgement))
    }

    fn rebuilt(&self, premises: Vec<Self>, judgement: Judgement) -> Self {
        let rule = self.rule().clone();
        Self(Rc::new(Node {
            rule,
            premises,
            judgement,
            quantifier: None,
        }))
    }

    pub(super) fn quantify(&self, rule: Quantifier) -> Result<Self> {
        Ok(Self(Rc::new(Node {
            rule: self.rule().clone(),
            premises: self.premises().to_vec(),
            judgement: rule.conclude(self.start())?,
            quantifier: Some((rule, self.clone())),
        })))
    }

    pub(super) fn quantifier(&self) -> Option<&(Quantifier, Self)> {
        self.0.quantifier.as_ref()
    }

    /// Subtyping: the same rules, with a smaller type for a variable.
    pub fn lower_variable(&self, variable: &Variable, smaller: &Labelled) -> Result<Self> {
        if self.judgement().formula(variable)? == smaller {
            return Ok(self.clone());
        }
        if let Some((rule, above)) = self.quantifier() {
            return recurse(|| above.lower_variable(variable, smaller))?.quantify(rule.clone());
        }
        let judgement = self.start().lower(variable, smaller)?;
        let mut premises = self.premises().to_vec();
        // `var`, `?w`, `?c` and the sum in `app` each allow anything below what they give.
        match (self.rule(), premises.first_mut()) {
            (TypingRule::Name(a), Some(named)) if a == variable => {
                *named = recurse(|| named.lower_type(smaller))?;
            }
            (TypingRule::Contract(_, whole), _) if whole == variable => {}
            (_, Some(first)) if first.judgement().formula(variable).is_ok() => {
                *first = recurse(|| first.lower_variable(variable, smaller))?;
            }
            _ => {}
        }
        Ok(self.rebuilt(premises, judgement))
    }

    /// Subtyping: the same rules, with a smaller type for the term.
    pub fn lower_type(&self, smaller: &Labelled) -> Result<Self> {
        let old = &self.judgement().ty;
        if old == smaller {
            return Ok(self.clone());
        }
        require(smaller.is_below(old), "subtyping goes to a smaller formula")?;
        match self.quantifier() {
            Some((rule @ Quantifier::Generalize(atom), above)) => {
                let body = smaller.instance(&(*atom).into())?;
                return recurse(|| above.lower_type(&body))?.quantify(rule.clone());
            }
            Some((Quantifier::Instantiate(witness, _), above)) => {
                return above.quantify(Quantifier::Instantiate(witness.clone(), smaller.clone()));
            }
            None => {}
        }
        let mut premises = self.premises().to_vec();
        if let Some(first) = premises.first_mut() {
            let above = first.judgement();
            let like = |new: Labelled, old: &Labelled| new.with_bound(old.bound().clone());
            *first = recurse(|| match self.rule() {
                TypingRule::Abs(x) => {
                    let [entry, body] = smaller.halves()?;
                    let first = first.lower_variable(x, &like(entry, above.formula(x)?))?;
                    first.lower_type(&like(body, &above.ty))
                }
                TypingRule::App { .. } => {
                    let [argument, _] = above.ty.halves()?;
                    first.lower_type(&Labelled::pair(
                        &argument,
                        smaller,
                        above.ty.bound().clone(),
                    )?)
                }
                TypingRule::Mu(a) => first.lower_variable(a, smaller),
                TypingRule::Name(_) => Ok(first.clone()),
                _ => first.lower_type(smaller),
            })?;
        }
        let (context, ty) = (self.judgement().context.clone(), smaller.clone());
        Ok(self.rebuilt(premises, Judgement { context, ty }))
    }
}
