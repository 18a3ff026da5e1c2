//! Inlay hints, and the settings that shape them.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken, capabilities};
use crate::text::{apply, assert_contains, at, list, string, strings};
use serde_json::{Value, json};

#[test]
fn the_first_line_has_the_weight_and_a_missing_type() {
    let text = "def id x = x -- plain\ndef two =\n  1 + 1\ndef stated : Int = two\n";
    also_when_broken(text, |editor| {
        assert_eq!(
            editor.line(MAIN, "def id"),
            "def id x = x«≤ 1 step»«id : X ⊸ X» -- plain"
        );
        assert_eq!(
            editor.line(MAIN, "def two"),
            "def two =«≤ 1 step»«two : Int»"
        );
        assert_eq!(
            editor.line(MAIN, "def stated"),
            "def stated : Int = two«≤ 1 step»"
        );
    });
}

#[test]
fn only_the_hints_in_the_range_are_sent() {
    let mut editor = Editor::with("def a = 1\ndef b = 1 + 1\ndef c = 1\n");
    editor.settle();
    let mut params = editor.document(MAIN);
    params["range"] = json!({"start": at(1, 0), "end": at(2, 0)});
    let hints = editor.request("textDocument/inlayHint", params);
    assert_eq!(strings(&hints, "label"), ["≤ 1 step", "b : Int"]);
}

#[test]
fn settings_apply_at_once() {
    also_when_broken(&format!("{LISTS}def double x = x + x\n"), |editor| {
        let mut shown = |settings: Value, start| {
            editor.configure(settings);
            editor.expect("workspace/inlayHint/refresh");
            let line = editor.line(MAIN, start);
            line[line.find('«').unwrap_or(line.len())..].to_owned()
        };
        assert_eq!(
            shown(json!({"hints": {"type": false}}), "def append"),
            "«≤ 4·l + 3 steps»"
        );
        assert_eq!(
            shown(json!({"boundStyle": "growth"}), "def append"),
            "«O(l) steps»"
        );
        let machine = json!({"boundStyle": "polynomial", "costModel": "machine"});
        assert_eq!(shown(machine, "def double"), "«≤ 6 transitions»");
        assert_eq!(
            shown(json!({"costModel": "ticks"}), "def double"),
            "«≤ 0 ticks»"
        );
        assert_eq!(
            shown(json!({"costModel": "head"}), "def double"),
            "«no bound in head»"
        );
        assert_eq!(shown(json!({"hints.weight": false}), "def double"), "");
        assert_eq!(
            shown(json!({"hints": {"uses": true}}), "def double"),
            "«×2» = x + x"
        );
    });
}

#[test]
fn settings_come_at_the_start_and_on_request() {
    let mut abilities = capabilities();
    abilities["workspace"]["configuration"] = true.into();
    let options = json!({"costModel": "ticks"});
    let mut editor =
        Editor::start(json!({"capabilities": abilities, "initializationOptions": options}));
    assert_eq!(
        editor.expect("workspace/configuration")["items"][0]["section"],
        "bllp"
    );
    editor.open(MAIN, "def main = tick 1\n");
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 1 tick»"]);

    editor.connection.configuration = json!({"costModel": "machine"});
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": null}),
    );
    editor.expect("workspace/configuration");
    editor.connection.backlog.clear();
    editor.expect("workspace/inlayHint/refresh");
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 1 transition»"]);
}

#[test]
fn a_bad_setting_is_named_and_ignored() {
    let mut editor = Editor::with("def main = 1 + 1\n");
    editor.configure(json!({"costModel": "joules", "trace": {"server": "off"}}));
    let message = editor.expect("window/showMessage");
    assert_contains(
        string(&message["message"]),
        &["bllp.costModel", "joules", "ticks"],
    );
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 1 step»"]);
}

#[test]
fn a_long_hint_is_cut_and_its_tooltip_is_whole() {
    let mut editor = Editor::with(LISTS);
    editor.configure(json!({"hints": {"maxLength": 12}}));
    let hints = editor.hints(MAIN);
    assert_eq!(
        strings(&hints, "label"),
        ["O(l) steps", "append : List{l} A ⊸…"]
    );
    for hint in list(&hints) {
        assert_contains(
            string(&hint["tooltip"]["value"]),
            &["≤ 4·l + 3 steps", "List{l + r} A"],
        );
    }
}

#[test]
fn accepting_a_hint_writes_it_down() {
    also_when_broken("def inc x = x + 1\n", |editor| {
        let (hints, text) = (editor.hints(MAIN), editor.text(MAIN));
        let accepted = |at: usize| apply(&text, &hints[at]["textEdits"]);
        assert_contains(&accepted(0), &["def inc costs {2} = \\x. x + 1\n"]);
        assert_contains(&accepted(1), &["def inc : Int -o Int = \\x. x + 1\n"]);
    });
}

#[test]
fn a_hint_accepted_just_after_an_edit_goes_to_the_right_place() {
    let support = json!({"resolveSupport": {"properties": ["textEdits", "tooltip"]}});
    let mut editor =
        Editor::start(json!({"capabilities": {"textDocument": {"inlayHint": support}}}));
    editor.open(MAIN, "def two = 1 + 1\n");
    let hint = editor.hints(MAIN)[1].take();
    assert_eq!(hint.get("textEdits"), None, "edits sent now would go stale");

    editor.replace(MAIN, "def two = 1 + 1", "def one = 1\n\n  def  two = 1 < 1");
    let hint = editor.request("inlayHint/resolve", hint);
    let text = apply(&editor.text(MAIN), &hint["textEdits"]);
    assert_eq!(text, "def one = 1\n\n  def  two : Bool = 1 < 1\n");
    assert_contains(string(&hint["tooltip"]["value"]), &["two : Bool"]);
}
