//! The examples in README.md, docs/ and the walkthrough of the VS Code extension.
//!
//! An `lmu` block checks clean, and an `lmu-error` block does not. If its first line is a comment
//! such as `-- sort.lmu`, later blocks of its page can use that file, as they can `examples/` and
//! `tests/cases/`. In a `console` block each `$ bllp` line is followed by its output and then its
//! errors, where a line that is only `…` stands for any lines.

use crate::shell::{Folder, root};
use std::fs;
use std::path::Path;

/// The language and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, String)> {
    let mut lines = page.lines();
    let mut blocks = Vec::new();
    while let Some((indent, language)) = lines.find_map(|line| line.split_once("```")) {
        let inside = lines.by_ref().take_while(|line| line.trim() != "```");
        let inside = inside.map(|line| format!("{}\n", line.strip_prefix(indent).unwrap_or(line)));
        blocks.push((language, inside.collect()));
    }
    blocks
}

fn copy_into(folder: &Folder, path: &Path) {
    match fs::read_dir(root().join(path)) {
        Ok(entries) => {
            entries.for_each(|entry| copy_into(folder, &path.join(entry.unwrap().file_name())))
        }
        Err(_) => folder.write(path.to_str().unwrap(), fs::read(root().join(path)).unwrap()),
    }
}

fn fits(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        [line, rest @ ..] if line.trim() == "…" => {
            (0..=found.len()).any(|at| fits(rest, &found[at..]))
        }
        [line, rest @ ..] => found.first() == Some(line) && fits(rest, &found[1..]),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_matches('\n').lines().map(str::trim_end).collect()
}

/// One entry for each example of the page: what is wrong with it, if anything.
fn try_page(page: &str) -> Vec<Option<String>> {
    let folder = Folder::new();
    for shipped in ["examples", "tests/cases"] {
        copy_into(&folder, Path::new(shipped));
    }
    let mut faults = Vec::new();
    for (language, text) in blocks(page) {
        if let Some(status) = ["lmu", "lmu-error"]
            .iter()
            .position(|&name| name == language)
        {
            let title = text
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("-- "));
            let name = title
                .filter(|name| name.ends_with(".lmu"))
                .unwrap_or("example.lmu");
            folder.write(name, &text);
            let output = folder.bllp(&["check", name]);
            faults
                .push((output.status != status as i32).then(|| format!("{text}{}", output.stderr)));
        } else if language == "console" {
            for session in format!("\n{text}")
                .split("\n$ ")
                .filter_map(|s| s.strip_prefix("bllp "))
            {
                let (command, expected) = session.split_once('\n').unwrap_or((session, ""));
                let output = folder.bllp(&command.split_whitespace().collect::<Vec<_>>());
                let found = output.stdout + &output.stderr;
                let is_right = fits(&lines(expected), &lines(&found));
                faults.push((!is_right).then(|| format!("$ bllp {command}\n{found}")));
            }
        }
    }
    faults
}

#[test]
fn every_example_holds() {
    let docs = ["docs", "editors/vscode/walkthrough"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(root().join(folder)).unwrap())
        .map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|e| e == "md"));
    let (mut tried, mut report) = (0, String::new());
    for path in pages.chain([root().join("README.md")]) {
        for fault in try_page(&fs::read_to_string(&path).unwrap()) {
            tried += 1;
            report.extend(fault.map(|fault| format!("\n{}:\n{fault}", path.display())));
        }
    }
    assert!(tried > 0 && report.is_empty(), "{report}");
}

#[test]
fn a_wrong_example_is_noticed() {
    let page = "```lmu\ndef a = b\n```\n```lmu-error\n-- one.lmu\ndef a = 1\n```\n\
                ```console\n$ bllp check one.lmu\na : Bool\n…\n$ bllp check one.lmu\na : Int\n…\n```\n";
    let are_wrong: Vec<_> = try_page(page).iter().map(Option::is_some).collect();
    assert_eq!(are_wrong, [true, true, true, false]);
}
