//! Seeded random work on several files and links, in the editor and behind its back.

use crate::editor::{Editor, capabilities};
use crate::text::{at, list};
use fastrand::Rng;
use serde_json::{Value, json};
use std::fs;

const NAMES: [&str; 7] = [
    "a/main.lmu",
    "b/main.lmu",
    "a/mid.lmu",
    "a/lib.lmu",
    "a/list.lmu",
    "a/alias.lmu",
    "b/lib.lmu",
];
/// The last names may be links, to any of these.
const LINKS: [(&str, [&str; 2]); 2] = [
    ("a/alias.lmu", ["lib.lmu", "mid.lmu"]),
    ("b/lib.lmu", ["../a/lib.lmu", "../a/mid.lmu"]),
];

fn random_text(rng: &mut Rng, name: &str) -> String {
    let imports: &[&str] = match name {
        "a/main.lmu" | "b/main.lmu" => &["mid", "lib", "lib", "alias", "list"],
        "a/mid.lmu" => &["lib", "lib", "alias", "list"],
        _ => &["list", "list", "list", "mid"],
    };
    let mut text = String::new();
    for _ in 0..rng.usize(..=2) + usize::from(name.ends_with("main.lmu")) {
        text += &format!("import {}\n", rng.choice(imports).unwrap());
    }
    let bodies = [
        "1",
        "1 + 1",
        "1 + 1 + 1",
        "k",
        "k + j",
        "j + 1",
        "length Nil",
        "1 + True",
        "(",
    ];
    for name in ["k", "j", "main"] {
        if rng.bool() {
            text += &format!("def {name} = {}\n", rng.choice(bodies).unwrap());
        }
    }
    text
}

struct Session {
    editor: Editor,
    hello: Value,
    has_watcher: bool,
    /// Those that were edited last come first, then the rest as they were opened.
    open: Vec<&'static str>,
    log: Vec<String>,
}

impl Session {
    fn step(&mut self, rng: &mut Rng) {
        let name = rng.choice(NAMES).unwrap();
        let (text, is_open) = (random_text(rng, name), self.open.contains(&name));
        let path = self.editor.folder.path().join(name);
        let targets = LINKS.iter().find(|(link, _)| *link == name);
        let choice = rng.u8(..10);
        self.log.push(format!("{choice} {name} {text:?}"));
        match choice {
            0..3 if is_open => {
                self.editor.set(name, &text);
                self.open.retain(|other| *other != name);
                return self.open.insert(0, name);
            }
            // Of three buffers for one file, either of two may take over from the third.
            0..3 if targets.is_some() && LINKS.iter().any(|(l, _)| self.open.contains(l)) => return,
            0..3 => {
                self.editor.open(name, &text);
                return self.open.push(name);
            }
            3 if is_open => {
                self.editor.close(name);
                return self.open.retain(|other| *other != name);
            }
            3 | 4 => return self.request(rng),
            5 | 6 if !is_open && targets.is_some() => {
                let target = rng.choice(targets.unwrap().1).unwrap();
                self.log.push(format!("  to {target}"));
                self.editor.link(name, target);
            }
            7 if !(is_open && targets.is_some()) => drop(fs::remove_file(path)),
            8 if targets.is_none() => {
                self.editor.save("new", &text);
                fs::rename(self.editor.folder.path().join("new"), path).unwrap();
            }
            _ => self.editor.save(name, &text),
        }
        if self.has_watcher {
            let changes = json!({"changes": [{"uri": self.editor.uri(name), "type": 2}]});
            (self.editor).notify("workspace/didChangeWatchedFiles", changes);
        }
    }

    /// A rename must edit each real file at most once.
    fn request(&mut self, rng: &mut Rng) {
        let name = NAMES[rng.usize(..2)];
        let mut params = self.editor.document(name);
        params["position"] = at(rng.usize(..4), 4 * rng.usize(1..3));
        (params["newName"], params["query"]) = ("fresh".into(), "k".into());
        params["context"] = json!({"includeDeclaration": true});
        let methods = [
            "textDocument/rename",
            "textDocument/references",
            "workspace/symbol",
        ];
        let method = rng.choice(methods).unwrap();
        self.log.push(format!("  {method} {params}"));
        let id = self.editor.connection.ask(method, params);
        let response = self.editor.connection.response(id);
        let code = &response["error"]["code"];
        assert!(code.is_null() || code == -32803, "{response}");
        let edited = response["result"]["changes"]
            .as_object()
            .into_iter()
            .flatten();
        let real = edited.filter_map(|(uri, _)| fs::canonicalize(&uri["file://".len()..]).ok());
        let mut real: Vec<_> = real.collect();
        real.sort();
        assert!(real.windows(2).all(|pair| pair[0] != pair[1]), "{response}");
    }

    fn compare_with_a_fresh_server(&mut self) {
        let mut fresh = Editor::start_in(self.editor.folder.clone(), self.hello.clone());
        for name in &self.open {
            fresh.open(name, &self.editor.text(name));
        }
        let shown = |editor: &mut Editor, name| {
            let mut diagnostics = editor.diagnostics(name);
            // A closed file may be pointed at by any of its names.
            for diagnostic in diagnostics.as_array_mut().unwrap() {
                let related = diagnostic["relatedInformation"].as_array_mut();
                for place in related.into_iter().flatten() {
                    place["location"]["uri"].take();
                }
            }
            let hints = editor.hints(name);
            let labels = list(&hints)
                .iter()
                .map(|it| [&it["position"], &it["label"]]);
            json!([diagnostics, Vec::from_iter(labels)]).to_string()
        };
        for name in &self.open {
            let [edited, fresh] = [&mut self.editor, &mut fresh].map(|it| shown(it, name));
            assert_eq!(edited, fresh, "{name} after\n{}", self.log.join("\n"));
        }
    }
}

fn work(has_watcher: bool) {
    let seed = std::env::var("BLLP_SEED").map_or(0, |seed| seed.parse().unwrap());
    let rng = &mut Rng::with_seed(2 * seed + u64::from(has_watcher));
    let mut hello = json!({"capabilities": capabilities()});
    hello["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] =
        has_watcher.into();
    for _ in 0..3 {
        let editor = Editor::start(hello.clone());
        for name in &NAMES[..4] {
            editor.save(name, &random_text(rng, name));
        }
        let mut session = Session {
            editor,
            hello: hello.clone(),
            has_watcher,
            open: Vec::new(),
            log: Vec::new(),
        };
        for _ in 0..10 {
            for _ in 0..rng.usize(1..12) {
                session.step(rng);
            }
            session.compare_with_a_fresh_server();
        }
    }
}

#[test]
fn with_a_watcher_the_state_is_that_of_a_fresh_server() {
    work(true);
}

#[test]
fn without_a_watcher_the_state_is_that_of_a_fresh_server() {
    work(false);
}
