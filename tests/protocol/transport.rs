//! The life of the process, and messages that are out of the ordinary.

use crate::editor::{Editor, MAIN, spawn};
use crate::text::{assert_contains, at, string};
use serde_json::{Value, json};

#[test]
fn a_request_sees_every_edit_before_it_and_versions_only_grow() {
    let mut editor = Editor::with("def name0 = 0\n");
    let mut asked = Vec::new();
    for n in 1..200 {
        editor.replace(MAIN, &format!("name{}", n - 1), &format!("name{n}"));
        let id = editor
            .connection
            .ask("textDocument/documentSymbol", editor.document(MAIN));
        asked.push((n, id));
    }
    for (n, id) in asked {
        assert_eq!(
            editor.connection.response(id)["result"][0]["name"],
            format!("name{n}")
        );
    }
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    let messages = editor.connection.backlog.iter();
    assert!(
        messages
            .filter_map(|message| message["params"]["version"].as_u64())
            .is_sorted()
    );
}

#[test]
fn endless_work_blocks_nothing_and_can_be_cancelled() {
    let mut editor = Editor::with("def main = main\ndef other = 1\n");
    let mut endless = editor.document(MAIN);
    endless["fuel"] = u64::MAX.into();
    let runs = [(); 6].map(|()| editor.connection.ask("bllp/run", endless.clone()));
    editor.replace(MAIN, "= 1", "= 1 + 1");
    assert_contains(&editor.hover("def $other"), &["≤ 1 step"]);
    for id in runs {
        editor.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(editor.connection.response(id)["error"]["code"], -32800);
    }
}

#[test]
fn exit_ends_the_process_while_its_input_is_open() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut editor = Editor::with("def main = 1\n");
        if shuts_down {
            assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
            assert_eq!(
                editor.refusal("textDocument/hover", editor.place(MAIN, "main"))["code"],
                -32600
            );
        }
        editor.notify("exit", Value::Null);
        assert_eq!(
            editor.connection.server.wait().unwrap().code(),
            Some(status)
        );
    }
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut connection = spawn(&tempfile::tempdir().unwrap());
    let id = connection.ask("workspace/symbol", json!({"query": ""}));
    assert_eq!(connection.response(id)["error"]["code"], -32002);
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::with("def main = 1\n");
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 6] = [
        (b"{not json", -32700),
        (b"", -32700),
        (b"\xff\xfe", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, 2]", -32600),
        (br#"{"jsonrpc": "2.0", "id": "x", "method": 5}"#, -32600),
    ];
    for (body, code) in bodies {
        editor.connection.send_bytes(body);
        let refusal = editor
            .connection
            .wait(|message| message.get("error").is_some());
        assert_eq!(refusal["error"]["code"], code);
    }
    assert_eq!(editor.refusal("bllp/unheardOf", json!({}))["code"], -32601);
    assert_eq!(editor.refusal("$/unheardOf", json!({}))["code"], -32601);
    assert_eq!(
        editor.refusal("textDocument/hover", json!({"position": "here"}))["code"],
        -32602
    );
    editor.notify("textDocument/didChange", json!({"nonsense": true}));
    assert_contains(&editor.hover("main"), &["main : Int"]);
}

#[test]
fn a_lone_surrogate_becomes_one_replacement_character() {
    let mut editor = Editor::new();
    let text = r"-- \ud83d\ude00 \udc00 \\ud800\ndef a = \ud800 1\n";
    let document = format!(
        r#"{{"uri": "untitled:a", "languageId": "lambda-mu", "version": 1, "text": "{text}"}}"#
    );
    let message = format!(
        r#"{{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {{"textDocument": {document}}}}}"#
    );
    editor.connection.send_bytes(message.as_bytes());
    let error = editor.expect("textDocument/publishDiagnostics")["diagnostics"][0].take();
    assert_eq!(error["range"], json!({"start": at(1, 8), "end": at(1, 9)}));
    assert_eq!(string(&error["code"]), "syntax");
}

#[test]
fn a_client_that_never_answers_stalls_nothing() {
    let mut editor = Editor::with("def main = 1\n");
    editor.connection.is_mute = true;
    for model in ["ticks", "machine", "steps"].repeat(5) {
        editor.configure(json!({"costModel": model}));
        editor.expect("workspace/inlayHint/refresh");
        let id = editor
            .connection
            .ask("textDocument/hover", editor.place(MAIN, "main"));
        editor.notify("$/cancelRequest", json!({"id": id}));
        editor.connection.response(id);
    }
    assert_contains(&editor.hover("main"), &["≤ 0 steps"]);
}
