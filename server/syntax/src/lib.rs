//! The parser and formatter of the bllp language.
//!
//! Bytes are [`decode`]d to text, the text is [`split`] into items, and each item is [`parse`]d on
//! its own. Nothing here fails or overflows the stack, on any input or thread.
//!
//! [`ast`], [`lex`] and [`parse`] show the language without its sugar. [`format`] and [`split`]
//! take all of it.

pub mod ast;
mod diagnostic;
mod encoding;
mod format;
mod lexer;
mod parser;
mod plain;
mod split;
#[doc(hidden)]
pub mod surface;
mod token;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity, Span};
pub use encoding::{DecodeError, Encoding, decode};
pub use format::format;
pub use lexer::{is_name, normalize};
pub use parser::{Broken, ItemKind};
pub use plain::{Parse, lex, parse};
pub use split::{documentation, split};
pub use token::plain::{Token, TokenKind};

/// The largest source file.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// How deep a term may nest. Each parenthesis, argument, operator and binder is one level.
pub const MAX_TERM_DEPTH: u32 = 20_000;
/// How deep a type, with the polynomials in it, may nest. Each arrow is one level.
pub const MAX_TYPE_DEPTH: u32 = 1_000;
