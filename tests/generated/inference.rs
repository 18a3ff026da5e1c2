//! Chosen programs, with what is inferred for them or the reason for refusing them.

use crate::{Source, summary};

const PRELUDE: &str = "import list\nimport church\nimport control\nassume z : Z
data Peano = Zero | Succ Peano
data Tree A = Leaf | Node (Tree A) A (Tree A)
def id x = x
def twice f x = f (f x)\n";

/// The type and the weight of the last definition, or else its error with the notes.
fn last(text: &str) -> String {
    let mut results = Source::new(text).each(|item| {
        let errors = item.errors();
        let describe = |error: &bllp_analysis::Report| {
            format!(
                "[{}] {} // {}",
                error.code,
                error.message,
                error.notes.join(" // ")
            )
        };
        summary(item).unwrap_or_else(|| errors.iter().map(describe).collect())
    });
    results.pop().unwrap()
}

#[track_caller]
fn infers(text: &str, expected: &str) {
    assert_eq!(last(&format!("{PRELUDE}{text}")), expected, "{text}");
}

#[track_caller]
fn refuses(text: &str, words: &[&str]) {
    let prelude = if text.starts_with("calculus") {
        ""
    } else {
        PRELUDE
    };
    let found = last(&format!("{prelude}{text}"));
    assert!(
        found.starts_with('[') && words.iter().all(|word| found.contains(word)),
        "{text}\n{found}"
    );
}

/// Each fix for the last definition's error leaves a file with no error.
#[track_caller]
fn is_fixed(text: &str, expected: &str) {
    let text = format!("{PRELUDE}{text}");
    let errors = Source::new(&text).errors();
    let fixed = errors[0].fixes.iter().map(|fix| {
        let mut fixed = text.clone();
        fix.edits
            .iter()
            .rev()
            .for_each(|(range, new)| fixed.replace_range(range.clone(), new));
        assert!(Source::new(&fixed).errors().is_empty(), "{fixed}");
        fixed
    });
    let fixed: Vec<String> = fixed.collect();
    assert!(
        fixed.iter().any(|fixed| fixed.contains(expected)),
        "{fixed:#?}"
    );
}

#[test]
fn a_count_that_blows_up_is_fixed_at_one() {
    infers(
        "def eight f x = f (f (f (f (f (f (f (f x)))))))",
        "!{8} (X -o X) -o X -o X costs {2}",
    );
    infers(
        "def four f = twice twice f",
        "!{4} (X -o X) -o X -o X costs {9}",
    );
    infers("def g f x = three f x", "!{3} (X -o X) -o X -o X costs {4}");
}

#[test]
fn a_size_with_an_upper_bound_is_fixed_at_it() {
    infers(
        "def small : List{3} Int -o Int = \\l. sum l def g l = small l",
        "List{3} Int -o Int costs {13}",
    );
}

#[test]
fn uses_take_their_indices_in_any_order() {
    let signature = "!{i < 3} (X{i} -o X{i + 1}) -o X{0} -o X{3}";
    for body in [
        "f (f (f x))",
        "(\\g. g (f (f x))) f",
        "(\\g h. h (f (g x))) f f",
        "(\\g h. g (h (f x))) f f",
        "let g = f in g (g (g x))",
    ] {
        let found = last(&format!("def g : {signature} = \\f x. {body}"));
        assert!(found.starts_with(signature), "{body}: {found}");
    }
}

#[test]
fn an_argument_that_is_never_entered_still_takes_generic_indices() {
    infers(
        "def g : Nat{1} = \\f x. zero f (one f x)",
        "Nat{1} costs {6}",
    );
}

#[test]
fn an_unknown_becomes_a_forall_type_while_its_term_is_checked() {
    infers(
        "def g = three (\\k. add one (succ k)) zero",
        "Nat{6} costs {34}",
    );
}

#[test]
fn forall_works_at_any_rank() {
    let both = "def both : !{2} (forall X. X -o X) -o Int = \\f. if f True then f 1 else 0\n";
    infers(&format!("{both}def g = both id"), "Int costs {5}");
    infers(
        &format!(
            "{both}def pass : (!{{2}} (forall X. X -o X) -o Int) -o Int = \\k. k (\\x. x) def g = pass both"
        ),
        "Int costs {6}",
    );
    refuses(
        &format!("{both}def g = both (\\x. x + 1)"),
        &["[type-mismatch]"],
    );
    refuses(
        &format!("{both}def g y = both (\\x. y)"),
        &["not general enough"],
    );
}

#[test]
fn an_explicit_instance_is_checked() {
    infers(
        "def g : Nat{m} -o Nat{n} -o Nat{m + n} = \\m n f x. m @(i. X{i + n}) f (n f x)",
        "Nat{m} -o Nat{n} -o Nat{m + n} costs {4}",
    );
    infers("def g = id @(Int)", "Int -o Int costs {1}");
    refuses(
        "def g : Nat{m} -> Nat = \\m. m @(i. Nat{i}) (\\k. succ (succ k)) zero",
        &["`i + 2 ⊑ i + 1`", "i = 0, m = 1"],
    );
    infers(
        "def g = zero @(i. List{i} Int -o Int) (\\f l. 0) (\\l. 0)",
        "List{0} Int -o Int costs {3}",
    );
    refuses(
        "def g = zero @(i. List{i} Int -o List{i} Int) (\\f l. l)",
        &["[not-monotone]"],
    );
    refuses("def g = 1 @(Int)", &["no `forall`"]);
}

#[test]
fn a_label_that_a_signature_names_is_instantiated() {
    infers(
        "def pass : [X]{r} -o [X]{r} = \\x. x def g = pass (callcc (\\k. k id)) z",
        "Z costs {9}",
    );
}

#[test]
fn a_stated_bound_need_not_be_above_the_least_solution() {
    let body = "\\f l. match l with | Nil => 0 | Cons x _ => f x end";
    infers(
        &format!("def g : !{{n}} (A -o Int) -o List{{n}} A -o Int = {body}"),
        "!{n} (A -o Int) -o List{n} A -o Int costs {3}",
    );
    infers(
        "def g : List{n} A -o Int costs {n} ticks = \\l. match l with | Nil => 0 | Cons _ _ => tick 1 end",
        "List{n} A -o Int costs {2}",
    );
}

#[test]
fn a_successor_in_a_signature_gives_a_smaller_tail() {
    infers(
        "def g : List{n + 1} A -o List{n} A = \\l. match l with | Nil => Nil | Cons _ t => t end",
        "List{n + 1} A -o List{n} A costs {3}",
    );
}

#[test]
fn a_message_claims_a_counterexample_only_where_there_is_one() {
    refuses(
        "def g : !{2} Nat{n} -o Nat{n^2 + 1} = \\n. double n",
        &["`2*n ⊑ n^2 + 1`", "only `⊑` fails", "holds at every size"],
    );
    refuses(
        "def g : Nat{n} -> Nat{5000*n} = \\n. square n",
        &["it fails at n = 5001"],
    );
    refuses(
        "def g : Nat{20*n} -o Nat{n^2 + 99} = \\n. n",
        &["it fails at n = 10,"],
    );
    refuses(
        "def g : Nat{2*m*n} -o Nat{m^2 + n^2} = \\n. n",
        &["only `⊑` fails", "no sizes were found"],
    );
}

#[test]
fn the_search_for_a_counterexample_gives_up_on_huge_numbers() {
    refuses(
        "def g : Nat{n^64} -o Nat{2^15000*n^63} = \\n. n",
        &["no sizes were found"],
    );
}

#[test]
fn iteration_at_one_type_is_bounded_by_the_code_that_it_runs() {
    infers("def g = twice twice twice id z", "Z costs {60}");
}

#[test]
fn recursion_without_a_bound_says_why() {
    refuses(
        "def h l = g l def g l = h l def last = 0 def k l = k (tail l)",
        &["[no-bound]", "could not be shown to be closer to an end"],
    );
    refuses(
        "def g l a = match l with | Nil => a | Cons _ t => g t (a + a) end",
        &["entries of `a` multiply", "let! a = a in"],
    );
}

#[test]
fn recursion_on_an_integer_or_through_a_container_has_a_bound() {
    infers(
        "def g n = if n == 0 then 1 else n * g (n - 1)",
        "Int{n} -> Int requires {0 <= n} costs {n^2 + 4*n + 3}",
    );
    infers(
        "data Rose = Rose (List Rose) def g r = match r with | Rose l => sum (map g l) end",
        "Rose{r} -o Int costs {8*nodes_r}",
    );
}

#[test]
fn the_papers_calculus_says_when_the_default_one_would_do() {
    let numerals = "calculus paper assume z : X def id x = x def two f x = f (f x) def add m n f x = m f (n f x)\n";
    refuses(
        &format!("{numerals}def g = add two two id z"),
        &["only in the default calculus"],
    );
    refuses(
        &format!("{numerals}def g : !{{2}} (Y -o Y) -o Y -o Y = two"),
        &["[outside-calculus]", "only in the default calculus"],
    );
    refuses(&format!("{numerals}def g = 1"), &["[outside-calculus]"]);
    refuses(&format!("{numerals}def g = g"), &["recursion"]);
    assert!(!last(&format!("{numerals}def g : Y -o Y -o Y = two")).contains("default calculus"));
}

#[test]
fn fixes_remove_their_faults() {
    is_fixed(
        "def g : (X -o X) -o X -o X = \\f x. f (f x)",
        ": !{2} (X -o X) -o X",
    );
    is_fixed(
        "def g : (A -o B) -o List{n} A -o List{1} B = \\f l. match l with | Nil => Nil | Cons x t => Cons (f x) (g f t) end",
        "!{n} (A -o B) -o List{n} A -o List{n} B",
    );
    is_fixed(
        "def g : Int -o Int = \\x. x + x",
        "\\x. let! x = x in x + x",
    );
    is_fixed(
        "def g : List{n} A -o Int costs {n} = \\l. length l",
        "costs {3*n + 3}",
    );
    is_fixed(
        "def g l = match l with | Nil => 0 | Cons _ t => let r = g t in r + r end",
        "let! r = g t",
    );
    is_fixed(
        "def d x = x + x def g l = match l with | Nil => 0 | Cons _ t => 1 + d (g t) end",
        "1 + (let! v = g t in d v)",
    );
}

#[test]
fn faults_in_written_types_are_located() {
    refuses(
        "def g : Lst A -o Int = \\l. 0",
        &["[unbound-type]", "`Lst`"],
    );
    refuses(
        "def g : List -o Int = \\l. 0",
        &["[type-arity]", "1 type argument"],
    );
    refuses("def g : List (A -o A) = Nil", &["[not-data]"]);
    refuses("def g : X{1} -o X{1, 2} = \\x. x", &["[type-arity]"]);
    refuses(
        "def g : exists{a + b <= 1} List{a} Int = Nil",
        &["[bad-exists]", "`b`"],
    );
    refuses(
        "def g costs {n} = \\l. length l",
        &["[unbound-size]", "`l`"],
    );
    refuses("def g costs {1} head = 1", &["[no-head-weight]"]);
    refuses("def g = let! f = id in 0", &["[not-data]"]);
}

#[test]
fn a_numeral_cannot_be_returned_twice() {
    refuses(
        "def g : Nat{1} = mu a. [a] \\f x. f (mu _. [a] one)",
        &["[count-exceeded]"],
    );
}

#[test]
fn mutual_recursion_has_its_own_type_variables() {
    infers(
        "data Rose A = Rose A (Forest A) data Forest A = End | More (Rose A) (Forest A)
         def all f = match f with | End => 0 | More r rest => size r + all rest end
         def size r = match r with | Rose _ f => 1 + all f end",
        "Rose{r} A -o Int costs {5*r + 2}",
    );
    infers(
        "def h a l = match l with | Nil => 0 | Cons _ t => g t end def g l = h id l",
        "List{l} A -o Int costs {4*l + 4}",
    );
}

#[test]
fn a_special_signature_lets_recursive_calls_use_the_general_type() {
    let total = "\\l. match l with | Nil => 0 | Cons x xs => sum x + g xs end";
    infers(
        &format!("def g : List{{n}} (List{{n}} Int) -o Int = {total}"),
        "List{n} (List{n} Int) -o Int costs {5*l + 3*total_l1 + 2}",
    );
    infers(
        &format!("def g : List{{3}} (List{{2}} Int) -o Int = {total}"),
        "List{3} (List{2} Int) -o Int costs {35}",
    );
    let glue = "\\l r. match l with | Nil => r | Cons x xs => Cons x (g xs r) end";
    infers(
        &format!("def g : List{{n}} A -o List{{n}} A -o List{{2*n}} A = {glue}"),
        "List{n} A -o List{n} A -o List{2*n} A costs {4*n + 3}",
    );
    refuses(
        &format!("def g : List{{n}} A -o List{{n}} A -o List{{n}} A = {glue}"),
        &["[size-exceeded]"],
    );
}

#[test]
fn every_bound_of_an_exists_counts() {
    refuses(
        "def g : List{n} A -o exists{a <= n, a <= 0} List{a} A = \\l. l",
        &["[size-exceeded]", "`n ⊑ 0`"],
    );
    let both = "(exists{a <= n, a <= m} List{a} A) -o List{m} A";
    infers(
        &format!("def g : {both} = \\l. let! v = l in v"),
        &format!("{both} costs {{2}}"),
    );
}

#[test]
fn an_open_arrow_leaves_the_label_of_its_result_open() {
    infers(
        "def g : ((A -> B) -> A) -> A = \\f. mu a. [a] f (\\x. mu b. [a] x)",
        "(!{r} (A -o [B]{0}) -o A) -o [A]{r + 1} costs {3*r + 3}",
    );
    refuses(
        "def g : ((A -> B) -> A) -o A = \\f. mu a. [a] f (\\x. mu b. [a] x)",
        &["[count-exceeded]"],
    );
}

#[test]
fn a_fold_may_take_its_accumulator_apart() {
    let sums = "def g l = foldl (\\a x. match a with | Nil => Cons x Nil | Cons y _ => Cons (x + y) a end) Nil l";
    infers(sums, "List{l} Int -o List{l} Int costs {10*l + 6}");
    let optional = "def g l = foldl (\\a x. match a with | None => Some (Cons x Nil) | Some r => Some (Cons x r) end) None l";
    infers(optional, "List{l} A -o Option (List{l} A) costs {11*l + 6}");
}

#[test]
fn calls_that_share_the_input_are_not_blamed_for_it() {
    let text = "data Expr = Num Int | Add Expr Expr | Raise | Try Expr Expr
        def g e k h = match e with | Num n => k n | Raise => h
          | Add a b => g a (\\x. g b (\\y. k (x + y)) h) h | Try a b => g a k (g b k h) end";
    refuses(text, &["the entries of `"]);
}

#[test]
fn an_invariant_with_sums_is_the_least_one() {
    infers(
        "def g p l = foldr (\\x r. let! v = x in match r with | Pair a b => if p v then Pair (Cons v a) b else Pair a (Cons v b) end) (Pair Nil Nil) l",
        "!{l} (!{r} A -o Bool) -o List{l} A -o exists{a + b <= l} Pair (List{a} A) (List{b} A) costs {11*l + 9}",
    );
}

#[test]
fn an_accumulator_can_double_the_degree() {
    let text = "def cube l = let! v = l in map (\\x. map (\\y. map (\\z. 0) v) v) v
        def g l a = match l with | Nil => cube a | Cons _ t => g t (append t a) end";
    let found = last(&format!("{PRELUDE}{text}"));
    assert!(
        found.contains("costs {") && found.contains("C(l, 6)"),
        "{found}"
    );
}

#[test]
fn a_broken_inner_exists_is_reported_as_it_is_written() {
    let text = "def w : Option (exists{c <= 9, c <= 1} List{c} Int) = Some (Cons 1 (Cons 2 Nil))";
    refuses(text, &["size-exceeded", "bounds by 1 reaches 2"]);
    is_fixed(text, "c <= 9, c <= 2}");
}

#[test]
fn primitives_have_their_types_and_prices() {
    infers("def f a b = a / 2 % b >= 1", "Int -o Int -o Bool costs {5}");
    infers(
        "def f : X -o forall Y. Y -o List{0} Int = undefined",
        "X -o forall Y. Y -o List{0} Int costs {0}",
    );
    infers(
        "def f l = match l with | Nil => undefined | Cons _ rest => rest end",
        "List{l} A -o List{l} A costs {2}",
    );
    refuses("def f = True != 1", &["type-mismatch"]);
    refuses("calculus paper\ndef f = undefined", &["outside-calculus"]);
}
