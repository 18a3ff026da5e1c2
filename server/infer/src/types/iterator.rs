//! Types in which call `i` of a step function takes `X{i}` to `X{i + 1}`.

use super::{Fill, Hole, Range, Site, Ty, TyKind, Types};
use bllp_poly::{Poly, Var};
use bllp_shape::{AtomId, Atoms, Form, Shape};
use bllp_solve::{Expr, Result};
use std::rc::Rc;

impl Types<'_> {
    /// The type of a definition in which the first `steps` arguments that feed an atom back into
    /// itself are step functions. The caller's other `X`s are `X{0}`.
    pub(crate) fn decorate_threaded(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        (id, steps): (AtomId, usize),
    ) -> Result<Ty> {
        let thread = atoms.get(id).map(|atom| (atom, Expr::ZERO));
        self.parameters.thread = thread;
        let ty = match atoms.table.form(shape) {
            Form::Arrow(argument, result) if steps > 0 => {
                let (bound, inner) = (self.fill(site, Hole::Count), self.argument_site(site));
                let is_step = atoms.table.feeds(*argument, id);
                let (index, argument) = if is_step {
                    let (inner, index) = self.indexed_site(&inner, bound);
                    let step = self.decorate_step(atoms, *argument, &inner, (id, index))?;
                    (Some(index), step)
                } else {
                    (None, self.decorate(atoms, *argument, &inner)?)
                };
                let rest = (id, steps - usize::from(is_step));
                Rc::new(TyKind::Arrow {
                    count: Range { index, bound },
                    argument,
                    result: self.decorate_threaded(atoms, *result, site, rest)?,
                })
            }
            _ => self.decorate(atoms, shape, site)?,
        };
        self.parameters.thread = None;
        Ok(ty)
    }

    /// The body of a Church numeral or list of some size. Its arguments have no other hole,
    /// so that two such types can be compared, and one can be the invariant of an iteration.
    pub(super) fn decorate_iterator(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        (id, size): (AtomId, Expr),
    ) -> Result<Ty> {
        let Form::Arrow(argument, result) = atoms.table.form(shape) else {
            // The caller's numeral may be a classical one, which returns more than once.
            let returns = match site.here {
                Fill::Parameter(_) => self.fill(site, Hole::Returns),
                _ => Expr::ONE,
            };
            return self.label(&sized(atoms, id, size), returns.into());
        };
        let (count, argument) = if atoms.table.is_atom(*argument, id) {
            (Expr::ONE.into(), sized(atoms, id, Expr::ZERO))
        } else {
            let (inner, index) = self.indexed_site(&site.flipped(), size);
            let count = Range {
                index: Some(index),
                bound: size,
            };
            let step = self.decorate_step(atoms, *argument, &inner, (id, index))?;
            (count, step)
        };
        Ok(Rc::new(TyKind::Arrow {
            count,
            argument,
            result: self.decorate_iterator(atoms, *result, site, (id, size))?,
        }))
    }

    /// In the indexed reading a step enters its accumulator once, as that of a sized numeral does.
    fn decorate_step(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        (id, index): (AtomId, Var),
    ) -> Result<Ty> {
        let Form::Arrow(argument, result) = atoms.table.form(shape) else {
            let next = self.system.known(&Poly::from(index) + &Poly::one());
            return if atoms.is_indexed {
                Ok(sized(atoms, id, next))
            } else {
                self.threaded_at(atoms, shape, site, (id, next))
            };
        };
        let here = self.system.known(index.into());
        let (count, argument) = if atoms.is_indexed && atoms.table.is_atom(*argument, id) {
            (Expr::ONE, sized(atoms, id, here))
        } else {
            (
                self.fill(site, Hole::Count),
                self.threaded_at(atoms, *argument, &site.flipped(), (id, here))?,
            )
        };
        Ok(Rc::new(TyKind::Arrow {
            count: count.into(),
            argument,
            result: self.decorate_step(atoms, *result, site, (id, index))?,
        }))
    }

    /// A type in which the atom has one size throughout.
    fn threaded_at(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        (id, size): (AtomId, Expr),
    ) -> Result<Ty> {
        let thread = atoms.get(id).map(|atom| (atom, size));
        let outer = std::mem::replace(&mut self.parameters.thread, thread);
        let ty = self.decorate(atoms, shape, site);
        self.parameters.thread = outer;
        ty
    }
}

fn sized(atoms: &Atoms<'_>, id: AtomId, size: Expr) -> Ty {
    Rc::new(TyKind::Atom {
        atom: atoms.get(id).unwrap_or_else(|| atoms.table.atom(id)),
        sizes: vec![size],
        label: Expr::ONE.into(),
    })
}
