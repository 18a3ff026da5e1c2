//! What a search shows, in sentences. Backticks enclose code.

use crate::{Findings, Point};
use bllp_explain::quantity;
use bllp_kernel::Model;

impl Findings {
    /// How near the runs come to the bound, or how they grow; then the runs that did not end well.
    pub fn remarks(&self, model: Model) -> Vec<String> {
        let unfinished = self.unfinished.as_ref().map(|run| {
            let cost = quantity(&run.cost.to_string(), model);
            let call = &run.call;
            format!("`{call}` was given up after {cost}. Only runs that ended are shown.")
        });
        let failed = (self.failed.as_ref())
            .map(|(run, why)| format!("`{}` stops with an error: {why}.", run.call));
        let summary = self.points.last().and_then(|last| self.summary(last));
        [summary, unfinished, failed]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The internal error, if a run cost more than its bound.
    pub fn fault(&self, model: Model) -> Option<String> {
        let run = self.excess.as_ref()?;
        let (cost, bound) = (quantity(&run.cost.to_string(), model), run.bound.as_ref()?);
        Some(format!(
            "internal error: `{}` costs {cost}, above its bound of {bound}; \
             this is a fault in bllp, not in the program; please report it",
            run.call
        ))
    }

    fn summary(&self, last: &Point) -> Option<String> {
        let Some(bound) = &last.bound else {
            let growth = self.growth()?;
            return Some(format!(
                "Measured, not proved: up to size {} the cost grows like {growth}.",
                last.size
            ));
        };
        let reached = self.points.iter().filter(|point| point.reaches_bound());
        let percent = (100.0 * last.cost as f64 / bound.to_f64().value()).floor();
        Some(match reached.count() {
            count if count == self.points.len() => "The bound is reached at every size.".to_owned(),
            _ if last.reaches_bound() => format!("The bound is reached at size {}.", last.size),
            _ => format!(
                "At size {} the costliest call found takes {percent}% of the bound.",
                last.size
            ),
        })
    }
}
