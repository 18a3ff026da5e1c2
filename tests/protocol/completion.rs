//! Completion and signature help, mostly in items that do not parse yet.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{apply, assert_contains, list, string, strings};
use serde_json::{Value, json};

/// Asks with the cursor at the `$` of the last item.
fn ask(method: &str, last: &str) -> (Editor, Value) {
    let mut editor = Editor::with(&format!(
        "{LISTS}assume [top] : Int\n{}",
        last.replace('$', "")
    ));
    editor.save("near.lmu", "");
    let answer = editor.ask_at(method, last);
    (editor, answer)
}

#[track_caller]
pub(crate) fn offers(last: &str, wanted: &[&str], unwanted: &[&str]) {
    let (_, answer) = ask("completion", last);
    let labels = strings(&answer["items"], "label");
    assert!(
        wanted.iter().all(|label| labels.contains(label)),
        "{last}: {labels:?}"
    );
    assert!(
        !unwanted.iter().any(|label| labels.contains(label)),
        "{last}: {labels:?}"
    );
}

#[test]
fn a_definition_comes_with_its_type_and_bound() {
    also_when_broken(&format!("{LISTS}def f = app\n"), |editor| {
        let answer = editor.ask_at("completion", "= app$\n");
        let entry = &list(&answer["items"])[0];
        assert_contains(
            string(&entry["detail"]),
            &["List{l + r} A", "≤ 4·l + 3 steps"],
        );
        assert_contains(
            string(&entry["documentation"]["value"]),
            &["Joins two lists."],
        );
        let text = apply(&editor.text(MAIN), &json!([entry["textEdit"]]));
        assert!(text.ends_with("def f = append\n"), "{text}");
    });
}

#[test]
fn only_the_variables_in_scope_are_offered() {
    let head = "def f outer = mu k. [k] match (\\gone. gone) outer with | Nil => let a = 1 in a";
    offers(
        &format!("{head} | Cons y ys => let! v = ($"),
        &["outer", "y", "ys", "append", "Cons", "True"],
        &["gone", "a", "v", "k", "List"],
    );
    offers(&format!("{head} + $"), &["a", "end"], &["y"]);
    offers("def f = λinner.$", &["inner"], &[]);
}

#[test]
fn each_place_gets_its_own_namespace() {
    offers("def f x = mu k. [$", &["k", "top"], &["x", "append"]);
    offers(
        "def f : forall X. X -o $",
        &["X", "List", "Int", "bot"],
        &["append", "Nil"],
    );
    offers("def f : List{n} A -o List{$", &["n", "sum"], &["A", "List"]);
    offers("def f x = (x : $", &["List"], &["x"]);
    offers(
        "def f x = match x with | $",
        &["Nil", "Cons"],
        &["append", "x"],
    );
    offers("def f costs {1} $", &["steps", "ticks"], &["append"]);
    offers(
        "data Tree B = Leaf | Node $",
        &["Tree", "B", "List"],
        &["Nil"],
    );
    offers(
        "import $",
        &["list", "church", "control", "near"],
        &["main"],
    );
    offers("calculus p$", &["paper"], &[]);
    offers("def f = 1\nda$", &["data", "def"], &[]);
    offers("def f ap$", &[], &["append"]);
}

#[test]
fn nothing_is_offered_in_a_comment() {
    assert_eq!(ask("completion", "def f = 1 -- app$").1, Value::Null);
}

#[test]
fn a_long_list_is_cut_to_what_was_typed() {
    let many: String = (0..400).map(|n| format!("assume a{n} : Int\n")).collect();
    let mut editor = Editor::with(&format!("{many}def wanted = 1\ndef f = wan"));
    let answer = editor.ask_at("completion", "f = wan$");
    assert_eq!(
        (&answer["isIncomplete"], &answer["items"][0]["label"]),
        (&json!(true), &json!("wanted"))
    );
}

/// The function's name, and the type of the active argument.
fn active(last: &str) -> Option<String> {
    let (_, help) = ask("signatureHelp", last);
    let signature = help.get("signatures")?.get(0)?;
    let argument = &signature["parameters"][help["activeParameter"].as_u64()? as usize];
    let name = string(&signature["label"]).split(' ').next()?;
    Some(format!("{name} {}", string(&argument["label"])))
}

#[test]
fn signature_help_follows_the_argument() {
    assert_eq!(active("def f = append $").unwrap(), "append List{l} A");
    assert_eq!(active("def f = append Ni$").unwrap(), "append List{l} A");
    assert_eq!(active("def f = append Nil $").unwrap(), "append List{r} A");
    assert_eq!(
        active("def f = append (Cons 1 Nil) $Nil").unwrap(),
        "append List{r} A"
    );
    assert_eq!(active("def f = append (Cons 1 $").unwrap(), "Cons List A");
    assert_eq!(
        active("def f x = append x (x$").unwrap(),
        "append List{r} A"
    );
    assert_eq!(active("def f append = append $"), None);
    assert_eq!(active("def f = 1 + $"), None);
}
