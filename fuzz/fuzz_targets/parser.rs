#![no_main]

#[path = "../../tests/cli/fuzz/parser.rs"]
mod parser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| parser::try_parser(bytes));
