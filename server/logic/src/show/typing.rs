//! Derivations as trees.

use super::formula::{Style, Writer};
use super::{Names, separated};
use crate::{Additive, Judgement, Multiplicative, Sort, TypingRule, Variable, recurse};
use bllp_typeset::{Line, Node, Tree};

/// A term is cut short after about this many bytes.
const TERM_WIDTH: usize = 120;

/// What the two systems have in common.
trait Derivation: Sized {
    /// Whether the parts of a variable share its name.
    const IS_ADDITIVE: bool;

    fn parts(&self) -> (&TypingRule, &[Self], &Judgement);
}

impl Derivation for Additive {
    const IS_ADDITIVE: bool = true;

    fn parts(&self) -> (&TypingRule, &[Self], &Judgement) {
        (self.rule(), self.premises(), self.judgement())
    }
}

impl Derivation for Multiplicative {
    const IS_ADDITIVE: bool = false;

    fn parts(&self) -> (&TypingRule, &[Self], &Judgement) {
        (self.rule(), self.premises(), self.judgement())
    }
}

/// Where a subterm stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Last,
    Function,
    Argument,
}

/// A term being printed, with the contractions below the current rule.
#[derive(Default)]
struct Term<'a> {
    text: String,
    contractions: Vec<(&'a [Variable; 2], &'a Variable)>,
}

impl Names {
    /// The conclusion of an additive derivation. `x : !{y < p} [N]{z < r}` stands for the paper's
    /// `x : [?_{z<r} N⊥]_y^p`.
    pub fn judgement(&mut self, derivation: &Additive) -> Line {
        self.conclusion_of(derivation)
    }

    /// An additive derivation, with a node for each rule.
    pub fn additive(&mut self, derivation: &Additive) -> Tree {
        self.derivation(derivation)
    }

    /// A multiplicative derivation, with a node for each rule.
    pub fn multiplicative(&mut self, derivation: &Multiplicative) -> Tree {
        self.derivation(derivation)
    }

    fn derivation<D: Derivation>(&mut self, root: &D) -> Tree {
        Tree::unfold(root, |derivation| {
            let (rule, premises, _) = derivation.parts();
            let rule = match rule {
                TypingRule::Var(_) => "var",
                TypingRule::Abs(_) => "abs",
                TypingRule::App { .. } => "app",
                TypingRule::Name(_) => "name",
                TypingRule::Mu(_) => "mu",
                TypingRule::Weaken(_) => "?w",
                TypingRule::Contract(..) => "?c",
            };
            let node = Node {
                rule: rule.to_owned(),
                conclusion: self.conclusion_of(derivation),
                ..Node::default()
            };
            (node, premises.iter().collect())
        })
    }

    fn conclusion_of<D: Derivation>(&mut self, derivation: &D) -> Line {
        let Judgement { context, ty } = derivation.parts().2;
        let [variables, continuations] = [Sort::Lambda, Sort::Mu].map(|sort| {
            let entries = context.iter().filter(|entry| entry.variable.sort() == sort);
            let entries = entries.map(|entry| {
                let mut line = Line::from(self.variable::<D>(&entry.variable) + " : ");
                line.append(Writer::new(self, Style::Type).whole_modal(&entry.formula));
                line
            });
            entries.collect::<Vec<Line>>()
        });
        let mut term = Term::default();
        self.term(derivation, Position::Last, &mut term);
        let space = if variables.is_empty() { "" } else { " " };
        let (mut line, turnstile) = (separated(variables), self.notation.pick("|-", "⊢"));
        line.push(&format!("{space}{turnstile} {} : ", term.text));
        line.append(Writer::new(self, Style::Type).whole_labelled(ty));
        line.push(if continuations.is_empty() { "" } else { " | " });
        line.append(separated(continuations));
        line
    }

    /// Different variables get different names, so none is captured.
    fn variable<D: Derivation>(&mut self, variable: &Variable) -> String {
        let key = if D::IS_ADDITIVE {
            variable.whole
        } else {
            variable.part
        };
        let name = self.terms.entry(key).or_insert_with(|| {
            let mut name = variable.name().to_owned();
            while name != "_" && self.term_suffixes.contains_key(&name) {
                let suffix = self
                    .term_suffixes
                    .entry(variable.name().to_owned())
                    .or_default();
                *suffix += 1;
                name = format!("{}{suffix}", variable.name());
            }
            self.term_suffixes.insert(name.clone(), 0);
            name
        });
        name.clone()
    }

    fn term<'a, D: Derivation>(
        &mut self,
        derivation: &'a D,
        position: Position,
        out: &mut Term<'a>,
    ) {
        if out.text.len() > TERM_WIDTH {
            return out
                .text
                .push_str(if out.text.ends_with('…') { "" } else { "…" });
        }
        let (rule, premises, _) = derivation.parts();
        let (lambda, mu) = (
            self.notation.pick("\\", "λ"),
            self.notation.pick("mu ", "μ"),
        );
        let mut name = |mut variable: &'a Variable| {
            for (parts, whole) in out.contractions.iter().rev() {
                variable = if parts.contains(variable) {
                    whole
                } else {
                    variable
                };
            }
            self.variable::<D>(variable)
        };
        let prefix = match rule {
            TypingRule::Var(x) => name(x),
            TypingRule::Abs(x) => format!("{lambda}{}. ", name(x)),
            TypingRule::Mu(a) => format!("{mu}{}. ", name(a)),
            TypingRule::Name(a) => format!("[{}] ", name(a)),
            TypingRule::App { .. } => String::new(),
            TypingRule::Weaken(_) => return recurse(|| self.term(&premises[0], position, out)),
            TypingRule::Contract(parts, whole) => {
                out.contractions.push((parts, whole));
                recurse(|| self.term(&premises[0], position, out));
                out.contractions.pop();
                return;
            }
        };
        let (needs_parentheses, positions) = match premises {
            [] => (false, [Position::Last; 2]),
            [_] => (position != Position::Last, [Position::Last; 2]),
            _ => (
                position == Position::Argument,
                [Position::Function, Position::Argument],
            ),
        };
        out.text.extend(
            needs_parentheses
                .then_some('(')
                .into_iter()
                .chain(prefix.chars()),
        );
        for (premise, position) in premises.iter().zip(positions) {
            let is_cut = out.text.ends_with('…');
            out.text
                .extend((position == Position::Argument && !is_cut).then_some(' '));
            recurse(|| self.term(premise, position, out));
        }
        out.text
            .extend((needs_parentheses && !out.text.ends_with('…')).then_some(')'));
    }
}
