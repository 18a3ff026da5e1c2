//! Which file each `import` leads to, and so which names a file sees.

use super::{Database, FileId, ItemId};
use crate::graph::{components, reach};
use bllp_kernel::Calculus;
use bllp_syntax::ItemKind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub(crate) struct Import {
    pub(crate) item: ItemId,
    pub(crate) name: Arc<str>,
    pub(crate) file: Option<FileId>,
    /// An import with an error brings no names.
    pub(crate) error: Option<ImportError>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum ImportError {
    Missing,
    Unreadable(String),
    Cycle,
    /// A file in the paper's calculus imports one that is not.
    OutsidePaper,
}

impl Import {
    pub(super) fn working(&self) -> Option<FileId> {
        self.file.filter(|_| self.error.is_none())
    }
}

impl Database {
    /// Returns the files that may now see other names. It costs in proportion to all the files.
    pub(super) fn link_imports(&mut self) -> FxHashSet<FileId> {
        if self.dirty.links.is_empty() {
            return FxHashSet::default();
        }
        let mut found = FxHashMap::default();
        while !self.dirty.links.is_empty() {
            for id in std::mem::take(&mut self.dirty.links) {
                found.extend(self.find_imports(id).map(|imports| (id, imports)));
            }
        }
        let changed = self.judge_imports(found);
        let affected = self.viewers(changed);
        for &id in &affected {
            self.dirty.items.extend(&self.files[&id].items);
            self.dirty.letters.insert(id);
        }
        self.sweep_files();
        self.dirty.links.clear();
        *self.nearest.get_mut() = Default::default();
        affected
    }

    /// The saved files on which the results rest, whether or not they exist.
    #[doc(hidden)]
    pub fn paths_in_use(&self) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for file in self.files.values().filter(|file| file.is_wanted) {
            if let Some(folder) = &file.folder {
                paths.extend(file.imports.iter().map(|i| sibling(folder, &i.name)));
            }
            if let crate::Origin::Path(path) = &file.origin
                && (file.is_open || file.importers.is_empty())
            {
                paths.push(path.clone());
            }
        }
        paths
    }

    /// The files that `roots` import, directly or not, and the roots themselves.
    pub(crate) fn imported_from(
        &self,
        roots: impl IntoIterator<Item = FileId>,
    ) -> FxHashSet<FileId> {
        reach(roots, |id| {
            let imports = self.files.get(&id).into_iter().flat_map(|f| &f.imports);
            imports.filter_map(|import| import.file)
        })
    }

    fn find_imports(&mut self, id: FileId) -> Option<Vec<Import>> {
        let file = self.files.get(&id)?;
        let mut wanted: Vec<_> = (file.headers.iter())
            .map(|item| (*item, &self.items[item]))
            .filter(|(_, data)| data.source.parse.kind() == Some(ItemKind::Import))
            .filter_map(|(item, data)| {
                Some((data.index, item, data.source.parse.name()?.text.clone()))
            })
            .collect();
        wanted.sort_unstable();
        let imports = wanted.into_iter().map(|(_, item, name)| {
            let found = self.find_import(id, &name);
            Import {
                item,
                name,
                file: found.as_ref().ok().copied(),
                error: found.err(),
            }
        });
        Some(imports.collect())
    }

    fn find_import(&mut self, importer: FileId, name: &str) -> Result<FileId, ImportError> {
        let path = (self.files[&importer].folder.as_ref()).map(|folder| sibling(folder, name));
        let saved = path.map(|path| {
            (self.find_or_read(&path)).inspect_err(|_| self.note_miss(importer, &path))
        });
        match saved {
            Some(Ok(id)) => Ok(id),
            Some(Err(error)) if !error.is_missing() => {
                Err(ImportError::Unreadable(error.to_string()))
            }
            _ => self.find_library(name).ok_or(ImportError::Missing),
        }
    }

    /// Stores the imports that were `found`, and refuses all that lead back to their file or out of
    /// its calculus. Returns the files whose imports lead elsewhere than before.
    fn judge_imports(&mut self, mut found: FxHashMap<FileId, Vec<Import>>) -> Vec<FileId> {
        let all: Vec<_> = self.files.keys().copied().collect();
        let order = components(&all, |id| {
            let imports = found.get(&id).unwrap_or(&self.files[&id].imports);
            imports.iter().filter_map(|import| import.file)
        });
        let mut changed = Vec::new();
        for (rank, component) in order.iter().enumerate() {
            // What these import has had its turn, so no rank that is compared is an old one.
            for &id in component {
                self.files.entry(id).and_modify(|file| file.rank = rank);
            }
            for &id in component {
                let file = &self.files[&id];
                let mut imports = found.remove(&id).unwrap_or_else(|| file.imports.clone());
                let mut lacks_import = false;
                for import in &mut imports {
                    let Some(target) = import.file.map(|target| &self.files[&target]) else {
                        lacks_import = true;
                        continue;
                    };
                    let is_outside =
                        file.calculus == Calculus::Paper && target.calculus != Calculus::Paper;
                    import.error = match target.rank == rank {
                        true => Some(ImportError::Cycle),
                        false => is_outside.then_some(ImportError::OutsidePaper),
                    };
                    lacks_import |= import.error.is_some() || target.lacks_import;
                }
                changed.extend(self.set_imports(id, imports, lacks_import).then_some(id));
            }
        }
        changed
    }

    /// Tells whether the file sees other files than before.
    fn set_imports(&mut self, id: FileId, imports: Vec<Import>, lacks_import: bool) -> bool {
        let Some(file) = self.files.get_mut(&id) else {
            return false;
        };
        // The message of a cycle names the files on the way, which may have changed.
        if imports.iter().any(|i| i.error == Some(ImportError::Cycle)) {
            self.changed.insert(id);
        }
        let is_new = !std::mem::replace(&mut file.is_linked, true);
        let lacked = std::mem::replace(&mut file.lacks_import, lacks_import);
        if file.imports == imports {
            return is_new || lacked != lacks_import;
        }
        let old = std::mem::replace(&mut file.imports, imports.clone());
        for target in old.iter().filter_map(|import| import.file) {
            (self.files.get_mut(&target)).map(|target| target.importers.remove(&id));
        }
        for target in imports.iter().filter_map(|import| import.file) {
            (self.files.get_mut(&target)).map(|target| target.importers.insert(id));
        }
        self.changed.insert(id);
        let [old, new] = [&old, &imports].map(|all| all.iter().filter_map(Import::working));
        is_new || lacked != lacks_import || !old.eq(new)
    }
}

/// The path that `import name` tries first.
fn sibling(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.lmu"))
}
