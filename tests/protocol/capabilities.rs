//! A client gets only the forms and kinds that it has declared.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, list};
use serde_json::{Value, json};

const TEXT: &str =
    "data D = P\n-- Adds.\ndef plus x = x + 1\ndef a : D = P\ndef b = plus 1\ndef c = plux\n";

fn client(capabilities: Value) -> Editor {
    let mut editor = Editor::start(json!({"capabilities": capabilities}));
    editor.open(MAIN, TEXT);
    editor
}

fn actions(editor: &mut Editor) -> Value {
    let mut params = editor.place(MAIN, "plux");
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    params["context"] = json!({"diagnostics": []});
    editor.request("textDocument/codeAction", params)
}

#[test]
fn each_kind_of_documentation_has_the_format_that_is_listed_first() {
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let [first, other] = formats;
        let mut editor = client(json!({"textDocument": {
            "hover": {"contentFormat": formats},
            "completion": {"completionItem": {"documentationFormat": [other]}},
            "signatureHelp": {"signatureInformation": {"documentationFormat": formats}},
        }}));
        assert_eq!(editor.ask_at("hover", "= $plus")["contents"]["kind"], first);
        let help = editor.ask_at("signatureHelp", "plus $1");
        assert_eq!(help["signatures"][0]["documentation"]["kind"], first);
        let found = editor.ask_at("completion", "= plu$s");
        let plus = list(&found["items"])
            .iter()
            .find(|it| it["label"] == "plus");
        assert_eq!(plus.unwrap()["documentation"]["kind"], other);
    }
}

#[test]
fn later_kinds_and_options_go_only_to_a_client_that_takes_them() {
    let kinds = json!({"valueSet": Vec::from_iter(1..=25)});
    let modern = json!({
        "textDocument": {
            "documentSymbol": {"symbolKind": kinds},
            "completion": {"completionItemKind": kinds},
            "rename": {"prepareSupport": true},
        },
        "workspace": {"symbol": {"symbolKind": kinds}},
    });
    for (capabilities, is_modern) in [(json!({}), false), (modern, true)] {
        let mut editor = client(capabilities);
        assert_eq!(editor.offered["renameProvider"].is_object(), is_modern);
        for found in [
            editor.ask("documentSymbol"),
            editor.request("workspace/symbol", json!({"query": ""})),
            editor.ask_at("completion", "a : $D")["items"].take(),
        ] {
            let is_late = |entry: &Value| entry["kind"].as_u64().unwrap() > 18;
            assert_eq!(list(&found).iter().any(is_late), is_modern, "{found}");
        }
    }
}

#[test]
fn without_literals_an_action_is_a_command_that_sends_its_edit() {
    let mut editor = client(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(editor.offered["codeActionProvider"], true);
    let command = actions(&mut editor)[0].take();
    let offered = &editor.offered["executeCommandProvider"]["commands"];
    assert!(list(offered).contains(&command["command"]));
    editor.connection.ask("workspace/executeCommand", command);
    let edit = editor.expect("workspace/applyEdit")["edit"].take();
    assert_contains(&editor.edited(&edit)[MAIN], &["def c = plus\n"]);

    let mut editor = client(json!({}));
    assert_eq!(editor.offered["codeActionProvider"], false);
    assert_eq!(actions(&mut editor), json!([]));
}
