//! Several files, open and saved.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, list, slice, string, strings};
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

#[test]
fn without_a_watcher_a_request_sees_the_disk_as_it_is() {
    let mut editor = Editor::start(json!({"capabilities": {}}));
    editor.save("lib.lmu", "import far def cheap = far");
    editor.open(MAIN, USER);
    // All are as long, and most are written within one tick of the file system's clock.
    for value in 0..10 {
        editor.save("far.lmu", &format!("def far = {value}"));
        let run = editor.request("bllp/run", editor.document(MAIN));
        assert_eq!(run["value"], value.to_string());
    }
    editor.save("far.lmu", "def far = 1 + 1");
    assert_eq!(editor.hints_now(MAIN)[0]["label"], "≤ 1 step");
}

#[test]
fn a_change_on_disk_is_noticed_with_no_message_at_all() {
    let mut editor = Editor::new();
    editor.save("lib.lmu", "def cheap = 1\n");
    editor.open(MAIN, USER);
    editor.settle();
    editor.connection.backlog.clear();
    editor.save("lib.lmu", "def dear = 1\n");
    let published = editor.expect("textDocument/publishDiagnostics");
    assert_eq!(strings(&published["diagnostics"], "code"), ["unbound-name"]);
    editor.expect("workspace/inlayHint/refresh");
}

#[test]
fn an_error_in_a_closed_file_shows_at_the_import_that_leads_there() {
    let mut editor = Editor::new();
    let far = "def far = 1 + True\n";
    editor.save("far.lmu", far);
    editor.save("lib.lmu", "import far\ndef cheap = 1\n");
    editor.open(MAIN, USER);
    let error = editor.diagnostics(MAIN)[0].take();
    assert_eq!(slice(USER, &error["range"]), "lib");
    assert_eq!(
        error["message"],
        "`far.lmu`, which `lib` leads to, has an error"
    );
    assert_eq!(
        error["relatedInformation"][0]["location"]["uri"],
        editor.uri("far.lmu")
    );

    editor.open("far.lmu", far);
    assert_eq!(
        (editor.errors(MAIN).len(), editor.errors("far.lmu").len()),
        (0, 1)
    );
    editor.close("far.lmu");
    assert_eq!(editor.errors(MAIN), ["broken-import"]);
    editor.save("far.lmu", "");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_list_of_diagnostics_says_where_it_is_cut() {
    for (count, notices) in [(1_000, 0), (1_001, 1)] {
        let text: String = (0..count).map(|n| format!("def e{n} = (\n")).collect();
        let diagnostics = Editor::with(&text).diagnostics(MAIN);
        assert_eq!(list(&diagnostics).len(), 1_000 + notices);
        for notice in &list(&diagnostics)[1_000..] {
            assert_contains(string(&notice["message"]), &["more errors", "1000"]);
        }
    }
    let text: String = (0..101).map(|n| format!("def w{n} x = 1\n")).collect();
    let notice = Editor::with(&text).diagnostics(MAIN)[100].take();
    assert_contains(string(&notice["message"]), &["more warnings"]);
}

#[test]
fn searching_again_reads_nothing_again() {
    let mut editor = Editor::new();
    editor.save("m0.lmu", "def f0 = 0");
    for n in 1..600 {
        editor.save(
            &format!("m{n}.lmu"),
            &format!("import m{} def f{n} = f0", n - 1),
        );
    }
    let mut place = editor.place("m0.lmu", "f0");
    place["context"] = json!({"includeDeclaration": false});
    let work = [(); 2].map(|()| {
        let found = editor.request("textDocument/references", place.clone());
        assert_eq!(list(&found).len(), 599);
        editor.settle()
    });
    assert_eq!((&work[0], &work[0]["checked"]), (&work[1], &json!(1)));
}
