//! Trees of inference rules as text, as LaTeX and as JSON.
//!
//! A tree too deep for a terminal, or too large for a page, is cut into named parts. All text is
//! plain: nothing in it is ever read as markup.

mod latex;
mod symbols;
mod text;

use serde_json::{Value, json};
use std::fmt;

/// A line of text with subscripts and superscripts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Piece {
    Text(String),
    Scripts {
        below: String,
        above: String,
        plain: String,
    },
}

/// One use of a rule.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    pub rule: String,
    pub conclusion: Line,
    /// A few words beside the conclusion.
    pub aside: Option<String>,
    /// Side conditions, one a line.
    pub notes: Vec<String>,
    /// Positions in the tree, all after this node's.
    pub premises: Vec<usize>,
}

/// The first node is the root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree(pub Vec<Node>);

/// Lines and trees, one below the other.
#[derive(Clone, Debug, Default)]
pub struct Document(Vec<Block>);

#[derive(Clone, Debug)]
enum Block {
    Line(Line),
    Tree(Tree),
}

impl Line {
    pub fn push(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => self.0.push(Piece::Text(text.to_owned())),
        }
    }

    /// Adds a subscript and a superscript, either of which may be empty. Where there are none,
    /// `plain` stands for both.
    pub fn push_scripts(&mut self, below: String, above: String, plain: String) {
        self.0.push(Piece::Scripts {
            below,
            above,
            plain,
        });
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

impl<T: Into<String>> From<T> for Line {
    fn from(text: T) -> Self {
        Self(vec![Piece::Text(text.into())])
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|piece| {
            let (Piece::Text(plain) | Piece::Scripts { plain, .. }) = piece;
            f.write_str(plain)
        })
    }
}

impl Tree {
    /// Lays out a tree from its root, each node before its premises. `describe` gives a node, whose
    /// own `premises` are left empty, and the things above it.
    pub fn unfold<T>(root: T, mut describe: impl FnMut(T) -> (Node, Vec<T>)) -> Self {
        let mut nodes: Vec<Node> = Vec::new();
        let mut pending = vec![(root, None::<usize>)];
        while let Some((item, parent)) = pending.pop() {
            let ((node, above), id) = (describe(item), nodes.len());
            nodes.push(node);
            if let Some(parent) = parent {
                nodes[parent].premises.push(id);
            }
            pending.extend(above.into_iter().rev().map(|item| (item, Some(id))));
        }
        Self(nodes)
    }

    /// A flat list of `{"rule", "conclusion", "premises"}`, so that depth troubles no parser.
    pub fn json(&self) -> Value {
        let node = |node: &Node| {
            let conclusion = node.conclusion.to_string();
            json!({"rule": node.rule, "conclusion": conclusion, "premises": node.premises})
        };
        self.0.iter().map(node).collect()
    }
}

impl Document {
    pub fn line(&mut self, line: impl Into<Line>) {
        self.0.push(Block::Line(line.into()));
    }

    pub fn tree(&mut self, tree: Tree) {
        if !tree.0.is_empty() {
            self.0.push(Block::Tree(tree));
        }
    }
}

/// The parts of a tree that are set apart, numbered through the whole document.
#[derive(Default)]
struct Parts {
    pending: std::collections::VecDeque<(usize, String)>,
    count: usize,
}

impl Parts {
    /// Queues the subtree at a node, and gives its name.
    fn defer(&mut self, node: usize) -> String {
        self.count += 1;
        let name = format!("π{}", self.count);
        self.pending.push_back((node, name.clone()));
        name
    }
}
