//! The BLLP proof of a definition that the paper's rules type.

use crate::Subject;
use crate::assumptions::under_paper;
use crate::inline::{Inlined, MAX_TERMS, inline};
use bllp_analysis::{Database, ItemId};
use bllp_eval::{Place, Symbol};
use bllp_infer::{Definition, Explanation, Reference};
use bllp_kernel::{Calculus, TermId, Type};
use bllp_logic::{Additive, Checked, Invalid, Names, Proof};
use bllp_poly::{Notation, Var};
use bllp_syntax::{Diagnostic, Span};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// A definition, with those that it uses inlined, as a derivation and as a proof.
pub struct Proved {
    pub derivation: Additive,
    pub proof: Proof,
    /// Whether the paper's rules type the term only without its signature and ascriptions.
    pub ignores_annotations: bool,
    names: Vec<(Var, String)>,
}

/// Why a definition has no proof.
#[derive(Debug)]
pub enum NoProof {
    /// This term is not one of the paper's.
    Impure(Place),
    /// This definition uses itself.
    Recursive(Arc<str>),
    /// Inlining makes too large a term.
    TooLarge,
    /// What inference says of this item under the paper's rules. Without a diagnostic, something
    /// that the definition uses is broken.
    Untyped(Option<(ItemId, Box<Diagnostic>)>),
    /// The kernel's derivation takes a liberty at this term that the paper's rules do not.
    Unfit(Place, Invalid),
}

impl fmt::Display for NoProof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Impure(_) => f.write_str("the paper's calculus has no data, integers or `tick`"),
            Self::Recursive(name) => write!(
                f,
                "`{name}` is recursive, and the paper's calculus has no recursion"
            ),
            Self::TooLarge => write!(
                f,
                "with its definitions inlined, the term has more than {MAX_TERMS} nodes"
            ),
            Self::Untyped(_) => f.write_str("the paper's rules find no type for it"),
            Self::Unfit(_, reason @ Invalid::TooLarge) => reason.fmt(f),
            Self::Unfit(_, reason) => write!(
                f,
                "its type holds only at the indices in range, and the paper's `⊑` compares at all \
                 indices; here {reason}"
            ),
        }
    }
}

impl Proved {
    /// The names that the definition's type gives to sizes and atoms.
    pub fn names(&self, notation: Notation) -> Names {
        Names::new(notation, self.names.iter().cloned())
    }
}

impl Subject {
    /// Inlines the definitions that this one uses, and infers under the paper's rules, whatever
    /// the calculus of the file.
    pub fn prove(&self, database: &Database) -> Result<Proved, NoProof> {
        let inlined = inline(&self.program)?;
        let reference =
            |&symbol: &Symbol| under_paper(database.item(self.item(symbol)).ok_or(None)?);
        let references: Result<Vec<Reference>, _> =
            inlined.assumptions.iter().map(reference).collect();
        let references = references.map_err(NoProof::Untyped)?;
        let explainer = self.explainer(Symbol::ROOT).ok_or(NoProof::Untyped(None))?;
        let inferred = explainer.with_group(|group, member, calculus| {
            infer(&group[member], calculus, &inlined, &references, || {
                self.outlines(&inlined)
            })
        });
        let in_root = |error| (self.item(Symbol::ROOT), error);
        let (explanation, ignores_annotations) =
            inferred.map_err(|error| NoProof::Untyped(error.map(in_root)))?;
        let terms = (0..inlined.body.terms.len() as u32).map(TermId);
        let types: Option<Vec<Type>> = terms
            .map(|term| Some(explanation.typed(term)?.0.clone()))
            .collect();
        let types = types.ok_or(NoProof::Untyped(None))?;
        let unfit = |term: TermId, reason| {
            let (definition, term) = (Symbol::ROOT, inlined.term_origins[term.0 as usize]);
            NoProof::Unfit(Place { definition, term }, reason)
        };
        let derivation = Additive::import(Checked {
            body: &inlined.body,
            derivation: explanation.derivation(),
            types: &types,
            assumptions: &Vec::from_iter(references.iter().map(|it| it.name.clone())),
        });
        let derivation = derivation.map_err(|fault| unfit(fault.term, fault.reason))?;
        let translation = derivation.to_multiplicative().and_then(|it| it.translate());
        let free = types.iter().flat_map(Type::free).map(|name| name.var());
        let free =
            BTreeSet::from_iter(free.chain(explanation.derivation().scheme.sizes.iter().copied()));
        Ok(Proved {
            proof: translation
                .map_err(|reason| unfit(inlined.body.root, reason))?
                .proof,
            derivation,
            ignores_annotations,
            names: free
                .into_iter()
                .map(|var| (var, explanation.name(var)))
                .filter(|(_, name)| name != "_")
                .collect(),
        })
    }
}

/// Tries the inlined term with the root's annotations. If they were written for the default
/// calculus, tries it without them too, and then says so. Last, it tries the `forall`s that the
/// default calculus found.
fn infer(
    root: &Definition<'_>,
    written_in: Calculus,
    inlined: &Inlined,
    references: &[Reference],
    outlines: impl FnOnce() -> Vec<(TermId, Type)>,
) -> Result<(Explanation, bool), Option<Box<Diagnostic>>> {
    let spans = |origins: &[TermId]| -> Vec<Span> {
        origins
            .iter()
            .map(|term| root.spans[term.0 as usize])
            .collect()
    };
    let moved = |(term, annotation): &(TermId, bllp_infer::Annotation)| {
        (inlined.copies[term.0 as usize], annotation.clone())
    };
    let annotated = Definition {
        body: &inlined.body,
        spans: &spans(&inlined.term_origins),
        binder_spans: &spans(&inlined.binder_origins),
        costs: &[],
        annotations: &Vec::from_iter(root.annotations.iter().map(moved)),
        references,
        ..*root
    };
    let bare = Definition {
        signature: None,
        annotations: &[],
        ..annotated
    };
    let has_annotations = root.signature.is_some() || !root.annotations.is_empty();
    let explain = |definition| bllp_infer::explain(&[definition], 0, Calculus::Paper);
    let mut last = annotated;
    if let Some(explanation) = explain(annotated) {
        return Ok((explanation, false));
    }
    if has_annotations && written_in == Calculus::Default {
        last = bare;
        if let Some(explanation) = explain(bare) {
            return Ok((explanation, true));
        }
    }
    let outlines = outlines();
    if !outlines.is_empty() {
        let mut error = match bllp_infer::explain_with_forall(bare, &outlines) {
            Ok(explanation) => return Ok((explanation, false)),
            Err(error) => error,
        };
        // The usual notes advise a signature, and this attempt has used all that there are.
        if let Some(error) = &mut error {
            error.notes = vec![
                "a proof takes the `forall`s from the signatures, but has one label for all the arrows of a type, and no index on an atom; `bllp derive` shows a derivation without these limits".to_owned(),
            ];
        }
        return Err(error);
    }
    let outcomes = bllp_infer::infer(&[last], Calculus::Paper, &|| false);
    let mut error = outcomes
        .into_iter()
        .flatten()
        .find_map(|outcome| outcome.error);
    if let (Some(error), Calculus::Default) = (&mut error, written_in) {
        // This file has no such line to remove.
        for note in &mut error.notes {
            note.truncate(note.find(": remove `calculus paper`").unwrap_or(note.len()));
        }
    }
    Err(error)
}
