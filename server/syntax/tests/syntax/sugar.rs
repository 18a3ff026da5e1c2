use bllp_syntax::format;
use bllp_syntax::surface::{Def, Item, Parse, TermId, parse, parse_assuming};

fn def(parse: Parse) -> Def {
    match parse {
        Parse::Item(Item::Def(def)) => def,
        other => panic!("{other:?}"),
    }
}

/// The term's source with every compound part in angle brackets.
fn grouped(text: &str, def: &Def, id: TermId) -> String {
    let whole = def[id].span.range();
    let mut result = text[whole.clone()].to_owned();
    for part in def[id].kind.parts().rev() {
        let at = def[part].span.range();
        result.replace_range(
            at.start - whole.start..at.end - whole.start,
            &grouped(text, def, part),
        );
    }
    match def[id].kind.parts().next() {
        None => result,
        Some(_) => format!("⟨{result}⟩"),
    }
}

#[track_caller]
fn check_assuming(assumed: &[&str], expected: &str) {
    let text = format!("def t = {}", expected.replace(['⟨', '⟩'], ""));
    let assumed: Vec<_> = assumed.iter().map(|&name| name.into()).collect();
    let def = def(parse_assuming(&text, &assumed));
    assert_eq!(grouped(&text, &def, def.body), expected);
}

#[track_caller]
fn check(expected: &str) {
    check_assuming(&[], expected);
}

#[test]
fn operators_group() {
    check("⟨a || ⟨b && ⟨⟨⟨⟨c + ⟨⟨d / e⟩ % f⟩⟩ :: ⟨g ++ ⟨h :: i⟩⟩⟩ != j⟩ && k⟩⟩⟩");
    check("⟨⟨⟨-⟨f x⟩⟩ * ⟨-y⟩⟩ - ⟨- -1⟩⟩");
    check("⟨⟨⟨f (-)⟩ ⟨(⟨-x⟩)⟩⟩ ⟨(a, 'b', \"c\", ?d)⟩⟩");
    check("⟨⟨sum ⟨[x]⟩⟩ -1⟩");
}

#[test]
fn a_name_in_brackets_is_a_jump_only_to_a_mu_variable() {
    check("⟨⟨⟨f ⟨[a]⟩⟩ x⟩ + 1⟩");
    check("⟨mu a. ⟨f ⟨[a] ⟨x + 1⟩⟩⟩⟩");
    check("⟨⟨⟨f ⟨(⟨mu a. x⟩)⟩⟩ ⟨[a]⟩⟩ x⟩");
    check_assuming(&["a"], "⟨f ⟨[a] ⟨x + 1⟩⟩⟩");
    check("⟨[a] ⟨[b] -1⟩⟩");
    check("⟨⟨[a]⟩ ++ ⟨[b]⟩⟩");
}

#[test]
fn rec_is_a_keyword_only_before_a_name() {
    for (text, is_function) in [
        ("let rec = 1", false),
        ("let rec f = 1", true),
        ("let rec (a, b) = 1", true),
    ] {
        let def = def(parse(&format!("def t = {text} in 2")));
        let what = def.sugar().map(|sugar| sugar.what);
        assert_eq!(what == Some("a local function"), is_function, "{text}");
    }
}

#[test]
fn the_plain_tree_refuses_sugar_and_keeps_the_name() {
    let parsed = bllp_syntax::parse("def f = [1, 2]");
    assert_eq!(&*parsed.name().unwrap().text, "f");
    let bllp_syntax::Parse::Broken(broken) = parsed else {
        panic!("the plain tree holds a list");
    };
    assert_eq!(broken.error.code, "syntax");
    assert!(broken.error.message.contains("is sugar"));
    let text = "def f = [a] -1";
    assert_eq!(bllp_syntax::lex(text).last().unwrap().text(text), "-1");
}

#[test]
fn sugar_is_formatted() {
    for (before, after) in [
        (
            "def f ! n(x:Int)( a,b )=[ a,- x,- 1,- -n ]++'a'::\"b  -- c\"",
            "def f !n (x : Int) (a, b) = [a, -x, - 1, - -n] ++ 'a' :: \"b  -- c\"\n",
        ),
        (
            "def f=match(a,b)with|(r@(x::_),Some -1)if x>0=>( + )|_=>\\ ! y. ?h end",
            "def f = match (a, b) with | (r @ (x :: _), Some -1) if x > 0 => (+) | _ => \\!y. ?h end\n",
        ),
        (
            "data T=\n|A(Int,())\n|B",
            "data T =\n  | A (Int, ())\n  | B\n",
        ),
        (
            "def f=match a,b with[],_|_,[]->( >0 )|_->\\x->let y,z=x in( y*)end",
            "def f = match a, b with [], _ | _, [] -> (> 0) | _ -> \\x -> let y, z = x in (y *) end\n",
        ),
        (
            "def f=match a with\n|0|1\n|2=>0\n|_=>1 end",
            "def f =\n  match a with\n  | 0 | 1\n  | 2 => 0\n  | _ => 1\n  end\n",
        ),
        ("def f=mu a.[a] -1", "def f = mu a. [a] -1\n"),
    ] {
        assert_eq!([format(before), format(after)], [after; 2]);
    }
    let long = format(&format!("def l = [{}0]", "1234,".repeat(100)));
    assert!(long.lines().count() < 10 && long.lines().all(|line| line.len() <= 100));
}

#[test]
fn long_and_deep_sugar_is_read_or_refused_on_a_small_stack() {
    let code = |body: String| match parse(&format!("def t = {body}")) {
        Parse::Broken(broken) => Some(broken.error.code),
        _ => None,
    };
    let case = |pattern: String| format!("match x with | {pattern} => 0 end");
    assert_eq!(code(format!("[{}0]", "[], (), ".repeat(9_000))), None);
    assert_eq!(
        code(case("(".repeat(5_000) + "x" + &")".repeat(5_000))),
        None
    );
    for body in [
        format!("[{}0]", "1, ".repeat(21_000)),
        format!("\"{}\"", "a".repeat(21_000)),
        "1 :: ".repeat(21_000) + "[]",
        "- ".repeat(21_000) + "x",
        format!("({}0)", "1, ".repeat(64)),
        case("_ :: ".repeat(21_000) + "_"),
        case("x @ ".repeat(21_000) + "_"),
        case("[".repeat(100_000)),
    ] {
        assert_eq!(code(body), Some("limit"));
    }
    for open in [
        "[f [x] (",
        "(1, let (a, b) = [",
        "\\((x, [",
        "(+ (match a, ",
        "(let a, [b] = ",
    ] {
        assert_eq!(code(open.repeat(60)), Some("syntax"));
    }
}
