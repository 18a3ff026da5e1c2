//! The commands behind the lenses, for a client that leaves them to the server.

use super::server::Server;
use super::target::{Format, Target};
use super::uris;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ShowDocumentParams};

pub(super) const RUN: &str = "bllp.run";
pub(super) const SHOW_DERIVATION: &str = "bllp.showDerivation";

impl Server {
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let target: Target = serde_json::from_value(argument)
            .map_err(|error| Error::invalid_params(error.to_string()))?;
        let result = match &*params.command {
            RUN => self.run(target).await?,
            SHOW_DERIVATION => {
                let mut target = target;
                if target.format == Format::Tree {
                    target.format = Format::Text;
                }
                self.derivation(target).await?
            }
            other => return Err(Error::invalid_params(format!("`{other}` is not a command"))),
        };
        let field = |key: &str| result[key].as_str();
        match (
            field("name").zip(field("text")),
            field("summary").or(field("problem")),
        ) {
            (Some((name, text)), _) => self.show_derivation(name, text),
            (None, Some(message)) => self.0.tell(MessageType::INFO, message.to_owned()),
            (None, None) => self
                .0
                .tell(MessageType::WARNING, "There is no such definition.".into()),
        }
        Ok(Some(result))
    }

    fn show_derivation(&self, name: &str, text: &str) {
        let uri = uris::cached(&format!("{name}.derivation.txt"), text);
        match uri {
            Some(uri) if self.0.abilities().shows_documents => {
                let params = ShowDocumentParams {
                    uri,
                    external: None,
                    take_focus: Some(true),
                    selection: None,
                };
                let client = self.0.client.clone();
                tokio::spawn(async move { client.show_document(params).await });
            }
            Some(uri) => (self.0).tell(
                MessageType::INFO,
                format!("The derivation of {name} is in {uri}"),
            ),
            None => self.0.tell(MessageType::INFO, text.to_owned()),
        }
    }
}
