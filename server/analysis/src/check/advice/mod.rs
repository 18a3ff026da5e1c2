//! Advice on call by name: changes that give a group a bound, or lower its growth.
//!
//! `candidates` and `repeats` propose changes, `trial` checks the changed text through both stages,
//! and `wording` tells the result. So no advice is a guess.

mod candidates;
mod change;
mod repeats;
mod trial;
mod wording;

pub(crate) use wording::{Advice, Remedy, Site};

use super::second::Reach;
use super::{Export, Job, Run};
use bllp_facts::Growth;
use bllp_kernel::{Calculus, Model};
use change::{Change, Kind};
use trial::{Stop, Trials, Verdict};

/// The most changes that are tried together.
const MOST_CHANGES: usize = 12;
/// The most sets of changes that may end in no bound before one is found that helps. A search that
/// fails is the slowest kind.
const MOST_FAILURES: usize = 4;

const LINEAR: Growth = Growth::new(1, 0);

#[derive(Default)]
pub(crate) struct Search {
    pub(crate) advice: Option<Advice>,
    /// How many changed groups were checked.
    pub(crate) checks: u64,
}

/// The growth in `steps` of a definition with a bound.
fn growth(export: &Export) -> Option<Growth> {
    match export {
        Export::Interface(interface) => interface.growth(Model::Steps),
        _ => None,
    }
}

/// The member whose shapes fit and that still has an error.
fn unbounded(run: &Run) -> Option<usize> {
    (run.results.iter()).position(|it| it.shape.is_some() && !it.errors.is_empty())
}

/// Whether a group with these final results lacks a bound, or grows faster than linearly.
pub(crate) fn is_wanted(run: &Run) -> bool {
    is_advisable(&run.job) && unbounded(run).is_some() || grows_fast(run)
}

/// Whether a group that can get advice has bounds, and one is above linear.
pub(crate) fn grows_fast(run: &Run) -> bool {
    is_advisable(&run.job) && trial::worst(run).is_some_and(|growth| growth > LINEAR)
}

fn is_advisable(job: &Job) -> bool {
    job.calculus == Calculus::Default && !job.is_library
}

/// `run` has the final results of the group that `reach` is of. None if it was cancelled.
pub(crate) fn search(reach: &Reach, run: &Run, is_cancelled: &dyn Fn() -> bool) -> Option<Search> {
    let mut trials = Trials::new(reach, is_cancelled);
    let advice = match advise(&mut trials, run) {
        Ok(advice) => advice,
        Err(Stop::OutOfWork) => None,
        Err(Stop::Cancelled) => return None,
    };
    let checks = trials.checks();
    Some(Search { advice, checks })
}

fn advise(trials: &mut Trials<'_>, run: &Run) -> Result<Option<Advice>, Stop> {
    if let Some(member) = unbounded(run)
        && let error = &run.results[member].errors[0]
        && let Some(fix) = error.fixes.first().filter(|_| error.code == "no-bound")
        && let Some(verdict) = trials.check([(trials.member(member), fix.edits.clone())])?
    {
        return Ok(wording::confirmation(member, &verdict));
    }
    let mut changes = candidates::all(trials);
    changes.truncate(MOST_CHANGES);
    let Some(found) = first_that_helps(trials, &changes, trial::worst(run))? else {
        return Ok(None);
    };
    let (changes, verdict) = fewest(trials, found)?;
    Ok(wording::advice(trials, run, &changes, &verdict))
}

type Found<'a> = (Vec<&'a Change>, Verdict);

/// Changes often help only together, so all come first, and that settles most definitions in one
/// check. But a value that is computed early may be one that never ends, so then fewer are tried.
fn first_that_helps<'a>(
    trials: &mut Trials<'_>,
    all: &'a [Change],
    before: Option<Growth>,
) -> Result<Option<Found<'a>>, Stop> {
    let those = |keep: &dyn Fn(&Change) -> bool| all.iter().filter(|it| keep(it)).collect();
    let is_parameter = |change: &Change| matches!(change.kind, Kind::Parameter { .. });
    let is_own = |change: &Change| trials.is_member(change.definition);
    let mut sets: Vec<Vec<_>> = vec![those(&|_| true), those(&is_own), those(&is_parameter)];
    let others = all.iter().filter(|it| !is_parameter(it));
    sets.extend(others.map(|one| those(&|it| is_parameter(it) && is_own(it) || it == one)));
    let mut failed = Vec::new();
    for set in sets {
        if set.is_empty() || failed.contains(&set) || failed.len() == MOST_FAILURES {
            continue;
        }
        match trials.check(change::edits(&set))? {
            Some(verdict) if before.is_none_or(|before| verdict.growth < before) => {
                return Ok(Some((set, verdict)));
            }
            Some(_) if failed.is_empty() => break,
            _ => failed.push(set),
        }
    }
    Ok(None)
}

/// Leaves out each change that is not needed, the furthest first, for as long as the work lasts.
fn fewest<'a>(
    trials: &mut Trials<'_>,
    (mut changes, mut verdict): Found<'a>,
) -> Result<Found<'a>, Stop> {
    for at in (0..changes.len()).rev() {
        let mut fewer = changes.clone();
        fewer.remove(at);
        if fewer.is_empty() {
            break;
        }
        match trials.check(change::edits(&fewer)) {
            Ok(Some(other)) if other.growth <= verdict.growth => {
                (changes, verdict) = (fewer, other);
            }
            Ok(_) => {}
            Err(Stop::OutOfWork) => break,
            Err(stop) => return Err(stop),
        }
    }
    Ok((changes, verdict))
}
