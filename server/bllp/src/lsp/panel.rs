//! The `bllp/…` requests about one definition.

use super::inline::declared;
use super::lines::Lines;
use super::server::Server;
use super::state::{Patience, in_background};
use bllp_analysis::{File, Item};
use bllp_eval::{Place, Transition};
use bllp_explain::{Moment, Subject, quantity};
use bllp_ide::{Inspector, Judgement, SAMPLE_SIZE, Unsettled, unit};
use bllp_infer::Entry;
use bllp_kernel::Model;
use bllp_poly::Notation::Unicode;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, Range, TextDocumentIdentifier};

/// The most configurations in a page of a trace, and how far a trace goes.
const MOST_STEPS: usize = 5_000;
const TRACE_FUEL: u64 = 10_000_000;

/// The parameters of all these requests. Each reads the ones that it knows.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Target {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    name: Option<String>,
    cost_model: Option<String>,
    #[serde(default)]
    pub(super) format: Format,
    max_size: Option<u32>,
    fuel: Option<u64>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Format {
    #[default]
    Tree,
    Text,
    Latex,
}

impl Target {
    fn item<'a>(&self, file: File<'a>, lines: &Lines) -> Option<Item<'a>> {
        match (&self.name, self.position) {
            (Some(name), _) => declared(file, &bllp_syntax::normalize(name)),
            (None, Some(position)) => file.item_at(lines.offset(position)),
            (None, None) => declared(file, "main"),
        }
    }
}

/// A checked definition, in the text that it was checked in.
struct Found<T> {
    inspector: Inspector,
    lines: Lines,
    extra: T,
}

impl Server {
    /// Finds the target, takes what else is needed under the lock, and answers on another thread.
    async fn answer<T: Send + 'static>(
        &self,
        target: &Target,
        extra: impl FnOnce(Item<'_>) -> T,
        answer: impl FnOnce(Found<T>, &dyn Fn() -> bool) -> Value + Send + 'static,
    ) -> Result<Value> {
        let (state, uri) = (&self.0, &target.text_document.uri);
        let model = match &target.cost_model {
            Some(name) => Model::from_name(name)
                .ok_or_else(|| Error::invalid_params(format!("`{name}` is not a cost model")))?,
            None => state.settings().options.model,
        };
        state.hurry(uri, |file, lines| {
            target
                .item(file, lines)
                .map(|item| item.start()..item.start())
        });
        state
            .settle_with(uri, Patience::Unlimited, |file, lines, unsettled| {
                target
                    .item(file, lines)
                    .is_some_and(|item| unsettled.contains(item))
            })
            .await;
        let found = state.read(uri, |file, lines| {
            let item = target.item(file, lines)?;
            Some(Found {
                inspector: Inspector::new(item, model, &Unsettled::of(file))?,
                lines: lines.clone(),
                extra: extra(item),
            })
        });
        let Some(found) = found else {
            return Ok(Value::Null);
        };
        let name = found.inspector.name.clone();
        let mut result = in_background(|is_cancelled| answer(found, is_cancelled)).await?;
        result["name"] = (*name).into();
        if result.get("unit").is_none() {
            result["unit"] = unit(model).into();
        }
        Ok(result)
    }

    pub(super) async fn judgement(&self, target: Target) -> Result<Value> {
        let position = target.position;
        self.answer(&target, |_| (), move |Found { inspector, lines, .. }, _| {
            let found = inspector.judgement(position.map(|position| lines.offset(position)));
            let variables = inspector.variables().into_iter();
            json!({
                "range": lines.range(&inspector.range),
                "costModel": inspector.model.name(),
                "type": inspector.ty,
                "weight": inspector.weight(),
                "growth": inspector.growth(),
                "variables": Value::from_iter(variables.map(|(name, meaning)| json!({"name": name, "meaning": meaning}))),
                "problem": inspector.problem,
                "runnable": inspector.is_runnable,
                "judgement": found.map(|found| judgement(&found, &lines)),
            })
        })
        .await
    }

    pub(super) async fn derivation(&self, target: Target) -> Result<Value> {
        let format = target.format;
        let subject = |item: Item<'_>| {
            (format != Format::Tree)
                .then(|| Subject::of(item))
                .flatten()
        };
        self.answer(&target, subject, move |Found { inspector, lines, extra }, _| {
            let nodes = (format == Format::Tree).then(|| inspector.derivation()).flatten();
            let nodes = nodes.into_iter().flatten().map(|(found, premises)| {
                let mut node = judgement(&found, &lines);
                node["premises"] = premises.into();
                node
            });
            let document = extra.and_then(|subject| Some(subject.derivation(inspector.model)?.document()));
            let text = document.map(|document| match format {
                Format::Latex => document.latex(),
                _ => document.text(),
            });
            json!({"problem": inspector.problem, "nodes": Value::from_iter(nodes), "text": text})
        })
        .await
    }

    pub(super) async fn shares(&self, target: Target) -> Result<Value> {
        self.answer(&target, |_| (), |Found { inspector, lines, .. }, _| {
            let shares = inspector.shares().into_iter().flatten().map(|share| {
                json!({
                    "range": lines.range(&share.range),
                    "term": share.term,
                    "depth": share.depth,
                    "share": share.share,
                    "fraction": share.fraction,
                    "own": share.own,
                    "ownFraction": share.own_fraction,
                })
            });
            json!({"weight": inspector.weight(), "size": SAMPLE_SIZE, "shares": Value::from_iter(shares)})
        })
        .await
    }

    pub(super) async fn plot(&self, target: Target) -> Result<Value> {
        let largest = target.max_size.unwrap_or(20);
        self.answer(
            &target,
            |_| (),
            move |Found { inspector, .. }, _| {
                let series = inspector.plot(largest).into_iter().map(|series| {
                    let points = series.points.iter();
                    let points = points.map(|(size, bound)| json!({"size": size, "bound": bound}));
                    json!({"label": series.label, "points": Value::from_iter(points)})
                });
                json!({"weight": inspector.weight(), "series": Value::from_iter(series)})
            },
        )
        .await
    }

    pub(super) async fn run(&self, target: Target) -> Result<Value> {
        let fuel = target.fuel;
        self.answer(
            &target,
            Subject::of,
            move |Found {
                      inspector, extra, ..
                  },
                  is_cancelled| {
                let (name, model, bound) = (&inspector.name, inspector.model, inspector.weight());
                let ran = extra.map(|subject| subject.run(model, fuel, Unicode, is_cancelled));
                let cost = ran.as_ref().map(|ran| ran.cost);
                let value = ran
                    .ok_or_else(|| cannot_run(&inspector))
                    .and_then(|ran| ran.value.map_err(|problem| problem.message));
                let spent = quantity(&cost.unwrap_or_default().to_string(), model);
                let summary = match (&value, &bound) {
                    (Ok(value), Some(bound)) => {
                        format!("{name} = {value} in {spent} (bound: {bound})")
                    }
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
            },
        )
        .await
    }

    pub(super) async fn trace(&self, target: Target) -> Result<Value> {
        let (start, count) = (
            target.start.unwrap_or(0),
            target.count.unwrap_or(200).min(MOST_STEPS),
        );
        let linked = |item: Item<'_>| {
            Subject::of(item).map(|subject| (Places::of(&subject, item.file()), subject))
        };
        self.answer(&target, linked, move |Found { inspector, lines, extra }, _| {
            let mut result = json!({"bound": inspector.weight(), "more": false, "steps": [], "value": null, "problem": null});
            let Some((places, subject)) = extra else {
                result["problem"] = cannot_run(&inspector).into();
                return result;
            };
            // K does not count head steps, so that model shows transitions.
            let model = Some(inspector.model).filter(|&model| model != Model::Head).unwrap_or(Model::Machine);
            let typings = subject.typings();
            let mut trace = subject.trace(&typings, Some(TRACE_FUEL), Unicode);
            let page = trace.by_ref().skip(start).take(count);
            result["steps"] = page.map(|moment| step(places.range(moment.place, &lines), moment, model)).collect();
            result["bound"] = subject.bound(model, Unicode).into();
            result["unit"] = unit(model).into();
            match trace.result() {
                None => result["more"] = true.into(),
                Some(Ok(value)) => result["value"] = value.into(),
                Some(Err(problem)) => result["problem"] = problem.message.into(),
            }
            result
        })
        .await
    }

    pub(super) async fn status(&self) -> Result<Value> {
        self.0
            .is_idle
            .subscribe()
            .wait_for(|is_idle| *is_idle)
            .await
            .ok();
        let counters = self.0.analysis.read().counters();
        Ok(json!({"parsed": counters.parsed, "checked": counters.checked}))
    }
}

fn cannot_run(inspector: &Inspector) -> String {
    format!(
        "`{}` or something that it uses has a syntax error or an unknown name",
        inspector.name
    )
}

fn judgement(judgement: &Judgement, lines: &Lines) -> Value {
    let entries = |entries: &[Entry]| {
        let entry =
            |entry: &Entry| json!({"name": &*entry.name, "type": entry.ty, "uses": entry.uses});
        Value::from_iter(entries.iter().map(entry))
    };
    json!({
        "rule": judgement.rule,
        "range": lines.range(&judgement.range),
        "term": judgement.term,
        "type": judgement.ty,
        "variables": entries(&judgement.variables),
        "continuations": entries(&judgement.continuations),
        "notes": judgement.notes,
        "weight": judgement.weight,
        "share": judgement.share,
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

/// For each definition of a program that lies in one file: its start, and the spans of its terms.
struct Places(Vec<Option<(usize, std::sync::Arc<bllp_analysis::Lowered>)>>);

impl Places {
    fn of(subject: &Subject, file: File<'_>) -> Self {
        let place = |symbol| {
            let item = file.database().item(subject.item(symbol))?;
            let lowered = item.lowered().filter(|_| item.file().id() == file.id())?;
            Some((item.start(), lowered.clone()))
        };
        Self(subject.program().symbols().map(place).collect())
    }

    fn range(&self, place: Option<Place>, lines: &Lines) -> Option<Range> {
        let Place { definition, term } = place?;
        let (start, lowered) = self.0.get(definition.index())?.as_ref()?;
        let span = lowered.spans.get(term.0 as usize)?.range();
        Some(lines.range(&(start + span.start..start + span.end)))
    }
}
