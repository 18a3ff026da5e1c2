//! Finding the definition that a `bllp/…` request is about.

use crate::lsp::background::in_background;
use crate::lsp::protocol::lines::Lines;
use crate::lsp::state::State;
use crate::lsp::state::waiting::Patience;
use bllp_analysis::{File, Item, Namespace};
use bllp_ide::{Inspector, Unsettled, unit};
use bllp_kernel::Model;
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

/// The parameters of all these requests. Each reads the ones that it knows.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Target {
    text_document: TextDocumentIdentifier,
    pub(crate) position: Option<Position>,
    name: Option<String>,
    cost_model: Option<String>,
    #[serde(default)]
    pub(crate) format: Format,
    pub(crate) max_size: Option<u32>,
    pub(crate) fuel: Option<u64>,
    pub(crate) start: Option<usize>,
    pub(crate) count: Option<usize>,
    pub(crate) input: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    #[default]
    Tree,
    Text,
    Latex,
}

pub(crate) fn declared<'a>(file: File<'a>, name: &str) -> Option<Item<'a>> {
    let item = file.lookup(Namespace::Term, name)?.item;
    (item.file().id() == file.id()).then_some(item)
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
pub(crate) struct Found<'a> {
    pub(crate) target: Target,
    pub(crate) inspector: Inspector,
    pub(crate) lines: Lines,
    pub(crate) is_cancelled: &'a dyn Fn() -> bool,
}

/// Takes the target and what `take` needs of it under the lock, and answers on another thread.
pub(crate) async fn answer<T: Send + 'static>(
    state: &State,
    target: Target,
    take: fn(Item<'_>) -> T,
    answer: fn(&Found<'_>, T) -> Value,
) -> Result<Value> {
    let model = match &target.cost_model {
        Some(name) => Model::from_name(name)
            .ok_or_else(|| Error::invalid_params(format!("`{name}` is not a cost model")))?,
        None => state.settings().options.model,
    };
    settle_target(state, &target).await;
    let taken = state.read(&target.text_document.uri, |file, lines| {
        let item = target.item(file, lines)?;
        let inspector = Inspector::new(item, model, &Unsettled::of(file))?;
        Some((inspector, lines.clone(), take(item)))
    });
    let Some((inspector, lines, taken)) = taken else {
        return Ok(Value::Null);
    };
    in_background(move |is_cancelled| {
        let found = Found {
            target,
            inspector,
            lines,
            is_cancelled,
        };
        let mut result = answer(&found, taken);
        result["name"] = (*found.inspector.name).into();
        if result.get("unit").is_none() {
            result["unit"] = unit(model).into();
        }
        result
    })
    .await
}

async fn settle_target(state: &State, target: &Target) {
    let uri = &target.text_document.uri;
    state.look_at_disk();
    state.hurry(uri, |file, lines| {
        let start = target.item(file, lines)?.start();
        Some(start..start)
    });
    state
        .settle_with(uri, Patience::Unlimited, |file, lines, unsettled| {
            let item = target.item(file, lines);
            item.is_some_and(|item| unsettled.may_change(item))
        })
        .await;
}
