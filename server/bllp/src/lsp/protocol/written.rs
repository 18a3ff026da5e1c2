//! Long answers, written as JSON entry by entry.
//!
//! tower-lsp turns each answer into a tree of maps, which takes twenty times the room of its text.
//! So these requests are routed under other names, and their text passes through it as one string.

use serde::Serialize;
use serde_json::{Map, Value};

pub(crate) const HINTS: &str = "written/textDocument/inlayHint";
pub(crate) const LENSES: &str = "written/textDocument/codeLens";
pub(crate) const SYMBOLS: &str = "written/textDocument/documentSymbol";
pub(crate) const FOLDS: &str = "written/textDocument/foldingRange";
pub(crate) const TOKENS: &str = "written/textDocument/semanticTokens/full";
pub(crate) const TOKENS_IN_RANGE: &str = "written/textDocument/semanticTokens/range";
const KEY: &str = "$written";

/// The name under which a method is routed, if that is not its own.
pub(crate) fn route(method: &str) -> Option<&'static str> {
    let all = [HINTS, LENSES, SYMBOLS, FOLDS, TOKENS, TOKENS_IN_RANGE];
    (all.into_iter()).find(|name| name.strip_prefix("written/") == Some(method))
}

/// The JSON that a result stands for, if it was written.
pub(crate) fn text(result: &Value) -> Option<&str> {
    result.get(KEY)?.as_str()
}

/// The entries of a JSON array.
#[derive(Default)]
pub(crate) struct List(Vec<u8>);

impl List {
    pub(crate) fn push(&mut self, entry: impl Serialize) {
        let length = self.0.len();
        self.0.extend((length > 0).then_some(b','));
        if serde_json::to_writer(&mut self.0, &entry).is_err() {
            self.0.truncate(length);
        }
    }

    pub(crate) fn extend(&mut self, entries: impl IntoIterator<Item = impl Serialize>) {
        entries.into_iter().for_each(|entry| self.push(entry));
    }

    pub(crate) fn into_result(self) -> Value {
        self.between("[", "]")
    }

    /// An object with the list as its one field.
    pub(crate) fn into_field(self, name: &str) -> Value {
        self.between(&format!("{{\"{name}\":["), "]}")
    }

    fn between(mut self, before: &str, after: &str) -> Value {
        self.0.splice(..0, before.bytes());
        self.0.extend(after.bytes());
        let text = String::from_utf8(self.0).unwrap_or_default();
        Map::from_iter([(KEY.to_owned(), text.into())]).into()
    }
}
