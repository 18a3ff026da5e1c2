//! What the functions of the built-in libraries compute.

use crate::shell::Folder;

/// Each line of `cases` is a term, ` ==> ` and its value.
fn assert_values(library: &str, cases: &str) {
    for case in cases.lines() {
        let (term, value) = case.trim().split_once(" ==> ").unwrap();
        let folder = Folder::with("a.lmu", format!("import {library}\ndef main = {term}\n"));
        let output = folder.bllp(&["run", "a.lmu"]);
        let found = output.stdout.lines().next();
        assert_eq!(found, Some(value), "{term}: {}", output.stderr);
    }
}

#[test]
fn list_extra() {
    assert_values(
        "list_extra",
        r"(last [1, 2], last [], init [1, 2, 3], init []) ==> (Some 2, None, [1, 2], [])
          (nth 1 [5, 6], nth 2 [5, 6], nth (-1) [5, 6]) ==> (Some 6, None, None)
          (split_at 1 [5, 6], split_at 3 [5], split_at 0 [5]) ==> (([5], [6]), ([5], []), ([], [5]))
          let p x = x < 3 in (take_while p [1, 3, 2], drop_while p [1, 3, 2], span p [1, 3, 2]) ==> ([1], [3, 2], ([1], [3, 2]))
          (concat_map (\x. [x, x]) [1, 2], filter_map head [[1], [], [2]]) ==> ([1, 1, 2, 2], [1, 2])
          (zip_with (-) [5, 6, 7] [1, 3], enumerate [7, 8]) ==> ([4, 3], [(0, 7), (1, 8)])
          (intersperse 0 [1, 2], scanl (-) 9 [1, 2], tails [1, 2]) ==> ([1, 0, 2], [9, 8, 6], [[1, 2], [2], []])
          (count (\x. x > 1) [1, 2, 3], lookup 2 [(1, 5), (2, 6), (2, 7)], lookup 3 [(1, 5)]) ==> (2, Some 6, None)
          (product [2, 3], minimum [2, 1, 3], maximum [2, 4, 3], maximum []) ==> (6, Some 1, Some 4, None)
          (nub [2, 1, 2, 3, 1], is_sorted [1, 1, 2], is_sorted [1, 3, 2]) ==> ([2, 1, 3], True, False)
          sort_by (\a b. fst a <= fst b) [(2, 1), (1, 2), (2, 0)] ==> [(1, 2), (2, 1), (2, 0)]
          merge_by (\a b. fst a <= fst b) [(1, 1), (3, 1)] [(1, 0)] ==> [(1, 1), (1, 0), (3, 1)]",
    );
}

#[test]
fn range() {
    assert_values(
        "range",
        r"(range 2 4, range 2 1, range_down 2 0, replicate 2 7, replicate (-1) 7) ==> ([2, 3, 4], [], [2, 1, 0], [7, 7], [])
          (tabulate 3 (\i. i * i), iterate 3 (\x. 2 * x) 1, iterate 0 abs 1) ==> ([0, 1, 4], [1, 2, 4], [])
          (apply_times 3 (\x. 2 * x) 1, fold_range (\acc i. 10 * acc + i) 0 1 3) ==> (8, 123)",
    );
}

#[test]
fn tree() {
    assert_values(
        "tree",
        r"let! t = tree_of_list [3, 1, 4, 2, 3] in (size t, height t, leftmost t, rightmost t) ==> (4, 3, Some 1, Some 4)
          let! t = tree_of_list [3, 1, 4, 2] in (pre_order t, in_order t, post_order t) ==> ([3, 1, 2, 4], [1, 2, 3, 4], [2, 1, 4, 3])
          in_order (mirror (map_tree (\x. x * 2) (tree_of_list [2, 1, 3]))) ==> [6, 4, 2]
          fold_tree (\l x r. l + x - r) 0 (tree_of_list [2, 1, 4]) ==> -1
          map (\k. tree_member k (tree_insert 5 (tree_of_list [2, 1]))) [1, 2, 3, 5] ==> [True, True, False, True]
          map (\k. pre_order (tree_remove k (tree_of_list [2, 1, 4, 3]))) [2, 4, 9] ==> [[3, 1, 4], [2, 1, 3], [2, 1, 4, 3]]
          (pop_leftmost (tree_of_list [2, 1]), leftmost Leaf) ==> (Some (1, Node Leaf 2 Leaf), None)",
    );
}

#[test]
fn queue() {
    assert_values(
        "queue",
        r"let! q = enqueue 4 (enqueue_all [2, 3] (queue_of_list [1])) in (queue_to_list q, queue_length q) ==> ([1, 2, 3, 4], 4)
          (queue_is_empty empty_queue, queue_is_empty (enqueue 1 empty_queue), dequeue empty_queue) ==> (True, False, None)
          (dequeue (Queue [1] [2]), dequeue (Queue [] [2, 1])) ==> (Some (1, Queue [] [2]), Some (1, Queue [2] []))
          let rec all h = match heap_pop h with | None => [] | Some (x, r) => x :: all r end in all (heap_merge (heap_push 3 7 (heap_push 1 8 EmptyHeap)) (heap_push 2 9 EmptyHeap)) ==> [(1, 8), (2, 9), (3, 7)]",
    );
}

#[test]
fn prelude() {
    assert_values(
        "prelude",
        r#"(id 1, const 1 2, flip (-) 1 3, compose negate abs 2, curry fst 1 2, uncurry (-) (swap (1, 3))) ==> (1, 1, 2, -2, 1, 2)
          (even (-2), odd (-1), power 2 10, chr (ord 'a'), list_equal "ab" "ab", list_equal "a" "ab") ==> (True, True, 1024, 97, True, False)
          (isJust None, isNothing None, fromJust (map_option abs (Some (-1))), maybe 0 abs None, fromMaybe 1 None) ==> (False, True, 1, 0, 1)
          (hd [1, 2], tl [1, 2], foldl1 (-) [5, 1], fold_right (-) [5, 1] 0, mapi (+) [5, 5]) ==> (1, [2], 4, 4, [5, 6])
          (signum (-4), gcd (-4) 6, foldr1 (-) [5, 3, 1], intercalate [0] [[1], [2]], break even [1, 2], delete 1 [2, 1, 1]) ==> (-1, 2, 3, [1, 0, 2], ([1], [2]), [2, 1])
          (and [True, False], or [True, False], notElem 1 [1], null [], exists odd [2], for_all odd [1]) ==> (False, True, False, True, False, True)
          (rev_append [1, 2] (rev [4, 3]), splitAt 1 (flatten [[1], [2]]), split (combine [1] [2])) ==> ([2, 1, 3, 4], ([1], [2]), ([1], [2]))
          (lcm 4 (-6), lcm 0 0, divMod (-7) 2, subtract 1 5, max_int + 1 == min_int, range_by 3 1 8, range_by (-2) 5 1) ==> (12, 0, (-4, 1), 4, True, [1, 4, 7], [5, 3, 1])
          (either abs negate (Right 1), bind_option (Some [2]) head, catMaybes [None, Some 1], pick even [1, 2, 3], pick odd []) ==> (-1, Some 2, [1], Some (2, [1, 3]), None)
          (inits [1, 2], group [1, 1, 2], groupBy (<) [1, 3, 2, 1], transpose [[1, 2], [3], [4, 5]]) ==> ([[], [1], [1, 2]], [[1, 1], [2]], [[1, 3, 2], [1]], [[1, 3, 4], [2, 5]])
          (zipWith3 (\a b c. a * b - c) [2] [3] [1], scanl1 (-) [5, 1], scanr (-) 1 [5, 3], findIndex even [1, 2], elemIndex 3 [1]) ==> ([5], [5, 4], [3, 2, 1], Some 1, None)
          (isPrefixOf "ab" "abc", isSuffixOf "ab" "abc", isInfixOf "bc" "abcd", union [1, 2] [2, 3, 3], intersect [1, 2] [2], difference [1, 2, 1] [1]) ==> (True, False, True, [1, 2, 3], [2], [2, 1])
          (assoc 2 [(1, 5), (2, 6)], mem_assoc 3 [(1, 5)], remove_assoc 1 [(1, 5), (1, 6)], list_equal_by (<) [1] [2], pair_equal (==) (<) (1, 2) (1, 2)) ==> (6, False, [(1, 6)], True, False)
          (elem_by list_equal "a" ["a"], lookup_by list_equal [1] [([1], 2)], nub_by list_equal [[1], [1]], delete_by (<) 1 [0, 2, 3]) ==> (True, Some 2, [[1]], [0, 3])
          (compare 1 2, comparing abs (-2) 2, list_compare [1, 2] [1], pair_compare compare compare (1, 1) (1, 2)) ==> (LT, EQ, GT, LT)
          (sortBy (flip compare) [1, 2], sortOn abs [2, -1, 1], sort_uniq compare [2, 1, 2], minimumBy (comparing abs) [-1, 1], maximumBy (comparing abs) [-1, 1]) ==> ([2, 1], [-1, 1, 2], [1, 2], -1, 1)
          let n test = count test "aZZ999 \n_" in [n isLower, n isUpper, n isDigit, n isAlpha, n isAlphaNum, n isSpace] ==> [1, 2, 3, 3, 6, 2]
          (map toUpper "a1" == "A1", map toLower "A1" == "a1", map digitToInt "7bF", map intToDigit [7, 11] == "7b") ==> (True, True, [7, 11, 15], True)
          (unwords (map show [0, 10, -1, -10, min_int]) == "0 10 -1 -10 -9223372036854775808", int_of_string (string_of_int (-120))) ==> (True, -120)
          (words " a  bc" == ["a", "bc"], split_on_char ',' ",a" == ["", "a"], lines "a\n\nb\n" == ["a", "", "b"], unlines ["a"] == "a\n") ==> (True, True, True, True)"#,
    );
}
