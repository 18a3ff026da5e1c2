use bllp_syntax::{documentation, split};

#[track_caller]
fn check(pieces: &[&str]) {
    let text = pieces.concat();
    let found: Vec<_> = split(&text).into_iter().map(|at| &text[at]).collect();
    assert_eq!(found, pieces);
}

#[test]
fn an_item_starts_at_its_documentation() {
    check(&[""]);
    check(&[
        "-- file\n\n",
        "-- a\n-- b\ndef a = 1 -- not b's\n",
        "def b = 2 ",
        "import c",
    ]);
    check(&[
        "def a = 1\r\n-- loose\r\n\r\n",
        "-- b\r\ndef b = 2\r",
        "-- c\rdef c = 3",
    ]);
    check(&["def a = undef -- def b\u{c}def c\u{85}def d\u{2028}def e\n"]);
}

#[test]
fn documentation_loses_its_dashes() {
    let text = "-- One.\r\n--\r\n--   Two.\r\ndef a = 1 -- not this";
    assert_eq!(documentation(text).as_deref(), Some("One.\n\n  Two."));
    assert_eq!(documentation("def a = 1"), None);
    assert_eq!(documentation("-- only a comment"), None);
}

#[test]
fn a_keyword_that_is_bound_as_a_name_does_not_split_its_definition() {
    check(&[
        "def f x data = g data data\n",
        "data T = A | B ",
        "type U = T",
    ]);
    check(&[
        "def f = \\type. type ",
        "def g l = match l with | Cons data _ => data end",
    ]);
    check(&["def f\n", "data T = A ", "def g = x ", "data U = B"]);
}
