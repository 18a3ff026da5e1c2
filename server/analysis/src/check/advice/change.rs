//! One change to the text of a definition that has something evaluated once.

use super::trial::DefinitionId;
use bllp_syntax::{Edit, Span};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(PartialEq)]
pub(super) struct Change {
    pub(super) definition: DefinitionId,
    pub(super) kind: Kind,
    /// The variable that becomes strict, or that names a call.
    pub(super) name: Arc<str>,
    /// Where the variable is declared, or where the call is first written.
    pub(super) span: Span,
    pub(super) edits: Vec<Edit>,
}

#[derive(PartialEq)]
pub(super) enum Kind {
    Parameter { is_passed_on: bool },
    Let,
    Call { repeats: Vec<Span> },
}

pub(super) fn insertion(at: u32, text: impl Into<String>) -> Edit {
    Edit {
        span: Span { start: at, end: at },
        text: text.into(),
    }
}

/// The edits to each definition, in order. Those that touch are joined, so that their order is kept.
pub(super) fn edits(changes: &[&Change]) -> BTreeMap<DefinitionId, Vec<Edit>> {
    let mut all = BTreeMap::<_, Vec<Edit>>::new();
    for change in changes {
        let own = all.entry(change.definition).or_default();
        own.extend(change.edits.iter().cloned());
    }
    for own in all.values_mut() {
        own.sort_by_key(|edit| edit.span);
        own.dedup_by(|next, last| {
            let touch = last.span.end == next.span.start;
            if touch {
                last.span.end = next.span.end;
                last.text.push_str(&next.text);
            }
            touch
        });
    }
    all
}

/// None if the edits overlap.
pub(super) fn applied(text: &str, mut edits: Vec<Edit>) -> Option<String> {
    edits.sort_by_key(|edit| edit.span);
    let (mut changed, mut done) = (String::new(), 0);
    for Edit { span, text: new } in edits {
        changed.push_str(text.get(done..span.start as usize)?);
        changed.push_str(&new);
        done = span.end as usize;
    }
    Some(changed + text.get(done..)?)
}
