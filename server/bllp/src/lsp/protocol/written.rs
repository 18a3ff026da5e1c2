//! Long answers, written as JSON entry by entry.
//!
//! tower-lsp turns each answer into a tree of maps, which takes twenty times the room of its text.
//! So these requests are routed under other names, and their text goes round it as a few strings.

use serde::Serialize;
use serde_json::{Map, Value};
use std::cell::Cell;
use tower_lsp::jsonrpc::Response;

pub(crate) const HINTS: &str = "written/textDocument/inlayHint";
pub(crate) const LENSES: &str = "written/textDocument/codeLens";
pub(crate) const SYMBOLS: &str = "written/textDocument/documentSymbol";
pub(crate) const FOLDS: &str = "written/textDocument/foldingRange";
pub(crate) const TOKENS: &str = "written/textDocument/semanticTokens/full";
pub(crate) const TOKENS_IN_RANGE: &str = "written/textDocument/semanticTokens/range";
const KEY: &str = "$written";
/// One growing buffer would leave all its earlier sizes behind in memory.
const PIECE_BYTES: usize = 28 << 10;

tokio::task_local! {
    /// The result of the request that is being polled. tower-lsp would make a copy of it.
    static RESULT: Cell<Option<Value>>;
}

/// The reply to a request, with the result that its handler wrote, if any.
pub(crate) async fn deliver(reply: impl Future<Output = Option<Response>>) -> Option<Response> {
    let filled = async {
        let (id, body) = reply.await?.into_parts();
        let body = body.map(|result| RESULT.with(Cell::take).unwrap_or(result));
        Some(Response::from_parts(id, body))
    };
    RESULT.scope(Cell::default(), filled).await
}

/// The name under which a method is routed, if that is not its own.
pub(crate) fn route(method: &str) -> Option<&'static str> {
    let all = [HINTS, LENSES, SYMBOLS, FOLDS, TOKENS, TOKENS_IN_RANGE];
    (all.into_iter()).find(|name| name.strip_prefix("written/") == Some(method))
}

/// The JSON that a result stands for, if it was written. No entry is split between two pieces.
pub(crate) fn pieces(result: &Value) -> Option<impl Iterator<Item = &str>> {
    Some(
        result
            .get(KEY)?
            .as_array()?
            .iter()
            .filter_map(Value::as_str),
    )
}

/// The entries of a JSON array.
#[derive(Default)]
pub(crate) struct List {
    full: Vec<Value>,
    last: Vec<u8>,
}

impl List {
    pub(crate) fn push(&mut self, entry: impl Serialize) {
        let length = self.last.len();
        self.last
            .extend((length > 0 || !self.full.is_empty()).then_some(b','));
        if serde_json::to_writer(&mut self.last, &entry).is_err() {
            self.last.truncate(length);
        }
        if self.last.len() >= PIECE_BYTES {
            self.end_piece();
        }
    }

    fn end_piece(&mut self) {
        self.full.push(String::from_utf8_lossy(&self.last).into());
        self.last.clear();
    }

    pub(crate) fn extend(&mut self, entries: impl IntoIterator<Item = impl Serialize>) {
        entries.into_iter().for_each(|entry| self.push(entry));
    }

    /// What a handler returns, for [`deliver`] to replace.
    pub(crate) fn into_result(self) -> Value {
        self.between("[", "]")
    }

    /// An object with the list as its one field.
    pub(crate) fn into_field(self, name: &str) -> Value {
        self.between(&format!("{{\"{name}\":["), "]}")
    }

    fn between(mut self, before: &str, after: &str) -> Value {
        self.last.extend(after.bytes());
        self.end_piece();
        self.full.insert(0, before.into());
        let result = Map::from_iter([(KEY.to_owned(), Value::Array(self.full))]);
        RESULT.with(|own| own.set(Some(result.into())));
        Value::Null
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_list_of_any_length_reads_back() {
        let entry = "é".repeat(PIECE_BYTES / 4);
        for length in 0..6 {
            let (mut list, entries) = (List::default(), vec![&entry; length]);
            list.extend(&entries);
            let reply = async { Some(Response::from_ok(1.into(), list.into_result())) };
            let response = deliver(reply).await.unwrap();
            let text: String = pieces(response.result().unwrap()).unwrap().collect();
            assert_eq!(text, serde_json::to_string(&entries).unwrap());
        }
    }
}
