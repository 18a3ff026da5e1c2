//! Finds the certificate of an obligation.

use crate::budget::Budget;
use crate::geometry::{Column, Region, Space, Tree, combine, only_taken};
use crate::memory::remembered;
use crate::miss::{Miss, Result};
use crate::template::certificate_products;
use bllp_facts::{
    Combination, End, Kind, Linear, Monomial, Obligation, Polynomial, Proof, Scene, Source, Step,
    Var, log_law,
};
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

/// A proof of one obligation, for claims that do not come from the search.
pub fn prove(obligation: &Obligation<'_>) -> Option<Proof> {
    let (budget, stop) = (
        &Budget::new(crate::attempt::FINISHING_WORK, &|| false),
        None,
    );
    bllp_facts::Prover::prove(&mut Prover { budget, stop }, obligation)
}

pub(crate) struct Prover<'a> {
    pub(crate) budget: &'a Budget<'a>,
    /// Why it stopped, if that was not for want of a proof.
    pub(crate) stop: Option<Miss>,
}

impl bllp_facts::Prover for Prover<'_> {
    fn prove(&mut self, &Obligation { scene, goal }: &Obligation<'_>) -> Option<Proof> {
        let mut attempt = Attempt {
            scene,
            goal,
            added: Vec::new(),
            steps: Vec::new(),
            budget: self.budget,
        };
        let proof = match goal.as_constant() {
            Some(constant) if constant >= RBig::ZERO => Ok(Some(attempt.finish(End::Sum {
                solved: Vec::new(),
                terms: Vec::new(),
            }))),
            _ => remembered(question(scene, goal), self.budget, || attempt.prove()),
        };
        proof.map_err(|miss| self.stop = Some(miss)).ok()?
    }
}

/// A hash of all that the search for a proof reads.
fn question(scene: &Scene<'_>, goal: &Polynomial) -> u64 {
    let mut hasher = FxHasher::default();
    (
        scene.inputs().len(),
        &scene.variables,
        &scene.facts,
        &scene.clauses,
        goal,
    )
        .hash(&mut hasher);
    for source in &scene.sources {
        source
            .as_ref()
            .map(std::mem::discriminant)
            .hash(&mut hasher);
    }
    for log in &scene.logs {
        (&log.value, &log.argument).hash(&mut hasher);
    }
    hasher.finish()
}

struct Attempt<'a> {
    scene: &'a Scene<'a>,
    goal: &'a Polynomial,
    /// The facts after the scene's.
    added: Vec<Linear>,
    /// Those of the innermost case.
    steps: Vec<Step>,
    budget: &'a Budget<'a>,
}

/// Leaves a function that gives `Result<Option<_>>` if the option is empty.
macro_rules! found {
    ($option:expr) => {
        match $option {
            Some(found) => found,
            None => return Ok(None),
        }
    };
}

impl Attempt<'_> {
    fn prove(&mut self) -> Result<Option<Proof>> {
        self.budget.spend(100 * self.scene.facts.len())?;
        if self
            .scene
            .facts
            .iter()
            .any(|fact| fact.as_constant().is_some_and(|known| *known < IBig::ZERO))
        {
            return self.absurd();
        }
        if let Some(proof) = self.linear()? {
            return Ok(Some(proof));
        }
        let mut vars: Vec<Var> = self
            .goal
            .terms()
            .iter()
            .flat_map(|term| term.0.iter().copied())
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let space = Space::for_faces(self.scene, &vars, &only_taken(self.goal), self.budget)?;
        if let Some(proof) = self.tree(&space, &space.tree, &vars)? {
            return Ok(Some(proof));
        }
        // The signs of norms that the goal lacks may still tell cases apart.
        (self.added, self.steps) = (Vec::new(), Vec::new());
        let in_clauses = self
            .scene
            .clauses
            .iter()
            .flat_map(|clause| clause.iter().flatten())
            .flat_map(Linear::vars);
        let kept: Vec<_> = vars.iter().copied().chain(in_clauses).collect();
        let space = Space::for_faces(self.scene, &kept, &only_taken(self.goal), self.budget)?;
        self.tree(&space, &space.tree, &vars)
    }

    fn finish(&mut self, end: End) -> Proof {
        Proof {
            steps: std::mem::take(&mut self.steps),
            end,
        }
    }

    fn tree(&mut self, space: &Space, tree: &Tree, vars: &[Var]) -> Result<Option<Proof>> {
        match tree {
            Tree::Empty => self.absurd(),
            Tree::Between(e) => {
                found!(self.lemma(e.clone() - 1)?);
                found!(self.lemma(-e)?);
                self.absurd()
            }
            Tree::Region(region) => self.region(space, region, vars),
            Tree::Cases(clause, trees) => {
                let (before, mut proofs) = (self.added.len(), Vec::new());
                for (facts, tree) in self.scene.clauses[*clause].iter().zip(trees) {
                    self.added.truncate(before);
                    self.added.extend(facts.iter().cloned());
                    proofs.push(found!(self.tree(space, tree, vars)?));
                }
                Ok(Some(self.finish(End::Cases(*clause, proofs))))
            }
        }
    }

    fn region(&mut self, space: &Space, region: &Region, vars: &[Var]) -> Result<Option<Proof>> {
        for &(small, large, gap) in &region.laws {
            let (premises, conclusion) =
                log_law(&self.scene.logs[small], &self.scene.logs[large], gap);
            for premise in premises {
                found!(self.lemma(premise)?);
            }
            self.steps.push(Step::Logs { small, large, gap });
            self.added.push(conclusion);
        }
        if !region.has_point() {
            return self.absurd();
        }
        if let Some(proof) = self.linear()? {
            return Ok(Some(proof));
        }
        match self.certificate(space, region, vars)? {
            None if self.goal.degree() > 1 => self.certificate(space, region, &space.vars()),
            proof => Ok(proof),
        }
    }

    fn absurd(&mut self) -> Result<Option<Proof>> {
        Ok(self
            .lemma(Linear::number(-1))?
            .map(|_| self.finish(End::Absurd)))
    }

    /// A linear goal is a multiple of one lemma.
    fn linear(&mut self) -> Result<Option<Proof>> {
        if self.goal.degree() != 1 {
            return Ok(None);
        }
        let scale = common_denominator(self.goal.terms().iter().map(|term| &term.1));
        let whole = |coefficient: &RBig| (coefficient * RBig::from(scale.clone())).floor();
        let (constant, terms): (Vec<_>, Vec<_>) =
            self.goal.terms().iter().partition(|term| term.0.is_empty());
        let terms = terms.into_iter().map(|term| (term.0[0], whole(&term.1)));
        let fact = found!(self.lemma(Linear::new(
            terms,
            constant.first().map_or(IBig::ZERO, |term| whole(&term.1))
        ))?);
        let terms = vec![(RBig::from_parts(IBig::ONE, scale), vec![(fact, 1)])];
        Ok(Some(self.finish(End::Sum {
            solved: Vec::new(),
            terms,
        })))
    }

    /// Writes the goal as a sum of products of the region's facets over some variables.
    fn certificate(
        &mut self,
        space: &Space,
        region: &Region,
        vars: &[Var],
    ) -> Result<Option<Proof>> {
        let faces = space.faces(region, vars, self.budget)?;
        let goal = faces.reduce(self.goal)?;
        let facets: Vec<_> = faces.facets.iter().map(Polynomial::from).collect();
        let is_multiplied = |var| {
            goal.terms()
                .iter()
                .any(|term| term.0.len() > 1 && term.0.contains(&var))
        };
        let products =
            certificate_products(&facets, &is_multiplied, goal.degree() as u32, self.budget)?;
        let mut rows = FxHashMap::<Monomial, usize>::default();
        let mut column = |polynomial: &Polynomial| -> Result<(Column, RBig)> {
            self.budget.spend(400 * polynomial.terms().len())?;
            let scale = RBig::from(common_denominator(
                polynomial.terms().iter().map(|term| &term.1),
            ));
            let mut entries = Column::new();
            for (monomial, coefficient) in polynomial.terms() {
                let (next, entry) = (rows.len(), i128::try_from((coefficient * &scale).floor()));
                entries.push((
                    *rows.entry(monomial.clone()).or_insert(next),
                    entry.map_err(|_| Miss::OutOfWork)?,
                ));
            }
            Ok((entries, scale))
        };
        let (target, whole) = column(&goal)?;
        let expand = |product: &Vec<(usize, u32)>| {
            let factor = |whole: Polynomial, &(facet, k): &(usize, u32)| {
                whole.times(&facets[facet].choose(k)?)
            };
            column(&product.iter().try_fold(Polynomial::number(1), factor)?)
        };
        let (columns, scales): (Vec<_>, Vec<_>) =
            products.iter().map(expand).collect::<Result<_>>()?;
        let mut terms = Vec::new();
        for (used, coefficient) in found!(combine(&columns, &target, self.budget)?) {
            let mut factors = Vec::new();
            for &(facet, k) in &products[used] {
                factors.push((found!(self.lemma(faces.facets[facet].clone())?), k));
            }
            terms.push((coefficient * &scales[used] / &whole, factors));
        }
        let mut solved = Vec::new();
        let is_in_goal = |var: &Var| self.goal.terms().iter().any(|term| term.0.contains(var));
        for (var, zero) in faces
            .solved
            .iter()
            .filter(|own| is_in_goal(&own.0))
            .collect::<Vec<_>>()
        {
            solved.push((
                *var,
                found!(self.lemma(zero.clone())?),
                found!(self.lemma(-zero)?),
            ));
        }
        Ok(Some(self.finish(End::Sum { solved, terms })))
    }

    /// Derives a fact, and gives its number.
    fn lemma(&mut self, lemma: Linear) -> Result<Option<usize>> {
        let number = self.scene.facts.len() + self.added.len();
        if let Some(at) = self
            .added
            .iter()
            .position(|known| *known == lemma)
            .filter(|_| lemma.as_constant().is_none())
        {
            return Ok(Some(self.scene.facts.len() + at));
        }
        let facts: Vec<_> = self.scene.facts.iter().chain(&self.added).collect();
        let may_overflow = |at: &usize| match self.scene.sources.get(*at) {
            Some(Some(Source::Exact { .. })) => true,
            Some(Some(_)) => facts[*at]
                .vars()
                .any(|var| self.scene.variables[var] == Kind::Integer),
            _ => false,
        };
        let (all, safe): (Vec<_>, Vec<_>) = (
            (0..number).collect(),
            (0..number).filter(|at| !may_overflow(at)).collect(),
        );
        let pools = if safe.len() < number {
            vec![safe, all]
        } else {
            vec![all]
        };
        for (is_rounded, pool) in [false, true]
            .into_iter()
            .flat_map(|is_rounded| pools.iter().map(move |pool| (is_rounded, pool)))
        {
            if let Some(combination) = combination(&lemma, &facts, pool, is_rounded, self.budget)? {
                self.steps.push(Step::Lemma(lemma.clone(), combination));
                self.added.push(lemma);
                return Ok(Some(number));
            }
        }
        Ok(None)
    }
}

/// With rounding, it is enough that the lemma is above −1 by this share.
const ROUNDING: i64 = 4096;

fn combination(
    lemma: &Linear,
    facts: &[&Linear],
    pool: &[usize],
    is_rounded: bool,
    budget: &Budget<'_>,
) -> Result<Option<Combination>> {
    let implies =
        |&&at: &&usize| facts[at].terms() == lemma.terms() && facts[at].constant <= lemma.constant;
    if let Some(&at) = pool.iter().find(implies) {
        return Ok(Some(Combination {
            scale: UBig::ONE,
            facts: vec![(at, UBig::ONE)],
        }));
    }
    let column = |e: &Linear| -> Option<Column> {
        let entries = e
            .terms()
            .iter()
            .map(|(var, factor)| (var + 1, factor))
            .chain([(0, &e.constant)]);
        let mut column = Column::new();
        for (row, entry) in entries.filter(|own| !own.1.is_zero()) {
            column.push((
                row,
                i128::try_from(entry).ok().filter(|&own| own != i128::MIN)?,
            ));
        }
        Some(column)
    };
    let (usable, mut columns): (Vec<_>, Vec<_>) = pool
        .iter()
        .filter_map(|&at| Some((at, column(facts[at])?)))
        .unzip();
    columns.push(Column::from_slice(&[(0, 1)]));
    let stretch = if is_rounded { ROUNDING } else { 1 };
    let target = found!(column(&(lemma * &stretch.into() + (stretch - 1))));
    let used = found!(combine(&columns, &target, budget)?);
    let scale = common_denominator(used.iter().map(|own| &own.1));
    let whole = |factor: &RBig| (factor * RBig::from(scale.clone())).floor().unsigned_abs();
    let facts = used
        .iter()
        .filter_map(|(at, factor)| Some((*usable.get(*at)?, whole(factor))))
        .collect();
    Ok(Some(Combination {
        scale: scale * stretch.unsigned_abs(),
        facts,
    }))
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a RBig>) -> UBig {
    numbers.fold(UBig::ONE, |common, number| {
        &common / (&common).gcd(number.denominator()) * number.denominator()
    })
}
