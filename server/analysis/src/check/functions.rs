//! The bodies of a group, in the order in which they are inferred.
//!
//! A lifted function that does not call back into its group is inferred before it and alone, so it
//! gets the type and the bound that it would get as a `def`.

use super::{Callee, Checked, Export, Job, Lowered, Meaning};
use crate::graph::components;
use bllp_infer::{Definition, Global, Reference};
use bllp_kernel::Calculus;
use bllp_syntax::ast;

/// A member of a job, or one of the functions that were lifted out of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Function {
    pub(super) member: usize,
    pub(super) lifted: Option<usize>,
}

/// A job, with what is known of its members so far.
#[derive(Clone, Copy)]
pub(super) struct Functions<'a> {
    pub(super) job: &'a Job,
    pub(super) results: &'a [Checked],
}

impl<'a> Functions<'a> {
    /// The functions that have a body, in sorted groups. A group comes after those that it calls.
    pub(super) fn groups(self) -> Vec<Vec<Function>> {
        let mut all = Vec::new();
        for (member, result) in self.results.iter().enumerate() {
            let lifted = |own: &Lowered| [None].into_iter().chain((0..own.lifted.len()).map(Some));
            let lifted = result.lowered.as_deref().into_iter().flat_map(lifted);
            all.extend(lifted.map(|lifted| Function { member, lifted }));
        }
        if all.iter().all(|function| function.lifted.is_none()) {
            return Vec::from_iter((!all.is_empty()).then_some(all));
        }
        let mut groups = components(&all, |caller| {
            let callees = self
                .body(caller)
                .into_iter()
                .flat_map(|(_, own)| &own.globals);
            let called = callees.filter_map(move |callee| self.in_job(caller, *callee));
            called.filter(|called| self.body(*called).is_some())
        });
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups
    }

    pub(super) fn body(self, function: Function) -> Option<(&'a ast::Name, &'a Lowered)> {
        let own = self.results[function.member].lowered.as_deref()?;
        Some(match function.lifted {
            None => (&self.job.members[function.member].source.def()?.name, own),
            Some(at) => (&own.lifted[at].name, &own.lifted[at].lowered),
        })
    }

    fn in_job(self, caller: Function, callee: Callee) -> Option<Function> {
        let (member, lifted) = match callee {
            Callee::Lifted(at) => (caller.member, Some(at)),
            Callee::Mention(at) => match self.job.members[caller.member].meanings[at] {
                Meaning::Member(member) => (member, None),
                _ => return None,
            },
            Callee::Hole => return None,
        };
        Some(Function { member, lifted })
    }

    fn reference(self, group: &[Function], caller: Function, callee: Callee) -> Reference {
        let member = &self.job.members[caller.member];
        let known = |export: &Export| match export {
            Export::Interface(interface) => Global::Known(interface.clone()),
            Export::Unbounded(shape) if self.job.calculus == Calculus::Default => {
                Global::Known(shape.clone())
            }
            _ => Global::Broken,
        };
        let target = match (self.in_job(caller, callee), callee) {
            (Some(called), _) => match (group.binary_search(&called), called.lifted) {
                (Ok(position), _) => Global::Member(position),
                (Err(_), None) => known(&self.results[called.member].export),
                (Err(_), Some(at)) => {
                    let interface = self.results[called.member].lifted[at].clone();
                    interface.map_or(Global::Broken, Global::Known)
                }
            },
            (None, Callee::Mention(at)) => match &member.meanings[at] {
                Meaning::Item(export) => known(export),
                _ => Global::Broken,
            },
            (None, _) => Global::Broken,
        };
        let name = match (
            callee,
            self.in_job(caller, callee).and_then(|it| self.body(it)),
        ) {
            (Callee::Mention(at), _) => member.source.mentions[at].name.text.clone(),
            (_, Some((name, _))) => name.text.clone(),
            (_, None) => "?".into(),
        };
        Reference { name, target }
    }

    /// Gives `work` one of the [`groups`](Self::groups). To it, what has no result yet is broken.
    pub(super) fn with_definitions<T>(
        self,
        group: &[Function],
        work: impl FnOnce(&[Definition<'_>]) -> T,
    ) -> T {
        let bodies = || group.iter().filter_map(|&it| Some((it, self.body(it)?)));
        let references: Vec<Vec<_>> = bodies()
            .map(|(caller, (_, own))| {
                let reference = |callee: &Callee| self.reference(group, caller, *callee);
                own.globals.iter().map(reference).collect()
            })
            .collect();
        let def = |function: Function| {
            let def = self.job.members[function.member].source.def();
            def.filter(|_| function.lifted.is_none())
        };
        // What speaks of measures is left to the second stage, and all `costs` with it.
        let plain: Vec<_> = bodies().map(|(it, _)| def(it)?.plain_signature()).collect();
        let definitions: Vec<_> = (bodies().zip(&references).zip(&plain))
            .map(|(((function, (name, lowered)), references), plain)| {
                let (member, def) = (&self.job.members[function.member], def(function));
                Definition {
                    name,
                    source: &member.source.text,
                    body: &lowered.body,
                    spans: &lowered.spans,
                    binder_spans: &lowered.binder_spans,
                    signature: plain
                        .as_ref()
                        .or(def.and_then(|def| def.signature.as_deref())),
                    costs: (def.filter(|def| def.first_norm().is_none()))
                        .map_or(&[], |it| &it.costs),
                    annotations: &lowered.annotations,
                    references,
                    types: member,
                }
            })
            .collect();
        work(&definitions)
    }
}
