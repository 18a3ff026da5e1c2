//! The answers about a definition's run on the K machine.

use super::target::Found;
use crate::lsp::protocol::lines::Lines;
use bllp_analysis::Item;
use bllp_eval::{Place, Transition};
use bllp_explain::{Moment, Subject, quantity};
use bllp_ide::unit;
use bllp_kernel::Model;
use bllp_poly::Notation::Unicode;
use bllp_probe::{Options, Probe, Refusal};
use serde_json::{Value, json};
use tower_lsp::lsp_types::Range;

const DEFAULT_PAGE: usize = 200;
const LARGEST_PAGE: usize = 5_000;
/// How far a trace goes, in transitions.
const TRACE_FUEL: u64 = 10_000_000;
const UNLINKED: &str = "it, or something that it uses, has a syntax error or an unknown name";

pub(crate) fn run(found: &Found<'_>, subject: Option<Subject>) -> Value {
    let Found {
        inspector,
        target,
        is_cancelled,
        ..
    } = found;
    let (name, model, bound) = (&inspector.name, inspector.model, inspector.weight());
    let overflow = subject
        .as_ref()
        .and_then(|it| it.first_overflow(target.fuel, is_cancelled));
    let ran = subject.map(|it| {
        it.in_its_own_style()
            .run(model, target.fuel, Unicode, is_cancelled)
    });
    let cost = ran.as_ref().map(|ran| ran.cost);
    let value = match ran {
        Some(ran) => ran.value.map_err(|problem| problem.message),
        None => Err(UNLINKED.to_owned()),
    };
    let spent = quantity(&cost.unwrap_or_default().to_string(), model);
    let summary = match (&value, &bound) {
        (Ok(value), Some(bound)) if overflow.is_some() => {
            format!(
                "{name} = {value} in {spent} (an integer overflowed, so the bound of {bound} does not apply)"
            )
        }
        (Ok(value), Some(bound)) => format!("{name} = {value} in {spent} (bound: {bound})"),
        (Ok(value), None) => format!("{name} = {value} in {spent} (no bound)"),
        (Err(problem), _) => format!("{name}: {problem}"),
    };
    json!({
        "value": value.as_ref().ok(),
        "cost": cost,
        "bound": bound,
        "problem": value.as_ref().err(),
        "summary": summary,
    })
}

pub(crate) fn probe(found: &Found<'_>, probe: Result<Probe, Refusal>) -> Value {
    let mut options = Options::default();
    options.model = found.inspector.model;
    options.up_to = found.target.max_size.unwrap_or(options.up_to);
    let findings = match probe.and_then(|probe| probe.search(options, found.is_cancelled)) {
        Ok(findings) => findings,
        Err(refusal) => {
            let problem = format!("No runs are shown: {refusal}.");
            return json!({"points": [], "remarks": [], "problem": problem});
        }
    };
    let points = findings.points.iter().map(|point| {
        json!({
            "size": point.size,
            "cost": point.cost,
            "bound": point.bound.as_ref().map(|bound| bound.to_string()),
            "call": point.call,
            "input": point.input.to_string(),
        })
    });
    json!({
        "points": Value::from_iter(points),
        "remarks": findings.remarks(options.model),
        "problem": findings.fault(options.model),
    })
}

pub(crate) fn trace(found: &Found<'_>, program: Option<Placed>) -> Value {
    let Found {
        inspector,
        target,
        lines,
        ..
    } = found;
    let refuse = |problem| json!({"bound": null, "problem": problem, "more": false, "value": null, "steps": []});
    let Some(program) = program else {
        return refuse(UNLINKED);
    };
    // K does not count head steps, so that model shows transitions.
    let model = match inspector.model {
        Model::Head => Model::Machine,
        model => model,
    };
    let typings = program.subject.typings();
    let mut trace = program
        .subject
        .trace(&typings, Some(TRACE_FUEL), Unicode)
        .unnumbered();
    let mut bound = program.subject.bound(model, Unicode);
    if let Some(input) = &target.input {
        let call = program.probe.as_ref().zip(input.parse().ok());
        let Some((probe, arguments)) =
            call.and_then(|(it, input)| Some((it, it.arguments(&input)?)))
        else {
            return refuse("the input is not one for this definition");
        };
        bound = probe.bound(model, &arguments).map(|it| it.to_string());
        trace = trace.applied_to(&arguments);
    }
    let count = target.count.unwrap_or(DEFAULT_PAGE).min(LARGEST_PAGE);
    let page = trace.by_ref().skip(target.start.unwrap_or(0)).take(count);
    let steps: Value = page
        .map(|moment| step(program.range(moment.place, lines), moment, model))
        .collect();
    let end = trace.result();
    json!({
        "unit": unit(model),
        "bound": bound,
        "problem": end.as_ref().and_then(|end| Some(&end.as_ref().err()?.message)),
        "more": end.is_none(),
        "value": end.as_ref().and_then(|end| end.as_ref().ok()),
        "steps": steps,
    })
}

fn step(range: Option<Range>, moment: Moment, model: Model) -> Value {
    let environment = moment.environment.iter();
    let environment = environment.map(|(name, value)| json!({"name": name, "value": value}));
    json!({
        "index": moment.index,
        "rule": moment.transition.map(Transition::name),
        "term": moment.term,
        "range": range,
        "environment": Value::from_iter(environment),
        "stack": moment.stack,
        "cost": moment.cost.get(model),
        "weight": moment.weight.map(|weight| weight.to_string()),
    })
}

/// A program that knows where its terms are.
pub(crate) struct Placed {
    subject: Subject,
    probe: Option<Probe>,
    /// For each of its definitions that is in the same file as the first: its start.
    starts: Vec<Option<usize>>,
}

impl Placed {
    pub(crate) fn of(root: Item<'_>) -> Option<Self> {
        let (subject, file) = (Subject::of(root)?.in_its_own_style(), root.file());
        let start = |symbol| {
            let item = file.database().item(subject.item(symbol))?;
            (item.file().id() == file.id()).then(|| item.start())
        };
        let starts = subject.program().symbols().map(start).collect();
        let probe = Probe::new(root).ok();
        Some(Self {
            subject,
            probe,
            starts,
        })
    }

    fn range(&self, place: Option<Place>, lines: &Lines) -> Option<Range> {
        let start = (*self.starts.get(place?.definition.index())?)?;
        let span = self.subject.span(place?)?.range();
        Some(lines.range(&(start + span.start..start + span.end)))
    }
}
