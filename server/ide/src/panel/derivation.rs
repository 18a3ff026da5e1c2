//! The judgements of a definition.

use super::{Checked, Inspector, TERM_WIDTH};
use crate::wording::SHOWN;
use bllp_analysis::{Explainer, Lowered};
use bllp_eval::Printer;
use bllp_infer::{Entry, Explanation};
use bllp_kernel::{Body, GlobalId, Model, Term, TermId, TypeKind};
use bllp_poly::Poly;
use std::ops::Range;
use std::sync::Arc;

/// `variables ⊢ term : ty | continuations`
pub struct Judgement {
    pub rule: &'static str,
    pub range: Range<usize>,
    pub term: String,
    pub ty: String,
    pub variables: Vec<Entry>,
    pub continuations: Vec<Entry>,
    pub notes: Vec<String>,
    /// Of one entry of the term.
    pub weight: Option<String>,
    /// Of all its entries.
    pub share: Option<String>,
}

pub(crate) struct Derivation<'a> {
    pub(super) name: &'a str,
    pub(super) model: Model,
    /// Indexed by `GlobalId`.
    pub(super) globals: &'a [Arc<str>],
    pub(super) body: &'a Body,
    pub(super) printer: Printer<'a>,
    pub(crate) explanation: Explanation,
}

impl Inspector {
    /// That of the smallest term at a byte, or else of the whole definition.
    pub fn judgement(&self, offset: Option<usize>) -> Option<Judgement> {
        if let Some(local) = offset.and_then(|offset| self.local_at(offset)) {
            return self.locals[local].judgement(offset);
        }
        if self.checked.as_ref()?.interface.checked().is_none() {
            return Some(self.lemmas()?.swap_remove(0).0);
        }
        let derivation = self.derive()?;
        let term = offset.and_then(|offset| self.term_at(offset));
        derivation.judgement(self, term.unwrap_or(derivation.body.root))
    }

    /// Each judgement with the positions of its premises. The conclusion comes first.
    pub fn derivation(
        &self,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<Vec<(Judgement, Vec<usize>)>> {
        let mut nodes = match self.lemmas() {
            Some(lemmas) => return Some(lemmas),
            None => self.own_derivation(is_cancelled)?,
        };
        // That of a local function stands above its first use.
        for local in &self.locals {
            let is_use = |(it, premises): &(Judgement, Vec<usize>)| {
                premises.is_empty() && *it.term == *local.name && it.range.start >= local.range.end
            };
            let Some(user) = nodes.iter().position(is_use) else {
                continue;
            };
            let first = nodes.len();
            nodes[user].1.push(first);
            for (judgement, premises) in local.own_derivation(is_cancelled)? {
                nodes.push((judgement, premises.iter().map(|at| first + at).collect()));
            }
        }
        Some(nodes)
    }

    fn own_derivation(
        &self,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Option<Vec<(Judgement, Vec<usize>)>> {
        let derivation = self.derive()?;
        let mut terms = vec![derivation.body.root];
        let mut nodes = Vec::new();
        while let Some(&term) = terms.get(nodes.len()) {
            if is_cancelled() {
                return None;
            }
            let first = terms.len();
            terms.extend(derivation.explanation.premises(term));
            nodes.push((
                derivation.judgement(self, term)?,
                (first..terms.len()).collect(),
            ));
        }
        Some(nodes)
    }

    /// For a weight in measures, each procedure with its claims as notes.
    fn lemmas(&self) -> Option<Vec<(Judgement, Vec<usize>)>> {
        let interface = &self.checked.as_ref()?.interface;
        let nodes = bllp_explain::lemma_tree(interface, self.model)?
            .0
            .into_iter();
        let judgements = nodes.enumerate().map(|(at, node)| {
            let judgement = Judgement {
                rule: if at == 0 { "unfold" } else { "call" },
                range: self.range.clone(),
                term: node.conclusion.to_string(),
                ty: String::new(),
                variables: Vec::new(),
                continuations: Vec::new(),
                notes: node.notes,
                weight: self.weight().filter(|_| at == 0),
                share: None,
            };
            (judgement, node.premises)
        });
        Some(judgements.collect())
    }

    pub(crate) fn derive(&self) -> Option<Derivation<'_>> {
        let Checked {
            lowered,
            globals,
            explainer,
            written,
            ..
        } = (self.checked.as_ref()).filter(|own| own.interface.checked().is_some())?;
        let derivation = Derivation::new(&self.name, lowered, globals, explainer, self.model)?;
        let printer = derivation.printer.quoting(written.as_deref());
        Some(Derivation {
            printer,
            ..derivation
        })
    }
}

impl<'a> Derivation<'a> {
    /// Infers the body again. None if it has no bound.
    pub(super) fn new(
        name: &'a str,
        lowered: &'a Lowered,
        globals: &'a [Arc<str>],
        explainer: &Explainer,
        model: Model,
    ) -> Option<Self> {
        let global = |global: GlobalId| globals.get(global.0 as usize).map_or("", |name| &**name);
        Some(Self {
            name,
            model,
            globals,
            body: &lowered.body,
            printer: Printer::new(&lowered.body, global, SHOWN).within(TERM_WIDTH),
            explanation: explainer.explain()?,
        })
    }

    pub(crate) fn judgement(&self, inspector: &Inspector, term: TermId) -> Option<Judgement> {
        let judgement = self.explanation.judgement(term, SHOWN)?;
        let weight = &judgement.weights[self.model as usize];
        Some(Judgement {
            rule: judgement.rule,
            range: inspector.range_of(term),
            term: self.printer.show(term),
            weight: weight.as_ref().map(|weight| self.show(weight)),
            share: self.share(term).map(|share| self.show(&share)),
            ty: judgement.ty,
            variables: judgement.variables,
            continuations: judgement.continuations,
            notes: judgement.notes,
        })
    }

    /// That of the whole derivation. A bound in measures may be below it.
    pub(crate) fn weight(&self) -> Option<String> {
        Some(self.show(self.explanation.checked().weight(self.model)?))
    }

    pub(super) fn share(&self, term: TermId) -> Option<Poly> {
        self.explanation.share(term, self.model)
    }

    /// How often one entry of an application enters `part`, if that is its argument.
    pub(super) fn count(&self, term: &Term, part: TermId) -> Option<&Poly> {
        let Term::App(function, argument) = *term else {
            return None;
        };
        match self.explanation.typed(function)?.0.kind() {
            TypeKind::Arrow { count, .. } if part == argument => Some(&count.bound),
            _ => None,
        }
    }

    pub(super) fn show(&self, poly: &Poly) -> String {
        poly.show(SHOWN, &|var| self.explanation.name(var))
    }
}
