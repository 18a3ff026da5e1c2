//! Programs from OCaml and Haskell habit are accepted, or mended in one round.

use crate::project::Project;
use crate::running::evaluate;

#[test]
fn these_habits_are_accepted() {
    let tree = "data T = L | N T Int T";
    for (term, value) in [
        (
            r#"("ab" == "ab", "ab" == "abc", "ab" != "ac", Some (1, []) == Some (1, [2]), L == L)"#,
            "(True, False, True, False, True)",
        ),
        (
            "let l = [1] in (l == 1 :: [], (== []) l, True == (1 < 2))",
            "(True, False, True)",
        ),
        (
            "(map (/ 2) [8], map (8 /) [2], map (++ [1]) [[0]], map (0 ::) [[1]])",
            "([4], [4], [[0, 1]], [[0, 1]])",
        ),
        ("let a, b = (1, 2) in (\\x -> x - a) b", "1"),
        (
            "map (\\t. match t with | N L x _ | N _ x L => x | _ => 0 end) [N L 1 L, N (N L 2 L) 3 L, L]",
            "[1, 3, 0]",
        ),
        (
            "match 1, 2 with | x, _ | _, x if x > 1 => x | _ => 0 end",
            "2",
        ),
        ("zipWith (N L) [1] [L]", "[N L 1 L]"),
    ] {
        let (project, file) = Project::with(&format!("import prelude {tree} def main = {term}"));
        assert_eq!(project.errors(file), [""; 0]);
        let found = project.look(file, |file| evaluate(file, "main").show_as_argument(200));
        assert_eq!(found, value);
    }
}

#[test]
fn alternatives_bind_the_same_variables() {
    for cases in ["[x] | []", "[] | [x]"] {
        let (project, file) = Project::with(&format!(
            "def f l = match l with | {cases} => x | _ => 0 end"
        ));
        assert_eq!(
            project.errors(file),
            ["unbound-name at []: this alternative does not bind `x`"]
        );
    }
}

/// A text, what its first error says, and the text after that error's fix.
const FIXED: &[[&str; 3]] = &[
    ["def f = abs -3", "subtracts", "def f = abs (-3)"],
    [
        "def f l = match l with | _ :: (_ :: _ as t) => t | _ => [] end",
        "named with `@`",
        "def f l = match l with | _ :: (t @ (_ :: _)) => t | _ => [] end",
    ],
    [
        "def f l = sum (range 1 l) def g l = length l + sum l",
        "`sum`, `range` and `length` are not defined the built-in libraries have them: add `import range`",
        "import range\n\ndef f l = sum (range 1 l) def g l = length l + sum l",
    ],
    [
        "def f l = match List.rev l with | [] => true | x :: _ => x mod 2 <> 0",
        "also, add `import prelude`, for `rev`",
        "import prelude\n\ndef f l = match rev l with | [] => True | x :: _ => x % 2 != 0 end",
    ],
    [
        "def f o = match o with | Just x => Just (x + 1) | Nothing => Nothing end",
        "`Some` and `None`",
        "import list\n\ndef f o = match o with | Some x => Some (x + 1) | None => None end",
    ],
    [
        "def f : (a, b) -> Char = \\_. 0",
        "write `A`",
        "def f : (A, B) -> Int = \\_. 0",
    ],
    [
        "data T = A | B deriving (Eq, Show)",
        "derives nothing",
        "data T = A | B",
    ],
    [
        "def f = 1 + failwith \"no\"",
        "no message",
        "def f = 1 + undefined",
    ],
    [
        "def f n = match n with | 0 => 1 | _ if otherwise => 2 | _ => 3 end",
        "no guard",
        "def f n = match n with | 0 => 1 | _ => 2 | _ => 3 end",
    ],
    [
        "def f l = let x :: _ = l in x",
        "does not fit `[]`",
        "def f l = match l with | x :: _ => x | _ => undefined end",
    ],
    [
        "import list def f l = 1 + head l",
        "gives an `Option`",
        "import list import prelude\n\ndef f l = 1 + hd l",
    ],
    [
        "import list_extra def f l = l == reverse l",
        "`list_equal l r`",
        "import list_extra def f l = list_equal l (reverse l)",
    ],
    [
        "def f a b = (a < 0) != (b < 0)",
        "with `if`",
        "def f a b = (if (a < 0) then not (b < 0) else (b < 0))",
    ],
    [
        "import list def put (a, l) = a :: l def f l = foldr put [] l",
        "takes a tuple",
        "import list def put (a, l) = a :: l def f l = foldr (\\x y. put (x, y)) [] l",
    ],
    [
        "import list def f l = foldl insert [] l",
        "in the other order",
        "import list def f l = foldl (\\x y. insert y x) [] l",
    ],
    [
        "import list def add a b = a + b def f l = map add l",
        "one by one",
        "import list def add a b = a + b def f l = map (\\(x, y). add x y) l",
    ],
    [
        "import list def f l = map (\\a b. a + b) l",
        "for a pair",
        "import list def f l = map (\\(a, b). a + b) l",
    ],
    [
        "import list_extra def f l = zip_with (\\(a, b). a + b) l l",
        "one by one",
        "import list_extra def f l = zip_with (\\a b. a + b) l l",
    ],
    [
        "def add a b = a + b def f = add(1, 2 * 3)",
        "`f a b`",
        "def add a b = a + b def f = add 1 (2 * 3)",
    ],
    [
        "def add (a, b) = a + b def f = add 1 (2 * 3)",
        "`f (a, b)`",
        "def add (a, b) = a + b def f = add (1, 2 * 3)",
    ],
];

#[test]
fn the_first_fix_leaves_no_error() {
    let mut wrong = Vec::new();
    for [before, advice, after] in FIXED {
        let (project, file) = Project::with(before);
        let error = project.look(file, |file| file.errors().remove(0));
        let words = format!("{} {}", error.message, error.notes.join(" "));
        if !error.fixes.is_empty() {
            project.apply_fix(file, &error);
        }
        let (text, left) = (project.text(file), project.errors(file));
        if text != *after || !words.contains(advice) || !left.is_empty() {
            wrong.push(format!("{text}\n{words}\n{left:?}\n"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn one_fix_translates_a_whole_file() {
    let (project, file) = Project::with(
        "def f a = a <> 1\ndef g l = sum [1; 2] + length l\ndef h = (true, even 2)\n",
    );
    let (mut error, fix) = project.look(file, |file| file.fix_all().unwrap());
    error.fixes = vec![fix];
    project.apply_fix(file, &error);
    let fixed = "import prelude\n\ndef f a = a != 1\ndef g l = sum [1, 2] + length l\ndef h = (True, even 2)\n";
    assert_eq!(project.text(file), fixed);
}

#[test]
fn a_miss_in_a_local_function_names_it() {
    let (project, file) = Project::with("def f = let rec loop n = loop n in 1 + loop 1");
    let errors = project.errors(file);
    assert!(
        errors[0].contains("no bound for `loop` in `f`: "),
        "{errors:?}"
    );
}

#[test]
fn a_mismatch_points_at_the_comparison_that_asks_for_integers() {
    let (project, file) = Project::with("def same a b = a == b def f = same True False");
    let error = project.look(file, |file| file.errors().remove(0));
    assert_eq!(&project.text(file)[error.labels[1].range.clone()], "==");
}

#[test]
fn a_miss_says_what_to_write_for_strings_and_for_two_filters() {
    for (text, advice) in [
        (
            "def bump w l = match l with | [] => 0 | (k, n) :: _ => if k == w then n else 0 end
             def f = foldl (\\n w. bump w [(w, n)]) 0 (map reverse [\"a\"])",
            "compared by `list_equal`",
        ),
        (
            "def f key l = match l with | [] => []
             | p :: xs => f key (filter (\\x. key x < key p) xs) ++ p :: f key (filter (\\x. key x >= key p) xs) end",
            "`partition`",
        ),
    ] {
        let (project, file) = Project::with(&format!("import list {text}"));
        let error = project.look(file, |file| file.errors().remove(0));
        assert!(error.notes.join(" ").contains(advice), "{error:?}");
    }
}
