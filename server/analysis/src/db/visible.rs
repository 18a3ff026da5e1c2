//! Which files see which, and the nearest declaration of a name among them.
//!
//! Nothing here is stored for each pair of files, since a chain of imports has a square of those.

use super::{Database, Declared, FileId, Target};
use crate::Namespace;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// Past this many answers, [`Nearest`] starts afresh.
const MOST_REMEMBERED: usize = 100_000;

/// What names mean in files that find them beyond their own imports. It is emptied whenever a
/// declaration or an import changes.
#[derive(Default)]
pub(super) struct Nearest {
    names: [FxHashMap<Arc<str>, ByFile>; 3],
    count: usize,
}

type ByFile = FxHashMap<FileId, Option<Found>>;

#[derive(Clone, Copy)]
struct Found {
    declared: Declared,
    file: FileId,
    /// Another file that declares it, and is as near.
    rival: Option<FileId>,
    distance: u32,
}

/// The nearest of what a file's imports find.
fn nearest_of(found: impl Iterator<Item = Found>) -> Option<Found> {
    let best = found.reduce(|best, next| match next.distance.cmp(&best.distance) {
        std::cmp::Ordering::Less => next,
        std::cmp::Ordering::Greater => best,
        std::cmp::Ordering::Equal => {
            let other = Some(next.file).filter(|&file| file != best.file);
            let rival = best.rival.or(other).or(next.rival);
            Found { rival, ..best }
        }
    });
    best.map(|best| Found {
        distance: best.distance + 1,
        ..best
    })
}

impl Database {
    fn working_imports(&self, id: FileId) -> impl Iterator<Item = FileId> + Clone {
        self.files[&id].imports.iter().filter_map(|i| i.working())
    }

    /// The files whose names a file sees, with the number of imports on the way, nearest first.
    pub(crate) fn visible(&self, id: FileId) -> impl Iterator<Item = (FileId, u32)> {
        let mut waiting = VecDeque::from([(id, 0)]);
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let (file, distance) = waiting.pop_front()?;
            let new = self.working_imports(file).filter(|&next| seen.insert(next));
            waiting.extend(new.map(|next| (next, distance + 1)));
            Some((file, distance))
        })
    }

    /// The files that see any of these, which see themselves.
    #[doc(hidden)]
    pub fn viewers(&self, seen: impl IntoIterator<Item = FileId>) -> FxHashSet<FileId> {
        let known = seen.into_iter().filter(|id| self.files.contains_key(id));
        crate::graph::reach(known, |id| {
            let importers = self.files[&id].importers.iter().copied();
            importers.filter(move |&importer| self.working_imports(importer).any(|to| to == id))
        })
    }

    /// The nearest declaration: the file's own, then those of its imports, then of theirs.
    pub(crate) fn lookup(&self, id: FileId, namespace: Namespace, name: &str) -> Target {
        let own = |file: FileId| {
            Some(Found {
                declared: self.files[&file].declaration(namespace, name)?,
                file,
                rival: None,
                distance: 0,
            })
        };
        let near = |id| own(id).or_else(|| nearest_of(self.working_imports(id).filter_map(own)));
        let sees_further = || {
            let mut imports = self.working_imports(id);
            imports.any(|import| !self.files[&import].imports.is_empty())
        };
        let found = near(id)
            .or_else(|| sees_further().then(|| self.look_further(id, namespace, name, near))?);
        match found {
            Some(Found {
                file,
                rival: Some(rival),
                ..
            }) => Target::Ambiguous(file, rival),
            Some(found) => Target::Declared(found.declared),
            None => Target::Unbound,
        }
    }

    fn look_further(
        &self,
        root: FileId,
        namespace: Namespace,
        name: &str,
        near: impl Fn(FileId) -> Option<Found>,
    ) -> Option<Found> {
        let nearest = &mut *self.nearest.borrow_mut();
        if nearest.count > MOST_REMEMBERED {
            *nearest = Nearest::default();
        }
        let known = (nearest.names[namespace as usize].entry(name.into())).or_default();
        let mut waiting = vec![root];
        while let Some(&id) = waiting.last() {
            let before = waiting.len();
            let found = known.get(&id).copied().unwrap_or_else(|| {
                near(id).or_else(|| {
                    let imports = self.working_imports(id);
                    waiting.extend(imports.clone().filter(|to| !known.contains_key(to)));
                    nearest_of(imports.filter_map(|to| *known.get(&to)?))
                })
            });
            if waiting.len() == before {
                nearest.count += usize::from(known.insert(id, found).is_none());
                waiting.pop();
            }
        }
        known[&root]
    }
}
