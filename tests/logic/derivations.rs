//! The derivations that `bllp derive` shows.

use crate::{PAPER, Source};
use bllp_analysis::with_large_stack;
use bllp_kernel::Model;
use serde_json::Value;

/// The rules of a derivation, each with its premises in parentheses.
fn outline(nodes: &Value, at: usize) -> String {
    let premises = nodes[at]["premises"].as_array().unwrap().iter();
    let premises: Vec<String> = premises
        .map(|it| outline(nodes, it.as_u64().unwrap() as usize))
        .collect();
    format!(
        "{}({})",
        nodes[at]["rule"].as_str().unwrap(),
        premises.join(" ")
    )
    .replace("()", "")
}

#[test]
fn callcc_and_felleisen_have_the_structure_of_the_papers_figures() {
    with_large_stack(|| {
        let source = Source::new(PAPER);
        for (name, rules, weight) in [
            (
                "callcc",
                "abs(mu(name(app(var abs(mu(name(var)))))))",
                "3*r + 3",
            ),
            ("felleisen", "abs(mu(app(var abs(name(var)))))", "2*h + 2"),
        ] {
            let subject = source.subject(name);
            let derivation = subject.derivation(Model::Steps).unwrap();
            let json = derivation.json();
            assert_eq!(outline(&json["nodes"], 0), rules);
            assert_eq!(
                [&json["weight"], &json["nodes"][0]["weight"]],
                [weight, weight]
            );
            insta::assert_snapshot!(name, derivation.document().text());
        }
    });
}
