//! `bllp fmt`

use super::overwrite::overwrite;
use super::{Failure, Outcome, input, render};
use bllp_analysis::{Analysis, NoFiles, Origin};
use bllp_syntax::surface::Parse;
use clap::{Args, ValueHint};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub(super) struct Fmt {
    /// Source files, folders to search for `.lmu` files, or `-` to format standard input to standard output
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub(super) fn execute(self) -> Outcome {
        input::each_file(&self.paths, |path| self.format(path))
    }

    fn format(&self, path: &Path) -> Outcome {
        let (text, encoding) = input::read(path)?;
        refuse_syntax_errors(input::name(path), &text)?;
        let formatted = bllp_syntax::format(&text);
        if input::is_stdin(path) && !self.check {
            Ok(io::stdout().write_all(&encoding.encode(&formatted))?)
        } else if formatted == text {
            Ok(())
        } else if self.check {
            // The status matters more than a reader that has gone.
            writeln!(io::stdout(), "{}", input::name(path).display()).ok();
            Err(Failure::Program)
        } else {
            let failure =
                |error| Failure::usage(&format!("cannot write `{}`: {error}", path.display()));
            overwrite(path, &encoding.encode(&formatted)).map_err(failure)
        }
    }
}

fn refuse_syntax_errors(path: &Path, text: &str) -> Outcome {
    let is_broken = |piece| matches!(bllp_syntax::surface::parse(&text[piece]), Parse::Broken(_));
    if !bllp_syntax::split(text).into_iter().any(is_broken) {
        return Ok(());
    }
    let analysis = Analysis::new(NoFiles);
    analysis.turn_off_advice();
    let file = analysis.open(Origin::Path(path.to_owned()), text);
    let db = analysis.read();
    let items = db.file(file).into_iter().flat_map(|file| file.items());
    let broken = items.filter(|item| matches!(item.tree(), Parse::Broken(_)));
    render::print_reports(
        &db,
        &broken.flat_map(|item| item.errors()).collect::<Vec<_>>(),
    );
    Err(Failure::program(&format!(
        "`{}` has a syntax error, and is left as it is",
        path.display()
    )))
}
