//! Which file each `import` leads to, and so which names a file sees.

use super::{Database, FileId, ItemId};
use crate::Origin;
use bllp_kernel::Calculus;
use bllp_syntax::ItemKind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(crate) struct Import {
    pub(crate) item: ItemId,
    pub(crate) name: Arc<str>,
    pub(crate) file: Option<FileId>,
    /// An import with an error brings no names.
    pub(crate) error: Option<ImportError>,
}

#[derive(PartialEq)]
pub(crate) enum ImportError {
    Missing,
    Unreadable(String),
    Cycle,
    /// A file in the paper's calculus imports one that is not.
    OutsidePaper,
}

impl Import {
    fn working(&self) -> Option<FileId> {
        self.file.filter(|_| self.error.is_none())
    }
}

impl Database {
    /// Notes the files that would import `origin`, which has appeared or changed.
    pub(super) fn relink_seekers(&mut self, origin: &Origin) {
        let Origin::Path(path) = origin else {
            return;
        };
        let stem = path.file_stem().unwrap_or_default();
        for (&id, file) in &self.files {
            let mut namesakes = file.imports.iter().filter(|i| stem == &*i.name);
            if namesakes.any(|i| file.origin.sibling(&i.name).as_ref() == Some(path)) {
                self.dirty.links.insert(id);
            }
        }
    }

    pub(super) fn link_imports(&mut self) {
        if self.dirty.links.is_empty() {
            return;
        }
        // A file that has gone leaves its importers to look again.
        for (&id, file) in &self.files {
            let mut targets = file.imports.iter().filter_map(|import| import.file);
            if targets.any(|target| !self.files.contains_key(&target)) {
                self.dirty.links.insert(id);
            }
        }
        let mut linked = Vec::new();
        while !self.dirty.links.is_empty() {
            for id in std::mem::take(&mut self.dirty.links) {
                self.find_imports(id);
                linked.push(id);
            }
        }
        let mut importers = FxHashMap::<FileId, Vec<FileId>>::default();
        for (&id, file) in &self.files {
            for target in file.imports.iter().filter_map(|import| import.file) {
                importers.entry(target).or_default().push(id);
            }
        }
        let importers_of = |id| importers.get(&id).into_iter().flatten().copied();
        let affected = reach(linked, importers_of);
        for &id in &affected {
            self.judge_imports(id, &reach([id], importers_of));
        }
        for &id in &affected {
            self.find_visible(id);
        }
        self.sweep_files();
        self.dirty.links.clear();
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

    fn find_imports(&mut self, id: FileId) {
        let Some(file) = self.files.get(&id) else {
            return;
        };
        let origin = file.origin.clone();
        let mut wanted: Vec<_> = (file.headers.iter())
            .map(|item| (*item, &self.items[item]))
            .filter(|(_, data)| data.source.parse.kind() == Some(ItemKind::Import))
            .filter_map(|(item, data)| {
                Some((data.index, item, data.source.parse.name()?.text.clone()))
            })
            .collect();
        wanted.sort_unstable();
        let imports = wanted.into_iter().map(|(_, item, name)| {
            let found = self.find_import(&origin, &name);
            Import {
                item,
                name,
                file: found.as_ref().ok().copied(),
                error: found.err(),
            }
        });
        let imports = imports.collect();
        if let Some(file) = self.files.get_mut(&id) {
            file.imports = imports;
        }
    }

    fn find_import(&mut self, importer: &Origin, name: &str) -> Result<FileId, ImportError> {
        match importer.sibling(name).map(|path| self.find_or_read(&path)) {
            Some(Ok(id)) => Ok(id),
            Some(Err(error)) if !error.is_missing() => {
                Err(ImportError::Unreadable(error.to_string()))
            }
            _ => self.find_library(name).ok_or(ImportError::Missing),
        }
    }

    /// Refuses the imports that lead back to the file, or out of its calculus.
    fn judge_imports(&mut self, id: FileId, leading_here: &FxHashSet<FileId>) {
        let Some(file) = self.files.get_mut(&id) else {
            return;
        };
        let is_paper = file.calculus == Calculus::Paper;
        let mut imports = std::mem::take(&mut file.imports);
        for import in &mut imports {
            let Some(target) = import.file else { continue };
            import.error = if leading_here.contains(&target) {
                Some(ImportError::Cycle)
            } else {
                let is_outside = is_paper && self.files[&target].calculus != Calculus::Paper;
                is_outside.then_some(ImportError::OutsidePaper)
            };
        }
        if let Some(file) = self.files.get_mut(&id) {
            file.imports = imports;
        }
        self.changed.insert(id);
    }

    fn find_visible(&mut self, id: FileId) {
        let mut visible = vec![(id, 0)];
        let mut seen = FxHashSet::from_iter([id]);
        let mut lacks_import = false;
        let mut next = 0;
        while let Some(&(from, distance)) = visible.get(next) {
            for import in self.files.get(&from).into_iter().flat_map(|f| &f.imports) {
                match import.working() {
                    Some(file) if seen.insert(file) => visible.push((file, distance + 1)),
                    Some(_) => {}
                    None => lacks_import = true,
                }
            }
            next += 1;
        }
        if let Some(file) = self.files.get_mut(&id)
            && (&file.visible, file.lacks_import) != (&visible, lacks_import)
        {
            (file.visible, file.lacks_import) = (visible, lacks_import);
            self.dirty.items.extend(&file.items);
            self.dirty.letters.insert(id);
        }
    }
}

fn reach<I: Iterator<Item = FileId>>(
    roots: impl IntoIterator<Item = FileId>,
    neighbours: impl Fn(FileId) -> I,
) -> FxHashSet<FileId> {
    let mut waiting: Vec<_> = roots.into_iter().collect();
    let mut reached = FxHashSet::default();
    while let Some(id) = waiting.pop() {
        if reached.insert(id) {
            waiting.extend(neighbours(id));
        }
    }
    reached
}
