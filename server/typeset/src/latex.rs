//! Documents for pdflatex, with trees by bussproofs.
//!
//! TeX has no dimension above 5.75 m and never breaks a tree, so each piece is made to fit a page.

use crate::symbols::{definition, escape, width};
use crate::{Block, Document, Line, Node, Parts, Piece, Tree};
use std::collections::BTreeSet;

/// Widths are in average letters and heights in lines.
const PAGE: Size = Size {
    width: 190,
    height: 44,
};
const ROW_WIDTH: usize = 150;
/// A conclusion with more rows is cut short.
const MAX_ROWS: usize = 30;
/// A longer script is set in line, where it can break.
const MAX_SCRIPT: usize = 60;
/// The room that the name of a part takes.
const REFERENCE: Size = Size {
    width: 8,
    height: 1,
};
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=12mm]{geometry}
\usepackage[utf8]{inputenc}
\usepackage{amssymb,graphicx,bussproofs}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\newsavebox{\treebox}
\newenvironment{fitted}{\par\bigskip\begin{lrbox}{\treebox}\footnotesize}{\end{lrbox}%
  \ifdim\wd\treebox>\linewidth\resizebox{\linewidth}{!}{\usebox{\treebox}}%
  \else\makebox[\linewidth]{\usebox{\treebox}}\fi\par\bigskip}
\newcommand{\rows}[1]{\begin{tabular}[b]{@{}c@{}}#1\end{tabular}}
";

#[derive(Clone, Copy, Default)]
struct Size {
    width: usize,
    height: usize,
}

/// Escaped text, broken into rows.
#[derive(Default)]
struct Rows {
    rows: Vec<String>,
    current: usize,
    widest: usize,
}

/// A tree with the places at which it is cut.
struct Layout<'a> {
    tree: &'a Tree,
    rows: Vec<Rows>,
    is_apart: Vec<bool>,
}

impl Document {
    /// A whole document. It needs the packages amssymb, bussproofs, geometry and graphicx.
    pub fn latex(&self) -> String {
        let (mut body, mut parts) = (String::new(), Parts::default());
        for block in &self.0 {
            match block {
                Block::Line(line) => {
                    let mut rows = Rows::default();
                    rows.add(line);
                    body += &format!("{{\\small {}\\par}}\n", rows.rows.join("\\par\n"));
                }
                Block::Tree(tree) => Layout::of(tree).write_all(&mut body, &mut parts),
            }
        }
        let unusual: BTreeSet<char> = body.chars().filter(|c| !c.is_ascii()).collect();
        let declare = |c: char| {
            let (code, glyph) = (u32::from(c), definition(c));
            format!("\\DeclareUnicodeCharacter{{{code:04X}}}{{{glyph}}}\n")
        };
        let declarations: String = unusual.into_iter().map(declare).collect();
        format!("{PREAMBLE}{declarations}\\begin{{document}}\n{body}\\end{{document}}\n")
    }
}

impl Rows {
    fn of(node: &Node) -> Self {
        let mut this = Self::default();
        this.add(&node.conclusion);
        for note in node.notes.iter().chain(&node.aside) {
            this.add(&note.as_str().into());
        }
        if this.rows.len() > MAX_ROWS {
            this.rows.truncate(MAX_ROWS);
            this.rows.push("…".to_owned());
        }
        this
    }

    /// Starts a row, and further ones as needed.
    fn add(&mut self, line: &Line) {
        self.start_row();
        for piece in &line.0 {
            match piece {
                Piece::Scripts { below, above, .. }
                    if width(below).max(width(above)) <= MAX_SCRIPT =>
                {
                    let mut scripts = "{${}".to_owned();
                    for (sign, text) in [('_', below), ('^', above)] {
                        if !text.is_empty() {
                            scripts.extend([sign].into_iter().chain(r"{\mbox{\tiny ".chars()));
                            escape(text, &mut scripts);
                            scripts += "}}";
                        }
                    }
                    self.put(&(scripts + "$}"), width(below).max(width(above)));
                }
                Piece::Text(plain) | Piece::Scripts { plain, .. } => self.words(plain),
            }
        }
    }

    fn words(&mut self, text: &str) {
        for word in text.split_inclusive(' ') {
            // A name wider than a row breaks anywhere.
            let is_long = width(word) > ROW_WIDTH;
            for unit in word.split_inclusive(|_| is_long) {
                let mut escaped = String::new();
                escape(unit, &mut escaped);
                self.put(&escaped, width(unit));
            }
        }
    }

    fn start_row(&mut self) {
        self.rows.push(String::new());
        self.current = 0;
    }

    fn put(&mut self, escaped: &str, width: usize) {
        if self.current + width > ROW_WIDTH {
            self.start_row();
        }
        if let Some(row) = self.rows.last_mut() {
            row.push_str(escaped);
        }
        self.current += width;
        self.widest = self.widest.max(self.current);
    }

    fn boxed(&self) -> String {
        match &self.rows[..] {
            [row] => row.clone(),
            rows => format!("\\rows{{{}}}", rows.join("{}\\\\\n")),
        }
    }
}

impl<'a> Layout<'a> {
    fn of(tree: &'a Tree) -> Self {
        let rows: Vec<Rows> = tree.0.iter().map(Rows::of).collect();
        let mut is_apart = vec![false; tree.0.len()];
        let mut sizes = vec![Size::default(); tree.0.len()];
        for (id, node) in tree.0.iter().enumerate().rev() {
            let own = Size {
                width: width(&node.rule) + 2,
                height: rows[id].rows.len() + 1,
            };
            let mut above = Size::default();
            // The smallest premises stay; the others are named once the page is full.
            let mut premises = node.premises.clone();
            premises.sort_by_key(|&premise| sizes[premise].width);
            for premise in premises {
                let size = sizes[premise];
                is_apart[premise] = node.premises.len() > INFERENCES.len()
                    || above.width + size.width + own.width > PAGE.width
                    || size.height + own.height > PAGE.height;
                let size = if is_apart[premise] { REFERENCE } else { size };
                above.width += size.width + 4;
                above.height = above.height.max(size.height);
            }
            sizes[id] = Size {
                width: above
                    .width
                    .saturating_sub(4)
                    .max(rows[id].widest + own.width)
                    + 1,
                height: above.height + own.height,
            };
        }
        Self {
            tree,
            rows,
            is_apart,
        }
    }

    fn write_all(&self, out: &mut String, parts: &mut Parts) {
        let mut next = Some((0, String::new()));
        while let Some((root, name)) = next {
            *out += "\\begin{fitted}\n";
            if !name.is_empty() {
                *out += &format!("{name}:\\quad\n");
            }
            self.write(root, out, parts);
            *out += "\\DisplayProof\n\\end{fitted}\n";
            next = parts.pending.pop_front();
        }
    }

    fn write(&self, id: usize, out: &mut String, parts: &mut Parts) {
        let node = &self.tree.0[id];
        let inference = match INFERENCES.get(node.premises.len().wrapping_sub(1)) {
            Some(inference) => {
                for &premise in &node.premises {
                    if self.is_apart[premise] {
                        *out += &format!("\\AxiomC{{{}}}\n", parts.defer(premise));
                    } else {
                        self.write(premise, out, parts);
                    }
                }
                inference
            }
            // A leaf, or more premises than bussproofs has a rule for.
            None => {
                let mut names: Vec<String> =
                    node.premises.iter().map(|&p| parts.defer(p)).collect();
                if let [_, between @ .., _] = &names[..] {
                    names.splice(1..=between.len(), ["…".to_owned()]);
                }
                *out += &format!("\\AxiomC{{{}}}\n", names.join(" "));
                INFERENCES[0]
            }
        };
        *out += "\\RightLabel{\\textsf{";
        escape(&node.rule, out);
        *out += &format!("}}}}\n\\{inference}InfC{{{}}}\n", self.rows[id].boxed());
    }
}
