//! How often a run can evaluate a variable, which decides whether it is worth a `let!`.

use super::Lowering;
use super::scope::Variable;
use super::terms::Head;
use bllp_syntax::surface::{self as ast, TermKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Uses {
    Never,
    AtMostOnce,
    /// Once on any path, but in an argument, which its function may enter again.
    Passed,
    Many,
}

impl Uses {
    pub(super) fn then(self, next: Self) -> Self {
        match self.min(next) {
            Self::Never => self.max(next),
            _ => Self::Many,
        }
    }

    fn at_least(self, least: Self) -> Self {
        if self == Self::Never {
            self
        } else {
            self.max(least)
        }
    }
}

impl Lowering<'_> {
    pub(super) fn uses_in_case(&self, variable: Variable, case: &ast::Case) -> Uses {
        let guard = case
            .guard
            .map_or(Uses::Never, |guard| self.uses(variable, guard));
        // After a guard that fails, a later case may need the value again.
        guard
            .at_least(Uses::Many)
            .then(self.uses(variable, case.body))
    }

    fn uses(&self, variable: Variable, term: ast::TermId) -> Uses {
        let ast::Term { span, kind } = &self.def[term];
        let places = self.scope.uses(variable);
        let next = places.get(places.partition_point(|place| place.start < span.start));
        if next.is_none_or(|place| place.end > span.end) {
            return Uses::Never;
        }
        let of = |part| self.uses(variable, part);
        match kind {
            TermKind::Name(_) => Uses::AtMostOnce,
            TermKind::Lambda(..) | TermKind::Partial(..) => Uses::Many,
            TermKind::Function(it) => of(it.bound).at_least(Uses::Many).then(of(it.body)),
            TermKind::Let(parameter, bound, body) if !parameter.is_evaluated() => {
                of(*bound).at_least(Uses::Many).then(of(*body))
            }
            TermKind::If(condition, yes, no) => of(*condition).then(of(*yes).max(of(*no))),
            TermKind::Match(subject, cases) => {
                let most = cases
                    .iter()
                    .map(|case| self.uses_in_case(variable, case))
                    .max();
                of(*subject).then(most.unwrap_or(Uses::Never))
            }
            TermKind::App(..) => {
                let (head, spine) = self.spine(term);
                let least = match self.head(head) {
                    Head::Constructor(it)
                        if self.arguments(&spine).len() < it.decl().fields.len() =>
                    {
                        Uses::Many
                    }
                    Head::Constructor(_) => Uses::AtMostOnce,
                    _ => Uses::Passed,
                };
                self.arguments(&spine)
                    .into_iter()
                    .map(|it| of(it).at_least(least))
                    .fold(of(head), Uses::then)
            }
            _ => kind.parts().map(of).fold(Uses::Never, Uses::then),
        }
    }
}
