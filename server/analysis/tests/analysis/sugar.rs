//! What sugar stands for, what it costs, and what its faults say.

use crate::project::{Project, summaries};
use crate::running::{call, elements, evaluate, link};
use bllp_analysis::Namespace;
use bllp_kernel::Model;

#[track_caller]
fn check(text: &str, errors: &[&str]) {
    let (project, file) = Project::with(text);
    assert_eq!(project.errors(file), errors);
}

#[track_caller]
fn check_fix(before: &str, after: &str) {
    let (project, file) = Project::with(before);
    project.apply_fix(file, &project.look(file, |file| file.errors().remove(0)));
    assert_eq!(project.text(file), after);
}

/// A function `f` of two lists, with sugar and as a careful person would write it without.
const TWINS: &[[&str; 2]] = &[
    [
        "f a b = match a with | [] => b | [x] => [x] | _ :: rest => f rest b end",
        "g a b = match a with | Nil => b | Cons x rest => match rest with | Nil => Cons x Nil | _ => g rest b end end",
    ],
    [
        "f a b = match (a, b) with | (x :: xs, y :: ys) => (x, y) :: f xs ys | _ => [] end",
        "g a b = match a with | Nil => Nil | Cons x xs => match b with | Nil => Nil | Cons y ys => Cons (Pair x y) (g xs ys) end end",
    ],
    [
        "f a b = match (a, b) with | ([], r) => r | (r, []) => r | (l @ (x :: xs), r @ (y :: ys)) => if x <= y then x :: f xs r else y :: f l ys end",
        "g a b = match a with | Nil => b | Cons x xs => match b with | Nil => Cons x xs | Cons y ys => if x <= y then Cons x (g xs (Cons y ys)) else Cons y (g (Cons x xs) ys) end end",
    ],
    [
        "f a b = match a with | x :: xs if x > 1 => f xs b | rest => rest ++ b end",
        "g a b = match a with | Cons x xs => if 1 < x then g xs b else append (Cons x xs) b | rest => append rest b end",
    ],
    [
        "f a b = match a, b with [], r | r, [] -> r | _ -> [] end",
        "g a b = match (a, b) with | ([], r) => r | (r, []) => r | _ => [] end",
    ],
    [
        "f a b = (map Some (filter (> 1) a), map (0 -) b, map (Pair 1) [2])",
        "g a b = (map (\\x. Some x) (filter (\\x. x > 1) a), map (\\x. 0 - x) b, map (\\x. Pair 1 x) [2])",
    ],
    [
        "f a b = (a == [], [2] != b)",
        "g a b = (match a with | Nil => True | _ => False end, match b with | Cons x r => if x == 2 then match r with | Nil => False | _ => True end else True | _ => True end)",
    ],
    [
        "f a b = match length a with | 0 => b | _ => a end",
        "g a b = if length a == 0 then b else a",
    ],
    [
        "f !a b = let rec go l = match l with | [] => a | x :: xs => x :: go xs end in go b",
        "g a b = let! a = a in go a b def go a l = match l with | Nil => a | Cons x xs => Cons x (go a xs) end",
    ],
    [
        "f a b = let! n = sum a in if not (is_empty b) then max n 2 else abs n",
        "g a b = let! n = sum a in if is_empty b then (if n < 0 then 0 - n else n) else if n <= 2 then 2 else n",
    ],
];

#[test]
fn sugar_has_the_cost_and_the_bound_of_the_program_written_by_hand() {
    let project = Project::new();
    for [sugared, plain] in TWINS {
        let lists = "def lists = [[], [1], [2], [2, 3, 1], [0, 4]]";
        let file = project.open(
            "main",
            &format!("import list {lists} def {sugared} def {plain}"),
        );
        assert_eq!(project.errors(file), [""; 0]);
        assert_eq!(
            project.status(file, "f"),
            project.status(file, "g"),
            "{sugared}"
        );
        project.look(file, |file| {
            let (programs, lists) = (
                ["f", "g"].map(|name| link(file, name)),
                elements(&evaluate(file, "lists")),
            );
            for arguments in lists
                .iter()
                .flat_map(|a| lists.iter().map(move |b| [a.clone(), b.clone()]))
            {
                for model in [Model::Steps, Model::Machine] {
                    let [f, g] = programs.each_ref().map(|it| call(it, &arguments, model));
                    assert_eq!(f, g, "{sugared} on {arguments:?}");
                }
            }
        });
    }
}

#[test]
fn lists_and_pairs_are_those_in_scope_or_else_the_librarys() {
    let project = Project::new();
    project.save("bare", "def both : (List Int, Int) = ([1] ++ [2], 3)");
    let file = project.open("main", "import bare import list def n = length (fst both)");
    assert_eq!(project.errors(file), [""; 0]);
    check(
        "data Ints = Nil | Cons Int Ints data P = Pair Ints Int def p : P = ([1] ++ [2], 3)",
        &[],
    );
    check(
        "data Tree = Nil | Node Tree Tree def Pair = 1 def p = (Nil :: [], Pair)",
        &[],
    );
    // A copy of the library is an ordinary file, so this compares its types with the built-in ones.
    let library = bllp_analysis::libraries()
        .iter()
        .find(|it| it.name == "list")
        .unwrap();
    let types = |file| {
        project.look(file, |file| {
            ["List", "Pair"].map(|name| {
                format!(
                    "{:?}",
                    file.lookup(Namespace::Type, name)
                        .unwrap()
                        .item
                        .data()
                        .unwrap()
                        .decl()
                )
            })
        })
    };
    assert_eq!(types(file), types(project.open("copy", library.text)));
}

#[test]
fn a_built_in_name_yields() {
    check(
        "def not = 1 def max a = a def undefined : Int = max not",
        &[],
    );
    check("def f abs = abs + 1", &[]);
}

#[test]
fn an_assumption_turns_a_list_into_a_jump_and_back() {
    let (project, file) = Project::with("assume [b] : Int def g k = k def f a = g [a] 1 + 1");
    let codes = || {
        project.look(file, |file| {
            Vec::from_iter(file.errors().iter().map(|it| it.code))
        })
    };
    assert_eq!(codes(), ["type-mismatch"]);
    project.replace(file, "[b]", "[a]");
    assert_eq!(codes(), [""; 0]);
    project.replace(file, "[a]", "[b]");
    assert_eq!(codes(), ["type-mismatch"]);
}

#[test]
fn a_hole_states_its_type_and_the_rest_is_still_typed() {
    check(
        "def f (x : Int) = if ? then ?g x else (x, [x], ())",
        &[
            "hole at ?: the hole `?` wants a term of type `Bool`",
            "hole at ?g: the hole `?g` wants a term of type `Int -> (Int, List Int, ())`",
        ],
    );
    check(
        "def f l = let rec go m = 1 + ? + go m in go l",
        &["hole at ?: the hole `?` wants a term of type `Int`"],
    );
    check(
        "def f = ? + True",
        &[
            "hole at ?: the hole `?` wants a term",
            "type-mismatch at True: `True` has type `Bool`, but `Int` is expected",
        ],
    );
}

#[test]
fn a_missing_case_shows_a_value_and_is_added_with_a_hole() {
    check(
        "def f p = match p with | ([], _) => 0 | ([0], True) => 1 | (_ :: _ :: _, _) => 2 end",
        &["missing-case at match: this `match` has no case for `([0], False)` or `([1], _)`"],
    );
    check(
        "def f (x :: _) = x",
        &["missing-case at (x :: _): this pattern does not fit `[]`"],
    );
    check_fix(
        "def f l = match l with | [0] => 0 | [] => 1 end",
        "def f l = match l with | [0] => 0 | [] => 1 | 0 :: _ :: _ => ? | _ :: _ => ? end",
    );
    check_fix(
        "def f = match [1] with end",
        "def f = match [1] with | [] => ? | _ :: _ => ? end",
    );
    check_fix(
        "def f x = match x with end",
        "def f x = match x with | _ => ? end",
    );
}

#[test]
fn a_case_that_is_repeated_or_left_out_has_each_fault_once() {
    check(
        "def f l = match l with | [1, 2] => 0 | _ => oops end",
        &["unbound-name at oops: `oops` is not defined"],
    );
    check(
        "def f l = match l with | _ => 0 | [x] => x oops end",
        &["unbound-name at oops: `oops` is not defined"],
    );
    check(
        "def f !k l = match l with | _ => 0 | [_] => match k with | j if j > 0 => j | _ => 1 end end",
        &[],
    );
    check(
        "def f = [1, 2, True]",
        &["type-mismatch at True: `True` has type `Bool`, but `Int` is expected"],
    );
    check(
        "def f = True && 1",
        &["type-mismatch at 1: `1` has type `Int`, but `Bool` is expected"],
    );
}

#[test]
fn a_constructor_inside_a_pattern_is_matched_and_another_capital_gets_a_warning() {
    let (project, file) =
        Project::with("def f l = match l with | [True] => [] | [Yes] => [Yes] | _ => [] end");
    let warning = "not-a-constructor at Yes: `Yes` is not a constructor here, so it is a variable and fits every value";
    assert_eq!(
        project.look(file, |file| summaries(file, &file.warnings())),
        [warning]
    );
}

#[test]
fn a_local_function_is_checked_as_a_part_of_its_definition() {
    let (project, file) = Project::with("def f = let rec loop n = loop n in 1 + loop 1 def g = f");
    let errors = project.errors(file);
    assert!(errors[0].starts_with("no-bound at loop n:"), "{errors:?}");
    assert_eq!(project.status(file, "g"), "waits on f");
    check("def f = let rec id x = x in (id 1, id True)", &[]);
    check(
        "data T = L | N T T def f t = match t with | L => 0 | N a b => let rec g x = f x in g a + g b end",
        &[],
    );
}

#[test]
fn the_papers_calculus_refuses_sugar() {
    for term in [
        "[]",
        "\\!x. x",
        "\\(x : X). x",
        "let f x = x in f",
        "let rec f x = x in f",
        "(+)",
        "not",
        "undefined",
        "'a'",
        "\\x -> x",
        "()",
    ] {
        let (project, file) = Project::with(&format!("calculus paper def t = {term}"));
        let errors = project.errors(file);
        assert!(
            matches!(&errors[..], [only] if only.starts_with("outside-calculus")),
            "{errors:?}"
        );
    }
}

#[test]
fn habits_that_parse_get_fixes() {
    let tree = "data T = L | N T Int T";
    check_fix("def f a = a mod 2 + mod a 3", "def f a = a % 2 + (%) a 3");
    check_fix(
        "data B = B Int Int def f x = B",
        "data B = B Int Int def f x = (\\y z. B y z)",
    );
    let (project, file) = Project::with("def rec f x = f x");
    project.apply_fix(file, &project.look(file, |file| file.warnings().remove(0)));
    assert_eq!(project.text(file), "def f x = f x");
    check_fix(
        "def f l = fold_left (+) 0 l",
        "import prelude\n\ndef f l = fold_left (+) 0 l",
    );
    check_fix(
        "import list def f l = isEmpty l",
        "import list def f l = is_empty l",
    );
    check_fix("def f = true && true", "def f = True && True");
    check_fix("def f : Char = 65", "def f : Int = 65");
    check_fix(
        "def f = let go x = go x in go",
        "def f = let rec go x = go x in go",
    );
    check_fix("def f x xs = (x:xs)", "def f x xs = (x::xs)");
    check_fix(
        "def f l = match l with | x when x => 1 end",
        "def f l = match l with | x if x => 1 end",
    );
    check_fix(
        &format!("{tree} def f = N(L, -1, L)"),
        &format!("{tree} def f = N L (-1) L"),
    );
    check_fix(
        "data B = B Int def f p = let B x = p in x",
        "data B = B Int def f p = let (B x) = p in x",
    );
}
