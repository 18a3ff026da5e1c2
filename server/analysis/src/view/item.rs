//! One item.

use super::{File, Report};
use crate::check::Export;
use crate::db::{Import, ItemData};
use crate::{Explainer, ItemId, Lowered};
use bllp_infer::Interface;
use bllp_kernel::Data;
use bllp_syntax::surface::Parse;
use bllp_syntax::{Span, ast};
use std::ops::Range;
use std::sync::Arc;

/// An item, from its documentation up to the next item. Spans in it count from [`start`](Self::start).
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub(super) file: File<'a>,
    pub(super) id: ItemId,
    pub(super) data: &'a ItemData,
}

#[derive(Clone)]
pub enum Status<'a> {
    /// The present text has not been checked yet.
    Pending,
    /// A definition with a bound, or an assumption.
    Checked(&'a Arc<Interface>),
    /// Any other item that has no fault.
    Declared,
    /// It has an error of its own.
    Failed,
    /// It has no error, but these names that it uses have no bound or no meaning.
    Waiting(Vec<Arc<str>>),
}

impl<'a> Item<'a> {
    pub fn id(self) -> ItemId {
        self.id
    }

    pub fn file(self) -> File<'a> {
        self.file
    }

    /// Its first byte in the file.
    pub fn start(self) -> usize {
        self.file.data.starts[self.data.index] as usize
    }

    /// The bytes in the file of a span in this item.
    pub fn absolute(self, span: Span) -> Range<usize> {
        self.start() + span.start as usize..self.start() + span.end as usize
    }

    pub fn text(self) -> &'a str {
        &self.data.source.text
    }

    /// As [`bllp_syntax::parse`] gives it: an item with sugar is broken here, whatever its status.
    pub fn syntax(self) -> &'a bllp_syntax::Parse {
        self.data.source.plain()
    }

    /// What is checked, sugar included.
    #[doc(hidden)]
    pub fn tree(self) -> &'a Parse {
        &self.data.source.parse
    }

    /// The name that it declares or imports, even if it has a syntax error.
    pub fn name(self) -> Option<&'a ast::Name> {
        self.tree().name()
    }

    pub fn documentation(self) -> Option<String> {
        bllp_syntax::documentation(self.text())
    }

    /// While something that it uses is being checked again, this is its last status.
    pub fn status(self) -> Status<'a> {
        if self.has_errors() {
            return Status::Failed;
        }
        if self.data.source.is_header() || *self.tree() == Parse::Blank {
            return Status::Declared;
        }
        match (self.data.checked().map(|c| &c.export), &self.data.latest) {
            (Some(Export::Interface(interface)), _) => Status::Checked(interface),
            (Some(Export::Data(..) | Export::Alias(_)), _) => Status::Declared,
            (Some(Export::Broken | Export::Unbounded(_)), Some((run, member))) => {
                Status::Waiting(run.awaited(*member))
            }
            _ => Status::Pending,
        }
    }

    /// Whether no check of it is queued or running.
    pub fn is_settled(self) -> bool {
        self.file.db.is_item_settled(self.data)
    }

    /// The type and weights, if the status is [`Status::Checked`].
    pub fn interface(self) -> Option<&'a Arc<Interface>> {
        self.previous_interface()
            .filter(|_| self.data.is_current && !self.has_errors())
    }

    /// The interface from the last check, which may be of an earlier text.
    pub fn previous_interface(self) -> Option<&'a Arc<Interface>> {
        let (run, member) = self.data.latest.as_ref()?;
        match &run.results[*member].export {
            Export::Interface(interface) => Some(interface),
            _ => None,
        }
    }

    /// For a definition with no bound whose shapes fit: its type, with holes.
    pub fn shape(self) -> Option<&'a str> {
        self.data.checked()?.shape.as_deref()
    }

    /// The type that a `data` item declares.
    pub fn data(self) -> Option<&'a Data> {
        match &self.data.checked()?.export {
            Export::Data(data) => Some(&data.0),
            _ => None,
        }
    }

    /// The core term of a definition whose names resolve, whether or not it has a type.
    pub fn lowered(self) -> Option<&'a Arc<Lowered>> {
        self.data.checked()?.lowered.as_ref()
    }

    /// The `def` or `assume` behind each `GlobalId` of [`lowered`](Self::lowered). None if one of
    /// them is no item: a hole, or the function of a `let rec` or a `++`.
    pub fn references(self) -> Option<Vec<Item<'a>>> {
        let used = self.function().references()?.into_iter();
        used.map(|used| (!used.is_lifted()).then(|| used.item()))
            .collect()
    }

    /// Some for a definition that is [`lowered`](Self::lowered).
    pub fn explainer(self) -> Option<Explainer> {
        self.function().explainer()
    }

    /// For a `def`, whatever errors it has: a way to the types of its variables and holes.
    #[doc(hidden)]
    pub fn draft(self) -> Option<crate::Draft> {
        self.file.db.draft(self.id)
    }

    /// The items that it mentions, in any file. One may come more than once.
    pub fn uses(self) -> impl Iterator<Item = Item<'a>> {
        let ids = self.data.targets.iter().filter_map(|target| target.item());
        ids.filter_map(|id| self.file.db.item(id))
    }

    /// The items that mention a name that it declares, in any file and in no particular order.
    pub fn users(self) -> impl Iterator<Item = Item<'a>> {
        self.data
            .users
            .iter()
            .filter_map(|id| self.file.db.item(id))
    }

    /// The file that an `import` leads to.
    pub fn imported(self) -> Option<File<'a>> {
        self.file.db.file(self.import()?.file?)
    }

    pub(super) fn import(self) -> Option<&'a Import> {
        self.file
            .data
            .imports
            .iter()
            .find(|import| import.item == self.id)
    }

    pub fn errors(self) -> Vec<Report> {
        self.reports(true)
    }

    pub fn warnings(self) -> Vec<Report> {
        let warnings = self.data.checked().into_iter().flat_map(|c| &c.warnings);
        let mut reports: Vec<_> = warnings
            .map(|warning| self.report(warning.clone()))
            .chain(self.advice_warning())
            .collect();
        reports.sort_by_key(|report| report.range.start);
        reports
    }

    fn has_errors(self) -> bool {
        self.file.data.with_errors.contains(&self.id) || self.header_fault().is_some()
    }
}
