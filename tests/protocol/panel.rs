//! Code lenses, their commands, and the `bllp/…` requests.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{assert_contains, list, slice, string, strings};
use serde_json::{Value, json};

const PROGRAM: &str = "def double x = x + x\ndef main = double (1 * 2)\n";

fn ask(editor: &mut Editor, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": editor.uri(MAIN)});
    editor.request(&format!("bllp/{method}"), params)
}

#[test]
fn lenses_run_a_closed_definition_and_show_a_derivation() {
    also_when_broken(PROGRAM, |editor| {
        let lenses = editor.ask("codeLens");
        let commands: Value = list(&lenses)
            .iter()
            .map(|lens| lens["command"].clone())
            .collect();
        assert_eq!(
            strings(&commands, "title"),
            ["Derivation", "Run", "Derivation"]
        );

        editor.replace(MAIN, "def double", "\n\ndef double");
        let ran = editor.request("workspace/executeCommand", commands[1].clone());
        assert_eq!(
            (&ran["value"], &ran["cost"], &ran["bound"]),
            (&json!("4"), &json!(4), &json!("4"))
        );
        assert_eq!(
            editor.expect("window/showMessage")["message"],
            "main = 4 in 4 steps (bound: 4)"
        );

        editor.request("workspace/executeCommand", commands[0].clone());
        let shown = editor.expect("window/showDocument");
        assert_contains(&editor.text(string(&shown["uri"])), &["double", "⊢"]);

        editor.configure(json!({"codeLens": false}));
        assert_eq!(editor.ask("codeLens"), json!([]));
    });
}

#[test]
fn the_judgement_follows_the_cursor() {
    also_when_broken(PROGRAM, |editor| {
        let result = editor.request("bllp/judgement", editor.place(MAIN, "x $+ x"));
        assert_eq!(
            (&result["name"], &result["weight"]),
            (&json!("double"), &json!("2"))
        );
        let judgement = &result["judgement"];
        assert_eq!(slice(&editor.text(MAIN), &judgement["range"]), "x + x");
        assert_eq!(
            (&judgement["rule"], &judgement["type"]),
            (&json!("op"), &json!("Int"))
        );
        assert_eq!(
            judgement["variables"],
            json!([{"name": "x", "type": "Int", "uses": "2"}])
        );
        assert_eq!(
            ask(editor, "judgement", json!({"name": "nobody"})),
            Value::Null
        );
    });
}

#[test]
fn a_derivation_is_a_tree_a_text_or_latex() {
    also_when_broken(PROGRAM, |editor| {
        let nodes = ask(editor, "derivation", json!({"name": "double"}))["nodes"].take();
        assert_eq!(strings(&nodes, "rule"), ["abs", "op", "var", "var"]);
        assert_eq!(nodes[1]["premises"], json!([2, 3]));
        let latex = ask(editor, "derivation", json!({"format": "latex"}));
        assert_contains(string(&latex["text"]), &["bussproofs"]);
    });
}

#[test]
fn the_shares_add_up_to_the_weight() {
    also_when_broken(PROGRAM, |editor| {
        let shares = ask(editor, "shares", json!({}))["shares"].take();
        assert_eq!(
            strings(&shares, "term"),
            ["double (1 * 2)", "double", "1 * 2"]
        );
        assert_eq!(strings(&shares, "share"), ["4", "2", "2"]);
        assert_eq!(strings(&shares, "own"), ["0", "2", "2"]);
        assert_eq!(shares[2]["fraction"], 0.5);
    });
}

#[test]
fn a_match_owns_only_its_price_though_its_arms_rename_the_sizes() {
    let mut editor = Editor::with(LISTS);
    let shares = ask(&mut editor, "shares", json!({"name": "append"}))["shares"].take();
    assert_eq!(
        (&shares[2]["share"], &shares[2]["own"]),
        (&json!("4·l + 1"), &json!("1"))
    );
    let own = list(&shares)
        .iter()
        .map(|share| share["ownFraction"].as_f64().unwrap());
    assert!((own.sum::<f64>() - 1.0).abs() < 1e-9, "{shares}");
}

#[test]
fn the_plot_evaluates_the_bound() {
    also_when_broken(LISTS, |editor| {
        let plot = ask(editor, "plot", json!({"name": "append", "maxSize": 3}));
        let points = list(&plot["series"][0]["points"]).iter();
        let bounds: Vec<_> = points
            .map(|point| point["bound"].as_f64().unwrap())
            .collect();
        assert_eq!(bounds, [3.0, 7.0, 11.0, 15.0]);
    });
}

#[test]
fn a_trace_comes_in_pages_and_its_weight_falls() {
    let text = "assume z : X\ndef id x = x\ndef main = mu a. [a] id (id z)\n";
    also_when_broken(text, |editor| {
        let whole = ask(editor, "trace", json!({}));
        let steps = list(&whole["steps"]);
        assert_eq!(
            (&whole["more"], &whole["value"]),
            (&json!(false), &json!("z"))
        );
        assert_eq!(
            slice(&editor.text(MAIN), &steps[1]["range"]),
            "[a] id (id z)"
        );
        assert_eq!(
            steps.last().unwrap()["cost"],
            ask(editor, "run", json!({}))["cost"]
        );
        let weights = strings(&whole["steps"], "weight").into_iter();
        assert!(
            weights
                .map(|w| w.parse::<u64>().unwrap())
                .is_sorted_by(|a, b| a > b)
        );

        let page = ask(editor, "trace", json!({"start": 2, "count": 3}));
        assert_eq!(
            (list(&page["steps"]), &page["more"]),
            (&steps[2..5], &json!(true))
        );
    });
}

#[test]
fn a_definition_with_no_bound_has_a_problem_and_may_still_run() {
    let mut editor = Editor::with("def main = main\ndef half = (\n");
    assert_contains(
        string(&ask(&mut editor, "judgement", json!({}))["problem"]),
        &["No bound"],
    );
    assert_eq!(ask(&mut editor, "plot", json!({}))["series"], json!([]));
    assert_contains(
        string(&ask(&mut editor, "run", json!({"fuel": 100}))["problem"]),
        &["out of fuel"],
    );
    assert_contains(
        string(&ask(&mut editor, "run", json!({"name": "half"}))["problem"]),
        &["syntax error"],
    );
}

#[test]
fn errors_are_decided_once_and_advice_follows() {
    let asked = json!({"bllpDecided": true, "bllpChecked": true});
    let mut editor = Editor::start(json!({"capabilities": {"experimental": asked}}));
    let slow = "def f l k = match l with | [] => 0 | _ :: r => k + f r (k - 1) end";
    editor.open(MAIN, &format!("{slow}\ndef g = missing"));
    let mut codes_until = |method: &str| {
        let told = editor.expect(method);
        assert_eq!(told, json!({"uri": editor.uri(MAIN), "version": 1}));
        let mut earlier = editor.connection.backlog.iter().rev();
        let last = earlier.find_map(|message| message["params"]["diagnostics"].as_array());
        Vec::from_iter(last.unwrap().iter().map(|found| found["code"].clone()))
    };
    assert_eq!(codes_until("bllp/decided")[0], "unbound-name");
    assert_eq!(codes_until("bllp/checked"), ["unbound-name", "by-name"]);
    editor.settle();
    let mut others = editor.connection.backlog.iter();
    assert!(others.all(|message| message["method"] != "bllp/decided"));
}

#[test]
fn a_client_that_asks_is_told_when_a_version_is_checked() {
    let mut editor =
        Editor::start(json!({"capabilities": {"experimental": {"bllpChecked": true}}}));
    editor.open(MAIN, PROGRAM);
    assert_eq!(
        editor.expect("bllp/checked"),
        json!({"uri": editor.uri(MAIN), "version": 1})
    );
}
