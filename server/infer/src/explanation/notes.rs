//! The side conditions and the silent steps of a judgement, as text.

use super::Explanation;
use bllp_kernel::{Opening, Rule, Split, Term, TermId, TypeKind, Wrapper};
use bllp_poly::{Notation, Poly, Var};

impl Explanation {
    pub(super) fn notes(&self, term: TermId, notation: Notation) -> Vec<String> {
        let poly = |poly: &Poly| poly.show(notation, &|var| self.name(var));
        let formula = |formula: &bllp_kernel::Formula| {
            let used = formula
                .indices
                .iter()
                .any(|&index| formula.body.mentions(bllp_kernel::Name::Size(index)));
            let indices: Vec<String> = formula
                .indices
                .iter()
                .map(|&index| self.name(index))
                .collect();
            format!(
                "@({}{})",
                if used {
                    indices.join(" ") + ". "
                } else {
                    String::new()
                },
                self.show_type(&formula.body, notation)
            )
        };
        let opened = |opening: &Opening| {
            let sum = |sum: &bllp_kernel::Sum| {
                sum.of(|slot| Some((*opening.slots.get(slot)?)?.into()))
                    .unwrap_or_default()
            };
            let bounds = opening.sums.iter().map(|(_, joint)| {
                format!(
                    "{} {} {}",
                    poly(&sum(&joint.sum)),
                    notation.pick("<=", "≤"),
                    poly(&joint.bound)
                )
            });
            bounds.collect::<Vec<_>>().join(", ")
        };
        let step = &self.derivation.steps[term.0 as usize];
        let mut notes =
            match (&step.rule, &self.body[term]) {
                (Rule::Var { at }, _) => vec![format!("entry {}", poly(at))],
                (Rule::Global(instance), _) => instance.formulas.iter().map(formula).collect(),
                (Rule::App { index }, Term::App(function, _)) => {
                    match self.typed(*function).map(|typed| typed.0.kind()) {
                        Some(TypeKind::Arrow { count, .. }) => {
                            vec![format!("{} < {}", self.name(*index), poly(&count.bound))]
                        }
                        _ => Vec::new(),
                    }
                }
                (Rule::Match(cases), _) => {
                    let mut notes: Vec<String> = cases.opening.iter().map(opened).collect();
                    if let Split::Sum { size, parts } = &cases.split {
                        let total = |parts: &Vec<Var>| {
                            parts
                                .iter()
                                .fold(Poly::one(), |sum, &part| &sum + &part.into())
                        };
                        notes.extend(parts.iter().filter(|parts| !parts.is_empty()).map(|parts| {
                            format!("{} = {}", self.name(*size), poly(&total(parts)))
                        }));
                    }
                    notes
                }
                _ => Vec::new(),
            };
        notes.extend(step.wrappers.iter().rev().map(|wrapper| match wrapper {
            Wrapper::Generalize(atom) => format!("for all {}", self.name(atom.var)),
            Wrapper::Instantiate(own) => formula(own),
            Wrapper::Subsume(_) => "by subtyping".to_owned(),
            Wrapper::Open(_, opening) => opened(opening),
        }));
        if let Some(it) = self.iteration(term) {
            let invariant = formula(&bllp_kernel::Formula {
                indices: vec![it.level],
                body: it.invariant.clone(),
            });
            match &it.unrolling {
                None => notes.push(format!("{invariant}, counting down")),
                Some(how) => {
                    let rounds = format!("{} < {}", self.name(how.round), poly(&it.church.size));
                    let again = "as the outermost term, each argument also gives this type";
                    notes.splice(..0, [rounds, invariant, again.to_owned()]);
                }
            }
        }
        notes
    }
}
