//! Times `bllp lsp` beside `ty server` on one core, and prints the tables of docs/performance.md.
//!
//! `cargo bench -p bllp --bench server`. With `-- --write FOLDER` it only writes its files there,
//! and with `-- --workspace` it prints only the last table, which needs no ty.
#![allow(clippy::expect_used, clippy::unwrap_used)]

#[path = "../protocol/connection.rs"]
mod connection;
mod programs;
mod session;
mod workspace;

use session::{Session, Subject, Times, Until};
use std::path::{Path, PathBuf};
use std::process::Command;

const TY: &str = "ty==1.5.0";
const KEYSTROKES: usize = 200;

type Generator = fn(usize) -> String;
const KINDS: [(&str, Generator); 2] = [("copies", programs::copies), ("varied", programs::varied)];
const SINGLES: [(&str, Generator, usize); 2] = [
    ("list", programs::one_list, 500),
    ("conditionals", programs::one_decision_tree, 1_000),
];

fn main() {
    // `cargo test --all-targets` also starts this program, but without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    if let Some(folder) = std::env::args().skip_while(|a| a != "--write").nth(1) {
        return write_files(Path::new(&folder));
    }
    if std::env::args().any(|argument| argument == "--workspace") {
        pin_to_one_core();
        return workspace::print_table();
    }
    let ty = install_ty();
    pin_to_one_core();
    let ty = Subject {
        program: &ty,
        argument: "server",
        language: "python",
        file: "main.py",
        place: |line| line.ends_with("total = 1").then_some(line.len()),
        prepared: (" + 1", ""),
    };
    let bllp = Subject {
        program: &bllp(),
        argument: "lsp",
        language: "lambda-mu",
        file: "main.lmu",
        place: |line| {
            let is_inferred = line.starts_with("def ") && !line.contains(" : ");
            Some(line.find('=').filter(|_| is_inferred)? + 1)
        },
        prepared: (" let! _ = 1", " in"),
    };
    let peer = measure(&ty, &programs::python(10_000), 3, KEYSTROKES / 4).0;
    let columns = KINDS.map(|(_, generate)| Column::measure(&bllp, generate));
    print_comparison(&peer, &columns);
    print_single_definitions(&bllp);
    workspace::print_table();
}

/// In milliseconds and megabytes.
struct Figures {
    opening: Times,
    keystroke: Times,
    slow_keystroke: Times,
    peak: f64,
}

/// One kind of file, at 1,000, 10,000 and 100,000 lines.
struct Column {
    small: Figures,
    medium: Figures,
    large: Figures,
    before_edits: f64,
    after_edits: f64,
}

impl Column {
    fn measure(bllp: &Subject, generate: Generator) -> Self {
        let small = measure(bllp, &generate(1_000), 1, KEYSTROKES).0;
        let medium = measure(bllp, &generate(10_000), 3, KEYSTROKES).0;
        let (large, mut session) = measure(bllp, &generate(100_000), 1, KEYSTROKES);
        let before_edits = session.memory("VmRSS");
        // Five keystrokes come with two more edits, which prepare their place and restore it.
        session.type_keys(10_000 * 5 / 7 + 1, Until::First);
        session.settle();
        Self {
            small,
            medium,
            large,
            before_edits,
            after_edits: session.memory("VmRSS"),
        }
    }
}

fn measure<'a>(
    subject: &'a Subject,
    text: &str,
    openings: usize,
    keystrokes: usize,
) -> (Figures, Session<'a>) {
    eprintln!("{}: {} lines", subject.language, text.lines().count());
    let open = |until| Session::open(subject, text, until);
    let mut times: Vec<_> = (1..openings).map(|_| open(Until::First).opening).collect();
    let mut session = open(Until::Last);
    times.push(session.opening);
    let keys = session.type_keys(keystrokes, Until::Last);
    let figures = Figures {
        opening: percentiles(&times, 50),
        keystroke: percentiles(&keys, 50),
        slow_keystroke: percentiles(&keys, 95),
        peak: session.memory("VmHWM"),
    };
    (figures, session)
}

fn percentiles(times: &[Times], percent: usize) -> Times {
    let of = |part: fn(&Times) -> f64| {
        let measured = times.iter().map(part).filter(|time| !time.is_nan());
        percentile(&mut Vec::from_iter(measured), percent)
    };
    Times {
        first: of(|times| times.first),
        last: of(|times| times.last),
    }
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    (times.get(times.len() * percent / 100).copied()).unwrap_or(f64::NAN)
}

fn print_comparison(ty: &Figures, columns: &[Column; 2]) {
    println!("| measure | target | ty | copies | varied |\n|---|---|---|---|---|");
    let row = |measure: &str, target: &str, ty: Option<f64>, cell: &dyn Fn(&Column) -> String| {
        let ty = ty.map(|time| format!("{time:.0} ms")).unwrap_or_default();
        let [copies, varied] = columns.each_ref().map(cell);
        println!("| {measure} | {target} | {ty} | {copies} | {varied} |");
    };
    let name = "keystroke at 10,000 lines, median";
    row(name, "1/100 of ty", Some(ty.keystroke.first), &|c| {
        let time = c.medium.keystroke.first;
        format!("{time:.2} ms (1/{:.0})", ty.keystroke.first / time)
    });
    let name = "the same, 95th percentile";
    row(name, "", Some(ty.slow_keystroke.first), &|c| {
        format!("{:.2} ms", c.medium.slow_keystroke.first)
    });
    let name = "the same to the last result, median and 95th percentile";
    row(name, "", None, &|c| {
        format!(
            "{:.2}, {:.0} ms",
            c.medium.keystroke.last, c.medium.slow_keystroke.last
        )
    });
    row("keystroke, 1,000 → 100,000 lines", "5×", None, &|c| {
        growth(c.small.keystroke.first, c.large.keystroke.first, 2, "ms")
    });
    let opening = |time: f64| format!("{time:.0} ms ({:.1}×)", time / ty.opening.first);
    row(
        "opening 10,000 lines",
        "2× ty",
        Some(ty.opening.first),
        &|c| opening(c.medium.opening.first),
    );
    row("the same to the last result", "", None, &|c| {
        opening(c.medium.opening.last)
    });
    row("opening, 10,000 → 100,000 lines", "15×", None, &|c| {
        growth(c.medium.opening.first, c.large.opening.first, 0, "ms")
    });
    let name = "peak memory, 10,000 → 100,000 lines";
    row(name, "15×, 400 MB", None, &|c| {
        growth(c.medium.peak, c.large.peak, 0, "MB")
    });
    let name = "memory at 100,000 lines, over 10,000 edits";
    row(name, "flat", None, &|c| {
        format!("{:.0} → {:.0} MB", c.before_edits, c.after_edits)
    });
}

fn print_single_definitions(bllp: &Subject) {
    let rows = SINGLES.map(|(name, generate, lines)| {
        let [small, large] = [lines, 10 * lines].map(|n| measure(bllp, &generate(n), 3, 0).0);
        let time = growth(small.opening.last, large.opening.last, 0, "ms");
        let memory = growth(small.peak, large.peak, 0, "MB");
        format!(
            "| {name}, {lines} → {} lines | 15× | {time} | {memory} |",
            10 * lines
        )
    });
    println!("\n| one definition | target | opening | peak memory |\n|---|---|---|---|");
    println!("{}", rows.join("\n"));
}

fn growth(from: f64, to: f64, digits: usize, unit: &str) -> String {
    format!("{from:.digits$} → {to:.digits$} {unit} ({:.1}×)", to / from)
}

fn write_files(folder: &Path) {
    let write = |name: &str, generate: Generator, lines: usize| {
        std::fs::write(folder.join(format!("{name}-{lines}.lmu")), generate(lines)).unwrap();
    };
    for (name, generate) in KINDS {
        for lines in [1_000, 10_000, 100_000] {
            write(name, generate, lines);
        }
    }
    for (name, generate, lines) in SINGLES {
        write(name, generate, lines);
        write(name, generate, 10 * lines);
    }
}

/// The program named by `BLLP`, else this build.
fn bllp() -> PathBuf {
    std::env::var_os("BLLP").map_or(env!("CARGO_BIN_EXE_bllp").into(), PathBuf::from)
}

/// The program named by `TY`, else a copy in the build folder.
fn install_ty() -> PathBuf {
    if let Some(program) = std::env::var_os("TY") {
        return program.into();
    }
    let environment = Path::new(env!("CARGO_TARGET_TMPDIR")).join(TY.replace("==", "-"));
    let program = environment.join("bin/ty");
    if !program.exists() {
        run(Command::new("python3")
            .args(["-m", "venv"])
            .arg(&environment));
        run(Command::new(environment.join("bin/pip")).args(["install", TY]));
    }
    program
}

/// Threads and servers started later inherit the core.
fn pin_to_one_core() {
    let status = std::fs::read_to_string("/proc/self/status").expect("the benchmark needs Linux");
    let allowed = (status.lines()).find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    let core = allowed.unwrap().trim().rsplit([',', '-']).next().unwrap();
    run(Command::new("taskset").args(["-cp", core, &std::process::id().to_string()]));
}

fn run(command: &mut Command) {
    let output = command.output().expect("the command starts");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {errors}");
}
