//! The command line and the language server.

mod cli;
mod disk;
mod lsp;

fn main() -> std::process::ExitCode {
    let arguments = clap::Parser::parse();
    bllp_analysis::with_large_stack(|| cli::execute(arguments))
}
