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
    ["def f x : Int = x + 1", "not both", "def f x = x + 1"],
    [
        "def f : [A] -> Int = g",
        "`List A`",
        "def f : List A -> Int = g",
    ],
    [
        "def f = match l with | (x :: _) as a => a end",
        "`@`",
        "def f = match l with | a @ (x :: _) => a end",
    ],
    [
        "def f = let a = 1; b = 2; in a",
        "its own `let",
        "def f =\n  let a = 1 in\n  let b = 2 in a",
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
        "def f = map (\\x. g 1 (h (k x))) l",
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
        "def f = concat_map (\\x. map (\\(y, _). x * y) (filter (\\(y, _). x < y) l)) (range 1 (n - 1))",
    ],
    [
        "def f x\n  | x > 0 = 1\n  | x < 0 = 2\n  | otherwise = 0",
        "no guards",
        "def f x = if x > 0 then 1 else if x < 0 then 2 else 0",
    ],
    [
        "def f = match a with | x | x > 0 -> 1 end",
        "a guard is written",
        "def f = match a with | x if x > 0 -> 1 end",
    ],
    [
        "def f = let a = 1 and b = 2 in a",
        "one thing",
        "def f =\n  let a = 1 in\n  let b = 2 in a",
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
        "def f =\n  let a = 1 in\n  let b = 2 in a",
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
        "def f l = match l with\r\n  | [] -> 0\r\n  | (x :: xs) -> x + f xs\r\n  end\r\n",
    ],
    [
        "def f l =\n  go l\n  where\n    go m = if m = k then 0 else go m\n    k = 2",
        "`let rec",
        "def f l =\n  let k = 2 in\n  let rec go m = if m == k then 0 else go m in\n  go l",
    ],
    [
        "def f l = match l with | ('(' | '[') :: _ | [Some (0 | 1)] => 1 end",
        "only whole patterns",
        "def f l = match l with | '(' :: _ | '[' :: _ | [Some 0] | [Some 1] => 1 end",
    ],
    [
        "def f c = match c with | 'a'..'c' => 1 end",
        "no ranges",
        "def f c = match c with | 'a' | 'b' | 'c' => 1 end",
    ],
    [
        "def f n [] = n\nf n (x:xs) | x > n = f x xs",
        "one equation",
        "def f n y =\n  match y with\n  | [] => n\n  | x :: xs if x > n => f x xs\n  end",
    ],
    [
        "def f x\n  | x > 0 = 1",
        "no guards",
        "def f x = if x > 0 then 1 else undefined",
    ],
    [
        "type 'a t = L | N of 'a t * ('a * int) list",
        "`data`",
        "data t A = L | N (t A) (List (A, Int))",
    ],
    [
        "data P = P { age :: Int } deriving Eq",
        "no records",
        "data P = P Int\ndef age (P it) = it",
    ],
    [
        "def f :: Eq a => [a] -> Maybe a = g",
        "no classes",
        "def f : List A -> Option A = g",
    ],
    ["import Data.List (sort)\n", "`import prelude`", ""],
    [
        "def f = List.nth l 0 + g (List.nth l)",
        "`from_some (nth n l)`",
        "def f = from_some (nth 0 l) + g (\\x. from_some (nth x l))",
    ],
    [
        "def f = l !! i !! j",
        "`nth n l`",
        "def f = from_some (nth j (from_some (nth i l)))",
    ],
    [
        "def f = g . h $ filter (`elem` l) m",
        "composition",
        "def f = g (h (filter (\\x. elem x l) m))",
    ],
    [
        "def f = [y | Some x <- l, let y = x]",
        "comprehensions",
        "def f = concat_map (\\z. match z with | (Some x) => let y = x in [y] | _ => [] end) l",
    ],
    [
        "def f = match a with | x -> x, 1",
        "parentheses",
        "def f = match a with | x -> (x, 1) end",
    ],
    [
        "def f l = match l with\n  [] => 0\n  _ => 1\n  end",
        "starts with `|`",
        "def f l = match l with\n  [] => 0\n  | _ => 1\n  end",
    ],
    [
        "def f =\n  let a = g 1\n  a + 1",
        "its own `let",
        "def f =\n  let a = g 1 in\n  a + 1",
    ],
    [
        "def f start end = end - start",
        "reserved",
        "def f start end' = end' - start",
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
        ("def f = try g 1 with E -> 0", "no exceptions"),
        ("def f p = p.x", "no records"),
        ("def f = Map.empty", "no modules"),
        ("def f : Int -> Int", "no item of its own"),
        ("def f = let rec g x = h x and h x = g x in g", "are `def`s"),
        ("def f = [1..]", "`range`"),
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

/// The words of the texts above, with some of them dropped, repeated or exchanged.
#[test]
fn the_reader_ends_on_any_text_and_stays_inside_it() {
    let mut random = fastrand::Rng::with_seed(11);
    let all: Vec<_> = FIXED.iter().flat_map(|it| it[0].split(' ')).collect();
    for _ in 0..20_000 {
        let mut words: Vec<_> = FIXED[random.usize(..FIXED.len())][0].split(' ').collect();
        for _ in 0..random.usize(1..5) {
            let (at, other) = (random.usize(..words.len()), all[random.usize(..all.len())]);
            match random.u8(..4) {
                0 => words.truncate(at + 1),
                1 => words[at] = other,
                2 => words[at] = "",
                _ => words.insert(at, other),
            }
        }
        let text = words.join(" ");
        if let Parse::Broken(broken) = parse(&text) {
            let edits = broken.error.fixes.iter().flat_map(|fix| &fix.edits);
            let mut spans = edits.map(|edit| edit.span).chain([broken.error.span]);
            assert!(spans.all(|span| text.get(span.range()).is_some()), "{text}");
        }
    }
}
