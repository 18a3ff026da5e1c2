//! Tests of the analysis through its public interface.
#![cfg(test)]

mod advice;
mod cache;
mod habits;
mod imports;
mod libraries;
mod measures;
mod names;
mod patterns;
mod project;
mod random_edits;
mod running;
mod signature_edits;
mod sugar;
