//! The one rule for inequalities: `0 ≤ p` if `p` is a resource polynomial in the facts.

use crate::refusal::{Refusal, Result, nth, require};
use crate::{Linear, Log, Polynomial, Scene, Source, Var};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// Facts are numbered: those of the scene, then those that each step and each case adds.
#[derive(Clone, Debug)]
pub struct Proof {
    pub steps: Vec<Step>,
    pub end: End,
}

/// Each step adds one fact.
#[derive(Clone, Debug)]
pub enum Step {
    Lemma(Linear, Combination),
    /// [`log_law`], for two logarithms of the scene. Its premises are facts by now.
    Logs {
        small: usize,
        large: usize,
        gap: i8,
    },
}

/// Shows `0 ≤ e`: `scale · e` is a sum of multiples of facts, plus a constant above `−scale`.
/// That is enough, because `e` is an integer.
#[derive(Clone, Debug)]
pub struct Combination {
    pub scale: UBig,
    pub facts: Vec<(usize, UBig)>,
}

#[derive(Clone, Debug)]
pub enum End {
    /// The facts contradict each other: the last is a negative constant.
    Absurd,
    /// One proof for each alternative of a clause.
    Cases(usize, Vec<Proof>),
    /// The certificate: the goal is a constant that is not negative, plus a sum of products of
    /// binomials of facts, once some variables are solved for.
    Sum {
        /// In order, a variable, and two facts that are each other's negation.
        solved: Vec<(Var, usize, usize)>,
        terms: Vec<(RBig, Vec<(usize, u32)>)>,
    },
}

/// The premises under which `log small + gap ≤ log large`, and that conclusion.
pub fn log_law(small: &Log, large: &Log, gap: i8) -> (Vec<Linear>, Linear) {
    let (a, n) = (&small.argument, &large.argument);
    let power = IBig::ONE << usize::from(gap.unsigned_abs());
    let premises = if gap > 0 {
        // a ≤ ⌈n / 2^gap⌉, and the logarithm of n is at least the gap.
        let rounded = &(n + &Linear::number(&power - 1)) - &(a * &power);
        vec![rounded, n - &Linear::number(power / 2 + 1)]
    } else {
        vec![&(n * &power) - a]
    };
    (premises, &large.value - &small.value - i64::from(gap))
}

/// Checks that the goal is not negative in the scene, and notes what the proof cites.
pub(crate) fn verify(
    scene: &Scene<'_>,
    goal: &Polynomial,
    proof: &Proof,
    cited: &mut Vec<Source>,
) -> Result<()> {
    Verifier {
        scene,
        goal,
        added: Vec::new(),
        cited,
    }
    .proof(proof)
}

struct Verifier<'a> {
    scene: &'a Scene<'a>,
    goal: &'a Polynomial,
    added: Vec<Linear>,
    cited: &'a mut Vec<Source>,
}

impl Verifier<'_> {
    fn fact(&mut self, at: usize) -> Result<&Linear> {
        self.cited
            .extend(self.scene.sources.get(at).copied().flatten());
        match at.checked_sub(self.scene.facts.len()) {
            None => nth(&self.scene.facts, at),
            Some(later) => nth(&self.added, later),
        }
    }

    fn proof(&mut self, proof: &Proof) -> Result<()> {
        for step in &proof.steps {
            let fact = self.step(step)?;
            self.added.push(fact);
        }
        match &proof.end {
            End::Absurd => {
                let last = self.added.last().and_then(Linear::as_constant);
                require(
                    last.is_some_and(|last| *last < IBig::ZERO),
                    "a contradiction is a negative constant",
                )
            }
            End::Cases(clause, proofs) => {
                let (cases, before) = (nth(&self.scene.clauses, *clause)?, self.added.len());
                require(cases.len() == proofs.len(), "each case has a proof")?;
                cases.iter().zip(proofs).try_for_each(|(facts, proof)| {
                    self.added.truncate(before);
                    self.added.extend(facts.iter().cloned());
                    self.proof(proof)
                })
            }
            End::Sum { solved, terms } => self.sum(solved, terms),
        }
    }

    fn step(&mut self, step: &Step) -> Result<Linear> {
        match step {
            Step::Lemma(lemma, Combination { scale, facts }) => {
                let scale = IBig::from(scale.clone());
                let mut rest = lemma * &scale;
                for (fact, factor) in facts {
                    rest.add_multiple(&-IBig::from(factor.clone()), self.fact(*fact)?);
                }
                let follows =
                    !scale.is_zero() && rest.as_constant().is_some_and(|rest| *rest > -scale);
                require(follows, "a lemma is a sum of facts")?;
                Ok(lemma.clone())
            }
            Step::Logs { small, large, gap } => {
                let logs = &self.scene.logs;
                let (premises, conclusion) = log_law(nth(logs, *small)?, nth(logs, *large)?, *gap);
                let are_known = premises.iter().all(|premise| self.added.contains(premise));
                require(are_known, "a law has its premises")?;
                Ok(conclusion)
            }
        }
    }

    fn sum(
        &mut self,
        solved: &[(Var, usize, usize)],
        terms: &[(RBig, Vec<(usize, u32)>)],
    ) -> Result<()> {
        let mut rest = self.goal.clone();
        for (coefficient, factors) in terms {
            require(
                *coefficient >= RBig::ZERO,
                "no coefficient of a certificate is negative",
            )?;
            let product =
                factors
                    .iter()
                    .try_fold(Polynomial::number(1), |product, (fact, k)| {
                        product.times(&Polynomial::from(self.fact(*fact)?).choose(*k)?)
                    })?;
            rest.add(&-coefficient, &product);
        }
        for (var, above, below) in solved {
            let zero = self.fact(*above)?.clone();
            require(
                -self.fact(*below)? == zero,
                "an equation is two opposite facts",
            )?;
            let value = Polynomial::solution(&zero, *var);
            rest = rest.at(
                *var,
                &value.ok_or(Refusal::Violates("an equation has its variable"))?,
            )?;
        }
        require(
            rest.as_constant().is_some_and(|rest| rest >= RBig::ZERO),
            "a certificate adds up to its goal",
        )
    }
}
