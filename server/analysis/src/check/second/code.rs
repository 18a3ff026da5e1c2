//! The code that a member reaches, as the checker of measures takes it.
//!
//! It is trusted: a bound leaves [`Code::search`] only if it is about exactly this code.

use super::task::any_part;
use super::{Reach, Reached};
use crate::check::{Export, Lowered};
use bllp_facts::{Definition, Program, Refusal};
use bllp_infer::Reason;
use bllp_kernel::{Type, TypeKind};
use bllp_measure::{Found, Miss, Request};
use bllp_syntax::ItemKind;
use std::sync::Arc;

pub(super) struct Code<'a> {
    pub(super) program: Arc<Program>,
    /// What each position of the program is.
    pub(super) reached: Vec<&'a Reached>,
}

/// Why there is no program.
#[derive(Clone, Copy)]
pub(super) enum Gap {
    /// A run stops at an assumed name, so a bound on runs would leave out what its type promises.
    Assumed,
    TooLarge,
}

impl Reached {
    pub(super) fn lowered(&self) -> Option<&Arc<Lowered>> {
        self.run.results[self.member].body(self.lifted)
    }

    /// Whether it is assumed, and a bound on the run up to it passes over nothing that its type says.
    fn may_end_a_run(&self, reason: Option<Reason>) -> bool {
        let Export::Interface(assumed) = &self.run.results[self.member].export else {
            return false;
        };
        let (ty, is_broken) = (&assumed.scheme().ty, reason == Some(Reason::Exceeded));
        let is_atom = match ty.kind() {
            TypeKind::Atom { sizes, label, .. } => sizes.is_empty() && label.bound.is_one(),
            kind => matches!(kind, TypeKind::Bot(_)),
        };
        let is_data = |part: &Type| matches!(part.kind(), TypeKind::Int | TypeKind::Data { .. });
        match self.run.job.members[self.member].source.parse.kind() {
            Some(ItemKind::AssumeContinuation) => {
                is_atom || matches!(ty.kind(), TypeKind::Int) || !is_broken
            }
            Some(ItemKind::Assume) => {
                is_atom || reason.is_some() && !is_broken && !any_part(ty, &is_data)
            }
            _ => false,
        }
    }
}

impl<'a> Code<'a> {
    /// `reason` is why the first stage gave the member no bound.
    pub(super) fn of(reach: &'a Reach, member: usize, reason: Option<Reason>) -> Result<Self, Gap> {
        let (mut order, mut definitions) = (vec![member], Vec::new());
        let mut positions = vec![None; reach.definitions.len()];
        positions[member] = Some(0);
        while let Some(&next) = order.get(definitions.len()) {
            let own = &reach.definitions[next];
            if own.may_end_a_run(reason) {
                definitions.push(None);
                continue;
            }
            let body = own.lowered().ok_or(Gap::Assumed)?.body.clone();
            let references = own.references.iter().map(|used| {
                let used = used.ok_or(Gap::TooLarge)?;
                Ok(*positions[used].get_or_insert_with(|| {
                    order.push(used);
                    order.len() - 1
                }))
            });
            let references = references.collect::<Result<_, _>>()?;
            definitions.push(Some(Definition { body, references }));
        }
        Ok(Self {
            program: Arc::new(Program(definitions)),
            reached: order.iter().map(|&at| &reach.definitions[at]).collect(),
        })
    }

    pub(super) fn search(
        &self,
        request: &Request<'_>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Found, Miss> {
        let found = bllp_measure::search(request, is_cancelled)?;
        let is_about_this = Arc::ptr_eq(found.bounded.program(), &self.program);
        let misfit = Miss::Refused(Refusal::Violates("a bound is about its definition"));
        is_about_this.then_some(found).ok_or(misfit)
    }
}
