//! What a `match` or a `let!` tells its arms about sizes.

use super::derivation::Derivation;
use bllp_kernel::{Opening, Rule, Split, Sum, TermId};
use bllp_poly::{Poly, Var};

/// `left = right`, or `left ≤ right`.
#[derive(Clone, PartialEq)]
pub(super) struct Fact {
    pub(super) left: Poly,
    pub(super) is_equation: bool,
    pub(super) right: Poly,
}

impl Fact {
    pub(super) fn vars(&self) -> impl Iterator<Item = Var> {
        self.left.occurrences().chain(self.right.occurrences())
    }

    /// The variable that it defines, and its value.
    pub(super) fn definition(&self) -> Option<(Var, &Poly)> {
        Some((
            self.left.as_var().filter(|_| self.is_equation)?,
            &self.right,
        ))
    }
}

impl Derivation<'_> {
    /// Those of one arm, by its position. The body of a `let!` is its only arm.
    pub(super) fn facts(&self, term: TermId, arm: usize) -> Vec<Fact> {
        let Rule::Match(cases) = &self.explanation.derivation().steps[term.0 as usize].rule else {
            return Vec::new();
        };
        let at_most = |left, right| Fact {
            left,
            is_equation: false,
            right,
        };
        let mut facts = Vec::new();
        if let Some(Opening { slots, sums, .. }) = &cases.opening {
            let total = |sum: &Sum| sum.of(|slot| Some((*slots.get(slot)?)?.into())).ok();
            let joints = sums.iter().map(|(_, joint)| joint);
            facts.extend(joints.filter_map(|it| Some(at_most(total(&it.sum)?, it.bound.clone()))));
        }
        if let Split::Sum { size, parts } = &cases.split
            && let Some(parts) = parts.get(arm).filter(|parts| !parts.is_empty())
        {
            let scrutinee = self.body[term].parts()[0];
            let bound = (self.explanation.typed(scrutinee)).and_then(|typed| typed.0.slot(0));
            let bound = bound.filter(|bound| bound.as_var() != Some(*size));
            facts.extend(bound.map(|bound| at_most((*size).into(), bound.clone())));
            facts.push(Fact {
                left: (*size).into(),
                is_equation: true,
                right: (parts.iter()).fold(Poly::one(), |sum, &part| &sum + &part.into()),
            });
        }
        facts
    }

    /// Without the bounds that another implies, as `a + b ≤ n` does `a ≤ n`.
    pub(super) fn show_facts(&self, facts: &[Fact]) -> Vec<String> {
        let implies = |a: &Fact, b: &Fact| {
            a != b && !b.is_equation && b.left.is_below(&a.left) && a.right.is_below(&b.right)
        };
        let needed = facts
            .iter()
            .filter(|b| !facts.iter().any(|a| implies(a, b)));
        let show = |fact: &Fact| {
            let sign = if fact.is_equation { '=' } else { '≤' };
            format!(
                "{} {sign} {}",
                self.show(&fact.left),
                self.show(&fact.right)
            )
        };
        needed.map(show).collect()
    }
}
