//! Names for the variables of what an attempt found.

use crate::Explanation;
use crate::explanation::Record;
use crate::interface::Names;
use crate::search::{Attempt, Found, Search};
use bllp_kernel::Wrapper;
use bllp_shape::{Known, Target};
use bllp_written::type_variable_names;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The names of a member's parameters and universal variables.
pub(crate) fn names(search: &Search<'_>, attempt: &Attempt<'_>, member: usize) -> Names {
    let generator = &attempt.generator;
    let (own, table) = (&generator.group[member], &generator.shapes.table);
    let mut variables = generator.types.trace.members[member].sizes.clone();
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
            search.problem.question.group[member]
                .types
                .lookup(name)
                .is_none()
                && taken.insert(name.clone())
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

/// A member's judgements, with names for its local variables too.
pub(crate) fn explanation(
    search: &Search<'_>,
    attempt: &Attempt<'_>,
    found: &Found,
    member: usize,
) -> Option<Explanation> {
    let (own, derivation) = (&search.group[member], found.derivations[member].clone());
    let mut record = Record::new(member, own.definition.body);
    let checked = search
        .problem
        .check(&found.derivations, &found.iterations, &mut record)
        .ok()?
        .swap_remove(member);
    let mut names = names(search, attempt, member);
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
    let is_assumed = |target| matches!(target, Target::Known(Known { checked: None, .. }));
    let assumed = own.targets().map(is_assumed).collect();
    Some(Explanation::new(
        own.definition.body,
        derivation,
        found.iterations[member].clone(),
        checked,
        record,
        names,
        assumed,
    ))
}
