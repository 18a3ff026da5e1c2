//! The entry point: checks the derivations of definitions that may call each other.

use crate::checker::Checker;
use crate::code::Record;
use crate::context::Context;
use crate::refusal::{Result, require};
use crate::{
    BinderId, Body, Calculus, Code, Demand, Derivation, Iteration, Model, Name, Reason, Refusal,
    Scheme, TermId, Type, Weights,
};
use bllp_poly::Poly;
use std::sync::Arc;

/// A type and weights, and the code that the rules give them to. Only this file builds one.
#[derive(Clone, Debug)]
pub struct Checked {
    claim: Arc<Claim>,
    group: Arc<Record>,
    member: usize,
}

/// All that the users of a definition rely on.
#[derive(Debug)]
pub(crate) struct Claim {
    scheme: Scheme,
    weights: Weights,
    calculus: Calculus,
}

impl Checked {
    pub fn scheme(&self) -> &Scheme {
        &self.claim.scheme
    }

    pub fn weight(&self, model: Model) -> Option<&Poly> {
        self.weights()[model as usize].as_ref()
    }

    pub fn weights(&self) -> &Weights {
        &self.claim.weights
    }

    pub fn calculus(&self) -> Calculus {
        self.claim.calculus
    }

    /// Whether the clause `costs {stated} model` holds.
    pub fn costs(&self, stated: &Poly, model: Model) -> bool {
        self.weight(model)
            .is_some_and(|weight| weight.is_below(stated))
    }

    /// The kernel's copy of the body, which a caller may keep in place of its own.
    #[doc(hidden)]
    pub fn body(&self) -> &Arc<Body> {
        self.group.body(self.member)
    }

    pub(crate) fn claim(&self) -> &Arc<Claim> {
        &self.claim
    }
}

/// Whether `results` are, one for one, about exactly this group: the same bodies, in which each
/// global stands for the same thing.
pub fn are_about(results: &[&Checked], group: &[Code<'_>]) -> bool {
    let Some(first) = results.first() else {
        return group.is_empty();
    };
    let is_in_place = |(member, own): (usize, &&Checked)| {
        own.member == member && Arc::ptr_eq(&own.group, &first.group)
    };
    results.len() == group.len()
        && results.iter().enumerate().all(is_in_place)
        && first.group.is_of(group)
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
    /// A free λ- or μ-variable. Nothing stands behind it, so its uses are not counted. The scheme
    /// of a [`Checked`] is refused here, and [`are_about`] tells any other false assumption.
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
    check_again(group, &[], calculus, observer)
}

/// Like [`check`], but a call to a member uses `earlier`, if that is not empty. It must be the
/// result of a check of the same code, which may have given it other types.
pub fn check_again(
    group: &[Subject<'_>],
    earlier: &[&Checked],
    calculus: Calculus,
    observer: &mut dyn Observer,
) -> std::result::Result<Vec<Checked>, Refusal> {
    check_with(group, &[], earlier, calculus, observer)
}

/// Like [`check_again`], with the iterations of each member's derivation.
pub fn check_with(
    group: &[Subject<'_>],
    iterations: &[Vec<Iteration>],
    earlier: &[&Checked],
    calculus: Calculus,
    observer: &mut dyn Observer,
) -> std::result::Result<Vec<Checked>, Refusal> {
    let code: Vec<Code<'_>> = group
        .iter()
        .map(|own| Code::new(own.body, own.callees))
        .collect();
    if !earlier.is_empty() && !are_about(earlier, &code) {
        return Err(Refusal {
            member: 0,
            term: None,
            reason: Reason::Violates("an earlier result is about the same code"),
        });
    }
    let check_member = |member| {
        let mut checker = Checker::new(
            group,
            earlier,
            member,
            Context::new(calculus),
            &mut *observer,
        );
        checker.iterations = iterations.get(member).map_or(&[], Vec::as_slice);
        checker.definition().map_err(|reason| Refusal {
            member,
            term: checker.fault,
            reason,
        })
    };
    let claims: Vec<Claim> = (0..group.len())
        .map(check_member)
        .collect::<std::result::Result<_, _>>()?;
    let record = Arc::new(Record::of(&code));
    let checked = |(member, claim)| Checked {
        claim: Arc::new(claim),
        group: record.clone(),
        member,
    };
    Ok(claims.into_iter().enumerate().map(checked).collect())
}

impl Checker<'_> {
    fn definition(&mut self) -> Result<Claim> {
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
            self.context.declare(name)?;
        }
        self.context.admit_type(&scheme.ty, &[])?;
        let (ty, demand) = self.term(body.root)?;
        self.context.subtype(&ty, &scheme.ty)?;
        self.weights_within(&demand.weights, claims)?;
        claims
            .iter()
            .flatten()
            .try_for_each(|claim| self.context.admit_poly(claim))?;
        Ok(Claim {
            scheme: Scheme {
                ty: scheme.ty.with_code(),
                ..scheme.clone()
            },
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
