//! A line on the terminal while checking takes long.

use bllp_analysis::{Analysis, Progress};
use std::io::{IsTerminal, Write, stderr};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(200);

/// Returns when all is checked, with the line erased.
pub(super) fn wait(analysis: &Analysis) {
    let is_shown = stderr().is_terminal();
    let mut line = String::new();
    while !analysis.wait_for(INTERVAL) {
        if is_shown {
            let Progress { done, total } = analysis.read().progress();
            let width = line.len();
            line = format!("{:width$}", format!("checking: {done} of {total} items"));
            write!(stderr(), "\r{line}").ok();
        }
    }
    if !line.is_empty() {
        write!(stderr(), "\r{}\r", " ".repeat(line.len())).ok();
    }
}
