//! Formulas as lines.

use super::{Names, nth_name};
use crate::formula::shape::{Kind, Shape, index_of};
use crate::{Formula, Labelled, Polarity, recurse};
use bllp_poly::{Poly, Var};
use bllp_typeset::Line;

/// A formula is cut short after this many connectives.
const MAX_CONNECTIVES: usize = 2000;

/// Free and bound variables take their names from different series, so they never clash.
const FREE_INDICES: &str = "ijk";
const BOUND_INDICES: &str = "vwu";
const FREE_ATOMS: &str = "XYZ";
const BOUND_ATOMS: &str = "VWU";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Logic,
    /// With `⊸` for `?N⊥ ⅋ M`.
    Type,
    /// With no bounds.
    Erased,
}

pub(super) struct Writer<'a> {
    names: &'a mut Names,
    style: Style,
    line: Line,
    /// The names of the binders around the current subformula. An unused index has an empty one.
    indices: Vec<String>,
    atoms: Vec<String>,
    connectives: usize,
}

/// How tightly a position binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Last,
    Operand,
}

fn bound_name(scope: &[String], var: Var) -> Option<String> {
    scope.iter().rev().nth(index_of(var)? as usize).cloned()
}

impl<'a> Writer<'a> {
    pub(super) fn new(names: &'a mut Names, style: Style) -> Self {
        Self {
            names,
            style,
            line: Line::default(),
            indices: Vec::new(),
            atoms: Vec::new(),
            connectives: 0,
        }
    }

    pub(super) fn whole_formula(mut self, formula: &Formula) -> Line {
        self.formula(&formula.shape, formula.polarity, Position::Last);
        self.line
    }

    pub(super) fn whole_labelled(mut self, formula: &Labelled) -> Line {
        self.labelled(&formula.bound, &formula.body, formula.polarity);
        self.line
    }

    /// `[?_{z<r} N⊥]_y^p` as `!{y < p} [N]{z < r}`, the type of a λ-variable.
    pub(super) fn whole_modal(mut self, formula: &Labelled) -> Line {
        let Kind::Exponential(label, body) = formula.body.kind() else {
            return self.whole_labelled(formula);
        };
        self.line.push("!");
        let range = self.bind(&formula.bound, &formula.body);
        self.subscript(range);
        self.labelled(label, body, Polarity::Negative);
        self.line
    }

    pub(super) fn poly(&mut self, poly: &Poly) -> String {
        let mut name = |var| {
            bound_name(&self.indices, var).unwrap_or_else(|| self.names.free(var, FREE_INDICES))
        };
        let names: Vec<(Var, String)> = poly.vars().into_iter().map(|v| (v, name(v))).collect();
        let name = |var| {
            names
                .iter()
                .find(|entry| entry.0 == var)
                .map(|entry| entry.1.clone())
        };
        poly.show(self.names.notation, &|var| name(var).unwrap_or_default())
    }

    fn unused_name(&self, series: &str, scope: &[String]) -> String {
        let mut candidates = (0..).map(|n| nth_name(series, n));
        let is_free = |name: &String| !scope.contains(name) && !self.names.taken.contains(name);
        candidates.find(is_free).unwrap_or_default()
    }

    /// Enters the scope of an index, and gives its name and its bound.
    fn bind(&mut self, bound: &Poly, body: &Shape) -> (String, String) {
        let bound = self.poly(bound);
        let index = body
            .uses_index(0)
            .then(|| self.unused_name(BOUND_INDICES, &self.indices));
        self.indices.push(index.clone().unwrap_or_default());
        (index.unwrap_or_default(), bound)
    }

    fn subscript(&mut self, (index, bound): (String, String)) {
        if self.style != Style::Erased {
            let range = range(&index, &bound);
            (self.line).push_scripts(range.clone(), String::new(), format!("{{{range}}}"));
            self.line.push(" ");
        }
    }

    fn labelled(&mut self, bound: &Poly, body: &Shape, polarity: Polarity) {
        let (index, bound) = self.bind(bound, body);
        self.line.push("[");
        self.formula(body, polarity, Position::Last);
        self.line.push("]");
        self.indices.pop();
        let plain = format!("{{{}}}", range(&index, &bound));
        self.line.push_scripts(index, bound, plain);
    }

    fn formula(&mut self, shape: &Shape, polarity: Polarity, position: Position) {
        self.connectives += 1;
        if self.connectives > MAX_CONNECTIVES {
            return self.line.push("…");
        }
        let is_open = matches!(shape.kind(), Kind::Pair(..) | Kind::Quantifier(..));
        let needs_parentheses = is_open && position == Position::Operand;
        self.line.push(if needs_parentheses { "(" } else { "" });
        recurse(|| self.connective(shape, polarity));
        self.line.push(if needs_parentheses { ")" } else { "" });
    }

    fn connective(&mut self, shape: &Shape, polarity: Polarity) {
        let notation = self.names.notation;
        let sign = |positive: [&'static str; 2], negative| {
            let [ascii, unicode] = if polarity == Polarity::Positive {
                positive
            } else {
                negative
            };
            notation.pick(ascii, unicode)
        };
        match shape.kind() {
            Kind::Unit => self.line.push(sign(["1", "1"], ["bot", "⊥"])),
            Kind::Atom(atom, sizes) => {
                let name = bound_name(&self.atoms, atom.var);
                let name = name.unwrap_or_else(|| self.names.free(atom.var, FREE_ATOMS));
                self.line.push(&name);
                let dual = sign(["^", "⊥"], ["", ""]).to_owned();
                if !dual.is_empty() {
                    self.line.push_scripts(String::new(), dual.clone(), dual);
                }
                if !sizes.is_empty() {
                    let sizes: Vec<String> = sizes.iter().map(|size| self.poly(size)).collect();
                    self.line.push(&format!("{{{}}}", sizes.join(", ")));
                }
            }
            Kind::Pair(left, right) => {
                if let (Style::Type, Kind::Exponential(bound, argument)) = (self.style, left.kind())
                {
                    let range = self.bind(bound, argument);
                    self.formula(argument, polarity, Position::Operand);
                    self.indices.pop();
                    self.line.push(notation.pick(" -o", " ⊸"));
                    self.subscript(range);
                } else {
                    self.formula(left, polarity, Position::Operand);
                    self.line.push(sign([" * ", " ⊗ "], [" | ", " ⅋ "]));
                }
                self.formula(right, polarity, Position::Last);
            }
            Kind::Exponential(bound, body) => {
                self.line.push(sign(["!", "!"], ["?", "?"]));
                let range = self.bind(bound, body);
                self.subscript(range);
                self.formula(body, !polarity, Position::Operand);
                self.indices.pop();
            }
            Kind::Quantifier(_, body) => {
                let name = self.unused_name(BOUND_ATOMS, &self.atoms);
                let quantifier = sign(["exists ", "∃"], ["forall ", "∀"]);
                self.line.push(&format!("{quantifier}{name}. "));
                self.atoms.push(name);
                self.formula(body, polarity, Position::Last);
                self.atoms.pop();
            }
        }
    }
}

fn range(index: &str, bound: &str) -> String {
    match index {
        "" => bound.to_owned(),
        _ => format!("{index} < {bound}"),
    }
}
