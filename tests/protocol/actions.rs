//! Code actions. Each leaves a file that parses and lacks the fault that it was offered for.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{assert_contains, list, position, string, strings};
use serde_json::{Value, json};

const CASES: [&str; 6] = [
    include_str!("../cases/control.lmu"),
    include_str!("../cases/church.lmu"),
    include_str!("../cases/data.lmu"),
    include_str!("../cases/paper.lmu"),
    include_str!("../cases/paper_rejected.lmu"),
    include_str!("../cases/rejected.lmu"),
];

fn actions(editor: &mut Editor, range: &Value) -> Value {
    editor.settle();
    let mut params = editor.document(MAIN);
    params["range"] = range.clone();
    params["context"] = json!({"diagnostics": [], "triggerKind": 2});
    editor.request("textDocument/codeAction", params)
}

fn cursor(position: &Value) -> Value {
    json!({"start": position, "end": position})
}

/// Applies the action whose title has these words, and returns the new text.
#[track_caller]
fn accept(editor: &mut Editor, range: &Value, title: &str) -> String {
    let offered = actions(editor, range);
    let action = list(&offered)
        .iter()
        .find(|action| string(&action["title"]).contains(title));
    let action =
        action.unwrap_or_else(|| panic!("no `{title}` in {:?}", strings(&offered, "title")));
    let text = editor.edited(&action["edit"]).remove(MAIN).unwrap();
    editor.set(MAIN, &text);
    text
}

#[track_caller]
fn rewrites(text: &str, marked: &str, title: &str, expected: &str) {
    also_when_broken(text, |editor| {
        let (errors, at) = (editor.errors(MAIN), editor.place(MAIN, marked));
        assert_contains(
            &accept(editor, &cursor(&at["position"]), title),
            &[expected],
        );
        assert_eq!(editor.errors(MAIN), errors);
        let at = editor.place(MAIN, marked);
        let again = actions(editor, &cursor(&at["position"]));
        assert!(
            !strings(&again, "title")
                .iter()
                .any(|offer| offer.contains(title)),
            "{again}"
        );
    });
}

/// Applies the first fix of the last diagnostic.
#[track_caller]
fn fixes(text: &str, expected: &str) {
    also_when_broken(text, |editor| {
        let before = editor.diagnostics(MAIN);
        let (fault, others) = list(&before).split_last().unwrap();
        let action = actions(editor, &fault["range"])[0].take();
        assert_eq!(
            (&action["kind"], &action["diagnostics"][0]),
            (&json!("quickfix"), fault)
        );
        assert_contains(
            &accept(editor, &fault["range"], string(&action["title"])),
            &[expected],
        );
        assert_eq!(list(&editor.diagnostics(MAIN)), others);
    });
}

#[test]
fn a_signature_is_inserted_and_the_parameters_move() {
    let signature = "def append : List{l} A -o List{r} A -o List{l + r} A = \\l r. match";
    rewrites(LISTS, "def $append", "signature", signature);
    rewrites(
        "def f x = λy. x + y\n",
        "def $f",
        "signature",
        "def f : Int ⊸ Int ⊸ Int = λx. λy. x + y",
    );
    let commented = "def f x -- first\n  y = x + y\n";
    rewrites(
        commented,
        "def $f",
        "signature",
        "def f : Int -o Int -o Int -- first\n = \\x y. x + y",
    );
}

#[test]
fn a_bound_is_pinned() {
    rewrites(
        LISTS,
        "def $append",
        "Pin",
        "def append costs {4*l + 3} = \\l r. match",
    );
    rewrites(
        "def f : Int = 1 + 1\n",
        "def $f",
        "Pin",
        "def f : Int costs {1} = 1 + 1",
    );
    rewrites(
        "def f costs {9} = 1 + 1\n",
        "def $f",
        "Pin",
        "def f costs {1} = 1 + 1",
    );

    let mut editor = Editor::with("def f costs {1} = 1 + 1\n");
    editor.configure(json!({"costModel": "machine"}));
    let text = accept(&mut editor, &cursor(&position("def f", 4)), "Pin");
    assert_eq!(text, "def f costs {1} costs {5} machine = 1 + 1\n");
}

#[test]
fn symbols_are_converted_both_ways() {
    let ascii = "def f : forall X. !{n^2 + 2*n + 1} X -o ~Int -> X = \\x _. mu a. [a] x -- \\mu\n";
    let unicode = "def f : ∀X. !{n² + 2·n + 1} X ⊸ ¬Int → X = λx _. μa. [a] x -- \\mu\n";
    rewrites(ascii, "def $f", "to Unicode", unicode);
    rewrites(unicode, "def $f", "to ASCII", ascii);
    rewrites(
        "def f g = gµa.[a]1≤2\n",
        "def $f",
        "to ASCII",
        "def f g = g mu a.[a]1 <= 2\n",
    );
}

#[test]
fn the_whole_file_is_converted_on_request() {
    let mut editor = Editor::with("def a = \\x. x\ndef b = \\y. (y\n");
    let mut params = editor.document(MAIN);
    params["range"] = cursor(&position("", 0));
    params["context"] = json!({"diagnostics": [], "only": ["refactor"]});
    let offered = editor.request("textDocument/codeAction", params.clone());
    let whole = list(&offered).last().unwrap();
    assert_eq!(
        editor.edited(&whole["edit"])[MAIN],
        "def a = λx. x\ndef b = λy. (y\n"
    );
    params["context"]["only"] = json!(["quickfix"]);
    assert_eq!(editor.request("textDocument/codeAction", params), json!([]));
}

#[test]
fn a_stated_count_size_or_cost_is_raised() {
    fixes("def double : Int -o Int = \\x. x + x\n", "!{2} Int -o Int");
    fixes("def f costs {0} = 1 + 1\n", "costs {1}");
    fixes(
        &format!("{LISTS}def f : List{{n}} Int -o List{{n}} Int = \\l. Cons 1 l\n"),
        "List{n + 1} Int",
    );
}

#[test]
fn an_argument_is_evaluated_once() {
    let sort = &CASES[5][CASES[5].find("def insert_twice").unwrap()..];
    fixes(&format!("{LISTS}{sort}"), "let!");
}

#[test]
fn missing_cases_are_added_with_a_blank_to_fill() {
    let text = format!("{LISTS}def f l = match l with | Nil => 0 end\n");
    also_when_broken(&text, |editor| {
        let at = editor.place(MAIN, "def $f l");
        let fixed = accept(editor, &cursor(&at["position"]), "missing cases");
        assert_contains(&fixed, &["| Nil => 0 | Cons _ _ => _ end"]);
        let diagnostics = editor.diagnostics(MAIN);
        assert!(!strings(&diagnostics, "code").contains(&"missing-case"));
        editor.replace(MAIN, "=> _", "=> 1");
        assert_contains(&editor.line(MAIN, "def f"), &["«≤ "]);
    });
}

#[test]
fn an_unused_name_is_dropped() {
    fixes("def f unused = 1\n", "def f _ = 1");
}

#[test]
fn every_fix_in_the_cases_removes_its_fault() {
    let mut applied = 0;
    for text in CASES {
        let mut editor = Editor::with(text);
        let before = editor.diagnostics(MAIN);
        let count =
            |all: &Value, code: &Value| list(all).iter().filter(|d| d["code"] == *code).count();
        for fault in list(&before) {
            for action in list(&actions(&mut editor, &fault["range"])) {
                if action["diagnostics"][0] == *fault {
                    let errors = editor.errors(MAIN).len();
                    let fixed = accept(&mut editor, &fault["range"], string(&action["title"]));
                    let after = editor.diagnostics(MAIN);
                    assert!(
                        count(&after, &fault["code"]) < count(&before, &fault["code"]),
                        "{action}\n{fixed}"
                    );
                    // New cases come with a blank for their bodies, which is an error until it is filled.
                    let is_cured = fault["severity"] == 1 && fault["code"] != "missing-case";
                    assert!(
                        editor.errors(MAIN).len() <= errors - usize::from(is_cured),
                        "{after}"
                    );
                    editor.set(MAIN, text);
                    applied += 1;
                }
            }
        }
    }
    assert!(applied > 10, "only {applied} fixes");
}

#[test]
fn every_rewrite_in_the_cases_still_checks() {
    for text in &CASES[..4] {
        let mut editor = Editor::with(text);
        for (start, _) in text.match_indices("\ndef ") {
            let at = cursor(&position(text, start + 1));
            for title in strings(&actions(&mut editor, &at), "title") {
                let rewritten = accept(&mut editor, &at, title);
                let diagnostics = editor.diagnostics(MAIN);
                let line = rewritten[start + 1..].lines().next().unwrap();
                assert!(
                    editor.errors(MAIN).is_empty(),
                    "{title}\n{line}\n{diagnostics}"
                );
                editor.set(MAIN, text);
            }
        }
    }
}
