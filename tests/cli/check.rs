//! What `bllp check` reads and prints.

use crate::shell::{BLLP, Folder, check, run};
use serde_json::{Value, json};

const PROGRAM: &str = "assume z : X\n\n-- 𝛂\ndef 𝛂 x = x\ndef 𝛃 = 𝛂 oops\ndef user = 𝛃\n";

fn paths(report: &Value) -> Vec<&str> {
    let files = report["files"].as_array().unwrap();
    files
        .iter()
        .map(|file| file["path"].as_str().unwrap())
        .collect()
}

#[test]
fn json_has_the_promised_fields_and_counts_characters() {
    let output = Folder::with("a.lmu", PROGRAM).bllp(&["check", "a.lmu", "--format", "json"]);
    let mut report = output.json();
    let types = report["files"][0]["definitions"]
        .as_array_mut()
        .unwrap()
        .iter_mut();
    let types: Vec<_> = types.map(|definition| definition["type"].take()).collect();
    assert_eq!(types[0], "X -o X");
    let expected = json!({"version": 1, "files": [{"path": "a.lmu",
        "definitions": [
            {"name": "𝛂", "line": 4, "type": null, "weight": "1", "degree": 0,
             "variables": [], "growth": {"power": 0, "logs": 0}, "requires": [], "assumes": []},
            {"name": "𝛃", "line": 5, "type": null, "weight": null, "degree": null,
             "variables": [], "growth": null, "requires": [], "assumes": []},
            {"name": "user", "line": 6, "type": null, "weight": null, "degree": null,
             "variables": [], "growth": null, "requires": [], "assumes": []}],
        "diagnostics": [{"severity": "error", "code": "unbound-name", "message": "`oops` is not defined",
            "line": 5, "column": 11, "end_line": 5, "end_column": 15}]}]});
    assert_eq!((report, output.status, &*output.stderr), (expected, 1, ""));
}

#[test]
fn text_is_plain_in_a_pipe_and_coloured_on_request() {
    let folder = Folder::with("a.lmu", PROGRAM);
    let plain = folder.bllp(&["check", "a.lmu"]);
    insta::assert_snapshot!(format!("{}{}", plain.stdout, plain.stderr));
    let coloured = run(
        folder
            .command(BLLP, &["check", "a.lmu"])
            .env("CLICOLOR_FORCE", "1"),
        "",
    );
    assert!(coloured.stdout.contains('\x1b') && coloured.stderr.contains('\x1b'));
}

#[test]
fn a_folder_stands_for_its_source_files() {
    let folder = Folder::new();
    for name in [
        "my src/b.lmu",
        "my src/a/z.lmu",
        "my src/notes.txt",
        "my src/.git/c.lmu",
    ] {
        folder.write(name, "def main = 1");
    }
    let output = folder.bllp(&["check", "my src", "my src/b.lmu", "--format", "json"]);
    assert_eq!(paths(&output.json()), ["my src/a/z.lmu", "my src/b.lmu"]);
    assert_eq!(output.status, 0);
}

#[test]
fn standard_input_imports_from_the_current_folder() {
    let folder = Folder::with("mine.lmu", "import list def two = Cons 1 (Cons 2 Nil)");
    let mut command = folder.command(BLLP, &["check", "-", "--format", "json"]);
    let file = run(&mut command, "import mine def main = length two").checked();
    assert_eq!(file.weight("main"), Some("11"));
}

#[test]
fn an_error_in_an_import_is_reported_in_its_file() {
    let folder = Folder::with("src/a.lmu", "import b import list def main = broken");
    folder.write("src/b.lmu", "def broken = (");
    let output = folder.bllp(&["check", "src/a.lmu", "--format", "json"]);
    let report = output.json();
    assert_eq!(
        (paths(&report), output.status),
        (vec!["src/a.lmu", "src/b.lmu"], 1)
    );
    assert_eq!(report["files"][0]["diagnostics"], json!([]));
    assert_eq!(report["files"][1]["diagnostics"][0]["code"], "syntax");
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let output = Folder::with("a.lmu", "def main = 1").bllp(&["check", "gone.lmu", "a.lmu"]);
    assert_eq!(
        output.stderr,
        "error: cannot read `gone.lmu`: there is no such file\n"
    );
    assert_eq!(
        (output.status, &*output.stdout),
        (2, "main : Int\n  ≤ 0 steps\n")
    );
}

#[test]
fn head_has_no_weight_for_data() {
    let file = check("def id x = x def one = 1", "head");
    assert_eq!((file.weight("id"), file.weight("one")), (Some("1"), None));
}
