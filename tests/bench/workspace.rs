//! The measures that need no peer: many files, many users, long checks and long answers.

use crate::connection::Connection;
use crate::session::memory;
use crate::{percentile, programs};
use serde_json::{Value, json};
use std::process::Command;
use std::time::Instant;
use tempfile::TempDir;

const SHARP: &str = include_str!("../cases/sharp.lmu");
const LINES_ON_SCREEN: usize = 31;

pub(crate) fn print_table() {
    let rows = [chain(), users(), backlog(), sharp(), long_answers()].concat();
    println!("\n| measure | target | figure |\n|---|---|---|");
    for [measure, target, figure] in rows {
        println!("| {measure} | {target} | {figure} |");
    }
}

type Rows = Vec<[String; 3]>;

fn row(measure: &str, target: &str, figure: String) -> [String; 3] {
    eprintln!("{measure}: {figure}");
    [measure.to_owned(), target.to_owned(), figure]
}

/// `bllp lsp` in a folder of its own, with a client like VS Code.
struct Client {
    connection: Connection,
    folder: TempDir,
    version: u64,
}

impl Client {
    fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let mut connection = Connection::spawn(Command::new(crate::bllp()).arg("lsp"));
        let refresh = json!({"refreshSupport": true});
        let capabilities = json!({
            "workspace": {"inlayHint": refresh, "codeLens": refresh},
            "textDocument": {
                "inlayHint": {"resolveSupport": {"properties": ["tooltip", "textEdits"]}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
        });
        let root = format!("file://{}", folder.path().display());
        connection.request(
            "initialize",
            json!({"capabilities": capabilities, "rootUri": root}),
        );
        connection.notify("initialized", json!({}));
        Self {
            connection,
            folder,
            version: 0,
        }
    }

    fn with(text: &str) -> Self {
        let mut client = Self::start();
        let mut params = client.document("main");
        let document = &mut params["textDocument"];
        (document["languageId"], document["version"]) = ("lambda-mu".into(), 0.into());
        document["text"] = text.into();
        client.connection.notify("textDocument/didOpen", params);
        client
    }

    fn document(&self, name: &str) -> Value {
        let uri = format!("file://{}/{name}.lmu", self.folder.path().display());
        json!({"textDocument": {"uri": uri}})
    }

    fn insert(&mut self, line: usize, column: usize, text: &str) {
        self.version += 1;
        let (mut params, place) = (self.document("main"), at(line, column));
        params["textDocument"]["version"] = self.version.into();
        params["contentChanges"] = json!([{"range": {"start": place, "end": place}, "text": text}]);
        self.connection.notify("textDocument/didChange", params);
    }

    fn ask_for_hints(&mut self, first: usize, count: usize) -> u64 {
        let mut params = self.document("main");
        params["range"] = json!({"start": at(first, 0), "end": at(first + count, 0)});
        self.connection.ask("textDocument/inlayHint", params)
    }

    fn hints(&mut self, first: usize, count: usize) -> Value {
        let id = self.ask_for_hints(first, count);
        self.connection.response(id)["result"].take()
    }

    fn settle(&mut self) {
        self.connection.request("bllp/status", Value::Null);
        self.connection.backlog.clear();
    }
}

fn at(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

fn milliseconds(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}

fn median<const N: usize>(mut measure: impl FnMut() -> f64) -> f64 {
    percentile(&mut [(); N].map(|()| measure()), 50)
}

/// Each file imports the one before, and uses its definition and that of the first.
fn chain() -> Rows {
    const METHODS: [&str; 3] = [
        "textDocument/references",
        "textDocument/rename",
        "workspace/symbol",
    ];
    let [small, large] = [1_000, 2_000].map(|count| {
        let mut client = Client::start();
        for n in 0..count {
            let text = match n {
                0 => "def f0 x = x\n".to_owned(),
                _ => format!("import m{0}\ndef f{n} x = f{0} x + f0 1\n", n - 1),
            };
            std::fs::write(client.folder.path().join(format!("m{n}.lmu")), text).unwrap();
        }
        let mut params = client.document("m0");
        (params["position"], params["context"]) = (at(0, 4), json!({"includeDeclaration": true}));
        (params["newName"], params["query"]) = ("first".into(), "f1".into());
        let mut time = |method| {
            let start = Instant::now();
            assert!(!client.connection.request(method, params.clone()).is_null());
            milliseconds(start)
        };
        (
            time(METHODS[0]),
            METHODS.map(|method| median::<5>(|| time(method))),
        )
    });
    let figure = |small: f64, large: f64| format!("{small:.0} → {large:.0} ms");
    let mut rows = vec![row(
        "first references, 1,000 → 2,000 files in a chain",
        "linear",
        figure(small.0, large.0),
    )];
    for (at, name) in ["references", "rename", "symbols"].into_iter().enumerate() {
        let measure = format!("{name} again, with nothing changed");
        rows.push(row(&measure, "100 ms", figure(small.1[at], large.1[at])));
    }
    rows
}

fn users() -> Rows {
    let [few, many] = [30, 10_000].map(|count| {
        let mut client = Client::with(&programs::users(count));
        let mut steps = 2;
        median::<21>(|| {
            client.settle();
            steps += 1;
            let start = Instant::now();
            client.insert(0, "def base x = x".len(), " + 1");
            let hints = client.hints(0, LINES_ON_SCREEN);
            let time = milliseconds(start);
            let bound = format!("≤ {} steps", steps + 2);
            assert_eq!(hints.to_string().matches(&bound).count(), 30, "{hints}");
            time
        })
    });
    let measure = "hints on screen after a bound changes, 30 → 10,000 users";
    vec![row(measure, "3×", crate::growth(few, many, 1, "ms"))]
}

fn backlog() -> Rows {
    let mut client = Client::with(&format!("def quick = 1\n{}", programs::slow(1_000)));
    client.hints(0, 0);
    let start = Instant::now();
    for _ in 0..100 {
        client.insert(0, "def quick = 1".len(), " + 1");
        client.ask_for_hints(0, 1_000);
    }
    let mut params = client.document("main");
    params["position"] = at(0, 5);
    client.connection.request("textDocument/definition", params);
    let measure = "100 keystrokes, each with a request for hints, during long checks";
    vec![row(
        measure,
        "300 ms",
        format!("{:.0} ms", milliseconds(start)),
    )]
}

/// A keystroke is a space after the keyword, which is enough to have the definition checked again.
fn sharp() -> Rows {
    let mut client = Client::with(SHARP);
    let (mut first, mut last) = ((0.0, ""), (0.0, ""));
    for (line, text) in SHARP.lines().enumerate() {
        let Some(name) = text
            .strip_prefix("def ")
            .and_then(|rest| rest.split(' ').next())
        else {
            continue;
        };
        let times = [(); 3].map(|()| {
            client.settle();
            let start = Instant::now();
            client.insert(line, "def".len(), " ");
            client.hints(line, 1);
            let first = milliseconds(start);
            let mut params = client.document("main");
            params["name"] = name.into();
            client.connection.request("bllp/plot", params);
            [first, milliseconds(start)]
        });
        for (at, slowest) in [&mut first, &mut last].into_iter().enumerate() {
            let time = percentile(&mut times.map(|pair| pair[at]), 50);
            if time > slowest.0 {
                *slowest = (time, name);
            }
        }
    }
    let figure = |(time, name): (f64, &str)| format!("{time:.0} ms, in `{name}`");
    vec![
        row(
            "slowest keystroke in `sharp.lmu`, first answer",
            "16 ms",
            figure(first),
        ),
        row("the same, final bound", "200 ms", figure(last)),
    ]
}

fn long_answers() -> Rows {
    let mut client = Client::with(&programs::one_liners(100_000));
    client.settle();
    let checked = memory(&client.connection, "VmRSS");
    for method in ["semanticTokens/full", "documentSymbol", "codeLens"] {
        let params = client.document("main");
        client
            .connection
            .request(&format!("textDocument/{method}"), params);
    }
    client.settle();
    let [after, peak] = ["VmRSS", "VmHWM"].map(|field| memory(&client.connection, field));
    let measure = "memory for 100,000 definitions → after tokens, symbols and lenses";
    vec![row(
        measure,
        "400 MB",
        format!("{checked:.0} → {after:.0} MB, peak {peak:.0}"),
    )]
}
