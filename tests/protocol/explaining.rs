//! Recurrences, probes, and the meaning of notation.

use crate::editor::{Editor, LISTS, MAIN};
use crate::text::{assert_contains, list, string, strings};
use serde_json::{Value, json};

const SORTS: &str = "\
data List A = Nil | Cons A (List A)
data Pair A B = Pair A B
def insert x l = match l with | Nil => Cons x Nil
  | Cons y ys => if x <= y then Cons x (Cons y ys) else Cons y (insert x ys) end
def sort l = match l with | Nil => Nil | Cons x xs => insert x (sort xs) end
def halve l = match l with | Nil => Pair Nil Nil
  | Cons x xs => match halve xs with | Pair a b => Pair (Cons x b) a end end
def walk l = match l with | Nil => 0
  | Cons _ xs => match halve xs with | Pair a b => walk a + walk b end end
def both l = match l with | Nil => 1 | Cons _ xs => both xs + both xs end
";

fn ask(editor: &mut Editor, method: &str, name: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": editor.uri(MAIN)});
    params["name"] = name.into();
    editor.request(&format!("bllp/{method}"), params)
}

fn recurrence(text: &str, name: &str) -> Vec<String> {
    let answer = ask(&mut Editor::with(text), "recurrence", name, json!({}));
    let show = |case: &Value| {
        let row = |row: &Value| format!("{} «{}»", string(&row["cost"]), string(&row["term"]));
        let rows: Vec<_> = list(&case["rows"]).iter().map(row).collect();
        let facts: Vec<_> = list(&case["facts"]).iter().map(string).collect();
        let (left, total) = (string(&answer["left"]), string(&case["total"]));
        format!(
            "{left} ≤ {total} [{}]: {}",
            facts.join(", "),
            rows.join(", ")
        )
    };
    list(&answer["cases"]).iter().map(show).collect()
}

#[test]
fn the_rows_of_each_case_add_up_to_its_recurrence() {
    assert_eq!(
        recurrence(SORTS, "sort"),
        [
            "T(l) ≤ 3 []: 1 «λl», 1 «match l», 1 «Nil»",
            "T(l) ≤ T(xs) + 6·xs + 7 [l = xs + 1]: \
             1 «λl», 1 «match l», 6·xs + 5 «insert x (sort xs)», T(xs) «sort xs»",
        ]
    );
    assert_eq!(
        recurrence("def double x = x + x\ndef main = double (1 * 2)", "main"),
        ["T ≤ 4 []: 2 «double (1 * 2)», 2 «1 * 2»"]
    );
    assert_eq!(recurrence(SORTS, "insert").len(), 3);
    assert_eq!(recurrence(SORTS, "both"), [""; 0]);
}

#[test]
fn each_local_size_of_a_recurrence_is_tied_to_the_argument() {
    let cases = recurrence(SORTS, "walk");
    assert_contains(
        &cases[1],
        &["T(l) ≤ T(a) + T(b) + ", "[l = xs + 1, a + b ≤ xs"],
    );
}

#[test]
fn many_matches_in_a_row_make_few_cases() {
    let sum = ["(if x < 1 then 1 else 1 + 1)"; 30].join(" + ");
    let cases = recurrence(&format!("def f x = {sum}"), "f");
    assert!((2..=32).contains(&cases.len()), "{}", cases.len());
}

#[test]
fn a_probed_input_can_be_stepped_through() {
    let mut editor = Editor::with(SORTS);
    let probed = ask(&mut editor, "probe", "sort", json!({"maxSize": 3}));
    assert_eq!(
        probed["remarks"],
        json!(["The bound is reached at every size."])
    );
    assert_eq!(strings(&probed["points"], "bound"), ["3", "10", "23", "42"]);

    let input = json!({"input": probed["points"][3]["input"]});
    let trace = ask(&mut editor, "trace", "sort", input);
    let steps = list(&trace["steps"]);
    assert_eq!(
        (&steps.last().unwrap()["cost"], &trace["bound"]),
        (&json!(42), &json!("42"))
    );
    assert!(
        !trace.to_string().contains('#'),
        "closures are not numbered"
    );
    for input in ["", "1", "7", "0 0", "-1", "x"] {
        let trace = ask(&mut editor, "trace", "sort", json!({"input": input}));
        assert_contains(string(&trace["problem"]), &["not one for this definition"]);
    }
}

#[test]
fn a_long_probe_holds_up_no_hint_and_can_be_cancelled() {
    let mut editor = Editor::with(SORTS);
    editor.settle();
    let params =
        json!({"textDocument": {"uri": editor.uri(MAIN)}, "name": "sort", "maxSize": 1000});
    let id = editor.connection.ask("bllp/probe", params);
    editor.replace(MAIN, "def both", "def fresh = 1 + 1\ndef both");
    assert_contains(&editor.line(MAIN, "def fresh"), &["≤ 1 step"]);
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.connection.response(id)["error"]["code"], -32800);
}

#[test]
fn a_hover_says_what_notation_means() {
    let text = format!(
        "{LISTS}data Pair A B = Pair A B\n\
         assume f : !{{C(n, 2)}} A ⊸ List{{n}} A -> ∃{{a + b ≤ n}} Pair (List{{a}} A) (List{{b}} A)\n"
    );
    let mut editor = Editor::with(&text);
    for (place, words) in [
        (": $!{", "at most `p` times"),
        (": !${", "at most `p` times"),
        ("n, 2)$}", "at most `p` times"),
        ("$C(n", "choose"),
        ("$⊸", "at most once"),
        ("A $-> ", "left to inference"),
        ("$∃", "for some sizes"),
        ("b $≤", "for some sizes"),
        ("C($n", "size variable"),
    ] {
        assert_contains(&editor.hover(place), &[words]);
    }
}

#[test]
fn a_hover_on_an_error_does_not_repeat_it() {
    let mut editor = Editor::with("def spin x = spin x\n");
    assert_contains(
        &editor.hover("def $spin"),
        &["could not be shown to be closer to an end"],
    );
    assert!(editor.hover("= $spin").ends_with("No bound."));
}
