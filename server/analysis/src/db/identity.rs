//! Which paths are one file.
//!
//! All the names of a saved file in one folder are one file here. A name in another folder gives a
//! twin: it always has the same text, but its imports look in its own folder. Imports never leave a
//! folder, so no program holds a file twice.

use super::{Database, FileId};
use crate::Origin;
use std::path::{Path, PathBuf};

/// Both are as [`FileSource::identify`](crate::FileSource::identify) gives them.
#[derive(Clone, PartialEq)]
pub(crate) struct Identity {
    pub(super) folder: PathBuf,
    pub(crate) text: PathBuf,
}

impl Identity {
    /// Where a path leads, and where it is itself. They differ for a link.
    fn keys(&self, path: &Path) -> [PathBuf; 2] {
        let name = path.file_name().unwrap_or_default();
        [self.text.clone(), self.folder.join(name)]
    }
}

impl Database {
    pub(super) fn identify(&self, path: &Path) -> Identity {
        Identity {
            folder: self.disk.identify(path.parent().unwrap_or(path)),
            text: self.disk.identify(path),
        }
    }

    /// The files that have the text of this saved file.
    pub(crate) fn holders(&self, identity: &Identity) -> &[FileId] {
        self.texts.get(&identity.text).map_or(&[], Vec::as_slice)
    }

    /// The file itself and its twins.
    pub(crate) fn twins(&self, id: FileId) -> Vec<FileId> {
        match self.files.get(&id).and_then(|file| file.identity.as_ref()) {
            Some(identity) => self.holders(identity).to_vec(),
            None => vec![id],
        }
    }

    pub(super) fn holder(&self, identity: &Identity) -> Option<FileId> {
        let mut twins = self.holders(identity).iter().copied();
        twins.find(|id| self.files[id].identity.as_ref() == Some(identity))
    }

    /// The file of an origin, however its path is spelled.
    pub(crate) fn file_of(&self, origin: &Origin) -> Option<FileId> {
        self.origins.get(origin).copied().or_else(|| match origin {
            Origin::Path(path) => self.holder(&self.identify(path)),
            _ => None,
        })
    }

    /// The open file that has the text of a path, in whatever folder it was opened.
    #[doc(hidden)]
    pub fn open_file_at(&self, path: &Path) -> Option<FileId> {
        let mut twins = self.holders(&self.identify(path)).iter().copied();
        twins.find(|id| self.files[id].is_open)
    }

    pub(super) fn add_spelling(&mut self, id: FileId, origin: &Origin) {
        if self.origins.insert(origin.clone(), id).is_none()
            && let Some(file) = self.files.get_mut(&id)
        {
            file.spellings.push(origin.clone());
            if let (Origin::Path(path), Some(identity)) = (origin, file.identity.clone()) {
                self.relink_seekers(path, &identity);
            }
        }
    }

    /// Notes that an import of this file found nothing to read at a path.
    pub(super) fn note_miss(&mut self, seeker: FileId, path: &Path) {
        for key in self.identify(path).keys(path) {
            self.missed.entry(key).or_default().insert(seeker);
        }
    }

    /// Has the imports that missed a file look again.
    pub(super) fn relink_seekers(&mut self, path: &Path, identity: &Identity) {
        for key in identity.keys(path) {
            (self.dirty.links).extend(self.missed.remove(&key).unwrap_or_default());
        }
    }

    pub(super) fn set_identity(&mut self, id: FileId, identity: Option<Identity>) {
        let Some(file) = self.files.get_mut(&id) else {
            return;
        };
        if let Some(old) = std::mem::replace(&mut file.identity, identity.clone())
            && let Some(twins) = self.texts.get_mut(&old.text)
        {
            twins.retain(|&twin| twin != id);
            if twins.is_empty() {
                self.texts.remove(&old.text);
            }
        }
        if let Some(Identity { text, .. }) = identity {
            self.texts.entry(text).or_default().push(id);
        }
    }

    /// Forgets what was known of a path, if it now leads to another file.
    pub(super) fn identify_again(&mut self, origin: &Origin, identity: &Identity) {
        let Some(&id) = self.origins.get(origin) else {
            return;
        };
        let file = &self.files[&id];
        if file.identity.as_ref() == Some(identity) {
            return;
        }
        if !file.is_open {
            return self.remove_file(id);
        }
        // An editor's text stays with the path that was opened.
        let (opened, is_opened) = (file.origin.clone(), file.origin == *origin);
        self.dirty.links.extend(&file.importers);
        if let Some(file) = self.files.get_mut(&id) {
            for spelling in file.spellings.extract_if(.., |other| *other != opened) {
                self.origins.remove(&spelling);
            }
        }
        let mut others = self.holders(identity).to_vec();
        others.retain(|&other| other != id);
        if is_opened && !others.iter().any(|other| self.files[other].is_open) {
            others.extend(self.twins(id).into_iter().filter(|&twin| twin != id));
            for other in others {
                self.remove_file(other);
            }
            self.set_identity(id, Some(identity.clone()));
        }
    }
}
