//! The code that a [`Checked`](crate::Checked) is about.
//!
//! Of a callee it keeps the claim and not the body, so a result still holds once that callee is
//! replaced by another with the same type and weights.

use crate::check::Claim;
use crate::{Body, Callee, Scheme};
use std::sync::Arc;

/// A body, and what each of its globals stands for.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    body: &'a Body,
    callees: &'a [Callee<'a>],
}

impl<'a> Code<'a> {
    /// `callees` is indexed by `GlobalId`.
    pub fn new(body: &'a Body, callees: &'a [Callee<'a>]) -> Self {
        Self { body, callees }
    }
}

/// A copy of the code of a group.
#[derive(Debug)]
pub(crate) struct Record(Box<[(Arc<Body>, Premises)]>);

/// Indexed by `GlobalId`.
type Premises = Box<[Premise]>;

#[derive(Debug)]
enum Premise {
    Member(usize),
    Checked(Arc<Claim>),
    Assumed(Box<Scheme>),
}

impl Record {
    pub(crate) fn of(group: &[Code<'_>]) -> Self {
        let premise = |callee: &Callee<'_>| match *callee {
            Callee::Member(member) => Premise::Member(member),
            Callee::Checked(checked) => Premise::Checked(checked.claim().clone()),
            Callee::Assumed(scheme) => Premise::Assumed(Box::new(scheme.clone())),
        };
        let copy = |own: &Code<'_>| {
            (
                Arc::new(own.body.clone()),
                own.callees.iter().map(premise).collect(),
            )
        };
        Self(group.iter().map(copy).collect())
    }

    pub(crate) fn body(&self, member: usize) -> &Arc<Body> {
        &self.0[member].0
    }

    pub(crate) fn is_of(&self, group: &[Code<'_>]) -> bool {
        let is_same = |pair: (&Premise, &Callee<'_>)| match pair {
            (Premise::Member(own), Callee::Member(other)) => own == other,
            (Premise::Checked(own), Callee::Checked(other)) => Arc::ptr_eq(own, other.claim()),
            (Premise::Assumed(own), Callee::Assumed(other)) => own.is_same_as(other),
            _ => false,
        };
        self.0.len() == group.len()
            && self.0.iter().zip(group).all(|((body, premises), code)| {
                **body == *code.body
                    && premises.len() == code.callees.len()
                    && premises.iter().zip(code.callees).all(is_same)
            })
    }
}
