//! One file under several names.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, list, strings};
use serde_json::{Value, json};
use std::fs;

const LIB: &str = "def k = 1\n";
const USER: &str = "import lib\ndef main = k + 1\n";

/// Each edited file, by its path in the workspace, with its new text.
fn rename(editor: &mut Editor, name: &str, marked: &str) -> Vec<(String, String)> {
    let mut params = editor.place(name, marked);
    params["newName"] = "limit".into();
    let edit = editor.request("textDocument/rename", params);
    let changes = edit["changes"].as_object().unwrap().iter();
    let apply = |(uri, edits): (&String, &Value)| {
        let text = crate::text::apply(&editor.text(uri), edits);
        (uri.replace(&editor.uri(""), ""), text)
    };
    changes.map(apply).collect()
}

fn renamed(files: &[(&str, &str)]) -> Vec<(String, String)> {
    let renamed = |(name, text): &(&str, &str)| (name.to_string(), text.replace('k', "limit"));
    files.iter().map(renamed).collect()
}

#[test]
fn a_file_with_links_beside_it_is_renamed_and_listed_once() {
    let mut editor = Editor::new();
    editor.save("lib.lmu", LIB);
    editor.save("b.lmu", USER);
    editor.link("a.lmu", "b.lmu");
    editor.open("lib.lmu", LIB);
    let expected = renamed(&[("b.lmu", USER), ("lib.lmu", LIB)]);
    assert_eq!(rename(&mut editor, "lib.lmu", "k"), expected);

    let [old, new] = ["b.lmu", "c.lmu"].map(|name| editor.folder.path().join(name));
    fs::hard_link(old, new).unwrap();
    assert_eq!(rename(&mut editor, "lib.lmu", "k"), expected);
    let found = editor.request("workspace/symbol", json!({"query": "main"}));
    assert_eq!(list(&found).len(), 1);
}

/// A file system that ignores case or accents gives two spellings one number, as these links do.
#[test]
fn unsaved_text_is_imported_under_any_spelling() {
    for (saved, imported) in [("Lib", "lib"), ("cafe\u{301}", "café")] {
        let mut editor = Editor::new();
        let [saved, other] = [saved, imported].map(|name| format!("{name}.lmu"));
        editor.save(&saved, LIB);
        let [old, new] = [&saved, &other].map(|name| editor.folder.path().join(name));
        if !new.exists() {
            fs::hard_link(old, new).unwrap();
        }
        editor.open(&saved, "def k = 1 + 1 + 1\n");
        editor.open(MAIN, &USER.replace("lib", imported));
        assert_contains(&editor.line(MAIN, "def main"), &["≤ 3 steps"]);
    }
}

#[test]
fn a_file_linked_into_other_folders_is_renamed_for_all_their_users() {
    let unsaved = "def other = 100\ndef k = 1 + 1\n";
    for (from, marked) in [("app/main.lmu", "= $k"), ("real/lib.lmu", "def $k")] {
        let mut editor = Editor::new();
        editor.save("real/lib.lmu", LIB);
        for folder in ["app", "far", "real"] {
            editor.save(&format!("{folder}/main.lmu"), USER);
        }
        editor.link("app/lib.lmu", "../real/lib.lmu");
        editor.link("far/lib.lmu", "../real/lib.lmu");
        editor.open("real/lib.lmu", unsaved);
        editor.open("app/main.lmu", USER);
        assert_contains(&editor.line("app/main.lmu", "def main"), &["≤ 2 steps"]);
        let expected = [
            ("app/main.lmu", USER),
            ("far/main.lmu", USER),
            ("real/lib.lmu", unsaved),
            ("real/main.lmu", USER),
        ];
        assert_eq!(rename(&mut editor, from, marked), renamed(&expected));
    }
}

#[test]
fn a_linked_file_imports_from_the_folder_of_the_link() {
    let mut editor = Editor::new();
    editor.save("real/main.lmu", USER);
    for (folder, lib, bound) in [("a", LIB, "≤ 1 step"), ("b", "def k = 1 + 1", "≤ 2 steps")] {
        let name = format!("{folder}/main.lmu");
        editor.save(&format!("{folder}/lib.lmu"), lib);
        editor.link(&name, "../real/main.lmu");
        editor.open(&name, USER);
        assert_contains(&editor.line(&name, "def main"), &[bound]);
    }
}

#[test]
fn a_linked_folder_is_the_same_folder() {
    let mut editor = Editor::new();
    editor.save("real/lib.lmu", "");
    editor.link("view", "real");
    editor.open("real/lib.lmu", LIB);
    editor.open("view/main.lmu", USER);
    let found = editor.request(
        "textDocument/definition",
        editor.place("view/main.lmu", "= $k"),
    );
    assert_eq!(found["uri"], editor.uri("real/lib.lmu"));
}

#[test]
fn two_buffers_of_one_file_keep_their_texts_and_the_last_edited_is_imported() {
    let mut editor = Editor::new();
    editor.save("lib.lmu", LIB);
    editor.link("alias.lmu", "lib.lmu");
    for (name, text) in [("lib.lmu", LIB), ("alias.lmu", LIB), (MAIN, USER)] {
        editor.open(name, text);
    }
    let bounds = |editor: &mut Editor| {
        ["lib.lmu", "alias.lmu", MAIN]
            .map(|name| strings(&editor.hints(name), "label")[0].to_owned())
    };
    editor.replace("alias.lmu", "1", "1 + 1 + 1");
    assert_eq!(bounds(&mut editor), ["≤ 0 steps", "≤ 2 steps", "≤ 3 steps"]);
    editor.replace("lib.lmu", "1", "1 + 1");
    assert_eq!(bounds(&mut editor), ["≤ 1 step", "≤ 2 steps", "≤ 2 steps"]);
    assert_eq!(rename(&mut editor, MAIN, "= $k").len(), 2);
    editor.close("lib.lmu");
    assert_contains(&editor.line(MAIN, "def main"), &["≤ 3 steps"]);
}

#[test]
fn opening_a_new_link_mends_the_import_that_missed_it() {
    let mut editor = Editor::with(USER);
    editor.save("real.lmu", LIB);
    editor.hints("real.lmu");
    assert_eq!(editor.errors(MAIN), ["missing-import"]);
    editor.link("lib.lmu", "real.lmu");
    editor.open("lib.lmu", LIB);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
}

#[test]
fn a_link_to_a_file_that_was_never_saved_leads_to_its_buffer() {
    let mut editor = Editor::new();
    editor.open("app/main.lmu", USER);
    editor.link("app/lib.lmu", "../new.lmu");
    assert_eq!(editor.errors("app/main.lmu"), ["missing-import"]);
    editor.open("new.lmu", LIB);
    assert_eq!(editor.diagnostics("app/main.lmu"), json!([]));
}
