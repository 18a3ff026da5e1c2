//! From a shape to a type with a hole at every count, label and size.

use super::variance::Variance;
use super::{Fill, Formula, Hole, Joint, Range, Site, Ty, TyKind, Types};
use bllp_kernel::{Atom, Calculus, Data, Sum};
use bllp_poly::Var;
use bllp_shape::{Atoms, Form, Shape};
use bllp_solve::{Expr, Result, Role, World};
use std::rc::Rc;

/// A shape with more nodes than this, as a tree, is decorated once and shared. That may cost
/// precision, but `id id … id` would otherwise need exponentially many unknowns.
const MAX_COPIED: u32 = 256;

/// The most sizes that are also bounded by their sum.
const MAX_JOINED: usize = 4;

impl Site {
    /// The position of an alias's parameter. One that occurs both ways is the caller's to choose.
    pub(super) fn seen_through(&self, variance: Variance) -> Self {
        let is_callers = matches!(self.here, Fill::Parameter(_));
        if variance.falls && !(variance.is_mixed() && is_callers) {
            self.flipped()
        } else {
            self.clone()
        }
    }
}

impl Types<'_> {
    pub(crate) fn decorate(&mut self, atoms: &Atoms<'_>, shape: Shape, site: &Site) -> Result<Ty> {
        let label = (self.calculus == Calculus::Paper).then(|| self.fill(site, Hole::Label));
        self.decorate_spine(atoms, shape, site, label)
    }

    /// `label` is the one label of the spine, in the paper's calculus.
    fn decorate_spine(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        label: Option<Expr>,
    ) -> Result<Ty> {
        self.system.budget.spend(24)?;
        let is_huge = label.is_none() && atoms.table.tree_size(shape) > MAX_COPIED;
        let is_signature = [site.here, site.flipped().here]
            .iter()
            .any(|fill| matches!(fill, Fill::Parameter(_)));
        if !is_huge || is_signature {
            return self.decorate_node(atoms, shape, site, label);
        }
        let key = (self.member, atoms.table.find(shape));
        if let Some(shared) = self.shared.get(&key) {
            return Ok(shared.clone());
        }
        let root = self.system.root_of(self.world);
        let ty = self.decorate_node(atoms, shape, &Site::local(root), None)?;
        self.shared.insert(key, ty.clone());
        Ok(ty)
    }

    fn decorate_node(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        site: &Site,
        label: Option<Expr>,
    ) -> Result<Ty> {
        Ok(Rc::new(match atoms.table.form(shape) {
            Form::Int | Form::Unknown { is_data: true, .. } => TyKind::Int,
            Form::Bot | Form::Unknown { .. } | Form::Link(_) => {
                TyKind::Bot(label.unwrap_or(Expr::ZERO))
            }
            Form::Atom(id) => match atoms.get(*id) {
                Some(atom) => self.decorate_atom(atom, site, label),
                None if atoms.table.atom(*id).is_data => TyKind::Int,
                None => TyKind::Bot(label.unwrap_or(Expr::ZERO)),
            },
            Form::Arrow(argument, result) => {
                let bound = label.unwrap_or_else(|| self.fill(site, Hole::Count));
                let (mut inner, mut index) = (self.argument_site(site), None);
                if atoms.is_step_function(*argument) {
                    let (indexed, var) = self.indexed_site(&inner, bound);
                    (inner, index) = (indexed, Some(var));
                }
                let argument = self.decorate(atoms, *argument, &inner)?;
                TyKind::Arrow {
                    count: Range { index, bound },
                    argument,
                    result: self.decorate_spine(atoms, *result, site, label)?,
                }
            }
            Form::Forall(id, body)
                if atoms.is_indexed
                    && atoms.table.atom(*id).indices == 1
                    && atoms.table.iterates(*body, *id) =>
            {
                let size = self.fill(site, Hole::Size);
                let body = self.decorate_iterator(atoms, *body, site, (*id, size))?;
                TyKind::Forall(atoms.table.atom(*id), body)
            }
            Form::Forall(id, body) => TyKind::Forall(
                atoms.table.atom(*id),
                self.decorate_spine(atoms, *body, site, label)?,
            ),
            Form::Data(data, shapes) => {
                let sizes = (0..data.decl().sizes)
                    .map(|_| self.fill(site, Hole::Size))
                    .collect();
                let arguments: Vec<Ty> = shapes
                    .iter()
                    .map(|&shape| self.decorate(atoms, shape, &site.inside(data)))
                    .collect::<Result<_>>()?;
                TyKind::Data {
                    data: data.clone(),
                    sizes,
                    joints: self.unknown_joints(data, &arguments, site),
                    arguments,
                }
            }
            Form::Alias(alias, shapes) => {
                let variances = self.variances(alias);
                let sizes = variances
                    .sizes
                    .iter()
                    .map(|variance| self.fill(&site.seen_through(*variance), Hole::Size))
                    .collect();
                let arguments =
                    shapes
                        .iter()
                        .zip(&variances.arguments)
                        .map(|(&shape, variance)| {
                            self.decorate(atoms, shape, &site.seen_through(*variance))
                        });
                TyKind::Alias {
                    alias: alias.clone(),
                    sizes,
                    arguments: arguments.collect::<Result<_>>()?,
                }
            }
        }))
    }

    fn decorate_atom(&mut self, atom: Atom, site: &Site, label: Option<Expr>) -> TyKind {
        let sizes = match self.parameters.thread.filter(|thread| thread.0 == atom) {
            Some((_, size)) if matches!(site.here, Fill::Parameter(_)) || size != Expr::ZERO => {
                vec![size]
            }
            _ => (0..atom.indices)
                .map(|_| self.fill(site, Hole::Size))
                .collect(),
        };
        let label = if atom.is_data {
            Expr::ONE
        } else {
            label.unwrap_or_else(|| self.fill(site, Hole::Label))
        };
        TyKind::Atom {
            atom,
            sizes,
            label: label.into(),
        }
    }

    /// The sums of a value's sizes that get a bound of their own:
    /// - all of a tuple's sizes, to show that a split loses nothing;
    /// - each size of a pair doubled, to show that both halves are smaller than the whole;
    /// - where there may be no value, its size plus one, to show that a remainder is smaller.
    pub(super) fn unknown_joints(
        &mut self,
        data: &Data,
        arguments: &[Ty],
        site: &Site,
    ) -> Vec<Joint> {
        let decl = data.decl();
        if (decl.is_recursive && !site.is_optional)
            || !matches!(site.here, Fill::Unknown(_) | Fill::Visible(_))
        {
            return Vec::new();
        }
        let is_sized = |ty: &Ty| {
            !decl.is_recursive
                && matches!(&**ty, TyKind::Data { data, .. } if data.decl().is_recursive)
        };
        let slots = (0..decl.sizes)
            .map(|slot| slot == 0 || !decl.is_recursive)
            .chain(arguments.iter().map(is_sized));
        let joined = slots.clone().filter(|is_slot| *is_slot).count();
        if !(2..=MAX_JOINED).contains(&joined) && !decl.is_recursive {
            return Vec::new();
        }
        let all: Vec<u64> = slots.map(u64::from).collect();
        let double = |slot: usize| Sum {
            weights: (0..all.len())
                .map(|other| 2 * u64::from(other == slot))
                .collect(),
            offset: 0,
        };
        let doubles = (0..all.len())
            .filter(|&slot| joined == 2 && all[slot] == 1)
            .map(double);
        let totals = [(joined > 1, 0), (site.is_optional, 1)]
            .into_iter()
            .filter(|total| total.0);
        let totals = totals.map(|(_, offset)| Sum {
            weights: all.clone(),
            offset,
        });
        totals
            .chain(doubles)
            .map(|sum| Joint {
                sum,
                bound: self.fill(site, Hole::Size),
            })
            .collect()
    }

    /// A scope with the indices of a formula.
    pub(crate) fn formula_indices(&mut self, count: u8) -> (World, Vec<Var>) {
        if count == 0 {
            return (self.world, Vec::new());
        }
        let world = self.system.world(Some(self.world));
        (
            world,
            (0..count)
                .map(|_| self.system.var(world, Role::Local(None), "k".into()))
                .collect(),
        )
    }

    /// The position for a formula's body. Only its rising parts see the indices, so it is monotone.
    pub(crate) fn formula_site(&self, inner: World) -> Site {
        if inner == self.world {
            Site::local(inner)
        } else {
            Site::new(Fill::Visible(inner), Fill::Unknown(self.world))
        }
    }

    /// What to put for an atom: for an indexed one, the invariant of an iteration.
    pub(crate) fn decorate_formula(
        &mut self,
        atoms: &Atoms<'_>,
        shape: Shape,
        atom: Atom,
    ) -> Result<Formula> {
        let (inner, indices) = self.formula_indices(atom.indices);
        // In the paper's calculus an atom stands for a formula without a label.
        let label = (self.calculus == Calculus::Paper).then_some(Expr::ONE);
        Ok(Formula {
            indices,
            body: self.decorate_spine(atoms, shape, &self.formula_site(inner), label)?,
        })
    }
}
