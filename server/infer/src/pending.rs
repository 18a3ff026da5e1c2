//! The signatures of the entry points, ahead of their implementation.
#![allow(unused_variables, clippy::todo)]

use crate::{Cancelled, Definition, Outcome, TypeScope};
use bllp_kernel::{BinderId, Calculus, Data, Model, TermId};
use bllp_poly::{Notation, Poly, Var};
use bllp_syntax::{Diagnostic, ast};
use std::sync::Arc;

/// Infers one strongly connected component of the call graph: one outcome for each member.
/// At most one member gets an error for one fault. Needs a large stack (256 MiB).
pub fn infer(
    group: &[Definition<'_>],
    calculus: Calculus,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>, Cancelled> {
    Ok(vec![Outcome::default(); group.len()])
}

/// Infers the group again and keeps the judgements of one member. None if it has no bound.
pub fn explain(group: &[Definition<'_>], member: usize, calculus: Calculus) -> Option<Explanation> {
    None
}

/// The interface of an `assume`. `Err(None)` means that a type it mentions is broken, here and below.
pub fn assume(
    item: &ast::Assume,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Interface>, Option<Box<Diagnostic>>> {
    Err(None)
}

/// Checks an alias. The caller refuses cycles through aliases and declares what it mentions first.
pub fn declare_alias(
    item: &ast::Alias,
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Arc<Alias>, Option<Box<Diagnostic>>> {
    Err(None)
}

/// Checks data types that mention each other; `types` need not know them. An error names its member.
pub fn declare_data(
    group: &[&ast::Data],
    types: &dyn TypeScope,
    calculus: Calculus,
) -> Result<Vec<Data>, Option<(usize, Box<Diagnostic>)>> {
    Err(None)
}

/// A checked `type` item.
pub struct Alias;

/// All that the users of a definition see. If it is equal after an edit, they need no new check.
#[derive(PartialEq)]
pub struct Interface;

impl Interface {
    /// The full type, which parses back as a signature.
    pub fn show_type(&self, notation: Notation) -> String {
        todo!()
    }
    /// The type without counts, labels and sizes.
    pub fn show_shape(&self, notation: Notation) -> String {
        todo!()
    }
    /// None only in `head`: for data, integers, or a `mu` at a type bound by an inner `forall`.
    pub fn weight(&self, model: Model) -> Option<&Poly> {
        todo!()
    }
    /// The name of a variable of the type or of a weight; pass it to `Poly::show`.
    pub fn name(&self, var: Var) -> String {
        todo!()
    }
    /// What a variable stands for, as in "the size of `l`".
    pub fn meaning(&self, var: Var) -> String {
        todo!()
    }
    /// Each argument of the type, with its parameter's name if it has one, and how often it is entered.
    pub fn arguments(&self) -> Vec<(Option<Arc<str>>, Poly)> {
        todo!()
    }
}

/// The checked derivation of one definition: one judgement for each core term.
pub struct Explanation;

impl Explanation {
    pub fn judgement(&self, term: TermId, notation: Notation) -> Option<Judgement> {
        todo!()
    }
    /// The subterm's part of the definition's weight: its own weight, summed over its entries.
    pub fn share(&self, term: TermId, model: Model) -> Option<Poly> {
        todo!()
    }
    /// A variable's type at its binder, and how often it is used there.
    pub fn binder(&self, binder: BinderId, notation: Notation) -> Option<Entry> {
        todo!()
    }
    /// The name of a variable of a weight or share; pass it to `Poly::show`.
    pub fn name(&self, var: Var) -> String {
        todo!()
    }
}

/// `variables ⊢ term : ty | continuations`. Its premises are the judgements of `Term::parts`.
pub struct Judgement {
    /// `var`, `def`, `assume`, `abs`, `app`, `mu`, `name`, `int`, `op`, `con`, `match`, `let!` or `tick`.
    pub rule: &'static str,
    pub variables: Vec<Entry>,
    pub continuations: Vec<Entry>,
    pub ty: String,
    /// Side conditions and steps that the term does not show, such as an instantiation.
    pub notes: Vec<String>,
    /// For one entry of the term.
    pub weights: bllp_kernel::PerModel<Option<Poly>>,
}

/// A variable in a context.
pub struct Entry {
    pub name: Arc<str>,
    /// How often a λ-variable is entered, as a range; none for a value or a μ-variable.
    pub uses: Option<String>,
    pub ty: String,
}
