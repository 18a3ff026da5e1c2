//! One server with one open file, and a stopwatch.

use crate::connection::Connection;
use fastrand::Rng;
use serde_json::{Value, json};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;

/// Typed after a `1`. The `+` breaks the definition; the next key repairs it with a new cost.
const KEYS: &str = "23+45";

/// A server, and where to type in its language.
pub(crate) struct Subject<'a> {
    pub(crate) program: &'a Path,
    pub(crate) argument: &'a str,
    pub(crate) language: &'a str,
    pub(crate) file: &'a str,
    /// The column of a line at which `prepared` can be inserted, if there is one.
    pub(crate) place: fn(&str) -> Option<usize>,
    /// Before and after the cursor. The first ends in a number.
    pub(crate) prepared: (&'a str, &'a str),
}

pub(crate) struct Session<'a> {
    subject: &'a Subject<'a>,
    connection: Connection,
    uri: String,
    version: u64,
    places: Vec<(usize, usize)>,
    rng: Rng,
    _folder: TempDir,
    pub(crate) opening: Times,
}

/// Milliseconds from a message to its results. For ty they are the same.
#[derive(Clone, Copy, Default)]
pub(crate) struct Times {
    /// All errors are published, and each definition has a bound.
    pub(crate) first: f64,
    /// The bounds are as tight as they get, and the advice is published. NaN if it was not awaited.
    pub(crate) last: f64,
}

/// What the client waits for before its next message.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Until {
    First,
    Last,
}

impl<'a> Session<'a> {
    pub(crate) fn open(subject: &'a Subject<'a>, text: &str, until: Until) -> Self {
        let folder = TempDir::new().unwrap();
        let root = format!("file://{}", folder.path().display());
        let mut command = Command::new(subject.program);
        command.arg(subject.argument).stderr(Stdio::null());
        let mut connection = Connection::spawn(command.current_dir(&folder));
        let workspace = json!([{"uri": root, "name": "benchmark"}]);
        let diagnostics = json!({"publishDiagnostics": {"versionSupport": true}});
        let capabilities = json!({"textDocument": diagnostics, "experimental": {"bllpDecided": true, "bllpChecked": true}});
        let hello = json!({"capabilities": capabilities, "workspaceFolders": workspace});
        connection.request("initialize", hello);
        connection.notify("initialized", json!({}));
        let places = text.lines().enumerate();
        let mut session = Self {
            subject,
            connection,
            uri: format!("{root}/{}", subject.file),
            version: 0,
            places: (places.filter_map(|(at, line)| Some((at, (subject.place)(line)?)))).collect(),
            rng: Rng::with_seed(1),
            _folder: folder,
            opening: Times::default(),
        };
        let document =
            json!({"uri": session.uri, "languageId": subject.language, "version": 0, "text": text});
        let (time, diagnostics) = session.time("didOpen", json!({"textDocument": document}), until);
        let mut diagnostics = diagnostics.as_array().unwrap().iter();
        let error = diagnostics.find(|diagnostic| diagnostic["severity"] == 1);
        assert_eq!(error, None, "the file must check");
        session.opening = time;
        session
    }

    /// Types in random definitions, and returns the times of each keystroke.
    pub(crate) fn type_keys(&mut self, count: usize, until: Until) -> Vec<Times> {
        let (before, after) = self.subject.prepared;
        let mut times = Vec::new();
        while times.len() < count {
            let (line, column) = *self.rng.choice(&self.places).unwrap();
            self.edit(line, column, column, &format!("{before}{after}"), until);
            let mut cursor = column + before.len();
            for key in KEYS.chars() {
                times.push(self.edit(line, cursor, cursor, &key.to_string(), until));
                cursor += 1;
            }
            self.edit(line, column, cursor + after.len(), "", until);
        }
        times
    }

    fn edit(&mut self, line: usize, start: usize, end: usize, text: &str, until: Until) -> Times {
        self.version += 1;
        let at = |character| json!({"line": line, "character": character});
        let change = json!({"range": {"start": at(start), "end": at(end)}, "text": text});
        let document = json!({"uri": self.uri, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.time("didChange", params, until).0
    }

    fn time(&mut self, method: &str, params: Value, until: Until) -> (Times, Value) {
        let start = Instant::now();
        (self.connection).notify(&format!("textDocument/{method}"), params);
        let (mut first, mut diagnostics) = (None, Value::Null);
        // In long work bllp also sends the errors found so far, which must not stop the clock.
        let is_staged = self.subject.language == "lambda-mu";
        let times = loop {
            let is_current = |message: &Value| message["params"]["version"] == self.version;
            let mut message = self.connection.wait(is_current);
            let time = start.elapsed().as_secs_f64() * 1000.0;
            if message["method"] == "textDocument/publishDiagnostics" {
                diagnostics = message["params"]["diagnostics"].take();
            }
            if message["method"] == "bllp/checked" || !is_staged {
                break Times {
                    first: first.unwrap_or(time),
                    last: time,
                };
            }
            if message["method"] == "bllp/decided" {
                let first = *first.get_or_insert(time);
                if until == Until::First {
                    break Times {
                        first,
                        last: f64::NAN,
                    };
                }
            }
        };
        self.connection.backlog.clear();
        (times, diagnostics)
    }

    /// Waits until bllp has nothing left to do.
    pub(crate) fn settle(&mut self) {
        self.connection.request("bllp/status", Value::Null);
        self.connection.backlog.clear();
    }

    pub(crate) fn memory(&self, field: &str) -> f64 {
        memory(&self.connection, field)
    }
}

/// Megabytes: `VmRSS` is resident now, and `VmHWM` is its peak.
pub(crate) fn memory(connection: &Connection, field: &str) -> f64 {
    let path = format!("/proc/{}/status", connection.server.id());
    let status = std::fs::read_to_string(path).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    let kibibytes: f64 = line.split_whitespace().nth(1).unwrap().parse().unwrap();
    kibibytes * 1024.0 / 1e6
}
