//! Between the kernel's types and those with unknowns.

use super::{Formula, Joint, Range, Substitution, Ty, TyKind, Types};
use bllp_kernel::{self as kernel, Type, TypeKind};
use bllp_poly::Poly;
use bllp_solve::{Expr, Result, Stop};
use std::rc::Rc;

impl Types<'_> {
    /// `ty[with]`. `with` has every free variable of `ty` that is not a constant.
    pub(crate) fn import(&mut self, ty: &Type, with: &mut Substitution) -> Result<Ty> {
        self.system.budget.spend(4)?;
        let all = |this: &mut Self, sizes: &[Poly], with: &Substitution| {
            sizes
                .iter()
                .map(|size| this.system.apply(size, &with.sizes))
                .collect()
        };
        let parts = |this: &mut Self, types: &[Type], with: &mut Substitution| {
            types
                .iter()
                .map(|ty| this.import(ty, with))
                .collect::<Result<_>>()
        };
        Ok(Rc::new(match ty.kind() {
            TypeKind::Int => TyKind::Int,
            TypeKind::Bot(label) => {
                let label = self.system.apply(label, &with.sizes);
                return Ok(self.bot(label));
            }
            TypeKind::Atom { atom, sizes, label } => {
                let (label, sizes) =
                    self.import_under(label, with, |this, with| Ok(all(this, sizes, with)))?;
                return self.atom_under(*atom, sizes, label, with);
            }
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let (count, argument) =
                    self.import_under(count, with, |this, with| this.import(argument, with))?;
                TyKind::Arrow {
                    count,
                    argument,
                    result: self.import(result, with)?,
                }
            }
            TypeKind::Forall(atom, body) => {
                let renamed = self.fresh_atom(atom.indices, atom.is_data);
                with.atoms.push((*atom, self.formula_of(renamed)));
                let body = self.import(body, with)?;
                with.atoms.pop();
                TyKind::Forall(renamed, body)
            }
            TypeKind::Data {
                data,
                sizes,
                arguments,
                joints,
            } => {
                let joint = |joint: &kernel::Joint| Joint {
                    sum: joint.sum.clone(),
                    bound: self.system.apply(&joint.bound, &with.sizes),
                };
                let joints = joints.iter().map(joint).collect();
                TyKind::Data {
                    data: data.clone(),
                    sizes: all(self, sizes, with),
                    arguments: parts(self, arguments, with)?,
                    joints,
                }
            }
            TypeKind::Alias {
                alias,
                sizes,
                arguments,
            } => TyKind::Alias {
                alias: alias.clone(),
                sizes: all(self, sizes, with),
                arguments: parts(self, arguments, with)?,
            },
        }))
    }

    fn import_under<T>(
        &mut self,
        range: &kernel::Range,
        with: &mut Substitution,
        inside: impl FnOnce(&mut Self, &mut Substitution) -> Result<T>,
    ) -> Result<(Range, T)> {
        let (bound, outer) = (
            self.system.apply(&range.bound, &with.sizes),
            with.sizes.len(),
        );
        let index = range.index.map(|old| {
            let new = self.system.index(self.world, bound).1;
            with.sizes.push((old, self.system.known(new.into())));
            new
        });
        let inside = inside(self, with)?;
        with.sizes.truncate(outer);
        Ok((Range { index, bound }, inside))
    }

    /// The type in the solution.
    pub(crate) fn export(&mut self, ty: &Ty) -> Result<Type> {
        let is_shared = Rc::strong_count(ty) > 1;
        if let Some((_, done)) = is_shared
            .then(|| self.exported.get(&Rc::as_ptr(ty)))
            .flatten()
        {
            return Ok(done.clone());
        }
        self.system.budget.spend(2)?;
        let parts = |this: &mut Self, types: &[Ty]| {
            types
                .iter()
                .map(|ty| this.export(ty))
                .collect::<Result<_>>()
        };
        let kind = match &**ty {
            TyKind::Int => TypeKind::Int,
            TyKind::Bot(label) => TypeKind::Bot(self.system.value(*label)?),
            TyKind::Atom { atom, sizes, label } => TypeKind::Atom {
                atom: *atom,
                sizes: self.export_all(sizes)?,
                label: self.export_range(label)?,
            },
            TyKind::Arrow {
                count,
                argument,
                result,
            } => TypeKind::Arrow {
                count: self.export_range(count)?,
                argument: self.export(argument)?,
                result: self.export(result)?,
            },
            TyKind::Forall(atom, body) => TypeKind::Forall(*atom, self.export(body)?),
            TyKind::Data {
                data,
                sizes,
                arguments,
                joints,
            } => TypeKind::Data {
                data: data.clone(),
                sizes: self.export_all(sizes)?,
                arguments: parts(self, arguments)?,
                joints: self.export_joints(ty, joints)?,
            },
            TyKind::Alias {
                alias,
                sizes,
                arguments,
            } => TypeKind::Alias {
                alias: alias.clone(),
                sizes: self.export_all(sizes)?,
                arguments: parts(self, arguments)?,
            },
        };
        let done = Type::new(kind).map_err(Stop::from)?;
        if is_shared {
            self.exported
                .insert(Rc::as_ptr(ty), (ty.clone(), done.clone()));
        }
        Ok(done)
    }

    /// Leaves out the joint bounds that follow from the sizes one by one, or from each other.
    fn export_joints(&mut self, ty: &Ty, joints: &[Joint]) -> Result<Vec<kernel::Joint>> {
        let mut kept = Vec::new();
        for Joint { sum, bound } in joints {
            let slots: Vec<Expr> = (0..sum.weights.len())
                .map(|slot| ty.slot(slot).unwrap_or(Expr::ZERO))
                .collect();
            let (bound, sizes) = (self.system.value(*bound)?, self.export_all(&slots)?);
            if !sum.of(|slot| sizes.get(slot).cloned())?.is_below(&bound) {
                kept.push(kernel::Joint {
                    sum: sum.clone(),
                    bound,
                });
            }
        }
        let follows = |own: &kernel::Joint| {
            kept.iter().any(|other| {
                own.sum != other.sum
                    && own.sum.is_below(&other.sum)
                    && other.bound.is_below(&own.bound)
            })
        };
        Ok(kept.iter().filter(|own| !follows(own)).cloned().collect())
    }

    pub(crate) fn export_all(&mut self, exprs: &[Expr]) -> Result<Vec<Poly>> {
        exprs.iter().map(|&expr| self.system.value(expr)).collect()
    }

    pub(super) fn export_range(&mut self, range: &Range) -> Result<kernel::Range> {
        Ok(kernel::Range {
            index: range.index,
            bound: self.system.value(range.bound)?,
        })
    }

    pub(crate) fn export_formula(&mut self, formula: &Formula) -> Result<kernel::Formula> {
        Ok(kernel::Formula {
            indices: formula.indices.clone(),
            body: self.export(&formula.body)?,
        })
    }
}
