//! What belongs in each hole of a definition.

use super::allowance::Allowance;
use crate::Action;
use crate::locals::{in_scope, shape};
use crate::names::Space;
use crate::split::split;
use crate::text::{code_tokens, relative, touches};
use bllp_analysis::{Draft, Item, Sketch};
use bllp_kernel::Model;
use bllp_syntax::Span;
use bllp_syntax::surface::{Name, TokenKind};
use std::ops::Range;

/// Each goal takes an inference.
const MOST_HOLES: usize = 12;

/// The holes of a definition. It needs no lock, and its methods need a large stack.
pub struct Holes {
    draft: Draft,
    text: String,
    start: usize,
    holes: Vec<Hole>,
}

struct Hole {
    span: Span,
    scope: Vec<(Space, Name)>,
}

#[non_exhaustive]
pub struct Goal {
    /// `?` or `?name`
    pub name: String,
    pub range: Range<usize>,
    pub ty: String,
    pub variables: Vec<Variable>,
    /// What the matches around it say of sizes.
    pub facts: Vec<String>,
    /// Under a `costs` clause.
    pub cost_left: Option<String>,
}

#[non_exhaustive]
pub struct Variable {
    /// That of a μ-variable is in brackets.
    pub name: String,
    pub ty: String,
    /// For a parameter whose count is stated: how many entries are left, in words.
    pub uses: Option<String>,
    /// For data: a `match` on it, to take the place of the hole.
    pub split: Option<String>,
}

pub(super) fn spans(text: &str) -> impl Iterator<Item = Span> {
    let tokens = code_tokens(text).into_iter();
    tokens.filter_map(|token| (token.kind == TokenKind::Hole).then_some(token.span))
}

impl Holes {
    /// None if there are none.
    pub fn of(item: Item<'_>) -> Option<Self> {
        Self::new(item, spans(item.text()).take(MOST_HOLES))
    }

    /// Only the one that a cursor touches.
    pub fn at(item: Item<'_>, offset: usize) -> Option<Self> {
        let is_touched = |span: &Span| touches(*span, relative(item, offset));
        Self::new(item, spans(item.text()).find(is_touched).into_iter())
    }

    fn new(item: Item<'_>, spans: impl Iterator<Item = Span>) -> Option<Self> {
        let hole = |span: Span| Hole {
            span,
            scope: in_scope(item, span.start),
        };
        Some(Self {
            holes: Some(spans.map(hole).collect::<Vec<_>>()).filter(|all| !all.is_empty())?,
            draft: item.draft()?,
            text: item.text().to_owned(),
            start: item.start(),
        })
    }

    pub fn goals(&self, model: Model, is_cancelled: &dyn Fn() -> bool) -> Vec<Goal> {
        let Some(sketch) = self.draft.clone().sketch() else {
            return Vec::new();
        };
        let spans: Vec<_> = self.holes.iter().map(|hole| hole.span).collect();
        let filled = self.holes.iter().zip(sketch.filled(&spans, is_cancelled));
        let goals = filled
            .take_while(|_| !is_cancelled())
            .filter_map(|(hole, filled)| {
                let allowance =
                    filled.and_then(|filled| Allowance::at(&filled, &hole.scope, model));
                self.goal(hole, &sketch, allowance.unwrap_or_default())
            });
        goals.collect()
    }

    /// One for each variable of a data type, innermost first.
    pub fn splits(&self) -> Vec<Action> {
        let sketch = self.draft.clone().sketch();
        let goal = |hole| self.goal(hole, sketch.as_ref()?, Allowance::default());
        let mut actions = Vec::new();
        for goal in self.holes.iter().filter_map(goal) {
            actions.extend(goal.variables.into_iter().rev().filter_map(|variable| {
                Some(Action {
                    title: format!("Split on `{}`", variable.name),
                    fault: None,
                    edits: vec![(goal.range.clone(), variable.split?)],
                })
            }));
        }
        actions
    }

    fn goal(&self, hole: &Hole, sketch: &Sketch, mut allowance: Allowance) -> Option<Goal> {
        let variables = hole.scope.iter().filter_map(|(space, name)| {
            let (sized, uses) = allowance.variables.remove(&name.span).unzip();
            let data = sketch.shape(name.span)?.data.as_ref();
            Some(Variable {
                name: match space {
                    Space::Continuation => format!("[{}]", name.text),
                    _ => name.text.to_string(),
                },
                ty: sized.or_else(|| shape(sketch, name.span))?,
                uses: uses.flatten(),
                split: (data.filter(|_| *space == Space::Term))
                    .map(|data| split(&self.text, hole.span, &name.text, data)),
            })
        });
        Some(Goal {
            variables: variables.collect(),
            name: self.text[hole.span.range()].to_owned(),
            range: self.start + hole.span.start as usize..self.start + hole.span.end as usize,
            ty: allowance.result.or_else(|| shape(sketch, hole.span))?,
            facts: allowance.facts,
            cost_left: allowance.cost_left,
        })
    }
}
