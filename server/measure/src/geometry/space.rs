//! The points at which a scene's facts hold, split into convex regions by its clauses.

use super::slice::{Slice, is_modest, is_of_inputs};
use super::{Cone, Faces, Generators, Rows};
use crate::budget::Budget;
use crate::miss::{Miss, Result, optional};
use bllp_facts::{Kind, Linear, Scene, Var, log_law};
use dashu_int::IBig;

const MAX_REGIONS: usize = 200;
/// The largest gap that is tried between two logarithms, and from that of a constant.
const MAX_GAP: [i8; 2] = [6, 32];

pub(crate) struct Space {
    slice: Slice,
    pub(crate) tree: Tree,
    /// Variables that are left out of the regions, and the facts that bound them from above.
    aside: (Vec<Var>, Vec<Linear>),
}

pub(crate) enum Tree {
    Empty,
    /// No integer point is left, as this is above 0 and below 1.
    Between(Linear),
    Region(Region),
    /// A clause, with a tree for each alternative.
    Cases(usize, Vec<Tree>),
}

pub(crate) struct Region {
    generators: Generators,
    /// The laws that it was cut by: a small logarithm, a large one, and their gap.
    pub(crate) laws: Vec<(usize, usize, i8)>,
}

struct Splitter<'a> {
    scene: &'a Scene<'a>,
    slice: &'a Slice,
    regions: usize,
    budget: &'a Budget<'a>,
}

impl Region {
    /// The laws may have left it empty.
    pub(crate) fn has_point(&self) -> bool {
        self.generators.has_point()
    }
}

impl Space {
    /// It is only good for questions about the variables that are `kept`. Of some of those, it is
    /// enough to know how large they can be.
    pub(crate) fn new(
        scene: &Scene<'_>,
        kept: impl IntoIterator<Item = Var>,
        only_above: &[Var],
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let mut kept: Vec<_> = kept.into_iter().collect();
        // A norm's definition may mention a logarithm, so all of those are kept.
        kept.extend(
            scene
                .logs
                .iter()
                .flat_map(|log| log.value.vars().chain(log.argument.vars())),
        );
        budget.spend(200 * scene.facts.len())?;
        let split = |slice: &Slice| {
            let cone = Cone::new(slice.dimensions, &slice.constraints(scene), budget)?;
            Splitter {
                scene,
                slice,
                regions: 0,
                budget,
            }
            .split(cone, &slice.clauses)
        };
        let mut slice = Slice::new(scene, &kept, only_above);
        let tree = match split(&slice) {
            Err(Miss::OutOfWork) => {
                slice.look_back(scene, &kept, only_above);
                split(&slice)?
            }
            tree => tree?,
        };
        Ok(Self {
            slice,
            tree,
            aside: (Vec::new(), Vec::new()),
        })
    }

    /// The same, for [`Self::faces`] alone. A resource has several bounds, and its regions would
    /// have a piece for each choice among them. So its facts are set aside, and added to the faces.
    pub(crate) fn for_faces(
        scene: &Scene<'_>,
        kept: &[Var],
        only_above: &[Var],
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let is_bounded_only = |&var: &Var| {
            let has = |fact: &&Linear| fact.vars().any(|own| own == var);
            let is_cap = |fact: &Linear| {
                fact.terms()
                    .iter()
                    .any(|term| term.0 == var && term.1 < IBig::ZERO)
            };
            let is_alone =
                |fact: &Linear| fact.vars().filter(|own| only_above.contains(own)).count() == 1;
            scene.variables[var] == Kind::Natural
                && scene
                    .facts
                    .iter()
                    .filter(has)
                    .all(|fact| fact.as_var().is_some() || is_cap(fact) && is_alone(fact))
                && !scene
                    .clauses
                    .iter()
                    .flat_map(|clause| clause.iter().flatten())
                    .any(|fact| has(&fact))
                && scene
                    .logs
                    .iter()
                    .all(|log| !has(&&log.value) && !has(&&log.argument))
        };
        let vars: Vec<_> = only_above.iter().copied().filter(is_bounded_only).collect();
        let is_cap =
            |fact: &&Linear| fact.as_var().is_none() && fact.vars().any(|var| vars.contains(&var));
        let facts: Vec<_> = scene.facts.iter().filter(is_cap).cloned().collect();
        let others = kept
            .iter()
            .copied()
            .chain(facts.iter().flat_map(Linear::vars))
            .filter(|var| !vars.contains(var));
        let space = Self::new(scene, others, only_above, budget)?;
        Ok(Self {
            aside: (vars, facts),
            ..space
        })
    }

    pub(crate) fn regions(&self) -> Vec<&Region> {
        let (mut regions, mut open) = (Vec::new(), vec![&self.tree]);
        while let Some(tree) = open.pop() {
            match tree {
                Tree::Empty | Tree::Between(_) => {}
                Tree::Region(region) => regions.extend(region.has_point().then_some(region)),
                Tree::Cases(_, trees) => open.extend(trees),
            }
        }
        regions
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.regions().is_empty()
    }

    /// The variables that the kept ones are tied to.
    pub(crate) fn vars(&self) -> Vec<Var> {
        self.slice.vars()
    }

    /// The least value of an expression in a region, if it has one.
    pub(crate) fn floor(&self, region: &Region, e: &Linear) -> Option<i128> {
        region.generators.floor(&self.slice.row(e)?)
    }

    pub(crate) fn entails(&self, fact: &Linear) -> bool {
        self.regions()
            .into_iter()
            .all(|region| self.floor(region, fact) >= Some(0))
    }

    /// The values that some expressions take together in a region.
    pub(crate) fn image(
        &self,
        region: &Region,
        of: &[Linear],
        budget: &Budget<'_>,
    ) -> Result<Generators> {
        let one = Linear::number(1);
        let rows: Option<Rows> = [&one]
            .into_iter()
            .chain(of)
            .map(|e| self.slice.row(e))
            .collect();
        region.generators.map(&rows.ok_or(Miss::OutOfWork)?, budget)
    }

    /// What a region says about some of its variables.
    pub(crate) fn faces(
        &self,
        region: &Region,
        vars: &[Var],
        budget: &Budget<'_>,
    ) -> Result<Faces> {
        let (aside, facts) = &self.aside;
        let mut vars: Vec<_> = vars
            .iter()
            .copied()
            .chain(facts.iter().flat_map(Linear::vars))
            .filter(|var| !aside.contains(var))
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let each: Vec<_> = vars.iter().copied().map(Linear::var).collect();
        let mut faces = Faces::of(&self.image(region, &each, budget)?, &vars, budget)?;
        facts.iter().for_each(|fact| faces.add(fact));
        Ok(faces)
    }
}

impl Splitter<'_> {
    fn holds(&self, cone: &Cone, fact: &Linear) -> bool {
        self.slice
            .row(fact)
            .is_some_and(|row| cone.generators.floor(&row) >= Some(0))
    }

    fn cut(&self, cone: &mut Cone, fact: &Linear) -> Result<()> {
        self.slice
            .row(fact)
            .filter(|row| is_modest(row))
            .map_or(Ok(()), |row| cone.cut(&row, self.budget))
    }

    fn split(&mut self, mut cone: Cone, clauses: &[usize]) -> Result<Tree> {
        if !cone.generators.has_point() {
            return Ok(Tree::Empty);
        }
        let Some((&clause, later)) = clauses.split_first() else {
            if let Some(e) = self.fraction(&cone)? {
                return Ok(Tree::Between(e));
            }
            self.regions += 1;
            if self.regions > MAX_REGIONS {
                return Err(Miss::OutOfWork);
            }
            let laws = self.apply_laws(&mut cone)?;
            return Ok(Tree::Region(Region {
                generators: cone.generators,
                laws,
            }));
        };
        let cases = &self.scene.clauses[clause];
        if cases
            .iter()
            .any(|facts| facts.iter().all(|fact| self.holds(&cone, fact)))
        {
            return self.split(cone, later);
        }
        let mut trees = Vec::new();
        for facts in cases.iter() {
            let mut cone = cone.clone();
            facts
                .iter()
                .try_for_each(|fact| self.cut(&mut cone, fact))?;
            trees.push(self.split(cone, later)?);
        }
        Ok(Tree::Cases(clause, trees))
    }

    /// An expression that an equation puts between 0 and 1, as when a number and the next are both odd.
    fn fraction(&self, cone: &Cone) -> Result<Option<Linear>> {
        if cone.generators.rays.iter().any(|ray| ray[0] == 1) {
            return Ok(None);
        }
        let faces = optional(Faces::of(&cone.generators, &self.slice.vars(), self.budget))?;
        Ok(faces.and_then(|faces| faces.fraction()))
    }

    /// Cuts the cone by the widest gap that each two logarithms are known to have.
    fn apply_laws(&self, cone: &mut Cone) -> Result<Vec<(usize, usize, i8)>> {
        let mut laws = Vec::new();
        let logs = self.scene.logs.len();
        for (small, large) in (0..logs).flat_map(|small| (0..logs).map(move |large| (small, large)))
        {
            let law = |gap| log_law(&self.scene.logs[small], &self.scene.logs[large], gap);
            let applies = |gap: &i8| law(*gap).0.iter().all(|premise| self.holds(cone, premise));
            let most = MAX_GAP[usize::from(small == 0 || large == 0)];
            self.budget.spend(2_000)?;
            let widest = match applies(&0) {
                _ if small == large => None,
                // A callee's logarithm only has to be small, unless it is taken from another.
                _ if !is_of_inputs(self.scene, large) => (1..=most)
                    .take_while(applies)
                    .last()
                    .filter(|_| small > 0 && is_of_inputs(self.scene, small)),
                true => (1..=most).take_while(applies).last().or(Some(0)),
                false if applies(&-most) => (-most..0).rev().find(applies),
                false => None,
            };
            if let Some(gap) = widest.filter(|&gap| !self.holds(cone, &law(gap).1)) {
                self.cut(cone, &law(gap).1)?;
                laws.push((small, large, gap));
            }
        }
        Ok(laws)
    }
}
