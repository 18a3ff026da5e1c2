//! Several files, open and saved.

use crate::editor::{Editor, MAIN};
use crate::text::assert_contains;
use serde_json::json;

const USER: &str = "import lib\ndef main = cheap\n";

#[test]
fn an_edit_refreshes_the_hints_of_another_file_and_unsaved_text_wins() {
    let mut editor = Editor::new();
    editor.save("lib.lmu", "def cheap = 1\n");
    editor.open(MAIN, USER);
    editor.open("lib.lmu", "def cheap = 1\n");
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 0 steps"]);
    editor.connection.backlog.clear();

    editor.replace("lib.lmu", "1", "1 + 1 + 1");
    editor.expect("workspace/inlayHint/refresh");
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 2 steps"]);

    editor.replace("lib.lmu", "cheap", "dear");
    assert_eq!(editor.errors(MAIN).len(), 1);
    editor.close("lib.lmu");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 0 steps"]);
}

#[test]
fn watched_files_are_created_changed_and_deleted() {
    let mut editor = Editor::with(USER);
    let registered = editor.expect("client/registerCapability");
    assert_eq!(
        registered["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );
    let missing = editor.errors(MAIN);
    assert_eq!(missing.len(), 1);
    let tell = |editor: &mut Editor, kind: u8| {
        let changes = json!({"changes": [{"uri": editor.uri("lib.lmu"), "type": kind}]});
        editor.notify("workspace/didChangeWatchedFiles", changes);
    };
    editor.save("lib.lmu", "def cheap = 1\n");
    tell(&mut editor, 1);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    editor.save("lib.lmu", "def cheap = 1 + 1\n");
    tell(&mut editor, 2);
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 1 step"]);
    std::fs::remove_file(editor.folder.path().join("lib.lmu")).unwrap();
    tell(&mut editor, 3);
    assert_eq!(editor.errors(MAIN), missing);
}

#[test]
fn without_a_watcher_saving_notices_changed_imports() {
    let mut editor = Editor::start(json!({"capabilities": {}}));
    editor.open(MAIN, USER);
    assert_eq!(editor.errors(MAIN).len(), 1);
    editor.save("lib.lmu", "def cheap = 1\n");
    editor.notify("textDocument/didSave", editor.document(MAIN));
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_file_that_is_not_open_can_be_asked_about() {
    let mut editor = Editor::new();
    editor.save(MAIN, "def main = 1 + 2\n");
    assert_eq!(
        editor.request("bllp/run", editor.document(MAIN))["value"],
        "3"
    );
    assert_eq!(
        editor.request("bllp/run", editor.document("nowhere.lmu")),
        json!(null)
    );
}
