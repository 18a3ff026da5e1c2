//! The real server, driven over its standard streams.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod connection;
mod editor;
mod text;

mod actions;
mod capabilities;
mod completion;
mod documents;
mod explaining;
mod faults;
mod files;
mod hints;
mod hover;
#[cfg(unix)]
mod links;
mod navigation;
mod panel;
#[cfg(unix)]
mod process;
mod random;
#[cfg(unix)]
mod random_workspace;
mod rename;
mod slow;
mod structure;
mod sugar;
mod sync;
mod transport;
mod typing;
mod unfinished;
