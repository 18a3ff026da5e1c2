//! The search for one member's bound, and the choice between that and the first stage's.

use super::code::{Code, Gap};
use super::task::may_be_sharper;
use super::{Reach, stated};
use crate::check::{Checked, Member};
use bllp_facts::{Bound, Bounded, Input, Linear, MODELS, Norm, Quantity};
use bllp_infer::{Interface, Reason};
use bllp_kernel::Model;
use bllp_measure::{Found, Growth, Hints, Miss, Request, Stated};
use bllp_norms::{Candidate, Duty, Heading, Lemma, Output, Unmet, Unreadable};
use bllp_poly::{Natural, Poly};
use bllp_syntax::{Diagnostic, Span};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

pub(super) struct Subject<'a> {
    pub(super) reach: &'a Reach,
    pub(super) member: usize,
    /// With a derivation of types if there is one, and else with the shape alone.
    pub(super) base: &'a Arc<Interface>,
    pub(super) first: &'a Checked,
    pub(super) reason: Option<Reason>,
    pub(super) is_sharpened: bool,
    /// Set to those of the bound, if that is one in measures.
    pub(super) hints: Cell<Hints>,
    pub(super) is_cancelled: &'a dyn Fn() -> bool,
}

pub(super) enum Failure {
    Cancelled,
    /// Another member of its cycle has no bound.
    Shared,
    Gap(Gap),
    Miss(Miss),
    /// Measures cannot check this part of a written type.
    Beyond(&'static str, Option<Span>),
    Fault(Option<Box<Diagnostic>>),
    /// With the bound that was found, if there is one that the first stage has not told of.
    Exceeded(Duty, Option<[String; 2]>),
    Unmet(Unmet),
}

impl Failure {
    pub(super) fn is_lack_of_bound(&self) -> bool {
        matches!(self, Self::Shared | Self::Miss(_))
    }
}

impl Subject<'_> {
    pub(super) fn own(&self) -> &Member {
        &self.reach.first().job.members[self.member]
    }

    pub(super) fn bound(&self) -> Result<Arc<Interface>, Failure> {
        let (own, is_derived) = (self.own(), self.base.checked().is_some());
        let def = own.source.def().ok_or(Failure::Fault(None))?;
        let lowered = self.first.lowered.as_ref().ok_or(Failure::Fault(None))?;
        if let Some(span) = stated::unchecked_annotation(own, self.first, is_derived) {
            return Err(Failure::Beyond(
                "a count or a size in an annotation",
                Some(span),
            ));
        }
        let is_settled = is_derived && self.first.errors.is_empty() && def.first_norm().is_none();
        let heading = match self.base.heading(def, own) {
            Ok(heading) => heading,
            Err(_) if is_settled && self.reason.is_none() => return Ok(self.base.clone()),
            Err(Unreadable::Fault(fault)) => return Err(Failure::Fault(fault)),
            Err(Unreadable::Beyond(what)) => return Err(Failure::Beyond(what, None)),
        };
        let is_needed = !is_derived || !heading.duties().is_empty();
        let is_sharpened = self.is_sharpened && may_be_sharper(self.base, own, lowered);
        if !is_needed && !is_sharpened && def.requires.is_empty() {
            return Ok(self.base.clone());
        }
        match self.measure(&heading, is_needed) {
            Ok(measured) => Ok(measured.map_or_else(|| self.base.clone(), Arc::new)),
            Err(failure @ (Failure::Cancelled | Failure::Unmet(Unmet::Unknown(..)))) => {
                Err(failure)
            }
            Err(_) if !is_needed => Ok(self.base.clone()),
            Err(Failure::Miss(_) | Failure::Gap(_)) if is_derived => {
                Err(Failure::Exceeded(heading.duties()[0].clone(), None))
            }
            Err(failure) => Err(failure),
        }
    }

    /// None if the first stage's bound is as good.
    fn measure(&self, heading: &Heading, is_needed: bool) -> Result<Option<Interface>, Failure> {
        let code = Code::of(self.reach, self.member, self.reason).map_err(Failure::Gap)?;
        let (candidate, found) = self.admitted(&code, heading)?;
        let bounded = &found.bounded;
        let is_stated =
            |model| (heading.duties().iter()).any(|it| it.output == Output::Cost(model));
        let is_trade = !is_needed && !bounded.overflows().is_empty();
        let is_kept = |model| !is_trade && (is_stated(model) || self.is_sharper(bounded, model));
        let is_news = is_needed || MODELS.into_iter().any(is_kept);
        self.hints.set(if is_news {
            found.hints
        } else {
            Hints::default()
        });
        let lemmas = || Lemma::all((&found.system, &found.claims, bounded), &|it| code.name(it));
        Ok(is_news.then(|| self.base.with_measured(candidate.keep(is_kept, lemmas()))))
    }

    /// A bound that meets all that is stated.
    fn admitted<'h>(
        &self,
        code: &Code<'_>,
        heading: &'h Heading,
    ) -> Result<(Candidate<'h>, Found), Failure> {
        // The search that needs no statement comes first, so that its own result pastes back.
        if self.base.checked().is_some() {
            let sharper = self.search(code, heading, &[], true).and_then(|found| {
                let candidate = heading.admit(found.bounded.clone());
                Ok((candidate.map_err(Failure::Unmet)?, found))
            });
            if sharper.is_ok() || heading.duties().is_empty() {
                return sharper;
            }
        }
        // No ceiling on the result is found unless it is asked for.
        let is_size = |&at: &usize| matches!(heading.duties()[at].output, Output::Size(_));
        let mut asked: Vec<_> = (0..heading.duties().len()).filter(is_size).collect();
        let mut found = self.search(code, heading, &asked, false)?;
        let candidate = match heading.admit(found.bounded.clone()) {
            // What the coefficients do not show may still follow from the facts.
            Err(Unmet::Exceeded(unmet)) => {
                asked.extend(unmet.iter().map(|own| own.0).filter(|at| !is_size(at)));
                let again = match self.search(code, heading, &asked, false) {
                    Ok(again) => (heading.admit(again.bounded.clone()).ok()).zip(Some(again)),
                    Err(Failure::Cancelled) => return Err(Failure::Cancelled),
                    Err(_) => None,
                };
                let Some((candidate, again)) = again else {
                    let (at, best) = unmet.into_iter().next().unwrap_or_default();
                    let duty = heading.duties()[at].clone();
                    let is_told = self.reason == Some(Reason::CostExceeded)
                        && matches!(duty.output, Output::Cost(it) if !self.is_sharper(&found.bounded, it));
                    return Err(Failure::Exceeded(duty, best.filter(|_| !is_told)));
                };
                found = again;
                candidate
            }
            other => other.map_err(Failure::Unmet)?,
        };
        Ok((candidate, found))
    }

    /// `duties` are those that the search is to prove.
    fn search(
        &self,
        code: &Code<'_>,
        heading: &Heading,
        duties: &[usize],
        is_below_first: bool,
    ) -> Result<Found, Failure> {
        let (is_derived, asked) = (self.base.checked().is_some(), RefCell::new(Vec::new()));
        let stated = |system: &bllp_facts::System| {
            let root = &system.procedures()[0];
            let statement = heading.statement(duties, &root.inputs, &root.results);
            asked.replace(statement.bounds.iter().map(|own| own.0).collect());
            Stated {
                // A bound for all arguments is not given up for one with a precondition.
                requires: statement.requires.or(is_derived.then(Vec::new)),
                bounds: (statement.bounds.into_iter().map(|own| (own.1, own.2))).collect(),
            }
        };
        let known = |model| {
            let degree = || Some(Growth::new(self.base.weight(model)?.degree(), 0));
            let known = if model == Model::Machine {
                degree()
            } else {
                self.base.growth(model)
            };
            known.unwrap_or_default()
        };
        let hints = code
            .reached
            .iter()
            .map(|it| it.run.results[it.member].hints);
        let request = Request {
            program: code.program.clone(),
            declared: Some(heading.declared()),
            known: is_below_first.then(|| MODELS.map(known)),
            detail: heading.detail(duties),
            has_rates: heading.has_rates(),
            hints: hints.fold(Hints::default(), Hints::and),
            stated: &stated,
        };
        code.search(&request, self.is_cancelled)
            .map_err(|miss| match miss {
                Miss::Cancelled => Failure::Cancelled,
                Miss::Stated(at) if at < asked.borrow().len() => {
                    Failure::Exceeded(heading.duties()[asked.borrow()[at]].clone(), None)
                }
                miss => Failure::Miss(miss),
            })
    }

    /// Whether the weight in a model is to replace that of the first stage.
    fn is_sharper(&self, bounded: &Bounded, model: Model) -> bool {
        let mut ceilings = bounded.ceilings().iter();
        let Some((_, new)) = ceilings.find(|own| MODELS.get(own.0) == Some(&model)) else {
            return false;
        };
        let Some((old, known)) = self.base.weight(model).zip(self.base.growth(model)) else {
            return true;
        };
        let growth = Growth::of(new, bounded.inputs());
        let is_smaller = || {
            let is_below = |old: Natural| match &new[..] {
                [] => old > 0u8.into(),
                [(number, factors)] => factors.is_empty() && number.ceil() < old.into(),
                _ => false,
            };
            self.base.scheme().ty.is_data() && old.as_constant().is_some_and(is_below)
        };
        // A height is as large as a size on a chain, where a product of the two must not lose much.
        let has_height =
            trades_size_for_height(new, bounded) && (growth.power < 2 || is_near(new, old));
        growth < known || growth == known && (has_height || is_smaller())
    }
}

/// Whether a bound is within a quarter of a weight, with each variable of both at one large value.
fn is_near(new: &Bound, old: &Poly) -> bool {
    const LARGE: u32 = 1024;
    let choose = |k: u32| {
        (0..k)
            .map(|at| f64::from(LARGE - at) / f64::from(at + 1))
            .product::<f64>()
    };
    let terms = new.iter().map(|(coefficient, product)| {
        let factors = product.iter().map(|factor| choose(factor.1));
        coefficient.ceil().to_f64().value() * factors.product::<f64>()
    });
    terms.sum::<f64>() <= 1.25 * old.evaluate(|_| LARGE.into()).to_f64().value()
}

/// Whether a leading term has the height of an argument, and none has its size without a height.
fn trades_size_for_height(bound: &Bound, bounded: &Bounded) -> bool {
    let inputs = bounded.inputs();
    let growth = Growth::of(bound, inputs);
    let leading = (bound.iter()).filter(|&term| Growth::of(&vec![term.clone()], inputs) == growth);
    let inputs_of = |product: &[(Norm, u32)]| -> Vec<&Input> {
        let sums = product.iter().flat_map(|factor| factor.0.arguments());
        sums.flat_map(Linear::vars).map(|at| &inputs[at]).collect()
    };
    let is_height =
        |input: &&Input| matches!(&input.quantity, Quantity::Measure(_, it) if it.is_height());
    let (with, without): (Vec<_>, Vec<_>) =
        (leading.map(|term| inputs_of(&term.1))).partition(|own| own.iter().any(is_height));
    let mut heights = with.iter().flatten().filter(|input| is_height(input));
    heights.any(|height| {
        without
            .iter()
            .flatten()
            .all(|it| it.argument != height.argument)
    })
}
