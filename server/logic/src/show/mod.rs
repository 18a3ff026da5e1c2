//! Formulas, proofs and derivations as lines and trees.

mod formula;
mod typing;

use crate::{Erased, Formula, Labelled, Port, Proof, Rule};
use bllp_poly::{Notation, Poly, Var};
use bllp_typeset::{Line, Node, Tree};
use formula::{Style, Writer};
use rustc_hash::{FxHashMap, FxHashSet};

/// What to call each variable. One that has no name yet gets an unused one when it is first shown.
#[derive(Clone, Debug)]
pub struct Names {
    notation: Notation,
    free: FxHashMap<Var, String>,
    taken: FxHashSet<String>,
    /// How many names of each series have been handed out or passed over.
    used_up: FxHashMap<&'static str, usize>,
    terms: FxHashMap<Port, String>,
    term_suffixes: FxHashMap<String, usize>,
}

/// The `n`th name of a series: its letters, then its letters with a number.
fn nth_name(letters: &str, n: usize) -> String {
    let letter = &letters[n % letters.len()..][..1];
    match n / letters.len() {
        0 => letter.to_owned(),
        round => format!("{letter}{round}"),
    }
}

impl Names {
    /// `known` names resource variables, and atoms by their variable. A name is given only once.
    pub fn new(notation: Notation, known: impl IntoIterator<Item = (Var, String)>) -> Self {
        let mut taken = FxHashSet::default();
        let distinct = known
            .into_iter()
            .filter(|entry| taken.insert(entry.1.clone()));
        let free = distinct.collect();
        Self {
            notation,
            taken,
            free,
            used_up: FxHashMap::default(),
            terms: FxHashMap::default(),
            term_suffixes: FxHashMap::default(),
        }
    }

    fn free(&mut self, var: Var, series: &'static str) -> String {
        let next = self.used_up.entry(series).or_default();
        let name = self.free.entry(var).or_insert_with(|| {
            while !self.taken.insert(nth_name(series, *next)) {
                *next += 1;
            }
            nth_name(series, *next)
        });
        name.clone()
    }

    /// A polynomial, in source syntax.
    pub fn poly(&mut self, poly: &Poly) -> String {
        Writer::new(self, Style::Logic).poly(poly)
    }

    /// A formula. `X` is a negative atom and `X⊥`, in ASCII `X^`, its dual.
    pub fn formula(&mut self, formula: &Formula) -> Line {
        Writer::new(self, Style::Logic).whole_formula(formula)
    }

    /// A labelled formula, as `[A]{x < p}` where there are no scripts.
    pub fn labelled(&mut self, formula: &Labelled) -> Line {
        Writer::new(self, Style::Logic).whole_labelled(formula)
    }

    fn sequent(&self, formulas: Vec<Line>) -> Line {
        let mut line = Line::from(self.notation.pick("|- ", "⊢ "));
        line.append(separated(formulas));
        line
    }

    /// The conclusion of a proof. Its formulas keep their order through cut elimination.
    pub fn conclusion(&mut self, proof: &Proof) -> Line {
        let mut sequent: Vec<_> = proof.conclusion().iter().collect();
        sequent.sort_by_key(|occurrence| occurrence.port);
        let formulas = sequent.iter().map(|o| self.labelled(&o.formula)).collect();
        self.sequent(formulas)
    }

    /// A proof, with a node for each rule.
    pub fn proof(&mut self, proof: &Proof) -> Tree {
        Tree::unfold(proof, |proof| {
            let mut node = Node {
                rule: proof.rule().name(self.notation).to_owned(),
                conclusion: self.conclusion(proof),
                ..Node::default()
            };
            if let (Rule::Promotion(index), [inside]) = (proof.rule(), proof.premises())
                && inside
                    .conclusion()
                    .iter()
                    .any(|o| o.formula.mentions(*index))
            {
                let rounds = self.poly(proof.gives()[0].formula.bound());
                node.aside = Some(format!("for {} < {rounds}", self.poly(&(*index).into())));
            }
            (node, proof.premises().iter().collect())
        })
    }

    /// A proof of LLP.
    pub fn erased(&mut self, proof: &Erased) -> Tree {
        Tree::unfold(0, |id| {
            let rule = &proof.rules[id];
            let formula = |formula| Writer::new(self, Style::Erased).whole_formula(formula);
            let formulas = rule.conclusion.iter().map(formula).collect();
            let node = Node {
                rule: self.notation.pick(rule.names[0], rule.names[1]).to_owned(),
                conclusion: self.sequent(formulas),
                ..Node::default()
            };
            (node, rule.premises.clone())
        })
    }
}

fn separated(items: Vec<Line>) -> Line {
    let mut line = Line::default();
    for (at, item) in items.into_iter().enumerate() {
        line.push(if at == 0 { "" } else { ", " });
        line.append(item);
    }
    line
}
