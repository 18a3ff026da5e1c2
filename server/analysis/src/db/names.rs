//! Each file's table of global names: who declares one, and who mentions it.

use super::{Database, FileData, FileId, ItemId, ItemSet};
use crate::Namespace;
use crate::check::Run;
use crate::mentions::Mention;
use crate::names::is_type_variable;
use bllp_syntax::surface::Parse;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

type Declarations = SmallVec<[Declared; 1]>;

#[derive(Default)]
pub(crate) struct Entry {
    /// The first one counts, and the others are errors.
    pub(crate) declarations: Declarations,
    mentioners: ItemSet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) item: ItemId,
    /// Among the item's declared names: 0 for its own, and then the constructors.
    pub(crate) position: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Target {
    Declared(Declared),
    Unbound,
    /// An import that failed may declare it.
    Hidden,
    /// Two imports that are equally near declare it.
    Ambiguous(FileId, FileId),
}

impl Target {
    pub(crate) fn item(&self) -> Option<ItemId> {
        match self {
            Self::Declared(declared) => Some(declared.item),
            _ => None,
        }
    }
}

impl FileData {
    pub(crate) fn declaration(&self, namespace: Namespace, name: &str) -> Option<Declared> {
        let entry = self.names[namespace as usize].get(name)?;
        entry.declarations.first().copied()
    }

    fn update_entry(
        &mut self,
        namespace: Namespace,
        name: &Arc<str>,
        update: impl FnOnce(&mut Entry),
    ) {
        let table = &mut self.names[namespace as usize];
        let entry = table.entry(name.clone()).or_default();
        update(entry);
        if entry.declarations.is_empty() && entry.mentioners.is_empty() {
            table.remove(name);
        }
    }
}

impl Database {
    pub(super) fn declare(&mut self, item: ItemId) {
        self.update_declarations(item, |all, position| all.push(Declared { item, position }));
    }

    pub(super) fn undeclare(&mut self, item: ItemId) {
        self.update_declarations(item, |all, _| all.retain(|declared| declared.item != item));
    }

    fn update_declarations(&mut self, id: ItemId, update: impl Fn(&mut Declarations, usize)) {
        let item = &self.items[&id];
        let Some(file) = self.files.get_mut(&item.file) else {
            return;
        };
        let declared = item.source.declared().into_iter().enumerate();
        for (position, (namespace, name)) in declared.filter(|(_, (_, name))| &*name.text != "_") {
            file.update_entry(namespace, &name.text, |e| {
                update(&mut e.declarations, position)
            });
            self.dirty
                .names
                .insert((item.file, namespace, name.text.clone()));
        }
    }

    /// Where a name is declared twice, a change to either item may change which one counts.
    pub(super) fn touch_contested_names(&mut self, id: ItemId) {
        let item = &self.items[&id];
        for (namespace, name) in item.source.declared() {
            let entry = self.files[&item.file].names[namespace as usize].get(&name.text);
            if entry.is_some_and(|entry| entry.declarations.len() > 1) {
                self.dirty
                    .names
                    .insert((item.file, namespace, name.text.clone()));
            }
        }
    }

    pub(super) fn watch_mentions(&mut self, id: ItemId) {
        self.update_mentions(id, |mentioners| mentioners.insert(id));
    }

    pub(super) fn forget_mentions(&mut self, id: ItemId) {
        self.update_mentions(id, |mentioners| mentioners.remove(id));
        self.set_targets(id, Box::default());
    }

    fn update_mentions(&mut self, id: ItemId, update: impl Fn(&mut ItemSet)) {
        let item = &self.items[&id];
        if let Some(file) = self.files.get_mut(&item.file) {
            for Mention {
                namespace, name, ..
            } in &item.source.mentions
            {
                file.update_entry(*namespace, &name.text, |entry| {
                    update(&mut entry.mentioners);
                });
            }
        }
    }

    /// Orders the declarations of each touched name, and touches all that declare or mention it.
    /// The files that are `relinked` are wholly touched already, as are all that see them.
    pub(super) fn spread_names(&mut self, relinked: &FxHashSet<FileId>) {
        if !self.dirty.names.is_empty() {
            *self.nearest.get_mut() = Default::default();
        }
        let mut touched: Vec<_> = std::mem::take(&mut self.dirty.names).into_iter().collect();
        touched.sort_unstable_by_key(|(file, ..)| *file);
        for names in touched.chunk_by(|a, b| a.0 == b.0) {
            let id = names[0].0;
            let Some(file) = self.files.get_mut(&id) else {
                continue;
            };
            for (_, namespace, name) in names {
                if let Some(entry) = file.names[*namespace as usize].get_mut(name) {
                    // A half-typed item does not take the name of a whole one.
                    entry.declarations.sort_by_key(|declared| {
                        let item = &self.items[&declared.item];
                        let is_broken = matches!(item.source.parse, Parse::Broken(_));
                        (is_broken, item.index, declared.position)
                    });
                    self.dirty
                        .items
                        .extend(entry.declarations.iter().map(|d| d.item));
                }
            }
            if relinked.contains(&id) {
                continue;
            }
            let has_letter = names
                .iter()
                .any(|(_, at, name)| *at == Namespace::Type && is_type_variable(name));
            for viewer_id in self.viewers([id]) {
                let viewer = &self.files[&viewer_id];
                self.dirty.letters.extend(has_letter.then_some(viewer_id));
                let entries = names
                    .iter()
                    .filter_map(|(_, at, name)| viewer.names[*at as usize].get(name));
                self.dirty
                    .items
                    .extend(entries.flat_map(|entry| entry.mentioners.iter()));
            }
        }
    }

    /// Touches the items whose check asked about a letter that has come or gone, or may be asking.
    pub(super) fn find_letters(&mut self) {
        let mut touched = Vec::from_iter(std::mem::take(&mut self.dirty.letters));
        touched.retain(|id| self.files.contains_key(id));
        touched.sort_unstable_by_key(|id| self.files[id].rank);
        for id in touched {
            let file = &self.files[&id];
            let own = (file.names[Namespace::Type as usize].iter())
                .filter(|(name, entry)| is_type_variable(name) && !entry.declarations.is_empty());
            let imports = file.imports.iter().filter_map(|import| import.working());
            let imported = imports.flat_map(|import| self.files[&import].letters.iter());
            let letters = Arc::new(own.map(|(name, _)| name).chain(imported).cloned().collect());
            if letters == file.letters {
                continue;
            }
            let is_affected = |id: &&ItemId| {
                let item = &self.items[id];
                let agrees =
                    |(run, at): &(Arc<Run>, usize)| run.job.members[*at].letters.adopt(&letters);
                !(self.is_item_settled(item) && item.latest.as_ref().is_some_and(agrees))
            };
            let affected: Vec<_> = file.items.iter().filter(is_affected).copied().collect();
            self.dirty.items.extend(affected);
            self.files
                .entry(id)
                .and_modify(|file| file.letters = letters);
        }
    }

    pub(super) fn target(&self, id: FileId, mention: &Mention) -> Target {
        let file = &self.files[&id];
        let name = &*mention.name.text;
        let is_constructor_of = |id| {
            let declared = self.files[&id].declaration(mention.namespace, name);
            declared.is_some_and(|declared| declared.position > 0)
        };
        let may_be_variable = match mention.namespace {
            Namespace::Type => is_type_variable(name),
            Namespace::Continuation => mention.is_implied,
            Namespace::Term => mention.is_pattern && !name.starts_with(char::is_uppercase),
        };
        match self.lookup(id, mention.namespace, name) {
            Target::Declared(Declared { position: 0, .. }) if mention.is_pattern => Target::Unbound,
            Target::Ambiguous(a, b)
                if mention.is_pattern && ![a, b].into_iter().any(is_constructor_of) =>
            {
                Target::Unbound
            }
            Target::Unbound if file.lacks_import && !may_be_variable => Target::Hidden,
            target => target,
        }
    }

    /// Parses an item again if the μ-variables that its file assumes turn a list into a jump, or back.
    fn decide_jumps(&mut self, id: ItemId) {
        let item = &self.items[&id];
        let is_assumed = |name: &str| {
            let target = self.lookup(item.file, Namespace::Continuation, name);
            !matches!(target, Target::Unbound)
        };
        if let Some(source) = item.source.assuming(is_assumed) {
            self.forget_mentions(id);
            if let Some(item) = self.items.get_mut(&id) {
                (item.source, item.is_current) = (Arc::new(source), false);
            }
            self.watch_mentions(id);
        }
    }

    pub(super) fn resolve(&mut self, id: ItemId) {
        self.decide_jumps(id);
        let item = &self.items[&id];
        let file = &self.files[&item.file];
        let targets = item
            .source
            .mentions
            .iter()
            .map(|m| self.target(item.file, m))
            .collect();
        let mut declared = item.source.declared().into_iter().enumerate();
        let duplicate = declared.position(|(position, (namespace, name))| {
            let first = file.declaration(namespace, &name.text);
            first.is_some_and(|first| first != Declared { item: id, position })
        });
        self.set_targets(id, targets);
        if let Some(item) = self.items.get_mut(&id) {
            item.duplicate = duplicate;
        }
        self.note_diagnostics(id);
    }

    fn set_targets(&mut self, id: ItemId, targets: Box<[Target]>) {
        let old = self
            .items
            .get_mut(&id)
            .map(|item| std::mem::take(&mut item.targets));
        for used in old.iter().flatten().filter_map(Target::item) {
            if let Some(used) = self.items.get_mut(&used) {
                used.users.remove(id);
            }
            self.forget_reader(used, id);
        }
        for used in targets.iter().filter_map(Target::item) {
            if let Some(used) = self.items.get_mut(&used) {
                used.users.insert(id);
            }
        }
        if let Some(item) = self.items.get_mut(&id) {
            item.targets = targets;
        }
    }
}
