//! The judgements that the kernel shows as it goes.

use bllp_kernel::{BinderId, Body, Demand, Interval, Observer, TermId, Type, Use};
use bllp_poly::Poly;

/// Contexts can be quadratic in all. Past this many uses, a judgement keeps only its first few.
const MAX_KEPT: usize = 1 << 20;

/// What the kernel saw of one member.
pub(crate) struct Record {
    member: usize,
    /// How many uses are kept so far.
    kept: usize,
    pub(super) typed: Vec<Option<(Type, Demand)>>,
    pub(super) values: Vec<Option<Type>>,
}

impl Record {
    pub(crate) fn new(member: usize, body: &Body) -> Self {
        Self {
            member,
            kept: 0,
            typed: vec![None; body.terms.len()],
            values: vec![None; body.binders.len()],
        }
    }
}

impl Observer for Record {
    fn judgement(&mut self, member: usize, term: TermId, ty: &Type, demand: &Demand) {
        if let Some(slot) = self
            .typed
            .get_mut(term.0 as usize)
            .filter(|_| member == self.member)
        {
            let most = if self.kept < MAX_KEPT { usize::MAX } else { 32 };
            self.kept += demand.uses.len();
            let compact = |(resource, used): &(_, Use)| {
                (
                    *resource,
                    if matches!(used, Use::Indexed(all) if all.len() > 8) {
                        Use::Indexed(vec![span_of(used)])
                    } else {
                        used.clone()
                    },
                )
            };
            *slot = Some((
                ty.clone(),
                Demand {
                    uses: demand.uses.iter().take(most).map(compact).collect(),
                    weights: demand.weights.clone(),
                },
            ));
        }
    }

    fn value(&mut self, member: usize, binder: BinderId, ty: &Type) {
        if let Some(slot) = self
            .values
            .get_mut(binder.0 as usize)
            .filter(|_| member == self.member)
        {
            *slot = Some(ty.clone());
        }
    }
}

/// The first index and the number of some uses.
pub(super) fn span_of(used: &Use) -> Interval {
    match used {
        Use::Counted(count) => Interval {
            start: Poly::zero(),
            count: count.clone(),
        },
        Use::Indexed(intervals) => {
            let start = intervals
                .iter()
                .map(|interval| &interval.start)
                .reduce(|a, b| if b.is_below(a) { b } else { a });
            Interval {
                start: start.cloned().unwrap_or_default(),
                count: intervals
                    .iter()
                    .fold(Poly::zero(), |sum, interval| &sum + &interval.count),
            }
        }
    }
}
