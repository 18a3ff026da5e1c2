//! Whole programs: what is inferred for them, and that no run contradicts it.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod mutants;
mod probed;
mod textbook;
mod trial;
mod worst_cases;
