//! The habits that parse: several equations of one name, patterns as parameters, and keywords that are names here.

use super::{Item, Report};
use bllp_syntax::surface::with_habits;
use bllp_syntax::{Diagnostic, ItemKind, Span};

/// The most equations on either side of one that are joined with it.
const MOST_EQUATIONS: usize = 64;
/// Each of these changes how the words after it are read.
const KEYWORDS: [&str; 4] = ["do", "begin", "elif", "of"];

impl Item<'_> {
    /// The errors of one of several equations in a row that one definition can stand for. One of them has
    /// the error for all.
    pub(super) fn as_equation(self) -> Option<Vec<Report>> {
        let name = &self.name()?.text;
        let is_alike = |it: &Self| {
            it.tree().kind() == Some(ItemKind::Def) && it.name().is_some_and(|it| it.text == *name)
        };
        let before = |it: &Self| self.file.item_at(it.start().checked_sub(1)?);
        let after = |it: &Self| {
            let next = self.file.item_at(it.start() + it.text().len())?;
            (next.id != it.id).then_some(next)
        };
        let first = std::iter::successors(Some(self), before).take_while(is_alike);
        let first = first.take(MOST_EQUATIONS + 1).last()?;
        let all = std::iter::successors(Some(first), after).take_while(is_alike);
        let all: Vec<_> = all.take(MOST_EQUATIONS + 1).collect();
        let second = *all.get(1).filter(|_| all.len() <= MOST_EQUATIONS)?;
        let text: String = all.iter().map(|it| it.text()).collect();
        let place = second.name()?.span.range();
        let offset = first.text().len();
        let place = Span::from(offset + place.start..offset + place.end);
        let error = Diagnostic::error(
            "duplicate-name",
            place,
            format!("`{name}` is declared twice"),
        );
        let error = with_habits(&error.label(first.name()?.span, "first here"), &text)?;
        let mut tellers = all[1..].iter().chain([&first]);
        let teller = tellers.find(|it| self.file.data.with_errors.contains(&it.id))?;
        let own = (teller.id == self.id).then(|| first.report(self.file.with_names(error, &text)));
        Some(Vec::from_iter(own))
    }

    /// One error in place of those that come of such a habit.
    pub(super) fn parsed_habit(self, errors: &[Diagnostic]) -> Option<Report> {
        let is_habit = |error: &&Diagnostic| match error.code {
            "missing-case" => error.fixes.is_empty(),
            code if code.starts_with("unbound-") => {
                (self.text().get(error.span.range())).is_some_and(|it| KEYWORDS.contains(&it))
            }
            _ => false,
        };
        let error = with_habits(errors.iter().find(is_habit)?, self.text())?;
        Some(self.report(self.file.with_names(error, self.text())))
    }
}
