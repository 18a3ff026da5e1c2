//! The state of an analysis, and how a change moves through it.
//!
//! A change notes what it touched in [`Dirty`]. Then [`Database::commit`] links imports, resolves
//! the names of the touched items, and regroups them, which queues their checks. Each step costs in
//! proportion to what was touched and not to the size of the file.

mod advice;
mod files;
mod freshness;
mod groups;
mod identity;
mod imports;
mod item_set;
mod jobs;
mod names;
mod queue;
mod reparse;
mod results;
mod schedule;
mod second;
mod table;
mod visible;

pub(crate) use advice::{Audience, Request};
pub(crate) use files::Role;
pub use freshness::Freshness;
pub(crate) use imports::{Import, ImportError};
pub(crate) use names::{Declared, Target};
pub(crate) use queue::Lane;
pub use schedule::Progress;
pub(crate) use schedule::Ticket;

use crate::check::{Checked, Export, LetterSet, Run};
use crate::source::Source;
use crate::{FileSource, Namespace, Origin};
use bllp_kernel::Calculus;
use groups::{Group, GroupId};
use item_set::ItemSet;
use ropey::Rope;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use table::{Key, Place, Table};

/// It is never given to another file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u64);

/// It stays while edits leave the item's keyword and name, and is never given to another item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(Place);

impl Key for ItemId {
    fn new(place: Place) -> Self {
        Self(place)
    }

    fn place(&self) -> Place {
        self.0
    }
}

/// Work done since the analysis began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Items parsed.
    pub parsed: u64,
    /// Definitions checked to the end, not counting results that were reused.
    pub checked: u64,
    /// Definitions taken through a second stage, counted in the same way.
    pub second_stages: u64,
    /// Changed groups checked in the search for advice.
    pub advice_checks: u64,
}

/// The files of an [`Analysis`](crate::Analysis), and all that is known about them so far.
pub struct Database {
    disk: Box<dyn FileSource>,
    pub(crate) files: BTreeMap<FileId, FileData>,
    /// Each spelling that has led to a file.
    origins: FxHashMap<Origin, FileId>,
    /// The twins that have the text of each saved file.
    texts: FxHashMap<PathBuf, Vec<FileId>>,
    /// For a path with nothing to read, the files whose imports have tried it.
    missed: FxHashMap<PathBuf, FxHashSet<FileId>>,
    nearest: RefCell<visible::Nearest>,
    pub(crate) items: Table<ItemId, ItemData>,
    groups: Table<GroupId, Group>,
    /// For an item, those from which a second stage has followed a reference to it.
    readers: FxHashMap<ItemId, ItemSet>,
    queue: queue::Queue,
    advising: advice::Advising,
    /// How many tickets are out, from each lane.
    running: [usize; Lane::ALL.len()],
    /// Whether the last group of some file has been decided, since this was last asked.
    has_decided_a_file: bool,
    pub(crate) cores: usize,
    /// Items settled since there was last nothing to do.
    settled: usize,
    last_file: u64,
    dirty: Dirty,
    pub(crate) changed: FxHashSet<FileId>,
    pub(crate) counters: Counters,
}

pub(crate) struct FileData {
    pub(crate) origin: Origin,
    spellings: Vec<Origin>,
    /// Some if its origin is a path.
    pub(crate) identity: Option<identity::Identity>,
    /// Where its imports look.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) text: Rope,
    pub(crate) role: Role,
    /// Whether the text is an editor's, which wins over the disk.
    pub(crate) is_open: bool,
    /// Whether its items get checked: it is open or loaded, or such a file imports it.
    is_wanted: bool,
    /// The items in order. They cover the text, unless it is too large.
    pub(crate) items: Vec<ItemId>,
    /// Where each starts. A flat array, because shifting one is far cheaper than a check.
    pub(crate) starts: Vec<u32>,
    pub(crate) names: [FxHashMap<Arc<str>, names::Entry>; 3],
    pub(crate) calculus: Calculus,
    /// The `import` and `calculus` items.
    pub(crate) headers: FxHashSet<ItemId>,
    pub(crate) imports: Vec<Import>,
    importers: FxHashSet<FileId>,
    /// Above that of all that it imports, and the same along a cycle.
    rank: usize,
    /// False until those who see it have resolved their names against it.
    is_linked: bool,
    /// Whether an import failed, here or further on, so that an unknown name may well exist.
    lacks_import: bool,
    /// The visible types whose names look like type variables.
    letters: LetterSet,
    pub(crate) with_errors: FxHashSet<ItemId>,
    pub(crate) with_warnings: FxHashSet<ItemId>,
    /// How many items are not settled.
    pub(crate) pending: usize,
    /// If there are any, a level that none of them is below.
    floor: Option<u64>,
    /// How many of them are not even [decided](Group::is_decided).
    pub(crate) undecided: usize,
}

pub(crate) struct ItemData {
    pub(crate) file: FileId,
    /// Its position in the file's items.
    pub(crate) index: usize,
    pub(crate) source: Arc<Source>,
    /// What each of the source's mentions refers to.
    pub(crate) targets: Box<[Target]>,
    /// The first of its declared names that an earlier item has taken.
    pub(crate) duplicate: Option<usize>,
    pub(crate) users: ItemSet,
    group: Option<GroupId>,
    /// Above the level of all that it uses outside its group. None until it is first grouped.
    level: Option<u64>,
    /// What its users see.
    export: Export,
    /// The last result, and whether it is for the present text.
    pub(crate) latest: Option<(Arc<Run>, usize)>,
    pub(crate) is_current: bool,
    /// Whether that result is of a first stage, with a second to follow.
    is_provisional: bool,
    /// The last first stage that ended with nothing broken. It makes the repair of a slip free.
    sound: Option<Arc<Run>>,
    /// The last second stage, kept for the same reason.
    second: Option<Arc<second::Second>>,
}

#[derive(Default)]
struct Dirty {
    /// Files whose imports may lead elsewhere.
    links: FxHashSet<FileId>,
    /// Names whose declarations changed.
    names: FxHashSet<(FileId, Namespace, Arc<str>)>,
    /// Files that may see other types whose names look like type variables.
    letters: FxHashSet<FileId>,
    /// Items to resolve and group again.
    items: FxHashSet<ItemId>,
}

impl Database {
    pub(crate) fn new(disk: Box<dyn FileSource>) -> Self {
        Self {
            disk,
            files: BTreeMap::new(),
            origins: FxHashMap::default(),
            texts: FxHashMap::default(),
            missed: FxHashMap::default(),
            nearest: RefCell::default(),
            items: Table::default(),
            groups: Table::default(),
            readers: FxHashMap::default(),
            queue: Default::default(),
            advising: Default::default(),
            running: Default::default(),
            has_decided_a_file: false,
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            settled: 0,
            last_file: 0,
            dirty: Dirty::default(),
            changed: FxHashSet::default(),
            counters: Counters::default(),
        }
    }

    pub(crate) fn commit(&mut self) {
        let relinked = self.link_imports();
        self.spread_names(&relinked);
        self.find_letters();
        let stale = std::mem::take(&mut self.dirty.items).into_iter();
        let stale: Vec<_> = stale.filter(|id| self.items.get(id).is_some()).collect();
        for &id in &stale {
            self.resolve(id);
        }
        self.regroup(stale);
        if !self.is_checked() {
            self.interrupt_advice();
        }
    }

    /// Keeps the file's sets of items with errors and warnings up to date.
    fn note_diagnostics(&mut self, id: ItemId) {
        self.doubt_warnings_of(id);
        let Some(item) = self.items.get(&id) else {
            return;
        };
        let Some(file) = self.files.get_mut(&item.file) else {
            return;
        };
        let has_errors = item.duplicate.is_some()
            || matches!(item.source.parse, bllp_syntax::surface::Parse::Broken(_))
            || item.checked().is_some_and(|c| !c.errors.is_empty());
        let has_warnings =
            item.checked().is_some_and(|c| !c.warnings.is_empty()) || item.advice().is_some();
        for (set, has) in [
            (&mut file.with_errors, has_errors),
            (&mut file.with_warnings, has_warnings),
        ] {
            match has {
                true => set.insert(id),
                false => set.remove(&id),
            };
        }
        self.changed.insert(item.file);
    }
}

impl ItemData {
    /// The result for the present text. None for a failure that a second stage may take back.
    pub(crate) fn checked(&self) -> Option<&Checked> {
        let (run, member) = self.latest.as_ref().filter(|_| self.is_current)?;
        let result = run.results.get(*member);
        result.filter(|result| !(self.is_provisional && result.export == Export::Broken))
    }

    fn uses(&self) -> impl Iterator<Item = ItemId> + '_ {
        self.targets.iter().filter_map(Target::item)
    }
}
