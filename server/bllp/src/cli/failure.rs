//! How a command ends when it does not succeed.

use super::render;
use std::io;
use std::process::ExitCode;

pub(super) type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Failure {
    /// Status 1: the program has errors or ran out of fuel, and the user has been told.
    Program,
    /// Status 2: bad usage or an unreadable file, and the user has been told.
    Usage,
    /// Writing the result failed. A closed pipe only means that the reader has seen enough.
    Output(io::Error),
}

impl Failure {
    /// Prints the message as an error.
    pub(super) fn program(message: &str) -> Self {
        render::print_error(message);
        Self::Program
    }

    /// Prints the message as an error.
    pub(super) fn usage(message: &str) -> Self {
        render::print_error(message);
        Self::Usage
    }

    pub(super) fn exit(self) -> ExitCode {
        match self {
            Self::Program => ExitCode::from(1),
            Self::Usage => ExitCode::from(2),
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Self::Output(error) => Self::usage(&format!("cannot write the output: {error}")).exit(),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Output(error.into())
    }
}
