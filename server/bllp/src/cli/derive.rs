//! `bllp derive`

use super::Outcome;
use super::options::Cost;
use super::subject::{TreeFormat, print_json};
use super::target::{Target, report_errors};
use clap::Args;

#[derive(Args)]
pub(super) struct Derive {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    cost: Cost,
    /// How to print the derivation
    #[arg(long, value_enum, default_value = "text")]
    format: TreeFormat,
}

impl Derive {
    pub(super) fn execute(self) -> Outcome {
        self.target.with_linked(|linked| {
            let derivation = linked.subject.derivation(self.cost.model);
            let derivation = derivation.ok_or_else(|| report_errors(linked.item))?;
            match self.format {
                TreeFormat::Json => print_json(&derivation.json()),
                format => format.print(&derivation.document()),
            }
        })
    }
}
