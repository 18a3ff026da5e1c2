//! Files come, change and go.

use super::identity::Identity;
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
        let identity = match &origin {
            Origin::Path(path) => Some(self.identify(path)),
            _ => None,
        };
        if let Some(identity) = &identity {
            self.identify_again(&origin, identity);
        }
        let known = self.origins.get(&origin).copied();
        let known = known.or_else(|| self.holder(identity.as_ref()?));
        let id = known.unwrap_or_else(|| self.add_file(origin.clone(), identity));
        self.add_spelling(id, &origin);
        if !self.files[&id].is_open {
            self.rename_file(id, origin);
        }
        self.set_text(id, text);
        self.update_file(id, |file| file.is_open = true);
        id
    }

    pub(crate) fn open_copy(&mut self, name: String, folder: &Path, text: &str) -> FileId {
        let id = self.open(Origin::Untitled(name), text);
        self.update_file(id, |file| file.folder = Some(folder.to_owned()));
        id
    }

    pub(crate) fn close(&mut self, id: FileId) {
        self.update_file(id, |file| file.is_open = false);
        if let Some(file) = self.files.get(&id)
            && let (Origin::Path(path), Some(identity)) = (&file.origin, &file.identity)
        {
            let (path, origin) = (path.clone(), own_name(path, identity));
            self.rename_file(id, origin);
            self.disk_changed(&path);
        } else {
            self.reload(id);
        }
    }

    pub(crate) fn load(&mut self, path: &Path, role: Role) -> Result<FileId, LoadError> {
        let id = self.find_or_read(path)?;
        if self.files[&id].role < role {
            self.update_file(id, |file| file.role = role);
        }
        Ok(id)
    }

    /// Keeps a file only for as long as it is open or imported.
    pub(crate) fn release(&mut self, id: FileId) {
        if (self.files.get(&id)).is_some_and(|file| file.role != Role::Imported) {
            self.update_file(id, |file| file.role = Role::Imported);
        }
    }

    pub(crate) fn disk_changed(&mut self, path: &Path) {
        let (origin, identity) = (Origin::Path(path.to_owned()), self.identify(path));
        self.identify_again(&origin, &identity);
        self.relink_seekers(path, &identity);
        for twin in self.holders(&identity).to_vec() {
            self.reload(twin);
        }
    }

    pub(super) fn find_or_read(&mut self, path: &Path) -> Result<FileId, LoadError> {
        let origin = Origin::Path(path.to_owned());
        if let Some(&id) = self.origins.get(&origin) {
            return Ok(id);
        }
        let identity = self.identify(path);
        let id = match self.holder(&identity) {
            Some(id) => id,
            None => {
                let text = match self.open_twin(&identity) {
                    Some(twin) => twin.text.to_string(),
                    None => self.read(path)?,
                };
                let id = self.add_file(own_name(path, &identity), Some(identity));
                self.set_text(id, &text);
                id
            }
        };
        self.add_spelling(id, &origin);
        Ok(id)
    }

    fn open_twin(&self, identity: &Identity) -> Option<&FileData> {
        let mut twins = self.holders(identity).iter().map(|id| &self.files[id]);
        twins.find(|twin| twin.is_open)
    }

    /// Messages name files, so those who see this one are looked at again.
    fn rename_file(&mut self, id: FileId, origin: Origin) {
        self.add_spelling(id, &origin);
        if let Some(file) = self.files.get_mut(&id) {
            file.is_linked &= file.origin.name() == origin.name();
            file.origin = origin;
        }
    }

    pub(super) fn find_library(&mut self, name: &str) -> Option<FileId> {
        let library = libraries().iter().find(|library| library.name == name)?;
        let origin = Origin::Library(library.name);
        Some(self.origins.get(&origin).copied().unwrap_or_else(|| {
            let id = self.add_file(origin, None);
            self.set_text(id, library.text);
            id
        }))
    }

    fn read(&self, path: &Path) -> Result<String, LoadError> {
        let bytes = self.disk.read(path).map_err(LoadError::Io)?;
        Ok(bllp_syntax::decode(&bytes).map_err(LoadError::Decode)?.0)
    }

    /// Goes back to the saved text, if no editor has another.
    fn reload(&mut self, id: FileId) {
        let is_open = |file: &FileData| match &file.identity {
            Some(identity) => self.open_twin(identity).is_some(),
            None => file.is_open,
        };
        let Some(file) = self.files.get(&id).filter(|file| !is_open(file)) else {
            return;
        };
        let text = match &file.origin {
            Origin::Path(path) => self.read(path).ok(),
            _ => None,
        };
        match text {
            Some(text) if file.text == text => {}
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

    fn add_file(&mut self, origin: Origin, identity: Option<Identity>) -> FileId {
        self.last_file += 1;
        let id = FileId(self.last_file);
        let folder = match &origin {
            Origin::Path(path) => path.parent().map(Path::to_owned),
            _ => None,
        };
        let file = FileData {
            origin: origin.clone(),
            spellings: Vec::new(),
            identity: None,
            folder,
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
            importers: FxHashSet::default(),
            rank: usize::MAX,
            is_linked: false,
            lacks_import: false,
            letters: Default::default(),
            with_errors: FxHashSet::default(),
            with_warnings: FxHashSet::default(),
            pending: 0,
            undecided: 0,
            floor: None,
        };
        self.files.insert(id, file);
        self.set_identity(id, identity);
        self.add_spelling(id, &origin);
        self.dirty.links.insert(id);
        id
    }

    pub(super) fn remove_file(&mut self, id: FileId) {
        let items = self.files.get(&id).map(|file| file.items.clone());
        for item in items.unwrap_or_default() {
            self.remove_item(item);
        }
        self.set_identity(id, None);
        if let Some(file) = self.files.remove(&id) {
            for spelling in &file.spellings {
                self.origins.remove(spelling);
            }
            for target in file.imports.iter().filter_map(|import| import.file) {
                (self.files.get_mut(&target)).map(|target| target.importers.remove(&id));
            }
            self.dirty.links.extend(file.importers);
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
        self.missed.retain(|_, seekers| {
            seekers.retain(|seeker| kept.contains(seeker));
            !seekers.is_empty()
        });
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

/// A link beside its target goes by the target's name.
fn own_name(path: &Path, identity: &Identity) -> Origin {
    Origin::Path(match identity.text.file_name() {
        Some(name) if identity.text.parent() == Some(&identity.folder) => path.with_file_name(name),
        _ => path.to_owned(),
    })
}
