//! The answers about a definition's derivation and weight.

use super::target::{Format, Found};
use crate::lsp::protocol::lines::Lines;
use bllp_explain::Subject;
use bllp_ide::{Holes, Judgement, Row, SAMPLE_SIZE};
use bllp_infer::Entry;
use serde_json::{Value, json};

const DEFAULT_MAX_SIZE: u32 = 20;

pub(crate) fn judgement(found: &Found<'_>, (): ()) -> Value {
    let Found {
        inspector, lines, ..
    } = found;
    let offset = found.target.position.map(|position| lines.offset(position));
    let variables = inspector.variables().into_iter();
    let variables = variables.map(|(name, meaning)| json!({"name": name, "meaning": meaning}));
    json!({
        "range": lines.range(&inspector.range),
        "costModel": inspector.model.name(),
        "type": inspector.ty,
        "weight": inspector.weight(),
        "growth": inspector.growth(),
        "conditions": inspector.conditions(),
        "variables": Value::from_iter(variables),
        "problem": inspector.problem,
        "runnable": inspector.is_runnable,
        "probeable": inspector.is_probeable,
        "hasHoles": inspector.has_holes,
        "judgement": inspector.judgement(offset).map(|judgement| node(&judgement, lines)),
    })
}

pub(crate) fn derivation(found: &Found<'_>, subject: Option<Subject>) -> Value {
    let inspector = &found.inspector;
    let document = || Some(subject.as_ref()?.derivation(inspector.model)?.document());
    let (tree, text) = match found.target.format {
        Format::Tree => (inspector.derivation(found.is_cancelled), None),
        Format::Text => (None, document().map(|document| document.text())),
        Format::Latex => (None, document().map(|document| document.latex())),
    };
    let nodes = tree.into_iter().flatten().map(|(judgement, premises)| {
        let mut node = node(&judgement, &found.lines);
        node["premises"] = premises.into();
        node
    });
    let mut result = json!({"problem": inspector.problem, "text": text});
    result["nodes"] = nodes.collect();
    result
}

pub(crate) fn shares(found: &Found<'_>, (): ()) -> Value {
    let shares = found.inspector.shares().into_iter().flatten().map(|share| {
        json!({
            "range": found.lines.range(&share.range),
            "term": share.term,
            "depth": share.depth,
            "share": share.share,
            "fraction": share.fraction,
            "own": share.own,
            "ownFraction": share.own_fraction,
        })
    });
    let mut result = json!({"weight": found.inspector.weight(), "size": SAMPLE_SIZE});
    result["shares"] = shares.collect();
    result
}

pub(crate) fn recurrence(found: &Found<'_>, (): ()) -> Value {
    let Some(recurrence) = found.inspector.recurrence() else {
        return json!({"left": null, "cases": []});
    };
    let row = |row: &Row| json!({"range": found.lines.range(&row.range), "term": row.term, "cost": row.cost});
    let cases = recurrence.cases.iter().map(|case| {
        let arm = (case.arm.as_ref())
            .map(|(range, term)| json!({"range": found.lines.range(range), "term": term}));
        let rows = Value::from_iter(case.rows.iter().map(row));
        json!({"arm": arm, "facts": case.facts, "total": case.total, "rows": rows})
    });
    json!({"left": recurrence.left, "cases": Value::from_iter(cases)})
}

pub(crate) fn goals(found: &Found<'_>, holes: Option<Holes>) -> Value {
    let goals = holes.map(|holes| holes.goals(found.inspector.model, found.is_cancelled));
    let goals = goals.into_iter().flatten().map(|goal| {
        let variables = (goal.variables.iter())
            .map(|it| json!({"name": it.name, "type": it.ty, "uses": it.uses, "split": it.split}));
        json!({
            "name": goal.name,
            "range": found.lines.range(&goal.range),
            "type": goal.ty,
            "variables": Value::from_iter(variables),
            "facts": goal.facts,
            "costLeft": goal.cost_left,
        })
    });
    json!({"goals": Value::from_iter(goals)})
}

pub(crate) fn plot(found: &Found<'_>, (): ()) -> Value {
    let largest = found.target.max_size.unwrap_or(DEFAULT_MAX_SIZE);
    let series = found.inspector.plot(largest).into_iter().map(|series| {
        let points = series.points.iter();
        let points = points.map(|(size, bound)| json!({"size": size, "bound": bound}));
        json!({"label": series.label, "points": Value::from_iter(points)})
    });
    json!({"weight": found.inspector.weight(), "series": Value::from_iter(series)})
}

fn node(judgement: &Judgement, lines: &Lines) -> Value {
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
