//! Instances of other definitions, and the types written inside a body.

use super::Generator;
use super::demand::{Demand, MODELS};
use super::draft::Rule;
use super::terms::{Typed, misshapen};
use crate::types::{Formula, Site, Substitution, Ty};
use bllp_kernel::{Atom, Construct, GlobalId, Name, TermId, Type, TypeKind};
use bllp_poly::Var;
use bllp_report::Call;
use bllp_shape::{Known, Note, Target};
use bllp_solve::{Expr, Kind, Result, Role};
use bllp_written::{Binding, Written, WrittenFormula};

impl Generator<'_> {
    pub(super) fn global(&mut self, term: TermId, name: GlobalId) -> Result<Typed> {
        let mut demand = Demand::of(Construct::Variable);
        let ty = match self.own().target(name) {
            Target::Broken => return misshapen(),
            Target::Known(Known {
                scheme, checked, ..
            }) => {
                let mut with = self.instance(
                    term,
                    &scheme.atoms,
                    scheme
                        .sizes
                        .iter()
                        .map(|&var| (var, !is_size(&scheme.ty, var))),
                )?;
                let Some(checked) = checked else {
                    return Ok((
                        self.types.import(&scheme.ty, &mut with)?,
                        Demand::of(Construct::Assumed),
                    ));
                };
                for (cost, weight) in demand
                    .costs
                    .iter_mut()
                    .zip(MODELS.map(|model| checked.weight(model)))
                {
                    let Some(weight) = weight else {
                        return misshapen();
                    };
                    self.types.system.budget.spend(weight.terms().len())?;
                    match weight
                        .as_constant()
                        .and_then(|constant| u32::try_from(constant).ok())
                    {
                        Some(constant) => cost.constant += u64::from(constant),
                        None => cost.rest = self.types.system.apply_lazily(weight, &with.sizes),
                    }
                }
                self.types.import(&scheme.ty, &mut with)?
            }
            Target::Member(callee) => {
                let (own, first) = (&self.members[callee], self.types.system.next_expr());
                let is_count =
                    |var| matches!(self.types.system.role(var), Some(Role::CountParameter));
                let sizes: Vec<(Var, bool)> = self.types.trace.members[callee]
                    .sizes
                    .iter()
                    .map(|size| (size.0, is_count(size.0)))
                    .collect();
                let (ty, weights, atoms) = (own.ty.clone(), own.weights, own.atoms.clone());
                let with = self.instance(term, &atoms, sizes.into_iter())?;
                for (cost, weight) in demand.costs.iter_mut().zip(weights.into_iter().flatten()) {
                    cost.rest = self.types.system.substitute_visibly(weight, &with.sizes);
                }
                let ty = self.types.substitute(&ty, &with)?;
                let (member, world, exprs) = (
                    self.types.member,
                    self.types.world,
                    first..self.types.system.next_expr(),
                );
                self.types.trace.calls.push(Call {
                    member,
                    term,
                    callee,
                    world,
                    sizes: with.sizes.iter().map(|size| size.1).collect(),
                    exprs,
                });
                ty
            }
        };
        Ok((ty, demand))
    }

    /// Unknowns for the variables of a scheme. Each size comes with whether it is a count.
    fn instance(
        &mut self,
        term: TermId,
        atoms: &[Atom],
        sizes: impl Iterator<Item = (Var, bool)>,
    ) -> Result<Substitution> {
        let mut unknown = |(var, is_count)| {
            (
                var,
                self.types.system.unknown(
                    self.types.world,
                    if is_count { Kind::Count } else { Kind::Size },
                    false,
                ),
            )
        };
        let mut with = Substitution::of_sizes(sizes.map(&mut unknown));
        self.types
            .system
            .budget
            .spend((with.sizes.len() + atoms.len()).pow(2) / 8)?;
        let found = self.shapes.members[self.types.member].instances.get(&term);
        for (at, &atom) in atoms.iter().enumerate() {
            let formula = match found.and_then(|found| found.get(at)) {
                Some(&(_, Some(annotation))) => self.written_formula(annotation, atom)?,
                Some(&(shape, None)) => self.types.decorate_formula(&self.atoms(), shape, atom)?,
                // A call within a group with no signature has the shape of the callee itself.
                None => self.types.decorate_formula(
                    &self.atoms(),
                    self.shapes.table.shape_of(atom),
                    atom,
                )?,
            };
            with.atoms.push((atom, formula));
        }
        let formulas = with.atoms.iter().map(|entry| entry.1.clone()).collect();
        self.set_rule(
            term,
            Rule::Global(formulas, with.sizes.iter().map(|size| size.1).collect()),
        );
        Ok(with)
    }

    pub(super) fn written_formula(&mut self, annotation: usize, atom: Atom) -> Result<Formula> {
        let Note::Instantiation(written) = &self.own().notes[annotation] else {
            return misshapen();
        };
        let (inner, indices) = self.types.formula_indices(atom.indices);
        let body = self.formula_body(written, &indices, &self.types.formula_site(inner))?;
        Ok(Formula { indices, body })
    }

    /// The body of a written formula, with these variables for its indices.
    pub(super) fn formula_body(
        &mut self,
        written: &WrittenFormula,
        indices: &[Var],
        site: &Site,
    ) -> Result<Ty> {
        let bound: Vec<(Var, Expr)> = written
            .indices
            .iter()
            .zip(indices)
            .map(|(&own, &index)| (own, self.types.system.known(index.into())))
            .collect();
        self.annotation(&written.body, &bound, site)
    }

    /// A type written in the body. Its variables that the signature lacks are inferred.
    pub(super) fn annotation(
        &mut self,
        written: &Written,
        indices: &[(Var, Expr)],
        site: &Site,
    ) -> Result<Ty> {
        let (own, atoms, mut env) = (self.own(), self.atoms(), self.member().env.clone());
        env.sizes.extend(indices);
        let mut pending = vec![written];
        while let Some(part) = pending.pop() {
            pending.extend(part.parts());
            let &Written::Variable(at, _) = part else {
                continue;
            };
            let (variable, Some(shape)) = (
                &own.variables.types[at],
                self.shapes.members[self.types.member].variables[at],
            ) else {
                continue;
            };
            match (variable.binding, atoms.of(shape)) {
                (Binding::Flexible, Some(atom)) if variable.indices > 0 => env.bind_atom(at, atom),
                (Binding::Flexible, _) => env.bind_type(
                    at,
                    self.types
                        .decorate_formula(
                            &atoms,
                            shape,
                            Atom {
                                var: Var(0),
                                indices: 0,
                                is_data: false,
                            },
                        )?
                        .body,
                ),
                _ => {}
            }
        }
        self.types
            .elaborate(written, &own.variables, &mut env, site)
    }
}

/// Whether a variable of a type is a size, and not only a count.
fn is_size(ty: &Type, var: Var) -> bool {
    ty.mentions(Name::Size(var))
        && match ty.kind() {
            TypeKind::Arrow {
                argument, result, ..
            } => is_size(argument, var) || is_size(result, var),
            TypeKind::Forall(_, body) => is_size(body, var),
            TypeKind::Atom { sizes, .. } => sizes.iter().any(|size| size.mentions(var)),
            TypeKind::Bot(_) => false,
            _ => true,
        }
}
