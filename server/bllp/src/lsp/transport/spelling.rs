//! Gives addresses back as the client spelled them, where parsing them as URLs changes them.

use serde_json::Value;
use std::borrow::Cow;
use std::collections::HashMap;
use tower_lsp::lsp_types::Url;

/// From the normal form of an address to the client's.
#[derive(Default)]
pub(super) struct Spellings(HashMap<String, String>);

impl Spellings {
    /// Notes the address in the parameters of `textDocument/didOpen`.
    pub(super) fn learn(&mut self, params: &Value) {
        let Some(spelled) = params["textDocument"]["uri"].as_str() else {
            return;
        };
        match Url::parse(spelled) {
            Ok(url) if url.as_str() != spelled => self.0.insert(url.into(), spelled.to_owned()),
            _ => self.0.remove(spelled),
        };
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn restore(&self, message: &mut Value) {
        match message {
            Value::Array(values) => values.iter_mut().for_each(|value| self.restore(value)),
            Value::Object(fields) => {
                if let Some(Value::String(uri)) = fields.get_mut("uri") {
                    *uri = self.spell(std::mem::take(uri));
                }
                if let Some(Value::Object(changes)) = fields.get_mut("changes") {
                    *changes = (std::mem::take(changes).into_iter())
                        .map(|(uri, edits)| (self.spell(uri), edits))
                        .collect();
                }
                fields.values_mut().for_each(|value| self.restore(value));
            }
            _ => {}
        }
    }

    /// The same for a message that is written as JSON.
    pub(super) fn restore_in_text<'a>(&self, json: &'a str) -> Cow<'a, str> {
        let mut json = Cow::Borrowed(json);
        for (normal, spelled) in &self.0 {
            let [normal, spelled] =
                [normal, spelled].map(|uri| format!(r#""uri":{}"#, Value::from(&**uri)));
            if json.contains(&normal) {
                json = json.replace(&normal, &spelled).into();
            }
        }
        json
    }

    fn spell(&self, uri: String) -> String {
        self.0.get(&uri).cloned().unwrap_or(uri)
    }
}
