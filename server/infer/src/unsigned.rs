//! Recursion under a signature that is too special to be used for the recursive calls.
//!
//! The tail of a `List{n} (List{n} Int)` has no smaller type of that form. The same body also
//! has the type that it gets with no signature, and the recursive calls can use that one.

use crate::{Cancelled, Definition, Global, Outcome, Reference};

/// Each member's references, with those to the group leading to the types inferred without signatures.
pub(crate) struct Unsigned(Vec<Vec<Reference>>);

impl Unsigned {
    /// None if the group is not recursive, has no signature, or has no bound without them either.
    pub(crate) fn new(
        group: &[Definition<'_>],
        infer: impl FnOnce(&[Definition<'_>]) -> Result<Vec<Outcome>, Cancelled>,
    ) -> Result<Option<Self>, Cancelled> {
        let is_recursive = group
            .iter()
            .flat_map(|own| own.references)
            .any(|reference| matches!(reference.target, Global::Member(_)));
        if !is_recursive || group.iter().all(|own| own.signature.is_none()) {
            return Ok(None);
        }
        let outcomes = infer(
            &group
                .iter()
                .map(|&own| Definition {
                    signature: None,
                    costs: &[],
                    ..own
                })
                .collect::<Vec<_>>(),
        )?;
        let redirect = |reference: &Reference| match reference.target {
            Global::Member(member) => Some(Reference {
                name: reference.name.clone(),
                target: Global::Known(outcomes.get(member)?.interface.clone()?),
            }),
            _ => Some(reference.clone()),
        };
        Ok(group
            .iter()
            .map(|own| own.references.iter().map(redirect).collect())
            .collect::<Option<_>>()
            .map(Self))
    }

    /// The group, no longer recursive.
    pub(crate) fn apply<'a>(&'a self, group: &[Definition<'a>]) -> Vec<Definition<'a>> {
        group
            .iter()
            .zip(&self.0)
            .map(|(&own, references)| Definition { references, ..own })
            .collect()
    }
}
