//! The entry point: holds claims against the paths of a system.
//!
//! Every call ends, by induction on its level and rank; each of those obligations may assume only
//! the claims of calls that came before it. The other claims then follow by induction on the run.

use crate::proof::verify;
use crate::refusal::{Refusal, Result, nth, require};
use crate::scene::IN_SCOPE;
use crate::{
    Bound, Ceiling, Claim, Event, Input, Kind, Linear, Measure, Place, Polynomial, Program, Proof,
    Raise, Raises, Scene, Source, System, TypeId, Types, Var,
};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// `0 ≤ goal`, wherever the facts of the scene hold.
pub struct Obligation<'a> {
    pub scene: &'a Scene<'a>,
    pub goal: &'a Polynomial,
}

/// Finds proofs. It is not trusted.
pub trait Prover {
    fn prove(&mut self, obligation: &Obligation<'_>) -> Option<Proof>;
}

/// What holds of a definition, applied to all its arguments. Only [`check`] builds one.
#[derive(Clone)]
pub struct Bounded {
    program: Arc<Program>,
    types: Types,
    ty: TypeId,
    inputs: Vec<Input>,
    results: Vec<Measure>,
    requires: Vec<Linear>,
    ceilings: Vec<(Var, Bound)>,
    overflows: Vec<Place>,
    cited: FxHashSet<Source>,
}

impl Bounded {
    /// The code that this is about.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn ty(&self) -> (&Types, TypeId) {
        (&self.types, self.ty)
    }

    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The outputs that follow the resources.
    pub fn results(&self) -> &[Measure] {
        &self.results
    }

    /// Facts about the inputs. Nothing is known of a call that breaks one.
    pub fn requires(&self) -> &[Linear] {
        &self.requires
    }

    /// Bounds on outputs of procedure 0, each with the output's number after the inputs.
    pub fn ceilings(&self) -> &[(Var, Bound)] {
        &self.ceilings
    }

    /// All holds up to the first overflow of one of these operations.
    pub fn overflows(&self) -> &[Place] {
        &self.overflows
    }

    /// Whether the result rests on a claim, which has then been checked.
    pub fn rests_on(&self, source: Source) -> bool {
        self.cited.contains(&source)
    }
}

/// Checks that every call ends, and the ceilings of procedure 0 with all that they rest on.
pub fn check(system: &System, claims: &[Claim], prover: &mut dyn Prover) -> Result<Bounded> {
    require(
        claims.len() == system.procedures.len(),
        "each procedure has a claim",
    )?;
    let mut checker = Checker {
        system,
        claims,
        prover,
        open: Vec::new(),
        cited: FxHashSet::default(),
    };
    (0..claims.len()).try_for_each(|procedure| checker.ends(procedure))?;
    let (root, inputs) = (nth(claims, 0)?, &system.procedures[0].inputs);
    require(
        root.requires
            .iter()
            .flat_map(Linear::vars)
            .all(|var| var < inputs.len()),
        "a precondition is about the inputs",
    )?;
    checker
        .open
        .extend((0..root.ceilings.len()).map(|ceiling| Source::Ceiling {
            procedure: 0,
            ceiling,
        }));
    let mut operations = Vec::new();
    checker.close(|_, operation| {
        operations.push(operation);
        Ok(())
    })?;
    let cited = checker.cited.clone();
    // Either no operation overflows, or the claims are about a run in which none of them does.
    let in_range = operations
        .iter()
        .try_for_each(|&operation| checker.stays_in_range(operation));
    let mut overflows = Vec::new();
    if in_range
        .and_then(|()| checker.close(Checker::stays_in_range))
        .is_err()
    {
        for (procedure, path, event) in operations {
            if let Event::Arithmetic(operation) =
                &system.procedures[procedure].paths[path].events[event]
            {
                overflows.push(operation.place);
            }
        }
    }
    require(
        overflows.is_empty() || !cited.contains(&Source::Limits),
        "a bound that rests on the limits of an `Int` assumes no exact operation",
    )?;
    overflows.sort_unstable();
    overflows.dedup();
    let ceiling = |ceiling: &Ceiling| {
        (
            ceiling.output - inputs.len(),
            ceiling
                .bound
                .iter()
                .filter(|term| !term.0.is_zero())
                .cloned()
                .collect(),
        )
    };
    Ok(Bounded {
        program: system.program.clone(),
        types: system.types.clone(),
        ty: system.ty,
        inputs: inputs.clone(),
        results: system.procedures[0].results.clone(),
        requires: root.requires.clone(),
        ceilings: root.ceilings.iter().map(ceiling).collect(),
        overflows,
        cited,
    })
}

struct Checker<'a> {
    system: &'a System,
    claims: &'a [Claim],
    prover: &'a mut dyn Prover,
    /// What has been cited and may not be checked yet.
    open: Vec<Source>,
    cited: FxHashSet<Source>,
}

/// A procedure, one of its paths, and one of that path's events.
type Operation = (usize, usize, usize);

const END: usize = usize::MAX;

impl<'a> Checker<'a> {
    fn scene(&self, at: (usize, usize), until: usize, raises: &'a [Raises]) -> Result<Scene<'a>> {
        let raises: &[(Var, Raise)] = raises.get(at.1).map_or(&[], Vec::as_slice);
        Scene::new(self.system, self.claims, at, until, raises)
    }

    fn show(&mut self, procedure: usize, scene: &Scene<'_>, goal: Polynomial) -> Result<()> {
        self.open.extend(&scene.cited);
        for goal in scene.owed.iter().map(Polynomial::from).chain([goal]) {
            let proof = self.prover.prove(&Obligation { scene, goal: &goal });
            verify(
                scene,
                &goal,
                &proof.ok_or(Refusal::Unproved(procedure))?,
                &mut self.open,
            )?;
        }
        Ok(())
    }

    /// Checks all that has been cited.
    fn close(&mut self, mut exact: impl FnMut(&mut Self, Operation) -> Result<()>) -> Result<()> {
        while let Some(source) = self.open.pop() {
            match source {
                _ if !self.cited.insert(source) => {}
                Source::Fact {
                    procedure,
                    exit,
                    fact,
                } => self.fact(procedure, exit, fact)?,
                Source::Ceiling { procedure, ceiling } => self.ceiling(procedure, ceiling)?,
                Source::Limits => {}
                Source::Exact {
                    procedure,
                    path,
                    event,
                } => exact(self, (procedure, path, event))?,
            }
        }
        Ok(())
    }

    /// The rules `require` and `descend`, for each call of a procedure.
    fn ends(&mut self, procedure: usize) -> Result<()> {
        let own = &self.claims[procedure];
        are_natural(own.rank.iter().map(|term| &term.0))?;
        // Paths that share a call share all before it.
        let mut done = FxHashSet::default();
        for (path, walked) in self.system.procedures[procedure].paths.iter().enumerate() {
            for (event, call) in walked
                .calls()
                .filter(|call| done.insert(std::ptr::from_ref(call.1)))
            {
                let callee = nth(self.claims, call.callee)?;
                require(callee.level <= own.level, "no call goes to a higher level")?;
                if callee.level < own.level && callee.requires.is_empty() {
                    continue;
                }
                let mut scene = self.scene((procedure, path), event, &[])?;
                for fact in &callee.requires {
                    self.show(
                        procedure,
                        &scene,
                        (&fact.at(&call.inputs).ok_or(IN_SCOPE)?).into(),
                    )?;
                }
                if callee.level == own.level {
                    let mut goal = bound(&mut scene, &own.rank)?;
                    goal.add(&RBig::NEG_ONE, &Polynomial::number(1));
                    for (coefficient, product) in &callee.rank {
                        goal.add(&-coefficient, &scene.passed(product, call)?);
                    }
                    self.show(procedure, &scene, goal)?;
                }
            }
        }
        Ok(())
    }

    /// The rule `fact`: it holds at the end of each path to its exit.
    fn fact(&mut self, procedure: usize, exit: usize, fact: usize) -> Result<()> {
        let (fact, own) = (
            &self.claims[procedure].facts[exit][fact],
            &self.system.procedures[procedure],
        );
        let resources = own.inputs.len()..own.inputs.len() + own.resources;
        // A tally is an upper bound on what is spent, so a fact may only bound it from above.
        let is_upper =
            |(var, factor): &(Var, IBig)| !resources.contains(var) || *factor < IBig::ZERO;
        require(
            fact.terms().iter().all(is_upper),
            "a fact bounds a resource from above",
        )?;
        for path in (0..own.paths.len()).filter(|&path| own.paths[path].exit == exit) {
            let mut scene = self.scene((procedure, path), END, &self.claims[procedure].counts)?;
            let mut goal = Polynomial::number(fact.constant.clone());
            let later = [
                own.paths[path].results.clone(),
                scene.norms_of(procedure, &scene.inputs())?,
            ]
            .concat();
            for (var, factor) in fact.terms() {
                let value = match var.checked_sub(resources.end) {
                    Some(result) => nth(&later, result)?.into(),
                    None if resources.contains(var) => scene.upper(&scene.output(*var)?)?,
                    None => Polynomial::from(&Linear::var(*var)),
                };
                goal.add(&factor.clone().into(), &value);
            }
            self.show(procedure, &scene, goal)?;
        }
        Ok(())
    }

    /// The rule `ceiling`: it holds at the end of each path.
    fn ceiling(&mut self, procedure: usize, ceiling: usize) -> Result<()> {
        let (ceiling, own) = (
            &self.claims[procedure].ceilings[ceiling],
            &self.system.procedures[procedure],
        );
        are_natural(
            ceiling
                .bound
                .iter()
                .map(|term| &term.0)
                .chain(ceiling.refund.iter().map(|term| &term.1)),
        )?;
        let first_result = own.inputs.len() + own.resources;
        let is_refundable =
            |var: Var| var >= first_result && own.kinds().nth(var) == Some(Kind::Natural);
        require(
            ceiling.refund.iter().all(|term| is_refundable(term.0)),
            "a refund is for a natural result",
        )?;
        require(
            (own.inputs.len()..own.kinds().count()).contains(&ceiling.output),
            "a ceiling is on an output",
        )?;
        for (path, walked) in own.paths.iter().enumerate() {
            let mut scene = self.scene((procedure, path), END, &ceiling.raises)?;
            let mut goal = bound(&mut scene, &ceiling.bound)?;
            for (result, refund) in &ceiling.refund {
                goal.add(
                    &-refund,
                    &nth(&walked.results, result - first_result)?.into(),
                );
            }
            goal.add(
                &RBig::NEG_ONE,
                &scene.upper(&scene.output(ceiling.output)?)?,
            );
            self.show(procedure, &scene, goal)?;
        }
        Ok(())
    }

    /// The rule `in_range`: an exact result lies between two limits that hold every older `Int`.
    fn stays_in_range(&mut self, (procedure, path, event): Operation) -> Result<()> {
        let Event::Arithmetic(operation) =
            &self.system.procedures[procedure].paths[path].events[event]
        else {
            return Err(Refusal::Unproved(procedure));
        };
        let exact = operation
            .exact
            .as_ref()
            .ok_or(Refusal::Unproved(procedure))?;
        let mut scene = self.scene((procedure, path), event, &[])?;
        let high = scene.variable(Kind::Natural);
        let low = -&high - 1;
        scene.assume(high.clone() - (1 << 32), None);
        for var in 0..operation.result {
            if scene.variables[var] == Kind::Integer {
                scene.assume(&high - &Linear::var(var), None);
                scene.assume(&Linear::var(var) - &low, None);
            }
        }
        self.show(procedure, &scene, (&(&high - exact)).into())?;
        self.show(procedure, &scene, (&(exact - &low)).into())
    }
}

fn bound(scene: &mut Scene<'_>, bound: &Bound) -> Result<Polynomial> {
    let mut sum = Polynomial::default();
    for (coefficient, product) in bound {
        sum.add(coefficient, &scene.own(product)?);
    }
    Ok(sum)
}

fn are_natural<'a>(mut coefficients: impl Iterator<Item = &'a RBig>) -> Result<()> {
    require(
        coefficients.all(|coefficient| *coefficient >= RBig::ZERO),
        "no coefficient of a bound is negative",
    )
}
