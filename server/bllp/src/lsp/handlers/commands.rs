//! The commands behind the lenses, for a client that leaves them to the server.

use super::target::{Format, Target, answer};
use super::{panel, running};
use crate::lsp::protocol::uris;
use crate::lsp::state::State;
use bllp_explain::Subject;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ShowDocumentParams};

pub(crate) const RUN: &str = "bllp.run";
pub(crate) const SHOW_DERIVATION: &str = "bllp.showDerivation";

pub(crate) async fn execute(state: &State, params: ExecuteCommandParams) -> Result<Option<Value>> {
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    let target: Target = serde_json::from_value(argument)
        .map_err(|error| Error::invalid_params(error.to_string()))?;
    let result = match &*params.command {
        RUN => answer(state, target, Subject::of, running::run).await?,
        SHOW_DERIVATION => {
            let mut target = target;
            if target.format == Format::Tree {
                target.format = Format::Text;
            }
            answer(state, target, Subject::of, panel::derivation).await?
        }
        other => return Err(Error::invalid_params(format!("`{other}` is not a command"))),
    };
    let field = |key: &str| result[key].as_str();
    match (
        field("name").zip(field("text")),
        field("summary").or(field("problem")),
    ) {
        (Some((name, text)), _) => show_derivation(state, name, text),
        (None, Some(message)) => state.tell(MessageType::INFO, message.to_owned()),
        (None, None) => state.tell(MessageType::WARNING, "There is no such definition.".into()),
    }
    Ok(Some(result))
}

fn show_derivation(state: &State, name: &str, text: &str) {
    let uri = uris::cached(&format!("{name}.derivation.txt"), text);
    match uri {
        Some(uri) if state.abilities().shows_documents => {
            let params = ShowDocumentParams {
                uri,
                external: None,
                take_focus: Some(true),
                selection: None,
            };
            let client = state.client.clone();
            tokio::spawn(async move { client.show_document(params).await });
        }
        Some(uri) => state.tell(
            MessageType::INFO,
            format!("The derivation of {name} is in {uri}"),
        ),
        None => state.tell(MessageType::INFO, text.to_owned()),
    }
}
