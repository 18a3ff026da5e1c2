//! The checked derivation of a definition, as a tree.

use crate::{Subject, lemma_tree, lemmas, quantity};
use bllp_eval::{Printer, Symbol};
use bllp_infer::{Entry, Explanation, Interface, Judgement};
use bllp_kernel::{Model, TermId};
use bllp_poly::{Notation, Poly};
use bllp_typeset::{Document, Node, Tree};
use serde_json::{Value, json};

/// A term is cut short after about this many bytes. Its premises show the rest.
const TERM_WIDTH: usize = 72;

/// One judgement for each term of a definition.
pub struct Derivation<'s> {
    subject: &'s Subject,
    interface: &'s Interface,
    /// None if the only bound is in measures.
    explanation: Option<Explanation>,
    /// Those of its `let rec`s that have a derivation of types.
    locals: Vec<(Symbol, Explanation)>,
    model: Model,
}

impl Subject {
    /// The derivation, with weights in this model. None if the definition has no bound.
    pub fn derivation(&self, model: Model) -> Option<Derivation<'_>> {
        Some(Derivation {
            subject: self,
            interface: self.interface.as_ref()?,
            locals: (self.locals.iter())
                .filter_map(|&it| Some((it, self.explainer(it)?.explain()?)))
                .collect(),
            explanation: match self.is_measured_only() {
                true => None,
                false => Some(self.explainer(Symbol::ROOT)?.explain()?),
            },
            model,
        })
    }
}

impl Derivation<'_> {
    /// The definition's type and bound, then its tree. The document has a text and a LaTeX form.
    pub fn document(&self) -> Document {
        let notation = Notation::Unicode;
        let mut document = Document::default();
        let (name, ty) = (self.subject.name(), self.interface.show_type(notation));
        document.line(format!("{name} : {ty}"));
        if let Some(bound) = self.subject.bound(self.model, notation) {
            let (bound, conditions) = (
                quantity(&bound, self.model),
                self.subject.conditions(notation),
            );
            document.line(format!("  ≤ {bound}{conditions}"));
        }
        if let Some(lemmas) = lemma_tree(self.interface, self.model) {
            document.tree(lemmas);
            if self.explanation.is_some() {
                document.line("Its type comes from the rules for types, with this weight:");
            }
        }
        let own = self.explanation.as_ref();
        document.tree(self.tree(Symbol::ROOT, own, notation, |_, _, _| {}));
        for (local, explanation) in &self.locals {
            let name = self.subject.program.name(*local);
            document.line(format!("Its local function {name}:"));
            document.tree(self.tree(*local, Some(explanation), notation, |_, _, _| {}));
        }
        document
    }

    /// The same in ASCII, with the parts of each judgement apart.
    pub fn json(&self) -> Value {
        let notation = Notation::Ascii;
        let locals = self.locals.iter().map(|(local, explanation)| {
            let name = &**self.subject.program.name(*local);
            json!({"name": name, "nodes": self.nodes(*local, Some(explanation))})
        });
        json!({
            "name": self.subject.name(),
            "type": self.interface.show_type(notation),
            "model": self.model.name(),
            "weight": self.subject.bound(self.model, notation),
            "nodes": self.nodes(Symbol::ROOT, self.explanation.as_ref()),
            "locals": Value::from_iter(locals),
            "procedures": lemmas::json(self.interface, self.model),
        })
    }

    fn nodes(&self, symbol: Symbol, explanation: Option<&Explanation>) -> Vec<Value> {
        let entry = |it: &Entry| json!({"name": &*it.name, "uses": it.uses, "type": it.ty});
        let mut nodes = Vec::new();
        let tree = self.tree(
            symbol,
            explanation,
            Notation::Ascii,
            |term, judgement, weight| {
                nodes.push(json!({
                    "rule": judgement.rule,
                    "term": term,
                    "type": judgement.ty,
                    "variables": Value::from_iter(judgement.variables.iter().map(entry)),
                    "continuations": Value::from_iter(judgement.continuations.iter().map(entry)),
                    "notes": judgement.notes,
                    "weight": weight,
                }));
            },
        );
        for (node, laid_out) in nodes.iter_mut().zip(tree.0) {
            node["premises"] = laid_out.premises.into();
        }
        nodes
    }

    /// `visit` sees the term, the judgement and the weight of each node, in order.
    fn tree(
        &self,
        symbol: Symbol,
        explanation: Option<&Explanation>,
        notation: Notation,
        mut visit: impl FnMut(&str, &Judgement, Option<&str>),
    ) -> Tree {
        let printer = self.subject.program.printer(symbol, notation);
        let printer: Option<Printer<'_>> = printer.map(|printer| printer.within(TERM_WIDTH));
        let Some((explanation, body)) = explanation.zip(self.subject.program.body(symbol)) else {
            return Tree::default();
        };
        let judged = |term: TermId| {
            Some((
                term,
                printer.as_ref()?.show(term),
                explanation.judgement(term, notation)?,
            ))
        };
        let Some(root) = judged(body.root) else {
            return Tree::default();
        };
        Tree::unfold(root, |(id, term, judgement)| {
            let show = |weight: &Poly| weight.show(notation, &|var| explanation.name(var));
            let weight = judgement.weights[self.model as usize].as_ref().map(show);
            visit(&term, &judgement, weight.as_deref());
            let node = Node {
                rule: judgement.rule.to_owned(),
                conclusion: conclusion(&term, &judgement).into(),
                aside: weight.map(|weight| format!("weight {weight}")),
                notes: judgement.notes,
                premises: Vec::new(),
            };
            (
                node,
                explanation
                    .premises(id)
                    .into_iter()
                    .filter_map(judged)
                    .collect(),
            )
        })
    }
}

/// Whether a type has no space outside brackets, and so needs no parentheses after a count.
fn is_atomic(ty: &str) -> bool {
    let mut depth = 0;
    ty.chars().all(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c != ' ' || depth > 0
    })
}

/// `Γ ⊢ t : A | Δ`
fn conclusion(term: &str, judgement: &Judgement) -> String {
    let context = |entries: &[Entry]| {
        let entries = entries.iter().map(|Entry { name, uses, ty }| match uses {
            Some(uses) if !is_atomic(ty) => format!("{name} : !{{{uses}}} ({ty})"),
            Some(uses) => format!("{name} : !{{{uses}}} {ty}"),
            None => format!("{name} : {ty}"),
        });
        entries.collect::<Vec<_>>().join(", ")
    };
    let (left, right) = (
        context(&judgement.variables),
        context(&judgement.continuations),
    );
    let bar = if right.is_empty() { "" } else { " | " };
    let line = format!("{left} ⊢ {term} : {}{bar}{right}", judgement.ty);
    line.trim_start().to_owned()
}
