//! Inference for one group of definitions, from their text to their outcomes.

use crate::budget::Budget;
use crate::explanation::Record;
use crate::interface::{Evidence, Names};
use crate::prepare::{Prepared, Target};
use crate::print::type_variable_names;
use crate::search::{Attempt, Found, Search};
use crate::shape::{Shapes, infer_shapes};
use crate::solve::Stop;
use crate::unsigned::Unsigned;
use crate::{Cancelled, Definition, Explanation, Global, Interface, Outcome, report};
use bllp_kernel::{Calculus, GlobalId, Name, Wrapper};
use bllp_syntax::Diagnostic;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Infers one strongly connected component of the call graph: one outcome for each member.
/// At most one member gets an error for one fault. Needs a large stack (256 MiB).
pub fn infer(
    group: &[Definition<'_>],
    calculus: Calculus,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>, Cancelled> {
    if calculus == Calculus::Default {
        return infer_default(group, is_cancelled);
    }
    let twins: Vec<Option<Arc<Interface>>> =
        infer_with(group, Calculus::Default, &[], is_cancelled)?
            .into_iter()
            .map(|outcome| outcome.interface)
            .collect();
    let mut outcomes = infer_with(group, calculus, &twins, is_cancelled)?;
    for (outcome, twin) in outcomes.iter_mut().zip(twins) {
        if let (Some(error), Some(_)) = (&mut outcome.error, twin) {
            error.notes.push("this definition types only in the default calculus, which has a count on each arrow: remove `calculus paper` to use it".to_owned());
        }
    }
    Ok(outcomes)
}

fn infer_default(
    group: &[Definition<'_>],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>, Cancelled> {
    let infer = |group: &[Definition<'_>]| infer_with(group, Calculus::Default, &[], is_cancelled);
    let code = |outcomes: &[Outcome]| {
        outcomes
            .iter()
            .find_map(|outcome| Some(outcome.error.as_ref()?.code))
    };
    let signed = infer(group)?;
    let Some(first @ ("no-bound" | "count-exceeded" | "size-exceeded")) = code(&signed) else {
        return Ok(signed);
    };
    let Some(unsigned) = Unsigned::new(group, infer)? else {
        return Ok(signed);
    };
    let again = infer(&unsigned.apply(group))?;
    // If the recursion has a bound after all, what is left to report is the signature.
    Ok(if first == "no-bound" || code(&again).is_none() {
        again
    } else {
        signed
    })
}

fn infer_with(
    group: &[Definition<'_>],
    calculus: Calculus,
    twins: &[Option<Arc<Interface>>],
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>, Cancelled> {
    let mut outcomes = vec![Outcome::default(); group.len()];
    let (prepared, shapes) = match shape(group, calculus) {
        Ok(shaped) => shaped,
        Err(errors) => {
            errors
                .into_iter()
                .for_each(|(member, error)| outcomes[member].error = Some(error));
            return Ok(outcomes);
        }
    };
    if prepared.iter().any(|own| own.is_tainted) {
        return Ok(outcomes);
    }
    let budget = Budget::new(is_cancelled);
    let search = Search {
        group: &prepared,
        shapes: &shapes,
        budget: &budget,
    };
    let mut attempt = search.run();
    let failure = match std::mem::replace(&mut attempt.result, Err(Stop::Cancelled)) {
        Err(Stop::Cancelled) => return Err(Cancelled),
        Err(stop) => report::failure(&search, &mut attempt, &stop),
        Ok(found) => {
            let interface = |member: usize| {
                let evidence = Evidence::Checked(Box::new(found.checked[member].clone()));
                Interface::new(
                    evidence,
                    names(&attempt, member),
                    calculus,
                    twins.get(member).cloned().flatten(),
                )
            };
            let interfaces: Vec<Interface> = (0..group.len()).map(interface).collect();
            let explain = |member| explanation(&search, &attempt, &found, member);
            match interfaces.iter().enumerate().find_map(|(member, own)| {
                report::broken_cost(&prepared[member], own, &|| explain(member))
                    .map(|error| (member, error))
            }) {
                Some((member, error)) => report::Failure {
                    member,
                    error,
                    entered: None,
                },
                None => {
                    return Ok(interfaces
                        .into_iter()
                        .map(|own| Outcome {
                            interface: Some(Arc::new(own)),
                            ..Outcome::default()
                        })
                        .collect());
                }
            }
        }
    };
    if is_cancelled() {
        return Err(Cancelled);
    }
    for (outcome, shaped) in outcomes.iter_mut().zip(&shapes.members) {
        outcome.shape =
            Some(shapes.table.printer().show(shaped.shape)).filter(|text| !text.ends_with('…'));
    }
    outcomes[failure.member].error = Some(Box::new(failure.error));
    outcomes[failure.member].entered = failure.entered;
    Ok(outcomes)
}

/// Infers the group again and keeps the judgements of one member. None if it has no bound.
pub fn explain(group: &[Definition<'_>], member: usize, calculus: Calculus) -> Option<Explanation> {
    explain_with(group, member, calculus).or_else(|| {
        let unsigned =
            Unsigned::new(group, |group| infer_with(group, calculus, &[], &|| false)).ok()??;
        explain_with(&unsigned.apply(group), member, calculus)
    })
}

fn explain_with(
    group: &[Definition<'_>],
    member: usize,
    calculus: Calculus,
) -> Option<Explanation> {
    let (prepared, shapes) = shape(group, calculus)
        .ok()
        .filter(|(prepared, _)| member < prepared.len())?;
    let budget = Budget::new(&|| false);
    let search = Search {
        group: &prepared,
        shapes: &shapes,
        budget: &budget,
    };
    let attempt = prepared
        .iter()
        .all(|own| !own.is_tainted)
        .then(|| search.run())?;
    explanation(&search, &attempt, attempt.result.as_ref().ok()?, member)
}

type Errors = Vec<(usize, Box<Diagnostic>)>;

fn shape<'a>(
    group: &[Definition<'a>],
    calculus: Calculus,
) -> Result<(Vec<Prepared<'a>>, Shapes), Errors> {
    let (mut prepared, mut errors) = (Vec::new(), Errors::new());
    let known = group
        .iter()
        .flat_map(|own| own.references)
        .filter_map(|reference| {
            if let Global::Known(known) = &reference.target {
                Some(known)
            } else {
                None
            }
        });
    let mut constants: Vec<Name> = known
        .flat_map(|known| known.in_calculus(calculus).constants())
        .copied()
        .collect();
    constants.sort_unstable();
    constants.dedup();
    for (member, &definition) in group.iter().enumerate() {
        match Prepared::new(definition, calculus, &constants) {
            Ok(own) => prepared.push(own),
            // Recursion under the paper's rules is one fault, however many members share it.
            Err(Some(error)) if error.code == "outside-calculus" && !errors.is_empty() => {}
            Err(error) => errors.extend(error.map(|error| (member, error))),
        }
    }
    if prepared.len() < group.len() {
        return Err(errors);
    }
    let shapes = infer_shapes(&prepared).map_err(|error| vec![error])?;
    Ok((prepared, shapes))
}

/// The names of a member's parameters and universal variables.
fn names(attempt: &Attempt<'_>, member: usize) -> Names {
    let generator = &attempt.generator;
    let (own, table) = (&generator.group[member], &generator.shapes.table);
    let mut variables = generator.members[member].sizes.clone();
    let written = own
        .variables
        .types
        .iter()
        .map(|variable| variable.name.clone());
    let mut taken: FxHashSet<Arc<str>> = variables
        .iter()
        .map(|entry| entry.1.clone())
        .chain(written)
        .chain(own.constant_names())
        .collect();
    let mut invented = [false, true].map(type_variable_names);
    for &id in &generator.shapes.members[member].atoms {
        let atom = table.atom(id);
        // In a `head` weight, a type variable and a size must not look alike.
        let stated = table
            .atom_name(id)
            .filter(|name| variables.iter().all(|entry| entry.1 != **name))
            .cloned();
        let is_free = |name: &Arc<str>| {
            own.definition.types.lookup(name).is_none() && taken.insert(name.clone())
        };
        variables.push((
            atom.var,
            stated
                .or_else(|| invented[usize::from(atom.is_data)].find(is_free))
                .unwrap_or_default(),
        ));
    }
    Names {
        variables,
        parameters: own
            .parameters()
            .map(|binder| own.definition.body.binders[binder.0 as usize].clone())
            .collect(),
    }
}

fn explanation(
    search: &Search<'_>,
    attempt: &Attempt<'_>,
    found: &Found,
    member: usize,
) -> Option<Explanation> {
    let (own, derivation) = (&search.group[member], found.derivations[member].clone());
    let mut record = Record::new(member, own.definition.body);
    let checked = search
        .check(&found.derivations, &mut record)
        .ok()?
        .swap_remove(member);
    let mut names = names(attempt, member);
    let mut taken: FxHashSet<Arc<str>> = names
        .variables
        .iter()
        .map(|entry| entry.1.clone())
        .chain(own.constant_names())
        .collect();
    names
        .variables
        .extend(attempt.generator.types.system.local_names());
    let mut invented = type_variable_names(false);
    for wrapper in derivation
        .steps
        .iter()
        .rev()
        .flat_map(|step| &step.wrappers)
    {
        if let Wrapper::Generalize(atom) = wrapper {
            names.variables.extend(
                invented
                    .find(|name| taken.insert(name.clone()))
                    .map(|name| (atom.var, name)),
            );
        }
    }
    let is_assumed = |at: usize| matches!(own.target(GlobalId(at as u32)), Target::Known(known) if known.checked().is_none());
    Some(Explanation::new(
        own.definition.body,
        derivation,
        checked,
        record,
        names,
        (0..own.definition.references.len())
            .map(is_assumed)
            .collect(),
    ))
}

/// The shape of each variable of one member, indexed by `BinderId`, as source text with holes.
/// It needs no bound. None if the shapes do not fit.
pub fn variable_shapes(
    group: &[Definition<'_>],
    member: usize,
    calculus: Calculus,
) -> Option<Vec<String>> {
    let (_, shapes) = shape(group, calculus).ok()?;
    let (own, mut printer) = (shapes.members.get(member)?, shapes.table.printer());
    // The definition's own shape goes first, so that the variables have the names that it shows.
    printer.show(own.shape);
    Some(
        own.binders
            .iter()
            .map(|&shape| printer.show(shape))
            .collect(),
    )
}
