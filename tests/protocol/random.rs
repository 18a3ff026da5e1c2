//! Seeded random edits and requests.

use crate::editor::{Editor, MAIN};
use crate::text::{at, position};
use fastrand::Rng;
use serde_json::{Value, json};

const START: &str = "\
import lib
data List A = Nil | Cons A (List A)
type Endo{n} A = !{n} A -o A
assume z : X
-- Counts. 𝛂
def length l = match l with | Nil => 0 | Cons _ xs => 1 + length xs end
def callcc = λx.μα.[α](x)λy.μβ.[α]y\r
def double : Endo{2} Int costs {2} = \\x. x + x
def main = let! n = length (Cons one Nil) in if n < 2 then double n else 0
";
const LIB: &str = "def one = 1\ndef id x = x\n";
const PIECES: [&str; 40] = [
    "",
    "",
    " ",
    "\n",
    "\r\n",
    "\r",
    "def ",
    "\ndef f = ",
    "data ",
    "import lib\n",
    "import main\n",
    "calculus paper\n",
    "--",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "λ",
    "mu a. ",
    "x",
    " one ",
    " id ",
    "length ",
    "Nil",
    " + 1",
    "=",
    "|",
    "=>",
    " end",
    "match ",
    "let ",
    " in ",
    ":",
    "-o",
    "@(",
    "𝛂",
    "😀",
    "e\u{301}",
];
const METHODS: [&str; 24] = [
    "textDocument/hover",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/selectionRange",
    "textDocument/semanticTokens/full",
    "textDocument/semanticTokens/range",
    "textDocument/formatting",
    "textDocument/rangeFormatting",
    "textDocument/codeAction",
    "textDocument/codeLens",
    "textDocument/inlayHint",
    "bllp/judgement",
    "bllp/derivation",
    "bllp/shares",
    "bllp/plot",
    "bllp/run",
    "bllp/trace",
];

fn open(lib: &str, main: &str) -> Editor {
    let mut editor = Editor::new();
    editor.open("lib.lmu", lib);
    editor.open(MAIN, main);
    editor
}

/// Offsets that a client can name: not inside a character, nor inside a CRLF.
fn offsets(text: &str) -> Vec<usize> {
    let is_inside_crlf = |at| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    (0..=text.len())
        .filter(|&at| text.is_char_boundary(at) && !is_inside_crlf(at))
        .collect()
}

fn edit(editor: &mut Editor, rng: &mut Rng) {
    let (name, start) = if rng.u8(..6) == 0 {
        ("lib.lmu", LIB)
    } else {
        (MAIN, START)
    };
    // Without a fresh start now and then, nothing would be left to check.
    if rng.u8(..8) == 0 {
        return editor.set(name, start);
    }
    let offsets = offsets(&editor.text(name));
    let first = rng.usize(..offsets.len());
    let last = (first + [0, 0, 1, 3, 40][rng.usize(..5)]).min(offsets.len() - 1);
    editor.splice(
        name,
        offsets[first],
        offsets[last],
        rng.choice(PIECES).unwrap(),
    );
}

fn request(editor: &mut Editor, rng: &mut Rng) {
    let text = editor.text(MAIN);
    let offsets = offsets(&text);
    let mut place = || match rng.u8(..10) {
        0 => at(rng.usize(..20), rng.usize(..200)),
        _ => position(&text, *rng.choice(&offsets).unwrap()),
    };
    let params = json!({
        "textDocument": {"uri": editor.uri(MAIN)},
        "position": place(),
        "positions": [place()],
        "range": {"start": place(), "end": place()},
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": 2, "insertSpaces": true},
        "newName": rng.choice(["x", "A", "one", "fresh", "Nil"]),
        "fuel": 1000,
        "count": 20,
    });
    let method = rng.choice(METHODS).unwrap();
    let id = editor.connection.ask(method, params.clone());
    let response = editor.connection.response(id);
    let is_refused_rename = method.ends_with("ename") && response["error"]["code"] == -32803;
    assert!(
        response.get("error").is_none() || is_refused_rename,
        "{method} {params}\n{text:?}\n{response}"
    );
}

/// All that the editor shows, without the name of its folder.
fn state(editor: &mut Editor) -> String {
    let mut shown: Vec<Value> = Vec::new();
    for name in ["lib.lmu", MAIN] {
        shown.extend([editor.diagnostics(name), editor.hints(name)]);
    }
    shown.extend(
        ["semanticTokens/full", "documentSymbol", "codeLens"].map(|method| editor.ask(method)),
    );
    format!("{:#}", Value::from(shown)).replace(&editor.uri(""), "")
}

#[test]
fn random_edits_end_in_the_state_of_a_fresh_open() {
    let mut rng = Rng::with_seed(2);
    let mut editor = open(LIB, START);
    for _ in 0..100 {
        for _ in 0..rng.usize(1..8) {
            edit(&mut editor, &mut rng);
        }
        let (lib, main) = (editor.text("lib.lmu"), editor.text(MAIN));
        let (edited, fresh) = (state(&mut editor), state(&mut open(&lib, &main)));
        let difference = edited.lines().zip(fresh.lines()).find(|(a, b)| a != b);
        assert!(edited == fresh, "{difference:?}\n{lib:?}\n{main:?}");
    }
}

#[test]
fn ten_thousand_edits_and_requests_are_all_answered() {
    let mut rng = Rng::with_seed(7);
    let mut editor = open(LIB, START);
    for _ in 0..10_000 / 2 {
        edit(&mut editor, &mut rng);
        request(&mut editor, &mut rng);
        let backlog = &mut editor.connection.backlog;
        assert!(
            backlog
                .iter()
                .all(|message| message["method"] != "window/showMessage"),
            "{backlog:?}"
        );
        backlog.clear();
    }
    editor.set("lib.lmu", LIB);
    editor.set(MAIN, START);
    assert_eq!(state(&mut editor), state(&mut open(LIB, START)));
}
