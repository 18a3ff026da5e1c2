//! A name, a meaning and a limit for each measure of a value.

use crate::spots::{Spots, Step};
use bllp_facts::{Measure, Part};
use bllp_poly::{Poly, Var};
use std::sync::Arc;

/// One input or one result of a procedure.
#[derive(Clone)]
pub(crate) struct Quantity {
    /// As a signature spells it, such as `l` or `total(l1)`.
    pub(crate) spelling: String,
    pub(crate) meaning: String,
    /// The name in the type that the spelling uses.
    pub(crate) name: Arc<str>,
    pub(crate) spot: Option<usize>,
    pub(crate) is_signed: bool,
    /// Whether it is the least value that its place in the type can have.
    pub(crate) is_plain: bool,
    /// The variable of the type that stands for it alone.
    pub(crate) var: Option<Var>,
    /// What the type says that it is at most.
    pub(crate) limit: Option<Poly>,
}

impl Quantity {
    /// One that counts something, and is no measure of a value.
    pub(crate) fn counter(name: Arc<str>, meaning: String) -> Self {
        Self {
            spelling: name.to_string(),
            meaning,
            name,
            spot: None,
            is_signed: false,
            is_plain: true,
            var: None,
            limit: None,
        }
    }
}

impl Spots {
    /// None if the measure is of no spot of this argument.
    pub(crate) fn quantity(&self, argument: usize, whole: &Measure) -> Option<Quantity> {
        let mut spots = self.0.iter();
        let mut at = spots.position(|spot| spot.argument == argument && spot.step.is_none())?;
        // What gathers the values of a part, from the outside in.
        let (mut measure, mut folds, mut sign) = (whole, Vec::new(), None);
        loop {
            measure = match measure {
                Measure::Total(part) | Measure::Largest(part) => {
                    let is_here = |step: &Step| step.parent == at && step.is(part);
                    at =
                        (self.0.iter()).position(|spot| spot.step.as_ref().is_some_and(is_here))?;
                    let step = self.0[at].step.as_ref().filter(|step| step.is_repeated);
                    folds.extend(step.map(|step| (matches!(measure, Measure::Total(_)), step)));
                    &part.measure
                }
                Measure::Above(inner) | Measure::Below(inner) => {
                    sign = Some(matches!(measure, Measure::Above(_)));
                    inner
                }
                _ => break,
            };
        }
        let spot = &self.0[at];
        let (name, words) = (&spot.name, &spot.words);
        let (mut spelling, mut meaning) = match (measure, sign) {
            (_, Some(true)) => (format!("pos({name})"), "the positive part of".to_owned()),
            (_, Some(false)) => (format!("neg({name})"), "the negative part of".to_owned()),
            (Measure::Value, _) => (name.to_string(), "the value of".to_owned()),
            (Measure::Nodes, _) => (format!("nodes({name})"), "the number of nodes of".into()),
            (Measure::Height, _) => (format!("height({name})"), "the height of".to_owned()),
            (Measure::Count(_, constructor), _) => {
                let counted = &constructor.decl().name;
                let meaning = format!("the number of `{counted}` constructors in");
                (format!("count({name}, {counted})"), meaning)
            }
            _ => (name.to_string(), "the size of".to_owned()),
        };
        meaning += &format!(" {words}");
        let totals = folds.iter().filter(|fold| fold.0).count();
        let is_plain = *measure == Measure::Size && totals == 0;
        let shown = match totals {
            _ if is_plain => 0,
            _ if totals == 0 || totals == folds.len() => folds.len().min(1),
            _ => folds.len(),
        };
        for (is_total, _) in folds[..shown].iter().rev() {
            spelling = format!(
                "{}({spelling})",
                if *is_total { "total" } else { "largest" }
            );
            meaning += if *is_total {
                ", added up"
            } else {
                ", at its largest"
            };
        }
        let each = match measure {
            Measure::Size => spot.limit().cloned(),
            Measure::Height | Measure::Count(..) if !spot.is_tangled => spot.limit().cloned(),
            _ => None,
        };
        let limit = each.and_then(|each| {
            let mut totals = folds.iter().filter(|fold| fold.0);
            totals.try_fold(each, |each, fold| each.times(&self.most(fold.1)?).ok())
        });
        Some(Quantity {
            spelling,
            meaning,
            name: name.clone(),
            spot: Some(at),
            is_signed: whole.is_signed(),
            is_plain,
            var: spot.var.filter(|_| is_plain),
            limit,
        })
    }

    /// How many of a step's constructor one parent holds, at most.
    fn most(&self, step: &Step) -> Option<Poly> {
        let parent = &self.0[step.parent];
        let size = parent.limit().filter(|_| !parent.is_tangled)?;
        let inner = |fields: &[bllp_kernel::Field]| {
            fields.iter().filter(|field| field.is_recursive()).count() as u64
        };
        if inner(&step.constructor.decl().fields) > 0 {
            return Some(size.clone());
        }
        // Each inner node with k children adds k - 1 leaves to the first.
        let group = (0..).map_while(|at| step.constructor.data().member(at));
        let constructors = group.flat_map(|data| data.constructors().collect::<Vec<_>>());
        let widest = constructors.map(|own| inner(&own.decl().fields)).max()?;
        Some(&size.times(&widest.saturating_sub(1).into()).ok()? + &Poly::one())
    }
}

impl Step {
    fn is(&self, part: &Part) -> bool {
        (self.owner, &self.constructor, self.field) == (part.owner, &part.constructor, part.field)
    }
}
