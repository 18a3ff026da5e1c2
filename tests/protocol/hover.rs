//! Hovers.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{assert_contains, slice, string};
use serde_json::{Value, json};

#[test]
fn a_definition_shows_its_shape_first_and_then_all_the_rest() {
    also_when_broken(LISTS, |editor| {
        let hover = editor.hover("def ap$pend");
        let parts = [
            "append : List A → List A → List A",
            "append : List{l} A ⊸ List{r} A ⊸ List{l + r} A",
            "≤ 4·l + 3 steps",
            "O(l)",
            "argument `l` is entered at most once",
            "argument `r` is entered at most once",
            "Joins two lists.",
        ];
        assert_contains(&hover, &parts);
        assert!(!hover.contains("is the size of"), "{hover}");
        assert!(parts.map(|part| hover.find(part)).is_sorted(), "{hover}");
    });
}

#[test]
fn a_variable_shows_its_type_and_its_uses() {
    let text = "def f x = mu out. [out] let! v = x + x in v * v * v\n";
    also_when_broken(text, |editor| {
        assert_contains(
            &editor.hover("f $x"),
            &["x : Int", "λ-variable", "2 places", "at most 2 times"],
        );
        assert_eq!(editor.hover("x + $x"), editor.hover("f $x"));
        assert_contains(&editor.hover("in $v"), &["v : Int", "value", "3 places"]);
        assert_contains(
            &editor.hover("[$out]"),
            &["out : Int", "μ-variable", "one place"],
        );
    });
}

#[test]
fn a_subterm_shows_its_type_and_its_share() {
    let text = "def double x = x + x\ndef main = double (1 * 2 * 3)\n";
    also_when_broken(text, |editor| {
        let range = editor.ask_at("hover", "2 $* 3")["range"].take();
        assert_eq!(slice(&editor.text(MAIN), &range), "1 * 2 * 3");
        let parts = [
            "1 * 2 * 3 : Int",
            "`4` of `6 steps`",
            "One entry costs `≤ 2 steps`",
        ];
        assert_contains(&editor.hover("2 $* 3"), &parts);
        assert_contains(
            &editor.hover("= $double"),
            &["Weight `≤ 2 steps`", "`2` of `6 steps`"],
        );
    });
}

#[test]
fn types_constructors_and_imports_have_hovers() {
    let text =
        format!("import control\n{LISTS}def one : List{{n}} Int -o List Int = \\l. Cons 1 l\n");
    also_when_broken(&text, |editor| {
        assert_contains(
            &editor.hover(": $List{n}"),
            &["data List A = Nil", "counts the `Cons`"],
        );
        assert_contains(&editor.hover(". $Cons 1"), &["Cons : A → List A → List A"]);
        assert_contains(&editor.hover("{$n}"), &["size variable"]);
        assert_contains(&editor.hover("} $Int"), &["64 bits"]);
        assert_contains(&editor.hover("import $control"), &["built-in library"]);
        assert_eq!(editor.ask_at("hover", "Joins $two"), Value::Null);
    });
}

#[test]
fn a_definition_with_no_bound_says_why() {
    let mut editor =
        Editor::with("def spin x = spin (x + 1)\ndef user = spin 1\ndef half z = (z + user\n");
    assert_contains(&editor.hover("def $spin"), &["spin : Int →", "No bound"]);
    assert_contains(
        &editor.hover("def $user"),
        &["No bound: it waits on `spin`"],
    );
    assert_contains(&editor.hover("+ $user"), &["waits on `spin`"]);
    assert_contains(&editor.hover("($z"), &["λ-variable"]);
    assert_contains(&editor.hover("spin ($x"), &["x : Int", "used in one place"]);
}

#[test]
fn a_comment_is_markdown_without_html_or_commands() {
    let text = "-- <img src=x> [run](command:quit) `a_b` https://a.org/b_c\n-- ```\ndef main = 1\n";
    let hover = Editor::with(text).hover("def $main");
    let shown = "\\<img src=x> [run]\\(command:quit) `a_b` https://a.org/b_c\n```\n```";
    assert_contains(&hover, &[shown]);

    let hover = json!({"hover": {"contentFormat": ["plaintext"]}});
    let mut editor = Editor::start(json!({"capabilities": {"textDocument": hover}}));
    editor.open(MAIN, text);
    let contents = editor.ask_at("hover", "def $main")["contents"].take();
    assert_eq!(contents["kind"], "plaintext");
    assert!(string(&contents["value"]).starts_with("main : Int"));
}
