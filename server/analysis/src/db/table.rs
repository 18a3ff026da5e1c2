//! Values side by side in memory, under keys that are never given out twice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;
use std::num::NonZeroU32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    slot: u32,
    generation: NonZeroU32,
}

pub(crate) trait Key {
    fn new(place: Place) -> Self;
    fn place(&self) -> Place;
}

pub(crate) struct Table<K, T> {
    slots: Vec<(NonZeroU32, Option<T>)>,
    /// The lowest is taken first, so the keys of a file's items come in the order of its text.
    free: BinaryHeap<Reverse<u32>>,
    key: PhantomData<K>,
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            free: BinaryHeap::new(),
            key: PhantomData,
        }
    }
}

impl<K: Key, T> Table<K, T> {
    pub(super) fn insert(&mut self, value: T) -> K {
        let Reverse(slot) = self.free.pop().unwrap_or_else(|| {
            self.slots.push((NonZeroU32::MIN, None));
            Reverse(self.slots.len() as u32 - 1)
        });
        let (generation, ref mut content) = self.slots[slot as usize];
        *content = Some(value);
        K::new(Place { slot, generation })
    }

    pub(super) fn remove(&mut self, key: &K) -> Option<T> {
        self.get(key)?;
        let slot = key.place().slot;
        let (generation, content) = &mut self.slots[slot as usize];
        // A slot that has run out of generations stays empty.
        if let Some(next) = generation.checked_add(1) {
            *generation = next;
            self.free.push(Reverse(slot));
        }
        content.take()
    }

    pub(crate) fn get(&self, key: &K) -> Option<&T> {
        let (generation, content) = self.slots.get(key.place().slot as usize)?;
        (content.as_ref()).filter(|_| *generation == key.place().generation)
    }

    pub(super) fn get_mut(&mut self, key: &K) -> Option<&mut T> {
        let (generation, content) = self.slots.get_mut(key.place().slot as usize)?;
        (content.as_mut()).filter(|_| *generation == key.place().generation)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().filter_map(|slot| slot.1.as_ref())
    }
}

impl<K: Key, T> std::ops::Index<&K> for Table<K, T> {
    type Output = T;

    fn index(&self, key: &K) -> &T {
        (self.get(key)).unwrap_or_else(|| unreachable!("only a key in use is indexed by"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ItemId;

    #[test]
    fn a_slot_is_used_again_and_a_key_is_not() {
        let mut table = Table::<ItemId, _>::default();
        let old = ["a", "b", "c"].map(|value| table.insert(value));
        assert_eq!(table.remove(&old[0]), Some("a"));
        assert_eq!(table.remove(&old[1]), Some("b"));
        let new = ["d", "e"].map(|value| table.insert(value));
        assert!(new[0] < new[1] && new[1] < old[2]);
        assert_eq!((table.get(&old[0]), table.get(&new[0])), (None, Some(&"d")));
        assert_eq!(table.remove(&old[1]), None);
        assert!(table.values().eq(&["d", "e", "c"]));
    }
}
