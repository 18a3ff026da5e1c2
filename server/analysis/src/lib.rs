//! Files, names and the per-definition cache of bllp.
//!
//! An [`Analysis`] takes texts and edits, and checks what they made stale on its own threads. Its
//! [`Database`] can be read at any time through [`File`] and [`Item`]. It does no I/O of its own.
//!
//! - `source` turns the text of an item into a tree and the names that it mentions, which
//!   `names` resolves.
//! - `db` links items by those names, groups them by the call graph and schedules the groups.
//! - `check` takes one group to its results. It is a pure function of its job, which is the cache key.
//!   Some groups then get a second stage, whose key is the code of all that they reach.
//!   Last, `check::advice` tries changes to the groups that have no bound or a high one.
//! - `workers` runs the jobs, and `view` presents the results.

mod check;
mod db;
mod graph;
mod libraries;
mod mentions;
#[doc(hidden)]
pub mod names;
mod origin;
mod source;
mod view;
mod workers;

#[doc(hidden)]
pub use check::sketch::{Draft, Filled, Shape, Sketch};
pub use check::{Explainer, Lowered};
pub use db::{Counters, Database, FileId, Freshness, ItemId, Progress};
pub use libraries::{Library, libraries};
pub use mentions::Namespace;
pub use origin::{FileSource, LoadError, NoFiles, Origin};
pub use view::{Declaration, File, Item, Place, Report, ReportFix, Status};
#[doc(hidden)]
pub use view::{Function, FunctionId};
pub use workers::{Analysis, limit_stacks, with_large_stack};
