//! Long answers, written as JSON entry by entry.
//!
//! tower-lsp turns each answer into a tree of maps, which takes twenty times the room of its text.
//! So these requests are routed under other names, and their text passes through it as a few strings.

use serde::Serialize;
use serde_json::{Map, Value};

pub(crate) const HINTS: &str = "written/textDocument/inlayHint";
pub(crate) const LENSES: &str = "written/textDocument/codeLens";
pub(crate) const SYMBOLS: &str = "written/textDocument/documentSymbol";
pub(crate) const FOLDS: &str = "written/textDocument/foldingRange";
pub(crate) const TOKENS: &str = "written/textDocument/semanticTokens/full";
pub(crate) const TOKENS_IN_RANGE: &str = "written/textDocument/semanticTokens/range";
const KEY: &str = "$written";
/// One growing buffer would leave all its earlier sizes behind in memory.
const PIECE_BYTES: usize = 28 << 10;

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
        Map::from_iter([(KEY.to_owned(), Value::Array(self.full))]).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_any_length_reads_back() {
        let entry = "é".repeat(PIECE_BYTES / 4);
        for length in 0..6 {
            let (mut list, entries) = (List::default(), vec![&entry; length]);
            list.extend(&entries);
            let text: String = pieces(&list.into_result()).unwrap().collect();
            assert_eq!(text, serde_json::to_string(&entries).unwrap());
        }
    }
}
