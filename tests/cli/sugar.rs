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
