//! Checked changes, in words.

use super::change::{self, Change, Kind};
use super::trial::{DefinitionId, Trials, Verdict};
use super::{growth, unbounded};
use crate::check::{Export, Run};
use crate::source::Source;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::{Edit, Span};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::sync::Arc;

/// A longer call is cut short in a message.
const MOST_QUOTED: usize = 40;

pub(crate) struct Advice {
    /// The member that shows it: with its error if it has one, and else as a warning.
    pub(crate) member: usize,
    pub(crate) message: String,
    /// None where the advice is that the error's own fix works.
    pub(crate) remedy: Option<Remedy>,
}

pub(crate) struct Remedy {
    /// In the member.
    pub(crate) span: Span,
    pub(crate) labels: Vec<(Site, Span, String)>,
    pub(crate) title: String,
    pub(crate) edits: Vec<(Site, Vec<Edit>)>,
    /// Callees that get the same advice, if none of it is about the group itself.
    pub(crate) advised: Vec<Site>,
}

/// A definition, as the advised member sees it.
pub(crate) struct Site {
    /// The position of the mention that leads on, in each definition on the way.
    pub(crate) way: Vec<usize>,
    /// The text that was checked.
    pub(crate) source: Arc<Source>,
}

/// A member's growth, with its precondition.
fn shown(run: &Run, member: usize) -> Option<String> {
    let Export::Interface(interface) = &run.results[member].export else {
        return None;
    };
    let growth = interface.show_growth(interface.weight(Model::Steps)?, Notation::Unicode);
    Some(match &interface.requires(Notation::Unicode)[..] {
        [] => growth,
        conditions => format!("{growth} (if {})", conditions.join(" and ")),
    })
}

pub(super) fn confirmation(member: usize, verdict: &Verdict) -> Option<Advice> {
    let after = shown(&verdict.run, member)?;
    Some(Advice {
        member,
        message: format!("with that change the bound is {after}"),
        remedy: None,
    })
}

pub(super) fn advice(
    trials: &Trials<'_>,
    run: &Run,
    changes: &[&Change],
    verdict: &Verdict,
) -> Option<Advice> {
    let of = |run: &Run, member: usize| growth(&run.results[member].export);
    let own = changes.iter().filter(|it| trials.is_member(it.definition));
    let mut members = (own.clone().map(|it| it.definition.member)).chain(0..run.results.len());
    let falls = |&member: &usize| of(&verdict.run, member) < of(run, member);
    let member = unbounded(run).or_else(|| members.find(falls))?;
    let words = Words {
        trials,
        advised: trials.member(member),
    };
    let after = shown(&verdict.run, member)?;
    let is_one = distinct(changes.iter().map(|it| (it.definition, words.code(it)))).len() == 1;
    let ending = if is_one { "s" } else { "" };
    let effect = match shown(run, member) {
        Some(before) => format!("take{ending} this from {before} to {after}"),
        None => format!("give{ending} this the bound {after}"),
    };
    let by_definition = changes.chunk_by(|a, b| a.definition == b.definition);
    let remedies = listed(by_definition.map(|own| words.remedy(own)));
    let site = |id| words.site(id);
    let edits = change::edits(changes).into_iter();
    let advised = verdict.improved.iter().filter(|_| own.clone().count() == 0);
    Some(Advice {
        member,
        message: format!("{}; {remedies} {effect}", words.causes(changes)),
        remedy: Some(Remedy {
            span: words.span(changes)?,
            labels: changes.iter().flat_map(|it| words.labels(it)).collect(),
            title: format!(
                "Evaluate {} once",
                listed(changes.iter().map(|it| words.subject(it)))
            ),
            edits: (edits.map(|(id, edits)| Some((site(id)?, edits)))).collect::<Option<_>>()?,
            advised: advised.filter_map(|&id| site(id)).collect(),
        }),
    })
}

/// Two variables may have one name.
fn distinct<T: PartialEq>(parts: impl Iterator<Item = T>) -> Vec<T> {
    parts.fold(Vec::new(), |mut kept, part| {
        if !kept.contains(&part) {
            kept.push(part);
        }
        kept
    })
}

/// `a`, `a and b`, `a, b and c`.
fn listed(parts: impl Iterator<Item = String>) -> String {
    let mut parts = distinct(parts);
    let last = parts.pop().unwrap_or_default();
    match parts.is_empty() {
        true => last,
        false => format!("{} and {last}", parts.join(", ")),
    }
}

struct Words<'a> {
    trials: &'a Trials<'a>,
    advised: DefinitionId,
}

impl Words<'_> {
    /// By the shortest way.
    fn site(&self, wanted: DefinitionId) -> Option<Site> {
        let mut waiting = VecDeque::from([(self.advised, Vec::new())]);
        let mut seen = FxHashSet::default();
        while let Some((id, way)) = waiting.pop_front() {
            if id == wanted {
                let source = self.trials.input(id).source.clone();
                return Some(Site { way, source });
            }
            let new = self.trials.callees(id).filter(|it| seen.insert(it.1));
            waiting.extend(new.map(|(mention, callee)| (callee, [&way[..], &[mention]].concat())));
        }
        None
    }

    /// The first change to the member itself, or else the name that leads to the first change.
    fn span(&self, changes: &[&Change]) -> Option<Span> {
        if let Some(own) = changes.iter().find(|it| it.definition == self.advised) {
            return Some(own.span);
        }
        let mention = *self.site(changes.first()?.definition)?.way.first()?;
        Some(
            self.trials.input(self.advised).source.mentions[mention]
                .name
                .span,
        )
    }

    /// The name of the definition that a change is to, unless that is the advised one.
    fn owner(&self, change: &Change) -> Option<&str> {
        let name = self.trials.input(change.definition).source.parse.name()?;
        (change.definition != self.advised).then_some(&name.text)
    }

    /// The variable, or the call on one line.
    fn text(&self, change: &Change) -> String {
        let text = &self.trials.input(change.definition).source.text[change.span.range()];
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match text.split_once(' ') {
            Some((head, _)) if text.len() > MOST_QUOTED || text.contains("--") => {
                format!("{head} …")
            }
            _ => text,
        }
    }

    fn subject(&self, change: &Change) -> String {
        format!("`{}`", self.text(change))
    }

    fn occasion(change: &Change) -> &'static str {
        match change.kind {
            Kind::Parameter { is_passed_on: true } => "again at each call",
            Kind::Parameter { .. } | Kind::Let => "again at each use",
            Kind::Call { .. } => "at each place where it is written",
        }
    }

    fn causes(&self, changes: &[&Change]) -> String {
        let key = |it: &Change| (it.definition, Self::occasion(it));
        let cause = |alike: &[&Change]| {
            let subjects = distinct(alike.iter().map(|it| self.subject(it)));
            let (count, subjects) = (subjects.len(), listed(subjects.into_iter()));
            let occasion = Self::occasion(alike[0]);
            match (self.owner(alike[0]), count) {
                (Some(owner), _) => format!("`{owner}` evaluates {subjects} {occasion}"),
                (None, 1) => format!("{subjects} is evaluated {occasion}"),
                (None, _) => format!("{subjects} are each evaluated {occasion}"),
            }
        };
        let causes = changes.chunk_by(|a, b| key(a) == key(b)).map(cause);
        causes.collect::<Vec<_>>().join(", and ")
    }

    fn code(&self, change: &Change) -> String {
        let name = &change.name;
        match change.kind {
            Kind::Parameter { .. } => format!("`!{name}`"),
            Kind::Let => format!("`let! {name}`"),
            Kind::Call { .. } => format!("`let! {name} = {}`", self.text(change)),
        }
    }

    /// Of the changes to one definition.
    fn remedy(&self, changes: &[&Change]) -> String {
        let code = listed(changes.iter().map(|it| self.code(it)));
        match self.owner(changes[0]) {
            Some(owner) => format!("{code} in `{owner}`"),
            None => code,
        }
    }

    fn labels(&self, change: &Change) -> Vec<(Site, Span, String)> {
        let mut labels = vec![(
            change.span,
            format!("{} evaluates this once", self.code(change)),
        )];
        if let Kind::Call { repeats } = &change.kind {
            labels.extend(
                repeats
                    .iter()
                    .map(|&span| (span, "the same call".to_owned())),
            );
        }
        let placed = |(span, text)| Some((self.site(change.definition)?, span, text));
        labels.into_iter().filter_map(placed).collect()
    }
}
