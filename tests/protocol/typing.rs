//! What stays in place, and what makes room, while a program is typed.

use crate::editor::{Editor, LISTS, MAIN};
use crate::text::{assert_contains, list, string, strings};
use serde_json::{Value, json};

const PROGRAM: &str = "def double x = x + x\ndef main = double 2\n";

fn with(text: &str, settings: Value) -> Editor {
    let mut editor = Editor::with(text);
    editor.configure(settings);
    editor
}

fn labels(editor: &mut Editor) -> String {
    strings(&editor.hints(MAIN), "label").join(" | ")
}

fn titles(editor: &mut Editor) -> String {
    let lenses = editor.ask("codeLens");
    let titles = list(&lenses)
        .iter()
        .map(|it| string(&it["command"]["title"]));
    titles.collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_broken_edit_keeps_each_bound_and_lens_marked_as_out_of_date() {
    let mut editor = with(
        PROGRAM,
        json!({"hints": {"keep": true}, "typesInLenses": true}),
    );
    assert_eq!(labels(&mut editor), "≤ 2 steps | ≤ 2 steps");
    assert_eq!(titles(&mut editor), "!{2} Int ⊸ Int | Run | Int");
    for broken in ["x + x +", "x + missing", "x + True", "(x + x"] {
        editor.set(MAIN, &PROGRAM.replace("x + x", broken));
        assert_eq!(
            labels(&mut editor),
            "≤ 2 steps (out of date) | ≤ 2 steps (out of date)"
        );
        assert_eq!(
            titles(&mut editor),
            "!{2} Int ⊸ Int (out of date) | Run | Int (out of date)"
        );
        assert_eq!(editor.hints(MAIN)[0].get("textEdits"), None);
    }
    editor.set(MAIN, &PROGRAM.replace("x + x", "x + x + x"));
    assert_eq!(labels(&mut editor), "≤ 3 steps | ≤ 3 steps");
}

#[test]
fn a_verdict_of_no_bound_replaces_the_kept_one() {
    let mut editor = with(PROGRAM, json!({"hints": {"keep": true, "type": false}}));
    assert_eq!(labels(&mut editor), "≤ 2 steps | ≤ 2 steps");
    editor.replace(MAIN, "x + x", "double x + 1");
    assert_eq!(labels(&mut editor), "no bound | no bound: waits on double");
    editor.replace(MAIN, "+ 1", "+");
    assert!(!labels(&mut editor).contains('≤'));
}

#[test]
fn a_new_definition_has_its_lens_from_its_keyword_on() {
    for text in ["def", "def in", "def insert x", "def insert x = (x"] {
        let mut editor = with(text, json!({"typesInLenses": true}));
        assert_eq!(titles(&mut editor), "no bound yet", "{text}");
    }
}

#[test]
fn hints_keep_within_the_width_of_the_editor() {
    let text = format!("{LISTS}def twice l =\n  append l l\n");
    for (width, expected) in [
        (
            80,
            "«≤ 4·l + 4 steps»«twice : !{2} List{l} A ⊸ List{2·l} A»",
        ),
        (29, "«≤ 4·l + 4 steps»"),
        (28, "«O(l) steps»"),
        (10, "«≤ 4·l + 4 steps»"),
    ] {
        let mut editor = with(&text, json!({"hints": {"lineWidth": width}}));
        assert_eq!(
            editor.line(MAIN, "def twice"),
            format!("def twice l ={expected}")
        );
    }
}

#[test]
fn a_line_with_no_room_has_its_bound_in_the_lens_and_its_mark_first() {
    let settings = json!({"hints": {"keep": true, "lineWidth": 21}, "typesInLenses": true});
    let mut editor = with("def double x = x + x", settings);
    assert_eq!(titles(&mut editor), "≤ 2 steps · !{2} Int ⊸ Int");
    editor.replace(MAIN, "+ x", "+");
    assert_eq!(labels(&mut editor), "out of date: ≤ 2 steps");
}

#[test]
fn signature_help_closes_after_a_finished_call() {
    for (call, callee) in [
        ("append Nil Ni$", Some("append")),
        ("append Nil Nil $", None),
        ("append Nil Nil\n$", None),
        ("append Nil (Cons 1 Nil)$", None),
        ("append (Cons 1 Nil $", Some("append")),
    ] {
        let mut editor = Editor::with(&format!("{LISTS}def f = {}", call.replace('$', "")));
        let help = editor.ask_at("signatureHelp", &format!("f = {call}"));
        let label = help["signatures"][0]["label"].as_str();
        assert_eq!(label.and_then(|it| it.split(' ').next()), callee, "{call}");
    }
}

fn import_fixes(editor: &mut Editor, place: &str) -> Vec<Value> {
    let mut params = editor.place(MAIN, place);
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    params["context"] = json!({"diagnostics": []});
    editor.settle();
    let actions = editor.request("textDocument/codeAction", params);
    let is_import = |action: &&Value| string(&action["title"]).contains("import");
    list(&actions).iter().filter(is_import).cloned().collect()
}

#[test]
fn an_import_is_offered_once() {
    let mut editor = Editor::with("def f l = length (reverse l)\n");
    assert_eq!(
        strings(&import_fixes(&mut editor, "$length").into(), "title"),
        ["Add `import list`"]
    );
}

#[test]
fn a_file_in_the_same_folder_is_offered_unless_it_would_close_a_cycle() {
    let mut editor = Editor::with("import list -- lists\n\ndef f = area 1 + area 2\n");
    for name in ["shapes.lmu", "not a name.lmu"] {
        editor.save(name, "def area x = x * x\n");
    }
    editor.save("cyclic.lmu", "import main\ndef area x = x\n");
    let fixes = import_fixes(&mut editor, "$area");
    assert_eq!(
        strings(&fixes.clone().into(), "title"),
        ["Add `import shapes`"]
    );
    let mended = editor
        .edited(&fixes[0]["edit"])
        .into_values()
        .next()
        .unwrap();
    assert_contains(&mended, &["import list -- lists\nimport shapes\n\ndef f"]);
    editor.set(MAIN, &mended);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}
