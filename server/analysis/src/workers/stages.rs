//! Running one ticket, or finding that an earlier run answers it.

use crate::check::second::{self, Reach};
use crate::check::{self, Checked, Job, Run};
use crate::db::Ticket;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub(super) type Checker = fn(&Arc<Job>, &dyn Fn() -> bool) -> Option<Run>;
type SecondChecker = fn(&Reach, &dyn Fn() -> bool) -> Option<Vec<Checked>>;

/// The functions that check. Tests of the scheduling put in their own.
#[derive(Clone, Copy)]
pub(super) struct Stages {
    pub(super) first: Checker,
    pub(super) wants_second: fn(&Run) -> bool,
    pub(super) second: SecondChecker,
}

impl Stages {
    pub(super) const REAL: Self = Self {
        first: check::check,
        wants_second: second::is_wanted,
        second: second::check,
    };

    /// None if the ticket was cancelled.
    pub(super) fn run(&self, ticket: &mut Ticket) -> Option<Arc<Run>> {
        let attempt = catch_unwind(AssertUnwindSafe(|| match &ticket.reach {
            Some(reach) => self.run_second(ticket, reach),
            None => (self.run_first(ticket)).inspect(|run| {
                ticket.wants_second = (self.wants_second)(run);
            }),
        }));
        attempt.unwrap_or_else(|panic| Some(Arc::new(Run::panicked(&ticket.job, &*panic))))
    }

    fn run_first(&self, ticket: &Ticket) -> Option<Arc<Run>> {
        let mut earlier = ticket.earlier.iter().flatten();
        let reused = earlier.find(|run| run.answers(&ticket.job)).cloned();
        reused.or_else(|| (self.first)(&ticket.job, &|| ticket.is_cancelled()).map(Arc::new))
    }

    fn run_second(&self, ticket: &Ticket, reach: &Reach) -> Option<Arc<Run>> {
        if let Some(earlier) = (ticket.earlier_second.as_ref()).filter(|e| *e.reach == *reach) {
            return Some(earlier.run.clone());
        }
        let results = (self.second)(reach, &|| ticket.is_cancelled())?;
        assert_eq!(results.len(), ticket.job.members.len());
        let job = ticket.job.clone();
        Some(Arc::new(Run { job, results }))
    }
}
