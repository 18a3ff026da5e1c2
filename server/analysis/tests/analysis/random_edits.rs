//! Whatever the edits, and however they overlap with checks, the state is that of a fresh open.

use crate::project::{Project, status};
use bllp_analysis::{File, Report};
use fastrand::Rng;
use std::fmt::Write;

const FILES: [(&str, &str); 2] = [
    (
        "main",
        "import other\n\n-- A.\ndef a = b + c\ndef b = c\ndef c = d\n\n-- E.\n-- More.\n\
         def e n = match n with | Z => a | S p => f p end def f n = e n\ntype M = N\n\
         def g : M -> Int = e\n",
    ),
    (
        "other",
        "data N = Z | S N\ndef d = 1\nassume z : X\ndef h x = z\n",
    ),
];

const INSERTIONS: [&str; 34] = [
    "",
    "",
    " ",
    "\n",
    "\r",
    "\n\n",
    "--",
    "-- c\n",
    "-",
    "def",
    " data ",
    "data Y = Why\n",
    "d",
    "λ",
    "(",
    " + a",
    " + b",
    " + c",
    " + d",
    " + g Z",
    "def a = 1\n",
    "def b = a\n",
    "def c = b\n",
    "def d = a\n",
    "def i = f Z\n",
    "def S = 1\n",
    "data N = Z\n",
    "data L = Z | Y\n",
    "type N = M\n",
    "import main\n",
    "import other\n",
    "import gone\n",
    "import control\n",
    "calculus paper\n",
];

pub(crate) fn describe(file: File<'_>) -> String {
    let mut state = format!("{:?} {}\n", file.calculus(), file.is_settled());
    for item in file.items() {
        let uses: Vec<_> = item.uses().map(|used| used.start()).collect();
        let mut users: Vec<_> = item.users().map(|user| user.start()).collect();
        users.sort_unstable();
        let ty = item
            .interface()
            .map(|i| i.show_type(bllp_poly::Notation::Ascii));
        let (start, text, status) = (item.start(), item.text(), status(item));
        writeln!(state, "{start} {text:?} {status} {ty:?} {uses:?} {users:?}").unwrap();
        assert_eq!(*item.syntax(), bllp_syntax::parse(text));
    }
    for Report {
        range,
        message,
        labels,
        notes,
        fixes,
        ..
    } in [file.errors(), file.warnings()].concat()
    {
        let labels: Vec<_> = labels.into_iter().map(|l| (l.range, l.message)).collect();
        writeln!(state, "{range:?} {message} {labels:?} {notes:?} {fixes:?}").unwrap();
    }
    state
}

/// Half of the places are line ends or starts, so that many edits leave the items whole.
fn place(text: &str, rng: &mut Rng) -> usize {
    let at = rng.usize(..=text.len());
    let at = (at..text.len())
        .find(|&at| text.is_char_boundary(at))
        .unwrap_or(text.len());
    match text[at..].find('\n') {
        Some(ahead) if rng.bool() => at + ahead + rng.usize(..2),
        _ => at,
    }
}

fn reorder(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    rng.shuffle(&mut lines);
    lines.concat()
}

#[test]
fn random_edits_end_in_the_state_of_a_fresh_open() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let project = Project::new();
        let files = FILES.map(|(name, text)| project.open(name, text));
        for step in 0..24 {
            let chosen = usize::from(rng.u8(..4) == 0);
            let (file, text) = (files[chosen], project.text(files[chosen]));
            let start = place(&text, rng);
            let end = match rng.u8(..4) {
                0 => start + place(&text[start..], rng).min(place(&text[start..], rng)),
                _ => start,
            };
            match rng.u8(..12) {
                0 => project.analysis.set_text(file, FILES[chosen].1),
                1 => project.analysis.set_text(file, &reorder(&text, rng)),
                _ => project.analysis.edit(
                    file,
                    start..end,
                    INSERTIONS[rng.usize(..INSERTIONS.len())],
                ),
            }
            if rng.bool() {
                let fresh = Project::new();
                let copies = [0, 1].map(|at| fresh.open(FILES[at].0, &project.text(files[at])));
                for (file, copy) in files.into_iter().zip(copies) {
                    let (edited, opened) =
                        (project.look(file, describe), fresh.look(copy, describe));
                    assert!(
                        edited == opened,
                        "seed {seed}, step {step}\n{edited}\n{opened}"
                    );
                }
            }
        }
    }
}
