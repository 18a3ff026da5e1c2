//! A weight as a recurrence: for each case, rows that add up to its right-hand side.

use super::Inspector;
use super::derivation::Derivation;
use super::facts::Fact;
use super::paths::{Charge, Kind, Path};
use bllp_kernel::{Arm, Data, Pattern, Term, TermId};
use bllp_poly::{Poly, Var};
use std::ops::Range;

#[non_exhaustive]
pub struct Recurrence {
    /// `T(l, r)`, in the variables of the weight.
    pub left: String,
    pub cases: Vec<Case>,
}

/// One way through the definition's matches.
#[non_exhaustive]
pub struct Case {
    /// The innermost arm that it takes, as source text. None where there is only one way.
    pub arm: Option<(Range<usize>, String)>,
    /// What the sizes in its rows are known to be, as in `l = xs + 1`.
    pub facts: Vec<String>,
    /// The sum of its rows.
    pub total: String,
    pub rows: Vec<Row>,
}

#[non_exhaustive]
pub struct Row {
    pub range: Range<usize>,
    pub term: String,
    pub cost: String,
}

impl Inspector {
    /// None without a bound.
    pub fn recurrence(&self) -> Option<Recurrence> {
        let derivation = self.derive()?;
        let checked = derivation.explanation.checked();
        let in_weight = checked.weight(self.model)?.vars();
        let sizes = checked.scheme().sizes.iter().copied().enumerate();
        let writer = Writer {
            arguments: sizes.filter(|(_, var)| in_weight.contains(var)).collect(),
            inspector: self,
            derivation: &derivation,
        };
        let own: Vec<Poly> = checked
            .scheme()
            .sizes
            .iter()
            .map(|&var| var.into())
            .collect();
        let mut cases: Vec<Case> = Vec::new();
        for case in derivation.paths(&[])?.iter().map(|path| writer.case(path)) {
            // A nested pattern can reach one arm in several ways.
            let is_same = |it: &Case| {
                (&it.arm, &it.total, &it.facts) == (&case.arm, &case.total, &case.facts)
            };
            if !cases.iter().any(is_same) {
                cases.push(case);
            }
        }
        let left = writer.call(&Poly::one(), &own);
        Some(Recurrence { left, cases })
    }
}

struct Writer<'a, 'd> {
    inspector: &'a Inspector,
    derivation: &'a Derivation<'d>,
    /// The sizes of the scheme that the weight depends on, with their positions.
    arguments: Vec<(usize, Var)>,
}

impl Writer<'_, '_> {
    fn case(&self, path: &Path) -> Case {
        let inspector = self.inspector;
        let mut groups: Vec<(Range<usize>, Vec<&Charge>)> = Vec::new();
        for charge in &path.charges {
            let range = self.place(charge);
            match groups.last_mut() {
                // Sugar gives several core terms one place, and parameters stand side by side.
                Some((last, same)) if *last == range || self.are_parameters(same, charge) => {
                    last.end = range.end.max(last.end);
                    same.push(charge);
                }
                _ => groups.push((range, vec![charge])),
            }
        }
        let row = |(range, charges): (Range<usize>, Vec<&Charge>)| Row {
            term: self.prefix(charges[0]).to_owned() + &inspector.source(range.clone()),
            cost: self.sum(charges),
            range,
        };
        let arm = path.arms.last().map(|&arm| inspector.range_of(arm));
        Case {
            arm: arm.map(|range| (range.clone(), inspector.source(range))),
            facts: self.derivation.show_facts(&self.needed_facts(path)),
            total: self.sum(&path.charges),
            rows: groups.into_iter().map(row).collect(),
        }
    }

    /// What a charge is for, where its place shows only a part of that.
    fn prefix(&self, charge: &Charge) -> &'static str {
        let is_test = |arm: &Arm| matches!(&arm.pattern, Pattern::Constructor(it, _) if *it.data() == Data::bool());
        match (&self.derivation.body[charge.term], &charge.kind) {
            (Term::Lambda(..), Kind::Own) => "λ",
            (Term::Match(_, arms), Kind::Own) if arms.iter().any(is_test) => "test ",
            (Term::Match(..), Kind::Own) => "match ",
            _ => "",
        }
    }

    fn are_parameters(&self, before: &[&Charge], next: &Charge) -> bool {
        let body = self.derivation.body;
        let is_under =
            |outer: &&Charge| matches!(body[outer.term], Term::Lambda(_, it) if it == next.term);
        matches!(
            (&body[next.term], &next.kind),
            (Term::Lambda(..), Kind::Own)
        ) && before.last().is_some_and(is_under)
    }

    /// The text that a charge is for: a binder, what is matched, a whole call, or the term.
    fn place(&self, charge: &Charge) -> Range<usize> {
        let (inspector, body) = (self.inspector, self.derivation.body);
        let whole = inspector.range_of(charge.term);
        match (&body[charge.term], &charge.kind) {
            (Term::Lambda(binder, _), Kind::Own) => inspector.range_of_binder(*binder),
            (Term::Match(first, _), Kind::Own) => inspector.range_of(*first),
            (Term::LetStrict(_, first, _), Kind::Own) => {
                let end = inspector.range_of(*first).end;
                Some(whole.start..end)
                    .filter(|_| end > whole.start && end <= whole.end)
                    .unwrap_or(whole)
            }
            (Term::Global(_), _) => {
                let applied = |&function: &TermId| {
                    let is_call = |term: &Term| matches!(*term, Term::App(it, _) if it == function);
                    let later = body.terms[function.0 as usize..].iter().position(is_call)?;
                    Some(TermId(function.0 + later as u32))
                };
                let call = std::iter::successors(Some(charge.term), applied).last();
                call.map_or(whole, |call| inspector.range_of(call))
            }
            _ => whole,
        }
    }

    fn call(&self, calls: &Poly, sizes: &[Poly]) -> String {
        let sizes = self.arguments.iter().filter_map(|&(at, _)| sizes.get(at));
        let sizes: Vec<_> = sizes.map(|size| self.derivation.show(size)).collect();
        let call = match &sizes[..] {
            [] => "T".to_owned(),
            sizes => format!("T({})", sizes.join(", ")),
        };
        match self.derivation.show(calls) {
            _ if calls.is_one() => call,
            sum if sum.contains('+') => format!("({sum})·{call}"),
            product => format!("{product}·{call}"),
        }
    }

    /// The recursive calls, then all the rest as one polynomial.
    fn sum<'c>(&self, charges: impl IntoIterator<Item = &'c Charge>) -> String {
        let (mut terms, mut rest) = (Vec::new(), Poly::zero());
        for charge in charges {
            match &charge.kind {
                Kind::Recursion { calls, sizes } => terms.push(self.call(calls, sizes)),
                Kind::Own | Kind::Whole => rest += &charge.cost,
            }
        }
        if terms.is_empty() || !rest.is_zero() {
            terms.push(self.derivation.show(&rest));
        }
        terms.join(" + ")
    }

    /// The facts that tie the local sizes in the rows to the variables of the weight.
    fn needed_facts(&self, path: &Path) -> Vec<Fact> {
        let mut wanted: Vec<Var> = Vec::new();
        for charge in &path.charges {
            wanted.extend(charge.cost.occurrences());
            if let Kind::Recursion { sizes, .. } = &charge.kind {
                let sizes = self.arguments.iter().filter_map(|&(at, _)| sizes.get(at));
                wanted.extend(sizes.flat_map(Poly::occurrences));
            }
        }
        let own = &self.derivation.explanation.checked().scheme().sizes;
        let mut needed = Vec::new();
        for fact in path.facts.iter().rev() {
            let introduced = if fact.is_equation {
                &fact.right
            } else {
                &fact.left
            };
            if (introduced.occurrences()).any(|var| wanted.contains(&var) && !own.contains(&var)) {
                wanted.extend(fact.vars());
                needed.push(fact.clone());
            }
        }
        needed.reverse();
        needed
    }
}
