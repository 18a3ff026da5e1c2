//! While long work goes on. No test here waits for its end, which is far away.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, at, strings};
use serde_json::{Value, json};

const SLOW_DEFINITIONS: u64 = 2_000;
const QUICK: &str = "def quick = 1 + 1\n";

fn busy() -> Editor {
    let ty = "!{a + b + c + d + 1} Int -o Int";
    let slow = |n| format!("def slow{n} : {ty} costs {{(a + b + c + d)^14 + {n} + 1}} = \\x. x\n");
    let text: String = (0..SLOW_DEFINITIONS).map(slow).collect();
    Editor::with(&format!("{text}{QUICK}"))
}

fn progress(editor: &mut Editor, kind: &str) -> Value {
    let is_step = |message: &Value| message["params"]["value"]["kind"] == kind;
    editor.connection.wait(is_step)["params"].take()
}

#[test]
fn slow_definitions_hold_up_no_other() {
    let mut editor = busy();
    let judgement = editor.request("bllp/judgement", editor.place(MAIN, "quick"));
    assert_eq!(judgement["weight"], "1");
    let hover = editor.request("textDocument/hover", editor.place(MAIN, "quick"));
    assert_contains(&hover.to_string(), &["≤ 1 step"]);

    let hints = editor.hints_now(MAIN);
    let labels = strings(&hints, "label");
    assert!(labels.ends_with(&["≤ 1 step", "quick : Int"]));
    assert!(labels.len() < SLOW_DEFINITIONS as usize);
    editor.expect("workspace/inlayHint/refresh");
}

#[test]
fn an_error_is_published_before_the_slow_definitions_end() {
    let mut editor = busy();
    editor.replace(MAIN, "= 1 + 1", "= (1 +");
    let is_new = |message: &Value| message["params"]["version"] == 2;
    let published = editor.connection.wait(is_new)["params"].take();
    assert_eq!(strings(&published["diagnostics"], "code"), ["syntax"]);
    editor.set(MAIN, QUICK);
    assert!(editor.settle()["checked"].as_u64().unwrap() < SLOW_DEFINITIONS);
}

#[test]
fn long_work_reports_progress_and_an_edit_cancels_it() {
    let mut editor = busy();
    let token = editor.expect("window/workDoneProgress/create")["token"].take();
    assert_eq!(progress(&mut editor, "begin")["token"], token);
    assert_contains(&progress(&mut editor, "report").to_string(), &[" of "]);

    editor.set(MAIN, QUICK);
    assert_eq!(progress(&mut editor, "end")["token"], token);
    assert_eq!(editor.diagnostics(MAIN), json!([]));
    assert!(editor.settle()["checked"].as_u64().unwrap() < SLOW_DEFINITIONS);
}

#[test]
fn a_change_refreshes_another_file_that_is_still_being_checked() {
    let mut editor = busy();
    editor.open("lib.lmu", "def far = 1\n");
    editor.replace(MAIN, QUICK, "import lib def quick = far\n");
    let ask = |editor: &mut Editor| {
        editor.request("bllp/judgement", editor.place(MAIN, "quick"))["weight"].take()
    };
    assert_eq!(ask(&mut editor), "0");
    editor.connection.backlog.clear();
    editor.replace("lib.lmu", "1", "1 + 1");
    editor.expect("workspace/inlayHint/refresh");
    assert_eq!(ask(&mut editor), "1");
    editor.set(MAIN, QUICK);
    assert!(editor.settle()["checked"].as_u64().unwrap() < SLOW_DEFINITIONS);
}

#[test]
fn an_edit_ends_the_requests_that_wait_on_the_text_before_it() {
    let mut editor = busy();
    let mut params = editor.document(MAIN);
    params["range"] = json!({"start": at(0, 0), "end": at(1 << 30, 0)});
    let asked = [(); 20].map(|()| {
        let id = (editor.connection).ask("textDocument/inlayHint", params.clone());
        editor.splice(MAIN, 0, 0, " ");
        id
    });
    let codes = asked.map(|id| editor.connection.response(id)["error"]["code"].take());
    // On a busy machine, a request may have run out of patience before its edit was sent.
    assert!(codes.iter().all(|code| code.is_null() || code == -32801));
    assert!(codes.contains(&json!(-32801)));
}
