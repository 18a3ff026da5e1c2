//! `run`, `reduce`, `derive` and `proof`, through the binary.

use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error of a command on this source.
fn bllp(command: &str, source: &str) -> (i32, String, String) {
    let mut words = command.split(' ');
    let mut child = Command::new(env!("CARGO_BIN_EXE_bllp"))
        .args(words.next().into_iter().chain(["-"]).chain(words))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(source.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

fn json_of(command: &str, source: &str) -> Value {
    let (status, out, errors) = bllp(&format!("{command} --format json"), source);
    assert_eq!(status, 0, "{errors}");
    serde_json::from_str(&out).unwrap()
}

#[track_caller]
fn fails(command: &str, source: &str, words: &str) {
    let (status, _, errors) = bllp(command, source);
    assert!(status == 1 && errors.contains(words), "{status}: {errors}");
}

#[test]
fn run_shows_the_cost_beside_the_bound_in_each_model() {
    for (model, cost) in [("steps", 9), ("machine", 23), ("head", 7), ("ticks", 0)] {
        let result = json_of(&format!("run --cost {model}"), crate::CONTROL);
        assert_eq!(
            [&result["value"], &result["cost"]],
            [&json!("z"), &json!(cost)]
        );
        assert!(result["bound"].as_str().unwrap().parse::<u64>().unwrap() >= cost);
    }
    assert_eq!(bllp("run", crate::CONTROL).1, "z\n9 steps (bound: 9)\n");
}

#[test]
fn run_takes_a_definition_with_no_type() {
    let source = r"def main = (\x. x x) (\x. x) 3";
    assert_eq!(
        json_of("run", source),
        json!({"value": "3", "cost": 3, "bound": null})
    );
    assert_eq!(
        json_of("run --trace", source)["trace"][0]["weight"],
        Value::Null
    );
}

#[test]
fn fuel_allows_exactly_that_many_steps() {
    for (command, needed) in [
        ("run", 23),
        ("run --trace", 23),
        ("reduce", 7),
        ("reduce --trace", 7),
    ] {
        json_of(&format!("{command} --fuel {needed}"), crate::CONTROL);
        fails(
            &format!("{command} --fuel {}", needed - 1),
            crate::CONTROL,
            "out of fuel",
        );
    }
    fails(
        "proof --normalize --fuel 1",
        crate::CONTROL,
        "out of fuel after 1 step",
    );
}

#[test]
fn a_trace_has_a_falling_weight_for_each_configuration() {
    let result = json_of("run --trace", crate::CONTROL);
    let weight = |moment: &Value| moment["weight"].as_str().unwrap().parse::<u64>().unwrap();
    let weights: Vec<u64> = result["trace"]
        .as_array()
        .unwrap()
        .iter()
        .map(weight)
        .collect();
    assert_eq!(weights, Vec::from_iter((0..=23).rev()));
}

#[test]
fn reduce_marks_each_redex() {
    assert_eq!(
        json_of("reduce --trace", r"def main = \é. (\x. x) é"),
        json!({"term": r"\é. é", "steps": 1, "trace": [
            {"rule": "beta", "term": r"\é. (\x. x) é", "redex": [4, 13]},
        ]})
    );
}

#[test]
fn proof_has_a_weight_at_the_start_and_after_each_step() {
    let result = json_of("proof --normalize", crate::CONTROL);
    let weight = |weight: &Value| weight.as_str().unwrap().parse::<u64>().unwrap();
    let weights: Vec<u64> = result["weights"]
        .as_array()
        .unwrap()
        .iter()
        .map(weight)
        .collect();
    assert_eq!(weights.len(), result["steps"].as_array().unwrap().len() + 1);
    assert!(
        weights.len() > 10 && weights.is_sorted_by(|a, b| a > b),
        "{weights:?}"
    );
    assert_eq!(
        json_of("proof", crate::CONTROL)["weights"],
        json!([weights[0].to_string()])
    );
}

#[test]
fn proof_sets_aside_a_signature_of_the_default_calculus() {
    let (status, out, _) = bllp("proof three", crate::CHURCH);
    assert!(
        status == 0 && out.contains("only without its signature"),
        "{out}"
    );
}

#[test]
fn each_refusal_says_why() {
    fails("run", "def main = 1 2", "data is applied to an argument");
    fails("run", "def main = other def other = nowhere", "nowhere");
    fails("run --cost head", "def main = 1", "only pure");
    fails("reduce", "def main = one def one = 1", "1:26");
    fails("reduce", "def main = main", "`main` unfolds for ever");
    fails("derive", r"def main x = x x", "error");
    fails("proof", "def main = tick 1", "no data, integers or `tick`");
    fails("proof", "def main x = main x", "`main` is recursive");
    fails("proof", r"def main x = x x", "find no type");
    fails(
        "proof",
        "type F A = !{2} A -o A assume f : F X def main = f",
        "outside-calculus",
    );
    fails(
        "proof",
        r"import church def main = square two (\x. x) (\x. x)",
        "takes the `forall`s from the signatures, but has one label",
    );
    json_of("proof", "type F A = A -o A assume f : F X def main = f");
    fails(
        "proof five",
        crate::CONTROL,
        "only in the default calculus, which has a count on each arrow\n",
    );
    let doubling: String = (0..20)
        .map(|n| format!("def d{} x = d{n} (d{n} x)\n", n + 1))
        .collect();
    fails(
        "proof d20",
        &format!("def d0 x = x\n{doubling}"),
        "more than 100000 nodes",
    );
    assert_eq!(bllp("run nothing", "def main = 1").0, 2);
}
