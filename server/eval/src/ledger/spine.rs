//! Which entries of a captured stack one jump takes.

use super::Fault;
use super::account::{Fact, Scope, Share, Slot};
use crate::recurse;
use bllp_kernel::{Formula, Range, Type, TypeKind};
use bllp_poly::{Natural, Poly};

/// The most returns to an indexed atom that one jump skips over one by one.
const MAX_ROUNDS: u32 = 100_000;

/// A position on the spine of a type, and the slots of the stack from there on, top last.
struct Cursor<'s> {
    ty: Type,
    scope: Scope,
    slots: &'s mut [Slot],
}

impl<'s> Cursor<'s> {
    fn pop(&mut self) -> Option<&'s mut Slot> {
        self.slots.split_off_last_mut()
    }

    /// Passes one arrow, with the quantifiers and aliases before it. None at the end of the spine
    /// or of the stack.
    fn next_arrow(&mut self) -> Option<(Range, &'s mut Share)> {
        loop {
            match self.ty.clone().kind() {
                TypeKind::Arrow { count, result, .. } => {
                    let Slot::Argument(share) = self.pop()? else {
                        return None;
                    };
                    self.ty = result.clone();
                    return Some((count.clone(), share));
                }
                TypeKind::Forall(atom, body) => {
                    let Slot::Type(formula, scope) = self.pop()?.clone() else {
                        return None;
                    };
                    self.scope = self.scope.with([Fact::Atom(atom.var, formula, scope)]);
                    self.ty = body.clone();
                }
                TypeKind::Alias {
                    alias,
                    sizes,
                    arguments,
                } => {
                    let formula = |body: &Type| Formula {
                        indices: Vec::new(),
                        body: body.clone(),
                    };
                    let formulas: Vec<Formula> = arguments.iter().map(formula).collect();
                    self.scope = super::instance(&alias.scheme, sizes, &formulas, &self.scope);
                    self.ty = alias.scheme.ty.clone();
                }
                _ => return None,
            }
        }
    }

    /// At the atom that ends the spine: skips its first `rounds` returns, `times` over, in the
    /// arguments that the formula put for it takes.
    fn skip_returns(self, rounds: Natural, times: &Natural, fuel: &mut u32) -> Result<(), Fault> {
        let TypeKind::Atom { atom, sizes, label } = self.ty.kind() else {
            return Ok(());
        };
        let meaning = self.scope.find(|fact| match fact {
            Fact::Atom(var, formula, scope) if *var == atom.var => Some((formula, scope)),
            _ => None,
        });
        let Some((formula, outer)) = meaning.filter(|_| !self.slots.is_empty()) else {
            return Ok(());
        };
        let (rounds, times) = match label.index {
            Some(_) => (u32::try_from(rounds).unwrap_or(u32::MAX), times.clone()),
            None => (1, rounds * times),
        };
        *fuel = fuel.checked_sub(rounds).ok_or(Fault::TooLarge)?;
        for round in 0..rounds {
            let here = (self.scope).with(label.index.map(|j| Fact::Size(j, round.into())));
            let indices = formula.indices.iter().zip(sizes);
            let mut inner = Cursor {
                ty: formula.body.clone(),
                scope: outer.with(indices.map(|(i, size)| Fact::Size(*i, here.evaluate(size)))),
                slots: &mut *self.slots,
            };
            while let Some((count, share)) = inner.next_arrow() {
                share.first += inner.scope.evaluate(&count.bound) * &times;
            }
            if let TypeKind::Atom { label, .. } = inner.ty.kind() {
                let all = inner.scope.evaluate(&label.bound);
                recurse(|| inner.skip_returns(all, &times, fuel))?;
            }
        }
        Ok(())
    }
}

/// Moves each slot of a stack of type `ty` to the entries that begin at its position's start.
pub(super) fn jump(
    slots: &mut [Slot],
    ty: &Type,
    starts: &[Poly],
    scope: &Scope,
) -> Result<(), Fault> {
    let mut starts = starts.iter().map(|start| scope.evaluate(start));
    let (ty, scope) = (ty.clone(), scope.clone());
    let mut cursor = Cursor { ty, scope, slots };
    while let Some((count, share)) = cursor.next_arrow() {
        let start = starts.next().unwrap_or_default();
        share.is_exact &= count.index.is_some();
        if share.is_exact {
            share.first += start;
        }
    }
    match cursor.ty.kind() {
        TypeKind::Atom { label, .. } if label.index.is_some() => {
            let rounds = starts.next().unwrap_or_default();
            cursor.skip_returns(rounds, &Natural::ONE, &mut { MAX_ROUNDS })?;
        }
        // Several returns that nothing tells apart.
        TypeKind::Atom { label, .. } if cursor.scope.evaluate(&label.bound) > Natural::ONE => {
            for slot in cursor.slots {
                if let Slot::Argument(share) = slot {
                    share.is_exact = false;
                }
            }
        }
        _ => {}
    }
    Ok(())
}
