//! Accessors that `Explanation` is about to have.
#![allow(clippy::todo)]

use bllp_kernel::{Derivation, TermId, Type, Weights};

pub(crate) trait Recorded {
    fn derivation(&self) -> &Derivation {
        todo!()
    }
    fn ty(&self, _: TermId) -> Option<&Type> {
        None
    }
    fn weights(&self, _: TermId) -> Option<&Weights> {
        None
    }
}

impl Recorded for bllp_infer::Explanation {}
