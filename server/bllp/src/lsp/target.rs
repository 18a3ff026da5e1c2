//! Finding the definition that a `bllp/…` request is about.

use super::inline::declared;
use super::lines::Lines;
use super::state::{Patience, State, in_background};
use bllp_analysis::{File, Item};
use bllp_ide::{Inspector, Unsettled, unit};
use bllp_kernel::Model;
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier};

/// The parameters of all these requests. Each reads the ones that it knows.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Target {
    text_document: TextDocumentIdentifier,
    pub(super) position: Option<Position>,
    name: Option<String>,
    cost_model: Option<String>,
    #[serde(default)]
    pub(super) format: Format,
    pub(super) max_size: Option<u32>,
    pub(super) fuel: Option<u64>,
    pub(super) start: Option<usize>,
    pub(super) count: Option<usize>,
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
pub(super) struct Found<'a> {
    pub(super) target: Target,
    pub(super) inspector: Inspector,
    pub(super) lines: Lines,
    pub(super) is_cancelled: &'a dyn Fn() -> bool,
}

impl State {
    /// Takes the target and what `take` needs of it under the lock, and answers on another thread.
    pub(super) async fn answer<T: Send + 'static>(
        &self,
        target: Target,
        take: fn(Item<'_>) -> T,
        answer: fn(&Found<'_>, T) -> Value,
    ) -> Result<Value> {
        let model = match &target.cost_model {
            Some(name) => Model::from_name(name)
                .ok_or_else(|| Error::invalid_params(format!("`{name}` is not a cost model")))?,
            None => self.settings().options.model,
        };
        self.settle_target(&target).await;
        let taken = self.read(&target.text_document.uri, |file, lines| {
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

    async fn settle_target(&self, target: &Target) {
        let uri = &target.text_document.uri;
        self.hurry(uri, |file, lines| {
            let start = target.item(file, lines)?.start();
            Some(start..start)
        });
        self.settle_with(uri, Patience::Unlimited, |file, lines, unsettled| {
            let item = target.item(file, lines);
            item.is_some_and(|item| unsettled.contains(item))
        })
        .await;
    }
}
