//! The ways in which a plan can tell more apart.

use crate::attempt::Clues;
use bllp_facts::{Measure, Plan};

/// The refinements that multiply procedures are only for small programs.
const FEW_PATHS: usize = 100;
/// The most constructors that are tried one by one.
const MOST_COUNTED: usize = 6;

/// What one attempt adds to values, sizes and totals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Refinement {
    None,
    /// Facts may speak of the greater or the lesser of two inputs.
    Maxima,
    Counts,
    /// The count of one constructor, where those of all are too many.
    OneCount,
    Heights,
    /// A procedure takes two steps of its recursion at once.
    DoubleSteps,
    Heads,
    /// A recursion takes the first step of each other one that it calls.
    FirstSteps,
    /// The logarithm of an integer that nothing bounds is at most that of 2⁶³.
    Words,
    SingleEntries,
    Pairs,
    Integers,
    /// The same for one side of 0, which is much less work.
    NegativeTotals,
    LargestPositives,
    LargestNegatives,
    LargestIntegers,
    Largest,
}

/// The refinements that gave some bounds. A caller tries those of its callees first.
#[derive(Clone, Copy, Default)]
pub struct Hints(u32);

impl Hints {
    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn with(self, refinement: Refinement) -> Self {
        // The totals of both signs are sharper, where there is work enough for them.
        let totals = u32::from(refinement.follows_integers()) << Refinement::Integers as u32;
        Self(self.0 | 1 << refinement as u32 | totals)
    }

    pub(crate) fn has(self, refinement: Refinement) -> bool {
        self.0 & 1 << refinement as u32 != 0
    }
}

impl Refinement {
    /// In the order in which they are tried.
    pub(crate) const ALL: [Self; 17] = [
        Self::None,
        Self::Maxima,
        Self::Counts,
        Self::OneCount,
        Self::Heights,
        Self::DoubleSteps,
        Self::Heads,
        Self::FirstSteps,
        Self::Words,
        Self::SingleEntries,
        Self::Pairs,
        Self::Integers,
        Self::NegativeTotals,
        Self::LargestPositives,
        Self::LargestNegatives,
        Self::LargestIntegers,
        Self::Largest,
    ];

    /// The plans to try, in order.
    pub(crate) fn of(self, base: &Plan, clues: &Clues) -> Vec<Plan> {
        let mut plan = base.clone();
        match self {
            Self::None | Self::Maxima => {}
            Self::OneCount => {
                let counting = |name| {
                    let mut plan = base.clone();
                    plan.detail.counted.push(name);
                    plan
                };
                let names = clues.uncounted.iter().take(MOST_COUNTED).cloned();
                return names.map(counting).collect();
            }
            Self::Counts => plan.detail.counts = true,
            Self::Heights => plan.detail.heights = true,
            Self::DoubleSteps | Self::Words => {
                plan.unrolled
                    .extend(clues.slow_halvers.iter().map(|&own| (own, own)));
            }
            Self::FirstSteps => {
                let callees = (0..base.is_called.len()).filter(|&own| base.is_called[own]);
                let pairs = callees.filter_map(|callee| Some((clues.stuck?, callee)));
                plan.unrolled.extend(pairs.filter(|pair| pair.0 != pair.1));
                plan.max_paths = FEW_PATHS;
            }
            Self::Heads => (plan.has_heads, plan.max_paths) = (true, FEW_PATHS),
            Self::SingleEntries => plan.has_rates = false,
            Self::Pairs => (plan.has_pairs, plan.max_paths) = (true, FEW_PATHS),
            Self::Integers | Self::NegativeTotals => plan.detail.integers = true,
            Self::LargestPositives | Self::LargestNegatives | Self::LargestIntegers => {
                plan.detail.extremes = true
            }
            Self::Largest => plan.detail.largest = true,
        }
        vec![plan]
    }

    /// Whether it is tried only once there is a bound.
    pub(crate) fn only_lowers(self) -> bool {
        matches!(self, Self::Heights | Self::DoubleSteps)
    }

    /// Whether it is for lists of integers whose totals have given no bound, or a high one.
    pub(crate) fn follows_integers(self) -> bool {
        matches!(
            self,
            Self::NegativeTotals
                | Self::LargestPositives
                | Self::LargestNegatives
                | Self::LargestIntegers
        )
    }

    /// Whether it leaves out this part of an integer.
    pub(crate) fn ignores(self, part: &Measure) -> bool {
        match self {
            Self::NegativeTotals | Self::LargestNegatives => matches!(part, Measure::Above(_)),
            Self::LargestPositives => matches!(part, Measure::Below(_)),
            _ => false,
        }
    }
}
