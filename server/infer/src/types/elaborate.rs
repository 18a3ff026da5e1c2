//! From a written type to one with unknowns in its holes.

use super::{Fill, Hole, Joint, Range, Site, Ty, TyKind, Types};
use bllp_kernel::{Atom, Calculus};
use bllp_poly::{Poly, Var};
use bllp_report::StatedAt;
use bllp_solve::{Expr, Kind, Result, Role, World};
use bllp_syntax::Span;
use bllp_written::{Binding, Count, Stated, StatedRange, Variables, Written};
use std::rc::Rc;

/// What the variables of an item's written types stand for.
#[derive(Clone, Default)]
pub(crate) struct Env {
    pub(crate) sizes: Vec<(Var, Expr)>,
    types: Vec<(usize, Meaning)>,
}

#[derive(Clone)]
enum Meaning {
    Atom(Atom),
    Type(Ty),
}

impl Env {
    pub(crate) fn bind_atom(&mut self, variable: usize, atom: Atom) {
        self.types.push((variable, Meaning::Atom(atom)));
    }

    pub(crate) fn bind_type(&mut self, variable: usize, ty: Ty) {
        self.types.push((variable, Meaning::Type(ty)));
    }
}

impl Types<'_> {
    /// Gives each free size variable of an item its meaning.
    pub(crate) fn declare_sizes(&mut self, variables: &Variables, root: World, env: &mut Env) {
        for (at, (name, binding)) in variables.sizes.iter().enumerate() {
            self.parameters.reserved.insert(name.clone());
            let value = match binding {
                Binding::Universal => {
                    let var = self.system.var(root, Role::Parameter, name.clone());
                    self.parameters.declare(var, name.clone());
                    self.system.known(var.into())
                }
                Binding::Flexible => self.system.unknown(root, Kind::Size, false),
                _ => continue,
            };
            env.sizes.push((Var(at as u32), value));
        }
    }

    pub(crate) fn elaborate(
        &mut self,
        written: &Written,
        variables: &Variables,
        env: &mut Env,
        site: &Site,
    ) -> Result<Ty> {
        self.system.budget.spend(4)?;
        Ok(Rc::new(match written {
            Written::Int | Written::Value(_) | Written::Member(_) => TyKind::Int,
            Written::Bot => return Ok(self.bot(Expr::ONE)),
            Written::Variable(at, sizes) => match env
                .types
                .iter()
                .rfind(|entry| entry.0 == *at)
                .map(|entry| entry.1.clone())
            {
                Some(Meaning::Atom(atom)) => {
                    let sizes = (0..atom.indices.into())
                        .map(|at| self.size(sizes.get::<usize>(at), env, site))
                        .collect();
                    TyKind::Atom {
                        atom,
                        sizes,
                        label: Expr::ONE.into(),
                    }
                }
                Some(Meaning::Type(ty)) => return Ok(ty),
                None => TyKind::Int,
            },
            Written::Arrow(count, argument, result) => {
                let (inner, is_hole) = (self.argument_site(site), matches!(count, Count::Hole));
                let (count, argument) = match count {
                    Count::Stated(range) => {
                        self.under(range, env, site, &inner, |this, env, inner| {
                            this.elaborate(argument, variables, env, inner)
                        })?
                    }
                    Count::Once(span) => (
                        self.once(*span, site).into(),
                        self.elaborate(argument, variables, env, &inner)?,
                    ),
                    Count::Hole => (
                        self.fill(site, Hole::Count).into(),
                        self.elaborate(argument, variables, env, &inner)?,
                    ),
                };
                let mut ty = self.elaborate(result, variables, env, site)?;
                // How often the result is reached is one more count that `->` leaves open.
                if is_hole
                    && matches!(
                        (&**result, &*ty),
                        (
                            Written::Variable(..),
                            TyKind::Atom {
                                atom: Atom { is_data: false, .. },
                                ..
                            }
                        )
                    )
                {
                    let label = self.fill(site, Hole::Label);
                    ty = self.label(&ty, label.into())?;
                }
                TyKind::Arrow {
                    count,
                    argument,
                    result: ty,
                }
            }
            Written::Labelled(body, range) => {
                let (label, ty) = self.under(range, env, site, site, |this, env, inner| {
                    this.elaborate(body, variables, env, inner)
                })?;
                if label.index.is_some()
                    && !body.has_holes(variables)
                    && self.system.as_known(label.bound).is_some()
                {
                    // The kernel sees only the result, so ask it now whether this sum exists.
                    let range = self.export_range(&label)?;
                    self.export(&ty)?.labelled(&range)?;
                    self.exported.clear();
                }
                return self.label(&ty, label);
            }
            Written::Returns(body) => {
                let (ty, returns) = (
                    self.elaborate(body, variables, env, site)?,
                    self.fill(site, Hole::Returns),
                );
                return self.label(&ty, returns.into());
            }
            Written::Forall(at, body) => {
                let atom =
                    self.fresh_atom(variables.types[*at].indices, variables.types[*at].is_data);
                env.bind_atom(*at, atom);
                TyKind::Forall(atom, self.elaborate(body, variables, env, site)?)
            }
            Written::Data {
                data,
                sizes,
                arguments,
                joints,
            } => {
                let has_holes = joints.is_empty() && written.has_holes(variables);
                let joints: Vec<Joint> = joints
                    .iter()
                    .map(|(sum, bound)| Joint {
                        sum: sum.clone(),
                        bound: self.size(Some(bound), env, site),
                    })
                    .collect();
                let sizes: Vec<Expr> = sizes
                    .iter()
                    .map(|size| self.size(size.as_ref(), env, site))
                    .collect();
                let arguments: Vec<Ty> = arguments
                    .iter()
                    .map(|ty| self.elaborate(ty, variables, env, &site.inside(data)))
                    .collect::<Result<_>>()?;
                let joints = if has_holes {
                    self.unknown_joints(data, &arguments, site)
                } else {
                    joints
                };
                TyKind::Data {
                    data: data.clone(),
                    sizes,
                    arguments,
                    joints,
                }
            }
            Written::Alias {
                alias,
                sizes,
                arguments,
            } => {
                let variances = self.variances(alias);
                let sizes = sizes
                    .iter()
                    .zip(&variances.sizes)
                    .map(|(size, variance)| {
                        self.size(size.as_ref(), env, &site.seen_through(*variance))
                    })
                    .collect();
                let arguments = arguments
                    .iter()
                    .zip(&variances.arguments)
                    .map(|(ty, variance)| {
                        self.elaborate(ty, variables, env, &site.seen_through(*variance))
                    });
                TyKind::Alias {
                    alias: alias.clone(),
                    sizes,
                    arguments: arguments.collect::<Result<_>>()?,
                }
            }
            Written::Holes(holes, body) => {
                for &hole in holes {
                    env.sizes.push((hole, self.fill(site, Hole::Size)));
                }
                return self.elaborate(body, variables, env, site);
            }
        }))
    }

    fn under(
        &mut self,
        range: &StatedRange,
        env: &mut Env,
        site: &Site,
        inner: &Site,
        inside: impl FnOnce(&mut Self, &mut Env, &Site) -> Result<Ty>,
    ) -> Result<(Range, Ty)> {
        let bound = self.written_poly(&range.bound, env, site, Kind::Count);
        let Some(written) = range.index else {
            return Ok((bound.into(), inside(self, env, inner)?));
        };
        let (inner, index) = self.indexed_site(inner, bound);
        env.sizes.push((written, self.system.known(index.into())));
        Ok((
            Range {
                index: Some(index),
                bound,
            },
            inside(self, env, &inner)?,
        ))
    }

    fn size(&mut self, size: Option<&Stated>, env: &Env, site: &Site) -> Expr {
        match size {
            Some(stated) => self.written_poly(stated, env, site, Kind::Size),
            None => self.fill(site, Hole::Size),
        }
    }

    fn written_poly(&mut self, stated: &Stated, env: &Env, site: &Site, kind: Kind) -> Expr {
        let value = self.system.apply(&stated.poly, &env.sizes);
        match (stated.span, self.system.as_known(value).cloned()) {
            (Some(span), Some(poly)) => self.remember(
                poly,
                StatedAt {
                    member: self.member,
                    span,
                    is_implicit: false,
                },
                site,
                kind,
            ),
            _ => value,
        }
    }

    fn once(&mut self, argument: Option<Span>, site: &Site) -> Expr {
        match argument.filter(|_| self.calculus == Calculus::Default) {
            Some(span) => self.remember(
                Poly::one(),
                StatedAt {
                    member: self.member,
                    span,
                    is_implicit: true,
                },
                site,
                Kind::Count,
            ),
            None => Expr::ONE,
        }
    }

    fn remember(&mut self, poly: Poly, at: StatedAt, site: &Site, kind: Kind) -> Expr {
        let mut expr = self.system.stated(poly);
        if let (Fill::Unknown(world) | Fill::Visible(world), true) =
            (site.here, self.loosened.contains(&(at.member, at.span)))
        {
            expr = self.system.unknown(world, kind, true);
        }
        self.trace.stated.push((expr, at));
        expr
    }
}
