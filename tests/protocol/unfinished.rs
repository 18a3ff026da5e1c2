//! Types in a definition that has errors, and the goals of its holes.

use crate::editor::{Editor, MAIN};
use crate::text::{assert_contains, list, string};
use serde_json::{Value, json};

const HEAD: &str =
    "import list\ndef f l k =\n  let! n = k + 1 in\n  match l with\n  | [] => 0\n  | x :: xs => ";

#[test]
fn variables_keep_their_types_through_errors() {
    let mut editor = Editor::with("");
    for rest in [
        "x + f xs n end",
        "x + f xs n",
        "x +",
        "x + (length [",
        "if x < 1 then",
        "if x < 1 then let y =",
        "match x + 1 with",
        "match x + 1 with | 0",
        "match x + 1 with end end",
        "match x + 1 with | 0 => 1 end end",
        "x + ) 1 end",
        "x + # end",
        "x + missing xs other end",
        "mu _. [nowhere] 1 + 1 end + match l with | [] => 0 | y :: _ => y end",
        "x + True end",
        "x + length n + xs end",
        "x + 1 2 end",
        "x + (\\y. y y) end",
        "x + Some end",
        "x + match xs with | Cons a => 1 | _ => 2 end end",
        "x + ? end",
        "x + let rec go m = go (m + in 1 end",
    ] {
        editor.set(MAIN, &format!("{HEAD}{rest}"));
        editor.settle();
        for (place, ty) in [
            ("| $x ::", "x : Int"),
            ("let! $n", "n : Int"),
            (":: $xs", "xs : List"),
        ] {
            let hover = editor.hover(place);
            assert!(hover.contains(ty), "no `{ty}` with `{rest}`:\n{hover}");
        }
    }
}

#[test]
fn a_parameter_has_a_type_after_each_keystroke() {
    let text = "def f l =
      let rec go !n (a, b) = if n <= 0 && a != b then [a, b] else go (n - 1) (b, a) in
      match l with
      | x :: rest @ (y :: _) if x == y => mu k. [k] (\\z. z) (f rest)
      | [x] => let (p, q) = (x, 'c') in (go p (p, q) : List Int)
      | _ => \"no\"
      end";
    let mut editor = Editor::with("");
    for typed in "def f l".len()..=text.len() {
        editor.set(MAIN, &format!("import list\n{}", &text[..typed]));
        let hover = editor.hover("f $l");
        assert!(hover.contains("l : "), "{}\n{hover}", &text[..typed]);
    }
}

#[test]
fn a_faulty_signature_hides_no_type() {
    for head in ["f : Int -o Lst = \\k.", "f : Bool = \\k.", "f (k : Intt) ="] {
        let mut editor = Editor::with(&format!("def {head} let! n = 1 + 1 in k"));
        assert_contains(&editor.hover("let! $n"), &["n : Int"]);
    }
}

#[test]
fn completion_gives_the_types_of_variables_in_a_half_typed_line() {
    let mut editor = Editor::with(&format!("{HEAD}x + length (x"));
    let items = editor.ask_at("completion", "length (x$")["items"].take();
    let detail = |name| &list(&items).iter().find(|it| it["label"] == name).unwrap()["detail"];
    assert_eq!(["xs", "x", "k"].map(detail), ["List Int", "Int", "Int"]);
}

/// Each goal on one line.
fn goals(text: &str) -> Vec<String> {
    let mut editor = Editor::with(text);
    let params = json!({"textDocument": {"uri": editor.uri(MAIN)}, "name": "f"});
    let show = |goal: &Value| {
        let variable = |it: &Value| {
            let uses = it["uses"].as_str().map(|uses| format!(" ({uses})"));
            format!(
                "{} : {}{}",
                string(&it["name"]),
                string(&it["type"]),
                uses.unwrap_or_default()
            )
        };
        let variables: Vec<_> = list(&goal["variables"]).iter().map(variable).collect();
        let known = list(&goal["facts"]).iter().chain([&goal["costLeft"]]);
        let known: String = known
            .filter_map(Value::as_str)
            .map(|it| format!("; {it}"))
            .collect();
        format!(
            "{} ⊢ {} : {}{known}",
            variables.join(", "),
            string(&goal["name"]),
            string(&goal["type"])
        )
    };
    list(&editor.request("bllp/goals", params)["goals"])
        .iter()
        .map(show)
        .collect()
}

#[test]
fn a_goal_has_sizes_facts_and_what_is_left() {
    let text = "import list
        def f : List{n} Int -o !{n + 2} Int -o List{n} Int costs {7*n + 5} = \\l k.
          match l with | [] => ?base | x :: xs => k + ?step :: f xs k end";
    assert_eq!(
        goals(text),
        [
            "l : List{n} Int (no entry left), k : Int (n + 2 entries left) \
             ⊢ ?base : List{n} Int; 7·n + 2 steps",
            "l : List{n} Int (no entry left), k : Int (no entry left), x : Int, xs : List{xs} Int \
             ⊢ ?step : Int; n = xs + 1; 2 steps",
        ]
    );
}

#[test]
fn a_goal_says_when_the_cost_is_overspent() {
    let goal = goals("def f : Int costs {1} = 1 + 2 + 3 + ?").remove(0);
    assert_eq!(goal, " ⊢ ? : Int; none: 2 steps too many already");
}

#[test]
fn a_goal_survives_other_errors_and_a_missing_bound() {
    assert_eq!(
        goals("def f x = mu k. [k] (if ? then x + missing"),
        ["x : Int, [k] : Int ⊢ ? : Bool"]
    );
    assert_eq!(goals("def f x = f (x + ?) + 1"), ["x : Int ⊢ ? : Int"]);
    assert_eq!(
        goals("def f !x = let rec go !y = x + y + ? in go 1"),
        ["x : Int, y : Int ⊢ ? : Int"]
    );
    assert_eq!(goals("def f = 1"), [""; 0]);
}

#[test]
fn a_split_writes_a_case_with_a_hole_for_each_constructor() {
    let tree = "import list\ndata Tree A = Leaf | Node (Tree A) A (Tree A)\n";
    for (text, expected) in [
        (
            "def f (x : List Int) =\n  ?",
            "def f (x : List Int) =\n  match x with\n  | [] => ?\n  | y :: xs => ?\n  end",
        ),
        (
            "def f (t : Tree Int) = ?",
            "def f (t : Tree Int) = match t with\n  | Leaf => ?\n  | Node t1 x t2 => ?\n  end",
        ),
        (
            "def f (p : (Int, Int)) = max ? 1",
            "def f (p : (Int, Int)) = max (match p with\n  | (x, y) => ?\n  end) 1",
        ),
    ] {
        let mut editor = Editor::with(&format!("{tree}{text}"));
        let mut params = editor.place(MAIN, "$?");
        params["range"] = json!({"start": params["position"], "end": params["position"]});
        params["context"] = json!({"diagnostics": []});
        let actions = editor.request("textDocument/codeAction", params);
        let mut splits = list(&actions)
            .iter()
            .filter(|it| string(&it["title"]).starts_with("Split"));
        let edited = editor
            .edited(&splits.next().unwrap()["edit"])
            .into_values()
            .next()
            .unwrap();
        assert_eq!(
            (edited.strip_prefix(tree), splits.next()),
            (Some(expected), None)
        );
        editor.set(MAIN, &edited);
        let diagnostics = editor.diagnostics(MAIN);
        assert!(
            list(&diagnostics)
                .iter()
                .all(|it| it["code"] == "hole" || it["severity"] == 2)
        );
    }
}
