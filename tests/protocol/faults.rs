//! Texts, positions and addresses that have tripped other servers.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, at, slice};
use serde_json::{Value, json};

fn edit(editor: &mut Editor, start: Value, end: Value, new: &str, result: &str) {
    let change = json!([{"range": {"start": start, "end": end}, "text": new}]);
    editor.change(MAIN, change, result.to_owned());
}

fn error_start(editor: &mut Editor) -> Value {
    editor.diagnostics(MAIN)[0]["range"]["start"].take()
}

#[test]
fn only_cr_and_lf_end_a_line() {
    let mut editor = Editor::with("-- a\u{c}b\u{85}c\u{2028}d\u{2029}e\u{b}f\ndef a = oops\n");
    assert_eq!(error_start(&mut editor), at(1, 8));
}

#[test]
fn line_ends_may_be_mixed() {
    let mut editor = Editor::with("-- one\rdef a = 1\r\ndef b = a\ndef c = oops\r");
    assert_eq!(error_start(&mut editor), at(3, 8));
    editor.replace(MAIN, "oops", "b + b");
    assert_eq!(
        editor.line(MAIN, "def c"),
        "def c = b + b«≤ 1 step»«c : Int»"
    );
    assert_eq!(editor.line(MAIN, "def a"), "def a = 1«≤ 0 steps»«a : Int»");
}

#[test]
fn a_column_past_the_end_stops_before_the_line_break() {
    for column in [json!(10), json!(999), json!(u64::MAX), json!(1e300)] {
        let mut editor = Editor::with("def a = 1\r\ndef b = 2\r\n");
        let end = json!({"line": 0, "character": column});
        edit(
            &mut editor,
            end.clone(),
            end,
            " + 1",
            "def a = 1 + 1\r\ndef b = 2\r\n",
        );
        assert_eq!(
            editor.line(MAIN, "def a"),
            "def a = 1 + 1«≤ 1 step»«a : Int»"
        );
        edit(
            &mut editor,
            at(99, 0),
            at(99, 9),
            "def c = b",
            "def a = 1 + 1\r\ndef b = 2\r\ndef c = b",
        );
        assert_eq!(editor.line(MAIN, "def c"), "def c = b«≤ 0 steps»«c : Int»");
    }
}

#[test]
fn a_reversed_range_and_an_offset_inside_a_character_do_no_harm() {
    let mut editor = Editor::with("def 𝛂 = 1 + 2\n");
    edit(&mut editor, at(0, 14), at(0, 10), "", "def 𝛂 = 1\n");
    edit(&mut editor, at(0, 5), at(0, 5), "x", "def x𝛂 = 1\n");
    assert_eq!(editor.line(MAIN, "def"), "def x𝛂 = 1«≤ 0 steps»«x𝛂 : Int»");
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    let text = "def 𝛂 = λé. é oops -- 😀\n";
    for (offered, agreed, column) in [
        (json!(["utf-32", "utf-16"]), "utf-16", 15),
        (json!(["utf-16", "utf-8"]), "utf-8", 20),
    ] {
        let mut editor =
            Editor::start(json!({"capabilities": {"general": {"positionEncodings": offered}}}));
        assert_eq!(editor.offered["positionEncoding"], agreed);
        editor.open(MAIN, text);
        assert_eq!(error_start(&mut editor), at(0, column));
        edit(
            &mut editor,
            at(0, column),
            at(0, column + 4),
            "1",
            &text.replace("oops", "1"),
        );
        assert_eq!(editor.diagnostics(MAIN), json!([]));
    }
    let mut editor = Editor::with("-- 😀\ndef a = (λ𝛂. 𝛂) oops\n");
    let range = editor.diagnostics(MAIN)[0]["range"].take();
    assert_eq!(slice(&editor.text(MAIN), &range), "oops");
}

#[test]
fn any_address_works_and_comes_back_as_it_was_spelled() {
    let mut editor = Editor::new();
    let names = [
        "untitled:Untitled-1",
        "file:///C:/a.lmu",
        "file:///d%3A/a.lmu",
        "with space é.lmu",
        "with%20%c3%a9.lmu",
    ];
    for name in names {
        editor.open(name, "import control\ndef a = callcc\ndef b = a oops\n");
        assert_eq!(editor.errors(name).len(), 1);
        let location = editor.request("textDocument/definition", editor.place(name, "= $a"));
        assert_eq!(location["uri"], editor.uri(name));
    }
}

#[test]
fn two_spellings_of_a_drive_are_one_file() {
    let mut editor = Editor::new();
    editor.open("file:///C:/p/lib.lmu", "def one = 1 + 1\n");
    editor.open("file:///c%3A/p/main.lmu", "import lib\ndef main = one\n");
    assert_contains(
        &editor.line("file:///c%3A/p/main.lmu", "def main"),
        &["≤ 1 step"],
    );
    assert_eq!(
        editor.hints("file:///c%3A/p/lib.lmu")[0]["label"],
        "≤ 1 step"
    );
}

#[test]
fn thousands_of_nested_operators_overflow_no_stack() {
    let mut editor = Editor::with(&format!("def main = {}1\n", "1 + tick ".repeat(8_000)));
    assert_contains(&editor.line(MAIN, "def main"), &["«≤ 8000 steps»"]);
    assert_contains(&editor.hover("tick 1$\n"), &["1 : Int"]);
    for method in [
        "semanticTokens/full",
        "foldingRange",
        "documentSymbol",
        "codeLens",
    ] {
        assert!(!editor.ask(method).is_null());
    }
    let mut params = editor.place(MAIN, "tick 1$\n");
    params["positions"] = json!([params["position"]]);
    assert!(editor.request("textDocument/selectionRange", params)[0]["parent"].is_object());
    assert_eq!(
        editor.request("bllp/run", editor.document(MAIN))["value"],
        "8001"
    );
}

#[test]
fn an_error_inside_nested_parentheses_costs_no_backtracking() {
    for depth in [25, 200] {
        let (open, close) = ("(".repeat(depth), ")".repeat(depth));
        let mut editor = Editor::with(&format!(
            "def a = {open}1 + {close}\ndef b : {open}-o{close} = 1\n"
        ));
        assert_eq!(editor.errors(MAIN), ["syntax", "syntax"]);
    }
}

#[test]
fn requests_inside_a_heap_of_open_parentheses_are_answered() {
    let text = format!("def fine = 1\ndef a y = {}y  ", "(y ".repeat(30_000));
    let mut editor = Editor::with(&text);
    assert_eq!(editor.ask_at("signatureHelp", "y $ "), Value::Null);
    assert_eq!(
        editor.ask_at("completion", "y $ ")["items"][0]["label"],
        "y"
    );
    assert_contains(&editor.hover("$y  "), &["30001 places"]);
    assert_contains(&editor.line(MAIN, "def fine"), &["«≤ 0 steps»"]);
}
