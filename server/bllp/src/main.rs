//! The command line and the language server.

mod cli;
mod disk;
mod lsp;
mod memory;

fn main() -> std::process::ExitCode {
    #[cfg(unix)]
    memory::fit_address_space();
    let arguments = clap::Parser::parse();
    bllp_analysis::with_large_stack(|| cli::execute(arguments))
}
