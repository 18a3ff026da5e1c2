//! The procedures that a bound in measures rests on, as a tree.

use bllp_infer::Interface;
use bllp_kernel::Model;
use bllp_norms::Lemma;
use bllp_poly::Notation;
use bllp_typeset::{Node, Tree};
use serde_json::{Value, json};

/// None unless the weight in this model is in measures.
fn lemmas(interface: &Interface, model: Model) -> Option<&[Lemma]> {
    let measured = interface.measured()?;
    measured.weight(model).map(|_| measured.lemmas())
}

/// Each procedure stands once, above the first that calls it.
pub fn lemma_tree(interface: &Interface, model: Model) -> Option<Tree> {
    let lemmas = lemmas(interface, model)?;
    let mut is_placed = vec![false; lemmas.len()];
    *is_placed.first_mut()? = true;
    Some(Tree::unfold(0, |at| {
        let lemma: &Lemma = &lemmas[at];
        let (above, elsewhere): (Vec<usize>, Vec<_>) =
            (lemma.callees.iter()).partition(|&&it| !std::mem::replace(&mut is_placed[it], true));
        let mut notes = lemma.claims(model, Notation::Unicode);
        let variables = lemma.variables(model).into_iter();
        let unclear =
            variables.filter(|(name, meaning)| !meaning.ends_with(&format!("e of `{name}`")));
        notes.extend(
            unclear.map(|(name, meaning)| format!("{name} is {}", meaning.replace('`', ""))),
        );
        notes.extend(
            elsewhere
                .iter()
                .map(|&it| format!("it also calls {}", lemmas[it].call)),
        );
        let node = Node {
            rule: if at == 0 { "unfold" } else { "call" }.to_owned(),
            conclusion: lemma.call.clone().into(),
            notes,
            ..Node::default()
        };
        (node, above)
    }))
}

pub(crate) fn json(interface: &Interface, model: Model) -> Value {
    let each = lemmas(interface, model).into_iter().flatten().map(|lemma| {
        let variables = lemma.variables(model).into_iter();
        let variables = variables.map(|(name, meaning)| json!({"name": name, "meaning": meaning}));
        json!({
            "call": lemma.call,
            "claims": lemma.claims(model, Notation::Ascii),
            "variables": Value::from_iter(variables),
            "calls": lemma.callees,
        })
    });
    each.collect()
}
