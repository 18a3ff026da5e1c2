//! Checks a group as if some of the text that it reaches were changed.

use super::change::applied;
use crate::Namespace;
use crate::check::second::{self, MOST_REACHED, Reach, Reached};
use crate::check::{self, Callee, Job, Letters, Meaning, Member, Run};
use crate::graph::components;
use bllp_facts::Growth;
use bllp_syntax::Edit;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most changed groups that are checked for one piece of advice. Each check has its own limits.
const MOST_CHECKS: u64 = 48;

/// A member of one of the groups that are reached. The advised group is the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DefinitionId {
    group: usize,
    pub(super) member: usize,
}

pub(super) enum Stop {
    OutOfWork,
    Cancelled,
}

/// A changed group in which each member has a bound.
pub(super) struct Verdict {
    pub(super) growth: Growth,
    pub(super) run: Arc<Run>,
    /// A member of each group that it reaches and whose own growth has fallen.
    pub(super) improved: Vec<DefinitionId>,
}

pub(super) struct Trials<'a> {
    /// The first results of the advised group, then the final results of the others.
    runs: Vec<Arc<Run>>,
    /// Nearest first.
    definitions: Vec<DefinitionId>,
    /// For each definition, where its names lead.
    links: FxHashMap<DefinitionId, BTreeMap<(Namespace, Arc<str>), DefinitionId>>,
    /// The groups, each after those that it uses.
    order: Vec<usize>,
    checks: u64,
    is_cancelled: &'a dyn Fn() -> bool,
}

/// The highest growth in a group. None if a member has no bound.
pub(super) fn worst(run: &Run) -> Option<Growth> {
    let mut results = run.results.iter();
    results.try_fold(Growth::default(), |worst, result| {
        Some(worst.max(super::growth(&result.export)?))
    })
}

impl<'a> Trials<'a> {
    pub(super) fn new(reach: &Reach, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        let (mut runs, mut groups) = (Vec::new(), FxHashMap::default());
        let identify = |Reached { run, member, .. }: &Reached| {
            let group = *groups.entry(Arc::as_ptr(run)).or_insert_with(|| {
                runs.push(run.clone());
                runs.len() - 1
            });
            let member = *member;
            DefinitionId { group, member }
        };
        let ids: Vec<_> = reach.definitions.iter().map(identify).collect();
        let mut trials = Self {
            runs,
            definitions: Vec::new(),
            links: FxHashMap::default(),
            order: Vec::new(),
            checks: 0,
            is_cancelled,
        };
        for (reached, &id) in reach.definitions.iter().zip(&ids) {
            trials.link(id, reached, &ids);
        }
        let order = components(&[0], |group| trials.needs(group));
        trials.order = order.into_iter().flatten().collect();
        trials
    }

    fn link(&mut self, id: DefinitionId, reached: &Reached, ids: &[DefinitionId]) {
        self.definitions
            .extend(reached.lifted.is_none().then_some(id));
        let mentions = &reached.run.job.members[id.member].source.mentions;
        let body = reached.run.results[id.member].body(reached.lifted);
        let globals = body.into_iter().flat_map(|body| &body.globals);
        for (callee, position) in globals.zip(&reached.references) {
            if let (&Callee::Mention(at), &Some(position)) = (callee, position) {
                let name = (mentions[at].namespace, mentions[at].name.text.clone());
                let links = self.links.entry(id).or_default();
                links.insert(name, ids[position]);
            }
        }
    }

    pub(super) fn checks(&self) -> u64 {
        self.checks
    }

    /// A member of the advised group.
    pub(super) fn member(&self, member: usize) -> DefinitionId {
        DefinitionId { group: 0, member }
    }

    pub(super) fn is_member(&self, id: DefinitionId) -> bool {
        id.group == 0
    }

    /// The members, then what they reach, nearest first.
    pub(super) fn definitions(&self) -> &[DefinitionId] {
        &self.definitions
    }

    /// The results of a definition's group, before any change.
    pub(super) fn run(&self, id: DefinitionId) -> &Run {
        &self.runs[id.group]
    }

    pub(super) fn input(&self, id: DefinitionId) -> &Member {
        &self.run(id).job.members[id.member]
    }

    /// The definitions that one names, each with the position of the mention.
    pub(super) fn callees(&self, id: DefinitionId) -> impl Iterator<Item = (usize, DefinitionId)> {
        let links = self.links.get(&id).into_iter().flatten();
        links.filter_map(move |((namespace, name), &callee)| {
            Some((self.input(id).source.mention(*namespace, name)?, callee))
        })
    }

    fn members(&self, group: usize) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.runs[group].results.len()).map(move |member| DefinitionId { group, member })
    }

    fn needs(&self, group: usize) -> impl Iterator<Item = usize> {
        let links = self.members(group).filter_map(|id| self.links.get(&id));
        links.flat_map(BTreeMap::values).map(|callee| callee.group)
    }

    /// Makes the edits, and checks through both stages each group from there up to the advised one.
    /// None if one of them then has no bound.
    pub(super) fn check(
        &mut self,
        edits: impl IntoIterator<Item = (DefinitionId, Vec<Edit>)>,
    ) -> Result<Option<Verdict>, Stop> {
        let mut texts = FxHashMap::default();
        for (id, edits) in edits {
            match applied(&self.input(id).source.text, edits) {
                Some(text) => texts.insert(id, text),
                None => return Ok(None),
            };
        }
        let (mut runs, mut improved) = (self.runs.clone(), Vec::new());
        for group in self.order.clone() {
            let is_stale = self.members(group).any(|id| texts.contains_key(&id))
                || (self.needs(group)).any(|need| !Arc::ptr_eq(&runs[need], &self.runs[need]));
            if !is_stale {
                continue;
            }
            let job = Arc::new(self.job(group, &texts, &runs));
            self.check_group(group, &job, &mut runs)?;
            let Some(growth) = worst(&runs[group]) else {
                return Ok(None);
            };
            if group == 0 {
                let run = runs.swap_remove(0);
                return Ok(Some(Verdict {
                    growth,
                    run,
                    improved,
                }));
            }
            let before = worst(&self.runs[group]);
            if before.is_some_and(|before| before > growth.max(super::LINEAR)) {
                improved.push(DefinitionId { group, member: 0 });
            }
        }
        Ok(None)
    }

    fn check_group(
        &mut self,
        group: usize,
        job: &Arc<Job>,
        runs: &mut [Arc<Run>],
    ) -> Result<(), Stop> {
        if (self.is_cancelled)() {
            return Err(Stop::Cancelled);
        }
        if self.checks == MOST_CHECKS {
            return Err(Stop::OutOfWork);
        }
        self.checks += 1;
        runs[group] = Arc::new(check::check(job, self.is_cancelled).ok_or(Stop::Cancelled)?);
        if second::is_wanted(&runs[group]) {
            let results = second::check(&self.reach(group, runs), self.is_cancelled);
            let (job, results) = (job.clone(), results.ok_or(Stop::Cancelled)?);
            runs[group] = Arc::new(Run { job, results });
        }
        Ok(())
    }

    fn link_of(
        &self,
        id: DefinitionId,
        mention: &crate::mentions::Mention,
    ) -> Option<DefinitionId> {
        let name = (mention.namespace, mention.name.text.clone());
        self.links.get(&id)?.get(&name).copied()
    }

    fn job(&self, group: usize, texts: &FxHashMap<DefinitionId, String>, runs: &[Arc<Run>]) -> Job {
        let member = |id: DefinitionId| {
            let old = self.input(id);
            let edited = texts.get(&id).map(|text| old.source.with_text(text));
            let source = edited.map_or_else(|| old.source.clone(), Arc::new);
            let meaning = |mention| match self.link_of(id, mention) {
                Some(to) if to.group != group => {
                    Meaning::Item(runs[to.group].results[to.member].export.clone())
                }
                _ => old.meaning(mention.namespace, &mention.name.text).clone(),
            };
            Member {
                meanings: source.mentions.iter().map(meaning).collect(),
                source: source.clone(),
                is_duplicate: old.is_duplicate,
                letters: Letters::new(old.letters.taken()),
            }
        };
        Job {
            members: self.members(group).map(member).collect(),
            ..*self.runs[group].job
        }
    }

    /// What a group reaches among the changed definitions.
    fn reach(&self, group: usize, runs: &[Arc<Run>]) -> Reach {
        let mut listed: Vec<_> = self.members(group).map(|id| (id, None)).collect();
        let mut positions: FxHashMap<_, _> = listed.iter().copied().zip(0..).collect();
        let (mut definitions, mut is_cut) = (Vec::new(), false);
        while let Some(&(id, lifted)) = listed.get(definitions.len()) {
            let run = &runs[id.group];
            let mentions = &run.job.members[id.member].source.mentions;
            let position = |callee: &Callee| {
                let used = match *callee {
                    Callee::Mention(at) => self.link_of(id, &mentions[at]).map(|to| (to, None)),
                    Callee::Lifted(at) => Some((id, Some(at))),
                    Callee::Hole => None,
                };
                let has_room = listed.len() < MOST_REACHED;
                let used = used.filter(|used| has_room || positions.contains_key(used));
                is_cut |= used.is_none();
                Some(*positions.entry(used?).or_insert_with_key(|&used| {
                    listed.push(used);
                    listed.len() - 1
                }))
            };
            let body = run.results[id.member].body(lifted);
            let globals = body.into_iter().flat_map(|body| &body.globals);
            definitions.push(Reached {
                run: run.clone(),
                member: id.member,
                lifted,
                references: globals.map(position).collect(),
            });
        }
        Reach {
            definitions,
            is_cut,
        }
    }
}
