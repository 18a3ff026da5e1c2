//! Trees of any shape come out whole. `tests/latex.sh` compiles real ones.

use bllp_typeset::{Document, Node, Tree};

/// A tree in which each node at `depth` has `premises(depth)` premises.
fn document(text: &str, premises: impl Fn(usize) -> usize) -> (Document, usize) {
    let tree = Tree::unfold(0, |depth| {
        let node = Node {
            rule: "rule".to_owned(),
            conclusion: text.into(),
            ..Node::default()
        };
        (node, vec![depth + 1; premises(depth)])
    });
    let (mut document, size) = (Document::default(), tree.0.len());
    document.tree(tree);
    (document, size)
}

#[test]
fn premises_are_indented_below_their_conclusion() {
    let (document, _) = document("A", |depth| [2, 1, 0][depth]);
    let expected = "rule  A\n├ rule  A\n│ └ rule  A\n└ rule  A\n  └ rule  A\n";
    assert_eq!(document.text(), expected);
}

#[test]
fn deep_and_wide_trees_keep_every_rule_in_parts_of_bounded_size() {
    for (depth, width) in [(100_000, 1), (9, 2), (2, 40)] {
        let (document, size) = document("A ⊢ B", |at| if at < depth { width } else { 0 });
        let (text, latex) = (document.text(), document.latex());
        assert_eq!(text.matches("rule").count(), size);
        assert!(text.lines().all(|line| line.chars().count() < 50));
        assert_eq!(latex.matches("InfC").count(), size);
        let largest = latex
            .split(r"\DisplayProof")
            .map(|part| part.matches("InfC").count());
        assert!(largest.max() < Some(40));
    }
}

#[test]
fn text_is_never_read_as_markup() {
    let latex = document(r"\input{x} $a_b^c$ 5% & # é 名", |_| 0).0.latex();
    assert!(!latex.contains(r"\input") && !latex.contains("a_b") && !latex.contains("5%"));
    assert!(latex.contains(r"\DeclareUnicodeCharacter{00E9}{\'{e}}"));
    assert!(latex.contains(r"\DeclareUnicodeCharacter{540D}") && latex.contains("é 名"));
}
