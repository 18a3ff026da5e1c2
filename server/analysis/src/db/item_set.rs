//! A sorted set of items. Most definitions have one or two users, and a few have thousands.

use super::ItemId;
use smallvec::SmallVec;
use std::collections::BTreeSet;

const MOST_LISTED: usize = 32;

pub(crate) enum ItemSet {
    Few(SmallVec<[ItemId; 2]>),
    Many(BTreeSet<ItemId>),
}

impl Default for ItemSet {
    fn default() -> Self {
        Self::Few(SmallVec::new())
    }
}

impl ItemSet {
    pub(super) fn insert(&mut self, id: ItemId) {
        match self {
            Self::Few(list) => match list.binary_search(&id) {
                Ok(_) => {}
                Err(at) if list.len() < MOST_LISTED => list.insert(at, id),
                Err(_) => *self = Self::Many(list.iter().copied().chain([id]).collect()),
            },
            Self::Many(set) => drop(set.insert(id)),
        }
    }

    pub(super) fn remove(&mut self, id: ItemId) {
        match self {
            Self::Few(list) => list.retain(|other| *other != id),
            Self::Many(set) => drop(set.remove(&id)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = ItemId> + '_ {
        let (list, set) = match self {
            Self::Few(list) => (&list[..], None),
            Self::Many(set) => (&[][..], Some(set)),
        };
        list.iter().chain(set.into_iter().flatten()).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::db::table::Table;

    #[test]
    fn it_agrees_with_a_plain_set_at_every_size() {
        let mut table = Table::<ItemId, _>::default();
        let ids = [(); 3 * MOST_LISTED].map(|()| table.insert(()));
        let (mut set, mut plain) = (ItemSet::default(), BTreeSet::new());
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [added, removed] = [(); 2].map(|()| ids[rng.usize(..ids.len())]);
            set.insert(added);
            set.remove(removed);
            plain.insert(added);
            plain.remove(&removed);
            assert!(set.iter().eq(plain.iter().copied()));
        }
        assert!(matches!(set, ItemSet::Many(_)));
    }
}
