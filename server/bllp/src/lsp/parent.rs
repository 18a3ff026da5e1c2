//! Ending with the editor, even if something keeps the server's input open.

use std::time::Duration;

const INTERVAL: Duration = Duration::from_secs(1);

/// A process that cannot be seen now is ignored: the server may be in a container of its own.
pub(super) fn end_with(process: u32) {
    if is_running(process) {
        tokio::spawn(async move {
            while is_running(process) {
                tokio::time::sleep(INTERVAL).await;
            }
            std::process::exit(1)
        });
    }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let id = process.try_into().ok().and_then(Pid::from_raw);
    id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere only the end of the input tells that the editor has gone.
#[cfg(not(unix))]
fn is_running(_: u32) -> bool {
    false
}
