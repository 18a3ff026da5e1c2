//! Chooses the variables of a path that must be replaced by polynomial bounds.
//!
//! A variable stays where the linear facts bound it by the inputs, unless a logarithm does better.

use super::{Analyst, At, END, Node};
use crate::Growth;
use crate::miss::{Result, optional};
use bllp_facts::{Event, Kind, Linear, Norm, Raise, Raises, Scene, Var};
use dashu_int::IBig;
use smallvec::SmallVec;

/// The choices made so far for one inequality.
pub(super) struct Raising {
    pub(super) at: At,
    pub(super) raises: Raises,
    /// The output that is being bounded, if recursive calls may add unknowns to its search.
    pub(super) target: Option<Node>,
    /// The variables that are raised to ceilings which are still to be found.
    pub(super) unknowns: Vec<(Var, Node)>,
    /// Those, and the variables whose bounds grow with them.
    pub(super) open: Vec<Var>,
    /// Whether some variable has been left with no bound that is known.
    pub(super) has_gap: bool,
    facts: Vec<Linear>,
    /// From below, and from above.
    is_bounded: Vec<[bool; 2]>,
}

pub(super) fn rising(e: &Linear) -> impl Iterator<Item = Var> + '_ {
    e.terms()
        .iter()
        .filter(|term| term.1 > IBig::ZERO)
        .map(|term| term.0)
}

impl Raising {
    pub(super) fn is_raised(&self, var: Var) -> bool {
        self.raises.iter().any(|raise| raise.0 == var)
    }

    pub(super) fn is_bounded(&self, var: Var) -> bool {
        self.is_bounded[var][1]
    }
}

impl Analyst<'_> {
    pub(super) fn raising(&self, at: At, raises_all: bool) -> Result<Raising> {
        let raises = self.claims[at.0].counts[at.1].clone();
        let scene = self.scene(at, END, &raises)?;
        let mut is_bounded = bounded(&scene, self.inputs(at.0).end);
        for (_, call) in self
            .path(at)
            .calls()
            .filter(|call| raises_all && !self.is_recursive(at.0, call.1))
        {
            is_bounded[call.outputs.clone()].fill([false; 2]);
        }
        Ok(Raising {
            at,
            target: None,
            unknowns: Vec::new(),
            open: Vec::new(),
            has_gap: false,
            facts: scene.facts,
            raises,
            is_bounded,
        })
    }

    /// Sees to it that the variable has an upper bound.
    pub(super) fn raise(&mut self, raising: &mut Raising, var: Var) -> Result<()> {
        if let Some(node) = self.unknown(raising, var) {
            raising
                .raises
                .push((var, Raise::Ceiling(self.reserve(node))));
            raising.unknowns.push((var, node));
            raising.open.push(var);
        }
        if raising.is_raised(var)
            || raising.is_bounded(var) && !self.is_logarithmic(raising, var)?
        {
            return Ok(());
        }
        let Some((raise, parts)) = self.bound_on(raising, var)? else {
            raising.has_gap |= !raising.is_bounded(var);
            return Ok(());
        };
        if let Raise::Ceiling(at) = raise {
            self.cap_logarithms(raising, var, at);
        }
        raising.raises.push((var, raise));
        parts
            .iter()
            .try_for_each(|&part| self.raise(raising, part))?;
        if parts.iter().any(|part| raising.open.contains(part)) {
            raising.open.push(var);
        }
        Ok(())
    }

    /// Where the ceiling on an output has the logarithm of an integer with no bound, uses its limits.
    fn cap_logarithms(&self, raising: &mut Raising, output: Var, ceiling: usize) {
        let Some((call, node)) = self
            .output_of(raising.at, output)
            .filter(|_| self.has_words)
        else {
            return;
        };
        let kinds = &self.path(raising.at).variables;
        let norms = self.claims[node.0].ceilings[ceiling]
            .bound
            .iter()
            .flat_map(|term| &term.1);
        let logs = norms.filter(|own| matches!(own.0, Norm::Log(_)));
        for e in logs.filter_map(|own| own.0.arguments()[0].at(&call.inputs)) {
            for (var, factor) in e.terms() {
                if !raising.is_bounded[*var][usize::from(*factor > IBig::ZERO)]
                    && !raising.is_raised(*var)
                    && e.vars().all(|own| kinds[own] == Kind::Integer)
                {
                    raising.raises.push((*var, Raise::Word));
                }
            }
        }
    }

    /// How a variable can be raised, and the variables that its bound grows with.
    fn bound_on(&mut self, raising: &Raising, var: Var) -> Result<Option<(Raise, Vec<Var>)>> {
        let Some((call, node)) = self.output_of(raising.at, var) else {
            return Ok(self.local_bound(raising, var));
        };
        let at = self.ceiling(node)?;
        let norms = self.claims[node.0].ceilings[at]
            .bound
            .iter()
            .flat_map(|term| &term.1);
        let arguments = norms.filter_map(|(norm, _)| match norm {
            Norm::Positive(e) | Norm::Log(e) => e.at(&call.inputs),
            _ => None,
        });
        Ok(Some((
            Raise::Ceiling(at),
            arguments
                .flat_map(|e| rising(&e).collect::<Vec<_>>())
                .collect(),
        )))
    }

    /// The same for the result of an operation, or a part of a value.
    fn local_bound(&self, raising: &Raising, var: Var) -> Option<(Raise, Vec<Var>)> {
        let path = self.path(raising.at);
        let factors = path.events.iter().find_map(|event| match event {
            Event::Arithmetic(operation) if operation.result == var => operation.factors.as_ref(),
            _ => None,
        });
        if let Some(factors) = factors {
            return Some((Raise::Product, factors.iter().flat_map(rising).collect()));
        }
        let is_spare = |(other, factor): &(Var, IBig)| {
            *factor < IBig::ZERO
                && (*other == var || path.variables.get(*other) == Some(&Kind::Natural))
        };
        let bounds_it = |fact: &&Linear| {
            fact.terms().contains(&(var, IBig::NEG_ONE))
                && fact
                    .terms()
                    .iter()
                    .all(|term| term.0 < var || is_spare(term))
        };
        let fact = raising
            .facts
            .iter()
            .find(bounds_it)
            .filter(|_| !self.inputs(raising.at.0).contains(&var))?;
        let older = Linear::new(
            fact.terms().iter().filter(|term| term.0 < var).cloned(),
            fact.constant.clone(),
        );
        let parts = rising(&older).collect();
        Some((Raise::To(older), parts))
    }

    /// Whether the variable's bound has a logarithm where its linear facts have a size.
    fn is_logarithmic(&mut self, raising: &Raising, var: Var) -> Result<bool> {
        let level = self.claims[raising.at.0].level;
        let halves_a_number = self.halves_a_number(raising.at.0)?;
        if !halves_a_number && !self.has_halving_below(level)? {
            return Ok(false);
        }
        if let Some((call, node)) = self.output_of(raising.at, var) {
            // The digits of a number are few, also where the recursion itself goes through them.
            let is_own = self.claims[node.0].level == level;
            if is_own && !(halves_a_number && self.results(node.0).contains(&node.1)) {
                return Ok(false);
            }
            if is_own && raising.target == Some(node) {
                return Ok(true);
            }
            if self.halves(self.claims[node.0].level)?
                && let Some(at) = optional(self.ceiling(node))?
                && let Growth {
                    power: 0,
                    logs: 1..,
                } = Growth::of(
                    &self.claims[node.0].ceilings[at].bound,
                    &self.procedures[node.0].inputs,
                )
            {
                return Ok(true);
            }
            if is_own || !self.any_is_logarithmic(raising, call.inputs.iter().flat_map(rising))? {
                return Ok(false);
            }
        }
        let parts = optional(self.bound_on(raising, var))?
            .flatten()
            .map(|bound| bound.1);
        self.any_is_logarithmic(raising, parts.unwrap_or_default().into_iter())
    }

    fn any_is_logarithmic(
        &mut self,
        raising: &Raising,
        vars: impl Iterator<Item = Var>,
    ) -> Result<bool> {
        for var in vars {
            self.budget.spend(500)?;
            if self.is_logarithmic(raising, var)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// For each variable, whether a chain of facts bounds it by the inputs: from below, and from above.
fn bounded(scene: &Scene<'_>, inputs: usize) -> Vec<[bool; 2]> {
    let mut known: Vec<[bool; 2]> = (0..scene.variables.len())
        .map(|var| [var < inputs; 2])
        .collect();
    // `0 ≤ … + c·var` bounds `var` on one side, if each other term is bounded from above.
    let given = |known: &[[bool; 2]], fact: &Linear| {
        let side = |factor: &IBig| usize::from(*factor > IBig::ZERO);
        let is_open = |(var, factor): &(Var, IBig)| !known[*var][side(factor)];
        let open = fact.terms().iter().filter(|term| is_open(term)).count();
        let mut sides = SmallVec::<[(Var, usize); 4]>::new();
        for term in fact.terms().iter().filter(|_| open < 2) {
            if (open == 0 || is_open(term)) && !known[term.0][1 - side(&term.1)] {
                sides.push((term.0, 1 - side(&term.1)));
            }
        }
        sides
    };
    loop {
        let mut has_grown = false;
        for fact in &scene.facts {
            for (var, side) in given(&known, fact) {
                (known[var][side], has_grown) = (true, true);
            }
        }
        for clause in &scene.clauses {
            let cases: Vec<Vec<_>> = clause
                .iter()
                .map(|facts| facts.iter().flat_map(|fact| given(&known, fact)).collect())
                .collect();
            // Some cases of a division are usually out of the question, so two are enough.
            for &(var, side) in cases
                .iter()
                .flatten()
                .filter(|own| cases.iter().filter(|case| case.contains(own)).count() > 1)
            {
                (known[var][side], has_grown) = (true, true);
            }
        }
        if !has_grown {
            return known;
        }
    }
}
