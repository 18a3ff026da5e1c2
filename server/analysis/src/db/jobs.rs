//! All that the first stage of a group may see.

use super::groups::GroupId;
use super::{Database, Declared, ItemData, Target};
use crate::check::{Export, Job, Letters, Meaning, Member};
use crate::mentions::{Mention, Namespace};
use bllp_kernel::Constructor;

impl Database {
    pub(super) fn job(&self, id: GroupId) -> Job {
        let group = &self.groups[&id];
        let member = |item: &ItemData| Member {
            source: item.source.clone(),
            is_duplicate: item.duplicate.is_some(),
            letters: Letters::new(self.files[&item.file].letters.clone()),
            meanings: (item.source.mentions.iter().zip(&item.targets))
                .map(|(mention, target)| self.meaning(mention, *target, id))
                .collect(),
        };
        Job {
            calculus: self.files[&group.file].calculus,
            is_list_library: self.files[&group.file].origin == crate::Origin::Library("list"),
            members: group
                .members
                .iter()
                .map(|m| member(&self.items[m]))
                .collect(),
        }
    }

    fn meaning(&self, mention: &Mention, target: Target, group: GroupId) -> Meaning {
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
        if item.group == Some(group) {
            let members = &self.groups[&group].members;
            return Meaning::Member(members.partition_point(|m| self.items[m].index < item.index));
        }
        match (&item.export, position.checked_sub(1)) {
            (export, None) => Meaning::Item(export.clone()),
            (Export::Data(_, constructors), Some(index)) => {
                let constructor = constructors.get(index).cloned();
                constructor.map_or(Meaning::Unknowable, Meaning::Constructor)
            }
            (_, Some(_)) => Meaning::Unknowable,
        }
    }
}
