//! Requests about a text that an edit replaces while they wait.
//!
//! Their positions mean nothing in the new text, and the client asks again. Ending them at once
//! keeps fast typing from piling up work.

use serde_json::json;
use std::collections::{HashMap, HashSet};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

/// A client goes on using the answers to these while the user types.
const OUTLASTING: [&str; 2] = ["textDocument/completion", "textDocument/signatureHelp"];

#[derive(Default)]
pub(super) struct Reading {
    /// The address that each unanswered request is about.
    waiting: HashMap<Id, String>,
    overtaken: HashSet<Id>,
}

impl Reading {
    /// None unless an edit would overtake the request.
    pub(super) fn subject(request: &Request) -> Option<(Id, String)> {
        let method = request.method();
        let id = request
            .id()
            .filter(|_| method.starts_with("textDocument/") && !OUTLASTING.contains(&method))?;
        Some((id.clone(), address(request)?.to_owned()))
    }

    pub(super) fn start(&mut self, subject: Option<(Id, String)>) {
        self.waiting.extend(subject);
    }

    /// The notifications that cancel what a message overtakes.
    pub(super) fn overtaken_by(&mut self, message: &Request) -> Vec<Request> {
        let edited = address(message).filter(|_| message.method() == "textDocument/didChange");
        let ended = self.waiting.extract_if(|_, uri| Some(&**uri) == edited);
        let cancel = |(id, _): (Id, String)| {
            self.overtaken.insert(id.clone());
            let builder = Request::build("$/cancelRequest");
            builder.params(json!({"id": id})).finish()
        };
        ended.map(cancel).collect()
    }

    pub(super) fn finish(&mut self, response: Response) -> Response {
        self.waiting.remove(response.id());
        let is_cancelled =
            (response.error()).is_some_and(|e| e.code == ErrorCode::RequestCancelled);
        match self.overtaken.take(response.id()) {
            Some(id) if is_cancelled => Response::from_error(id, Error::content_modified()),
            _ => response,
        }
    }
}

fn address(message: &Request) -> Option<&str> {
    message.params()?["textDocument"]["uri"].as_str()
}
