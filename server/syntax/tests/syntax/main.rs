//! Tests of the lexer, the splitter, the parser, the formatter and decoding.
#![cfg(test)]

mod encoding;
mod errors;
mod grammar;
mod limits;
mod pieces;
