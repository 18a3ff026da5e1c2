use crate::generate::program;
use bllp_syntax::{Parse, documentation, format, lex, parse, split};

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(format(before), after);
    assert_eq!(format(after), after);
}

/// The trees without their spans, and the documentation.
fn meaning(text: &str) -> Vec<(String, Option<String>)> {
    let pieces = split(text).into_iter().map(|piece| &text[piece]);
    let items = pieces.filter_map(|piece| match parse(piece) {
        Parse::Blank => None,
        Parse::Broken(broken) => panic!("{piece}\n{broken:?}"),
        Parse::Item(item) => {
            let tree = format!("{item:?}");
            let parts = tree
                .split("Span {")
                .map(|part| part.split_once('}').map_or(part, |p| p.1));
            Some((parts.collect(), documentation(piece)))
        }
    });
    items.collect()
}

fn words(text: &str) -> Vec<&str> {
    lex(text).map(|token| token.text(text).trim_end()).collect()
}

#[test]
fn formatting_is_idempotent_and_keeps_trees_comments_and_spellings() {
    for seed in 0..600 {
        let text = program(&mut fastrand::Rng::with_seed(seed));
        let formatted = format(&text);
        assert_eq!(words(&formatted), words(&text), "seed {seed}");
        assert_eq!(meaning(&formatted), meaning(&text), "seed {seed}");
        let again = format(&formatted);
        assert!(again == formatted, "seed {seed}\n{formatted}\n{again}");
        assert!(
            !formatted.contains(" \n") && !formatted.contains(" \r"),
            "seed {seed}"
        );
    }
}

#[test]
fn spaces_are_made_regular() {
    check(
        "def  κ=λx.μα.[α](x)λy . mu b.[α]y",
        "def κ = λx. μα. [α] (x) λy. mu b. [α] y\n",
    );
    check(
        "def f:! {i<n}(A-o B{i+1})⊸ ~ A costs{2 * n ^ 2+C (n,2)}ticks=f @ (i . A)( 1*2 )",
        "def f : !{i < n} (A -o B{i + 1}) ⊸ ~A costs {2*n^2 + C(n, 2)} ticks = f @(i. A) (1 * 2)\n",
    );
    check(
        "\n\nimport a import b\n\n\n\n  data T=A|B\n\n",
        "import a\nimport b\n\ndata T = A | B\n",
    );
    check("", "");
}

#[test]
fn a_match_on_several_lines_gets_a_line_for_each_case() {
    check(
        "def f l = match l with\n      | Nil => 0 | Cons x xs => match xs with | _ => x end end",
        "def f l =\n  match l with\n  | Nil => 0\n  | Cons x xs => match xs with | _ => x end\n  end\n",
    );
}

#[test]
fn long_lines_break() {
    let long = "n".repeat(50);
    check(
        &format!("def f = let! x = 1 in if a then g {long} else g {long} {long}"),
        &format!(
            "def f =\n  let! x = 1 in\n  if a then g {long}\n  else\n    g {long}\n      {long}\n"
        ),
    );
}

#[test]
fn comments_stay_in_place() {
    check(
        "  -- file \n\n\n-- doc\ndef f = -- why\n-- how\n1   -- what\n -- after\n",
        "-- file\n\n-- doc\ndef f = -- why\n  -- how\n  1 -- what\n-- after\n",
    );
}

#[test]
fn line_endings_and_broken_items_stay() {
    check(
        "def a=1\r\ndef b =  (\r\ndef c=3",
        "def a = 1\r\ndef b =  (\r\ndef c = 3\r\n",
    );
    check("\ndef b =\rdef c=3", "def b =\rdef c = 3\r");
    check("def a=1\rdef c=3", "def a = 1\rdef c = 3\r");
}

#[test]
fn a_deep_list_takes_linear_space() {
    let text = format!(
        "def l = {}Nil{}",
        "Cons 1 (".repeat(5_000),
        ")".repeat(5_000)
    );
    let formatted = format(&text);
    assert_eq!(words(&formatted), words(&text));
    assert!(formatted.len() < 10 * text.len());
}
