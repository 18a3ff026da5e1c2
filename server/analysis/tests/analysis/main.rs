//! Tests of the analysis through its public interface.
#![cfg(test)]

mod cache;
mod imports;
mod names;
mod project;
mod random_edits;
mod signature_edits;
