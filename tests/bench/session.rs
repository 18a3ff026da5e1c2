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
    /// Milliseconds from `didOpen` to the diagnostics.
    pub(crate) opening: f64,
}

impl<'a> Session<'a> {
    pub(crate) fn open(subject: &'a Subject<'a>, text: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let root = format!("file://{}", folder.path().display());
        let mut command = Command::new(subject.program);
        command.arg(subject.argument).stderr(Stdio::null());
        let mut connection = Connection::spawn(command.current_dir(&folder));
        let workspace = json!([{"uri": root, "name": "benchmark"}]);
        let diagnostics = json!({"publishDiagnostics": {"versionSupport": true}});
        let capabilities =
            json!({"textDocument": diagnostics, "experimental": {"bllpChecked": true}});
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
            opening: 0.0,
        };
        let document =
            json!({"uri": session.uri, "languageId": subject.language, "version": 0, "text": text});
        let (time, diagnostics) = session.time("didOpen", json!({"textDocument": document}));
        let mut diagnostics = diagnostics.as_array().unwrap().iter();
        let error = diagnostics.find(|diagnostic| diagnostic["severity"] == 1);
        assert_eq!(error, None, "the file must check");
        session.opening = time;
        session
    }

    /// Types in random definitions, and returns the milliseconds of each keystroke.
    pub(crate) fn type_keys(&mut self, count: usize) -> Vec<f64> {
        let (before, after) = self.subject.prepared;
        let mut times = Vec::new();
        while times.len() < count {
            let (line, column) = *self.rng.choice(&self.places).unwrap();
            self.edit(line, column, column, &format!("{before}{after}"));
            let mut cursor = column + before.len();
            for key in KEYS.chars() {
                times.push(self.edit(line, cursor, cursor, &key.to_string()));
                cursor += 1;
            }
            self.edit(line, column, cursor + after.len(), "");
        }
        times
    }

    fn edit(&mut self, line: usize, start: usize, end: usize, text: &str) -> f64 {
        self.version += 1;
        let at = |character| json!({"line": line, "character": character});
        let change = json!({"range": {"start": at(start), "end": at(end)}, "text": text});
        let document = json!({"uri": self.uri, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.time("didChange", params).0
    }

    fn time(&mut self, method: &str, params: Value) -> (f64, Value) {
        let start = Instant::now();
        (self.connection).notify(&format!("textDocument/{method}"), params);
        let mut wait = |method: &str| {
            let is_current = |message: &Value| message["params"]["version"] == self.version;
            (self.connection).wait(|message| message["method"] == method && is_current(message))
        };
        let mut published = wait("textDocument/publishDiagnostics");
        // In long work bllp also sends the errors found so far, which must not stop the clock.
        if self.subject.language == "lambda-mu" {
            wait("bllp/checked");
        }
        let time = start.elapsed().as_secs_f64() * 1000.0;
        self.connection.backlog.clear();
        (time, published["params"]["diagnostics"].take())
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
