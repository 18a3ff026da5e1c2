//! Renaming changes every use and nothing else, or is refused.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{assert_contains, slice, string};
use serde_json::{Value, json};

fn params(editor: &Editor, marked: &str, new: &str) -> Value {
    let mut params = editor.place(MAIN, marked);
    params["newName"] = new.into();
    params
}

#[track_caller]
pub(crate) fn renames(text: &str, marked: &str, new: &str, expected: &str) {
    also_when_broken(text, |editor| {
        let errors = editor.errors(MAIN);
        let edit = editor.request("textDocument/rename", params(editor, marked, new));
        let renamed = editor.edited(&edit).remove(MAIN).unwrap();
        assert_eq!(renamed, editor.text(MAIN).replace(text, expected));
        editor.set(MAIN, &renamed);
        assert_eq!(editor.errors(MAIN), errors);
    });
}

#[track_caller]
pub(crate) fn refuses(text: &str, marked: &str, new: &str, reason: &str) {
    let mut editor = Editor::with(text);
    let error = editor.refusal("textDocument/rename", params(&editor, marked, new));
    assert_contains(string(&error["message"]), &[reason]);
}

#[test]
fn each_namespace_is_renamed_alone() {
    let text = "type n{n} = !{n} Int -o Int\ndef f : n{1} = \\n. mu n. [n] n\n";
    let with = |old, new| text.replace(old, new);
    renames(
        text,
        "] $n",
        "x",
        &with("\\n. mu n. [n] n", "\\x. mu n. [n] x"),
    );
    renames(text, "[$n]", "k", &with("mu n. [n]", "mu k. [k]"));
    renames(text, ": $n", "Fn", &with(" n{", " Fn{"));
    renames(text, "!{$n}", "m", &with("{n}", "{m}"));
}

#[test]
fn constructors_and_type_variables_are_renamed() {
    renames(LISTS, "=> $Cons", "More", &LISTS.replace("Cons", "More"));
    renames(LISTS, "(List $A)", "B'", &LISTS.replace(" A", " B'"));
}

#[test]
fn a_size_that_is_named_after_a_parameter_follows_it() {
    let text = |name: &str| {
        format!("{LISTS}def copy costs {{4*{name} + 5}} = \\{name}. append {name} Nil\n")
    };
    renames(&text("items"), "\\$items", "all", &text("all"));
}

#[test]
fn a_constant_is_renamed_only_where_it_is_meant() {
    let text = "assume z : X\nassume w : X\ndef a : X = z\ndef id : X -o X = \\x. x\n";
    renames(text, "z : $X", "Y", &text.replacen('X', "Y", 3));
    refuses("assume z : X\nassume w : Y\n", "z : $X", "Y", "capture");
}

#[test]
fn uses_in_a_half_typed_item_and_in_other_files_are_renamed() {
    let mut editor = Editor::with("import lib\ndef a = one\ndef b x = (one + (\\one. one) \n");
    editor.save("lib.lmu", "def one = 1\n");
    editor.save("third.lmu", "import main\ndef c = one\n");
    let edit = editor.request("textDocument/rename", params(&editor, "a = $one", "uno"));
    let texts = editor.edited(&edit);
    assert_eq!(
        texts[MAIN],
        "import lib\ndef a = uno\ndef b x = (uno + (\\one. one) \n"
    );
    assert_eq!(texts["lib.lmu"], "def uno = 1\n");
    assert_eq!(texts["third.lmu"], "import main\ndef c = uno\n");
}

#[test]
fn a_capture_is_refused() {
    refuses("def f x = \\y. x + y\n", "f $x", "y", "capture");
    refuses("def f x = \\y. x + y\n", "\\$y", "x", "capture");
    refuses("def g = 1\ndef f x = x + g\n", "f $x", "g", "capture");
    refuses("def g = 1\ndef f x = x + g\n", "def $g", "x", "capture");
    refuses("def f = mu a. [a] mu b. [a] 1\n", "mu $b", "a", "capture");
    refuses(
        "assume k : !{i < n} X{i + n} -o bot\n",
        "{$i <",
        "n",
        "capture",
    );
    refuses("def k : A -o B -> A = \\x y. x\n", ": $A", "B", "capture");
    refuses(
        "data T = C\ndef id : A -o A = \\x. x\n",
        "data $T",
        "A",
        "capture",
    );
    refuses(
        "data T = C | D\ndef f t = match t with | C => 1 | o => 2 end\n",
        "| $o",
        "D",
        "capture",
    );
    refuses(
        "data T = C | D\ndef f t = match t with | C => 1 | o => 2 end\n",
        "| $D",
        "o",
        "capture",
    );
}

#[test]
fn shadowing_that_captures_nothing_is_allowed() {
    renames(
        "def f x = x (\\y. y)\n",
        "\\$y",
        "x",
        "def f x = x (\\x. x)\n",
    );
    renames(
        "import control\ndef f = 1\n",
        "def $f",
        "callcc",
        "import control\ndef callcc = 1\n",
    );
}

#[test]
fn a_clash_between_declarations_is_refused() {
    refuses("def a = 1\ndef b = 2\n", "def $a", "b", "already declared");
    refuses(
        "import control\ndef a = 1\ndef b = callcc\n",
        "def $a",
        "callcc",
        "already declared",
    );

    let mut editor = Editor::with("def a = 1\n");
    editor.save("user.lmu", "import main\ndef b = a\n");
    let error = editor.refusal("textDocument/rename", params(&editor, "def $a", "b"));
    assert_contains(string(&error["message"]), &["user.lmu"]);
}

#[test]
fn what_is_no_name_or_not_ours_is_refused() {
    for new in ["match", "two words", "λx", "_", "1", ""] {
        refuses("def a = 1\n", "def $a", new, "not a name");
    }
    refuses("def a = 1\n", "def $a", "True", "built in");
    refuses("def a = True\n", "$True", "Yes", "built in");
    refuses(
        "def a : X -o X = \\x. x\n",
        ": $X",
        "Item",
        "capital letter",
    );
    refuses(
        "import control\ndef a = callcc\n",
        "= $callcc",
        "cc",
        "built-in library",
    );
}

#[test]
fn the_prepare_step_gives_the_range_or_the_reason() {
    also_when_broken("def answer = 42 < 1 + unknown\n", |editor| {
        let range = editor.ask_at("prepareRename", "ans$wer");
        assert_eq!(slice(&editor.text(MAIN), &range), "answer");
        assert_eq!(editor.ask_at("prepareRename", "4$2"), Value::Null);
        let error = editor.refusal("textDocument/prepareRename", editor.place(MAIN, "$unknown"));
        assert_contains(string(&error["message"]), &["not declared"]);
    });
}

#[test]
fn edits_carry_the_version_for_a_client_that_checks_it() {
    let edits = json!({"workspaceEdit": {"documentChanges": true}});
    let mut editor = Editor::start(json!({"capabilities": {"workspace": edits}}));
    editor.open(MAIN, "def a = 1\n");
    editor.replace(MAIN, "1", "2");
    let edit = editor.request("textDocument/rename", params(&editor, "def $a", "b"));
    assert_eq!(edit["documentChanges"][0]["textDocument"]["version"], 2);
}
