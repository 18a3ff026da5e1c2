//! Advice on call by name.

use crate::project::{Project, summaries};
use bllp_analysis::{File, FileId, Report};

const KTH: &str = "import list
def kth l k = match l with | [] => 0 | x :: xs => if k == 0 then x else kth xs (k - 1) end
";

const INSERT: &str = "import list
def put x l =
  match l with
  | [] => [x]
  | y :: ys => if x <= y then x :: l else y :: put x ys
  end
";

fn reports(file: File<'_>) -> Vec<Report> {
    [file.errors(), file.warnings()].concat()
}

fn checks(project: &Project) -> u64 {
    project.analysis.wait();
    project.analysis.read().counters().advice_checks
}

/// The message of the only warning or the last note of the only error, and the text after its last fix,
/// which must leave nothing to report.
#[track_caller]
fn advised(text: &str) -> (String, String) {
    let (project, file) = Project::with(text);
    let found = project.look(file, reports);
    let [report] = &found[..] else {
        panic!("{found:#?}");
    };
    let mut last = report.clone();
    last.fixes.reverse();
    project.apply_fix(file, &last);
    assert_eq!(project.look(file, reports), []);
    let said = report.notes.last().unwrap_or(&report.message);
    (said.clone(), project.text(file))
}

/// `def` follows `import list`, and the fix must put `new` for `old`.
#[track_caller]
fn assert_advises(def: &str, message: &str, [old, new]: [&str; 2]) {
    let text = format!("import list\n{def}\n");
    let fixed = text.replacen(old, new, 1);
    assert_eq!(advised(&text), (message.to_owned(), fixed));
}

fn warnings(project: &Project, file: FileId) -> Vec<String> {
    project.look(file, |file| summaries(file, &file.warnings()))
}

#[test]
fn a_strict_parameter_lowers_the_growth() {
    let (project, file) = Project::with(KTH);
    let message = "`k` is evaluated again at each call; `!k` takes this from O(l²) to O(l)";
    assert_eq!(
        warnings(&project, file),
        [format!("by-name at k: {message}")]
    );
    assert_eq!(advised(KTH).1, KTH.replace("l k =", "l !k ="));
}

#[test]
fn parameters_that_help_only_together() {
    assert_advises(
        "def f l a (b : Int) c = match l with | [] => c | _ :: xs => a + b + f xs (a + 1) (b + 1) c end",
        "`a` and `b` are each evaluated again at each call; `!a` and `!b` take this from O(l²) to O(l)",
        ["a (b :", "!a (!b :"],
    );
}

#[test]
fn a_parameter_of_a_local_function() {
    assert_advises(
        "def f l = let rec go m i = match m with | [] => [] | _ :: r => i :: go r (i + 1) end in go l 0",
        "`i` is evaluated again at each call; `!i` takes this from O(l²) to O(l)",
        ["m i", "m !i"],
    );
}

#[test]
fn a_strict_let_lowers_the_growth() {
    assert_advises(
        "def f !l = let n = length l in map (\\x. x + n) l",
        "`n` is evaluated again at each use; `let! n` takes this from O(l²) to O(l)",
        ["let n", "let! n"],
    );
}

#[test]
fn a_fix_that_the_error_offers_is_confirmed() {
    assert_advises(
        "def f l = match l with | [] => 0 | x :: xs => let m = f xs in if x < m then m else x end",
        "with that change the bound is O(l)",
        ["let m", "let! m"],
    );
}

#[test]
fn a_recursion_on_an_integer_is_judged_by_the_second_stage() {
    assert_advises(
        "def factorial n = if n <= 0 then 1 else n * factorial (n - 1)",
        "`n` is evaluated again at each call; `!n` takes this from O(n²) to O(n)",
        ["factorial n", "factorial !n"],
    );
}

#[test]
fn a_bound_that_the_second_stage_leaves_alone_gets_advice() {
    assert_advises(
        "def f other l k = match l with | [] => other | _ :: xs => if k == 0 then other else f other xs (k - 1) end",
        "`k` is evaluated again at each call; `!k` takes this from O(l²) to O(l)",
        ["l k =", "l !k ="],
    );
}

#[test]
fn a_stated_cost_is_met() {
    assert_advises(
        "def f costs {9*l + 9} = \\l k. match l with | [] => 0 | _ :: xs => k + f xs (k - 1) end",
        "`k` is evaluated again at each call; `!k` gives this the bound O(l)",
        ["l k.", "l !k."],
    );
}

#[test]
fn a_let_that_must_stay_by_name_does_not_hide_a_parameter() {
    assert_advises(
        "def first a _ = a
def f l k = match l with | [] => 0 | _ :: xs => let r = f l k in first (k + f xs (k - 1)) r end",
        "`k` is evaluated again at each call; `!k` takes this from O(l²) to O(l)",
        ["l k =", "l !k ="],
    );
}

#[test]
fn two_parameters_of_a_callee() {
    assert_advises(
        "def larger a b = if a < b then b else a
data T = L | N T T
def depth t = match t with | L => 0 | N l r => 1 + larger (depth l) (depth r) end",
        "`larger` evaluates `a` and `b` again at each use; `!a` and `!b` in `larger` give this the bound O(t)",
        ["larger a b", "larger !a !b"],
    );
}

#[test]
fn a_repeated_call_is_named() {
    assert_advises(
        "def top l = match l with | [] => 0 | x :: xs => if x < top xs then top xs else x end",
        "`top xs` is evaluated at each place where it is written; `let! t = top xs` gives this the bound O(l)",
        [
            "if x < top xs then top xs",
            "let! t = top xs in if x < t then t",
        ],
    );
}

#[test]
fn a_repeated_call_is_named_in_its_own_branch_with_a_new_name() {
    assert_advises(
        "def f l = match l with | [] => 0 | v :: xs => if v < 0 then 0 else 1 + max (f xs) (f  xs) end",
        "`f xs` is evaluated at each place where it is written; `let! w = f xs` gives this the bound O(l)",
        ["max (f xs) (f  xs)", "(let! w = f xs in max w w)"],
    );
}

#[test]
fn calls_that_only_look_the_same_are_not_joined() {
    let (project, file) = Project::with(
        "import list
def f l = match l with | [] => 0 | _ :: r => f r + (match r with | [] => 0 | _ :: r => f r end) end",
    );
    assert_eq!(
        project.look(file, |file| file.errors()[0].fixes.clone()),
        []
    );
}

#[test]
fn a_cause_in_a_callee_is_fixed_there() {
    let text = format!("{INSERT}def isort l = foldr put [] l\n");
    let (said, fixed) = advised(&text);
    assert_eq!(
        said,
        "`put` evaluates `l` again at each use; `!l` in `put` gives this the bound O(l²)"
    );
    assert_eq!(fixed, text.replace("put x l =", "put x !l ="));
}

#[test]
fn a_cause_in_another_file_is_pointed_at() {
    let project = Project::new();
    project.save("nth", KTH);
    let file = project.open("main", "import nth\ndef third l = kth l 3\n");
    let [report] = &project.look(file, reports)[..] else {
        panic!("one warning");
    };
    assert_eq!(
        report.message,
        "`kth` evaluates `k` again at each call; `!k` in `kth` takes this from O(l²) to O(l)"
    );
    let (label, at) = (&report.labels[0], KTH.find("k =").unwrap());
    assert_eq!((label.file == file, &label.range), (false, &(at..at + 1)));
    assert_eq!(report.fixes, []);
    project.save("nth", KTH.replace("l k =", "l !k ="));
    assert_eq!(project.look(file, reports), []);
}

#[test]
fn one_cause_gets_one_warning() {
    let (_, fixed) = advised(&format!("{KTH}def third l = kth l 3\n"));
    assert!(fixed.contains("kth l !k"));
}

#[test]
fn a_true_square_gets_no_advice() {
    let (project, file) =
        Project::with("import list\ndef pairs l r = concat (map (\\x. map (\\y. x + y) r) l)\n");
    assert_eq!(project.look(file, reports), []);
    assert_eq!(checks(&project), 1);
}

#[test]
fn only_what_is_shown_and_above_linear_costs_a_check() {
    let project = Project::new();
    project.save("nth", KTH);
    let file = project.open("main", "import nth\ndef twice l = length l + length l\n");
    assert_eq!((project.look(file, reports), checks(&project)), (vec![], 0));
    let nth = project.open("nth", KTH);
    assert_eq!((warnings(&project, nth).len(), checks(&project)), (1, 1));
}

#[test]
fn advice_outlives_other_edits_and_a_slip() {
    let (project, file) = Project::with(&format!("def one = 1\n{KTH}"));
    let before = (warnings(&project, file), checks(&project));
    project.replace(file, "one = 1", "one = 11");
    project.replace(file, "then x", "then x +");
    assert_eq!(warnings(&project, file), [""; 0]);
    project.replace(file, "then x +", "then x");
    assert_eq!((warnings(&project, file), checks(&project)), before);
}

#[test]
fn an_editor_gets_no_search_for_a_warning_that_it_would_not_show() {
    let slow = |name| {
        format!("def {name} l k = match l with | [] => 0 | _ :: r => k + {name} r (k - 1) end\n")
    };
    let unbounded =
        "def e l = match l with | [] => 0 | x :: r => let m = e r in if x < m then m else x end";
    let project = Project::new();
    project.analysis.limit_advice(2);
    let file = project.open(
        "main",
        &(["a", "b", "c", "d"].map(slow).concat() + unbounded),
    );
    let advised = || {
        project.look(file, |file| {
            let warned = file.items().filter(|item| !item.warnings().is_empty());
            String::from_iter(warned.map(|item| &*item.name().unwrap().text))
        })
    };
    assert_eq!(advised(), "ab");
    let notes = project.look(file, |file| file.errors().remove(0).notes);
    assert_eq!(notes.last().unwrap(), "with that change the bound is O(l)");

    project.replace(file, "a l k", "a l !k");
    assert_eq!(advised(), "bc");
    project.replace(file, &slow("b"), "");
    assert_eq!(advised(), "cd");
}
