//! Definitions, references and highlights, in all four namespaces.

use crate::editor::{Editor, LISTS, MAIN, also_when_broken};
use crate::text::{assert_contains, list, string};
use serde_json::{Value, json};

fn definition(editor: &mut Editor, marked: &str) -> String {
    let location = editor.ask_at("definition", marked);
    editor.show(&[location]).remove(0)
}

fn references(
    editor: &mut Editor,
    name: &str,
    marked: &str,
    with_declaration: bool,
) -> Vec<String> {
    let mut params = editor.place(name, marked);
    params["context"] = json!({"includeDeclaration": with_declaration});
    let found = editor.request("textDocument/references", params);
    editor.show(list(&found))
}

#[test]
fn one_name_in_four_namespaces_has_four_definitions() {
    let text = "type n{n} = !{n} Int -o Int\ndef f : n{1} = \\n. mu n. [n] n\n";
    also_when_broken(text, |editor| {
        assert_eq!(
            definition(editor, "] $n"),
            "def f : n{1} = \\«n». mu n. [n] n"
        );
        assert_eq!(
            definition(editor, "[$n]"),
            "def f : n{1} = \\n. mu «n». [n] n"
        );
        assert_eq!(definition(editor, ": $n"), "type «n»{n} = !{n} Int -o Int");
        assert_eq!(definition(editor, "!{$n}"), "type n{«n»} = !{n} Int -o Int");
    });
}

#[test]
fn binders_reach_as_far_as_they_should() {
    let text = "\
def a x = let x = x + 1 in x
assume b : !{i < n} X{i} -o X{i}
assume c : [X{j}]{j < sum(j < m, j)}
assume d : exists{p + q <= k, p <= k} X{p}
";
    also_when_broken(text, |editor| {
        assert_eq!(
            definition(editor, "= $x +"),
            "def a «x» = let x = x + 1 in x"
        );
        assert_eq!(
            definition(editor, "in x$"),
            "def a x = let «x» = x + 1 in x"
        );
        assert_contains(&definition(editor, "} X{$i}"), &["!{«i» < n}"]);
        assert_contains(&definition(editor, "-o X{$i}"), &["-o X{«i»}"]);
        assert_contains(&definition(editor, "[X{$j}"), &["]{«j» < sum"]);
        assert_contains(&definition(editor, "m, $j"), &["sum(«j» < m"]);
        assert_contains(&definition(editor, "X{$p}"), &["exists{«p» + q"]);
        assert_contains(
            &definition(editor, "k} $X"),
            &["assume b : !{i < n} «X»{i}"],
        );
    });
}

#[test]
fn names_resolve_inside_a_half_typed_item() {
    let text = format!(
        "{LISTS}def f l = match l with | Cons y ys => append ys (let z = y in z + | Nil => y\n"
    );
    let mut editor = Editor::with(&text);
    assert_contains(&definition(&mut editor, "=> $append ys"), &["def «append»"]);
    assert_contains(&definition(&mut editor, "append $ys"), &["Cons y «ys»"]);
    assert_contains(&definition(&mut editor, "in $z"), &["let «z»"]);
    assert_eq!(editor.ask_at("definition", "Nil => $y"), Value::Null);
}

#[test]
fn references_reach_files_that_are_not_open() {
    also_when_broken(
        "def twice f x = f (f x)\ndef own twice = twice\n",
        |editor| {
            editor.save("user.lmu", "import main\ndef four = twice twice\n");
            editor.save("other.lmu", "def twice = 2\n");
            let uses = ["def four = «twice» twice", "def four = twice «twice»"];
            assert_eq!(references(editor, MAIN, "def $twice", false), uses);
            assert_eq!(
                references(editor, MAIN, "def $twice", true)[0],
                "def «twice» f x = f (f x)"
            );

            editor.save("user.lmu", "import main\n\ndef again = twice\n");
            assert_eq!(
                references(editor, MAIN, "def $twice", false),
                ["def again = «twice»"]
            );
        },
    );
}

#[test]
fn highlights_tell_the_binder_from_its_uses() {
    also_when_broken(LISTS, |editor| {
        let found = editor.ask_at("documentHighlight", "| $Cons x");
        let kinds: Vec<_> = list(&found)
            .iter()
            .map(|found| found["kind"].clone())
            .collect();
        assert_eq!(kinds, [3, 2, 2]);
        assert_eq!(
            editor.show(list(&found))[0],
            "data List A = Nil | «Cons» A (List A)"
        );
    });
}

#[test]
fn a_library_is_a_real_file_that_the_server_understands() {
    also_when_broken("import control\ndef main = callcc (\\k. k 1)\n", |editor| {
        assert_contains(&definition(editor, "= $callcc"), &["def «callcc»"]);
        let uri = string(&editor.ask_at("definition", "import $control")["uri"]).to_owned();
        let file = std::fs::metadata(uri.strip_prefix("file://").unwrap()).unwrap();
        assert!(file.permissions().readonly());

        editor.open(&uri, &editor.text(&uri));
        assert_contains(&editor.line(&uri, "def callcc"), &["«≤ "]);
        let uses = references(editor, &uri, "def $callcc", false);
        assert!(
            uses.contains(&"def main = «callcc» (\\k. k 1)".to_owned()),
            "{uses:?}"
        );
        editor.close(&uri);
        assert_contains(&editor.line(MAIN, "def main"), &["«≤ "]);
    });
}
