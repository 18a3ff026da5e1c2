//! A group as the strategies get it: with its written types resolved, and its shapes found.

use crate::input::{Reading, callees, constants, type_names};
use crate::interface::outline;
use crate::search::Search;
use crate::strategy::Failure;
use crate::{Annotation, Definition, Global, Interface, Outcome, Reason, Reference};
use bllp_kernel::{Calculus, Checked, Derivation, Iteration, Observer, Subject, TermId, Type};
use bllp_shape::{Known, Prepared, Shapes, Source, Target, infer_shapes};
use bllp_solve::{Budget, Stop};
use bllp_syntax::Diagnostic;
use std::sync::Arc;

/// What is asked about a group.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) group: &'a [Definition<'a>],
    pub(crate) calculus: Calculus,
    pub(crate) reading: Reading,
    pub(crate) goal: Goal<'a>,
    /// Results for the same code that calls within the group use; empty for plain recursion.
    pub(crate) earlier: &'a [&'a Checked],
    /// Terms of a single definition that have their `forall`s where these types do.
    pub(crate) outlines: &'a [(TermId, Type)],
    pub(crate) is_cancelled: &'a dyn Fn() -> bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// With each member's interface in the default calculus, under the paper's.
    Interfaces(&'a [Option<Arc<Interface>>]),
    /// The judgements of one member, whatever its `costs` say.
    Explanation(usize),
}

pub(crate) struct Problem<'a> {
    pub(crate) question: Question<'a>,
    budget: Budget<'a>,
    shaped: Result<(Vec<Prepared<'a>>, Shapes), Misfit>,
}

/// Why a group has no shapes, with the errors of its members.
pub(crate) struct Misfit(Reason, Vec<(usize, Box<Diagnostic>)>);

impl<'a> Question<'a> {
    pub(crate) fn new(
        group: &'a [Definition<'a>],
        calculus: Calculus,
        goal: Goal<'a>,
        is_cancelled: &'a dyn Fn() -> bool,
    ) -> Self {
        Self {
            group,
            calculus,
            reading: Reading::Plain,
            goal,
            earlier: &[],
            outlines: &[],
            is_cancelled,
        }
    }

    pub(crate) fn shape(&self) -> Result<(Vec<Prepared<'a>>, Shapes), Misfit> {
        let prepared = self.prepare()?;
        let shapes = infer_shapes(&prepared).map_err(|error| Misfit(Reason::Shape, vec![error]))?;
        Ok((prepared, shapes))
    }

    /// The members, with their written types resolved.
    pub(crate) fn prepare(&self) -> Result<Vec<Prepared<'a>>, Misfit> {
        let (constants, mut prepared, mut errors) =
            (constants(self.group, self.calculus), Vec::new(), Vec::new());
        for (member, own) in self.group.iter().enumerate() {
            let annotations = own
                .annotations
                .iter()
                .map(|(term, own)| (*term, borrowed(own)));
            let globals = own.references.iter().map(|own| self.global(own)).collect();
            let types = type_names(own.types);
            match Prepared::new(
                source(own),
                annotations,
                globals,
                &types,
                self.calculus,
                &constants,
            ) {
                Ok(mut own) => {
                    if let Reading::Indexed(guess) = self.reading {
                        own.read_indexed(guess);
                    }
                    for (term, ty) in self.outlines {
                        own.outline(*term, ty.clone());
                    }
                    prepared.push(own);
                }
                Err(error) => errors.extend(error.map(|error| (member, error))),
            }
        }
        // Recursion under the paper's rules is one fault, however many members share it.
        if self.calculus == Calculus::Paper {
            errors.truncate(1);
        }
        if prepared.len() < self.group.len() {
            return Err(Misfit(
                if errors.is_empty() {
                    Reason::Waits
                } else {
                    Reason::Written
                },
                errors,
            ));
        }
        Ok(prepared)
    }

    fn uses_underived(&self) -> bool {
        let mut references = self.group.iter().flat_map(|own| own.references);
        references.any(|it| matches!(&it.target, Global::Known(known) if known.is_underived()))
    }

    fn global(&self, reference: &'a Reference) -> bllp_shape::Global<'a> {
        let known = |scheme, checked, calculus| {
            Target::Known(Known {
                scheme,
                checked,
                calculus,
            })
        };
        let target = match &reference.target {
            Global::Member(member) => match self.earlier.get(*member) {
                Some(&earlier) => known(earlier.scheme(), Some(earlier), earlier.calculus()),
                None => Target::Member(*member),
            },
            Global::Known(interface) => {
                let interface = interface
                    .in_calculus(self.calculus)
                    .in_reading(self.reading);
                known(
                    interface.scheme(),
                    interface.checked(),
                    interface.calculus(),
                )
            }
            Global::Broken => Target::Broken,
        };
        bllp_shape::Global {
            name: &reference.name,
            target,
        }
    }
}

fn source<'a>(own: &Definition<'a>) -> Source<'a> {
    let Definition {
        name,
        source,
        body,
        spans,
        binder_spans,
        signature,
        costs,
        ..
    } = *own;
    Source {
        name,
        source,
        body,
        spans,
        binder_spans,
        signature,
        costs,
    }
}

fn borrowed(annotation: &Annotation) -> bllp_shape::Annotation<'_> {
    match annotation {
        Annotation::Ascription(ty) => bllp_shape::Annotation::Ascription(ty),
        Annotation::Instantiation(formula) => bllp_shape::Annotation::Instantiation(formula),
    }
}

impl<'a> Problem<'a> {
    pub(crate) fn new(question: Question<'a>) -> Self {
        Self {
            question,
            budget: Budget::new(question.is_cancelled),
            shaped: question.shape(),
        }
    }

    /// Fails if the shapes do not fit, or if the group uses something broken.
    pub(crate) fn search(&'a self) -> Result<Search<'a>, Failure<'a>> {
        let (reason, errors) = match &self.shaped {
            Err(Misfit(reason, errors)) => (*reason, &errors[..]),
            Ok((group, _)) if group.iter().any(|own| own.is_tainted) => (Reason::Waits, &[][..]),
            Ok(_) if self.question.uses_underived() => (Reason::Underived, &[][..]),
            Ok((group, shapes)) => {
                return Ok(Search {
                    problem: self,
                    group,
                    shapes,
                    budget: &self.budget,
                });
            }
        };
        Err(Failure::new(reason, move || {
            let mut outcomes = vec![Outcome::default(); self.question.group.len()];
            if let (Reason::Underived, Ok((_, shapes))) = (reason, &self.shaped) {
                outcomes = crate::verdict::shapes_only(shapes);
            }
            for (member, error) in errors {
                outcomes[*member].error = Some(error.clone());
            }
            outcomes
        }))
    }

    /// The interface of each member that holds only its shape.
    pub(crate) fn outlines(&self) -> Vec<Option<Arc<Interface>>> {
        let Ok((group, shapes)) = &self.shaped else {
            return Vec::new();
        };
        let members = self.question.group.iter().zip(group).zip(&shapes.members);
        let each = members.map(|((own, prepared), shaped)| {
            outline(prepared, own.types, &shapes.table, shaped).map(Arc::new)
        });
        each.collect()
    }

    /// Hands derivations to the kernel.
    pub(crate) fn check(
        &self,
        derivations: &[Derivation],
        iterations: &[Vec<Iteration>],
        observer: &mut dyn Observer,
    ) -> Result<Vec<Checked>, Stop> {
        let Question {
            group,
            calculus,
            reading,
            earlier,
            outlines,
            ..
        } = self.question;
        let callees: Vec<_> = group
            .iter()
            .map(|own| callees(own, calculus, reading))
            .collect();
        let subject = |at: usize| Subject {
            body: group[at].body,
            derivation: &derivations[at],
            callees: &callees[at],
        };
        let subjects: Vec<Subject<'_>> = (0..group.len()).map(subject).collect();
        // The paper's rules refuse `forall`. They are a restriction of the default ones.
        let rules = if outlines.is_empty() {
            calculus
        } else {
            Calculus::Default
        };
        bllp_kernel::check_with(&subjects, iterations, earlier, rules, observer).map_err(
            |refusal| match refusal.reason {
                bllp_kernel::Reason::TooLarge | bllp_kernel::Reason::OutOfWork => {
                    refusal.reason.into()
                }
                _ => Stop::Refused(Box::new(refusal)),
            },
        )
    }
}
