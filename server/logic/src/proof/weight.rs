//! Pre-weights and weights.

use super::{Port, Proof, Rule};
use crate::invalid::Result;
use crate::recurse;
use bllp_poly::Poly;
use rustc_hash::FxHashMap;

/// A polynomial with a variable for each rule that introduces a negative formula.
///
/// The variable becomes 1 when its formula reaches a cut, and 0 if it reaches the conclusion. All
/// variables of one formula share that fate, so the pre-weight keeps only their total coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PreWeight {
    active: Poly,
    latent: FxHashMap<Port, Poly>,
}

impl PreWeight {
    /// The value with the conclusion's variables at 0.
    pub fn weight(&self) -> &Poly {
        &self.active
    }

    /// What a cut on one formula of the conclusion would add to the weight.
    pub fn latent(&self, port: Port) -> Poly {
        self.latent.get(&port).cloned().unwrap_or_default()
    }
}

impl Proof {
    /// A bound on the number of steps that [`Self::step`] takes, at any values of its variables.
    pub fn weight(&self) -> Result<Poly> {
        Ok(self.pre_weight()?.active)
    }

    /// The weight, with what each formula of the conclusion could still add to it.
    pub fn pre_weight(&self) -> Result<PreWeight> {
        if let Some(known) = self.0.pre_weight.get() {
            return Ok(known.clone());
        }
        let total = self.weigh_last_rule()?;
        Ok(match self.rule() {
            Rule::Promotion(_) => self.0.pre_weight.get_or_init(|| total).clone(),
            _ => total,
        })
    }

    fn weigh_last_rule(&self) -> Result<PreWeight> {
        let mut total = PreWeight::default();
        for premise in self.premises() {
            let PreWeight { active, latent } = recurse(|| premise.pre_weight())?;
            total.active += &active;
            total.latent.extend(latent);
        }
        if let Rule::Promotion(index) = self.rule() {
            let rounds = self.gives()[0].formula.bound();
            for part in total.latent.values_mut().chain([&mut total.active]) {
                *part = part.sum(*index, rounds)?;
            }
        }
        let gives = self.gives();
        for (at, port) in self.uses().iter().enumerate() {
            let inherited = total.latent.remove(port).unwrap_or_default();
            match gives.get(at).or(gives.last()) {
                Some(heir) => *total.latent.entry(heir.port).or_default() += &inherited,
                None => total.active += &inherited,
            }
        }
        for given in gives.iter().filter(|given| given.formula.is_negative()) {
            *total.latent.entry(given.port).or_default() += &Poly::one();
        }
        Ok(total)
    }
}
