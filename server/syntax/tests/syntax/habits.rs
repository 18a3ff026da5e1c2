use bllp_syntax::Diagnostic;
use bllp_syntax::surface::{Parse, parse};

fn error(text: &str) -> Diagnostic {
    match parse(text) {
        Parse::Broken(broken) => broken.error,
        _ => panic!("accepted: {text}"),
    }
}

fn words(error: &Diagnostic) -> String {
    format!("{} {}", error.message, error.notes.join(" "))
}

/// A text, what its error says to write, and the text after the fix.
const FIXED: &[[&str; 3]] = &[
    [
        "def f = map (fun x (a, b) -> x) l",
        "`\\x. body`",
        "def f = map (\\x (a, b). x) l",
    ],
    [
        "def f = a <> b || a /= c",
        "`!=`",
        "def f = a != b || a != c",
    ],
    [
        "def f = if a = b then [1; 2;] else []",
        "`==`",
        "def f = if a == b then [1, 2] else []",
    ],
    ["def f = [1; 2]", "commas", "def f = [1, 2]"],
    [
        "def f = a `mod` b + a `div` b",
        "`a % b`",
        "def f = a % b + a / b",
    ],
    ["def f = x : a @ b", "`::`", "def f = x :: a ++ b"],
    [
        "def f = List.map g l;;",
        "without the name",
        "def f = map g l",
    ],
    [
        "def f x : Int = x + 1",
        "not both",
        "def f x = (x + 1 : Int)",
    ],
    [
        "def f : [A] -> Int = g",
        "`List A`",
        "def f : (List A) -> Int = g",
    ],
    [
        "def f = match l with | (x :: _) as a => a end",
        "`@`",
        "def f = match l with | a @ ((x :: _)) => a end",
    ],
    [
        "def f = let a = 1; b = 2; in a",
        "its own `let",
        "def f = let a = 1 in let b = 2 in a",
    ],
    [
        "def f = List.fold_left g 0 (List.rev l)",
        "without the name",
        "def f = fold_left g 0 (rev l)",
    ],
    [
        "def f = l |> map g |> sum",
        "`f x`",
        "def f = sum (map g l)",
    ],
    [
        "def f = g $ h $ x + 1",
        "`f (g x)`",
        "def f = g (h (x + 1))",
    ],
    [
        "def f = map (g 1 . h . k) l",
        "composition",
        "def f = map ((\\x. g 1 (h (k x)))) l",
    ],
    [
        "def f = g x `max` y + l !! 0",
        "before its arguments",
        "def f = max (g x) y + from_some (nth 0 l)",
    ],
    [
        "def f = 2 * g x ^ 2",
        "`power a b`",
        "def f = 2 * power (g x) 2",
    ],
    ["def f = \"a\" ^ s", "`++`", "def f = \"a\" ++ s"],
    [
        "def f = [x * y | x <- [1..n - 1], (y, _) <- l, x < y]",
        "comprehensions",
        "def f = (concat_map (\\x. concat_map (\\(y, _). if x < y then [x * y] else []) l) (range 1 (n - 1)))",
    ],
    [
        "def f x\n  | x > 0 = 1\n  | x < 0 = 2\n  | otherwise = 0",
        "no guards",
        "def f x =\n  if x > 0 then 1\n  else if x < 0 then 2\n  else 0",
    ],
    [
        "def f = match a with | x | x > 0 -> 1 end",
        "a guard is written",
        "def f = match a with | x if x > 0 -> 1 end",
    ],
    [
        "def f = let a = 1 and b = 2 in a",
        "one thing",
        "def f = let a = 1 in let b = 2 in a",
    ],
    [
        "data R A = R A [R A]",
        "`List A`",
        "data R A = R A (List (R A))",
    ],
    ["type T = A | B", "`data`", "data T = A | B"],
    ["def f = 1 (* one *)\n", "`--`", "def f = 1 -- one\n"],
    [
        "let rec f x = f x\nlet g = 1",
        "`def`",
        "def f x = f x\ndef g = 1",
    ],
    ["f :: Int -> Int\nf x = x", "inferred", "def f x = x"],
    [
        "def f = let a = 1\n        b = 2 in a",
        "its own `let",
        "def f = let a = 1 in\n        let b = 2 in a",
    ],
    [
        "def f = (match l with | [] => 0 | _ => 1) + 1",
        "`end`",
        "def f = (match l with | [] => 0 | _ => 1 end) + 1",
    ],
    [
        "def f = match a, b with [], _ -> 0 | x :: _, y when x > y -> 1",
        "a guard is written",
        "def f = match a, b with [], _ -> 0 | x :: _, y if x > y -> 1 end",
    ],
    [
        "def f = function | [] -> 0 | x :: _ -> x",
        "match x with",
        "def f = \\y. match y with | [] -> 0 | x :: _ -> x end",
    ],
    [
        "def f l =\n  match l with\n  | x :: r =>\n    match r with\n    | [] => x\n    | _ => 1\n  | [] => 0\n  end",
        "`end`",
        "def f l =\n  match l with\n  | x :: r =>\n    match r with\n    | [] => x\n    | _ => 1\n    end\n  | [] => 0\n  end",
    ],
    [
        "def f l = case l of\r\n  [] -> 0\r\n  (x:xs) -> x + f xs\r\n",
        "`match t with",
        "def f l = match l with\r\n  | [] -> 0\r\n  | (x::xs) -> x + f xs\r\n  end\r\n",
    ],
    [
        "def f l =\n  go l\n  where\n    go m = if m = k then 0 else go m\n    k = 2",
        "`let rec",
        "def f l =\n  let k = 2 in\n  let rec go m = if m == k then 0 else go m in\n  go l",
    ],
];

#[test]
fn one_fix_translates_all_the_habits_of_an_item() {
    let mut wrong = Vec::new();
    for [before, advice, after] in FIXED {
        let (error, mut text) = (error(before), (*before).to_owned());
        for edit in error.fixes.iter().flat_map(|fix| &fix.edits) {
            text.replace_range(edit.span.range(), &edit.text);
        }
        if text != *after || !words(&error).contains(advice) {
            wrong.push(format!("{before}\n{text}\n{}\n", words(&error)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_habit_with_no_translation_gets_advice() {
    for (text, advice) in [
        ("def f [] = 0\nf l = 1", "one equation"),
        ("def f x\n  | x > 0 = 1", "no guards"),
        ("def f : Int -> Int", "no item of its own"),
        ("def f = List.nth l 0", "`from_some (nth n l)`"),
        (
            "def f = match x with | Some (A | B) => 1 end",
            "only whole patterns",
        ),
        ("def f = let rec g x = h x and h x = g x in g", "are `def`s"),
        ("def f = [1..]", "`range`"),
        ("def f start end = 1", "reserved"),
        ("def f = (1 + )", "leave no space"),
        ("data P = { x : Int }", "no records"),
        ("def f = 1.5", "integers"),
        (
            "def f = match l with | all @ Cons x xs => 1 end",
            "binds tightest",
        ),
        ("def f = \"a\\q\"", "the escapes are"),
        ("def f = \"a", "not closed"),
        ("data T = A of Int * Int", "fields follow"),
        ("assume x : 'a list", "`List A`"),
    ] {
        let words = words(&error(text));
        assert!(words.contains(advice), "{text}: {words}");
    }
}

#[test]
fn an_error_points_at_the_open_match_and_at_each_place_of_its_habit() {
    let text = "def f = match a with\n  | 0 => match b with\n    | _ => 1\n  | _ => 2\n  end";
    let unclosed = error(text);
    assert_eq!(unclosed.message, "this `match` has no `end`");
    assert_eq!(Some(unclosed.span.range().start), text.rfind("match"));
    assert_eq!(error("def f = a <> 0 && a <> 1 && a <> 2").labels.len(), 2);
}

#[test]
fn the_words_of_other_languages_are_still_names() {
    let text = "def f fun case of where when = match fun case with | when => of where mod end";
    assert!(matches!(parse(text), Parse::Item(_)));
}
