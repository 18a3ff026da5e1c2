//! The inequalities of constructors, `let!` and `match`.

use super::demand::{Branch, Demand};
use super::draft::{Join, Rule, Split};
use super::open::has_joints;
use super::terms::{Typed, misshapen};
use super::{Binding, Generator};
use crate::types::{Hole, Site, Ty, TyKind};
use bllp_kernel::{Arm, BinderId, Construct, Constructor, Data, Field, FieldSize, Pattern, TermId};
use bllp_poly::{Poly, Var};
use bllp_shape::Form;
use bllp_solve::{Bindings, Expr, Kind, Result, Role};
use std::rc::Rc;
use std::sync::Arc;

impl Generator<'_> {
    pub(super) fn construct(
        &mut self,
        term: TermId,
        constructor: &Constructor,
        fields: &[TermId],
    ) -> Result<Typed> {
        let Form::Data(data, shapes) = self
            .shapes
            .table
            .form(self.shapes.members[self.types.member].terms[term.0 as usize])
        else {
            return misshapen();
        };
        let (site, is_recursive) = (Site::local(self.types.world), data.decl().is_recursive);
        let mut sizes: Vec<Expr> = (0..data.decl().sizes)
            .map(|at| {
                if at == 0 && is_recursive {
                    Expr::ZERO
                } else {
                    self.types.fill(&site, Hole::Size)
                }
            })
            .collect();
        let arguments: Vec<Ty> = shapes
            .iter()
            .map(|&shape| {
                self.types
                    .decorate(&self.atoms(), shape, &site.inside(data))
            })
            .collect::<Result<_>>()?;
        let (mut parts, mut demand) = (
            Vec::new(),
            Demand::of(Construct::Constructor {
                fields: fields.len(),
            }),
        );
        for (&part, field) in fields.iter().zip(&constructor.decl().fields) {
            let typed = self.term(part, None)?;
            let size = match field {
                Field::Member(_) => typed.0.slot(0),
                _ => field.is_recursive().then(|| {
                    self.types
                        .system
                        .unknown(self.types.world, Kind::Size, false)
                }),
            };
            parts.extend(size);
            let wanted = field_type(
                field,
                (data, &sizes, &arguments),
                size.unwrap_or(Expr::ZERO),
            );
            let more = self.fit(part, typed, Some(&wanted))?.1;
            demand = self.then(demand, more)?;
        }
        if !parts.is_empty() {
            sizes[0] = parts
                .iter()
                .fold(Expr::ONE, |sum, &part| self.types.system.add(sum, part));
        }
        let ty = Rc::new(TyKind::Data {
            data: data.clone(),
            sizes,
            arguments,
            joints: Vec::new(),
        });
        self.set_rule(term, Rule::Construct(ty.clone(), parts));
        Ok((ty, demand))
    }

    pub(super) fn let_strict(
        &mut self,
        term: TermId,
        binder: BinderId,
        bound: TermId,
        body: TermId,
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let (value, first) = self.term(bound, None)?;
        self.bind(binder, Binding::Value(value));
        let (ty, rest) = self.with_values(term, &[binder], body, expected)?;
        Ok((ty, self.then(first, rest)?.charged(Construct::Match)))
    }

    pub(super) fn match_(
        &mut self,
        term: TermId,
        scrutinee: TermId,
        arms: &[Arm],
        expected: Option<&Ty>,
    ) -> Result<Typed> {
        let (value, first) = self.term(scrutinee, None)?;
        let (opening, cases, (ty, joined)) = if has_joints(&value) {
            let mut cases = None;
            let (opening, typed) = self.open(term, &value, arms, |this, opened, motive| {
                let (split, join, typed) = this.arms(term, opened, arms, Some(motive))?;
                cases = Some((split, join));
                Ok(typed.1)
            })?;
            (Some(opening), cases, self.fit(term, typed, expected)?)
        } else {
            let (split, join, typed) = self.arms(term, value, arms, expected)?;
            (None, Some((split, join)), typed)
        };
        let Some((split, join)) = cases else {
            return misshapen();
        };
        self.set_rule(term, Rule::Match(Box::new((opening, split, join))));
        Ok((ty, self.then(first, joined)?.charged(Construct::Match)))
    }

    fn arms(
        &mut self,
        term: TermId,
        mut value: Ty,
        arms: &[Arm],
        expected: Option<&Ty>,
    ) -> Result<(Split, Join, Typed)> {
        let outer = self.types.world;
        let (mut split, export) = self.choose_split(&value, arms)?;
        if let Some(&(size, _)) = export.first() {
            value = value.with_slot(0, self.types.system.known(size.into()));
        }
        let (home, motive) = (
            self.types.world,
            self.expected_or_fresh(term, expected.filter(|_| export.is_empty()))?,
        );
        let mut branches = Vec::new();
        for arm in arms {
            let mut vars = Vec::new();
            let binders = match &arm.pattern {
                Pattern::Any(binder) => {
                    self.bind(*binder, Binding::Value(value.clone()));
                    std::slice::from_ref(binder)
                }
                Pattern::Constructor(constructor, binders) => {
                    vars = self.bind_fields(&value, constructor, binders, &split)?;
                    binders
                }
            };
            if let Split::Sum(_, parts) = &mut split {
                parts.push(vars);
            }
            let demand = self.with_values(term, binders, arm.body, Some(&motive))?.1;
            branches.push(Branch {
                term: arm.body,
                world: std::mem::replace(&mut self.types.world, home),
                demand,
            });
        }
        self.types.term = term;
        let (join, demand) = self.join(motive.clone(), branches, &export)?;
        self.types.world = outer;
        let ty = self.types.at(
            &motive,
            export.first().map(|entry| entry.0),
            export.first().map_or(Expr::ZERO, |entry| entry.1),
        )?;
        Ok((split, join, self.fit(term, (ty, demand), expected)?))
    }

    /// Refines the scrutinee's size if it is a variable. Otherwise it enters a scope with a new
    /// variable for it, and returns what to put for that afterwards.
    fn choose_split(&mut self, value: &Ty, arms: &[Arm]) -> Result<(Split, Bindings)> {
        let recursive = |arm: &Arm| match &arm.pattern {
            Pattern::Constructor(constructor, _) => constructor
                .decl()
                .fields
                .iter()
                .filter(|field| field.is_recursive())
                .count(),
            Pattern::Any(_) => 0,
        };
        let (system, most) = (
            &mut self.types.system,
            arms.iter().map(recursive).max().unwrap_or(0),
        );
        let Some(size) = value.slot(0).filter(|_| most > 0) else {
            return Ok((Split::Each(Expr::ZERO), Bindings::default()));
        };
        if let Some(known) = system
            .as_known(size)
            .map(|known| system.normalize(known, self.types.world))
            .transpose()?
        {
            if let Some(var) = known
                .as_var()
                .filter(|&var| !matches!(system.role(var), Some(Role::Index(_))))
            {
                return Ok((Split::Sum(var, Vec::new()), Bindings::default()));
            }
            if most == 1 && Poly::one().is_below(&known) {
                return Ok((
                    Split::Each(system.known(known.excess_over(&Poly::one()))),
                    Bindings::default(),
                ));
            }
        }
        self.types.world = system.world(Some(self.types.world));
        let var = system.var(self.types.world, Role::Local(Some(size)), "n".into());
        Ok((Split::Sum(var, Vec::new()), [(var, size)].into()))
    }

    /// Enters the scope of an arm. Returns the variables for the sizes of its recursive fields.
    fn bind_fields(
        &mut self,
        value: &Ty,
        constructor: &Constructor,
        binders: &[BinderId],
        split: &Split,
    ) -> Result<Vec<Var>> {
        let TyKind::Data {
            data,
            sizes,
            arguments,
            ..
        } = &**value
        else {
            return misshapen();
        };
        let (mut vars, mut total, fields) = (Vec::new(), Poly::one(), &constructor.decl().fields);
        if matches!(split, Split::Sum(..)) && fields.iter().any(Field::is_recursive) {
            self.types.world = self.types.system.world(Some(self.types.world));
        }
        for (&binder, field) in binders.iter().zip(fields) {
            let part = match split {
                Split::Sum(size, _) if field.is_recursive() => {
                    let (name, system) = (self.size_name(binder), &mut self.types.system);
                    let var = system.var(
                        self.types.world,
                        Role::Local(system.role(*size).and_then(Role::bound)),
                        name,
                    );
                    vars.push(var);
                    total += &var.into();
                    system.known(var.into())
                }
                Split::Each(part) => *part,
                Split::Sum(..) => Expr::ZERO,
            };
            self.bind(
                binder,
                Binding::Value(field_type(field, (data, sizes, arguments), part)),
            );
        }
        if let (Split::Sum(size, _), false) = (split, vars.is_empty()) {
            self.types.system.equate(self.types.world, *size, total);
        }
        Ok(vars)
    }

    pub(super) fn size_name(&self, binder: BinderId) -> Arc<str> {
        let name = &self.own().definition.body.binders[binder.0 as usize];
        if &**name == "_" {
            "m".into()
        } else {
            name.clone()
        }
    }
}

fn field_type(field: &Field, owner: (&Data, &[Expr], &[Ty]), part: Expr) -> Ty {
    let (data, sizes, arguments) = match field {
        Field::Int => return Rc::new(TyKind::Int),
        Field::Parameter(at) => return owner.2[*at].clone(),
        Field::Member(member) => (
            owner.0.member(*member).unwrap_or_else(|| owner.0.clone()),
            [&[part], &owner.1[1..]].concat(),
            owner.2.to_vec(),
        ),
        Field::Data(data, sizes, fields) => {
            let size = |size: &FieldSize| {
                if let FieldSize::Size(at) = size {
                    owner.1[*at]
                } else {
                    part
                }
            };
            (
                data.clone(),
                sizes.iter().map(size).collect(),
                fields
                    .iter()
                    .map(|field| field_type(field, owner, part))
                    .collect(),
            )
        }
    };
    Rc::new(TyKind::Data {
        data,
        sizes,
        arguments,
        joints: Vec::new(),
    })
}
