//! Tests of the lexer, the splitter, the parser, the formatter and decoding.
#![cfg(test)]

mod encoding;
mod errors;
mod format;
mod generate;
mod grammar;
mod limits;
mod pieces;
