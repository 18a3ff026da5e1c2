//! The entry point: checks the derivations of definitions that may call each other.

use crate::checker::Checker;
use crate::context::Context;
use crate::refusal::{Result, require};
use crate::{
    BinderId, Body, Calculus, Demand, Derivation, Model, Name, Refusal, Scheme, TermId, Type,
    Weights,
};
use bllp_poly::Poly;

/// A type and weights that the rules give to some definition. Only [`check`] builds one.
#[derive(Clone, Debug)]
pub struct Checked {
    scheme: Scheme,
    weights: Weights,
    calculus: Calculus,
}

impl Checked {
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    pub fn weight(&self, model: Model) -> Option<&Poly> {
        self.weights[model as usize].as_ref()
    }

    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    pub fn calculus(&self) -> Calculus {
        self.calculus
    }
}

/// A definition to check.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub body: &'a Body,
    pub derivation: &'a Derivation,
    /// Indexed by `GlobalId`.
    pub callees: &'a [Callee<'a>],
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// A position in the group being checked.
    Member(usize),
    Checked(&'a Checked),
    /// A free λ- or μ-variable. Nothing stands behind it, so its uses are not counted.
    Assumed(&'a Scheme),
}

/// Sees the judgements go by. It cannot change them.
pub trait Observer {
    /// `demand.uses ⊢ term : ty`, below the term's wrappers.
    fn judgement(&mut self, _member: usize, _term: TermId, _ty: &Type, _demand: &Demand) {}
    /// The type of a variable bound by `match` or `let!`.
    fn value(&mut self, _member: usize, _binder: BinderId, _ty: &Type) {}
}

impl Observer for () {}

/// Checks a group, and gives each member its weights.
///
/// A call to a member costs that member's claim. Every claim is checked against the body, and
/// one in `machine` is required. Each call pays a transition there, so the recursion ends, and
/// induction on the length of the run proves the other claims.
pub fn check(
    group: &[Subject<'_>],
    calculus: Calculus,
    observer: &mut dyn Observer,
) -> std::result::Result<Vec<Checked>, Refusal> {
    let check_member = |member| {
        let mut checker = Checker::new(group, member, Context::new(calculus), &mut *observer);
        checker.definition().map_err(|reason| Refusal {
            member,
            term: checker.fault,
            reason,
        })
    };
    (0..group.len()).map(check_member).collect()
}

impl Checker<'_> {
    fn definition(&mut self) -> Result<Checked> {
        let Subject {
            body,
            derivation:
                Derivation {
                    scheme,
                    claims,
                    steps,
                },
            ..
        } = self.subject;
        require(steps.len() == body.terms.len(), "each term has a step")?;
        require((body.root.0 as usize) < steps.len(), "the root is a term")?;
        let names = scheme.atoms.iter().copied().map(Name::Atom);
        for name in names.chain(scheme.sizes.iter().copied().map(Name::Size)) {
            self.context.declare(name, None)?;
        }
        self.context.admit_type(&scheme.ty, &[])?;
        let (ty, demand) = self.term(body.root)?;
        self.context.subtype(&ty, &scheme.ty)?;
        self.weights_within(&demand.weights, claims)?;
        claims
            .iter()
            .flatten()
            .try_for_each(|claim| self.context.admit_poly(claim))?;
        Ok(Checked {
            scheme: scheme.clone(),
            weights: demand.weights,
            calculus: self.context.calculus,
        })
    }

    /// Each bound that is given holds.
    pub(crate) fn weights_within(&mut self, weights: &Weights, bounds: &Weights) -> Result<()> {
        weights.iter().zip(bounds).try_for_each(|pair| match pair {
            (Some(weight), Some(bound)) => self.context.below(weight, bound),
            (weight, bound) => require(
                weight.is_some() || bound.is_none(),
                "a bounded weight exists",
            ),
        })
    }
}
