//! Where the `forall`s of an inlined term go, as the default calculus found them.

use crate::Subject;
use crate::inline::Inlined;
use bllp_eval::Symbol;
use bllp_kernel::{TermId, Type, TypeKind, Wrapper};
use std::collections::HashMap;

impl Subject {
    /// Each term that has a signature or an ascription with a `forall`, innermost first.
    pub(crate) fn outlines(&self, inlined: &Inlined) -> Vec<(TermId, Type)> {
        let (mut known, mut all) = (HashMap::new(), Vec::new());
        for (symbol, copies) in &inlined.definitions {
            let own = known.entry(symbol.index());
            let own = own.or_insert_with(|| self.quantified_terms(*symbol).unwrap_or_default());
            all.extend((own.iter()).map(|(term, ty)| (copies[term.0 as usize], ty.clone())));
        }
        all
    }

    fn quantified_terms(&self, symbol: Symbol) -> Option<Vec<(TermId, Type)>> {
        let explanation = self.explainer(symbol)?.explain()?;
        let (derivation, mut found) = (explanation.derivation(), Vec::new());
        for (term, step) in (0..).map(TermId).zip(&derivation.steps) {
            for wrapper in step.wrappers.iter().rev() {
                if let Wrapper::Subsume(ty) = wrapper {
                    found.push((term, ty.clone()));
                }
            }
        }
        found.push((
            self.program.body(symbol)?.root,
            derivation.scheme.ty.clone(),
        ));
        found.retain(|(_, ty)| has_forall(ty));
        Some(found)
    }
}

/// Looks at a limited number of parts, since shared ones can make a type exponential.
fn has_forall(ty: &Type) -> bool {
    const MAX_PARTS: usize = 10_000;
    let mut waiting = vec![ty];
    for _ in 0..MAX_PARTS {
        match waiting.pop().map(Type::kind) {
            Some(TypeKind::Forall(..) | TypeKind::Alias { .. }) => return true,
            Some(TypeKind::Arrow {
                argument, result, ..
            }) => waiting.extend([argument, result]),
            Some(_) => {}
            None => break,
        }
    }
    false
}
