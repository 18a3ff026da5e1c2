//! `match` and its patterns.

use super::{Lowering, cases};
use crate::Namespace;
use crate::check::Meaning;
use bllp_kernel::{Arm, Pattern, Term};
use bllp_syntax::{Diagnostic, Span, ast};

impl<'a> Lowering<'a> {
    pub(super) fn matching(
        &mut self,
        scrutinee: ast::TermId,
        arms: &'a [ast::Arm],
        span: Span,
    ) -> Term {
        let scrutinee = self.term(scrutinee);
        let lowered: Vec<_> = arms.iter().map(|arm| self.arm(arm)).collect();
        let Some(lowered) = lowered.into_iter().collect::<Option<Box<[Arm]>>>() else {
            return self.placeholder(None);
        };
        match cases::cover(arms, &lowered, span, &self.member.source.text) {
            Ok(warnings) => self.result.warnings.extend(warnings),
            Err(error) => return self.placeholder(Some(*error)),
        }
        Term::Match(scrutinee, lowered)
    }

    /// None if the pattern has a fault. The body is still looked at for faults of its own.
    fn arm(&mut self, arm: &'a ast::Arm) -> Option<Arm> {
        let meaning = self.member.meaning(Namespace::Term, &arm.head.text);
        if arm.fields.is_empty() && !matches!(meaning, Meaning::Constructor(_)) {
            let (binder, body) = self.under_one(Namespace::Term, &arm.head, arm.body);
            let is_variable = !matches!(meaning, Meaning::Unknowable | Meaning::Ambiguous(_));
            let pattern = Pattern::Any(binder);
            return is_variable.then_some(Arm { pattern, body });
        }
        let fault = match meaning {
            Meaning::Constructor(constructor) => cases::pattern_fault(constructor, arm),
            Meaning::Unknowable | Meaning::Ambiguous(_) => None,
            _ => {
                let message = format!("`{}` is not a constructor", arm.head.text);
                Some(Diagnostic::error("unbound-name", arm.head.span, message))
            }
        };
        let is_sound = fault.is_none();
        // An unknown constructor is one fault, whether it is met in a pattern or in a term.
        let key = (Namespace::Term, &*arm.head.text);
        if *meaning != Meaning::Unbound {
            self.result.errors.extend(fault);
        } else if self.unbound.contains_key(&key) {
            self.report_unbound(Namespace::Term, &arm.head);
        } else {
            self.unbound.insert(key, self.result.errors.len());
            self.result.errors.extend(fault);
        }
        let (binders, body) = self.under(Namespace::Term, &arm.fields, arm.body);
        match meaning {
            Meaning::Constructor(constructor) if is_sound => {
                let pattern = Pattern::Constructor(constructor.clone(), binders.into());
                Some(Arm { pattern, body })
            }
            _ => None,
        }
    }
}
