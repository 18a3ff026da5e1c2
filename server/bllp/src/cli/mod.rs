//! The commands. Results go to standard output, and errors and progress to standard error.

mod check;
mod corrected;
mod derive;
mod failure;
mod fmt;
mod input;
mod options;
mod overwrite;
mod probe;
mod progress;
mod proof;
mod reduce;
mod render;
mod run;
mod subject;
mod target;

use clap::{CommandFactory, Parser, Subcommand};
use failure::{Failure, Outcome};
use std::io::Write;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  bllp check sort.lmu               the type and the bound of every definition
  bllp check --cost ticks src       the same in ticks, for every .lmu file under src
  bllp run sort.lmu                 run `main`, and show its cost beside its bound
  bllp probe sort.lmu sort          the costliest inputs, beside the bound
  bllp derive sort.lmu insert       the derivation behind one bound

Exit status:
  0  success
  1  the program has errors, or ran out of fuel
  2  bad usage, or a file that cannot be read";

/// Checked polynomial bounds on the cost of λμ programs
#[derive(Parser)]
#[command(name = "bllp", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show the type and the bound of every definition, and any errors
    Check(check::Check),
    /// Run a definition on the K machine, and show its cost beside its bound
    Run(run::Run),
    /// Search for the costliest input at each size, and show its cost beside the bound
    Probe(probe::Search),
    /// Rewrite a pure term, typed or not, outermost redex first
    Reduce(reduce::Reduce),
    /// Show the typing derivation behind a definition's bound
    Derive(derive::Derive),
    /// Show a definition as a proof of bounded polarized linear logic, and eliminate its cuts
    Proof(proof::Prove),
    /// Format source files in place
    Fmt(fmt::Fmt),
    /// Serve an editor, in the Language Server Protocol
    Lsp {
        /// Talk on standard input and output, as is the default
        #[arg(long)]
        stdio: bool,
        /// End when this process does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process_id: Option<u32>,
    },
    /// Print a script that completes bllp's commands in a shell
    Completions { shell: clap_complete::Shell },
}

pub(crate) fn execute(arguments: Arguments) -> ExitCode {
    let outcome = match arguments.command {
        Command::Check(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Probe(command) => command.execute(),
        Command::Reduce(command) => command.execute(),
        Command::Derive(command) => command.execute(),
        Command::Proof(command) => command.execute(),
        Command::Fmt(command) => command.execute(),
        Command::Lsp {
            client_process_id, ..
        } => return crate::lsp::serve(client_process_id),
        Command::Completions { shell } => completions(shell),
    };
    outcome.map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "bllp", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
