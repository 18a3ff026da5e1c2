//! `bllp reduce`

use super::Outcome;
use super::options::Format;
use super::subject::print_json;
use super::target::Target;
use bllp_eval::{Marked, Reduction, Rule, Stop, Symbol};
use bllp_explain::quantity;
use bllp_kernel::Model;
use bllp_poly::Notation;
use clap::builder::styling::AnsiColor;
use clap::{Args, ValueEnum};
use serde_json::json;
use std::io::{BufWriter, Write};

/// The default fuel of a reduction whose every term is printed.
const TRACE_FUEL: u64 = 1000;

#[derive(Args)]
pub(super) struct Reduce {
    #[command(flatten)]
    target: Target,
    /// Where a redex may be
    #[arg(long, value_enum, default_value = "head")]
    strategy: Strategy,
    /// Show each term, with its redex and the rule that contracts it
    #[arg(long)]
    trace: bool,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Strategy {
    /// In function position and under `[a]`, but under no binder
    Weak,
    /// The same, below any leading `\` and `mu`
    Head,
    /// Anywhere, leftmost first
    Normal,
}

impl Reduce {
    pub(super) fn execute(self) -> Outcome {
        self.target.with_linked(|linked| {
            let strategy = match self.strategy {
                Strategy::Weak => bllp_eval::Strategy::Weak,
                Strategy::Head => bllp_eval::Strategy::Head,
                Strategy::Normal => bllp_eval::Strategy::Normal,
            };
            let reduction = Reduction::new(linked.subject.program(), Symbol::ROOT, strategy);
            let reduction = reduction.map_err(|impure| linked.report(impure.into()))?;
            let default = if self.trace {
                TRACE_FUEL
            } else {
                Reduction::FUEL
            };
            let mut reduction = reduction.with_fuel(self.fuel.unwrap_or(default));
            let verdict = match self.format {
                Format::Text => {
                    let stop = self.text(&mut reduction)?;
                    linked.subject.verdict(&reduction, stop)
                }
                Format::Json => self.json(&mut reduction, &linked.subject)?,
            };
            verdict.map_err(|problem| linked.report(problem))
        })
    }

    /// Reduces, and with `--trace` shows `visit` each step with the term before it.
    fn reduce(
        &self,
        reduction: &mut Reduction<'_>,
        notation: Notation,
        mut visit: impl FnMut(u64, Rule, Marked) -> Outcome,
    ) -> Outcome<Stop> {
        if !self.trace {
            return Ok(reduction.run());
        }
        loop {
            let before = reduction.next_redex().map(|_| reduction.show(notation));
            match before.and_then(|before| Ok((reduction.step()?, before))) {
                Ok((rule, before)) => visit(reduction.steps(), rule, before)?,
                Err(stop) => return Ok(stop),
            }
        }
    }

    fn text(&self, reduction: &mut Reduction<'_>) -> Outcome<Stop> {
        let (notation, mut out) = (Notation::Unicode, BufWriter::new(anstream::stdout()));
        let stop = self.reduce(reduction, notation, |step, rule, Marked { text, mark }| {
            let (before, redex, after) =
                (&text[..mark.start], &text[mark.clone()], &text[mark.end..]);
            let (rule, colour) = (rule.name(notation), AnsiColor::Cyan.on_default());
            Ok(writeln!(
                out,
                "{step:>4}  {rule}  {before}{colour}⟦{redex}⟧{colour:#}{after}"
            )?)
        })?;
        if stop == Stop::Normal {
            let gap = if self.trace && reduction.steps() > 0 {
                "\n"
            } else {
                ""
            };
            let steps = quantity(&reduction.steps().to_string(), Model::Steps);
            writeln!(out, "{gap}{}\n{steps}", reduction.show(notation).text)?;
        }
        out.flush()?;
        Ok(stop)
    }

    fn json(
        &self,
        reduction: &mut Reduction<'_>,
        subject: &bllp_explain::Subject,
    ) -> Outcome<Result<(), bllp_explain::Problem>> {
        let (notation, mut trace) = (Notation::Ascii, Vec::new());
        let stop = self.reduce(reduction, notation, |_, rule, Marked { text, mark }| {
            let [start, end] = [mark.start, mark.end].map(|at| text[..at].chars().count());
            trace.push(json!({"rule": rule.name(notation), "term": text, "redex": [start, end]}));
            Ok(())
        })?;
        let verdict = subject.verdict(reduction, stop);
        let mut result = json!({"term": reduction.show(notation).text, "steps": reduction.steps()});
        if let Err(problem) = &verdict {
            result["error"] = problem.code.into();
        }
        if self.trace {
            result["trace"] = trace.into();
        }
        print_json(&result)?;
        Ok(verdict)
    }
}
