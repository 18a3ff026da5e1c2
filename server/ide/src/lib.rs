//! Editor queries over an analysis, in bytes and plain data. Nothing here knows LSP.
//!
//! A query takes a [`File`](bllp_analysis::File) or an [`Item`](bllp_analysis::Item), so it runs
//! under the analysis's lock and never waits for a check. What takes longer, a derivation or a run,
//! starts from an [`Inspector`], which owns all that it needs. Every query needs a large stack.

mod actions;
mod annotate;
mod card;
mod classify;
mod comment;
mod complete;
mod format;
mod freshness;
mod hints;
mod hover;
mod imports;
mod kept;
mod locals;
mod markup;
mod names;
mod navigate;
mod notation;
mod options;
mod panel;
mod rename;
mod signature;
mod split;
mod structure;
mod symbols;
mod text;
mod wording;

pub use actions::{Action, actions, file_actions};
pub use classify::{Classified, Role, classify};
pub use complete::{Completion, Completions, complete};
pub use format::format;
pub use freshness::Unsettled;
pub use hints::{Hint, HintKind, hint_edits, hint_tooltip, hints};
pub use hover::{Hover, hover};
pub use imports::{import_actions, lacks_names};
pub use kept::Kept;
pub use locals::Locals;
pub use markup::Markup;
pub use navigate::{Reference, definition, highlights, references};
pub use options::{BoundStyle, Options};
pub use panel::{
    Case, Goal, Holes, Inspector, Judgement, Lens, Recurrence, Row, SAMPLE_SIZE, Series, Share,
    Variable, lenses,
};
pub use rename::{prepare_rename, rename};
pub use signature::{Signature, signature};
pub use structure::{Fold, Symbol, folds, search, selections, symbol};
pub use text::Edit;
pub use wording::unit;
