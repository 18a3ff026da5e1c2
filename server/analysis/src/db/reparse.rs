//! An edit splits a few items again, and parses those whose text is new.

use super::{Database, FileData, FileId, ItemData, ItemId};
use crate::check::Export;
use crate::source::Source;
use bllp_kernel::Calculus;
use bllp_syntax::{ItemKind, MAX_FILE_BYTES, split};
use ropey::Rope;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

/// The new text of a run of items.
struct Region {
    items: Range<usize>,
    start: usize,
    text: String,
    pieces: Vec<Range<usize>>,
}

impl FileData {
    pub(crate) fn is_too_large(&self) -> bool {
        self.text.len_bytes() > MAX_FILE_BYTES
    }

    /// The position of the item that holds a byte.
    pub(crate) fn index_at(&self, offset: usize) -> usize {
        let after = self
            .starts
            .partition_point(|&start| start as usize <= offset);
        after.saturating_sub(1)
    }

    fn whole(&self) -> Region {
        let text = match self.is_too_large() {
            true => String::new(),
            false => self.text.to_string(),
        };
        Region {
            items: 0..self.items.len(),
            start: 0,
            pieces: split(&text),
            text,
        }
    }

    /// The items around the `replaced` bytes, up to one that the edit leaves starting an item. The
    /// text has the edit already, and the starts do not.
    fn around(&self, replaced: Range<usize>, growth: isize) -> Region {
        let first = self.index_at(replaced.start).saturating_sub(1);
        let start = self.starts[first] as usize;
        let moved =
            |index: usize| Some((*self.starts.get(index)? as usize).wrapping_add_signed(growth));
        let mut last = self.index_at(replaced.end) + 1;
        loop {
            let end = moved(last + 1);
            let text = self
                .text
                .byte_slice(start..end.unwrap_or(self.text.len_bytes()));
            let text = String::from(text);
            let pieces = split(&text);
            if end.is_none() || pieces.last().map(|piece| start + piece.start) == moved(last) {
                return Region {
                    items: first..self.items.len().min(last + 1),
                    start,
                    text,
                    pieces,
                };
            }
            last += last - first;
        }
    }
}

impl Database {
    pub(crate) fn set_text(&mut self, id: FileId, text: &str) {
        let text = Rope::from_str(text);
        for id in self.twins(id) {
            if let Some(file) = self.files.get_mut(&id) {
                file.text = text.clone();
                let region = file.whole();
                self.replace(id, region, 0);
            }
        }
    }

    pub(crate) fn edit(&mut self, id: FileId, bytes: Range<usize>, text: &str) {
        for twin in self.twins(id) {
            self.edit_one(twin, bytes.clone(), text);
        }
    }

    fn edit_one(&mut self, id: FileId, bytes: Range<usize>, text: &str) {
        let Some(file) = self.files.get_mut(&id) else {
            return;
        };
        let was_too_large = file.is_too_large();
        let character = |offset: usize| file.text.byte_to_char(offset.min(file.text.len_bytes()));
        let (a, b) = (character(bytes.start), character(bytes.end));
        let characters = a.min(b)..a.max(b);
        let bytes =
            file.text.char_to_byte(characters.start)..file.text.char_to_byte(characters.end);
        file.text.remove(characters.clone());
        file.text.insert(characters.start, text);
        let growth = text.len() as isize - bytes.len() as isize;
        let region = match was_too_large || file.is_too_large() {
            true => file.whole(),
            false => file.around(bytes, growth),
        };
        self.replace(id, region, growth);
    }

    fn replace(&mut self, id: FileId, region: Region, growth: isize) {
        let old = self.files[&id].items[region.items.clone()].to_vec();
        let texts: Vec<_> = region
            .pieces
            .iter()
            .map(|at| &region.text[at.clone()])
            .collect();
        let new = self.match_items(id, &old, &texts);
        let Some(file) = self.files.get_mut(&id) else {
            return;
        };
        for start in &mut file.starts[region.items.end..] {
            *start = start.wrapping_add_signed(growth as i32);
        }
        let starts = region
            .pieces
            .iter()
            .map(|at| (region.start + at.start) as u32);
        file.starts.splice(region.items.clone(), starts);
        file.items.splice(region.items.clone(), new.iter().copied());
        let end = match new.len() == old.len() {
            true => region.items.end,
            false => file.items.len(),
        };
        for index in region.items.start..end {
            if let Some(item) = self.items.get_mut(&file.items[index]) {
                item.index = index;
            }
        }
        self.changed.insert(id);
        self.find_calculus(id);
    }

    /// The item for each text: an old one with that text, else one with its name, else a new one.
    fn match_items(&mut self, file: FileId, old: &[ItemId], texts: &[&str]) -> Vec<ItemId> {
        let mut by_text = Pool::new(old.iter().map(|id| (&*self.items[id].source.text, *id)));
        let same: Vec<_> = texts.iter().map(|text| by_text.take(text)).collect();
        let taken: FxHashSet<_> = same.iter().flatten().copied().collect();
        let key = |source: &Source| {
            (
                source.parse.kind(),
                source.parse.name().map(|n| n.text.clone()),
            )
        };
        let left = old.iter().filter(|id| !taken.contains(id));
        let mut by_name = Pool::new(left.map(|id| (key(&self.items[id].source), *id)));
        let mut kept = Vec::new();
        let mut new = Vec::with_capacity(texts.len());
        for (text, same) in texts.iter().zip(same) {
            let id = same.inspect(|&id| kept.push(id)).unwrap_or_else(|| {
                self.counters.parsed += 1;
                let source = Arc::new(Source::new(text));
                match by_name.take(&key(&source)) {
                    Some(id) => {
                        kept.push(id);
                        self.change_item(id, source);
                        id
                    }
                    None => self.add_item(file, source),
                }
            });
            new.push(id);
        }
        for id in by_name.0.into_values().flatten() {
            self.remove_item(id);
        }
        // Order decides which of two declarations counts, and who is blamed in a group.
        if !kept.is_sorted_by_key(|id| self.items[id].index) {
            self.dirty.links.insert(file);
            kept.into_iter().for_each(|id| self.touch_item(id));
        }
        new
    }

    fn add_item(&mut self, file: FileId, source: Arc<Source>) -> ItemId {
        let item = ItemData {
            file,
            index: 0,
            source,
            targets: Box::default(),
            duplicate: None,
            users: Default::default(),
            group: None,
            level: None,
            export: Export::Broken,
            latest: None,
            is_current: false,
            is_provisional: false,
            sound: None,
            second: None,
        };
        let id = self.items.insert(item);
        self.declare(id);
        self.watch_mentions(id);
        self.touch_item(id);
        id
    }

    fn change_item(&mut self, id: ItemId, source: Arc<Source>) {
        fn names(source: &Source) -> impl Iterator<Item = Arc<str>> {
            source
                .declared()
                .into_iter()
                .map(|(_, name)| name.text.clone())
        }
        let declares_the_same = names(&self.items[&id].source).eq(names(&source));
        self.forget_mentions(id);
        if !declares_the_same {
            self.undeclare(id);
        }
        if let Some(item) = self.items.get_mut(&id) {
            item.is_current &= item.source.is_same_definition(&source);
            item.source = source;
        }
        if !declares_the_same {
            self.declare(id);
        }
        self.watch_mentions(id);
        self.touch_item(id);
    }

    fn touch_item(&mut self, id: ItemId) {
        self.touch_contested_names(id);
        self.dirty.items.insert(id);
        let item = &self.items[&id];
        if let Some(file) = self
            .files
            .get_mut(&item.file)
            .filter(|_| item.source.is_header())
        {
            file.headers.insert(id);
            self.dirty.links.insert(item.file);
        }
    }

    pub(super) fn remove_item(&mut self, id: ItemId) {
        self.doubt_warnings_of(id);
        let fellows = self.dissolve_group_of(id);
        self.dirty.items.extend(fellows);
        self.forget_mentions(id);
        self.undeclare(id);
        let Some(item) = self.items.remove(&id) else {
            return;
        };
        self.dirty.items.extend(item.users.iter());
        if let Some(file) = self.files.get_mut(&item.file) {
            file.with_errors.remove(&id);
            file.with_warnings.remove(&id);
            if file.headers.remove(&id) {
                self.dirty.links.insert(item.file);
            }
        }
    }

    /// The first item that has a keyword. Only there does `calculus` count.
    pub(crate) fn first_item(&self, file: &FileData) -> Option<ItemId> {
        let mut items = file.items.iter().copied();
        items.find(|id| self.items[id].source.parse.kind().is_some())
    }

    fn find_calculus(&mut self, id: FileId) {
        let first = self.first_item(&self.files[&id]);
        let calculus = match first.and_then(|item| self.items[&item].source.parse.kind()) {
            Some(ItemKind::Calculus) => Calculus::Paper,
            _ => Calculus::Default,
        };
        if let Some(file) = self.files.get_mut(&id).filter(|f| f.calculus != calculus) {
            file.calculus = calculus;
            self.dirty.items.extend(&file.items);
            self.dirty.links.insert(id);
        }
    }
}

/// Old items by a key. Those with one key are taken in order.
struct Pool<K>(FxHashMap<K, VecDeque<ItemId>>);

impl<K: Hash + Eq> Pool<K> {
    fn new(items: impl Iterator<Item = (K, ItemId)>) -> Self {
        let mut pool = FxHashMap::<K, VecDeque<ItemId>>::default();
        for (key, id) in items {
            pool.entry(key).or_default().push_back(id);
        }
        Self(pool)
    }

    fn take(&mut self, key: &K) -> Option<ItemId> {
        self.0.get_mut(key)?.pop_front()
    }
}
