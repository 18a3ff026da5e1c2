//! Documents that are not plain files, and folders that come and go.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, list, strings};
use serde_json::json;

const USER: &str = "import lib\ndef main = k\n";

fn symbols(editor: &mut Editor, query: &str) -> Vec<String> {
    let found = editor.request("workspace/symbol", json!({"query": query}));
    let names = strings(&found, "containerName");
    names.into_iter().map(str::to_owned).collect()
}

fn old_side(editor: &Editor) -> String {
    editor.uri(MAIN).replace("file://", "git:") + "?%7B%22ref%22%3A%22~%22%7D"
}

#[test]
fn the_old_side_of_a_diff_is_checked_but_is_no_part_of_the_workspace() {
    let mut editor = Editor::with(USER);
    editor.save("lib.lmu", "def k = 1 + 1\n");
    let old = old_side(&editor);
    editor.open(&old, USER);
    assert_eq!(editor.diagnostics(&old), json!([]));
    assert_contains(&editor.line(&old, "def main"), &["≤ 1 step"]);
    assert_eq!(symbols(&mut editor, "main"), [MAIN]);
    let mut params = editor.place(MAIN, "= $k");
    params["newName"] = "j".into();
    let edit = editor.request("textDocument/rename", params);
    assert!(edit["changes"].get(&old).is_none() && editor.edited(&edit).len() == 2);
}

#[test]
fn an_old_version_gets_only_the_errors_that_are_its_own() {
    let mut editor = Editor::new();
    editor.save("lib.lmu", "def k = True\n");
    let uses = "import lib def a = renamed def b = k + 1 def c = k def d = c + 1";
    for name in [&old_side(&editor), "remote://host/nowhere/main.lmu"] {
        editor.open(name, uses);
        assert_eq!(editor.errors(name), [""; 0]);
        editor.set(name, &format!("{uses} def e = 1 + True def f = ("));
        assert_eq!(editor.errors(name).len(), 2);
        editor.set(name, "import list def a = nowhere");
        assert_eq!(editor.errors(name), ["unbound-name"]);
    }
}

#[test]
fn a_buffer_with_no_name_has_no_folder() {
    let mut editor = Editor::new();
    editor.open("file://", USER);
    let diagnostics = editor.diagnostics("file://");
    assert_eq!(list(&diagnostics).len(), 1);
    assert_contains(&diagnostics.to_string(), &["no folder until it is saved"]);
}

#[test]
fn workspace_folders_come_and_go() {
    let (mut editor, other) = (Editor::new(), Editor::new());
    editor.save("first.lmu", "def thing = 1");
    other.save("inner/second.lmu", "def thing = 2");
    let [first, second] = [&editor, &other].map(|it| json!([{"uri": it.uri(""), "name": ""}]));
    let mut change = |added: &_, removed: &_| {
        let event = json!({"event": {"added": added, "removed": removed}});
        editor.notify("workspace/didChangeWorkspaceFolders", event);
        symbols(&mut editor, "thing")
    };
    let none = json!([]);
    assert_eq!(change(&second, &none).len(), 2);
    assert_eq!(change(&none, &first), ["second.lmu"]);
    assert_eq!(change(&first, &second), ["first.lmu"]);
    std::fs::remove_file(editor.folder.path().join("first.lmu")).unwrap();
    assert_eq!(symbols(&mut editor, "thing"), [""; 0]);
}
