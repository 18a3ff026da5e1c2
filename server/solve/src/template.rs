//! From linear recurrences to a linear program over coefficients.
//!
//! There is a column for each monomial that an unknown may have, and a row for each monomial of
//! each constraint. The columns start as those that some row needs. If that is not enough, each
//! is also tried times a variable that shrinks, which is what summing a recurrence does.

use crate::cover::View;
use crate::linear::{Form, Linear};
use crate::simplex::{Program, Row};
use crate::{Expr, MAX_RECURRENCE_DEGREE, PATIENCE, Result, Role, System};
use bllp_poly::{Monomial, Natural, Poly, Var};
use rustc_hash::FxHashMap;

/// The most monomials that one unknown may have.
const MAX_MONOMIALS: usize = 160;
/// How many arguments may take turns to shrink, each raising the degree.
const MAX_INTEGRATIONS: u32 = 4;

enum Side {
    /// A lower bound on the cut unknown at this position.
    Target {
        unknown: usize,
        constraint: usize,
        view: View,
    },
    Check {
        check: usize,
        limit: Poly,
    },
}

struct Inequality {
    lesser: Form,
    greater: Side,
}

pub(crate) struct Problem<'a> {
    system: &'a System<'a>,
    unknowns: &'a [Expr],
    inequalities: Vec<Inequality>,
    columns: Vec<(usize, Monomial)>,
    column_at: FxHashMap<(usize, Monomial), usize>,
    /// The highest degree of a column so far. An exponential recurrence would ask for ever higher ones.
    degree: u32,
    /// The columns that were asked for above that degree.
    deferred: Vec<(usize, Monomial)>,
    /// How many columns each unknown has.
    monomials: Vec<usize>,
    /// How many columns have their entries in the rows.
    filled: usize,
    rows: Vec<Row>,
    row_at: FxHashMap<(usize, Monomial), (usize, bool)>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(
        system: &'a System<'a>,
        unknowns: &'a [Expr],
        linear: &Linear,
        checks: &[usize],
    ) -> Result<Self> {
        let mut inequalities = Vec::new();
        for (unknown, own) in unknowns
            .iter()
            .filter_map(|&node| system.unknown_at(node))
            .enumerate()
        {
            for constraint in own.bounds.iter().map(|&at| at as usize) {
                let lesser = linear.form(system, system.constraints[constraint].lesser);
                inequalities.push(Inequality {
                    lesser,
                    greater: Side::Target {
                        unknown,
                        constraint,
                        view: system.view(constraint)?,
                    },
                });
            }
        }
        for &check in checks {
            let own = &system.checks[check];
            let (lesser, limit) = (
                linear.form(system, own.lesser),
                system.normalize(system.current(own.greater), own.world)?,
            );
            if !lesser.occurrences.is_empty() {
                inequalities.push(Inequality {
                    lesser,
                    greater: Side::Check { check, limit },
                });
            }
        }
        let (mut column_at, mut row_at) = (FxHashMap::default(), FxHashMap::default());
        column_at.reserve(14);
        row_at.reserve(28);
        let mut problem = Self {
            system,
            unknowns,
            inequalities,
            columns: Vec::with_capacity(14),
            column_at,
            degree: MAX_RECURRENCE_DEGREE,
            deferred: Vec::new(),
            monomials: vec![0; unknowns.len()],
            filled: 0,
            rows: Vec::with_capacity(28),
            row_at,
        };
        for at in 0..problem.inequalities.len() {
            let Inequality { lesser, greater } = &problem.inequalities[at];
            let given = match greater {
                Side::Target { view, .. } => &view.offset,
                Side::Check { limit, .. } => limit,
            };
            let (needed, given) = (
                problem.localize(at, &lesser.plus)?,
                given + &problem.localize(at, &lesser.minus)?,
            );
            problem.enter(at, None, &needed, -1.0);
            problem.enter(at, None, &given, 1.0);
        }
        Ok(problem)
    }

    fn localize(&self, inequality: usize, poly: &Poly) -> Result<Poly> {
        match &self.inequalities[inequality].greater {
            Side::Target {
                constraint, view, ..
            } => self.system.localize(poly, *constraint, view),
            Side::Check { check, limit } => {
                let world = self.system.checks[*check].world;
                let mut poly = self.system.normalize(poly, world)?;
                for var in poly
                    .vars()
                    .into_iter()
                    .rev()
                    .filter(|&var| !limit.mentions(var))
                {
                    if let Some(ceiling) = self.system.ceiling(var, world)? {
                        poly = poly.at(var, &ceiling)?;
                    }
                }
                Ok(poly)
            }
        }
    }

    /// Adds `sign · poly` to the rows of an inequality, in one column or as constants.
    fn enter(&mut self, inequality: usize, column: Option<usize>, poly: &Poly, sign: f64) {
        for (monomial, coefficient) in poly.terms() {
            let (row, is_needed) = self
                .row_at
                .entry((inequality, monomial.clone()))
                .or_insert_with(|| {
                    self.rows.push(Row::default());
                    (self.rows.len() - 1, false)
                });
            let amount = sign * coefficient.to_f64().value();
            match column {
                Some(column) => self.rows[*row].entries.push((column, amount)),
                None => self.rows[*row].constant += amount,
            }
            if sign < 0.0
                && !std::mem::replace(is_needed, true)
                && let Side::Target { unknown, view, .. } = &self.inequalities[inequality].greater
            {
                let unknown = *unknown;
                self.system
                    .covers(monomial, view)
                    .into_iter()
                    .for_each(|cover| self.add_column(unknown, cover));
            }
        }
    }

    fn add_column(&mut self, unknown: usize, monomial: Monomial) {
        if monomial.degree() > self.degree {
            self.deferred.push((unknown, monomial));
        } else if self.monomials[unknown] < MAX_MONOMIALS {
            self.column_at
                .entry((unknown, monomial))
                .or_insert_with_key(|key| {
                    self.columns.push(key.clone());
                    self.monomials[unknown] += 1;
                    self.columns.len() - 1
                });
        }
    }

    /// Enters the new columns, and those that they make necessary.
    fn fill(&mut self) -> Result<()> {
        while let Some((own, monomial)) = self.columns.get(self.filled).cloned() {
            let (column, unit) = (Some(self.filled), Poly::term(monomial, Natural::ONE));
            self.filled += 1;
            for at in 0..self.inequalities.len() {
                let mut needed = Poly::zero();
                for occurrence in self.inequalities[at]
                    .lesser
                    .occurrences
                    .iter()
                    .filter(|o| o.unknown == own)
                {
                    needed += &occurrence.apply(self.system, &unit)?;
                }
                if !needed.is_zero() {
                    let needed = self.localize(at, &needed)?;
                    self.enter(at, column, &needed, -1.0);
                }
                if let Side::Target { unknown, view, .. } = &self.inequalities[at].greater
                    && *unknown == own
                {
                    let given = view.image(&unit)?;
                    self.system.budget.spend(4 * given.terms().len())?;
                    self.enter(at, column, &given, 1.0);
                }
                self.system.budget.spend(1 + 4 * needed.terms().len())?;
            }
        }
        Ok(())
    }

    /// Adds each column times each variable that its unknown is asked about at a successor.
    fn integrate(&mut self) {
        let mut shrinking: Vec<(usize, Var)> = Vec::new();
        for inequality in &self.inequalities {
            if let Side::Target { unknown, view, .. } = &inequality.greater {
                let is_successor =
                    |value: &Poly| !value.coefficient(&Monomial::default()).is_zero();
                shrinking.extend(
                    view.pattern
                        .iter()
                        .filter(|entry| is_successor(&entry.1))
                        .map(|entry| (*unknown, entry.0)),
                );
            }
        }
        shrinking.sort_unstable();
        shrinking.dedup();
        let before = self.columns.len();
        for column in 0..before {
            let (own, monomial) = self.columns[column].clone();
            for &(_, var) in shrinking.iter().filter(|entry| entry.0 == own) {
                self.add_column(own, monomial.clone().with(var, monomial.degree_in(var) + 1));
            }
        }
    }

    /// A value for each cut unknown, as low as can be in the highest degree, then in the next.
    pub(crate) fn solve(mut self) -> Result<Option<Vec<Poly>>> {
        let start = self.system.budget.spent();
        let needed = self
            .columns
            .iter()
            .map(|column| column.1.degree())
            .max()
            .unwrap_or(0);
        for round in 0..MAX_INTEGRATIONS {
            let occurrences = self
                .inequalities
                .iter()
                .flat_map(|inequality| &inequality.lesser.occurrences);
            let summed = (needed + 1) * (round + 1);
            self.degree = occurrences
                .map(|occurrence| occurrence.degree_from(summed))
                .fold(summed, u32::max)
                .min(MAX_RECURRENCE_DEGREE);
            let before = self.columns.len();
            std::mem::take(&mut self.deferred)
                .into_iter()
                .for_each(|(unknown, monomial)| self.add_column(unknown, monomial));
            self.fill()?;
            self.integrate();
            let is_stuck = self.columns.len() == before && self.deferred.is_empty();
            if round > 0 && (is_stuck || self.system.budget.spent() - start > PATIENCE) {
                break;
            }
            self.fill()?;
            if let Some(solution) = self.optimize()? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    pub(crate) fn solve_without_integration(mut self) -> Result<Option<Vec<Poly>>> {
        self.fill()?;
        self.optimize()
    }

    fn optimize(&self) -> Result<Option<Vec<Poly>>> {
        let is_visible = |unknown: usize| {
            self.system
                .unknown_at(self.unknowns[unknown])
                .is_some_and(|u| u.is_visible)
        };
        let any_visible = (0..self.unknowns.len()).any(is_visible);
        let sizes: Vec<(u32, f64)> = self
            .columns
            .iter()
            .map(|column| self.size(&column.1))
            .collect();
        let top = sizes.iter().map(|size| size.0).max().unwrap_or(0);
        let cost = |((unknown, _), (degree, magnitude)): (&(usize, Monomial), (u32, f64))| {
            match is_visible(*unknown) || !any_visible {
                true => ((top - degree) as usize, magnitude),
                false => (
                    top as usize + 1,
                    magnitude * f64::from(1 << (2 * degree.min(8))),
                ),
            }
        };
        let program = Program {
            costs: self.columns.iter().zip(sizes).map(cost).collect(),
            rows: &self.rows,
        };
        let Some(amounts) = program.solve(self.system.budget)? else {
            return Ok(None);
        };
        let mut solution = vec![Poly::zero(); self.unknowns.len()];
        for ((unknown, monomial), amount) in self.columns.iter().zip(amounts) {
            solution[*unknown] += &Poly::term(monomial.clone(), amount.into());
        }
        Ok(Some(solution))
    }

    /// The degree of a monomial once its sums stand at their bounds, and roughly its size among
    /// those of that degree.
    fn size(&self, monomial: &Monomial) -> (u32, f64) {
        const SAMPLE: u16 = 1024;
        let factor = |&(var, k): &(Var, u32)| {
            let (degree, magnitude) = match self.system.role(var) {
                Some(Role::Sum(Some(bound), _)) => {
                    let bound = self.system.current(bound);
                    let value = bound.evaluate(|_| SAMPLE.into()).to_f64().value();
                    (
                        bound.degree(),
                        (value / f64::from(SAMPLE).powi(bound.degree() as i32)).clamp(1e-3, 1e3),
                    )
                }
                // A bound on a sum is taken to be a little better than the bounds on its parts.
                Some(Role::Sum(None, total)) => (1, 0.75 * total as f64 + 0.25),
                // Where either of two sizes would do, the earlier argument gets the whole bound.
                Some(Role::Parameter) => (1, 1.0 + 1e-4 * f64::from(self.system.rank(var))),
                _ => (1, 1.0),
            };
            // Against a term of the same degree, `C(x, 2)` counts for half of `x·y`.
            (
                k * degree,
                (1..=k)
                    .map(|j| magnitude / f64::from(j.min(3)))
                    .product::<f64>(),
            )
        };
        monomial
            .factors()
            .iter()
            .map(factor)
            .fold((0, 1.0), |all, own| (all.0 + own.0, all.1 * own.1))
    }
}
