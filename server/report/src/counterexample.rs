//! Looks for sizes at which `p ≤ q` fails. `p ⊑ q` can fail where there are none.

use bllp_poly::{Natural, Poly, Var};

/// About how many terms may be evaluated in each of the two searches.
const MAX_EVALUATIONS: usize = 40_000;

/// About how large a value may get far out.
const MAX_VALUE_BYTES: usize = 2048;

/// `var + slack ≤ bound`
pub(crate) struct Limit {
    pub(crate) var: Var,
    pub(crate) slack: u8,
    pub(crate) bound: Poly,
}

struct Problem<'a> {
    lesser: &'a Poly,
    greater: &'a Poly,
    limits: &'a [Limit],
    vars: Vec<Var>,
    /// The rules compare types at index 0 of an empty range too. Such a point is the last resort.
    counts_empty_ranges: bool,
}

/// A sentence on where the inequality fails, or on why it is refused all the same.
pub(crate) fn explain(
    lesser: &Poly,
    greater: &Poly,
    limits: &[Limit],
    name: &dyn Fn(Var) -> String,
) -> Option<String> {
    let mut vars: Vec<Var> = [lesser, greater]
        .into_iter()
        .chain(limits.iter().map(|limit| &limit.bound))
        .flat_map(Poly::occurrences)
        .collect();
    vars.sort_by_cached_key(|&var| (name(var), var));
    vars.dedup();
    let mut problem = Problem {
        lesser,
        greater,
        limits,
        vars,
        counts_empty_ranges: false,
    };
    if problem.vars.is_empty() {
        return Some("`⊑` compares bounds, and between numbers it is `≤`".to_owned());
    }
    let points = (MAX_EVALUATIONS / (1 + lesser.terms().len() + greater.terms().len())).max(4);
    let (near, side) = problem.search_grid(points);
    let mut point = near.or_else(|| problem.search_rays(points));
    if point.is_none() && limits.iter().any(|limit| limit.slack > 0) {
        problem.counts_empty_ranges = true;
        point = problem.search_grid(points).0;
    }
    if let Some(point) = point {
        let sizes: Vec<String> = problem
            .vars
            .iter()
            .zip(&point)
            .map(|(&var, value)| format!("{} = {value}", name(var)))
            .collect();
        return Some(format!(
            "`⊑` needs `≤` at all sizes, and it fails at {}, where {} > {}",
            sizes.join(", "),
            problem.value(lesser, &point),
            problem.value(greater, &point)
        ));
    }
    let (monomial, _) = lesser.excess_over(greater).terms().last()?.clone();
    let (mine, theirs) = (
        lesser.coefficient(&monomial),
        greater.coefficient(&monomial),
    );
    let what = if monomial.degree() == 0 {
        "the constant".to_owned()
    } else {
        format!(
            "that of {}",
            super::show(&Poly::term(monomial, Natural::ONE), name)
        )
    };
    let finding = if problem.holds_from(side) {
        "`≤` holds at every size"
    } else {
        "no sizes were found at which `≤` fails"
    };
    Some(format!(
        "only `⊑` fails: {finding}, but `⊑` compares the coefficients of binomials, and {what} is {mine} against {theirs}"
    ))
}

impl Problem<'_> {
    fn value(&self, poly: &Poly, point: &[Natural]) -> Natural {
        poly.evaluate(|var| {
            self.vars
                .iter()
                .position(|&own| own == var)
                .map(|at| point[at].clone())
                .unwrap_or_default()
        })
    }

    fn fails_at(&self, point: &[Natural]) -> bool {
        let is_kept = |limit: &Limit| {
            let own = self.value(&limit.var.into(), point);
            self.counts_empty_ranges && own.is_zero()
                || own + limit.slack <= self.value(&limit.bound, point)
        };
        self.value(self.lesser, point) > self.value(self.greater, point)
            && self.limits.iter().all(is_kept)
    }

    /// Searches ever larger cubes. Also returns the side of the largest that it finished.
    fn search_grid(&self, points: usize) -> (Option<Vec<Natural>>, usize) {
        let (dimensions, mut spent) = (self.vars.len() as u32, 0);
        for side in 1usize.. {
            let Some(cube) = side
                .checked_pow(dimensions)
                .filter(|cube| dimensions == 1 && side <= points || spent + cube <= 4 * points)
            else {
                return (None, side - 1);
            };
            spent += cube;
            for number in if dimensions == 1 { side - 1 } else { 0 }..cube {
                let digits: Vec<usize> = (0..dimensions)
                    .map(|place| number / side.pow(place) % side)
                    .collect();
                let point: Vec<Natural> = digits.iter().map(|&digit| digit.into()).collect();
                if digits.contains(&(side - 1)) && self.fails_at(&point) {
                    return (Some(point), side);
                }
            }
        }
        (None, 0)
    }

    /// Sends some variables far out, keeps the others small, and then comes back as far as it can.
    fn search_rays(&self, points: usize) -> Option<Vec<Natural>> {
        let largest = self
            .greater
            .terms()
            .iter()
            .map(|term| term.1.clone())
            .sum::<Natural>()
            + 2u8;
        let far = [2u32, 8, 64]
            .map(Natural::from)
            .into_iter()
            .chain([largest.clone() * 64u8, largest.pow(2) * 1_000_000u32]);
        let degree = self.lesser.degree().max(self.greater.degree()).max(1) as usize;
        let far = far.filter(|far| far.to_le_bytes().len() * degree <= MAX_VALUE_BYTES);
        let dimensions = self.vars.len().min(10);
        let subsets = (1..1usize << dimensions).rev().take(points / 16 + 1);
        let rays = far.flat_map(|far| {
            subsets
                .clone()
                .flat_map(move |subset| [0u8, 1, 4].map(|near| (subset, near)))
                .map(move |(subset, near)| (far.clone(), subset, near))
        });
        let point = |(far, subset, near): (Natural, usize, u8)| {
            (0..self.vars.len())
                .map(|at| {
                    if subset >> (at % dimensions) & 1 == 1 {
                        far.clone()
                    } else {
                        near.into()
                    }
                })
                .collect()
        };
        let mut point: Vec<Natural> = rays
            .map(point)
            .find(|point: &Vec<Natural>| self.fails_at(point))?;
        for at in 0..dimensions {
            let mut low = Natural::ZERO;
            for _ in 0..128 {
                let (high, middle) = (point[at].clone(), (&low + &point[at]) / 2u8);
                if middle >= high {
                    break;
                }
                point[at] = middle.clone();
                if !self.fails_at(&point) {
                    (low, point[at]) = (middle + 1u8, high);
                }
            }
        }
        Some(point)
    }

    /// For one variable, checked below `side`: whether `⊑` holds from there on.
    fn holds_from(&self, side: usize) -> bool {
        let [var] = self.vars[..] else { return false };
        let shifted = |poly: &Poly| poly.at(var, &(&Poly::from(var) + &Poly::from(side as u64)));
        matches!((shifted(self.lesser), shifted(self.greater)), (Ok(p), Ok(q)) if p.is_below(&q))
    }
}
