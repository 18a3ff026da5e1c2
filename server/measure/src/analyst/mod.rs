//! Finds claims about the procedures of one system, callees first.
//!
//! For each recursive group, `invariants` finds the facts at each exit, `termination` a rank and a
//! precondition, and `tallies` the linear facts about resources. `ceilings` finds polynomial bounds
//! on demand, as a `recurrence` in the `norms`, with the variables that `raises` replaces by bounds.

mod ceilings;
mod contexts;
mod invariants;
mod norms;
mod outline;
mod raises;
mod recurrence;
mod relevance;
mod survey;
mod tallies;
mod termination;

use crate::budget::Budget;
use crate::geometry::Space;
use crate::graph::components;
use crate::miss::Result;
use crate::{Growth, Stated};
use bllp_facts::{
    Call, Claim, Claims, Event, Input, Linear, Measure, Norm, Path, Procedure, Quantity, Raises,
    Scene, System, Var,
};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::sync::Arc;

pub(crate) use ceilings::HIGHEST;
pub(crate) use relevance::{idle_integers, relevant};

/// A procedure, and the position of one of its paths.
type At = (usize, usize);
/// A procedure, and one of its outputs as a variable of its claim.
type Node = (usize, Var);

const END: usize = usize::MAX;

/// What claims may speak of, beyond what every attempt looks for.
#[derive(Clone, Copy)]
pub(crate) struct Extras {
    pub(crate) has_maxima: bool,
    pub(crate) has_contexts: bool,
    pub(crate) has_words: bool,
    /// Whether a rank may have a degree above 2.
    pub(crate) has_high_ranks: bool,
}

pub(crate) struct Analyst<'a> {
    system: &'a System,
    procedures: &'a [Procedure],
    budget: &'a Budget<'a>,
    pub(crate) claims: Claims,
    /// The procedures that call each other. A claim's level is its group's position.
    groups: Vec<Vec<usize>>,
    /// For each procedure, the inputs and results that its claim speaks of.
    measures: Vec<Vec<Var>>,
    /// For each procedure, the paths that the facts allow.
    live: Vec<Vec<usize>>,
    ceilings: FxHashMap<Node, ceilings::State>,
    /// The unknowns of the innermost search for a ceiling.
    reserved: Vec<Node>,
    /// For a procedure's ceiling, or else its rank, the norms of the template.
    spare_norms: Vec<(usize, Option<usize>, Vec<Norm>)>,
    surveys: Vec<Option<Arc<survey::Survey>>>,
    /// One for each group.
    outlines: Vec<OnceCell<outline::Outline>>,
    /// No ceiling on a cost is tried above this.
    limit: Growth,
    has_words: bool,
}

/// The inputs of a procedure that are measures, each with its variable.
fn measured_inputs(procedure: &Procedure) -> impl Iterator<Item = (Var, &Measure)> + Clone {
    let inputs = procedure.inputs.iter().enumerate();
    inputs.filter_map(|(var, input)| match &input.quantity {
        Quantity::Measure(_, measure) => Some((var, measure)),
        Quantity::Rate(_) => None,
    })
}

impl<'a> Analyst<'a> {
    /// Shows that every call ends. The root gets the stated precondition, or else one that is found.
    pub(crate) fn new(
        system: &'a System,
        stated: &Stated,
        extras: Extras,
        budget: &'a Budget<'a>,
    ) -> Result<Self> {
        let procedures = system.procedures();
        let callees = |at: usize| {
            procedures[at]
                .paths
                .iter()
                .flat_map(Path::calls)
                .map(|call| call.1.callee)
        };
        let groups = components(procedures.len(), callees);
        let mut claims = vec![Claim::default(); procedures.len()];
        for (level, group) in groups.iter().enumerate() {
            for &member in group {
                claims[member].level = level;
                claims[member].facts =
                    vec![vec![Linear::number(-1)]; procedures[member].exits.len()];
            }
        }
        claims[0].requires = stated.requires.clone().unwrap_or_default();
        let outputs = stated
            .bounds
            .iter()
            .map(|bound| procedures[0].inputs.len() + bound.0);
        let mut analyst = Self {
            system,
            procedures,
            budget,
            claims,
            outlines: groups.iter().map(|_| OnceCell::new()).collect(),
            groups,
            measures: relevance::relevant(procedures, outputs),
            live: vec![Vec::new(); procedures.len()],
            ceilings: FxHashMap::default(),
            reserved: Vec::new(),
            spare_norms: Vec::new(),
            surveys: vec![None; procedures.len()],
            limit: HIGHEST,
            has_words: extras.has_words,
        };
        (1..procedures.len())
            .filter(|_| extras.has_maxima)
            .for_each(|procedure| analyst.add_maxima(procedure));
        if extras.has_contexts {
            analyst.find_contexts()?;
        }
        for group in analyst.groups.clone() {
            analyst.find_invariants(&group)?;
            let is_fixed = stated.requires.is_some() && group == [0];
            analyst.show_termination(&group, is_fixed, extras.has_high_ranks)?;
            analyst.find_constants(&group);
        }
        Ok(analyst)
    }

    /// Lets a procedure's facts speak of the greater of two sizes, of the lesser of a size and an
    /// integer, and of one less than a largest element.
    fn add_maxima(&mut self, procedure: usize) {
        let (own, results) = (&self.procedures[procedure], self.results(procedure));
        let of_kind = |is_wanted: fn(&Measure) -> bool| -> Vec<Linear> {
            let has_kind = |var: &Var| matches!(own.inputs.get(*var), Some(Input { quantity: Quantity::Measure(_, measure), .. }) if is_wanted(measure));
            self.measures[procedure]
                .iter()
                .copied()
                .filter(has_kind)
                .map(Linear::var)
                .collect()
        };
        let largest = of_kind(|measure| matches!(measure, Measure::Largest(_)));
        let mut norms: Vec<_> = largest.into_iter().map(|e| Norm::Positive(e - 1)).collect();
        let sizes = of_kind(|measure| *measure == Measure::Size);
        match (
            &sizes[..],
            &of_kind(|measure| *measure == Measure::Value)[..],
        ) {
            ([a, b], _) => norms.push(Norm::Greatest(a.clone(), b.clone())),
            ([size], [count]) => norms.push(Norm::Least(size.clone(), count.clone())),
            _ => {}
        }
        if self.measures[procedure]
            .iter()
            .any(|var| results.contains(var))
        {
            self.measures[procedure].extend(results.end..results.end + norms.len());
            self.claims[procedure].norms = norms;
        }
    }

    pub(crate) fn has_raised_a_result(&self) -> bool {
        self.ceilings
            .keys()
            .any(|&(procedure, output)| self.results(procedure).contains(&output))
    }

    /// Whether some procedure halves or doubles something.
    pub(crate) fn has_halving(&mut self) -> Result<bool> {
        self.has_halving_below(self.groups.len())
    }

    fn path(&self, (procedure, path): At) -> &'a Path {
        &self.procedures[procedure].paths[path]
    }

    fn scene<'s>(&'s self, at: At, until: usize, raises: &'s Raises) -> Result<Scene<'s>> {
        let scene = Scene::new(self.system, &self.claims, at, until, raises)?;
        self.budget.spend(150 * scene.facts.len())?;
        Ok(scene)
    }

    /// One for upper bounds alone.
    fn bare_scene<'s>(&'s self, at: At, raises: &'s Raises) -> Result<Scene<'s>> {
        self.budget.spend(1_000)?;
        Ok(Scene::bare(self.system, &self.claims, at, END, raises)?)
    }

    fn space(&self, at: At, until: usize, kept: impl IntoIterator<Item = Var>) -> Result<Space> {
        Space::new(
            &self.scene(at, until, &Raises::new())?,
            kept,
            &[],
            self.budget,
        )
    }

    fn inputs(&self, procedure: usize) -> std::ops::Range<Var> {
        0..self.procedures[procedure].inputs.len()
    }

    fn results(&self, procedure: usize) -> std::ops::Range<Var> {
        let own = &self.procedures[procedure];
        let first = own.inputs.len() + own.resources;
        first..first + own.results.len()
    }

    /// What some inputs, results and norms of a claim are at the end of a path.
    fn values_at(&self, at: At, vars: &[Var], norms: &[Linear]) -> Vec<Linear> {
        let (first, later) = (
            self.results(at.0).start,
            [&self.path(at).results[..], norms].concat(),
        );
        let value = |&var: &Var| {
            var.checked_sub(first)
                .map_or_else(|| Linear::var(var), |result| later[result].clone())
        };
        vars.iter().map(value).collect()
    }

    fn is_recursive(&self, procedure: usize, call: &Call) -> bool {
        self.claims[call.callee].level == self.claims[procedure].level
    }

    /// Each place in the procedure's paths where a call is made, once, with its path and event.
    fn call_sites(&self, procedure: usize) -> Vec<(At, usize, &'a Call)> {
        let (mut sites, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (path, own) in self.procedures[procedure].paths.iter().enumerate() {
            for (event, call) in own
                .calls()
                .filter(|call| seen.insert(std::ptr::from_ref(call.1)))
            {
                // The exits of one call differ only after it.
                if call.exit == 0 && !self.is_cut_off(&own.events[..event]) {
                    sites.push(((procedure, path), event, call));
                }
            }
        }
        sites
    }

    /// Whether one of the events is an exit that is never taken.
    fn is_cut_off(&self, events: &[Event]) -> bool {
        events.iter().any(|event| match event {
            Event::Call(call) => {
                self.claims[call.callee].facts[call.exit].first() == Some(&Linear::number(-1))
            }
            _ => false,
        })
    }

    /// The call that has this variable as an output, and which output it is.
    fn output_of(&self, at: At, var: Var) -> Option<(&'a Call, Node)> {
        let (_, call) = self
            .path(at)
            .calls()
            .find(|call| call.1.outputs.contains(&var))?;
        Some((
            call,
            (call.callee, call.inputs.len() + var - call.outputs.start),
        ))
    }

    /// An expression in the inputs that has the same value on the path, if arithmetic alone gives one.
    fn in_inputs(&self, at: At, e: &Linear) -> Option<Linear> {
        let path = self.path(at);
        let mut values: Vec<_> = (0..path.variables.len()).map(Linear::var).collect();
        for event in &path.events {
            if let Event::Arithmetic(operation) = event
                && let Some(exact) = &operation.exact
            {
                values[operation.result] = exact.at(&values)?;
            }
        }
        e.at(&values)
            .filter(|e| e.vars().all(|var| self.inputs(at.0).contains(&var)))
    }
}
