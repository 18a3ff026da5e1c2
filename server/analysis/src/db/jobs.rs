//! All that the first stage of a group may see.

use super::groups::GroupId;
use super::{Database, Declared, ItemData, ItemId, Target};
use crate::check::sketch::{Draft, Mended};
use crate::check::{Export, Job, Letters, Meaning, Member};
use crate::mentions::{Mention, Namespace};
use crate::source::Source;
use bllp_kernel::Constructor;
use std::sync::Arc;

/// In bytes. Repairing a text parses it many times.
const LONGEST_DRAFT: usize = 8_000;

impl Database {
    pub(super) fn job(&self, id: GroupId) -> Job {
        let group = &self.groups[&id];
        let member = |item: &ItemData| Member {
            source: item.source.clone(),
            is_duplicate: item.duplicate.is_some(),
            letters: Letters::new(self.files[&item.file].letters.clone()),
            meanings: (item.source.mentions.iter().zip(&item.targets))
                .map(|(mention, target)| self.meaning(mention, *target, Some(id)))
                .collect(),
        };
        Job {
            calculus: self.files[&group.file].calculus,
            is_library: matches!(self.files[&group.file].origin, crate::Origin::Library(_)),
            is_list_library: self.files[&group.file].origin == crate::Origin::Library("list"),
            members: group
                .members
                .iter()
                .map(|m| member(&self.items[m]))
                .collect(),
        }
    }

    /// A definition on its own, as its present text would be with its syntax errors mended.
    pub(crate) fn draft(&self, id: ItemId) -> Option<Draft> {
        let item = self.items.get(&id)?;
        let text = Some(&item.source.text).filter(|text| text.len() <= LONGEST_DRAFT)?;
        let mended = Mended::parsing(text)?;
        let source = Source::new(mended.text());
        source.def()?;
        let meaning = |mention: &Mention| {
            let meaning = match self.target(item.file, mention) {
                target if target.item() == Some(id) => Meaning::Member(0),
                target => self.meaning(mention, target, None),
            };
            ((mention.namespace, mention.name.text.clone()), meaning)
        };
        Some(Draft {
            meanings: Arc::new(source.mentions.iter().map(meaning).collect()),
            letters: self.files[&item.file].letters.clone(),
            mended,
        })
    }

    fn meaning(&self, mention: &Mention, target: Target, group: Option<GroupId>) -> Meaning {
        let Declared { item, position } = match (target, mention.namespace, &*mention.name.text) {
            (Target::Declared(declared), ..) => declared,
            (Target::Ambiguous(a, b), ..) => {
                return Meaning::Ambiguous(Box::new(
                    [a, b].map(|id| self.files[&id].origin.name()),
                ));
            }
            (_, Namespace::Term, name @ ("False" | "True")) => {
                return Meaning::Constructor(Constructor::bool(name == "True"));
            }
            (Target::Hidden, ..) => return Meaning::Unknowable,
            (Target::Unbound, ..) => return Meaning::Unbound,
        };
        let item = &self.items[&item];
        if let Some(group) = group.filter(|_| item.group == group) {
            let members = &self.groups[&group].members;
            return Meaning::Member(members.partition_point(|m| self.items[m].index < item.index));
        }
        match (&item.export, position.checked_sub(1)) {
            (export, None) => Meaning::Item(export.clone()),
            (Export::Data(data), Some(index)) => {
                let constructor = data.1.get(index).cloned();
                constructor.map_or(Meaning::Unknowable, Meaning::Constructor)
            }
            (_, Some(_)) => Meaning::Unknowable,
        }
    }
}
