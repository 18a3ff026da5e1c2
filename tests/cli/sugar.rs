//! What the commands print for programs with sugar.

use crate::shell::Folder;

#[test]
fn people_get_brackets_and_json_keeps_constructors() {
    let folder = Folder::with(
        "a.lmu",
        "import list def main = Some (Pair (Cons (-1) Nil) 2)",
    );
    let text = folder.bllp(&["run", "a.lmu"]).stdout;
    assert_eq!(text.lines().next(), Some("Some ([-1], 2)"));
    let json = folder.bllp(&["run", "a.lmu", "--format", "json"]).json();
    assert_eq!(json["value"], "Some (Pair (Cons (-1) Nil) 2)");
}

#[test]
fn undefined_stops_a_run_at_its_place_even_in_a_local_function() {
    let text = "def main =\n  let rec first l = match l with | x :: _ => x | [] => undefined end in\n  1 + first []";
    let folder = Folder::with("a.lmu", text);
    let output = folder.bllp(&["run", "a.lmu", "--format", "json"]);
    assert_eq!(
        (output.status, &output.json()["error"]),
        (1, &"undefined".into())
    );
    assert!(output.stderr.contains("a.lmu:2:56"), "{output:?}");
}

#[test]
fn a_trace_shows_the_text_as_it_was_written() {
    let text =
        "def main = match [1, 2] with -- why\n  | a :: b :: _ if a < b => max a (-b) | _ => 0 end";
    let output = Folder::with("a.lmu", text).bllp(&["run", "a.lmu", "--trace", "--format", "json"]);
    let trace = output.json()["trace"].take();
    let steps = trace.as_array().unwrap();
    let cases = "with | a :: b :: _ if a < b => max a (-b) | _ => 0 end";
    assert_eq!(steps[0]["term"], format!("match [1, 2] {cases}"));
    assert_eq!(steps[1]["stack"][0], format!("match □ {cases}"));
    assert!(steps.iter().any(|step| step["term"] == "max a (-b)"));
}

#[test]
fn a_function_that_a_run_returns_can_be_pasted_back() {
    let text = "def main = let! (k, _) = (7, 0) in \\(x, y, ()). max x (k % y)";
    let printed = Folder::with("a.lmu", text).bllp(&["run", "a.lmu"]).stdout;
    let again = format!(
        "def main = ({}) (1, 4, ())",
        printed.lines().next().unwrap()
    );
    let output = Folder::with("a.lmu", again).bllp(&["run", "a.lmu"]);
    assert_eq!(output.stdout.lines().next(), Some("3"), "{output:?}");
}

#[test]
fn warnings_are_printed_and_leave_the_status_alone() {
    let folder = Folder::with("a.lmu", "def f x = 1");
    let text = folder.bllp(&["check", "a.lmu"]);
    assert_eq!(text.status, 0);
    assert!(text.stderr.contains("warning[unused-name]") && text.stderr.ends_with("1 warning\n"));
    let json = folder.bllp(&["check", "a.lmu", "--format", "json"]);
    assert_eq!(
        json.json()["files"][0]["warnings"][0]["code"],
        "unused-name"
    );
    assert_eq!((json.status, json.checked().codes().len()), (0, 0));
}

#[test]
fn a_trace_keeps_to_the_written_cases_while_it_tests_their_parts() {
    let cases = "with | (_ :: [y], 0) if y > 1 => y | _ => 0 end";
    let text = format!("def main = match ([1, 2], 0) {cases}");
    let output = Folder::with("a.lmu", text).bllp(&["run", "a.lmu", "--trace", "--format", "json"]);
    let trace = output.json()["trace"].take();
    let steps = trace.as_array().unwrap().iter();
    let shown: Vec<_> = steps
        .flat_map(|step| [&step["term"], &step["stack"][0]])
        .filter_map(|it| it.as_str())
        .collect();
    assert!(
        shown
            .iter()
            .all(|it| !it.contains("match _") && !it.contains(" then ")),
        "{shown:#?}"
    );
    for frame in [
        "□ for [y] in match ([1, 2], 0) with",
        "match ([1, 2], 0) with | (_ :: [y], 0) if □ => y",
    ] {
        assert!(shown.iter().any(|it| it.starts_with(frame)), "{shown:#?}");
    }
}

#[test]
fn a_derivation_goes_on_into_local_functions() {
    let folder = Folder::with(
        "a.lmu",
        "def f l = let rec go m = match m with | [] => 0 | _ :: r => go r end in go (l ++ l)",
    );
    let text = folder.bllp(&["derive", "a.lmu", "f"]).stdout;
    assert!(
        text.split_once("Its local function go:")
            .is_some_and(|it| it.1.contains("⊢ go r :")),
        "{text}"
    );
    let json = folder
        .bllp(&["derive", "a.lmu", "f", "--format", "json"])
        .json();
    assert_eq!(json["locals"].as_array().unwrap().len(), 1);
    assert_eq!(json["locals"][0]["nodes"][0]["rule"], "abs");
}

#[test]
fn an_error_shows_the_lines_that_its_fix_would_write() {
    let output = Folder::with("a.lmu", "def f a =\r\n  if a = 1 then [1; 2] else []\r\n")
        .bllp(&["check", "a.lmu"]);
    assert!(
        output.stderr.contains("  if a == 1 then [1, 2] else []\n"),
        "{output:?}"
    );
}
