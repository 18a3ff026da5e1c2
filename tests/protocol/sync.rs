//! Diagnostics follow the text, and only what changed is checked again.

use crate::editor::{Editor, LISTS, MAIN};
use crate::text::{assert_contains, at, list, slice, string, strings};
use serde_json::json;

#[test]
fn open_edit_break_and_repair() {
    let mut editor = Editor::with("def id x = x\ndef other y = y\ndef main = id 1\n");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    assert_contains(&editor.line(MAIN, "def main"), &["«≤ 1 step»"]);

    editor.replace(MAIN, "x = x", "x = x + 1");
    assert_contains(&editor.line(MAIN, "def main"), &["«≤ 2 steps»"]);

    editor.replace(MAIN, "x + 1", "(x +");
    assert_eq!(editor.errors(MAIN), ["syntax"]);
    assert_contains(&editor.line(MAIN, "def other"), &["«≤ 1 step»"]);
    assert_contains(&editor.line(MAIN, "def main"), &["«no bound: waits on id»"]);

    editor.replace(MAIN, "(x +", "x + 1 + 1");
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    assert_contains(&editor.line(MAIN, "def main"), &["«≤ 3 steps»"]);
}

#[test]
fn untouched_definitions_are_not_checked_again() {
    let mut editor = Editor::with("def a = 1\ndef b = a + 1\ndef c = b + 1\ndef d = 4\n");
    let mut work = |old, new| {
        let before = editor.settle();
        editor.replace(MAIN, old, new);
        let after = editor.settle();
        ["parsed", "checked"]
            .map(|key| after[key].as_u64().unwrap() - before[key].as_u64().unwrap())
    };
    assert_eq!(work("d = 4", "d = 5"), [1, 1]);
    assert_eq!(
        work("a = 1", "a = 2"),
        [1, 1],
        "the weight of `a` is the same"
    );
    assert_eq!(
        work("a = 2", "a = 2 + 2"),
        [1, 3],
        "the weights of `a` and `b` change"
    );
    assert_eq!(work("def c", "def new = 0\ndef c"), [1, 1]);
}

#[test]
fn a_client_without_refresh_gets_fresh_answers_at_once() {
    let mut editor = Editor::start(json!({"capabilities": {}}));
    editor.open(MAIN, "def main = 1 + 1\n");
    assert_eq!(
        strings(&editor.hints_now(MAIN), "label"),
        ["≤ 1 step", "main : Int"]
    );
    editor.replace(MAIN, "1 + 1", "1 + 1 + 1");
    let hover = editor.request("textDocument/hover", editor.place(MAIN, "main"));
    assert_contains(string(&hover["contents"]["value"]), &["≤ 2 steps"]);
}

#[test]
fn several_changes_in_one_message_apply_in_order() {
    let mut editor = Editor::with("def a = x\n");
    let changes = json!([
        {"text": "def a = y\n"},
        {"range": {"start": at(0, 0), "end": at(0, 0)}, "text": "def b = 1\n"},
        {"range": {"start": at(1, 8), "end": at(1, 9)}, "text": "b + b"},
    ]);
    editor.change(MAIN, changes, "def b = 1\ndef a = b + b\n".into());
    assert_eq!(
        editor.line(MAIN, "def a"),
        "def a = b + b«≤ 1 step»«a : Int»"
    );
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut editor = Editor::with("def a = nowhere\n");
    let diagnostics = editor.diagnostics(MAIN);
    assert_eq!(
        slice(&editor.text(MAIN), &diagnostics[0]["range"]),
        "nowhere"
    );
    editor.close(MAIN);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn an_error_points_at_its_causes() {
    let text = "def bad : (X -o X) -o X -o X = \\f x. f (f x)\n";
    let mut editor = Editor::with(text);
    let related = editor.diagnostics(MAIN)[0]["relatedInformation"].take();
    assert!(
        list(&related)
            .iter()
            .any(|it| slice(text, &it["location"]["range"]) == "f"),
        "{related}"
    );

    let mut plain = Editor::start(json!({"capabilities": {}}));
    plain.open(MAIN, text);
    assert_contains(
        string(&plain.diagnostics(MAIN)[0]["message"]),
        &["main.lmu, line 1: "],
    );
}

#[test]
fn an_unused_name_is_a_faded_warning() {
    let mut editor = Editor::with(&format!("{LISTS}def first kept dropped _quiet = kept\n"));
    let diagnostics = editor.diagnostics(MAIN);
    assert_eq!(strings(&diagnostics, "code"), ["unused-name"]);
    assert_eq!(
        slice(&editor.text(MAIN), &diagnostics[0]["range"]),
        "dropped"
    );
    assert_eq!(
        (&diagnostics[0]["severity"], &diagnostics[0]["tags"]),
        (&json!(2), &json!([1]))
    );
}
