//! `bllp run`

use super::Outcome;
use super::options::{Cost, Format};
use super::subject::print_json;
use super::target::Target;
use bllp_eval::{Fault, Transition};
use bllp_explain::{Moment, Ran, Subject, quantity};
use bllp_kernel::Model;
use bllp_poly::Notation;
use clap::Args;
use serde_json::{Value, json};
use std::io::{self, BufWriter, Write};

/// The default fuel of a run whose every configuration is printed.
const TRACE_FUEL: u64 = 100_000;

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    target: Target,
    /// Show each configuration of the machine; for a pure program, with its weight
    #[arg(long)]
    trace: bool,
    /// Stop after this many transitions; with `--cost head`, steps of head reduction
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    #[command(flatten)]
    cost: Cost,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Run {
    pub(super) fn execute(self) -> Outcome {
        let style = match self.format {
            Format::Text => Subject::with_brackets,
            Format::Json => std::convert::identity,
        };
        self.target.with_styled(style, |linked| {
            let fuel = self.fuel.or(self.trace.then_some(TRACE_FUEL));
            let overflow = linked.subject.first_overflow(fuel, &|| false);
            overflow
                .into_iter()
                .for_each(|place| linked.warn_of_overflow(place));
            let ran = match self.format {
                Format::Text => self.text(&linked.subject)?,
                Format::Json => self.json(&linked.subject, overflow.is_some())?,
            };
            ran.value
                .map(drop)
                .map_err(|problem| linked.report(problem))
        })
    }

    /// Runs, and with `--trace` shows each configuration to `visit`.
    fn run(
        &self,
        subject: &Subject,
        notation: Notation,
        visit: impl FnMut(Moment) -> Outcome,
    ) -> Outcome<Ran> {
        let run = |fuel| subject.run(self.cost.model, fuel, notation, &|| false);
        if !self.trace {
            return Ok(run(self.fuel));
        }
        let (typings, fuel) = (subject.typings(), self.fuel.or(Some(TRACE_FUEL)));
        let mut trace = subject.trace(&typings, fuel, notation);
        trace.by_ref().try_for_each(visit)?;
        if let Some(fault) = trace.fault().filter(|fault| *fault != Fault::Untyped) {
            writeln!(io::stderr(), "warning: the weights stop early: {fault}").ok();
        }
        Ok(
            match trace.result().zip(trace.cost().get(self.cost.model)) {
                Some((value, cost)) => Ran { value, cost },
                None => run(fuel),
            },
        )
    }

    fn text(&self, subject: &Subject) -> Outcome<Ran> {
        let (model, mut out) = (self.cost.model, BufWriter::new(io::stdout().lock()));
        let ran = self.run(subject, Notation::Unicode, |moment| {
            Ok(write_moment(&mut out, &moment)?)
        })?;
        if let Ok(value) = &ran.value {
            let bound = subject.bound(model, Notation::Unicode);
            let conditions = subject.conditions(Notation::Unicode);
            let bound = bound.map_or("no bound".to_owned(), |it| {
                format!("bound: {it}{conditions}")
            });
            let gap = if self.trace { "\n" } else { "" };
            writeln!(
                out,
                "{gap}{value}\n{} ({bound})",
                quantity(&ran.cost.to_string(), model)
            )?;
            if let Some(text) = subject.as_text(value) {
                writeln!(out, "as text: {text}")?;
            }
        }
        out.flush()?;
        Ok(ran)
    }

    fn json(&self, subject: &Subject, has_overflowed: bool) -> Outcome<Ran> {
        let mut moments = Vec::new();
        let ran = self.run(subject, Notation::Ascii, |moment| {
            moments.push(json_moment(moment, self.cost.model));
            Ok(())
        })?;
        let bound = subject.bound(self.cost.model, Notation::Ascii);
        let mut result =
            json!({"value": ran.value.as_ref().ok(), "cost": ran.cost, "bound": bound});
        if let Err(problem) = &ran.value {
            result["error"] = problem.code.into();
        }
        if has_overflowed {
            result["overflow"] = true.into();
        }
        if self.trace {
            result["trace"] = moments.into();
        }
        print_json(&result)?;
        Ok(ran)
    }
}

fn write_moment(out: &mut impl Write, moment: &Moment) -> io::Result<()> {
    let weight = |text: &dyn std::fmt::Display| match moment.weight {
        Some(_) => format!("{text:>6}  "),
        None => String::new(),
    };
    if moment.index == 0 {
        writeln!(out, "{:6}{}rule    configuration", "", weight(&"weight"))?;
    }
    let rule = moment.transition.map_or("halt", Transition::name);
    let own = weight(&moment.weight.clone().unwrap_or_default().to_string());
    let start = format!("{:>4}  {own}{rule:8}", moment.index);
    writeln!(out, "{start}{}", moment.term)?;
    let indent = " ".repeat(start.len() + 2);
    for (name, value) in &moment.environment {
        writeln!(out, "{indent}{name} = {value}")?;
    }
    if !moment.stack.is_empty() {
        writeln!(out, "{indent}stack: {}", moment.stack.join(" :: "))?;
    }
    Ok(())
}

fn json_moment(moment: Moment, model: Model) -> Value {
    let environment = moment.environment.iter();
    json!({
        "rule": moment.transition.map(Transition::name),
        "term": moment.term,
        "environment": Value::from_iter(environment.map(|(name, value)| json!({"name": name, "value": value}))),
        "stack": moment.stack,
        "cost": moment.cost.get(model),
        "weight": moment.weight.map(|weight| weight.to_string()),
    })
}
