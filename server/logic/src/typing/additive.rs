//! The additive type system: one rule for each term, which sums the contexts of its premises.
//!
//! The uses of a variable may take the parts of its range in any order. Parts that do not meet yet
//! stand side by side in a context, until a later sum or the variable's binder joins them.

use super::quantifier::Quantifier;
use super::{Entry, Judgement, Multiplicative, TypingRule, Variable};
use crate::invalid::{Invalid, Result};
use crate::{Labelled, recurse};
use bllp_poly::{Poly, Var};
use std::rc::Rc;

/// A valid derivation whose shape is that of its term.
#[derive(Clone, Debug)]
pub struct Additive {
    rule: TypingRule,
    premises: Rc<Premises>,
    /// What the rule gives before its contexts are summed.
    plain: Judgement,
    /// The evidence that the context of `judgement` is below the sum of that of `plain`, and any
    /// rules for `∀` between their types.
    sums: Vec<Structural>,
    judgement: Judgement,
}

#[derive(Debug)]
struct Premises(Vec<Additive>);

impl Drop for Premises {
    fn drop(&mut self) {
        recurse(|| self.0.clear());
    }
}

#[derive(Clone, Debug)]
enum Structural {
    Weaken(Variable, Labelled),
    Contract([Variable; 2], Variable),
    Lower(Variable, Labelled),
    Quantify(Quantifier),
}

impl Additive {
    fn new(rule: TypingRule, premises: Vec<Self>, judgement: Judgement) -> Self {
        Self {
            rule,
            premises: Rc::new(Premises(premises)),
            plain: judgement.clone(),
            sums: Vec::new(),
            judgement,
        }
    }

    /// The last rule.
    pub fn rule(&self) -> &TypingRule {
        &self.rule
    }

    /// The derivations of the last rule's premises; a function comes before its argument.
    pub fn premises(&self) -> &[Self] {
        &self.premises.0
    }

    /// What is derived.
    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }

    /// `x : entry ⊢ x : ty`
    pub fn var(x: &Variable, entry: Labelled, ty: Labelled) -> Result<Self> {
        let x = x.new_part();
        let judgement = Judgement::var(&x, entry, ty)?;
        Ok(Self::new(TypingRule::Var(x), Vec::new(), judgement))
    }

    /// Types `\x. t` at `[N ⊸ M]^r`, where `t` has a labelled `M`.
    pub fn abs(self, x: &Variable, ty: &Labelled) -> Result<Self> {
        let (premise, x) = self.gather(x, &ty.halves()?[0])?;
        let judgement = premise.judgement.clone().abs(&x, ty.bound())?;
        if judgement.ty != *ty {
            return Err(Invalid::Violates(
                "the body of `\\` has the arrow's result type",
            ));
        }
        Ok(Self::new(TypingRule::Abs(x), vec![premise], judgement))
    }

    /// Types `t u` with this label. `index` stands for the index of the function's label.
    pub fn app(self, mut argument: Self, index: Var, label: &Poly) -> Result<Self> {
        for Entry { variable, formula } in argument.judgement.context.clone() {
            argument.lower(variable, formula.in_step(index)?)?;
        }
        let rounds = self.judgement.ty.bound().clone();
        let judgement = (self.judgement.clone()).app(&argument.judgement, index, &rounds, label)?;
        let rule = TypingRule::App { index, rounds };
        Self::new(rule, vec![self, argument], judgement).joined()
    }

    /// Types `[a] t`, with this label on `⊥`.
    pub fn name(self, a: &Variable, label: &Poly) -> Result<Self> {
        let a = a.new_part();
        let judgement = self.judgement.clone().name(&a, label)?;
        Self::new(TypingRule::Name(a), vec![self], judgement).joined()
    }

    /// Types `mu a. t` at `ty`.
    pub fn mu(self, a: &Variable, ty: &Labelled) -> Result<Self> {
        let (mut premise, a) = self.gather(a, ty)?;
        premise.lower(a.clone(), ty.clone())?;
        let judgement = premise.judgement.clone().mu(&a)?;
        Ok(Self::new(TypingRule::Mu(a), vec![premise], judgement))
    }

    /// Adds a part of a variable's range that the term does not use.
    pub fn weaken(mut self, variable: &Variable, formula: Labelled) -> Result<Self> {
        self.apply(Structural::Weaken(variable.new_part(), formula))?;
        self.joined()
    }

    pub(super) fn quantify(mut self, rule: Quantifier) -> Result<Self> {
        self.apply(Structural::Quantify(rule))?;
        Ok(self)
    }

    fn apply(&mut self, step: Structural) -> Result<()> {
        let judgement = self.judgement.clone();
        self.judgement = match &step {
            Structural::Weaken(x, formula) => judgement.weaken(x, formula.clone())?,
            Structural::Contract([x, y], whole) => judgement.contract([x, y], whole)?,
            Structural::Lower(x, formula) => judgement.lower(x, formula)?,
            Structural::Quantify(rule) => rule.conclude(judgement)?,
        };
        self.sums.push(step);
        Ok(())
    }

    fn lower(&mut self, variable: Variable, formula: Labelled) -> Result<()> {
        if *self.judgement.formula(&variable)? == formula {
            return Ok(());
        }
        self.apply(Structural::Lower(variable, formula))
    }

    fn contract(&mut self, first: Variable, second: Variable) -> Result<Variable> {
        let whole = first.new_part();
        self.apply(Structural::Contract([first, second], whole.clone()))?;
        Ok(whole)
    }

    /// Sums the parts of a variable wherever one goes on where another ends.
    fn joined(mut self) -> Result<Self> {
        let meet = |a: &Entry, b: &Entry| {
            (a.variable.whole == b.variable.whole && a.variable.part != b.variable.part)
                && a.formula.plus(&b.formula).is_ok()
        };
        loop {
            let context = &self.judgement.context;
            let mut pairs = context
                .iter()
                .flat_map(|a| context.iter().map(move |b| (a, b)));
            let Some((a, b)) = pairs.find(|(a, b)| meet(a, b)) else {
                return Ok(self);
            };
            self.contract(a.variable.clone(), b.variable.clone())?;
        }
    }

    /// Lays all parts of a variable end to end, as an initial part of `offer`.
    fn gather(mut self, variable: &Variable, offer: &Labelled) -> Result<(Self, Variable)> {
        let mut parts = self.judgement.context.clone();
        parts.retain(|entry| entry.variable.whole == variable.whole);
        let (mut gathered, mut end) = (None, Poly::zero());
        while !parts.is_empty() {
            let window = |part: &Entry| offer.window(&end, part.formula.bound());
            let windows = parts.iter().map(window).collect::<Result<Vec<_>>>()?;
            let find = |fits: fn(&Labelled, &Labelled) -> bool| {
                (0..parts.len()).find(|&at| fits(&windows[at], &parts[at].formula))
            };
            let next = find(Labelled::eq).or_else(|| find(Labelled::is_below));
            let next = next.ok_or(Invalid::Violates("the uses of a variable lie end to end"))?;
            let part = parts.swap_remove(next).variable;
            self.lower(part.clone(), windows[next].clone())?;
            end += windows[next].bound();
            gathered = Some(match gathered {
                Some(before) => self.contract(before, part)?,
                None => part,
            });
        }
        if let Some(gathered) = gathered {
            return Ok((self, gathered));
        }
        let unused = variable.new_part();
        self.apply(Structural::Weaken(unused.clone(), offer.with_bound(end)))?;
        Ok((self, unused))
    }

    /// A derivation of the same judgement, with each sum spelt out as weakenings and contractions.
    pub fn to_multiplicative(&self) -> Result<Multiplicative> {
        let premise = |at: usize| recurse(|| self.premises()[at].to_multiplicative());
        let Judgement { context, ty } = &self.plain;
        let plain = match &self.rule {
            TypingRule::Var(x) => Multiplicative::var(x, context[0].formula.clone(), ty.clone())?,
            TypingRule::Abs(x) => premise(0)?.abs(x, ty.bound())?,
            TypingRule::App { index, rounds } => {
                premise(0)?.app(&premise(1)?, *index, rounds, ty.bound())?
            }
            TypingRule::Name(a) => premise(0)?.name(a, ty.bound())?,
            TypingRule::Mu(a) => premise(0)?.mu(a)?,
            TypingRule::Weaken(_) | TypingRule::Contract(..) => {
                return Err(Invalid::Violates("an additive rule types a term"));
            }
        };
        self.sums.iter().try_fold(plain, |above, step| match step {
            Structural::Weaken(x, formula) => above.weaken(x, formula.clone()),
            Structural::Contract([x, y], whole) => above.contract([x, y], whole),
            Structural::Lower(x, formula) => above.lower_variable(x, formula),
            Structural::Quantify(rule) => above.quantify(rule.clone()),
        })
    }
}
