//! Erasure to polarized linear logic.

use super::{Port, Proof, Rule};
use crate::formula::shape::{Kind, Shape};
use crate::{Atom, FIRST_FRESH, Formula, recurse};
use bllp_poly::{Notation, Poly, Var};

/// A proof of LLP. Two are equal if their proofs differ only in polynomials, ports and the names
/// of bound atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Erased {
    /// From the conclusion upward, each rule before its premises.
    pub(crate) rules: Vec<ErasedRule>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ErasedRule {
    /// In ASCII and in Unicode.
    pub(crate) names: [&'static str; 2],
    /// With every bound at 0, and no sizes on atoms.
    pub(crate) conclusion: Vec<Formula>,
    /// Positions in the premises' conclusions, laid end to end.
    uses: Vec<usize>,
    pub(crate) premises: Vec<usize>,
}

impl Proof {
    /// The proof without its labels, bounds and sizes.
    pub fn erase(&self) -> Erased {
        let mut rules = Vec::new();
        self.erase_into(&mut rules, &mut Vec::new());
        Erased { rules }
    }

    /// `scope` holds the atoms of the `∀` rules below.
    fn erase_into(&self, rules: &mut Vec<ErasedRule>, scope: &mut Vec<Var>) -> usize {
        let above = self.premises().iter().flat_map(Self::conclusion);
        let position = |port: &Port| above.clone().position(|o| o.port == *port);
        let conclusion = self.conclusion().iter().map(|o| Formula {
            polarity: o.formula.polarity(),
            shape: skeleton(&o.formula.body, scope),
        });
        let (id, outer) = (rules.len(), scope.len());
        rules.push(ErasedRule {
            names: [Notation::Ascii, Notation::Unicode].map(|notation| self.rule().name(notation)),
            conclusion: conclusion.collect(),
            uses: self.uses().iter().filter_map(position).collect(),
            premises: Vec::new(),
        });
        if let Rule::Forall(atom) = self.rule() {
            scope.push(atom.var);
        }
        for premise in self.premises() {
            let premise = recurse(|| premise.erase_into(rules, scope));
            rules[id].premises.push(premise);
        }
        scope.truncate(outer);
        id
    }
}

fn skeleton(shape: &Shape, scope: &[Var]) -> Shape {
    let part = |part| recurse(|| skeleton(part, scope));
    Shape::from(match shape.kind() {
        Kind::Atom(atom, _) => {
            let level = scope.iter().rposition(|&var| var == atom.var);
            let var = level.map_or(atom.var, |level| Var(FIRST_FRESH - 1 - level as u32));
            Kind::Atom(Atom { var, arity: 0 }, Vec::new())
        }
        Kind::Unit => Kind::Unit,
        Kind::Pair(left, right) => Kind::Pair(part(left), part(right)),
        Kind::Exponential(_, body) => Kind::Exponential(Poly::zero(), part(body)),
        Kind::Quantifier(_, body) => Kind::Quantifier(0, part(body)),
    })
}
