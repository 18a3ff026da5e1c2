//! Bounds in measures, in the names of a definition's type.
//!
//! A [`Heading`] is what a definition's head says. `spots` names the parts of its arguments, and
//! `quantities` their measures. A `legend` gives each norm of those a plain variable, and `read`
//! does the same for the user's text. [`Heading::admit`] holds a checked bound against all that is
//! stated, and is the one way to a [`Measured`]. `lemmas` words the claims that the bound rests on.
//!
//! It is trusted, since it decides what the names in a shown bound stand for. It searches nothing.
//!
//! This crate serves bllp's own crates, and promises no stable interface.
#![doc(hidden)]

mod admit;
mod dress;
mod heading;
mod legend;
mod lemmas;
mod measured;
mod quantities;
mod read;
mod spots;

pub use admit::{Candidate, Statement, Unmet};
pub use heading::{Duty, Head, Heading, Output, Unreadable};
pub use legend::Variable;
pub use lemmas::Lemma;
pub use measured::Measured;

use bllp_kernel::{Type, TypeKind};
use bllp_poly::Poly;

/// The count and the type of each argument, and the result.
fn spine(mut ty: &Type) -> (Vec<(&Poly, &Type)>, &Type) {
    let mut arguments = Vec::new();
    while let TypeKind::Arrow {
        count,
        argument,
        result,
    } = ty.kind()
    {
        arguments.push((&count.bound, argument));
        ty = result;
    }
    (arguments, ty)
}

fn hole() -> Poly {
    bllp_written::HOLE.into()
}
