//! Reading the database: files, their items, and what is known of each.

mod advice;
mod comparisons;
mod correction;
mod equations;
mod faults;
mod file;
mod function;
mod guess;
mod habits;
mod imports;
mod item;
mod plain_values;
mod report;
mod translation;

pub use file::{Declaration, File};
pub use function::{Function, FunctionId};
pub use item::{Item, Status};
pub use report::{Place, Report, ReportFix};

use crate::{Counters, Database, FileId, ItemId, Origin};

impl Database {
    /// Every file, the imported ones too.
    pub fn files(&self) -> impl Iterator<Item = File<'_>> {
        self.files
            .iter()
            .map(|(&id, data)| File { db: self, id, data })
    }

    /// None once the file is dropped.
    pub fn file(&self, id: FileId) -> Option<File<'_>> {
        self.files.get(&id).map(|data| File { db: self, id, data })
    }

    /// However its path is spelled.
    pub fn find(&self, origin: &Origin) -> Option<File<'_>> {
        self.file(self.file_of(origin)?)
    }

    /// None once an edit has removed the item.
    pub fn item(&self, id: ItemId) -> Option<Item<'_>> {
        let data = self.items.get(&id)?;
        let file = self.file(data.file)?;
        Some(Item { file, id, data })
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }
}
