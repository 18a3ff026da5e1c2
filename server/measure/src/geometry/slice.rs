//! The part of a scene that bears on some of its variables.

use super::faces::fill_row;
use super::{Generators, Row, Rows, row_of};
use bllp_facts::{Kind, Linear, Scene, Var};
use dashu_int::IBig;
use smallvec::SmallVec;

pub(super) struct Slice {
    /// The coordinate of each variable that is left. The others count as 0.
    places: Vec<Option<usize>>,
    pub(super) dimensions: usize,
    facts: Vec<usize>,
    pub(super) clauses: Vec<usize>,
}

impl Slice {
    pub(super) fn new(scene: &Scene<'_>, kept: &[Var], only_above: &[Var]) -> Self {
        let count = scene.variables.len();
        let mut in_facts = vec![SmallVec::<[(usize, bool); 8]>::new(); count];
        let mut in_clauses = vec![Vec::new(); count];
        for (at, fact) in scene.facts.iter().enumerate() {
            fact.terms()
                .iter()
                .for_each(|(var, factor)| in_facts[*var].push((at, *factor > IBig::ZERO)));
        }
        for (at, clause) in scene.clauses.iter().enumerate() {
            for var in clause.iter().flatten().flat_map(Linear::vars) {
                in_clauses[var].push(at);
                in_clauses[var].dedup();
            }
        }
        let (mut has_fact, mut has_clause) = (
            vec![true; scene.facts.len()],
            vec![true; scene.clauses.len()],
        );
        // Each variable that is bounded on both sides doubles the vertices.
        for &var in only_above {
            if let [(floor, _)] = in_facts[var].iter().filter(|own| own.1).collect::<Vec<_>>()[..] {
                has_fact[*floor] &=
                    !in_clauses[var].is_empty() || scene.facts[*floor].as_var().is_none();
            }
        }
        if (1..scene.logs.len()).any(|log| is_of_inputs(scene, log)) {
            let caps = scene
                .logs
                .iter()
                .filter_map(|log| log.value.as_var())
                .filter_map(|var| in_facts[var].iter().find(|own| !own.1));
            caps.for_each(|cap| has_fact[cap.0] = false);
        }
        let mut is_left = vec![true; count];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for var in (0..count).rev() {
                if !is_left[var] || kept.contains(&var) {
                    continue;
                }
                let (facts, clauses) = (&mut in_facts[var], &mut in_clauses[var]);
                facts.retain(|own| has_fact[own.0]);
                clauses.retain(|&at| has_clause[at]);
                let above = facts.iter().filter(|own| own.1).count();
                let defines = |at: usize| {
                    let (fact, mut cases) = (
                        &scene.facts[at],
                        clauses
                            .iter()
                            .flat_map(|&clause| scene.clauses[clause].iter()),
                    );
                    fact.as_var().is_some() || cases.any(|case| case.contains(&-fact))
                };
                let is_free = match (&facts[..], clauses.len()) {
                    ([a, b], 0) if a.1 != b.1 && -&scene.facts[a.0] == scene.facts[b.0] => true,
                    (_, 0) => above == 0 || above == facts.len(),
                    // It is defined by its clause, and nothing else uses it.
                    (_, 1) => facts.iter().all(|own| defines(own.0)),
                    _ => false,
                };
                // All that is known of it is that it is natural and small, so 0 will do.
                let is_zero =
                    clauses.is_empty() && above == 1 && scene.variables[var] == Kind::Natural;
                let is_defined = |&at: &usize| {
                    scene.clauses[at]
                        .iter()
                        .flatten()
                        .flat_map(Linear::vars)
                        .max()
                        == Some(var)
                };
                // An integer that is only known to differ from something says nothing about that.
                let only_differs = |&at: &usize| {
                    facts.is_empty() && scene.clauses[at].iter().map(Vec::len).eq([1, 1])
                };
                if is_free && clauses.iter().all(|at| is_defined(at) || only_differs(at)) {
                    facts.iter().for_each(|own| has_fact[own.0] = false);
                    clauses.iter().for_each(|&at| has_clause[at] = false);
                } else if !is_zero {
                    continue;
                }
                (is_left[var], has_changed) = (false, true);
            }
        }
        let mut dimensions = 1;
        let place = |is_left: bool| {
            dimensions += usize::from(is_left);
            is_left.then_some(dimensions - 1)
        };
        let places = is_left.into_iter().map(place).collect();
        let left = |flags: Vec<bool>| (0..flags.len()).filter(|&at| flags[at]).collect();
        Self {
            places,
            dimensions,
            facts: left(has_fact),
            clauses: left(has_clause),
        }
    }

    /// Keeps only the facts that say where the kept variables come from, and not what is learnt later.
    pub(super) fn look_back(&mut self, scene: &Scene<'_>, kept: &[Var], only_above: &[Var]) {
        let mut is_needed = vec![false; self.places.len()];
        kept.iter().for_each(|&var| is_needed[var] = true);
        let is_source = |is_needed: &[bool], vars: &[Var]| {
            vars.iter().max().is_some_and(|&newest| is_needed[newest])
                || vars.iter().any(|var| only_above.contains(var))
        };
        let in_fact = |at: usize| {
            scene.facts[at]
                .vars()
                .filter(|&var| self.places[var].is_some())
                .collect::<Vec<_>>()
        };
        let in_clause = |at: usize| {
            scene.clauses[at]
                .iter()
                .flatten()
                .flat_map(Linear::vars)
                .collect::<Vec<_>>()
        };
        let mut all: Vec<_> = self
            .facts
            .iter()
            .map(|&at| in_fact(at))
            .chain(self.clauses.iter().map(|&at| in_clause(at)))
            .collect();
        all.sort_by_key(|vars| {
            (
                !vars.iter().any(|var| only_above.contains(var)),
                std::cmp::Reverse(vars.iter().max().copied()),
            )
        });
        for vars in all {
            if is_source(&is_needed, &vars) {
                vars.into_iter().for_each(|var| is_needed[var] = true);
            }
        }
        let is_kept = |vars: Vec<Var>| vars.into_iter().all(|var| is_needed[var]);
        let facts = self
            .facts
            .iter()
            .copied()
            .filter(|&at| is_kept(in_fact(at)))
            .collect();
        self.clauses.retain(|&at| is_kept(in_clause(at)));
        self.facts = facts;
    }

    /// None if a number is too large.
    pub(super) fn row(&self, e: &Linear) -> Option<Row> {
        row_of(e, self.dimensions, |var| self.places[var])
    }

    pub(super) fn vars(&self) -> Vec<Var> {
        (0..self.places.len())
            .filter(|&var| self.places[var].is_some())
            .collect()
    }

    /// The equations as lines, and the inequalities as rays, simplest first.
    pub(super) fn constraints(&self, scene: &Scene<'_>) -> Generators {
        let one = Linear::number(1);
        let facts = [&one]
            .into_iter()
            .chain(self.facts.iter().map(|&at| &scene.facts[at]));
        let (mut lines, mut rays) = (Rows::default(), Rows::default());
        let (mut row, mut sizes) = (
            vec![0; self.dimensions],
            Vec::with_capacity(self.facts.len() + 1),
        );
        rays.reserve(self.dimensions * sizes.capacity());
        for fact in facts {
            row.fill(0);
            let is_small =
                fill_row(&mut row, fact, |var| self.places[var]).is_some() && is_modest(&row);
            let size = row.iter().filter(|&&entry| entry != 0).count();
            if !is_small || size == 0 {
                continue;
            }
            // The two facts of an equation follow each other. Any others may stay inequalities.
            let is_opposite = |at: usize| rays[at].iter().zip(&row).all(|(a, b)| *a == -b);
            if sizes
                .last()
                .is_some_and(|&(last, at)| last == size && is_opposite(at))
            {
                sizes.pop();
                lines.push(&row);
            } else {
                sizes.push((size, rays.len()));
                rays.push(&row);
            }
        }
        sizes.sort_unstable_by_key(|&(size, at)| (size, &rays[at]));
        let rays = sizes.into_iter().map(|(_, at)| &rays[at]).collect();
        Generators { lines, rays }
    }
}

/// Whether a fact can be mixed with others in 64 bits. Leaving one out only makes a region larger.
pub(super) fn is_modest(row: &[i64]) -> bool {
    row[0].unsigned_abs() <= 1 << 40 && row[1..].iter().all(|own| own.unsigned_abs() <= 1 << 24)
}

/// Whether a logarithm is one of the procedure's own norms, or the constant one.
pub(super) fn is_of_inputs(scene: &Scene<'_>, log: usize) -> bool {
    scene.logs[log]
        .argument
        .vars()
        .all(|var| var < scene.inputs().len())
}
