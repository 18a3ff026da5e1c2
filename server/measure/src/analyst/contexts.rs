//! The signs that a procedure's integers have at every call of it.
//!
//! An integer of unknown sign splits each region in two, so nested loops over ranges are out of
//! reach without these. They become preconditions, which each caller meets.

use super::Analyst;
use crate::miss::Result;

impl Analyst<'_> {
    /// Assumes that no integer is negative, and drops each assumption that some call does not keep.
    pub(super) fn find_contexts(&mut self) -> Result<()> {
        for procedure in 1..self.procedures.len() {
            let mut signs = self.simple_conditions(procedure);
            let matters = |var| self.measures[procedure].contains(&var);
            signs.retain(|sign| sign.constant.is_zero() && sign.vars().all(matters));
            self.claims[procedure].requires = signs;
        }
        loop {
            for group in self.groups.clone() {
                self.find_invariants(&group)?;
            }
            let mut is_stable = true;
            while self.drop_unmet()? {
                is_stable = false;
            }
            if is_stable {
                return Ok(());
            }
        }
    }

    /// Says whether it dropped any.
    fn drop_unmet(&mut self) -> Result<bool> {
        let mut has_dropped = false;
        for procedure in self.groups.concat().into_iter().rev() {
            for (at, until, call) in self.call_sites(procedure) {
                let mut kept = Vec::new();
                for sign in &self.claims[call.callee].requires {
                    let Some(fact) = sign.at(&call.inputs) else {
                        continue;
                    };
                    match self.space(at, until, fact.vars())?.entails(&fact) {
                        true => kept.push(sign.clone()),
                        false => has_dropped = true,
                    }
                }
                self.claims[call.callee].requires = kept;
            }
        }
        Ok(has_dropped)
    }
}
