//! A language server as a child process, and the messages to and from it.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub(crate) struct Connection {
    pub(crate) server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    last_id: u64,
    /// What came while waiting for something else, oldest first.
    pub(crate) backlog: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub(crate) configuration: Value,
    /// Whether the server's requests go unanswered.
    pub(crate) is_mute: bool,
}

impl Connection {
    pub(crate) fn spawn(command: &mut Command) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = piped.spawn().expect("the server starts");
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while read_message(&mut stdout).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        Self {
            input: server.stdin.take().unwrap(),
            server,
            output,
            last_id: 0,
            backlog: Vec::new(),
            configuration: Value::Null,
            is_mute: false,
        }
    }

    pub(crate) fn send_bytes(&mut self, body: &[u8]) {
        let mut frame = format!("Content-Length: {}\r\n\r\n", body.len()).into_bytes();
        frame.extend_from_slice(body);
        self.input.write_all(&frame).expect("the server reads");
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_bytes(&serde_json::to_vec(&message).unwrap());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        let mut message = json!({"method": method});
        message["params"] = params;
        self.send(message);
    }

    /// Sends a request and returns its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// Takes the first message that fits. Requests from the server are answered on the way.
    pub(crate) fn wait(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.backlog.iter().position(&fits) {
            return self.backlog.remove(at);
        }
        loop {
            let message = (self.output.recv_timeout(PATIENCE)).expect("the server answers");
            if let (Some(id), Some(method)) = (message.get("id"), message.get("method"))
                && !self.is_mute
            {
                let result = match message["params"]["items"].as_array() {
                    Some(items) if method == "workspace/configuration" => {
                        vec![self.configuration.clone(); items.len()].into()
                    }
                    _ if method == "window/showDocument" => json!({"success": true}),
                    _ => Value::Null,
                };
                self.send(json!({"id": id, "result": result}));
            }
            if fits(&message) {
                return message;
            }
            self.backlog.push(message);
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut length = 0;
    for line in output.by_ref().lines() {
        let line = line.ok()?;
        if line.is_empty() {
            let mut body = Vec::new();
            output.take(length).read_to_end(&mut body).ok()?;
            return serde_json::from_slice(&body).ok();
        }
        if let Some(value) = line.strip_prefix("Content-Length: ") {
            length = value.parse().ok()?;
        }
    }
    None
}
