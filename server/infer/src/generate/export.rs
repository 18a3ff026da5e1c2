//! Puts the solution into the annotations, which makes the derivation for the kernel.

use super::draft::{Iteration, Join, Opening, Rule, Split, Step, Wrapper};
use super::{Generator, MODELS};
use crate::types::{Ty, TyKind, Types};
use bllp_kernel::{self as kernel, Body, Derivation, Resource, Term, TermId};
use bllp_solve::{Expr, Result};
use rustc_hash::FxHashSet;

struct Exporter<'a, 'b> {
    types: &'a mut Types<'b>,
    /// The resources whose types still depend on their index in the solution.
    indexed: FxHashSet<Resource>,
}

impl Generator<'_> {
    pub(crate) fn export(&mut self, member: usize) -> Result<(Derivation, Vec<kernel::Iteration>)> {
        let own = &self.members[member];
        let mut exporter = Exporter {
            types: &mut self.types,
            indexed: FxHashSet::default(),
        };
        let (steps, iterations) = exporter.steps(&own.steps, self.group[member].definition.body)?;
        let claims = own
            .weights
            .map(|weights| exporter.weights(&weights))
            .transpose()?
            .unwrap_or_default();
        let sizes = self.types.trace.members[member]
            .sizes
            .iter()
            .map(|size| size.0)
            .collect();
        let derivation = Derivation {
            scheme: kernel::Scheme {
                atoms: own.atoms.clone(),
                sizes,
                ty: self.types.export(&own.ty)?,
            },
            claims,
            steps,
        };
        Ok((derivation, iterations))
    }
}

impl Exporter<'_, '_> {
    fn steps(
        &mut self,
        drafts: &[Step],
        body: &Body,
    ) -> Result<(Vec<kernel::Step>, Vec<kernel::Iteration>)> {
        let (mut steps, mut iterations) = (Vec::with_capacity(drafts.len()), Vec::new());
        // A binder comes after the terms in its scope, and the joins among those need to know about it.
        for (at, draft) in drafts.iter().enumerate().rev() {
            steps.push(self.step(draft, &body.terms[at])?);
            if let Some(it) = &draft.iteration {
                iterations.push(self.iteration(it, TermId(at as u32), body)?);
            }
        }
        steps.reverse();
        Ok((steps, iterations))
    }

    fn iteration(
        &mut self,
        it: &Iteration,
        term: TermId,
        body: &Body,
    ) -> Result<kernel::Iteration> {
        let mut unrolling = None;
        if let Some(how) = &it.unrolling {
            // A binder may be indexed in one of its two typings only.
            let around = self.indexed.clone();
            let (outermost, nested) = self.steps(&how.outermost, body)?;
            self.indexed = around;
            unrolling = Some(kernel::Unrolling {
                round: how.round,
                gap: how.gap,
                rest: how.rest,
                step: self.join(&how.step)?,
                base: self.join(&how.base)?,
                outermost,
                nested,
            });
        }
        let mut inputs = |inputs: &[(Expr, Ty)]| -> Result<Vec<_>> {
            let input = |(count, ty): &(Expr, Ty)| {
                Ok((self.types.system.value(*count)?, self.types.export(ty)?))
            };
            inputs.iter().map(input).collect()
        };
        Ok(kernel::Iteration {
            term,
            church: kernel::Church {
                before: inputs(&it.church.before)?,
                after: inputs(&it.church.after)?,
                size: self.types.system.value(it.church.size)?,
                returns: self.types.system.value(it.church.returns)?,
                is_base_first: it.church.is_base_first,
            },
            level: it.level,
            invariant: self.types.export(&it.invariant)?,
            unrolling,
        })
    }

    fn step(&mut self, step: &Step, term: &Term) -> Result<kernel::Step> {
        let rule = match &step.rule {
            Rule::Plain => kernel::Rule::Plain,
            Rule::Var(at) => kernel::Rule::Var {
                at: self.types.system.value(*at)?,
            },
            Rule::App(index) => kernel::Rule::App { index: *index },
            Rule::Name(starts) => kernel::Rule::Name {
                starts: self.types.export_all(starts)?,
            },
            Rule::Lambda(ty) => kernel::Rule::Lambda(self.binder(term, ty)?),
            Rule::Mu(ty) => kernel::Rule::Mu(self.binder(term, ty)?),
            Rule::Construct(ty, parts) => kernel::Rule::Construct {
                ty: self.types.export(ty)?,
                parts: self.types.export_all(parts)?,
            },
            Rule::Global(formulas, sizes) => {
                let formulas = formulas
                    .iter()
                    .map(|formula| self.types.export_formula(formula))
                    .collect::<Result<_>>()?;
                kernel::Rule::Global(kernel::Instance {
                    formulas,
                    sizes: self.types.export_all(sizes)?,
                })
            }
            Rule::Match(cases) => {
                let (opening, split, join) = &**cases;
                let split = match split {
                    Split::Each(part) => kernel::Split::Each(self.types.system.value(*part)?),
                    Split::Sum(size, parts) => kernel::Split::Sum {
                        size: *size,
                        parts: parts.clone(),
                    },
                };
                let opening = opening
                    .as_ref()
                    .map(|opening| self.opening(opening))
                    .transpose()?;
                kernel::Rule::Match(Box::new(kernel::Cases {
                    opening,
                    split,
                    join: self.join(join)?,
                }))
            }
        };
        let wrapper = |wrapper: &Wrapper| {
            Ok(match wrapper {
                Wrapper::Generalize(atom) => kernel::Wrapper::Generalize(*atom),
                Wrapper::Instantiate(formula) => {
                    kernel::Wrapper::Instantiate(self.types.export_formula(formula)?)
                }
                Wrapper::Subsume(ty) => kernel::Wrapper::Subsume(self.types.export(ty)?),
                Wrapper::Open(binder, opening) => {
                    kernel::Wrapper::Open(*binder, Box::new(self.opening(opening)?))
                }
            })
        };
        Ok(kernel::Step {
            wrappers: step
                .wrappers
                .iter()
                .rev()
                .map(wrapper)
                .collect::<Result<_>>()?,
            rule,
        })
    }

    /// Exports the type of a `\` or a `mu`, and notes which of its positions are indexed.
    fn binder(&mut self, term: &Term, ty: &Ty) -> Result<kernel::Type> {
        let (binder, positions) = match term {
            Term::Lambda(binder, _) => (*binder, 1),
            Term::Mu(binder, _) => (*binder, usize::MAX),
            _ => return self.types.export(ty),
        };
        let (mut rest, mut position) = (ty.clone(), 0);
        while position < positions {
            rest = self.types.unfold(&rest)?;
            if let TyKind::Forall(_, body) = &*rest {
                rest = body.clone();
                continue;
            }
            if let kernel::TypeKind::Arrow { count: range, .. }
            | kernel::TypeKind::Atom { label: range, .. } = self.types.export(&rest)?.kind()
            {
                self.indexed
                    .extend(range.index.map(|_| Resource { binder, position }));
            }
            let TyKind::Arrow { result, .. } = &*rest else {
                break;
            };
            (rest, position) = (result.clone(), position + 1);
        }
        self.types.export(ty)
    }

    fn weights(&mut self, weights: &[Expr; 3]) -> Result<kernel::Weights> {
        let mut exported = kernel::Weights::default();
        for (model, &weight) in MODELS.into_iter().zip(weights) {
            exported[model as usize] = Some(self.types.system.value(weight)?);
        }
        Ok(exported)
    }

    fn join(&mut self, join: &Join) -> Result<kernel::Join> {
        let mut uses = Vec::with_capacity(join.uses.len());
        for &(resource, start, count) in &join.uses {
            let start = start
                .filter(|_| self.indexed.contains(&resource))
                .map(|start| self.types.system.value(start));
            uses.push((
                resource,
                start.transpose()?,
                self.types.system.value(count)?,
            ));
        }
        Ok(kernel::Join {
            ty: self.types.export(&join.ty)?,
            weights: self.weights(&join.weights)?,
            uses,
        })
    }

    fn opening(&mut self, opening: &Opening) -> Result<kernel::Opening> {
        let mut sums = Vec::new();
        for (var, joint) in &opening.sums {
            sums.push((
                *var,
                kernel::Joint {
                    sum: joint.sum.clone(),
                    bound: self.types.system.value(joint.bound)?,
                },
            ));
        }
        Ok(kernel::Opening {
            slots: opening.slots.clone(),
            sums,
            join: self.join(&opening.join)?,
        })
    }
}
