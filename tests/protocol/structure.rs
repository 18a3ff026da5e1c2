//! Symbols, folds, selections, colours and formatting.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{self, apply, at, list, slice, string, strings};
use serde_json::{Value, json};

#[test]
fn the_outline_has_every_item() {
    also_when_broken(&format!("{LISTS}assume z : X\ndef last = (\n"), |editor| {
        let symbols = editor.ask("documentSymbol");
        assert!(strings(&symbols, "name").ends_with(&["List", "append", "z", "last"]));
        let data = list(&symbols)
            .iter()
            .find(|symbol| symbol["name"] == "List")
            .unwrap();
        assert_eq!(strings(&data["children"], "name"), ["Nil", "Cons"]);
        assert_eq!(
            slice(&editor.text(MAIN), &data["range"]),
            LISTS.lines().next().unwrap()
        );
    });
    let mut plain = Editor::start(json!({"capabilities": {}}));
    plain.open(MAIN, LISTS);
    assert_eq!(plain.ask("documentSymbol")[1]["containerName"], "List");
}

#[test]
fn symbols_are_found_in_the_whole_workspace() {
    also_when_broken(LISTS, |editor| {
        std::fs::create_dir(editor.folder.path().join("deep")).unwrap();
        editor.save("deep/saved.lmu", "def append_all = (\n");
        let search = |editor: &mut Editor| {
            let found = editor.request("workspace/symbol", json!({"query": "apnd"}));
            strings(&found, "name").join(" ")
        };
        assert_eq!(search(editor), "append append_all");
        std::fs::remove_file(editor.folder.path().join("deep/saved.lmu")).unwrap();
        assert_eq!(search(editor), "append");
    });
}

#[test]
fn items_matches_and_comments_fold() {
    let text = "-- one\n-- two\ndef f b =\n  match b with\n  | True => 1\n  | False => 2\n  end\n\ndef g = 1\n";
    also_when_broken(text, |editor| {
        let first = (editor.text(MAIN).lines().count() - text.lines().count()) as u64;
        let folds = editor.ask("foldingRange");
        let line = |fold: &Value, key| fold[key].as_u64().unwrap() - first;
        let lines: Vec<_> = list(&folds)
            .iter()
            .map(|f| (line(f, "startLine"), line(f, "endLine")))
            .collect();
        assert_eq!(lines, [(0, 1), (2, 6), (3, 6)]);
        assert_eq!(folds[0]["kind"], "comment");
    });
}

fn selections(editor: &mut Editor, marked: &str) -> Vec<String> {
    let mut params = editor.place(MAIN, marked);
    params["positions"] = json!([params["position"]]);
    let ranges = editor.request("textDocument/selectionRange", params);
    let chain = std::iter::successors(ranges.get(0), |range| range.get("parent"));
    chain
        .map(|range| slice(&editor.text(MAIN), &range["range"]).to_owned())
        .collect()
}

#[test]
fn a_selection_grows_along_the_tree() {
    also_when_broken("def f g x = g (x + 1) x\ndef h = f (f (1 +) \n", |editor| {
        let chain = [
            "x",
            "x + 1",
            "(x + 1)",
            "g (x + 1)",
            "g (x + 1) x",
            "def f g x = g (x + 1) x",
        ];
        assert_eq!(selections(editor, "($x")[..6], chain);
        assert_eq!(
            selections(editor, "($1 +)")[..3],
            ["1", "(1 +)", "def h = f (f (1 +)"]
        );
    });
}

/// Each token as `text:type`.
fn tokens(editor: &Editor, answer: &Value) -> String {
    let legend = &editor.offered["semanticTokensProvider"]["legend"]["tokenTypes"];
    let numbers: Vec<_> = list(&answer["data"])
        .iter()
        .map(|n| n.as_u64().unwrap() as usize)
        .collect();
    let (text, mut line, mut column) = (editor.text(MAIN), 0, 0);
    let token = |token: &[usize]| {
        (line, column) = (
            line + token[0],
            if token[0] == 0 { column } else { 0 } + token[1],
        );
        let range = json!({"start": at(line, column), "end": at(line, column + token[2])});
        format!("{}:{}", slice(&text, &range), string(&legend[token[3]]))
    };
    numbers.chunks(5).map(token).collect::<Vec<_>>().join(" ")
}

#[test]
fn colours_tell_the_kinds_of_variable_apart() {
    for end in ["", " + ("] {
        let mut editor = Editor::with(&format!(
            "data B A = C A\ndef f : !{{n}} Int -o B Int = λ𝛂.μ𝛂.[𝛂] let! v = 𝛂 in C v{end}\n"
        ));
        let all = editor.ask("semanticTokens/full");
        let first = "B:type A:typeParameter C:enumMember A:typeParameter";
        let second = "f:function n:property Int:type B:type Int:type 𝛂:parameter 𝛂:label 𝛂:label \
                      v:variable 𝛂:parameter C:enumMember v:variable";
        assert_eq!(tokens(&editor, &all), format!("{first} {second}"));

        let mut params = editor.document(MAIN);
        params["range"] = json!({"start": at(1, 0), "end": at(2, 0)});
        let part = editor.request("textDocument/semanticTokens/range", params);
        assert_eq!(tokens(&editor, &part), second);
    }
}

fn format(editor: &mut Editor, method: &str, range: Value) -> String {
    let mut params = editor.document(MAIN);
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    params["range"] = range;
    let edits = editor.request(&format!("textDocument/{method}"), params);
    apply(&editor.text(MAIN), &edits)
}

#[test]
fn formatting_keeps_comments_spellings_line_ends_and_broken_items() {
    for ending in ["\n", "\r\n"] {
        let text = "\ndef   a=λx.x -- kept\ndef  b = (1  +\ndef c   =\n1+2".replace('\n', ending);
        let mut editor = Editor::with(&text);
        let formatted = format(&mut editor, "formatting", Value::Null);
        assert_eq!(formatted, bllp_syntax::format(&text));
        text::assert_contains(
            &formatted,
            &["def a = λx.", "-- kept", "def  b = (1  +", "1 + 2"],
        );
        editor.set(MAIN, &formatted);
        assert_eq!(format(&mut editor, "formatting", Value::Null), formatted);
    }
}

#[test]
fn formatting_a_range_leaves_the_other_items() {
    let mut editor = Editor::with("def a=1\ndef b=2\ndef c=3\n");
    let range = json!({"start": at(1, 0), "end": at(2, 0)});
    assert_eq!(
        format(&mut editor, "rangeFormatting", range),
        "def a=1\ndef b = 2\ndef c=3\n"
    );
}
