//! One run of `check` tells all that a first draft needs.

use crate::shell::Folder;

/// What `check` prints from its corrected items on.
fn correction(text: &str) -> String {
    let output = Folder::with("a.lmu", text).bllp(&["check", "a.lmu"]);
    assert_eq!(output.status, 1, "{output:?}");
    let after = output
        .stderr
        .split_once("help: with these items written so, ");
    after
        .unwrap_or_else(|| panic!("{}", output.stderr))
        .1
        .to_owned()
}

/// Each item of these drafts has a fault, so the corrected items are a whole program.
#[test]
fn the_corrected_items_run() {
    for (draft, value) in [
        (
            "import Data.List\n\ntotal :: [Int] -> Int\ntotal [] = 0\ntotal (x:xs) = x + total xs\n\nmain = print $ total [x ^ 2 | x <- [1..4], odd x]",
            "10",
        ),
        (
            "def size :: [a] -> Int\ndef size [_] = 1\ndef size (_:xs) = 1 + size xs\ndef main = size [7; 8]",
            "2",
        ),
        (
            "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree\nlet rec add x = function\n  | Leaf -> Node (Leaf, x, Leaf)\n  | Node (l, y, r) as t -> if x < y then Node (add x l, y, r) else t\nlet () = List.fold_right add [1; 2] Leaf",
            "Node (Node Leaf 1 Leaf) 2 Leaf",
        ),
        // These are well typed with options too, but Haskell's give values.
        (
            "def ends l = (head l, last $ map maximum [l])\ndef main = ends [4; 6; 5]",
            "(4, 6)",
        ),
        (
            "def firsts m = map head $ m\ndef main = sum $ firsts [[1], [2]]",
            "3",
        ),
        (
            "def first l = head $ l\ndef main = case first [1] of Just x -> x",
            "1",
        ),
        (
            "data Instr = Push of int * int | Add\ndef main = [Push (1, 2); Add]",
            "[Push 1 2, Add]",
        ),
        (
            "def order l = match l with\n  | [] -> []\n  | (p:xs) -> order low ++ [p]\n      where low = [x | x <- xs, x < p]\n  end\ndef main = order $ [3, 1]",
            "[1, 3]",
        ),
        (
            "def powers n = take (n + 1) (iterate (2 *) $ 1)\ndef main = powers $ 2",
            "[1, 2, 4]",
        ),
        // A syntax error hides two type errors, and those a parameter that must be strict.
        (
            "def rec euclid a b = if b = 0 then a else euclid b (a mod b)\ndef main = euclid (maximum [12; 3]) (head [18])",
            "6",
        ),
        (
            "def half n = if even n then Just (n / 2) else Nothing\ndef main = do\n  a <- half 12\n  b <- half a\n  return (a + b)",
            "Some 9",
        ),
        (
            "def find_it k env = lookup k env\ndef main = (find_it \"b\" [(\"a\", 1), (\"b\", 2)], nub [(1, 2), (1, 2)], \"ab\" < \"b\", sort [[2], [1]])",
            "(Some 2, [(1, 2)], True, [[1], [2]])",
        ),
        (
            "def starts l = match sort l with | (a, _) :: _ => a | [] => 0 end\ndef main = (starts [(2, 1), (1, 5)], zip [1..] [7], zipWith (+) [5] [0..])",
            "(1, [(1, 7)], [5])",
        ),
        (
            "data T = L | N T Int deriving Eq\ndef same (a : T) b = a == b\ndef main = (same (N L 1) (N L 1), same (N L 1) L, succ 1 + abs -3)",
            "(True, False, 5)",
        ),
    ] {
        let printed = correction(draft);
        let items = printed.strip_prefix("the file has no error\n");
        let items = items.unwrap_or_else(|| panic!("{printed}")).trim_end();
        let (items, _count) = items.rsplit_once('\n').unwrap();
        let folder = Folder::with("a.lmu", items);
        assert_eq!(folder.bllp(&["check", "a.lmu"]).status, 0, "{items}");
        assert_eq!(
            folder.bllp(&["run", "a.lmu"]).stdout.lines().next(),
            Some(value),
            "{items}"
        );
    }
}

#[test]
fn an_error_that_a_syntax_error_hides_is_shown_with_it() {
    let printed = correction("def f n = if n <> 0 then True else n");
    assert!(
        printed.starts_with("the file has only the error below"),
        "{printed}"
    );
    assert!(
        printed.contains("error[type-mismatch]") && printed.contains("a.lmu, corrected"),
        "{printed}"
    );
}

/// A text with no bound, words of its error, and a text that follows that advice.
#[test]
fn the_advice_for_a_recursion_leads_to_a_bound() {
    for (draft, words, rewritten) in [
        (
            "def go !g !seen !v = if elem v seen then seen else fold_left (go g) (v :: seen) (or_else [] (lookup v g))",
            &["this recursive call, which `fold_left` makes", "def visit !graph !todo = match todo with"][..],
            "def visit !graph !todo = match todo with | [] => [] | v :: rest => match pick (\\(u, _). u == v) graph with
               | Some ((_, next), unseen) => v :: visit unseen (next ++ rest) | None => visit graph rest end end",
        ),
        (
            "def up !i !n = if i > n then 0 else up (i + 1) n\ndef digits !n = if n < 10 then 1 else 1 + digits (n / 10)\ndef main = (digits (power 2 10), up 0 (length [1]))",
            &["max 0 (min 1000000 n)"],
            "def up !i !n = if i > n then 0 else up (i + 1) n\ndef digits !n = if n < 10 then 1 else 1 + digits (n / 10)\ndef main = (digits (max 0 (min 1000000 (power 2 10))), up 0 (length [1]))",
        ),
        (
            "def f !l = match minimum l with | None => [] | Some m => m :: f (delete m l) end",
            &["`pick` does"],
            "def f !l = match pick (== or_else 0 (minimum l)) l with | None => [] | Some (m, others) => m :: f others end",
        ),
        (
            "def f !n !l = match l with | [] => 0 | c :: cs => if c <= n then 1 + f (n - c) l else f n cs end",
            &["that it is positive"],
            "def f !n !l = match l with | [] => 0 | c :: cs => if c > 0 && c <= n then 1 + f (n - c) l else f n cs end",
        ),
        (
            "def f !l = match l with | [] => 0 | c :: cs => if isAlphaNum c then 1 + f (snd (span isAlphaNum l)) else f cs end",
            &["take the run from the rest"],
            "def f !l = match l with | [] => 0 | c :: cs => if isAlphaNum c then 1 + f (snd (span isAlphaNum cs)) else f cs end",
        ),
        (
            "def f !n = if n == 1 then 0 else f (if even n then n / 2 else 3 * n + 1)",
            &["`!fuel`"],
            "def f !fuel !n = if fuel <= 0 || n == 1 then 0 else f (fuel - 1) (if even n then n / 2 else 3 * n + 1)",
        ),
        (
            "def f n = if n < 2 then n else f (n - 1) + f (n - 2)",
            &["carry the earlier results along"],
            "def f !n !a !b = if n <= 0 then a else f (n - 1) b (a + b)",
        ),
        (
            "def f !n = concatMap (replicate (power 2 n)) [1]",
            &["what `power` returns", "multiplying"],
            "def f !n = concatMap (replicate n) [1]",
        ),
    ] {
        let check = |text: &str| Folder::with("a.lmu", format!("import prelude\n{text}")).bllp(&["check", "a.lmu"]);
        let refused = check(draft).stderr;
        assert!(words.iter().all(|it| refused.contains(it)) && !refused.contains("concat_map"), "{refused}");
        assert_eq!(check(rewritten).status, 0, "{rewritten}");
    }
}

#[test]
fn a_mismatch_shows_how_a_function_of_a_library_is_called() {
    for (term, usage) in [
        ("nth [1] 0", "`nth position l`"),
        ("sum (range 3)", "`range first last`"),
        ("\\fs. map (\\f. f 1) fs", "data holds no functions"),
    ] {
        let folder = Folder::with("a.lmu", format!("import prelude def main = {term}"));
        let printed = folder.bllp(&["check", "a.lmu"]).stderr;
        assert!(printed.contains(usage), "{printed}");
    }
}

#[test]
fn a_result_is_also_shown_as_text_where_the_program_has_some() {
    let run = |term: &str| {
        Folder::with("a.lmu", format!("def main = {term}"))
            .bllp(&["run", "a.lmu"])
            .stdout
    };
    let printed = run(r#"(["a\"\n", "é"], [1, 2], [10], [])"#);
    assert_eq!(
        printed.lines().last(),
        Some(r#"as text: (["a\"\n", "é"], [1, 2], [10], [])"#)
    );
    assert_eq!(run("[104, 105]").lines().count(), 2);
}

#[test]
fn a_constructor_of_a_broken_declaration_is_not_imported() {
    let printed = correction("type 'a t = Leaf | Node of 'a t * 'a\ndef main = Node (Leaf, 1)");
    assert!(printed.starts_with("the file has no error"), "{printed}");
    assert!(!printed.contains("import"), "{printed}");
}
