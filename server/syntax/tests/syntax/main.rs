//! Tests of the lexer, the splitter, the parser, the formatter and decoding.
#![cfg(test)]

mod encoding;
mod errors;
mod format;
mod generate;
mod grammar;
mod habits;
mod limits;
mod pieces;
mod sugar;
