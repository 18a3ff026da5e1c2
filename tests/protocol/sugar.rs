//! The editor's queries in definitions with sugar.

use crate::completion::offers;
use crate::editor::{Editor, LISTS};
use crate::rename::{refuses, renames};
use crate::text::assert_contains;

/// Each `%` is the one name to rename, and each `x` another of the same spelling.
const SCOPES: [&str; 7] = [
    "def f x = match [x] with | [%] if % > 0 => [%, 1] | x @ _ => x end",
    "def f x = let (%, _) = (x, x) in (%, \\x. x)",
    "def f x = let % y = x + y in % 1",
    "def f x = let rec % l = match l with | [] => 0 | _ :: r => % r end in % []",
    "def f % = let g x = x in g %",
    "def f !% (y : Int) = \\(x, _). x + y",
    "def f (a, %) = ((\\x. x, %), a, mu x. [x] %)",
];

#[test]
fn renaming_follows_the_scopes_of_sugar_whether_or_not_the_item_parses() {
    for scopes in SCOPES {
        for ending in ["\n", " +\n"] {
            let with = |name| scopes.replace('%', name) + ending;
            let marked = scopes.replacen('%', "$x", 1).replace('%', "x");
            renames(&with("x"), &marked, "new", &with("new"));
        }
    }
}

#[test]
fn renaming_does_not_change_what_sugar_means() {
    refuses(
        &format!("{LISTS}def one = [1]\n"),
        "| $Cons A",
        "More",
        "`one`",
    );
    refuses(
        "def big = 1\ndef f = max big 2\n",
        "def $big",
        "max",
        "capture",
    );
    refuses("def f x = mu k. [k] g [x] 1\n", "f $x", "k", "capture");
    renames("def big = 1\n", "def $big", "max", "def max = 1\n");
}

#[test]
fn completion_knows_patterns_lists_and_the_built_in_functions() {
    offers(
        "def f l = match l with | (first, [second]) if $",
        &["first", "second", "max"],
        &[],
    );
    offers(
        "def f l = match l with | first :: ($",
        &["Cons"],
        &["first", "l"],
    );
    offers("def f item = append [$", &["item"], &[]);
    offers("def f = let rec go inner = $", &["go", "inner"], &[]);
    offers("def f = let go inner = 1 in $", &["go"], &["inner"]);
    offers("def f = let (left, right) = $", &[], &["left"]);
    offers("def f = let $", &["rec"], &[]);
}

#[test]
fn a_local_function_and_its_variables_have_hovers() {
    let mut editor = Editor::with(
        "def f !k l = let rec go m = match m with | [] => abs k | _ :: r => go r end in go l\n",
    );
    assert_contains(
        &editor.hover("in $go"),
        &["go : Int ⊸ List{m} A ⊸ Int", "`k`", "steps"],
    );
    assert_contains(&editor.hover("go $r"), &["r : List A"]);
    assert_contains(&editor.hover("$abs"), &["abs : Int → Int"]);
}
