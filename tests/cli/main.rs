//! The `bllp` binary, used as a person or a script would use it.
#![cfg(test)]

mod cases;
mod check;
mod docs;
mod fmt;
mod fuzz;
mod habits;
mod hostile;
mod libraries;
mod measures;
mod probe;
mod proofs;
mod saved_files;
mod shell;
mod sugar;
mod usage;
