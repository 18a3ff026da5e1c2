//! The language server: the only code that knows LSP.
//!
//! One thread reads messages and one handles them, in order. Checks run on the analysis's threads,
//! and derivations and runs on threads of their own. `publish` alone sends what a check found.
//!
//! Each part depends only on those listed before it, which `layers` tests:
//!
//! - `protocol` has the client's terms, and `transport` moves messages.
//! - `state` holds what the client has told, and the analysis.
//! - `diagnostics`, `progress` and `publish` tell the client what the checks found.
//! - `handlers` answer the messages.
//! - `offer` lists the features, and `server` routes the messages.

mod background;
mod diagnostics;
mod handlers;
#[cfg(test)]
mod layers;
mod lock;
mod offer;
mod parent;
mod progress;
mod protocol;
mod publish;
mod server;
mod state;
mod transport;

use std::io::{self, Write};
use std::process::ExitCode;

/// Serves one client on the standard streams. Needs a large stack.
pub(crate) fn serve(client_process: Option<u32>) -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build();
    let outcome = runtime.and_then(|runtime| {
        let (service, socket) = server::service();
        let outcome = runtime.block_on(async {
            client_process.into_iter().for_each(parent::end_with);
            transport::run(service, socket).await
        });
        runtime.shutdown_background();
        outcome
    });
    outcome.unwrap_or_else(|error| {
        writeln!(io::stderr(), "bllp lsp: {error}").ok();
        ExitCode::FAILURE
    })
}
