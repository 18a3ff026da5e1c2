//! Searches in the graphs of items, of files and of functions.

use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// The roots, and all that they lead to.
pub(crate) fn reach<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    roots: impl IntoIterator<Item = N>,
    neighbours: impl Fn(N) -> I,
) -> FxHashSet<N> {
    let mut waiting: Vec<_> = roots.into_iter().collect();
    let mut reached = FxHashSet::default();
    while let Some(id) = waiting.pop() {
        if reached.insert(id) {
            waiting.extend(neighbours(id));
        }
    }
    reached
}

/// Tarjan's algorithm, without recursion. A component comes after those that it reaches.
pub(crate) fn components<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    roots: &[N],
    successors: impl Fn(N) -> I,
) -> Vec<Vec<N>> {
    const DONE: usize = usize::MAX;
    // A node's position on `open`, or `DONE` once its component is out.
    let mut positions = FxHashMap::<N, usize>::default();
    let mut open = Vec::new();
    // For each node on the current path: its position, the lowest that it reaches, and what is left.
    let mut path: Vec<(usize, usize, I)> = Vec::new();
    let mut found = Vec::new();
    let mut roots = roots.iter().copied();
    loop {
        let next = match path.last_mut() {
            Some((_, _, left)) => left.next(),
            None => roots.next(),
        };
        let reached = match next.map(|id| (id, positions.get(&id).copied())) {
            Some((_, Some(position))) => position,
            Some((id, None)) => {
                positions.insert(id, open.len());
                path.push((open.len(), open.len(), successors(id)));
                open.push(id);
                continue;
            }
            None => match path.pop() {
                None => return found,
                Some((position, lowest, _)) if lowest < position => lowest,
                Some((position, ..)) => {
                    let members = open.split_off(position);
                    positions.extend(members.iter().map(|&id| (id, DONE)));
                    found.push(members);
                    DONE
                }
            },
        };
        if let Some((_, lowest, _)) = path.last_mut() {
            *lowest = reached.min(*lowest);
        }
    }
}
