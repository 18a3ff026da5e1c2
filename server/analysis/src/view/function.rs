//! The bodies of an item: its own, and those that its lowering lifted out of it.

use super::Item;
use crate::check::Callee;
use crate::db::Target;
use crate::mentions::Mention;
use crate::names::BUILT_IN_FUNCTIONS;
use crate::{Database, Explainer, ItemId, Lowered};
use bllp_eval::{Step, Written};
use bllp_infer::Interface;
use bllp_kernel::{Term, TermId};
use bllp_syntax::surface::{Def, TermKind, TokenKind, lex};
use bllp_syntax::{ast, is_name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A `def`, an `assume`, or the function that a `let rec` or a `++` of a `def` stands for.
/// Its spans count from the start of its item.
#[derive(Clone, Copy)]
pub struct Function<'a> {
    item: Item<'a>,
    lifted: Option<usize>,
}

/// It holds until the item is edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(ItemId, Option<usize>);

impl Database {
    #[doc(hidden)]
    pub fn function(&self, FunctionId(item, lifted): FunctionId) -> Option<Function<'_>> {
        Some(self.item(item)?.lifted(lifted))
    }
}

impl<'a> Item<'a> {
    /// The item itself.
    #[doc(hidden)]
    pub fn function(self) -> Function<'a> {
        self.lifted(None)
    }

    /// The item itself, then what was lifted out of it.
    #[doc(hidden)]
    pub fn functions(self) -> impl Iterator<Item = Function<'a>> {
        let count = self.lowered().map_or(0, |lowered| lowered.lifted.len());
        [None]
            .into_iter()
            .chain((0..count).map(Some))
            .map(move |at| self.lifted(at))
    }

    pub(super) fn lifted(self, lifted: Option<usize>) -> Function<'a> {
        Function { item: self, lifted }
    }
}

impl<'a> Function<'a> {
    pub fn id(self) -> FunctionId {
        FunctionId(self.item.id, self.lifted)
    }

    pub fn item(self) -> Item<'a> {
        self.item
    }

    pub fn is_lifted(self) -> bool {
        self.lifted.is_some()
    }

    pub fn name(self) -> Option<&'a ast::Name> {
        match self.lifted {
            None => self.item.name(),
            Some(at) => Some(&self.item.lowered()?.lifted.get(at)?.name),
        }
    }

    /// Whether it is a `let rec`.
    pub fn is_local(self) -> bool {
        self.is_lifted() && self.name().is_some_and(|name| is_name(&name.text))
    }

    pub fn lowered(self) -> Option<&'a Arc<Lowered>> {
        self.item.data.checked()?.body(self.lifted)
    }

    /// What each `GlobalId` of its body stands for. None if it has a hole.
    pub fn references(self) -> Option<Vec<Self>> {
        let function = |callee: &Callee| match *callee {
            Callee::Mention(at) => {
                let used = self.item.data.targets.get(at)?.item()?;
                Some(self.item.file.db.item(used)?.function())
            }
            Callee::Lifted(at) => Some(self.item.lifted(Some(at))),
            Callee::Hole => None,
        };
        self.lowered()?.globals.iter().map(function).collect()
    }

    /// Its text, if it has sugar, so that its core terms are not what its author wrote.
    pub fn written(self) -> Option<Written> {
        let (lowered, source) = (self.lowered()?, &self.item.data.source);
        let is_built_in = |mention: &Mention, target: &Target| {
            BUILT_IN_FUNCTIONS.contains(&&*mention.name.text)
                && !mention.is_pattern
                && target.item().is_none()
        };
        let is_hidden = |term: &Term| matches!(term, Term::Var(x) if &*lowered.body.binders[x.0 as usize] == "_");
        let has_sugar = source.def()?.sugar().is_some()
            || (source.mentions.iter().zip(&self.item.data.targets))
                .any(|(a, b)| is_built_in(a, b))
            || lowered.body.terms.iter().any(is_hidden);
        let mut text = String::new();
        for token in has_sugar
            .then(|| lex(&source.text))?
            .filter(|it| it.kind != TokenKind::Comment)
        {
            text.extend(std::iter::repeat_n(
                ' ',
                token.span.range().start - text.len(),
            ));
            text += token.text(&source.text);
        }
        let spans = lowered.spans.iter().zip(&lowered.is_written);
        let spans = spans
            .map(|(span, is_written)| is_written.then(|| span.range()))
            .collect();
        let steps = steps(source.def()?, lowered);
        Some(Written { text, spans, steps })
    }

    pub fn interface(self) -> Option<&'a Arc<Interface>> {
        match self.lifted {
            None => self.item.interface(),
            Some(at) => (self.item.data.checked()?.lifted.get(at)?.as_ref())
                .filter(|own| own.checked().is_some()),
        }
    }

    pub fn explainer(self) -> Option<Explainer> {
        let (run, member) = self.lowered().and(self.item.data.latest.clone())?;
        Some(Explainer::new(run, member, self.lifted))
    }
}

/// Each test of a `match`, and each `let!` that it needs, has the span of the whole.
fn steps(def: &Def, lowered: &Lowered) -> FxHashMap<TermId, Step> {
    let forms = def
        .terms
        .iter()
        .filter(|it| matches!(it.kind, TermKind::Match(..) | TermKind::Let(..)));
    let forms: FxHashSet<_> = forms.map(|it| it.span).collect();
    let terms: FxHashSet<_> = def.terms.iter().map(|it| it.span).collect();
    let step = |(id, term): (TermId, &Term)| {
        let (Term::Match(awaited, _) | Term::LetStrict(_, awaited, _)) = term else {
            return None;
        };
        let [whole, part] = [id, *awaited].map(|it| lowered.spans[it.0 as usize]);
        let is_inside = whole.start < part.start && part.end < whole.end;
        let step = Step {
            whole: whole.range(),
            part: part.range(),
            is_pattern: !terms.contains(&part),
        };
        (forms.contains(&whole) && is_inside).then_some((id, step))
    };
    (0..)
        .map(TermId)
        .zip(&lowered.body.terms)
        .filter_map(step)
        .collect()
}
