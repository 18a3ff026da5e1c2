//! Input at and past the limits. Each gets an answer under a cap on memory, and the rest of its
//! file is still checked.

use crate::shell::{BLLP, Checked, Folder, run};

fn check_capped(text: &str) -> Checked {
    let folder = Folder::with("a.lmu", format!("{text}\ndef rest x = x\n"));
    // The stacks count as address space, and each core has one.
    let cores = std::thread::available_parallelism().unwrap().get();
    let cap = match cfg!(target_os = "linux") {
        true => format!("ulimit -v {};", (2048 + 512 * cores) << 10),
        false => String::new(),
    };
    let script = format!("{cap} exec \"$0\" check a.lmu --format json");
    let file = run(&mut folder.command("sh", &["-c", &script, BLLP]), "").checked();
    assert_eq!(file.weight("rest"), Some("1"));
    file
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

#[test]
fn a_numeral_5000_deep_works() {
    let body = nest("f (", "x", ")", 5_000);
    let text =
        format!("import church def bare f x = {body} def sized : Nat{{5000}} = \\f x. {body}");
    let file = check_capped(&format!("{text} def main = to_int sized"));
    file.assert_all_bounded();
    assert_eq!(file.weight("main"), Some("10003"));
}

#[test]
fn a_list_5000_deep_works() {
    let list = nest("Cons 1 (", "Nil", ")", 5_000);
    let file = check_capped(&format!("import list def main = length ({list})"));
    assert_eq!(file.weight("main"), Some("20003"));
}

#[test]
fn eight_thousand_nested_operators_work() {
    for (operator, weight) in [
        ("1 + ", "8000"),
        ("1 + tick ", "8000"),
        ("1 + let x = 1 in ", "16000"),
    ] {
        let file = check_capped(&format!("def main = {}", nest(operator, "1", "", 8_000)));
        assert_eq!(file.weight("main"), Some(weight));
    }
}

#[test]
fn the_deepest_terms_that_parse_do_not_overflow() {
    for (open, close) in [
        ("let x = 1 in ", ""),
        ("\\x. ", ""),
        ("if True then 1 else ", ""),
        ("tick ", ""),
    ] {
        let file = check_capped(&format!("def main = {}", nest(open, "1", close, 19_990)));
        assert!(
            file.weight("main").is_some() || file.codes() == ["limit"],
            "{open}: {:?}",
            file.codes()
        );
    }
}

#[test]
fn a_million_open_parentheses_are_one_error() {
    let text = format!("def main = {}", "(".repeat(1_000_000));
    assert_eq!(check_capped(&text).codes(), ["limit"]);
    let shown = Folder::with("a.lmu", text).bllp(&["check", "a.lmu"]).stderr;
    assert!(
        shown.contains("20000 levels") && shown.len() < 1_000,
        "{shown}"
    );
}

#[test]
fn a_huge_polynomial_is_one_error() {
    for poly in [
        "(a + b + c)^999999",
        "C(n, 99999999999999)",
        "9^9999999999",
        &"9".repeat(100_000),
    ] {
        let file = check_capped(&format!("def main : !{{{poly}}} A -o A = \\x. x"));
        assert_eq!(file.codes(), ["limit"], "{:.30}", poly);
    }
}

#[test]
fn forty_identities_in_a_row_work() {
    let file = check_capped(&format!("def id x = x def main = {}1", "id ".repeat(40)));
    assert_eq!(file.weight("main"), Some("40"));
}

#[test]
fn sixty_squarings_end_in_one_error() {
    for (first, step) in [
        ("def d0 = two", "= square LAST"),
        (
            "def d0 : Nat{n} -> Nat = \\n. square n",
            ": Nat{n} -> Nat = \\n. square (LAST n)",
        ),
        ("def d0 f x = f (f x)", "f = LAST (LAST f)"),
        ("def d0 x f = f x x", "x = LAST (LAST x)"),
    ] {
        let next = |n: usize| {
            format!(
                "def d{n} {}\n",
                step.replace("LAST", &format!("d{}", n - 1))
            )
        };
        let file = check_capped(&format!(
            "import church {first}\n{}",
            (1..=60).map(next).collect::<String>()
        ));
        assert!(file.weight("d1").is_some(), "{step}");
        assert_eq!(
            (file.codes(), file.weight("d60")),
            (vec!["limit"], None),
            "{step}"
        );
    }
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let folder = Folder::with("a.lmu", " ".repeat(bllp_syntax::MAX_FILE_BYTES + 1));
    let output = folder.bllp(&["check", "a.lmu"]);
    assert!(
        output.status == 2 && output.stderr.contains("limit of 64 MiB"),
        "{output:?}"
    );
}
