//! One function for each message, from the state and its parameters to its answer.
//!
//! - `sync` takes the texts and settings.
//! - `inline`, `navigation`, `references` and `editing` turn the answers of `bllp_ide` into LSP.
//! - `target`, `panel`, `running` and `commands` answer the requests that are bllp's own.

pub(crate) mod commands;
pub(crate) mod editing;
pub(crate) mod inline;
pub(crate) mod navigation;
pub(crate) mod panel;
pub(crate) mod references;
pub(crate) mod running;
pub(crate) mod sync;
pub(crate) mod target;
