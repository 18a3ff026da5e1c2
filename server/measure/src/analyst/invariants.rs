//! The facts at each exit: a convex polyhedron over inputs and results, by iteration and widening.

use super::{Analyst, At, END};
use crate::geometry::{Cone, Faces, Generators, Row, Rows, Space, row_of};
use crate::miss::{Miss, Result, optional};
use bllp_facts::{Kind, Linear, Raises, Var};

/// How often the facts of an exit grow freely before they are widened.
const FREE_ROUNDS: usize = 4;
/// A fact with unit coefficients that fails gets a constant up to this, before it is dropped.
const MAX_SLACK: i128 = 2;
/// With more measures than this, a guessed fact has two of them and not three.
const MAX_GUESSED_TRIPLES: usize = 12;

/// The facts of each exit of a procedure, and the paths that they allow.
type Invariants = (Vec<Vec<Linear>>, Vec<usize>);

#[derive(Default)]
struct ExitState {
    /// The last hull, before any widening. It has no point while the exit is not reached.
    hull: Generators,
    rounds: usize,
    /// The facts that are assumed now. After widening they can only be dropped.
    rows: Vec<Row>,
}

impl Analyst<'_> {
    pub(super) fn find_invariants(&mut self, group: &[usize]) -> Result<()> {
        for &member in group {
            self.claims[member].facts.fill(vec![Linear::number(-1)]);
            self.live[member].clear();
        }
        let found = self.remembered(group[0], (), |own| own.iterate(group))?;
        for (&member, (facts, live)) in group.iter().zip(found) {
            (self.claims[member].facts, self.live[member]) = (facts, live);
        }
        Ok(())
    }

    fn iterate(&mut self, group: &[usize]) -> Result<Vec<Invariants>> {
        let mut states: Vec<Vec<ExitState>> = Vec::new();
        let mut images: Vec<Vec<Option<Generators>>> = Vec::new();
        for &member in group {
            let own = &self.procedures[member];
            states.push(own.exits.iter().map(|_| ExitState::default()).collect());
            images.push(vec![None; own.paths.len()]);
        }
        while images.iter().flatten().any(Option::is_none) {
            for (at, &member) in group.iter().enumerate() {
                for (path, image) in images[at]
                    .iter_mut()
                    .enumerate()
                    .filter(|own| own.1.is_none())
                {
                    *image = Some(self.image((member, path))?);
                }
                for (exit, state) in states[at].iter_mut().enumerate() {
                    if self.grow(member, exit, state, self.hull(member, exit, &images[at]))? {
                        self.forget_callers(group, (member, exit), &mut images);
                    }
                }
            }
        }
        let found = |(&member, images): (&usize, &Vec<Option<Generators>>)| {
            let is_live = |path: &usize| images[*path].as_ref().is_some_and(Generators::has_point);
            let live = (0..images.len()).filter(is_live).collect();
            (self.claims[member].facts.clone(), live)
        };
        Ok(group.iter().zip(&images).map(found).collect())
    }

    /// The inputs and results that a path allows. Nobody calls the root, so it needs none.
    fn image(&self, at: At) -> Result<Generators> {
        let (path, mut image) = (self.path(at), Generators::default());
        if self.is_cut_off(&path.events) {
            return Ok(image);
        }
        let raises = Raises::new();
        let mut scene = self.scene(at, END, &raises)?;
        let norms = scene.norms_of(at.0, &scene.inputs())?;
        let values = if at.0 > 0 {
            self.values_at(at, &self.measures[at.0], &norms)
        } else {
            Vec::new()
        };
        let space = Space::new(
            &scene,
            values.iter().flat_map(Linear::vars),
            &[],
            self.budget,
        )?;
        for region in space.regions() {
            image.extend(&space.image(region, &values, self.budget)?);
        }
        Ok(image)
    }

    /// None while a path to the exit waits to be looked at again.
    fn hull(
        &self,
        procedure: usize,
        exit: usize,
        images: &[Option<Generators>],
    ) -> Option<Generators> {
        let mut hull = Generators::default();
        for (_, image) in self.procedures[procedure]
            .paths
            .iter()
            .zip(images)
            .filter(|own| own.0.exit == exit)
        {
            hull.extend(image.as_ref()?);
        }
        for rows in [&mut hull.lines, &mut hull.rays] {
            rows.sort_and_dedup();
        }
        Some(hull)
    }

    fn forget_callers(
        &self,
        group: &[usize],
        exit: (usize, usize),
        images: &mut [Vec<Option<Generators>>],
    ) {
        for (&member, images) in group.iter().zip(images) {
            for (path, image) in self.procedures[member].paths.iter().zip(images) {
                image.take_if(|_| {
                    path.calls()
                        .any(|(_, call)| (call.callee, call.exit) == exit)
                });
            }
        }
    }

    /// Weakens the facts of an exit until they hold on the hull, and says whether that changed them.
    fn grow(
        &mut self,
        procedure: usize,
        exit: usize,
        state: &mut ExitState,
        hull: Option<Generators>,
    ) -> Result<bool> {
        let Some(hull) = hull.filter(|hull| hull.has_point() && procedure > 0) else {
            return Ok(false);
        };
        let vars = self.measures[procedure].clone();
        self.budget
            .spend(state.rows.len() * hull.rays.len() * vars.len())?;
        if state.rounds > 0 && state.rows.iter().all(|row| hull.floor(row) >= Some(0)) {
            return Ok(false);
        }
        state.rounds += 1;
        let exact = match state.rounds <= FREE_ROUNDS {
            true => optional(Faces::of(&hull, &vars, self.budget))?,
            false => None,
        };
        let row = |fact: &Linear| {
            row_of(fact, vars.len() + 1, |var| {
                Some(1 + vars.binary_search(&var).ok()?)
            })
        };
        let faces = if let Some(faces) = exact {
            state.rows = faces.facts().filter_map(|fact| row(&fact)).collect();
            state.hull = hull;
            faces
        } else {
            if state.rounds <= FREE_ROUNDS + 1 {
                state.rounds = FREE_ROUNDS + 1;
                let guesses = self.guesses(&state.hull, &hull, vars.len())?;
                state.rows.extend(guesses);
            }
            state.rows.retain_mut(|row| match hull.floor(row) {
                Some(0..) => true,
                Some(lack @ -2..)
                    if i128::from(row[0]) - lack <= MAX_SLACK
                        && row.iter().all(|entry| entry.unsigned_abs() <= 1) =>
                {
                    row[0] -= lack as i64;
                    true
                }
                _ => false,
            });
            self.faces_of(&state.rows, &vars)?
        };
        let kinds: Vec<_> = self.procedures[procedure].kinds().collect();
        let is_news = |fact: &Linear| {
            fact.as_var()
                .is_none_or(|var| kinds.get(var) == Some(&Kind::Integer))
        };
        self.claims[procedure].facts[exit] = faces.facts().filter(is_news).collect();
        Ok(true)
    }

    fn faces_of(&self, rows: &[Row], vars: &[Var]) -> Result<Faces> {
        let one: Row = (0..=vars.len()).map(|at| i64::from(at == 0)).collect();
        let constraints = Generators {
            lines: Rows::default(),
            rays: [&one].into_iter().chain(rows).collect(),
        };
        Faces::of(
            &Cone::new(vars.len() + 1, &constraints, self.budget)?.generators,
            vars,
            self.budget,
        )
    }

    /// The facts with unit coefficients on a few measures whose constant is small, or has stopped moving.
    fn guesses(&self, old: &Generators, new: &Generators, measures: usize) -> Result<Vec<Row>> {
        let (mut guesses, mut rows) = (Vec::new(), vec![(vec![0; measures + 1], 0)]);
        for round in 0..if measures > MAX_GUESSED_TRIPLES { 2 } else { 3 } {
            let extend = |(row, last): (Row, usize)| {
                (last + 1..=measures).flat_map(move |at| {
                    [1, -1].map(|sign| ([&row[..at], &[sign], &row[at + 1..]].concat(), at))
                })
            };
            rows = rows.into_iter().flat_map(extend).collect();
            self.budget
                .spend(rows.len() * (50 + new.rays.len() * measures))?;
            for (row, _) in &rows {
                if let Some(floor) = new.floor(row).filter(|&floor| {
                    round == 1 && floor.abs() <= 2
                        || !old.has_point()
                        || old.floor(row) == Some(floor)
                }) {
                    guesses.push(
                        [
                            &[i64::try_from(-floor).map_err(|_| Miss::OutOfWork)?],
                            &row[1..],
                        ]
                        .concat(),
                    );
                }
            }
        }
        Ok(guesses)
    }
}
