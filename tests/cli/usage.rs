//! Help, bad usage and closed pipes.

use crate::shell::{BLLP, Folder};

#[test]
fn version_help_and_completions() {
    let folder = Folder::new();
    assert_eq!(
        folder.bllp(&["--version"]).stdout,
        format!("bllp {}\n", env!("CARGO_PKG_VERSION"))
    );
    let help = folder.bllp(&["--help"]).stdout;
    for command in [
        "check",
        "run",
        "reduce",
        "derive",
        "proof",
        "fmt",
        "lsp",
        "completions",
    ] {
        assert!(help.contains(&format!("\n  {command} ")), "{command}");
        assert_eq!(folder.bllp(&[command, "--help"]).status, 0);
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            folder
                .bllp(&["completions", shell])
                .stdout
                .contains("normalize"),
            "{shell}"
        );
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::with("a.lmu", "def one = 1");
    folder.write("empty/notes.txt", "");
    let usages: [&[&str]; 7] = [
        &[],
        &["check"],
        &["check", "a.lmu", "--cost", "dollars"],
        &["check", "empty"],
        &["fmt", "gone.lmu"],
        &["run", "a.lmu"],
        &["run", "empty"],
    ];
    for arguments in usages {
        let output = folder.bllp(arguments);
        assert!(
            output.status == 2 && !output.stderr.is_empty(),
            "{arguments:?}: {output:?}"
        );
    }
}

#[test]
fn a_closed_pipe_leaves_the_status_as_it_is() {
    let folder = Folder::with("good.lmu", "def main = (\\x. x) (\\y. y)");
    folder.write("bad.lmu", "def main = oops");
    let commands: [(&[&str], i32); 9] = [
        (&["check", "good.lmu"], 0),
        (&["check", "good.lmu", "--format", "json"], 0),
        (&["check", "bad.lmu"], 1),
        (&["run", "good.lmu", "--trace"], 0),
        (&["reduce", "good.lmu", "--trace"], 0),
        (&["derive", "good.lmu"], 0),
        (&["fmt", "--check", "good.lmu"], 1),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
    ];
    for (arguments, expected) in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(BLLP, arguments);
        let status = command
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap();
        assert_eq!(status.code(), Some(expected), "{arguments:?}");
    }
}
