//! `bllp check`

use super::options::{Cost, Format};
use super::{Failure, Outcome, corrected, input, progress, render};
use crate::disk::Disk;
use bllp_analysis::{Analysis, Database, File, FileId, Item, Report, Status};
use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::{ItemKind, Severity};
use clap::builder::styling::{AnsiColor, Style};
use clap::{Args, ValueHint};
use serde::Serialize;
use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Check {
    /// Source files, folders to search for `.lmu` files, or `-` for standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    cost: Cost,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Check {
    pub(super) fn execute(self) -> Outcome {
        let analysis = Analysis::new(Disk::default());
        analysis.skip_unused_libraries();
        let (mut named, mut seen) = (Vec::new(), HashSet::new());
        let reading = input::each_file(&self.paths, |path| {
            let file = input::open(&analysis, path)?;
            named.extend(seen.insert(file).then_some(file));
            Ok(())
        });
        progress::wait(&analysis);
        let db = analysis.read();
        let files = reported_files(&db, &named);
        let mut out = BufWriter::new(anstream::stdout());
        let written = match self.format {
            Format::Text => write_text(&mut out, &files, self.cost.model),
            Format::Json => write_json(&mut out, &files, self.cost.model),
        };
        let written = written.and_then(|()| out.flush());
        let errors: Vec<_> = files.into_iter().flat_map(|(_, errors)| errors).collect();
        if self.format == Format::Text {
            let named = named.iter().filter_map(|&id| db.file(id));
            let corrected = corrected::of(named.clone());
            render::print_faults(
                &db,
                &Vec::from_iter(named.flat_map(File::warnings)),
                &errors,
                &corrected,
            );
        }
        reading?;
        match errors.is_empty() {
            true => Ok(written?),
            false => Err(Failure::Program),
        }
    }
}

type Reported<'a> = (File<'a>, Vec<Report>);

/// The named files, then the files that they import if those have errors.
fn reported_files<'a>(db: &'a Database, named: &[FileId]) -> Vec<Reported<'a>> {
    let with_errors = |file: File<'a>| (file, file.errors());
    let is_named: HashSet<_> = named.iter().collect();
    let imported = db.files().filter(|file| !is_named.contains(&file.id()));
    let imported = imported
        .map(with_errors)
        .filter(|(_, errors)| !errors.is_empty());
    let named = named.iter().filter_map(|&id| db.file(id));
    named.map(with_errors).chain(imported).collect()
}

fn definitions(file: File<'_>) -> impl Iterator<Item = (Item<'_>, &bllp_syntax::ast::Name)> {
    let items = file
        .items()
        .filter(|item| item.tree().kind() == Some(ItemKind::Def));
    items.filter_map(|item| Some((item, item.name()?)))
}

fn write_text(out: &mut impl Write, files: &[Reported<'_>], model: Model) -> io::Result<()> {
    let (bold, green, red) = (
        Style::new().bold(),
        AnsiColor::Green.on_default(),
        AnsiColor::Red.on_default(),
    );
    for (at, &(file, _)) in files.iter().enumerate() {
        if files.len() > 1 {
            let gap = if at == 0 { "" } else { "\n" };
            writeln!(out, "{gap}-- {}", render::path(file))?;
        }
        for (item, name) in definitions(file) {
            let ty = item
                .interface()
                .map(|interface| interface.show_type(Notation::Unicode));
            write!(out, "{bold}{}{bold:#}", name.text)?;
            if let Some(ty) = ty.as_deref().or(item.shape()) {
                write!(out, " : {ty}")?;
            }
            match bound(item, model) {
                Ok(bound) => writeln!(out, "\n  {green}{bound}{green:#}")?,
                Err(reason) => writeln!(out, "\n  {red}no bound{red:#}{reason}")?,
            }
            let measured = item.interface().and_then(|own| own.measured());
            for (name, meaning) in measured.into_iter().flat_map(|own| own.unnamed(model)) {
                writeln!(out, "  where {name} is {meaning}")?;
            }
        }
    }
    Ok(())
}

/// The bound with its unit, or the words that follow "no bound".
fn bound(item: Item<'_>, model: Model) -> Result<String, String> {
    let interface = match item.status() {
        Status::Checked(interface) => interface,
        Status::Waiting(names) if !names.is_empty() => {
            return Err(format!(": it waits on `{}`", names.join("`, `")));
        }
        _ => return Err(String::new()),
    };
    let weight = interface.weight(model);
    let reason =
        " in `head`, which prices only pure terms whose `mu`s have known types, and no `unroll`";
    let weight = interface.show(weight.ok_or(reason)?, Notation::Unicode);
    let conditions = interface.show_conditions(Notation::Unicode);
    Ok(format!(
        "≤ {}{conditions}",
        bllp_explain::quantity(&weight, model)
    ))
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    files: Vec<JsonFile<'a>>,
}

#[derive(Serialize)]
struct JsonFile<'a> {
    path: String,
    definitions: Vec<JsonDefinition<'a>>,
    diagnostics: Vec<JsonDiagnostic>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<JsonDiagnostic>,
}

#[derive(Serialize)]
struct JsonDefinition<'a> {
    name: &'a str,
    line: usize,
    r#type: Option<String>,
    #[serde(flatten)]
    bound: JsonBound,
}

#[derive(Default, Serialize)]
struct JsonBound {
    weight: Option<String>,
    degree: Option<u32>,
    variables: Vec<JsonVariable>,
    growth: Option<JsonGrowth>,
    requires: Vec<String>,
    assumes: Vec<&'static str>,
}

#[derive(Serialize)]
struct JsonVariable {
    name: String,
    meaning: String,
}

#[derive(Serialize)]
struct JsonGrowth {
    power: u32,
    logs: u32,
}

impl JsonBound {
    fn of(interface: &Interface, model: Model) -> Option<Self> {
        let (weight, growth) = (interface.weight(model)?, interface.growth(model)?);
        let variable = |var| JsonVariable {
            name: interface.name(var),
            meaning: interface.meaning(var),
        };
        let mut variables: Vec<_> = weight.vars().into_iter().map(variable).collect();
        variables.sort_by(|a, b| a.name.cmp(&b.name));
        Some(Self {
            weight: Some(weight.show(Notation::Ascii, &|var| interface.name(var))),
            degree: Some(weight.degree()),
            variables,
            growth: Some(JsonGrowth {
                power: growth.power,
                logs: growth.logs,
            }),
            requires: interface.requires(Notation::Ascii),
            assumes: Vec::from_iter(interface.assumes_no_overflow().then_some("no-overflow")),
        })
    }
}

#[derive(Serialize)]
struct JsonDiagnostic {
    severity: &'static str,
    code: &'static str,
    message: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

fn write_json<'a>(out: &mut impl Write, files: &[Reported<'a>], model: Model) -> io::Result<()> {
    let file = |(file, errors): &Reported<'a>| JsonFile {
        path: render::path(*file),
        definitions: (definitions(*file))
            .map(|(item, name)| {
                let interface = item.interface();
                let ty = interface.map(|interface| interface.show_type(Notation::Ascii));
                JsonDefinition {
                    name: &name.text,
                    line: render::position(*file, item.absolute(name.span).start).0,
                    r#type: ty.or(item.shape().map(str::to_owned)),
                    bound: (interface.and_then(|own| JsonBound::of(own, model)))
                        .unwrap_or_default(),
                }
            })
            .collect(),
        warnings: Vec::from_iter(file.warnings().iter().map(|it| json_diagnostic(*file, it))),
        diagnostics: errors
            .iter()
            .map(|error| json_diagnostic(*file, error))
            .collect(),
    };
    let files = files.iter().map(file).collect();
    serde_json::to_writer(&mut *out, &Json { version: 1, files })?;
    writeln!(out)
}

/// The message is the headline, then a line for each labelled place and each note.
fn json_diagnostic(file: File<'_>, report: &Report) -> JsonDiagnostic {
    let mut lines = vec![report.message.clone()];
    for label in &report.labels {
        if let Some(other) = file.database().file(label.file) {
            let (line, _) = render::position(other, label.range.start);
            lines.push(match other.id() == file.id() {
                true => format!("line {line}: {}", label.message),
                false => format!("{}, line {line}: {}", render::path(other), label.message),
            });
        }
    }
    lines.extend(report.notes.iter().cloned());
    let (line, column) = render::position(file, report.range.start);
    let (end_line, end_column) = render::position(file, report.range.end);
    JsonDiagnostic {
        severity: match report.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        },
        code: report.code,
        message: lines.join("\n"),
        line,
        column,
        end_line,
        end_column,
    }
}
