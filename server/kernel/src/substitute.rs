//! Substitution in types.

use crate::context::Context;
use crate::refusal::{Result, require};
use crate::{Atom, Calculus, Formula, Joint, Name, Range, Type, TypeKind};
use bllp_poly::{Poly, Var};

/// Simultaneous replacements. A later entry hides an earlier one.
#[derive(Default)]
pub(crate) struct Substitution {
    pub(crate) sizes: Vec<(Var, Poly)>,
    pub(crate) atoms: Vec<(Atom, Formula)>,
}

impl Substitution {
    pub(crate) fn of_sizes(sizes: impl IntoIterator<Item = (Var, Poly)>) -> Self {
        Self {
            sizes: sizes.into_iter().collect(),
            atoms: Vec::new(),
        }
    }

    fn size(&self, var: Var) -> Option<&Poly> {
        self.sizes
            .iter()
            .rfind(|entry| entry.0 == var)
            .map(|entry| &entry.1)
    }

    fn formula(&self, atom: Atom) -> Option<&Formula> {
        self.atoms
            .iter()
            .rfind(|entry| entry.0 == atom)
            .map(|entry| &entry.1)
    }

    fn touches(&self, ty: &Type) -> bool {
        ty.free().iter().any(|name| match *name {
            Name::Size(var) => self.size(var).is_some(),
            Name::Atom(atom) => self.formula(atom).is_some(),
        })
    }

    pub(crate) fn poly(&self, poly: &Poly) -> Result<Poly> {
        Ok(poly.substitute(|var| self.size(var))?)
    }

    fn polys(&self, polys: &[Poly]) -> Result<Vec<Poly>> {
        polys.iter().map(|poly| self.poly(poly)).collect()
    }
}

impl Context {
    /// Renames each binder that it passes, so nothing is captured.
    pub(crate) fn substitute(&mut self, ty: &Type, with: &mut Substitution) -> Result<Type> {
        self.spend(1 + ty.free().len())?;
        if !with.touches(ty) {
            return Ok(ty.clone());
        }
        Type::new(match ty.kind() {
            TypeKind::Int => TypeKind::Int,
            TypeKind::Bot(label) => TypeKind::Bot(with.poly(label)?),
            TypeKind::Atom { atom, sizes, label } => {
                let (label, sizes) = self.under(label, with, |_, with| with.polys(sizes))?;
                let Some(formula) = with.formula(*atom) else {
                    return Type::new(TypeKind::Atom {
                        atom: *atom,
                        sizes,
                        label,
                    });
                };
                let mut at = Substitution::of_sizes(formula.indices.iter().copied().zip(sizes));
                let body = self.substitute(&formula.body, &mut at)?;
                return self.label(&body, &label);
            }
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let (count, argument) =
                    self.under(count, with, |this, with| this.substitute(argument, with))?;
                TypeKind::Arrow {
                    count,
                    argument,
                    result: self.substitute(result, with)?,
                }
            }
            TypeKind::Forall(atom, body) => {
                let renamed = Atom {
                    var: self.fresh()?,
                    ..*atom
                };
                with.atoms.push((*atom, self.formula_of(renamed)?));
                let body = self.substitute(body, with)?;
                with.atoms.pop();
                TypeKind::Forall(renamed, body)
            }
            TypeKind::Data {
                data,
                sizes,
                arguments,
                joints,
            } => {
                let joint = |j: &Joint| {
                    Ok(Joint {
                        sum: j.sum.clone(),
                        bound: with.poly(&j.bound)?,
                    })
                };
                TypeKind::Data {
                    data: data.clone(),
                    sizes: with.polys(sizes)?,
                    joints: joints.iter().map(joint).collect::<Result<_>>()?,
                    arguments: self.substitute_all(arguments, with)?,
                }
            }
            TypeKind::Alias {
                alias,
                sizes,
                arguments,
            } => TypeKind::Alias {
                alias: alias.clone(),
                sizes: with.polys(sizes)?,
                arguments: self.substitute_all(arguments, with)?,
            },
        })
    }

    fn substitute_all(&mut self, types: &[Type], with: &mut Substitution) -> Result<Vec<Type>> {
        types.iter().map(|ty| self.substitute(ty, with)).collect()
    }

    fn under<T>(
        &mut self,
        range: &Range,
        with: &mut Substitution,
        inside: impl FnOnce(&mut Self, &mut Substitution) -> Result<T>,
    ) -> Result<(Range, T)> {
        let (bound, outer) = (with.poly(&range.bound)?, with.sizes.len());
        let index = range.index.map(|_| self.fresh()).transpose()?;
        with.sizes.extend(range.index.zip(index.map(Poly::from)));
        let inside = inside(self, with)?;
        with.sizes.truncate(outer);
        Ok((Range { index, bound }, inside))
    }

    /// `ty[value / index]`
    pub(crate) fn at(&mut self, ty: &Type, index: Option<Var>, value: &Poly) -> Result<Type> {
        self.substitute(
            ty,
            &mut Substitution::of_sizes(index.map(|index| (index, value.clone()))),
        )
    }

    /// The formula that is the atom itself.
    pub(crate) fn formula_of(&mut self, atom: Atom) -> Result<Formula> {
        let indices: Vec<Var> = (0..atom.indices)
            .map(|_| self.fresh())
            .collect::<Result<_>>()?;
        let sizes = indices.iter().map(|&index| index.into()).collect();
        let body = Type::new(TypeKind::Atom {
            atom,
            sizes,
            label: Poly::one().into(),
        })?;
        Ok(Formula { indices, body })
    }

    /// `ty[formula / atom]`
    pub(crate) fn put(&mut self, ty: &Type, atom: Atom, formula: Formula) -> Result<Type> {
        self.substitute(
            ty,
            &mut Substitution {
                sizes: Vec::new(),
                atoms: vec![(atom, formula)],
            },
        )
    }

    /// Replaces an alias at the root by what it names.
    pub(crate) fn unfold(&mut self, ty: &Type) -> Result<Type> {
        let TypeKind::Alias {
            alias,
            sizes,
            arguments,
        } = ty.kind()
        else {
            return Ok(ty.clone());
        };
        let mut with = Substitution::of_sizes(
            alias
                .scheme
                .sizes
                .iter()
                .copied()
                .zip(sizes.iter().cloned()),
        );
        for (atom, body) in alias.scheme.atoms.iter().zip(arguments) {
            require(
                !atom.is_data || body.is_data(),
                "a data atom stands for data",
            )?;
            with.atoms.push((
                *atom,
                Formula {
                    indices: Vec::new(),
                    body: body.clone(),
                },
            ));
        }
        self.substitute(&alias.scheme.ty, &mut with)
    }
}

/// For those who build or read derivations. Checking one does not rely on these.
impl Type {
    fn in_new_context(&self, run: impl FnOnce(&mut Context) -> Result<Self>) -> Result<Self> {
        let mut context = Context::new(Calculus::Default);
        context.avoid(self)?;
        run(&mut context)
    }

    /// `[self]{range}`, if that sum exists.
    pub fn labelled(&self, range: &Range) -> Result<Self> {
        self.in_new_context(|context| context.label(self, range))
    }

    /// `self[value / var]`. The value mentions only variables of a derivation and constants.
    pub fn at(&self, var: Var, value: &Poly) -> Result<Self> {
        self.in_new_context(|context| context.at(self, Some(var), value))
    }
}
