//! The transformations that change a proof's polynomials and keep its rules.

use super::{Occurrence, Port, Proof, Rule};
use crate::invalid::{Invalid, Result, require};
use crate::{Atom, Labelled, Substitution, fresh, recurse};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;

impl Proof {
    /// Subtyping: the same proof with `smaller` at a port. The weight does not grow.
    pub fn lower(&self, port: Port, smaller: &Labelled) -> Result<Self> {
        let formula = smaller.clone();
        self.replace(port, &Occurrence { port, formula })
    }

    /// Subtyping, which also moves the formula to another port.
    pub(super) fn replace(&self, port: Port, new: &Occurrence) -> Result<Self> {
        let (old, smaller) = (self.formula(port)?, &new.formula);
        if port == new.port && old == smaller {
            return Ok(self.clone());
        }
        require(smaller.is_below(old), "subtyping goes to a smaller formula")?;
        let Some(position) = self.gives().iter().position(|given| given.port == port) else {
            let at = self.premise_with(port)?;
            return self.with_premise(at, recurse(|| self.premises()[at].replace(port, new))?);
        };
        let parts = match self.rule() {
            Rule::Promotion(index) if smaller.mentions(*index) => {
                return self.with_fresh_binder()?.replace(port, new);
            }
            Rule::Promotion(index) if position == 0 => vec![smaller.contents(&(*index).into())?],
            Rule::Par | Rule::Tensor => {
                let [left, right] = smaller.halves()?;
                let relabel =
                    |half: Labelled, at| Ok(half.with_bound(self.used(at)?.bound().clone()));
                [relabel(left, 0), relabel(right, 1)]
                    .into_iter()
                    .collect::<Result<_>>()?
            }
            Rule::Forall(atom) => vec![smaller.instance(&(*atom).into())?],
            Rule::Exists(witness) => vec![smaller.instance(witness)?],
            // The other rules have a `⊑` among their conditions, or none on the formula.
            _ => Vec::new(),
        };
        let (mut premises, mut gives) = (self.premises().to_vec(), self.gives().to_vec());
        for (at, (part, &port)) in parts.iter().zip(self.uses()).enumerate() {
            let premise = &mut premises[at.min(self.premises().len() - 1)];
            *premise = recurse(|| premise.lower(port, part))?;
        }
        gives[position] = new.clone();
        self.rebuilt(premises, gives)
    }

    /// Substitution, of polynomials for resource variables and of formulas for atoms.
    pub fn substitute(&self, with: &Substitution) -> Result<Self> {
        self.transcribe(&mut with.clone(), &mut None)
    }

    /// The same proof with new ports, so that it can stand beside the original. The formulas of
    /// its conclusion are in the same order.
    pub fn copy(&self) -> Result<Self> {
        self.transcribe(
            &mut Substitution::default(),
            &mut Some(FxHashMap::default()),
        )
    }

    /// The same proof, with a new variable for the last rule if that is a box or `∀`.
    pub(super) fn with_fresh_binder(&self) -> Result<Self> {
        self.transcribe(&mut Substitution::default(), &mut None)
    }

    /// Renames each binder that it passes, so nothing is captured. Renames the ports too if `ports`
    /// has a table for them; otherwise it shares the premises that do not change.
    fn transcribe(
        &self,
        with: &mut Substitution,
        ports: &mut Option<FxHashMap<Port, Port>>,
    ) -> Result<Self> {
        let mut port = |port| match ports {
            Some(ports) => *ports.entry(port).or_insert_with(Port::fresh),
            None => port,
        };
        let uses = self.uses().iter().copied().map(&mut port).collect();
        let mut gives = Vec::new();
        for given in self.gives() {
            let (port, formula) = (port(given.port), given.formula.substitute(with)?);
            gives.push(Occurrence { port, formula });
        }
        let mut premises = |with: &mut Substitution| -> Result<Vec<Self>> {
            let each = self.premises().iter();
            each.map(|premise| match ports {
                None if !with.replaces_any(&premise.0.free) => Ok(premise.clone()),
                _ => recurse(|| premise.transcribe(with, ports)),
            })
            .collect()
        };
        let (rule, premises) = match self.rule() {
            Rule::Promotion(index) => {
                let renamed = fresh();
                let outer = with.sizes.insert(*index, renamed.into());
                let premises = premises(with)?;
                with.sizes.remove(index);
                with.sizes.extend(outer.map(|outer| (*index, outer)));
                (Rule::Promotion(renamed), premises)
            }
            Rule::Forall(atom) => {
                let renamed = Atom::fresh(atom.arity);
                let outer = with.atoms.insert(atom.var, renamed.into());
                let premises = premises(with)?;
                with.atoms.remove(&atom.var);
                with.atoms.extend(outer.map(|outer| (atom.var, outer)));
                (Rule::Forall(renamed), premises)
            }
            Rule::Exists(witness) => (Rule::Exists(witness.substitute(with)?), premises(with)?),
            other => (other.clone(), premises(with)?),
        };
        Self::new(rule, premises, uses, gives)
    }

    /// Whether this is a ⊗-tree: axioms, boxes and `1`, joined by `⊗` and `∃`. Only these can be
    /// split, erased or moved into a box.
    pub fn is_tensor_tree(&self) -> bool {
        match self.rule() {
            Rule::Axiom | Rule::Promotion(_) | Rule::One => true,
            Rule::Tensor | Rule::Exists(_) => {
                recurse(|| self.premises().iter().all(Self::is_tensor_tree))
            }
            _ => false,
        }
    }

    /// Splitting: from a ⊗-tree for `⊢ 𝒩, [P]_x^p` with `first + second ⊑ p`, proofs of
    /// `⊢ ℳ, [P]_x^first` and `⊢ 𝒪, [P{x := x + first}]_x^second` with `𝒩 ⊑ ℳ ⊎ 𝒪`.
    ///
    /// Both have new ports, and their conclusions are in the order of the original's.
    pub fn split(&self, first: &Poly, second: &Poly) -> Result<[Self; 2]> {
        self.require_rounds(&(first + second))?;
        let (low, high) = (
            self.slice(&Poly::zero(), first)?,
            self.slice(first, second)?,
        );
        Ok([low.copy()?, high.copy()?])
    }

    /// Parametric splitting: from a ⊗-tree for `⊢ 𝒩, [P]_x^p` with `Σ_{index<rounds} each ⊑ p`, a
    /// proof of `⊢ ℳ, [P{x := x + Σ_{u<index} each{index := u}}]_x^each` with
    /// `𝒩 ⊑ Σ_{index<rounds} ℳ`.
    ///
    /// It has new ports, and its conclusion is in the order of the original's.
    pub fn split_over(&self, index: Var, rounds: &Poly, each: &Poly) -> Result<Self> {
        let is_new = !self.conclusion().iter().any(|o| o.formula.mentions(index));
        require(
            is_new,
            "the index of the rounds is not free in the conclusion",
        )?;
        self.require_rounds(&each.sum(index, rounds)?)?;
        self.slice(&each.sum(index, &index.into())?, each)?.copy()
    }

    fn require_rounds(&self, total: &Poly) -> Result<()> {
        let fits = (self.positive()).is_some_and(|p| total.is_below(p.formula.bound()));
        require(
            fits,
            "the parts add up to at most the positive formula's label",
        )
    }

    /// The ⊗-tree for `count` indices of its positive formula, from `start` on.
    fn slice(&self, start: &Poly, count: &Poly) -> Result<Self> {
        let mut gives = self.gives().to_vec();
        for given in &mut gives {
            given.formula = given.formula.window(start, count)?;
        }
        match self.rule() {
            Rule::Axiom | Rule::One | Rule::Tensor | Rule::Exists(_) => {
                let each = self.premises().iter();
                let premises = each.map(|premise| recurse(|| premise.slice(start, count)));
                self.rebuilt(premises.collect::<Result<_>>()?, gives)
            }
            Rule::Promotion(index) => {
                let round = fresh();
                let shift = Substitution::of_size(*index, start + &round.into());
                let inside = self.premises()[0].substitute(&shift)?;
                for (door, &port) in gives.iter_mut().zip(self.uses()).skip(1) {
                    door.formula = inside.formula(port)?.sum(round, count)?;
                }
                Self::new(
                    Rule::Promotion(round),
                    vec![inside],
                    self.uses().to_vec(),
                    gives,
                )
            }
            _ => Err(Invalid::Violates("only a ⊗-tree is split")),
        }
    }
}
