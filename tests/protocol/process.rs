//! The server as a process among others.

use crate::connection::Connection;
use crate::editor::Editor;
use serde_json::json;
use std::process::{Command, Stdio};

const BLLP: &str = env!("CARGO_BIN_EXE_bllp");

#[test]
fn it_ends_with_the_process_that_it_was_told_of() {
    let mut parent = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut told = Editor::start(json!({"capabilities": {}, "processId": parent.id()}));
    let flag = format!("--clientProcessId={}", parent.id());
    let mut flagged = Connection::spawn(Command::new(BLLP).args(["lsp", &flag]));
    flagged.request("initialize", json!({"capabilities": {}}));
    let mut unseen = Editor::start(json!({"capabilities": {}, "processId": i32::MAX}));
    parent.wait().unwrap();
    for server in [&mut told.connection.server, &mut flagged.server] {
        assert_eq!(server.wait().unwrap().code(), Some(1));
    }
    assert_eq!(unseen.settle()["checked"], 0);
}

#[cfg(target_os = "linux")]
#[test]
fn many_requests_at_once_fit_under_a_cap_on_address_space() {
    for mebibytes in [400, 1024, 1150] {
        let script = format!("ulimit -v {} && exec \"$0\" lsp", mebibytes << 10);
        let mut server = Connection::spawn(Command::new("sh").args(["-c", &script, BLLP]));
        server.request("initialize", json!({"capabilities": {}}));
        let text = "import list def f l = reverse (append l Nil)";
        let document = json!({"uri": "untitled:a", "languageId": "", "version": 1, "text": text});
        server.notify("textDocument/didOpen", json!({"textDocument": document}));
        let target = json!({"textDocument": document, "name": "f"});
        let methods = ["plot", "judgement", "shares", "derivation"].repeat(8);
        let ask = |method| server.ask(&format!("bllp/{method}"), target.clone());
        for id in Vec::from_iter(methods.into_iter().map(ask)) {
            assert_eq!(server.response(id)["result"]["name"], "f");
        }
    }
}
