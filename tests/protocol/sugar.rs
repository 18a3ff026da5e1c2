//! The editor's queries in definitions with sugar.

use crate::completion::offers;
use crate::editor::{Editor, LISTS, MAIN};
use crate::rename::{refuses, renames};
use crate::text::assert_contains;

/// Each `%` is the one name to rename, and each `x` another of the same spelling.
const SCOPES: [&str; 9] = [
    "def f x = match x, 1 with [%], _ | [_, %], 0 -> % | _ -> 0 end",
    "def f x = let %, _ = x in map (\\y -> % + y) (filter (> %) [])",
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
    assert_contains(&editor.hover("go $r"), &["r : List{r} A"]);
    assert_contains(&editor.hover("$abs"), &["abs : Int → Int"]);
}

#[test]
fn the_panel_enters_a_local_function() {
    let text = "def f l = let rec go m = match m with | [] => 0 | _ :: r => 1 + go r end in go l\n";
    let mut editor = Editor::with(text);
    let result = editor.request("bllp/judgement", editor.place(MAIN, "1 $+ go"));
    assert_eq!(result["judgement"]["term"], "1 + go r");
    let result = editor.request("bllp/derivation", editor.place(MAIN, "def $f"));
    let nodes = result["nodes"].as_array().unwrap();
    let user = nodes.iter().find(|node| node["term"] == "go").unwrap();
    let local = &nodes[user["premises"][0].as_u64().unwrap() as usize];
    assert_eq!(local["rule"], "abs");
    assert!(nodes.iter().any(|node| node["term"] == "1 + go r"));
}
