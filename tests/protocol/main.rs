//! The real server, driven over its standard streams.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod connection;
mod editor;
mod text;

mod actions;
mod completion;
mod explaining;
mod faults;
mod files;
mod hints;
mod hover;
mod navigation;
mod panel;
mod random;
mod rename;
mod slow;
mod structure;
mod sync;
mod transport;
mod typing;
