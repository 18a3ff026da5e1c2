//! These run on the test thread's small stack, and would not end if parsing backtracked.

use bllp_syntax::{Parse, parse};

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

fn code(text: &str) -> Option<&'static str> {
    match parse(text) {
        Parse::Broken(broken) => Some(broken.error.code),
        _ => None,
    }
}

#[test]
fn deep_terms_parse() {
    for body in [
        nest("f (", "x", ")", 5_000),
        nest("Cons 1 (", "Nil", ")", 5_000),
        nest("1 + tick ", "1", "", 8_000),
        nest("1 + ", "1", "", 8_000),
    ] {
        assert_eq!(code(&format!("def t = {body}")), None);
    }
    assert_eq!(
        code(&format!("assume t : {}", nest("A -o ", "A", "", 999))),
        None
    );
}

#[test]
fn deeper_ones_are_refused() {
    for text in [
        format!("def t = {}", "(".repeat(1_000_000)),
        format!("def t = {}", nest("1 + ", "1", "", 21_000)),
        format!("def t = {}", "f ".repeat(21_000)),
        format!("def t = \\{}. x", "x ".repeat(21_000)),
        format!("def t {} = x", "x ".repeat(21_000)),
        format!("assume t : {}", "(".repeat(50_000)),
        format!("assume t : {}A", "~".repeat(50_000)),
        format!("assume t : {}", nest("A -o ", "A", "", 5_000)),
        format!("assume t : A{{{}}}", nest("(", "1", ")", 5_000)),
    ] {
        assert_eq!(code(&text), Some("limit"), "{}", &text[..30]);
    }
}

#[test]
fn an_error_inside_nesting_is_found_once() {
    for text in [
        format!("def t = {}", nest("(", "x + ", ")", 60)),
        format!("def t = {}", nest("\\x. x + (", "x", "", 60)),
        format!("def t = {}", nest("f \\x. g (", "x", "", 60)),
        format!(
            "def t = {}",
            nest("match x with | A => tick f ", "x", "", 60)
        ),
        format!("assume t : {}", nest("List (", "A", "", 60)),
        format!("assume t : {}", nest("~forall X. X -o (", "A", "", 60)),
        format!("assume t : {}", nest("(", "A{", ")", 60)),
        format!("assume t : A{{{}}}", nest("C(sum(i < ", "n", "", 60)),
    ] {
        assert_eq!(code(&text), Some("syntax"));
    }
}
