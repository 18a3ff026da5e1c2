//! `assume`, `type` and `data` items.

use super::{Checked, Export, Job, Meaning, Member, built_in};
use crate::mentions::{BUILT_IN_TYPES, PAIR_CONSTRUCTOR};
use bllp_infer::{TypeName, TypeScope};
use bllp_syntax::Diagnostic;
use bllp_syntax::surface::{self as ast, Item, tuple_parts};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) fn check(job: &Job, results: &mut [Checked]) {
    for (member, result) in job.members.iter().zip(&mut *results) {
        result.errors.extend(built_in_name(member));
    }
    let is_refused =
        |(member, result): (&Member, &Checked)| member.is_duplicate || !result.errors.is_empty();
    if job.members.iter().zip(&*results).any(is_refused) {
        return;
    }
    if let Some((member, error)) = alias_cycle(job) {
        return results[member].errors.push(error);
    }
    let first = &job.members[0];
    let declared = match first.source.item() {
        Some(Item::Assume(assume)) => {
            bllp_infer::assume(assume, first, job.calculus).map(Export::Interface)
        }
        Some(Item::Alias(alias)) => {
            bllp_infer::declare_alias(alias, first, job.calculus).map(Export::Alias)
        }
        Some(Item::Data(_)) => return data(job, results),
        _ => return,
    };
    match declared {
        Ok(export) => results[0].export = export,
        Err(error) => results[0].errors.extend(error.map(|error| *error)),
    }
}

fn data(job: &Job, results: &mut [Checked]) {
    let group: Vec<&ast::Data> = (job.members.iter())
        .filter_map(|member| match member.source.item()? {
            Item::Data(data) => Some(data),
            _ => None,
        })
        .collect();
    match bllp_infer::declare_data(&group, &GroupScope::new(job), job.calculus) {
        Ok(types) => {
            for (result, data) in results.iter_mut().zip(types) {
                let shared = built_in::library_type(&data.decl().name);
                let data = shared.filter(|_| job.is_list_library).unwrap_or(data);
                let constructors = data.constructors().collect();
                result.export = Export::Data(Arc::new((data, constructors)));
            }
        }
        Err(Some((member, error))) => results[member].errors.push(*error),
        Err(None) => {}
    }
}

fn built_in_name(member: &Member) -> Option<Diagnostic> {
    let name = match member.source.item()? {
        Item::Alias(alias) => &alias.name,
        Item::Data(data) => &data.name,
        _ => return None,
    };
    BUILT_IN_TYPES.contains(&&*name.text).then(|| {
        let message = format!("the type `{}` is built in", name.text);
        let error = Diagnostic::error("duplicate-name", name.span, message);
        error.note("give this type another name, or remove it")
    })
}

/// An error on the first alias that mentions its own group.
fn alias_cycle(job: &Job) -> Option<(usize, Diagnostic)> {
    job.members.iter().enumerate().find_map(|(at, member)| {
        let Item::Alias(alias) = member.source.item()? else {
            return None;
        };
        let mut mentions = member.source.mentions.iter().zip(&member.meanings);
        let (back, _) = mentions.find(|(_, meaning)| matches!(meaning, Meaning::Member(_)))?;
        let name = &alias.name.text;
        let message = format!("the alias `{name}` is defined in terms of itself");
        let error = Diagnostic::error("recursive-alias", alias.name.span, message)
            .label(back.name.span, format!("this leads back to `{name}`"))
            .note("an alias is only a short name; a recursive type is declared with `data` alone");
        Some((at, error))
    })
}

/// For each type name that a group mentions, a member that does.
struct GroupScope<'a>(FxHashMap<&'a str, &'a Member>);

impl<'a> GroupScope<'a> {
    fn new(job: &'a Job) -> Self {
        let names = |member: &'a Member| {
            member
                .source
                .mentions
                .iter()
                .map(move |m| (&*m.name.text, member))
        };
        Self(job.members.iter().flat_map(names).collect())
    }
}

impl TypeScope for GroupScope<'_> {
    fn lookup(&self, name: &str) -> Option<TypeName> {
        match tuple_parts(name) {
            Some(2) => self.0.get(PAIR_CONSTRUCTOR)?.lookup(name),
            Some(parts) => Some(TypeName::Data(built_in::tuple(parts)?.data().clone())),
            None => self.0.get(name)?.lookup(name),
        }
    }
}
