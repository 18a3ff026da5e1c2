//! Files come, change and go.

use super::{Database, FileData, FileId};
use crate::{LoadError, Origin, libraries};
use ropey::Rope;
use rustc_hash::FxHashSet;
use std::path::Path;

/// Why a file is kept while no editor has it open.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// Only for as long as another file imports it.
    Imported,
    /// For its names. It is not checked.
    Indexed,
    Loaded,
}

impl Database {
    pub(crate) fn open(&mut self, origin: Origin, text: &str) -> FileId {
        let id = match self.origins.get(&origin).copied() {
            Some(id) => id,
            None => {
                self.relink_seekers(&origin);
                self.add_file(origin)
            }
        };
        self.set_text(id, text);
        self.update_file(id, |file| file.is_open = true);
        id
    }

    pub(crate) fn close(&mut self, id: FileId) {
        self.update_file(id, |file| file.is_open = false);
        self.reload(id);
    }

    pub(crate) fn load(&mut self, path: &Path, role: Role) -> Result<FileId, LoadError> {
        let id = self.find_or_read(path)?;
        self.update_file(id, |file| file.role = file.role.max(role));
        Ok(id)
    }

    pub(crate) fn disk_changed(&mut self, path: &Path) {
        let origin = Origin::Path(path.to_owned());
        match self.origins.get(&origin) {
            Some(&id) => self.reload(id),
            None => self.relink_seekers(&origin),
        }
    }

    pub(super) fn find_or_read(&mut self, path: &Path) -> Result<FileId, LoadError> {
        let origin = Origin::Path(path.to_owned());
        if let Some(&id) = self.origins.get(&origin) {
            return Ok(id);
        }
        let text = self.read(path)?;
        self.relink_seekers(&origin);
        let id = self.add_file(origin);
        self.set_text(id, &text);
        Ok(id)
    }

    pub(super) fn find_library(&mut self, name: &str) -> Option<FileId> {
        let library = libraries().iter().find(|library| library.name == name)?;
        let origin = Origin::Library(library.name);
        Some(self.origins.get(&origin).copied().unwrap_or_else(|| {
            let id = self.add_file(origin);
            self.set_text(id, library.text);
            id
        }))
    }

    fn read(&self, path: &Path) -> Result<String, LoadError> {
        let bytes = self.disk.read(path).map_err(LoadError::Io)?;
        Ok(bllp_syntax::decode(&bytes).map_err(LoadError::Decode)?.0)
    }

    /// Goes back to the saved text, if the file is not open.
    fn reload(&mut self, id: FileId) {
        let Some(file) = self.files.get(&id).filter(|file| !file.is_open) else {
            return;
        };
        let text = match &file.origin {
            Origin::Path(path) => self.read(path).ok(),
            _ => None,
        };
        match text {
            Some(text) => self.set_text(id, &text),
            None => self.remove_file(id),
        }
    }

    fn update_file(&mut self, id: FileId, update: impl FnOnce(&mut FileData)) {
        if let Some(file) = self.files.get_mut(&id) {
            update(file);
            self.dirty.links.insert(id);
        }
    }

    fn add_file(&mut self, origin: Origin) -> FileId {
        let id = FileId(self.fresh_id());
        self.origins.insert(origin.clone(), id);
        let file = FileData {
            origin,
            text: Rope::new(),
            role: Role::Imported,
            is_open: false,
            is_wanted: false,
            items: Vec::new(),
            starts: Vec::new(),
            names: Default::default(),
            calculus: Default::default(),
            headers: FxHashSet::default(),
            imports: Vec::new(),
            visible: Vec::new(),
            lacks_import: false,
            letters: Default::default(),
            with_errors: FxHashSet::default(),
            with_warnings: FxHashSet::default(),
            pending: 0,
            floor: None,
        };
        self.files.insert(id, file);
        self.dirty.links.insert(id);
        id
    }

    fn remove_file(&mut self, id: FileId) {
        let items = self.files.get(&id).map(|file| file.items.clone());
        for item in items.unwrap_or_default() {
            self.remove_item(item);
        }
        if let Some(file) = self.files.remove(&id) {
            self.origins.remove(&file.origin);
            self.changed.remove(&id);
            self.dirty.links.insert(id);
        }
    }

    /// Drops the files that nothing keeps, and starts on those that are newly wanted.
    pub(super) fn sweep_files(&mut self) {
        let reached = |role| {
            let roots = self
                .files
                .iter()
                .filter(|(_, f)| f.is_open || f.role >= role);
            self.imported_from(roots.map(|(&id, _)| id))
        };
        let (kept, wanted) = (reached(Role::Indexed), reached(Role::Loaded));
        for id in self.files.keys().copied().collect::<Vec<_>>() {
            if !kept.contains(&id) {
                self.remove_file(id);
            } else if let Some(file) = self.files.get_mut(&id) {
                let was_wanted = std::mem::replace(&mut file.is_wanted, wanted.contains(&id));
                if file.is_wanted && !was_wanted {
                    let groups = file.items.iter().filter_map(|item| self.items[item].group);
                    for group in groups.collect::<Vec<_>>() {
                        self.enqueue(group);
                    }
                }
            }
        }
    }
}
