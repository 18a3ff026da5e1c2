//! Runs the binary in a folder of its own.

use serde_json::Value;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub(crate) const BLLP: &str = env!("CARGO_BIN_EXE_bllp");

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn case(name: &str) -> String {
    fs::read_to_string(root().join("tests/cases").join(name)).unwrap()
}

pub(crate) struct Folder(TempDir);

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, bytes);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn bllp(&self, arguments: &[&str]) -> Output {
        run(&mut self.command(BLLP, arguments), "")
    }
}

pub(crate) fn run(command: &mut Command, stdin: &str) -> Output {
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(stdin.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    Output {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr,
    }
}

impl Output {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }

    /// The first file of a check in JSON, whose status must agree with its diagnostics.
    pub(crate) fn checked(&self) -> Checked {
        let file = Checked(self.json()["files"][0].clone());
        assert_eq!(
            self.status,
            i32::from(!file.diagnostics().is_empty()),
            "{self:?}"
        );
        file
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Checked(Value);

pub(crate) fn check(text: impl AsRef<[u8]>, model: &str) -> Checked {
    let arguments = ["check", "a.lmu", "--format", "json", "--cost", model];
    Folder::with("a.lmu", text).bllp(&arguments).checked()
}

impl Checked {
    pub(crate) fn definitions(&self) -> &[Value] {
        self.0["definitions"].as_array().unwrap()
    }

    pub(crate) fn diagnostics(&self) -> &[Value] {
        self.0["diagnostics"].as_array().unwrap()
    }

    pub(crate) fn codes(&self) -> Vec<&str> {
        self.diagnostics()
            .iter()
            .map(|d| d["code"].as_str().unwrap())
            .collect()
    }

    pub(crate) fn weight(&self, name: &str) -> Option<&str> {
        let found = self.definitions().iter().find(|d| d["name"] == name);
        found.unwrap_or_else(|| panic!("no `{name}`"))["weight"].as_str()
    }

    #[track_caller]
    pub(crate) fn assert_all_bounded(&self) {
        assert_eq!(self.diagnostics(), [Value::Null; 0]);
        for definition in self.definitions() {
            assert!(definition["weight"].is_string(), "{definition}");
        }
    }
}
