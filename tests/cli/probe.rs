//! `bllp probe`

use crate::shell::{Folder, Output, case};
use serde_json::{Value, json};

const LISTS: &str = "data List A = Nil | Cons A (List A)\n\
    def length l = match l with | Nil => 0 | Cons _ xs => 1 + length xs end\n";

fn probe(text: &str, arguments: &str) -> Output {
    let arguments = ["probe", "a.lmu"].into_iter().chain(arguments.split(' '));
    Folder::with("a.lmu", text).bllp(&arguments.collect::<Vec<_>>())
}

fn points(text: &str, arguments: &str) -> Vec<Value> {
    let output = probe(text, &format!("{arguments} --format json"));
    assert_eq!(output.status, 0, "{output:?}");
    output.json()["points"].as_array().unwrap().clone()
}

fn column(points: &[Value], field: &str) -> Value {
    points.iter().map(|point| point[field].clone()).collect()
}

#[test]
fn each_call_is_source_text_that_costs_what_is_reported() {
    let text = case("data.lmu");
    for name in ["insert", "merge", "concat", "flatten"] {
        for point in points(&text, &format!("{name} --up-to 3 --cost ticks")) {
            let call = point["call"].as_str().unwrap();
            let folder = Folder::with("a.lmu", format!("{text}\ndef worst = {call}"));
            let ran = folder.bllp(&["run", "a.lmu", "worst", "--cost=ticks", "--format=json"]);
            assert_eq!((ran.status, &ran.json()["cost"]), (0, &point["cost"]));
        }
    }
}

#[test]
fn json_has_a_point_for_each_size() {
    let output = probe(LISTS, "length --up-to 2 --format json").json();
    let points = output["points"].as_array().unwrap();
    assert_eq!(output["version"], 1);
    assert_eq!(output["name"], "length");
    assert_eq!(column(points, "size"), json!([0, 1, 2]));
    assert_eq!(column(points, "cost"), json!([2, 5, 8]));
    assert_eq!(column(points, "bound"), json!([2, 5, 8]));
    assert_eq!(points[2]["call"], "length [2, 1]");
}

#[test]
fn a_seed_fixes_the_search() {
    let with = |seed| points(&case("data.lmu"), &format!("merge --up-to 5 --seed {seed}"));
    assert_eq!(with(7), with(7));
    assert_ne!(column(&with(7), "call"), column(&with(8), "call"));
    assert_eq!(column(&with(7), "cost"), column(&with(8), "cost"));
}

#[test]
fn a_definition_with_no_bound_gets_its_measured_growth() {
    let text = format!(
        "{LISTS}def both l = match l with | Nil => 1 | Cons _ xs => both xs + both xs end\n\
         def user l = both l"
    );
    for name in ["both", "user"] {
        let said = probe(&text, name).stdout;
        assert!(said.ends_with("Measured, not proved: up to size 8 the cost grows like 2ⁿ.\n"));
        let points = points(&text, &format!("{name} --up-to 1"));
        assert_eq!(column(&points, "bound"), json!([null, null]));
    }
}

#[test]
fn a_run_that_does_not_end_is_named() {
    let text = "def spin n = if n == 2 then spin 2 else 0";
    let output = probe(text, "spin --up-to 2 --format json");
    assert_eq!(output.json()["unfinished"]["call"], "spin 2");
    assert!((probe(text, "spin --up-to 2").stdout).contains("`spin 2` was given up after"));
}

#[test]
fn a_run_that_fails_is_named_and_the_others_are_shown() {
    let text = "def head l = match l with | [] => undefined | x :: _ => x end";
    assert_eq!(
        column(&points(text, "head --up-to 2"), "size"),
        json!([1, 2])
    );
    assert!((probe(text, "head").stdout).contains("stops with an error: it reaches `undefined`"));
}

#[test]
fn the_search_meets_the_constants_of_the_program() {
    let text = format!(
        "{LISTS}def count l = match l with | Nil => 0\n\
         | Cons x xs => if x == 1234 then tick count xs else count xs end"
    );
    let points = points(&text, "count --up-to 5 --cost ticks");
    assert_eq!(column(&points, "cost"), json!([0, 1, 2, 3, 4, 5]));
}

#[test]
fn a_signature_limits_the_inputs() {
    let text = format!("{LISTS}def short : List{{2}} Int -o Int = \\l. length l");
    assert_eq!(column(&points(&text, "short"), "size"), json!([0, 1, 2]));
}

#[test]
fn the_size_of_a_rose_tree_counts_its_nodes() {
    let text = format!(
        "{LISTS}data Rose = Rose (List Rose)\n\
         def nodes t = match t with | Rose ts => tick 1 + all ts end\n\
         def all ts = match ts with | Nil => 0 | Cons t rest => nodes t + all rest end"
    );
    let points = points(&text, "nodes --up-to 5 --cost ticks");
    assert_eq!(column(&points, "size"), json!([1, 2, 3, 4, 5]));
    assert_eq!(column(&points, "cost"), column(&points, "size"));
}

#[test]
fn what_cannot_be_probed_is_refused_with_a_reason() {
    for (text, arguments, status, reason) in [
        ("def f x g = g x", "f", 2, "argument 2 is not data"),
        ("def f x = x x", "f", 2, "argument 1 is not data"),
        ("def f x = y", "f", 1, "`y`"),
        ("def f x = x", "g", 2, "no definition named `g`"),
        ("def f x = x", "f --cost head", 2, "`head` has no price"),
        ("def f x = x", "f --up-to 1001", 2, "1001"),
        (
            "data S = S S\ndef f s = match s with | S _ => 0 end",
            "f",
            2,
            "no finite value",
        ),
    ] {
        let output = probe(text, arguments);
        assert_eq!(output.status, status, "{output:?}");
        assert!(output.stderr.contains(reason), "{output:?}");
    }
}
