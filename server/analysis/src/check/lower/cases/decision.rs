//! The tree of tests that finds the first case that fits, looking at each part at most once.
//!
//! Every leaf stands for some values, so the tree also shows exactly which cases are missing and
//! which are never taken. The choice of part follows Maranget, *Compiling Pattern Matching to Good
//! Decision Trees* (ML 2008).

use super::rows::{Head, Part, Rows};
use rustc_hash::FxHashMap;

/// How many of the first case's next tests compete to go first, and over how many cases.
const MOST_COMPARED: usize = 32;
/// Steps of work for each test that the budget allows: a test may sort many cases.
const WORK_FOR_A_TEST: usize = 1_000;

pub(super) enum Decision {
    /// No case fits.
    Missing,
    /// With what follows if the case has a guard and it fails.
    Take(usize, Option<Box<Decision>>),
    /// The last branch is for all other heads, if there are any.
    Switch(Part, Vec<(Head, Decision)>, Option<Box<Decision>>),
}

impl Decision {
    /// Calls `visit` with the case of each leaf.
    pub(super) fn for_each_case(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Missing => {}
            Self::Take(case, otherwise) => {
                visit(*case);
                otherwise.iter().for_each(|it| it.for_each_case(visit));
            }
            Self::Switch(_, branches, others) => {
                let all = branches.iter().map(|it| &it.1).chain(others.as_deref());
                all.for_each(|it| it.for_each_case(visit));
            }
        }
    }
}

/// A case that may still fit, and how many of its first tests are known to hold.
#[derive(Clone, Copy)]
struct Candidate {
    case: usize,
    passed: usize,
}

struct Planner<'a> {
    rows: &'a Rows,
    /// Indexed by part: whether the path from the root has tested it.
    is_tested: Vec<bool>,
    tests_left: usize,
    work_left: usize,
}

/// None if it would take more than `budget` tests, from which those that it takes are subtracted.
pub(super) fn decide(rows: &Rows, budget: &mut usize) -> Option<Decision> {
    let mut planner = Planner {
        rows,
        is_tested: vec![false; rows.parts.len()],
        tests_left: *budget,
        work_left: budget.saturating_mul(WORK_FOR_A_TEST),
    };
    let all = (0..rows.rows.len()).map(|case| Candidate { case, passed: 0 });
    let decision = planner.plan(&mut all.collect::<Vec<_>>());
    *budget = planner.tests_left;
    decision
}

impl Planner<'_> {
    fn plan(&mut self, candidates: &mut [Candidate]) -> Option<Decision> {
        let Some(first) = candidates.first_mut() else {
            return Some(Decision::Missing);
        };
        let (case, row) = (first.case, &self.rows.rows[first.case]);
        let known = row.order[first.passed..]
            .iter()
            .take_while(|it| self.is_tested[it.0]);
        first.passed += known.count();
        match self.choose(candidates) {
            Some(part) => self.switch(part, candidates),
            None if !row.has_guard => Some(Decision::Take(case, None)),
            None => {
                self.tests_left = self.tests_left.checked_sub(1)?;
                Some(Decision::Take(
                    case,
                    Some(Box::new(self.plan(&mut candidates[1..])?)),
                ))
            }
        }
    }

    /// Of the parts that the first case asks about, the one that most cases after it ask about too.
    fn choose(&self, candidates: &[Candidate]) -> Option<Part> {
        let Rows { rows, parts, .. } = self.rows;
        let Candidate { case, passed } = candidates[0];
        let is_at_hand = |part: &&Part| {
            !self.is_tested[part.0] && parts[part.0].parent.is_none_or(|it| self.is_tested[it.0])
        };
        let askers = |part: &&Part| {
            let asks = |it: &&Candidate| rows[it.case].tests.contains_key(part);
            candidates
                .iter()
                .take(MOST_COMPARED)
                .take_while(asks)
                .count()
        };
        let open = rows[case].order[passed..]
            .iter()
            .take(MOST_COMPARED)
            .filter(is_at_hand);
        open.min_by_key(|part| std::cmp::Reverse(askers(part)))
            .copied()
    }

    fn switch(&mut self, part: Part, candidates: &[Candidate]) -> Option<Decision> {
        let mut positions = FxHashMap::default();
        let (mut sorted, mut others) = (Vec::<(&Head, Vec<Candidate>)>::new(), Vec::new());
        for &candidate in candidates {
            let row = &self.rows.rows[candidate.case];
            let Some(test) = row.tests.get(&part) else {
                self.work_left = self.work_left.checked_sub(1 + sorted.len())?;
                sorted
                    .iter_mut()
                    .for_each(|branch| branch.1.push(candidate));
                others.push(candidate);
                // No later case is reached past one that has nothing left to ask.
                let mut left = row.order[candidate.passed..].iter();
                if !row.has_guard && left.all(|it| self.is_tested[it.0]) {
                    break;
                }
                continue;
            };
            let at = *positions.entry(key(&test.head)).or_insert(sorted.len());
            if at == sorted.len() {
                self.work_left = self.work_left.checked_sub(others.len())?;
                sorted.push((&test.head, others.clone()));
            }
            self.work_left = self.work_left.checked_sub(1)?;
            sorted[at].1.push(candidate);
        }
        let (tests, is_complete) = match sorted.first()?.0 {
            Head::Constructor(it) => (1, it.data().decl().constructors.len() == sorted.len()),
            Head::Int(_) => (sorted.len(), false),
        };
        self.tests_left = self.tests_left.checked_sub(tests)?;
        self.is_tested[part.0] = true;
        let branch =
            |(head, mut fitting): (&Head, Vec<_>)| Some((head.clone(), self.plan(&mut fitting)?));
        let branches = sorted.into_iter().map(branch).collect::<Option<_>>()?;
        let others = match is_complete {
            true => None,
            false => Some(Box::new(self.plan(&mut others)?)),
        };
        self.is_tested[part.0] = false;
        Some(Decision::Switch(part, branches, others))
    }
}

/// The heads of one part have one type.
fn key(head: &Head) -> i64 {
    match head {
        Head::Constructor(constructor) => constructor.index() as i64,
        Head::Int(value) => *value,
    }
}
