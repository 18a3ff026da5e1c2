//! The paper's two type systems for λμ, and the way from a derivation to a proof.

mod additive;
mod import;
mod judgement;
mod multiplicative;
mod quantifier;
mod translate;

pub use additive::Additive;
pub use import::{Checked, Unfit};
pub use judgement::{Entry, Judgement, Sort, Variable};
pub use multiplicative::{Multiplicative, TypingRule};
pub use translate::Translation;
