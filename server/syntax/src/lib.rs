//! The parser and formatter of the bllp language.

pub mod ast;
mod diagnostic;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity, Span};
