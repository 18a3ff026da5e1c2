//! Trees for a terminal: the conclusion first, and each premise indented below it.

use crate::{Block, Document, Parts, Tree};

/// A subtree that starts this many levels in, and is no leaf, continues further down the page.
const MAX_DEPTH: usize = 16;

impl Document {
    pub fn text(&self) -> String {
        let (mut out, mut parts) = (String::new(), Parts::default());
        let mut follows_tree = false;
        for block in &self.0 {
            let is_tree = matches!(block, Block::Tree(_));
            if !out.is_empty() && (is_tree || follows_tree) {
                out.push('\n');
            }
            follows_tree = is_tree;
            match block {
                Block::Line(line) => out += &format!("{line}\n"),
                Block::Tree(tree) => {
                    write(&mut out, tree, 0, ["", ""], &mut parts);
                    while let Some((root, name)) = parts.pending.pop_front() {
                        out += &format!("\nwhere {name} is\n");
                        write(&mut out, tree, root, ["", ""], &mut parts);
                    }
                }
            }
        }
        out
    }
}

/// `first` stands before the node's own line, and `rest` before all lines below it.
fn write(out: &mut String, tree: &Tree, id: usize, [first, rest]: [&str; 2], parts: &mut Parts) {
    let node = &tree.0[id];
    if rest.chars().count() >= 2 * MAX_DEPTH && !node.premises.is_empty() {
        *out += &format!("{first}{}\n", parts.defer(id));
        return;
    }
    let aside = node.aside.as_ref().map(|aside| format!("    {aside}"));
    let (rule, conclusion) = (&node.rule, &node.conclusion);
    *out += &format!("{first}{rule}  {conclusion}{}\n", aside.unwrap_or_default());
    let stem = if node.premises.is_empty() { ' ' } else { '│' };
    for note in &node.notes {
        *out += &format!("{rest}{stem}    {note}\n");
    }
    for (at, &premise) in node.premises.iter().enumerate() {
        let is_last = at + 1 == node.premises.len();
        let branch = if is_last {
            ["└ ", "  "]
        } else {
            ["├ ", "│ "]
        };
        let [first, rest] = branch.map(|branch| format!("{rest}{branch}"));
        write(out, tree, premise, [&first, &rest], parts);
    }
}
