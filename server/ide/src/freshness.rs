//! Which results may still change.

use bllp_analysis::{File, Item, ItemId};
use rustc_hash::FxHashSet;

/// The items whose check is still to come, and all that build on them.
pub struct Unsettled(FxHashSet<ItemId>);

impl Unsettled {
    /// Among the items that `file` sees. It costs nothing once they are all checked.
    pub fn of(file: File<'_>) -> Self {
        let items = file
            .visible()
            .filter(|f| !f.is_settled())
            .flat_map(File::items);
        let mut waiting: Vec<_> = items.filter(|item| !item.is_settled()).collect();
        let mut found: FxHashSet<_> = waiting.iter().map(|item| item.id()).collect();
        while let Some(item) = waiting.pop() {
            waiting.extend(item.users().filter(|user| found.insert(user.id())));
        }
        Self(found)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, item: Item<'_>) -> bool {
        self.0.contains(&item.id())
    }
}
