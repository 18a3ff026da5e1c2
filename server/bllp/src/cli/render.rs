//! Errors for people: the source with its places labelled, in colour on a terminal.

use super::corrected::Corrected;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use bllp_analysis::{Database, File, Origin, Report};
use bllp_syntax::Severity;
use std::io::Write;
use std::ops::Range;

/// The most errors that one command prints in full.
const MOST_PRINTED: usize = 200;
/// The most bytes of fixed text that an error shows.
const MOST_TRANSLATED: usize = 1_500;
/// Places further apart than this many lines get an excerpt each.
const NEAR_LINES: usize = 50;

pub(super) fn path(file: File<'_>) -> String {
    match file.origin() {
        Origin::Path(path) => path.display().to_string(),
        origin => format!("<{}>", origin.name()),
    }
}

/// The line and the column of a byte, in characters and from 1.
pub(super) fn position(file: File<'_>, offset: usize) -> (usize, usize) {
    let text = file.text();
    let character = text.byte_to_char(offset.min(text.len_bytes()));
    let line = text.char_to_line(character);
    (line + 1, character - text.line_to_char(line) + 1)
}

pub(super) fn print_error(message: &str) {
    print(Group::with_title(Level::ERROR.primary_title(message)), "");
}

/// The warnings, then the errors, which are then last on the screen, and how many there are.
pub(super) fn print_faults(
    db: &Database,
    warnings: &[Report],
    errors: &[Report],
    corrected: &[Corrected],
) {
    let count = |(reports, kind): (&[Report], &str)| match reports.len() {
        0 => None,
        1 => Some(format!("1 {kind}")),
        count => Some(format!("{count} {kind}s")),
    };
    let counts = [(errors, "error"), (warnings, "warning")]
        .into_iter()
        .filter_map(count);
    let counts: Vec<_> = counts.collect();
    if !counts.is_empty() {
        writeln!(std::io::stderr()).ok();
        print_reports(db, warnings);
        print_with_help(db, errors, |it| {
            corrected.iter().all(|file| file.original != it.file)
        });
        corrected.iter().for_each(Corrected::print);
        writeln!(std::io::stderr(), "{}", counts.join(", ")).ok();
    }
}

pub(super) fn print_reports(db: &Database, reports: &[Report]) {
    print_with_help(db, reports, |_| true);
}

pub(super) fn print_help(message: &str, lines: &str) {
    print(
        Group::with_title(Level::HELP.primary_title(message)),
        &format!("\n{lines}"),
    );
}

fn print_with_help(db: &Database, reports: &[Report], shows_fix: impl Fn(&Report) -> bool) {
    for report in reports.iter().take(MOST_PRINTED) {
        let level = match report.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let title = level.primary_title(&report.message).id(report.code);
        let notes = report.notes.iter().map(|note| Level::NOTE.message(note));
        let help = translated(db, report)
            .filter(|_| shows_fix(report))
            .map(|lines| Level::HELP.message(lines));
        print(
            title
                .elements(excerpts(db, report))
                .elements(notes)
                .elements(help),
            "\n",
        );
    }
    if reports.len() > MOST_PRINTED {
        let left = reports.len() - MOST_PRINTED;
        print_error(&format!(
            "{left} more not shown; `bllp check --format json` lists all"
        ));
    }
}

/// The lines that an error's translation changes, as they then read. The notes tell of its imports.
fn translated(db: &Database, report: &Report) -> Option<String> {
    let text = db.file(report.file)?.text();
    let edits = report.translation()?.edits.iter();
    let mut edits: Vec<_> = edits.filter(|it| !it.1.starts_with("import ")).collect();
    edits.sort_by_key(|it| (it.0.start, it.0.end));
    let line = |offset| text.try_byte_to_line(offset).ok();
    let (first, last) = (line(edits.first()?.0.start)?, line(edits.last()?.0.end)?);
    let (mut fixed, mut end) = (String::new(), text.line_to_byte(first));
    for (range, new) in edits {
        fixed.extend(
            text.get_byte_slice(end..range.start)?
                .chunks()
                .chain([&**new]),
        );
        end = range.end;
    }
    fixed.extend(
        text.get_byte_slice(end..text.line_to_byte(last + 1))?
            .chunks(),
    );
    let fixed = with_line_feeds(fixed.trim_end()).replace('\r', "");
    (fixed.len() <= MOST_TRANSLATED).then(|| format!("write\n{fixed}"))
}

fn print(group: Group<'_>, gap: &str) {
    let text = Renderer::styled().render(&[group]);
    // If standard error is closed there is nobody left to tell.
    anstream::stderr()
        .write_all(format!("{text}\n{gap}").as_bytes())
        .ok();
}

struct Mark<'a> {
    file: File<'a>,
    bytes: Range<usize>,
    lines: Range<usize>,
    /// None for the place of the error itself.
    label: Option<&'a str>,
}

type Excerpt<'a> = Snippet<'a, annotate_snippets::Annotation<'a>>;

/// The excerpt with the error itself comes first.
fn excerpts<'a>(db: &'a Database, report: &'a Report) -> Vec<Excerpt<'a>> {
    let labels = report
        .labels
        .iter()
        .map(|l| (l.file, &l.range, Some(&*l.message)));
    let places = [(report.file, &report.range, None)]
        .into_iter()
        .chain(labels);
    let marks = places.filter_map(|(file, bytes, label)| {
        let file = db.file(file)?;
        let lines = position(file, bytes.start).0 - 1..position(file, bytes.end).0;
        Some(Mark {
            file,
            bytes: bytes.clone(),
            lines,
            label,
        })
    });
    let mut marks: Vec<_> = marks.collect();
    marks.sort_by_key(|mark| (mark.file.id(), mark.bytes.start));
    let are_near = |a: &Mark, b: &Mark| {
        a.file.id() == b.file.id() && b.lines.start <= a.lines.end + NEAR_LINES
    };
    let mut runs: Vec<_> = marks.chunk_by(are_near).collect();
    runs.sort_by_key(|run| run.iter().all(|mark| mark.label.is_some()));
    runs.into_iter().map(excerpt).collect()
}

fn excerpt<'a>(marks: &[Mark<'a>]) -> Excerpt<'a> {
    let Mark {
        file, lines, bytes, ..
    } = &marks[0];
    let text = file.text();
    let last = marks
        .iter()
        .map(|mark| mark.lines.end)
        .max()
        .unwrap_or(lines.end);
    let start = text.line_to_byte(lines.start).min(bytes.start);
    let source = String::from(text.byte_slice(start..text.line_to_byte(last)));
    let primary = marks
        .iter()
        .find(|mark| mark.label.is_none())
        .map(|mark| &mark.bytes);
    let is_labelled = marks
        .iter()
        .any(|m| m.label.is_some() && Some(&m.bytes) == primary);
    let shown = marks
        .iter()
        .filter(|mark| mark.label.is_some() || !is_labelled);
    let annotations = shown.map(|mark| {
        let kind = match Some(&mark.bytes) == primary {
            true => AnnotationKind::Primary,
            false => AnnotationKind::Context,
        };
        kind.span(mark.bytes.start - start..mark.bytes.end - start)
            .label(mark.label)
    });
    Snippet::source(with_line_feeds(&source))
        .line_start(lines.start + 1)
        .path(path(*file))
        .annotations(annotations)
}

/// Turns each lone CR into LF, which the renderer knows. No byte moves.
fn with_line_feeds(text: &str) -> String {
    let parts: Vec<_> = text
        .split("\r\n")
        .map(|part| part.replace('\r', "\n"))
        .collect();
    parts.join("\r\n")
}
