//! The type of a Church numeral or list, in parts.

use super::{Range, Ty, TyKind, Types};
use bllp_kernel::Atom;
use bllp_poly::Var;
use bllp_solve::{Expr, Result};
use std::rc::Rc;

/// Mirrors [`bllp_kernel::Church`].
pub(crate) struct Church {
    pub(crate) size: Expr,
    pub(crate) returns: Expr,
    pub(crate) before: Vec<(Expr, Ty)>,
    pub(crate) after: Vec<(Expr, Ty)>,
    pub(crate) is_base_first: bool,
}

impl Church {
    pub(crate) fn step(&self, from: Ty, to: Ty) -> Ty {
        let accumulator = (Expr::ONE, from);
        let arguments = self.before.iter().chain([&accumulator]).chain(&self.after);
        arguments.rfold(to, |result, (count, argument)| {
            arrow((*count).into(), argument.clone(), result)
        })
    }

    pub(crate) fn spine(&self, index: Var, step: Ty, base: Ty, result: Ty) -> Ty {
        let rounds = Range {
            index: Some(index),
            bound: self.size,
        };
        match self.is_base_first {
            true => arrow(Expr::ONE.into(), base, arrow(rounds, step, result)),
            false => arrow(rounds, step, arrow(Expr::ONE.into(), base, result)),
        }
    }
}

impl Types<'_> {
    /// Reads the parts off a type with one step and one base, and requires it to be of that form.
    pub(crate) fn as_church(&mut self, ty: &Ty) -> Result<Option<Church>> {
        let TyKind::Forall(atom, body) = &*self.unfold(ty)? else {
            return Ok(None);
        };
        let (arguments, result) = spine(body);
        let (&[first, second], Some(size), TyKind::Atom { label, .. }) =
            (&arguments[..], size_of(result, *atom), &**result)
        else {
            return Ok(None);
        };
        let is_base_first = size_of(first.1, *atom).is_some();
        let (rounds, step) = if is_base_first { second } else { first };
        let step = self.at(step, rounds.index, Expr::ZERO)?;
        let mut before = Vec::new();
        for (count, input) in spine(&step).0 {
            before.push((count.bound, self.at(input, count.index, Expr::ZERO)?));
        }
        let Some(at) = before.iter().position(|it| size_of(&it.1, *atom).is_some()) else {
            return Ok(None);
        };
        let church = Church {
            size,
            returns: label.bound,
            after: before.drain(at..).skip(1).collect(),
            before,
            is_base_first,
        };
        let round = self.system.index(self.world, size).1;
        let here = self.system.known(round.into());
        let next = self.system.add(here, Expr::ONE);
        let [here, next, base, result] = [here, next, Expr::ZERO, size].map(|size| {
            Rc::new(TyKind::Atom {
                atom: *atom,
                sizes: vec![size],
                label: Expr::ONE.into(),
            })
        });
        let result = self.label(&result, church.returns.into())?;
        let wanted = church.spine(round, church.step(here, next), base, result);
        self.subtype(body, &wanted)?;
        Ok(Some(church))
    }
}

/// The arguments of a type, and what it comes to.
fn spine(mut ty: &Ty) -> (Vec<(Range, &Ty)>, &Ty) {
    let mut arguments = Vec::new();
    while let TyKind::Arrow {
        count,
        argument,
        result,
    } = &**ty
    {
        arguments.push((*count, argument));
        ty = result;
    }
    (arguments, ty)
}

/// The index of a type that is this atom.
fn size_of(ty: &Ty, wanted: Atom) -> Option<Expr> {
    ty.size()
        .filter(|_| matches!(**ty, TyKind::Atom { atom, .. } if atom == wanted))
}

fn arrow(count: Range, argument: Ty, result: Ty) -> Ty {
    Rc::new(TyKind::Arrow {
        count,
        argument,
        result,
    })
}
