//! Questions about one whole definition: its derivation, its weight and its run.

mod allowance;
mod derivation;
mod facts;
mod goals;
mod paths;
mod recurrence;
mod weight;

pub use derivation::Judgement;
pub use goals::{Goal, Holes, Variable};
pub use recurrence::{Case, Recurrence, Row};
pub use weight::{SAMPLE_SIZE, Series, Share};

use crate::text::{code_span, cut, definition, one_line, touches};
use crate::wording::{CHECKING, growth, problem, show, type_of};
use crate::{Unsettled, card};
use bllp_analysis::{Explainer, Function, Item, Lowered};
use bllp_eval::Written;
use bllp_infer::Interface;
use bllp_kernel::{BinderId, Model, Term, TermId};
use bllp_poly::Poly;
use bllp_syntax::{ItemKind, Span};
use std::ops::Range;
use std::sync::Arc;

/// The bytes after which a term is cut short.
const TERM_WIDTH: usize = 72;

/// A definition, as it was at one moment. It needs no lock.
pub struct Inspector {
    pub name: Arc<str>,
    pub range: Range<usize>,
    pub model: Model,
    pub ty: Option<String>,
    /// Why there is no bound.
    pub problem: Option<String>,
    pub is_runnable: bool,
    /// Whether it can run once it is given arguments.
    pub is_probeable: bool,
    pub has_holes: bool,
    start: usize,
    checked: Option<Checked>,
    /// Its `let rec`s that have a derivation, outer ones first.
    locals: Vec<Self>,
}

struct Checked {
    interface: Arc<Interface>,
    lowered: Arc<Lowered>,
    /// Indexed by `GlobalId`.
    globals: Vec<Arc<str>>,
    explainer: Explainer,
    text: Arc<str>,
    written: Option<Arc<Written>>,
}

/// What to offer above a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lens {
    Run,
    Derivation,
}

pub fn lenses(item: Item<'_>) -> impl Iterator<Item = Lens> {
    let has_bound = definition(item).and(item.interface()).is_some();
    let run = is_runnable(item).then_some(Lens::Run);
    run.into_iter().chain(has_bound.then_some(Lens::Derivation))
}

/// Whether it is a closed program that is not a function. It need not have a bound.
pub(crate) fn is_runnable(item: Item<'_>) -> bool {
    definition(item).is_some_and(|def| def.all_parameters().is_empty())
        && item.lowered().is_some()
        && item
            .interface()
            .is_none_or(|known| known.arguments().is_empty())
}

impl Inspector {
    /// None for any other kind of item.
    pub fn new(item: Item<'_>, model: Model, unsettled: &Unsettled) -> Option<Self> {
        let name = item
            .name()
            .filter(|_| item.tree().kind() == Some(ItemKind::Def))?;
        let has_holes = goals::spans(item.text()).next().is_some();
        let settled = Some(item).filter(|&item| !unsettled.contains(item));
        Some(Self {
            name: name.text.clone(),
            range: item.absolute(code_span(item.text())?),
            model,
            ty: settled.and_then(type_of),
            problem: settled.map_or(Some(CHECKING.to_owned()), |item| problem(item, model)),
            is_runnable: is_runnable(item),
            is_probeable: item.lowered().is_some() && !is_runnable(item) && !has_holes,
            has_holes,
            start: item.start(),
            checked: settled.and_then(|item| Checked::new(item.function())),
            locals: (settled.into_iter().flat_map(Item::functions))
                .filter_map(|function| Self::of_local(function, model))
                .collect(),
        })
    }

    fn of_local(function: Function<'_>, model: Model) -> Option<Self> {
        let checked = function.is_local().then(|| Checked::new(function))??;
        let (item, lowered) = (function.item(), &checked.lowered);
        Some(Self {
            name: function.name()?.text.clone(),
            range: item.absolute(lowered.spans[lowered.body.root.0 as usize]),
            model,
            ty: None,
            problem: None,
            is_runnable: false,
            is_probeable: false,
            has_holes: false,
            start: item.start(),
            checked: Some(checked),
            locals: Vec::new(),
        })
    }

    /// The position of the innermost local function that holds a byte.
    fn local_at(&self, offset: usize) -> Option<usize> {
        self.locals
            .iter()
            .rposition(|it| it.range.contains(&offset))
    }

    /// That of the innermost function that holds a byte.
    pub(crate) fn narrowed(mut self, offset: usize) -> Self {
        match self.local_at(offset) {
            Some(at) => self.locals.swap_remove(at),
            None => self,
        }
    }

    pub fn weight(&self) -> Option<String> {
        self.bound()
            .map(|(interface, weight)| show(interface, weight))
    }

    /// The words that follow the weight, if it holds only under some conditions.
    pub fn conditions(&self) -> String {
        (self
            .bound()
            .map(|(interface, _)| interface.show_conditions(crate::wording::SHOWN)))
        .unwrap_or_default()
    }

    pub fn growth(&self) -> Option<String> {
        self.bound()
            .map(|(interface, weight)| growth(interface, weight))
    }

    /// The name and the meaning of each size variable of the type and of the weight.
    pub fn variables(&self) -> Vec<(String, String)> {
        let describe = |checked: &Checked| card::variables(&checked.interface, self.model);
        self.checked.as_ref().map(describe).unwrap_or_default()
    }

    fn bound(&self) -> Option<(&Interface, &Poly)> {
        let interface = &*self.checked.as_ref()?.interface;
        Some((interface, interface.weight(self.model)?))
    }

    pub(crate) fn has_derivation(&self) -> bool {
        self.checked.is_some()
    }

    /// The smallest term that holds a byte, or else that ends there.
    pub(crate) fn term_at(&self, offset: usize) -> Option<TermId> {
        let at = u32::try_from(offset.checked_sub(self.start)?).ok()?;
        let spans = (0..).map(TermId).zip(&self.checked.as_ref()?.lowered.spans);
        // A `let` is two terms at one place, and the later one is the whole.
        let order = |&(term, span): &(TermId, &Span)| {
            (
                span.end == at,
                span.end - span.start,
                std::cmp::Reverse(term),
            )
        };
        let smallest = spans
            .filter(|(_, span)| touches(**span, at))
            .min_by_key(order);
        smallest.map(|(term, _)| term)
    }

    /// The use of a global name at a byte, or the whole term of a constructor.
    pub(crate) fn global_at(&self, offset: usize) -> Option<TermId> {
        let body = &self.checked.as_ref()?.lowered.body;
        let is_global =
            |term: &TermId| matches!(body[*term], Term::Global(_) | Term::Construct(..));
        self.term_at(offset).filter(is_global)
    }

    pub(crate) fn binder_at(&self, span: Span) -> Option<BinderId> {
        self.checked.as_ref()?.lowered.binder_at(span)
    }

    /// The user's own words in some bytes of the file, on one line.
    fn source(&self, range: Range<usize>) -> String {
        let text = self.checked.as_ref().map_or("", |checked| &checked.text);
        let text = text.get(range.start - self.start..range.end - self.start);
        cut(one_line(text.unwrap_or_default()), TERM_WIDTH)
    }

    pub(crate) fn range_of(&self, term: TermId) -> Range<usize> {
        self.place(|lowered| lowered.spans.get(term.0 as usize))
    }

    fn range_of_binder(&self, binder: BinderId) -> Range<usize> {
        self.place(|lowered| lowered.binder_spans.get(binder.0 as usize))
    }

    fn place(&self, span: impl Fn(&Lowered) -> Option<&Span>) -> Range<usize> {
        let span = self.checked.as_ref().and_then(|known| span(&known.lowered));
        let span = span.copied().unwrap_or_default().range();
        self.start + span.start..self.start + span.end
    }
}

impl Checked {
    fn new(function: Function<'_>) -> Option<Self> {
        let names = function
            .references()?
            .into_iter()
            .map(|used| Some(used.name()?.text.clone()));
        Some(Self {
            interface: function.interface()?.clone(),
            lowered: function.lowered()?.clone(),
            globals: names.collect::<Option<_>>()?,
            explainer: function.explainer()?,
            text: function.item().text().into(),
            written: function.written().map(Arc::new),
        })
    }
}
