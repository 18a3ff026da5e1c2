//! `bllp probe`

use super::options::{Cost, Format};
use super::subject::print_json;
use super::target::{Target, report_errors};
use super::{Failure, Outcome};
use bllp_explain::quantity;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_probe::{Findings, Options, Point, Probe, Refusal};
use clap::{Args, value_parser};
use serde_json::{Value, json};
use std::io::{self, BufWriter, Write};

#[derive(Args)]
pub(super) struct Search {
    #[command(flatten)]
    target: Target,
    /// The largest size of an input
    #[arg(long, value_name = "N", default_value_t = Options::default().up_to,
        value_parser = value_parser!(u32).range(..=i64::from(Probe::LARGEST)))]
    up_to: u32,
    /// Another seed tries other inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    cost: Cost,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Search {
    pub(super) fn execute(self) -> Outcome {
        let mut options = Options::default();
        (options.model, options.up_to, options.seed) = (self.cost.model, self.up_to, self.seed);
        self.target.with(|item| {
            let refuse = |refusal| match (refusal, item.name()) {
                (Refusal::Unlinked, _) | (_, None) => report_errors(item),
                (_, Some(name)) => {
                    Failure::usage(&format!("cannot probe `{}`: {refusal}", name.text))
                }
            };
            let probe = Probe::new(item).map_err(refuse)?;
            let findings = probe.search(options, &|| false).map_err(refuse)?;
            match self.format {
                Format::Text => write_text(&probe, &findings, options.model)?,
                Format::Json => print_json(&to_json(&probe, &findings))?,
            }
            match (findings.fault(options.model), &findings.failed) {
                (Some(fault), _) => Err(Failure::program(&fault)),
                (_, Some(_)) if findings.points.is_empty() => Err(report_errors(item)),
                _ => Ok(()),
            }
        })
    }
}

fn write_text(probe: &Probe, findings: &Findings, model: Model) -> io::Result<()> {
    let (subject, mut out) = (probe.subject(), BufWriter::new(io::stdout().lock()));
    match subject.bound(model, Notation::Unicode) {
        Some(bound) => {
            let (bound, conditions) = (
                quantity(&bound, model),
                subject.conditions(Notation::Unicode),
            );
            writeln!(out, "{} ≤ {bound}{conditions}", subject.name())?
        }
        None => writeln!(out, "{} has no bound", subject.name())?,
    }
    let row = |point: &Point| {
        let bound = point.bound.as_ref().map_or("-".into(), |it| it.to_string());
        let (size, cost) = (point.size.to_string(), point.cost.to_string());
        [size, cost, bound, point.call.clone()]
    };
    let heading = ["size", "cost", "bound", "costliest call found"].map(String::from);
    let rows = findings.points.iter().map(row);
    let rows: Vec<_> = [heading].into_iter().chain(rows).collect();
    let [a, b, c] = [0, 1, 2].map(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0));
    for [size, cost, bound, call] in rows {
        writeln!(out, "{size:>a$}  {cost:>b$}  {bound:>c$}  {call}")?;
    }
    for remark in findings.remarks(model) {
        writeln!(out, "{remark}")?;
    }
    out.flush()
}

fn to_json(probe: &Probe, findings: &Findings) -> Value {
    let point = |point: &Point| {
        let bound = point.bound.as_ref().map(|bound| {
            u64::try_from(bound).map_or(json!(bound.to_f64().value().min(f64::MAX)), Value::from)
        });
        json!({"size": point.size, "cost": point.cost, "bound": bound, "call": point.call})
    };
    let mut result = json!({
        "version": 1,
        "name": probe.subject().name(),
        "points": Value::from_iter(findings.points.iter().map(point)),
    });
    let others = [
        ("unfinished", findings.unfinished.as_ref()),
        ("failed", findings.failed.as_ref().map(|failed| &failed.0)),
        ("excess", findings.excess.as_ref()),
    ];
    for (field, run) in others {
        if let Some(run) = run {
            result[field] = point(run);
        }
    }
    result
}
