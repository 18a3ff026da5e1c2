//! The language server: the only code that knows LSP.
//!
//! One thread reads messages and one handles them, in order. Checks run on the analysis's threads,
//! and derivations and runs on threads of their own. `publish` alone sends what a check found.
//!
//! - `wire`, `spelling` and `transport` move messages; `server` routes them.
//! - `state`, `sync`, `workspace` and `settings` hold what the client has told.
//! - `inline`, `navigation` and `editing` turn the answers of `bllp_ide` into LSP.
//! - `target`, `panel`, `running` and `commands` answer the requests that are bllp's own.

mod capabilities;
mod commands;
mod diagnostics;
mod editing;
mod inline;
mod lines;
mod navigation;
mod panel;
mod progress;
mod publish;
mod running;
mod server;
mod settings;
mod spelling;
mod state;
mod sync;
mod target;
mod transport;
mod uris;
mod wire;
mod workspace;

use std::io::{self, Write};
use std::process::ExitCode;

/// Serves one client on the standard streams. Needs a large stack.
pub(crate) fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build();
    let outcome = runtime.and_then(|runtime| {
        let (service, socket) = server::service();
        let outcome = runtime.block_on(transport::run(service, socket));
        runtime.shutdown_background();
        outcome
    });
    outcome.unwrap_or_else(|error| {
        writeln!(io::stderr(), "bllp lsp: {error}").ok();
        ExitCode::FAILURE
    })
}
