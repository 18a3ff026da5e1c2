//! A client with a folder of its own, which keeps the texts that it has open.

use crate::connection::Connection;
use crate::text::{self, at, find, list, position, string};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::process::Command;
use std::sync::Arc;
use tempfile::TempDir;

pub(crate) const MAIN: &str = "main.lmu";
pub(crate) const LISTS: &str = "\
data List A = Nil | Cons A (List A)
-- Joins two lists.
def append l r = match l with | Nil => r | Cons x xs => Cons x (append xs r) end
";
const BROKEN: &str = "def half_typed y = match (y with | \n";

pub(crate) struct Editor {
    pub(crate) connection: Connection,
    pub(crate) folder: Arc<TempDir>,
    /// What the server answered to `initialize`.
    pub(crate) offered: Value,
    documents: HashMap<String, (String, u64)>,
}

pub(crate) fn capabilities() -> Value {
    let refresh = json!({"refreshSupport": true});
    json!({
        "workspace": {
            "inlayHint": refresh, "codeLens": refresh, "semanticTokens": refresh,
            "didChangeWatchedFiles": {"dynamicRegistration": true},
        },
        "textDocument": {
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
            "publishDiagnostics": {"relatedInformation": true},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        },
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
    })
}

/// Runs a test on a text, and again with a half-typed definition before it.
pub(crate) fn also_when_broken(text: &str, test: impl Fn(&mut Editor)) {
    test(&mut Editor::with(text));
    let mut editor = Editor::with(&format!("{BROKEN}{text}"));
    assert_eq!(editor.errors(MAIN)[0], "syntax");
    test(&mut editor);
}

pub(crate) fn spawn(folder: &TempDir) -> Connection {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bllp"));
    command.args(["lsp", "--stdio"]);
    Connection::spawn(command.env("XDG_CACHE_HOME", folder.path().join(".cache")))
}

impl Editor {
    pub(crate) fn start(hello: Value) -> Self {
        Self::start_in(Arc::new(TempDir::new().unwrap()), hello)
    }

    pub(crate) fn start_in(folder: Arc<TempDir>, mut hello: Value) -> Self {
        let mut connection = spawn(&folder);
        hello["rootUri"] = format!("file://{}", folder.path().display()).into();
        let offered = connection.request("initialize", hello)["capabilities"].take();
        connection.notify("initialized", json!({}));
        Self {
            connection,
            folder,
            offered,
            documents: HashMap::new(),
        }
    }

    pub(crate) fn new() -> Self {
        Self::start(json!({"capabilities": capabilities()}))
    }

    pub(crate) fn with(text: &str) -> Self {
        let mut editor = Self::new();
        editor.open(MAIN, text);
        editor
    }

    /// A name with a scheme is an address already.
    pub(crate) fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.to_owned(),
            false => format!("file://{}/{name}", self.folder.path().display()),
        }
    }

    pub(crate) fn save(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// Makes `name` a symbolic link, in place of what it was.
    #[cfg(unix)]
    pub(crate) fn link(&self, name: &str, target: &str) {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::remove_file(&path).ok();
        std::os::unix::fs::symlink(target, path).unwrap();
    }

    /// That of an open document, or else of a saved file.
    pub(crate) fn text(&self, name: &str) -> String {
        let uri = self.uri(name);
        let saved = || std::fs::read_to_string(uri.trim_start_matches("file://")).unwrap();
        self.documents
            .get(&uri)
            .map_or_else(saved, |(text, _)| text.clone())
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        let uri = self.uri(name);
        let document = json!({"uri": uri, "languageId": "lambda-mu", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.documents.insert(uri, (text.to_owned(), 1));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", self.document(name));
        self.documents.remove(&self.uri(name));
    }

    /// Sends changes that should lead to `text`.
    pub(crate) fn change(&mut self, name: &str, changes: Value, text: String) {
        let uri = self.uri(name);
        let version = self.documents[&uri].1 + 1;
        let document = json!({"uri": uri, "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        self.documents.insert(uri, (text, version));
    }

    pub(crate) fn splice(&mut self, name: &str, start: usize, end: usize, new: &str) {
        let mut text = self.text(name);
        let change = json!([{"range": text::range(&text, start, end), "text": new}]);
        text.replace_range(start..end, new);
        self.change(name, change, text);
    }

    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = find(&self.text(name), old);
        self.splice(name, start, start + old.len(), new);
    }

    pub(crate) fn set(&mut self, name: &str, text: &str) {
        self.change(name, json!([{"text": text}]), text.to_owned());
    }

    /// The text that a workspace edit gives each file, by its last name.
    pub(crate) fn edited(&self, edit: &Value) -> HashMap<String, String> {
        let changes = edit["changes"].as_object().unwrap().iter();
        let name = |uri: &str| uri.rsplit('/').next().unwrap().to_owned();
        changes
            .map(|(uri, edits)| (name(uri), text::apply(&self.text(uri), edits)))
            .collect()
    }

    pub(crate) fn configure(&mut self, settings: Value) {
        self.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"bllp": settings}}),
        );
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.connection.notify(method, params);
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.connection.request(method, params)
    }

    /// The error of a request that must fail.
    pub(crate) fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.connection.ask(method, params);
        let mut response = self.connection.response(id);
        assert!(response.get("result").is_none(), "{method}: {response}");
        response["error"].take()
    }

    /// The parameters of the next message with this method.
    pub(crate) fn expect(&mut self, method: &str) -> Value {
        self.connection.wait(|message| message["method"] == method)["params"].take()
    }

    /// Waits until all is checked and published, and returns the server's counters.
    pub(crate) fn settle(&mut self) -> Value {
        self.request("bllp/status", Value::Null)
    }

    pub(crate) fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    pub(crate) fn place(&self, name: &str, marked: &str) -> Value {
        let (text, mut params) = (self.text(name), self.document(name));
        params["position"] = position(&text, find(&text, marked));
        params
    }

    /// A `textDocument/…` request about the main file, once it is checked.
    pub(crate) fn ask(&mut self, method: &str) -> Value {
        self.settle();
        self.request(&format!("textDocument/{method}"), self.document(MAIN))
    }

    pub(crate) fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        self.settle();
        self.request(&format!("textDocument/{method}"), self.place(MAIN, marked))
    }

    /// The last ones published, which must be for the present version.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Value {
        self.settle();
        let uri = self.uri(name);
        let last = self.connection.backlog.iter().rfind(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
        });
        let published = &last.expect("diagnostics are published")["params"];
        assert_eq!(
            published["version"],
            json!(self.documents.get(&uri).map(|open| open.1))
        );
        published["diagnostics"].clone()
    }

    /// Their codes.
    pub(crate) fn errors(&mut self, name: &str) -> Vec<String> {
        let diagnostics = self.diagnostics(name);
        let errors = list(&diagnostics).iter().filter(|d| d["severity"] == 1);
        errors
            .map(|error| string(&error["code"]).to_owned())
            .collect()
    }

    /// Without waiting for the checks first.
    pub(crate) fn hints_now(&mut self, name: &str) -> Value {
        let mut params = self.document(name);
        params["range"] = json!({"start": at(0, 0), "end": at(1 << 30, 0)});
        self.request("textDocument/inlayHint", params)
    }

    pub(crate) fn hints(&mut self, name: &str) -> Value {
        self.settle();
        self.hints_now(name)
    }

    /// The line that starts so, with its hints in `«…»`.
    pub(crate) fn line(&mut self, name: &str, start: &str) -> String {
        let (hints, text) = (self.hints(name), self.text(name));
        let insertion = |hint: &Value| {
            let range = json!({"start": hint["position"], "end": hint["position"]});
            json!({"range": range, "newText": format!("«{}»", string(&hint["label"]))})
        };
        let shown = text::apply(&text, &list(&hints).iter().map(insertion).collect());
        let line = shown
            .split(['\n', '\r'])
            .find(|line| line.starts_with(start));
        line.unwrap_or_else(|| panic!("no `{start}` in:\n{shown}"))
            .to_owned()
    }

    pub(crate) fn hover(&mut self, marked: &str) -> String {
        string(&self.ask_at("hover", marked)["contents"]["value"]).to_owned()
    }

    /// Each location as its line, with the range in `«…»`.
    pub(crate) fn show(&self, locations: &[Value]) -> Vec<String> {
        let show = |location: &Value| {
            let text = self.text(location["uri"].as_str().unwrap_or(MAIN));
            let [start, end] =
                ["start", "end"].map(|end| text::offset(&text, &location["range"][end]));
            let before = text[..start].rsplit(['\n', '\r']).next().unwrap();
            let after = text[end..].split(['\n', '\r']).next().unwrap();
            format!("{before}«{}»{after}", &text[start..end])
        };
        locations.iter().map(show).collect()
    }
}
