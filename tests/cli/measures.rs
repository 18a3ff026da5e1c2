//! Bounds in measures, as the commands show them and as signatures state them.

use crate::shell::{Checked, Folder, case, check};
use serde_json::{Value, json};

const PRELUDE: &str = "\
import list
data Tree A = Leaf | Node (Tree A) A (Tree A)
data Rose A = Rose A (List (Rose A))
data Range = Range Int Int
def fact !n = if n == 0 then 1 else n * fact (n - 1)
def upto !a !b = if a > b then [] else a :: upto (a + 1) b
def leftmost t = match t with | Leaf => 0 | Node l _ _ => 1 + leftmost l end
def nodes t = match t with | Rose _ children => 1 + sum (map nodes children) end
def halvings !n = if n <= 1 then 0 else 1 + halvings (n / 2)
def repeat f !n = if n <= 0 then 0 else f n + repeat f (n - 1)
";

fn definition<'a>(file: &'a Checked, name: &str) -> &'a Value {
    let found = file.definitions().iter().find(|own| own["name"] == name);
    found.unwrap_or_else(|| panic!("no `{name}`"))
}

#[test]
fn each_sharp_case_has_its_growth() {
    let text = case("sharp.lmu");
    let file = check(&text, "steps");
    file.assert_all_bounded();
    let cases: Vec<_> = text.split("-- growth: ").skip(1).collect();
    assert!(cases.len() > 20);
    for case in cases {
        let (growth, rest) = case.split_once("\ndef ").unwrap();
        let most = match growth {
            "log n" => (0, 1),
            "n" => (1, 0),
            "n log n" => (1, 1),
            "n^2" => (2, 0),
            other => panic!("{other}"),
        };
        let own = definition(&file, rest.split(' ').next().unwrap());
        let found = ["power", "logs"].map(|part| own["growth"][part].as_u64().unwrap());
        assert!(<(u64, u64)>::from(found) <= most, "{own} is above {growth}");
    }
}

#[test]
fn each_closed_iteration_is_near_its_run() {
    let folder = Folder::with("a.lmu", case("iteration.lmu"));
    check(case("iteration.lmu"), "steps").assert_all_bounded();
    for name in ["five", "six", "sixteen", "escaped", "total", "stored"] {
        let run = folder
            .bllp(&["run", "a.lmu", name, "--format", "json"])
            .json();
        let bound: u64 = run["bound"].as_str().unwrap().parse().unwrap();
        let cost = run["cost"].as_u64().unwrap();
        assert!(cost <= bound && 2 * bound <= 3 * cost, "{name}: {run}");
    }
}

/// Gives each `def name parameters =` the head that `head` has for its name.
fn with_heads(text: &str, head: impl Fn(&str) -> String) -> String {
    let mut items = text.split("\ndef ");
    let start = items.next().unwrap().to_owned();
    items.fold(start, |text, item| {
        let (left, body) = item.split_once(" =").unwrap();
        let (name, lambda) = match left.split_once(' ') {
            Some((name, parameters)) => (name, format!("\\{parameters}.")),
            None => (left, String::new()),
        };
        format!("{text}\ndef {name} : {} = {lambda}{body}", head(name))
    })
}

fn programs() -> [String; 3] {
    let more =
        "def span r = match r with | Range a b => upto a b end\ndef both (a, b) = upto a b\n";
    [
        case("sharp.lmu"),
        case("iteration.lmu"),
        PRELUDE.to_owned() + more,
    ]
}

#[test]
fn the_type_and_the_weight_in_json_paste_back() {
    for text in programs() {
        let before = check(&text, "steps");
        let pasted = with_heads(&text, |name| {
            let [ty, weight] =
                ["type", "weight"].map(|it| definition(&before, name)[it].as_str().unwrap());
            format!("{ty} costs {{{weight}}}")
        });
        let after = check(&pasted, "steps");
        after.assert_all_bounded();
        for (before, after) in before.definitions().iter().zip(after.definitions()) {
            for field in ["type", "growth", "requires", "assumes"] {
                assert_eq!(before[field], after[field], "{before} became {after}");
            }
        }
    }
}

#[test]
fn the_type_and_the_bound_that_people_see_paste_back() {
    for text in programs() {
        let shown = format!(
            "\n{}",
            Folder::with("a.lmu", &text)
                .bllp(&["check", "a.lmu"])
                .stdout
        );
        let pasted = with_heads(&text, |name| {
            let (_, rest) = shown.split_once(&format!("\n{name} : ")).unwrap();
            let (ty, rest) = rest.split_once("\n  ≤ ").unwrap();
            format!("{ty} costs {{{}}}", rest.split_once(" step").unwrap().0)
        });
        check(&pasted, "steps").assert_all_bounded();
        let folder = Folder::with("a.lmu", &pasted);
        assert_eq!(folder.bllp(&["fmt", "a.lmu"]).status, 0);
        assert_eq!(folder.bllp(&["fmt", "--check", "a.lmu"]).status, 0);
    }
}

#[test]
fn json_says_what_each_variable_is_and_when_the_bound_holds() {
    let file = check(PRELUDE, "steps");
    let fields =
        |name| ["growth", "requires", "assumes"].map(|it| definition(&file, name)[it].clone());
    let linear = json!({"power": 1, "logs": 0});
    assert_eq!(
        fields("fact"),
        [linear.clone(), json!(["0 <= n"]), json!([])]
    );
    assert_eq!(fields("upto"), [linear, json!([]), json!(["no-overflow"])]);
    assert_eq!(fields("halvings")[0], json!({"power": 0, "logs": 1}));
    assert_eq!(file.weight("leftmost"), Some("3*height_t + 2"));
    assert_eq!(
        definition(&file, "leftmost")["variables"],
        json!([{"name": "height_t", "meaning": "the height of `t`"}])
    );
}

/// Checks the definitions together. Each must get the error beside it, or a bound if that is empty.
#[track_caller]
fn assert_codes(cases: &[(&str, &str)]) -> Vec<String> {
    let lines = cases
        .iter()
        .enumerate()
        .map(|(at, it)| format!("def d{at} {}\n", it.0));
    let file = check(PRELUDE.to_owned() + &lines.collect::<String>(), "steps");
    let each = cases.iter().enumerate().map(|(at, (text, code))| {
        let line = PRELUDE.lines().count() + at + 1;
        let errors: Vec<_> = file
            .diagnostics()
            .iter()
            .filter(|it| it["line"] == line)
            .collect();
        let codes: String = errors
            .iter()
            .map(|it| it["code"].as_str().unwrap())
            .collect();
        assert_eq!(codes, *code, "{text}: {errors:?}");
        assert_eq!(
            file.weight(&format!("d{at}")).is_some(),
            code.is_empty(),
            "{text}"
        );
        errors
            .iter()
            .map(|it| it["message"].as_str().unwrap())
            .collect()
    });
    each.collect()
}

#[test]
fn what_is_stated_and_true_is_accepted() {
    let cases = [
        r": Int{n} -o Int requires {n > 4} costs {⌈log₂ n⌉ + 20·(n − 1)₊} = \!n. fact n",
        r": Int{n} -o Int requires {n == 3} costs {30} = \!n. fact n",
        r": Int{a} -o Int{b} -o List{pos(b - a + 1)} Int = \!a !b. upto a b",
        r": Int{n} -o Int costs {9*n + 9} = \!n. halvings n",
        r": Tree{t} A -o Int costs {4*height(t) + 9} = \t. leftmost t",
        r": Tree{t} A -o Int costs {4*t + 9} costs {99*height(t) + 99} machine = \t. leftmost t",
        r": List{n} (List{m} A) -o Int costs {20*n*m + 20*n + 30} = \l. length (concat (reverse l))",
        r": List{n} A -o Int costs {20*n + 20} = \l. halvings (length l)",
        r": List{n} A -o List{n} A -o Int costs {40*n + 40} = \a b. fact (length a + length b)",
        r": Rose{t} A -o Int costs {9*nodes(t) + 9} = \t. nodes t",
        r": !{n} (Int -o Int) -o Int{n} -o Int = \f !n. repeat f n",
        r"!n = (fact n : Int)",
    ];
    assert_codes(&cases.map(|text| (text, "")));
}

#[test]
fn nothing_that_is_stated_is_passed_over() {
    assert_codes(&[
        (
            r": Int{n} -o Int requires {0 <= n} costs {n} = \!n. fact n",
            "cost-exceeded",
        ),
        (
            r": Int{n} -o Int costs {99*n + 99} = \!n. fact n",
            "cost-exceeded",
        ),
        (
            r": Int{n} -o Int requires {-5 <= n} = \!n. fact n",
            "no-bound",
        ),
        (
            r": Int{n} -o Int requires {0 <= m} = \!n. halvings n",
            "unbound-size",
        ),
        (
            r": Int{n} -o Int requires {0 <= n*n} = \!n. halvings n",
            "unbound-size",
        ),
        (
            r": Int{n} -o Int costs {99*n + 99} head = \!n. halvings n",
            "no-head-weight",
        ),
        (
            r": Int{n} -o Int costs {log(n)} = \n. n + 1",
            "cost-exceeded",
        ),
        (
            r": Tree{t} A -o Int costs {99*log(t) + 99} = \t. leftmost t",
            "cost-exceeded",
        ),
        (
            r": Tree{t} A -o Int costs {99*t + height(u)} = \t. leftmost t",
            "unbound-size",
        ),
        (
            r": Rose{t} A -o Int costs {99*t + 99} = \t. nodes t",
            "cost-exceeded",
        ),
        (
            r": List{n} (List{m} A) -o Int costs {99*n + 99*m + 99} = \l. length (concat l)",
            "cost-exceeded",
        ),
        (
            r": Int{a} -o Int{b} -o List{pos(b - a)} Int = \!a !b. upto a b",
            "size-exceeded",
        ),
        (r": Int -o List{3} Int = \!n. upto 1 n", "size-exceeded"),
        (r": Int{n} -o List{n} Int = \!n. [n]", "size-exceeded"),
        (
            r": Int -o List (List{1} Int) = \!n. [upto 1 n]",
            "size-exceeded",
        ),
        (
            r": (Int -> Int) -o Int -o Int = \f !n. repeat f n",
            "count-exceeded",
        ),
        (
            r": !{log(n)} (Int -> Int) -o Int{n} -o Int = \f !n. repeat f n",
            "count-exceeded",
        ),
        (
            r": (List{1} Int -> Int) -> Int -> Int = \f !n. f (upto 1 n)",
            "no-bound",
        ),
        (
            r": Int -o exists{a + b <= 1} (List{a} Int, List{b} Int) = \!n. (upto 1 n, [])",
            "no-bound",
        ),
        (r"!n = (upto 1 n : List{3} Int)", "no-bound"),
        (
            r": Int{n} -o Int{n} -o Int = \!a !b. halvings a",
            "duplicate-name",
        ),
        (r": Int{n} -o Int{n} = \!n. halvings n", "type-arity"),
        (r": List{log(n)} Int -o Int = \l. length l", "syntax"),
        (r"l = (l : List{log(n)} Int)", "syntax"),
    ]);
}

#[test]
fn an_error_says_what_could_not_be_shown() {
    let messages = assert_codes(&[
        ("= fact (-1)", "no-bound"),
        ("!n = if n == 1 then 0 else d1 (n * n)", "no-bound"),
        (
            "!n = if n <= 1 then 1 else d2 (n - 1) + d2 (n - 2)",
            "no-bound",
        ),
        ("= fact True", "type-mismatch"),
    ]);
    for (message, part) in messages.iter().zip([
        "`fact` requires `0 <= n`",
        "this recursive call could not be shown to be closer to an end",
        "no polynomial was found for its cost",
    ]) {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_call_may_have_a_bound_that_its_callee_lacks() {
    let file = check(
        r"def sum term !a next !b = if a > b then 0 else term a + sum term (next a) next b
          def cubes !a !b = sum (\!x. x * x * x) a (\x. x + 1) b
          def stuck !a = sum (\x. x) a (\x. x) 5",
        "steps",
    );
    assert_eq!(file.codes(), ["no-bound"]);
    let bounded = ["sum", "cubes", "stuck"].map(|name| file.weight(name).is_some());
    assert_eq!(bounded, [false, true, false]);
}

#[test]
fn a_run_may_end_at_an_assumed_name_whose_type_says_nothing() {
    let file = check(
        r"assume z : X
          assume [exit] : Int
          assume [short] : List{1} Int
          assume limit : Int
          def twice f x = f (f x)
          def down !n = if n <= 0 then mu _. [exit] 0 else down (n - 1)
          def tower = twice twice twice (\x. x) z
          def long = mu _. [short] [1, 2]
          def unknown = down limit",
        "steps",
    );
    assert_eq!(file.codes(), ["size-exceeded", "no-bound"]);
    let bounded = ["down", "tower", "long", "unknown"].map(|name| file.weight(name).is_some());
    assert_eq!(bounded, [true, true, false, false]);
}

#[test]
fn a_bound_for_all_arguments_is_not_traded_for_one_with_a_condition() {
    let file = check(case("data.lmu"), "steps");
    for own in file.definitions() {
        assert_eq!(
            (&own["requires"], &own["assumes"]),
            (&json!([]), &json!([])),
            "{own}"
        );
    }
}

#[test]
fn run_reports_the_overflow_that_voids_the_bound_and_no_other() {
    let text = "def main = upto 9223372036854775806 9223372036854775807\ndef wraps = fact 30\n";
    let folder = Folder::with("a.lmu", PRELUDE.to_owned() + text);
    let ran = folder.bllp(&["run", "a.lmu", "--fuel", "1000", "--format", "json"]);
    assert_eq!(ran.json()["overflow"], true);
    assert!(
        ran.stderr.contains("warning[overflow]") && ran.stderr.contains("a.lmu:6:"),
        "{ran:?}"
    );
    let ran = folder.bllp(&["run", "a.lmu", "wraps"]);
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
    assert!(ran.stdout.ends_with("184 steps (bound: 184)\n"), "{ran:?}");
}

#[test]
fn derive_shows_the_claims_that_a_bound_rests_on() {
    let folder = Folder::with("a.lmu", PRELUDE);
    let derive = |name, format| folder.bllp(&["derive", "a.lmu", name, "--format", format]);
    let text = derive("fact", "text").stdout;
    for claim in [
        "requires 0 ≤ n",
        "each recursive call lowers n",
        "steps ≤ 6·n + 4",
    ] {
        assert!(text.contains(claim), "{text}");
    }
    let nodes = derive("nodes", "json").json();
    let procedures = nodes["procedures"].as_array().unwrap();
    assert!(
        procedures.iter().any(|own| own["call"] == "map f l"),
        "{nodes}"
    );
    let latex = derive("halvings", "latex").stdout;
    assert!(
        latex.contains(r"\lceil") && !latex.contains(r"\fbox"),
        "{latex}"
    );
    let proof = folder.bllp(&["proof", "a.lmu", "fact"]);
    assert!(
        proof.status == 1 && proof.stderr.contains("measures"),
        "{proof:?}"
    );
}

#[test]
fn probe_holds_runs_to_the_norms_at_their_arguments() {
    let folder = Folder::with("a.lmu", PRELUDE);
    for name in ["fact", "upto", "leftmost", "nodes"] {
        let found = folder.bllp(&["probe", "a.lmu", name, "--up-to", "5", "--format", "json"]);
        let last = found.json()["points"]
            .as_array()
            .unwrap()
            .last()
            .cloned()
            .unwrap();
        assert_eq!(
            (found.status, &last["cost"]),
            (0, &last["bound"]),
            "{found:?}"
        );
    }
}
