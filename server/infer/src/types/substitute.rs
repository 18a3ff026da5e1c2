//! Substitution in types with unknowns, and the pushing of labels.
//!
//! No binder is renamed: each has a variable of its own, which never occurs free in a term.

use super::{Formula, Joint, Range, Ty, TyKind, Types};
use bllp_kernel::Atom;
use bllp_poly::Var;
use bllp_report::Cause;
use bllp_solve::{Expr, Kind, Result};
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Substitution {
    pub(crate) sizes: Vec<(Var, Expr)>,
    pub(crate) atoms: Vec<(Atom, Formula)>,
}

impl Substitution {
    pub(crate) fn of_sizes(sizes: impl IntoIterator<Item = (Var, Expr)>) -> Self {
        Self {
            sizes: sizes.into_iter().collect(),
            atoms: Vec::new(),
        }
    }
}

impl Types<'_> {
    pub(crate) fn substitute(&mut self, ty: &Ty, with: &Substitution) -> Result<Ty> {
        if with.sizes.is_empty() && with.atoms.is_empty() {
            return Ok(ty.clone());
        }
        self.system.budget.spend(4)?;
        let range = |this: &mut Self, range: &Range| Range {
            index: range.index,
            bound: this.system.substitute(range.bound, &with.sizes),
        };
        let all = |this: &mut Self, sizes: &[Expr]| {
            sizes
                .iter()
                .map(|&size| this.system.substitute(size, &with.sizes))
                .collect()
        };
        let parts = |this: &mut Self, types: &[Ty]| {
            types
                .iter()
                .map(|ty| this.substitute(ty, with))
                .collect::<Result<_>>()
        };
        Ok(Rc::new(match &**ty {
            TyKind::Int => return Ok(ty.clone()),
            TyKind::Bot(label) => TyKind::Bot(self.system.substitute(*label, &with.sizes)),
            TyKind::Atom { atom, sizes, label } => {
                let (sizes, label) = (all(self, sizes), range(self, label));
                return self.atom_under(*atom, sizes, label, with);
            }
            TyKind::Arrow {
                count,
                argument,
                result,
            } => TyKind::Arrow {
                count: range(self, count),
                argument: self.substitute(argument, with)?,
                result: self.substitute(result, with)?,
            },
            TyKind::Forall(atom, body) => TyKind::Forall(*atom, self.substitute(body, with)?),
            TyKind::Data {
                data,
                sizes,
                arguments,
                joints,
            } => {
                let joint = |joint: &Joint| Joint {
                    sum: joint.sum.clone(),
                    bound: self.system.substitute(joint.bound, &with.sizes),
                };
                TyKind::Data {
                    data: data.clone(),
                    joints: joints.iter().map(joint).collect(),
                    sizes: all(self, sizes),
                    arguments: parts(self, arguments)?,
                }
            }
            TyKind::Alias {
                alias,
                sizes,
                arguments,
            } => TyKind::Alias {
                alias: alias.clone(),
                sizes: all(self, sizes),
                arguments: parts(self, arguments)?,
            },
        }))
    }

    /// `[X{sizes}]{label}`, with what `with` puts for `X`.
    pub(super) fn atom_under(
        &mut self,
        atom: Atom,
        sizes: Vec<Expr>,
        label: Range,
        with: &Substitution,
    ) -> Result<Ty> {
        let Some((_, formula)) = with.atoms.iter().rfind(|entry| entry.0 == atom) else {
            return Ok(Rc::new(TyKind::Atom { atom, sizes, label }));
        };
        let body = self.substitute(
            &formula.body,
            &Substitution::of_sizes(formula.indices.iter().copied().zip(sizes)),
        )?;
        self.label(&body, label)
    }

    /// `ty[value / index]`
    pub(crate) fn at(&mut self, ty: &Ty, index: Option<Var>, value: Expr) -> Result<Ty> {
        self.substitute(
            ty,
            &Substitution::of_sizes(index.map(|index| (index, value))),
        )
    }

    /// `ty[formula / atom]`
    pub(crate) fn put(&mut self, ty: &Ty, atom: Atom, formula: Formula) -> Result<Ty> {
        self.substitute(
            ty,
            &Substitution {
                sizes: Vec::new(),
                atoms: vec![(atom, formula)],
            },
        )
    }

    /// The formula that is the atom itself.
    pub(crate) fn formula_of(&mut self, atom: Atom) -> Formula {
        let indices = self.formula_indices(atom.indices).1;
        let sizes = indices
            .iter()
            .map(|&index| self.system.known(index.into()))
            .collect();
        Formula {
            indices,
            body: Rc::new(TyKind::Atom {
                atom,
                sizes,
                label: Expr::ONE.into(),
            }),
        }
    }

    pub(crate) fn unfold(&mut self, ty: &Ty) -> Result<Ty> {
        let TyKind::Alias {
            alias,
            sizes,
            arguments,
        } = &**ty
        else {
            return Ok(ty.clone());
        };
        let mut with = Substitution::of_sizes(
            alias
                .scheme
                .sizes
                .iter()
                .copied()
                .zip(sizes.iter().copied()),
        );
        let formulas = arguments.iter().map(|body| Formula {
            indices: Vec::new(),
            body: body.clone(),
        });
        with.atoms
            .extend(alias.scheme.atoms.iter().copied().zip(formulas));
        self.import(&alias.scheme.ty, &mut with)
    }

    pub(crate) fn may_mention(&self, ty: &Ty, var: Var) -> Result<bool> {
        self.system.budget.spend(1)?;
        let any = |sizes: &[Expr]| sizes.iter().any(|&size| self.system.may_mention(size, var));
        let parts = |types: &[&Ty]| {
            types.iter().try_fold(false, |found, ty| {
                Ok::<_, bllp_solve::Stop>(found || self.may_mention(ty, var)?)
            })
        };
        Ok(match &**ty {
            TyKind::Int => false,
            TyKind::Bot(label) => any(&[*label]),
            TyKind::Atom { sizes, label, .. } => any(sizes) || any(&[label.bound]),
            TyKind::Arrow {
                count,
                argument,
                result,
            } => any(&[count.bound]) || parts(&[argument, result])?,
            TyKind::Forall(_, body) => parts(&[body])?,
            TyKind::Data { joints, .. } if joints.iter().any(|joint| any(&[joint.bound])) => true,
            TyKind::Data {
                sizes, arguments, ..
            }
            | TyKind::Alias {
                sizes, arguments, ..
            } => any(sizes) || parts(&arguments.iter().collect::<Vec<_>>())?,
        })
    }

    /// `[ty]{range}`, pushed down the spine.
    pub(crate) fn label(&mut self, ty: &Ty, range: Range) -> Result<Ty> {
        if range.bound == Expr::ONE || ty.is_data() {
            return self.at(ty, range.index, Expr::ZERO);
        }
        self.system.budget.spend(4)?;
        let ty = self.unfold(ty)?;
        Ok(Rc::new(match &*ty {
            TyKind::Bot(label) => TyKind::Bot(self.system.sum(range.index, range.bound, *label)),
            TyKind::Forall(atom, body) => TyKind::Forall(*atom, self.label(body, range)?),
            TyKind::Arrow {
                count,
                argument,
                result,
            } => {
                let (count, argument) = self.chain(range, *count, argument)?;
                TyKind::Arrow {
                    count,
                    argument,
                    result: self.label(result, range)?,
                }
            }
            TyKind::Atom { atom, sizes, label } => {
                let one = Rc::new(TyKind::Atom {
                    atom: *atom,
                    sizes: sizes.clone(),
                    label: Expr::ONE.into(),
                });
                let (label, one) = self.chain(range, *label, &one)?;
                let sizes = if let TyKind::Atom { sizes, .. } = &*one {
                    sizes
                } else {
                    sizes
                };
                TyKind::Atom {
                    atom: *atom,
                    sizes: sizes.clone(),
                    label,
                }
            }
            other => other.clone(),
        }))
    }

    /// The sum of an indexed family, if it exists; the kernel checks that it does.
    fn chain(&mut self, outer: Range, inner: Range, member: &Ty) -> Result<(Range, Ty)> {
        let bound = self.system.sum(outer.index, outer.bound, inner.bound);
        let varies = |range: Range| {
            range
                .index
                .map_or(Ok(false), |index| self.may_mention(member, index))
        };
        let (by_round, by_step) = (varies(outer)?, varies(inner)?);
        if !by_round && !by_step {
            return Ok((bound.into(), member.clone()));
        }
        let position = self.system.index(self.world, bound).1;
        let value = self.system.known(position.into());
        let (round, step) = if self.system.is_one(inner.bound) {
            (value, Expr::ZERO)
        } else {
            (Expr::ZERO, value)
        };
        if !by_round && step == value {
            // The indices would have to start again in each round, which no polynomial does.
            self.require(outer.bound, Expr::ONE, Kind::Count, Cause::Repeat);
        }
        let with = [
            outer.index.map(|j| (j, round)),
            inner.index.map(|i| (i, step)),
        ];
        Ok((
            Range {
                index: Some(position),
                bound,
            },
            self.substitute(member, &Substitution::of_sizes(with.into_iter().flatten()))?,
        ))
    }
}
