//! Formatting as small edits, so that cursors and marks elsewhere stay put.

use crate::Edit;
use bllp_syntax::split;
use std::ops::Range;

/// At most one edit for each item that the selection touches.
pub fn format(text: &str, selection: Range<usize>) -> Vec<Edit> {
    let formatted = bllp_syntax::format(text);
    let (mut old, mut new) = (split(text), split(&formatted));
    // What stands before the first item is a piece only if it is not empty.
    if old.len() > new.len() {
        new.insert(0, 0..0);
    }
    if old.len() != new.len() {
        (old, new) = (
            Vec::from_iter(Some(0..text.len())),
            Vec::from_iter(Some(0..formatted.len())),
        );
    }
    let last = selection.end.saturating_sub(1).max(selection.start);
    (old.into_iter().zip(new))
        .filter(|(old, _)| {
            old.start <= last && (selection.start < old.end || old.end == text.len())
        })
        .filter_map(|(old, new)| difference(old.start, &text[old], &formatted[new]))
        .collect()
}

fn difference(start: usize, old: &str, new: &str) -> Option<Edit> {
    // An edit cannot begin or end between the halves of a CRLF.
    let shared = |(a, b): (char, char)| (a == b && a != '\r').then(|| a.len_utf8());
    let prefix: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let mut suffix: usize = old
        .chars()
        .rev()
        .zip(new.chars().rev())
        .map_while(shared)
        .sum();
    if old[..old.len() - suffix].ends_with('\r') && old[old.len() - suffix..].starts_with('\n') {
        suffix -= 1;
    }
    let range = start + prefix..start + prefix + old.len() - suffix;
    (old != new).then(|| (range, new[..new.len() - suffix].to_owned()))
}
